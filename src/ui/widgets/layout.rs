//! Cards, rows and bars.

use eframe::egui::{
    Align, Align2, CentralPanel, Color32, FontId, Frame, Label, Layout, Margin, Panel, Rect,
    Response, RichText, Role, ScrollArea, Sides, Stroke, StrokeKind, Ui, WidgetInfo, pos2,
    text::{LayoutJob, TextWrapping},
    vec2,
};
use lucide_icons::Icon;

use super::icon_button;
use crate::ui::theme::{self, CONTROL_HEIGHT, PAD, RADIUS, palette};

const LABEL_WIDTH: f32 = 116.0;

pub fn card_frame(ui: &Ui) -> Frame {
    let colours = palette(ui);
    Frame::new()
        .fill(colours.card)
        .stroke(Stroke::new(1.0, colours.border))
        .corner_radius(8)
        .inner_margin(12)
}

pub fn card<T>(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let shown = card_frame(ui).show(ui, |ui| {
        let inside = ui.push_id(title, |ui| {
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                ui.set_width(ui.available_width());
                heading(ui, title);
                contents(ui)
            })
        });
        inside.inner.inner
    });
    shown.inner
}

pub fn heading(ui: &mut Ui, title: &str) {
    ui.label(RichText::new(title).font(theme::strong(13.0)));
}

/// Two columns where each can have `least` width, else one after the other. `part` gets 0, then 1.
pub fn side_by_side(ui: &mut Ui, least: f32, mut part: impl FnMut(&mut Ui, usize)) {
    if ui.available_width() < 2.0 * least {
        part(ui, 0);
        return part(ui, 1);
    }
    ui.columns(2, |columns| {
        for (index, ui) in columns.iter_mut().enumerate() {
            ui.with_layout(Layout::top_down(Align::Min), |ui| part(ui, index));
        }
    });
}

/// A label with its controls, which it also names for screen readers.
pub fn row<T>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let shown = ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(
            vec2(LABEL_WIDTH, CONTROL_HEIGHT),
            eframe::egui::Sense::hover(),
        );
        cut_text(
            ui,
            rect,
            label,
            FontId::proportional(13.0),
            palette(ui).weak,
        );
        ui.push_id(label, |ui| ui.name_inputs(label, contents))
            .inner
    });
    shown.inner
}

pub fn inset<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    Frame::new()
        .inner_margin(Margin::symmetric(8, 0))
        .show(ui, contents)
        .inner
}

/// Weak text that wraps, also in a row.
pub fn hint(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).weak()).wrap());
}

/// Weak text that is cut to the room left in its row.
pub fn aside(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).weak()).truncate());
}

/// The scrolling part of a panel. It comes after the panel's bar.
pub fn page(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    CentralPanel::no_frame().show(ui, |ui| {
        let area = ScrollArea::vertical()
            .id_salt(name)
            .auto_shrink(false)
            .content_margin(Margin::symmetric(PAD, 10));
        area.show(ui, contents);
    });
}

/// The bar at the foot of a panel.
pub fn bar<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    bar_named(ui, "panel bar", contents)
}

/// For a second bar, above the first.
pub fn bar_named<T>(ui: &mut Ui, name: &'static str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let frame = Frame::new()
        .fill(palette(ui).card)
        .inner_margin(Margin::symmetric(PAD, 8));
    let row = Panel::bottom(name)
        .frame(frame)
        .resizable(false)
        .show(ui, |ui| ui.horizontal(contents))
        .inner;
    ui.ctx().accesskit_node_builder(row.response.id, |node| {
        node.set_role(eframe::egui::Role::Toolbar)
    });
    row.inner
}

/// The rest of a row, filled from the right.
pub fn from_right<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    ui.with_layout(Layout::right_to_left(Align::Center), contents)
        .inner
}

/// What [`from_right`] has left of its row, filled from the left again.
pub fn from_left<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    ui.with_layout(Layout::left_to_right(Align::Center), contents)
        .inner
}

/// Returns its button for adding.
pub fn sidebar_heading(ui: &mut Ui, title: &str, adding: &str) -> Response {
    let title = RichText::new(title.to_uppercase())
        .font(theme::strong(11.0))
        .extra_letter_spacing(0.6)
        .weak();
    let (_, add) = Sides::new().show(
        ui,
        |ui| inset(ui, |ui| ui.label(title)),
        |ui| icon_button(ui, Icon::Plus, adding),
    );
    ui.add_space(-6.0);
    add
}

/// Names a hand-drawn widget for screen readers, and marks it while it has the keyboard.
fn selectable(ui: &Ui, response: &Response, label: &str, selected: bool) {
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), selected, label));
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if response.has_focus() {
        ui.painter().rect_stroke(
            response.rect,
            RADIUS,
            ui.visuals().selection.stroke,
            StrokeKind::Inside,
        );
    }
}

/// The ground of a row that is drawn by hand, and its accessible label.
pub fn list_row(ui: &Ui, response: &Response, label: &str, selected: bool) {
    if selected || response.hovered() {
        let fill = if selected {
            palette(ui).selected
        } else {
            palette(ui).hover.gamma_multiply(0.6)
        };
        ui.painter().rect_filled(response.rect, RADIUS, fill);
    }
    selectable(ui, response, label, selected);
}

/// Gives screen readers a remark that is only painted beside a row's name.
pub fn describe(response: &Response, remark: &str) {
    response.ctx.accesskit_node_builder(response.id, |node| {
        node.set_description(remark);
    });
}

/// Like [`list_row`], with an edge.
pub fn tile(ui: &Ui, response: &Response, label: &str, selected: bool) {
    let colours = palette(ui);
    let (fill, edge) = match (selected, response.hovered()) {
        (true, _) => (colours.selected, colours.accent),
        (_, true) => (colours.control, colours.weak),
        _ => (colours.card, colours.border),
    };
    ui.painter().rect(
        response.rect,
        RADIUS,
        fill,
        Stroke::new(1.0, edge),
        StrokeKind::Inside,
    );
    selectable(ui, response, label, selected);
}

/// One line at the left of `rect`, cut to fit.
pub fn cut_text(ui: &Ui, rect: Rect, text: &str, font: FontId, ink: Color32) {
    let mut job = LayoutJob::simple_singleline(text.into(), font, ink);
    job.wrap = TextWrapping::truncate_at_width(rect.width().max(0.0));
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(
        pos2(rect.left(), rect.center().y - galley.size().y / 2.0),
        galley,
        ink,
    );
}

/// A thin line between groups of controls in a row.
pub fn divider(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(9.0, CONTROL_HEIGHT), eframe::egui::Sense::hover());
    ui.painter().vline(
        rect.center().x,
        rect.y_range().shrink(5.0),
        Stroke::new(1.0, palette(ui).border),
    );
}

/// The dark face of a sign, a tower or a display.
pub fn paint_face(ui: &Ui, rect: Rect) {
    let edge = Stroke::new(1.0, theme::FACE_EDGE);
    ui.painter()
        .rect(rect, 8, theme::FACE, edge, StrokeKind::Inside);
}

/// A dark face that fills `ui`, with a figure and a remark.
pub fn words_on_face(ui: &mut Ui, figure: &str, remark: &str) {
    let (rect, response) =
        ui.allocate_exact_size(ui.available_size(), eframe::egui::Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{figure}, {remark}")));
    ui.painter().rect_filled(rect, 6, theme::FACE);
    let inner = rect.shrink2(vec2(14.0, 0.0));
    ui.painter().text(
        inner.right_center(),
        Align2::RIGHT_CENTER,
        figure,
        FontId::monospace(28.0),
        Color32::WHITE,
    );
    ui.painter().text(
        inner.left_center(),
        Align2::LEFT_CENTER,
        remark,
        theme::strong(13.0),
        theme::ON_FACE,
    );
}
