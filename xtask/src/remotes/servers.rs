//! A real nginx and a real S3 server on loopback, each behind a relay that can cut a transfer.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::tools;

pub(super) struct Server {
    pub(super) name: &'static str,
    /// What Thermos needs in its environment to use it.
    pub(super) variables: Vec<(&'static str, String)>,
    pub(super) relay: Arc<Mutex<Relay>>,
    port: u16,
}

pub(super) struct Relay {
    process: Child,
    /// The paths that were stored, in order.
    pub(super) stored: Vec<String>,
    pub(super) fault: Option<Fault>,
}

/// Strikes in the middle of an object.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fault {
    CutUploads,
    KillDuringDownload,
}

impl Server {
    pub(super) fn nginx(folder: &Path) -> Result<Self> {
        let port = free_port()?;
        let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|it| format!("{it}_temp_path tmp;"));
        let settings = format!(
            "daemon off; master_process off; pid nginx.pid; events {{}}
            http {{ access_log off; {}
                server {{ listen 127.0.0.1:{port}; root objects; auth_basic thermos; auth_basic_user_file users;
                    dav_methods PUT; create_full_put_path on; client_max_body_size 256m; }} }}",
            temporary.concat()
        );
        tools::write(&folder.join("nginx.conf"), settings)?;
        tools::write(&folder.join("users"), "ci:{PLAIN}s3cret/word\n")?;
        let mut nginx = Command::new(if Path::new("/usr/sbin/nginx").exists() { "/usr/sbin/nginx" } else { "nginx" });
        nginx.args(["-e", "error.log", "-c", "nginx.conf", "-p"]).arg(folder);
        Self::start("nginx", &mut nginx, port, |at| {
            vec![("THERMOS_REMOTE", format!("http://ci:s3cret%2Fword@{at}/team"))]
        })
    }

    pub(super) fn s3() -> Result<Self> {
        let packages = ["moto[s3]==5.1.8", "flask", "flask-cors"];
        let (moto, port) = (tools::python_packages("moto", &packages)?.join("bin/moto_server"), free_port()?);
        let mut moto = Command::new(moto);
        let server = Self::start("S3", moto.args(["-H", "127.0.0.1", "-p", &port.to_string()]), port, |at| {
            vec![
                ("THERMOS_REMOTE", "s3://bucket/team".into()),
                ("AWS_ENDPOINT_URL", format!("http://{at}")),
                ("AWS_ACCESS_KEY_ID", "ci".into()),
                ("AWS_SECRET_ACCESS_KEY", "s3cret".into()),
            ]
        })?;
        server.put("/bucket", b"").map(|()| server)
    }

    fn start(
        name: &'static str,
        command: &mut Command,
        port: u16,
        variables: impl Fn(&str) -> Vec<(&'static str, String)>,
    ) -> Result<Self> {
        let process = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let process = process.with_context(|| format!("cannot run {name}"))?;
        let (listener, relay) = (TcpListener::bind("127.0.0.1:0")?, Relay { process, stored: Vec::new(), fault: None });
        let variables = variables(&listener.local_addr()?.to_string());
        let server = Self { name, variables, relay: Arc::new(Mutex::new(relay)), port };
        let connect = move || TcpStream::connect(("127.0.0.1", port));
        let is_up =
            (0..1200).any(|_| connect().inspect_err(|_| std::thread::sleep(Duration::from_millis(100))).is_ok());
        ensure!(is_up, "{name} does not start");
        let relay = server.relay.clone();
        std::thread::spawn(move || {
            for (client, server) in listener.incoming().flatten().filter_map(|it| Some((it, connect().ok()?))) {
                let relay = relay.clone();
                std::thread::spawn(move || carry(&client, &server, &relay));
            }
        });
        Ok(server)
    }

    /// Stores `bytes` behind Thermos's back.
    pub(super) fn put(&self, path: &str, bytes: &[u8]) -> Result<()> {
        let (mut stream, mut status) = (TcpStream::connect(("127.0.0.1", self.port))?, [0; 10]);
        // The login above, in base64.
        let login = if self.name == "nginx" { "Basic Y2k6czNjcmV0L3dvcmQ=" } else { "AWS ci:unchecked" };
        let head = format!("PUT {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: {login}\r\n");
        stream.write_all(&[format!("{head}Content-Length: {}\r\n\r\n", bytes.len()).as_bytes(), bytes].concat())?;
        stream.read_exact(&mut status)?;
        ensure!(status.ends_with(b" 2"), "{} refuses to store {path}", self.name);
        Ok(())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.relay.lock().into_iter().for_each(|mut relay| _ = (relay.process.kill(), relay.process.wait()));
    }
}

fn free_port() -> Result<u16> {
    Ok(TcpListener::bind("127.0.0.1:0")?.local_addr()?.port())
}

/// Copies both ways until either side ends or the fault strikes.
fn carry(client: &TcpStream, server: &TcpStream, relay: &Mutex<Relay>) {
    let copy = |mut from: &TcpStream, mut to: &TcpStream, fault: Fault| {
        let mut buffer = vec![0; 64 << 10];
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            let (bytes, mut relay) = (&buffer[..count], relay.lock().expect("no relay panics"));
            if let Some(request) = bytes.strip_prefix(b"PUT ") {
                relay.stored.extend(String::from_utf8_lossy(request).split([' ', '?']).next().map(String::from));
            }
            let gzip = bytes.windows(3).position(|it| it == [0x1f, 0x8b, 8]).filter(|_| relay.fault == Some(fault));
            if gzip.is_some() && fault == Fault::KillDuringDownload {
                _ = relay.process.kill();
            }
            drop(relay);
            if to.write_all(&bytes[..gzip.map_or(count, |start| start.midpoint(count))]).is_err() || gzip.is_some() {
                break;
            }
        }
        _ = (client.shutdown(Shutdown::Both), server.shutdown(Shutdown::Both));
    };
    std::thread::scope(|scope| {
        scope.spawn(|| copy(client, server, Fault::CutUploads));
        copy(server, client, Fault::KillDuringDownload);
    });
}
