//! One unit: its state, when it reads each byte, and what it answers.

use std::{collections::VecDeque, time::Duration};

use super::{
    framing::{Framing, Rules},
    hardware::{Arduino, Costs, Hardware},
    reader::Action,
    speaker::SimSpeaker,
};
use crate::{
    content::{Picture, Screen, fonts::font::Fonts, lights::lamps::Lamps},
    protocol::{
        LineSettings,
        readerboard::{
            Address, BaudRate, Board, BusFirmware, Command, Eeprom, GlobalAddress, Identity,
            LightReport, Reply, Settings, Speaker, reply_frame,
        },
    },
    sim::device::{Answer, Device},
};

/// How long a real sign takes to start.
pub const START_UP: Duration = Duration::from_secs(21);
const TIME_TO_ANSWER: Duration = Duration::from_millis(2);
/// A hang strikes when the matrix's last row has been lit, so a question that is already waiting gets its answer.
const TIME_TO_HANG: Duration = Duration::from_millis(4);
const READS_WHILE_HANGING: u8 = 2;
/// The bytes of a reply that wait in the port when the firmware has written the last.
const UNSENT: usize = 65;
/// What a speed of 38400 baud or more overflows to.
const LOCKED_OUT: LineSettings = LineSettings::at(244);

/// The weaknesses of real units. All are off by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// Silence after a restart, which opening a sign's USB port causes.
    pub start_up: Duration,
    /// Takes a real board's time over each byte, drawing and answer, and so can overrun its buffer.
    pub small_buffer: bool,
    /// Takes `=` and changes nothing.
    pub ignores_settings: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Port {
    Usb,
    Bus,
}

#[derive(Debug)]
pub struct SimBoard {
    pub limits: Limits,
    pub arduino: Arduino,
    pub firmware: BusFirmware,
    pub settings: Settings,
    pub screen: Screen,
    pub speaker: SimSpeaker,
    /// Commands obeyed, queries apart.
    pub obeyed: u64,
    /// Bytes that raised the error signal.
    pub errors: u64,
    /// Bytes that found the buffer full, except during start-up.
    pub bytes_lost: u64,
    /// Hangs that a later byte or a restart has met. [`Self::is_hung`] also knows of one that none has.
    pub hung: u64,
    /// The end of the last reply on RS-485, which firmware 2.3.7 cuts off by releasing the line too soon.
    pub reply_lost: Vec<u8>,
    pub(super) board: Board,
    /// The port that the wire goes to.
    port: Port,
    pub(super) configured: bool,
    pub(super) serial: String,
    framing: Framing,
    pub(super) lamps: Lamps,
    pub(super) matrix_level: u8,
    pub(super) lamp_levels: [u8; 8],
    pub(super) stored_levels: [u8; 8],
    /// When each mark of the latest Morse on a lamp starts and ends, and its lamp.
    pub(super) marks: Vec<(std::ops::Range<Duration>, usize)>,
    /// When each byte in the buffer is read.
    buffered: VecDeque<Duration>,
    started_at: Duration,
    pub(super) busy_until: Duration,
    /// Once it is hanging: how many more bytes it reads.
    last_reads: Option<u8>,
}

impl SimBoard {
    /// A unit on USB, with factory settings.
    pub fn new(board: Board) -> Self {
        Self {
            limits: Limits::default(),
            arduino: Arduino::default(),
            firmware: BusFirmware::default(),
            settings: Settings::default(),
            screen: Screen::new(board, Fonts::built_in()),
            speaker: SimSpeaker::default(),
            obeyed: 0,
            errors: 0,
            bytes_lost: 0,
            hung: 0,
            reply_lost: Vec::new(),
            board,
            port: Port::Usb,
            configured: false,
            serial: String::new(),
            framing: Framing::new(board),
            lamps: Lamps::new(board, board.spec().letters),
            matrix_level: u8::MAX,
            lamp_levels: [u8::MAX; 8],
            stored_levels: [u8::MAX; 8],
            marks: Vec::new(),
            buffered: VecDeque::new(),
            started_at: Duration::ZERO,
            busy_until: Duration::ZERO,
            last_reads: None,
        }
    }

    /// A unit that is already set to `line`: on RS-485 if it has an address.
    pub fn wired(board: Board, address: Option<Address>, line: LineSettings) -> Self {
        let mut unit = Self::new(board);
        let baud = BaudRate::new(line.baud.get()).unwrap_or(BaudRate::FACTORY);
        if address.is_some() {
            unit.settings = Settings {
                address,
                bus_baud: baud,
                ..unit.settings
            };
            (unit.port, unit.configured) = (Port::Bus, true);
        } else {
            unit.settings.usb_baud = baud;
        }
        unit
    }

    pub fn picture(&self, now: Duration) -> Picture {
        if self.is_hung(now) {
            Picture::BLANK
        } else {
            self.screen.picture_at(now)
        }
    }

    pub fn lights(&self, now: Duration) -> LightReport {
        let mut report = self.lamps.report(now);
        if let Some((_, lamp)) = self.marks.iter().find(|(time, _)| time.contains(&now)) {
            report.lit = self.lamps.letters_of(|place| place == *lamp);
        }
        report
    }

    /// Whether it is dark and deaf until it restarts.
    pub fn is_hung(&self, now: Duration) -> bool {
        self.screen.hangs_at().is_some_and(|since| since <= now)
    }

    /// Whether the lamps still show an error.
    pub fn error_showing(&self) -> bool {
        self.lamps.shows_error()
    }

    /// When the unit has finished starting and has read everything that it was sent.
    pub fn ready_at(&self) -> Duration {
        self.busy_until
    }

    pub fn restart(&mut self, now: Duration) {
        self.hung += u64::from(self.last_reads.take().is_none() && self.is_hung(now));
        if self.hardware().eeprom == Eeprom::None {
            (self.settings, self.serial, self.stored_levels) =
                (Settings::default(), String::new(), [u8::MAX; 8]);
        } else if self.rules() == Rules::Version2_3_7 {
            (self.settings.address, self.settings.global) = (None, GlobalAddress::FACTORY);
        }
        (self.matrix_level, self.lamp_levels) = (u8::MAX, self.stored_levels);
        (self.framing, self.lamps) = (
            Framing::new(self.board),
            Lamps::new(self.board, self.board.spec().letters),
        );
        self.screen.reset();
        self.speaker.stop(now);
        self.marks.clear();
        self.buffered.clear();
        self.started_at = now + self.limits.start_up;
        self.busy_until = self.started_at;
    }

    /// Native USB has no speed, and holds the host up where a serial port would lose bytes.
    fn has_uart(&self, port: Port) -> bool {
        port == Port::Bus || !self.board.spec().native_usb
    }

    pub(super) fn hardware(&self) -> &'static Hardware {
        Hardware::of(self.board, self.arduino)
    }

    pub(super) fn costs(&self) -> &'static Costs {
        if self.limits.small_buffer {
            &self.hardware().costs
        } else {
            &Costs::NONE
        }
    }

    fn rules(&self) -> Rules {
        Rules::of(self.board, self.firmware)
    }

    /// Feeds bytes that all arrive at `now`, and returns what the unit answers.
    pub fn exchange(&mut self, bytes: &[u8], now: Duration) -> Vec<u8> {
        bytes
            .iter()
            .filter_map(|&byte| self.hear(byte, now))
            .flat_map(|(_, reply)| reply)
            .collect()
    }

    /// The same over USB, whichever port the wire goes to.
    pub fn exchange_on_usb(&mut self, bytes: &[u8], now: Duration) -> Vec<u8> {
        bytes
            .iter()
            .filter_map(|&byte| self.receive(Port::Usb, byte, now))
            .flat_map(|(_, reply)| reply)
            .collect()
    }

    fn receive(&mut self, port: Port, byte: u8, arrival: Duration) -> Answer {
        let Settings {
            address, global, ..
        } = self.settings;
        let address = if port == Port::Bus {
            Some(address?)
        } else {
            None
        };
        let now = self.read_time(port, arrival)?;
        let heard = match address {
            Some(address) => self.framing.bus_byte(byte, self.rules(), address, global),
            None => self.framing.usb_byte(byte, self.rules()),
        };
        let is_lit = self.screen.last_shown() != &Picture::BLANK;
        self.busy_until = now + self.costs().round(is_lit, self.matrix_level);
        if heard.reset {
            self.busy_until += self.costs().reset();
        }
        if heard.error {
            self.errors += 1;
            self.lamps.signal_error(now);
        }
        let reply = match heard.action? {
            Action::Obey(Command::Query) => Reply::Identity(Box::new(self.identity(now))),
            Action::Obey(Command::QueryLights) => Reply::Lights(self.lights(now)),
            _ if self.is_hung(now) => return None,
            action => {
                self.obeyed += u64::from(!heard.is_part);
                self.act(action, now);
                return None;
            }
        };
        let mut bytes = reply.encode(self.board);
        if let Some(address) = address {
            bytes = reply_frame(address, global, &bytes);
        }
        let sent_in_time = bytes.len().saturating_sub(UNSENT);
        if self.limits.small_buffer && self.has_uart(port) {
            self.busy_until += self.line().wire_time(sent_in_time);
        }
        if port == Port::Bus && self.rules() == Rules::Version2_3_7 {
            self.reply_lost = bytes.split_off(sent_in_time);
        }
        (!bytes.is_empty()).then_some((now + TIME_TO_ANSWER, bytes))
    }

    /// When a byte that arrives at `arrival` is read, if ever.
    fn read_time(&mut self, port: Port, arrival: Duration) -> Option<Duration> {
        while self
            .buffered
            .pop_front_if(|read_at| *read_at <= arrival)
            .is_some()
        {}
        if self.buffered.len() >= self.hardware().buffer && self.has_uart(port) {
            self.bytes_lost += u64::from(arrival >= self.started_at);
            return None;
        }
        if let Some(moved_at) = self.screen.catch_up(arrival.max(self.busy_until)) {
            self.busy_until =
                self.busy_until.max(moved_at) + self.costs().show(self.screen.last_shown());
        }
        let now = arrival.max(self.busy_until);
        if let Some(since) = self.screen.hangs_at().filter(|&since| since <= now) {
            self.hung += u64::from(self.last_reads.is_none());
            let left = self.last_reads.get_or_insert(READS_WHILE_HANGING);
            *left = left
                .checked_sub(1)
                .filter(|_| arrival <= since + TIME_TO_HANG)?;
        }
        self.buffered.push_back(now);
        Some(now)
    }

    pub fn identity(&self, now: Duration) -> Identity {
        let Settings {
            address,
            usb_baud,
            bus_baud,
            global,
        } = self.settings;
        let (new, old_light) = (self.board.is_2024(), self.board == Board::Busylight2023);
        let (hardware, firmware, serial) = match self.board {
            Board::Busylight2023 => ("2.0.0", "2.0.0", "BXXX"),
            Board::Sign2023 => ("2.1.0", "1.0.0", "SIMULATED"),
            _ => ("3.2.2", "2.3.7", &self.serial[..]),
        };
        let lamp_level =
            |place: usize| self.lamps.can_dim(place).then_some(self.lamp_levels[place]);
        let matrix_level = self.board.is_sign().then_some(self.matrix_level);
        let dimmers = [matrix_level]
            .into_iter()
            .chain((0..self.board.spec().places).map(lamp_level));
        Identity {
            board: self.board,
            address,
            usb_baud: Some(usb_baud),
            bus_baud: Some(bus_baud).filter(|_| !old_light || address.is_some()),
            global: Some(global).filter(|_| !old_light || self.configured),
            hardware: hardware.into(),
            firmware: firmware.into(),
            serial: serial.into(),
            eeprom: new.then_some(self.hardware().eeprom),
            speaker: new.then_some(if self.hardware().has_tones {
                Speaker::Tones
            } else {
                Speaker::Simple
            }),
            lights: new.then(|| self.lights(now)),
            dimmers: dimmers.filter(|_| new).collect(),
            planes: self.screen.planes_at(now),
        }
    }
}

impl Device for SimBoard {
    fn opened(&mut self, now: Duration) {
        if self.port == Port::Usb && self.board.is_sign() && !self.limits.start_up.is_zero() {
            self.restart(now);
        }
    }

    fn line(&self) -> LineSettings {
        let baud = if self.port == Port::Bus {
            self.settings.bus_baud
        } else {
            self.settings.usb_baud
        };
        let overflows = self.board.is_2024() && self.hardware().is_8_bit && baud.get() >= 38_400;
        if overflows && self.has_uart(self.port) {
            LOCKED_OUT
        } else {
            baud.line()
        }
    }

    fn hear(&mut self, byte: u8, arrival: Duration) -> Answer {
        self.receive(self.port, byte, arrival)
    }
}
