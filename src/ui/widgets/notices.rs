//! Draws the notices, over the foot of the window.

use eframe::egui::{Align2, Area, Context, Frame, Id, Order, Ui, vec2};
use lucide_icons::Icon;

use super::{banner, icon_button};
use crate::ui::state::{
    clock::now,
    notices::{NoticeAction, Notices},
};

const WIDTH: f32 = 520.0;
/// Clear of the send bar.
const ABOVE_BOTTOM: f32 = 96.0;

/// Returns the action whose button was pressed.
pub fn show(ctx: &Context, Notices(notices): &mut Notices) -> Option<NoticeAction> {
    notices.retain(|notice| notice.until.is_none_or(|until| now() < until));
    if notices.is_empty() {
        return None;
    }
    if let Some(until) = notices.iter().filter_map(|notice| notice.until).min() {
        ctx.request_repaint_after(until.saturating_sub(now()));
    }
    let mut taken = None;
    let area = Area::new(Id::unique("notices")).order(Order::Foreground);
    area.anchor(Align2::CENTER_BOTTOM, vec2(0.0, -ABOVE_BOTTOM))
        .show(ctx, |ui| {
            ui.set_width(WIDTH);
            notices.retain(|notice| {
                let buttons = |ui: &mut Ui| {
                    let dismissed = icon_button(ui, Icon::X, "Dismiss").clicked();
                    let label = match notice.offer {
                        Some(NoticeAction::Undo) => "Undo",
                        Some(NoticeAction::Order(label, _)) => label,
                        None => return dismissed,
                    };
                    let pressed = ui.button(label).clicked();
                    if pressed {
                        taken.clone_from(&notice.offer);
                    }
                    dismissed || pressed
                };
                let words = &notice.words;
                let frame = Frame::popup(ui.style()).inner_margin(0);
                let shown = frame.show(ui, |ui| {
                    banner(ui, notice.tone, &words.what, &words.advice, buttons)
                });
                let is_closed = shown.inner;
                !is_closed
            });
        });
    taken
}
