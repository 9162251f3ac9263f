//! The one thing that is most wrong with what is chosen, and the way to mend it.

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

/// Returns whether there is any.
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

fn of_port(ui: &mut Ui, app: &mut AppState, bus: &Bus, problem: &Problem) {
    // The ports are listed off the window's thread, once for each new problem.
    let id = Id::unique(("ports", bus.id, &problem.what));
    let ctx = ui.ctx().clone();
    let ports = ui
        .data(|data| data.get_temp::<Vec<port::PortInfo>>(id))
        .unwrap_or_else(|| {
            ctx.data_mut(|data| data.insert_temp(id, Vec::<port::PortInfo>::new()));
            if bus.usb.is_some() {
                app.spawn(port::list, move |_, ports| {
                    _ = ctx.data_mut(|data| data.insert_temp(id, ports))
                });
            }
            Vec::new()
        });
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
                project
                    .bus_mut(bus.id)
                    .map(|bus| bus.usb.clone_from(&other.usb))
            });
        }
    });
}

fn of_device(
    ui: &mut Ui,
    app: &mut AppState,
    chosen: &ChosenDevices,
    device: &Device,
    bus: &Bus,
) -> bool {
    let state = app
        .live()
        .connected_board(device.id)
        .cloned()
        .unwrap_or_default();
    let wait = match state.presence {
        Presence::Starting { since } => Some((
            "Waiting for it to start",
            "after its port opens",
            since,
            START_UP,
        )),
        Presence::Busy { with, since, until } => {
            Some((with.title(), "meanwhile", since, until - since))
        }
        _ => None,
    };
    let unfit = device
        .model
        .board()
        .and_then(|_| chosen.project.check(device, Feature::Commands).err());
    if let Some((what, when, since, length)) = wait {
        let waited = now().saturating_sub(since);
        ui.request_repaint_after_secs(0.25);
        let advice = format!(
            "It is silent for {} seconds {when}. What you send waits.",
            length.as_secs()
        );
        widgets::banner(
            ui,
            Tone::Plain,
            &format!("{what}: {} s.", waited.as_secs()),
            &advice,
            |ui| {
                widgets::progress(ui, waited.div_duration_f32(length), 120.0);
            },
        );
    } else if let Some(hazard) = hazards::of(chosen.project, bus, device)
        .first()
        .or(unfit.as_ref())
    {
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
