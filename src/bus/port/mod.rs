//! The three kinds of port: serial, a gateway over TCP, and the simulator.

mod serial;
mod simulated;
mod tcp;

use std::{io, time::Duration};

pub use serial::{PortInfo, UsbId, list};
pub use simulated::SharedWire;

use super::{Clock, Plan};
use crate::{problem::Result, protocol::LineSettings};

/// The port name of a simulated bus.
pub const SIMULATED: &str = "simulated";
/// A port that takes no bytes for this long is stuck.
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);
const READ_SIZE: usize = 1024;

pub trait Port: Send {
    /// Hands over all of `bytes`, without waiting for them to leave.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;
    /// Returns the first bytes to arrive within `wait`, or none.
    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>>;
    fn set_line(&mut self, line: LineSettings) -> io::Result<()>;
}

/// Opens a port, again and again if need be.
#[derive(Clone, Debug)]
pub enum Transport {
    Serial(serial::PortLocator),
    Tcp(String),
    Simulated(SharedWire),
}

impl Transport {
    /// `name` is a serial port's name or path, `tcp://HOST:PORT`, or [`SIMULATED`].
    pub fn named(name: &str, usb: Option<UsbId>, plan: &Plan) -> Self {
        if name == SIMULATED { Self::Simulated(SharedWire::of(plan)) } else { Self::real(name, usb) }
    }

    /// A serial port or a gateway.
    pub fn real(name: &str, usb: Option<UsbId>) -> Self {
        gateway(name).map_or_else(
            || Self::Serial(serial::PortLocator::new(name.trim(), usb)),
            |address| Self::Tcp(address.into()),
        )
    }

    pub fn open(&mut self, line: LineSettings, clock: &Clock) -> Result<Box<dyn Port>> {
        match self {
            Self::Serial(locator) => locator.open(line),
            Self::Tcp(address) => tcp::open(address),
            Self::Simulated(wire) => wire.open(line, clock.clone()),
        }
    }

    pub fn can_change_speed(&self) -> bool {
        !matches!(self, Self::Tcp(_))
    }
}

/// The host and port of a `tcp://` name.
pub fn gateway(name: &str) -> Option<&str> {
    let (scheme, address) = name.trim().split_once("://")?;
    scheme.eq_ignore_ascii_case("tcp").then_some(address.trim_end_matches('/'))
}

/// Tells "nothing yet" from a port that has gone.
fn read_some(from: &mut impl io::Read) -> io::Result<Vec<u8>> {
    use io::ErrorKind::*;
    let mut bytes = [0; READ_SIZE];
    match from.read(&mut bytes) {
        Ok(0) => Err(UnexpectedEof.into()),
        Ok(length) => Ok(bytes[..length].into()),
        Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}
