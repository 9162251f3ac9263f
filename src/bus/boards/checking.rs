//! Asks a unit what it is and what it shows. Nothing is acknowledged, so this is the only proof of anything.

use std::{sync::Arc, time::Duration};

use super::{BoardUnit, single, unit::Expectation};
use crate::{
    bus::{
        Delivery, Presence, Route, Update,
        line::{Line, LineResult, Miss, Patience},
    },
    content::{
        Content, Picture, Prior,
        lights::{self, Lights},
    },
    problem::{Problem, Result},
    protocol::readerboard::{Address, Board, Command, Dialect, GlobalAddress, Identity, LightReport, Reply, WIDTH},
};

/// A sign shows banners for 21 s after its port is opened.
const START_UP_GRACE: Duration = Duration::from_secs(32);
const POLL: Duration = Duration::from_secs(2);
const POLL_WHEN_SILENT: Duration = Duration::from_secs(3);
/// On a crowded bus, each unit stretches the polling period by this much.
const POLL_SHARE: Duration = Duration::from_millis(400);
const USB_FIRST_BYTE: Duration = Duration::from_secs(1);
const BUS_FIRST_BYTE: Duration = Duration::from_millis(250);
const LONGEST_REPLY: usize = 2048;
/// Answers to the questions that a starting sign found in its buffer.
const BACKLOG: Patience = Patience { first_byte: Duration::from_millis(100), bytes: 8 * LONGEST_REPLY };
const TRIES: u8 = 3;
const RETRY_IN_NOISE: Duration = Duration::from_millis(700);
const MOST_DOUBLINGS: u8 = 12;
const UNANSWERED: &str = "The unit did not answer when asked to confirm it.";

/// About how long `board`'s answer to `Q` is.
pub(in crate::bus) fn identity_bytes(board: Board) -> usize {
    80 + board.spec().planes * (2 * WIDTH + 1)
}

/// How long to wait after a send has failed this many times.
fn back_off(tries: u8) -> Duration {
    RETRY_IN_NOISE * (1 << tries.saturating_sub(TRIES).min(MOST_DOUBLINGS))
}

/// One question. Over USB a light report is accepted for `?` only, and an identity for either.
pub(in crate::bus) fn ask(
    line: &mut Line,
    route: Route,
    unit: Option<(Address, GlobalAddress)>,
    command: Command,
    first_byte: Duration,
) -> LineResult<Result<Reply, Miss>> {
    let wants_identity = command == Command::Query;
    let global = unit.map_or(GlobalAddress::FACTORY, |(_, global)| global);
    let Some(frame) = single(command, Board::Rgb2024, unit.map(|(address, _)| address), global) else {
        return Ok(Err(Miss::Silence));
    };
    let fits = |reply: &Reply| !wants_identity || matches!(reply, Reply::Identity(_));
    let patience = Patience { first_byte, bytes: LONGEST_REPLY };
    line.ask(route, (&frame.bytes, frame.meaning), patience, |bytes| match unit {
        Some((address, _)) => Reply::decode_from_bus(bytes).map(|(from, reply)| {
            let meaning = format!("From {from}: {reply}");
            (Some(reply).filter(|reply| from == address && fits(reply)), meaning)
        }),
        None => {
            // A 2023 unit's first light is never called 0.
            let new = bytes.windows(2).any(|pair| pair == b"L0");
            Reply::decode(bytes, if new { Dialect::Y2024 } else { Dialect::Y2023 }).map(|reply| {
                let meaning = reply.to_string();
                (Some(reply).filter(fits), meaning)
            })
        }
    })
}

impl BoardUnit {
    fn is_on_usb(&self) -> bool {
        self.address().is_none()
    }

    fn due_check(&self) -> Option<Duration> {
        let listening = match self.state.presence {
            Presence::Answering => true,
            Presence::Unknown => !self.is_on_usb(),
            _ => false,
        };
        self.check.filter(|_| listening).map(|(at, _)| at)
    }

    pub fn ask_due(&self) -> Option<Duration> {
        (!self.one_way).then(|| self.due_check().map_or(self.next_ask, |at| at.min(self.next_ask)))
    }

    /// Whether the next question is `Q`, whose answer is long, and not `?`.
    pub fn asks_identity(&self, now: Duration) -> bool {
        match self.state.presence {
            _ if self.due_check().is_some_and(|at| at <= now) => true,
            Presence::Answering => self.needs_identity && (self.is_on_usb() || self.check.is_none()),
            // A starting sign answers every question in its buffer when it wakes, so most are kept short.
            _ => self.is_on_usb() && ((self.needs_identity && self.misses < 2) || self.misses % 8 == 7),
        }
    }

    pub(super) fn question(&self, line: &mut Line, command: Command) -> LineResult<Result<Reply, Miss>> {
        let first_byte = if self.is_on_usb() { USB_FIRST_BYTE } else { BUS_FIRST_BYTE };
        ask(line, self.plan.route, self.address().map(|address| (address, self.global)), command, first_byte)
    }

    /// Asks for the identity now, twice if need be.
    pub fn identify(&mut self, line: &mut Line) -> LineResult<Result<Arc<Identity>>> {
        if self.one_way {
            return Ok(Err(Problem::new("This unit cannot answer on this line.", "Connect it by USB to read it.")));
        }
        let mut reply = self.question(line, Command::Query)?;
        if reply.is_err() {
            reply = self.question(line, Command::Query)?;
        }
        Ok(match reply {
            Ok(Reply::Identity(identity)) => Ok(self.take_identity(*identity, line.now())),
            other => Err(other.err().unwrap_or(Miss::Unreadable).problem(self.plan.route.line)),
        })
    }

    /// One routine question. `crowd` is the number of boards on the line.
    pub fn attend(&mut self, line: &mut Line, crowd: usize) -> LineResult<()> {
        let asked_at = line.now();
        let command = if self.asks_identity(asked_at) { Command::Query } else { Command::QueryLights };
        line.routine = command == Command::QueryLights && self.state.lights_delivery != Delivery::Checking;
        let share = POLL_SHARE * crowd as u32;
        let reply = match self.question(line, command)? {
            Ok(reply) => reply,
            Err(miss) => {
                self.missed(miss, asked_at);
                let rests = !self.is_on_usb() && self.state.presence != Presence::Unknown && self.misses >= 2;
                self.next_ask = if rests { asked_at + POLL_WHEN_SILENT.max(share) } else { line.now() };
                self.next_ask =
                    self.next_ask.max(asked_at + if self.misses < 2 { Duration::ZERO } else { USB_FIRST_BYTE });
                return Ok(());
            }
        };
        if self.is_on_usb() && self.misses > 0 {
            line.gather(BACKLOG, "Answers to earlier questions")?;
        }
        let now = line.now();
        let was_away = matches!(self.state.presence, Presence::Starting { .. } | Presence::Trouble(_));
        if self.state.presence != Presence::Answering && self.is_on_usb() && !matches!(reply, Reply::Identity(_)) {
            // It may be another unit by now.
            (self.state.identity, self.needs_identity) = (None, true);
        }
        (self.state.presence, self.misses) = (Presence::Answering, 0);
        self.next_ask = asked_at + POLL.max(share);
        if was_away {
            (self.content_tries, self.lights_tries, self.needs_identity) = (0, 0, true);
            self.restore(now);
        }
        match reply {
            Reply::Identity(identity) => _ = self.take_identity(*identity, now),
            Reply::Lights(report) => self.take_report(report, now),
        }
        if self.needs_identity && (self.is_on_usb() || self.check.is_none()) {
            self.next_ask = now;
        }
        Ok(())
    }

    fn missed(&mut self, miss: Miss, asked_at: Duration) {
        if self.misses == 0 && self.is_on_usb() && self.board.is_sign() {
            self.grace_until = asked_at + START_UP_GRACE;
        }
        self.misses = self.misses.saturating_add(1);
        let starting = miss == Miss::Silence && asked_at < self.grace_until;
        // One question is often lost: to noise, or to a unit that was out of step.
        let allowed = match () {
            _ if matches!(miss, Miss::Refused(_)) => 0,
            _ if starting && self.state.presence == Presence::Unknown => 0,
            _ if self.is_on_usb() && !starting => 2,
            _ => 1,
        };
        if self.misses <= allowed {
            return;
        }
        if starting {
            self.state.presence = Presence::Starting { since: self.grace_until - START_UP_GRACE };
            return;
        }
        let problem = miss.problem(self.plan.route.line);
        let on_usb = self.is_on_usb();
        for delivery in [&mut self.state.content, &mut self.state.lights_delivery] {
            match delivery {
                Delivery::Checking if !on_usb => *delivery = Delivery::Sent(UNANSWERED),
                Delivery::Waiting | Delivery::Checking if on_usb => *delivery = Delivery::Failed(problem.clone()),
                _ => {}
            }
        }
        (self.state.presence, self.check) = (Presence::Trouble(problem), None);
    }

    /// Sends a command that is no part of what the unit is kept showing.
    pub fn send(&mut self, line: &mut Line, command: Command) -> LineResult<Result<()>> {
        if let Err(error) = command.encode(self.board) {
            return Ok(Err(error.into()));
        }
        if command == Command::LampTest {
            self.grace_until = line.now() + START_UP_GRACE;
        }
        if let Some(frame) = single(command, self.board, self.address(), self.global) {
            line.send(self.plan.route, &frame.bytes, frame.meaning)?;
        }
        Ok(Ok(()))
    }

    pub fn take_identity(&mut self, identity: Identity, now: Duration) -> Arc<Identity> {
        if identity.board != self.board {
            self.become_model(identity.board);
            self.restore(now);
        }
        self.needs_identity = false;
        if self.board.is_sign() {
            self.take_picture(Picture::from_planes(self.board, &identity.planes), now);
        }
        match &identity.lights {
            Some(report) => self.take_report(report.clone(), now),
            None if self.state.report.is_none() => self.next_ask = now,
            None => {}
        }
        self.state.identity.insert(Arc::new(identity)).clone()
    }

    fn take_picture(&mut self, shown: Picture, now: Duration) {
        let Some((_, expectation)) = self.check.take_if(|(at, _)| *at <= now) else {
            if self.kept.is_none() && self.font_reading.is_none() {
                self.adopt(shown);
            }
            return;
        };
        let expected = self.screen.settled();
        let lit = |picture: &Picture| (0..WIDTH).fold(0u64, |mask, x| mask | u64::from(picture.0[x].lit() != 0) << x);
        let plausible = match expectation {
            Expectation::Outline(covered) => lit(&shown) & !covered == 0 && (lit(&shown) == 0) == (lit(&expected) == 0),
            Expectation::Exactly | Expectation::Anything => false,
        };
        let earlier = self.doubted.take();
        let is_repeat = earlier == Some(shown);
        self.adopt(shown);
        self.refresh_at = None;
        if let Expectation::Anything = expectation {
            self.kept = Some(Content::picture(shown));
            self.state.content = Delivery::Sent("It was drawn over a picture that is not known exactly.");
        } else if shown == expected || (plausible && is_repeat) {
            (self.content_tries, self.state.content) = (0, Delivery::Confirmed);
        } else if plausible && earlier.is_none() {
            // Printed over itself, text does not flicker.
            self.doubted = Some(shown);
            self.repeat_content(Update::Changes, now);
        } else {
            self.doubted = Some(shown);
            self.try_content_again(is_repeat, now);
        }
    }

    fn try_content_again(&mut self, same_fault: bool, now: Duration) {
        self.content_tries = self.content_tries.saturating_add(1);
        // Text that was already scrolling would explain it, so the second try clears first.
        self.prior = if self.content_tries == 1 { Prior::Scrolling } else { Prior::Unknown };
        if self.content_tries < TRIES {
            return self.resend_content(now);
        }
        // A fault that differs each time is noise, which may pass. One that repeats is tried ever more rarely.
        self.content_tries = if same_fault { self.content_tries } else { TRIES };
        self.resend_content(now + back_off(self.content_tries));
        self.state.content = Delivery::Failed(Problem::new(
            "The sign shows something other than what was sent.",
            "Check the cable, and that pacing is on. If it has its own fonts, read them from the sign.",
        ));
    }

    fn take_report(&mut self, report: LightReport, now: Duration) {
        self.timing_lingers = report.flash.timing.is_some();
        let letters = &self.plan.letters;
        let error = lights::signals_error(&report, self.board, letters, self.lights_sent.as_ref());
        let held = self.lights_sent.as_ref().is_some_and(|sent| sent.is_reported_by(&report, self.board, letters));
        let reported = Lights::from_report(&report);
        let is_news = self.state.report.as_ref().is_none_or(|last| Lights::from_report(last) != reported);
        if is_news && !held && !error {
            self.state.lights = (reported, now);
        }
        if is_news {
            self.state.report = Some(report);
        }
        let new_error = error && !self.state.signals_error;
        self.state.signals_error = error;
        if new_error && (self.kept.is_some() || self.kept_lights.is_some()) {
            // One of our commands was garbled on the way.
            self.state.errors_mended += 1;
            self.kept_lights.get_or_insert_with(|| self.state.lights.0.clone());
            if self.check.is_none() && self.state.content != Delivery::Waiting {
                self.resend_content(now);
            } else if self.prior != Prior::Scrolling {
                self.prior = Prior::Unknown;
            }
        }
        if self.kept_lights.is_none() || self.state.lights_delivery == Delivery::Waiting {
            return;
        }
        if held {
            (self.state.lights_delivery, self.lights_due, self.lights_tries) = (Delivery::Confirmed, None, 0);
        } else if self.lights_tries + 1 < TRIES {
            self.lights_tries += 1;
            self.resend_lights(now);
        } else if self.lights_due.is_none() {
            self.lights_tries = self.lights_tries.saturating_add(1);
            self.lights_due = Some((now + back_off(self.lights_tries), false));
            self.state.lights_delivery = Delivery::Failed(Problem::new(
                "The unit's lights are not as they were set.",
                "Check its model and its light letters under Settings.",
            ));
        }
    }
}
