//! The Rice Lake 880 weight indicator, on RS-485 or on a cable of its own.

mod reading;

pub use reading::{Condition, Reading, Unit};
pub use rust_decimal::Decimal;

use super::{Decoded, Error, is_stray};

pub const STX: u8 = 0x02;
const ETX: u8 = 0x03;
const CR: u8 = b'\r';
const LF: u8 = b'\n';
/// Far longer than the reply to `DUMPALL`, which is the longest.
pub const LONGEST_REPLY: usize = 128 * 1024;

/// An EDP command: printable ASCII, so that it can hold no line feed and no frame mark.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String")]
pub struct Command(String);

impl TryFrom<String> for Command {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        Self::new(&text)
    }
}

/// The front-panel keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    Zero,
    Tare,
    ClearTare,
    GrossNet,
    Units,
}

impl Command {
    pub const LIMIT: usize = 255;
    const HARMLESS: [&str; 17] = [
        "S",
        "XG",
        "XG#1",
        "XG2",
        "XN",
        "XN#1",
        "XT",
        "XT#1",
        "XE",
        "DUMPALL",
        "KZERO",
        "KTARE",
        "KCLRTAR",
        "KGROSSNET",
        "KGROSS",
        "KNET",
        "KUNITS",
    ];

    pub fn new(text: &str) -> Result<Self, Error> {
        let text = text.trim_matches(' ');
        if let Some(character) = text.chars().find(|c| !matches!(c, ' '..='~')) {
            return Err(Error::Forbidden {
                what: "a scale command",
                character,
            });
        }
        match text.len() {
            0 => Err(Error::Malformed("the scale command is empty")),
            1..=Self::LIMIT => Ok(Self(text.to_owned())),
            length => Err(Error::TooLong {
                what: "the scale command",
                length,
                limit: Self::LIMIT,
            }),
        }
    }

    /// Asks for one stream frame, the only reply that says whether the weight is in motion.
    pub fn stream_frame() -> Self {
        Self("S".into())
    }

    pub fn is_stream_frame(&self) -> bool {
        self.0.eq_ignore_ascii_case("S")
    }

    pub fn gross() -> Self {
        Self("XG".into())
    }

    pub fn tare() -> Self {
        Self("XT".into())
    }

    pub fn errors() -> Self {
        Self("XE".into())
    }

    pub fn dump_all() -> Self {
        Self("DUMPALL".into())
    }

    pub fn key(key: Key) -> Self {
        Self(String::from(match key {
            Key::Zero => "KZERO",
            Key::Tare => "KTARE",
            Key::ClearTare => "KCLRTAR",
            Key::GrossNet => "KGROSSNET",
            Key::Units => "KUNITS",
        }))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Known to neither calibrate, reset nor switch an output. An unknown command may do all three.
    pub fn is_harmless(&self) -> bool {
        matches!(self.0.as_bytes(), [b'K', b'0'..=b'9'])
            || Self::HARMLESS
                .iter()
                .any(|known| known.eq_ignore_ascii_case(&self.0))
    }

    /// Ends with CR alone: CR LF makes every indicator on the bus stop answering.
    pub fn encode(&self, address: u8) -> Vec<u8> {
        [&[STX, address], self.0.as_bytes(), &[CR]].concat()
    }

    /// With no address, it is for an indicator on its own RS-232, USB or Ethernet cable.
    pub fn encode_to(&self, address: Option<u8>) -> Vec<u8> {
        match address {
            Some(address) => self.encode(address),
            None => [self.0.as_bytes(), &[CR]].concat(),
        }
    }
}

/// One framed answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    pub address: u8,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn encode(&self) -> Vec<u8> {
        [&[STX, self.address], &self.body[..], &[ETX, CR]].concat()
    }

    /// The address is read by position, because it may equal STX, ETX or CR.
    pub fn decode(bytes: &[u8]) -> Decoded<Self> {
        let start = bytes
            .iter()
            .position(|&byte| byte == STX)
            .unwrap_or(bytes.len());
        if let [_, address, rest @ ..] = &bytes[start..]
            && let Some(end) = rest.windows(2).position(|pair| pair == [ETX, CR])
        {
            let value = Self {
                address: *address,
                body: rest[..end].to_vec(),
            };
            return Decoded::Frame {
                value,
                used: start + end + 4,
            };
        }
        match bytes.len() {
            0..=LONGEST_REPLY => Decoded::NeedMore,
            used => Decoded::Invalid {
                why: Error::Malformed("the scale's reply does not end"),
                used,
            },
        }
    }

    /// The body's lines, joined by newlines, without other control characters.
    pub fn text(&self) -> String {
        text_of(&self.body)
    }

    /// `??`: unknown, or not possible now.
    pub fn is_refusal(&self) -> bool {
        is_refusal(&self.body)
    }
}

/// An answer's lines, joined by newlines, without other control characters.
pub fn text_of(body: &[u8]) -> String {
    let lines = body
        .split(|&byte| byte == CR || byte == LF)
        .filter(|line| !line.is_empty());
    let readable = |line: &[u8]| {
        line.iter()
            .map(|&byte| char::from(byte))
            .filter(|c| !c.is_control())
            .collect()
    };
    lines.map(readable).collect::<Vec<String>>().join("\n")
}

/// Whether an answer is `??`: unknown, or not possible now.
pub fn is_refusal(body: &[u8]) -> bool {
    body.trim_ascii() == b"??"
}

/// One line from an indicator on its own cable, without its CR or CR LF. An LF that comes late gives an empty one.
pub fn decode_line(bytes: &[u8]) -> Decoded<Vec<u8>> {
    match bytes.iter().position(|&byte| byte == CR || byte == LF) {
        Some(end) => {
            // Only leading noise is dropped. Inside a line it stands for a lost character, so the line must not parse.
            let value = bytes[..end]
                .iter()
                .copied()
                .skip_while(|&byte| is_stray(byte))
                .collect();
            let ending_length = if bytes[end..].starts_with(&[CR, LF]) {
                2
            } else {
                1
            };
            Decoded::Frame {
                value,
                used: end + ending_length,
            }
        }
        None if bytes.len() <= LONGEST_REPLY => Decoded::NeedMore,
        None => Decoded::Invalid {
            why: Error::Malformed("the scale's line does not end"),
            used: bytes.len(),
        },
    }
}

/// Whether a line is a stream frame, or the end of one in the factory's format.
pub fn is_stream_part(line: &[u8]) -> bool {
    const STATUS: &[u8] = b" IMOZ";
    const MODE: &[u8] = b"GN";
    const UNIT: &[u8] = b"LKTOG ";
    const WEIGHT: &[u8] = b"0123456789 +-.,&^:_";

    if line.starts_with(&[STX]) {
        return true;
    }
    let allowed_from_the_end = [STATUS, MODE, UNIT]
        .into_iter()
        .chain(std::iter::repeat(WEIGHT));
    line.iter()
        .rev()
        .zip(allowed_from_the_end)
        .all(|(byte, allowed)| allowed.contains(byte))
}

/// The faults in the sum that `XE` answers, each in words with the manual's name.
pub fn error_words(sum: u32) -> Vec<String> {
    const KNOWN: [(u32, &str); 16] = [
        (0, "Memory has never been set up (VIRGERR)"),
        (1, "Settings checksum is wrong (PARMCHKERR)"),
        (2, "Calibration checksum is wrong (LOADCHKERR)"),
        (3, "Print format checksum is wrong (PRINTCHKERR)"),
        (4, "Non-volatile memory fault (ENVRAMERR)"),
        (5, "Non-volatile memory checksum is wrong (ENVCRCERR)"),
        (6, "Battery is low (BATTERYERR)"),
        (15, "Gravity compensation fault (GRAVERR)"),
        (16, "A/D converter fault (ADPHYSICALERR)"),
        (17, "Stored tare is damaged (TAREERR)"),
        (18, "Accumulator has overflowed (EACCOVER)"),
        (19, "Stored text is damaged (STRINGERR)"),
        (21, "Clock fault (RTCERR)"),
        (22, "Hardware is missing (MISSINGHWERR)"),
        (23, "Settings conflict (CFGCONFLICTERR)"),
        (24, "Unrecoverable fault (UNRECOVERABLEERR)"),
    ];
    let words = |bit| match KNOWN.iter().find(|(known, _)| *known == bit) {
        Some(&(_, words)) => words.to_owned(),
        None => format!("Unknown fault {}", 1u32 << bit),
    };
    (0..32)
        .filter(|bit| sum >> bit & 1 == 1)
        .map(words)
        .collect()
}
