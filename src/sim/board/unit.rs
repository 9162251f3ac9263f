//! The state of one unit, and when it reads each byte.

use std::{collections::VecDeque, ops::Range, time::Duration};

use super::{
    boot_loader::BootLoader,
    dark_times::DarkTimes,
    framing::{BusBehaviour, Framer},
    hardware::{Arduino, Hardware, WorkTimes},
    reader::Operation,
    speaker::SimSpeaker,
};
use crate::{
    content::{Picture, Screen, fonts::font::Fonts, lights::lamps::Lamps},
    protocol::{
        LineSettings,
        readerboard::{
            Address, BaudRate, Board, BusFirmware, Command, Eeprom, GlobalAddress, LightReport,
            Reply, Settings,
        },
    },
    sim::device::{SimDevice, Transmission},
};

/// How long a real sign takes to start.
pub const START_UP: Duration = Duration::from_secs(21);
/// A hang strikes when the matrix's last row has been lit, so a question that is already waiting gets its answer.
const TIME_TO_HANG: Duration = Duration::from_millis(4);
const READS_WHILE_HANGING: u8 = 2;
/// The line that an 8-bit board runs at when it is set to 38400 baud or more.
const LOCKED_OUT: LineSettings = LineSettings::at(244);

/// The weaknesses of real units. All are off by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct BoardLimits {
    /// Silence after a restart, which opening a sign's USB port causes. Unless it is zero, a Mega begins
    /// it in its boot loader.
    pub start_up: Duration,
    /// Takes a real board's time over each byte, drawing and answer, and so can overrun its buffer.
    pub small_buffer: bool,
    /// Takes `=` and changes nothing.
    pub ignores_settings: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum BoardPort {
    Usb,
    Bus,
}

/// One dot or dash of Morse on a lamp.
#[derive(Debug)]
pub(super) struct MorseMark {
    pub time: Range<Duration>,
    pub lamp: usize,
}

#[derive(Debug)]
pub struct SimBoard {
    pub limits: BoardLimits,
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
    /// How often it has hung. A hang is counted at the next byte or restart; [`Self::is_hung`] knows of it at once.
    pub hung: u64,
    /// The end of the last reply on RS-485, which firmware 2.3.7 cuts off by releasing the line too soon.
    pub reply_lost: Vec<u8>,
    pub(super) board: Board,
    /// The port that the wire goes to.
    port: BoardPort,
    /// Whether its settings have ever been set.
    pub(super) configured: bool,
    pub(super) serial: String,
    framer: Framer,
    pub(super) lamps: Lamps,
    pub(super) matrix_level: u8,
    pub(super) lamp_levels: [u8; 8],
    pub(super) stored_levels: [u8; 8],
    /// The latest Morse on a lamp.
    pub(super) marks: Vec<MorseMark>,
    pub(super) dark_times: DarkTimes,
    /// When the last byte of the latest reply has left.
    pub(super) reply_ends_at: Duration,
    /// When each byte in the buffer is read.
    buffered: VecDeque<Duration>,
    boot_loader: BootLoader,
    /// When the latest start-up ends.
    started_at: Duration,
    pub(super) busy_until: Duration,
    /// How many more bytes it reads, once it has begun to hang.
    last_reads: Option<u8>,
}

impl SimBoard {
    /// A unit on USB, with factory settings.
    pub fn new(board: Board) -> Self {
        Self {
            limits: BoardLimits::default(),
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
            port: BoardPort::Usb,
            configured: false,
            serial: String::new(),
            framer: Framer::new(board),
            lamps: Lamps::new(board, board.spec().letters),
            matrix_level: u8::MAX,
            lamp_levels: [u8::MAX; 8],
            stored_levels: [u8::MAX; 8],
            marks: Vec::new(),
            dark_times: DarkTimes::default(),
            reply_ends_at: Duration::ZERO,
            buffered: VecDeque::new(),
            boot_loader: BootLoader::default(),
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
            unit.port = BoardPort::Bus;
            unit.configured = true;
        } else {
            unit.settings.usb_baud = baud;
        }
        unit
    }

    /// What the matrix has been given to show. See also [`Self::visible_picture`].
    pub fn picture(&self, now: Duration) -> Picture {
        if self.is_hung(now) {
            Picture::BLANK
        } else {
            self.screen.picture_at(now)
        }
    }

    pub fn lights(&self, now: Duration) -> LightReport {
        let mut report = self.lamps.report(now);
        if let Some(mark) = self.marks.iter().find(|mark| mark.time.contains(&now)) {
            report.lit = self.lamps.letters_of(|place| place == mark.lamp);
        }
        report
    }

    /// Whether it is dark and deaf until it restarts.
    pub fn is_hung(&self, now: Duration) -> bool {
        self.screen.hangs_at().is_some_and(|since| since <= now)
    }

    /// Whether it is a Mega that has restarted and has not yet begun to run the firmware.
    pub fn is_in_boot_loader(&self, now: Duration) -> bool {
        self.boot_loader.is_running(now)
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
        let is_hang_counted = self.last_reads.is_some();
        if self.is_hung(now) && !is_hang_counted {
            self.hung += 1;
        }
        self.last_reads = None;
        if self.hardware().eeprom == Eeprom::None {
            self.settings = Settings::default();
            self.serial.clear();
            self.stored_levels = [u8::MAX; 8];
        } else if self.bus_behaviour() == BusBehaviour::Version2_3_7 {
            self.settings.address = None;
            self.settings.global = GlobalAddress::FACTORY;
        }
        self.matrix_level = u8::MAX;
        self.lamp_levels = self.stored_levels;
        self.framer = Framer::new(self.board);
        self.lamps = Lamps::new(self.board, self.board.spec().letters);
        self.screen.reset();
        self.speaker.stop(now);
        self.marks.clear();
        self.dark_times.end_at(now);
        self.reply_ends_at = now;
        self.buffered.clear();
        if self.board.is_sign() && self.arduino == Arduino::Mega {
            self.boot_loader = BootLoader::start(now, self.limits.start_up);
        }
        self.started_at = now + self.limits.start_up;
        self.busy_until = self.started_at;
    }

    /// Native USB has no speed, and holds the host up where a serial port would lose bytes.
    pub(super) fn has_uart(&self, port: BoardPort) -> bool {
        port == BoardPort::Bus || !self.board.spec().native_usb
    }

    pub(super) fn hardware(&self) -> &'static Hardware {
        Hardware::of(self.board, self.arduino)
    }

    pub(super) fn times(&self) -> &'static WorkTimes {
        if self.limits.small_buffer {
            &self.hardware().times
        } else {
            &WorkTimes::NONE
        }
    }

    pub(super) fn bus_behaviour(&self) -> BusBehaviour {
        BusBehaviour::of(self.board, self.firmware)
    }

    /// Feeds bytes that all arrive at `now`, and returns what the unit answers.
    pub fn exchange(&mut self, bytes: &[u8], now: Duration) -> Vec<u8> {
        self.exchange_on(self.port, bytes, now)
    }

    /// Like [`Self::exchange`], but over USB whichever port the wire goes to.
    pub fn exchange_on_usb(&mut self, bytes: &[u8], now: Duration) -> Vec<u8> {
        self.exchange_on(BoardPort::Usb, bytes, now)
    }

    fn exchange_on(&mut self, port: BoardPort, bytes: &[u8], now: Duration) -> Vec<u8> {
        bytes
            .iter()
            .filter_map(|&byte| self.receive_on(port, byte, now))
            .flat_map(|reply| reply.bytes)
            .collect()
    }

    fn receive_on(&mut self, port: BoardPort, byte: u8, arrival: Duration) -> Option<Transmission> {
        if self.is_in_boot_loader(arrival) {
            if port == BoardPort::Usb {
                self.started_at += self.boot_loader.take_byte(arrival);
                self.busy_until = self.started_at;
            }
            return None;
        }
        let bus_address = match port {
            // A unit with no address has its RS-485 port switched off.
            BoardPort::Bus => Some(self.settings.address?),
            BoardPort::Usb => None,
        };
        let now = self.read_time(port, arrival)?;
        let behaviour = self.bus_behaviour();
        let outcome = match bus_address {
            Some(address) => self
                .framer
                .bus_byte(byte, behaviour, address, self.settings.global),
            None => self.framer.usb_byte(byte, behaviour),
        };
        let is_lit = self.screen.last_shown() != &Picture::BLANK;
        self.busy_until = now + self.times().round(is_lit, self.matrix_level);
        if outcome.reset {
            self.busy_until += self.times().reset();
        }
        if outcome.error {
            self.errors += 1;
            self.lamps.signal_error(now);
        }
        let reply = match outcome.operation? {
            Operation::Obey(Command::Query) => Reply::Identity(Box::new(self.identity(now))),
            Operation::Obey(Command::QueryLights) => Reply::Lights(self.lights(now)),
            _ if self.is_hung(now) => return None,
            operation => {
                self.obeyed += u64::from(!outcome.is_part);
                self.carry_out(operation, now);
                return None;
            }
        };
        self.send_reply(&reply, port, now)
    }

    /// When a byte that arrives at `arrival` is read, if ever.
    fn read_time(&mut self, port: BoardPort, arrival: Duration) -> Option<Duration> {
        let already_read = self
            .buffered
            .iter()
            .take_while(|&&read_at| read_at <= arrival)
            .count();
        self.buffered.drain(..already_read);
        if self.buffered.len() >= self.hardware().buffer && self.has_uart(port) {
            self.bytes_lost += u64::from(arrival >= self.started_at);
            return None;
        }
        if let Some(moved_at) = self.screen.catch_up(arrival.max(self.busy_until)) {
            self.busy_until =
                self.busy_until.max(moved_at) + self.times().show(self.screen.last_shown());
        }
        let now = arrival.max(self.busy_until);
        if let Some(hung_at) = self.screen.hangs_at()
            && hung_at <= now
        {
            self.hung += u64::from(self.last_reads.is_none());
            let reads_left = self.last_reads.get_or_insert(READS_WHILE_HANGING);
            if *reads_left == 0 || arrival > hung_at + TIME_TO_HANG {
                return None;
            }
            *reads_left -= 1;
        }
        self.buffered.push_back(now);
        Some(now)
    }

    /// The speed at which `port` really runs.
    pub(super) fn line_of(&self, port: BoardPort) -> LineSettings {
        let baud = match port {
            BoardPort::Usb => self.settings.usb_baud,
            BoardPort::Bus => self.settings.bus_baud,
        };
        let overflows = self.board.is_2024() && self.hardware().is_8_bit && baud.get() >= 38_400;
        if overflows && self.has_uart(port) {
            LOCKED_OUT
        } else {
            baud.line()
        }
    }
}

impl SimDevice for SimBoard {
    fn opened(&mut self, now: Duration) {
        if self.port == BoardPort::Usb && self.board.is_sign() && !self.limits.start_up.is_zero() {
            self.restart(now);
        }
    }

    fn line(&self) -> LineSettings {
        self.line_of(self.port)
    }

    fn receive(&mut self, byte: u8, arrival: Duration) -> Option<Transmission> {
        self.receive_on(self.port, byte, arrival)
    }
}
