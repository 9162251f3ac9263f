//! The field that shows fonts and colours as styling.

use std::sync::Arc;

use eframe::egui::{
    FontId, Galley, Margin, Stroke, TextBuffer, TextEdit, TextFormat, Ui,
    text::{CCursor, LayoutJob},
    text_edit::TextEditOutput,
};

use super::{
    MessageEditor,
    cells::{TextCell, TextCells},
    chips::{self, Chip},
    composer_id,
    insert::describe,
};
use crate::{
    content::text::message::{Face, Part, Style},
    protocol::readerboard::{Colour, Font},
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices},
        theme::{self, FACE, FACE_EDGE, ON_FACE},
        widgets,
    },
};

const SIZE: f32 = 18.0;
/// More than a message holds, so that what is too long can be seen and cut.
const MOST_CHARACTERS: usize = 2 * crate::content::render::MOST_CHARACTERS;

/// Lays the cells out, each in a font and a colour that stand for its style on the sign.
fn styled(
    ui: &Ui,
    buffer: &dyn TextBuffer,
    cells: &[TextCell],
    in_colour: bool,
    chip_width: impl Fn(&TextCell) -> Option<f32>,
) -> Arc<Galley> {
    let mut job = LayoutJob {
        break_on_newline: false,
        ..LayoutJob::default()
    };
    let is_one_colour =
        |cell: &TextCell, next: &TextCell| cell.joins(next) && cell.style.fill.is_none();
    let mut leading_spaces: Vec<f32> = Vec::new();
    for (number, run) in cells.chunk_by(is_one_colour).enumerate() {
        let chip_width = chip_width(&run[0]);
        // A chip's blank character is as wide as the font is high.
        let leading_space = chip_width.map_or(0.0, |width| width - SIZE);
        leading_spaces.extend(run.iter().map(|_| leading_space));

        let Style { font, face, .. } = run[0].style;
        let colours = run[0].style.colours();
        let color = colours[number % colours.len()];
        let ink = theme::led(if in_colour { color } else { Colour::RED });
        let ink = if run[0].bitmap().is_some() || chip_width.is_some() {
            eframe::egui::Color32::TRANSPARENT
        } else {
            ink
        };
        let font_id = match font {
            _ if run[0].object.is_some() => theme::icons(SIZE),
            _ if face == Face::Small => FontId::proportional(SIZE - 5.0),
            Font::NARROW => FontId::proportional(SIZE - 2.0),
            Font::BOLD => theme::strong(SIZE + 1.0),
            _ => FontId::monospace(SIZE),
        };
        let underline = if in_colour && color.flashes() {
            Stroke::new(1.5, ink)
        } else {
            Stroke::NONE
        };
        let format = TextFormat {
            underline,
            valign: eframe::egui::Align::Center,
            ..TextFormat::simple(font_id, ink)
        };
        job.append(
            &run.iter().map(|cell| cell.character).collect::<String>(),
            leading_space,
            format,
        );
    }
    if cells.is_empty() {
        job.append(
            buffer.as_str(),
            0.0,
            TextFormat::simple(FontId::monospace(SIZE), ON_FACE),
        );
    }
    let mut galley = ui.painter().layout_job(job);
    chips::claim_leading_spaces(&mut galley, &leading_spaces);
    galley
}

/// The field lays out what it has just edited, and hands it over only as `dyn TextBuffer`.
fn cells_of(buffer: &dyn TextBuffer) -> &[TextCell] {
    if buffer.type_id() != std::any::TypeId::of::<TextCells>() {
        return &[];
    }
    // SAFETY: only `TextCells` gives this type id. egui documents this as the way to downcast.
    let cells = unsafe { &*std::ptr::from_ref(buffer).cast::<TextCells>() };
    cells.all()
}

impl MessageEditor {
    pub(super) fn field(&mut self, ui: &mut Ui, app: &AppState, chosen: &ChosenDevices) {
        if self.refocus {
            self.take_keyboard(ui);
        }
        let output = ui.scope(|ui| self.text_edit(ui, app, chosen)).inner;
        self.paint_bitmaps(ui, chosen, &output);

        let response = output
            .response
            .response
            .clone()
            .accessible_name("Message text");
        if response.has_focus()
            && let Some(range) = output.cursor_range
        {
            let range = range.as_sorted_char_range();
            self.selection = range.start.0..range.end.0;
        }
        self.chips(ui, app, chosen, &output);
        self.legend(ui, chosen);
    }

    fn take_keyboard(&mut self, ui: &Ui) {
        // In the frame of a click elsewhere, the field would give the keyboard up again.
        if ui.input(|input| input.pointer.any_click() || input.pointer.any_pressed()) {
            return ui.request_repaint();
        }
        self.refocus = false;
        widgets::select_text(ui.ctx(), composer_id(), self.selection.clone());
        ui.memory_mut(|memory| memory.request_focus(composer_id()));
    }

    fn text_edit(&mut self, ui: &mut Ui, app: &AppState, chosen: &ChosenDevices) -> TextEditOutput {
        // The field is dark in both themes, as the sign is.
        let visuals = ui.visuals_mut();
        visuals.text_cursor.stroke.color = theme::MARK_ON_FACE;
        visuals.weak_text_color = Some(ON_FACE);
        visuals.selection.bg_fill = theme::MARK_ON_FACE.gamma_multiply(0.35);
        visuals.selection.stroke.color = theme::MARK_ON_FACE;
        visuals.widgets.inactive.bg_stroke.color = FACE_EDGE;
        let in_colour = chosen.board().is_rgb();
        let mut layouter = |ui: &Ui, buffer: &dyn TextBuffer, _| {
            let chip_width = |cell: &TextCell| Some(Chip::of(ui, app, chosen, cell)?.width());
            styled(ui, buffer, cells_of(buffer), in_colour, chip_width)
        };
        let field = TextEdit::singleline(&mut self.cells)
            .id(composer_id())
            .hint_text("Type your message")
            .layouter(&mut layouter);
        let field = field
            .font(FontId::proportional(SIZE))
            .background_color(FACE)
            .margin(Margin::symmetric(12, 8));
        field
            .desired_width(f32::INFINITY)
            .char_limit(MOST_CHARACTERS)
            .return_key(None)
            .show(ui)
    }

    /// Draws icons and small pictures over the blank characters that keep their places.
    fn paint_bitmaps(&self, ui: &mut Ui, chosen: &ChosenDevices, output: &TextEditOutput) {
        let mut inside = ui.new_child(eframe::egui::UiBuilder::new());
        inside.shrink_clip_rect(output.text_clip_rect);
        for (at, cell) in self.cells.all().iter().enumerate() {
            let Some(bitmap) = cell.bitmap() else {
                continue;
            };
            let left = output.galley.pos_from_cursor(CCursor::new(at));
            let right = output.galley.pos_from_cursor(CCursor::new(at + 1));
            let rect = left.union(right).translate(output.galley_pos.to_vec2());
            widgets::leds::dots(&inside, rect, &bitmap.on(chosen.board()));
        }
    }

    /// Says what the icons for glyphs and moves in the text stand for.
    fn legend(&self, ui: &mut Ui, chosen: &ChosenDevices) {
        let objects: Vec<_> = self
            .cells
            .all()
            .iter()
            .filter(|cell| matches!(cell.object, Some(Part::Glyph { .. } | Part::Move(_))))
            .filter_map(|cell| Some((cell.character, cell.object.as_ref()?)))
            .take(12)
            .collect();
        if !objects.is_empty() {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().interact_size.y = 16.0;
                ui.spacing_mut().item_spacing = [4.0, 2.0].into();
                for (icon, part) in objects {
                    ui.label(
                        eframe::egui::RichText::new(icon)
                            .font(theme::icons(13.0))
                            .weak(),
                    );
                    ui.weak(format!("{}   ", describe(chosen, part)));
                }
            });
        }
    }
}
