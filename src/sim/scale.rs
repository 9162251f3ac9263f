//! A simulated Rice Lake 880 weight indicator with a capacity of 5000 lb.

use std::time::Duration;

use super::device::{SimDevice, Transmission};
use crate::protocol::{
    LineSettings,
    ricelake::{Command, Decimal, Reply, STX, Unit},
};

const CAPACITY: Decimal = Decimal::from_parts(5000, 0, 0, false, 0);
const SETTLING: Duration = Duration::from_millis(900);
const TIME_TO_ANSWER: Duration = Duration::from_millis(8);
/// When the host has not read for a while, streamed frames older than this are skipped.
const STREAM_BACKLOG: Duration = Duration::from_secs(5);
const REFUSED: &str = "??";
const NO_FAULTS: &str = "00000";

/// A delay to the next reply to one command.
#[derive(Clone, Copy, Debug)]
pub struct LateReply {
    pub command: &'static str,
    pub delay: Duration,
}

/// The latest change of the load on the platform, in pounds.
#[derive(Clone, Copy, Debug)]
struct LoadChange {
    from: Decimal,
    to: Decimal,
    at: Duration,
}

#[derive(Debug)]
pub struct SimScale {
    /// `None` for a scale on its own cable.
    pub address: Option<u8>,
    pub line: LineSettings,
    /// On its own cable, it sends a frame unasked at this interval.
    pub streams_every: Option<Duration>,
    /// The unit in use, and the one that the Units key changes to. `None` is pounds with a blank for a unit.
    pub units: [Option<Unit>; 2],
    /// The character before a frame's weight when that is not negative.
    pub plus: char,
    /// Answers `??` to `S`, as an indicator may on RS-485.
    pub refuses_stream: bool,
    /// Answers nothing, as after CR LF.
    pub silenced: bool,
    pub late: Option<LateReply>,
    pub commands: u64,
    pub keys: u64,
    pub refusals: u64,
    load: LoadChange,
    zero: Decimal,
    tare: Decimal,
    keyed: String,
    net: bool,
    next_frame_at: Duration,
    /// The bytes since STX, or on its own cable since CR.
    frame: Option<Vec<u8>>,
    /// The last byte was the CR that ends a command.
    just_ended: bool,
}

impl SimScale {
    pub fn new(address: Option<u8>, line: LineSettings) -> Self {
        let load = Decimal::new(125, 1);
        Self {
            address,
            line,
            streams_every: None,
            units: [Some(Unit::Pound), Some(Unit::Kilogram)],
            plus: ' ',
            refuses_stream: false,
            silenced: false,
            late: None,
            commands: 0,
            keys: 0,
            refusals: 0,
            load: LoadChange {
                from: load,
                to: load,
                at: Duration::ZERO,
            },
            zero: Decimal::ZERO,
            tare: Decimal::ZERO,
            keyed: String::new(),
            net: false,
            next_frame_at: Duration::ZERO,
            frame: None,
            just_ended: false,
        }
    }

    /// The reading moves to the new load and then settles.
    pub fn load(&mut self, pounds: Decimal, now: Duration) {
        let bound = CAPACITY * Decimal::TEN;
        self.load = LoadChange {
            from: self.pounds(now),
            to: pounds.clamp(-bound, bound),
            at: now,
        };
    }

    /// The pounds that the reading is at, or is moving to.
    pub fn present_load(&self) -> Decimal {
        self.load.to
    }

    fn pounds(&self, now: Duration) -> Decimal {
        let LoadChange { from, to, at } = self.load;
        let elapsed = now.saturating_sub(at).min(SETTLING);
        let percent = elapsed.as_millis() * 100 / SETTLING.as_millis();
        from + (to - from) * Decimal::new(percent as i64, 2)
    }

    /// The address and command that `byte` completes.
    fn receive_on_bus(&mut self, byte: u8) -> Option<Vec<u8>> {
        if self.just_ended && byte == b'\n' {
            self.silenced = true;
        }
        self.just_ended = false;
        match (&mut self.frame, byte) {
            // The address is read by position.
            (Some(frame), _) if frame.is_empty() => frame.push(byte),
            (_, STX) => self.frame = Some(Vec::new()),
            (Some(_), b'\r') => {
                self.just_ended = true;
                return self.frame.take();
            }
            (Some(frame), _) if frame.len() <= Command::LIMIT => frame.push(byte),
            _ => self.frame = None,
        }
        None
    }

    /// The command that `byte` completes.
    fn receive_on_cable(&mut self, byte: u8) -> Option<Vec<u8>> {
        match byte {
            b'\r' => return self.frame.take(),
            b'\n' => {}
            _ => {
                let frame = self.frame.get_or_insert_default();
                if frame.len() <= Command::LIMIT {
                    frame.push(byte);
                }
            }
        }
        None
    }

    fn gross(&self, now: Duration) -> Decimal {
        self.pounds(now) - self.zero
    }

    fn is_moving(&self, now: Duration) -> bool {
        self.pounds(now) != self.load.to
    }

    /// The weight as the indicator writes it, or its marks for overload and underrange.
    fn number(&self, pounds: Decimal, unit: Option<Unit>, now: Duration) -> String {
        match self.gross(now) {
            gross if gross > CAPACITY => "&&&&&&".into(),
            gross if gross < -CAPACITY / Decimal::TEN => "::::::".into(),
            _ => format!(
                "{:.2}",
                (pounds * Unit::Pound.grams() / unit.unwrap_or(Unit::Pound).grams()).round_dp(2)
            ),
        }
    }

    fn stream_frame(&self, now: Duration) -> String {
        let gross = self.gross(now);
        let shown = if self.net { gross - self.tare } else { gross };
        let digits = self.number(shown.abs(), self.units[0], now);
        let status = if !digits.contains('.') {
            'O'
        } else if self.is_moving(now) {
            'M'
        } else if gross.is_zero() {
            'Z'
        } else {
            ' '
        };
        let sign = if shown < Decimal::ZERO {
            '-'
        } else {
            self.plus
        };
        let unit = self.units[0].map_or(" ".into(), |unit| unit.to_string().to_uppercase());
        let mode = if self.net { 'N' } else { 'G' };
        format!(
            "{}{sign}{digits:>7}{unit:.1}{mode}{status}",
            char::from(STX)
        )
    }

    fn obey(&mut self, command: &str, now: Duration) -> String {
        let gross = self.gross(now);
        let moving = self.is_moving(now);
        let [unit, other_unit] = self.units;
        let weight = |pounds, unit: Option<Unit>| {
            let name = unit.map(|unit| unit.to_string()).unwrap_or_default();
            format!("{:>8} {name}", self.number(pounds, unit, now))
        };
        match command.strip_suffix("#1").unwrap_or(command) {
            "XG" => weight(gross, unit),
            "XG2" => weight(gross, other_unit),
            "XN" => weight(gross - self.tare, unit),
            "XT" => weight(self.tare, unit),
            "XE" => NO_FAULTS.into(),
            "S" if !self.refuses_stream => self.stream_frame(now),
            "DUMPALL" => [
                format!("SC.CAPACITY#1={CAPACITY}"),
                "SC.PRI.UNITS#1=LB".into(),
                "SC.SEC.UNITS#1=KG".into(),
                format!("EDP.BAUD#1={}", self.line.baud),
                format!("EDP.ADDRESS#1={}", self.address.unwrap_or_default()),
            ]
            .join("\r\n"),
            key if key.starts_with('K') && self.press(key, gross, moving) => {
                self.keys += 1;
                "OK".into()
            }
            _ => REFUSED.into(),
        }
    }

    /// Returns whether the key is known and can be used now.
    fn press(&mut self, key: &str, gross: Decimal, moving: bool) -> bool {
        match key {
            "KZERO" if !moving => self.zero += gross,
            "KTARE" if !moving => {
                self.tare = std::mem::take(&mut self.keyed).parse().unwrap_or(gross);
                self.net = true;
            }
            "KCLRTAR" => {
                self.tare = Decimal::ZERO;
                self.net = false;
            }
            "KGROSSNET" => self.net = !self.net,
            "KGROSS" | "KNET" => self.net = key == "KNET",
            "KUNITS" => self.units.reverse(),
            _ if matches!(key.as_bytes(), [b'K', b'0'..=b'9']) && self.keyed.len() < 3 => {
                self.keyed += &key[1..]
            }
            _ => return false,
        }
        true
    }
}

impl SimDevice for SimScale {
    fn line(&self) -> LineSettings {
        self.line
    }

    fn next_frame_at(&self) -> Option<Duration> {
        let streams = self.streams_every.is_some() && self.address.is_none();
        streams.then_some(self.next_frame_at)
    }

    fn stream(&mut self, now: Duration) -> Option<Transmission> {
        let due_at = self.next_frame_at()?;
        if due_at > now {
            return None;
        }
        let start = due_at.max(now.saturating_sub(STREAM_BACKLOG));
        let frame = format!("{}\r\n", self.stream_frame(start));
        self.next_frame_at = start + self.streams_every?.max(self.line.wire_time(frame.len()));
        Some(Transmission {
            start,
            bytes: frame.into(),
        })
    }

    fn receive(&mut self, byte: u8, at: Duration) -> Option<Transmission> {
        let command = match self.address {
            Some(address) => self
                .receive_on_bus(byte)?
                .strip_prefix(&[address])?
                .to_vec(),
            None => self.receive_on_cable(byte)?,
        };
        if self.silenced {
            return None;
        }
        let answer = self.obey(&String::from_utf8_lossy(&command).to_uppercase(), at);
        self.commands += 1;
        self.refusals += u64::from(answer == REFUSED);
        let body = format!("{answer}\r\n").into_bytes();
        let late = self.late.take_if(|late| late.command.as_bytes() == command);
        let delay = late.map_or(Duration::ZERO, |late| late.delay);
        let bytes = match self.address {
            Some(address) => Reply { address, body }.encode(),
            None => body,
        };
        Some(Transmission {
            start: at + TIME_TO_ANSWER + delay,
            bytes,
        })
    }
}
