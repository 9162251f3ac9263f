//! The USB terminator, and RS-485 headers and escapes.

use std::fmt;

use super::{Address, END, GlobalAddress};

/// Addresses in one list header.
pub const MAX_LIST: usize = 15;

// The two escapes. Only a header has its top bit set, so a body sends such a byte after `SET_TOP_BIT`, without the bit.
const SET_TOP_BIT: u8 = 0x7E;
const LITERAL: u8 = 0x7F;

// The high four bits of a header's first byte. The low four are an address.
const ALL_OFF: u8 = 0x80;
const ONE: u8 = 0x90;
const LIST: u8 = 0xB0;
const REPLY: u8 = 0xD0;
const LONG_REPLY: u8 = 0xF0;

/// The start of an RS-485 frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header(HeaderKind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum HeaderKind {
    AllOff(u8),
    One(u8),
    List(GlobalAddress, Vec<u8>),
    Reply(u8),
}

impl Header {
    /// Reaches every unit that has this global address, signs and lights alike.
    pub fn everyone(global: GlobalAddress) -> Self {
        Self(HeaderKind::One(global.get()))
    }

    /// Turns off every LED of the units with this global address. It is a whole frame.
    pub fn all_off(global: GlobalAddress) -> Self {
        Self(HeaderKind::AllOff(global.get()))
    }

    /// The fewest and shortest headers that reach exactly `units`.
    pub fn reaching(units: &[Address], global: GlobalAddress) -> Vec<Self> {
        let mut units: Vec<u8> = units.iter().map(|unit| unit.get()).collect();
        units.sort_unstable();
        units.dedup();

        let header = |units: &[u8]| match *units {
            [unit @ ..16] => HeaderKind::One(unit),
            _ => {
                let mut list = units.to_vec();
                // A count of 13 before address 10 reads as CR LF, which silences scales on the bus.
                if list.len() == usize::from(b'\r') && list[0] == b'\n' {
                    list.rotate_left(1);
                }
                HeaderKind::List(global, list)
            }
        };
        // Splitting from the end leaves the lowest address by itself, and that is the likeliest to fit the short
        // header.
        units
            .rchunks(MAX_LIST)
            .rev()
            .map(header)
            .map(Self)
            .collect()
    }

    /// Whether a unit with these addresses obeys the frame.
    pub fn reaches(&self, address: Address, global: GlobalAddress) -> bool {
        match &self.0 {
            HeaderKind::AllOff(to) | HeaderKind::One(to) => {
                *to == address.get() || *to == global.get()
            }
            HeaderKind::List(to, units) => *to == global && units.contains(&address.get()),
            HeaderKind::Reply(_) => false,
        }
    }

    pub fn is_all_off(&self) -> bool {
        matches!(self.0, HeaderKind::AllOff(_))
    }

    /// The unit that is answering, if this header starts a reply.
    pub fn reply_from(&self) -> Option<Address> {
        match self.0 {
            HeaderKind::Reply(from) => Address::new(from).ok(),
            _ => None,
        }
    }

    pub fn encode(&self) -> Vec<u8> {
        match &self.0 {
            HeaderKind::AllOff(to) => vec![ALL_OFF | to],
            HeaderKind::One(to) => vec![ONE | to],
            HeaderKind::List(global, units) => {
                [&[LIST | global.get(), units.len() as u8], &units[..]].concat()
            }
            HeaderKind::Reply(from) => reply_frame(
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
            HeaderKind::AllOff(to) => write!(f, "All off, address {to}"),
            HeaderKind::One(to) => write!(f, "To {to}"),
            HeaderKind::List(_, units) => {
                let units: Vec<String> = units.iter().map(u8::to_string).collect();
                write!(f, "To {}", units.join(", "))
            }
            HeaderKind::Reply(from) => write!(f, "From {from}"),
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
pub struct BusDecoder(DecoderState);

#[derive(Clone, Debug, Default)]
enum DecoderState {
    /// No frame has started, or the last had no body.
    #[default]
    Outside,
    /// The next byte is how many addresses a list header has.
    ListCount {
        first: u8,
    },
    List {
        first: u8,
        count: u8,
        units: Vec<u8>,
    },
    Body,
    /// The last byte was an escape.
    Escaped {
        top_bit: u8,
    },
}

impl BusDecoder {
    pub fn push(&mut self, byte: u8) -> Option<BusEvent> {
        if byte >= 0x80 {
            return self.start_header(byte);
        }
        match self.0 {
            DecoderState::Outside => {}
            DecoderState::ListCount { .. } if byte == 0 => self.0 = DecoderState::Outside,
            DecoderState::ListCount { first } => {
                self.0 = DecoderState::List {
                    first,
                    count: byte,
                    units: Vec::new(),
                };
            }
            DecoderState::List {
                first,
                count,
                ref mut units,
            } => {
                units.push(byte);
                if units.len() == usize::from(count) {
                    let kind = if first & 0xF0 == LIST {
                        let global = GlobalAddress::clamped((first & 15).into());
                        HeaderKind::List(global, std::mem::take(units))
                    } else {
                        HeaderKind::Reply(byte)
                    };
                    return Some(self.end_header(kind));
                }
            }
            DecoderState::Body => match byte {
                SET_TOP_BIT => self.0 = DecoderState::Escaped { top_bit: 0x80 },
                LITERAL => self.0 = DecoderState::Escaped { top_bit: 0 },
                _ => return Some(BusEvent::Body(byte)),
            },
            DecoderState::Escaped { top_bit } => {
                self.0 = DecoderState::Body;
                return Some(BusEvent::Body(byte | top_bit));
            }
        }
        None
    }

    /// A byte with its top bit set starts a header, whatever came before it.
    fn start_header(&mut self, first: u8) -> Option<BusEvent> {
        let address = first & 15;
        match first & 0xF0 {
            ALL_OFF => Some(self.end_header(HeaderKind::AllOff(address))),
            ONE => Some(self.end_header(HeaderKind::One(address))),
            REPLY => Some(self.end_header(HeaderKind::Reply(address))),
            LIST | LONG_REPLY => {
                self.0 = DecoderState::ListCount { first };
                None
            }
            _ => {
                self.0 = DecoderState::Outside;
                None
            }
        }
    }

    fn end_header(&mut self, kind: HeaderKind) -> BusEvent {
        let header = Header(kind);
        self.0 = if header.is_all_off() {
            DecoderState::Outside
        } else {
            DecoderState::Body
        };
        BusEvent::Header(header)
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
