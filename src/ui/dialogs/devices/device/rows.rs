//! The rows of the device form that depend on the model and its connection.

use eframe::egui::{DragValue, Ui};
use lucide_icons::Icon;

use super::{DeviceForm, LIST_WIDTH, NEW};
use crate::{
    bus::{Feature, Job},
    project::{Bus, Device, Project, hazards},
    ui::{
        dialogs::devices::{connection_rows::firmware_rows, model_form::ModelForm},
        state::app_state::AppState,
        widgets::{self, Tone, row},
    },
};

impl DeviceForm {
    /// The rows for a sign or a light on a bus: its firmware, and a way to test it.
    pub(super) fn bus_rows(&mut self, ui: &mut Ui, app: &mut AppState, bus: &Bus) {
        let project = app.project();
        let mut firmware = self.firmware(&app.project());
        if firmware_rows(ui, &mut firmware) {
            self.firmware = Some(firmware);
        }
        // A project of this one unit tells whether it could be reached as the form has it.
        let mut trial = Project::default();
        trial.buses = vec![Bus {
            firmware,
            ..bus.clone()
        }];
        trial.devices = vec![self.device.clone()];
        let refusal = trial.check(&trial.devices[0], Feature::Commands).err();
        let why_not = self
            .why_not(&project)
            .or(refusal.as_ref().map(|problem| problem.what.clone()));
        row(ui, "", |ui| {
            let test =
                widgets::button_unless(ui, Icon::Lightbulb, "Test this unit", why_not.as_deref());
            if test
                .on_hover_text("Adds it to the list, connects, and blinks its lights")
                .clicked()
            {
                self.save(app);
                app.reach(&self.device.id.into());
                app.job(self.device.bus, Job::Blink(self.device.id));
                self.is_tested = true;
            }
            if self.is_tested {
                widgets::hint(
                    ui,
                    "Its lights should blink in turn now. If not, check its address, or try the other firmware.",
                );
            }
        });
        if let Some(problem) = refusal {
            widgets::advice(ui, Tone::Warning, &problem.what, &problem.advice);
        }
    }

    /// Chooses between straight on the bus and behind one of its switches, if it has any.
    pub(super) fn place_row(&mut self, ui: &mut Ui, project: &Project, bus: &Bus) {
        let device = &mut self.device;
        let switches: Vec<&Device> = project
            .devices_on(bus.id)
            .filter(|other| ModelForm::of(other.model).leads_to_others && other.id != device.id)
            .collect();
        if switches
            .iter()
            .all(|switch| Some(switch.id) != device.behind)
        {
            device.behind = None;
        }
        if switches.is_empty() || ModelForm::of(device.model).leads_to_others {
            return;
        }
        let mut choices = vec![(None, "Straight on the bus".into())];
        for switch in switches {
            choices.push((Some(switch.id), format!("Behind {}", switch.name)));
        }
        row(ui, "Place", |ui| {
            widgets::choice(ui, "Place", LIST_WIDTH, &mut device.behind, choices)
        });
    }

    pub(super) fn address_rows(&mut self, ui: &mut Ui, project: &Project, bus: &Bus) {
        let device = &mut self.device;
        let form = ModelForm::of(device.model);
        if form.has_optional_address && !bus.wiring.is_shared() && device.behind.is_none() {
            row(ui, "", |ui| {
                ui.checkbox(
                    &mut self.address_chosen,
                    "Its port is set to RS-485, with an address",
                )
            });
            device.address = if self.address_chosen {
                device.address.or(Some(b'A'))
            } else {
                None
            };
        }
        let highest = match device.model.max_address() {
            Some(highest) if device.needs_address(bus) => highest,
            _ => {
                if !self.address_chosen {
                    device.address = None;
                }
                return;
            }
        };
        let mut address = match device.address {
            Some(address) if self.address_chosen => address,
            _ => hazards::free_address(project, bus, device).unwrap_or_default(),
        };
        row(ui, "Address", |ui| {
            let mut number = DragValue::new(&mut address).range(0..=highest).speed(0.1);
            let mut hint = "As it is set on the device.";
            if form.has_hex_address {
                number = number.hexadecimal(2, false, true);
                hint = "In hex, as its DIP switches are set.";
            }
            self.address_chosen |= ui.add(number).changed();
            ui.weak(hint);
        });
        device.address = Some(address);
    }

    /// The speed of a device that need not have its bus's.
    pub(super) fn speed_row(&mut self, ui: &mut Ui, bus: &Bus) {
        let device = &mut self.device;
        let has_own_settings = ModelForm::of(device.model).has_own_line_settings;
        let is_behind_switch = device.behind.is_some();
        let can_differ = is_behind_switch || (has_own_settings && bus.id.0 != NEW);
        if !can_differ || device.model.fixed_line().is_some() {
            device.line = None;
            return;
        }
        let mut line = device.line.unwrap_or(bus.line);
        row(ui, "Its speed", |ui| {
            widgets::line_settings(ui, &mut line, has_own_settings)
        });
        device.line = if is_behind_switch || line != bus.line {
            Some(line)
        } else {
            None
        };
    }
}
