//! An open port that knows its route, its pace and when its bytes will have left.

mod echo;
mod receiving;

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use echo::EchoFilter;
pub(super) use receiving::{NoReply, ReplyLimits};

use super::{
    Clock, Event, Plan, Route, Sink,
    port::{OpenPort, Port, PortTraits},
    traffic::{Direction, TrafficEntry},
};
use crate::{
    problem::Problem,
    protocol::{LineSettings, Model, dss, readerboard::Pace},
};

/// The next write is made this long before the last has left, so that there is no gap on the wire.
const LEAD: Duration = Duration::from_millis(8);
/// A USB adapter may start sending this much later than it was told to.
const SETTLE: Duration = Duration::from_millis(6);
/// How late a two-wire adapter may echo a frame.
const ECHO_DELAY: Duration = Duration::from_millis(200);
/// No single wait is longer, so that closing is quick.
const LONGEST_WAIT: Duration = Duration::from_millis(50);
/// The most bytes in one write, with and without a unit that needs pacing.
const PACED_CHUNK: usize = 16;
const UNPACED_CHUNK: usize = 256;

/// The line cannot be used any more.
#[derive(Debug)]
pub(super) enum LineLost {
    Port(io::Error),
    Stopped,
}

impl From<io::Error> for LineLost {
    fn from(error: io::Error) -> Self {
        Self::Port(error)
    }
}

pub(super) type LineResult<T> = Result<T, LineLost>;

pub(super) struct Line {
    pub clock: Clock,
    /// Whether traffic is recorded as a poll or a keep-alive, which the user did not ask for.
    pub routine: bool,
    port: Option<OpenPort>,
    traits: PortTraits,
    sink: Sink,
    stop: Arc<AtomicBool>,
    settings: LineSettings,
    /// The address of the switch that is on.
    selected: Option<u8>,
    /// A switch may have been left on by an earlier run.
    selection_in_doubt: bool,
    /// Whether this is a bus, on which every device hears all traffic.
    shared: bool,
    pace: Option<Pace>,
    /// When the last byte written will have left.
    wire_free_at: Duration,
    /// When a paced unit will have read everything.
    buffer_empty_at: Duration,
    /// When the device that answered last will have let go of a shared line.
    released_at: Duration,
    echo: EchoFilter,
    /// Bytes that have arrived and have not been decoded.
    inbox: Vec<u8>,
}

impl Line {
    pub fn new(
        port: OpenPort,
        settings: LineSettings,
        clock: Clock,
        sink: Sink,
        stop: Arc<AtomicBool>,
    ) -> Self {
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

    /// Hands the port to the caller. It can be opened again once the caller has dropped it.
    pub fn close(&mut self) -> Option<OpenPort> {
        self.port.take()
    }

    /// Why the port will not change to `settings`, if it will not.
    pub fn refusal(&self, settings: LineSettings) -> Option<Problem> {
        self.port.as_ref()?.refusal(settings)
    }

    /// Why the port cannot take `route`, if it cannot.
    pub fn route_refusal(&self, route: Route) -> Option<Problem> {
        match self.refusal(route.line) {
            None if route.switch.is_some() => self.refusal(dss::LINE),
            refusal => refusal,
        }
    }

    /// How much later than on a local port a reply may come.
    pub fn delay(&self) -> Duration {
        self.traits.delay
    }

    /// Adds the port's delay to the `time` that some work takes, unless it takes none.
    pub fn with_delay(&self, time: Duration) -> Duration {
        if time.is_zero() {
            time
        } else {
            time + self.delay()
        }
    }

    /// Makes sure that an unanswered command cannot arrive later. This may end the connection.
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
        self.shared = plan.wiring.is_shared();
        self.pace = plan.pace();
    }

    /// Paces the line, unless it is paced already.
    pub fn slow_to(&mut self, pace: Option<Pace>) {
        self.pace = self.pace.or(pace);
    }

    /// Makes the next frame start with "all switches off", if `plan` has any.
    pub fn doubt_selection(&mut self, plan: &Plan) {
        self.selection_in_doubt = plan
            .units
            .iter()
            .any(|unit| unit.model == Model::Switch || unit.route.switch.is_some());
    }

    /// Takes every switch to be off, so that no command is sent to turn one off.
    pub fn forget_selection(&mut self) {
        self.selected = None;
        self.selection_in_doubt = false;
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
        let entry = TrafficEntry::new(at, direction, bytes, meaning, self.routine);
        self.tell(Event::Traffic(entry));
    }

    /// When the next frame should be written.
    pub fn ready_at(&self) -> Duration {
        self.ready_for(PACED_CHUNK)
    }

    /// When the wire, and a paced unit's buffer, can take this many more bytes.
    fn ready_for(&self, bytes: usize) -> Duration {
        let wire_ready_at = self.wire_free_at.saturating_sub(LEAD).max(self.released_at);
        let Some(pace) = self.pace else {
            return wire_ready_at;
        };
        let may_stay_unread = pace.burst.saturating_sub(bytes);
        let buffer_ready_at = self
            .buffer_empty_at
            .saturating_sub(pace.time_for(may_stay_unread));
        wire_ready_at.max(buffer_ready_at)
    }

    /// How long `bytes` occupy the line.
    pub fn time_for(&self, route: Route, bytes: usize) -> Duration {
        let on_wire = route.line.wire_time(bytes);
        match self.pace {
            Some(pace) => on_wire.max(pace.time_for(bytes)),
            None => on_wire,
        }
    }

    pub fn wire_free_at(&self) -> Duration {
        self.wire_free_at
    }

    /// When everything sent has reached its device and been read, or now if it has.
    pub fn done_at(&self) -> Duration {
        self.wire_free_at.max(self.buffer_empty_at).max(self.now())
    }

    fn check_stop(&self) -> LineResult<()> {
        if self.stop.load(Ordering::Relaxed) {
            Err(LineLost::Stopped)
        } else {
            Ok(())
        }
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

    /// Sets the switches and the speed for `route`. Another switch is turned off first, since it would pass on
    /// everything.
    pub fn take_route(&mut self, route: Route) -> LineResult<()> {
        let other_is_on = self.selected.is_some() && self.selected != route.switch;
        if self.selection_in_doubt || other_is_on {
            self.command_switches(dss::Command::AllOff)?;
            self.forget_selection();
        }
        if let Some(switch) = route.switch
            && self.selected.is_none()
        {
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
        let starts_at = self.now().max(self.wire_free_at);
        self.record(starts_at, Direction::Sent, frame, meaning);

        let chunk_size = if self.pace.is_some() {
            PACED_CHUNK
        } else {
            UNPACED_CHUNK
        };
        for chunk in frame.chunks(chunk_size) {
            self.write_chunk(chunk)?;
        }
        if self.shared && !frame.is_empty() {
            let echoed_by = self.wire_free_at + ECHO_DELAY + self.delay();
            self.echo.expect(frame, echoed_by);
        }
        Ok(())
    }

    fn write_chunk(&mut self, chunk: &[u8]) -> LineResult<()> {
        // This wait ignores a request to stop. If a frame were cut short, the device would take the next for its end.
        self.clock.wait_until(self.ready_for(chunk.len()));
        let called_at = self.now();
        self.port()?.write(chunk)?;
        let handed_over_at = if self.traits.blocking_writes {
            called_at
        } else {
            self.now()
        };

        let starts_at = handed_over_at.max(self.wire_free_at);
        let ends_at = starts_at + self.settings.wire_time(chunk.len());
        self.wire_free_at = self.now().max(ends_at);
        if let Some(pace) = self.pace {
            let reading_starts_at = self.buffer_empty_at.max(handed_over_at);
            self.buffer_empty_at = reading_starts_at + pace.time_for(chunk.len());
        }
        Ok(())
    }
}
