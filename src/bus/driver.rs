//! What a worker knows of a kind of device.

use std::time::Duration;

use super::{
    Answer, Job, Request,
    connection::Connection,
    line::{Line, LineResult},
};
use crate::problem::Result;

/// Work with no deadline lets work that has one go first, for this long.
pub(super) const COURTESY: Duration = Duration::from_millis(200);
/// The usual wait for a device that turns out to be silent.
pub(super) const A_TIMEOUT: Duration = Duration::from_millis(260);
/// No job but a scale's long report takes more.
pub(super) const A_LONG_JOB: Duration = Duration::from_secs(1);
/// A weighing, a display's string or a piece of a picture.
const A_SHORT_TURN: Duration = Duration::from_millis(80);

/// Looks after every device of one kind on a connection. Each driver is offered every request and job.
#[expect(
    unused_variables,
    reason = "The default methods name their parameters for the reader."
)]
pub(super) trait Driver: Send {
    /// Picks its devices out of the plan, and keeps what it knows of those that stay.
    fn replan(&mut self, bus: &Connection) {}

    /// The port was opened or lost, so what was known about the devices no longer holds.
    fn reset(&mut self, bus: &Connection) {}

    fn take(&mut self, request: &Request, bus: &Connection, line: Option<&mut Line>) {}

    /// Called after every request, turn and job, to report or follow what it changed.
    fn catch_up(&mut self, bus: &Connection, line: Option<&mut Line>) {}

    /// The turns that it waits for. Each is known by its place in the list.
    fn turns(&self, bus: &Connection, line: &Line) -> Vec<Option<Turn>>;

    /// The turn is next. Returns the longest that it may take.
    fn prepare(&mut self, turn: usize, line: &Line, needs: Needs) -> Duration {
        A_TIMEOUT
    }

    fn take_turn(&mut self, turn: usize, bus: &Connection, line: &mut Line) -> LineResult<()>;

    fn needs(&self, now: Duration) -> Needs {
        Needs::default()
    }

    /// The line is about to be taken for `time`. Sends what cannot wait so long.
    fn make_way(&mut self, time: Duration, line: &mut Line) -> LineResult<()> {
        Ok(())
    }

    /// From when the job can be done, if that is known yet.
    fn job_due(&self, job: &Job) -> Option<Duration> {
        Some(Duration::ZERO)
    }

    fn do_job(&mut self, job: &Job, bus: &mut Connection, line: &mut Line) -> LineResult<Outcome> {
        Ok(Outcome::NotMine)
    }

    /// The jobs that it has started and not finished. A reset drops them.
    fn running_jobs(&self) -> Vec<Job> {
        Vec::new()
    }

    /// What bytes that the user typed mean to its devices. It refuses those that would harm them.
    fn read_typed(&self, bytes: &[u8]) -> Result<Option<String>> {
        Ok(None)
    }

    /// The user has sent these bytes, and what they did must not be undone.
    fn let_go(&mut self, typed: &[u8], now: Duration) {}

    /// The port is about to be closed.
    fn finish(&mut self, line: &mut Line) {}
}

pub(super) enum Outcome {
    NotMine,
    /// It goes on in the driver's turns, and the driver reports its end.
    Started,
    Finished(Result<Answer>),
}

/// A wish to use the line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub due: Duration,
    /// How long it lets others go first.
    pub courtesy: Duration,
    /// How long it usually takes. With none, it is not fitted between the steps of a scroll.
    pub takes: Option<Duration>,
    /// It takes in whatever came unasked, so the worker need not.
    pub listens: bool,
    /// It is put off while a sign has half a picture.
    pub waits_for_picture: bool,
}

impl Turn {
    pub fn at(due: Duration) -> Self {
        Self {
            due,
            courtesy: Duration::ZERO,
            takes: Some(A_SHORT_TURN),
            listens: false,
            waits_for_picture: false,
        }
    }

    pub fn unhurried(due: Duration) -> Self {
        Self {
            courtesy: COURTESY,
            ..Self::at(due)
        }
    }

    /// A question that loses nothing by being asked a picture later.
    pub fn question(due: Duration) -> Self {
        Self {
            waits_for_picture: true,
            ..Self::unhurried(due)
        }
    }
}

/// What a driver asks of all other work on the line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Needs {
    /// Long sends are to go in pieces.
    pub regular_turns: bool,
    /// An answer is yet to be collected, and must not be taken for bytes that nobody asked for.
    pub awaits_answer: bool,
    /// Only part of what a unit is to show has gone out.
    pub mid_picture: bool,
    pub steps: Option<Steps>,
}

impl Needs {
    pub fn and(self, other: Self) -> Self {
        Self {
            regular_turns: self.regular_turns || other.regular_turns,
            awaits_answer: self.awaits_answer || other.awaits_answer,
            mid_picture: self.mid_picture || other.mid_picture,
            steps: self.steps.or(other.steps),
        }
    }
}

/// The steps of the scrolls on a line, around which other work is fitted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    pub last: Duration,
    pub next: Duration,
    /// How long the line is free between two.
    pub room: Duration,
}
