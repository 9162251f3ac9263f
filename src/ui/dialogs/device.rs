//! Adds or edits a device, with a new connection if it needs one.

use eframe::egui::{DragValue, Ui};
use lucide_icons::Icon;

use super::{
    Dialog, Flow, accept_or_cancel,
    connection::{Ports, objection},
    focus_once,
};
use crate::{
    bus::Wiring,
    ids::{BusId, DeviceId},
    project::{Bus, Device, Project, hazards, unused_name},
    protocol::{Model, readerboard::Board},
    ui::{
        app_state::AppState,
        chosen::ChosenDevices,
        widgets::{self, Tone, row},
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
    focused: bool,
}

pub fn usual_name(model: Model) -> &'static str {
    match model {
        Model::Board(board) if board.is_sign() => "Sign",
        Model::Board(_) => "Light",
        Model::Switch => "Switch",
        Model::Scale => "Scale",
        Model::Digits => "Display",
    }
}

fn is_free_switch(project: &Project, device: &Device) -> bool {
    device.model == Model::Switch && project.devices.iter().all(|other| other.behind != Some(device.id))
}

impl DeviceForm {
    /// On the chosen bus if that has room, and behind the chosen switch if that has none.
    pub fn add(app: &mut AppState, chosen: &ChosenDevices) {
        let project = chosen.project;
        let bus = chosen.bus.filter(|bus| bus.wiring.is_shared() || project.devices_on(bus.id).next().is_none());
        let behind = chosen.device.filter(|device| is_free_switch(project, device)).map(|switch| switch.id);
        let model = if behind.is_some() { Model::Digits } else { Model::Board(Board::Rgb2024) };
        let device =
            Device { behind, ..Device::new(DeviceId(NEW), "", bus.map_or(BusId(NEW), |bus| bus.id), model, None) };
        Self::open(app, device, false);
    }

    pub fn edit(app: &mut AppState, device: &Device) {
        Self::open(app, device.clone(), device.address.is_some());
    }

    /// Asks for the RS-485 bus that a unit moves to, set up as the unit is.
    pub fn move_to_new_bus(app: &mut AppState, device: Device, settings: crate::protocol::readerboard::Settings) {
        let new_bus = Bus {
            line: settings.bus_baud.line(),
            global: settings.global,
            ..Bus::new(BusId(NEW), "", "", Wiring::Rs485)
        };
        let ports = Ports::new(app);
        app.open(Self {
            device: Device { bus: new_bus.id, ..device },
            new_bus,
            ports,
            address_chosen: true,
            focused: true,
        });
    }

    fn open(app: &mut AppState, device: Device, address_chosen: bool) {
        let ports = Ports::new(app);
        let new_bus = Bus::new(BusId(NEW), "", "", Wiring::Direct);
        app.open(Self { device, new_bus, ports, address_chosen, focused: false });
    }

    pub fn remove(app: &mut AppState, device: &Device) {
        app.remove("Remove device", &device.name, |project| project.remove_device(device.id));
    }

    fn is_new(&self) -> bool {
        self.device.id.0 == NEW
    }

    fn why_not(&self, project: &Project) -> Option<&'static str> {
        let is_native =
            self.device.model.board().is_some_and(|board| board.spec().native_usb) && self.device.behind.is_none();
        objection(project, project.bus(self.device.bus).unwrap_or(&self.new_bus), is_native)
    }

    fn set_model(&mut self, project: &Project, model: Model) {
        let (is_new, device) = (self.is_new(), &mut self.device);
        // A display has no address, so it cannot share a wire.
        let shares = device.behind.is_none() && project.devices_on(device.bus).next().is_some();
        if is_new && model == Model::Digits && shares {
            device.behind = project.devices_on(device.bus).find(|it| is_free_switch(project, it)).map(|it| it.id);
            device.bus = device.behind.map_or(BusId(NEW), |_| device.bus);
        }
        self.address_chosen &=
            model.board().and(device.model.board()).is_some() && device.address <= model.max_address();
        (device.model, device.polled, device.line) = (model, model == Model::Scale, None);
        device.behind = device.behind.filter(|_| model != Model::Switch);
        if matches!(model, Model::Scale | Model::Switch) && self.new_bus.wiring == Wiring::Direct {
            self.new_bus.wiring = Wiring::Rs485;
        }
    }

    fn address_rows(&mut self, ui: &mut Ui, project: &Project, bus: &Bus) {
        let device = &mut self.device;
        let switches = project.devices_on(bus.id).filter(|other| other.model == Model::Switch && other.id != device.id);
        device.behind = device.behind.filter(|&id| switches.clone().any(|switch| switch.id == id));
        if device.model != Model::Switch && switches.clone().next().is_some() {
            let choices = [(None, "Straight on the bus".into())].into_iter();
            let choices = choices.chain(switches.map(|switch| (Some(switch.id), format!("Behind {}", switch.name))));
            row(ui, "Place", |ui| widgets::choice(ui, "Place", WIDE, &mut device.behind, choices));
        }

        match device.model.max_address().filter(|_| device.needs_address(bus)) {
            Some(highest) => {
                let suggested = || hazards::free_address(project, bus, device);
                let mut address = device.address.filter(|_| self.address_chosen).or_else(suggested).unwrap_or_default();
                row(ui, "Address", |ui| {
                    let number = DragValue::new(&mut address).range(0..=highest).speed(0.1);
                    let is_switch = device.model == Model::Switch;
                    self.address_chosen |=
                        ui.add(if is_switch { number.hexadecimal(2, false, true) } else { number }).changed();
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
            row(ui, "Its speed", |ui| widgets::line_settings(ui, &mut line, device.model == Model::Scale));
            device.line = Some(line).filter(|&line| line != bus.line || device.behind.is_some());
        } else {
            device.line = None;
        }
    }

    fn save(&self, app: &mut AppState) {
        let mut device = self.device.clone();
        let (id, bus) = app.edit(if self.is_new() { "Add device" } else { "Edit device" }, |project| {
            if device.bus.0 == NEW {
                let name =
                    unused_name(&self.ports.name_for(&self.new_bus), project.buses.iter().map(|bus| bus.name.as_str()));
                device.bus = BusId(project.new_id());
                let line =
                    device.model.fixed_line().filter(|_| !self.new_bus.wiring.is_shared()).unwrap_or(self.new_bus.line);
                project.buses.push(Bus {
                    id: device.bus,
                    name,
                    line,
                    port: self.new_bus.port.trim().into(),
                    ..self.new_bus.clone()
                });
            }
            if device.name.trim().is_empty() {
                device.name =
                    unused_name(usual_name(device.model), project.devices.iter().map(|other| other.name.as_str()));
            }
            if self.is_new() {
                device.id = DeviceId(project.new_id());
                project.devices.push(device.clone());
            }
            project.device_mut(device.id).into_iter().for_each(|old| *old = device.clone());
            project.drop_loose_ends();
            (device.id, device.bus)
        });
        app.workspace.selection = id.into();
        if self.is_new() || self.device.bus.0 == NEW {
            app.set_connected(bus, true);
        }
    }
}

impl Dialog for DeviceForm {
    fn title(&self) -> String {
        if self.is_new() { "Add a device" } else { "Edit the device" }.into()
    }

    fn width(&self) -> f32 {
        500.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        let (project, mut model) = (app.project(), self.device.model);
        let models = Model::ALL.iter().map(|&model| (model, model.title().into()));
        if row(ui, "Model", |ui| widgets::choice(ui, "Model", WIDE, &mut model, models)) {
            self.set_model(&project, model);
        }
        let name = widgets::field(&mut self.device.name, usual_name(model), f32::INFINITY).char_limit(200);
        let name = row(ui, "Name", |ui| ui.add(name).accessible_name("Name"));
        focus_once(ui, &name, &mut self.focused);
        if !project.buses.is_empty() {
            let buses = project
                .buses
                .iter()
                .map(|bus| (bus.id, bus.name.clone()))
                .chain([(BusId(NEW), "A new connection".into())]);
            row(ui, "Connection", |ui| widgets::choice(ui, "Connection", WIDE, &mut self.device.bus, buses));
        }
        if self.device.bus.0 == NEW {
            self.ports.form(ui, app, &mut self.new_bus, Some(model));
        }
        let bus = project.bus(self.device.bus).unwrap_or(&self.new_bus).clone();
        self.address_rows(ui, &project, &bus);
        if model == Model::Scale {
            row(ui, "", |ui| ui.checkbox(&mut self.device.polled, "Ask for the weight five times a second"));
        }
        for hazard in hazards::of(&project, &bus, &self.device) {
            widgets::banner(ui, Tone::Warning, &hazard.what, &hazard.advice, |_| {});
        }
        if let Some(why) = self.why_not(&project).filter(|_| !bus.port.is_empty()) {
            widgets::note(ui, Tone::Warning, why);
        }
        match (model.board(), self.device.needs_address(&bus)) {
            _ if bus.is_simulated() => {}
            (Some(_), false) => widgets::hint(ui, "Not sure of the model? Signalbox asks the unit, and corrects it."),
            (Some(_), true) => widgets::hint(
                ui,
                "Firmware 2.0.0 and 2.3.7 do not obey RS-485 as their guides describe. Use those versions over USB.",
            ),
            _ => {}
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> Flow {
        let label = if self.is_new() { "Add and connect" } else { "Apply" };
        let flow = accept_or_cancel(ui, label, self.why_not(&app.project()), entered, || self.save(app));
        if !self.is_new() && widgets::quiet_button(ui, Icon::Trash2, "Remove").clicked() {
            Self::remove(app, &self.device);
            return Flow::Close;
        }
        flow
    }
}
