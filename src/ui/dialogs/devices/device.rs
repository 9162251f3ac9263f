//! Adds or edits a device, with a new connection if it needs one.

use eframe::egui::{DragValue, Ui};
use lucide_icons::Icon;

use super::connection_rows::{Ports, firmware_rows, objection, only_line};
use crate::{
    bus::{Feature, Job, Wiring},
    ids::{BusId, DeviceId},
    project::{Bus, Device, Project, hazards, unused_name},
    protocol::{
        Model,
        readerboard::{Board, BusFirmware},
    },
    ui::{
        dialogs::{Dialog, DialogFlow, accept_or_cancel, focus_once},
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets::{self, Explain, Tone, row},
    },
};

/// Stands for what is not in the project yet.
const NEW: u32 = u32::MAX;
const WIDE: f32 = 376.0;

pub struct DeviceForm {
    device: Device,
    new_bus: Bus,
    ports: Ports,
    /// The user has set the address, so no other is suggested.
    address_chosen: bool,
    /// The bus's firmware, once the user has set it.
    firmware: Option<BusFirmware>,
    is_tested: bool,
    focused: bool,
}

fn is_free_switch(project: &Project, device: &Device) -> bool {
    device.model == Model::Switch
        && project
            .devices
            .iter()
            .all(|other| other.behind != Some(device.id))
}

impl DeviceForm {
    /// On the chosen bus if that has room, and behind the chosen switch if that has none.
    pub fn add(app: &mut AppState, chosen: &ChosenDevices) {
        let project = chosen.project;
        let bus = chosen
            .bus
            .filter(|bus| bus.wiring.is_shared() || project.devices_on(bus.id).next().is_none());
        let behind = chosen
            .device
            .filter(|device| is_free_switch(project, device))
            .map(|switch| switch.id);
        let model = if behind.is_some() {
            Model::Digits
        } else {
            Model::Board(Board::Rgb2024)
        };
        let device = Device {
            behind,
            ..Device::new(
                DeviceId(NEW),
                "",
                bus.map_or(BusId(NEW), |bus| bus.id),
                model,
                None,
            )
        };
        Self::open(app, device, false);
    }

    pub fn edit(app: &mut AppState, device: &Device) {
        Self::open(app, device.clone(), device.address.is_some());
    }

    /// Asks for the RS-485 bus that a unit moves to, set up as the unit is.
    pub fn move_to_new_bus(
        app: &mut AppState,
        device: Device,
        settings: crate::protocol::readerboard::Settings,
    ) {
        let new_bus = Bus {
            line: settings.bus_baud.line(),
            global: settings.global,
            ..Bus::new(BusId(NEW), "", "", Wiring::Rs485)
        };
        let ports = Ports::new(app);
        app.open(Self {
            device: Device {
                bus: new_bus.id,
                ..device
            },
            new_bus,
            ports,
            address_chosen: true,
            firmware: None,
            is_tested: false,
            focused: true,
        });
    }

    fn open(app: &mut AppState, device: Device, address_chosen: bool) {
        let ports = Ports::new(app);
        let new_bus = Bus::new(BusId(NEW), "", "", Wiring::Direct);
        app.open(Self {
            device,
            new_bus,
            ports,
            address_chosen,
            firmware: None,
            is_tested: false,
            focused: false,
        });
    }

    pub fn remove(app: &mut AppState, device: &Device) {
        app.remove("Remove device", &device.name, |project| {
            project.remove_device(device.id)
        });
    }

    fn is_new(&self) -> bool {
        self.device.id.0 == NEW
    }

    fn why_not(&self, project: &Project) -> Option<String> {
        let has_board = self.device.model.board().is_some() && self.device.behind.is_none();
        objection(
            project,
            project.bus(self.device.bus).unwrap_or(&self.new_bus),
            has_board,
        )
    }

    /// The first real 2024 unit on a bus most likely has the firmware as it is published.
    fn firmware(&self, project: &Project) -> BusFirmware {
        let bus = project.bus(self.device.bus).unwrap_or(&self.new_bus);
        let is_first = project
            .devices_on(bus.id)
            .all(|it| it.model.board().is_none() || !it.needs_address(bus));
        let is_2024 =
            self.device.model.board().is_some_and(Board::is_2024) && self.device.needs_address(bus);
        self.firmware
            .unwrap_or(if is_first && is_2024 && !bus.is_simulated() {
                BusFirmware::Published
            } else {
                bus.firmware
            })
    }

    fn bus_rows(&mut self, ui: &mut Ui, app: &mut AppState, bus: &Bus) {
        let project = app.project();
        let mut firmware = self.firmware(&app.project());
        if firmware_rows(ui, &mut firmware) {
            self.firmware = Some(firmware);
        }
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
            let test = ui.unless(why_not.as_deref(), |ui| {
                widgets::button(ui, Icon::Lightbulb, "Test this unit")
            });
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

    fn set_model(&mut self, project: &Project, model: Model) {
        let is_new = self.is_new();
        let device = &mut self.device;
        // A display has no address, so it cannot share a wire.
        let shares = device.behind.is_none() && project.devices_on(device.bus).next().is_some();
        if is_new && model == Model::Digits && shares {
            device.behind = project
                .devices_on(device.bus)
                .find(|it| is_free_switch(project, it))
                .map(|it| it.id);
            device.bus = device.behind.map_or(BusId(NEW), |_| device.bus);
        }
        self.address_chosen &= model.board().and(device.model.board()).is_some()
            && device.address <= model.max_address();
        device.address = device.address.filter(|_| self.address_chosen);
        device.model = model;
        device.polled = model == Model::Scale;
        device.line = None;
        device.behind = device.behind.filter(|_| model != Model::Switch);
        if matches!(model, Model::Scale | Model::Switch) && self.new_bus.wiring == Wiring::Direct {
            self.new_bus.wiring = Wiring::Rs485;
        }
    }

    fn address_rows(&mut self, ui: &mut Ui, project: &Project, bus: &Bus) {
        let device = &mut self.device;
        let switches = project
            .devices_on(bus.id)
            .filter(|other| other.model == Model::Switch && other.id != device.id);
        device.behind = device
            .behind
            .filter(|&id| switches.clone().any(|switch| switch.id == id));
        if device.model != Model::Switch && switches.clone().next().is_some() {
            let choices = [(None, "Straight on the bus".into())].into_iter();
            let choices = choices
                .chain(switches.map(|switch| (Some(switch.id), format!("Behind {}", switch.name))));
            row(ui, "Place", |ui| {
                widgets::choice(ui, "Place", WIDE, &mut device.behind, choices)
            });
        }

        if device.model == Model::Scale && !bus.wiring.is_shared() && device.behind.is_none() {
            row(ui, "", |ui| {
                ui.checkbox(
                    &mut self.address_chosen,
                    "Its port is set to RS-485, with an address",
                )
            });
            device.address = device
                .address
                .or(Some(b'A'))
                .filter(|_| self.address_chosen);
        }
        match device
            .model
            .max_address()
            .filter(|_| device.needs_address(bus))
        {
            Some(highest) => {
                let suggested = || hazards::free_address(project, bus, device);
                let mut address = device
                    .address
                    .filter(|_| self.address_chosen)
                    .or_else(suggested)
                    .unwrap_or_default();
                row(ui, "Address", |ui| {
                    let number = DragValue::new(&mut address).range(0..=highest).speed(0.1);
                    let is_switch = device.model == Model::Switch;
                    self.address_chosen |= ui
                        .add(if is_switch {
                            number.hexadecimal(2, false, true)
                        } else {
                            number
                        })
                        .changed();
                    ui.weak(if is_switch {
                        "In hex, as its DIP switches are set."
                    } else {
                        "As it is set on the device."
                    });
                });
                device.address = Some(address);
            }
            None => device.address = device.address.filter(|_| self.address_chosen),
        }
        if device.model.fixed_line().is_none()
            && (device.behind.is_some() || (device.model == Model::Scale && bus.id.0 != NEW))
        {
            let mut line = device.line.unwrap_or(bus.line);
            row(ui, "Its speed", |ui| {
                widgets::line_settings(ui, &mut line, device.model == Model::Scale)
            });
            device.line = Some(line).filter(|&line| line != bus.line || device.behind.is_some());
        } else {
            device.line = None;
        }
    }

    /// Afterwards the form edits what it has saved.
    fn save(&mut self, app: &mut AppState) {
        let firmware = self.firmware(&app.project());
        let mut device = self.device.clone();
        let usual_name = app.kind(self.device.model).usual_name(self.device.model);
        app.edit(
            if self.is_new() {
                "Add device"
            } else {
                "Edit device"
            },
            |project| {
                if device.bus.0 == NEW {
                    let name = unused_name(
                        &self.ports.name_for(&self.new_bus),
                        project.buses.iter().map(|bus| bus.name.as_str()),
                    );
                    device.bus = BusId(project.new_id());
                    let line = only_line(&self.new_bus, device.model).unwrap_or(self.new_bus.line);
                    project.buses.push(Bus {
                        id: device.bus,
                        name,
                        line,
                        port: self.new_bus.port.trim().into(),
                        ..self.new_bus.clone()
                    });
                }
                if device.name.trim().is_empty() {
                    device.name = unused_name(
                        usual_name,
                        project.devices.iter().map(|other| other.name.as_str()),
                    );
                }
                if self.is_new() {
                    device.id = DeviceId(project.new_id());
                    project.devices.push(device.clone());
                }
                project.replace_device(device.clone());
                if let Some(bus) = project.bus_mut(device.bus) {
                    bus.firmware = firmware;
                }
            },
        );
        app.select(device.id.into());
        if self.is_new() || self.device.bus.0 == NEW {
            app.set_connected(device.bus, true);
        }
        self.address_chosen = device.address.is_some();
        self.device = device;
    }
}

impl Dialog for DeviceForm {
    fn title(&self) -> String {
        if self.is_new() {
            "Add a device"
        } else {
            "Edit the device"
        }
        .into()
    }

    fn width(&self) -> f32 {
        500.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        let project = app.project();
        let mut model = self.device.model;
        let models = Model::ALL
            .iter()
            .map(|&model| (model, model.title().into()));
        if row(ui, "Model", |ui| {
            widgets::choice(ui, "Model", WIDE, &mut model, models)
        }) {
            self.set_model(&project, model);
        }
        let name = widgets::field(
            &mut self.device.name,
            app.kind(model).usual_name(model),
            f32::INFINITY,
        )
        .char_limit(200);
        let name = row(ui, "Name", |ui| ui.add(name).accessible_name("Name"));
        focus_once(ui, &name, &mut self.focused);
        if !project.buses.is_empty() {
            let buses = project
                .buses
                .iter()
                .map(|bus| (bus.id, bus.name.clone()))
                .chain([(BusId(NEW), "A new connection".into())]);
            row(ui, "Connection", |ui| {
                widgets::choice(ui, "Connection", WIDE, &mut self.device.bus, buses)
            });
        }
        if self.device.bus.0 == NEW {
            self.ports.form(ui, app, &mut self.new_bus, Some(model));
        }
        let bus = project
            .bus(self.device.bus)
            .unwrap_or(&self.new_bus)
            .clone();
        self.address_rows(ui, &project, &bus);
        if model == Model::Scale {
            row(ui, "", |ui| {
                ui.checkbox(
                    &mut self.device.polled,
                    "Ask for the weight five times a second",
                )
            });
        }
        for hazard in hazards::of(&project, &bus, &self.device) {
            widgets::advice(ui, Tone::Warning, &hazard.what, &hazard.advice);
        }
        if let Some(why) = self.why_not(&project).filter(|_| !bus.port.is_empty()) {
            widgets::note(ui, Tone::Warning, &why);
        }
        match (model.board(), self.device.needs_address(&bus)) {
            (Some(_), true) => self.bus_rows(ui, app, &bus),
            (Some(_), false) if !bus.is_simulated() => widgets::hint(
                ui,
                "Not sure of the model? Signalbox asks the unit, and corrects it.",
            ),
            _ => {}
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let label = if self.is_new() {
            "Add and connect"
        } else {
            "Apply"
        };
        let why_not = self.why_not(&app.project());
        let flow = accept_or_cancel(ui, label, why_not.as_deref(), entered, || self.save(app));
        if !self.is_new() && widgets::quiet_button(ui, Icon::Trash2, "Remove").clicked() {
            Self::remove(app, &self.device);
            return DialogFlow::Close;
        }
        flow
    }
}
