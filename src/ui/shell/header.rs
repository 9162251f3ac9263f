//! The header above the tabs: the chosen devices' name, their state, and what they show now.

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
const LEAST_LIVE_HEIGHT: f32 = 76.0;
/// The width kept beside the live view, for the lights and the state of the last send.
const BESIDE_LIVE: f32 = 230.0;
/// The width of the "Simulated" badge.
const BADGE: f32 = 84.0;
const MOST_CHIPS: usize = 12;

struct HeaderText {
    title: String,
    details: String,
}

impl HeaderText {
    fn new(title: impl Into<String>, details: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            details: details.into(),
        }
    }
}

pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    let text = header_text(app, chosen);
    Sides::new().shrink_left().truncate().height(30.0).show(
        ui,
        |ui| title(ui, chosen, text),
        |ui| controls(ui, app, chosen),
    );
    if chosen.boards().next().is_none() || app.workspace.selection == Selection::Everything {
        trouble::show(ui, app, chosen);
        return;
    }
    // Trouble takes the live view's place, and that never changes its height, so nothing moves
    // under the pen.
    let height = match chosen.device {
        Some(unit) if unit.model.sign().is_some() => {
            (ui.ctx().content_rect().height() * LIVE_SHARE + 12.0).max(LEAST_LIVE_HEIGHT)
        }
        _ => 52.0,
    };
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
    let area = ScrollArea::vertical()
        .id_salt("live view")
        .min_scrolled_height(height)
        .auto_shrink(false);
    area.show(&mut ui.new_child(UiBuilder::new().max_rect(rect)), |ui| {
        let has_trouble = trouble::show(ui, app, chosen);
        if has_trouble {
            return;
        }
        match chosen.device {
            Some(unit) => live_view(ui, app, unit, height),
            None => chips(ui, app, chosen),
        }
    });
}

fn title(ui: &mut Ui, chosen: &ChosenDevices, HeaderText { title, details }: HeaderText) {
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
}

fn header_text(app: &AppState, chosen: &ChosenDevices) -> HeaderText {
    if let Some(device) = chosen.device {
        return HeaderText::new(&device.name, device_details(app, chosen, device));
    }
    let devices = count(chosen.devices.len(), "device");
    match app.workspace.selection {
        Selection::Everything => HeaderText::new("Overview", devices),
        Selection::Automation => {
            HeaderText::new("Automation", "Signs and lights that change by themselves")
        }
        Selection::Bus(_) if let Some(bus) = chosen.bus => {
            let port = if bus.is_simulated() {
                String::new()
            } else {
                format!("{} · ", bus.port)
            };
            let details = format!("{port}{} · sending to every sign and light", bus.line);
            HeaderText::new(&bus.name, details)
        }
        Selection::Group(id) if let Some(group) = chosen.project.group(id) => {
            HeaderText::new(&group.name, format!("Group of {devices}"))
        }
        _ if chosen.devices.is_empty() => {
            HeaderText::new("No device chosen", "You can make content without one.")
        }
        _ => HeaderText::new(devices, "Sending to all of them"),
    }
}

/// A device's model, and its address and firmware where they are known.
fn device_details(app: &AppState, chosen: &ChosenDevices, device: &Device) -> String {
    let mut parts = vec![device.model.title().to_owned()];
    if let Some(address) = chosen.project.address_in_use(device) {
        parts.push(format!("address {}", device.address_text(address)));
    }
    if let Some(state) = app.live().board(device.id)
        && let Some(unit) = &state.identity
    {
        parts.push(format!("firmware {}", unit.firmware));
    }
    parts.join(" · ")
}

/// The buttons for what is chosen and for its connection, laid out from the right.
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
    if let Some(bus) = chosen.bus {
        connection_controls(ui, app, chosen, bus);
    }
}

fn connection_controls(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, bus: &Bus) {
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
    if app.status(unit).tone != Tone::Good {
        return None;
    }
    let state = app.live().connected_board(unit.id)?;
    let is_lights = unit.model.sign().is_none() || app.workspace.tab == Tab::LIGHTS;
    let delivery = if is_lights {
        &state.lights_delivery
    } else {
        &state.content
    };
    match delivery {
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
        if let Some(status) = delivery(app, unit) {
            return widgets::status(ui, &status);
        }
        let state = app.live().connected_board(unit.id);
        ui.weak(match state.map(|state| &state.presence) {
            Some(Presence::OneWay) => "Nothing sent yet",
            Some(Presence::Answering) => "As the unit reports",
            _ => "Not known",
        });
    };
    if unit.model.sign().is_none() {
        ui.horizontal(beside);
        return;
    }
    ui.horizontal_top(|ui| {
        let width = (ui.available_width() - BESIDE_LIVE).min(leds::width_for_height(height));
        let picture = leds::live(ui, app.live(), unit.id);
        leds::panel(ui, &picture, width, &format!("What {} shows", unit.name));
        ui.vertical(beside);
    });
}

/// A badge for each of several units, those in trouble first. There is no live view, since each may
/// show something else.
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
