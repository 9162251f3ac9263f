//! The matrix, as round LEDs with a soft glow.

use std::time::Duration;

use eframe::egui::{
    Color32, ColorImage, Id, Mesh, Pos2, Rect, Response, Role, Sense, TextureHandle, TextureId,
    TextureOptions, Ui, Vec2, WidgetInfo, emath::GuiRounding, vec2,
};

use crate::{
    content::{Bitmap, Picture, Screen, Stripe, lights::lamps::FLASH_STEP, pixels::draw::Point},
    engine::LiveState,
    ids::DeviceId,
    protocol::readerboard::{HEIGHT, WIDTH},
    ui::{
        state::clock::now,
        theme::{self, FACE},
        widgets::paint_face,
    },
};

/// Pixels across the sprite of a glow that stands alone.
const GLOW_SPRITE: usize = 32;
/// Below this many pixels from one LED to the next, they are drawn as squares.
const LEAST_ROUND: f32 = 5.0;
const LEAST_BEZEL: f32 = 6.0;

/// A disc and a glow in one texture. Two quads an LED cost far less than two tessellated circles.
struct Sprites {
    texture: TextureId,
    disc: Rect,
    glow: Rect,
}

impl Sprites {
    /// The sprites for LEDs that are this many pixels across. Drawn at their very size, they need
    /// no mipmaps, which are slow to start on a software renderer.
    fn sized(ui: &Ui, pixels: usize) -> Self {
        let id = Id::unique(("LED sprites", pixels));
        let side = pixels.next_power_of_two();
        let texture = ui
            .data(|data| data.get_temp::<TextureHandle>(id))
            .unwrap_or_else(|| {
                let image = Self::image(pixels, side);
                let texture = ui.ctx().load_texture("LED", image, TextureOptions::LINEAR);
                ui.data_mut(|data| data.insert_temp(id, texture.clone()));
                texture
            });
        let disc = Rect::from_min_size(Pos2::ZERO, vec2(0.5, 1.0) * pixels as f32 / side as f32);
        Self {
            texture: texture.id(),
            disc,
            glow: disc.translate(vec2(0.5, 0.0)),
        }
    }

    /// Two white squares of `side` pixels, with the disc in the left one and the glow in the right.
    fn image(pixels: usize, side: usize) -> ColorImage {
        let width = 2 * side;
        let from_centre = |at: usize| (at as f32 + 0.5) / pixels as f32 - 0.5;
        let pixel = |at: usize| {
            let x = at % width;
            let y = at / width;
            let distance = from_centre(x % side).hypot(from_centre(y));
            let cover = if x < side {
                (0.39 - distance) * pixels as f32 + 0.5
            } else {
                (1.0 - 2.0 * distance).max(0.0).powi(2)
            };
            Color32::from_white_alpha((cover.clamp(0.0, 1.0) * 255.0) as u8)
        };
        ColorImage::new([width, side], (0..width * side).map(pixel).collect())
    }
}

/// A soft light around `centre`.
pub fn glow(ui: &Ui, centre: Pos2, size: Vec2, colour: Color32) {
    let sprites = Sprites::sized(ui, GLOW_SPRITE);
    ui.painter().image(
        sprites.texture,
        Rect::from_center_size(centre, size),
        sprites.glow,
        colour.additive(),
    );
}

/// Where the LEDs are on the screen.
#[derive(Clone, Copy, Debug)]
pub struct LedGrid {
    origin: Pos2,
    pub pitch: f32,
}

impl LedGrid {
    /// The distance from LED to LED that fits `room`. It is whole pixels, so that all LEDs look
    /// alike.
    fn pitch_for(ui: &Ui, room: Vec2) -> f32 {
        let pixels = ui.pixels_per_point();
        ((room.x / WIDTH as f32).min(room.y / HEIGHT as f32) * pixels)
            .floor()
            .max(1.0)
            / pixels
    }

    fn centred(ui: &Ui, rect: Rect, pitch: f32) -> Self {
        let origin = rect.center() - vec2(WIDTH as f32, HEIGHT as f32) * pitch / 2.0;
        Self {
            origin: origin.round_to_pixels(ui.pixels_per_point()),
            pitch,
        }
    }

    pub fn rect(self) -> Rect {
        self.cell((0, 0))
            .union(self.cell((WIDTH as i32 - 1, HEIGHT as i32 - 1)))
    }

    pub fn cell(self, at: Point) -> Rect {
        let (x, y) = at;
        Rect::from_min_size(
            self.origin + vec2(x as f32, y as f32) * self.pitch,
            Vec2::splat(self.pitch),
        )
    }

    /// The LED at a place on the screen. It may lie outside the matrix, but not far.
    pub fn point(self, at: Pos2) -> Point {
        let cells = (at - self.origin) / self.pitch;
        let near =
            |cells: f32, size: usize| (cells.floor() as i32).clamp(-(size as i32), 2 * size as i32);
        (near(cells.x, WIDTH), near(cells.y, HEIGHT))
    }

    /// `ghost` shows faintly where `picture` is dark.
    pub fn paint(self, ui: &Ui, picture: &Picture, ghost: Option<&Picture>) {
        let pixels = (self.pitch * ui.pixels_per_point()).round();
        let round = pixels >= LEAST_ROUND;
        let sprites = Sprites::sized(ui, pixels.max(LEAST_ROUND) as usize);
        let mut mesh = if round {
            Mesh::with_texture(sprites.texture)
        } else {
            Mesh::default()
        };

        for (x, y) in Picture::points() {
            let colour = picture.get(x, y);
            let cell = self.cell((x, y));
            let faint = ghost
                .map(|ghost| ghost.get(x, y))
                .filter(|faint| faint.is_lit() && !colour.is_lit());
            let ink = faint.map_or(theme::led(colour), |faint| {
                theme::led(colour).lerp_to_gamma(theme::led(faint), 0.3)
            });
            if round {
                mesh.add_rect_with_uv(cell, sprites.disc, ink);
            } else if colour.is_lit() {
                mesh.add_colored_rect(cell, ink);
            }
        }
        for (x, y) in Picture::points().filter(|&(x, y)| round && picture.get(x, y).is_lit()) {
            let halo = self.cell((x, y)).expand(self.pitch * 0.8);
            mesh.add_rect_with_uv(
                halo,
                sprites.glow,
                theme::led(picture.get(x, y))
                    .gamma_multiply(0.42)
                    .additive(),
            );
        }
        ui.painter().add(mesh);
    }
}

/// The width of a face that is at most `height` high. A face is 66 by 10 LEDs, with its bezel.
pub fn width_for_height(height: f32) -> f32 {
    (height / 10.0).floor() * 66.0
}

/// Allocates room for a sign `width` wide, and draws its dark face.
pub fn face(ui: &mut Ui, width: f32, sense: Sense, role: Role, label: &str) -> (LedGrid, Response) {
    let pitch = LedGrid::pitch_for(ui, vec2(width - 2.0 * LEAST_BEZEL, f32::INFINITY));
    let bezel = ((width - pitch * WIDTH as f32) / 2.0).min(pitch.max(LEAST_BEZEL));
    let (rect, response) =
        ui.allocate_exact_size(vec2(width, pitch * HEIGHT as f32 + 2.0 * bezel), sense);
    response.widget_info(|| WidgetInfo::labeled(role, true, label));
    paint_face(ui, rect);
    (LedGrid::centred(ui, rect, pitch), response)
}

/// A sign at most `width` wide.
pub fn panel(ui: &mut Ui, picture: &Picture, width: f32, label: &str) -> Response {
    let pitch = LedGrid::pitch_for(ui, vec2(width - 2.0 * LEAST_BEZEL, f32::INFINITY));
    let snug = width.min(pitch * WIDTH as f32 + 2.0 * pitch.max(LEAST_BEZEL));
    let (grid, response) = face(ui, snug, Sense::hover(), Role::Image, label);
    grid.paint(ui, picture, None);
    response
}

/// A sign as wide as the panel.
pub fn preview(ui: &mut Ui, picture: &Picture, label: &str) {
    let (grid, _) = face(ui, ui.available_width(), Sense::hover(), Role::Image, label);
    grid.paint(ui, &blinking(ui, *picture), None);
}

pub fn thumbnail(ui: &Ui, rect: Rect, picture: &Picture) {
    ui.painter().rect_filled(rect, 4, FACE);
    let pitch = LedGrid::pitch_for(ui, rect.size() - Vec2::splat(2.0));
    LedGrid::centred(ui, rect, pitch).paint(ui, picture, None);
}

/// A scroll that was edited `since` ago. It holds with `column` at the right edge, so that what was
/// just typed can be read, and then moves on. One that runs once starts again after a rest.
pub fn scrolling(
    ui: &Ui,
    screen: &Screen,
    step: Duration,
    column: usize,
    since: Duration,
) -> Picture {
    const HOLD: Duration = Duration::from_millis(1500);
    let round = screen
        .still_from()
        .map_or(u128::MAX, |end| (end + HOLD).as_millis());
    let elapsed = step * column.saturating_sub(1) as u32 + since.saturating_sub(HOLD);
    let elapsed = Duration::from_millis((elapsed.as_millis() % round) as u64);
    ui.request_repaint_after(screen.next_move_in(elapsed).unwrap_or(step));
    screen.picture_at(elapsed)
}

/// The picture at this moment, with its flashing pixels dark half of the time.
pub fn blinking(ui: &Ui, mut picture: Picture) -> Picture {
    if picture.flashes() {
        let time = now().as_millis();
        let half = 2 * FLASH_STEP.as_millis();
        ui.request_repaint_after(Duration::from_millis((half - time % half) as u64));
        if time / half % 2 == 1 {
            for stripe in &mut picture.0 {
                // The fourth plane marks the pixels that flash.
                *stripe = stripe.under(Stripe::default(), stripe.0[3]);
            }
        }
    }
    picture
}

/// What the sign is known to show at this moment.
pub fn live(ui: &Ui, live: &LiveState, sign: DeviceId) -> Picture {
    let Some(screen) = live
        .connected_board(sign)
        .and_then(|state| state.screen.as_ref())
    else {
        return Picture::BLANK;
    };
    if let Some(wait) = screen.next_move_in(now()) {
        ui.request_repaint_after(wait);
    }
    blinking(ui, screen.picture_at(now()))
}

/// Square dots, in the middle of `rect` and as large as fit. For icons, glyphs and a banner's
/// overview. Returns the room that they take.
pub fn dots(ui: &Ui, rect: Rect, bitmap: &Bitmap) -> Rect {
    let scale = ui.pixels_per_point();
    let most = (rect.width() / bitmap.width().max(1) as f32).min(rect.height() / HEIGHT as f32);
    // A banner that is too wide for whole pixels is squeezed.
    let dot = if most * scale >= 1.0 {
        Vec2::splat((most * scale).floor() / scale)
    } else {
        vec2(most, 2.0)
    };
    let origin = (rect.center() - vec2(bitmap.width() as f32, HEIGHT as f32) * dot / 2.0)
        .round_to_pixels(scale);
    let mut mesh = Mesh::default();
    for (x, y) in bitmap.points().filter(|&(x, y)| bitmap.get(x, y).is_lit()) {
        mesh.add_colored_rect(
            Rect::from_min_size(origin + vec2(x as f32, y as f32) * dot, dot),
            theme::led(bitmap.get(x, y)),
        );
    }
    ui.painter()
        .with_clip_rect(rect.intersect(ui.clip_rect()))
        .add(mesh);
    Rect::from_min_size(origin, vec2(bitmap.width() as f32, HEIGHT as f32) * dot)
}
