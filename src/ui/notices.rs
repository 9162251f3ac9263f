//! Short messages over the window. A problem stays until it is dismissed.

use std::time::Duration;

use eframe::egui::{Align2, Area, Context, Frame, Id, Order, Ui, vec2};
use lucide_icons::Icon;

use super::{
    app_state::now,
    widgets::{self, Tone},
};
use crate::problem::{Problem, Result};

const MOST: usize = 3;
const BRIEFLY: Duration = Duration::from_secs(4);
const WIDTH: f32 = 460.0;
/// Clear of the send bar.
const ABOVE_BOTTOM: f32 = 96.0;

struct Notice {
    tone: Tone,
    words: Problem,
    until: Option<Duration>,
    /// It is about the last edit, and has a button for that.
    offers_undo: bool,
}

#[derive(Default)]
pub struct Notices(Vec<Notice>);

impl Notices {
    fn add(&mut self, tone: Tone, words: Problem, until: Option<Duration>) {
        self.0.retain(|notice| notice.words != words);
        self.0.push(Notice { tone, words, until, offers_undo: false });
        self.0.drain(..self.0.len().saturating_sub(MOST));
    }

    pub fn problem(&mut self, problem: Problem) {
        self.add(Tone::Bad, problem, None);
    }

    pub fn done(&mut self, text: impl Into<String>) {
        self.add(Tone::Good, Problem::new(text, ""), Some(now() + BRIEFLY));
    }

    pub fn undoable(&mut self, text: String) {
        self.add(Tone::Plain, Problem::new(text, ""), Some(now() + 2 * BRIEFLY));
        self.0.last_mut().into_iter().for_each(|notice| notice.offers_undo = true);
    }

    /// After another change, Undo would take back something else.
    pub fn withdraw_undo(&mut self) {
        self.0.retain(|notice| !notice.offers_undo);
    }

    pub fn lasting(&mut self, text: &str) {
        self.add(Tone::Plain, Problem::new(text, ""), None);
    }

    pub fn outcome(&mut self, outcome: Result<String>) {
        match outcome {
            Ok(text) => self.done(text),
            Err(problem) => self.problem(problem),
        }
    }

    /// Returns whether Undo was pressed.
    pub fn show(&mut self, ctx: &Context) -> bool {
        self.0.retain(|notice| notice.until.is_none_or(|until| now() < until));
        if self.0.is_empty() {
            return false;
        }
        if let Some(until) = self.0.iter().filter_map(|notice| notice.until).min() {
            ctx.request_repaint_after(until.saturating_sub(now()));
        }
        let mut undo = false;
        let area = Area::new(Id::unique("notices")).order(Order::Foreground);
        area.anchor(Align2::CENTER_BOTTOM, vec2(0.0, -ABOVE_BOTTOM)).show(ctx, |ui| {
            ui.set_width(WIDTH);
            self.0.retain(|notice| {
                let shown = Frame::popup(ui.style()).inner_margin(0).show(ui, |ui| {
                    let dismiss = |ui: &mut Ui| {
                        let dismissed = widgets::icon_button(ui, Icon::X, "Dismiss").clicked();
                        undo |= notice.offers_undo && ui.button("Undo").clicked();
                        dismissed
                    };
                    widgets::banner(ui, notice.tone, &notice.words.what, &notice.words.advice, dismiss)
                });
                !shown.inner
            });
        });
        undo
    }
}
