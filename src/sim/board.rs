//! A readerboard or a Busylight. On USB it behaves as the published firmware does; on RS-485, as the guides say.

use std::{collections::VecDeque, time::Duration};

use super::{Answer, lamps::Lamps};
use crate::{
    content::{Picture, Screen, font::Fonts},
    protocol::{
        Decoded, LineSettings,
        readerboard::{
            Address, BaudRate, Board, BusDecoder, BusEvent, Command, Dimmer, END, Eeprom, Identity, LightReport, Reply,
            Settings, Speaker, reply_frame,
        },
    },
};

/// How long a real sign shows its banners.
pub const START_UP: Duration = Duration::from_secs(21);
const BUFFER: usize = 64;
const TIME_TO_READ_A_BYTE: Duration = Duration::from_micros(1250);
const TIME_TO_ANSWER: Duration = Duration::from_millis(2);
/// The simulator's own choice; the real test's length is not known.
const LAMP_TEST: Duration = Duration::from_secs(4);
/// What a speed of 38400 baud or more overflows to on a Mega.
const LOCKED_OUT: LineSettings = LineSettings::at(244);

/// The weaknesses of real units. All are off by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// Silence after a restart, which opening a sign's USB port causes.
    pub start_up: Duration,
    /// Reads 800 bytes a second from a 64-byte buffer, and loses what does not fit.
    pub small_buffer: bool,
    /// Takes `=` and changes nothing.
    pub ignores_settings: bool,
}

#[derive(Debug)]
enum Parser {
    /// Waits for a command, or on RS-485 for a header that reaches this unit.
    Idle,
    Reading(Vec<u8>),
    /// Skips to the USB terminator.
    Skipping,
}

#[derive(Debug)]
pub struct SimBoard {
    pub limits: Limits,
    pub settings: Settings,
    pub screen: Screen,
    /// Commands obeyed, queries apart.
    pub obeyed: u64,
    pub errors: u64,
    pub bytes_lost: u64,
    board: Board,
    /// Present when the wire goes to the RS-485 port.
    bus: Option<BusDecoder>,
    configured: bool,
    lamps: Lamps,
    dimmers: Vec<Option<u8>>,
    parser: Parser,
    /// When each byte in the buffer is read.
    buffered: VecDeque<Duration>,
    busy_until: Duration,
}

impl SimBoard {
    /// A unit on USB, with factory settings.
    pub fn new(board: Board) -> Self {
        let dimmers = match board {
            Board::Busylight2024 => (0..8).map(|slot| [3, 5, 7].contains(&slot).then_some(0xFF)).collect(),
            _ if board.is_2024() => vec![Some(0xFF); 9],
            _ => Vec::new(),
        };
        Self {
            limits: Limits::default(),
            settings: Settings::default(),
            screen: Screen::new(board, Fonts::built_in()),
            obeyed: 0,
            errors: 0,
            bytes_lost: 0,
            board,
            bus: None,
            configured: false,
            lamps: Lamps::new(board),
            dimmers,
            parser: Parser::Idle,
            buffered: VecDeque::new(),
            busy_until: Duration::ZERO,
        }
    }

    /// A unit that is already set to `line`: on RS-485 if it has an address.
    pub(super) fn wired(board: Board, address: Option<Address>, line: LineSettings) -> Self {
        let mut unit = Self::new(board);
        let baud = BaudRate::new(line.baud.get()).unwrap_or(BaudRate::FACTORY);
        if address.is_some() {
            unit.settings = Settings { address, bus_baud: baud, ..unit.settings };
            (unit.bus, unit.configured) = (Some(BusDecoder::default()), true);
        } else {
            unit.settings.usb_baud = baud;
        }
        unit
    }

    pub fn picture(&self, now: Duration) -> Picture {
        self.screen.picture_at(now)
    }

    pub fn lights(&self, now: Duration) -> LightReport {
        self.lamps.report(now)
    }

    /// When the unit has finished starting and has read everything that it was sent.
    pub fn ready_at(&self) -> Duration {
        self.busy_until
    }

    pub fn restart(&mut self, now: Duration) {
        self.screen.reset();
        self.lamps = Lamps::new(self.board);
        self.parser = Parser::Idle;
        self.buffered.clear();
        self.busy_until = now + self.limits.start_up;
    }

    /// The host opened the port.
    pub(super) fn opened(&mut self, now: Duration) {
        if self.bus.is_none() && self.board.is_sign() && !self.limits.start_up.is_zero() {
            self.restart(now);
        }
    }

    pub(super) fn line(&self) -> LineSettings {
        let baud = if self.bus.is_some() { self.settings.bus_baud } else { self.settings.usb_baud };
        let has_uart = self.bus.is_some() || !self.board.spec().native_usb;
        if self.board.is_2024() && has_uart && baud.get() >= 38_400 { LOCKED_OUT } else { baud.line() }
    }

    /// Feeds bytes that all arrive at `now`, and returns what the unit answers.
    pub fn exchange(&mut self, bytes: &[u8], now: Duration) -> Vec<u8> {
        bytes.iter().filter_map(|&byte| self.hear(byte, now)).flat_map(|(_, reply)| reply).collect()
    }

    pub(super) fn hear(&mut self, byte: u8, arrival: Duration) -> Answer {
        while self.buffered.pop_front_if(|read_at| *read_at <= arrival).is_some() {}
        if self.buffered.len() >= BUFFER {
            self.bytes_lost += 1;
            return None;
        }
        let now = arrival.max(self.busy_until);
        self.buffered.push_back(now);
        self.busy_until = now + if self.limits.small_buffer { TIME_TO_READ_A_BYTE } else { Duration::ZERO };
        let reply = match self.bus.as_mut().map(|bus| bus.push(byte)) {
            None => self.usb_byte(byte, now)?,
            Some(event) => reply_frame(self.settings.address?, self.settings.global, &self.bus_event(event?, now)?),
        };
        Some((now + TIME_TO_ANSWER, reply))
    }

    fn usb_byte(&mut self, byte: u8, now: Duration) -> Option<Vec<u8>> {
        match (&self.parser, byte) {
            (Parser::Skipping, END) => self.parser = Parser::Idle,
            (Parser::Skipping, _) => {}
            (Parser::Idle, END) if self.board == Board::Busylight2023 => {
                self.fail(now);
                self.parser = Parser::Skipping;
            }
            (Parser::Idle, END) => {}
            _ => {
                let reply = self.command_byte(byte, now);
                if matches!(self.parser, Parser::Idle) && byte != END {
                    self.parser = Parser::Skipping;
                }
                return reply;
            }
        }
        None
    }

    fn bus_event(&mut self, event: BusEvent, now: Duration) -> Option<Vec<u8>> {
        match event {
            BusEvent::Header(header) => {
                let reached = header.reaches(self.settings.address?, self.settings.global);
                self.parser = if reached && !header.is_all_off() { Parser::Reading(Vec::new()) } else { Parser::Idle };
                if reached && header.is_all_off() {
                    self.obey(&Command::LightsOff, now);
                    self.screen.replace(Picture::BLANK);
                }
                None
            }
            BusEvent::Body(byte) if matches!(self.parser, Parser::Reading(_)) => self.command_byte(byte, now),
            BusEvent::Body(_) => None,
        }
    }

    /// Leaves the parser idle once the command is whole or wrong.
    fn command_byte(&mut self, byte: u8, now: Duration) -> Option<Vec<u8>> {
        let mut bytes = match std::mem::replace(&mut self.parser, Parser::Idle) {
            Parser::Reading(bytes) => bytes,
            _ => Vec::new(),
        };
        bytes.push(byte);
        // A long command can only end at a mark, so decoding at every byte would be wasted.
        let worth_decoding = bytes.len() <= 10 || matches!(byte, b'$' | 0x1B | END) || bytes.len() % 64 == 0;
        match if worth_decoding { Command::decode(&bytes, self.board) } else { Decoded::NeedMore } {
            Decoded::NeedMore => self.parser = Parser::Reading(bytes),
            Decoded::Invalid { .. } => self.fail(now),
            Decoded::Frame { value, .. } => return self.obey(&value, now),
        }
        None
    }

    fn fail(&mut self, now: Duration) {
        self.errors += 1;
        self.lamps.signal_error(now);
    }

    fn obey(&mut self, command: &Command, now: Duration) -> Option<Vec<u8>> {
        let on_bus = self.bus.is_some();
        match command {
            Command::Query | Command::QueryLights if on_bus && !self.board.is_2024() => self.fail(now),
            Command::Configure(_) if on_bus => self.fail(now),
            Command::Query => return Some(Reply::Identity(Box::new(self.identity(now))).encode(self.board)),
            Command::QueryLights => return Some(Reply::Lights(self.lights(now)).encode(self.board)),
            Command::Configure(_) if self.limits.ignores_settings => {}
            Command::Configure(settings) => (self.settings, self.configured) = (*settings, true),
            Command::LampTest => self.busy_until = now + LAMP_TEST,
            Command::Dim { what, level } => {
                let slots = match what {
                    Dimmer::Matrix => 0..1,
                    Dimmer::AllLights => 1..self.dimmers.len(),
                    Dimmer::Light(led) => self.lamps.place(*led).map_or(0..0, |place| place + 1..place + 2),
                };
                self.dimmers[slots].iter_mut().flatten().for_each(|dimmer| *dimmer = *level);
            }
            _ => {
                self.screen.apply(command, now);
                self.lamps.apply(command, now);
            }
        }
        self.obeyed += 1;
        None
    }

    pub fn identity(&self, now: Duration) -> Identity {
        let Settings { address, usb_baud, bus_baud, global } = self.settings;
        let (new, old_light) = (self.board.is_2024(), self.board == Board::Busylight2023);
        let (hardware, firmware, serial) = match self.board {
            Board::Busylight2023 => ("2.0.0", "2.0.0", "BXXX"),
            Board::Sign2023 => ("2.1.0", "1.0.0", "SIMULATED"),
            _ => ("3.2.2", "2.3.7", ""),
        };
        Identity {
            board: self.board,
            address,
            usb_baud: Some(usb_baud),
            bus_baud: Some(bus_baud).filter(|_| !old_light || address.is_some()),
            global: Some(global).filter(|_| !old_light || self.configured),
            hardware: hardware.into(),
            firmware: firmware.into(),
            serial: serial.into(),
            eeprom: new.then_some(Eeprom::Internal),
            speaker: new.then_some(if self.board.is_sign() { Speaker::Tones } else { Speaker::Simple }),
            lights: new.then(|| self.lights(now)),
            dimmers: self.dimmers.clone(),
            planes: self.screen.planes_at(now),
        }
    }
}
