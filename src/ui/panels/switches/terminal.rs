//! A plain terminal to whatever is behind a switch.

use std::collections::HashMap;

use eframe::egui::Ui;

use crate::{
    bus::{Answer, Event, Job, Route},
    engine::Report,
    ids::BusId,
    problem::Problem,
    protocol::{LineSettings, Model, notation},
    ui::{
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            tab::Tab,
        },
        widgets::{self, Tone, Transcript},
    },
};

const EMPTY_HINT: &str = "For a device that Signalbox does not know. What you type goes through this switch, and its answer shows here.";
/// The line endings on offer, each with its title.
const ENDINGS: [(&str, &str); 4] = [
    ("\r", "End with CR"),
    ("\r\n", "End with CR LF"),
    ("\n", "End with LF"),
    ("", "No ending"),
];

/// Which switch a transcript belongs to.
#[derive(PartialEq, Eq, Hash)]
struct SwitchPlace {
    bus: BusId,
    address: Option<u8>,
}

#[derive(Default)]
pub struct TerminalPanel {
    transcripts: HashMap<SwitchPlace, Transcript>,
    line: LineSettings,
    /// An index into [`ENDINGS`].
    ending: usize,
}

impl TerminalPanel {
    fn add_answer(&mut self, bus: BusId, switch: Option<u8>, bytes: &[u8]) {
        let place = SwitchPlace {
            bus,
            address: switch,
        };
        let transcript = self.transcripts.entry(place).or_default();
        if bytes.is_empty() {
            transcript.add(Some(Tone::Plain), "No answer.");
        }
        for line in bytes.split(|byte| b"\r\n".contains(byte)) {
            transcript.add(None, &notation::escape(line));
        }
    }
}

impl Panel for TerminalPanel {
    fn tab(&self) -> Tab {
        Tab::TERMINAL
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.model() == Some(Model::Switch)
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let Some(switch) = chosen.device else { return };
        let place = SwitchPlace {
            bus: switch.bus,
            address: switch.address,
        };
        let transcript = self.transcripts.entry(place).or_default();
        let typed = widgets::bar(ui, |ui| {
            transcript.prompt(ui, "Text for the device", app.why_closed(switch.bus))
        });
        widgets::bar_named(ui, "line", |ui| {
            widgets::line_settings(ui, &mut self.line, true);
            let endings = ENDINGS
                .iter()
                .enumerate()
                .map(|(at, (_, title))| (at, title.to_string()));
            widgets::choice(ui, "Line ending", 140.0, &mut self.ending, endings);
            ui.weak(r"Write other bytes like \x1b.");
        });
        match typed.as_deref().map(notation::unescape) {
            Some(Ok(bytes)) => {
                transcript.add(
                    Some(Tone::Accent),
                    &format!("> {}", notation::escape(&bytes)),
                );
                let route = Route {
                    switch: switch.address,
                    line: self.line,
                };
                let (ending, _) = ENDINGS[self.ending];
                let line = [&bytes, ending.as_bytes()].concat();
                app.job(switch.bus, Job::Terminal(route, line));
            }
            Some(Err(error)) => transcript.add(Some(Tone::Bad), &Problem::from(error).to_string()),
            None => {}
        }
        transcript.show(ui, EMPTY_HINT);
    }

    fn on_report(&mut self, _: &mut AppState, report: &Report) -> bool {
        if let Report::Bus(
            bus,
            Event::Finished(Job::Terminal(route, _), Ok(Answer::Bytes(bytes))),
        ) = report
        {
            self.add_answer(*bus, route.switch, bytes);
        }
        false
    }
}
