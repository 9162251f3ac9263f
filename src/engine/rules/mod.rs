//! Runs the rules. On each outlet, the first rule that holds keeps a claim.

pub mod phase;
pub mod rule_state;

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    mem,
    sync::Arc,
    time::Duration,
};

use super::{
    buses::Buses,
    claims::{OutletId, Rank},
    moment::Moment,
    orders::{ClaimOptions, Owner, Report},
    playable::Playable,
    playing::Outlets,
    rules::phase::RulePhase,
    values::{Values, clock_format},
};
use crate::{
    ids::{DeviceId, RuleId},
    project::{ConditionJoin, Project, Rule, RuleCondition, RuleEffect},
    values::value::{Value, ValueKey},
};

const RULE_CLAIM: ClaimOptions = ClaimOptions::new(Rank::Rule, None);

/// A rule is known here by its index in the project's list. When a value changes, only the rules that read it are
/// tested.
#[derive(Debug, Default)]
pub(super) struct RuleRunner {
    /// The phase of each rule, or `None` if it is not in force.
    phases: Vec<Option<RulePhase>>,
    /// The outlets on which each rule can show.
    outlets: Vec<Vec<OutletId>>,
    /// For each value, the rules that read it.
    readers: HashMap<ValueKey, Vec<usize>>,
    /// The clock's values that some rule reads, as they were last seen.
    clock: HashMap<ValueKey, Option<Value>>,
    /// When each of these rules must be tested again.
    due: BTreeMap<usize, Duration>,
    /// For each outlet, the rules that hold.
    holding: BTreeMap<OutletId, BTreeSet<usize>>,
    /// The outlets on which a rule has a claim.
    claimed: BTreeSet<OutletId>,
    /// The project has been edited since the last tick, so what a rule shows may have changed.
    is_edited: bool,
}

/// What came of testing the rules that were due.
#[derive(Default)]
struct PhaseChanges {
    any: bool,
    /// The rules that have just begun to hold.
    started: Vec<usize>,
}

impl RuleRunner {
    /// A rule keeps its phase through any edit, so that no wait starts again and no sound is repeated.
    pub fn follow(&mut self, old: &Project, project: &Project) {
        let old_phases: HashMap<RuleId, RulePhase> = self.phases_by_id(old).collect();
        *self = Self {
            claimed: mem::take(&mut self.claimed),
            is_edited: true,
            ..Self::default()
        };

        for (index, rule) in project.rules.iter().enumerate() {
            self.outlets.push(outlets_of(rule, project));
            if !rule.is_in_force() {
                self.phases.push(None);
                continue;
            }
            let phase = old_phases
                .get(&rule.id)
                .copied()
                .unwrap_or(RulePhase::DoesNotHold);
            self.phases.push(Some(phase));
            self.set_holding(index, phase.holds());
            self.due.insert(index, Duration::ZERO);
            self.watch_values_of(rule, index);
        }
    }

    /// The phase of each rule that is in force.
    fn phases_by_id(&self, project: &Project) -> impl Iterator<Item = (RuleId, RulePhase)> {
        let rules = project.rules.iter().zip(&self.phases);
        rules.filter_map(|(rule, phase)| Some((rule.id, (*phase)?)))
    }

    fn watch_values_of(&mut self, rule: &Rule, index: usize) {
        for name in rule.conditions.iter().flat_map(RuleCondition::reads) {
            let key = ValueKey::of(name);
            if clock_format(&key).is_some() {
                self.clock.insert(key.clone(), None);
            }
            self.readers.entry(key).or_default().push(index);
        }
    }

    fn set_holding(&mut self, index: usize, holds: bool) {
        for &outlet in &self.outlets[index] {
            let holding = self.holding.entry(outlet).or_default();
            if holds {
                holding.insert(index);
            } else {
                holding.remove(&index);
            }
        }
    }

    /// `changed` are the values that have changed since the last call. Returns when to call again.
    pub fn tick(
        &mut self,
        changed: Vec<ValueKey>,
        outlets: &mut Outlets,
        buses: &mut Buses,
    ) -> Duration {
        let project = buses.project.clone();
        let moment = buses.moment;

        self.make_readers_due(changed, &buses.live.values, moment);
        let changes = self.test_due_rules(&project, &buses.live.values, moment);
        self.update_claims(outlets, buses);
        for index in changes.started {
            play_sound(&project.rules[index], outlets, buses);
        }

        if changes.any || self.is_edited {
            let phases: Arc<Vec<_>> = Arc::new(self.phases_by_id(&project).collect());
            if phases != buses.live.rules {
                buses.tell(Report::Rules(phases));
            }
        }
        self.is_edited = false;

        let next_wait_ends = self.due.values().copied().min().unwrap_or(Duration::MAX);
        if self.clock.is_empty() {
            next_wait_ends
        } else {
            next_wait_ends.min(moment.next_second())
        }
    }

    /// Makes due every rule that reads one of `changed`, or a value of the clock that has moved on.
    fn make_readers_due(&mut self, mut changed: Vec<ValueKey>, values: &Values, moment: Moment) {
        for (key, seen) in &mut self.clock {
            let value = values.get(key, moment);
            if value != *seen {
                *seen = value;
                changed.push(key.clone());
            }
        }
        for readers in changed.iter().filter_map(|key| self.readers.get(key)) {
            for &index in readers {
                self.due.insert(index, Duration::ZERO);
            }
        }
    }

    fn test_due_rules(
        &mut self,
        project: &Project,
        values: &Values,
        moment: Moment,
    ) -> PhaseChanges {
        let due_now: Vec<usize> = self
            .due
            .extract_if(.., |_, due| *due <= moment.now)
            .map(|(index, _)| index)
            .collect();

        let mut changes = PhaseChanges::default();
        for index in due_now {
            let Some(old) = self.phases[index] else {
                continue;
            };
            let rule = &project.rules[index];
            let new = old.next(verdict(rule, values, moment), rule, moment.now);
            self.phases[index] = Some(new);
            changes.any |= new != old;

            if let Some(due) = new.due(rule) {
                self.due.insert(index, due);
            }
            if new.holds() != old.holds() {
                self.set_holding(index, new.holds());
                if new.holds() {
                    changes.started.push(index);
                }
            }
        }
        changes
    }

    /// Gives each outlet to the first rule that holds for it, unless its port is about to close.
    fn update_claims(&mut self, outlets: &mut Outlets, buses: &mut Buses) {
        let project = buses.project.clone();
        let mut to_release = mem::take(&mut self.claimed);
        for &outlet in &to_release {
            // "All off" ends base claims. A dark one is put back, so that what a rule showed does not stay.
            let (_, part) = outlet;
            outlets.ensure_base(outlet, Playable::dark(part), buses);
        }

        let mut to_claim: BTreeMap<usize, Vec<DeviceId>> = BTreeMap::new();
        for (&outlet, holding) in &self.holding {
            let (device, _) = outlet;
            let Some(&winner) = holding.first() else {
                continue;
            };
            if buses.is_closing(device) {
                continue;
            }
            if self.has_current_claim(&project.rules[winner], outlet, outlets, &project) {
                to_release.remove(&outlet);
            } else {
                to_claim.entry(winner).or_default().push(device);
            }
            self.claimed.insert(outlet);
        }

        // Release first, so that merged text is not drawn over what the last rule showed.
        if !to_release.is_empty() {
            outlets.claims.release(|outlet, claim| {
                claim.slot == RULE_CLAIM.slot && to_release.contains(&outlet)
            });
        }
        let needs_titles = self.is_edited || !to_claim.is_empty();
        for (index, devices) in to_claim {
            self.claim_for(index, devices, outlets, buses);
        }
        if needs_titles {
            self.title_claims(&project, outlets);
        }
    }

    /// Whether `rule` has a claim on `outlet` already, with what it should show now.
    fn has_current_claim(
        &self,
        rule: &Rule,
        outlet: OutletId,
        outlets: &Outlets,
        project: &Project,
    ) -> bool {
        let Some(claim) = outlets.in_slot(outlet, &RULE_CLAIM.slot) else {
            return false;
        };
        if claim.what.owner != Owner::Rule(rule.id) {
            return false;
        }
        !self.is_edited || shown(rule, project).as_ref() == Some(&claim.what.player.playable)
    }

    fn claim_for(
        &self,
        index: usize,
        devices: Vec<DeviceId>,
        outlets: &mut Outlets,
        buses: &mut Buses,
    ) {
        let project = buses.project.clone();
        let rule = &project.rules[index];
        if let Some(target) = rule.target
            && let Some(playable) = shown(rule, &project)
        {
            let mut to = project.recipients(target);
            // One command to everyone would also reach the devices that the rule has not won.
            to.everyone &= devices.len() == self.outlets[index].len();
            to.devices = devices;
            outlets.claim(&to, playable, Owner::Rule(rule.id), RULE_CLAIM, buses);
        }
    }

    /// Names each rule's claims after the item or preset that it shows.
    fn title_claims(&self, project: &Project, outlets: &mut Outlets) {
        let effects: BTreeMap<RuleId, RuleEffect> = self
            .holding
            .values()
            .filter_map(BTreeSet::first)
            .map(|&winner| &project.rules[winner])
            .filter_map(|rule| Some((rule.id, rule.show?)))
            .collect();
        outlets.retitle(|owner| match owner {
            Owner::Rule(id) => project.effect_name(*effects.get(&id)?),
            _ => None,
        });
    }
}

fn shown(rule: &Rule, project: &Project) -> Option<Playable> {
    Playable::of_effect(rule.show?, project)
}

/// The outlets of the rule's target that can show what it shows.
pub(super) fn outlets_of(rule: &Rule, project: &Project) -> Vec<OutletId> {
    let Some(target) = rule.target else {
        return Vec::new();
    };
    let Some(playable) = shown(rule, project) else {
        return Vec::new();
    };
    project
        .recipients(target)
        .devices
        .into_iter()
        .filter_map(|id| project.device(id))
        .filter_map(|device| Some((device.id, playable.outlet_of(device)?)))
        .collect()
}

/// The phase that the rule would be in if it had no waits.
///
/// One false condition settles an "and", and one true condition settles an "or", whatever else is unknown.
fn verdict(rule: &Rule, values: &Values, moment: Moment) -> RulePhase {
    if rule.conditions.is_empty() {
        return RulePhase::Holds;
    }
    let mut first_unknown = None;
    for (index, condition) in rule.conditions.iter().enumerate() {
        let holds = condition.holds(|name| values.get(&ValueKey::of(name), moment));
        match (rule.join, holds) {
            (ConditionJoin::And, Some(false)) => return RulePhase::DoesNotHold,
            (ConditionJoin::Or, Some(true)) => return RulePhase::Holds,
            (_, Some(_)) => {}
            (_, None) => first_unknown = first_unknown.or(Some(index)),
        }
    }
    match (first_unknown, rule.join) {
        (Some(index), _) => RulePhase::Unknown(index),
        (None, ConditionJoin::And) => RulePhase::Holds,
        (None, ConditionJoin::Or) => RulePhase::DoesNotHold,
    }
}

/// Plays the rule's sound, except on devices that show something else in its place.
fn play_sound(rule: &Rule, outlets: &Outlets, buses: &mut Buses) {
    let project = buses.project.clone();
    let Some(target) = rule.target else {
        return;
    };
    let Some(named) = rule.sound.and_then(|id| project.sound(id)) else {
        return;
    };

    let shows_rule = |outlet: OutletId| {
        let top = outlets.claims.on(outlet).next();
        top.is_some_and(|top| top.what.owner == Owner::Rule(rule.id))
    };
    let beaten: Vec<DeviceId> = outlets_of(rule, &project)
        .into_iter()
        .filter(|&outlet| !shows_rule(outlet))
        .map(|(device, _)| device)
        .collect();

    let mut to = project.recipients(target);
    to.leave_out(&beaten);
    buses.sound(&to.devices, &named.sound);
}
