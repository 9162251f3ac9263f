//! Where commands start and end on a unit's two ports, which share one parser.

use super::{
    grammar::Byte,
    reader::{Action, Progress, Reader},
    scratch::Scratch,
};
use crate::protocol::readerboard::{
    Address, Board, BusDecoder, BusEvent, BusFirmware, Command, END, GlobalAddress,
};

const ALL_OFF: u8 = 0x80;
const LIST: u8 = 0xB0;
const REPLIES: [u8; 2] = [0xD0, 0xF0];
const SET_TOP_BIT: u8 = 0x7E;
const LITERAL: u8 = 0x7F;

/// How a unit behaves on RS-485.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rules {
    Guides,
    Version2_0_0,
    Version2_3_7,
}

impl Rules {
    pub fn of(board: Board, firmware: BusFirmware) -> Self {
        match (firmware, board) {
            // No firmware for a 2023 sign is published.
            (BusFirmware::Repaired, _) | (_, Board::Sign2023) => Self::Guides,
            (_, Board::Busylight2023) => Self::Version2_0_0,
            _ => Self::Version2_3_7,
        }
    }
}

/// What one byte caused. The error comes first.
#[derive(Debug, Default)]
pub struct Heard {
    pub error: bool,
    /// The parser was made ready for a new command, which takes a while.
    pub reset: bool,
    pub action: Option<Action>,
    /// More of the command is to come.
    pub is_part: bool,
}

#[derive(Debug)]
enum Phase {
    Idle,
    ListCount,
    List,
    Command(Reader),
    /// After a command or a header for another unit. Like `Failed`, it passes over bytes.
    Done,
    Failed,
}

#[derive(Debug)]
pub struct Framing {
    board: Board,
    phase: Phase,
    scratch: Scratch,
    last_was_bus: bool,
    /// For a unit that follows the guides.
    decoder: BusDecoder,
    /// For one that does not: the top bit of the byte after an escape.
    escape: Option<u8>,
    is_for_all: bool,
    heard: Heard,
}

impl Framing {
    pub fn new(board: Board) -> Self {
        Self {
            board,
            phase: Phase::Idle,
            scratch: Scratch::new(board),
            last_was_bus: false,
            decoder: BusDecoder::default(),
            escape: None,
            is_for_all: false,
            heard: Heard::default(),
        }
    }

    pub fn usb_byte(&mut self, byte: u8, rules: Rules) -> Heard {
        if std::mem::take(&mut self.last_was_bus) {
            match (rules, &self.phase) {
                (Rules::Guides, _) => self.reset(),
                (Rules::Version2_0_0, Phase::Idle) | (Rules::Version2_3_7, Phase::Done) => {}
                (Rules::Version2_0_0, _) => self.fail(),
                (Rules::Version2_3_7, _) => self.fail_and_reset(),
            }
        }
        self.is_for_all = false;
        // To a 2023 Busylight the terminator is a byte like any other until a command is over.
        let is_end = byte == END && self.board != Board::Busylight2023;
        match self.phase {
            Phase::Done | Phase::Failed if byte == END => self.reset(),
            Phase::Idle if is_end => self.reset(),
            _ if is_end => self.fail_and_reset(),
            Phase::Idle => {
                self.phase = Phase::Command(Reader::default());
                self.body_byte(byte);
            }
            _ => self.body_byte(byte),
        }
        std::mem::take(&mut self.heard)
    }

    pub fn bus_byte(
        &mut self,
        byte: u8,
        rules: Rules,
        address: Address,
        global: GlobalAddress,
    ) -> Heard {
        let last_was_bus = std::mem::replace(&mut self.last_was_bus, true);
        let is_header = byte >= 0x80;
        // The published firmwares look for their address in a header's low four bits, whatever its kind.
        let is_mine = is_header && [address.get(), global.get()].contains(&(byte & 15));
        match rules {
            Rules::Guides => self.follow_guides(byte, address, global),
            // Every header is taken for "all off".
            Rules::Version2_0_0 => {
                self.heard.error = !last_was_bus && !matches!(self.phase, Phase::Idle);
                self.heard.action = is_mine.then_some(Action::AllOff);
                self.phase = Phase::Done;
            }
            Rules::Version2_3_7 if is_header => {
                // Only a frame that did not end well resets the parser, and so empties the buffer.
                if last_was_bus && !matches!(self.phase, Phase::Done) {
                    self.fail_and_reset();
                }
                self.is_for_all = byte & 15 == global.get();
                self.phase = Phase::Done;
                match byte & 0xF0 {
                    kind if !is_mine || REPLIES.contains(&kind) => {}
                    ALL_OFF => self.heard.action = Some(Action::AllOff),
                    LIST => self.phase = Phase::ListCount,
                    // The header for one unit is itself read as a command.
                    _ => self.fail(),
                }
            }
            Rules::Version2_3_7 => match (self.escape.take(), byte) {
                (None, SET_TOP_BIT) => self.escape = Some(0x80),
                (None, LITERAL) => self.escape = Some(0),
                (top_bit, _) => self.body_byte(byte | top_bit.unwrap_or(0)),
            },
        }
        std::mem::take(&mut self.heard)
    }

    fn follow_guides(&mut self, byte: u8, address: Address, global: GlobalAddress) {
        match self.decoder.push(byte) {
            Some(BusEvent::Header(header)) if !header.reaches(address, global) => {
                self.phase = Phase::Done
            }
            Some(BusEvent::Header(header)) if header.is_all_off() => {
                (self.phase, self.heard.action) = (Phase::Done, Some(Action::AllOff));
            }
            Some(BusEvent::Header(_)) => {
                self.reset();
                self.phase = Phase::Command(Reader::default());
            }
            Some(BusEvent::Body(byte)) => self.body_byte(byte),
            None => {}
        }
    }

    fn body_byte(&mut self, byte: u8) {
        match &mut self.phase {
            Phase::Idle | Phase::Done | Phase::Failed => {}
            // A list goes into the buffer as six-bit characters and is never compared. It ends once the buffer
            // holds more bytes than its first says, which may be left from an earlier frame.
            Phase::ListCount | Phase::List => {
                let is_count = matches!(self.phase, Phase::ListCount);
                let Some(number) = Byte::SixBit
                    .read(byte, self.board)
                    .filter(|&number| number > 0 || !is_count)
                else {
                    return self.fail();
                };
                self.scratch.keep(number);
                let is_whole =
                    !is_count && self.scratch.kept().len() > self.scratch.first::<1>()[0].into();
                self.phase = if is_whole {
                    Phase::Command(Reader::default())
                } else {
                    Phase::List
                };
            }
            Phase::Command(reader) => match reader.push(byte, &mut self.scratch, self.board) {
                None => self.fail(),
                Some(Progress::More(action)) => {
                    (self.heard.action, self.heard.is_part) = (action, true)
                }
                Some(Progress::Whole(action)) => self.finish(action),
            },
        }
    }

    fn finish(&mut self, action: Action) {
        let is_query = matches!(action, Action::Obey(Command::Query | Command::QueryLights));
        let is_setting = matches!(
            action,
            Action::Obey(Command::Configure(_)) | Action::SetSerial(_)
        );
        if self.last_was_bus && (is_setting || (is_query && !self.board.is_2024())) {
            return self.fail();
        }
        self.heard.action = Some(action).filter(|_| !(is_query && self.is_for_all));
        self.phase = Phase::Done;
    }

    fn fail(&mut self) {
        (self.phase, self.heard.error) = (Phase::Failed, true);
    }

    fn fail_and_reset(&mut self) {
        self.fail();
        self.reset();
    }

    fn reset(&mut self) {
        self.scratch.clear();
        (self.phase, self.escape, self.heard.reset) = (Phase::Idle, None, true);
    }
}
