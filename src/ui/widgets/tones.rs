//! Badges and banners in a [`Tone`]. Each has an icon too, so that colour is never the only signal.

use eframe::egui::{
    Align2, FontId, Frame, Margin, Response, Role, Sense, Sides, Ui, WidgetInfo, text::LayoutJob,
    vec2,
};
use lucide_icons::Icon;

use super::{icon, shortened};
use crate::{
    problem::Problem,
    ui::{
        state::status::StatusBadge,
        theme::{self, RADIUS, Tone, palette},
    },
};

pub fn badge(ui: &mut Ui, tone: Tone, picture: Option<Icon>, text: &str) -> Response {
    let ink = tone.colour(ui);
    let galley = ui
        .painter()
        .layout_no_wrap(shortened(text, 32), theme::strong(11.5), ink);
    let left = if picture.is_some() { 25.0 } else { 9.0 };
    let (rect, response) =
        ui.allocate_exact_size(vec2(left + galley.size().x + 9.0, 22.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    ui.painter().rect_filled(rect, 11, tone.ground(ui));
    if let Some(picture) = picture {
        ui.painter().text(
            rect.left_center() + vec2(8.0, 0.0),
            Align2::LEFT_CENTER,
            picture.unicode(),
            theme::icons(12.0),
            ink,
        );
    }
    ui.painter().galley(
        rect.left_center() + vec2(left, -galley.size().y / 2.0),
        galley,
        ink,
    );
    response
}

pub fn status(ui: &mut Ui, status: &StatusBadge) {
    let response = badge(ui, status.tone, Some(status.icon), status.word);
    if let Some(problem) = &status.problem {
        response.on_hover_text(problem.to_string());
    }
}

/// What happened and what to try, with `actions` from the right.
pub fn banner<T>(
    ui: &mut Ui,
    tone: Tone,
    what: &str,
    advice: &str,
    actions: impl FnOnce(&mut Ui) -> T,
) -> T {
    let frame = Frame::new()
        .fill(tone.ground(ui))
        .corner_radius(RADIUS)
        .inner_margin(Margin {
            left: 10,
            right: 4,
            top: 4,
            bottom: 4,
        });
    let words = |ui: &mut Ui| {
        let colours = palette(ui);
        ui.label(icon(tone.icon()).color(tone.colour(ui)))
            .widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{tone:?}")));
        let mut job = LayoutJob::simple(
            what.into(),
            FontId::proportional(13.0),
            colours.text,
            f32::INFINITY,
        );
        if !advice.is_empty() {
            job.append(
                &format!(" {advice}"),
                0.0,
                eframe::egui::TextFormat::simple(FontId::proportional(13.0), colours.weak),
            );
        }
        job.wrap.max_width = ui.available_width();
        let galley = ui.painter().layout_job(job);
        // One line sits in the middle of the row, and more go on from there.
        ui.vertical(|ui| {
            Frame::new()
                .inner_margin(Margin::symmetric(0, 6))
                .show(ui, |ui| ui.label(galley))
        });
    };
    frame
        .show(ui, |ui| {
            Sides::new().shrink_left().wrap().show(ui, words, actions).1
        })
        .inner
}

/// A banner with nothing to press.
pub fn advice(ui: &mut Ui, tone: Tone, what: &str, advice: &str) {
    banner(ui, tone, what, advice, |_| {});
}

pub fn note(ui: &mut Ui, tone: Tone, text: &str) {
    advice(ui, tone, text, "");
}

pub fn problem(ui: &mut Ui, problem: &Problem) {
    advice(ui, Tone::Bad, &problem.what, &problem.advice);
}
