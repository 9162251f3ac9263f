//! A playing show, which makes a claim for each step in turn.

use std::time::Duration;

use super::{
    buses::Buses,
    claims::{ClaimId, Rank, Slot},
    moment::Moment,
    orders::{ClaimOptions, Owner, Playing, ShowStart},
    outlets::Outlets,
    playable::Playable,
};
use crate::{
    bus::Recipients,
    content::Content,
    ids::{DeviceId, ShowId},
    project::{Outlet, Show, Step, StepContent},
};

/// Keeps a loop of steps with no duration from spinning.
const SHORTEST_STEP: Duration = Duration::from_millis(100);
const SCHEDULE_CHECK: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug)]
enum State {
    /// About to play the first step that is due, from this one on.
    Cued(usize),
    Step {
        index: usize,
        step: Step,
        claim: Option<ClaimId>,
        since: Duration,
    },
    /// No step is within its hours.
    Resting,
    Over,
}

#[derive(Debug)]
pub(super) struct ShowPlayer {
    pub id: ShowId,
    pub to: Recipients,
    /// It gains and loses the devices that its target does.
    pub follows_target: bool,
    pub slot: Slot,
    until: Option<Duration>,
    pub paused: bool,
    state: State,
}

impl ShowPlayer {
    /// `cast` is the devices of the show's own target.
    pub fn new(start: ShowStart, cast: Recipients, now: Duration) -> Self {
        let ShowStart {
            show: id,
            to,
            terms: ClaimOptions { slot, stay },
            step,
            paused,
        } = start;
        let to = to.unwrap_or_else(|| cast.clone());
        let follows_target = slot == Slot::BASE && to == cast;
        Self {
            id,
            to,
            follows_target,
            slot,
            until: stay.map(|stay| now + stay),
            paused,
            state: State::Cued(step),
        }
    }

    pub fn is_over(&self) -> bool {
        matches!(self.state, State::Over) || self.to.devices.is_empty()
    }

    fn step(&self) -> Option<usize> {
        match self.state {
            State::Step { index, .. } | State::Cued(index) => Some(index),
            State::Resting | State::Over => None,
        }
    }

    /// Starts its step again, or the one `steps` further on.
    pub fn cue(&mut self, steps: usize) {
        self.state = State::Cued(self.step().map_or(0, |index| index + steps));
    }

    pub fn playing(&self) -> Playing {
        let (devices, slot) = (self.to.devices.clone(), self.slot.clone());
        Playing {
            show: self.id,
            devices,
            step: self.step(),
            paused: self.paused,
            slot,
            until: self.until,
        }
    }

    /// Whether other holds and alerts have all its devices, so that it waits for them to end.
    fn is_covered(&self, outlets: &Outlets, buses: &Buses) -> bool {
        let covers =
            |slot: &Slot| slot.rank >= Rank::Hold.max(self.slot.rank) && *slot != self.slot;
        let is_held = |outlet| {
            outlets
                .claims
                .on(outlet)
                .next()
                .is_some_and(|claim| covers(&claim.slot))
        };
        let devices: Vec<_> = self
            .to
            .devices
            .iter()
            .filter_map(|&id| buses.project.device(id))
            .collect();
        let outlet = if devices.iter().any(|it| it.model.sign().is_some()) {
            Outlet::Display
        } else {
            Outlet::Lights
        };
        let mut own = devices
            .iter()
            .filter(|it| it.model.board().is_some() && it.main_outlet() == outlet)
            .peekable();
        own.peek().is_some() && own.all(|device| is_held((device.id, outlet)))
    }

    /// Returns when to call again.
    pub fn tick(&mut self, outlets: &mut Outlets, buses: &mut Buses) -> Duration {
        let (project, Moment { now, local, .. }) = (buses.project.clone(), buses.moment);
        let Some(show) = project
            .show(self.id)
            .filter(|_| self.until.is_none_or(|until| now < until))
        else {
            self.state = State::Over;
            return Duration::MAX;
        };
        let (index, step, claim, since) = match self.state {
            State::Over => return Duration::MAX,
            State::Cued(from) => return self.begin(show, from, outlets, buses),
            State::Resting => return self.begin(show, 0, outlets, buses),
            State::Step {
                index,
                step,
                claim,
                since,
            } => (index, step, claim, since),
        };
        let waits = self.paused || self.is_covered(outlets, buses);
        let mut player = outlets
            .claims
            .iter_mut()
            .find(|(id, _)| Some(*id) == claim)
            .map(|(_, it)| &mut it.player);
        if let Some(player) = &mut player {
            player.pause(waits, now);
        }
        if waits {
            return Duration::MAX;
        }
        // A step that none of its devices can show only takes its time.
        let end = player
            .as_ref()
            .map_or(Some(since + step.duration()), |player| {
                player.end(step.duration())
            });
        let end = end.map_or(Duration::MAX, |end| end.max(since + SHORTEST_STEP));
        if now < end && show.is_due(&step, local) {
            return if step.is_scheduled() {
                end.min(now + SCHEDULE_CHECK)
            } else {
                end
            };
        }
        let is_alone = show.looping
            && show
                .steps
                .iter()
                .filter(|other| show.is_due(other, local))
                .eq([&step]);
        let item = if let StepContent::Item(id) = step.subject {
            project.item(id)
        } else {
            None
        };
        if is_alone
            && item
                .zip(player)
                .is_some_and(|(item, player)| player.playable.repeats(item))
        {
            return now + SCHEDULE_CHECK;
        }
        self.begin(show, index + 1, outlets, buses)
    }

    /// A held show's step does not pass a hold that came after the show.
    fn claim(&self, what: Playable, outlets: &mut Outlets, buses: &mut Buses) -> ClaimId {
        let is_passed = |&id: &DeviceId| {
            let Some(outlet) = buses
                .project
                .device(id)
                .and_then(|device| what.outlet_of(device))
            else {
                return false;
            };
            let mut equals = outlets
                .claims
                .on((id, outlet))
                .filter(|claim| claim.slot.rank == self.slot.rank);
            equals.position(|claim| {
                claim.slot == self.slot && claim.what.owner == Owner::Show(self.id)
            }) > Some(0)
        };
        let mut to = self.to.clone();
        to.leave_out(&Vec::from_iter(
            self.to.devices.iter().copied().filter(is_passed),
        ));
        let claim = outlets.claim(
            &to,
            what,
            Owner::Show(self.id),
            ClaimOptions {
                slot: self.slot.clone(),
                stay: None,
            },
            buses,
        );
        if let Some(until) = self.until {
            outlets.claims.set_end(claim, until);
        }
        claim
    }

    fn begin(
        &mut self,
        show: &Show,
        from: usize,
        outlets: &mut Outlets,
        buses: &mut Buses,
    ) -> Duration {
        let (project, Moment { now, local, .. }, count) =
            (buses.project.clone(), buses.moment, show.steps.len());
        let again = 0..if show.looping { from.min(count) } else { 0 };
        let Some(index) = (from..count)
            .chain(again)
            .find(|&index| show.is_due(&show.steps[index], local))
        else {
            let rests = count > 0 && (show.looping || from == 0);
            if rests && !matches!(self.state, State::Resting) {
                self.claim(Playable::Still(Content::Clear), outlets, buses);
            }
            self.state = if rests { State::Resting } else { State::Over };
            return now + SCHEDULE_CHECK;
        };
        let step = show.steps[index];
        let what = match step.subject {
            StepContent::Item(id) => project
                .item(id)
                .map(|item| Playable::of(item, step.transition)),
            StepContent::Preset(id) => project
                .preset(id)
                .map(|preset| Playable::Lights(preset.lights.clone())),
            StepContent::Sound(_) => None,
        };
        let claim = what.map(|what| self.claim(what, outlets, buses));
        self.state = State::Step {
            index,
            step,
            claim,
            since: now,
        };
        if let StepContent::Sound(id) = step.subject
            && let Some(named) = project.sound(id)
        {
            buses.sound(&self.to.devices, &named.sound);
        }
        now
    }
}
