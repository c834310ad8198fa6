//! A javac that stays up: `java/Compile.java`.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, bail};

use super::sources::Changed;
use crate::tools;

/// Below so many trials, the JVM's optimizing compiler costs more than it saves.
const FEW_TRIALS: usize = 300;

pub(super) struct Javac {
    child: Child,
    requests: ChildStdin,
    verdicts: Lines<BufReader<ChildStdout>>,
    root: PathBuf,
    /// How many it has been given, after the whole corpus.
    pub(super) compiled_files: usize,
    folder: tempfile::TempDir,
}

impl Javac {
    /// Compiles all that is below `root`, against the JARs there and with their annotation processors.
    pub(super) fn start(root: &Path, trials: usize) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let jars = tools::files(root).into_iter().filter(|file| file.extension().is_some_and(|it| it == "jar"));
        let classes = folder.path().join("classes");
        fs::create_dir(&classes)?;
        let class_path = std::env::join_paths(jars.chain([classes.clone()]))?;
        let mut java = Command::new(tools::jdk()?.join("bin/java"));
        java.args([
            "-XX:+UseSerialGC",
            "-Xmx3g",
            "-Xmn1g",
            "-XX:SoftRefLRUPolicyMSPerMB=0",
            "-Xss16m",
            "--sun-misc-unsafe-memory-access=allow",
        ]);
        if trials < FEW_TRIALS {
            java.arg("-XX:TieredStopAtLevel=1");
        }
        java.arg("-cp").arg(class_path).arg(tools::repository().join("xtask/java/Compile.java")).arg(root).arg(classes);
        let mut child = java.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().context("cannot run java")?;
        let requests = child.stdin.take().context("javac has no input")?;
        let verdicts = BufReader::new(child.stdout.take().context("javac has no output")?).lines();
        let mut javac = Self { child, requests, verdicts, root: root.to_owned(), compiled_files: 0, folder };
        if let Some(error) = javac.verdict()? {
            bail!("the corpus does not compile as it is: {error}");
        }
        Ok(javac)
    }

    /// Compiles the `changed` files and the `concerned` ones, against the classes of all others.
    pub(super) fn first_error(&mut self, changed: &[Changed], concerned: &[&Path]) -> Result<Option<String>> {
        let copies = tempfile::tempdir_in(self.folder.path())?;
        let mut request = Vec::new();
        for file in changed {
            let copy = copies.path().join(file.new_path.strip_prefix(&self.root)?);
            tools::write(&copy, &file.bytes)?;
            request.push(format!("{}\t{}", file.path.display(), copy.display()));
        }
        for file in concerned {
            request.push(format!("{0}\t{0}", file.display()));
        }
        self.compiled_files += request.len();
        writeln!(self.requests, "{}", request.join("\t"))?;
        self.verdict()
    }

    pub(super) fn stop(mut self) -> Result<()> {
        drop(self.requests);
        self.child.wait()?;
        Ok(())
    }

    fn verdict(&mut self) -> Result<Option<String>> {
        let line = self.verdicts.next().context("javac has ended")??;
        Ok((line != "ok").then_some(line))
    }
}
