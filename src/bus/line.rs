//! An open port that knows its route, its pace and when its bytes will have left.

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use super::{
    Clock, Event, Plan, Route, Sink,
    echo::EchoFilter,
    port::{OpenPort, Port, PortTraits},
    traffic::{Direction, TrafficEntry},
};
use crate::{
    problem::Problem,
    protocol::{Decoded, LineSettings, Model, dss, is_stray, readerboard::Pace},
};

/// The next write is made this long before the last has left, so that the wire never runs dry.
const LEAD: Duration = Duration::from_millis(8);
/// A USB adapter may start sending this much later than it was told to.
const SETTLE: Duration = Duration::from_millis(6);
/// Silence that ends an unfinished reply. USB adapters hold bytes back for up to 16 ms.
const REPLY_GAP: Duration = Duration::from_millis(150);
const ECHO_DELAY: Duration = Duration::from_millis(200);
/// No single wait is longer, so that closing is quick.
const LONGEST_WAIT: Duration = Duration::from_millis(50);
const PACED_CHUNK: usize = 16;
const UNPACED_CHUNK: usize = 256;
/// A paced unit's buffer holds no more than this of other units' replies.
const DEVICE_BUFFER: usize = 64;
/// Unasked bytes taken in at a time. The rest of an endless stream is left to overflow in the driver.
const UNASKED_LIMIT: usize = 4096;

/// The line cannot be used any more.
#[derive(Debug)]
pub(super) enum Lost {
    Port(io::Error),
    Stopped,
}

impl From<io::Error> for Lost {
    fn from(error: io::Error) -> Self {
        Self::Port(error)
    }
}

pub(super) type LineResult<T> = Result<T, Lost>;

/// Why there is no reply.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Miss {
    Silence,
    Unreadable,
    Refused(Problem),
}

impl Miss {
    pub fn problem(self, line: LineSettings) -> Problem {
        match self {
            Self::Silence => Problem::new(
                "The device does not answer.",
                format!("Check its power, its cable and its address, and that it is set to {line}."),
            ),
            Self::Unreadable => Problem::new(
                "The device's answer cannot be read.",
                format!("It is probably not set to {line}, or it is another model. A noisy cable does the same."),
            ),
            Self::Refused(problem) => problem,
        }
    }
}

/// How long a reply may take to start, and how long it may be.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    pub first_byte: Duration,
    pub bytes: usize,
}

pub(super) struct Line {
    pub clock: Clock,
    /// Marks the traffic as nobody's request.
    pub routine: bool,
    port: Option<OpenPort>,
    traits: PortTraits,
    sink: Sink,
    stop: Arc<AtomicBool>,
    settings: LineSettings,
    selected: Option<u8>,
    /// A switch may have been left on by an earlier run.
    selection_in_doubt: bool,
    shared: bool,
    pace: Option<Pace>,
    wire_free_at: Duration,
    /// When a paced unit will have read everything.
    buffer_empty_at: Duration,
    /// When the device that answered last will have let go of a shared line.
    released_at: Duration,
    echo: EchoFilter,
    inbox: Vec<u8>,
}

impl Line {
    pub fn new(port: OpenPort, settings: LineSettings, clock: Clock, sink: Sink, stop: Arc<AtomicBool>) -> Self {
        Self {
            clock,
            routine: false,
            traits: port.traits(),
            port: Some(port),
            sink,
            stop,
            settings,
            selected: None,
            selection_in_doubt: false,
            shared: false,
            pace: None,
            wire_free_at: Duration::ZERO,
            buffer_empty_at: Duration::ZERO,
            released_at: Duration::ZERO,
            echo: EchoFilter::default(),
            inbox: Vec::new(),
        }
    }

    fn port(&mut self) -> io::Result<&mut OpenPort> {
        self.port.as_mut().ok_or(io::ErrorKind::NotConnected.into())
    }

    /// Gives the port up. Dropping it frees it, so that it can be opened again.
    pub fn close(&mut self) -> Option<OpenPort> {
        self.port.take()
    }

    /// Why the port will not change to `settings`, if it will not.
    pub fn refusal(&self, settings: LineSettings) -> Option<Problem> {
        self.port.as_ref()?.refusal(settings)
    }

    /// Why the port cannot take `route`, if it cannot.
    pub fn route_refusal(&self, route: Route) -> Option<Problem> {
        self.refusal(route.line).or_else(|| route.switch.and_then(|_| self.refusal(dss::LINE)))
    }

    /// How much later than on a local port a reply may come.
    pub fn delay(&self) -> Duration {
        self.traits.delay
    }

    /// How long work takes here that takes `time` on a local port.
    pub fn with_delay(&self, time: Duration) -> Duration {
        if time.is_zero() { time } else { time + self.delay() }
    }

    /// Sees to it that an unanswered command cannot still arrive. This may cost the connection.
    pub fn drop_unsent(&mut self) {
        if let Some(port) = &mut self.port {
            port.drop_unsent();
        }
    }

    pub fn settings(&self) -> LineSettings {
        self.settings
    }

    pub fn follow(&mut self, plan: &Plan) {
        if let Some(port) = &mut self.port {
            port.has_board = plan.has_board_on_usb();
        }
        (self.shared, self.pace) = (plan.wiring.is_shared(), plan.pace());
    }

    pub fn slow_to(&mut self, pace: Option<Pace>) {
        self.pace = self.pace.or(pace);
    }

    /// Makes the next frame start with "all switches off", if `plan` has any.
    pub fn doubt_selection(&mut self, plan: &Plan) {
        self.selection_in_doubt =
            plan.units.iter().any(|unit| unit.model == Model::Switch || unit.route.switch.is_some());
    }

    /// Leaves it to the user's next command to turn a switch off.
    pub fn forget_selection(&mut self) {
        (self.selected, self.selection_in_doubt) = (None, false);
    }

    pub fn selected(&self) -> Option<u8> {
        self.selected
    }

    pub fn now(&self) -> Duration {
        self.clock.now()
    }

    pub fn tell(&self, event: Event) {
        (self.sink)(event);
    }

    fn record(&self, at: Duration, direction: Direction, bytes: &[u8], meaning: String) {
        self.tell(Event::Traffic(TrafficEntry::new(at, direction, bytes, meaning, self.routine)));
    }

    /// When the next frame should be written.
    pub fn ready_at(&self) -> Duration {
        self.ready_for(PACED_CHUNK)
    }

    fn ready_for(&self, bytes: usize) -> Duration {
        let room_at = |pace: Pace| self.buffer_empty_at.saturating_sub(pace.time_for(pace.burst.saturating_sub(bytes)));
        self.wire_free_at.saturating_sub(LEAD).max(self.pace.map_or(Duration::ZERO, room_at)).max(self.released_at)
    }

    /// How long `bytes` occupy the line.
    pub fn time_for(&self, route: Route, bytes: usize) -> Duration {
        route.line.wire_time(bytes).max(self.pace.map_or(Duration::ZERO, |pace| pace.time_for(bytes)))
    }

    pub fn wire_free_at(&self) -> Duration {
        self.wire_free_at
    }

    /// When everything sent has reached its device and been read, or now if it has.
    pub fn done_at(&self) -> Duration {
        self.wire_free_at.max(self.buffer_empty_at).max(self.now())
    }

    fn check_stop(&self) -> LineResult<()> {
        if self.stop.load(Ordering::Relaxed) { Err(Lost::Stopped) } else { Ok(()) }
    }

    pub fn wait_until(&self, time: Duration) -> LineResult<()> {
        while self.now() < time {
            self.check_stop()?;
            self.clock.wait_until(time.min(self.now() + LONGEST_WAIT));
        }
        Ok(())
    }

    /// Lets the last bytes leave before the port is closed.
    pub fn drain(&self) -> LineResult<()> {
        self.wait_until(self.wire_free_at + SETTLE)
    }

    fn set_line(&mut self, settings: LineSettings) -> LineResult<()> {
        if settings != self.settings {
            self.drain()?;
            self.port()?.set_line(settings)?;
            self.settings = settings;
        }
        Ok(())
    }

    fn command_switches(&mut self, command: dss::Command) -> LineResult<()> {
        self.set_line(dss::LINE)?;
        self.write(&command.encode(), command.to_string())
    }

    /// A switch that is on passes everything, so it goes off before anything else is said.
    pub fn take_route(&mut self, route: Route) -> LineResult<()> {
        if self.selection_in_doubt || self.selected.is_some_and(|switch| Some(switch) != route.switch) {
            self.command_switches(dss::Command::AllOff)?;
            self.forget_selection();
        }
        if let (Some(switch), None) = (route.switch, self.selected) {
            self.command_switches(dss::Command::On(switch))?;
            self.selected = Some(switch);
        }
        self.set_line(route.line)
    }

    /// Returns as soon as the last byte is handed over, which is before it has left.
    pub fn send(&mut self, route: Route, frame: &[u8], meaning: String) -> LineResult<()> {
        self.take_route(route)?;
        self.write(frame, meaning)
    }

    /// Allows for a paced unit that reads nothing for `time` once it has what was sent.
    pub fn allow_for_work(&mut self, time: Duration) {
        if self.pace.is_some() {
            self.buffer_empty_at = self.done_at() + time;
        }
    }

    fn write(&mut self, frame: &[u8], meaning: String) -> LineResult<()> {
        self.record(self.now().max(self.wire_free_at), Direction::Sent, frame, meaning);
        for chunk in frame.chunks(if self.pace.is_some() { PACED_CHUNK } else { UNPACED_CHUNK }) {
            // Not even closing cuts a frame short: the device would take the next one for its end.
            self.clock.wait_until(self.ready_for(chunk.len()));
            let called_at = self.now();
            self.port()?.write(chunk)?;
            let handed_over_at = if self.traits.blocking_writes { called_at } else { self.now() };
            let start = handed_over_at.max(self.wire_free_at);
            self.wire_free_at = self.now().max(start + self.settings.wire_time(chunk.len()));
            if let Some(pace) = self.pace {
                self.buffer_empty_at = self.buffer_empty_at.max(handed_over_at) + pace.time_for(chunk.len());
            }
        }
        if self.shared && !frame.is_empty() {
            self.echo.expect(frame, self.wire_free_at + ECHO_DELAY + self.delay());
        }
        Ok(())
    }

    /// Adds to the inbox what arrives first, up to `until`. Returns whether the port had anything.
    fn read(&mut self, until: Duration) -> LineResult<bool> {
        self.check_stop()?;
        let wait = until.saturating_sub(self.now()).min(LONGEST_WAIT);
        let bytes = self.port()?.read(wait)?;
        let (now, before) = (self.now(), self.inbox.len());
        self.echo.filter(&bytes, now, &mut self.inbox);
        if let (Some(pace), true, heard @ 1..) = (self.pace, self.shared, self.inbox.len() - before) {
            let busy = self.buffer_empty_at.max(now.saturating_sub(self.settings.wire_time(heard)));
            self.buffer_empty_at = (busy + pace.time_for(heard)).min(now + pace.time_for(DEVICE_BUFFER));
        }
        Ok(!bytes.is_empty())
    }

    fn discard(&mut self, length: usize, meaning: &str) -> Vec<u8> {
        let bytes: Vec<u8> = self.inbox.drain(..length).collect();
        if !bytes.iter().all(|&byte| is_stray(byte)) {
            self.record(self.now(), Direction::Received, &bytes, meaning.into());
        }
        bytes
    }

    /// Takes what came unasked. This is also how an unplugged port is noticed.
    pub fn listen(&mut self) -> LineResult<Vec<u8>> {
        self.wait_until(self.released_at)?;
        for _ in 0..UNASKED_LIMIT {
            if self.inbox.len() >= UNASKED_LIMIT || !self.read(Duration::ZERO)? {
                break;
            }
        }
        Ok(self.discard(self.inbox.len(), "Not asked for"))
    }

    /// Everything that arrives until the line falls quiet.
    pub fn gather(&mut self, patience: Patience, meaning: &str) -> LineResult<Vec<u8>> {
        self.await_bytes(patience, |_| false)?;
        Ok(self.discard(self.inbox.len(), meaning))
    }

    /// Reads until `enough` says so, the line falls quiet, or more has come than any reply holds.
    fn await_bytes(&mut self, patience: Patience, mut enough: impl FnMut(&mut Self) -> bool) -> LineResult<()> {
        let start_by = self.done_at() + patience.first_byte + self.delay();
        let gap = REPLY_GAP + self.delay();
        let give_up_at = start_by + gap + self.settings.wire_time(patience.bytes) * 2;
        let mut deadline = start_by;
        let mut received = 0;
        while !enough(self) && self.now() < deadline && received <= patience.bytes {
            let before = self.inbox.len();
            self.read(deadline)?;
            if self.inbox.len() > before {
                received += self.inbox.len() - before;
                deadline = (self.now() + gap + self.settings.wire_time(2)).max(start_by).min(give_up_at);
            }
        }
        Ok(())
    }

    /// Waits for a frame that `decode` accepts. It gives the frame's meaning, and `None` for another device's.
    pub fn receive<T>(
        &mut self,
        patience: Patience,
        decode: impl Fn(&[u8]) -> Decoded<(Option<T>, String)>,
    ) -> LineResult<Result<T, Miss>> {
        let mut outcome = Err(Miss::Silence);
        self.await_bytes(patience, |line| {
            loop {
                match decode(&line.inbox) {
                    Decoded::NeedMore => return false,
                    Decoded::Frame { value: (value, meaning), used } => {
                        line.discard(used, &meaning);
                        if let Some(value) = value {
                            outcome = Ok(value);
                            return true;
                        }
                    }
                    Decoded::Invalid { why, used } => {
                        line.discard(used, &format!("Unreadable: {why}"));
                        let early = why == crate::protocol::Error::EarlyFirmware;
                        outcome = Err(if early { Miss::Refused(why.into()) } else { Miss::Unreadable });
                    }
                }
            }
        })?;
        if outcome.is_err() && self.discard(self.inbox.len(), "Unreadable").into_iter().any(|byte| !is_stray(byte)) {
            outcome = Err(Miss::Unreadable);
        }
        // Whatever uses the line next waits for this. Waiting here would cost an idle bus a wake for each answer.
        if self.shared {
            self.released_at = self.now() + self.settings.wire_time(2);
        }
        Ok(outcome)
    }

    /// Older input is dropped first, never afterwards: that would take the reply too.
    pub fn ask<T>(
        &mut self,
        route: Route,
        (frame, meaning): (&[u8], String),
        patience: Patience,
        decode: impl Fn(&[u8]) -> Decoded<(Option<T>, String)>,
    ) -> LineResult<Result<T, Miss>> {
        if let Some(problem) = self.route_refusal(route) {
            return Ok(Err(Miss::Refused(problem)));
        }
        self.listen()?;
        self.send(route, frame, meaning)?;
        self.receive(patience, decode)
    }
}
