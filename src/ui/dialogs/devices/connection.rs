//! The dialog that edits a connection.

use eframe::egui::Ui;
use lucide_icons::Icon;

use super::connection_rows::{PortList, firmware_rows, only_line, why_unusable};
use crate::{
    bus::Link,
    project::{Bus, Project, hazards},
    ui::{
        dialogs::{Dialog, DialogFlow, accept_or_cancel},
        state::app_state::AppState,
        widgets::{self, Tone, row},
    },
};

pub struct ConnectionForm {
    bus: Bus,
    ports: PortList,
}

impl ConnectionForm {
    pub fn edit(app: &mut AppState, bus: &Bus) {
        let ports = PortList::new(app);
        app.open(Self {
            bus: bus.clone(),
            ports,
        });
    }

    pub fn remove(app: &mut AppState, bus: &Bus) {
        app.remove("Remove connection", &bus.name, |project| {
            project.remove_bus(bus.id)
        });
    }

    fn why_not(&self, project: &Project) -> Option<String> {
        let has_board = project
            .devices_on(self.bus.id)
            .any(|device| device.model.board().is_some() && device.behind.is_none());
        why_unusable(project, &self.bus, has_board)
    }

    fn save(&self, app: &mut AppState) {
        let mut bus = Bus {
            port: self.bus.port.trim().into(),
            ..self.bus.clone()
        };
        if bus.name.trim().is_empty() {
            bus.name = self.ports.name_for(&bus);
        }
        app.edit("Edit connection", |project| {
            if let Some(old) = project.bus_mut(bus.id) {
                *old = bus.clone();
            }
            // A unit that was on its own cable needs an address now.
            for at in 0..project.devices.len() {
                let device = &project.devices[at];
                if device.bus == bus.id && device.needs_address(&bus) && device.address.is_none() {
                    project.devices[at].address =
                        hazards::free_address(project, &bus, device).or(device.model.max_address());
                }
            }
        });
        if *app.live().link(bus.id) != Link::Closed {
            app.set_connected(bus.id, true);
        }
    }
}

impl Dialog for ConnectionForm {
    fn title(&self) -> String {
        "Edit the connection".into()
    }

    fn width(&self) -> f32 {
        500.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        row(ui, "Name", |ui| {
            ui.add(widgets::field(&mut self.bus.name, "", f32::INFINITY).char_limit(200))
        });
        let project = app.project();
        let model = project
            .devices_on(self.bus.id)
            .next()
            .map(|device| device.model);
        let fixed = model.and_then(|model| only_line(&self.bus, model));
        self.bus.line = fixed.unwrap_or(self.bus.line);
        self.ports.form(ui, app, &mut self.bus, fixed.and(model));
        if self.bus.wiring.is_shared() {
            firmware_rows(ui, &mut self.bus.firmware);
        }
        if let Some(why) = self.why_not(&app.project()) {
            widgets::note(ui, Tone::Warning, &why);
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let why_not = self.why_not(&app.project());
        let flow = accept_or_cancel(ui, "Apply", why_not.as_deref(), entered, || self.save(app));
        if widgets::quiet_button(ui, Icon::Trash2, "Remove").clicked() {
            Self::remove(app, &self.bus);
            return DialogFlow::Close;
        }
        flow
    }
}
