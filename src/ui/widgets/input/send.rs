//! The Send button, with its ways to hold.

use std::time::Duration;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    engine::{ClaimOptions, Rank},
    ui::{
        state::{app_state::AppState, commands::UiCommand},
        widgets::{
            DisableWithReason, hold_label, inset, main_button, menu, menu_item, wide_dropdown,
        },
    },
};

const HOLD_MINUTES: [Option<u64>; 5] = [Some(1), Some(5), Some(15), Some(60), None];

/// A menu entry for each length of hold. Returns the one that was chosen.
pub fn hold_entries(ui: &mut Ui) -> Option<ClaimOptions> {
    let mut chosen = None;
    for minutes in HOLD_MINUTES {
        let icon = if minutes.is_some() {
            Icon::Timer
        } else {
            Icon::Pin
        };
        if menu_item(ui, icon, &hold_label(minutes), "").clicked() {
            chosen = Some(ClaimOptions::new(
                Rank::Hold,
                minutes.map(Duration::from_mins),
            ));
        }
    }
    chosen
}

/// How to send: with the hold that was chosen from a menu, or else plainly if the button was
/// pressed.
pub fn held_or_plain(held: Option<ClaimOptions>, is_pressed: bool) -> Option<ClaimOptions> {
    if held.is_none() && is_pressed {
        Some(ClaimOptions::PLAIN)
    } else {
        held
    }
}

/// The Send button and its Hold menu, laid out from the right. Says how to send, when either is
/// used by click or by shortcut.
pub fn send_button(
    ui: &mut Ui,
    app: &AppState,
    label: &str,
    why_not: Option<&str>,
) -> Option<ClaimOptions> {
    let is_sent = main_button(ui, app, UiCommand::Send.icon(), label, why_not);
    let hold = ui
        .unless(why_not, |ui| wide_dropdown(ui, "Hold", 0.0))
        .on_hover_text("Send it for a time");
    let held = menu(&hold, |ui| {
        inset(ui, |ui| ui.weak("Afterwards, what it covered goes on."));
        hold_entries(ui)
    });
    held_or_plain(held.flatten(), is_sent)
}
