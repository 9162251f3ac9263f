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

/// The next write is made this long before the last has left, so that the wire never runs dry.
const LEAD: Duration = Duration::from_millis(8);
/// A USB adapter may start sending this much later than it was told to.
const SETTLE: Duration = Duration::from_millis(6);
const ECHO_DELAY: Duration = Duration::from_millis(200);
/// No single wait is longer, so that closing is quick.
const LONGEST_WAIT: Duration = Duration::from_millis(50);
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
        self.refusal(route.line)
            .or_else(|| route.switch.and_then(|_| self.refusal(dss::LINE)))
    }

    /// How much later than on a local port a reply may come.
    pub fn delay(&self) -> Duration {
        self.traits.delay
    }

    /// How long work takes here that takes `time` on a local port.
    pub fn with_delay(&self, time: Duration) -> Duration {
        if time.is_zero() {
            time
        } else {
            time + self.delay()
        }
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
        self.selection_in_doubt = plan
            .units
            .iter()
            .any(|unit| unit.model == Model::Switch || unit.route.switch.is_some());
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
        self.tell(Event::Traffic(TrafficEntry::new(
            at,
            direction,
            bytes,
            meaning,
            self.routine,
        )));
    }

    /// When the next frame should be written.
    pub fn ready_at(&self) -> Duration {
        self.ready_for(PACED_CHUNK)
    }

    fn ready_for(&self, bytes: usize) -> Duration {
        let room_at = |pace: Pace| {
            self.buffer_empty_at
                .saturating_sub(pace.time_for(pace.burst.saturating_sub(bytes)))
        };
        self.wire_free_at
            .saturating_sub(LEAD)
            .max(self.pace.map_or(Duration::ZERO, room_at))
            .max(self.released_at)
    }

    /// How long `bytes` occupy the line.
    pub fn time_for(&self, route: Route, bytes: usize) -> Duration {
        route.line.wire_time(bytes).max(
            self.pace
                .map_or(Duration::ZERO, |pace| pace.time_for(bytes)),
        )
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

    /// A switch that is on passes everything, so it goes off before anything else is said.
    pub fn take_route(&mut self, route: Route) -> LineResult<()> {
        if self.selection_in_doubt
            || self
                .selected
                .is_some_and(|switch| Some(switch) != route.switch)
        {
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
        self.record(
            self.now().max(self.wire_free_at),
            Direction::Sent,
            frame,
            meaning,
        );
        for chunk in frame.chunks(if self.pace.is_some() {
            PACED_CHUNK
        } else {
            UNPACED_CHUNK
        }) {
            // Not even closing cuts a frame short: the device would take the next one for its end.
            self.clock.wait_until(self.ready_for(chunk.len()));
            let called_at = self.now();
            self.port()?.write(chunk)?;
            let handed_over_at = if self.traits.blocking_writes {
                called_at
            } else {
                self.now()
            };
            let start = handed_over_at.max(self.wire_free_at);
            self.wire_free_at = self.now().max(start + self.settings.wire_time(chunk.len()));
            if let Some(pace) = self.pace {
                self.buffer_empty_at =
                    self.buffer_empty_at.max(handed_over_at) + pace.time_for(chunk.len());
            }
        }
        if self.shared && !frame.is_empty() {
            self.echo
                .expect(frame, self.wire_free_at + ECHO_DELAY + self.delay());
        }
        Ok(())
    }
}
