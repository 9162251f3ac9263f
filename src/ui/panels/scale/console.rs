//! EDP commands, typed by hand.

use std::collections::HashMap;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    bus::{Answer, Event, Job},
    engine::Report,
    ids::DeviceId,
    problem::{Problem, Result},
    project::Device,
    protocol::{Model, ricelake::Command},
    ui::{
        dialogs::Confirm,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            tab::Tab,
        },
        widgets::{self, Explain, Tone, Transcript},
    },
};

#[derive(Default)]
struct Console {
    transcript: Transcript,
    /// The next answer to `DUMPALL` goes to a file.
    saving_dump: bool,
}

impl Console {
    fn answered(&mut self, app: &mut AppState, command: &Command, answer: Result<String>) {
        self.transcript
            .add(Some(Tone::Accent), &format!("> {}", command.as_str()));
        match &answer {
            Ok(text) => self.transcript.add(None, text),
            Err(problem) => self.transcript.add(Some(Tone::Bad), &problem.to_string()),
        }
        if let (true, Ok(text)) = (
            *command == Command::dump_all() && std::mem::take(&mut self.saving_dump),
            answer,
        ) {
            app.export(
                "Save the scale's settings",
                "scale settings",
                &["txt"],
                move || Ok(format!("{text}\n").into()),
            );
        }
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, scale: &Device) {
        let &Device { id, bus, .. } = scale;
        let why_not = app.why_closed(scale.bus);
        let typed = widgets::bar(ui, |ui| {
            let save = ui.unless(why_not, |ui| {
                widgets::button(ui, Icon::Download, "Save all settings…")
            });
            if save
                .on_hover_text("Sends DUMPALL, and saves the answer to a file")
                .clicked()
            {
                self.saving_dump = true;
                app.job(bus, Job::Scale(id, Command::dump_all()));
            }
            self.transcript.prompt(ui, "EDP command", why_not)
        });
        match typed.as_deref().map(Command::new) {
            Some(Ok(command)) if command.is_harmless() => app.job(bus, Job::Scale(id, command)),
            Some(Ok(command)) => app.open(Confirm::new(
                format!("Send “{}” to the scale?", command.as_str()),
                "Signalbox does not know this command to be harmless. It may calibrate or reset the scale, or switch a real output.",
                "Send it",
                move |app| app.job(bus, Job::Scale(id, command)),
            )),
            Some(Err(error)) => self.transcript.add(Some(Tone::Bad), &Problem::from(error).to_string()),
            None => {}
        }
        self.transcript.show(ui, "Type a command from the indicator's manual, such as XG for the gross weight. Up and Down recall earlier ones.");
    }
}

pub const TAB: Tab = Tab("Console");

#[derive(Default)]
pub struct ConsolePanel(HashMap<DeviceId, Console>);

impl Panel for ConsolePanel {
    fn tab(&self) -> Tab {
        TAB
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.model() == Some(Model::Scale)
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        if let Some(scale) = chosen.device {
            self.0.entry(scale.id).or_default().show(ui, app, scale);
        }
    }

    fn hear(&mut self, app: &mut AppState, report: &Report) -> bool {
        let Report::Bus(_, Event::Finished(Job::Scale(id, command), answer)) = report else {
            return false;
        };
        let text = answer.clone().map(|answer| {
            if let Answer::Text(text) = answer {
                text
            } else {
                String::new()
            }
        });
        self.0.entry(*id).or_default().answered(app, command, text);
        app.workspace.tab == TAB
    }
}
