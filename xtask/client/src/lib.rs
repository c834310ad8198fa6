//! Drives a language server over stdio. It panics on anything but protocol, and on a response that it did not ask for.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(600);

/// What the server wrote.
struct Arrival {
    /// A message's body, or a complaint about what came instead.
    body: Result<Vec<u8>, String>,
    time: Instant,
}

pub struct Client {
    child: Child,
    input: Option<ChildStdin>,
    arrivals: Receiver<Arrival>,
    last_id: i64,
    /// The server's notifications and requests so far.
    pub received: Vec<Value>,
    /// When the last message had been read, before it was parsed.
    pub last_arrival: Instant,
}

pub fn uri(path: &Path) -> String {
    url::Url::from_file_path(path).expect("an absolute path").into()
}

pub fn path(uri: &Value) -> PathBuf {
    let path = uri.as_str().and_then(|uri| url::Url::parse(uri).ok()?.to_file_path().ok());
    path.unwrap_or_else(|| panic!("{uri} is not a file URI"))
}

/// The parameters of a request at a position, counted from zero.
pub fn at(file: &Path, line: u32, character: u32) -> Value {
    let position = json!({ "line": line, "character": character });
    json!({ "textDocument": { "uri": uri(file) }, "position": position, "context": { "includeDeclaration": false } })
}

impl Client {
    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("the server starts");
        let mut output = BufReader::new(child.stdout.take().expect("it is piped"));
        let (sender, arrivals) = channel();
        std::thread::spawn(move || {
            while let Some(body) = read(&mut output) {
                if sender.send(Arrival { body, time: Instant::now() }).is_err() {
                    break;
                }
            }
        });
        Self {
            input: child.stdin.take(),
            child,
            arrivals,
            last_id: 0,
            received: Vec::new(),
            last_arrival: Instant::now(),
        }
    }

    /// Spawns a server and initializes it, with no capabilities.
    pub fn start(command: &mut Command, root: &Path) -> Self {
        let mut client = Self::spawn(command);
        client.initialize(json!({ "rootUri": uri(root), "capabilities": {} }));
        client
    }

    pub fn initialize(&mut self, params: Value) -> Value {
        let result = self.request("initialize", params);
        self.notify("initialized", json!({}));
        result
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().expect("the input is open").write_all(bytes).expect("the server is reading");
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    pub fn open(&mut self, file: &Path, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": uri(file), "languageId": "java", "version": 1, "text": text } }),
        );
    }

    pub fn close(&mut self, file: &Path) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri(file) } }));
    }

    /// Sends a request, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    /// The result, or the error object.
    pub fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.ask(method, params);
        let mut response = self.response();
        assert_eq!(response["id"], id, "a response that nobody asked for: {response}");
        if response.get("error").is_some() { Err(response["error"].take()) } else { Ok(response["result"].take()) }
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap_or_else(|error| panic!("{method} failed: {error}"))
    }

    /// The next response, whatever its id.
    pub fn response(&mut self) -> Value {
        self.wait_for(|message| message.get("method").is_none())
    }

    /// Reads until a message `is_wanted`. The server's requests are granted on the way.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let arrival = self.arrivals.recv_timeout(PATIENCE).expect("the server answers");
            self.last_arrival = arrival.time;
            let body = arrival.body.expect("only protocol");
            let message: Value = serde_json::from_slice(&body).expect("a message is JSON");
            if message.get("method").is_some() {
                if let Some(id) = message.get("id") {
                    self.send(json!({ "id": id, "result": null }));
                }
                self.received.push(message.clone());
            }
            if is_wanted(&message) {
                return message;
            }
            assert!(message.get("method").is_some(), "a response that nobody asked for: {message}");
        }
    }

    /// Shuts the server down in good order, and returns its exit status.
    pub fn stop(mut self) -> Option<i32> {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        self.hang_up()
    }

    /// Closes the server's input, and returns its exit status.
    pub fn hang_up(mut self) -> Option<i32> {
        self.input = None;
        self.child.wait().expect("the server ends").code()
    }
}

/// Dropping a client is `kill -9`.
impl Drop for Client {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// The next message's body; `None` at the end of the output.
fn read(output: &mut impl BufRead) -> Option<Result<Vec<u8>, String>> {
    let mut length = 0;
    for line in output.by_ref().lines() {
        match line.ok()?.split_once(": ") {
            Some(("Content-Length", value)) => length = value.parse().ok()?,
            Some(("Content-Type", _)) => {}
            None if length > 0 => break,
            other => return Some(Err(format!("stray output: {other:?}"))),
        }
    }
    let mut body = Vec::new();
    let read = output.take(length).read_to_end(&mut body).ok()?;
    if length == 0 || read as u64 != length {
        return None;
    }
    Some(Ok(body))
}
