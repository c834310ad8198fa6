//! The man page and shell completions, from the same description as `--help`.

use std::io::Write;

use clap::{CommandFactory, ValueEnum};
use clap_complete::Shell;

use crate::arguments::Arguments;

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Document {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
}

pub(crate) fn print(document: Document) -> std::io::Result<()> {
    let (mut command, mut text) = (Arguments::command().disable_help_subcommand(true), Vec::new());
    let shell = match document {
        Document::Man => None,
        Document::Bash => Some(Shell::Bash),
        Document::Zsh => Some(Shell::Zsh),
        Document::Fish => Some(Shell::Fish),
        Document::Powershell => Some(Shell::PowerShell),
    };
    match shell {
        Some(shell) => clap_complete::generate(shell, &mut command, "thermos", &mut text),
        None => man_page(command, &mut text)?,
    }
    std::io::stdout().write_all(&text)
}

/// One page for all commands.
fn man_page(command: clap::Command, out: &mut Vec<u8>) -> std::io::Result<()> {
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    let mut pending: Vec<_> = command.get_subcommands().map(|each| ("thermos".to_owned(), each.clone())).collect();
    while !pending.is_empty() {
        let (outer, each) = pending.remove(0);
        let name = format!("{outer} {}", each.get_name());
        pending.extend(each.get_subcommands().map(|inner| (name.clone(), inner.clone())));
        if !each.has_subcommands() {
            let help = each.bin_name(&name).disable_help_flag(true).term_width(72).render_help().to_string();
            writeln!(out, ".SS {name}\n.nf\n{}.fi", help.replace('\\', "\\e").replace("\n.", "\n\\&."))?;
        }
    }
    writeln!(out, ".SH EXAMPLES\n.nf\n{}\n.fi", crate::arguments::EXAMPLES.trim_start_matches("Examples:\n"))
}
