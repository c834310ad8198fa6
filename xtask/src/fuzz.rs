//! `cargo xtask fuzz`: builds the targets with coverage instrumentation, seeds them, and runs each on a core of its own.

use std::fs;
use std::path::Path;
use std::process::{Child, Command};

use anyhow::{Context, Result, ensure};
use thermos_index::{Content, FactsBuilder, Segment};

use crate::tools;

const TARGETS: [&str; 4] = ["java", "class_file", "jdk_image", "archive"];
const FLAGS: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 -Cllvm-args=-sanitizer-coverage-inline-8bit-counters \
                     -Cllvm-args=-sanitizer-coverage-pc-table -Cllvm-args=-sanitizer-coverage-trace-compares";
const JAVA_WORDS: &str = "class interface enum record @interface extends implements permits super this new var static import \
                          package module switch case default yield when instanceof try catch throws return for -> :: ... [] \
                          <T> <?> <> & ? : null int T A String Object List<T> Function<T,T> /** */ {@link @Data @Builder";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// [default: all]
    #[arg(value_parser = TARGETS)]
    targets: Vec<String>,
    #[arg(long, default_value_t = 600)]
    seconds: u32,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let folder = tools::work_folder("fuzz")?;
    let host = tools::host()?;
    let mut cargo = tools::cargo();
    // Naming the target keeps the flags away from build scripts.
    cargo
        .args(["build", "--package", "thermos-fuzz", "--profile", "fuzz", "--target", &host, "--target-dir"])
        .arg(folder.join("target"));
    tools::output(cargo.env("RUSTFLAGS", FLAGS))?;
    seed(&folder)?;
    seed_from_tests(&folder)?;
    let programs = folder.join("target").join(&host).join("fuzz");
    let chosen = tools::chosen(&TARGETS, &arguments.targets);
    let mut passed = true;
    // The limit is in wall-clock time, so fuzzers that shared a core would each do less.
    for batch in chosen.chunks(std::thread::available_parallelism()?.get()) {
        let mut fuzzers = Vec::new();
        for target in batch {
            fuzzers.push(start(target, &programs, &folder, arguments.seconds)?);
        }
        for (target, mut fuzzer) in batch.iter().zip(fuzzers) {
            let status = fuzzer.wait()?;
            let log = folder.join(format!("{target}.log"));
            let text = String::from_utf8_lossy(&fs::read(&log)?).into_owned();
            let verdict = if status.success() { "nothing found".into() } else { format!("see {}", log.display()) };
            println!("{target}: {} ({verdict})", text.lines().last().unwrap_or_default());
            passed &= status.success();
        }
    }
    ensure!(passed, "a fuzzer found something");
    Ok(())
}

/// Its corpus and its log are in `folder`, named after `target`.
fn start(target: &str, programs: &Path, folder: &Path, seconds: u32) -> Result<Child> {
    let mut fuzzer = Command::new(programs.join(target));
    fuzzer.args([target, "-timeout=20", "-max_len=8192", &format!("-artifact_prefix={target}-")]);
    fuzzer.arg(format!("-max_total_time={seconds}"));
    if target == "java" {
        fuzzer.arg("-dict=java.dict");
    }
    let log = fs::File::create(folder.join(format!("{target}.log")))?;
    Ok(fuzzer.current_dir(folder).stderr(log).spawn()?)
}

/// Short programs mutate better than long ones, and the feature tests are full of them.
fn seed_from_tests(folder: &Path) -> Result<()> {
    let mut count = 0;
    for test in tools::files(&tools::repository().join("crates/navigate/tests/features")) {
        let text = fs::read_to_string(test)?;
        for program in text.split('"').filter(|literal| literal.contains("class ") && literal.contains('$')) {
            let unmarked = program.split(['$', '«']).map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit()));
            tools::write(&folder.join(format!("java/test{count}")), unmarked.collect::<String>())?;
            count += 1;
        }
    }
    ensure!(count > 0, "the feature tests gave no seeds");
    let words = JAVA_WORDS.split_whitespace().map(|word| format!("\" {word} \"\n"));
    tools::write(&folder.join("java.dict"), words.collect::<String>())
}

fn seed(folder: &Path) -> Result<()> {
    let repository = tools::repository();
    let mut sources = tools::files(&repository.join("fixtures"));
    sources.retain(|file| tools::is_java(file));
    sources.push(repository.join("crates/syntax/tests/Everything.java"));
    for (number, source) in sources.iter().enumerate() {
        let text = fs::read_to_string(source)?;
        let facts = thermos_syntax::facts(&thermos_syntax::parse(text.clone()), &Default::default());
        let mut builder = FactsBuilder::default();
        builder.add("A.java", Content(0), &facts);
        tools::write(&folder.join(format!("java/seed{number}")), text)?;
        tools::write(&folder.join(format!("archive/seed{number}")), builder.finish().archive().bytes())?;
    }
    let mut javac = Command::new(tools::jdk()?.join("bin/javac"));
    javac.args(["-g", "-parameters", "-d"]).arg(folder.join("class_file"));
    javac.args(tools::files(&repository.join("fixtures/hard-java")));
    tools::output(&mut javac)?;
    // An image with the one resource `m/A.class`, of four bytes.
    let header = [0xCAFE_DADA_u32, 1 << 16, 0, 1, 1, 9, 11, 0, 0].map(u32::to_le_bytes);
    let location = [8, 1, 24, 3, 32, 5, 56, 4, 0];
    let strings = b"\0m\0A\0class\0";
    let image = [header.as_flattened(), &location, strings, b"data"].concat();
    tools::write(&folder.join("jdk_image/seed"), image).context("cannot seed the fuzzers")
}
