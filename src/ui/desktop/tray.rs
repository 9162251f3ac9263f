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

/// `None` for a project with no device.
pub fn view(app: &AppState) -> Option<TrayView> {
    let project = app.project();
    let mut units: Vec<_> = project
        .devices
        .iter()
        .filter(|device| device.model.board().is_some())
        .collect();
    units.sort_by_key(|unit| unit.model.sign().is_some());
    units.truncate(MOST_DEVICES);
    let lines: Vec<_> = units
        .iter()
        .map(|unit| {
            shortened(
                &format!("{}: {}", unit.name, state(app, unit)),
                LONGEST_LABEL,
            )
        })
        .collect();
    let mut entries = match units[..] {
        [only] => [item(&lines[0], None), TrayEntry::Line]
            .into_iter()
            .chain(offers(app, &project, only))
            .collect(),
        _ => Vec::from_iter(
            units
                .iter()
                .zip(&lines)
                .map(|(it, line)| TrayEntry::Menu(line.clone(), offers(app, &project, it))),
        ),
    };
    entries.extend((!entries.is_empty()).then_some(TrayEntry::Line));
    entries.extend([
        item("Open Signalbox", Some(DesktopAction::Open)),
        item("Quit", Some(DesktopAction::Quit)),
    ]);
    let light = units.first().filter(|unit| unit.model.sign().is_none());
    (!project.devices.is_empty()).then(|| TrayView {
        picture: light.map_or(TrayPicture::Logo, |light| picture(app, light)),
        tooltip: lines.first().cloned().unwrap_or_else(|| "Signalbox".into()),
        entries,
    })
}

fn picture(app: &AppState, light: &Device) -> TrayPicture {
    let known = app
        .live()
        .connected_board(light.id)
        .filter(|_| app.status(light).tone == Tone::Good);
    let Some((lights, _)) = known.map(|state| &state.lights) else {
        return TrayPicture::Unknown;
    };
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

/// It leaves out what changes from second to second, since a change closes an open menu.
fn state(app: &AppState, unit: &Device) -> String {
    let status = app.status(unit);
    let project = app.project();
    match app.live().claims_on((unit.id, unit.main_outlet())).first() {
        _ if status.tone != Tone::Good => status.word.to_lowercase(),
        Some(claim) => match claim.owner {
            Owner::Show(id)
                if let Some(show) = app.live().show_of(id, unit.id).and(project.show(id)) =>
            {
                show.name.clone()
            }
            Owner::Link(_) => "follows a scale".into(),
            _ if claim.slot.rank >= Rank::Hold => format!("{} (held)", claim.title),
            _ if claim.title.is_empty() => status.word.to_lowercase(),
            _ => claim.title.clone(),
        },
        None => status.word.to_lowercase(),
    }
}

fn offers(app: &AppState, project: &Project, unit: &Device) -> Vec<TrayEntry> {
    let presets = || {
        project
            .presets
            .iter()
            .map(|it| (it.name.as_str(), StepContent::Preset(it.id)))
            .collect::<Vec<_>>()
    };
    let list = |subjects: &[(&str, StepContent)], minutes| {
        let entries = subjects
            .iter()
            .map(|&(name, it)| item(name, Some(DesktopAction::Show(unit.id, it, minutes))));
        entries.take(MOST_OF_A_KIND).collect::<Vec<_>>()
    };
    let own = match unit.model.sign() {
        Some(_) => project
            .library
            .iter()
            .map(|it| (it.name.as_str(), StepContent::Item(it.id)))
            .collect(),
        None => presets(),
    };
    let mut entries = list(&own, None);
    if !own.is_empty() {
        entries.push(TrayEntry::Line);
        entries.extend(
            HOLD_MINUTES.map(|minutes| TrayEntry::Menu(hold_label(minutes), list(&own, minutes))),
        );
    }
    if unit.model.sign().is_some() && !project.presets.is_empty() {
        entries.push(TrayEntry::Menu("Lights".into(), list(&presets(), None)));
    }
    entries.push(item(
        "Release",
        held(app, unit).map(|_| DesktopAction::Release(unit.id)),
    ));
    entries
}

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

/// There is no window to say that a send is covered or has ended a show, so it is held where it would do either.
pub fn show(app: &mut AppState, id: DeviceId, subject: StepContent, minutes: Option<u64>) {
    let project = app.project();
    let what = match subject {
        StepContent::Item(item) => project
            .item(item)
            .map(|item| (Playable::of(item, item.transition()), Outlet::Display)),
        StepContent::Preset(id) => project
            .preset(id)
            .map(|it| (Playable::Lights(it.lights.clone()), Outlet::Lights)),
        _ => None,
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
    app.send(
        &id.into(),
        what,
        ClaimOptions::new(rank, minutes.map(Duration::from_mins)),
    );
}
