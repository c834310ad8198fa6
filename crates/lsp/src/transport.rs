//! JSON-RPC framing. Unlike that of `lsp-server`, it caps a message's size, outlives a malformed one, and never
//! blocks a sender on a client that has stopped reading.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use lsp_server::ErrorCode;
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::Event;

/// Room for the largest source file, escaped.
const MAX_MESSAGE_BYTES: u64 = 128 << 20;
const MAX_HEADER_BYTES: u64 = 8 << 10;

#[derive(Debug, PartialEq)]
pub(crate) enum Incoming {
    Request { id: Value, method: String, params: Value },
    Notification { method: String, params: Value },
    Response { id: Value, is_error: bool },
    Invalid { id: Value, failure: Failure },
}

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Failure {
    code: i32,
    message: String,
}

impl Failure {
    pub(crate) fn new(code: ErrorCode, message: impl ToString) -> Self {
        Self { code: code as i32, message: message.to_string() }
    }
}

pub(crate) type Reply = Result<Box<RawValue>, Failure>;

pub(crate) fn reply(result: impl Serialize) -> Reply {
    serde_json::value::to_raw_value(&result).map_err(|error| Failure::new(ErrorCode::InternalError, error))
}

pub(crate) fn listen(input: impl Read + Send + 'static, events: Sender<Event>) {
    std::thread::spawn(move || {
        let mut input = BufReader::with_capacity(64 << 10, input);
        while let Ok(Some(incoming)) = read(&mut input) {
            _ = events.send(Event::Incoming(incoming));
        }
        _ = events.send(Event::Closed);
    });
}

/// `None` at the end of the input.
fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let invalid =
        |code, message: &str| Ok(Some(Incoming::Invalid { id: Value::Null, failure: Failure::new(code, message) }));
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a message of the wrong length, the next header starts in the middle of a line.
        match line.rsplit_once("content-length:") {
            Some((_, value)) => length = value.trim().parse::<u64>().ok(),
            None if line.trim().is_empty() && has_headers => break,
            None => {}
        }
        has_headers |= !line.trim().is_empty();
    }
    let Some(length) = length else { return invalid(ErrorCode::ParseError, "a message has no valid Content-Length") };
    if length > MAX_MESSAGE_BYTES {
        // Its body is passed over like any other bytes that are no header.
        return invalid(ErrorCode::InvalidRequest, "a message is over the limit of 128 MiB");
    }
    let mut body = Vec::new();
    if input.take(length).read_to_end(&mut body)? as u64 != length {
        return Ok(None);
    }
    match serde_json::from_slice(&body).or_else(|_| serde_json::from_str(&without_lone_surrogates(&body))) {
        Ok(message) => Ok(Some(classify(message))),
        Err(error) => invalid(ErrorCode::ParseError, &format!("a message is not JSON: {error}")),
    }
}

/// An editor's buffer can hold half a surrogate pair or stray bytes. Each becomes one replacement character.
fn without_lone_surrogates(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body);
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut rest, mut clean) = (&*text, String::new());
    while let Some(at) = rest.find('\\') {
        clean.push_str(&rest[..at]);
        rest = &rest[at..];
        let (kept, len) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (&rest[..12], 12),
            (Some(0xD800..0xE000), _) => ("\\ufffd", 6),
            _ if rest.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        clean.push_str(kept);
        rest = &rest[len..];
    }
    clean + rest
}

fn classify(mut message: Value) -> Incoming {
    let mut take = |key| message.as_object_mut().and_then(|object| object.remove(key));
    let (id, method, params) = (take("id"), take("method"), take("params").unwrap_or_default());
    match (id, method, take("result"), take("error")) {
        (Some(id @ (Value::Number(_) | Value::String(_))), Some(Value::String(method)), ..) => {
            Incoming::Request { id, method, params }
        }
        (None, Some(Value::String(method)), ..) => Incoming::Notification { method, params },
        (Some(id), None, result, error) if result.is_some() || error.is_some() => {
            Incoming::Response { id, is_error: error.is_some_and(|error| !error.is_null()) }
        }
        (id, ..) => Incoming::Invalid {
            id: id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default(),
            failure: Failure::new(
                ErrorCode::InvalidRequest,
                "a message is not a request, a notification or a response",
            ),
        },
    }
}

/// Without the line buffer of [`io::Stdout`], which would send a message's header and its body apart, and so wake the
/// client twice.
pub(crate) fn standard_output() -> Box<dyn Write + Send> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// The way to the client. `None` ends the writer.
#[derive(Clone)]
pub(crate) struct Outbox(Sender<Option<Vec<u8>>>);

impl Outbox {
    /// Also returns a channel that closes when the writer has ended.
    pub(crate) fn open(output: impl Write + Send + 'static, events: Sender<Event>) -> (Self, Receiver<()>) {
        let ((sender, messages), (alive, ended)) =
            (crossbeam_channel::unbounded::<Option<Vec<u8>>>(), crossbeam_channel::bounded(0));
        std::thread::spawn(move || {
            let (_alive, mut output) = (alive, BufWriter::with_capacity(64 << 10, output));
            let mut write = |body: Vec<u8>| {
                write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
                output.write_all(&body).and_then(|()| output.flush())
            };
            if messages.iter().map_while(|message| message).try_for_each(&mut write).is_err() {
                _ = events.send(Event::Closed);
            }
        });
        (Self(sender), ended)
    }

    /// Gives a client that is still reading the time to get what is queued.
    pub(crate) fn close(&self, writer: &Receiver<()>) {
        _ = self.0.send(None);
        _ = writer.recv_timeout(Duration::from_secs(2));
    }

    pub(crate) fn respond(&self, id: &Value, reply: Reply) {
        match reply {
            Ok(result) => {
                _ = self.0.send(Some(format!(r#"{{"jsonrpc":"2.0","id":{id},"result":{}}}"#, result.get()).into()))
            }
            Err(error) => self.send(json!({ "jsonrpc": "2.0", "id": id, "error": error })),
        }
    }

    pub(crate) fn notify(&self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Nothing ever waits for the answer.
    pub(crate) fn request(&self, id: &str, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }));
    }

    fn send(&self, message: Value) {
        _ = self.0.send(Some(message.to_string().into()));
    }
}
