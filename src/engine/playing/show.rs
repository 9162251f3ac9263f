//! A playing show, which makes a claim for each step in turn.

use std::time::Duration;

use super::Outlets;
use crate::{
    bus::Recipients,
    content::{Content, Picture},
    engine::{
        ClaimId, ClaimOptions, Owner, Playable, Playing, Rank, ShowStart, Slot, buses::Buses,
    },
    ids::{DeviceId, ShowId},
    project::{Device, Outlet, Project, Show, Step, StepContent},
    protocol::readerboard::Transition,
};

/// Keeps a loop of steps with no duration from spinning.
const SHORTEST_STEP: Duration = Duration::from_millis(100);
const SCHEDULE_CHECK: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug)]
struct RunningStep {
    index: usize,
    step: Step,
    claim: Option<ClaimId>,
    since: Duration,
    /// Its time is up, and its claim is the blank picture of its leaving effect.
    is_leaving: bool,
}

#[derive(Clone, Copy, Debug)]
enum ShowState {
    /// About to play the first step that is due, from this one on.
    Cued(usize),
    Running(RunningStep),
    /// No step is within its hours.
    Resting,
    Over,
}

#[derive(Debug)]
pub struct ShowPlayer {
    pub id: ShowId,
    pub to: Recipients,
    /// It gains and loses the devices that its target does.
    pub follows_target: bool,
    pub slot: Slot,
    pub paused: bool,
    until: Option<Duration>,
    state: ShowState,
}

impl ShowPlayer {
    /// `own_devices` are those of the show's own target.
    pub fn new(start: ShowStart, own_devices: Recipients, now: Duration) -> Self {
        let to = start.to.unwrap_or_else(|| own_devices.clone());
        Self {
            id: start.show,
            follows_target: start.options.is_plain() && to == own_devices,
            to,
            slot: start.options.slot,
            paused: start.paused,
            until: start.options.stay.map(|stay| now + stay),
            state: ShowState::Cued(start.step),
        }
    }

    pub fn is_over(&self) -> bool {
        matches!(self.state, ShowState::Over) || self.to.devices.is_empty()
    }

    fn step(&self) -> Option<usize> {
        match self.state {
            ShowState::Running(RunningStep { index, .. }) | ShowState::Cued(index) => Some(index),
            ShowState::Resting | ShowState::Over => None,
        }
    }

    /// Starts its step again, or the one `steps` further on.
    pub fn cue(&mut self, steps: usize) {
        self.state = ShowState::Cued(self.step().map_or(0, |index| index + steps));
    }

    pub fn playing(&self) -> Playing {
        Playing {
            show: self.id,
            devices: self.to.devices.clone(),
            step: self.step(),
            paused: self.paused,
            slot: self.slot.clone(),
            until: self.until,
        }
    }

    fn devices<'a>(&self, project: &'a Project) -> Vec<&'a Device> {
        self.to
            .devices
            .iter()
            .filter_map(|&id| project.device(id))
            .collect()
    }

    /// Whether other holds and alerts have all its signs, or all its lights if it has no sign. It
    /// then waits for them to end.
    fn is_covered(&self, outlets: &Outlets, project: &Project) -> bool {
        let mut devices = self.devices(project);
        let has_signs = devices.iter().any(|device| device.model.sign().is_some());
        let outlet = if has_signs {
            Outlet::Display
        } else {
            Outlet::Lights
        };
        devices.retain(|device| device.model.board().is_some() && device.main_outlet() == outlet);

        let covers =
            |slot: &Slot| slot.rank >= Rank::Hold.max(self.slot.rank) && *slot != self.slot;
        let is_held = |device: &&Device| {
            outlets
                .claims
                .on((device.id, outlet))
                .next()
                .is_some_and(|top| covers(&top.slot))
        };
        !devices.is_empty() && devices.iter().all(is_held)
    }

    /// Returns when to call again.
    pub fn tick(&mut self, outlets: &mut Outlets, buses: &mut Buses) -> Duration {
        let project = buses.project.clone();
        let has_run_out = self.until.is_some_and(|until| until <= buses.moment.now);
        match (project.show(self.id), self.state) {
            (Some(show), ShowState::Cued(from)) if !has_run_out => {
                self.begin(show, from, outlets, buses)
            }
            (Some(show), ShowState::Resting) if !has_run_out => self.begin(show, 0, outlets, buses),
            (Some(show), ShowState::Running(running)) if !has_run_out => {
                self.go_on(show, running, outlets, buses)
            }
            _ => {
                self.state = ShowState::Over;
                Duration::MAX
            }
        }
    }

    fn go_on(
        &mut self,
        show: &Show,
        running: RunningStep,
        outlets: &mut Outlets,
        buses: &mut Buses,
    ) -> Duration {
        let RunningStep {
            index,
            step,
            claim,
            since,
            is_leaving,
        } = running;
        let now = buses.moment.now;
        let local = buses.moment.local;

        let waits = self.paused || self.is_covered(outlets, &buses.project);
        let mut player = claim
            .and_then(|claim| outlets.claims.get_mut(claim))
            .map(|showing| &mut showing.player);
        if let Some(player) = &mut player {
            player.pause(waits, now);
        }
        // Its lights may be in view while its signs are covered, so its hours still count.
        if self.paused || (waits && show.is_due(&step, local)) {
            return if step.is_scheduled() {
                now + SCHEDULE_CHECK
            } else {
                Duration::MAX
            };
        }

        let stay = if is_leaving {
            Duration::ZERO
        } else {
            step.duration()
        };
        let end = match &player {
            Some(player) => player.end(stay).unwrap_or(Duration::MAX),
            // A step that none of its devices can show only takes its time.
            None => since + stay,
        };
        let end = end.max(since + SHORTEST_STEP);
        if now < end && show.is_due(&step, local) {
            return if step.is_scheduled() {
                end.min(now + SCHEDULE_CHECK)
            } else {
                end
            };
        }

        // The only step that is due stays up, and is not sent again.
        let due_steps = show.steps.iter().filter(|other| show.is_due(other, local));
        if show.looping
            && due_steps.eq([&step])
            && let StepContent::Item(id) = step.subject
            && let Some(item) = buses.project.item(id)
            && player
                .as_ref()
                .is_some_and(|player| player.playable.repeats(item))
        {
            return now + SCHEDULE_CHECK;
        }
        let can_leave = player.is_some_and(|player| player.has_still_matrix());
        if can_leave && !is_leaving && step.leave != Transition::None {
            let blank = Content::picture(Picture::BLANK).with_transition(step.leave);
            self.state = ShowState::Running(RunningStep {
                claim: self.claim(self.to.clone(), Playable::Still(blank), outlets, buses),
                since: now,
                is_leaving: true,
                ..running
            });
            return now;
        }
        self.begin(show, index + 1, outlets, buses)
    }

    /// Whether a hold of the same rank has come after this show on the outlet. The next step must stay behind it.
    fn is_behind_newer_hold(&self, device: &Device, outlet: Outlet, outlets: &Outlets) -> bool {
        let mut equals = outlets
            .claims
            .on((device.id, outlet))
            .filter(|claim| claim.slot.rank == self.slot.rank);
        let place = equals
            .position(|claim| claim.slot == self.slot && claim.what.owner == Owner::Show(self.id));
        place.is_some_and(|place| place > 0)
    }

    fn claim(
        &self,
        mut to: Recipients,
        what: Playable,
        outlets: &mut Outlets,
        buses: &mut Buses,
    ) -> Option<ClaimId> {
        for device in self.devices(&buses.project) {
            if what
                .outlet_of(device)
                .is_some_and(|outlet| self.is_behind_newer_hold(device, outlet, outlets))
            {
                to.leave_out(&[device.id]);
            }
        }
        let options = ClaimOptions {
            slot: self.slot.clone(),
            ..ClaimOptions::PLAIN
        };
        let claim = outlets.claim(&to, what, Owner::Show(self.id), options, buses)?;
        if let Some(until) = self.until {
            outlets.claims.set_end(claim, until);
        }
        Some(claim)
    }

    /// Plays the first step that is due, from the one at `from` on.
    fn begin(
        &mut self,
        show: &Show,
        from: usize,
        outlets: &mut Outlets,
        buses: &mut Buses,
    ) -> Duration {
        let now = buses.moment.now;
        let count = show.steps.len();
        let next_round = if show.looping {
            0..from.min(count)
        } else {
            0..0
        };
        let due = (from..count)
            .chain(next_round)
            .find(|&index| show.is_due(&show.steps[index], buses.moment.local));
        match due {
            Some(index) => {
                self.start_step(index, show.steps[index], outlets, buses);
                return now;
            }
            None if count > 0 && (show.looping || from == 0) => self.rest(show, outlets, buses),
            None => self.state = ShowState::Over,
        }
        now + SCHEDULE_CHECK
    }

    fn start_step(&mut self, index: usize, step: Step, outlets: &mut Outlets, buses: &mut Buses) {
        let project = buses.project.clone();
        let what = match step.subject {
            StepContent::Item(id) => project
                .item(id)
                .map(|item| Playable::of(item, step.transition)),
            StepContent::Preset(id) => project
                .preset(id)
                .map(|preset| Playable::Lights(preset.lights.clone())),
            StepContent::Sound(id) => {
                if let Some(named) = project.sound(id) {
                    buses.sound(&self.to.devices, &named.sound);
                }
                None
            }
        };
        let claim = what.and_then(|what| self.claim(self.to.clone(), what, outlets, buses));
        self.state = ShowState::Running(RunningStep {
            index,
            step,
            claim,
            since: buses.moment.now,
            is_leaving: false,
        });
    }

    /// Outside its hours its signs are blank, and the lights that it looks after are off.
    fn rest(&mut self, show: &Show, outlets: &mut Outlets, buses: &mut Buses) {
        if matches!(self.state, ShowState::Resting) {
            return;
        }
        self.state = ShowState::Resting;
        self.claim(
            self.to.clone(),
            Playable::dark(Outlet::Display),
            outlets,
            buses,
        );

        let mut lights = self.to.clone();
        let sets_lights = show
            .steps
            .iter()
            .any(|step| matches!(step.subject, StepContent::Preset(_)));
        let is_set_by_others = |device: &&Device| {
            let claim = outlets.in_slot((device.id, Outlet::Lights), &self.slot);
            let was_sent_by_hand = claim.is_some_and(|claim| claim.what.owner == Owner::Sent);
            !sets_lights || (was_sent_by_hand && device.main_outlet() != Outlet::Lights)
        };
        let left_alone: Vec<DeviceId> = self
            .devices(&buses.project)
            .iter()
            .filter(|device| is_set_by_others(device))
            .map(|device| device.id)
            .collect();
        lights.leave_out(&left_alone);
        self.claim(lights, Playable::dark(Outlet::Lights), outlets, buses);
    }
}
