//! A simulated wire at the far end of a pseudo-terminal or a TCP port.

mod gateway;
mod socket;
#[cfg(target_os = "linux")]
mod terminal;

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread::JoinHandle,
    time::Duration,
};

use gateway::Gateway;
use socket::Socket;

use crate::{
    bus::{Clock, port::SharedWire},
    problem::{Problem, Result},
    protocol::LineSettings,
};

const GLANCE: Duration = Duration::from_millis(10);
const LEAST_WAIT: Duration = Duration::from_millis(1);
/// A host that is this far ahead of the wire is not read, as a full driver would hold it up.
const MOST_AHEAD: Duration = Duration::from_secs(1);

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
        let failed = |error| {
            Problem::new(
                format!("The simulator cannot start ({error})."),
                "Try --listen 127.0.0.1:0.",
            )
        };
        let (port, socket) = listen
            .map_or_else(default_socket, Gateway::open)
            .map_err(failed)?;
        let stop = Arc::<AtomicBool>::default();
        let stopped = stop.clone();
        let thread = std::thread::Builder::new()
            .spawn(move || serve(socket, &wire, line, unplug_after, &stopped));
        Ok(Self {
            port,
            stop,
            thread: Some(thread.map_err(failed)?),
        })
    }

    pub fn is_running(&self) -> bool {
        self.thread
            .as_ref()
            .is_some_and(|thread| !thread.is_finished())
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
        let wait = next.map_or(GLANCE, |next| {
            next.saturating_sub(Clock::Real.now())
                .clamp(LEAST_WAIT, GLANCE)
        });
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
        let (now, line) = (
            Clock::Real.now(),
            socket.baud().map_or(usual, LineSettings::at),
        );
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

#[cfg(not(target_os = "linux"))]
fn default_socket() -> std::io::Result<(String, Box<dyn Socket>)> {
    // Windows has no pseudo-terminals, and those of macOS refuse the call that sets a speed.
    Gateway::open("127.0.0.1:0")
}

#[cfg(target_os = "linux")]
use terminal::open as default_socket;
