//! `cargo xtask fuzz`: builds the targets with coverage instrumentation, seeds them, and runs each on a core of its own.

use std::fs;
use std::path::Path;
use std::process::Command;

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
    let (folder, host) = (tools::work_folder("fuzz")?, tools::host()?);
    let mut cargo = tools::cargo();
    // Naming the target keeps the flags away from build scripts.
    cargo
        .args(["build", "--package", "thermos-fuzz", "--profile", "fuzz", "--target", &host, "--target-dir"])
        .arg(folder.join("target"));
    tools::output(cargo.env("RUSTFLAGS", FLAGS))?;
    seed(&folder)?;
    seed_from_tests(&folder)?;
    let programs = folder.join("target").join(&host).join("fuzz");
    let (chosen, mut passed) = (tools::chosen(&TARGETS, &arguments.targets), true);
    // The limit is in wall-clock time, so fuzzers that shared a core would each do less.
    for batch in chosen.chunks(std::thread::available_parallelism()?.get()) {
        let start = |target: &&str| -> Result<_> {
            let mut fuzzer = Command::new(programs.join(target));
            fuzzer.args([*target, "-timeout=20", "-max_len=4096", &format!("-artifact_prefix={target}-")]);
            fuzzer.arg(format!("-max_total_time={}", arguments.seconds));
            fuzzer.args((*target == "java").then_some("-dict=java.dict"));
            Ok(fuzzer.current_dir(&folder).stderr(fs::File::create(folder.join(format!("{target}.log")))?).spawn()?)
        };
        for (target, mut fuzzer) in batch.iter().zip(batch.iter().map(start).collect::<Result<Vec<_>>>()?) {
            let (status, log) = (fuzzer.wait()?, folder.join(format!("{target}.log")));
            let text = String::from_utf8_lossy(&fs::read(&log)?).into_owned();
            let verdict = if status.success() { "nothing found".into() } else { format!("see {}", log.display()) };
            println!("{target}: {} ({verdict})", text.lines().last().unwrap_or_default());
            passed &= status.success();
        }
    }
    ensure!(passed, "a fuzzer found something");
    Ok(())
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
