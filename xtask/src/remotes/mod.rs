//! `cargo xtask remotes`: pushes and pulls through real servers, in good weather and bad.

mod servers;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;
use servers::{Fault, Server};
use thermos_test_client::Client;

use crate::tools;

pub(crate) fn run() -> Result<()> {
    let binary = tools::binary()?;
    let scratch = tempfile::tempdir()?;
    for server in [Server::nginx(scratch.path())?, Server::s3()?] {
        let folder = scratch.path().canonicalize()?.join(server.name);
        Trial { binary: &binary, server: &server, root: folder.join("workspace"), folder }.run()?;
        println!("{}: passed", server.name);
    }
    Ok(())
}

/// One repository, and a cache for each imagined machine.
struct Trial<'a> {
    binary: &'a Path,
    server: &'a Server,
    folder: PathBuf,
    root: PathBuf,
}

impl Trial<'_> {
    fn run(&self) -> Result<()> {
        let relay = || self.server.relay.lock().expect("no relay panics");
        tools::copy_folder(&tools::repository().join("fixtures/library"), &self.root)?;
        tools::git(&self.root, &["init"])?;
        let first = self.commit("First")?;

        relay().fault = Some(Fault::CutUploads);
        ensure!(self.status("ci", &["cache", "push"])? == 2, "a push that was cut off must fail");
        relay().fault = None;
        ensure!(self.status("early", &["cache", "pull"])? == 1, "half a push must not be visible");

        let pushes = std::thread::scope(|scope| {
            let threads = ["ci", "rival"].map(|machine| scope.spawn(move || self.json(machine, &["cache", "push"])));
            threads.map(|thread| thread.join())
        });
        for push in pushes {
            push.expect("no push panics")?;
        }
        ensure!(relay().stored.last().is_some_and(|path| path.contains("/team/ac/")), "the pointer must come last");
        ensure!(self.json("ci", &["cache", "push"])?["transferred"] == 0, "nothing must travel twice");

        self.commit("Second")?;
        let pulled = self.json("laptop", &["cache", "pull"])?;
        ensure!(pulled["commit"] == *first && pulled["parsed"] == 1, "the parent's index must serve: {pulled}");
        self.expect_index("laptop", 1..=1, 0)?;
        let stats = tools::output(&mut self.command("laptop", &["cache", "stats"]))?;
        ensure!(stats.contains("received"), "the traffic must be shown: {stats}");

        let third = self.commit("Third")?;
        let pushed = self.json("ci", &["cache", "push"])?;
        ensure!(pushed["transferred"].as_u64() < pushed["objects"].as_u64(), "only the news must travel: {pushed}");
        ensure!(self.json("laptop", &["cache", "pull"])?["commit"] == *third, "the nearest commit must win");
        self.expect_index("container", 0..=0, 0)?;
        let mut editor = Client::start(&mut self.command("editor", &["lsp"]), &self.root);
        editor.wait_for(|message| message["params"]["message"].as_str().is_some_and(|text| text.contains("pulled")));
        ensure!(editor.stop() == Some(0));
        self.expect_index("editor", 0..=0, 0)?;

        let victim = relay().stored.iter().rfind(|path| path.contains("/cas/")).cloned().unwrap_or_default();
        self.server.put(&victim, b"damaged")?;
        self.expect_index("unlucky", 2..=u64::MAX, 1)?;
        self.json("ci", &["cache", "push"])?;
        self.expect_index("after the repair", 0..=0, 0)?;

        relay().fault = Some(Fault::KillDuringDownload);
        self.expect_index("cut off", 2..=u64::MAX, 1)?;
        self.expect_index("too late", 2..=u64::MAX, 1)
    }

    /// Adds a class, and returns the commit.
    fn commit(&self, class: &str) -> Result<String> {
        fs::write(
            self.root.join(format!("src/library/{class}.java")),
            format!("package library; class {class} {{ Book book; }}"),
        )?;
        tools::git(&self.root, &["add", "."])?;
        tools::git(&self.root, &["commit", "-m", class])?;
        Ok(tools::git(&self.root, &["rev-parse", "HEAD"])?.trim().into())
    }

    /// Indexes on `machine`, and compares its answers with those of a cache that never saw a remote. `resolved` is how
    /// many files it may resolve itself, and `warnings` how many pulls must fail.
    fn expect_index(&self, machine: &str, resolved: std::ops::RangeInclusive<u64>, warnings: usize) -> Result<()> {
        let output = self.command(machine, &["index", "--json"]).output()?;
        let report: Value = serde_json::from_slice(&output.stdout)?;
        let log = String::from_utf8(output.stderr)?;
        ensure!(
            report["resolved"].as_u64().is_some_and(|count| resolved.contains(&count)),
            "{machine}: {report}\n{log}"
        );
        ensure!(log.matches("warning: cannot pull").count() == warnings, "{machine}: {log}");
        ensure!(!log.contains("s3cret") && !log.contains("127.0.0.1"), "{machine} gives the remote away: {log}");
        let answers = |machine: &str| self.json(machine, &["refs", "Book"]);
        ensure!(answers(machine)? == answers(&format!("{machine}, alone"))?, "{machine} has other answers");
        Ok(())
    }

    /// With no `PATH` there is no JDK to read, and `git` is found in its usual place.
    fn command(&self, machine: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(self.binary);
        command.args(arguments).current_dir(&self.root).env_clear().envs(self.server.variables.iter().cloned());
        command.env("HOME", &self.folder).env("THERMOS_CACHE_DIR", self.folder.join(machine));
        command
    }

    fn json(&self, machine: &str, arguments: &[&str]) -> Result<Value> {
        Ok(serde_json::from_str(&tools::output(self.command(machine, arguments).arg("--json"))?)?)
    }

    fn status(&self, machine: &str, arguments: &[&str]) -> Result<i32> {
        Ok(self.command(machine, arguments).output()?.status.code().unwrap_or(-1))
    }
}
