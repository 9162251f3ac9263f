//! A field in the text as a chip with its name and its present value, and the editor that it opens.

use std::sync::Arc;

use eframe::egui::{
    Align, Area, Color32, CursorIcon, FontId, Frame, Galley, Id, Key, Modifiers, Order, Popup,
    Rect, Response, Role, ScrollArea, Sense, Stroke, StrokeKind, TextFormat, Ui, UiBuilder,
    WidgetInfo,
    text::{CCursor, LayoutJob},
    text_edit::TextEditOutput,
    vec2,
};

use super::{MessageEditor, cells::TextCell, composer_id};
use crate::{
    content::text::message::Part,
    protocol::readerboard::Colour,
    ui::{
        parts::fields::{editor, names},
        state::{app_state::AppState, chosen::ChosenDevices, clock},
        theme::{self, ON_FACE},
        widgets,
    },
};

const HEIGHT: f32 = 24.0;
/// Between a chip's edge and its words.
const PADDING: f32 = 7.0;
/// Between a chip and its neighbours, where the cursor shows.
const MARGIN: f32 = 3.0;

pub struct Chip {
    title: String,
    present: String,
    words: Arc<Galley>,
    ink: Color32,
}

impl Chip {
    /// `None` unless the cell is a field.
    pub fn of(ui: &Ui, app: &AppState, chosen: &ChosenDevices, cell: &TextCell) -> Option<Self> {
        let Some(Part::Field(field)) = &cell.object else {
            return None;
        };
        let title = names::title(chosen.project, field);
        let present = app
            .live()
            .values
            .write(field, &cell.format, clock::moment());
        let ink = theme::led(if chosen.board().is_rgb() {
            cell.style.color
        } else {
            Colour::RED
        });

        let centred = |font, ink| TextFormat {
            valign: Align::Center,
            ..TextFormat::simple(font, ink)
        };
        let mut job = LayoutJob::default();
        job.append(
            &widgets::shortened(&title, 22),
            0.0,
            centred(FontId::proportional(12.0), ON_FACE),
        );
        job.append(
            &widgets::shortened(&present, 18),
            6.0,
            centred(FontId::monospace(15.0), ink),
        );
        Some(Self {
            title,
            present,
            words: ui.painter().layout_job(job),
            ink,
        })
    }

    /// The room that it takes in the line.
    pub fn width(&self) -> f32 {
        (self.words.size().x + 2.0 * (PADDING + MARGIN)).ceil()
    }

    fn show(self, ui: &Ui, id: Id, rect: Rect, is_open: bool) -> Response {
        let response = ui.interact(rect, id, Sense::click());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(self.present.clone()),
            ..WidgetInfo::labeled(Role::Button, true, format!("{} field", self.title))
        });
        let edge = if is_open || response.has_focus() {
            Stroke::new(1.5, theme::MARK_ON_FACE)
        } else if response.hovered() {
            Stroke::new(1.0, self.ink)
        } else {
            Stroke::new(1.0, self.ink.gamma_multiply(0.4))
        };
        let painter = ui.painter();
        painter.rect(
            rect,
            6,
            Color32::from_white_alpha(14),
            edge,
            StrokeKind::Inside,
        );
        painter.galley(
            rect.center() - self.words.size() / 2.0,
            self.words,
            self.ink,
        );
        response.on_hover_cursor(CursorIcon::PointingHand)
    }
}

/// Gives each glyph the space that was laid out before it, so that the cursor and the selection go round a chip.
pub fn claim_leading_spaces(galley: &mut Arc<Galley>, spaces: &[f32]) {
    if spaces.iter().all(|&space| space == 0.0) {
        return;
    }
    for placed in &mut Arc::make_mut(galley).rows {
        for (glyph, space) in Arc::make_mut(&mut placed.row).glyphs.iter_mut().zip(spaces) {
            glyph.pos.x -= space;
            glyph.advance_width += space;
        }
    }
}

impl MessageEditor {
    /// Draws the chips over the blank characters that keep their places, and the editor of the one that is open.
    pub(super) fn chips(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        output: &TextEditOutput,
    ) {
        // The Enter that inserts a field also brings the keyboard back here.
        if output.response.has_focus() && !output.response.gained_focus() {
            self.open_chip_at_enter(ui);
        }
        if output.response.changed() {
            self.open_chip = None;
        }
        let field_rect = output.response.rect;
        let mut inside = ui.new_child(UiBuilder::new());
        inside.shrink_clip_rect(field_rect.shrink2(vec2(8.0, 1.0)));

        for at in 0..self.cells.all().len() {
            let Some(chip) = Chip::of(ui, app, chosen, &self.cells.all()[at]) else {
                continue;
            };
            let edge =
                |at| output.galley_pos.x + output.galley.pos_from_cursor(CCursor::new(at)).left();
            let middle = field_rect.center().y;
            let rect = Rect::from_x_y_ranges(
                edge(at) + MARGIN..=edge(at + 1) - MARGIN,
                middle - HEIGHT / 2.0..=middle + HEIGHT / 2.0,
            );
            let was_open = self.open_chip == Some(at);
            let response = chip.show(&inside, chip_id(at), rect, was_open);
            if response.clicked() {
                self.open_chip = if was_open { None } else { Some(at) };
            }
            if self.open_chip == Some(at) {
                let left = rect.left().clamp(field_rect.left(), field_rect.right());
                self.chip_editor(
                    ui,
                    app,
                    at,
                    rect.with_min_x(left).with_max_y(field_rect.bottom()),
                );
            }
        }
    }

    /// Enter opens the field that is selected, or else the one beside the cursor.
    fn open_chip_at_enter(&mut self, ui: &Ui) {
        let cursor = self.selection.start;
        let nearest = if self.selection.is_empty() {
            [cursor.saturating_sub(1), cursor]
        } else {
            [cursor, cursor]
        };
        let Some(at) = nearest
            .into_iter()
            .find(|&at| self.cells.field_mut(at).is_some())
        else {
            return;
        };
        if ui.input_mut(|input| {
            input.modifiers.is_none() && input.consume_key(Modifiers::NONE, Key::Enter)
        }) {
            self.open_chip = Some(at);
            // From the chip, Tab goes into its editor.
            ui.memory_mut(|memory| memory.request_focus(chip_id(at)));
        }
    }

    /// Shows the editor under `chip`, until Escape or a press elsewhere.
    fn chip_editor(&mut self, ui: &Ui, app: &AppState, at: usize, chip: Rect) {
        let Some(cell) = self.cells.field_mut(at) else {
            return;
        };
        // Escape and a press elsewhere close a list of the editor's before they close the editor.
        let has_open_list = Popup::is_any_open(ui.ctx());
        // It lies below the menus' layer, where a click would raise it over its own lists.
        let area = Area::new(composer_id().with("chip editor"))
            .order(Order::Middle)
            .fixed_pos(chip.left_bottom() + vec2(0.0, 4.0));
        let shown = area.show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).inner_margin(12).show(ui, |ui| {
                ui.set_width(editor::WIDTH);
                ui.spacing_mut().item_spacing.y = 6.0;
                // Without a scroll area of its own, its controls would scroll the page to come into view.
                let tallest = ui.ctx().content_rect().height() - 48.0;
                ScrollArea::vertical()
                    .max_height(tallest)
                    .min_scrolled_height(tallest)
                    .show(ui, |ui| editor::show(ui, app, cell.field, cell.format));
            });
        });
        if has_open_list {
            return;
        }
        let is_elsewhere = |pos| !shown.response.rect.contains(pos) && !chip.contains(pos);
        if ui.input(|input| input.key_pressed(Key::Escape)) {
            self.open_chip = None;
            self.selection = at + 1..at + 1;
            self.refocus = true;
        } else if ui.input(|input| {
            input.pointer.any_pressed() && input.pointer.interact_pos().is_some_and(is_elsewhere)
        }) {
            self.open_chip = None;
        }
    }
}

fn chip_id(at: usize) -> Id {
    composer_id().with(at)
}
