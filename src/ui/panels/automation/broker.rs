//! The MQTT broker, and offering the devices to Home Assistant through it.

use eframe::egui::{DragValue, Ui};
use lucide_icons::Icon;

use crate::{
    project::Broker,
    ui::{
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            status::StatusBadge,
            tab::Tab,
        },
        theme::CONTROL_HEIGHT,
        widgets::{self, row},
    },
};

const FIELD_WIDTH: f32 = 280.0;

#[derive(Default)]
pub struct BrokerPanel {
    /// What is typed. It is not stored, and nothing is opened, before Connect.
    draft: Option<Broker>,
    /// The project's broker when the draft began. The draft is dropped when that changes.
    began_from: Option<Broker>,
    password: String,
}

impl Panel for BrokerPanel {
    fn tab(&self) -> Tab {
        Tab::BROKER
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_automation()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let stored = &chosen.project.broker;
        if self.began_from != *stored {
            self.began_from = stored.clone();
            self.draft = None;
        }
        let mut draft = self.draft.take().or(stored.clone()).unwrap_or(Broker {
            home_assistant: true,
            ..Broker::default()
        });
        widgets::page(ui, "broker", |ui| {
            super::consent_banner(ui, app);
            widgets::card(ui, "MQTT broker", |ui| {
                widgets::hint(
                    ui,
                    "Home Assistant and MQTT sources are reached through it.",
                );
                self.form(ui, app, &mut draft);
                row(ui, "", |ui| self.buttons(ui, app, &draft, stored.as_ref()));
            });
            home_assistant_card(ui, app);
        });
        self.draft = Some(draft);
    }
}

/// How the connection to Home Assistant stands, while there is one.
fn home_assistant_card(ui: &mut Ui, app: &AppState) {
    let Some(state) = app.remote.home_assistant() else {
        return;
    };
    widgets::card(ui, "In Home Assistant", |ui| {
        let status = StatusBadge::of_source(&state.status);
        ui.horizontal(|ui| {
            widgets::status(ui, &status);
            widgets::aside(
                ui,
                "The devices are under Settings → Devices & services → MQTT.",
            );
        });
        if let Some(problem) = &status.problem {
            widgets::problem(ui, problem);
        }
        if let Some(refusal) = state.refusal {
            widgets::problem(ui, &refusal.about("Its last command"));
        }
    });
}

impl BrokerPanel {
    fn form(&mut self, ui: &mut Ui, app: &AppState, draft: &mut Broker) {
        row(ui, "Host", |ui| {
            ui.add(
                widgets::field(&mut draft.host, "homeassistant.local", FIELD_WIDTH).char_limit(253),
            )
            .accessible_name("Host")
        });
        row(ui, "Port", |ui| {
            ui.add_sized(
                [72.0, CONTROL_HEIGHT],
                DragValue::new(&mut draft.port).range(1..=u16::MAX),
            );
            if ui.checkbox(&mut draft.tls, "Encrypt (TLS)").changed()
                && draft.port == Broker::usual_port(!draft.tls)
            {
                draft.port = Broker::usual_port(draft.tls);
            }
        });
        row(ui, "User", |ui| {
            ui.add(widgets::field(&mut draft.user, "None", FIELD_WIDTH).char_limit(200))
                .accessible_name("User")
        });
        let hint = if app.workspace.permissions.password(draft).is_some() {
            "As before"
        } else {
            "None"
        };
        row(ui, "Password", |ui| {
            ui.add(widgets::field(&mut self.password, hint, FIELD_WIDTH).password(true))
                .accessible_name("Password");
            widgets::aside(ui, "Kept on this computer, never in the project.");
        });
        row(ui, "", |ui| {
            ui.checkbox(
                &mut draft.home_assistant,
                "Offer the devices to Home Assistant",
            )
        });
    }

    fn buttons(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        draft: &Broker,
        stored: Option<&Broker>,
    ) {
        let why_not = match draft.bare_host() {
            "" => Some("Type its host first."),
            host if host.contains(['/', ' ', '@']) => {
                Some("Type only the host's name, without mqtt:// or a path.")
            }
            _ if stored == Some(draft) && self.password.is_empty() => {
                Some("Change something first.")
            }
            _ => None,
        };
        if widgets::primary(ui, Some(Icon::Plug), "Connect", why_not).clicked() {
            let password = std::mem::take(&mut self.password);
            if !password.is_empty()
                && let Err(problem) =
                    app.permit(|permissions, home| permissions.set_password(home, draft, &password))
            {
                app.notices.problem(problem);
            }
            app.edit("Set broker", |project| project.broker = Some(draft.clone()));
        }
        if let Some(stored) = stored
            && ui.button("Forget the broker").clicked()
        {
            if let Err(problem) =
                app.permit(|permissions, home| permissions.set_password(home, stored, ""))
            {
                app.notices.problem(problem);
            }
            app.edit("Forget broker", |project| project.broker = None);
        }
    }
}
