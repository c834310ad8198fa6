//! Runs requests side by side, and sees that each gets exactly one response.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use lsp_server::{ErrorCode, ReqQueue, RequestId};
use parking_lot::{Condvar, Mutex};
use serde::Serialize;
use thermos_workspace::Cancel;

use crate::failure::{Failure, Result};
use crate::transport::{Body, Outbox};

/// Enough that requests which wait for the index do not hold up those that need none.
const MAX_THREADS: usize = 32;
const STACK_BYTES: usize = 16 << 20;

/// The right to answer one request, which answering uses up.
pub(crate) struct Responder {
    id: RequestId,
    method: String,
    received: Instant,
    outbox: Outbox,
}

impl Responder {
    pub(crate) fn new(id: RequestId, method: String, outbox: Outbox) -> Self {
        Self { id, method, received: Instant::now(), outbox }
    }

    pub(crate) fn method(&self) -> &str {
        &self.method
    }

    pub(crate) fn respond(self, result: Result<impl Serialize>) {
        let body = Body::response(&self.id, &result);
        self.send(body, result.as_ref().err());
    }

    pub(crate) fn fail(self, failure: Failure) {
        self.respond(Err::<(), _>(failure));
    }

    fn send(self, body: Body, failure: Option<&Failure>) {
        tracing::debug!(
            method = %self.method,
            id = %self.id,
            time = %format_args!("{:.1?}", self.received.elapsed()),
            error = failure.map(|Failure(error)| error.message.as_str()),
            "request"
        );
        self.outbox.send(body);
    }
}

type Job = Box<dyn FnOnce() + Send>;

pub(crate) struct Workers {
    sender: Sender<Job>,
    jobs: Receiver<Job>,
    threads: usize,
    pending: Arc<Pending>,
}

/// The requests that have no response yet. Whoever takes one out, its worker or a cancellation, answers it.
#[derive(Default)]
struct Pending {
    queue: Mutex<ReqQueue<Running, ()>>,
    answered: Condvar,
}

struct Running {
    responder: Responder,
    cancel: Cancel,
}

impl Workers {
    pub(crate) fn new() -> Self {
        let (sender, jobs) = crossbeam_channel::unbounded();
        Self { sender, jobs, threads: 0, pending: Arc::default() }
    }

    /// A panic in `work` fails this request and nothing else.
    pub(crate) fn run<T: Serialize>(
        &mut self,
        responder: Responder,
        work: impl FnOnce(Cancel) -> Result<T> + Send + 'static,
    ) {
        let id = responder.id.clone();
        let cancel = Cancel::default();
        let pending = self.pending.clone();
        pending.queue.lock().incoming.register(id.clone(), Running { responder, cancel: cancel.clone() });
        self.add_thread_if_all_are_busy();
        _ = self.sender.send(Box::new(move || {
            let result = catch_unwind(AssertUnwindSafe(|| work(cancel))).unwrap_or_else(|panic| Err(failure(&*panic)));
            pending.answer(&id, Body::response(&id, &result), result.as_ref().err());
        }));
    }

    fn add_thread_if_all_are_busy(&mut self) {
        // Each job holds a count of `pending` while it is queued or running, cancelled or not.
        let unfinished = Arc::strong_count(&self.pending) - 1;
        if self.threads >= unfinished.min(MAX_THREADS) {
            return;
        }
        let jobs = self.jobs.clone();
        let spawned = std::thread::Builder::new().name("request".into()).stack_size(STACK_BYTES).spawn(move || {
            for job in jobs {
                job();
            }
        });
        if spawned.is_ok() {
            self.threads += 1;
        }
    }

    /// Answers at once; the work stops at its next file.
    pub(crate) fn cancel(&self, id: &RequestId) {
        let result: Result<()> = Err(Failure::new(ErrorCode::RequestCanceled, "the request was cancelled"));
        self.pending.answer(id, Body::response(id, &result), result.as_ref().err());
    }

    /// Returns when every request has its response, or the time is up.
    pub(crate) fn wait(&self, patience: Duration) {
        let mut queue = self.pending.queue.lock();
        self.pending.answered.wait_while_for(&mut queue, |queue| queue.incoming.has_pending(), patience);
    }
}

impl Pending {
    /// Takes the response as JSON, since a large one is too slow to make under the lock.
    fn answer(&self, id: &RequestId, body: Body, failure: Option<&Failure>) {
        // The lock is held until the response is in the outbox, so that `wait` cannot return before.
        let mut queue = self.queue.lock();
        if let Some(Running { responder, cancel }) = queue.incoming.complete(id) {
            cancel.cancel();
            responder.send(body, failure);
            self.answered.notify_all();
        }
    }
}

fn failure(panic: &(dyn Any + Send)) -> Failure {
    let literal = panic.downcast_ref::<&str>().copied();
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let reason = literal.or(formatted).unwrap_or("panic");
    Failure::new(ErrorCode::InternalError, format!("Thermos failed on this request: {reason}"))
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    const PATIENCE: Duration = Duration::from_secs(60);

    /// What the client gets.
    fn responses(script: impl FnOnce(&mut Workers, &dyn Fn(i32) -> Responder)) -> String {
        let (mut reader, pipe) = std::io::pipe().unwrap();
        let (events, _) = crossbeam_channel::unbounded();
        let (outbox, writer) = Outbox::open(pipe, events);
        let mut workers = Workers::new();
        script(&mut workers, &|id| Responder::new(id.into(), "test".into(), outbox.clone()));
        workers.wait(PATIENCE);
        writer.finish();
        let mut text = String::new();
        reader.read_to_string(&mut text).unwrap();
        text
    }

    #[test]
    fn a_panic_fails_one_request() {
        let text = responses(|workers, request| {
            workers.run::<()>(request(1), |_| panic!("oops"));
            workers.wait(PATIENCE);
            workers.run(request(2), |_| Ok("fine"));
        });
        assert!(text.contains("-32603") && text.contains("oops"), "{text}");
        assert!(text.contains(r#""id":2,"result":"fine""#), "{text}");
    }

    #[test]
    fn a_cancelled_request_is_answered_once_and_blocks_no_other() {
        let (release, gate) = crossbeam_channel::bounded::<()>(0);
        let text = responses(|workers, request| {
            workers.run(request(1), move |cancel| Ok(gate.recv().is_ok() && cancel.check().is_ok()));
            workers.run(request(2), |_| Ok("fine"));
            workers.cancel(&1.into());
            workers.wait(PATIENCE);
            release.send(()).unwrap();
        });
        assert_eq!(text.matches(r#""id":1"#).count(), 1, "{text}");
        assert!(text.contains("-32800") && text.contains("fine"), "{text}");
    }
}
