//! EDP commands, typed by hand.

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    bus::Job,
    problem::{Problem, Result},
    project::Device,
    protocol::ricelake::Command,
    ui::{
        app_state::AppState,
        dialogs::Confirm,
        widgets::{self, Explain, Tone, Transcript},
    },
};

#[derive(Default)]
pub struct Console {
    transcript: Transcript,
    /// The next answer to `DUMPALL` goes to a file.
    saving_dump: bool,
}

impl Console {
    pub fn answered(&mut self, app: &mut AppState, command: &Command, answer: Result<String>) {
        self.transcript.add(Some(Tone::Accent), &format!("> {}", command.as_str()));
        match &answer {
            Ok(text) => self.transcript.add(None, text),
            Err(problem) => self.transcript.add(Some(Tone::Bad), &problem.to_string()),
        }
        if let (true, Ok(text)) = (*command == Command::dump_all() && std::mem::take(&mut self.saving_dump), answer) {
            app.export("Save the scale's settings", "scale settings", &["txt"], move || Ok(format!("{text}\n").into()));
        }
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, scale: &Device) {
        let (&Device { id, bus, .. }, why_not) = (scale, app.why_closed(scale.bus));
        let typed = widgets::bar(ui, |ui| {
            let save = ui.unless(why_not, |ui| widgets::button(ui, Icon::Download, "Save all settings…"));
            if save.on_hover_text("Sends DUMPALL, and saves the answer to a file").clicked() {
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
