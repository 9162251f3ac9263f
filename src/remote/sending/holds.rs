//! The holds and alerts on an outlet: how many there may be, and ending them.

use super::Key;
use crate::{
    bus::Recipients,
    engine::{ClaimInfo, LiveState, Moment, Order, OutletId, Rank, Slot},
    project::{Device, Outlet},
    remote::{Cause, Outcome},
    runtime::Running,
};

/// On one outlet. As many alerts may come on top.
const MOST_HOLDS: usize = 16;

/// The newest alert comes first, and the oldest hold last.
fn held(live: &LiveState, outlet: OutletId) -> impl Iterator<Item = &ClaimInfo> {
    live.claims_on(outlet)
        .iter()
        .filter(|claim| claim.slot.rank >= Rank::Hold)
}

/// A key names one claim, whatever its rank.
fn has_same_key(new: &Slot, old: &Slot) -> bool {
    !new.key.is_empty() && new.key == old.key
}

/// Refuses one hold too many. An alert is never refused.
pub fn check_room(device: &Device, outlet: Outlet, new: &Slot, live: &LiveState) -> Outcome<()> {
    let stays = |claim: &&ClaimInfo| claim.slot.rank == Rank::Hold && claim.slot != *new;
    if new.rank == Rank::Hold && held(live, (device.id, outlet)).filter(stays).count() >= MOST_HOLDS
    {
        let what = format!("“{}” has {MOST_HOLDS} holds already.", device.name);
        return Err(Cause::TooMany.because(what, "Release some, or use the same key again."));
    }
    Ok(())
}

/// A warning for each alert that a claim in `new` is about to replace before it has played.
pub fn warn_of_replaced(outlets: &[OutletId], new: &Slot, live: &LiveState) -> Vec<String> {
    let claims = outlets.iter().flat_map(|&outlet| held(live, outlet));
    let replaced =
        claims.filter(|old| old.is_unseen && (old.slot == *new || has_same_key(new, &old.slot)));
    let mut warnings: Vec<String> = replaced
        .map(|old| {
            format!(
                "This replaces the urgent message “{}”, which had not played in full.",
                old.title
            )
        })
        .collect();
    warnings.dedup();
    warnings
}

/// Ends what a new claim has replaced or pushed out. Returns a warning for each alert that was given up.
pub fn make_room(
    outlets: &[OutletId],
    new: &Slot,
    running: &mut dyn Running,
    moment: Moment,
) -> Vec<String> {
    end_where(
        outlets,
        |old| old != new && has_same_key(new, old),
        running,
        moment,
    );

    let mut warnings = Vec::new();
    for &outlet in outlets {
        let mut alerts =
            held(running.live(), outlet).filter(|claim| claim.slot.rank == Rank::Alert);
        let Some(oldest) = alerts.nth(MOST_HOLDS).cloned() else {
            continue;
        };
        drop(alerts);
        warnings.push(format!(
            "The urgent message “{}” was given up: {MOST_HOLDS} newer ones are ahead of it.",
            oldest.title
        ));
        running.carry_out(Order::Release(vec![outlet], oldest.slot), moment);
    }
    warnings
}

/// With no key, it ends every hold and alert. Returns how many ended.
pub fn release(
    from: &Recipients,
    key: Option<Key>,
    running: &mut dyn Running,
    moment: Moment,
) -> usize {
    let mut outlets: Vec<OutletId> = Vec::new();
    for &device in &from.devices {
        outlets.extend(
            [Outlet::Display, Outlet::Lights, Outlet::Brightness].map(|outlet| (device, outlet)),
        );
    }
    let has_key = |slot: &Slot| key.as_ref().is_none_or(|key| key.0 == slot.key);
    end_where(&outlets, has_key, running, moment)
}

fn end_where(
    outlets: &[OutletId],
    ends: impl Fn(&Slot) -> bool,
    running: &mut dyn Running,
    moment: Moment,
) -> usize {
    let mut slots: Vec<Slot> = Vec::new();
    for claim in outlets
        .iter()
        .flat_map(|&outlet| held(running.live(), outlet))
    {
        if ends(&claim.slot) && !slots.contains(&claim.slot) {
            slots.push(claim.slot.clone());
        }
    }
    for slot in &slots {
        running.carry_out(Order::Release(outlets.into(), slot.clone()), moment);
    }
    slots.len()
}
