//! A connection's port, wiring, speed and firmware, as the rows that several dialogs share.

use std::sync::mpsc::Receiver;

use eframe::egui::{DragValue, Ui};
use lucide_icons::Icon;

use super::model_form::ModelForm;
use crate::{
    bus::{
        Wiring,
        port::{self, PortInfo, SIMULATED},
    },
    project::{Bus, Project},
    protocol::{
        LineSettings, Model,
        readerboard::{BusFirmware, GlobalAddress},
    },
    ui::{
        state::app_state::AppState,
        widgets::{self, Tone, menu_item, row},
    },
};

/// The computer's ports, listed off the window's thread.
pub struct PortList {
    pub list: Vec<PortInfo>,
    /// Delivers the next list, once the background task has made it.
    coming: Receiver<Vec<PortInfo>>,
}

impl PortList {
    pub fn new(app: &mut AppState) -> Self {
        Self {
            list: Vec::new(),
            coming: app.watch(port::list),
        }
    }

    pub fn refresh(&mut self, app: &mut AppState) {
        self.coming = app.watch(port::list);
    }

    /// Returns whether a new list came.
    pub fn poll(&mut self) -> bool {
        let Ok(list) = self.coming.try_recv() else {
            return false;
        };
        self.list = list;
        true
    }

    /// A name for a connection on this port.
    pub fn name_for(&self, bus: &Bus) -> String {
        let is_shared = bus.wiring.is_shared();
        if bus.is_simulated() {
            let name = if is_shared {
                "Simulated bus"
            } else {
                "Simulated cable"
            };
            return name.into();
        }
        if let Some(address) = port::gateway(&bus.port) {
            return format!("Gateway {address}");
        }
        let kind = if is_shared { "Bus" } else { "USB" };
        let path = bus.port.trim();
        let last_part = path.rsplit('/').next().unwrap_or_default();
        if last_part.parse::<u32>().is_ok() {
            // A bare number, as in /dev/pts/3, says too little.
            format!("{kind} {}", path.trim_start_matches("/dev/"))
        } else {
            format!("{kind} {last_part}")
        }
    }

    fn menu(&self, ui: &mut Ui, chosen: &mut String) {
        if self.list.is_empty() {
            widgets::inset(ui, |ui| ui.weak("No serial ports were found."));
        }
        for port in &self.list {
            let icon = if port.usb.is_some() {
                Icon::Usb
            } else {
                Icon::Cable
            };
            if menu_item(ui, icon, &port.title(), "").clicked() {
                chosen.clone_from(&port.name);
            }
        }
        ui.separator();
        if menu_item(ui, Icon::EthernetPort, "A serial-to-Ethernet gateway", "").clicked() {
            *chosen = "rfc2217://HOST:PORT".into();
        }
        if menu_item(ui, Icon::Sparkles, "Simulated, with no hardware", "").clicked() {
            *chosen = SIMULATED.into();
        }
    }

    /// The port's field and menu. An empty field gets the first USB port that no connection has.
    fn port_rows(&mut self, ui: &mut Ui, app: &mut AppState, bus: &mut Bus) {
        let before = bus.port.clone();
        if self.poll() && bus.port.is_empty() {
            let project = app.project();
            let is_free = |port: &&PortInfo| {
                port.usb.is_some() && project.buses.iter().all(|bus| bus.port != port.name)
            };
            bus.port = self
                .list
                .iter()
                .find(is_free)
                .map(|port| port.name.clone())
                .unwrap_or_default();
        }
        row(ui, "Port", |ui| {
            let width = ui.available_width() - 108.0;
            let field = widgets::field(&mut bus.port, "Choose, or type a path", width);
            ui.add(field).accessible_name("Port");
            let button =
                widgets::wide_dropdown(ui, "Choose", 100.0).accessible_name("Choose a port");
            if button.clicked() {
                self.refresh(app);
            }
            widgets::menu(&button, |ui| self.menu(ui, &mut bus.port));
        });
        let known = self.list.iter().find(|port| port.name == bus.port.trim());
        if bus.port != before {
            bus.usb = known.and_then(|port| port.usb.clone());
        }
        if let Some(product) = known.and_then(|port| port.product.as_ref()) {
            row(ui, "", |ui| ui.weak(product));
        }
    }

    /// The rows for a connection, all but its name. With a `model`, only those that matter to it.
    pub fn form(&mut self, ui: &mut Ui, app: &mut AppState, bus: &mut Bus, model: Option<Model>) {
        self.port_rows(ui, app, bus);
        row(ui, "Wiring", |ui| {
            let kinds = [
                (Wiring::Direct, "Its own cable"),
                (Wiring::Rs485, "RS-485 bus"),
                (Wiring::Rs485OneWay, "RS-485, send only"),
            ];
            widgets::segmented(ui, &mut bus.wiring, &kinds);
        });
        let framing = model.is_none_or(|model| ModelForm::of(model).has_own_line_settings);
        row(ui, "Speed", |ui| {
            match model.and_then(|model| only_line(bus, model)) {
                Some(line) => _ = ui.weak(format!("{line}, the only speed that it takes")),
                None => widgets::line_settings(ui, &mut bus.line, framing),
            }
        });
        if bus.wiring.is_shared() && model.is_none_or(|model| model.board().is_some()) {
            row(ui, "Global address", |ui| {
                let mut global = usize::from(bus.global);
                ui.add(DragValue::new(&mut global).range(0..=usize::from(GlobalAddress::MAX)));
                bus.global = GlobalAddress::clamped(global);
                ui.weak("Shared by the signs and lights; 15 when new.");
            });
        }
        if port::has_fixed_speed(&bus.port) {
            widgets::note(
                ui,
                Tone::Plain,
                "Put the gateway in raw TCP mode, and set the same speed on it.",
            );
        } else if port::gateway(&bus.port).is_some() {
            widgets::note(
                ui,
                Tone::Plain,
                "Put the gateway in RFC 2217 mode. If it has only raw TCP, write tcp://HOST:PORT.",
            );
        }
    }
}

/// The line of a cable that leads only to a model with no choice of speed.
pub fn only_line(bus: &Bus, model: Model) -> Option<LineSettings> {
    if bus.wiring.is_shared() {
        None
    } else {
        model.fixed_line()
    }
}

/// Why this connection cannot be used. `has_board` says that a sign or a light is straight on it.
pub fn why_unusable(project: &Project, bus: &Bus, has_board: bool) -> Option<String> {
    let port = bus.port.trim();
    let has_port_number = |address: &str| {
        address
            .rsplit_once(':')
            .is_some_and(|(_, number)| number.parse::<u16>().is_ok())
    };
    if port.is_empty() {
        return Some("Choose a port first.".into());
    }
    if port::gateway(port).is_some_and(|address| !has_port_number(address)) {
        return Some("Write the gateway like rfc2217://gateway.local:4001.".into());
    }
    let is_taken = project
        .buses
        .iter()
        .any(|other| other.id != bus.id && other.port == port);
    if is_taken && port != SIMULATED {
        return Some("Another connection has this port already.".into());
    }
    let is_board_on_cable = has_board && !bus.wiring.is_shared();
    let problem = port::boot_loader_refusal(bus.line, is_board_on_cable, bus.usb.as_ref())?;
    Some(format!("{} {}", problem.what, problem.advice))
}

/// Chooses the firmware that the signs and lights of a bus have. Returns whether it changed.
pub fn firmware_rows(ui: &mut Ui, firmware: &mut BusFirmware) -> bool {
    let kinds = [
        (BusFirmware::Published, "As published"),
        (BusFirmware::Repaired, "Repaired"),
    ];
    let changed = row(ui, "Units' firmware", |ui| {
        widgets::segmented(ui, firmware, &kinds)
    });
    let hint = match firmware {
        BusFirmware::Repaired => {
            "Only if the firmware was changed to follow its guide on RS-485. Units then answer, and take all 64 addresses."
        }
        _ => {
            "For version 2.3.7 as its maker gives it, which most units have. They obey at addresses 0 to 15, and cannot answer."
        }
    };
    row(ui, "", |ui| widgets::hint(ui, hint));
    changed
}
