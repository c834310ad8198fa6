//! The `thermos` command.

mod arguments;
mod cache;
mod generate;
mod logging;
mod output;
mod progress;
mod queries;
mod target;
mod units;

use std::io::ErrorKind;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;
use output::Output;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit status follows grep: 0 for something found, 1 for nothing, 2 for an error.
fn main() -> ExitCode {
    let arguments = Arguments::parse();
    match run(&arguments) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) if error.downcast_ref::<std::io::Error>().is_some_and(|it| it.kind() == ErrorKind::BrokenPipe) => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            logging::print(logging::Level::Error, &format!("{error:#}"));
            ExitCode::from(2)
        }
    }
}

fn run(Arguments { command, global }: &Arguments) -> anyhow::Result<bool> {
    let server = matches!(command, Command::Lsp { .. }).then(thermos_lsp::Server::default);
    let _trace = logging::start(server.as_ref().map(thermos_lsp::Server::log), global.profile.as_deref())?;
    let _span = tracing::debug_span!("thermos").entered();
    if let Some(server) = server {
        return Ok(server.run(global.options()));
    }
    let output = &mut Output::new(global.json)?;
    let found = match command {
        Command::Lsp { .. } => unreachable!("the server has run above"),
        Command::Index { dir } => queries::index(global, dir.as_deref(), output),
        Command::Def(it) => queries::locations(global, "def", &it.target, |it, at| it.definition(at), output),
        Command::Refs(it) => queries::locations(global, "refs", &it.target, |it, at| it.references(at, false), output),
        Command::Impls(it) => queries::locations(global, "impls", &it.target, |it, at| it.implementations(at), output),
        Command::Callers(it) => queries::callers(global, &it.target, output),
        Command::Symbols { query, limit } => queries::symbols(global, query, *limit, output),
        Command::Outline { file } => queries::outline(global, file, output),
        Command::Doctor => queries::doctor(global, output),
        Command::Sync => queries::sync(global, output),
        Command::Generate { document } => Ok(generate::print(*document).map(|()| true)?),
        Command::Cache(command) => cache::run(global, command, output),
    };
    output.flush().map_err(Into::into).and(found)
}
