//! A real nginx and a real S3 server on loopback, each behind a relay that can cut a transfer.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::tools;

/// What an object starts with.
const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 8];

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
        let temporary =
            ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|module| format!("{module}_temp_path tmp;"));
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
        Self::start("nginx", &mut nginx, port, |address| {
            vec![("THERMOS_REMOTE", format!("http://ci:s3cret%2Fword@{address}/team"))]
        })
    }

    pub(super) fn s3() -> Result<Self> {
        let packages = ["moto[s3]==5.1.8", "flask", "flask-cors"];
        let mut moto = Command::new(tools::python_packages("moto", &packages)?.join("bin/moto_server"));
        let port = free_port()?;
        moto.args(["-H", "127.0.0.1", "-p", &port.to_string()]);
        let server = Self::start("S3", &mut moto, port, |address| {
            vec![
                ("THERMOS_REMOTE", "s3://bucket/team".into()),
                ("AWS_ENDPOINT_URL", format!("http://{address}")),
                ("AWS_ACCESS_KEY_ID", "ci".into()),
                ("AWS_SECRET_ACCESS_KEY", "s3cret".into()),
            ]
        })?;
        server.put("/bucket", b"")?;
        Ok(server)
    }

    /// `command` must listen on `port`. `variables` is given the address of the relay in front of it.
    fn start(
        name: &'static str,
        command: &mut Command,
        port: u16,
        variables: impl Fn(&str) -> Vec<(&'static str, String)>,
    ) -> Result<Self> {
        let process = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let process = process.with_context(|| format!("cannot run {name}"))?;
        let listener = TcpListener::bind("127.0.0.1:0")?;
        let variables = variables(&listener.local_addr()?.to_string());
        let relay = Arc::new(Mutex::new(Relay { process, stored: Vec::new(), fault: None }));
        let server = Self { name, variables, relay: relay.clone(), port };
        ensure!(comes_up(port), "{name} does not start");
        std::thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let Ok(server) = connect(port) else { continue };
                let relay = relay.clone();
                std::thread::spawn(move || carry(&client, &server, &relay));
            }
        });
        Ok(server)
    }

    /// Stores `bytes` behind Thermos's back.
    pub(super) fn put(&self, path: &str, bytes: &[u8]) -> Result<()> {
        let mut stream = connect(self.port)?;
        // The login above, in base64.
        let login = if self.name == "nginx" { "Basic Y2k6czNjcmV0L3dvcmQ=" } else { "AWS ci:unchecked" };
        let head = format!("PUT {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: {login}\r\n");
        stream.write_all(&[format!("{head}Content-Length: {}\r\n\r\n", bytes.len()).as_bytes(), bytes].concat())?;
        let mut status = [0; "HTTP/1.1 2".len()];
        stream.read_exact(&mut status)?;
        ensure!(status.ends_with(b" 2"), "{} refuses to store {path}", self.name);
        Ok(())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Ok(mut relay) = self.relay.lock() {
            _ = relay.process.kill();
            _ = relay.process.wait();
        }
    }
}

fn free_port() -> Result<u16> {
    Ok(TcpListener::bind("127.0.0.1:0")?.local_addr()?.port())
}

fn connect(port: u16) -> std::io::Result<TcpStream> {
    TcpStream::connect(("127.0.0.1", port))
}

/// Waits for two minutes at most.
fn comes_up(port: u16) -> bool {
    for _ in 0..1200 {
        if connect(port).is_ok() {
            return true;
        }
        std::thread::sleep(Duration::from_millis(100));
    }
    false
}

/// Copies both ways until either side ends or the fault strikes.
fn carry(client: &TcpStream, server: &TcpStream, relay: &Mutex<Relay>) {
    let carry_one_way = |from, to, fault| {
        copy(from, to, fault, relay);
        _ = client.shutdown(Shutdown::Both);
        _ = server.shutdown(Shutdown::Both);
    };
    std::thread::scope(|scope| {
        scope.spawn(|| carry_one_way(client, server, Fault::CutUploads));
        carry_one_way(server, client, Fault::KillDuringDownload);
    });
}

/// `fault` is the one that can strike in this direction.
fn copy(mut from: &TcpStream, mut to: &TcpStream, fault: Fault, relay: &Mutex<Relay>) {
    let mut buffer = vec![0; 64 << 10];
    while let Ok(count @ 1..) = from.read(&mut buffer) {
        let bytes = &buffer[..count];
        let cut = relay.lock().expect("no relay panics").inspect(bytes, fault);
        if let Some(cut) = cut {
            _ = to.write_all(&bytes[..cut]);
            return;
        }
        if to.write_all(bytes).is_err() {
            return;
        }
    }
}

impl Relay {
    /// Notes what `bytes` store. If `fault` strikes now, returns how many of them still get through.
    fn inspect(&mut self, bytes: &[u8], fault: Fault) -> Option<usize> {
        if let Some(request) = bytes.strip_prefix(b"PUT ")
            && let Some(path) = String::from_utf8_lossy(request).split([' ', '?']).next()
        {
            self.stored.push(path.to_owned());
        }
        if self.fault != Some(fault) {
            return None;
        }
        let object_start = bytes.windows(GZIP_MAGIC.len()).position(|window| window == GZIP_MAGIC)?;
        if fault == Fault::KillDuringDownload {
            _ = self.process.kill();
        }
        Some(object_start.midpoint(bytes.len()))
    }
}
