//! A sign's or a light's identity, settings and fittings.

mod addressing;
mod fittings;
mod pinouts;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    bus::{AfterWriting, Answer, Configured, Event, Feature, Job},
    engine::Report,
    ids::DeviceId,
    problem::{Problem, Result},
    project::{Device, Project},
    protocol::{
        LineSettings,
        readerboard::{Command, Eeprom, Identity, SerialNumber, Settings},
    },
    ui::{
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            tab::Tab,
        },
        widgets::{self, DisableWithReason, row},
    },
};

/// How the last write of settings to a unit ended.
struct WriteOutcome {
    device: DeviceId,
    result: Result<Configured>,
}

#[derive(Default)]
pub struct SettingsPanel {
    /// The unit that the form is for.
    device: Option<DeviceId>,
    /// The settings as the user has changed them. With none, the form shows what the unit holds.
    wanted: Option<Settings>,
    accepts_risk: bool,
    /// A new serial number, as typed.
    serial: String,
    outcome: Option<WriteOutcome>,
}

impl Panel for SettingsPanel {
    fn tab(&self) -> Tab {
        Tab::SETTINGS
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.model().is_some_and(|model| model.board().is_some())
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let Some(device) = chosen.device else { return };
        if self.device != Some(device.id) {
            self.device = Some(device.id);
            self.wanted = None;
            self.accepts_risk = false;
        }
        let identity = app
            .live()
            .board(device.id)
            .and_then(|state| state.identity.clone());
        let is_on_bus = chosen.project.address_in_use(device).is_some();
        if !is_on_bus && let Some(unit) = identity.as_deref() {
            self.write_bar(ui, app, device, unit);
        }
        widgets::page(ui, "settings", |ui| {
            widgets::side_by_side(ui, 360.0, |ui, column| {
                if column == 0 {
                    widgets::card(ui, "Addresses and speeds", |ui| {
                        self.addressing(ui, app, chosen, device, identity.as_deref())
                    });
                    widgets::card(ui, "Its lights", |ui| fittings::lamps(ui, app, device));
                } else {
                    widgets::card(ui, "What it reports", |ui| {
                        about(ui, app, device, identity.as_deref());
                        if device.model.board().is_some_and(|board| board.is_2024()) {
                            serial_number(ui, app, device, &mut self.serial);
                        }
                    });
                    if device.model.sign().is_some() {
                        widgets::card(ui, "Fonts in the preview", |ui| {
                            super::sign::text::fonts::show(ui, app, Some(device))
                        });
                    }
                    fittings::sending(ui, app, device);
                    widgets::card(ui, "RS-485 connector", |ui| pinouts::show(ui, device));
                }
            });
        });
    }

    fn on_report(&mut self, app: &mut AppState, report: &Report) -> bool {
        match report {
            Report::Bus(
                _,
                Event::Finished(Job::Configure(id, _), Ok(Answer::Configured(outcome))),
            ) => {
                if let AfterWriting::Answers(line, _) = outcome.standing {
                    correct_line(app, *id, line);
                }
                if outcome.succeeded() {
                    self.wanted = None;
                }
                self.outcome = Some(WriteOutcome {
                    device: *id,
                    result: Ok(outcome.clone()),
                });
            }
            Report::Bus(_, Event::Finished(Job::Configure(id, _), Err(problem))) => {
                self.outcome = Some(WriteOutcome {
                    device: *id,
                    result: Err(problem.clone()),
                });
            }
            Report::Bus(_, Event::Finished(Job::SetSerial(_, serial), Ok(_))) => app
                .notices
                .done(format!("Written and read back: serial number {serial}.")),
            Report::Bus(_, Event::Finished(Job::ReadFonts(id), Ok(Answer::Fonts(fonts)))) => {
                app.edit_device("Read fonts", *id, |sign| sign.fonts = Some(fonts.clone()));
                app.notices
                    .done("The sign's fonts were read. The preview now has its exact glyphs.");
            }
            _ => return false,
        }
        true
    }
}

fn identity_rows(ui: &mut Ui, unit: &Identity) {
    let memory = unit.eeprom.map(|eeprom| match eeprom {
        Eeprom::Internal => "Internal EEPROM",
        Eeprom::External => "External EEPROM",
        Eeprom::None => "None: settings do not last",
    });
    let serial = if unit.serial.is_empty() {
        "Not set"
    } else {
        &unit.serial
    };
    let facts = [
        ("Model", unit.board.spec().title),
        ("Firmware", &unit.firmware),
        ("Hardware", &unit.hardware),
        ("Serial number", serial),
    ];
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = -4.0;
        for (label, value) in facts
            .into_iter()
            .chain(memory.map(|memory| ("Memory", memory)))
        {
            row(ui, label, |ui| ui.label(value));
        }
    });
}

/// What the unit reports of itself, and the buttons that ask again or test it.
fn about(ui: &mut Ui, app: &mut AppState, device: &Device, identity: Option<&Identity>) {
    let why_not = app.why_no_answer(Some(device));
    match identity {
        Some(unit) => identity_rows(ui, unit),
        None => widgets::hint(ui, why_not.unwrap_or("It is being asked.")),
    }
    ui.horizontal_wrapped(|ui| {
        if widgets::button_unless(ui, Icon::RefreshCw, "Read again", why_not).clicked() {
            app.job(device.bus, Job::Identify(device.id));
        }
        if device.model.board().is_some_and(|board| board.is_2024()) {
            lamp_test_button(ui, app, device);
        }
        let why_closed = app.why_closed(device.bus);
        let test = widgets::button_unless(ui, Icon::Lightbulb, "Test this unit", why_closed);
        if test.on_hover_text("Blinks its lights").clicked() {
            app.job(device.bus, Job::Blink(device.id));
        }
    });
}

fn lamp_test_button(ui: &mut Ui, app: &mut AppState, device: &Device) {
    let refusal = app.project().check(device, Feature::LampTest).err();
    let unfit = refusal.map(|problem| problem.to_string());
    let why_not = unfit.as_deref().or(app.why_closed(device.bus));
    let hint =
        "Lights every LED in turn. A sign takes up to a minute, and does not answer meanwhile.";
    let test = widgets::button_unless(ui, Icon::Sun, "Lamp test", why_not);
    if test.on_hover_text(hint).clicked() {
        app.job(device.bus, Job::Command(device.id, Command::LampTest));
    }
}

/// Records the speed that a unit now answers at, throughout the undo history.
fn correct_line(app: &mut AppState, id: DeviceId, line: LineSettings) {
    // Earlier in the undo history the unit may have been on a bus, whose speed has not changed.
    let cable = app.project().device(id).map(|device| device.bus);
    let correct = |project: &mut Project| {
        let Some(device) = project.device_mut(id) else {
            return;
        };
        let bus = device.bus;
        if Some(bus) != cable {
            return;
        }
        if device.line.is_some() {
            device.line = Some(line);
        } else if let Some(bus) = project.bus_mut(bus) {
            bus.line = line;
        }
    };
    app.with_document(|document| document.correct(correct));
}

fn serial_number(ui: &mut Ui, app: &mut AppState, device: &Device, typed: &mut String) {
    let serial = SerialNumber::new(typed.trim()).map_err(Problem::from);
    let unfit = app
        .project()
        .check(device, Feature::SerialNumber)
        .and(serial.clone())
        .err()
        .map(|problem| problem.to_string());
    let why_not = app
        .why_no_answer(Some(device))
        .or(typed.trim().is_empty().then_some("Type one first."))
        .or(unfit.as_deref());
    row(ui, "New serial number", |ui| {
        ui.add(widgets::field(typed, "Up to 6", 90.0).char_limit(SerialNumber::LIMIT));
        let write = ui.unless(why_not, |ui| ui.button("Write it"));
        if write.clicked()
            && let Ok(serial) = serial
        {
            app.job(device.bus, Job::SetSerial(device.id, serial));
            typed.clear();
        }
    });
}
