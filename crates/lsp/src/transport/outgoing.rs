//! Writes messages to the client, on a thread of its own.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use lsp_server::{Message, Notification, Request, RequestId, ResponseError};
use serde::Serialize;
use serde_json::Value;
use serde_json::ser::{Formatter, Serializer};

use super::ids;
use crate::failure::{Failure, Result};
use crate::{Event, uri};

/// Without the line buffer of [`io::Stdout`], which would send a message's header and its body apart, and so wake the
/// client twice.
pub(crate) fn standard_output() -> Box<dyn Write + Send> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// A message as JSON.
pub(crate) struct Body(Vec<u8>);

#[derive(Serialize)]
struct Envelope<T> {
    jsonrpc: &'static str,
    #[serde(flatten)]
    message: T,
}

/// What [`lsp_server::Response`] cannot be: a result that is written without first becoming a tree of [`Value`]s,
/// and an error whose id is null.
#[derive(Serialize)]
#[serde(untagged)]
enum Response<'a, T> {
    Result { id: Value, result: &'a T },
    Error { id: Value, error: &'a ResponseError },
}

impl Body {
    pub(crate) fn response<T: Serialize>(id: &RequestId, result: &Result<T>) -> Self {
        let id = ids::original(id);
        Self::of(match result {
            Ok(result) => Response::Result { id, result },
            Err(Failure(error)) => Response::Error { id, error },
        })
    }

    fn of(message: impl Serialize) -> Self {
        let mut serializer = Serializer::with_formatter(Vec::with_capacity(512), ClientsSpelling);
        let envelope = Envelope { jsonrpc: "2.0", message };
        envelope.serialize(&mut serializer).expect("the protocol's types have a form in JSON");
        Self(serializer.into_inner())
    }
}

/// Writes compact JSON, in which each URI that [`uri::to_protocol`] had to wrap is as the client spelt it.
struct ClientsSpelling;

impl Formatter for ClientsSpelling {
    fn write_string_fragment<W: Write + ?Sized>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()> {
        // A wrapped URI has nothing that JSON escapes, so it comes as one fragment.
        let Some(spelling) = uri::unwrapped(fragment) else { return writer.write_all(fragment.as_bytes()) };
        let quoted = serde_json::to_vec(&spelling)?;
        writer.write_all(&quoted[1..quoted.len() - 1])
    }
}

enum Order {
    Write(Body),
    Finish,
}

/// The way to the client.
#[derive(Clone)]
pub(crate) struct Outbox(Sender<Order>);

/// The thread that empties the [`Outbox`].
pub(crate) struct Writer {
    orders: Sender<Order>,
    /// Closes when the thread has ended.
    ended: Receiver<()>,
}

impl Outbox {
    pub(crate) fn open(output: impl Write + Send + 'static, events: Sender<Event>) -> (Self, Writer) {
        let (sender, orders) = crossbeam_channel::unbounded();
        let (alive, ended) = crossbeam_channel::bounded(0);
        std::thread::spawn(move || {
            if write_all(&orders, output).is_err() {
                _ = events.send(Event::Closed);
            }
            drop(alive);
        });
        (Self(sender.clone()), Writer { orders: sender, ended })
    }

    pub(crate) fn send(&self, body: Body) {
        _ = self.0.send(Order::Write(body));
    }

    pub(crate) fn notify<N: lsp_types::notification::Notification>(&self, params: N::Params) {
        self.send(Body::of(Message::from(Notification::new(N::METHOD.to_owned(), params))));
    }

    /// Nothing ever waits for the answer.
    pub(crate) fn request<R: lsp_types::request::Request>(&self, id: RequestId, params: R::Params) {
        self.send(Body::of(Message::from(Request::new(id, R::METHOD.to_owned(), params))));
    }

    /// Answers what was no message.
    pub(crate) fn reject(&self, id: Option<RequestId>, Failure(error): Failure) {
        let id = id.as_ref().map_or(Value::Null, ids::original);
        let response: Response<()> = Response::Error { id, error: &error };
        self.send(Body::of(response));
    }
}

impl Writer {
    /// Gives a client that is still reading the time to get what is queued.
    pub(crate) fn finish(self) {
        _ = self.orders.send(Order::Finish);
        _ = self.ended.recv_timeout(Duration::from_secs(2));
    }
}

fn write_all(orders: &Receiver<Order>, output: impl Write) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(64 << 10, output);
    while let Ok(Order::Write(Body(json))) = orders.recv() {
        write!(output, "Content-Length: {}\r\n\r\n", json.len())?;
        output.write_all(&json)?;
        output.flush()?;
    }
    Ok(())
}
