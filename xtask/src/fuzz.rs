//! `cargo xtask fuzz`: builds the targets with coverage instrumentation, seeds them, and runs them side by side.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use thermos_index::{Content, FactsBuilder, Segment};

use crate::tools;

const TARGETS: [&str; 4] = ["java", "class_file", "jdk_image", "archive"];
const FLAGS: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 -Cllvm-args=-sanitizer-coverage-inline-8bit-counters \
                     -Cllvm-args=-sanitizer-coverage-pc-table -Cllvm-args=-sanitizer-coverage-trace-compares";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// [default: all]
    #[arg(value_parser = TARGETS)]
    targets: Vec<String>,
    #[arg(long, default_value_t = 600)]
    seconds: u32,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (folder, host) = (tools::work_folder("fuzz")?, tools::host()?);
    let mut cargo = tools::cargo();
    // Naming the target keeps the flags away from build scripts.
    cargo
        .args(["build", "--package", "thermos-fuzz", "--profile", "fuzz", "--target", &host, "--target-dir"])
        .arg(folder.join("target"));
    tools::output(cargo.env("RUSTFLAGS", FLAGS))?;
    seed(&folder)?;
    let mut running = Vec::new();
    for target in
        TARGETS.into_iter().filter(|it| arguments.targets.is_empty() || arguments.targets.contains(&it.to_string()))
    {
        let (log, mut fuzzer) = (
            folder.join(format!("{target}.log")),
            Command::new(folder.join("target").join(&host).join("fuzz").join(target)),
        );
        fuzzer.args([
            target,
            "-timeout=20",
            "-max_len=8192",
            &format!("-max_total_time={}", arguments.seconds),
            &format!("-artifact_prefix={target}-"),
        ]);
        running.push((target, fuzzer.current_dir(&folder).stderr(fs::File::create(&log)?).spawn()?, log));
    }
    let mut passed = true;
    for (target, mut fuzzer, log) in running {
        let (status, text) = (fuzzer.wait()?, String::from_utf8_lossy(&fs::read(&log)?).into_owned());
        println!(
            "{target}: {} ({})",
            text.lines().last().unwrap_or_default(),
            if status.success() { "nothing found".into() } else { format!("see {}", log.display()) }
        );
        passed &= status.success();
    }
    ensure!(passed, "a fuzzer found something");
    Ok(())
}

fn seed(folder: &Path) -> Result<()> {
    let repository = tools::repository();
    let sources = tools::files(&repository.join("fixtures"))
        .into_iter()
        .chain([repository.join("crates/syntax/tests/Everything.java")]);
    for (at, source) in sources.filter(|file| file.extension().is_some_and(|it| it == "java")).enumerate() {
        let (text, mut builder) = (fs::read_to_string(source)?, FactsBuilder::default());
        builder.add(
            "A.java",
            Content(0),
            &thermos_syntax::facts(&thermos_syntax::parse(text.clone()), &Default::default()),
        );
        tools::write(&folder.join(format!("java/seed{at}")), text)?;
        tools::write(&folder.join(format!("archive/seed{at}")), builder.finish().archive().bytes())?;
    }
    let mut javac = Command::new(tools::jdk()?.join("bin/javac"));
    tools::output(
        javac
            .args(["-g", "-parameters", "-d"])
            .arg(folder.join("class_file"))
            .args(tools::files(&repository.join("fixtures/hard-java"))),
    )?;
    // An image with the one resource `m/A.class`, of four bytes.
    let header = [0xCAFE_DADA_u32, 1 << 16, 0, 1, 1, 9, 11, 0, 0].map(u32::to_le_bytes);
    let image = [header.as_flattened(), &[8, 1, 24, 3, 32, 5, 56, 4, 0], b"\0m\0A\0class\0", b"data"].concat();
    tools::write(&folder.join("jdk_image/seed"), image).context("cannot seed the fuzzers")
}
