//! A banner for the worst trouble of the chosen device or connection, with a way to mend it.

use std::time::Duration;

use eframe::egui::{Id, Ui};

use crate::{
    bus::{Feature, Link, Presence, port},
    problem::Problem,
    project::{Bus, Device, hazards},
    sim::START_UP,
    ui::{
        dialogs::{ConnectionForm, DeviceForm},
        state::{app_state::AppState, chosen::ChosenDevices, clock::now},
        widgets::{self, Tone},
    },
};

/// Returns whether there is any trouble.
pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) -> bool {
    let Some(bus) = chosen.bus else { return false };
    if let Link::Retrying(problem) = app.live().link(bus.id).clone() {
        of_port(ui, app, bus, &problem);
        return true;
    }
    chosen
        .device
        .is_some_and(|device| of_device(ui, app, chosen, device, bus))
}

/// The computer's ports, which are listed off the window's thread once for each new problem. The
/// list is empty until that is done.
fn ports_since(ui: &Ui, app: &mut AppState, bus: &Bus, problem: &Problem) -> Vec<port::PortInfo> {
    let id = Id::unique(("ports", bus.id, &problem.what));
    if let Some(ports) = ui.data(|data| data.get_temp(id)) {
        return ports;
    }
    let ctx = ui.ctx().clone();
    ctx.data_mut(|data| data.insert_temp(id, Vec::<port::PortInfo>::new()));
    if bus.usb.is_some() {
        app.spawn(port::list, move |_, ports| {
            _ = ctx.data_mut(|data| data.insert_temp(id, ports))
        });
    }
    Vec::new()
}

fn of_port(ui: &mut Ui, app: &mut AppState, bus: &Bus, problem: &Problem) {
    let ports = ports_since(ui, app, bus, problem);
    let replacement = bus
        .usb
        .as_ref()
        .and_then(|usb| port::replacement(&bus.port, usb, &ports));
    widgets::banner(ui, Tone::Bad, &problem.what, &problem.advice, |ui| {
        if ui.button("Edit the connection…").clicked() {
            ConnectionForm::edit(app, bus);
        }
        if let Some(other) = replacement
            && ui
                .button("Use this adapter")
                .on_hover_text(other.title())
                .clicked()
        {
            app.edit("Change adapter", |project| {
                if let Some(bus) = project.bus_mut(bus.id) {
                    bus.usb.clone_from(&other.usb);
                }
            });
        }
    });
}

/// A time in which a unit does not answer, and is not meant to.
struct KnownSilence {
    title: &'static str,
    /// Ends the sentence "It is silent for 10 seconds …".
    when: &'static str,
    since: Duration,
    length: Duration,
}

impl KnownSilence {
    fn of(presence: &Presence) -> Option<Self> {
        match *presence {
            Presence::Starting { since } => Some(Self {
                title: "Waiting for it to start",
                when: "after its port opens",
                since,
                length: START_UP,
            }),
            Presence::Busy { with, since, until } => Some(Self {
                title: with.title(),
                when: "meanwhile",
                since,
                length: until - since,
            }),
            _ => None,
        }
    }

    fn show(&self, ui: &mut Ui) {
        ui.request_repaint_after_secs(0.25);
        let waited = now().saturating_sub(self.since);
        let what = format!("{}: {} s.", self.title, waited.as_secs());
        let advice = format!(
            "It is silent for {} seconds {}. What you send waits.",
            self.length.as_secs(),
            self.when
        );
        widgets::banner(ui, Tone::Plain, &what, &advice, |ui| {
            widgets::progress(ui, waited.div_duration_f32(self.length), 120.0);
        });
    }
}

fn of_device(
    ui: &mut Ui,
    app: &mut AppState,
    chosen: &ChosenDevices,
    device: &Device,
    bus: &Bus,
) -> bool {
    let state = app.live().connected_board(device.id);
    if let Some(silence) = state.and_then(|state| KnownSilence::of(&state.presence)) {
        silence.show(ui);
        return true;
    }
    let unfit = if device.model.board().is_some() {
        chosen.project.check(device, Feature::Commands).err()
    } else {
        None
    };
    let hazards = hazards::of(chosen.project, bus, device);
    if let Some(hazard) = hazards.first().or(unfit.as_ref()) {
        widgets::banner(ui, Tone::Warning, &hazard.what, &hazard.advice, |ui| {
            if ui.button("Edit…").clicked() {
                DeviceForm::edit(app, device);
            }
        });
    } else if let Some(problem) = app.status(device).problem {
        widgets::problem(ui, &problem);
    } else {
        return false;
    }
    true
}
