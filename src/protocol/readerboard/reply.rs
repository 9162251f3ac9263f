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

const EEPROMS: [(Eeprom, u8); 3] = [
    (Eeprom::Internal, b'I'),
    (Eeprom::External, b'X'),
    (Eeprom::None, b'_'),
];
const SPEAKERS: [(Speaker, u8); 3] = [
    (Speaker::Tones, b'T'),
    (Speaker::Simple, b'S'),
    (Speaker::None, b'_'),
];
const PREFIXES: [(Board, &str); 6] = [
    (Board::Sign2023, "QM="),
    (Board::Sign2023, "QL="),
    (Board::Busylight2023, "QB="),
    (Board::Rgb2024, "Q0C="),
    (Board::Mono2024, "Q0M="),
    (Board::Busylight2024, "Q0B="),
];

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
        if board == Board::Busylight2023 {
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
            Ok((
                header.reply_from().ok_or(NOT_A_REPLY)?,
                Self::in_line(&body, Dialect::Y2024)?,
            ))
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
            if let Some((board, prefix)) =
                PREFIXES.iter().find(|(_, prefix)| text.starts_with(prefix))
            {
                let identity = identity(*board, &text[prefix.len()..]).ok_or(NOT_A_REPLY)?;
                return Ok(Self::Identity(Box::new(identity)));
            }
            let mut fields = text.split('$');
            if let (Some(report), Some(""), None) =
                (lights(&mut fields, dialect), fields.next(), fields.next())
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
    let mut tagged = |tag| printable(fields.next()?.strip_prefix(tag)?);
    let mut unit = Identity {
        board,
        address: Address::from_code(address)
            .filter(|_| address != board.spec().dialect.no_address()),
        usb_baud: BaudRate::from_code(usb),
        bus_baud: BaudRate::from_code(bus),
        global: GlobalAddress::from_code(global),
        hardware: tagged('V')?,
        firmware: tagged('R')?,
        serial: tagged('S')?,
        eeprom: EEPROMS
            .iter()
            .find(|row| Some(&row.1) == fitted.first())
            .map(|row| row.0),
        speaker: SPEAKERS
            .iter()
            .find(|row| Some(&row.1) == fitted.get(1))
            .map(|row| row.0),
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
        let digits = fields
            .next()?
            .strip_prefix(if plane == 0 { "M" } else { "" })?;
        let columns = digits
            .as_bytes()
            .chunks(2)
            .map(|pair| hex_pair(pair[0], *pair.get(1)?));
        unit.planes
            .push(columns.collect::<Option<Vec<u8>>>()?.try_into().ok()?);
    }
    Some(unit)
}

fn lights<'a>(fields: &mut impl Iterator<Item = &'a str>, dialect: Dialect) -> Option<LightReport> {
    let tag = if dialect == Dialect::Y2024 { "L0" } else { "L" };
    Some(LightReport {
        lit: printable(fields.next()?.strip_prefix(tag)?)?,
        flash: sequence(fields.next()?.strip_prefix('F')?)?,
        strobe: sequence(fields.next()?.strip_prefix('S')?)?,
    })
}

fn sequence(text: &str) -> Option<SequenceReport> {
    let (timing, rest) = match text.as_bytes() {
        [b'/', a, b, c, d, rest @ ..] => (Some(FlashTiming::from_codes([*a, *b, *c, *d])?), rest),
        rest => (None, rest),
    };
    let (run, position, steps) = match rest {
        // A 2023 Busylight says X for "none"; followed by @ it is position 40.
        [run @ (b'R' | b'S'), b'_' | b'X'] => (run, 0, &[][..]),
        [run @ (b'R' | b'S'), position, b'@', steps @ ..] => {
            (run, position.checked_sub(b'0')?, steps)
        }
        _ => return None,
    };
    Some(SequenceReport {
        timing,
        running: *run == b'R',
        position,
        steps: printable(str::from_utf8(steps).ok()?)?,
    })
}

fn encode_lights(report: &LightReport, board: Board) -> Vec<u8> {
    let mut bytes =
        format!("L{}{}$", if board.is_2024() { "0" } else { "" }, report.lit).into_bytes();
    for (tag, sequence) in [(b'F', &report.flash), (b'S', &report.strobe)] {
        bytes.push(tag);
        if let Some(timing) = sequence.timing {
            bytes.push(b'/');
            bytes.extend(timing.codes());
        }
        bytes.push(if sequence.running { b'R' } else { b'S' });
        if sequence.steps.is_empty() {
            bytes.push(if board == Board::Busylight2023 {
                b'X'
            } else {
                b'_'
            });
        } else {
            bytes.extend([sequence.position.saturating_add(b'0'), b'@']);
            bytes.extend(sequence.steps.bytes());
        }
        bytes.push(b'$');
    }
    bytes
}

fn encode_identity(unit: &Identity) -> Vec<u8> {
    let mut bytes: Vec<u8> = PREFIXES
        .iter()
        .find(|row| row.0 == unit.board)
        .map_or("", |row| row.1)
        .into();
    bytes.extend([
        unit.address
            .map_or(unit.board.spec().dialect.no_address(), Address::code),
        unit.usb_baud.map_or(b'_', BaudRate::code),
        unit.bus_baud.map_or(b'_', BaudRate::code),
        unit.global.map_or(b'_', GlobalAddress::code),
    ]);
    bytes.extend(
        EEPROMS
            .iter()
            .find(|row| Some(row.0) == unit.eeprom)
            .map(|row| row.1),
    );
    bytes.extend(
        SPEAKERS
            .iter()
            .find(|row| Some(row.0) == unit.speaker)
            .map(|row| row.1),
    );
    bytes.extend(format!("$V{}$R{}$S{}$", unit.hardware, unit.firmware, unit.serial).bytes());
    if let Some(report) = &unit.lights {
        bytes.extend(encode_lights(report, unit.board));
    }
    if !unit.dimmers.is_empty() {
        bytes.push(b'D');
        bytes.extend(
            unit.dimmers
                .iter()
                .flat_map(|level| level.map_or(*b"__", hex))
                .chain([b'$']),
        );
    }
    bytes.extend(unit.planes.first().map(|_| b'M'));
    for plane in &unit.planes {
        bytes.extend(plane.iter().flat_map(|&column| hex(column)));
        bytes.extend(unit.board.is_2024().then_some(b'$'));
    }
    bytes
}
