//! Rules: for each outlet, the first that holds keeps a claim.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
    time::Duration,
};

use super::{
    buses::Buses,
    claims::{OutletId, Rank},
    moment::Moment,
    orders::{ClaimOptions, Owner, Report},
    outlets::Outlets,
    phase::Phase,
    playable::Playable,
    values::{Values, clock_format},
};
use crate::{
    ids::DeviceId,
    project::{Effect, Join, Outlet, Project, Rule},
    values::value::{Value, ValueKey},
};

const TERMS: ClaimOptions = ClaimOptions::new(Rank::Rule, None);

/// A rule is known here by its place in the project's list. A change costs only the rules that read the value.
#[derive(Debug, Default)]
pub(super) struct Rules {
    /// `None` for a rule that is not in force.
    phases: Vec<Option<Phase>>,
    outlets: Vec<Vec<OutletId>>,
    readers: HashMap<ValueKey, Vec<usize>>,
    /// The clock's values that are read, as they were last seen.
    clock: Vec<(ValueKey, Option<Value>)>,
    /// Those to be looked at again, each with when.
    due: BTreeMap<usize, Duration>,
    /// For each outlet, the rules that hold.
    holding: BTreeMap<OutletId, BTreeSet<usize>>,
    claimed: BTreeSet<OutletId>,
    /// What they show may have been edited.
    is_edited: bool,
}

impl Rules {
    /// A rule keeps its phase through any edit, so that no wait starts again and no sound is repeated.
    pub fn follow(&mut self, old: &Project, project: &Project) {
        let phases: HashMap<_, _> = old
            .rules
            .iter()
            .map(|rule| rule.id)
            .zip(self.phases.drain(..))
            .collect();
        *self = Self {
            claimed: std::mem::take(&mut self.claimed),
            is_edited: true,
            ..Self::default()
        };
        for (place, rule) in project.rules.iter().enumerate() {
            let phase = phases
                .get(&rule.id)
                .copied()
                .flatten()
                .unwrap_or(Phase::DoesNotHold);
            self.phases.push(rule.is_in_force().then_some(phase));
            self.outlets.push(outlets_of(rule, project));
            if !rule.is_in_force() {
                continue;
            }
            self.due.insert(place, Duration::ZERO);
            self.set_holding(place, phase.holds());
            for name in rule
                .conditions
                .iter()
                .flat_map(|condition| condition.reads())
            {
                self.readers
                    .entry(ValueKey::of(name))
                    .or_default()
                    .push(place);
            }
        }
        self.clock = self
            .readers
            .keys()
            .filter(|key| clock_format(key).is_some())
            .map(|key| (key.clone(), None))
            .collect();
    }

    fn set_holding(&mut self, place: usize, holds: bool) {
        for &outlet in &self.outlets[place] {
            let holding = self.holding.entry(outlet).or_default();
            if holds {
                holding.insert(place)
            } else {
                holding.remove(&place)
            };
        }
    }

    /// `changed` are the values that have changed since the last call. Returns when to call again.
    pub fn tick(
        &mut self,
        mut changed: Vec<ValueKey>,
        outlets: &mut Outlets,
        buses: &mut Buses,
    ) -> Duration {
        let (project, values, moment) = (
            buses.project.clone(),
            buses.live.values.clone(),
            buses.moment,
        );
        for (key, seen) in &mut self.clock {
            let value = values.get(key, moment);
            if value != *seen {
                *seen = value;
                changed.push(key.clone());
            }
        }
        for &place in changed
            .iter()
            .filter_map(|key| self.readers.get(key))
            .flatten()
        {
            self.due.insert(place, Duration::ZERO);
        }
        let (mut started, mut has_changed) = (Vec::new(), self.is_edited);
        for (place, _) in Vec::from_iter(self.due.extract_if(.., |_, due| *due <= moment.now)) {
            let (rule, Some(was)) = (&project.rules[place], self.phases[place]) else {
                continue;
            };
            let phase = was.next(verdict(rule, &values, moment), rule, moment.now);
            self.phases[place] = Some(phase);
            self.due.extend(phase.due(rule).map(|due| (place, due)));
            if phase.holds() != was.holds() {
                self.set_holding(place, phase.holds());
                started.extend(phase.holds().then_some(rule));
            }
            has_changed |= phase != was;
        }
        self.claim(outlets, buses);
        for rule in started {
            sound(rule, outlets, buses);
        }
        if has_changed {
            let phases = project
                .rules
                .iter()
                .zip(&self.phases)
                .filter_map(|(rule, phase)| Some((rule.id, (*phase)?)));
            let phases = Arc::new(Vec::from_iter(phases));
            if phases != buses.live.rules {
                buses.tell(Report::Rules(phases));
            }
        }
        let next_second = (!self.clock.is_empty()).then(|| moment.next_second());
        self.due
            .values()
            .copied()
            .chain(next_second)
            .min()
            .unwrap_or(Duration::MAX)
    }

    /// Gives each outlet to the first rule that holds, but for those about to be out of reach.
    fn claim(&mut self, outlets: &mut Outlets, buses: &mut Buses) {
        let (project, is_edited) = (buses.project.clone(), std::mem::take(&mut self.is_edited));
        let mut ended = std::mem::take(&mut self.claimed);
        let mut won = BTreeMap::<usize, Vec<DeviceId>>::new();
        for &outlet in &ended {
            // "All off" ends base claims, and what a rule showed must not stay when it ends.
            if !outlets.has_base(outlet) {
                let dark = if outlet.1 == Outlet::Lights {
                    Effect::LightsOff
                } else {
                    Effect::Blank
                };
                if let Some(dark) = Playable::of_effect(dark, &project) {
                    outlets.claim(
                        &outlet.0.into(),
                        dark,
                        Owner::Found,
                        ClaimOptions::PLAIN,
                        buses,
                    );
                }
            }
        }
        for (&outlet, holding) in self
            .holding
            .iter()
            .filter(|(outlet, _)| !buses.is_closing(outlet.0))
        {
            let Some(&place) = holding.first() else {
                continue;
            };
            let rule = &project.rules[place];
            let own = outlets
                .in_slot(outlet, &TERMS.slot)
                .filter(|claim| claim.what.owner == Owner::Rule(rule.id));
            if own.is_some_and(|own| {
                !is_edited || shown(rule, &project).as_ref() == Some(&own.what.player.playable)
            }) {
                ended.remove(&outlet);
            } else {
                won.entry(place).or_default().push(outlet.0);
            }
            self.claimed.insert(outlet);
        }
        // First, so that merged text is not drawn over what the last rule showed.
        if !ended.is_empty() {
            outlets
                .claims
                .release(|outlet, claim| claim.slot == TERMS.slot && ended.contains(&outlet));
        }
        let needs_titles = is_edited || !won.is_empty();
        for (place, devices) in won {
            let rule = &project.rules[place];
            let (Some(target), Some(what)) = (rule.target, shown(rule, &project)) else {
                continue;
            };
            let mut to = project.recipients(target);
            to.everyone &= devices.len() == self.outlets[place].len();
            to.devices = devices;
            outlets.claim(&to, what, Owner::Rule(rule.id), TERMS, buses);
        }
        if needs_titles {
            let winners = self
                .holding
                .values()
                .filter_map(BTreeSet::first)
                .map(|&place| &project.rules[place]);
            let effects: BTreeMap<_, _> = winners
                .filter_map(|rule| Some((rule.id, rule.show?)))
                .collect();
            outlets.retitle(|owner| match owner {
                Owner::Rule(id) => project.effect_name(*effects.get(&id)?),
                _ => None,
            });
        }
    }
}

fn shown(rule: &Rule, project: &Project) -> Option<Playable> {
    Playable::of_effect(rule.show?, project)
}

/// Those of its target's that can show what it shows.
pub(super) fn outlets_of(rule: &Rule, project: &Project) -> Vec<OutletId> {
    let (Some(target), Some(what)) = (rule.target, shown(rule, project)) else {
        return Vec::new();
    };
    let devices = project
        .recipients(target)
        .devices
        .into_iter()
        .filter_map(|id| project.device(id));
    devices
        .filter_map(|device| Some((device.id, what.outlet_of(device)?)))
        .collect()
}

/// One false condition settles an "and" and one true one an "or", whatever else is unknown.
fn verdict(rule: &Rule, values: &Values, moment: Moment) -> Phase {
    let settles = rule.join == Join::Or && !rule.conditions.is_empty();
    let of = |holds| {
        if holds {
            Phase::Holds
        } else {
            Phase::DoesNotHold
        }
    };
    let mut unknown = None;
    for (index, condition) in rule.conditions.iter().enumerate() {
        match condition.holds(|name| values.get(&ValueKey::of(name), moment)) {
            Some(holds) if holds == settles => return of(settles),
            Some(_) => {}
            None => unknown = unknown.or(Some(Phase::Unknown(index))),
        }
    }
    unknown.unwrap_or(of(!settles))
}

fn sound(rule: &Rule, outlets: &Outlets, buses: &mut Buses) {
    let project = buses.project.clone();
    let (Some(target), Some(named)) = (rule.target, rule.sound.and_then(|id| project.sound(id)))
    else {
        return;
    };
    let is_beaten = |outlet| {
        outlets
            .claims
            .on(outlet)
            .next()
            .is_none_or(|top| top.what.owner != Owner::Rule(rule.id))
    };
    let beaten = outlets_of(rule, &project)
        .into_iter()
        .filter(|&outlet| is_beaten(outlet));
    let mut to = project.recipients(target);
    to.leave_out(&Vec::from_iter(beaten.map(|(device, _)| device)));
    buses.sound(&to.devices, &named.sound);
}
