//! The B&B 485DSS, an addressable switch between an RS-485 bus and one RS-232 device.

use std::{fmt, time::Duration};

use super::{Decoded, Error, LineSettings, hex_pair};

/// Commands always travel at this speed, whatever the device behind the switch uses.
pub const LINE: LineSettings = LineSettings::at(9600);
/// Starts every command.
pub const XOFF: u8 = 0x13;
/// A switch waits one slot before it answers, and after a broadcast one more for each lower address.
pub const REPLY_SLOT: Duration = Duration::from_millis(20);

/// Twice in the place of an address, it means every switch.
const EVERY: u8 = 0x12;
const ON: u8 = 0x01;
const OFF: u8 = 0x04;
const STATUS: u8 = 0x06;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Command {
    /// Turns this switch on and every other off.
    On(u8),
    AllOff,
    Status(u8),
    StatusOfAll,
}

fn upper_hex(address: u8) -> [u8; 2] {
    [address >> 4, address & 15].map(|digit| b"0123456789ABCDEF"[usize::from(digit)])
}

/// A switch reads only upper-case hex digits.
fn address(high: u8, low: u8) -> Option<u8> {
    hex_pair(high, low).filter(|&address| upper_hex(address) == [high, low])
}

impl Command {
    pub fn encode(self) -> [u8; 4] {
        let [high, low] = match self {
            Self::On(address) | Self::Status(address) => upper_hex(address),
            Self::AllOff | Self::StatusOfAll => [EVERY; 2],
        };
        let verb = match self {
            Self::On(_) => ON,
            Self::AllOff => OFF,
            Self::Status(_) | Self::StatusOfAll => STATUS,
        };
        [XOFF, high, low, verb]
    }

    /// Decodes the command that starts `bytes`.
    pub fn decode(bytes: &[u8]) -> Decoded<Self> {
        let command = match *bytes {
            [] | [XOFF] | [XOFF, _] | [XOFF, _, _] => return Decoded::NeedMore,
            [XOFF, EVERY, EVERY, OFF, ..] => Some(Self::AllOff),
            [XOFF, EVERY, EVERY, STATUS, ..] => Some(Self::StatusOfAll),
            [XOFF, high, low, ON, ..] => address(high, low).map(Self::On),
            [XOFF, high, low, STATUS, ..] => address(high, low).map(Self::Status),
            _ => None,
        };
        match command {
            Some(value) => Decoded::Frame { value, used: 4 },
            None => Decoded::Invalid {
                why: Error::Malformed("not a switch command"),
                used: 1,
            },
        }
    }
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::On(address) => write!(f, "Turn switch {address:02X} on"),
            Self::AllOff => f.write_str("Turn all switches off"),
            Self::Status(address) => write!(f, "Ask switch {address:02X} for its status"),
            Self::StatusOfAll => f.write_str("Ask every switch for its status"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Status {
    pub address: u8,
    pub selected: bool,
    /// The device behind the switch is asking for access.
    pub cts: bool,
}

impl Status {
    pub fn encode(self) -> [u8; 6] {
        let [high, low] = upper_hex(self.address);
        [
            b'A',
            high,
            low,
            b'0' + u8::from(self.selected),
            b'0' + u8::from(self.cts),
            b'\r',
        ]
    }

    /// Decodes the reply that ends at the first carriage return, passing over noise before it.
    pub fn decode(bytes: &[u8]) -> Decoded<Self> {
        let Some(end) = bytes.iter().position(|&byte| byte == b'\r') else {
            return Decoded::NeedMore;
        };
        let status = match bytes[..end] {
            [
                ..,
                b'A',
                high,
                low,
                selected @ (b'0' | b'1'),
                cts @ (b'0' | b'1'),
            ] => address(high, low).map(|address| Self {
                address,
                selected: selected == b'1',
                cts: cts == b'1',
            }),
            _ => None,
        };
        Decoded::finish(
            status.ok_or(Error::Malformed("not a switch's status")),
            end + 1,
        )
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = if self.selected { "on" } else { "off" };
        write!(f, "Switch {:02X} is {state}", self.address)?;
        if self.cts {
            f.write_str(", and its device asks for access")?;
        }
        Ok(())
    }
}

/// The positions of DIP switches 1 to 8 that give `address`; `true` is ON.
pub fn dip_switches(address: u8) -> [bool; 8] {
    std::array::from_fn(|switch| address >> switch & 1 == 1)
}
