//! Shows indexing in the editor. Nothing waits for the client: until it accepts a token, reports are only kept.

use lsp_server::RequestId;
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport,
};
use thermos_workspace::{Phase, Progress};

use crate::folders::FolderId;
use crate::transport::Outbox;

pub(crate) struct Reporter {
    outbox: Outbox,
    tasks: Vec<Task>,
    created: u64,
}

/// One phase of one folder.
struct Task {
    folder: FolderId,
    token: ProgressToken,
    /// The request that asked the client to accept the token.
    request: RequestId,
    latest: Progress,
    has_begun: bool,
}

impl Reporter {
    pub(crate) fn new(outbox: Outbox) -> Self {
        Self { outbox, tasks: Vec::new(), created: 0 }
    }

    pub(crate) fn report(&mut self, folder: FolderId, progress: Progress) {
        let is_over = progress.done == progress.total;
        let known = self.tasks.iter().position(|task| task.folder == folder && task.latest.phase == progress.phase);
        let Some(index) = known else {
            if !is_over {
                self.create(folder, progress);
            }
            return;
        };
        let task = &mut self.tasks[index];
        task.latest = progress;
        if task.has_begun {
            task.send(&self.outbox, if is_over { task.end() } else { task.report() });
        }
        if is_over {
            self.tasks.remove(index);
        }
    }

    fn create(&mut self, folder: FolderId, progress: Progress) {
        self.created += 1;
        let name = format!("thermos/indexing/{}", self.created);
        let request = RequestId::from(name.clone());
        let token = ProgressToken::String(name);
        let params = WorkDoneProgressCreateParams { token: token.clone() };
        self.outbox.request::<WorkDoneProgressCreate>(request.clone(), params);
        self.tasks.push(Task { folder, token, request, latest: progress, has_begun: false });
    }

    /// The client has granted this request.
    pub(crate) fn accepted(&mut self, request: &RequestId) {
        if let Some(task) = self.tasks.iter_mut().find(|task| task.request == *request && !task.has_begun) {
            task.has_begun = true;
            task.send(&self.outbox, task.begin());
        }
    }
}

impl Task {
    fn begin(&self) -> WorkDoneProgress {
        let title = if self.latest.phase == Phase::Parsing { "Indexing" } else { "Resolving references" };
        WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title: title.into(),
            cancellable: None,
            message: Some(self.message()),
            percentage: Some(self.percentage()),
        })
    }

    fn report(&self) -> WorkDoneProgress {
        WorkDoneProgress::Report(WorkDoneProgressReport {
            cancellable: None,
            message: Some(self.message()),
            percentage: Some(self.percentage()),
        })
    }

    fn end(&self) -> WorkDoneProgress {
        WorkDoneProgress::End(WorkDoneProgressEnd { message: Some(self.message()) })
    }

    fn message(&self) -> String {
        format!("{} of {} files", self.latest.done, self.latest.total)
    }

    fn percentage(&self) -> u32 {
        (self.latest.done * 100 / self.latest.total.max(1)) as u32
    }

    fn send(&self, outbox: &Outbox, value: WorkDoneProgress) {
        let params = ProgressParams { token: self.token.clone(), value: ProgressParamsValue::WorkDone(value) };
        outbox.notify::<lsp_types::notification::Progress>(params);
    }
}
