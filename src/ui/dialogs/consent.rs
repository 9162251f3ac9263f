//! Asks before a project opens an address, a broker or a sensor.

use super::Confirm;
use crate::{problem::count, ui::state::app_state::AppState};

const MOST_LISTED: usize = 200;

/// Does nothing if all of it is agreed to.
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
    // Only what was listed: the project may be another by the time of the answer.
    app.open(Confirm::new(question, &words, "Allow", move |app| {
        app.permit(|permissions, _| permissions.agree(&project))
    }));
}
