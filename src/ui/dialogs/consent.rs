//! Asks before a project opens an address, a broker or a sensor.

use super::ConfirmDialog;
use crate::{problem::count, ui::state::app_state::AppState};

const MOST_LISTED: usize = 200;

/// Lists what the project would open and asks for consent. Does nothing if all of it is already
/// allowed.
pub fn ask_consent(app: &mut AppState) {
    let project = app.project();
    let missing = app.workspace.permissions.missing(&project);
    if missing.is_empty() {
        return;
    }
    let mut lines: Vec<_> = missing
        .iter()
        .take(MOST_LISTED)
        .map(|access| format!("•  {access}"))
        .collect();
    if missing.len() > MOST_LISTED {
        lines.push(format!(
            "•  and do {}",
            count(missing.len() - MOST_LISTED, "more thing")
        ));
    }
    let words = format!(
        "This project would\n{}\n\nAllow it only if you trust whoever made it.",
        lines.join("\n")
    );
    let question = format!("Let “{}” use its sources?", app.workspace.document.name());
    // Agree to the project that was listed, since another may be open by the time of the answer.
    app.open(ConfirmDialog::new(question, &words, "Allow", move |app| {
        app.permit(|permissions, _| permissions.agree(&project))
    }));
}
