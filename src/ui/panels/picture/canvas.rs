//! The canvas: pointer and keyboard in, LEDs out.

use eframe::egui::{
    CursorIcon, Event, EventFilter, Key, Modifiers, PointerButton, Pos2, Response, Role, Sense, Shape, Stroke,
    StrokeKind, Ui,
};

use super::{PicturePanel, Tool};
use crate::{
    content::{
        Frame, Picture,
        draw::{Area, Point},
    },
    protocol::readerboard::Colour,
    ui::{
        app_state::AppState,
        chosen::ChosenDevices,
        clock::now,
        theme::{FACE, MARK_ON_FACE, ON_FACE},
        widgets::leds::{self, Grid},
    },
};

const COLOUR_KEYS: [Key; 7] = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7];
/// Columns between the ticks of the ruler.
const TICKS: usize = 8;

impl PicturePanel {
    pub(super) fn canvas(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let (grid, response) = leds::face(ui, ui.available_width(), Sense::click_and_drag(), Role::Canvas, "Canvas");
        let is_free = app.dialogs.is_empty() && !ui.ctx().any_popup_open();
        if response.has_focus() {
            let arrows = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        }
        self.by_keyboard |= response.gained_focus() && !response.contains_pointer();
        self.pen.strict = ui.input(|input| input.modifiers.shift);
        // Every sample counts, not only the frame's last, so that a fast stroke keeps its curve.
        for event in ui.input(|input| input.events.clone()).into_iter().filter(|_| is_free) {
            match event {
                Event::PointerButton { pos, button, pressed: true, modifiers } if is_over(ui, &response, pos) => {
                    response.request_focus();
                    (self.cursor, self.by_keyboard) = (grid.point(pos), false);
                    self.press(
                        app,
                        chosen,
                        button == PointerButton::Secondary,
                        modifiers.alt || button == PointerButton::Middle,
                    );
                }
                Event::PointerMoved(pos) if self.pen.is_down() && !self.by_keyboard => {
                    self.move_to(app, grid.point(pos))
                }
                Event::PointerMoved(pos) if !self.pen.is_down() && is_over(ui, &response, pos) => {
                    (self.cursor, self.by_keyboard) = (grid.point(pos), false);
                }
                Event::PointerButton { pressed: false, .. } if self.pen.is_down() => self.release(app),
                Event::Key { key, pressed: true, modifiers, .. } if !ui.ctx().text_edit_focused() => {
                    self.key(app, chosen, key, modifiers, response.has_focus());
                }
                _ => {}
            }
        }
        let pointing = (self.by_keyboard && response.has_focus()) || (!self.by_keyboard && response.hovered());
        self.paint(ui, app, chosen, grid, pointing);
        if response.hovered() {
            let moves = self.pen.selection.is_some_and(|area| area.contains(self.cursor));
            ui.ctx().set_cursor_icon(if moves { CursorIcon::Move } else { CursorIcon::Crosshair });
        }
    }

    pub(super) fn press(&mut self, app: &mut AppState, chosen: &ChosenDevices, erasing: bool, picking: bool) {
        self.next_stroke();
        let at = self.cursor;
        self.awaits_text = self.pen.tool == Tool::Stamp && self.stamp.0.is_empty();
        if self.playing_since.take().is_none() {
            self.with_pen(app, "Drawing", |pen, picture| match picking {
                true => pen.pick(picture, at),
                false => pen.press(picture, at, erasing, chosen.board()),
            });
        }
    }

    fn move_to(&mut self, app: &mut AppState, to: Point) {
        if std::mem::replace(&mut self.cursor, to) != to {
            self.with_pen(app, "Drawing", |pen, picture| pen.drag(picture, to));
        }
    }

    fn release(&mut self, app: &mut AppState) {
        self.with_pen(app, "Drawing", |pen, picture| pen.release(picture));
    }

    /// Space puts the pen down, and for a shape or a selection the next Space lifts it.
    fn key(&mut self, app: &mut AppState, chosen: &ChosenDevices, key: Key, modifiers: Modifiers, has_focus: bool) {
        if let Some(colour) = COLOUR_KEYS.iter().position(|&own| own == key && !modifiers.command && !modifiers.alt) {
            self.pen.colour = Colour::LIT[colour].with_flash(self.pen.colour.flashes());
        }
        let by = match key {
            _ if !has_focus || modifiers.command => return,
            Key::ArrowLeft => (-1, 0),
            Key::ArrowRight => (1, 0),
            Key::ArrowUp => (0, -1),
            Key::ArrowDown => (0, 1),
            Key::Space | Key::Enter => (0, 0),
            _ => return,
        };
        self.by_keyboard = true;
        let was_down = self.pen.is_down();
        let paints = matches!(self.pen.tool, Tool::Pencil | Tool::Eraser);
        if !was_down && (by == (0, 0) || (modifiers.shift && paints)) {
            self.press(app, chosen, false, false);
        }
        let (x, y) = self.cursor;
        self.move_to(app, ((x + by.0).clamp(0, Area::WHOLE.right), (y + by.1).clamp(0, Area::WHOLE.bottom)));
        if paints || (was_down && by == (0, 0)) {
            self.release(app);
        }
    }

    fn paint(&mut self, ui: &Ui, app: &mut AppState, chosen: &ChosenDevices, grid: Grid, pointing: bool) {
        let (item, board) = (self.item(app), chosen.board());
        let frames = item.as_ref().map_or(&[][..], |item| item.frames());
        if let Some((index, left)) = self.playing_since.and_then(|since| Frame::playing(frames, now() - since)) {
            ui.request_repaint_after(left);
            (self.reveal_frame, self.frame) = (self.frame != index, index);
            return grid.paint(ui, &leds::blinking(ui, frames[index].picture.on(board)), None);
        }
        let stored = self.picture(app);
        let picture = self.pen.with_shape(&stored).on(board);
        let ghost = match self.frame.checked_sub(1).filter(|_| self.onion) {
            _ if pointing && self.pen.tool == Tool::Stamp => Some(self.pen.stamped(&Picture::BLANK, self.cursor)),
            before => before.map(|before| *frames[before].picture),
        };
        grid.paint(ui, &picture, ghost.map(|ghost| ghost.on(board)).as_ref());

        let painter = ui.painter().with_clip_rect(grid.rect().expand(5.0).intersect(ui.clip_rect()));
        // A ring stands for flashing: a canvas that blinked would be hard to draw on.
        for point in Picture::points().filter(|&(x, y)| picture.get(x, y).flashes()) {
            painter.circle_filled(grid.cell(point).center(), grid.pitch * 0.16, FACE);
        }
        for x in (TICKS as i32..Area::WHOLE.right).step_by(TICKS) {
            let (x, edge) = (grid.cell((x, 0)).left(), grid.rect());
            for reach in [edge.top() - 4.0..=edge.top(), edge.bottom()..=edge.bottom() + 4.0] {
                painter.vline(x, reach, Stroke::new(1.0, ON_FACE.gamma_multiply(0.6)));
            }
        }
        if let Some(area) = self.pen.selection {
            let rect = grid.cell((area.left, area.top)).union(grid.cell((area.right, area.bottom)));
            let corners = [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()];
            painter.rect_filled(rect, 0, MARK_ON_FACE.gamma_multiply(0.12));
            painter.extend(Shape::dashed_line(&corners, Stroke::new(1.5, MARK_ON_FACE), 5.0, 3.0));
        }
        if pointing && Area::WHOLE.contains(self.cursor) {
            painter.rect_stroke(grid.cell(self.cursor), 3, Stroke::new(1.5, MARK_ON_FACE), StrokeKind::Middle);
        }
    }
}

fn is_over(ui: &Ui, canvas: &Response, pos: Pos2) -> bool {
    canvas.interact_rect.contains(pos) && ui.ctx().layer_id_at(pos).is_none_or(|layer| layer == ui.layer_id())
}
