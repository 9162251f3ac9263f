//! The glyph editor, which changes or adds the letters of one of the project's fonts.

use std::sync::Arc;

use eframe::egui::{
    DragValue, PointerButton, Rect, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, Vec2,
    WidgetInfo, vec2,
};
use lucide_icons::Icon;
use unicode_segmentation::UnicodeSegmentation;

use super::{FontSample, sample_row};
use crate::{
    content::{
        Bitmap, Stripe,
        fonts::{font::Glyph, project_font::ProjectFont, repertoire::plain},
    },
    protocol::readerboard::{Colour, HEIGHT},
    ui::{
        dialogs::{accept_or_cancel, focus_once},
        state::app_state::{AppState, Dialog, DialogFlow},
        theme::{self, FACE_EDGE, MARK_ON_FACE},
        widgets::{self, row},
    },
};

/// The most columns of a letter that is drawn here, with the gap after it.
const WIDEST: u8 = 16;
const NEW_LETTER_WIDTH: u8 = 6;
const CELL: f32 = 18.0;
const CHANGED_ROW_HEIGHT: f32 = 58.0;
const BEZEL: f32 = 6.0;

pub struct LetterEditor {
    /// A copy, which reaches the project on Save.
    font: Arc<ProjectFont>,
    /// The grapheme that is being drawn.
    letter: String,
    words: String,
    /// Whether the drag in progress lights pixels or darkens them.
    stroke_lights: Option<bool>,
    focused: bool,
}

impl LetterEditor {
    /// Saving adds the font to the project if it is not there yet.
    pub fn new(font: Arc<ProjectFont>) -> Self {
        let words = font.sample_words().to_owned();
        Self {
            font,
            letter: plain(words.graphemes(true).next().unwrap_or_default()),
            words,
            stroke_lights: None,
            focused: false,
        }
    }

    /// The letter as the font shows it now. One that no font has is empty.
    fn glyph(&self) -> Glyph {
        if let Some(drawn) = self.font.letters.get(&self.letter) {
            return drawn.clone();
        }
        let sample = FontSample::new(&self.letter, &self.font);
        if self.letter.is_empty() || !sample.missing.is_empty() {
            return Glyph::space(NEW_LETTER_WIDTH);
        }
        let columns = sample.bitmap.0.iter().take(WIDEST.into());
        let columns: Vec<u8> = columns.map(|stripe| stripe.lit()).collect();
        Glyph {
            advance: columns.len() as u8,
            columns,
        }
    }

    fn store(&mut self, mut glyph: Glyph) {
        glyph.columns.truncate(glyph.advance.into());
        while glyph.columns.last() == Some(&0) {
            glyph.columns.pop();
        }
        let letters = &mut Arc::make_mut(&mut self.font).letters;
        letters.insert(self.letter.clone(), glyph);
    }

    /// Also puts the letter in the sample, so that it can be seen among others.
    fn choose(&mut self, letter: String) {
        if !self.words.contains(&letter) {
            self.words = format!("{letter} {}", self.font.sample_words());
        }
        self.letter = letter;
    }

    fn letter_tools(&mut self, ui: &mut Ui, glyph: &mut Glyph) {
        ui.horizontal(|ui| {
            let mut typed = self.letter.clone();
            let field = ui
                .add(widgets::field(&mut typed, "", 48.0))
                .accessible_name("Letter");
            focus_once(ui, &field, &mut self.focused);
            if field.changed() {
                // What was typed last replaces the letter, wherever the cursor was.
                let added = typed.graphemes(true).find(|it| *it != self.letter);
                self.choose(plain(
                    added.or(typed.graphemes(true).next()).unwrap_or_default(),
                ));
            }
            ui.weak("Type any letter");
        });
        ui.add_enabled_ui(!self.letter.is_empty(), |ui| {
            ui.horizontal(|ui| {
                let width = DragValue::new(&mut glyph.advance)
                    .range(1..=WIDEST)
                    .clamp_existing_to_range(false)
                    .speed(0.1);
                ui.add_sized([48.0, theme::CONTROL_HEIGHT], width)
                    .accessible_name("Width");
                ui.weak("columns, with the gap");
            });
            if widgets::button(ui, Icon::Eraser, "Clear").clicked() {
                glyph.columns.clear();
            }
        });
        let is_drawn = self.font.letters.contains_key(&self.letter);
        let why_not = (!is_drawn).then_some("This letter has not been changed.");
        if widgets::button_unless(ui, Icon::RotateCcw, "Restore", why_not).clicked() {
            Arc::make_mut(&mut self.font).letters.remove(&self.letter);
        }
    }

    fn grid(&mut self, ui: &mut Ui, glyph: &mut Glyph) {
        let size = vec2(WIDEST.into(), HEIGHT as f32) * CELL + Vec2::splat(2.0 * BEZEL);
        let (face, _) = ui.allocate_exact_size(size, Sense::hover());
        widgets::paint_face(ui, face);
        for y in 0..HEIGHT {
            for x in 0..WIDEST {
                let corner = face.min + Vec2::splat(BEZEL) + vec2(x.into(), y as f32) * CELL;
                let rect = Rect::from_min_size(corner, Vec2::splat(CELL));
                self.pixel(ui, rect, glyph, x, y);
            }
        }
        if !ui.input(|input| input.pointer.primary_down()) {
            self.stroke_lights = None;
        }
    }

    /// A check box, so that the arrow keys and Space draw too.
    fn pixel(&mut self, ui: &mut Ui, rect: Rect, glyph: &mut Glyph, x: u8, y: usize) {
        let is_lit = glyph
            .columns
            .get(usize::from(x))
            .is_some_and(|it| it >> y & 1 != 0);
        let response = ui.interact(rect, ui.make_persistent_id((x, y)), Sense::click_and_drag());
        response.widget_info(|| {
            let name = format!("Column {}, row {}", x + 1, y + 1);
            WidgetInfo::selected(Role::CheckBox, ui.is_enabled(), is_lit, name)
        });

        let is_under_pointer = response.contains_pointer() && ui.is_enabled();
        if is_under_pointer && ui.input(|input| input.pointer.primary_pressed()) {
            self.stroke_lights = Some(!is_lit);
        }
        if response.clicked() && !response.clicked_by(PointerButton::Primary) {
            set_pixel(glyph, x, y, !is_lit);
        } else if is_under_pointer
            && let Some(lights) = self.stroke_lights
            && lights != is_lit
        {
            set_pixel(glyph, x, y, lights);
        }

        let painter = ui.painter();
        if is_lit {
            painter.circle_filled(rect.center(), CELL * 0.4, theme::led(Colour::RED));
        } else {
            let radius = if x < glyph.advance { CELL * 0.4 } else { 2.0 };
            painter.circle_filled(rect.center(), radius, FACE_EDGE);
        }
        if response.has_focus() || response.hovered() {
            painter.rect_stroke(rect, 3, Stroke::new(1.0, MARK_ON_FACE), StrokeKind::Inside);
        }
    }

    fn drawn_letters(&mut self, ui: &mut Ui) {
        let font = self.font.clone();
        ui.horizontal_top(|ui| {
            if font.letters.is_empty() {
                ui.weak("Nothing yet");
            }
            for (letter, glyph) in &font.letters {
                let stripes = glyph.columns.iter().map(|&it| Stripe::of(it, Colour::RED));
                let name = format!("Edit {letter}");
                if widgets::icons::bitmap_tile(ui, &Bitmap(stripes.collect()), &name) {
                    self.choose(letter.clone());
                }
            }
        });
    }
}

/// Drawing past a letter's last column widens it, and leaves a gap after it.
fn set_pixel(glyph: &mut Glyph, x: u8, y: usize, is_lit: bool) {
    if x >= glyph.advance {
        glyph.advance = (x + 2).min(WIDEST);
    }
    glyph.columns.resize(glyph.advance.into(), 0);
    let column = &mut glyph.columns[usize::from(x)];
    *column = *column & !(1 << y) | u8::from(is_lit) << y;
}

impl Dialog for LetterEditor {
    fn title(&self) -> String {
        format!("Letters of “{}”", widgets::shortened(&self.font.name, 40))
    }

    fn width(&self) -> f32 {
        536.0
    }

    fn body(&mut self, ui: &mut Ui, _: &mut AppState) {
        FontSample::new(&self.words, &self.font).show(ui);
        sample_row(ui, &mut self.words);

        let letter = self.letter.clone();
        let before = self.glyph();
        let mut glyph = before.clone();
        ui.horizontal_top(|ui| {
            ui.add_enabled_ui(!letter.is_empty(), |ui| self.grid(ui, &mut glyph));
            ui.vertical(|ui| self.letter_tools(ui, &mut glyph));
        });
        if glyph != before && letter == self.letter {
            self.store(glyph);
        }
        // The row keeps its height, or the dialog would move under the pointer at the first stroke.
        row(ui, "Changed", |ui| {
            ui.set_min_height(CHANGED_ROW_HEIGHT);
            ScrollArea::horizontal().show(ui, |ui| self.drawn_letters(ui));
        });
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, _: bool) -> DialogFlow {
        // Enter after typing a letter means "this one", so it does not save.
        accept_or_cancel(ui, "Save", None, false, || {
            let font = ProjectFont::clone(&self.font);
            app.edit("Edit letters", |project| match project.font_mut(font.id) {
                Some(stored) => *stored = font,
                None => _ = project.add_font(font),
            });
        })
    }
}
