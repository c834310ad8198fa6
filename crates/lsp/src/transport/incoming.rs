//! Reads the client's messages, on a thread of its own.

use std::io::{self, BufRead, BufReader, Read};

use crossbeam_channel::Sender;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::Value;

use super::request_id;
use crate::Event;
use crate::failure::Failure;

/// Room for the largest source file, escaped.
const MAX_MESSAGE_BYTES: u64 = 128 << 20;
const MAX_HEADER_BYTES: u64 = 8 << 10;

pub(crate) enum Incoming {
    Message(Message),
    /// Bytes that are no message. They get an error response.
    Invalid {
        id: Option<RequestId>,
        failure: Failure,
    },
}

impl Incoming {
    fn invalid(code: ErrorCode, message: impl ToString) -> Self {
        Self::Invalid { id: None, failure: Failure::new(code, message) }
    }
}

pub(crate) fn listen(input: impl Read + Send + 'static, events: Sender<Event>) {
    std::thread::spawn(move || {
        let mut input = BufReader::with_capacity(64 << 10, input);
        while let Ok(incoming) = read(&mut input) {
            _ = events.send(Event::Incoming(incoming));
        }
        _ = events.send(Event::Closed);
    });
}

/// Fails at the end of the input.
fn read(input: &mut impl BufRead) -> io::Result<Incoming> {
    let Some(length) = read_headers(input)? else {
        return Ok(Incoming::invalid(ErrorCode::ParseError, "a message has no valid Content-Length"));
    };
    if length > MAX_MESSAGE_BYTES {
        // Its body is passed over like any other bytes that are no header.
        return Ok(Incoming::invalid(ErrorCode::InvalidRequest, "a message is over the limit of 128 MiB"));
    }
    let mut body = Vec::new();
    if input.take(length).read_to_end(&mut body)? as u64 != length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    match serde_json::from_slice(&body).or_else(|_| serde_json::from_str(&without_lone_surrogates(&body))) {
        Ok(json) => Ok(classify(json)),
        Err(error) => Ok(Incoming::invalid(ErrorCode::ParseError, format!("a message is not JSON: {error}"))),
    }
}

/// Reads up to the empty line after the headers, and returns their `Content-Length`.
fn read_headers(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    let mut has_headers = false;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() {
            if has_headers {
                return Ok(length);
            }
            continue;
        }
        has_headers = true;
        // After a message of the wrong length, the next header starts in the middle of a line.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
}

/// An editor's buffer can hold half a surrogate pair or stray bytes. Each becomes one replacement character.
fn without_lone_surrogates(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body);
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut rest = &*text;
    let mut clean = String::new();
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

/// By hand, since `Message` would copy the whole text of a document to try each of its variants, and would take a
/// request with an unusual id for a notification.
fn classify(mut json: Value) -> Incoming {
    let mut take = |key| json.as_object_mut().and_then(|object| object.remove(key));
    let id = take("id");
    let method = take("method");
    let params = take("params").unwrap_or_default();
    let result = take("result");
    let error = take("error");
    let is_valid_id = |id: &Value| id.is_number() || id.is_string();
    let message = match (id, method) {
        (Some(id), Some(Value::String(method))) if is_valid_id(&id) => {
            Request { id: request_id(&id), method, params }.into()
        }
        (None, Some(Value::String(method))) => Notification { method, params }.into(),
        (Some(id), None) if result.is_some() || error.is_some() => response(request_id(&id), result, error).into(),
        (id, _) => {
            let id = id.filter(is_valid_id).map(|id| request_id(&id));
            let message = "a message is not a request, a notification or a response";
            return Incoming::Invalid { id, failure: Failure::new(ErrorCode::InvalidRequest, message) };
        }
    };
    Incoming::Message(message)
}

/// Some clients send `"error": null` beside a result, and some an error that is only a string.
fn response(id: RequestId, result: Option<Value>, error: Option<Value>) -> Response {
    match error {
        None | Some(Value::Null) => Response { id, response_result: Ok(result.unwrap_or_default()) },
        Some(error) => Response::new_err(id, ErrorCode::UnknownErrorCode as i32, error.to_string()),
    }
}
