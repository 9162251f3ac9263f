//! Shows the image that is being imported, and lets the user put a box round the part to use.

use eframe::egui::{
    Color32, ColorImage, Context, CursorIcon, EventFilter, Key, Pos2, Rect, Response, Role, Sense,
    Stroke, StrokeKind, TextureHandle, TextureOptions, Ui, Vec2, WidgetInfo, pos2, vec2,
};
use image::RgbaImage;

use crate::{content::import::ImagePart, ui::theme::palette};

/// The longest side of the texture, which is enough for a dense screen.
pub const THUMBNAIL_SIDE: u32 = 800;
const LABEL: &str = "Part to use";
const HELP: &str = "Drag a box round the part to use. The arrow keys move it, with Shift they resize it, and Delete removes it.";
/// Black, white and transparent parts all show on this.
const BACKDROP: Color32 = Color32::from_gray(128);
const MARGIN: f32 = 6.0;
/// How many presses of an arrow key cross the image.
const KEY_STEPS: f32 = 40.0;
/// A drag that is narrower or lower than this on the screen was a slip.
const LEAST_DRAG: f32 = 4.0;

pub struct PartPicker {
    texture: TextureHandle,
    /// In the pixels of the file, as are the box and the drag.
    whole: Rect,
    chosen: Option<Rect>,
    drag: Option<Rect>,
}

impl PartPicker {
    /// The colours of `thumbnail` are multiplied by their alpha. `size` is that of the file's image.
    pub fn new(ctx: &Context, thumbnail: &RgbaImage, size: Vec2) -> Self {
        let sides = [thumbnail.width() as usize, thumbnail.height() as usize];
        let image = ColorImage::from_rgba_premultiplied(sides, thumbnail);
        // Pixel art stays sharp.
        let is_small = size.max_elem() <= 128.0;
        let options = if is_small {
            TextureOptions::NEAREST
        } else {
            TextureOptions::LINEAR
        };
        Self {
            texture: ctx.load_texture("imported image", image, options),
            whole: Rect::from_min_size(Pos2::ZERO, size),
            chosen: None,
            drag: None,
        }
    }

    /// `None` stands for the whole image.
    pub fn part(&self) -> Option<ImagePart> {
        self.chosen.map(|chosen| ImagePart {
            left: chosen.left() as u32,
            top: chosen.top() as u32,
            width: chosen.width() as u32,
            height: chosen.height() as u32,
        })
    }

    pub fn clear(&mut self) {
        self.chosen = None;
    }

    pub fn show(&mut self, ui: &mut Ui, size: Vec2) {
        let (frame, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        let scale = ((size - Vec2::splat(2.0 * MARGIN)) / self.whole.size()).min_elem();
        let on_screen = Rect::from_center_size(frame.center(), self.whole.size() * scale);
        self.follow_pointer(ui, &response, on_screen.min, scale);
        if response.has_focus() {
            self.follow_keys(ui, &response);
        }
        self.paint(ui, &response, on_screen, scale);

        let value = match self.part() {
            Some(part) => part.to_string(),
            None => "The whole image".into(),
        };
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(value.clone()),
            ..WidgetInfo::labeled(Role::Canvas, true, LABEL)
        });
        response
            .on_hover_cursor(CursorIcon::Crosshair)
            .on_hover_text(HELP);
    }

    fn follow_pointer(&mut self, ui: &Ui, response: &Response, corner: Pos2, scale: f32) {
        let in_image = |pointer: Pos2| {
            self.whole
                .clamp(((pointer - corner) / scale).to_pos2().round())
        };
        if response.dragged()
            && let Some(from) = ui.input(|input| input.pointer.press_origin())
            && let Some(to) = response.interact_pointer_pos()
        {
            self.drag = Some(Rect::from_two_pos(in_image(from), in_image(to)));
        }
        if response.drag_stopped()
            && let Some(drag) = self.drag.take()
            && drag.size().min_elem() * scale >= LEAST_DRAG
        {
            self.choose(drag);
        }
        if response.clicked() || response.drag_stopped() {
            response.request_focus();
        }
    }

    fn follow_keys(&mut self, ui: &Ui, response: &Response) {
        let arrows = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));

        let presses = |key: Key| ui.input(|input| input.num_presses(key)) as f32;
        if presses(Key::Delete) + presses(Key::Backspace) > 0.0 {
            self.clear();
        }
        let steps = vec2(
            presses(Key::ArrowRight) - presses(Key::ArrowLeft),
            presses(Key::ArrowDown) - presses(Key::ArrowUp),
        );
        if steps == Vec2::ZERO {
            return;
        }
        let step = (self.whole.size() / KEY_STEPS)
            .round()
            .max(Vec2::splat(1.0));
        let old = self.chosen.unwrap_or(self.whole);
        if ui.input(|input| input.modifiers.shift) {
            let size = (old.size() + steps * step).max(step);
            self.choose(Rect::from_min_size(old.min, size).intersect(self.whole));
        } else {
            let corner = (old.min + steps * step).clamp(Pos2::ZERO, self.whole.max - old.size());
            self.choose(Rect::from_min_size(corner, old.size()));
        }
    }

    fn choose(&mut self, part: Rect) {
        self.chosen = (part != self.whole).then_some(part);
    }

    fn paint(&self, ui: &Ui, response: &Response, on_screen: Rect, scale: f32) {
        let colours = palette(ui);
        let edge = if response.has_focus() {
            colours.accent
        } else {
            colours.border
        };
        let painter = ui.painter();
        let radius = ui.visuals().widgets.inactive.corner_radius;
        painter.rect(
            response.rect,
            radius,
            colours.field,
            Stroke::new(1.0, edge),
            StrokeKind::Inside,
        );

        let draw_part = |part: Rect, brightness: u8| {
            let tint = Color32::from_gray(brightness);
            let place = (part * scale).translate(on_screen.min.to_vec2());
            let share = |at: Pos2| pos2(at.x / self.whole.width(), at.y / self.whole.height());
            let in_texture = Rect::from_min_max(share(part.min), share(part.max));
            painter.rect_filled(place, 0, BACKDROP * tint);
            painter.image(self.texture.id(), place, in_texture, tint);
            place
        };
        let Some(part) = self.drag.or(self.chosen) else {
            draw_part(self.whole, u8::MAX);
            return;
        };
        draw_part(self.whole, 100);
        let place = draw_part(part, u8::MAX);
        painter.rect_stroke(
            place,
            0,
            Stroke::new(2.0, colours.accent),
            StrokeKind::Outside,
        );
    }
}
