//! Makes a send's claim, and follows it to its outcome.

use std::time::Duration;

use super::{
    place::{by_name, check_held, check_usable, still_there},
    receipt::{Receipt, Status},
    request::{Cause, Outcome, Subject, Wait},
    status::ClaimStatus,
    terms::Key,
};
use crate::{
    bus::{self, Delivery, Presence, Recipients},
    engine::{
        ClaimInfo, ClaimOptions, LiveState, Moment, Order, OutletId, Playable, Rank, ShowStart,
        Slot,
    },
    ids::{DeviceId, ShowId},
    problem::Problem,
    project::{Device, Outlet, Project},
    runtime::Running,
};

/// Holds and alerts on one outlet.
const MOST_CLAIMS: usize = 16;
/// A sign may be starting, and a full bus takes its units in turn.
const PATIENCE: Duration = Duration::from_secs(60);

enum Playing {
    One(Playable),
    Show(ShowId),
}

impl Playing {
    fn outlet_of(&self, device: &Device) -> Option<Outlet> {
        match self {
            Self::One(what) => what.outlet_of(device),
            Self::Show(_) => device.model.board().map(|_| device.main_outlet()),
        }
    }
}

fn named(name: &str, devices: &[&Device], project: &Project) -> Outcome<Playing> {
    let items = project.library.iter().map(|it| {
        (
            it.name.clone(),
            Playing::One(Playable::of(it, it.transition())),
        )
    });
    let presets = project.presets.iter().map(|it| {
        (
            it.name.clone(),
            Playing::One(Playable::Lights(it.lights.clone())),
        )
    });
    let shows = project
        .shows
        .iter()
        .map(|it| (it.name.clone(), Playing::Show(it.id)));
    let (suited, others) = items
        .chain(presets)
        .chain(shows)
        .partition(|(_, it)| devices.iter().any(|device| it.outlet_of(device).is_some()));
    let what = "library item, preset or show";
    match by_name(name, what, suited) {
        Ok(Playing::Show(id)) if project.show(id).is_some_and(|show| show.steps.is_empty()) => {
            Err(Cause::Wrong.because(
                format!("The show “{name}” has no steps."),
                "Finish it in Signalbox.",
            ))
        }
        Err(refusal) if refusal.cause == Cause::Unknown => {
            by_name(name, what, others).or(Err(refusal))
        }
        found => found,
    }
}

fn held(live: &LiveState, outlet: OutletId) -> impl Iterator<Item = &Slot> {
    live.claims_on(outlet)
        .iter()
        .map(|claim| &claim.slot)
        .filter(|slot| slot.rank >= Rank::Hold)
}

/// A key names one claim, whatever its rank.
fn replaces(new: &Slot, old: &Slot) -> bool {
    new == old || (!new.key.is_empty() && new.key == old.key)
}

fn check(
    device: &Device,
    what: &Playing,
    slot: &Slot,
    project: &Project,
    live: &LiveState,
) -> Outcome<()> {
    check_held(device.bus, project, live)?;
    if let (Playing::One(Playable::Lights(lights)), Some(board)) = (what, device.model.board()) {
        lights
            .fitted(board, &device.letters())
            .map_err(|problem| Cause::Wrong.of(problem))?;
    }
    let others = what
        .outlet_of(device)
        .map(|outlet| held(live, (device.id, outlet)).filter(|old| !replaces(slot, old)));
    if slot.rank >= Rank::Hold && others.is_some_and(|others| others.count() >= MOST_CLAIMS) {
        let what = format!(
            "“{}” has {MOST_CLAIMS} holds and alerts already.",
            device.name
        );
        return Err(Cause::TooMany.because(what, "Release some, or use the same key again."));
    }
    Ok(())
}

/// Ends the holds and alerts that `ends` chooses. Returns how many.
fn end_holds(
    outlets: &[OutletId],
    ends: impl Fn(&Slot) -> bool,
    running: &mut dyn Running,
    moment: Moment,
) -> usize {
    let mut slots = Vec::new();
    for slot in outlets
        .iter()
        .flat_map(|&outlet| held(running.live(), outlet))
    {
        if ends(slot) && !slots.contains(slot) {
            slots.push(slot.clone());
        }
    }
    for slot in &slots {
        running.carry_out(Order::Release(outlets.into(), slot.clone()), moment);
    }
    slots.len()
}

pub(super) fn release(
    from: &Recipients,
    key: Option<Key>,
    running: &mut dyn Running,
    moment: Moment,
) -> usize {
    let outlets: Vec<_> = from
        .devices
        .iter()
        .flat_map(|&id| [(id, Outlet::Display), (id, Outlet::Lights)])
        .collect();
    end_holds(
        &outlets,
        |slot| key.as_ref().is_none_or(|key| key.0 == slot.key),
        running,
        moment,
    )
}

/// A send on its way.
pub(super) struct Sending {
    wait: Wait,
    /// Until a worker reports it, what it says is of earlier sends.
    mark: u64,
    deadline: Duration,
    /// Each outlet that has no outcome yet, with the claim that was made on it. A show makes its own.
    waiting: Vec<(OutletId, Option<ClaimInfo>)>,
    slot: Slot,
    receipts: Vec<(DeviceId, Receipt)>,
    warnings: Vec<String>,
}

impl Sending {
    /// Those of a group that cannot have it are left out with a warning.
    pub fn start(
        (mut to, what, terms, wait): (Recipients, Subject, ClaimOptions, Wait),
        running: &mut dyn Running,
        moment: Moment,
    ) -> Outcome<Self> {
        let (project, slot) = (running.project(), terms.slot.clone());
        let mut devices: Vec<_> = to
            .devices
            .iter()
            .filter_map(|&id| project.device(id))
            .collect();
        let what = match what {
            Subject::Given(what) => Playing::One(what),
            Subject::Named(name) => named(&name, &devices, &project)?,
        };
        devices.retain(|device| what.outlet_of(device).is_some());
        let refusal = |device: &&Device| {
            Some((
                device.id,
                check(device, &what, &slot, &project, running.live()).err()?,
            ))
        };
        let (left_out, mut refusals): (Vec<_>, Vec<_>) = devices.iter().filter_map(refusal).unzip();
        if refusals.len() == devices.len() {
            let unsuited = || {
                Cause::Wrong.because(
                    "This device cannot show that.",
                    "Pictures and text need a sign.",
                )
            };
            return Err(refusals.pop().unwrap_or_else(unsuited));
        }
        to.leave_out(&left_out);
        let name = |&id| project.device(id).map_or("", |device| &device.name);
        let warning = |(id, refusal): (_, super::request::Refusal)| {
            format!("{} was left out. {}", name(id), refusal.problem.what)
        };
        let warnings = left_out.iter().zip(refusals).map(warning).collect();
        devices.retain(|device| !left_out.contains(&device.id));

        let outlets: Vec<_> = devices
            .iter()
            .filter_map(|device| Some((device.id, what.outlet_of(device)?)))
            .collect();
        let is_show = matches!(what, Playing::Show(_));
        let order = match what {
            Playing::One(what) => Order::Hold(to, what, terms),
            Playing::Show(show) => Order::PlayWith(ShowStart {
                to: Some(to),
                terms,
                ..ShowStart::plain(show)
            }),
        };
        running.carry_out(order, moment);
        end_holds(
            &outlets,
            |old| *old != slot && replaces(&slot, old),
            running,
            moment,
        );
        let mark = running.heard().new_mark();
        for bus in project
            .buses
            .iter()
            .filter(|bus| devices.iter().any(|device| device.bus == bus.id))
        {
            running.carry_out(Order::Ask(bus.id, bus::Request::Mark(mark)), moment);
        }
        let own = |outlet| {
            running
                .live()
                .claims_on(outlet)
                .iter()
                .find(|claim| claim.slot == slot && !is_show)
                .cloned()
        };
        let waiting = outlets
            .into_iter()
            .map(|outlet| (outlet, own(outlet)))
            .collect();
        Ok(Self {
            wait,
            mark,
            deadline: moment.now + PATIENCE,
            waiting,
            slot,
            receipts: Vec::new(),
            warnings,
        })
    }

    /// `None` until every outlet has an outcome, or one has failed.
    pub fn outcome(
        &mut self,
        running: &mut dyn Running,
        moment: Moment,
    ) -> Outcome<Option<Receipt>> {
        let project = running.project();
        let is_group = self.waiting.len() + self.receipts.len() > 1;
        for ((id, outlet), claim) in std::mem::take(&mut self.waiting) {
            let device = still_there(id, &project)?;
            running.keep_guest(id, moment);
            match self.outcome_on((device, outlet), claim.as_ref(), running, moment) {
                Ok(Some(receipt)) => self.receipts.push((id, receipt)),
                Ok(None) => self.waiting.push(((id, outlet), claim)),
                Err(refusal) if is_group => {
                    return Err(refusal.cause.of(refusal.problem.about(&device.name)));
                }
                Err(refusal) => return Err(refusal),
            }
        }
        if !self.waiting.is_empty() {
            return Ok(None);
        }
        let mut all = Receipt::of_all(
            self.receipts
                .iter()
                .map(|(_, receipt)| receipt.clone())
                .collect(),
        );
        for (id, receipt) in self
            .receipts
            .iter()
            .filter(|(_, it)| it.status == Status::Covered && it.status != all.status)
        {
            self.warnings.extend(
                project
                    .device(*id)
                    .map(|device| format!("{}: {}", device.name, receipt.note)),
            );
        }
        all.warnings.append(&mut self.warnings);
        Ok(Some(all))
    }

    fn outcome_on(
        &mut self,
        (device, outlet): (&Device, Outlet),
        own: Option<&ClaimInfo>,
        running: &mut dyn Running,
        moment: Moment,
    ) -> Outcome<Option<Receipt>> {
        let is_marked = running.heard().has_mark(device.bus, self.mark);
        let (project, live) = (running.project(), running.live());
        let kept = |cause: Cause, problem: &Problem| {
            let advice = format!(
                "{} Signalbox keeps what was sent, and shows it when it can.",
                problem.advice
            );
            cause.because(&problem.what, advice.trim_start())
        };
        check_held(device.bus, &project, live)?;
        check_usable(device.bus, &project, live)
            .map_err(|refusal| kept(refusal.cause, &refusal.problem))?;

        let claims = live.claims_on((device.id, outlet));
        let covered = |by, is_kept| {
            Ok(Some(Receipt::covered(
                ClaimStatus::of(by, device, &project, live, moment),
                is_kept,
            )))
        };
        let Some(own) = own else {
            return match claims.first().filter(|top| top.slot.rank > self.slot.rank) {
                Some(top) => covered(top, true),
                None => Ok(Some(Receipt::sent("The show is playing."))),
            };
        };
        let state = live.board(device.id).filter(|_| is_marked);
        let has_gone_out = state.is_some_and(|state| match own.ticket {
            Some(ticket) => state.shown >= ticket,
            None => state.lights_delivery != Delivery::Waiting,
        });
        match (
            claims.iter().position(|claim| claim.id == own.id),
            claims.first(),
        ) {
            (Some(0), _) => {}
            _ if has_gone_out => {
                return Ok(Some(Receipt::sent(
                    "Something else followed before it was read back.",
                )));
            }
            (Some(_), Some(top)) => return covered(top, true),
            (_, Some(top)) if top.id > own.id => return covered(top, false),
            _ => {
                return Err(Cause::TimedOut
                    .because("It ended before it reached the device.", "Give it longer."));
            }
        }
        if self.wait == Wait::No {
            return Ok(Some(Receipt::new(
                Status::Accepted,
                "Accepted, and not waited for.",
            )));
        }
        if let Some(problem) = live.unreachable(device.id) {
            return Err(Cause::Failed.of(problem.clone()));
        }
        if matches!(own.playable, Playable::Digits(digits) if is_marked && live.digits(device.id) == Some(digits))
        {
            return Ok(Some(Receipt::sent("")));
        }
        if let Some(state) = state {
            let delivery = if outlet == Outlet::Lights {
                &state.lights_delivery
            } else {
                &state.content
            };
            let (address, has_failed) = (
                project.address_in_use(device),
                matches!(delivery, Delivery::Failed(_)),
            );
            match &state.presence {
                Presence::Trouble(problem) if address.is_none() => {
                    return Err(kept(Cause::Failed, problem));
                }
                _ if has_failed || !has_gone_out => {}
                _ if self.wait == Wait::Pass && state.passes == 0 && claims[0].goes_on => {
                    self.deadline = moment.now + PATIENCE;
                    return Ok(None);
                }
                // What keeps changing is never still for long enough to be read back.
                _ if own.playable.changes() => {
                    return Ok(Some(Receipt::sent("Signalbox keeps it going.")));
                }
                _ if self.wait == Wait::Sent => return Ok(Some(Receipt::sent(""))),
                _ => {}
            }
            if !delivery.is_pending() {
                let receipt = Receipt::of_delivery(delivery, &state.presence, address);
                return receipt
                    .map(Some)
                    .map_err(|problem| Cause::Failed.of(problem));
            }
        }
        match moment.now < self.deadline {
            true => Ok(None),
            false => Err(kept(
                Cause::TimedOut,
                &Problem::new("The device has not taken it for a minute.", ""),
            )),
        }
    }
}
