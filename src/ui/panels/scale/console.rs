//! The Console tab, where a scale's EDP commands are typed by hand.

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
        dialogs::ConfirmDialog,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            tab::Tab,
        },
        widgets::{self, Tone, Transcript},
    },
};

const MAY_HARM: &str = "Signalbox does not know this command to be harmless. It may calibrate or reset the scale, or switch a real output.";
const EMPTY_HINT: &str = "Type a command from the indicator's manual, such as XG for the gross weight. Up and Down recall earlier ones.";

/// The console of one scale.
#[derive(Default)]
struct ScaleConsole {
    transcript: Transcript,
    /// The next answer to `DUMPALL` goes to a file.
    saving_dump: bool,
}

impl ScaleConsole {
    fn answered(&mut self, app: &mut AppState, command: &Command, answer: Result<String>) {
        self.transcript
            .add(Some(Tone::Accent), &format!("> {}", command.as_str()));
        match &answer {
            Ok(text) => self.transcript.add(None, text),
            Err(problem) => self.transcript.add(Some(Tone::Bad), &problem.to_string()),
        }
        if self.saving_dump && *command == Command::dump_all() {
            self.saving_dump = false;
            let Ok(text) = answer else { return };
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
            let save = widgets::button_unless(ui, Icon::Download, "Save all settings…", why_not);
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
            Some(Ok(command)) => {
                let question = format!("Send “{}” to the scale?", command.as_str());
                let send = move |app: &mut AppState| app.job(bus, Job::Scale(id, command));
                app.open(ConfirmDialog::new(question, MAY_HARM, "Send it", send));
            }
            Some(Err(error)) => self
                .transcript
                .add(Some(Tone::Bad), &Problem::from(error).to_string()),
            None => {}
        }
        self.transcript.show(ui, EMPTY_HINT);
    }
}

#[derive(Default)]
pub struct ConsolePanel {
    consoles: HashMap<DeviceId, ScaleConsole>,
}

impl Panel for ConsolePanel {
    fn tab(&self) -> Tab {
        Tab::CONSOLE
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.model() == Some(Model::Scale)
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        if let Some(scale) = chosen.device {
            self.consoles
                .entry(scale.id)
                .or_default()
                .show(ui, app, scale);
        }
    }

    fn on_report(&mut self, app: &mut AppState, report: &Report) -> bool {
        let Report::Bus(_, Event::Finished(Job::Scale(id, command), answer)) = report else {
            return false;
        };
        let text = answer.clone().map(|answer| match answer {
            Answer::Text(text) => text,
            _ => String::new(),
        });
        self.consoles
            .entry(*id)
            .or_default()
            .answered(app, command, text);
        app.workspace.tab == Tab::CONSOLE
    }
}
