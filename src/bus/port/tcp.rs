//! The connection to a serial-to-Ethernet gateway. It is the whole port in raw mode, and RFC 2217 builds on it.

use std::{
    io::{self, Write},
    net::{Shutdown, SocketAddr, TcpStream, ToSocketAddrs},
    time::{Duration, Instant},
};

use socket2::{SockRef, TcpKeepalive};

use super::interface::{Port, PortTraits, WRITE_TIMEOUT, read_some};
use crate::{
    problem::{Problem, Result},
    protocol::LineSettings,
};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// A gateway collects bytes before it sends them, and a lost packet is sent again after 200 ms.
const GATEWAY_DELAY: Duration = Duration::from_millis(250);
/// A quiet link is probed after this long, and then at this interval.
const PROBE_EVERY: Duration = Duration::from_secs(2);
/// A link is dead once this many probes are unanswered.
const PROBES: u32 = 3;
/// Silence that ends a gateway's greeting.
const GREETING_GAP: Duration = Duration::from_millis(50);
/// How long a gateway gets to take the last bytes and hang up.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(1);

pub fn open(address: &str) -> Result<Box<dyn Port>> {
    let mut socket = GatewaySocket::open(address)?;
    let delay = socket.delay;
    // A gateway that hangs up at once is reported by the first use of the port.
    _ = skip_greeting(&mut socket, delay);
    Ok(Box::new(socket))
}

/// Drops a banner, which would be taken for the answer to the first question.
pub(super) fn skip_greeting(port: &mut impl Port, first_byte: Duration) -> io::Result<()> {
    // A device that streams never falls quiet.
    let end = Instant::now() + first_byte + 2 * GREETING_GAP;
    let mut wait = first_byte;
    while !port.read(wait)?.is_empty() && Instant::now() < end {
        wait = GREETING_GAP;
    }
    Ok(())
}

/// The first bytes to arrive within `wait`, or none.
pub fn read_within(stream: &mut TcpStream, wait: Duration) -> io::Result<Vec<u8>> {
    if !wait.is_zero() {
        stream.set_read_timeout(Some(wait))?;
        return read_some(stream);
    }
    stream.set_nonblocking(true)?;
    let bytes = read_some(stream);
    stream.set_nonblocking(false)?;
    bytes
}

pub(super) struct GatewaySocket {
    address: String,
    /// An error says why the connection has ended.
    stream: Result<TcpStream>,
    delay: Duration,
}

impl GatewaySocket {
    pub fn open(address: &str) -> Result<Self> {
        let candidates = address.to_socket_addrs().map_err(|error| {
            Problem::new(
                format!("The gateway “{address}” cannot be found ({error})."),
                "Write it as tcp://HOST:PORT or rfc2217://HOST:PORT, and check the host's name.",
            )
        })?;
        let NewStream { stream, round_trip } = connect_to_any(candidates).map_err(|error| {
            Problem::new(
                format!("The gateway at {address} cannot be reached ({error})."),
                "Check that it is on, that this is its serial line's port, and that no other program is connected to it.",
            )
        })?;
        Ok(Self {
            address: address.into(),
            stream: Ok(stream),
            delay: GATEWAY_DELAY + round_trip,
        })
    }

    /// Ends the connection at once, with whatever is unsent.
    pub fn abort(&mut self, why: Problem) -> io::Error {
        self.stream = Err(why.clone());
        io::Error::other(why)
    }

    fn with_stream<T>(
        &mut self,
        act: impl FnOnce(&mut TcpStream) -> io::Result<T>,
    ) -> io::Result<T> {
        let stream = match &mut self.stream {
            Ok(stream) => stream,
            Err(why) => return Err(io::Error::other(why.clone())),
        };
        act(stream).map_err(|_| {
            self.abort(Problem::new(
                format!("The connection to the gateway at {} was lost.", self.address),
                "Check the network and the gateway's power, and that no other program connects to it.",
            ))
        })
    }
}

struct NewStream {
    stream: TcpStream,
    /// How long connecting took.
    round_trip: Duration,
}

/// Tries each address until one answers.
fn connect_to_any(addresses: impl Iterator<Item = SocketAddr>) -> io::Result<NewStream> {
    let mut last_error = io::Error::from(io::ErrorKind::NotFound);
    for address in addresses {
        match connect(address) {
            Ok(connected) => return Ok(connected),
            Err(error) => last_error = error,
        }
    }
    Err(last_error)
}

fn connect(address: SocketAddr) -> io::Result<NewStream> {
    let start = Instant::now();
    let stream = TcpStream::connect_timeout(&address, CONNECT_TIMEOUT)?;
    let round_trip = start.elapsed();
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
    let socket = SockRef::from(&stream);
    // With no lingering, the system does not go on sending old commands once the socket is closed.
    socket.set_linger(Some(Duration::ZERO))?;
    let probes = TcpKeepalive::new()
        .with_time(PROBE_EVERY)
        .with_interval(PROBE_EVERY);
    // Before its version 1703, Windows 10 cannot be told how many.
    socket
        .set_tcp_keepalive(&probes.clone().with_retries(PROBES))
        .or_else(|_| socket.set_tcp_keepalive(&probes))?;
    // No probes go out while bytes are unacknowledged, and Linux would send those again for 15 minutes.
    #[cfg(target_os = "linux")]
    socket.set_tcp_user_timeout(Some(PROBE_EVERY * PROBES))?;
    Ok(NewStream { stream, round_trip })
}

impl Port for GatewaySocket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.with_stream(|stream| stream.write_all(bytes))
    }

    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        self.with_stream(|stream| read_within(stream, wait))
    }

    fn set_line(&mut self, _: LineSettings) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn traits(&self) -> PortTraits {
        PortTraits {
            delay: self.delay,
            fixed_speed: true,
            ..PortTraits::default()
        }
    }

    fn drop_unsent(&mut self) {
        self.abort(Problem::new(
            "A command was not answered, so the connection was ended to keep it from arriving late.",
            "Signalbox connects again by itself.",
        ));
    }
}

impl Drop for GatewaySocket {
    /// The gateway hangs up once it has read everything. Closing before that would drop the last command.
    fn drop(&mut self) {
        let end = Instant::now() + CLOSE_TIMEOUT + self.delay;
        if self
            .with_stream(|stream| stream.shutdown(Shutdown::Write))
            .is_err()
        {
            return;
        }
        while let Some(left) = end.checked_duration_since(Instant::now()) {
            if self.read(left).is_err() {
                break;
            }
        }
    }
}
