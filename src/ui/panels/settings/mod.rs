//! A sign's or a light's identity, settings and fittings.

mod addressing;
mod fittings;
mod pinouts;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    bus::{Configured, Job},
    ids::DeviceId,
    problem::Result,
    project::Device,
    protocol::readerboard::{Command, Eeprom, Identity, Settings},
    ui::{
        app_state::AppState,
        chosen::ChosenDevices,
        widgets::{self, Explain, row},
    },
};

#[derive(Default)]
pub struct SettingsPanel {
    /// The unit that the rest is about.
    device: Option<DeviceId>,
    /// With none, the form shows what the unit holds.
    wanted: Option<Settings>,
    accepts_risk: bool,
    outcome: Option<(DeviceId, Result<Configured>)>,
}

impl SettingsPanel {
    pub fn written(&mut self, device: DeviceId, outcome: Option<Result<Configured>>) {
        if outcome.iter().flatten().any(Configured::succeeded) {
            self.wanted = None;
        }
        self.outcome = outcome.map(|outcome| (device, outcome));
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, device: &Device) {
        if self.device.replace(device.id) != Some(device.id) {
            (self.wanted, self.accepts_risk) = (None, false);
        }
        let identity = app.live().board(device.id).and_then(|state| state.identity.clone());
        widgets::page(ui, "settings", |ui| {
            widgets::side_by_side(ui, 360.0, |ui, part| {
                if part == 0 {
                    widgets::card(ui, "Addresses and speeds", |ui| {
                        self.addressing(ui, app, chosen, device, identity.as_deref())
                    });
                    widgets::card(ui, "Its lights", |ui| fittings::lamps(ui, app, device));
                } else {
                    widgets::card(ui, "What it reports", |ui| about(ui, app, device, identity.as_deref()));
                    if device.model.sign().is_some() {
                        widgets::card(ui, "Fonts in the preview", |ui| super::text::fonts::show(ui, app, Some(device)));
                    }
                    fittings::pacing(ui, app, device);
                    widgets::card(ui, "RS-485 connector", |ui| pinouts::show(ui, device));
                }
            });
        });
    }
}

fn about(ui: &mut Ui, app: &mut AppState, device: &Device, identity: Option<&Identity>) {
    let why_not = app.why_no_answer(Some(device));
    match identity {
        Some(unit) => {
            let memory = unit.eeprom.map(|eeprom| match eeprom {
                Eeprom::Internal => "Internal EEPROM",
                Eeprom::External => "External EEPROM",
                Eeprom::None => "None: settings do not last",
            });
            let serial = if unit.serial.is_empty() { "Not set" } else { &unit.serial };
            let facts = [
                ("Model", unit.board.spec().title),
                ("Firmware", &unit.firmware),
                ("Hardware", &unit.hardware),
                ("Serial number", serial),
            ];
            ui.scope(|ui| {
                ui.spacing_mut().item_spacing.y = -4.0;
                for (label, value) in facts.into_iter().chain(memory.map(|memory| ("Memory", memory))) {
                    row(ui, label, |ui| ui.label(value));
                }
            });
        }
        None => widgets::hint(ui, why_not.unwrap_or("It is being asked.")),
    }
    ui.horizontal(|ui| {
        if ui.unless(why_not, |ui| widgets::button(ui, Icon::RefreshCw, "Read again")).clicked() {
            app.job(device.bus, Job::Identify(device.id));
        }
        if device.model.board().is_some_and(|board| board.is_2024()) {
            let test = ui.unless(app.why_closed(device.bus), |ui| widgets::button(ui, Icon::Sun, "Lamp test"));
            if test.on_hover_text("Lights every LED in turn. The unit does not answer meanwhile.").clicked() {
                app.job(device.bus, Job::Command(device.id, Command::LampTest));
            }
        }
    });
}
