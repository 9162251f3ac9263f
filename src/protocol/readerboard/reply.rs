//! The answers to `Q` and `?`.

use super::{
    Address, BaudRate, Board, BusDecoder, Dialect, FlashTiming, GlobalAddress, Settings, WIDTH,
    values::hex,
};
use crate::protocol::{Decoded, Error, hex_pair};

/// A colour sign's `Q` reply is about 600 bytes.
pub(crate) const LONGEST_REPLY: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Eeprom {
    Internal,
    External,
    /// Settings do not last.
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Speaker {
    Tones,
    Simple,
    None,
}

impl Eeprom {
    fn code(self) -> u8 {
        match self {
            Self::Internal => b'I',
            Self::External => b'X',
            Self::None => b'_',
        }
    }

    fn from_code(code: u8) -> Option<Self> {
        let all = [Self::Internal, Self::External, Self::None];
        all.into_iter().find(|kind| kind.code() == code)
    }
}

impl Speaker {
    fn code(self) -> u8 {
        match self {
            Self::Tones => b'T',
            Self::Simple => b'S',
            Self::None => b'_',
        }
    }

    fn from_code(code: u8) -> Option<Self> {
        let all = [Self::Tones, Self::Simple, Self::None];
        all.into_iter().find(|kind| kind.code() == code)
    }
}

/// What a board's answer to `Q` can start with. The first is the usual one.
fn identity_prefixes(board: Board) -> &'static [&'static str] {
    match board {
        Board::Sign2023 => &["QM=", "QL="],
        Board::Busylight2023 => &["QB="],
        Board::Rgb2024 => &["Q0C="],
        Board::Mono2024 => &["Q0M="],
        Board::Busylight2024 => &["Q0B="],
    }
}

/// What a light report starts with.
fn lights_prefix(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Y2023 => "L",
        Dialect::Y2024 => "L0",
    }
}

/// What a board reports in the place of a sequence's position when it has no sequence.
fn no_sequence_code(board: Board) -> u8 {
    match board {
        Board::Busylight2023 => b'X',
        Board::Sign2023 | Board::Rgb2024 | Board::Mono2024 | Board::Busylight2024 => b'_',
    }
}

fn reports_false_letters(board: Board) -> bool {
    match board {
        Board::Busylight2023 => true,
        Board::Sign2023 | Board::Rgb2024 | Board::Mono2024 | Board::Busylight2024 => false,
    }
}

/// The flasher's or the strober's state.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct SequenceReport {
    pub timing: Option<FlashTiming>,
    pub running: bool,
    pub position: u8,
    /// A letter, a digit, `_` or `?` for each step. Empty when there is no sequence.
    pub steps: String,
}

/// The answer to `?`.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct LightReport {
    /// For each place, its letter when lit and `_` when dark.
    pub lit: String,
    pub flash: SequenceReport,
    pub strobe: SequenceReport,
}

impl LightReport {
    /// With `?` for each step whose letter cannot be believed: a 2023 Busylight gives step n the letter of
    /// lamp n, whichever lamp it is.
    pub fn without_false_letters(mut self, board: Board) -> Self {
        if reports_false_letters(board) {
            for sequence in [&mut self.flash, &mut self.strobe] {
                sequence.steps = sequence
                    .steps
                    .replace(|code: char| code.is_ascii_alphabetic(), "?");
            }
        }
        self
    }
}

/// The answer to `Q`. A setting that the unit reports as unset or invalid is `None`.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Identity {
    pub board: Board,
    pub address: Option<Address>,
    pub usb_baud: Option<BaudRate>,
    pub bus_baud: Option<BaudRate>,
    pub global: Option<GlobalAddress>,
    pub hardware: String,
    pub firmware: String,
    pub serial: String,
    /// Reported from 2024, like `speaker`, `lights` and `dimmers`.
    pub eeprom: Option<Eeprom>,
    pub speaker: Option<Speaker>,
    pub lights: Option<LightReport>,
    /// The matrix, then each light; `None` where there is no dimmer.
    pub dimmers: Vec<Option<u8>>,
    /// Left out by serde.
    #[serde(skip)]
    pub planes: Vec<[u8; WIDTH]>,
}

impl Identity {
    /// The reported settings, with the factory's where the unit reports none.
    pub fn settings(&self) -> Settings {
        let factory = Settings::default();
        Settings {
            address: self.address,
            usb_baud: self.usb_baud.unwrap_or(factory.usb_baud),
            bus_baud: self.bus_baud.unwrap_or(factory.bus_baud),
            global: self.global.unwrap_or(factory.global),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    Identity(Box<Identity>),
    Lights(LightReport),
}

impl Reply {
    /// Decodes the first line of `bytes`, passing over noise before the reply.
    /// An identity names its own dialect; `dialect` is needed for a light report.
    pub fn decode(bytes: &[u8], dialect: Dialect) -> Decoded<Self> {
        first_line(bytes, |line| Self::in_line(line, dialect))
    }

    /// Decodes a 2024 unit's reply on RS-485, with the address that it came from.
    pub fn decode_from_bus(bytes: &[u8]) -> Decoded<(Address, Self)> {
        first_line(bytes, |line| {
            let (header, body) = BusDecoder::split(line).pop().ok_or(NOT_A_REPLY)?;
            let from = header.reply_from().ok_or(NOT_A_REPLY)?;
            Ok((from, Self::in_line(&body, Dialect::Y2024)?))
        })
    }

    fn in_line(line: &[u8], dialect: Dialect) -> Result<Self, Error> {
        let line: String = line.iter().map(|&byte| char::from(byte)).collect();
        let line = line.trim_end_matches('\r');
        for (start, _) in line.match_indices(['Q', 'L']) {
            let text = &line[start..];
            if text.starts_with("QMV") {
                return Err(Error::EarlyFirmware);
            }
            for board in Board::ALL {
                let mut prefixes = identity_prefixes(board).iter();
                if let Some(rest) = prefixes.find_map(|prefix| text.strip_prefix(prefix)) {
                    let identity = identity(board, rest).ok_or(NOT_A_REPLY)?;
                    return Ok(Self::Identity(Box::new(identity)));
                }
            }
            let mut fields = text.split('$');
            // Nothing may follow the `$` of a light report's last field.
            if let Some(report) = lights(&mut fields, dialect)
                && fields.eq([""])
            {
                return Ok(Self::Lights(report));
            }
        }
        Err(NOT_A_REPLY)
    }

    /// The reply as `board` sends it, newline included.
    pub fn encode(&self, board: Board) -> Vec<u8> {
        let mut bytes = match self {
            Self::Identity(identity) => encode_identity(identity),
            Self::Lights(report) => encode_lights(report, board),
        };
        bytes.push(b'\n');
        bytes
    }
}

const NOT_A_REPLY: Error = Error::Malformed("not a reply of a readerboard or a Busylight");

fn first_line<T>(bytes: &[u8], read: impl FnOnce(&[u8]) -> Result<T, Error>) -> Decoded<T> {
    let head = &bytes[..bytes.len().min(LONGEST_REPLY)];
    match head.iter().position(|&byte| byte == b'\n') {
        Some(end) => Decoded::finish(read(&head[..end]), end + 1),
        None if head.len() < LONGEST_REPLY => Decoded::NeedMore,
        None => Decoded::Invalid {
            why: NOT_A_REPLY,
            used: head.len(),
        },
    }
}

fn printable(text: &str) -> Option<String> {
    text.bytes()
        .all(|byte| matches!(byte, 0x20..=0x7E))
        .then(|| text.to_owned())
}

fn identity(board: Board, text: &str) -> Option<Identity> {
    let mut fields = text.split('$');
    let (&[address, usb, bus, global], fitted) = fields.next()?.as_bytes().split_first_chunk()?;
    let is_off_bus = address == board.spec().dialect.no_address();
    let mut tagged = |tag| printable(fields.next()?.strip_prefix(tag)?);
    let mut unit = Identity {
        board,
        address: if is_off_bus {
            None
        } else {
            Address::from_code(address)
        },
        usb_baud: BaudRate::from_code(usb),
        bus_baud: BaudRate::from_code(bus),
        global: GlobalAddress::from_code(global),
        hardware: tagged('V')?,
        firmware: tagged('R')?,
        serial: tagged('S')?,
        eeprom: fitted.first().copied().and_then(Eeprom::from_code),
        speaker: fitted.get(1).copied().and_then(Speaker::from_code),
        lights: None,
        dimmers: Vec::new(),
        planes: Vec::new(),
    };
    let mut fields = fields.peekable();
    if board.is_2024() {
        unit.lights = Some(lights(&mut fields, Dialect::Y2024)?);
        if let Some(levels) = fields.next_if(|field| field.starts_with('D')) {
            unit.dimmers = levels.as_bytes()[1..]
                .chunks_exact(2)
                .map(|pair| hex_pair(pair[0], pair[1]))
                .collect();
        }
    }
    for plane in 0..board.spec().planes {
        let tag = if plane == 0 { "M" } else { "" };
        let digits = fields.next()?.strip_prefix(tag)?;
        unit.planes.push(columns(digits)?);
    }
    Some(unit)
}

/// Reads one plane of the picture, which has two hex digits for each column.
fn columns(digits: &str) -> Option<[u8; WIDTH]> {
    let pairs = digits.as_bytes().chunks(2);
    let columns: Vec<u8> = pairs
        .map(|pair| hex_pair(pair[0], *pair.get(1)?))
        .collect::<Option<_>>()?;
    columns.try_into().ok()
}

fn lights<'a>(fields: &mut impl Iterator<Item = &'a str>, dialect: Dialect) -> Option<LightReport> {
    let tag = lights_prefix(dialect);
    Some(LightReport {
        lit: printable(fields.next()?.strip_prefix(tag)?)?,
        flash: sequence(fields.next()?.strip_prefix('F')?)?,
        strobe: sequence(fields.next()?.strip_prefix('S')?)?,
    })
}

fn sequence(text: &str) -> Option<SequenceReport> {
    let mut report = SequenceReport::default();
    let mut rest = text.as_bytes();
    if let [b'/', up, on, down, off, after @ ..] = rest {
        report.timing = Some(FlashTiming::from_codes([*up, *on, *down, *off])?);
        rest = after;
    }
    report.running = match rest.split_off_first()? {
        b'R' => true,
        b'S' => false,
        _ => return None,
    };
    match rest {
        // A 2023 Busylight says X for "no sequence". An X that is followed by @ is position 40.
        [b'_' | b'X'] => {}
        [position, b'@', steps @ ..] => {
            report.position = position.checked_sub(b'0')?;
            report.steps = printable(str::from_utf8(steps).ok()?)?;
        }
        _ => return None,
    }
    Some(report)
}

fn encode_lights(report: &LightReport, board: Board) -> Vec<u8> {
    let prefix = lights_prefix(board.spec().dialect);
    let mut bytes = format!("{prefix}{}$", report.lit).into_bytes();
    for (tag, sequence) in [(b'F', &report.flash), (b'S', &report.strobe)] {
        bytes.push(tag);
        if let Some(timing) = sequence.timing {
            bytes.push(b'/');
            bytes.extend(timing.codes());
        }
        bytes.push(if sequence.running { b'R' } else { b'S' });
        if sequence.steps.is_empty() {
            bytes.push(no_sequence_code(board));
        } else {
            bytes.extend([sequence.position.saturating_add(b'0'), b'@']);
            bytes.extend(sequence.steps.bytes());
        }
        bytes.push(b'$');
    }
    bytes
}

fn encode_identity(unit: &Identity) -> Vec<u8> {
    let mut bytes: Vec<u8> = identity_prefixes(unit.board)[0].into();
    bytes.extend([
        unit.address
            .map_or(unit.board.spec().dialect.no_address(), Address::code),
        unit.usb_baud.map_or(b'_', BaudRate::code),
        unit.bus_baud.map_or(b'_', BaudRate::code),
        unit.global.map_or(b'_', GlobalAddress::code),
    ]);
    bytes.extend(unit.eeprom.map(Eeprom::code));
    bytes.extend(unit.speaker.map(Speaker::code));
    bytes.extend(format!("$V{}$R{}$S{}$", unit.hardware, unit.firmware, unit.serial).bytes());
    if let Some(report) = &unit.lights {
        bytes.extend(encode_lights(report, unit.board));
    }
    if !unit.dimmers.is_empty() {
        bytes.push(b'D');
        for level in &unit.dimmers {
            bytes.extend(level.map_or(*b"__", hex));
        }
        bytes.push(b'$');
    }
    if !unit.planes.is_empty() {
        bytes.push(b'M');
    }
    for plane in &unit.planes {
        bytes.extend(plane.iter().flat_map(|&column| hex(column)));
        if unit.board.is_2024() {
            bytes.push(b'$');
        }
    }
    bytes
}
