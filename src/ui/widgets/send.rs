//! The Send button, with its ways to hold.

use std::time::Duration;

use eframe::egui::{Popup, Ui};
use lucide_icons::Icon;

use super::{Explain, inset, menu_item, menu_look, primary, wide_dropdown};
use crate::{
    engine::{Rank, Terms},
    ui::{app_state::AppState, commands::Command},
};

const HOLDS: [(Option<u64>, &str); 5] = [
    (Some(1), "Hold for 1 minute"),
    (Some(5), "Hold for 5 minutes"),
    (Some(15), "Hold for 15 minutes"),
    (Some(60), "Hold for an hour"),
    (None, "Hold until released"),
];

/// The entries of a menu.
pub fn hold_entries(ui: &mut Ui) -> Option<Terms> {
    menu_look(ui);
    let mut chosen = None;
    for (minutes, label) in HOLDS {
        if menu_item(ui, if minutes.is_some() { Icon::Timer } else { Icon::Pin }, label, "").clicked() {
            chosen = Some(Terms::new(Rank::Hold, minutes.map(Duration::from_mins)));
        }
    }
    chosen
}

/// From the right. Says how to send, when it is pressed by click or by shortcut.
pub fn send_button(ui: &mut Ui, app: &AppState, label: &str, why_not: Option<&str>) -> Option<Terms> {
    let send = primary(ui, Some(Command::Send.icon()), label, why_not).on_hover_text(Command::Send.keys(ui.ctx()));
    let hold = ui.unless(why_not, |ui| wide_dropdown(ui, "Hold", 0.0)).on_hover_text("Send it for a time");
    let held = Popup::menu(&hold).show(|ui| {
        inset(ui, |ui| ui.weak("Afterwards, what it covered goes on."));
        hold_entries(ui)
    });
    let is_sent = send.clicked() || (why_not.is_none() && app.commands.contains(&Command::Send));
    held.and_then(|shown| shown.inner).or(is_sent.then_some(Terms::PLAIN))
}
