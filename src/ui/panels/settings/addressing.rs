//! Changes a unit's addresses and speeds, and then offers it a place on a bus.

use eframe::egui::{DragValue, Ui};

use super::SettingsPanel;
use crate::{
    bus::Job,
    problem::{Problem, count},
    project::{Bus, Device, Project, hazards},
    protocol::readerboard::{
        Address, BaudRate, Command, Concern, GlobalAddress, Identity, Settings,
    },
    ui::{
        dialogs::DeviceForm,
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets::{self, Tone, row},
    },
};

/// A line for each setting that differs, such as "Address: off → 12".
fn changes(old: Settings, new: Settings) -> Vec<String> {
    let address = |settings: Settings| {
        settings
            .address
            .map_or("off".into(), |address| address.to_string())
    };
    let all = [
        ("Address", address(old), address(new)),
        (
            "Global address",
            old.global.to_string(),
            new.global.to_string(),
        ),
        (
            "USB speed",
            old.usb_baud.to_string(),
            new.usb_baud.to_string(),
        ),
        (
            "RS-485 speed",
            old.bus_baud.to_string(),
            new.bus_baud.to_string(),
        ),
    ];
    all.into_iter()
        .filter(|(_, old, new)| old != new)
        .map(|(name, old, new)| format!("{name}: {old} → {new}"))
        .collect()
}

/// The device as it would be on `bus` at `address`.
fn placed(device: &Device, bus: &Bus, address: Option<Address>) -> Device {
    Device {
        bus: bus.id,
        behind: None,
        line: None,
        address: address.map(Address::get),
        ..device.clone()
    }
}

/// Whether a unit with these settings would work on `bus`.
fn suits_bus(project: &Project, device: &Device, bus: &Bus, settings: Settings) -> bool {
    let moved = placed(device, bus, settings.address);
    settings.address.is_some()
        && settings.global == bus.global
        && settings.bus_baud.line() == bus.line
        && hazards::of(project, bus, &moved).is_empty()
}

fn shared_buses(project: &Project) -> impl Iterator<Item = &Bus> {
    project.buses.iter().filter(|bus| bus.wiring.is_shared())
}

/// A link for each bus that `wanted` does not suit, which fills in settings that do.
fn set_up_links(ui: &mut Ui, project: &Project, device: &Device, wanted: &mut Settings) {
    let before = *wanted;
    for bus in shared_buses(project) {
        if suits_bus(project, device, bus, before) {
            continue;
        }
        let free = hazards::free_address(project, bus, &placed(device, bus, None));
        let Some(address) = free.and_then(|number| Address::new(number).ok()) else {
            continue;
        };
        let Ok(bus_baud) = BaudRate::new(bus.line.baud.get()) else {
            continue;
        };
        let label = format!("Set it up for “{}”, at address {address}", bus.name);
        if ui.link(label).clicked() {
            wanted.address = Some(address);
            wanted.global = bus.global;
            wanted.bus_baud = bus_baud;
        }
    }
}

/// Offers to move a unit that has an address to a bus that its settings suit, or to a new one.
fn move_buttons(
    ui: &mut Ui,
    app: &mut AppState,
    project: &Project,
    device: &Device,
    unit: &Identity,
) {
    let held = unit.settings();
    ui.weak("Once it is wired to a bus, move it there:");
    ui.horizontal_wrapped(|ui| {
        for bus in shared_buses(project).filter(|bus| suits_bus(project, device, bus, held)) {
            if ui.button(format!("Move to “{}”", bus.name)).clicked() {
                app.edit("Move device", |project| {
                    project.replace_device(placed(device, bus, held.address))
                });
            }
        }
        if ui.button("Move to a new bus…").clicked() {
            let addressed = Device {
                address: held.address.map(Address::get),
                ..device.clone()
            };
            DeviceForm::move_to_new_bus(app, addressed, held);
        }
    });
    // A unit is most likely to lose power, and with it these settings, while it is moved.
    for concern in held.concerns(unit) {
        if matches!(concern, Concern::ForgetsAddress | Concern::NoEeprom) {
            widgets::note(ui, Tone::Warning, &concern.to_string());
        }
    }
}

fn is_writing(app: &AppState, device: &Device) -> bool {
    app.is_busy_with(|job| matches!(job, Job::Configure(id, _) if *id == device.id))
}

/// An address that no other unit of the project has, since units that are addressed one after
/// another are likely to share a bus.
fn unused_address(app: &AppState, chosen: &ChosenDevices, device: &Device) -> usize {
    let reported = |other: &Device| {
        let identity = app.live().board(other.id)?.identity.as_ref()?;
        Some(identity.address?.get())
    };
    let others = chosen
        .project
        .devices
        .iter()
        .filter(|other| other.id != device.id && other.model.board().is_some());
    let taken: Vec<_> = others
        .filter_map(|other| reported(other).or(other.address))
        .collect();
    let is_free =
        |address: &u8| !taken.contains(address) && *address != GlobalAddress::FACTORY.get();
    (1..=device.model.max_address().unwrap_or_default())
        .find(is_free)
        .unwrap_or_default()
        .into()
}

fn form(ui: &mut Ui, wanted: &mut Settings, unit: &Identity, suggested: impl FnOnce() -> usize) {
    let highest = unit.board.spec().max_address;
    row(ui, "RS-485 address", |ui| {
        let mut on = wanted.address.is_some();
        widgets::segmented(ui, &mut on, &[(false, "Off"), (true, "On")]);
        if !on {
            wanted.address = None;
            return;
        }
        let mut number = wanted.address.map_or_else(suggested, usize::from);
        let field = DragValue::new(&mut number)
            .range(0..=usize::from(highest))
            .speed(0.1);
        ui.add(field).accessible_name("Address");
        ui.weak(format!("0 to {highest}"));
        wanted.address = Some(Address::clamped(number));
    });
    let mut global = usize::from(wanted.global);
    row(ui, "Global address", |ui| {
        ui.add(
            DragValue::new(&mut global)
                .range(0..=usize::from(GlobalAddress::MAX))
                .speed(0.1),
        )
    });
    wanted.global = GlobalAddress::clamped(global);
    speed(ui, "USB speed", unit, wanted, |settings| {
        &mut settings.usb_baud
    });
    speed(ui, "RS-485 speed", unit, wanted, |settings| {
        &mut settings.bus_baud
    });
}

/// The list for one of the two speeds. It marks those that could put this unit out of reach.
fn speed(
    ui: &mut Ui,
    label: &str,
    unit: &Identity,
    wanted: &mut Settings,
    part: fn(&mut Settings) -> &mut BaudRate,
) {
    let title = |rate| {
        let mut trial = Settings::default();
        *part(&mut trial) = rate;
        let is_risky = trial
            .concerns(unit)
            .iter()
            .any(|concern| concern.is_dangerous());
        let mark = if is_risky { " (risky)" } else { "" };
        (rate, format!("{rate}{mark}"))
    };
    row(ui, label, |ui| {
        widgets::choice(ui, label, 170.0, part(wanted), BaudRate::all().map(title))
    });
}

fn only_by_usb(ui: &mut Ui, app: &mut AppState, device: &Device) {
    widgets::hint(
        ui,
        "These can only be changed over USB. Plug the unit in, and choose its port.",
    );
    if ui.button("Change its connection…").clicked() {
        DeviceForm::edit(app, device);
    }
}

impl SettingsPanel {
    pub(super) fn addressing(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
        device: &Device,
        unit: Option<&Identity>,
    ) {
        let on_bus = chosen.project.address_in_use(device).is_some();
        let Some(unit) = unit else {
            self.outcome(ui, device);
            if on_bus {
                only_by_usb(ui, app, device);
            } else {
                widgets::hint(ui, "They show here once the unit answers.");
            }
            return;
        };
        let held = unit.settings();
        let writing = is_writing(app, device);
        let mut wanted = self.wanted.unwrap_or(held);
        ui.add_enabled_ui(!on_bus && !writing, |ui| {
            form(ui, &mut wanted, unit, || {
                unused_address(app, chosen, device)
            })
        });
        if on_bus {
            return only_by_usb(ui, app, device);
        }
        if !writing {
            set_up_links(ui, chosen.project, device, &mut wanted);
        }

        let is_edited = wanted != self.wanted.unwrap_or(held);
        if is_edited {
            self.accepts_risk = false;
            self.outcome = None;
        }
        self.wanted = if wanted == held { None } else { Some(wanted) };

        self.outcome(ui, device);
        if wanted != held {
            self.warnings(ui, wanted, unit);
        } else if held.address.is_some() {
            move_buttons(ui, app, chosen.project, device, unit);
        }
    }

    fn warnings(&mut self, ui: &mut Ui, wanted: Settings, unit: &Identity) {
        widgets::note(
            ui,
            Tone::Accent,
            &changes(unit.settings(), wanted).join("\n"),
        );
        if let Err(error) = Command::Configure(wanted).encode(unit.board) {
            widgets::problem(
                ui,
                &Problem {
                    advice: "Choose another.".into(),
                    ..error.into()
                },
            );
        }
        let concerns = wanted.concerns(unit);
        for concern in &concerns {
            let tone = if concern.is_dangerous() {
                Tone::Bad
            } else {
                Tone::Warning
            };
            widgets::note(ui, tone, &concern.to_string());
        }
        if concerns.iter().any(|it| it.is_dangerous())
            && concerns.iter().all(|it| it.can_be_overridden())
        {
            ui.checkbox(
                &mut self.accepts_risk,
                "My board can take this: write it anyway",
            );
        }
    }

    /// The Write button. It is in a bar, since the warnings can fill a small window.
    pub(super) fn write_bar(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        device: &Device,
        unit: &Identity,
    ) {
        let writing = is_writing(app, device);
        let is_refused = self
            .wanted
            .is_some_and(|wanted| Command::Configure(wanted).encode(unit.board).is_err());
        let concerns = self
            .wanted
            .map(|wanted| wanted.concerns(unit))
            .unwrap_or_default();
        let is_barred = concerns
            .iter()
            .any(|it| it.is_dangerous() && !(it.can_be_overridden() && self.accepts_risk));
        let why_not = if writing {
            Some("They are being written.")
        } else if self.wanted.is_none() {
            Some("Change an address or a speed first.")
        } else if is_refused || is_barred {
            Some("See the warning above.")
        } else {
            app.why_no_answer(Some(device))
        };
        widgets::bar(ui, |ui| {
            if writing {
                ui.spinner();
                ui.weak("Writing and reading back…");
            } else if concerns.is_empty() {
                ui.weak("Addresses and speeds change only when you write them.");
            } else {
                ui.weak(format!(
                    "Read the {} above first.",
                    count(concerns.len(), "warning")
                ));
            }
            widgets::from_right(ui, |ui| {
                let write = widgets::primary(ui, None, "Write to the unit", why_not);
                if write.clicked()
                    && let Some(wanted) = self.wanted
                {
                    app.job(device.bus, Job::Configure(device.id, wanted));
                }
                if !writing && self.wanted.is_some() && ui.button("Revert").clicked() {
                    self.wanted = None;
                }
            });
        });
    }

    fn outcome(&self, ui: &mut Ui, device: &Device) {
        let Some(write) = &self.outcome else { return };
        if write.device != device.id {
            return;
        }
        match &write.result {
            Ok(outcome) if outcome.succeeded() => {
                widgets::note(ui, Tone::Good, &outcome.to_string())
            }
            Ok(outcome) => widgets::note(ui, Tone::Bad, &outcome.to_string()),
            Err(problem) => widgets::problem(ui, problem),
        }
    }
}
