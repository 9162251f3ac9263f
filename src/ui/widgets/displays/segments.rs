//! Seven-segment digits.

use eframe::egui::{Color32, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, vec2};

use super::leds;
use crate::{
    protocol::{
        readerboard::Colour,
        seven_segment::{DIGITS, Digits, segments},
    },
    ui::{
        theme::{self, FACE},
        widgets::paint_face,
    },
};

/// The ends of segments a to g, in a digit one wide and two high.
const ENDS: [[(f32, f32); 2]; 7] = [
    [(0.0, 0.0), (1.0, 0.0)],
    [(1.0, 0.0), (1.0, 1.0)],
    [(1.0, 1.0), (1.0, 2.0)],
    [(0.0, 2.0), (1.0, 2.0)],
    [(0.0, 1.0), (0.0, 2.0)],
    [(0.0, 0.0), (0.0, 1.0)],
    [(0.0, 1.0), (1.0, 1.0)],
];
const SLANT: f32 = 0.09;

fn ink(lit: bool) -> Color32 {
    FACE.lerp_to_gamma(theme::led(Colour::RED), if lit { 1.0 } else { 0.09 })
}

/// One character, as high as `rect` and in its middle. `point` says whether its decimal point is
/// lit, if it has one.
pub fn character(ui: &Ui, rect: Rect, character: u8, point: Option<bool>) {
    let unit = rect.height() / 2.25;
    let at = |(x, y): (f32, f32)| -> Pos2 {
        rect.center() + vec2(x - 0.5 - (y - 1.0) * SLANT, y - 1.0) * unit
    };
    for (segment, [from, to]) in ENDS.into_iter().enumerate() {
        let lit = segments(character) >> segment & 1 == 1;
        let dx = to.0 - from.0;
        let dy = to.1 - from.1;
        // A hexagon, as distances along the segment and across it.
        let outline = [
            (0.03, 0.0),
            (0.14, -0.11),
            (0.86, -0.11),
            (0.97, 0.0),
            (0.86, 0.11),
            (0.14, 0.11),
        ];
        let corners = outline.map(|(along, across)| {
            at((
                from.0 + dx * along - dy * across,
                from.1 + dy * along + dx * across,
            ))
        });
        ui.painter().add(Shape::convex_polygon(
            corners.into(),
            ink(lit),
            Stroke::NONE,
        ));
        if lit {
            leds::glow(
                ui,
                at(from).lerp(at(to), 0.5),
                vec2(0.9 + dx * 0.8, 0.9 + dy * 0.8) * unit,
                ink(true).gamma_multiply(0.22),
            );
        }
    }
    if let Some(lit) = point {
        ui.painter()
            .circle_filled(at((1.38, 2.0)), unit * 0.12, ink(lit));
    }
}

pub fn display(ui: &mut Ui, digits: Digits, height: f32, label: &str) {
    let margin = height * 0.16;
    let pitch = height * 0.53;
    let (rect, response) = ui.allocate_exact_size(
        vec2(pitch * DIGITS as f32 + 2.0 * margin, height),
        Sense::hover(),
    );
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{label}: {digits}")));
    paint_face(ui, rect);
    for (digit, byte) in digits.characters().into_iter().enumerate() {
        let cell = Rect::from_min_size(
            rect.min + vec2(margin + pitch * digit as f32, margin),
            vec2(pitch, height - 2.0 * margin),
        );
        character(
            ui,
            cell,
            byte,
            (digit < DIGITS - 1).then(|| digits.has_point(digit)),
        );
    }
}
