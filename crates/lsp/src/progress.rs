//! Shows indexing in the editor. Nothing waits for the client: until it accepts a token, reports are only kept.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use thermos_workspace::{Phase, Progress};

use crate::transport::Outbox;

#[derive(Default)]
pub(crate) struct Reporter {
    tasks: Vec<Task>,
    created: u64,
}

/// What `thermos/status` tells a client that asked for it.
#[derive(Default)]
pub(crate) struct Status {
    /// For each workspace, how many dependencies it lacks; `None` while it is being indexed.
    workspaces: BTreeMap<usize, Option<usize>>,
    sent: Value,
}

impl Status {
    pub(crate) fn set(&mut self, outbox: &Outbox, workspace: usize, missing: Option<usize>) {
        self.workspaces.insert(workspace, missing);
        let state = if self.workspaces.values().all(Option::is_some) { "ready" } else { "indexing" };
        let status = json!({ "state": state, "missing": self.workspaces.values().flatten().sum::<usize>() });
        if std::mem::replace(&mut self.sent, status.clone()) != status {
            outbox.notify("thermos/status", status);
        }
    }
}

struct Task {
    workspace: usize,
    token: String,
    latest: Progress,
    has_begun: bool,
}

impl Reporter {
    pub(crate) fn report(&mut self, outbox: &Outbox, workspace: usize, progress: Progress) {
        let is_over = progress.done == progress.total;
        let known =
            self.tasks.iter().position(|task| (task.workspace, task.latest.phase) == (workspace, progress.phase));
        match known {
            Some(at) => {
                self.tasks[at].latest = progress;
                if self.tasks[at].has_begun {
                    self.tasks[at].send(outbox, if is_over { "end" } else { "report" });
                }
                if is_over {
                    self.tasks.remove(at);
                }
            }
            None if is_over => {}
            None => {
                self.created += 1;
                let token = format!("thermos/indexing/{}", self.created);
                outbox.request(&token, "window/workDoneProgress/create", json!({ "token": token }));
                self.tasks.push(Task { workspace, token, latest: progress, has_begun: false });
            }
        }
    }

    /// The client has accepted the request with this id.
    pub(crate) fn accepted(&mut self, outbox: &Outbox, id: &Value) {
        for task in self.tasks.iter_mut().filter(|task| *id == task.token && !task.has_begun) {
            task.has_begun = true;
            task.send(outbox, "begin");
        }
    }
}

impl Task {
    fn send(&self, outbox: &Outbox, kind: &str) {
        let Progress { phase, done, total } = self.latest;
        let mut value = json!({ "kind": kind, "message": format!("{done} of {total} files") });
        if kind != "end" {
            value["percentage"] = (done * 100 / total.max(1)).into();
        }
        if kind == "begin" {
            value["title"] = if phase == Phase::Parsing { "Indexing" } else { "Resolving references" }.into();
        }
        outbox.notify("$/progress", json!({ "token": self.token, "value": value }));
    }
}
