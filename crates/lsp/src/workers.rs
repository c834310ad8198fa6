//! Runs requests side by side, and sees that each gets exactly one response.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use lsp_server::ErrorCode;
use parking_lot::{Condvar, Mutex};
use serde_json::Value;
use thermos_workspace::Cancel;

use crate::transport::{Failure, Outbox, Reply};

/// Enough that requests which wait for the index do not hold up those that need none.
const MAX_THREADS: usize = 32;

type Job = Box<dyn FnOnce() + Send>;

pub(crate) struct Workers {
    jobs: (Sender<Job>, Receiver<Job>),
    threads: usize,
    pending: Arc<Pending>,
}

struct Pending {
    outbox: Outbox,
    /// By the id as JSON.
    requests: Mutex<HashMap<String, Cancel>>,
    answered: Condvar,
}

impl Workers {
    pub(crate) fn new(outbox: Outbox) -> Self {
        let pending = Arc::new(Pending { outbox, requests: Mutex::default(), answered: Condvar::new() });
        Self { jobs: crossbeam_channel::unbounded(), threads: 0, pending }
    }

    /// A panic in `work` fails this request and nothing else.
    pub(crate) fn run(&mut self, id: Value, work: impl FnOnce(Cancel) -> Reply + Send + 'static) {
        let (cancel, pending) = (Cancel::default(), self.pending.clone());
        pending.requests.lock().insert(id.to_string(), cancel.clone());
        // Each job holds a count of `pending` while it is queued or running, cancelled or not.
        if self.threads < (Arc::strong_count(&pending) - 1).min(MAX_THREADS) {
            let jobs = self.jobs.1.clone();
            let thread = std::thread::Builder::new().name("request".into()).stack_size(16 << 20);
            self.threads += usize::from(thread.spawn(move || jobs.iter().for_each(|job| job())).is_ok());
        }
        _ = self.jobs.0.send(Box::new(move || {
            let reply = catch_unwind(AssertUnwindSafe(|| work(cancel))).unwrap_or_else(|panic| {
                let reason =
                    panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
                Err(Failure::new(
                    ErrorCode::InternalError,
                    format!("Thermos failed on this request: {}", reason.unwrap_or("panic")),
                ))
            });
            pending.answer(&id, reply);
        }));
    }

    /// Answers at once; the work stops at its next file.
    pub(crate) fn cancel(&self, id: &Value) {
        self.pending.answer(id, Err(Failure::new(ErrorCode::RequestCanceled, "the request was cancelled")));
    }

    pub(crate) fn wait(&self, patience: Duration) {
        self.pending.answered.wait_while_for(
            &mut self.pending.requests.lock(),
            |requests| !requests.is_empty(),
            patience,
        );
    }
}

impl Pending {
    fn answer(&self, id: &Value, reply: Reply) {
        let mut requests = self.requests.lock();
        if let Some(cancel) = requests.remove(&id.to_string()) {
            cancel.cancel();
            self.outbox.respond(id, reply);
            self.answered.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    /// What the client gets.
    fn responses(script: impl FnOnce(&mut Workers)) -> String {
        let (mut reader, writer) = std::io::pipe().unwrap();
        let (outbox, ended) = Outbox::open(writer, crossbeam_channel::unbounded().0);
        let mut workers = Workers::new(outbox.clone());
        script(&mut workers);
        workers.wait(Duration::from_secs(60));
        outbox.close(&ended);
        let mut text = String::new();
        reader.read_to_string(&mut text).unwrap();
        text
    }

    #[test]
    fn a_panic_fails_one_request() {
        let text = responses(|workers| {
            workers.run(1.into(), |_| panic!("oops"));
            workers.wait(Duration::from_secs(60));
            workers.run(2.into(), |_| crate::transport::reply("fine"));
        });
        assert!(
            text.contains("-32603") && text.contains("oops") && text.contains(r#""id":2,"result":"fine""#),
            "{text}"
        );
    }

    #[test]
    fn a_cancelled_request_is_answered_once_and_blocks_no_other() {
        let (release, gate) = crossbeam_channel::bounded::<()>(0);
        let text = responses(|workers| {
            workers.run(1.into(), move |cancel| crate::transport::reply(gate.recv().is_ok() && cancel.check().is_ok()));
            workers.run(2.into(), |_| crate::transport::reply("fine"));
            workers.cancel(&1.into());
            workers.wait(Duration::from_secs(60));
            release.send(()).unwrap();
        });
        assert!(text.matches(r#""id":1"#).count() == 1 && text.contains("-32800") && text.contains("fine"), "{text}");
    }
}
