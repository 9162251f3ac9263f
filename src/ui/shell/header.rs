//! Who is spoken to, how they stand, and what they show now.

use eframe::egui::{Label, RichText, ScrollArea, Sides, Ui, UiBuilder, vec2};
use lucide_icons::Icon;

use super::trouble;
use crate::{
    bus::{Delivery, Link, Presence},
    problem::count,
    project::{Bus, Device},
    ui::{
        dialogs::{self, ConnectionForm, DeviceForm, GroupForm},
        state::{
            app_state::AppState,
            chosen::{ChosenDevices, Selection},
            commands::UiCommand,
            status::StatusBadge,
            tab::Tab,
        },
        widgets::{self, Tone, lamps, leds},
    },
};

/// The live view takes about this share of the window's height.
const LIVE_SHARE: f32 = 0.1;
const LEAST_LIVE: f32 = 76.0;
const BESIDE_LIVE: f32 = 230.0;
const BADGE: f32 = 84.0;
const MOST_CHIPS: usize = 12;

pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    let (title, details) = names(app, chosen);
    Sides::new().shrink_left().truncate().height(30.0).show(
        ui,
        |ui| {
            let mut buses = chosen
                .devices
                .iter()
                .filter_map(|it| chosen.project.bus(it.bus))
                .chain(chosen.bus)
                .peekable();
            let is_simulated = buses.peek().is_some() && buses.all(Bus::is_simulated);
            ui.scope(|ui| {
                ui.set_max_width(ui.available_width() - if is_simulated { BADGE } else { 0.0 });
                ui.add(Label::new(RichText::new(title).heading()).truncate());
            });
            if is_simulated {
                widgets::badge(ui, Tone::Accent, None, "Simulated");
            }
            if ui.available_width() > BADGE {
                widgets::aside(ui, details);
            }
        },
        |ui| controls(ui, app, chosen),
    );
    if chosen.boards().next().is_none() || app.workspace.selection == Selection::Everything {
        trouble::show(ui, app, chosen);
        return;
    }
    // Trouble takes the live view's place, and that never changes its height, so nothing moves under the pen.
    let height = match chosen.device {
        Some(unit) if unit.model.sign().is_some() => {
            (ui.ctx().content_rect().height() * LIVE_SHARE + 12.0).max(LEAST_LIVE)
        }
        _ => 52.0,
    };
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
    let area = ScrollArea::vertical()
        .id_salt("live view")
        .min_scrolled_height(height)
        .auto_shrink(false);
    area.show(
        &mut ui.new_child(UiBuilder::new().max_rect(rect)),
        |ui| match chosen.device {
            _ if trouble::show(ui, app, chosen) => {}
            Some(unit) => live_view(ui, app, unit, height),
            None => chips(ui, app, chosen),
        },
    );
}

fn names(app: &AppState, chosen: &ChosenDevices) -> (String, String) {
    let devices = count(chosen.devices.len(), "device");
    match (&app.workspace.selection, chosen.device, chosen.bus) {
        (_, Some(device), _) => {
            let identity = app
                .live()
                .board(device.id)
                .and_then(|state| state.identity.as_ref());
            let address = chosen
                .project
                .address_in_use(device)
                .map(|address| device.address_text(address));
            let parts = [
                Some(device.model.title().into()),
                address.map(|address| format!("address {address}")),
                identity.map(|unit| format!("firmware {}", unit.firmware)),
            ];
            (
                device.name.clone(),
                parts
                    .into_iter()
                    .flatten()
                    .collect::<Vec<String>>()
                    .join(" · "),
            )
        }
        (Selection::Everything, ..) => ("Overview".into(), devices),
        (Selection::Automation, ..) => (
            "Automation".into(),
            "Signs and lights that change by themselves".into(),
        ),
        (Selection::Bus(_), _, Some(bus)) => {
            let port = if bus.is_simulated() {
                String::new()
            } else {
                format!("{} · ", bus.port)
            };
            (
                bus.name.clone(),
                format!("{port}{} · sending to every sign and light", bus.line),
            )
        }
        (&Selection::Group(id), ..) if chosen.project.group(id).is_some() => (
            chosen
                .project
                .group(id)
                .map(|group| group.name.clone())
                .unwrap_or_default(),
            format!("Group of {devices}"),
        ),
        _ if chosen.devices.is_empty() => (
            "No device chosen".into(),
            "You can make content without one.".into(),
        ),
        _ => (devices, "Sending to all of them".into()),
    }
}

/// From the right.
fn controls(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    match (&app.workspace.selection, chosen.device, chosen.bus) {
        (_, Some(device), _) => {
            if widgets::icon_button(ui, Icon::Settings2, "Edit the device").clicked() {
                DeviceForm::edit(app, device);
            }
        }
        (Selection::Bus(_), _, Some(bus)) => {
            if widgets::icon_button(ui, Icon::Settings2, "Edit the connection").clicked() {
                ConnectionForm::edit(app, bus);
            }
        }
        (&Selection::Group(id), ..) => {
            if widgets::icon_button(ui, Icon::Settings2, "Edit the group").clicked() {
                app.open(GroupForm::new(chosen, chosen.project.group(id)));
            }
        }
        (Selection::Automation, ..) => return,
        (Selection::Everything, ..) => {
            return widgets::command_button(ui, app, UiCommand::AddDevice, None);
        }
        _ if chosen.devices.is_empty() => {
            widgets::command_button(ui, app, UiCommand::AddDevice, None)
        }
        _ => {
            if widgets::button(ui, Icon::Boxes, "Save as a group…").clicked() {
                app.commands.push(UiCommand::AddGroup);
            }
        }
    }
    let Some(bus) = chosen.bus else { return };
    if *app.live().link(bus.id) == Link::Closed {
        if widgets::button(ui, Icon::Plug, "Connect").clicked() {
            app.set_connected(bus.id, true);
        }
    } else if widgets::icon_button(ui, Icon::Unplug, "Disconnect").clicked() {
        dialogs::disconnect(app, bus, chosen.devices.len());
    }
    if matches!(app.workspace.selection, Selection::Bus(_)) {
        widgets::command_button(ui, app, UiCommand::AllOff, app.why_closed(bus.id));
    }
    let status = chosen.device.map_or_else(
        || StatusBadge::of_bus(app.live(), bus.id),
        |it| app.status(it),
    );
    widgets::badge(ui, status.tone, Some(status.icon), status.word);
}

/// How the last thing sent to it stands, while the unit itself is well.
fn delivery(app: &AppState, unit: &Device) -> Option<StatusBadge> {
    let state = app.live().connected_board(unit.id)?;
    let is_lights = unit.model.sign().is_none() || app.workspace.tab == Tab::LIGHTS;
    match if is_lights {
        &state.lights_delivery
    } else {
        &state.content
    } {
        _ if app.status(unit).tone != Tone::Good => None,
        Delivery::Waiting => Some(StatusBadge::new(
            Tone::Plain,
            Icon::SendHorizontal,
            "Sending",
        )),
        delivery => StatusBadge::of_delivery(delivery),
    }
}

fn live_view(ui: &mut Ui, app: &AppState, unit: &Device, height: f32) {
    let beside = |ui: &mut Ui| {
        lamps::strip(ui, &unit.lamps(), &lamps::live_levels(ui, app.live(), unit));
        match (
            delivery(app, unit),
            app.live()
                .connected_board(unit.id)
                .map(|state| &state.presence),
        ) {
            (Some(status), _) => widgets::status(ui, &status),
            (_, Some(Presence::OneWay)) => _ = ui.weak("Nothing sent yet"),
            (_, Some(Presence::Answering)) => _ = ui.weak("As the unit reports"),
            _ => _ = ui.weak("Not known"),
        }
    };
    if unit.model.sign().is_none() {
        ui.horizontal(beside);
        return;
    }
    ui.horizontal_top(|ui| {
        // The face is eight LEDs and a bezel of one LED high.
        let width = (ui.available_width() - BESIDE_LIVE).min((height / 10.0).floor() * 66.0);
        leds::panel(
            ui,
            &leds::live(ui, app.live(), unit.id),
            width,
            &format!("What {} shows", unit.name),
        );
        ui.vertical(beside);
    });
}

/// For several units, each of which may show something else: only how each stands.
fn chips(ui: &mut Ui, app: &AppState, chosen: &ChosenDevices) {
    let mut all: Vec<_> = chosen
        .boards()
        .map(|(it, _)| (it, delivery(app, it).unwrap_or_else(|| app.status(it))))
        .collect();
    all.sort_by_key(|(_, status)| status.tone == Tone::Good);
    ui.spacing_mut().interact_size.y = 22.0;
    ui.horizontal_wrapped(|ui| {
        for (device, status) in all.iter().take(MOST_CHIPS) {
            let words = status
                .problem
                .as_ref()
                .map_or(status.word.into(), |problem| {
                    format!("{}. {problem}", status.word)
                });
            let label = if status.tone == Tone::Good {
                device.name.clone()
            } else {
                format!("{}: {}", device.name, status.word.to_lowercase())
            };
            widgets::badge(ui, status.tone, Some(status.icon), &label).on_hover_text(words);
        }
        if all.len() > MOST_CHIPS {
            ui.weak(format!("and {} more", all.len() - MOST_CHIPS));
        }
    });
}
