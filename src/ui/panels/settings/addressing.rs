//! Changes a unit's addresses and speeds, and then offers it a place on a bus.

use eframe::egui::{DragValue, Ui};

use super::SettingsPanel;
use crate::{
    bus::Job,
    problem::Problem,
    project::{Bus, Device, hazards},
    protocol::readerboard::{Address, BaudRate, Command, GlobalAddress, Identity, Settings},
    ui::{
        app_state::AppState,
        chosen::ChosenDevices,
        dialogs::DeviceForm,
        widgets::{self, Tone, row},
    },
};

fn changes(old: Settings, new: Settings) -> Vec<String> {
    let address = |settings: Settings| settings.address.map_or("off".into(), |address| address.to_string());
    let all = [
        ("Address", address(old), address(new)),
        ("Global address", old.global.to_string(), new.global.to_string()),
        ("USB speed", old.usb_baud.to_string(), new.usb_baud.to_string()),
        ("RS-485 speed", old.bus_baud.to_string(), new.bus_baud.to_string()),
    ];
    all.into_iter()
        .filter(|(_, old, new)| old != new)
        .map(|(name, old, new)| format!("{name}: {old} → {new}"))
        .collect()
}

fn placed(device: &Device, bus: &Bus, address: Option<Address>) -> Device {
    Device { bus: bus.id, behind: None, line: None, address: address.map(Address::get), ..device.clone() }
}

fn form(ui: &mut Ui, wanted: &mut Settings, unit: &Identity) {
    let highest = unit.board.spec().max_address;
    row(ui, "RS-485 address", |ui| {
        let (mut on, mut number) = (wanted.address.is_some(), wanted.address.map_or(1, usize::from));
        widgets::segmented(ui, &mut on, &[(false, "Off"), (true, "On")]);
        if on {
            ui.add(DragValue::new(&mut number).range(0..=usize::from(highest)).speed(0.1)).accessible_name("Address");
            ui.weak(format!("0 to {highest}"));
        }
        wanted.address = on.then(|| Address::clamped(number));
    });
    let mut global = usize::from(wanted.global);
    row(ui, "Global address", |ui| {
        ui.add(DragValue::new(&mut global).range(0..=usize::from(GlobalAddress::MAX)).speed(0.1))
    });
    wanted.global = GlobalAddress::clamped(global);
    speed(ui, "USB speed", unit, wanted, |settings| &mut settings.usb_baud);
    speed(ui, "RS-485 speed", unit, wanted, |settings| &mut settings.bus_baud);
}

/// Marks the speeds that could put this unit out of reach.
fn speed(ui: &mut Ui, label: &str, unit: &Identity, wanted: &mut Settings, part: fn(&mut Settings) -> &mut BaudRate) {
    let title = |rate| {
        let mut trial = Settings::default();
        *part(&mut trial) = rate;
        let is_risky = trial.concerns(unit).iter().any(|concern| concern.is_dangerous());
        (rate, format!("{rate}{}", if is_risky { " (risky)" } else { "" }))
    };
    row(ui, label, |ui| widgets::choice(ui, label, 170.0, part(wanted), BaudRate::all().map(title)));
}

fn only_by_usb(ui: &mut Ui, app: &mut AppState, device: &Device) {
    widgets::hint(ui, "These can only be changed over USB. Plug the unit in, and choose its port.");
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
            return match on_bus {
                true => only_by_usb(ui, app, device),
                false => widgets::hint(ui, "They show here once the unit answers."),
            };
        };
        let (held, writing) =
            (unit.settings(), app.is_busy_with(|job| matches!(job, Job::Configure(id, _) if *id == device.id)));
        let mut wanted = self.wanted.unwrap_or(held);
        ui.add_enabled_ui(!on_bus && !writing, |ui| form(ui, &mut wanted, unit));
        if on_bus {
            return only_by_usb(ui, app, device);
        }
        let buses = chosen.project.buses.iter().filter(|bus| bus.wiring.is_shared());
        let suits = |bus: &Bus, it: Settings| {
            let clashes = !hazards::of(chosen.project, bus, &placed(device, bus, it.address)).is_empty();
            it.address.is_some() && !clashes && (it.global, it.bus_baud.line()) == (bus.global, bus.line)
        };
        for bus in buses.clone().filter(|bus| !writing && !suits(bus, wanted)).collect::<Vec<_>>() {
            let free = hazards::free_address(chosen.project, bus, &placed(device, bus, None))
                .and_then(|it| Address::new(it).ok());
            if let (Some(address), Ok(bus_baud)) = (free, BaudRate::new(bus.line.baud.get()))
                && ui.link(format!("Set it up for “{}”, at address {address}", bus.name)).clicked()
            {
                wanted = Settings { address: Some(address), global: bus.global, bus_baud, ..wanted };
            }
        }
        if Some(wanted) != self.wanted.or(Some(held)) {
            (self.accepts_risk, self.outcome) = (false, None);
        }
        self.wanted = Some(wanted).filter(|&wanted| wanted != held);
        self.write_button(ui, app, device, unit, writing);
        self.outcome(ui, device);
        if self.wanted.is_none() && held.address.is_some() {
            ui.weak("Once it is wired to a bus, move it there:");
            ui.horizontal_wrapped(|ui| {
                for bus in buses.filter(|bus| suits(bus, held)) {
                    if ui.button(format!("Move to “{}”", bus.name)).clicked() {
                        app.edit("Move device", |project| {
                            project.device_mut(device.id).map(|it| *it = placed(device, bus, held.address))
                        });
                    }
                }
                if ui.button("Move to a new bus…").clicked() {
                    DeviceForm::move_to_new_bus(
                        app,
                        Device { address: held.address.map(Address::get), ..device.clone() },
                        held,
                    );
                }
            });
        }
    }

    fn write_button(&mut self, ui: &mut Ui, app: &mut AppState, device: &Device, unit: &Identity, writing: bool) {
        let refusal = self.wanted.and_then(|wanted| Command::Configure(wanted).encode(unit.board).err());
        let concerns = self.wanted.map(|wanted| wanted.concerns(unit)).unwrap_or_default();
        if let Some(wanted) = self.wanted {
            widgets::note(ui, Tone::Accent, &changes(unit.settings(), wanted).join("\n"));
        }
        if let Some(error) = &refusal {
            widgets::problem(ui, &Problem { advice: "Choose another.".into(), ..error.clone().into() });
        }
        for concern in &concerns {
            widgets::note(ui, if concern.is_dangerous() { Tone::Bad } else { Tone::Warning }, &concern.to_string());
        }
        let is_risky = concerns.iter().any(|concern| concern.is_dangerous());
        let is_barred = concerns.iter().any(|concern| concern.is_dangerous() && !concern.can_be_overridden());
        if is_risky && !is_barred {
            ui.checkbox(&mut self.accepts_risk, "My board can take this: write it anyway");
        }
        let why_not = match () {
            _ if writing => Some("They are being written."),
            _ if self.wanted.is_none() => Some("Change something first."),
            _ if refusal.is_some() || is_barred || (is_risky && !self.accepts_risk) => Some("See the warning above."),
            _ => app.why_no_answer(Some(device)),
        };
        ui.horizontal(|ui| {
            if let (true, Some(wanted)) =
                (widgets::primary(ui, None, "Write to the unit", why_not).clicked(), self.wanted)
            {
                app.job(device.bus, Job::Configure(device.id, wanted));
            }
            if writing {
                ui.spinner();
                ui.weak("Writing and reading back…");
            } else if self.wanted.is_some() && ui.button("Revert").clicked() {
                self.wanted = None;
            }
        });
    }

    fn outcome(&self, ui: &mut Ui, device: &Device) {
        match self.outcome.as_ref().filter(|(id, _)| *id == device.id) {
            Some((_, Ok(outcome))) => {
                widgets::note(ui, if outcome.succeeded() { Tone::Good } else { Tone::Bad }, &outcome.to_string())
            }
            Some((_, Err(problem))) => widgets::problem(ui, problem),
            None => {}
        }
    }
}
