//! Drag and drop between lists, and within one.

use std::any::Any;

use eframe::egui::{Area, CursorIcon, Frame, Id, Order, Response, Stroke, Ui, vec2};

use crate::ui::theme::palette;

/// One entry of a list that the user can put in order.
#[derive(Clone, Copy)]
pub struct ListEntry {
    /// The list's name, so that an entry cannot be dropped into another list.
    pub list: &'static str,
    pub index: usize,
}

/// The move of one entry within its list.
#[derive(Clone, Copy)]
pub struct ListMove {
    pub from: usize,
    pub to: usize,
}

impl ListMove {
    /// Does nothing for an index outside the list.
    pub fn apply<T>(self, list: &mut Vec<T>) {
        if self.from.max(self.to) < list.len() {
            let entry = list.remove(self.from);
            list.insert(self.to, entry);
        }
    }
}

/// Lets a widget be dragged with `payload`. `label` follows the pointer meanwhile.
pub fn draggable(response: &Response, payload: impl Any + Send + Sync, label: &str) {
    response.dnd_set_drag_payload(payload);
    if response.dragged()
        && let Some(pointer) = response.interact_pointer_pos()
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

/// Marks the nearer edge of entry `index` while a `T` hovers, and gives the place to insert at when
/// it is dropped.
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
    if sideways {
        let x = if after { rect.right() } else { rect.left() };
        ui.painter().vline(x, rect.y_range(), stroke);
    } else {
        let y = if after { rect.bottom() } else { rect.top() };
        ui.painter().hline(rect.x_range(), y, stroke);
    }
    let payload = *response.dnd_release_payload::<T>()?;
    Some((payload, index + usize::from(after)))
}

/// Lets an entry be dragged, and others of its list be dropped beside it.
pub fn reorder(
    ui: &Ui,
    response: &Response,
    entry: ListEntry,
    label: &str,
    sideways: bool,
) -> Option<ListMove> {
    draggable(response, entry, label);
    if response.dnd_hover_payload::<ListEntry>()?.list != entry.list {
        return None;
    }
    let (dragged, gap) = dropped_at::<ListEntry>(ui, response, entry.index, sideways)?;
    let from = dragged.index;
    // The entries after the dragged one move up when it is taken out.
    let to = if gap > from { gap - 1 } else { gap };
    Some(ListMove { from, to })
}
