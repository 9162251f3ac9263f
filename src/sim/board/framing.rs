//! Where commands start and end on a unit's two ports, which share one parser.

use super::{
    field_buffer::FieldBuffer,
    grammar::ByteKind,
    reader::{CommandProgress, CommandReader, Operation},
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
pub enum BusBehaviour {
    Guides,
    Version2_0_0,
    Version2_3_7,
}

impl BusBehaviour {
    pub fn of(board: Board, firmware: BusFirmware) -> Self {
        match (firmware, board) {
            // No firmware for a 2023 sign is published.
            (BusFirmware::Repaired, _) | (_, Board::Sign2023) => Self::Guides,
            (_, Board::Busylight2023) => Self::Version2_0_0,
            _ => Self::Version2_3_7,
        }
    }
}

/// What one byte caused. An error is signalled before the operation is carried out.
#[derive(Debug, Default)]
pub struct ByteOutcome {
    pub error: bool,
    /// The parser was made ready for a new command, which takes a while.
    pub reset: bool,
    pub operation: Option<Operation>,
    /// More of the command is to come.
    pub is_part: bool,
}

#[derive(Debug)]
enum FramePhase {
    Idle,
    ListCount,
    List,
    Command(CommandReader),
    /// After a command or a header for another unit. Bytes are ignored, as in `Failed`.
    Done,
    Failed,
}

#[derive(Debug)]
pub struct Framer {
    board: Board,
    phase: FramePhase,
    buffer: FieldBuffer,
    last_was_bus: bool,
    /// Decodes RS-485 for a unit that follows the guides.
    decoder: BusDecoder,
    /// On firmware 2.3.7, the top bit that an escape has given to the next byte.
    escape: Option<u8>,
    is_for_all: bool,
    outcome: ByteOutcome,
}

impl Framer {
    pub fn new(board: Board) -> Self {
        Self {
            board,
            phase: FramePhase::Idle,
            buffer: FieldBuffer::new(board),
            last_was_bus: false,
            decoder: BusDecoder::default(),
            escape: None,
            is_for_all: false,
            outcome: ByteOutcome::default(),
        }
    }

    pub fn usb_byte(&mut self, byte: u8, behaviour: BusBehaviour) -> ByteOutcome {
        if std::mem::take(&mut self.last_was_bus) {
            match (behaviour, &self.phase) {
                (BusBehaviour::Guides, _) => self.reset(),
                (BusBehaviour::Version2_0_0, FramePhase::Idle)
                | (BusBehaviour::Version2_3_7, FramePhase::Done) => {}
                (BusBehaviour::Version2_0_0, _) => self.fail(),
                (BusBehaviour::Version2_3_7, _) => self.fail_and_reset(),
            }
        }
        self.is_for_all = false;
        // To a 2023 Busylight the terminator is a byte like any other until a command is over.
        let is_end = byte == END && self.board != Board::Busylight2023;
        match self.phase {
            FramePhase::Done | FramePhase::Failed if byte == END => self.reset(),
            FramePhase::Idle if is_end => self.reset(),
            _ if is_end => self.fail_and_reset(),
            FramePhase::Idle => {
                self.phase = FramePhase::Command(CommandReader::default());
                self.body_byte(byte);
            }
            _ => self.body_byte(byte),
        }
        std::mem::take(&mut self.outcome)
    }

    pub fn bus_byte(
        &mut self,
        byte: u8,
        behaviour: BusBehaviour,
        address: Address,
        global: GlobalAddress,
    ) -> ByteOutcome {
        let last_was_bus = std::mem::replace(&mut self.last_was_bus, true);
        let is_header = byte >= 0x80;
        // The published firmwares look for their address in a header's low four bits, whatever its kind.
        let is_mine = is_header && [address.get(), global.get()].contains(&(byte & 15));
        match behaviour {
            BusBehaviour::Guides => self.follow_guides(byte, address, global),
            // Every header is taken for "all off".
            BusBehaviour::Version2_0_0 => {
                self.outcome.error = !last_was_bus && !matches!(self.phase, FramePhase::Idle);
                self.outcome.operation = is_mine.then_some(Operation::AllOff);
                self.phase = FramePhase::Done;
            }
            BusBehaviour::Version2_3_7 if is_header => {
                // Only a frame that did not end well resets the parser, and so empties the buffer.
                if last_was_bus && !matches!(self.phase, FramePhase::Done) {
                    self.fail_and_reset();
                }
                self.is_for_all = byte & 15 == global.get();
                self.phase = FramePhase::Done;
                match byte & 0xF0 {
                    kind if !is_mine || REPLIES.contains(&kind) => {}
                    ALL_OFF => self.outcome.operation = Some(Operation::AllOff),
                    LIST => self.phase = FramePhase::ListCount,
                    // The header for one unit is itself read as a command.
                    _ => self.fail(),
                }
            }
            BusBehaviour::Version2_3_7 => match (self.escape.take(), byte) {
                (None, SET_TOP_BIT) => self.escape = Some(0x80),
                (None, LITERAL) => self.escape = Some(0),
                (top_bit, _) => self.body_byte(byte | top_bit.unwrap_or(0)),
            },
        }
        std::mem::take(&mut self.outcome)
    }

    fn follow_guides(&mut self, byte: u8, address: Address, global: GlobalAddress) {
        match self.decoder.push(byte) {
            Some(BusEvent::Header(header)) if !header.reaches(address, global) => {
                self.phase = FramePhase::Done
            }
            Some(BusEvent::Header(header)) if header.is_all_off() => {
                self.phase = FramePhase::Done;
                self.outcome.operation = Some(Operation::AllOff);
            }
            Some(BusEvent::Header(_)) => {
                self.reset();
                self.phase = FramePhase::Command(CommandReader::default());
            }
            Some(BusEvent::Body(byte)) => self.body_byte(byte),
            None => {}
        }
    }

    fn body_byte(&mut self, byte: u8) {
        match &mut self.phase {
            FramePhase::Idle | FramePhase::Done | FramePhase::Failed => {}
            FramePhase::ListCount | FramePhase::List => self.list_byte(byte),
            FramePhase::Command(reader) => match reader.push(byte, &mut self.buffer, self.board) {
                None => self.fail(),
                Some(CommandProgress::More(operation)) => {
                    self.outcome.operation = operation;
                    self.outcome.is_part = true;
                }
                Some(CommandProgress::Whole(operation)) => self.finish(operation),
            },
        }
    }

    /// Firmware 2.3.7 puts an address list into the buffer as six-bit characters and never compares it. The list
    /// ends once the buffer holds more bytes than its first byte says, which may be left from an earlier frame.
    fn list_byte(&mut self, byte: u8) {
        let is_count = matches!(self.phase, FramePhase::ListCount);
        let Some(number) = ByteKind::SixBit.read(byte, self.board) else {
            return self.fail();
        };
        if is_count && number == 0 {
            return self.fail();
        }
        self.buffer.keep(number);
        let [count] = self.buffer.first();
        let is_whole = !is_count && self.buffer.kept().len() > usize::from(count);
        self.phase = if is_whole {
            FramePhase::Command(CommandReader::default())
        } else {
            FramePhase::List
        };
    }

    fn finish(&mut self, operation: Operation) {
        let is_query = matches!(
            operation,
            Operation::Obey(Command::Query | Command::QueryLights)
        );
        let is_setting = matches!(
            operation,
            Operation::Obey(Command::Configure(_)) | Operation::SetSerial(_)
        );
        if self.last_was_bus && (is_setting || (is_query && !self.board.is_2024())) {
            return self.fail();
        }
        // No unit answers a question to the global address.
        let is_ignored = is_query && self.is_for_all;
        if !is_ignored {
            self.outcome.operation = Some(operation);
        }
        self.phase = FramePhase::Done;
    }

    fn fail(&mut self) {
        self.phase = FramePhase::Failed;
        self.outcome.error = true;
    }

    fn fail_and_reset(&mut self) {
        self.fail();
        self.reset();
    }

    fn reset(&mut self) {
        self.buffer.clear();
        self.phase = FramePhase::Idle;
        self.escape = None;
        self.outcome.reset = true;
    }
}
