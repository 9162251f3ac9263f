//! The modal dialogs, and the frame that they share. One is on show at a time.

mod consent;
mod devices;
mod export;
mod file;
pub mod fonts;
mod gallery;
mod help;
pub mod import;
mod interrupt;
mod language;
pub mod other_project;
mod questions;

use eframe::egui::{
    Align2, Area, Context, Event, Frame, Id, Key, Modal, Order, RichText, ScrollArea, Ui, vec2,
};

pub use self::{
    consent::ask_consent,
    devices::{connection::ConnectionForm, device::DeviceForm, find::FindDialog, group::GroupForm},
    export::ExportDialog,
    file::{FilePicker, typed_path},
    gallery::GalleryDialog,
    help::{AboutDialog, ShortcutsDialog},
    interrupt::InterruptDialog,
    language::LanguageDialog,
    questions::{ConfirmDialog, RenameDialog, disconnect, undo},
};
use super::{
    state::app_state::{AppState, Dialog, DialogFlow},
    theme, widgets,
};

/// Room for the title, the buttons and the margins.
const AROUND_BODY: f32 = 170.0;
/// Dialogs up to this height have their top at the same place. A taller one moves up.
const USUAL_HEIGHT: f32 = 440.0;

/// Draws the dialog that is on top, and closes it if it is answered.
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
    let area = placed_area(ctx, id);
    let focused = ctx.memory(|memory| memory.focused());
    // The Enter that opened the dialog, or that is still held, does not answer it.
    let entered = ctx.memory(|memory| memory.areas().visible_last_frame(&area.layer()))
        && (focused.is_none() || ctx.text_edit_focused())
        && !ctx.any_popup_open()
        && ctx.input(|input| input.events.iter().any(is_fresh_enter));
    let shown = Modal::new(id).area(area).frame(frame).show(ctx, |ui| {
        contents(ui, app, dialog.as_mut(), &title, entered)
    });
    // A stray click beside a half-filled form must not close it.
    let escaped = !shown.any_popup_open && ctx.input(|input| input.key_pressed(Key::Escape));
    if shown.inner == DialogFlow::Stay && !escaped {
        app.dialogs.insert(depth.min(app.dialogs.len()), dialog);
        // Enter took the keyboard from the field, though the form was not accepted.
        if entered && let Some(field) = focused {
            ctx.memory_mut(|memory| memory.request_focus(field));
        }
    } else {
        ctx.request_repaint();
    }
}

fn placed_area(ctx: &Context, id: Id) -> Area {
    // It lies below the menus' layer. On that layer, a tap that opens a list would also raise the
    // dialog over the list.
    let area = Modal::default_area(id).order(Order::Middle);
    // It is anchored by its top, so that its first rows stay under the pointer as others come and
    // go.
    let height = ctx
        .memory(|memory| memory.area_rect(id))
        .map_or(0.0, |rect| rect.height());
    let top = (ctx.content_rect().height() - height.max(USUAL_HEIGHT)) / 2.0;
    area.anchor(Align2::CENTER_TOP, vec2(0.0, top))
}

/// The title, the scrolling body and the row of buttons.
fn contents(
    ui: &mut Ui,
    app: &mut AppState,
    dialog: &mut dyn Dialog,
    title: &str,
    entered: bool,
) -> DialogFlow {
    ui.set_width(dialog.width());
    ui.label(RichText::new(title).font(theme::strong(16.0)));
    ui.add_space(2.0);

    ui.spacing_mut().scroll.floating_allocated_width = 12.0;
    let tallest = ui.ctx().content_rect().height() - AROUND_BODY;
    let area = ScrollArea::vertical()
        .max_height(tallest)
        .min_scrolled_height(tallest)
        .auto_shrink([false, true]);
    area.show(ui, |ui| dialog.body(ui, app));

    ui.add_space(6.0);
    ui.horizontal(|ui| widgets::from_right(ui, |ui| dialog.buttons(ui, app, entered)))
        .inner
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

/// A primary button, which Enter presses too, and Cancel. Either closes the dialog.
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
    if !*done && !ui.is_sizing_pass() {
        *done = true;
        field.request_focus();
        widgets::select_text(ui.ctx(), field.id, 0..usize::from(u16::MAX));
    }
}
