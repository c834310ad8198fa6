//! `thermos/status`, our one addition to the protocol: whether indexing is over, and how many dependencies are missing.

use std::collections::BTreeMap;

use lsp_types::notification::Notification;
use serde::{Deserialize, Serialize};

use crate::folders::FolderId;
use crate::transport::Outbox;

enum StatusNotification {}

impl Notification for StatusNotification {
    type Params = StatusParams;
    const METHOD: &'static str = "thermos/status";
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct StatusParams {
    state: State,
    missing: usize,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Indexing,
    Ready,
}

pub(crate) enum FolderState {
    Indexing,
    Ready { missing_dependencies: usize },
}

pub(crate) struct Status {
    outbox: Outbox,
    folders: BTreeMap<FolderId, FolderState>,
    sent: Option<StatusParams>,
}

impl Status {
    pub(crate) fn new(outbox: Outbox) -> Self {
        Self { outbox, folders: BTreeMap::new(), sent: None }
    }

    /// Tells the client if this changes the status of all folders together.
    pub(crate) fn set(&mut self, folder: FolderId, state: FolderState) {
        self.folders.insert(folder, state);
        let mut status = StatusParams { state: State::Ready, missing: 0 };
        for state in self.folders.values() {
            match state {
                FolderState::Indexing => status.state = State::Indexing,
                FolderState::Ready { missing_dependencies } => status.missing += missing_dependencies,
            }
        }
        if self.sent != Some(status) {
            self.sent = Some(status);
            self.outbox.notify::<StatusNotification>(status);
        }
    }
}
