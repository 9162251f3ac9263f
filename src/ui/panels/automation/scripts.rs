//! HTTP: turning it on, its token, a line to copy, and the last requests.

use eframe::egui::{Label, RichText, Ui};
use lucide_icons::Icon;

use crate::{
    ids::DeviceId,
    project::{HttpSettings, Project},
    remote::{HttpState, Shell},
    ui::{
        dialogs::ConfirmDialog,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            status::StatusBadge,
            tab::Tab,
        },
        widgets::{self, DisableWithReason, Tone, row},
    },
};

const HIDDEN_TOKEN: &str = "••••••••••••";

#[derive(Default)]
pub struct ScriptsPanel {
    device: Option<DeviceId>,
    shell: Option<Shell>,
    shows_token: bool,
}

impl Panel for ScriptsPanel {
    fn tab(&self) -> Tab {
        Tab::SCRIPTS
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_automation()
    }

    fn entered(&mut self) {
        self.shows_token = false;
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        widgets::page(ui, "scripts", |ui| {
            widgets::card(ui, "On this computer", |ui| {
                signalctl(ui, app, chosen.project)
            });
            widgets::card(ui, "HTTP", |ui| {
                settings(ui, app);
                if matches!(app.remote.http(), HttpState::Listening(_))
                    && let Ok(token) = app.remote.token()
                {
                    self.token(ui, app, token.reveal());
                    self.example(ui, app, chosen, token.reveal());
                }
            });
            if matches!(app.remote.http(), HttpState::Listening(_)) {
                widgets::card(ui, "Last requests", |ui| requests(ui, app));
            }
        });
    }
}

/// A command to copy: an alert for the first group with a sign, or else for the first sign.
fn signalctl_example(project: &Project) -> String {
    let mut signs = project
        .devices
        .iter()
        .filter(|device| device.model.sign().is_some());
    let group = project
        .groups
        .iter()
        .find(|group| signs.clone().any(|sign| group.devices.contains(&sign.id)));
    let group_name = group.map(|group| &group.name);
    let sign_name = signs.next().map(|sign| &sign.name);
    match group_name.or(sign_name) {
        Some(name) => format!(
            "signalctl text Hello --device {} --alert --for 10s",
            Shell::USUAL.word(name)
        ),
        None => "signalctl status".into(),
    }
}

fn signalctl(ui: &mut Ui, app: &mut AppState, project: &Project) {
    widgets::hint(
        ui,
        "signalctl goes through the running Signalbox, with nothing to set up.",
    );
    let line = signalctl_example(project);
    ui.horizontal(|ui| {
        widgets::from_right(ui, |ui| {
            copy_button(ui, app, "command", &line);
            widgets::from_left(ui, |ui| {
                ui.add(Label::new(RichText::new(&line).monospace()).truncate())
            });
        });
    });
}

fn settings(ui: &mut Ui, app: &mut AppState) {
    let mut wanted: HttpSettings = app.preferences.http.clone();
    let state = app.remote.http();
    ui.checkbox(&mut wanted.on, "Take requests from other programs");
    if wanted.on {
        row(ui, "Address", |ui| {
            if let Some(typed) =
                widgets::committed(ui, "Address", "Host and port", 200.0, &wanted.address)
            {
                wanted.address = typed.trim().into();
            }
            if let HttpState::Listening(address) = &state {
                let reach = if address.ip().is_loopback() {
                    StatusBadge::well("This computer only")
                } else {
                    StatusBadge::new(
                        Tone::Warning,
                        Icon::Globe,
                        "Open to the network, not encrypted",
                    )
                };
                widgets::status(ui, &reach);
            }
        });
    }
    let is_retried = match &state {
        HttpState::Failed(it) => widgets::banner(ui, Tone::Bad, &it.what, &it.advice, |ui| {
            ui.button("Try again").clicked()
        }),
        _ => false,
    };
    if wanted != app.preferences.http || is_retried {
        app.remote.set_http(&wanted);
        app.remember(|preferences| preferences.http.clone_from(&wanted));
    }
}

fn copy_button(ui: &mut Ui, app: &mut AppState, what: &str, text: &str) {
    if widgets::button(ui, Icon::Copy, &format!("Copy the {what}")).clicked() {
        ui.ctx().copy_text(text.into());
        app.notices.done(format!("Copied the {what}."));
    }
}

fn confirm_new_token(app: &mut AppState) {
    let title = "Make a new token?".into();
    let words = "Programs that use the present one are refused until they have the new one.";
    app.open(ConfirmDialog::new(title, words, "Make a new one", |app| {
        let outcome = app
            .remote
            .renew_token()
            .map(|_| "There is a new token.".into());
        app.notices.outcome(outcome);
    }));
}

impl ScriptsPanel {
    fn token(&mut self, ui: &mut Ui, app: &mut AppState, token: &str) {
        row(ui, "Token", |ui| {
            copy_button(ui, app, "token", token);
            let why_not = app
                .remote
                .token_file()
                .is_none()
                .then_some("SIGNALBOX_TOKEN sets it.");
            if ui.unless(why_not, |ui| ui.button("New token…")).clicked() {
                confirm_new_token(app);
            }
            if widgets::icon_toggle(ui, Icon::Eye, "Show the token", self.shows_token).clicked() {
                self.shows_token = !self.shows_token;
            }
            let shown = if self.shows_token {
                token
            } else {
                HIDDEN_TOKEN
            };
            ui.add(Label::new(RichText::new(shown).monospace()).truncate());
        });
    }

    fn example(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, token: &str) {
        let devices = &chosen.project.devices;
        let Some(device) = self
            .device
            .and_then(|id| chosen.project.device(id))
            .or(devices.first())
        else {
            return;
        };
        let shell = self.shell.get_or_insert(Shell::USUAL);
        let Some(line) = app.remote.example(*shell, device) else {
            return;
        };
        row(ui, "Try it on", |ui| {
            let choices = devices
                .iter()
                .map(|device| (device.id, device.name.clone()));
            widgets::choice(ui, "Device", 200.0, self.device.insert(device.id), choices);
            widgets::segmented(
                ui,
                shell,
                &[(Shell::Curl, "curl"), (Shell::PowerShell, "PowerShell")],
            );
            copy_button(ui, app, "line", &line);
        });
        let shown = if self.shows_token {
            line
        } else {
            line.replace(token, HIDDEN_TOKEN)
        };
        row(ui, "", |ui| {
            ui.add(
                Label::new(RichText::new(shown).monospace().weak())
                    .wrap()
                    .selectable(self.shows_token),
            )
        });
    }
}

fn requests(ui: &mut Ui, app: &AppState) {
    ui.ctx().request_repaint_after_secs(1.0);
    let visits = app.remote.last_requests();
    if visits.is_empty() {
        ui.weak("None yet.");
    }
    ui.spacing_mut().interact_size.y = 18.0;
    ui.spacing_mut().item_spacing.y = 2.0;
    for visit in visits {
        let tone = if visit.status < 400 {
            Tone::Good
        } else {
            Tone::Bad
        };
        ui.horizontal(|ui| {
            ui.label(
                RichText::new(visit.at.strftime("%H:%M:%S").to_string())
                    .monospace()
                    .weak(),
            );
            ui.label(
                RichText::new(visit.status.to_string())
                    .monospace()
                    .color(tone.colour(ui)),
            );
            ui.label(widgets::shortened(&visit.request, 60));
            widgets::aside(
                ui,
                format!("from {}. {}", visit.from, visit.error.unwrap_or_default()),
            );
        });
    }
}
