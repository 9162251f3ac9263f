//! A gateway whose serial line is set from here, by RFC 2217.

use std::{
    collections::HashMap,
    io,
    time::{Duration, Instant},
};

use super::{
    interface::{Port, PortTraits},
    tcp::{GatewaySocket, skip_greeting},
    telnet::{TelnetItem, TelnetParser, TelnetVerb, escape},
};
use crate::{
    bus::Clock,
    problem::{Problem, Result},
    protocol::{LineSettings, Parity},
};

// Telnet options.
const BINARY: u8 = 0;
const NO_GO_AHEAD: u8 = 3;
const COM_PORT: u8 = 44;

// The com port option's commands. Each is answered under its number plus `ANSWER_OFFSET`, with the value that now
// holds.
const SPEED: u8 = 1;
const DATA_BITS: u8 = 2;
const PARITY: u8 = 3;
const STOP_BITS: u8 = 4;
const CONTROL: u8 = 5;
const ANSWER_OFFSET: u8 = 100;

// Values of `CONTROL`.
const NO_FLOW_CONTROL: u8 = 1;
const DTR_ON: u8 = 8;
const RTS_ON: u8 = 11;

const ANSWER_TIMEOUT: Duration = Duration::from_secs(3);
/// How far the gateway's line may be behind ours: what piles up while one lost packet is sent again.
const LONGEST_BACKLOG: Duration = Duration::from_millis(200);
/// The gateway's own port may start sending this much later than it was told to.
const SETTLE: Duration = Duration::from_millis(10);
/// More than this, arriving while an answer is awaited, is dropped.
const UNREAD_LIMIT: usize = 64 * 1024;
/// A gateway may report the speed that its clock really makes, which can be out by one part in this many.
const SPEED_TOLERANCE: u32 = 50;

pub fn open(address: &str, line: LineSettings) -> Result<Box<dyn Port>> {
    let mut gateway = Rfc2217Port {
        socket: GatewaySocket::open(address)?,
        address: address.into(),
        parser: TelnetParser::default(),
        last_sent: HashMap::new(),
        takes_com_port: None,
        answers: HashMap::new(),
        unread: Vec::new(),
        line,
        written: 0,
    };
    match gateway.start() {
        Ok(()) => Ok(Box::new(gateway)),
        Err(error) => Err(error
            .downcast::<Problem>()
            .unwrap_or_else(|_| gateway.not_rfc_2217())),
    }
}

/// Which end uses an option. Each is agreed separately for the two ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum OptionSide {
    Client,
    Gateway,
}

struct Rfc2217Port {
    socket: GatewaySocket,
    address: String,
    parser: TelnetParser,
    /// The verb last sent about each option. Sending it again could start an endless exchange.
    last_sent: HashMap<(OptionSide, u8), TelnetVerb>,
    /// Whether the gateway has agreed to RFC 2217. `None` until it answers.
    takes_com_port: Option<bool>,
    /// The value that the gateway has answered to each command.
    answers: HashMap<u8, u32>,
    /// Bytes from the serial line that have not been read yet.
    unread: Vec<u8>,
    line: LineSettings,
    /// Bytes for the line since its settings last changed.
    written: usize,
}

impl Rfc2217Port {
    fn not_rfc_2217(&self) -> Problem {
        Problem::new(
            format!(
                "The gateway at {} does not answer in RFC 2217.",
                self.address
            ),
            format!(
                "If it is in raw mode, write tcp://{}. Otherwise turn RFC 2217 on in its settings.",
                self.address
            ),
        )
    }

    fn start(&mut self) -> io::Result<()> {
        // A raw gateway passes these three bytes to its devices, so nothing else goes out before they are answered.
        self.send_wish(OptionSide::Client, COM_PORT, true)?;
        self.wait_for(|gateway| gateway.takes_com_port.is_some())?;
        if self.takes_com_port != Some(true) {
            return Err(self.socket.abort(self.not_rfc_2217()));
        }
        self.send_wish(OptionSide::Client, BINARY, true)?;
        self.send_wish(OptionSide::Gateway, BINARY, true)?;
        // Their answers are not awaited: ser2net gives none for a port that has no such pins.
        self.command(STOP_BITS, 1)?;
        for control in [NO_FLOW_CONTROL, RTS_ON, DTR_ON] {
            self.command(CONTROL, control.into())?;
        }
        self.apply(self.line)?;
        skip_greeting(self, Duration::ZERO)
    }

    fn send_wish(&mut self, side: OptionSide, option: u8, wanted: bool) -> io::Result<()> {
        let verb = match (side, wanted) {
            (OptionSide::Client, true) => TelnetVerb::Will,
            (OptionSide::Client, false) => TelnetVerb::Wont,
            (OptionSide::Gateway, true) => TelnetVerb::Do,
            (OptionSide::Gateway, false) => TelnetVerb::Dont,
        };
        if self.last_sent.insert((side, option), verb) == Some(verb) {
            return Ok(());
        }
        self.socket
            .write(&TelnetItem::Negotiation(verb, option).encode())
    }

    fn negotiate(&mut self, verb: TelnetVerb, option: u8) -> io::Result<()> {
        let side = if matches!(verb, TelnetVerb::Do | TelnetVerb::Dont) {
            OptionSide::Client
        } else {
            OptionSide::Gateway
        };
        let offered = matches!(verb, TelnetVerb::Do | TelnetVerb::Will);
        if side == OptionSide::Client && option == COM_PORT {
            self.takes_com_port = Some(offered);
        }
        // Every option starts off, so turning off one that was never on needs no answer.
        if offered || self.last_sent.contains_key(&(side, option)) {
            let is_supported = matches!(option, BINARY | NO_GO_AHEAD | COM_PORT);
            self.send_wish(side, option, offered && is_supported)?;
        }
        Ok(())
    }

    fn take_in(&mut self, wait: Duration) -> io::Result<()> {
        for byte in self.socket.read(wait)? {
            match self.parser.push(byte) {
                Some(TelnetItem::Data(byte)) if self.unread.len() < UNREAD_LIMIT => {
                    self.unread.push(byte)
                }
                Some(TelnetItem::Negotiation(verb, option)) => self.negotiate(verb, option)?,
                Some(TelnetItem::Subnegotiation(body)) => self.record_answer(&body),
                Some(TelnetItem::Data(_)) | None => {}
            }
        }
        Ok(())
    }

    fn record_answer(&mut self, body: &[u8]) {
        if let [COM_PORT, code, big_endian @ ..] = body
            && let Some(command) = code.checked_sub(ANSWER_OFFSET)
        {
            let value = big_endian
                .iter()
                .fold(0, |sum, &byte| sum << 8 | u32::from(byte));
            self.answers.insert(command, value);
        }
    }

    /// Returns whether `holds` came true in time.
    fn wait_for(&mut self, holds: impl Fn(&Self) -> bool) -> io::Result<bool> {
        let end = Instant::now() + ANSWER_TIMEOUT;
        while !holds(self)
            && let Some(left) = end.checked_duration_since(Instant::now())
        {
            self.take_in(left)?;
        }
        Ok(holds(self))
    }

    fn command(&mut self, command: u8, value: u32) -> io::Result<()> {
        let width = if command == SPEED { 4 } else { 1 };
        let body = [&[COM_PORT, command], &value.to_be_bytes()[4 - width..]].concat();
        self.answers.remove(&command);
        self.socket
            .write(&TelnetItem::Subnegotiation(body).encode())
    }

    /// Waits for the gateway to answer `commands`, and returns the values that it answered.
    fn answers_to<const N: usize>(&mut self, commands: [u8; N]) -> io::Result<[u32; N]> {
        let has_answered = |gateway: &Self| {
            commands
                .iter()
                .all(|command| gateway.answers.contains_key(command))
        };
        if !self.wait_for(has_answered)? {
            return Err(self.socket.abort(Problem::new(
                format!(
                    "The gateway at {} does not confirm its line's settings.",
                    self.address
                ),
                "Check the network, and that the gateway lets its speed be changed.",
            )));
        }
        Ok(commands.map(|command| self.answers[&command]))
    }

    fn apply(&mut self, line: LineSettings) -> io::Result<()> {
        let speed = line.baud.get();
        let bits = line.data_bit_count();
        let parity = match line.parity {
            Parity::None => 1,
            Parity::Odd => 2,
            Parity::Even => 3,
        };
        self.command(SPEED, speed)?;
        self.command(DATA_BITS, bits)?;
        self.command(PARITY, parity)?;

        let [real_speed, real_bits, real_parity] = self.answers_to([SPEED, DATA_BITS, PARITY])?;
        let is_speed_near = real_speed.abs_diff(speed) <= speed / SPEED_TOLERANCE;
        if !is_speed_near || real_bits != bits || real_parity != parity {
            return Err(self.socket.abort(Problem::new(
                format!("The gateway at {} does not take {line}.", self.address),
                "Choose settings that it has, or use a USB adapter.",
            )));
        }
        self.line = line;
        self.written = 0;
        Ok(())
    }

    /// Waits until the bytes written so far have left the gateway.
    ///
    /// A gateway changes speed at once, even with earlier bytes still unsent, and does not say when those have left.
    /// Its answer to a question proves that they have reached it. After that they only need their time on the line.
    fn drain(&mut self) -> io::Result<()> {
        let asked = Instant::now();
        // A value of zero changes nothing.
        self.command(SPEED, 0)?;
        self.answers_to([SPEED])?;
        let backlog = self
            .line
            .wire_time(self.written)
            .min(LONGEST_BACKLOG + asked.elapsed());
        Clock::Real.wait_for(backlog + SETTLE);
        Ok(())
    }
}

impl Port for Rfc2217Port {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.written = self.written.saturating_add(bytes.len());
        self.socket.write(&escape(bytes))
    }

    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        if self.unread.is_empty() {
            self.take_in(wait)?;
        }
        Ok(std::mem::take(&mut self.unread))
    }

    fn set_line(&mut self, line: LineSettings) -> io::Result<()> {
        if self.written > 0 {
            self.drain()?;
        }
        self.apply(line)
    }

    fn traits(&self) -> PortTraits {
        PortTraits {
            fixed_speed: false,
            ..self.socket.traits()
        }
    }

    fn drop_unsent(&mut self) {
        self.socket.drop_unsent();
    }
}
