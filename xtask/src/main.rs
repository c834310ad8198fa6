//! The project's own tasks. Run `cargo xtask --help`.

mod accuracy;
mod bench;
mod builds;
mod compatibility;
mod corrupt;
mod cuts;
mod dist;
mod editors;
mod fuzz;
mod lombok;
mod platforms;
mod remotes;
mod renames;
mod tools;

use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Compare every name in a corpus with javac
    Accuracy(accuracy::Arguments),
    /// Compare the type of every expression in a corpus with javac
    Types(accuracy::types::Arguments),
    /// Make random renames and moves in corpora, and compile the results with javac
    Renames(renames::Arguments),
    /// Take a project's JARs away, and check that no reference is lost in silence
    Possible(accuracy::possible::Arguments),
    /// Time the release binary beside its peers
    Bench(bench::Arguments),
    /// Check the fixtures against Maven, Gradle, javac and Lombok
    Builds(builds::Arguments),
    /// Check the public API, and a cache of the release, against the released commit
    Compatibility(compatibility::Arguments),
    /// Damage the cache in every way, and check that no answer changes
    Corrupt(corrupt::Arguments),
    /// Cut statements short at every token, and check the names on other lines
    Cuts(cuts::Arguments),
    /// Build the release archive and the VS Code extension
    Dist,
    /// Drive Neovim, Emacs and VS Code against the packaged binary
    Editors(editors::Arguments),
    /// Run the tests for Windows under Wine, and compile for macOS
    Platforms(platforms::Arguments),
    /// Push and pull through nginx and an S3 server
    Remotes,
    /// Fuzz the parsers
    Fuzz(fuzz::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Accuracy(arguments) => accuracy::run(&arguments),
        Task::Types(arguments) => accuracy::types::run(&arguments),
        Task::Renames(arguments) => renames::run(&arguments),
        Task::Possible(arguments) => accuracy::possible::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Dist => dist::run(),
        Task::Editors(arguments) => editors::run(&arguments),
        Task::Fuzz(arguments) => fuzz::run(&arguments),
        Task::Platforms(arguments) => platforms::run(&arguments),
        Task::Cuts(arguments) => cuts::run(&arguments),
        Task::Remotes => remotes::run(),
        Task::Builds(arguments) => builds::run(&arguments),
        Task::Compatibility(arguments) => compatibility::run(&arguments),
        Task::Corrupt(arguments) => corrupt::run(&arguments),
    }
}
