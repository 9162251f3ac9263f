//! What sources talk to, on loopback and on private sockets.

use std::{
    ffi::OsString,
    fs,
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::{Arc, Mutex},
};

use rustls::pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject};
use signalbox::project::Broker;

use super::eventually;

pub const USER: &str = "signalbox";
pub const PASSWORD: &str = "p@ss wörd";

/// A process that ends with the test.
pub struct Running(pub Child);

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let started = command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn();
        Self(started.unwrap_or_else(|error| panic!("{command:?}: {error}")))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = (self.0.kill(), self.0.wait());
    }
}

pub fn succeed(command: &mut Command) {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
}

/// Leads a program's sound, D-Bus, certificates and settings into `folder`, and away from this machine's own.
pub fn environment(folder: &Path) -> Vec<(&'static str, OsString)> {
    let address =
        |prefix: &str, name: &str| format!("{prefix}{}", folder.join(name).display()).into();
    let folders = [
        "HOME",
        "XDG_RUNTIME_DIR",
        "XDG_CONFIG_HOME",
        "SIGNALBOX_HOME",
    ]
    .map(|name| (name, folder.into()));
    let others = [
        ("PULSE_SERVER", address("unix:", "sound")),
        ("DBUS_SYSTEM_BUS_ADDRESS", address("unix:path=", "system")),
        ("DBUS_SESSION_BUS_ADDRESS", address("unix:path=", "session")),
        ("SSL_CERT_FILE", address("", "authority.pem")),
    ];
    folders.into_iter().chain(others).collect()
}

/// An authority, and from it a certificate for 127.0.0.1 only.
pub fn make_certificates(folder: &Path) {
    let new = "req -x509 -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
    for rest in [
        "-subj /CN=Authority -keyout authority.key -out authority.pem",
        "-subj /CN=Server -keyout server.key -out server.pem -CA authority.pem -CAkey authority.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ] {
        succeed(
            Command::new("openssl")
                .current_dir(folder)
                .args(new.split(' '))
                .args(rest.split(' ')),
        );
    }
}

/// It gives each request the same answer.
pub struct WebServer {
    pub port: u16,
    answer: Arc<Mutex<Option<Vec<u8>>>>,
    requests: Arc<Mutex<Vec<String>>>,
}

impl WebServer {
    /// With `certificates`, it speaks HTTPS. Until it is given an answer, it keeps a client waiting.
    pub fn start(certificates: Option<&Path>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self {
            port: listener.local_addr().unwrap().port(),
            answer: Arc::default(),
            requests: Arc::default(),
        };
        let (answer, requests, tls) = (
            server.answer.clone(),
            server.requests.clone(),
            certificates.map(tls_config),
        );
        let serve = move |client: &mut dyn ReadWrite| {
            let lines = BufReader::new(&mut *client).lines().map_while(Result::ok);
            let request = lines
                .take_while(|line| !line.is_empty())
                .collect::<Vec<_>>()
                .join("\n");
            let answer = answer.lock().unwrap().clone();
            requests.lock().unwrap().push(request);
            _ = match answer {
                Some(answer) => client.write_all(&answer).and_then(|()| client.flush()),
                None => client.read_exact(&mut [0]),
            };
        };
        std::thread::spawn(move || {
            for mut client in listener.incoming().flatten() {
                match tls
                    .clone()
                    .map(|config| rustls::ServerConnection::new(config).unwrap())
                {
                    Some(tls) => serve(&mut rustls::StreamOwned::new(tls, client)),
                    None => serve(&mut client),
                }
            }
        });
        server
    }

    /// `status` can have headers after it.
    pub fn answer(&self, status: &str, body: impl AsRef<[u8]>) {
        let head = format!(
            "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
            body.as_ref().len()
        );
        *self.answer.lock().unwrap() = Some([head.as_bytes(), body.as_ref()].concat());
    }

    pub fn address(&self, rest: &str) -> String {
        format!("http://127.0.0.1:{}{rest}", self.port)
    }

    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

trait ReadWrite: Read + Write {}
impl<T: Read + Write> ReadWrite for T {}

fn tls_config(folder: &Path) -> Arc<rustls::ServerConfig> {
    let certificate = CertificateDer::from_pem_file(folder.join("server.pem")).unwrap();
    let key = PrivateKeyDer::from_pem_file(folder.join("server.key")).unwrap();
    let config = rustls::ServerConfig::builder_with_provider(signalbox::sources::tls::provider());
    Arc::new(
        config
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(vec![certificate], key)
            .unwrap(),
    )
}

/// The real broker. It wants [`USER`] and [`PASSWORD`].
pub struct Mosquitto {
    pub broker: Broker,
    config: PathBuf,
    process: Option<Running>,
}

impl Mosquitto {
    /// TLS needs [`make_certificates`].
    pub fn start(folder: &Path, tls: bool) -> Self {
        let port = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .port();
        let (config, at) = (folder.join(format!("{port}.conf")), folder.display());
        succeed(Command::new("mosquitto_passwd").current_dir(folder).args([
            "-b",
            "-c",
            "passwords",
            USER,
            PASSWORD,
        ]));
        // Started as root, it would otherwise become a user who cannot read the folder.
        let plain = format!("user root\npassword_file {at}/passwords\nlistener {port} 127.0.0.1\n");
        let secure = format!("{plain}certfile {at}/server.pem\nkeyfile {at}/server.key\n");
        fs::write(&config, if tls { secure } else { plain }).unwrap();
        let broker = Broker {
            host: "127.0.0.1".into(),
            port,
            tls,
            user: USER.into(),
            ..Broker::default()
        };
        let mut mosquitto = Self {
            broker,
            config,
            process: None,
        };
        mosquitto.resume();
        mosquitto
    }

    /// It forgets what was retained.
    pub fn stop(&mut self) {
        self.process = None;
    }

    pub fn resume(&mut self) {
        self.process = Some(Running::start(
            Command::new("mosquitto").arg("-c").arg(&self.config),
        ));
        eventually("mosquitto listens", || {
            TcpStream::connect(("127.0.0.1", self.broker.port)).is_ok()
        });
    }

    /// By mosquitto's own client.
    pub fn retain(&self, topic: &str, payload: impl AsRef<[u8]>) {
        let file = self.config.with_extension("message");
        fs::write(&file, payload).unwrap();
        let mut command = Command::new("mosquitto_pub");
        command.args([
            "-h",
            "127.0.0.1",
            "-p",
            &self.broker.port.to_string(),
            "-u",
            USER,
            "-P",
            PASSWORD,
        ]);
        if self.broker.tls {
            command
                .arg("--cafile")
                .arg(self.config.with_file_name("authority.pem"));
        }
        succeed(command.args(["-r", "-q", "1", "-t", topic, "-f"]).arg(file));
    }
}

/// With the input `microphone` and the output `speakers`.
pub fn pulseaudio(folder: &Path) -> Running {
    let socket = format!(
        "module-native-protocol-unix socket={}",
        folder.join("sound").display()
    );
    let modules = [
        "module-null-source source_name=microphone",
        "module-null-sink sink_name=speakers",
        &socket,
    ];
    let mut command = Command::new("pulseaudio");
    command.envs(environment(folder)).args([
        "-n",
        "--exit-idle-time=-1",
        "--use-pid-file=no",
        "--disable-shm",
    ]);
    let server = Running::start(
        command
            .args(["--realtime=no", "--high-priority=no"])
            .args(modules.map(|it| format!("--load={it}"))),
    );
    eventually("PulseAudio listens", || folder.join("sound").exists());
    server
}

/// `name` is `system` or `session`. It starts no services.
pub fn message_bus(folder: &Path, name: &str) -> Running {
    let (socket, config) = (folder.join(name), folder.join(format!("{name}.xml")));
    let policy = r#"<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>"#;
    let listen = format!("<listen>unix:path={}</listen>", socket.display());
    fs::write(
        &config,
        format!(r#"<busconfig>{listen}<policy context="default">{policy}</policy></busconfig>"#),
    )
    .unwrap();
    let bus = Running::start(Command::new("dbus-daemon").arg("--config-file").arg(config));
    eventually("D-Bus listens", || socket.exists());
    bus
}

/// Stand-ins for logind and GNOME's screensaver, each on its bus in `folder`.
#[cfg(target_os = "linux")]
pub mod lockers {
    use std::{
        path::Path,
        sync::{
            Arc,
            atomic::{AtomicBool, Ordering},
        },
    };

    use zbus::blocking::{Connection, connection::Builder};

    struct Session(Arc<AtomicBool>);
    struct Screensaver(Arc<AtomicBool>);

    #[zbus::interface(name = "org.freedesktop.login1.Session")]
    impl Session {
        #[zbus(property)]
        fn locked_hint(&self) -> bool {
            self.0.load(Ordering::Relaxed)
        }
    }

    #[zbus::interface(name = "org.gnome.ScreenSaver")]
    impl Screensaver {
        fn get_active(&self) -> bool {
            self.0.load(Ordering::Relaxed)
        }
    }

    fn serve(
        socket: &Path,
        name: &str,
        path: &str,
        object: impl zbus::object_server::Interface,
    ) -> Connection {
        let builder = Builder::address(&*format!("unix:path={}", socket.display())).unwrap();
        builder
            .serve_at(path, object)
            .unwrap()
            .name(name)
            .unwrap()
            .build()
            .unwrap()
    }

    pub fn logind(folder: &Path, is_locked: Arc<AtomicBool>) -> Connection {
        serve(
            &folder.join("system"),
            "org.freedesktop.login1",
            "/org/freedesktop/login1/session/auto",
            Session(is_locked),
        )
    }

    pub fn screensaver(folder: &Path, is_active: Arc<AtomicBool>) -> Connection {
        serve(
            &folder.join("session"),
            "org.gnome.ScreenSaver",
            "/org/gnome/ScreenSaver",
            Screensaver(is_active),
        )
    }
}
