//! The dialogs that import a font and draw its letters.

pub mod import;
pub mod letters;

use std::sync::Arc;

use eframe::egui::Ui;

use crate::{
    content::{
        Bitmap, SignProfile,
        fonts::{project_font::ProjectFont, repertoire::listed},
        text::{
            message::{Face, Message, Style},
            pixel_text::PixelText,
        },
    },
    protocol::readerboard::{Board, WIDTH},
    ui::widgets::{self, leds},
};

/// Words in a font that may not be in the project yet.
pub struct FontSample {
    pub bitmap: Bitmap,
    /// The first column that a sign shows.
    first_shown: usize,
    /// The characters that no font has a shape for.
    missing: Vec<String>,
}

impl FontSample {
    pub fn new(words: &str, font: &Arc<ProjectFont>) -> Self {
        let style = Style {
            face: Face::Font(font.id),
            ..Style::default()
        };
        let message = Message::plain(words, style);
        let mut sign = SignProfile::of(Board::Rgb2024);
        sign.project_fonts.push(font.clone());
        let text = PixelText::new(&message, sign.repertoire());
        let first_shown = if text.right_to_left {
            text.columns().saturating_sub(WIDTH)
        } else {
            0
        };
        Self {
            bitmap: text.bitmap(),
            first_shown,
            missing: text.substitutions.into_iter().map(|it| it.typed).collect(),
        }
    }

    /// As a sign shows it, over a line that is always there, so that nothing moves.
    fn show(&self, ui: &mut Ui) {
        leds::preview(
            ui,
            &self.bitmap.window(self.first_shown as i32),
            "Font preview",
        );
        let remark = if self.missing.is_empty() {
            format!("{} columns", self.bitmap.width().saturating_sub(1))
        } else {
            format!("The font lacks {}.", listed(&self.missing))
        };
        widgets::hint(ui, remark);
    }
}

fn sample_row(ui: &mut Ui, words: &mut String) {
    widgets::row(ui, "Sample", |ui| {
        ui.add(widgets::field(words, "Type to try the font", f32::INFINITY).char_limit(100))
            .accessible_name("Sample");
    });
}
