//! What the tray shows and offers, and what choosing it does.

use std::time::Duration;

use super::{DesktopAction, TrayEntry, TrayPicture, TrayView};
use crate::{
    engine::{ClaimOptions, Order, Owner, Playable, Rank},
    ids::DeviceId,
    project::{Device, Outlet, Project, StepContent},
    ui::{
        parts::playing::ActiveClaim,
        state::app_state::AppState,
        widgets::{Tone, hold_label, shortened},
    },
};

const MOST_DEVICES: usize = 16;
const MOST_OF_A_KIND: usize = 30;
const LONGEST_LABEL: usize = 60;
const HOLD_MINUTES: [Option<u64>; 2] = [Some(15), Some(60)];

fn item(label: &str, action: Option<DesktopAction>) -> TrayEntry {
    TrayEntry::Item(shortened(label, LONGEST_LABEL), action)
}

/// The tray's icon, tooltip and menu. A project with no device has no tray.
pub fn view(app: &AppState) -> Option<TrayView> {
    let project = app.project();
    if project.devices.is_empty() {
        return None;
    }
    // Lights come before signs, so that the icon shows a light if there is one.
    let mut units: Vec<_> = project
        .devices
        .iter()
        .filter(|device| device.model.board().is_some())
        .collect();
    units.sort_by_key(|unit| unit.model.sign().is_some());
    units.truncate(MOST_DEVICES);

    let mut entries = Vec::new();
    if let [only] = units[..] {
        entries.push(item(&summary(app, only), None));
        entries.push(TrayEntry::Separator);
        entries.extend(device_entries(app, &project, only));
    } else {
        for unit in &units {
            entries.push(TrayEntry::Menu(
                summary(app, unit),
                device_entries(app, &project, unit),
            ));
        }
    }
    if !entries.is_empty() {
        entries.push(TrayEntry::Separator);
    }
    entries.push(item("Open Signalbox", Some(DesktopAction::Open)));
    entries.push(item("Quit", Some(DesktopAction::Quit)));

    let picture = match units.first() {
        Some(light) if light.model.sign().is_none() => picture(app, light),
        _ => TrayPicture::Logo,
    };
    let tooltip = match units.first() {
        Some(unit) => summary(app, unit),
        None => "Signalbox".into(),
    };
    Some(TrayView {
        picture,
        tooltip,
        entries,
    })
}

fn summary(app: &AppState, unit: &Device) -> String {
    shortened(
        &format!("{}: {}", unit.name, state(app, unit)),
        LONGEST_LABEL,
    )
}

/// The icon for a light: the colour of the first lamp in its sequence.
fn picture(app: &AppState, light: &Device) -> TrayPicture {
    if app.status(light).tone != Tone::Good {
        return TrayPicture::Unknown;
    }
    let Some(state) = app.live().connected_board(light.id) else {
        return TrayPicture::Unknown;
    };
    let lights = &state.lights.lights;
    let letter = lights
        .steps
        .first()
        .or(lights.strobe.first())
        .map(|led| char::from(led.code()));
    let lamp = light
        .lamps()
        .into_iter()
        .find(|lamp| Some(lamp.letter) == letter);
    lamp.map_or(TrayPicture::Dark, |lamp| TrayPicture::Lit(lamp.color))
}

/// What a unit is doing. It leaves out what changes from second to second, since a change closes an
/// open menu.
fn state(app: &AppState, unit: &Device) -> String {
    let status = app.status(unit);
    let project = app.project();
    let top = app.live().claims_on((unit.id, unit.main_outlet())).first();
    let claim = match top {
        Some(claim) if status.tone == Tone::Good => claim,
        _ => return status.word.to_lowercase(),
    };
    match claim.owner {
        Owner::Show(id)
            if let Some(show) = app.live().show_of(id, unit.id).and(project.show(id)) =>
        {
            show.name.clone()
        }
        Owner::Link(_) => "follows a scale".into(),
        _ if claim.slot.rank >= Rank::Hold => format!("{} (held)", claim.title),
        _ if claim.title.is_empty() => status.word.to_lowercase(),
        _ => claim.title.clone(),
    }
}

/// The menu of one unit: what it can be given to show, for good or for a time.
fn device_entries(app: &AppState, project: &Project, unit: &Device) -> Vec<TrayEntry> {
    let entry = |name: &str, content, hold_minutes| {
        let action = DesktopAction::Show {
            device: unit.id,
            content,
            hold_minutes,
        };
        item(name, Some(action))
    };
    let presets = |minutes| -> Vec<TrayEntry> {
        let presets = project.presets.iter().take(MOST_OF_A_KIND);
        presets
            .map(|preset| entry(&preset.name, StepContent::Preset(preset.id), minutes))
            .collect()
    };
    let library = |minutes| -> Vec<TrayEntry> {
        let items = project.library.iter().take(MOST_OF_A_KIND);
        items
            .map(|item| entry(&item.name, StepContent::Item(item.id), minutes))
            .collect()
    };
    let is_sign = unit.model.sign().is_some();
    let main_choices = |minutes| {
        if is_sign {
            library(minutes)
        } else {
            presets(minutes)
        }
    };

    let mut entries = main_choices(None);
    if !entries.is_empty() {
        entries.push(TrayEntry::Separator);
        for minutes in HOLD_MINUTES {
            entries.push(TrayEntry::Menu(hold_label(minutes), main_choices(minutes)));
        }
    }
    if is_sign && !project.presets.is_empty() {
        entries.push(TrayEntry::Menu("Lights".into(), presets(None)));
    }
    let release = held(app, unit).map(|_| DesktopAction::Release(unit.id));
    entries.push(item("Release", release));
    entries
}

/// The hold or the urgent message that a unit shows, if it shows one.
fn held<'a>(app: &AppState, unit: &'a Device) -> Option<ActiveClaim<'a>> {
    ActiveClaim::on(app.live(), &[unit]).filter(|active| active.claim.slot.rank >= Rank::Hold)
}

pub fn release(app: &mut AppState, id: DeviceId) {
    if let Some(ActiveClaim { outlet, claim, .. }) =
        app.project().device(id).and_then(|unit| held(app, unit))
    {
        app.order(Order::Release(vec![(id, outlet)], claim.slot));
    }
}

/// Sends what was chosen in the tray. There is no window to say that a send is covered or has ended
/// a show, so it is held where it would do either.
pub fn show(app: &mut AppState, id: DeviceId, content: StepContent, minutes: Option<u64>) {
    let project = app.project();
    let what = match content {
        StepContent::Item(item) => project
            .item(item)
            .map(|item| (Playable::of(item, item.transition()), Outlet::Display)),
        StepContent::Preset(id) => project
            .preset(id)
            .map(|it| (Playable::Lights(it.lights.clone()), Outlet::Lights)),
        StepContent::Sound(_) => None,
    };
    let Some((what, outlet)) = what else { return };
    let top = app.live().claims_on((id, outlet)).first();
    let plays =
        |owner| matches!(owner, Owner::Show(show) if app.live().show_of(show, id).is_some());
    let is_taken = top.is_some_and(|top| top.slot.rank > Rank::Base || plays(top.owner));
    let rank = if is_taken || minutes.is_some() {
        Rank::Hold
    } else {
        Rank::Base
    };
    let options = ClaimOptions::new(rank, minutes.map(Duration::from_mins));
    app.send(&id.into(), what, options);
}
