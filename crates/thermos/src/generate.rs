//! The man page and shell completions, from the same description as `--help`.

use std::collections::VecDeque;
use std::io::Write;

use clap::{CommandFactory, ValueEnum};
use clap_complete::Shell;

use crate::arguments::{Arguments, EXAMPLES};
use crate::output::Status;

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Document {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
}

pub(crate) fn print(document: Document) -> anyhow::Result<Status> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    let mut text = Vec::new();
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
    std::io::stdout().write_all(&text)?;
    Ok(Status::Success)
}

/// One page for all commands.
fn man_page(command: clap::Command, out: &mut Vec<u8>) -> std::io::Result<()> {
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    let mut pending = VecDeque::new();
    pending.extend(command.get_subcommands().map(|subcommand| ("thermos".to_owned(), subcommand)));
    while let Some((parent, subcommand)) = pending.pop_front() {
        let name = format!("{parent} {}", subcommand.get_name());
        if subcommand.has_subcommands() {
            pending.extend(subcommand.get_subcommands().map(|inner| (name.clone(), inner)));
            continue;
        }
        let help = subcommand.clone().bin_name(&name).disable_help_flag(true).term_width(72).render_help();
        // In roff, a backslash starts an escape, and a dot at the start of a line a request.
        let help = help.to_string().replace('\\', "\\e").replace("\n.", "\n\\&.");
        writeln!(out, ".SS {name}\n.nf\n{help}.fi")?;
    }
    writeln!(out, ".SH EXAMPLES\n.nf\n{}\n.fi", EXAMPLES.trim_start_matches("Examples:\n"))
}
