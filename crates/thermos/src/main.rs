//! The `thermos` command.

mod arguments;
mod cache;
mod debug;
mod generate;
mod logging;
mod maintenance;
mod output;
mod progress;
mod queries;
mod rename;
mod target;
mod units;

use std::io::ErrorKind;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::arguments::{Arguments, Command, Global};
use crate::output::{Output, Status};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit status follows grep: 0 for something found, 1 for nothing, 2 for an error.
fn main() -> ExitCode {
    let Arguments { command, global } = Arguments::parse();
    let result = match command {
        Command::Lsp { .. } => serve(&global),
        _ => run(&command, &global),
    };
    match result {
        Ok(Status::Success) => ExitCode::SUCCESS,
        Ok(Status::Failure) => ExitCode::from(1),
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            logging::print(logging::Level::Error, &format!("{error:#}"));
            ExitCode::from(2)
        }
    }
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

fn serve(global: &Global) -> Result<Status> {
    let server = thermos_lsp::Server::default();
    let _profile = logging::start(global, Some(server.log()))?;
    let _span = tracing::debug_span!("thermos").entered();
    let was_shut_down = server.run(global.options());
    Ok(Status::success_if(was_shut_down))
}

fn run(command: &Command, global: &Global) -> Result<Status> {
    let _profile = logging::start(global, None)?;
    let _span = tracing::debug_span!("thermos").entered();
    let output = &mut Output::new(global)?;
    let result = match command {
        Command::Lsp { .. } => unreachable!("`serve` runs the server"),
        Command::Def(name) => queries::definition(global, &name.target, output),
        Command::Refs(search) => queries::references(global, search, output),
        Command::Impls(search) => queries::implementations(global, search, output),
        Command::Callers(search) => queries::callers(global, search, output),
        Command::Rename(arguments) => rename::run(global, arguments, output),
        Command::Symbols { query, limit } => queries::symbols(global, query, *limit, output),
        Command::Outline { file } => queries::outline(global, file, output),
        Command::Index { dir } => maintenance::index(global, dir.as_deref(), output),
        Command::Doctor => maintenance::doctor(global, output),
        Command::Sync => maintenance::sync(global, output),
        Command::Debug { view, files } => debug::run(global, *view, files, output),
        Command::Generate { document } => generate::print(*document),
        Command::Cache(command) => cache::run(global, command, output),
    };
    output.flush()?;
    result
}
