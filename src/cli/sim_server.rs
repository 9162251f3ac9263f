//! A simulated wire at the far end of a pseudo-terminal or a TCP port.

use std::{
    io::{self, Write},
    net::{TcpListener, TcpStream},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread::JoinHandle,
    time::Duration,
};

use crate::{
    bus::{
        Clock,
        port::{SharedWire, read_within},
    },
    problem::{Problem, Result},
    protocol::LineSettings,
};

const GLANCE: Duration = Duration::from_millis(10);
const LEAST_WAIT: Duration = Duration::from_millis(1);
/// A host that is this far ahead of the wire is not read, as a full driver would hold it up.
const MOST_AHEAD: Duration = Duration::from_secs(1);

/// Where hosts connect.
trait Socket: Send {
    /// What arrives within `wait`, or `None` while no host is there.
    fn receive(&mut self, wait: Duration) -> Option<Vec<u8>>;
    /// What the host does not take is lost.
    fn send(&mut self, bytes: &[u8]);
    /// The host's speed, where it can be seen.
    fn baud(&self) -> Option<u32>;
    /// Returns whether a host can come again.
    fn unplug(&mut self) -> bool;
}

/// Dropping it closes the port.
pub struct Server {
    /// The name that a host opens.
    pub port: String,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Server {
    /// With no address to `listen` on, it makes a pseudo-terminal where there are any.
    pub fn start(
        wire: SharedWire,
        listen: Option<&str>,
        line: LineSettings,
        unplug_after: Option<Duration>,
    ) -> Result<Self> {
        let failed =
            |error| Problem::new(format!("The simulator cannot start ({error})."), "Try --listen 127.0.0.1:0.");
        let (port, socket) = listen.map_or_else(default_socket, Gateway::open).map_err(failed)?;
        let stop = Arc::<AtomicBool>::default();
        let stopped = stop.clone();
        let thread = std::thread::Builder::new().spawn(move || serve(socket, &wire, line, unplug_after, &stopped));
        Ok(Self { port, stop, thread: Some(thread.map_err(failed)?) })
    }

    pub fn is_running(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

fn serve(
    mut socket: Box<dyn Socket>,
    wire: &SharedWire,
    usual: LineSettings,
    limit: Option<Duration>,
    stop: &AtomicBool,
) {
    let mut opened_at = None;
    while !stop.load(Ordering::Relaxed) {
        let next = wire.lock().next_arrival();
        let wait = next.map_or(GLANCE, |next| next.saturating_sub(Clock::Real.now()).clamp(LEAST_WAIT, GLANCE));
        let is_behind = wire.lock().host_done_at() > Clock::Real.now() + MOST_AHEAD;
        let heard = if is_behind {
            std::thread::sleep(wait);
            Some(Vec::new())
        } else {
            socket.receive(wait)
        };
        let Some(bytes) = heard else {
            opened_at = None;
            std::thread::sleep(LEAST_WAIT * 4);
            continue;
        };
        let (now, line) = (Clock::Real.now(), socket.baud().map_or(usual, LineSettings::at));
        let answer = {
            let mut wire = wire.lock();
            if opened_at.is_none() {
                wire.open(line, now);
            }
            if !bytes.is_empty() {
                wire.set_line(line, now);
                wire.write(&bytes, now);
            }
            wire.read(now)
        };
        socket.send(&answer);
        let since = *opened_at.get_or_insert(now);
        if limit.is_some_and(|limit| now >= since + limit) {
            opened_at = None;
            if !socket.unplug() {
                return;
            }
        }
    }
}

struct Gateway {
    listener: TcpListener,
    host: Option<TcpStream>,
}

impl Gateway {
    fn open(address: &str) -> io::Result<(String, Box<dyn Socket>)> {
        let listener = TcpListener::bind(crate::bus::port::gateway(address).unwrap_or(address))?;
        listener.set_nonblocking(true)?;
        Ok((format!("tcp://{}", listener.local_addr()?), Box::new(Self { listener, host: None })))
    }

    fn accept(&self) -> io::Result<TcpStream> {
        let (host, _) = self.listener.accept()?;
        host.set_nonblocking(false)?;
        host.set_nodelay(true)?;
        host.set_write_timeout(Some(GLANCE))?;
        Ok(host)
    }
}

impl Socket for Gateway {
    fn receive(&mut self, wait: Duration) -> Option<Vec<u8>> {
        let mut host = self.host.take().or_else(|| self.accept().ok())?;
        let bytes = read_within(&mut host, wait).ok()?;
        self.host = Some(host);
        Some(bytes)
    }

    fn send(&mut self, bytes: &[u8]) {
        if let Some(host) = &mut self.host {
            _ = host.write_all(bytes);
        }
    }

    fn baud(&self) -> Option<u32> {
        None
    }

    fn unplug(&mut self) -> bool {
        self.host = None;
        true
    }
}

#[cfg(not(target_os = "linux"))]
fn default_socket() -> io::Result<(String, Box<dyn Socket>)> {
    // Windows has no pseudo-terminals, and those of macOS refuse the call that sets a speed.
    Gateway::open("127.0.0.1:0")
}

#[cfg(target_os = "linux")]
use terminal::open as default_socket;

#[cfg(target_os = "linux")]
mod terminal {
    use std::{
        fs::File,
        io::{self, Read, Write},
        os::fd::{AsFd, AsRawFd, BorrowedFd},
        time::Duration,
    };

    use nix::{
        fcntl::{FcntlArg, FdFlag, OFlag, fcntl},
        poll::{PollFd, PollFlags, PollTimeout, poll},
    };
    use serialport::{SerialPort, TTYPort};

    use super::Socket;

    /// `TTYPort` can read any speed, but it drops what a host wrote just before closing; the file does not.
    struct Terminal(TTYPort, File);

    pub fn open() -> io::Result<(String, Box<dyn Socket>)> {
        let (master, mut slave) = TTYPort::pair()?;
        slave.set_baud_rate(9600)?;
        // SAFETY: `master` keeps the descriptor open for longer than this borrow.
        let descriptor = unsafe { BorrowedFd::borrow_raw(master.as_raw_fd()) };
        fcntl(descriptor, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        fcntl(descriptor, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
        let file = descriptor.try_clone_to_owned()?.into();
        Ok((slave.name().unwrap_or_default(), Box::new(Terminal(master, file))))
    }

    impl Socket for Terminal {
        fn receive(&mut self, wait: Duration) -> Option<Vec<u8>> {
            _ = poll(&mut [PollFd::new(self.1.as_fd(), PollFlags::POLLIN)], PollTimeout::try_from(wait).ok()?);
            let mut bytes = [0; 1024];
            match self.1.read(&mut bytes) {
                Ok(length) => Some(bytes[..length].into()),
                Err(error) => (error.kind() == io::ErrorKind::WouldBlock).then(Vec::new),
            }
        }

        fn send(&mut self, bytes: &[u8]) {
            _ = self.1.write_all(bytes);
        }

        fn baud(&self) -> Option<u32> {
            self.0.baud_rate().ok().filter(|&baud| baud > 0)
        }

        fn unplug(&mut self) -> bool {
            false
        }
    }
}
