//! What a set of signs is playing: one act, or a show's steps in turn.

use std::time::Duration;

use super::{Moment, Origin, Playable, Playing, act::Run, stage::Stage};
use crate::{
    bus::{Recipients, Update},
    content::Content,
    project::{Show, Step, Subject},
};

/// Keeps a loop of steps with no duration from spinning.
const SHORTEST_STEP: Duration = Duration::from_millis(100);
const SCHEDULE_CHECK: Duration = Duration::from_secs(1);

#[derive(Debug)]
enum State {
    /// About to play the first step that is due, from this one on.
    Cued(usize),
    Step(Box<Current>),
    /// No step is within its hours.
    Resting,
    /// One act, for a time or for ever. It starts at the next tick if it has no run.
    Single {
        act: Playable,
        stay: Option<Duration>,
        run: Option<Box<Run>>,
    },
    Over,
}

/// The step that a show is at.
#[derive(Debug)]
struct Current {
    index: usize,
    step: Step,
    since: Duration,
    /// `None` for a light preset.
    run: Option<Run>,
}

impl Current {
    fn delay(&mut self, by: Duration, now: Duration) {
        self.since = (self.since + by).min(now);
        self.run.iter_mut().for_each(|run| run.delay(by, now));
    }

    /// Not known until the step has reached its signs.
    fn end(&self) -> Duration {
        let stay = self.step.duration();
        let end = self.run.as_ref().map_or(Some(self.since + stay), |run| run.end(stay));
        end.map_or(Duration::MAX, |end| end.max(self.since + SHORTEST_STEP))
    }

    /// Whether the show would only draw it again.
    fn is_alone(&self, show: &Show, stage: &Stage) -> bool {
        let (Some(run), Subject::Item(id)) = (&self.run, self.step.subject) else { return false };
        show.looping
            && show.steps.iter().filter(|other| other.is_due(stage.moment.local)).eq([&self.step])
            && stage.project.item(id).is_some_and(|item| run.act.repeats(item))
    }

    /// Returns when to call again, or `None` when the next step is due.
    fn tick(&mut self, show: &Show, to: &Recipients, held: bool, stage: &mut Stage) -> Option<Duration> {
        let Moment { now, local } = stage.moment;
        let is_done = !held && (now >= self.end() || !self.step.is_due(local));
        if is_done && !self.is_alone(show, stage) {
            return None;
        }
        let next = self.run.as_mut().map_or(Duration::MAX, |run| run.tick(to, held, stage));
        let end = if held || is_done { Duration::MAX } else { self.end() };
        let check = if is_done || self.step.schedule.is_some() { now + SCHEDULE_CHECK } else { Duration::MAX };
        Some(next.min(end).min(check))
    }
}

#[derive(Debug)]
pub(super) struct Performance {
    pub origin: Origin,
    pub to: Recipients,
    state: State,
    paused: bool,
    /// Since when its clock has stood still.
    held_since: Option<Duration>,
}

impl Performance {
    pub fn show(show: &Show, to: Recipients) -> Self {
        Self { origin: Origin::Show(show.id), to, state: State::Cued(0), paused: false, held_since: None }
    }

    pub fn single(origin: Origin, to: Recipients, act: Playable, stay: Option<Duration>) -> Self {
        Self { origin, to, state: State::Single { act, stay, run: None }, paused: false, held_since: None }
    }

    pub fn is_over(&self) -> bool {
        matches!(self.state, State::Over) || self.to.devices.is_empty()
    }

    pub fn pause(&mut self, paused: bool) {
        self.paused = paused;
    }

    pub fn skip(&mut self) {
        if let State::Step(current) = &self.state {
            self.state = State::Cued(current.index + 1);
        }
    }

    /// Starts the current step again, for signs that have shown something else.
    pub fn restart(&mut self) {
        match &mut self.state {
            State::Step(current) => self.state = State::Cued(current.index),
            State::Resting => self.state = State::Cued(0),
            State::Single { run, .. } => *run = None,
            State::Cued(_) | State::Over => {}
        }
    }

    /// `None` for a still picture, which needs no stopping.
    pub fn playing(&self) -> Option<Playing> {
        let step = match &self.state {
            State::Single { act, .. } if self.origin == Origin::Sent && !act.goes_on() => return None,
            State::Step(current) => Some(current.index),
            State::Cued(index) => Some(*index),
            _ => None,
        };
        Some(Playing { origin: self.origin, devices: self.to.devices.clone(), step, paused: self.paused })
    }

    /// `interrupted` says that an urgent message has all its signs. Returns when to call again.
    pub fn tick(&mut self, interrupted: bool, stage: &mut Stage) -> Duration {
        let now = stage.moment.now;
        let held = self.paused || interrupted;
        let stood = self.held_since.take_if(|_| !held).map_or(Duration::ZERO, |since| now - since);
        self.held_since = self.held_since.or(held.then_some(now));
        let project = stage.project.clone();
        let show = match self.origin {
            Origin::Show(id) => project.show(id),
            _ => None,
        };
        match (&mut self.state, show) {
            _ if interrupted => Duration::MAX,
            (State::Single { act, stay, run }, _) => {
                let run = run.get_or_insert_with(|| Box::new(Run::start(act.clone(), &self.to, stage)));
                let next = run.tick(&self.to, false, stage);
                let end = stay.and_then(|stay| run.end(stay)).unwrap_or(Duration::MAX);
                if now >= end {
                    self.state = State::Over;
                }
                next.min(end)
            }
            (State::Over, _) | (_, None) => {
                self.state = State::Over;
                Duration::MAX
            }
            (&mut State::Cued(from), Some(show)) => self.begin(show, from, stage),
            (State::Resting, Some(show)) => self.begin(show, 0, stage),
            (State::Step(current), Some(show)) => {
                current.delay(stood, now);
                let following = current.index + 1;
                current.tick(show, &self.to, held, stage).unwrap_or_else(|| self.begin(show, following, stage))
            }
        }
    }

    fn begin(&mut self, show: &Show, from: usize, stage: &mut Stage) -> Duration {
        let (now, count) = (stage.moment.now, show.steps.len());
        let again = 0..if show.looping { from.min(count) } else { 0 };
        let Some(index) = (from..count).chain(again).find(|&index| show.steps[index].is_due(stage.moment.local)) else {
            let rests = count > 0 && (show.looping || from == 0);
            if rests && !matches!(self.state, State::Resting) {
                stage.show(&self.to, &Content::Clear, Update::Whole);
            }
            self.state = if rests { State::Resting } else { State::Over };
            return now + SCHEDULE_CHECK;
        };
        let (step, project) = (show.steps[index], stage.project.clone());
        let run = match step.subject {
            Subject::Item(id) => {
                project.item(id).map(|item| Run::start(Playable::of(item, step.transition), &self.to, stage))
            }
            Subject::Preset(id) => {
                project.preset(id).into_iter().for_each(|preset| stage.lights(&self.to, &preset.lights));
                None
            }
        };
        self.state = State::Step(Box::new(Current { index, step, since: now, run }));
        now
    }
}
