//! A scale's weight as figures on a dark face, large for its tab and small for its card.

use eframe::egui::{Align2, Color32, FontId, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use crate::{
    bus::Weighing,
    content::text::message::NO_VALUE,
    project::Device,
    protocol::{
        readerboard::Colour,
        ricelake::{Condition, Reading},
    },
    ui::{
        state::{app_state::AppState, clock::now},
        theme::{self, ON_FACE},
        widgets,
    },
};

/// A reading's condition in words, and the colour of those words.
fn condition(reading: Option<Reading>, knows_motion: bool) -> (&'static str, Color32) {
    let good = theme::led(Colour::GREEN);
    let wary = theme::led(Colour::YELLOW);
    let bad = theme::led(Colour::RED);
    match reading.map(|reading| reading.condition) {
        None => ("No reading", ON_FACE),
        Some(Condition::Valid | Condition::CentreOfZero) if !knows_motion => {
            ("Motion not known", ON_FACE)
        }
        Some(Condition::Valid) => ("Steady", good),
        Some(Condition::CentreOfZero) => ("At zero", good),
        Some(Condition::Motion) => ("In motion", wary),
        Some(Condition::Overload) => ("Overloaded", bad),
        Some(Condition::Underrange) => ("Under range", bad),
        Some(Condition::Invalid) => ("Not valid", bad),
    }
}

pub fn small(ui: &mut Ui, weighing: Option<&Weighing>) {
    let reading = weighing.and_then(|weighing| weighing.fresh(now()));
    let figure = reading
        .filter(|it| it.weight.is_some())
        .map_or(NO_VALUE.into(), |it| it.to_string());
    let knows_motion = weighing.is_some_and(|it| !it.gross_only);
    let (state, _) = condition(reading, knows_motion);
    widgets::words_on_face(ui, &figure, state);
}

pub fn show(ui: &mut Ui, app: &AppState, scale: &Device) {
    let weighing = app.live().weighing(scale.id);
    let reading = weighing.and_then(|weighing| weighing.fresh(now()));
    let height = (ui.ctx().content_rect().height() * 0.2).clamp(116.0, 240.0);
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let weight = reading
        .and_then(|reading| reading.weight)
        .map(|weight| weight.to_string());
    let unit = reading
        .and_then(|reading| reading.unit)
        .map(|unit| unit.to_string())
        .unwrap_or_default();
    let mode = reading.map_or("", |reading| if reading.net { "Net" } else { "Gross" });
    let knows_motion = weighing.is_some_and(|it| !it.gross_only);
    let (state, ink) = condition(reading, knows_motion);
    let spoken = match &weight {
        Some(weight) => format!("Weight: {weight} {unit}, {mode}, {state}"),
        None => format!("Weight: {state}"),
    };
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &spoken));

    let painter = ui.painter();
    let inner = rect.shrink2(vec2(22.0, 16.0));
    widgets::paint_face(ui, rect);
    // The weight and its unit are on the right.
    let figures = if weight.is_some() {
        Color32::WHITE
    } else {
        ON_FACE
    };
    let at = pos2(inner.right() - height * 0.42, rect.center().y);
    painter.text(
        at,
        Align2::RIGHT_CENTER,
        weight.as_deref().unwrap_or(NO_VALUE),
        FontId::monospace(height * 0.64),
        figures,
    );
    painter.text(
        at + vec2(height * 0.08, height * 0.13),
        Align2::LEFT_CENTER,
        unit,
        theme::strong(height * 0.24),
        ON_FACE,
    );
    // The mode, the tare and the condition are on the left, from top to bottom.
    painter.text(
        inner.left_top(),
        Align2::LEFT_TOP,
        mode.to_uppercase(),
        theme::strong(17.0),
        Color32::WHITE,
    );
    if reading.is_some()
        && let Some(tare) = weighing.and_then(|weighing| weighing.tare)
    {
        painter.text(
            inner.left_center(),
            Align2::LEFT_CENTER,
            format!("Tare {tare}"),
            FontId::proportional(14.0),
            ON_FACE,
        );
    }
    let words = painter.text(
        inner.left_bottom() + vec2(16.0, 0.0),
        Align2::LEFT_BOTTOM,
        state,
        theme::strong(14.0),
        ink,
    );
    painter.circle_filled(words.left_center() - vec2(11.0, 0.0), 4.5, ink);
}
