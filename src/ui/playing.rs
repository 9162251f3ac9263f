//! What goes on by itself: shows, animations and live fields.

use eframe::egui::Ui;
use lucide_icons::Icon;

use super::{
    app_state::AppState,
    chosen::ChosenDevices,
    panels::Tab,
    status::Status,
    widgets::{self, Tone},
};
use crate::{
    engine::{LiveState, Order, Origin, Playing},
    ids::DeviceId,
    project::{Outlet, Project},
};

/// The show or the animation that has any of `devices`.
pub fn on<'a>(live: &'a LiveState, devices: &[DeviceId]) -> Option<&'a Playing> {
    live.playing.iter().find(|playing| playing.origin != Origin::Urgent && playing.has_any(devices))
}

pub fn name(project: &Project, playing: &Playing) -> String {
    match playing.origin {
        Origin::Show(id) => format!("“{}”", project.show(id).map_or("", |show| &show.name)),
        Origin::Sent => "What you sent".into(),
        Origin::Urgent => "The urgent message".into(),
    }
}

/// How it stands on its devices, which is not always as it was told.
pub fn status(live: &LiveState, project: &Project, playing: &Playing) -> Status {
    let devices = playing.devices.iter().filter_map(|&id| project.device(id));
    let mut signs = devices.clone().filter(|device| device.model.sign().is_some()).peekable();
    let is_hidden = signs.peek().is_some() && signs.all(|sign| project.is_linked(sign.id, Outlet::Display));
    let is_cut_off = devices.map(|device| Status::of_device(live, device)).all(|it| it.tone != Tone::Good);
    match () {
        _ if playing.paused => Status::new(Tone::Accent, Icon::Pause, "Paused"),
        _ if is_hidden => Status::new(Tone::Warning, Icon::EyeOff, "Hidden by a scale link"),
        _ if is_cut_off => Status::new(Tone::Warning, Icon::Hourglass, "Waiting for its device"),
        _ => Status::new(Tone::Accent, Icon::Play, "Playing"),
    }
}

/// From the right, beside the tabs, where its coming and going moves nothing.
pub fn controls(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    let Some(playing) = on(app.live(), &chosen.recipients.devices).cloned() else { return };
    let stop = match playing.origin {
        // The Show tab has its own button.
        Origin::Show(id) if (app.workspace.tab, app.workspace.show) == (Tab::Show, Some(id)) => None,
        Origin::Show(id) => Some(Order::Stop(id)),
        _ => Some(Order::Release(chosen.recipients.devices.clone())),
    };
    if let Some(stop) = stop.filter(|_| widgets::quiet_button(ui, Icon::CircleStop, "Stop").clicked()) {
        app.order(stop);
    }
    widgets::status(ui, &status(app.live(), chosen.project, &playing));
    widgets::aside(ui, name(chosen.project, &playing));
}

/// What would stop on real devices if the project were closed.
pub fn at_stake(live: &LiveState, project: &Project) -> Option<String> {
    let is_real = |&id: &DeviceId| {
        let bus = project.device(id).and_then(|device| project.bus(device.bus));
        bus.is_some_and(|bus| !bus.is_simulated() && live.is_open(bus.id))
    };
    let playing = live.playing.iter().find(|playing| playing.devices.iter().any(is_real));
    let is_linked = project.links.iter().any(|link| link.enabled && is_real(&link.to));
    let words = playing.map(|playing| format!("{} will stop playing.", name(project, playing)));
    let logging = live.logs.keys().any(is_real).then_some("The weight log will end.");
    words.or(logging.or(is_linked.then_some("The scale's weight will no longer be passed on.")).map(String::from))
}
