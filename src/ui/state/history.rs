//! Removals, Undo and Redo, with a word about what they changed.

use super::app_state::AppState;
use crate::{
    problem::count,
    project::{Document, Project},
};

#[derive(Clone, Copy)]
pub enum HistoryStep {
    Undo,
    Redo,
}

impl AppState {
    /// Takes something out of the project, and says what went with it.
    pub fn remove(&mut self, label: &'static str, name: &str, change: impl FnOnce(&mut Project)) {
        let before = self.project();
        self.edit(label, |project| {
            change(project);
            project.drop_loose_ends();
        });
        let steps = |project: &Project| {
            project
                .shows
                .iter()
                .map(|show| show.steps.len())
                .sum::<usize>()
        };
        let after = self.project();
        let on_buses = if before.buses.len() > after.buses.len() {
            before.devices.len() - after.devices.len()
        } else {
            0
        };
        let lost = [
            (on_buses, "device"),
            (before.links.len() - after.links.len(), "link"),
            (steps(&before) - steps(&after), "show step"),
        ];
        let lost: Vec<_> = lost
            .into_iter()
            .filter(|(number, _)| *number > 0)
            .map(|(number, what)| count(number, what))
            .collect();
        let with = if lost.is_empty() {
            String::new()
        } else {
            format!(", with {}", lost.join(" and "))
        };
        self.notices
            .undoable(format!("“{name}” was removed{with}."));
    }

    /// Undoes or redoes an edit, and says which, unless it changed the picture or the message on
    /// show.
    pub fn step_history(&mut self, step: HistoryStep) {
        let workspace = &self.workspace;
        let (verb, label) = match step {
            HistoryStep::Undo => ("Undone", workspace.document.undo_label()),
            HistoryStep::Redo => ("Redone", workspace.document.redo_label()),
        };
        let before = self.project();
        let open = workspace.item_in(workspace.tab);
        self.with_document(match step {
            HistoryStep::Undo => Document::undo,
            HistoryStep::Redo => Document::redo,
        });
        let is_seen = open.is_some_and(|item| before.item(item.id) != self.project().item(item.id));
        if !is_seen && let Some(label) = label {
            self.notices
                .done(format!("{verb}: {}.", label.to_lowercase()));
        }
    }
}
