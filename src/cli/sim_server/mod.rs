//! A simulated wire at the far end of a pseudo-terminal or a TCP port.

mod endpoint;
mod tcp;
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

use endpoint::Endpoint;
use tcp::TcpEndpoint;

use crate::{
    bus::{Clock, port::SharedWire},
    problem::{Problem, Result},
    protocol::LineSettings,
};

const LONGEST_WAIT: Duration = Duration::from_millis(10);
const SHORTEST_WAIT: Duration = Duration::from_millis(1);
const WAIT_WITHOUT_HOST: Duration = Duration::from_millis(4);
/// A host that has written this far ahead of the wire is made to wait, as it would be by a full serial driver.
const MOST_AHEAD: Duration = Duration::from_secs(1);

/// Dropping it closes the port.
pub struct SimServer {
    /// The name that a host opens.
    pub port: String,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl SimServer {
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
        let opened = match listen {
            Some(address) => TcpEndpoint::open(address),
            None => open_usual(),
        };
        let endpoint = opened.map_err(failed)?;
        let port = endpoint.port_name().to_owned();
        let relay = WireRelay {
            endpoint,
            wire,
            usual_line: line,
            unplug_after,
        };
        let stop = Arc::<AtomicBool>::default();
        let stopped = stop.clone();
        let thread = std::thread::Builder::new()
            .spawn(move || relay.run(&stopped))
            .map_err(failed)?;
        Ok(Self {
            port,
            stop,
            thread: Some(thread),
        })
    }

    pub fn is_running(&self) -> bool {
        self.thread
            .as_ref()
            .is_some_and(|thread| !thread.is_finished())
    }
}

impl Drop for SimServer {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

/// Carries bytes between a host and the simulated wire.
struct WireRelay {
    endpoint: Box<dyn Endpoint>,
    wire: SharedWire,
    /// For an endpoint that cannot tell the host's speed.
    usual_line: LineSettings,
    unplug_after: Option<Duration>,
}

impl WireRelay {
    fn run(mut self, stop: &AtomicBool) {
        let mut connected_at: Option<Duration> = None;
        while !stop.load(Ordering::Relaxed) {
            let Some(bytes) = self.receive() else {
                connected_at = None;
                Clock::Real.wait_for(WAIT_WITHOUT_HOST);
                continue;
            };
            let now = Clock::Real.now();
            self.exchange(&bytes, connected_at.is_none(), now);

            let since = *connected_at.get_or_insert(now);
            if self.unplug_after.is_some_and(|limit| now >= since + limit) {
                connected_at = None;
                let can_reconnect = self.endpoint.unplug();
                if !can_reconnect {
                    return;
                }
            }
        }
    }

    /// Waits for the host's bytes, until the wire has something for it. `None` while no host is there.
    fn receive(&mut self) -> Option<Vec<u8>> {
        let now = Clock::Real.now();
        let next_arrival = self.wire.lock().next_arrival();
        let wait = match next_arrival {
            Some(at) => at.saturating_sub(now).clamp(SHORTEST_WAIT, LONGEST_WAIT),
            None => LONGEST_WAIT,
        };
        let is_host_ahead = self.wire.lock().host_done_at() > now + MOST_AHEAD;
        if is_host_ahead {
            Clock::Real.wait_for(wait);
            return Some(Vec::new());
        }
        self.endpoint.receive(wait)
    }

    /// Puts the host's bytes on the wire, and sends the host what has arrived for it.
    fn exchange(&mut self, bytes: &[u8], is_new_host: bool, now: Duration) {
        let line = self
            .endpoint
            .baud()
            .map_or(self.usual_line, LineSettings::at);
        let mut wire = self.wire.lock();
        if is_new_host {
            wire.open(line, now);
        }
        if !bytes.is_empty() {
            wire.set_line(line, now);
            wire.write(bytes, now);
        }
        let answer = wire.read(now);
        drop(wire);
        self.endpoint.send(&answer);
    }
}

#[cfg(not(target_os = "linux"))]
fn open_usual() -> std::io::Result<Box<dyn Endpoint>> {
    // Windows has no pseudo-terminals, and those of macOS refuse the call that sets a speed.
    TcpEndpoint::open("127.0.0.1:0")
}

#[cfg(target_os = "linux")]
use terminal::open as open_usual;
