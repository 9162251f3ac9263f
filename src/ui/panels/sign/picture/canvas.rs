//! The editor's canvas: it turns pointer and key events into strokes, and draws the picture as
//! LEDs.

use eframe::egui::{
    CursorIcon, Event, EventFilter, Key, Modifiers, PointerButton, Pos2, Response, Role, Sense,
    Shape, Stroke, StrokeKind, Ui,
};

use super::{PicturePanel, Tool};
use crate::{
    content::{
        Bitmap, Content, Frame, Picture,
        pixels::draw::{Area, Point},
    },
    protocol::readerboard::{Colour, WIDTH},
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices, clock::now},
        theme::{FACE, MARK_ON_FACE, ON_FACE},
        widgets::leds::{self, LedGrid},
    },
};

const COLOUR_KEYS: [Key; 7] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
];
/// Columns between the ticks of the ruler.
const TICKS: i32 = 8;
const LEAST_HEIGHT: f32 = 60.0;

/// What a press on the canvas is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PressKind {
    UseTool,
    Erase,
    PickColour,
}

impl PicturePanel {
    pub(super) fn canvas(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        // It shrinks before it is cut off. Its face is eight LEDs and a bezel high.
        let room = (ui.clip_rect().height() - (ui.cursor().top() - ui.min_rect().top()) - 16.0)
            .max(LEAST_HEIGHT);
        let width = ui.available_width().min(leds::width_for_height(room));
        let (grid, response) =
            leds::face(ui, width, Sense::click_and_drag(), Role::Canvas, "Canvas");
        let hidden = (self.pixels(app).width() as i32 - WIDTH as i32).max(0);
        if response.hovered() && hidden > 0 {
            let scrolled = ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta));
            self.left -= ((scrolled.x + scrolled.y) / 4.0).round() as i32;
        }
        self.left = self.left.clamp(0, hidden);
        if response.has_focus() {
            let arrows = EventFilter {
                horizontal_arrows: true,
                vertical_arrows: true,
                ..EventFilter::default()
            };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        }
        self.by_keyboard |= response.gained_focus() && !response.contains_pointer();
        self.pen.strict = ui.input(|input| input.modifiers.shift);
        let is_covered = !app.dialogs.is_empty() || eframe::egui::Popup::is_any_open(ui.ctx());
        if !is_covered {
            self.take_events(ui, app, chosen, grid, &response);
        }
        let pointing = if self.by_keyboard {
            response.has_focus()
        } else {
            response.hovered()
        };
        self.paint(ui, app, chosen, grid, pointing);
        if response.hovered() {
            let moves = self
                .pen
                .selection
                .is_some_and(|area| area.contains(self.cursor));
            ui.ctx().set_cursor_icon(if moves {
                CursorIcon::Move
            } else {
                CursorIcon::Crosshair
            });
        }
    }

    /// Every pointer sample counts, not only the frame's last, so that a fast stroke keeps its
    /// curve.
    fn take_events(
        &mut self,
        ui: &Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
        grid: LedGrid,
        response: &Response,
    ) {
        let left = self.left;
        let point = |pos| {
            let (x, y) = grid.point(pos);
            (x + left, y)
        };
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::PointerButton {
                    pos,
                    button,
                    pressed: true,
                    modifiers,
                } if is_over(ui, response, pos) => {
                    response.request_focus();
                    self.cursor = point(pos);
                    self.by_keyboard = false;
                    let kind = if modifiers.alt || button == PointerButton::Middle {
                        PressKind::PickColour
                    } else if button == PointerButton::Secondary {
                        PressKind::Erase
                    } else {
                        PressKind::UseTool
                    };
                    self.press(app, chosen, kind);
                }
                Event::PointerMoved(pos) if self.pen.is_down() && !self.by_keyboard => {
                    self.move_to(app, point(pos))
                }
                Event::PointerMoved(pos) if !self.pen.is_down() && is_over(ui, response, pos) => {
                    self.cursor = point(pos);
                    self.by_keyboard = false;
                }
                Event::PointerButton { pressed: false, .. } if self.pen.is_down() => {
                    self.release(app)
                }
                Event::Key {
                    key,
                    pressed: true,
                    modifiers,
                    ..
                } if !ui.ctx().text_edit_focused() => {
                    self.key(app, chosen, key, modifiers, response.has_focus());
                }
                _ => {}
            }
        }
    }

    /// Puts the pen down at the cursor.
    pub(super) fn press(&mut self, app: &mut AppState, chosen: &ChosenDevices, kind: PressKind) {
        self.next_stroke();
        let at = self.cursor;
        self.awaits_text = self.pen.tool == Tool::Stamp && self.pen.stamp.is_none();
        // While the animation plays, a press only stops it.
        if self.playing_since.is_some() {
            self.playing_since = None;
            return;
        }
        self.with_pen(app, "Drawing", |pen, picture| match kind {
            PressKind::PickColour => pen.pick(picture, at),
            PressKind::Erase => pen.press(picture, at, true, chosen.board()),
            PressKind::UseTool => pen.press(picture, at, false, chosen.board()),
        });
    }

    fn move_to(&mut self, app: &mut AppState, to: Point) {
        if self.cursor != to {
            self.cursor = to;
            self.with_pen(app, "Drawing", |pen, picture| pen.drag(picture, to));
        }
    }

    fn release(&mut self, app: &mut AppState) {
        self.with_pen(app, "Drawing", |pen, picture| pen.release(picture));
    }

    /// Space puts the pen down, and for a shape or a selection the next Space lifts it.
    fn key(
        &mut self,
        app: &mut AppState,
        chosen: &ChosenDevices,
        key: Key,
        modifiers: Modifiers,
        has_focus: bool,
    ) {
        let is_plain = !modifiers.command && !modifiers.alt;
        if is_plain && let Some(colour) = COLOUR_KEYS.iter().position(|&own| own == key) {
            self.pen.colour = Colour::LIT[colour].with_flash(self.pen.colour.flashes());
        }
        if !has_focus || modifiers.command {
            return;
        }
        let (dx, dy) = match key {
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
        let is_space = dx == 0 && dy == 0;
        if !was_down && (is_space || (modifiers.shift && paints)) {
            self.press(app, chosen, PressKind::UseTool);
        }
        let (x, y) = self.cursor;
        let area = self.pixels(app).area();
        let x = (x + dx).clamp(0, area.right);
        let y = (y + dy).clamp(0, area.bottom);
        self.move_to(app, (x, y));
        // A banner scrolls to keep the cursor in view.
        self.left = self.left.clamp(x - Area::WHOLE.right, x).max(0);

        if paints || (was_down && is_space) {
            self.release(app);
        }
    }

    /// The picture of this moment, while the animation or the banner plays on the canvas.
    fn playing_picture(
        &mut self,
        ui: &Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
    ) -> Option<Picture> {
        let item = self.item(app);
        let board = chosen.board();
        let frames = item.as_ref().map_or(&[][..], |item| item.frames());
        let elapsed = now() - self.playing_since?;
        if let Some((index, left)) = Frame::playing(frames, elapsed) {
            ui.request_repaint_after(left);
            self.reveal_frame = self.frame != index;
            self.frame = index;
            return Some(frames[index].picture.on(board));
        }
        let banner = self.banner(app)?;
        let step = banner.speed.step();
        let screen = chosen
            .render(&Content::Scroll(banner))
            .and_then(|rendered| rendered.preview(Picture::BLANK));
        Some(screen.map_or(Picture::BLANK, |screen| {
            leds::scrolling(ui, &screen, step, WIDTH, elapsed)
        }))
    }

    /// What shows faintly under the picture: the stamp at the cursor, or else the onion skin.
    fn ghost(&mut self, app: &mut AppState, width: usize, pointing: bool) -> Option<Picture> {
        if pointing && self.pen.tool == Tool::Stamp {
            let stamped = self.pen.stamped(&Bitmap::blank(width), self.cursor);
            return Some(stamped.window(self.left));
        }
        if self.onion && self.frame > 0 {
            let item = self.item(app)?;
            return Some(*item.frames()[self.frame - 1].picture);
        }
        None
    }

    /// `pointing` says that the cursor is in use, by pointer or by keyboard.
    fn paint(
        &mut self,
        ui: &Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
        grid: LedGrid,
        pointing: bool,
    ) {
        if let Some(picture) = self.playing_picture(ui, app, chosen) {
            return grid.paint(ui, &leds::blinking(ui, picture), None);
        }
        let board = chosen.board();
        let stored = self.pixels(app);
        let picture = self.pen.with_shape(&stored).window(self.left).on(board);
        let ghost = self.ghost(app, stored.width(), pointing);
        grid.paint(ui, &picture, ghost.map(|ghost| ghost.on(board)).as_ref());
        self.paint_marks(ui, grid, &picture, pointing);
    }

    /// The marks over the LEDs: flashing pixels, the ruler, the selection and the cursor.
    fn paint_marks(&self, ui: &Ui, grid: LedGrid, picture: &Picture, pointing: bool) {
        let left = self.left;
        let painter = ui
            .painter()
            .with_clip_rect(grid.rect().expand(5.0).intersect(ui.clip_rect()));
        // A ring stands for flashing: a canvas that blinked would be hard to draw on.
        for point in Picture::points().filter(|&(x, y)| picture.get(x, y).flashes()) {
            painter.circle_filled(grid.cell(point).center(), grid.pitch * 0.16, FACE);
        }
        for x in (1..=Area::WHOLE.right).filter(|x| (x + left) % TICKS == 0) {
            let x = grid.cell((x, 0)).left();
            let edge = grid.rect();
            for reach in [
                edge.top() - 4.0..=edge.top(),
                edge.bottom()..=edge.bottom() + 4.0,
            ] {
                painter.vline(x, reach, Stroke::new(1.0, ON_FACE.gamma_multiply(0.6)));
            }
        }
        if let Some(area) = self.pen.selection.map(|area| area.moved((-left, 0))) {
            let rect = grid
                .cell((area.left, area.top))
                .union(grid.cell((area.right, area.bottom)));
            let corners = [
                rect.left_top(),
                rect.right_top(),
                rect.right_bottom(),
                rect.left_bottom(),
                rect.left_top(),
            ];
            painter.rect_filled(rect, 0, MARK_ON_FACE.gamma_multiply(0.12));
            painter.extend(Shape::dashed_line(
                &corners,
                Stroke::new(1.5, MARK_ON_FACE),
                5.0,
                3.0,
            ));
        }
        let cursor = (self.cursor.0 - left, self.cursor.1);
        if pointing && Area::WHOLE.contains(cursor) {
            painter.rect_stroke(
                grid.cell(cursor),
                3,
                Stroke::new(1.5, MARK_ON_FACE),
                StrokeKind::Middle,
            );
        }
    }
}

/// Whether `pos` is on the canvas, with no popup between.
fn is_over(ui: &Ui, canvas: &Response, pos: Pos2) -> bool {
    canvas.interact_rect.contains(pos)
        && ui
            .ctx()
            .layer_id_at(pos)
            .is_none_or(|layer| layer == ui.layer_id())
}
