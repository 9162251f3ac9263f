//! The local socket, on Windows a named pipe, which only its user can open. Each request and each reply is one
//! line of JSON, with the version of its form. A request with no version is of the first form, and so is its reply.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub(super) mod forms;

use std::{
    fs::{self, File, TryLockError},
    io::{self, BufRead, BufReader, Read, Write},
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use interprocess::local_socket::{GenericFilePath, Listener, Stream, prelude::*};
use serde::{Deserialize, Serialize};

use super::{
    dispatch::Dispatcher,
    request::{Cause, Outcome, Request, misunderstood},
};
use crate::{
    bus::Clock,
    files,
    problem::{Problem, Result},
    project::Home,
};

const LONGEST_LINE: u64 = 32 << 20;
const VERSION: u32 = 2;
const LONGEST_ADDRESS: u64 = 4096;
const MOST_CLIENTS: usize = 128;
/// For a request that waits for no device. A Signalbox that takes longer has been stopped, or hangs.
const PROMPTLY: Duration = Duration::from_secs(10);

fn folder(home: &Home) -> PathBuf {
    home.0.join("running")
}

/// It says where the socket is, which a long path or Windows puts outside the folder.
fn address_file(home: &Home) -> PathBuf {
    folder(home).join("address")
}

fn read_address(home: &Home) -> Option<String> {
    let bytes = files::read(&address_file(home), LONGEST_ADDRESS).ok()?;
    String::from_utf8(bytes).ok()
}

fn connect(address: &str) -> io::Result<Stream> {
    Stream::connect(address.to_fs_name::<GenericFilePath>()?)
}

/// Whoever has it is the running Signalbox of its home. Dropping it closes it.
pub(super) struct Socket {
    address: String,
    address_file: PathBuf,
    is_closed: Arc<AtomicBool>,
    /// The system lets go of it however the program ends.
    _lock: File,
}

impl Socket {
    /// `None` if another Signalbox has it.
    pub fn open(home: &Home, dispatcher: Arc<Dispatcher>) -> Result<Option<Self>> {
        let failed = |error: io::Error| {
            let what = format!(
                "Other programs cannot reach Signalbox: {} cannot be used ({error}).",
                folder(home).display()
            );
            Problem::new(
                what,
                "Check that you may write there, or set SIGNALBOX_HOME to another folder.",
            )
        };
        fs::create_dir_all(folder(home)).map_err(failed)?;
        let lock = File::options()
            .create(true)
            .append(true)
            .open(folder(home).join("lock"))
            .map_err(failed)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => return Err(failed(error)),
        }
        let address_file = address_file(home);
        if let Some(stale) = read_address(home) {
            system::remove(&stale);
        }
        let (listener, address) =
            system::listen(&folder(home), super::token::random()?).map_err(failed)?;
        files::write(&address_file, address.as_bytes())?;
        let socket = Self {
            address,
            address_file,
            is_closed: Arc::default(),
            _lock: lock,
        };
        let is_closed = socket.is_closed.clone();
        thread::Builder::new()
            .name("socket".into())
            .spawn(move || admit(&listener, &dispatcher, &is_closed))
            .map_err(failed)?;
        Ok(Some(socket))
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        self.is_closed.store(true, Ordering::SeqCst);
        // Nothing else ends the wait for a client.
        _ = connect(&self.address);
        _ = fs::remove_file(&self.address_file);
        system::remove(&self.address);
    }
}

fn admit(listener: &Listener, dispatcher: &Arc<Dispatcher>, is_closed: &AtomicBool) {
    let clients = Arc::new(());
    for stream in listener
        .incoming()
        .take_while(|_| !is_closed.load(Ordering::SeqCst))
    {
        let Ok(stream) = stream else {
            // Out of file descriptors, as a rule.
            Clock::Real.wait_for(Duration::from_millis(100));
            continue;
        };
        if Arc::strong_count(&clients) > MOST_CLIENTS {
            let what = format!("Signalbox is busy with {MOST_CLIENTS} other commands.");
            _ = write_line(
                &stream,
                &Outcome::<()>::Err(Cause::TooMany.because(what, "Wait, then try again.")),
            );
            continue;
        }
        let dispatcher = dispatcher.clone();
        let counted = clients.clone();
        _ = thread::Builder::new().name("client".into()).spawn(move || {
            _ = serve(stream, &dispatcher);
            drop(counted);
        });
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    body: T,
}

impl<T> Versioned<T> {
    fn new(body: T) -> Self {
        Self {
            version: VERSION,
            body,
        }
    }
}

fn serve(stream: Stream, dispatcher: &Dispatcher) -> io::Result<()> {
    let mut stream = BufReader::new(stream);
    loop {
        let line = read_line(&mut stream)?;
        match serde_json::from_slice::<Versioned<Request>>(&line) {
            Ok(request) if request.version == VERSION => {
                let outcome = dispatcher.ask_and_wait(request.body);
                write_line(stream.get_ref(), &Versioned::new(outcome))?;
            }
            _ => {
                let request = serde_json::from_slice::<Request>(&line).map_err(|_| misunderstood());
                let outcome = request.and_then(|request| dispatcher.ask_and_wait(request));
                write_line(stream.get_ref(), &outcome)?;
            }
        }
    }
}

fn read_line(stream: &mut BufReader<Stream>) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    stream.take(LONGEST_LINE).read_until(b'\n', &mut line)?;
    if line.ends_with(b"\n") {
        Ok(line)
    } else {
        Err(io::ErrorKind::UnexpectedEof.into())
    }
}

fn write_line(mut stream: &Stream, message: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    if line.len() as u64 > LONGEST_LINE {
        return Err(io::Error::other(format!(
            "the limit of a request is {} MiB",
            LONGEST_LINE >> 20
        )));
    }
    stream.write_all(&line)
}

/// A connection to the running Signalbox.
#[derive(Debug)]
pub struct Client(BufReader<Stream>);

impl Client {
    /// `None` if none is running.
    pub fn connect(home: &Home) -> Option<Self> {
        let address = read_address(home).filter(|address| system::is_own(address))?;
        connect(&address)
            .ok()
            .map(|stream| Self(BufReader::new(stream)))
    }

    pub fn ask(&mut self, request: &Request) -> Outcome {
        let waits = matches!(
            request,
            Request::Send(_) | Request::Job(..) | Request::Await(..)
        );
        // Windows has no timeout for a pipe.
        _ = self
            .0
            .get_ref()
            .set_recv_timeout((!waits).then_some(PROMPTLY));

        let mut line = self.exchange(&Versioned::new(request))?;
        if let Ok(reply) = serde_json::from_slice::<Versioned<Outcome>>(&line) {
            return reply.body;
        }
        // A Signalbox that was started before an upgrade reads only the first form.
        if matches!(first_form_reply(&line), Err(refusal) if refusal == misunderstood()) {
            line = self.exchange(request)?;
        }
        first_form_reply(&line)
    }

    fn exchange(&mut self, message: &impl Serialize) -> Outcome<Vec<u8>> {
        let line = match write_line(self.0.get_ref(), message) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            // A refusal may have come before the socket closed.
            _ => read_line(&mut self.0),
        };
        line.map_err(|error| {
            let what = match error.kind() {
                io::ErrorKind::UnexpectedEof => {
                    "The running Signalbox stopped before it answered.".into()
                }
                io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => {
                    "The running Signalbox does not answer.".into()
                }
                _ => format!("The running Signalbox cannot be asked ({error})."),
            };
            Cause::Failed.because(
                what,
                "Start it again, and look at the device before you repeat this.",
            )
        })
    }
}

fn first_form_reply(line: &[u8]) -> Outcome {
    serde_json::from_slice(line).unwrap_or_else(|_| Err(misunderstood()))
}
