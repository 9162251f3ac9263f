//! Adds or edits a device, with a new connection if it needs one.

mod rows;

use eframe::egui::Ui;
use lucide_icons::Icon;

use super::{
    connection_rows::{PortList, only_line, why_unusable},
    model_form::ModelForm,
};
use crate::{
    bus::Wiring,
    ids::{BusId, DeviceId},
    project::{Bus, Device, Project, hazards, unused_name},
    protocol::{
        Model,
        readerboard::{Board, BusFirmware},
    },
    ui::{
        dialogs::{Dialog, DialogFlow, accept_or_cancel, focus_once},
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets::{self, Tone, row},
    },
};

/// The id of a device or a connection that is not in the project yet.
const NEW: u32 = u32::MAX;
const LIST_WIDTH: f32 = 376.0;

pub struct DeviceForm {
    device: Device,
    /// The connection to add, used while the device's bus is [`NEW`].
    new_bus: Bus,
    ports: PortList,
    /// The user has set the address, so no other is suggested.
    address_chosen: bool,
    /// The bus's firmware, once the user has set it.
    firmware: Option<BusFirmware>,
    is_tested: bool,
    focused: bool,
}

/// Whether `device` is a switch with nothing behind it.
fn is_free_switch(project: &Project, device: &Device) -> bool {
    ModelForm::of(device.model).leads_to_others
        && project
            .devices
            .iter()
            .all(|other| other.behind != Some(device.id))
}

impl DeviceForm {
    /// Opens the form for a new device: on the chosen bus if that has room, and behind the chosen
    /// switch if that is free.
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
        let bus = bus.map_or(BusId(NEW), |bus| bus.id);
        let device = Device {
            behind,
            ..Device::new(DeviceId(NEW), "", bus, model, None)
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
        let ports = PortList::new(app);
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
        let ports = PortList::new(app);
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

    /// The connection that the device is on, whether it is in the project yet or not.
    fn bus<'a>(&'a self, project: &'a Project) -> &'a Bus {
        project.bus(self.device.bus).unwrap_or(&self.new_bus)
    }

    fn why_not(&self, project: &Project) -> Option<String> {
        let has_board = self.device.model.board().is_some() && self.device.behind.is_none();
        why_unusable(project, self.bus(project), has_board)
    }

    /// The firmware that the user chose, or else the likeliest. The first real 2024 unit on a bus
    /// most likely has it as published.
    fn firmware(&self, project: &Project) -> BusFirmware {
        if let Some(chosen) = self.firmware {
            return chosen;
        }
        let bus = self.bus(project);
        let is_first = project
            .devices_on(bus.id)
            .all(|it| it.model.board().is_none() || !it.needs_address(bus));
        let is_2024 =
            self.device.model.board().is_some_and(Board::is_2024) && self.device.needs_address(bus);
        if is_first && is_2024 && !bus.is_simulated() {
            BusFirmware::Published
        } else {
            bus.firmware
        }
    }

    /// Changes the model, and resets what does not suit the new one.
    fn set_model(&mut self, project: &Project, model: Model) {
        let is_new = self.is_new();
        let device = &mut self.device;
        let form = ModelForm::of(model);

        let shares = device.behind.is_none() && project.devices_on(device.bus).next().is_some();
        if is_new && form.needs_own_line && shares {
            device.behind = project
                .devices_on(device.bus)
                .find(|it| is_free_switch(project, it))
                .map(|it| it.id);
            if device.behind.is_none() {
                device.bus = BusId(NEW);
            }
        }
        if form.leads_to_others {
            device.behind = None;
        }

        let stays_a_board = model.board().is_some() && device.model.board().is_some();
        if !stays_a_board || device.address > model.max_address() {
            self.address_chosen = false;
        }
        if !self.address_chosen {
            device.address = None;
        }

        device.model = model;
        device.polled = form.polling_label.is_some();
        device.line = None;
        if form.is_usually_on_bus && self.new_bus.wiring == Wiring::Direct {
            self.new_bus.wiring = Wiring::Rs485;
        }
    }

    /// Adds the form's new connection to the project.
    fn add_new_bus(&self, project: &mut Project) -> BusId {
        let names = project.buses.iter().map(|bus| bus.name.as_str());
        let name = unused_name(&self.ports.name_for(&self.new_bus), names);
        let id = BusId(project.new_id());
        let line = only_line(&self.new_bus, self.device.model).unwrap_or(self.new_bus.line);
        project.buses.push(Bus {
            id,
            name,
            line,
            port: self.new_bus.port.trim().into(),
            ..self.new_bus.clone()
        });
        id
    }

    /// Stores the device in the project. Afterwards the form edits what it has saved.
    fn save(&mut self, app: &mut AppState) {
        let firmware = self.firmware(&app.project());
        let mut device = self.device.clone();
        let usual_name = app.kind(self.device.model).usual_name(self.device.model);
        let label = if self.is_new() {
            "Add device"
        } else {
            "Edit device"
        };
        app.edit(label, |project| {
            if device.bus.0 == NEW {
                device.bus = self.add_new_bus(project);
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
        });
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
        let title = if self.is_new() {
            "Add a device"
        } else {
            "Edit the device"
        };
        title.into()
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
        let is_changed = row(ui, "Model", |ui| {
            widgets::choice(ui, "Model", LIST_WIDTH, &mut model, models)
        });
        if is_changed {
            self.set_model(&project, model);
        }
        let usual_name = app.kind(model).usual_name(model);
        let name = widgets::field(&mut self.device.name, usual_name, f32::INFINITY).char_limit(200);
        let name = row(ui, "Name", |ui| ui.add(name).accessible_name("Name"));
        focus_once(ui, &name, &mut self.focused);
        if !project.buses.is_empty() {
            let buses = project
                .buses
                .iter()
                .map(|bus| (bus.id, bus.name.clone()))
                .chain([(BusId(NEW), "A new connection".into())]);
            row(ui, "Connection", |ui| {
                widgets::choice(ui, "Connection", LIST_WIDTH, &mut self.device.bus, buses)
            });
        }
        if self.device.bus.0 == NEW {
            self.ports.form(ui, app, &mut self.new_bus, Some(model));
        }
        let bus = self.bus(&project).clone();
        self.place_row(ui, &project, &bus);
        self.address_rows(ui, &project, &bus);
        self.speed_row(ui, &bus);
        if let Some(label) = ModelForm::of(model).polling_label {
            row(ui, "", |ui| ui.checkbox(&mut self.device.polled, label));
        }
        for hazard in hazards::of(&project, &bus, &self.device) {
            widgets::advice(ui, Tone::Warning, &hazard.what, &hazard.advice);
        }
        if !bus.port.is_empty()
            && let Some(why) = self.why_not(&project)
        {
            widgets::note(ui, Tone::Warning, &why);
        }
        if model.board().is_none() {
            return;
        }
        if self.device.needs_address(&bus) {
            self.bus_rows(ui, app, &bus);
        } else if !bus.is_simulated() {
            widgets::hint(
                ui,
                "Not sure of the model? Signalbox asks the unit, and corrects it.",
            );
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
