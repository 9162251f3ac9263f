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

/// Opens a port, again and again if need be.
#[derive(Clone, Debug)]
pub enum Transport {
    Serial(locate::PortLocator),
    Tcp(String),
    Rfc2217(String),
    Simulated(SharedWire),
    /// A port to use first, and the way to open it again.
    AlreadyOpen(PortSlot, Box<Transport>),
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
        match (address_after(RAW, name), address_after(RFC_2217, name)) {
            (Some(address), _) => Self::Tcp(address.into()),
            (_, Some(address)) => Self::Rfc2217(address.into()),
            _ => Self::Serial(locate::PortLocator::new(name.trim(), usb)),
        }
    }

    /// Gives `port` at the next opening, which spares a sign its restart.
    pub fn already_open(self, port: OpenPort) -> Self {
        Self::AlreadyOpen(PortSlot(Arc::new(Mutex::new(Some(port)))), Box::new(self))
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
            Self::AlreadyOpen(slot, again) => {
                let waiting = slot.take();
                *self = (**again).clone();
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

/// Whether `name` means the port of a connection. Every simulated bus is another.
pub fn is_same(name: &str, held: &str, usb: Option<&UsbId>) -> bool {
    match (gateway(name), gateway(held)) {
        (None, None) => name != SIMULATED && locate::is_same(name, held, usb),
        (address, held) => address
            .zip(held)
            .is_some_and(|(address, held)| address.eq_ignore_ascii_case(held)),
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
