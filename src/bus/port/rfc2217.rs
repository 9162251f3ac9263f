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
    problem::{Problem, Result},
    protocol::{LineSettings, Parity},
};

// Telnet options.
const BINARY: u8 = 0;
const NO_GO_AHEAD: u8 = 3;
const COM_PORT: u8 = 44;

// The com port option's commands. Each is answered under its number plus `ANSWER`, with the value that now holds.
const SPEED: u8 = 1;
const DATA_BITS: u8 = 2;
const PARITY: u8 = 3;
const STOP_BITS: u8 = 4;
const CONTROL: u8 = 5;
const ANSWER: u8 = 100;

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
        said: HashMap::new(),
        takes_com_port: None,
        answers: HashMap::new(),
        unread: Vec::new(),
        line,
        written: 0,
    };
    gateway
        .start()
        .map_err(|error| error.downcast().unwrap_or_else(|_| gateway.not_rfc_2217()))?;
    Ok(Box::new(gateway))
}

/// Who is to use an option.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Here,
    There,
}

struct Rfc2217Port {
    socket: GatewaySocket,
    address: String,
    parser: TelnetParser,
    /// What was last said about each option. Saying it again could start an endless exchange.
    said: HashMap<(Side, u8), TelnetVerb>,
    takes_com_port: Option<bool>,
    /// By command.
    answers: HashMap<u8, u32>,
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
        self.say(Side::Here, COM_PORT, true)?;
        if !self.wait_for(|gateway| gateway.takes_com_port.is_some())?
            || self.takes_com_port != Some(true)
        {
            return Err(self.socket.abort(self.not_rfc_2217()));
        }
        self.say(Side::Here, BINARY, true)?;
        self.say(Side::There, BINARY, true)?;
        // Their answers are not awaited: ser2net gives none for a port that has no such pins.
        for (command, value) in [
            (STOP_BITS, 1),
            (CONTROL, NO_FLOW_CONTROL),
            (CONTROL, RTS_ON),
            (CONTROL, DTR_ON),
        ] {
            self.command(command, value.into())?;
        }
        self.apply(self.line)?;
        skip_greeting(self, Duration::ZERO)
    }

    fn say(&mut self, side: Side, option: u8, wanted: bool) -> io::Result<()> {
        let verb = match (side, wanted) {
            (Side::Here, true) => TelnetVerb::Will,
            (Side::Here, false) => TelnetVerb::Wont,
            (Side::There, true) => TelnetVerb::Do,
            (Side::There, false) => TelnetVerb::Dont,
        };
        if self.said.insert((side, option), verb) == Some(verb) {
            return Ok(());
        }
        self.socket
            .write(&TelnetItem::Negotiation(verb, option).encode())
    }

    fn negotiate(&mut self, verb: TelnetVerb, option: u8) -> io::Result<()> {
        let side = if matches!(verb, TelnetVerb::Do | TelnetVerb::Dont) {
            Side::Here
        } else {
            Side::There
        };
        let offered = matches!(verb, TelnetVerb::Do | TelnetVerb::Will);
        if (side, option) == (Side::Here, COM_PORT) {
            self.takes_com_port = Some(offered);
        }
        // Every option starts off, so turning off one that was never on needs no answer.
        if offered || self.said.contains_key(&(side, option)) {
            self.say(
                side,
                option,
                offered && matches!(option, BINARY | NO_GO_AHEAD | COM_PORT),
            )?;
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
                Some(TelnetItem::Subnegotiation(body)) => {
                    if let [COM_PORT, command @ ANSWER..=u8::MAX, value @ ..] = &body[..] {
                        let value = value
                            .iter()
                            .fold(0, |sum, &byte| sum << 8 | u32::from(byte));
                        self.answers.insert(command - ANSWER, value);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Returns whether `holds` came true in time.
    fn wait_for(&mut self, holds: impl Fn(&Self) -> bool) -> io::Result<bool> {
        let end = Instant::now() + ANSWER_TIMEOUT;
        while let (false, Some(left)) = (holds(self), end.checked_duration_since(Instant::now())) {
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

    /// Sends commands with their values, and gives the values that the gateway answers.
    fn ask<const N: usize>(&mut self, commands: [(u8, u32); N]) -> io::Result<[u32; N]> {
        for (command, value) in commands {
            self.command(command, value)?;
        }
        if !self.wait_for(|gateway| {
            commands
                .iter()
                .all(|(command, _)| gateway.answers.contains_key(command))
        })? {
            return Err(self.socket.abort(Problem::new(
                format!(
                    "The gateway at {} does not confirm its line's settings.",
                    self.address
                ),
                "Check the network, and that the gateway lets its speed be changed.",
            )));
        }
        Ok(commands.map(|(command, _)| self.answers[&command]))
    }

    fn apply(&mut self, line: LineSettings) -> io::Result<()> {
        let (speed, bits) = (line.baud.get(), line.data_bit_count());
        let parity = match line.parity {
            Parity::None => 1,
            Parity::Odd => 2,
            Parity::Even => 3,
        };
        let [held_speed, held_framing @ ..] =
            self.ask([(SPEED, speed), (DATA_BITS, bits), (PARITY, parity)])?;
        if held_speed.abs_diff(speed) > speed / SPEED_TOLERANCE || held_framing != [bits, parity] {
            return Err(self.socket.abort(Problem::new(
                format!("The gateway at {} does not take {line}.", self.address),
                "Choose settings that it has, or use a USB adapter.",
            )));
        }
        (self.line, self.written) = (line, 0);
        Ok(())
    }

    /// A gateway obeys a command at once, even ahead of bytes that came before it, and does not say when those have
    /// left. An answer to a question proves that they have reached it; after that they need their time on the line.
    fn drain(&mut self) -> io::Result<()> {
        let asked = Instant::now();
        // A value of zero changes nothing.
        self.ask([(SPEED, 0)])?;
        std::thread::sleep(
            self.line
                .wire_time(self.written)
                .min(LONGEST_BACKLOG + asked.elapsed())
                + SETTLE,
        );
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
