//! The Send button, with its ways to hold.

use std::time::Duration;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::ui::widgets::{Explain, hold_label, inset, main_button, menu, menu_item, wide_dropdown};
use crate::{
    engine::{ClaimOptions, Rank},
    ui::state::{app_state::AppState, commands::UiCommand},
};

const HOLD_MINUTES: [Option<u64>; 5] = [Some(1), Some(5), Some(15), Some(60), None];

/// The entries of a menu.
pub fn hold_entries(ui: &mut Ui) -> Option<ClaimOptions> {
    let mut chosen = None;
    for minutes in HOLD_MINUTES {
        if menu_item(
            ui,
            if minutes.is_some() {
                Icon::Timer
            } else {
                Icon::Pin
            },
            &hold_label(minutes),
            "",
        )
        .clicked()
        {
            chosen = Some(ClaimOptions::new(
                Rank::Hold,
                minutes.map(Duration::from_mins),
            ));
        }
    }
    chosen
}

/// From the right. Says how to send, when it is pressed by click or by shortcut.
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
    held.flatten().or(is_sent.then_some(ClaimOptions::PLAIN))
}
