//! The kinds of port: serial, a gateway in raw or RFC 2217 mode, and the simulator.

mod interface;
mod locate;
mod open;
mod rfc2217;
mod serial;
mod simulated;
mod tcp;
pub mod telnet;

use std::{
    fmt,
    sync::{Arc, Mutex, PoisonError},
};

pub use interface::{Port, PortTraits};
pub use locate::{PortInfo, UsbId, list, replacement};
pub use open::{OpenPort, boot_loader_refusal};
pub use simulated::SharedWire;
pub use tcp::read_within;

use super::{Clock, Plan};
use crate::{
    ids::DeviceId,
    problem::Result,
    protocol::{LineSettings, ricelake::Decimal},
};

/// The port name of a simulated bus.
pub const SIMULATED: &str = "simulated";
const RAW: &str = "tcp";
const RFC_2217: &str = "rfc2217";

/// Where a port is, so that it can be opened, and opened again after it is lost.
#[derive(Clone, Debug)]
pub enum Transport {
    Serial(locate::PortLocator),
    Tcp(String),
    Rfc2217(String),
    Simulated(SharedWire),
    /// A port to use first, and the way to open it again.
    AlreadyOpen {
        port: PortSlot,
        reopen: Box<Transport>,
    },
}

/// An open port for whoever takes it first. If nobody does, it closes with the last clone.
#[derive(Clone)]
pub struct PortSlot(Arc<Mutex<Option<OpenPort>>>);

impl PortSlot {
    fn take(&self) -> Option<OpenPort> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

impl fmt::Debug for PortSlot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("PortSlot")
    }
}

impl Transport {
    /// `name` is a serial port's name or path, `tcp://HOST:PORT`, `rfc2217://HOST:PORT`, or [`SIMULATED`].
    pub fn named(name: &str, usb: Option<UsbId>, plan: &Plan) -> Self {
        if name == SIMULATED {
            Self::Simulated(SharedWire::of(plan))
        } else {
            Self::real(name, usb)
        }
    }

    /// A serial port or a gateway.
    pub fn real(name: &str, usb: Option<UsbId>) -> Self {
        if let Some(address) = address_after(RAW, name) {
            Self::Tcp(address.into())
        } else if let Some(address) = address_after(RFC_2217, name) {
            Self::Rfc2217(address.into())
        } else {
            Self::Serial(locate::PortLocator::new(name.trim(), usb))
        }
    }

    /// Makes the next opening return `port`. Opening a sign's port afresh would restart the sign.
    pub fn already_open(self, port: OpenPort) -> Self {
        Self::AlreadyOpen {
            port: PortSlot(Arc::new(Mutex::new(Some(port)))),
            reopen: Box::new(self),
        }
    }

    /// The pounds that were last put on `scale`, if it is simulated.
    pub(super) fn simulated_load(&self, scale: DeviceId) -> Option<Decimal> {
        let Self::Simulated(wire) = self else {
            return None;
        };
        Some(wire.lock().scale(scale.0)?.present_load())
    }

    /// `has_board` says that a sign or light is on the port, with no RS-485 adapter between.
    pub fn open(&mut self, line: LineSettings, has_board: bool, clock: &Clock) -> Result<OpenPort> {
        match self {
            Self::Serial(locator) => {
                let PortInfo { name, usb, .. } = locator.locate(&list())?;
                OpenPort::new(line, has_board, usb, || serial::open(&name, line))
            }
            Self::Tcp(address) => OpenPort::new(line, has_board, None, || tcp::open(address)),
            Self::Rfc2217(address) => {
                OpenPort::new(line, has_board, None, || rfc2217::open(address, line))
            }
            Self::Simulated(wire) => {
                OpenPort::new(line, has_board, None, || wire.open(line, clock.clone()))
            }
            Self::AlreadyOpen { port, reopen } => {
                let waiting = port.take();
                *self = Self::clone(reopen);
                if let Some(mut port) = waiting {
                    port.has_board |= has_board;
                    if port.set_line(line).is_ok() {
                        return Ok(port);
                    }
                }
                self.open(line, has_board, clock)
            }
        }
    }
}

/// The host and port of a `tcp://` or `rfc2217://` name.
pub fn gateway(name: &str) -> Option<&str> {
    address_after(RAW, name).or(address_after(RFC_2217, name))
}

/// Whether `name` means the port that a connection has as `held`. No two simulated buses are the same.
pub fn is_same(name: &str, held: &str, usb: Option<&UsbId>) -> bool {
    match (gateway(name), gateway(held)) {
        (None, None) => name != SIMULATED && locate::is_same(name, held, usb),
        (Some(address), Some(held)) => address.eq_ignore_ascii_case(held),
        (Some(_), None) | (None, Some(_)) => false,
    }
}

/// Whether `name` is a `tcp://` gateway, whose one speed is set on the gateway.
pub fn has_fixed_speed(name: &str) -> bool {
    address_after(RAW, name).is_some()
}

fn address_after<'a>(scheme: &str, name: &'a str) -> Option<&'a str> {
    let (given, address) = name.trim().split_once("://")?;
    given
        .eq_ignore_ascii_case(scheme)
        .then_some(address.trim_end_matches('/'))
}
