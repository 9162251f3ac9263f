//! Status lights: a sign's row, and a Busylight's tower.

use std::time::Duration;

use eframe::egui::{
    Align2, Color32, CornerRadius, CursorIcon, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2,
    WidgetInfo, pos2, vec2,
};

use super::leds;
use crate::{
    bus::ShownLights,
    content::{Picture, lights::Lights},
    engine::LiveState,
    project::{Device, Lamp},
    protocol::readerboard::Board,
    ui::{
        state::clock::now,
        theme::{self, FACE, FACE_EDGE, MARK_ON_FACE, ON_FACE},
        widgets::paint_face,
    },
};

pub const UNIT_SIZE: Vec2 = vec2(132.0, 236.0);

pub fn tint(lamp: Lamp) -> Color32 {
    let [red, green, blue] = lamp.color.0;
    Color32::from_rgb(red, green, blue)
}

/// A lamp's colour at a brightness from 0 to 1. It is faintly there while it is off.
fn shade(lamp: Lamp, level: f32) -> Color32 {
    FACE.lerp_to_gamma(tint(lamp), 0.26 + 0.74 * level)
}

/// Each lamp's brightness `elapsed` after `unit` got `lights`. The window is redrawn when one
/// changes.
pub fn levels(
    ui: &Ui,
    live: &LiveState,
    unit: Option<&Device>,
    lights: &Lights,
    elapsed: Duration,
) -> Vec<f32> {
    let board = unit
        .and_then(|unit| unit.model.board())
        .unwrap_or(Board::Rgb2024);
    let letters = unit.map_or(board.spec().letters.into(), Device::letters);
    let screen = unit.and_then(|unit| live.connected_board(unit.id)?.screen.as_ref());
    let is_matrix_lit = screen.is_some_and(|screen| screen.picture_at(now()) != Picture::BLANK);
    let (levels, holds) = lights.levels_on(board, &letters, is_matrix_lit, elapsed);
    if let Some(holds) = holds {
        ui.request_repaint_after(holds);
    }
    levels
}

/// What the unit's lamps are known to do at this moment.
pub fn live_levels(ui: &Ui, live: &LiveState, unit: &Device) -> Vec<f32> {
    let ShownLights { lights, since } = live
        .connected_board(unit.id)
        .map(|state| state.lights.clone())
        .unwrap_or_default();
    levels(ui, live, Some(unit), &lights, now().saturating_sub(since))
}

fn round_lamp(ui: &Ui, centre: eframe::egui::Pos2, radius: f32, lamp: Lamp, level: f32) {
    ui.painter()
        .circle_filled(centre, radius, shade(lamp, level));
    leds::glow(
        ui,
        centre,
        Vec2::splat(radius * 5.0),
        tint(lamp).gamma_multiply(0.6 * level),
    );
}

/// One lens of a tower.
fn tower_lens(ui: &Ui, lens: Rect, pitch: f32, lamp: Lamp, level: f32) {
    ui.painter().rect_filled(lens, 3, shade(lamp, level));
    let shine = Rect::from_x_y_ranges(lens.left() + 8.0..=lens.left() + 14.0, lens.y_range());
    ui.painter()
        .rect_filled(shine, 0, Color32::from_white_alpha(22));
    leds::glow(
        ui,
        lens.center(),
        vec2(128.0, pitch * 2.6),
        tint(lamp).gamma_multiply(0.55 * level),
    );
}

/// The cap above a tower's lenses, and the base, the stem and the foot beneath them.
fn tower_body(ui: &Ui, stack: Rect) {
    let cap = Rect::from_min_max(stack.min - vec2(0.0, 10.0), stack.right_top());
    ui.painter().rect_filled(
        cap,
        CornerRadius {
            nw: 9,
            ne: 9,
            sw: 0,
            se: 0,
        },
        FACE_EDGE,
    );
    for (size, down) in [
        (vec2(56.0, 10.0), 6.0),
        (vec2(12.0, 14.0), 16.0),
        (vec2(64.0, 7.0), 26.0),
    ] {
        ui.painter().rect_filled(
            Rect::from_center_size(stack.center_bottom() + vec2(0.0, down), size),
            3,
            FACE_EDGE,
        );
    }
}

/// A small row, for the live view.
pub fn strip(ui: &mut Ui, lamps: &[Lamp], levels: &[f32]) {
    strip_named(ui, "Lights lit", lamps, levels);
}

pub fn strip_named(ui: &mut Ui, name: &str, lamps: &[Lamp], levels: &[f32]) {
    let size = vec2(21.0 * lamps.len() as f32 + 12.0, 32.0);
    row(ui, name, size, lamps, levels);
}

/// The lamps side by side, as large as `size` lets them be.
pub fn row(ui: &mut Ui, name: &str, size: Vec2, lamps: &[Lamp], levels: &[f32]) {
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    let pitch = ((size.x - 12.0) / lamps.len().max(1) as f32).min(size.y.max(21.0));
    let lit: String = lamps
        .iter()
        .zip(levels)
        .filter(|(_, level)| **level > 0.0)
        .map(|(lamp, _)| lamp.letter)
        .collect();
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Image,
            true,
            format!("{name}: {}", if lit.is_empty() { "none" } else { &lit }),
        )
    });
    paint_face(ui, rect);
    for (place, (&lamp, &level)) in lamps.iter().zip(levels).enumerate() {
        let from_middle = place as f32 - (lamps.len() - 1) as f32 / 2.0;
        let centre = rect.center() + vec2(pitch * from_middle, 0.0);
        round_lamp(ui, centre, pitch.min(size.y) * 0.31, lamp, level);
    }
}

/// The lights as they stand on the unit, each a button. Returns the place that was clicked.
pub fn unit(ui: &mut Ui, lamps: &[Lamp], levels: &[f32], is_tower: bool) -> Option<usize> {
    let (rect, _) = ui.allocate_exact_size(UNIT_SIZE, Sense::hover());
    paint_face(ui, rect);
    let (top, bottom) = if is_tower { (22.0, 40.0) } else { (10.0, 10.0) };
    let stack = Rect::from_x_y_ranges(
        rect.center().x - 28.0..=rect.center().x + 28.0,
        rect.top() + top..=rect.bottom() - bottom,
    );
    if is_tower {
        tower_body(ui, stack);
    }
    let pitch = stack.height() / lamps.len().max(1) as f32;
    let mut clicked = None;
    for (place, (&lamp, &level)) in lamps.iter().zip(levels).enumerate() {
        let lens = Rect::from_min_size(
            stack.min + vec2(0.0, pitch * place as f32),
            vec2(stack.width(), pitch),
        )
        .shrink2(vec2(0.0, 1.0));
        let area = lens.expand2(vec2(30.0, 1.0));
        let response = ui
            .interact(area, ui.scope_id().with(("lamp", place)), Sense::click())
            .on_hover_cursor(CursorIcon::PointingHand);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, true, format!("Light {}", lamp.letter))
        });
        if is_tower {
            tower_lens(ui, lens, pitch, lamp, level);
        } else {
            round_lamp(ui, lens.center(), (pitch * 0.36).min(12.0), lamp, level);
        }
        ui.painter().text(
            pos2(lens.left() - 16.0, lens.center().y),
            Align2::CENTER_CENTER,
            lamp.letter,
            theme::strong(12.0),
            ON_FACE,
        );
        if response.hovered() || response.has_focus() {
            ui.painter()
                .rect_stroke(area, 4, Stroke::new(1.0, MARK_ON_FACE), StrokeKind::Inside);
        }
        if response.clicked() {
            clicked = Some(place);
        }
    }
    clicked
}
