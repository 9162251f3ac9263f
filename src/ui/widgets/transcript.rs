//! A console: what was said and answered, and a line to type in, with history.

use std::collections::VecDeque;

use eframe::egui::{Frame, Id, Key, Label, RichText, ScrollArea, Stroke, TextStyle, Ui};

use super::{Tone, entered, field, primary, select_text};
use crate::ui::theme::{PAD, RADIUS, palette};

const MOST_LINES: usize = 5000;
const LONGEST_LINE: usize = 400;
const MOST_HISTORY: usize = 100;

struct TranscriptLine {
    /// With none, it has the colour of ordinary text.
    tone: Option<Tone>,
    text: String,
}

#[derive(Default)]
pub struct Transcript {
    lines: VecDeque<TranscriptLine>,
    typed: String,
    /// Newest first.
    history: VecDeque<String>,
    /// The entry of `history` that is in the field.
    recalled: Option<usize>,
}

impl Transcript {
    pub fn add(&mut self, tone: Option<Tone>, text: &str) {
        for line in text.lines() {
            let characters: Vec<_> = line.chars().collect();
            for part in characters.chunks(LONGEST_LINE) {
                let text = part.iter().collect();
                self.lines.push_back(TranscriptLine { tone, text });
            }
        }
        self.lines
            .drain(..self.lines.len().saturating_sub(MOST_LINES));
    }

    /// Fills what is left of the panel.
    pub fn show(&self, ui: &mut Ui, empty: &str) {
        let colours = palette(ui);
        let margin = eframe::egui::Margin::symmetric(PAD, 10);
        let frame = Frame::new()
            .fill(colours.field)
            .stroke(Stroke::new(1.0, colours.border))
            .corner_radius(RADIUS);
        frame.inner_margin(8).outer_margin(margin).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            if self.lines.is_empty() {
                ui.weak(empty);
            }
            let area = ScrollArea::both()
                .auto_shrink(false)
                .stick_to_bottom(true)
                .min_scrolled_height(0.0);
            area.show_rows(
                ui,
                ui.text_style_height(&TextStyle::Monospace),
                self.lines.len(),
                |ui, range| {
                    for line in self.lines.range(range) {
                        let ink = line.tone.map_or(colours.text, |tone| tone.colour(ui));
                        let text = RichText::new(&line.text).monospace().color(ink);
                        ui.add(Label::new(text).extend().selectable(true));
                    }
                },
            );
        });
    }

    /// The field and its Send button, which fill the rest of a row. Returns what was entered. Up
    /// and Down recall earlier entries.
    pub fn prompt(&mut self, ui: &mut Ui, label: &str, why_not: Option<&str>) -> Option<String> {
        let id = Id::unique(label);
        let pressed = |key| {
            ui.memory(|memory| memory.has_focus(id)) && ui.input(|input| input.key_pressed(key))
        };
        let mut recalled = self.recalled;
        if pressed(Key::ArrowUp) {
            let older = recalled.map_or(0, |at| at + 1);
            if older < self.history.len() {
                recalled = Some(older);
            }
        } else if pressed(Key::ArrowDown) {
            recalled = recalled.and_then(|at| at.checked_sub(1));
        }
        let is_recall = recalled != self.recalled;
        if is_recall {
            self.recalled = recalled;
            self.typed = recalled
                .map(|at| self.history[at].clone())
                .unwrap_or_default();
        }
        let line = field(&mut self.typed, label, ui.available_width() - 76.0)
            .font(TextStyle::Monospace)
            .id(id);
        let line = ui.add(line).accessible_name(label);
        if is_recall {
            let end = self.typed.chars().count();
            select_text(ui.ctx(), id, end..end);
        }
        let why_not = why_not.or(self.typed.is_empty().then_some("Type something first."));
        let is_sent = primary(ui, None, "Send", why_not).clicked() || entered(&line);
        if !is_sent || why_not.is_some() {
            return None;
        }
        line.request_focus();
        let typed = std::mem::take(&mut self.typed);
        self.history.retain(|earlier| *earlier != typed);
        self.history.push_front(typed.clone());
        self.history.truncate(MOST_HISTORY);
        self.recalled = None;
        Some(typed)
    }
}
