//! `cargo xtask platforms`: as much of Windows and macOS as can be checked from Linux.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::tools;

const PLATFORMS: [&str; 2] = ["windows", "macos"];
const WINDOWS: &str = "x86_64-pc-windows-gnu";
const MACOS: &str = "aarch64-apple-darwin";
const PRODUCT: [&str; 6] = ["--locked", "--workspace", "--exclude", "xtask", "--exclude", "thermos-fuzz"];
const NEED_GIT: [&str; 3] = [
    "a_remote_that_hangs_up_costs_one_warning_without_its_address",
    "a_server_answers_while_the_remote_says_nothing",
    "only_the_user_names_a_remote",
];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// [default: both]
    #[arg(value_parser = PLATFORMS)]
    platforms: Vec<String>,
    /// More arguments for the tests under Wine, such as a part of their names
    #[arg(last = true)]
    tests: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    for platform in tools::chosen(&PLATFORMS, &arguments.platforms) {
        if platform == "windows" {
            windows(&arguments.tests)?
        } else {
            macos()?
        }
        println!("{platform}: passed");
    }
    Ok(())
}

/// Lints, links with MinGW, and runs the tests under Wine.
fn windows(tests: &[String]) -> Result<()> {
    tools::output(Command::new("rustup").args(["target", "add", WINDOWS]))?;
    let prefix = tools::once("platforms/wine", set_up_wine)?;
    lint(tools::cargo(), WINDOWS)?;
    let mut cargo = tools::cargo();
    cargo.args(["test", "--no-fail-fast", "--target", WINDOWS]).args(PRODUCT).arg("--");
    cargo.args(NEED_GIT.iter().flat_map(|test| ["--skip", test])).args(tests);
    println!("Wine has no git, so these are left out: {}", NEED_GIT.join(", "));
    in_wine(&mut cargo, &prefix).env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
    // Left alone, Wine's server ends after each program, and resets the next one if that connects just then.
    let server = |option| in_wine(&mut Command::new("wineserver"), &prefix).arg(option).status();
    server("--wait")?;
    server("--persistent")?;
    let status = cargo.status();
    server("--kill")?;
    ensure!(status?.success(), "a test fails under Wine");
    Ok(())
}

fn set_up_wine(prefix: &Path) -> Result<()> {
    tools::output(in_wine(&mut Command::new("wineboot"), prefix).arg("--init"))?;
    // Rust's standard library imports this function, which Wine 8 lacks. An older one does the same.
    let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    if !library.exists() {
        let exports = prefix.join("random.def");
        tools::write(&exports, "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")?;
        tools::output(Command::new("x86_64-w64-mingw32-gcc").arg("-shared").arg(exports).arg("-o").arg(library))?;
    }
    Ok(())
}

/// The overrides keep Wine from offering to download its .NET and its browser, and from adding menu entries.
fn in_wine<'c>(command: &'c mut Command, prefix: &Path) -> &'c mut Command {
    command.env("WINEPREFIX", prefix).env("WINEDEBUG", "-all").env("LC_ALL", "C.UTF-8");
    command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=")
}

/// Compiles the C code with Zig and checks the Rust code. Linking would need Apple's frameworks.
fn macos() -> Result<()> {
    tools::output(Command::new("rustup").args(["target", "add", MACOS]))?;
    let programs = tools::python_packages("platforms/zig", &["ziglang==0.17.1", "cargo-zigbuild==0.24.1"])?.join("bin");
    let mut cargo = Command::new(programs.join("cargo-zigbuild"));
    cargo.current_dir(tools::repository()).env("CARGO_ZIGBUILD_PYTHON_PATH", programs.join("python"));
    lint(cargo, MACOS)
}

fn lint(mut cargo: Command, target: &str) -> Result<()> {
    cargo.args(["clippy", "--all-targets", "--target", target]).args(PRODUCT).args(["--", "-D", "warnings"]);
    ensure!(cargo.status().context("cannot run clippy")?.success(), "the code for {target} has errors or warnings");
    Ok(())
}
