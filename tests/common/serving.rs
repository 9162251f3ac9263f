//! `signalctl serve` with a home of its own, and a plain HTTP client for it.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    path::{Path, PathBuf},
    process::{Child, Command, Output, Stdio},
};

use serde_json::Value;
use signalbox::project::{Project, file};

pub struct Serving {
    pub child: Child,
    pub folder: tempfile::TempDir,
    /// HOST:PORT.
    pub address: String,
    pub token: String,
}

fn signalctl(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_signalctl"));
    command
        .env("SIGNALBOX_HOME", folder.join("home"))
        .env_remove("SIGNALBOX_TOKEN")
        .current_dir(folder);
    command
}

fn launch(folder: &Path) -> (Child, String) {
    let mut command = signalctl(folder);
    command.args(["serve", "project.signalbox", "--http", "127.0.0.1:0"]);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(File::create(folder.join("log")).unwrap())
        .spawn()
        .unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    let first = first
        .unwrap_or_else(|| panic!("{:?}", std::fs::read_to_string(folder.join("log"))))
        .unwrap();
    (child, first.strip_prefix("http://").unwrap().into())
}

impl Serving {
    pub fn start(project: &Project) -> Self {
        let folder = tempfile::tempdir().unwrap();
        file::save(project, &folder.path().join("project.signalbox")).unwrap();
        let (child, address) = launch(folder.path());
        let token = std::fs::read_to_string(folder.path().join("home/token")).unwrap();
        Self {
            child,
            folder,
            address,
            token,
        }
    }

    /// As after `kill -9`.
    pub fn crash_and_restart(&mut self) {
        _ = (self.child.kill(), self.child.wait());
        (self.child, self.address) = launch(self.folder.path());
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Empty while there is no such file.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// In `line`, ~ stands for a space within an argument.
    pub fn run(&self, line: &str) -> Output {
        signalctl(self.folder.path())
            .args(line.split(' ').map(|word| word.replace('~', " ")))
            .output()
            .unwrap()
    }

    pub fn json(&self, line: &str) -> Value {
        let output = self.run(&format!("{line} --json"));
        assert!(
            output.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    pub fn connect(&self) -> Connection {
        Connection::to(&self.address, &self.token)
    }
}

impl Drop for Serving {
    fn drop(&mut self) {
        _ = (self.child.kill(), self.child.wait());
    }
}

pub struct Connection {
    pub stream: BufReader<TcpStream>,
    /// Sent with each request.
    pub headers: String,
}

pub struct Response {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Response {
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }
}

impl Connection {
    pub fn to(address: &str, token: &str) -> Self {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_nodelay(true).unwrap();
        Self {
            stream: BufReader::new(stream),
            headers: format!("Host: {address}\r\nAuthorization: Bearer {token}\r\n"),
        }
    }

    /// `request` is a method and a path.
    pub fn send(&mut self, request: &str, body: impl AsRef<[u8]>) {
        let head = format!(
            "{request} HTTP/1.1\r\n{}Content-Length: {}\r\n\r\n",
            self.headers,
            body.as_ref().len()
        );
        self.stream
            .get_mut()
            .write_all(&[head.as_bytes(), body.as_ref()].concat())
            .unwrap();
    }

    pub fn receive(&mut self) -> Response {
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            assert!(
                self.stream.read_line(&mut head).unwrap() > 0,
                "closed after {head:?}"
            );
        }
        let length = head
            .lines()
            .find_map(|line| line.strip_prefix("content-length: "))
            .unwrap();
        let mut body = vec![0; length.parse().unwrap()];
        self.stream.read_exact(&mut body).unwrap();
        Response {
            status: head[9..12].parse().unwrap(),
            head,
            body,
        }
    }

    pub fn ask(&mut self, request: &str, body: impl AsRef<[u8]>) -> Response {
        self.send(request, body);
        self.receive()
    }
}
