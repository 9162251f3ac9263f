//! A Rice Lake 880 with a capacity of 5000 lb.

use std::time::Duration;

use super::Answer;
use crate::protocol::{
    LineSettings,
    ricelake::{Command, Decimal, Reply, STX},
};

const CAPACITY: Decimal = Decimal::from_parts(5000, 0, 0, false, 0);
const KILOGRAMS_IN_A_POUND: Decimal = Decimal::from_parts(45_359_237, 0, 0, false, 8);
const SETTLING: Duration = Duration::from_millis(900);
const TIME_TO_ANSWER: Duration = Duration::from_millis(8);
const REFUSED: &str = "??";

#[derive(Debug)]
pub struct SimScale {
    pub address: u8,
    pub line: LineSettings,
    /// What `XE` answers.
    pub error_bits: u32,
    /// Answers `??` to `S`, as an indicator may on RS-485.
    pub refuses_stream: bool,
    /// Answers nothing, as after CR LF.
    pub silenced: bool,
    /// The next reply to this command is late by this much.
    pub late: Option<(&'static str, Duration)>,
    pub commands: u64,
    pub keys: u64,
    pub refusals: u64,
    /// Pounds on the platform before and after the last change, and when that was.
    load: (Decimal, Decimal, Duration),
    zero: Decimal,
    tare: Decimal,
    keyed: String,
    net: bool,
    metric: bool,
    /// The bytes since STX.
    frame: Option<Vec<u8>>,
    just_ended: bool,
}

impl SimScale {
    pub fn new(address: u8, line: LineSettings) -> Self {
        let load = Decimal::new(125, 1);
        Self {
            address,
            line,
            error_bits: 0,
            refuses_stream: false,
            silenced: false,
            late: None,
            commands: 0,
            keys: 0,
            refusals: 0,
            load: (load, load, Duration::ZERO),
            zero: Decimal::ZERO,
            tare: Decimal::ZERO,
            keyed: String::new(),
            net: false,
            metric: false,
            frame: None,
            just_ended: false,
        }
    }

    /// The reading moves to the new load and then settles.
    pub fn load(&mut self, pounds: Decimal, now: Duration) {
        let bound = CAPACITY * Decimal::TEN;
        self.load = (self.pounds(now), pounds.clamp(-bound, bound), now);
    }

    fn pounds(&self, now: Duration) -> Decimal {
        let (from, to, since) = self.load;
        let share = now.saturating_sub(since).min(SETTLING).as_millis() * 100 / SETTLING.as_millis();
        from + (to - from) * Decimal::new(share as i64, 2)
    }

    pub(super) fn hear(&mut self, byte: u8, at: Duration) -> Answer {
        self.silenced |= std::mem::take(&mut self.just_ended) && byte == b'\n';
        match (&mut self.frame, byte) {
            // The address is read by position.
            (Some(frame), _) if frame.is_empty() => frame.push(byte),
            (_, STX) => self.frame = Some(Vec::new()),
            (Some(_), b'\r') => {
                self.just_ended = true;
                let frame = self.frame.take().filter(|frame| frame[0] == self.address && !self.silenced)?;
                let body = self.obey(&String::from_utf8_lossy(&frame[1..]).to_uppercase(), at);
                self.commands += 1;
                self.refusals += u64::from(body == REFUSED);
                let reply = Reply { address: self.address, body: format!("{body}\r\n").into() };
                let late = self.late.take_if(|(command, _)| command.as_bytes() == &frame[1..]).unwrap_or_default().1;
                return Some((at + TIME_TO_ANSWER + late, reply.encode()));
            }
            (Some(frame), _) if frame.len() <= Command::LIMIT => frame.push(byte),
            _ => self.frame = None,
        }
        None
    }

    fn obey(&mut self, command: &str, now: Duration) -> String {
        let gross = self.pounds(now) - self.zero;
        let moving = self.pounds(now) != self.load.1;
        let number = |pounds: Decimal, metric: bool| match gross {
            _ if gross > CAPACITY => "&&&&&&".into(),
            _ if gross < -CAPACITY / Decimal::TEN => "::::::".into(),
            _ => format!("{:.2}", (pounds * if metric { KILOGRAMS_IN_A_POUND } else { Decimal::ONE }).round_dp(2)),
        };
        let weight = |pounds, metric| format!("{:>8} {}", number(pounds, metric), if metric { "kg" } else { "lb" });
        match command.strip_suffix("#1").unwrap_or(command) {
            "XG" => weight(gross, self.metric),
            "XG2" => weight(gross, !self.metric),
            "XN" => weight(gross - self.tare, self.metric),
            "XT" => weight(self.tare, self.metric),
            "XE" => format!("{:05}", self.error_bits),
            "S" if !self.refuses_stream => {
                let shown = if self.net { gross - self.tare } else { gross };
                let digits = number(shown.abs(), self.metric);
                let status = match () {
                    _ if !digits.contains('.') => 'O',
                    _ if moving => 'M',
                    _ if gross.is_zero() => 'Z',
                    _ => ' ',
                };
                let sign = if shown < Decimal::ZERO { '-' } else { ' ' };
                let (unit, mode) = (if self.metric { 'K' } else { 'L' }, if self.net { 'N' } else { 'G' });
                format!("{}{sign}{digits:>7}{unit}{mode}{status}", char::from(STX))
            }
            "DUMPALL" => [
                format!("SC.CAPACITY#1={CAPACITY}"),
                "SC.PRI.UNITS#1=LB".into(),
                "SC.SEC.UNITS#1=KG".into(),
                format!("EDP.BAUD#1={}", self.line.baud),
                format!("EDP.ADDRESS#1={}", self.address),
            ]
            .join("\r\n"),
            key if key.starts_with('K') && self.press(key, gross, moving) => {
                self.keys += 1;
                "OK".into()
            }
            _ => REFUSED.into(),
        }
    }

    fn press(&mut self, key: &str, gross: Decimal, moving: bool) -> bool {
        match key {
            "KZERO" if !moving => self.zero += gross,
            "KTARE" if !moving => {
                self.tare = std::mem::take(&mut self.keyed).parse().unwrap_or(gross);
                self.net = true;
            }
            "KCLRTAR" => (self.tare, self.net) = (Decimal::ZERO, false),
            "KGROSSNET" => self.net = !self.net,
            "KGROSS" | "KNET" => self.net = key == "KNET",
            "KUNITS" => self.metric = !self.metric,
            _ if matches!(key.as_bytes(), [b'K', b'0'..=b'9']) && self.keyed.len() < 3 => self.keyed += &key[1..],
            _ => return false,
        }
        true
    }
}
