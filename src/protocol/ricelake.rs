//! The Rice Lake 880 weight indicator, on RS-485 or on a cable of its own.

use std::{fmt, str::FromStr};

pub use rust_decimal::Decimal;

use super::{Decoded, Error, by_name, is_stray};

pub const STX: u8 = 0x02;
const ETX: u8 = 0x03;
const CR: u8 = b'\r';
const LF: u8 = b'\n';
/// Far above a `DUMPALL`.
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
            return Err(Error::Forbidden { what: "a scale command", character });
        }
        match text.len() {
            0 => Err(Error::Malformed("the scale command is empty")),
            1..=Self::LIMIT => Ok(Self(text.to_owned())),
            length => Err(Error::TooLong { what: "the scale command", length, limit: Self::LIMIT }),
        }
    }

    /// One stream frame: the only source of motion.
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
            || Self::HARMLESS.iter().any(|known| known.eq_ignore_ascii_case(&self.0))
    }

    /// Ends with CR alone: CR LF makes every indicator on the bus stop answering.
    pub fn encode(&self, address: u8) -> Vec<u8> {
        [&[STX, address], self.0.as_bytes(), &[CR]].concat()
    }

    /// With no address, it is for an indicator on its own RS-232, USB or Ethernet cable.
    pub fn encode_to(&self, address: Option<u8>) -> Vec<u8> {
        address.map_or_else(|| [self.0.as_bytes(), &[CR]].concat(), |address| self.encode(address))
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
        let start = bytes.iter().position(|&byte| byte == STX).unwrap_or(bytes.len());
        if let [_, address, rest @ ..] = &bytes[start..]
            && let Some(end) = rest.windows(2).position(|pair| pair == [ETX, CR])
        {
            let value = Self { address: *address, body: rest[..end].to_vec() };
            return Decoded::Frame { value, used: start + end + 4 };
        }
        match bytes.len() {
            0..=LONGEST_REPLY => Decoded::NeedMore,
            used => Decoded::Invalid { why: Error::Malformed("the scale's reply does not end"), used },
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
    let lines = body.split(|&byte| byte == CR || byte == LF).filter(|line| !line.is_empty());
    let readable = |line: &[u8]| line.iter().map(|&byte| char::from(byte)).filter(|c| !c.is_control()).collect();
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
            // Inside a line, a stray byte stands for a lost character, and must spoil it.
            let value = bytes[..end].iter().copied().skip_while(|&byte| is_stray(byte)).collect();
            Decoded::Frame { value, used: end + if bytes[end..].starts_with(&[CR, LF]) { 2 } else { 1 } }
        }
        None if bytes.len() <= LONGEST_REPLY => Decoded::NeedMore,
        None => Decoded::Invalid { why: Error::Malformed("the scale's line does not end"), used: bytes.len() },
    }
}

/// Whether a line is a stream frame, or the end of one in the factory's format.
pub fn is_stream_part(line: &[u8]) -> bool {
    let status_mode_unit = [&b" IMOZ"[..], b"GN", b"LKTOG "];
    let from_the_end = status_mode_unit.into_iter().chain(std::iter::repeat(&b"0123456789 +-.,&^:_"[..]));
    line.starts_with(&[STX]) || line.iter().rev().zip(from_the_end).all(|(byte, allowed)| allowed.contains(byte))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    Pound,
    Kilogram,
    Ounce,
    ShortTon,
    Tonne,
    Gram,
}

impl Unit {
    pub const ALL: &[Self] = &[Self::Pound, Self::Kilogram, Self::Ounce, Self::ShortTon, Self::Tonne, Self::Gram];

    /// Exactly how many grams it is.
    pub fn grams(self) -> Decimal {
        match self {
            Self::Pound => Decimal::new(45_359_237, 5),
            Self::Ounce => Decimal::new(28_349_523_125, 9),
            Self::ShortTon => Decimal::new(90_718_474, 2),
            Self::Kilogram => Decimal::from(1000),
            Self::Tonne => Decimal::from(1_000_000),
            Self::Gram => Decimal::ONE,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["lb", "kg", "oz", "tn", "t", "g"][*self as usize])
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        by_name("a unit of weight", Self::ALL, |unit| unit.to_string(), name)
    }
}

super::serde_as_text!(Unit);

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Condition {
    Valid,
    Motion,
    CentreOfZero,
    Overload,
    Underrange,
    Invalid,
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["valid", "motion", "zero", "overload", "underrange", "invalid"][*self as usize])
    }
}

/// A weight as the indicator gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// `None` when out of range or invalid.
    pub weight: Option<Decimal>,
    /// `None` when it is blank, or is a stream frame's `T`, which stands for both the tonne and the short ton.
    pub unit: Option<Unit>,
    pub net: bool,
    pub condition: Condition,
}

const NOT_A_WEIGHT: Error = Error::Malformed("not a weight");

impl Reading {
    /// Reads the body of a reply to `XG`, `XN` or `XT`, such as ` 1234.00 lb`.
    pub fn from_weight(body: &[u8]) -> Result<Self, Error> {
        let text = str::from_utf8(body).map_err(|_| NOT_A_WEIGHT)?.trim();
        let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
        let (weight, condition) = number_field(number)?;
        let unit = if unit.is_empty() { None } else { Some(unit.parse()?) };
        Ok(Self { weight, unit, net: false, condition })
    }

    /// Reads the body of a reply to `S`: sign, seven characters of weight, unit, mode and status.
    pub fn from_stream(body: &[u8]) -> Result<Self, Error> {
        let text = str::from_utf8(body).ok().filter(|text| text.is_ascii()).ok_or(NOT_A_WEIGHT)?;
        let text = text.trim_start_matches(char::from(STX)).trim_end_matches(['\r', '\n']);
        // There is no checksum, so the length is the only sign of a lost digit.
        let &[b' ' | b'+' | b'-', _, _, _, _, _, _, _, unit, mode @ (b'G' | b'N'), status] = text.as_bytes() else {
            return Err(NOT_A_WEIGHT);
        };
        let unit = match unit {
            b'L' => Some(Unit::Pound),
            b'K' => Some(Unit::Kilogram),
            b'O' => Some(Unit::Ounce),
            b'G' => Some(Unit::Gram),
            b'T' | b' ' => None,
            _ => return Err(NOT_A_WEIGHT),
        };
        let (weight, condition) = match (number_field(&text[..8]), status) {
            (Ok((None, range)), _) => (None, range),
            (_, b'I') => (None, Condition::Invalid),
            (_, b'O') if text.starts_with('-') => (None, Condition::Underrange),
            (_, b'O') => (None, Condition::Overload),
            (Ok((weight, _)), b' ') => (weight, Condition::Valid),
            (Ok((weight, _)), b'M') => (weight, Condition::Motion),
            (Ok((weight, _)), b'Z') => (weight, Condition::CentreOfZero),
            _ => return Err(NOT_A_WEIGHT),
        };
        Ok(Self { weight, unit, net: mode == b'N', condition })
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.weight, self.unit) {
            (Some(weight), Some(unit)) => write!(f, "{weight} {unit}"),
            (Some(weight), None) => weight.fmt(f),
            _ => self.condition.fmt(f),
        }
    }
}

fn number_field(text: &str) -> Result<(Option<Decimal>, Condition), Error> {
    let text = text.trim();
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).trim_start();
    let run_of = |marks: &str| digits.len() >= 2 && digits.chars().all(|c| marks.contains(c));
    if run_of("&^-") {
        return Ok((None, Condition::Overload));
    }
    if run_of(":_") {
        return Ok((None, Condition::Underrange));
    }
    if digits.len() > 16 || !digits.chars().all(|c| c.is_ascii_digit() || c == '.' || c == ',') {
        return Err(NOT_A_WEIGHT);
    }
    let size = Decimal::from_str_exact(&digits.replace(',', ".")).map_err(|_| NOT_A_WEIGHT)?;
    Ok((Some(if text.starts_with('-') && !size.is_zero() { -size } else { size }), Condition::Valid))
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
    let words = |bit| match KNOWN.iter().find(|row| row.0 == bit) {
        Some(row) => row.1.to_owned(),
        None => format!("Unknown fault {}", 1u32 << bit),
    };
    (0..32).filter(|bit| sum >> bit & 1 == 1).map(words).collect()
}
