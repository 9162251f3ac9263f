//! The one way to send: every door makes a [`SendRequest`], and gets a [`Receipt`].

mod checking;
mod claim_options;
mod content_options;
mod holds;
mod outcome;
mod receipt;

use checking::Recipient;

use super::{
    Cause, Outcome, Refusal, SendContent, SendRequest,
    place::{by_name, check_held, find},
};
use crate::{
    bus::Recipients,
    engine::{LiveState, Moment, Order, OutletId, Playable, ShowStart, Slot},
    ids::ShowId,
    project::{Device, Outlet, Project},
    runtime::Running,
};

pub use claim_options::{Key, Stay, claim_options};
pub use content_options::{FontName, LightOptions, PictureOptions, TextOptions};
pub(super) use holds::release;
pub(super) use outcome::Sending;
pub use receipt::{Receipt, SendStatus};

/// What a send stands for, once a name has been looked up.
enum Resolved {
    One(Playable),
    Show(ShowId),
}

impl Resolved {
    fn outlet_of(&self, device: &Device) -> Option<Outlet> {
        match self {
            Self::One(what) => what.outlet_of(device),
            Self::Show(_) => device.model.board().map(|_| device.main_outlet()),
        }
    }
}

/// Of several things with this name, those count that one of `devices` can show.
fn resolve(name: &str, devices: &[&Device], project: &Project) -> Outcome<Resolved> {
    let mut all: Vec<(String, Resolved)> = Vec::new();
    for item in &project.library {
        all.push((
            item.name.clone(),
            Resolved::One(Playable::of(item, item.transition())),
        ));
    }
    for preset in &project.presets {
        all.push((
            preset.name.clone(),
            Resolved::One(Playable::Lights(preset.lights.clone())),
        ));
    }
    for show in &project.shows {
        all.push((show.name.clone(), Resolved::Show(show.id)));
    }

    let suits = |thing: &Resolved| {
        devices
            .iter()
            .any(|device| thing.outlet_of(device).is_some())
    };
    let (suited, others) = all.into_iter().partition(|(_, thing)| suits(thing));
    let noun = "library item, preset or show";
    match by_name(name, noun, suited) {
        Ok(Resolved::Show(id)) if project.show(id).is_some_and(|show| show.steps.is_empty()) => {
            Err(Cause::Wrong.because(
                format!("The show “{name}” has no steps."),
                "Finish it in Signalbox.",
            ))
        }
        Err(refusal) if refusal.cause == Cause::Unknown => {
            by_name(name, noun, others).or(Err(refusal))
        }
        found => found,
    }
}

/// The devices that take a send, and what its sender is told about the others.
struct Admitted {
    to: Recipients,
    outlets: Vec<OutletId>,
    warnings: Vec<String>,
}

/// Those of a group that cannot have it are left out with a warning.
fn admit(
    to: Recipients,
    what: &Resolved,
    slot: &Slot,
    running: &dyn Running,
    moment: Moment,
) -> Outcome<Admitted> {
    let project = running.project();
    let live = running.live();
    let mut admitted = Admitted {
        to: to.clone(),
        outlets: Vec::new(),
        warnings: Vec::new(),
    };
    let mut last_refusal: Option<Refusal> = None;
    for device in to.devices.iter().filter_map(|&id| project.device(id)) {
        let Some(outlet) = what.outlet_of(device) else {
            continue;
        };
        let recipient = Recipient {
            device,
            project: &project,
            live,
        };
        match check(&recipient, outlet, what, slot, moment) {
            Ok(warnings) => {
                admitted.outlets.push((device.id, outlet));
                admitted.warn_once(warnings);
            }
            Err(refusal) => {
                admitted.to.leave_out(&[device.id]);
                admitted.warnings.push(format!(
                    "{} was left out. {}",
                    device.name, refusal.problem.what
                ));
                last_refusal = Some(refusal);
            }
        }
    }
    if admitted.outlets.is_empty() {
        let unsuited = Cause::Wrong.because(
            "This device cannot show that.",
            "Pictures and text need a sign.",
        );
        return Err(last_refusal.unwrap_or(unsuited));
    }
    Ok(admitted)
}

impl Admitted {
    fn warn_once(&mut self, warnings: Vec<String>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }
}

fn check(
    recipient: &Recipient,
    outlet: Outlet,
    what: &Resolved,
    slot: &Slot,
    moment: Moment,
) -> Outcome<Vec<String>> {
    let warnings = match what {
        Resolved::One(what) => recipient
            .check(what, moment)
            .map_err(|problem| Cause::Wrong.of(problem))?,
        Resolved::Show(_) => Vec::new(),
    };
    check_held(recipient.device.bus, recipient.project, recipient.live)?;
    holds::check_room(recipient.device, outlet, slot, recipient.live)?;
    Ok(warnings)
}

/// The name of the show that plays in `slot` on the main part of any of these outlets.
fn show_in_slot(
    outlets: &[OutletId],
    slot: &Slot,
    project: &Project,
    live: &LiveState,
) -> Option<String> {
    let plays_on = |&(id, outlet): &OutletId| {
        if project.device(id)?.main_outlet() != outlet {
            return None;
        }
        live.playing
            .iter()
            .find(|playing| playing.slot == *slot && playing.devices.contains(&id))
    };
    let playing = outlets.iter().find_map(plays_on)?;
    Some(project.show(playing.show)?.name.clone())
}

/// Makes the claim. The result follows it to its outcome.
pub(super) fn start(
    request: SendRequest,
    running: &mut dyn Running,
    moment: Moment,
) -> Outcome<Sending> {
    let to = find(&request.to, running, moment)?;
    let project = running.project();
    let what = match request.what {
        SendContent::Given(what) => Resolved::One(what),
        SendContent::Named(name) => {
            let devices: Vec<&Device> = to
                .devices
                .iter()
                .filter_map(|&id| project.device(id))
                .collect();
            resolve(&name, &devices, &project)?
        }
    };
    let options = request.options;
    let admitted = admit(to, &what, &options.slot, running, moment)?;

    let mut sending = Sending::new(options.clone(), request.wait, moment);
    sending.warnings = admitted.warnings;
    sending.warnings.extend(holds::warn_of_replaced(
        &admitted.outlets,
        &options.slot,
        running.live(),
    ));
    sending.replaces = show_in_slot(&admitted.outlets, &options.slot, &project, running.live());

    let slot = options.slot.clone();
    let is_show = matches!(what, Resolved::Show(_));
    let order = match what {
        Resolved::One(what) => Order::Hold(admitted.to, what, options),
        Resolved::Show(show) => Order::PlayWith(ShowStart {
            to: Some(admitted.to),
            options,
            ..ShowStart::plain(show)
        }),
    };
    running.carry_out(order, moment);
    sending
        .warnings
        .extend(holds::make_room(&admitted.outlets, &slot, running, moment));

    for outlet in admitted.outlets {
        let own = running
            .live()
            .claims_on(outlet)
            .iter()
            .find(|claim| claim.slot == slot);
        sending.follow(outlet, if is_show { None } else { own.cloned() });
    }
    Ok(sending)
}
