//! Drag and drop between lists, and within one.

use std::any::Any;

use eframe::egui::{Area, CursorIcon, Frame, Id, Order, Response, Stroke, Ui, vec2};

use crate::ui::theme::palette;

/// An entry that is being moved within the list of this name.
#[derive(Clone, Copy)]
struct DraggedRow(&'static str, usize);

/// `label` follows the pointer.
pub fn draggable(response: &Response, payload: impl Any + Send + Sync, label: &str) {
    response.dnd_set_drag_payload(payload);
    if let Some(pointer) = response
        .interact_pointer_pos()
        .filter(|_| response.dragged())
    {
        response.ctx.set_cursor_icon(CursorIcon::Grabbing);
        let area = Area::new(Id::unique("dragged"))
            .order(Order::Tooltip)
            .interactable(false)
            .fixed_pos(pointer + vec2(14.0, 10.0));
        area.show(&response.ctx, |ui| {
            Frame::popup(ui.style()).show(ui, |ui| ui.add(eframe::egui::Label::new(label).extend()))
        });
    }
}

/// Marks the nearer edge of entry `index` while a `T` hovers, and gives the place to insert at when it is dropped.
pub fn dropped_at<T: Any + Send + Sync + Copy>(
    ui: &Ui,
    response: &Response,
    index: usize,
    sideways: bool,
) -> Option<(T, usize)> {
    response.dnd_hover_payload::<T>()?;
    let rect = response.rect.expand(2.0);
    let pointer = ui.ctx().pointer_latest_pos()?;
    let after = if sideways {
        pointer.x > rect.center().x
    } else {
        pointer.y > rect.center().y
    };
    let stroke = Stroke::new(2.0, palette(ui).accent_text);
    match sideways {
        true => ui.painter().vline(
            if after { rect.right() } else { rect.left() },
            rect.y_range(),
            stroke,
        ),
        false => ui.painter().hline(
            rect.x_range(),
            if after { rect.bottom() } else { rect.top() },
            stroke,
        ),
    };
    Some((
        *response.dnd_release_payload::<T>()?,
        index + usize::from(after),
    ))
}

/// Lets entry `index` of `list` be dragged, and others be dropped beside it. Gives the old and the new index.
pub fn reorder(
    ui: &Ui,
    response: &Response,
    (list, index): (&'static str, usize),
    label: &str,
    sideways: bool,
) -> Option<(usize, usize)> {
    draggable(response, DraggedRow(list, index), label);
    response
        .dnd_hover_payload::<DraggedRow>()
        .filter(|moving| moving.0 == list)?;
    let (DraggedRow(_, from), to) = dropped_at(ui, response, index, sideways)?;
    Some((from, to - usize::from(to > from)))
}

/// Does nothing for an index outside the list.
pub fn shift<T>(list: &mut Vec<T>, (from, to): (usize, usize)) {
    if from.max(to) < list.len() {
        let entry = list.remove(from);
        list.insert(to, entry);
    }
}
