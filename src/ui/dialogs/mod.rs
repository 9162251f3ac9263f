//! Dialogs. One is on show at a time.

mod consent;
mod devices;
mod file;
mod help;
pub mod import;
mod interrupt;
pub mod other_project;
mod questions;

pub use consent::ask_consent;
pub use devices::connection::ConnectionForm;
pub use devices::device::DeviceForm;
pub use devices::find::FindDialog;
pub use devices::group::GroupForm;
use eframe::egui::{
    Align2, Context, Event, Frame, Id, Key, Modal, Order, RichText, ScrollArea, Ui, vec2,
};
pub use file::{FilePicker, typed_path};
pub use help::{About, Shortcuts};
pub use interrupt::InterruptDialog;
pub use questions::{Confirm, Rename, disconnect, undo};

use super::{
    state::app_state::{AppState, Dialog, DialogFlow},
    theme, widgets,
};

/// Room for the title, the buttons and the margins.
const AROUND_BODY: f32 = 170.0;
/// Only a taller one moves up.
const USUAL_HEIGHT: f32 = 440.0;

pub fn show(ctx: &Context, app: &mut AppState) {
    let Some(mut dialog) = app.dialogs.pop() else {
        return;
    };
    let depth = app.dialogs.len();
    let title = dialog.title();
    let id = Id::unique(&title);
    let frame = Frame::popup(&ctx.global_style())
        .inner_margin(20)
        .corner_radius(12);
    // Below the menus' layer: there, a tap that opens a list would also raise the dialog over it.
    let area = Modal::default_area(id).order(Order::Middle);
    // Hung from its top, so that its first rows stay under the pointer as others come and go.
    let height = ctx
        .memory(|memory| memory.area_rect(id))
        .map_or(0.0, |rect| rect.height());
    let area = area.anchor(
        Align2::CENTER_TOP,
        vec2(
            0.0,
            (ctx.content_rect().height() - height.max(USUAL_HEIGHT)) / 2.0,
        ),
    );
    let focused = ctx.memory(|memory| memory.focused());
    // The Enter that opened it, or that is still held, does not answer it.
    let entered = ctx.memory(|memory| memory.areas().visible_last_frame(&area.layer()))
        && (focused.is_none() || ctx.text_edit_focused())
        && !ctx.any_popup_open()
        && ctx.input(|input| input.events.iter().any(is_fresh_enter));
    let shown = Modal::new(id).area(area).frame(frame).show(ctx, |ui| {
        ui.set_width(dialog.width());
        ui.label(RichText::new(&title).font(theme::strong(16.0)));
        ui.add_space(2.0);
        ui.spacing_mut().scroll.floating_allocated_width = 12.0;
        let tallest = ctx.content_rect().height() - AROUND_BODY;
        let area = ScrollArea::vertical()
            .max_height(tallest)
            .min_scrolled_height(tallest)
            .auto_shrink([false, true]);
        area.show(ui, |ui| dialog.body(ui, app));
        ui.add_space(6.0);
        ui.horizontal(|ui| widgets::from_right(ui, |ui| dialog.buttons(ui, app, entered)))
            .inner
    });
    // A stray click beside a half-filled form must not close it.
    let escaped = !shown.any_popup_open && ctx.input(|input| input.key_pressed(Key::Escape));
    if shown.inner == DialogFlow::Stay && !escaped {
        app.dialogs.insert(depth.min(app.dialogs.len()), dialog);
        if let Some(field) = focused.filter(|_| entered) {
            ctx.memory_mut(|memory| memory.request_focus(field));
        }
    } else {
        ctx.request_repaint();
    }
}

fn is_fresh_enter(event: &Event) -> bool {
    matches!(
        event,
        Event::Key {
            key: Key::Enter,
            pressed: true,
            repeat: false,
            ..
        }
    )
}

/// The usual two buttons.
pub fn accept_or_cancel(
    ui: &mut Ui,
    label: &str,
    why_not: Option<&str>,
    entered: bool,
    accept: impl FnOnce(),
) -> DialogFlow {
    let accepted =
        widgets::primary(ui, None, label, why_not).clicked() || (entered && why_not.is_none());
    if accepted {
        accept();
    }
    if ui.button("Cancel").clicked() || accepted {
        DialogFlow::Close
    } else {
        DialogFlow::Stay
    }
}

/// Gives a dialog's field the keyboard, with its text selected, the first time that it is on show.
fn focus_once(ui: &Ui, field: &eframe::egui::Response, done: &mut bool) {
    if !ui.is_sizing_pass() && !std::mem::replace(done, true) {
        field.request_focus();
        widgets::select_text(ui.ctx(), field.id, 0..usize::from(u16::MAX));
    }
}
