//! A console: what was said and answered, and a line to type in, with history.

use std::collections::VecDeque;

use eframe::egui::{Frame, Id, Key, Label, RichText, ScrollArea, Stroke, TextStyle, Ui};

use super::{Tone, entered, field, primary, select_text};
use crate::ui::theme::{PAD, RADIUS, palette};

const MOST_LINES: usize = 5000;
const LONGEST_LINE: usize = 400;
const MOST_HISTORY: usize = 100;

#[derive(Default)]
pub struct Transcript {
    lines: VecDeque<(Option<Tone>, String)>,
    typed: String,
    /// Newest first.
    history: VecDeque<String>,
    recalled: Option<usize>,
}

impl Transcript {
    pub fn add(&mut self, tone: Option<Tone>, text: &str) {
        for line in text.lines() {
            let characters: Vec<_> = line.chars().collect();
            self.lines.extend(
                characters
                    .chunks(LONGEST_LINE)
                    .map(|part| (tone, part.iter().collect())),
            );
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
                    for (tone, line) in self.lines.range(range) {
                        let ink = tone.map_or(colours.text, |tone| tone.colour(ui));
                        ui.add(
                            Label::new(RichText::new(line).monospace().color(ink))
                                .extend()
                                .selectable(true),
                        );
                    }
                },
            );
        });
    }

    /// The rest of a row. Returns what was entered; Up and Down recall it.
    pub fn prompt(&mut self, ui: &mut Ui, label: &str, why_not: Option<&str>) -> Option<String> {
        let id = Id::unique(label);
        let pressed = |key| {
            ui.memory(|memory| memory.has_focus(id)) && ui.input(|input| input.key_pressed(key))
        };
        let recalled = match (pressed(Key::ArrowUp), pressed(Key::ArrowDown)) {
            (true, _) => Some(self.recalled.map_or(0, |at| at + 1))
                .filter(|&at| at < self.history.len())
                .or(self.recalled),
            (_, true) => self.recalled.and_then(|at| at.checked_sub(1)),
            _ => self.recalled,
        };
        let is_recall = std::mem::replace(&mut self.recalled, recalled) != recalled;
        if is_recall {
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
        if !(primary(ui, None, "Send", why_not).clicked() || entered(&line)) || why_not.is_some() {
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
