//! Who is spoken to, how they stand, and what they show now.

use eframe::egui::{Label, RichText, Sides, Ui};
use lucide_icons::Icon;

use super::{
    app_state::{AppState, now},
    chosen::{ChosenDevices, Selection},
    commands::Command,
    dialogs::{ConnectionForm, DeviceForm, GroupForm},
    status::Status,
    widgets::{self, Tone, lamps, leds},
};
use crate::{
    bus::{Delivery, Link, Presence},
    content::Picture,
    engine::{Order, Origin, Playing},
    problem::count,
    project::{Bus, Device, Outlet, hazards},
    protocol::readerboard::Concern,
    sim::START_UP,
};

/// The live view takes at most this share of the window's height.
const LIVE_SHARE: f32 = 0.1;
const BESIDE_LIVE: f32 = 230.0;
const BADGE: f32 = 84.0;
const MOST_CHIPS: usize = 8;

pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    let (title, details) = names(app, chosen);
    Sides::new().shrink_left().truncate().height(30.0).show(
        ui,
        |ui| {
            let buses = chosen.devices.iter().filter_map(|device| chosen.project.bus(device.bus));
            let is_simulated = chosen.bus.into_iter().chain(buses).any(Bus::is_simulated);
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
    if let Some(unit) = chosen.sign.or(chosen.boards().next().map(|(unit, _)| unit)) {
        live_view(ui, app, chosen, unit);
    }
    banners(ui, app, chosen);
}

fn names(app: &AppState, chosen: &ChosenDevices) -> (String, String) {
    let devices = count(chosen.devices.len(), "device");
    match (&app.workspace.selection, chosen.device, chosen.bus) {
        (_, Some(device), _) => {
            let identity = app.live().board(device.id).and_then(|state| state.identity.as_ref());
            let address = chosen.project.address_in_use(device).map(|address| device.address_text(address));
            let parts = [
                Some(device.model.title().into()),
                address.map(|address| format!("address {address}")),
                identity.map(|unit| format!("firmware {}", unit.firmware)),
            ];
            (device.name.clone(), parts.into_iter().flatten().collect::<Vec<String>>().join(" · "))
        }
        (Selection::Bus(_), _, Some(bus)) => {
            let port = if bus.is_simulated() { String::new() } else { format!("{} · ", bus.port) };
            (bus.name.clone(), format!("{port}{} · sending to every sign and light", bus.line))
        }
        (&Selection::Group(id), ..) if chosen.project.group(id).is_some() => (
            chosen.project.group(id).map(|group| group.name.clone()).unwrap_or_default(),
            format!("Group of {devices}"),
        ),
        _ if chosen.devices.is_empty() => ("No device chosen".into(), "You can make content without one.".into()),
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
        _ if chosen.devices.is_empty() => widgets::command_button(ui, app, Command::AddDevice, None),
        _ => {
            if widgets::button(ui, Icon::Boxes, "Save as a group…").clicked() {
                app.commands.push(Command::AddGroup);
            }
        }
    }
    let Some(bus) = chosen.bus else { return };
    if *app.live().link(bus.id) == Link::Closed {
        if widgets::button(ui, Icon::Plug, "Connect").clicked() {
            app.set_connected(bus.id, true);
        }
    } else if widgets::icon_button(ui, Icon::Unplug, "Disconnect").clicked() {
        app.set_connected(bus.id, false);
    }
    if matches!(app.workspace.selection, Selection::Bus(_)) {
        widgets::command_button(ui, app, Command::AllOff, app.why_closed(bus.id));
    }
    let status =
        chosen.device.map_or_else(|| Status::of_bus(app.live(), bus.id), |it| Status::of_device(app.live(), it));
    widgets::badge(ui, status.tone, Some(status.icon), status.word);
}

fn live_view(ui: &mut Ui, app: &AppState, chosen: &ChosenDevices, unit: &Device) {
    let state = app.live().board(unit.id).filter(|_| app.live().is_open(unit.bus));
    let delivery = |device: &Device| {
        let state = app.live().board(device.id)?;
        let is_lights = device.model.sign().is_none() || app.workspace.tab == super::panels::Tab::Lights;
        match if is_lights { &state.lights_delivery } else { &state.content } {
            Delivery::Waiting if Status::of_device(app.live(), device).tone == Tone::Good => {
                Some(Status::new(Tone::Plain, Icon::SendHorizontal, "Sending"))
            }
            delivery => Status::of_delivery(delivery),
        }
    };
    let several = chosen.device.is_none() && chosen.boards().count() > 1;
    let describe = |ui: &mut Ui| {
        let unknown = match state.map(|state| &state.presence) {
            Some(Presence::OneWay) => "Nothing sent yet",
            Some(Presence::Answering) => "As the unit reports",
            _ => "Not known",
        };
        match delivery(unit) {
            // Each has its own badge below.
            _ if several => widgets::aside(ui, format!("As on “{}”", unit.name)),
            Some(status) => widgets::status(ui, &status),
            None => _ = ui.weak(unknown),
        }
    };
    ui.horizontal_top(|ui| {
        if unit.model.sign().is_some() {
            let screen = state.and_then(|state| state.screen.as_ref());
            screen
                .and_then(|screen| screen.next_move_in(now()))
                .into_iter()
                .for_each(|wait| ui.request_repaint_after(wait));
            let picture = screen.map_or(Picture::BLANK, |screen| screen.picture_at(now()));
            let width =
                (ui.available_width() - BESIDE_LIVE).min(ui.ctx().content_rect().height() * LIVE_SHARE * 8.0 + 24.0);
            leds::panel(ui, &leds::blinking(ui, picture), width, &format!("What {} shows", unit.name));
        }
        let beside = |ui: &mut Ui| {
            let (lights, since) = state.map(|state| state.lights.clone()).unwrap_or_default();
            lamps::strip(ui, &unit.lamps(), &lamps::levels(ui, &lights, &unit.lamps(), now().saturating_sub(since)));
            describe(ui);
        };
        if unit.model.sign().is_some() {
            ui.vertical(beside)
        } else {
            ui.horizontal(beside)
        };
    });
    if several {
        ui.horizontal_wrapped(|ui| {
            let mut all: Vec<_> = chosen
                .boards()
                .map(|(it, _)| (it, delivery(it).unwrap_or_else(|| Status::of_device(app.live(), it))))
                .collect();
            all.sort_by_key(|(_, status)| status.tone != Tone::Bad);
            for (device, status) in all.iter().take(MOST_CHIPS) {
                let words =
                    status.problem.as_ref().map_or(status.word.into(), |problem| format!("{}. {problem}", status.word));
                widgets::badge(ui, status.tone, Some(status.icon), &device.name).on_hover_text(words);
            }
            if all.len() > MOST_CHIPS {
                ui.weak(format!("and {} more", all.len() - MOST_CHIPS));
            }
        });
    }
}

fn banners(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    if let Some((bus, Link::Retrying(problem))) = chosen.bus.map(|bus| (bus, app.live().link(bus.id).clone())) {
        widgets::banner(ui, Tone::Bad, &problem.what, &problem.advice, |ui| {
            if ui.button("Edit the connection…").clicked() {
                ConnectionForm::edit(app, bus);
            }
        });
    } else if let (Some(device), Some(bus)) = (chosen.device, chosen.bus) {
        device_banners(ui, app, chosen, device, bus);
    }
    let is_urgent = |playing: &Playing| playing.origin == Origin::Urgent && playing.has_any(&chosen.recipients.devices);
    if app.live().playing.iter().any(is_urgent)
        && widgets::banner(ui, Tone::Warning, "An urgent message is up.", "", |ui| ui.button("Resume").clicked())
    {
        app.order(Order::Resume);
    }
}

fn device_banners(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, device: &Device, bus: &Bus) {
    let state = app.live().board(device.id).cloned().unwrap_or_default();
    if let Presence::Starting { since } = state.presence {
        let waited = now().saturating_sub(since);
        ui.request_repaint_after_secs(0.25);
        let advice = format!(
            "A sign is silent for {} seconds after its port opens, and during a lamp test.",
            START_UP.as_secs()
        );
        widgets::banner(ui, Tone::Plain, &format!("Waiting for it to start: {} s.", waited.as_secs()), &advice, |ui| {
            if ui.button("Cancel").clicked() {
                app.set_connected(bus.id, false);
            }
            widgets::progress(ui, waited.div_duration_f32(START_UP), 120.0);
        });
    }
    let failed = [&state.content, &state.lights_delivery].into_iter().filter_map(Status::of_delivery);
    let trouble =
        [Status::of_device(app.live(), device)].into_iter().chain(failed).find(|status| status.tone == Tone::Bad);
    let on_bus = device.needs_address(bus) && !bus.is_simulated();
    let concern = state.identity.filter(|_| on_bus).and_then(|unit| Concern::for_bus(&unit.firmware));
    match (trouble.and_then(|status| status.problem), hazards::of(chosen.project, bus, device).first(), concern) {
        (_, Some(hazard), _) => widgets::banner(ui, Tone::Warning, &hazard.what, &hazard.advice, |ui| {
            if ui.button("Edit…").clicked() {
                DeviceForm::edit(app, device);
            }
        }),
        (Some(problem), ..) => widgets::problem(ui, &problem),
        (.., Some(concern)) => widgets::note(ui, Tone::Warning, &concern.to_string()),
        _ => {}
    }
    for (at, link) in chosen.project.links.iter().enumerate().filter(|(_, link)| link.to == device.id && link.enabled) {
        let scale = chosen.project.device(link.scale).map_or("", |scale| &scale.name);
        let words = format!(
            "{} the weight on “{scale}”.",
            if link.output.outlet() == Outlet::Lights { "Its lights follow" } else { "It shows" }
        );
        if widgets::banner(ui, Tone::Accent, &words, "", |ui| ui.button("Pause the link").clicked()) {
            app.edit("Pause link", |project| project.links.get_mut(at).map(|link| link.enabled = false));
        }
    }
}
