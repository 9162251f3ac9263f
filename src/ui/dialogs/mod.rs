//! Dialogs. One is on show at a time.

mod connection;
mod device;
mod file;
mod find;
mod group;
mod help;
pub mod import;
mod interrupt;
mod questions;

pub use connection::ConnectionForm;
pub use device::DeviceForm;
use eframe::egui::{Context, Frame, Id, Key, Modal, Order, RichText, ScrollArea, Ui};
pub use file::{FilePicker, typed_path};
pub use find::Finder;
pub use group::GroupForm;
pub use help::{About, Shortcuts};
pub use interrupt::Interruption;
pub use questions::{Confirm, Rename};

use super::{desk::Desk, theme, widgets};

/// Room for the title, the buttons and the margins.
const AROUND_BODY: f32 = 170.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Close,
}

pub trait Dialog {
    fn title(&self) -> String;

    fn width(&self) -> f32 {
        480.0
    }

    fn body(&mut self, ui: &mut Ui, desk: &mut Desk);

    /// Laid out from the right.
    fn buttons(&mut self, ui: &mut Ui, desk: &mut Desk) -> Flow;
}

pub fn show(ctx: &Context, desk: &mut Desk) {
    let Some(mut dialog) = desk.dialogs.pop() else { return };
    let (depth, title) = (desk.dialogs.len(), dialog.title());
    let frame = Frame::popup(&ctx.global_style()).inner_margin(20).corner_radius(12);
    // Below the menus' layer: there, a tap that opens a list would also raise the dialog over it.
    let area = Modal::default_area(Id::unique(&title)).order(Order::Middle);
    let shown = Modal::new(Id::unique(&title)).area(area).frame(frame).show(ctx, |ui| {
        ui.set_width(dialog.width());
        ui.label(RichText::new(&title).font(theme::strong(16.0)));
        ui.add_space(2.0);
        ui.spacing_mut().scroll.floating_allocated_width = 12.0;
        let tallest = ctx.content_rect().height() - AROUND_BODY;
        let area = ScrollArea::vertical().max_height(tallest).min_scrolled_height(tallest).auto_shrink([false, true]);
        area.show(ui, |ui| dialog.body(ui, desk));
        ui.add_space(6.0);
        ui.horizontal(|ui| widgets::from_right(ui, |ui| dialog.buttons(ui, desk))).inner
    });
    // A stray click beside a half-filled form must not close it.
    let escaped = !shown.any_popup_open && ctx.input(|input| input.key_pressed(Key::Escape));
    if shown.inner == Flow::Stay && !escaped {
        desk.dialogs.insert(depth.min(desk.dialogs.len()), dialog);
    } else {
        ctx.request_repaint();
    }
}

/// The usual two buttons. `entered` says that Enter was pressed in the dialog's field.
fn accept_or_cancel(ui: &mut Ui, label: &str, why_not: Option<&str>, entered: bool, accept: impl FnOnce()) -> Flow {
    let accepted = widgets::primary(ui, None, label, why_not).clicked() || (entered && why_not.is_none());
    if accepted {
        accept();
    }
    if ui.button("Cancel").clicked() || accepted { Flow::Close } else { Flow::Stay }
}

/// Gives a dialog's field the keyboard, with its text selected, the first time that it is on show.
fn focus_once(ui: &Ui, field: &eframe::egui::Response, done: &mut bool) {
    use eframe::egui::{
        TextEdit,
        text::{CCursor, CCursorRange},
    };
    if !ui.is_sizing_pass() && !std::mem::replace(done, true) {
        field.request_focus();
        let mut state = TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
        state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(usize::from(u16::MAX)))));
        state.store(ui.ctx(), field.id);
    }
}
