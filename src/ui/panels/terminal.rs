//! A plain terminal to whatever is behind a switch.

use std::collections::HashMap;

use eframe::egui::Ui;

use crate::{
    bus::{Job, Route},
    ids::BusId,
    problem::Problem,
    project::Device,
    protocol::{LineSettings, notation},
    ui::{
        app_state::AppState,
        widgets::{self, Tone, Transcript},
    },
};

const ENDINGS: [(&str, &str); 4] =
    [("\r", "End with CR"), ("\r\n", "End with CR LF"), ("\n", "End with LF"), ("", "No ending")];

#[derive(Default)]
pub struct Terminal {
    transcripts: HashMap<(BusId, Option<u8>), Transcript>,
    line: LineSettings,
    ending: usize,
}

impl Terminal {
    pub fn heard(&mut self, bus: BusId, switch: Option<u8>, bytes: &[u8]) {
        let transcript = self.transcripts.entry((bus, switch)).or_default();
        if bytes.is_empty() {
            transcript.add(Some(Tone::Plain), "No answer.");
        }
        bytes.split(|byte| b"\r\n".contains(byte)).for_each(|line| transcript.add(None, &notation::escape(line)));
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, switch: &Device) {
        let transcript = self.transcripts.entry((switch.bus, switch.address)).or_default();
        let typed = widgets::bar(ui, |ui| transcript.prompt(ui, "Text for the device", app.why_closed(switch.bus)));
        widgets::bar_named(ui, "line", |ui| {
            widgets::line_settings(ui, &mut self.line, true);
            let endings = ENDINGS.iter().enumerate().map(|(at, (_, title))| (at, title.to_string()));
            widgets::choice(ui, "Line ending", 140.0, &mut self.ending, endings);
            ui.weak(r"Write other bytes like \x1b.");
        });
        match typed.as_deref().map(notation::unescape) {
            Some(Ok(bytes)) => {
                transcript.add(Some(Tone::Accent), &format!("> {}", notation::escape(&bytes)));
                let route = Route { switch: switch.address, line: self.line };
                app.job(switch.bus, Job::Terminal(route, [&bytes, ENDINGS[self.ending].0.as_bytes()].concat()));
            }
            Some(Err(error)) => transcript.add(Some(Tone::Bad), &Problem::from(error).to_string()),
            None => {}
        }
        transcript.show(ui, "For a device that Signalbox does not know. What you type goes through this switch, and its answer shows here.");
    }
}
