//! The USB terminator, and RS-485 headers and escapes.

use std::fmt;

use super::{Address, END, GlobalAddress};

/// Addresses in one list header.
pub const MAX_LIST: usize = 15;

const SET_TOP_BIT: u8 = 0x7E;
const LITERAL: u8 = 0x7F;

const ALL_OFF: u8 = 0x80;
const ONE: u8 = 0x90;
const LIST: u8 = 0xB0;
const REPLY: u8 = 0xD0;
const LONG_REPLY: u8 = 0xF0;

/// The start of an RS-485 frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header(Kind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    AllOff(u8),
    One(u8),
    List(GlobalAddress, Vec<u8>),
    Reply(u8),
}

impl Header {
    /// Reaches every unit that has this global address, signs and lights alike.
    pub fn everyone(global: GlobalAddress) -> Self {
        Self(Kind::One(global.get()))
    }

    /// Turns off every LED of the units with this global address. It is a whole frame.
    pub fn all_off(global: GlobalAddress) -> Self {
        Self(Kind::AllOff(global.get()))
    }

    /// The fewest and shortest headers that reach exactly `units`.
    pub fn reaching(units: &[Address], global: GlobalAddress) -> Vec<Self> {
        let mut units: Vec<u8> = units.iter().map(|unit| unit.get()).collect();
        units.sort_unstable();
        units.dedup();
        // Splitting from the end leaves the lowest address over, the likeliest to fit the short header.
        let header = |units: &[u8]| match *units {
            [unit @ ..16] => Kind::One(unit),
            _ => {
                let mut list = units.to_vec();
                // A count of 13 before address 10 reads as CR LF, which silences scales on the bus.
                if list.len() == usize::from(b'\r') && list[0] == b'\n' {
                    list.rotate_left(1);
                }
                Kind::List(global, list)
            }
        };
        units
            .rchunks(MAX_LIST)
            .rev()
            .map(header)
            .map(Self)
            .collect()
    }

    /// Whether a unit with these addresses is spoken to.
    pub fn reaches(&self, address: Address, global: GlobalAddress) -> bool {
        match &self.0 {
            Kind::AllOff(to) | Kind::One(to) => *to == address.get() || *to == global.get(),
            Kind::List(to, units) => *to == global && units.contains(&address.get()),
            Kind::Reply(_) => false,
        }
    }

    pub fn is_all_off(&self) -> bool {
        matches!(self.0, Kind::AllOff(_))
    }

    /// The unit that is answering, if this header starts a reply.
    pub fn reply_from(&self) -> Option<Address> {
        match self.0 {
            Kind::Reply(from) => Address::new(from).ok(),
            _ => None,
        }
    }

    pub fn encode(&self) -> Vec<u8> {
        match &self.0 {
            Kind::AllOff(to) => vec![ALL_OFF | to],
            Kind::One(to) => vec![ONE | to],
            Kind::List(global, units) => {
                [&[LIST | global.get(), units.len() as u8], &units[..]].concat()
            }
            Kind::Reply(from) => reply_frame(
                Address::clamped((*from).into()),
                GlobalAddress::FACTORY,
                &[],
            ),
        }
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::AllOff(to) => write!(f, "All off, address {to}"),
            Kind::One(to) => write!(f, "To {to}"),
            Kind::List(_, units) => {
                write!(
                    f,
                    "To {}",
                    units
                        .iter()
                        .map(u8::to_string)
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Kind::Reply(from) => write!(f, "From {from}"),
        }
    }
}

/// An encoded command as it travels over USB.
pub fn usb_frame(command: &[u8]) -> Vec<u8> {
    [command, &[END]].concat()
}

/// An encoded command as it travels over RS-485.
pub fn bus_frame(header: &Header, command: &[u8]) -> Vec<u8> {
    escaped(header.encode(), command)
}

/// A 2024 unit's encoded reply as it travels over RS-485.
pub fn reply_frame(from: Address, global: GlobalAddress, reply: &[u8]) -> Vec<u8> {
    let header = match from.get() {
        from @ ..16 => vec![REPLY | from],
        from => vec![LONG_REPLY | global.get(), 1, from],
    };
    escaped(header, reply)
}

pub(super) fn escaped(mut frame: Vec<u8>, body: &[u8]) -> Vec<u8> {
    for &byte in body {
        match byte {
            0x80.. => frame.extend([SET_TOP_BIT, byte & 0x7F]),
            SET_TOP_BIT | LITERAL => frame.extend([LITERAL, byte]),
            _ => frame.push(byte),
        }
    }
    frame
}

/// What one byte of RS-485 traffic completed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BusEvent {
    Header(Header),
    /// One byte of the frame's body, with its escape undone.
    Body(u8),
}

/// Splits RS-485 traffic into headers and bodies, a byte at a time.
#[derive(Clone, Debug, Default)]
pub struct BusDecoder(State);

#[derive(Clone, Debug, Default)]
enum State {
    #[default]
    Outside,
    List {
        first: u8,
        count: Option<u8>,
        units: Vec<u8>,
    },
    Body,
    Escaped {
        top_bit: u8,
    },
}

impl BusDecoder {
    pub fn push(&mut self, byte: u8) -> Option<BusEvent> {
        let header = |kind| Some(BusEvent::Header(Header(kind)));
        let (next, event) = match (std::mem::take(&mut self.0), byte) {
            (_, 0x80..) => match byte & 0xF0 {
                ALL_OFF => (State::Outside, header(Kind::AllOff(byte & 15))),
                ONE => (State::Body, header(Kind::One(byte & 15))),
                REPLY => (State::Body, header(Kind::Reply(byte & 15))),
                LIST | LONG_REPLY => (
                    State::List {
                        first: byte,
                        count: None,
                        units: Vec::new(),
                    },
                    None,
                ),
                _ => (State::Outside, None),
            },
            (State::Outside, _) | (State::List { count: None, .. }, 0) => (State::Outside, None),
            (
                State::List {
                    first,
                    count: None,
                    units,
                },
                _,
            ) => (
                State::List {
                    first,
                    count: Some(byte),
                    units,
                },
                None,
            ),
            (
                State::List {
                    first,
                    count: Some(count),
                    mut units,
                },
                _,
            ) => {
                units.push(byte);
                if units.len() < usize::from(count) {
                    (
                        State::List {
                            first,
                            count: Some(count),
                            units,
                        },
                        None,
                    )
                } else if first & 0xF0 == LIST {
                    (
                        State::Body,
                        header(Kind::List(
                            GlobalAddress::clamped((first & 15).into()),
                            units,
                        )),
                    )
                } else {
                    (State::Body, header(Kind::Reply(byte)))
                }
            }
            (State::Body, SET_TOP_BIT) => (State::Escaped { top_bit: 0x80 }, None),
            (State::Body, LITERAL) => (State::Escaped { top_bit: 0 }, None),
            (State::Body, _) => (State::Body, Some(BusEvent::Body(byte))),
            (State::Escaped { top_bit }, _) => (State::Body, Some(BusEvent::Body(byte | top_bit))),
        };
        self.0 = next;
        event
    }

    /// Every frame in `bytes`. The last body may be unfinished.
    pub fn split(bytes: &[u8]) -> Vec<(Header, Vec<u8>)> {
        let mut decoder = Self::default();
        let mut frames: Vec<(Header, Vec<u8>)> = Vec::new();
        for event in bytes.iter().filter_map(|&byte| decoder.push(byte)) {
            match (event, frames.last_mut()) {
                (BusEvent::Header(header), _) => frames.push((header, Vec::new())),
                (BusEvent::Body(byte), Some((_, body))) => body.push(byte),
                (BusEvent::Body(_), None) => {}
            }
        }
        frames
    }
}
