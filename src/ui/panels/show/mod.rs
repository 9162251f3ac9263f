//! The Show tab, where shows are built and played.

mod preview;
mod steps;
mod week;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    content::text::message::Field,
    engine::{Order, Rank},
    ids::ShowId,
    project::{Project, Show, StepContent, Target},
    ui::{
        dialogs::{ExportDialog, RenameDialog},
        parts::playing::ActiveClaim,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            commands::UiCommand,
            tab::Tab,
        },
        widgets::{self, Tone, menu_item},
    },
};

#[derive(Default)]
pub struct ShowPanel {
    previewing: Option<preview::ShowPreview>,
    /// What was chosen in the tree when a show was last picked for it.
    picked_for: Option<Target>,
}

/// What is chosen in the tree, if a show can play on it.
fn chosen_target(app: &AppState, chosen: &ChosenDevices) -> Option<Target> {
    let has_board = chosen.boards().next().is_some();
    if has_board {
        app.workspace.selection.target()
    } else {
        None
    }
}

/// Whether a show plays on every device of `target`. Without a target on either side, it counts as
/// doing so.
fn plays_on_all_of(project: &Project, show: &Show, target: Option<Target>) -> bool {
    let Some((wanted, own)) = target.zip(show.target) else {
        return true;
    };
    let covered = project.recipients(own).devices;
    let wanted = project.recipients(wanted).devices;
    wanted.iter().all(|id| covered.contains(id))
}

/// The buttons of a show that is playing, laid out from the right.
fn playing_controls(
    ui: &mut Ui,
    app: &AppState,
    chosen: &ChosenDevices,
    show: ShowId,
    paused: bool,
) {
    let (icon, label) = if paused {
        (Icon::Play, "Carry on")
    } else {
        (Icon::Pause, "Pause")
    };
    if widgets::primary(ui, Some(icon), label, None).clicked() {
        app.order(Order::Pause(show, !paused));
    }
    if widgets::button(ui, Icon::SkipForward, "Skip").clicked() {
        app.order(Order::Skip(show));
    }
    if widgets::button(ui, Icon::CircleStop, "Stop").clicked() {
        app.order(Order::Stop(show));
    }
    let covering = ActiveClaim::on(app.live(), &chosen.devices)
        .filter(|it| it.claim.slot.rank > Rank::Base && it.outlet == it.device.main_outlet());
    let remark = match covering {
        Some(active) => format!("Covered: {}.", active.words(app)),
        None => "It plays while Signalbox runs.".into(),
    };
    widgets::aside(ui, remark);
}

/// The row above the steps: which show is open, what it plays on, and whether it loops.
fn top_row(
    ui: &mut Ui,
    app: &mut AppState,
    chosen: &ChosenDevices,
    stored: Option<&Show>,
    show: &mut Show,
) {
    show_menu(ui, app, chosen, stored);
    ui.weak("plays on");
    let targets = chosen
        .project
        .board_targets()
        .map(|(target, name)| (Some(target), name));
    widgets::choice(ui, "Plays on", 200.0, &mut show.target, targets);
    ui.checkbox(&mut show.looping, "Loop");
    widgets::from_right(ui, |ui| steps::add_menu(ui, app, show));
}

/// Puts an edited show in the project, in place of `stored` or as a new one.
fn store(app: &mut AppState, project: &Project, stored: Option<&Show>, show: &Show) {
    let id = app.adjust("Edit show", show.id.0, |project| {
        let id = stored.map_or_else(|| project.add_show(&show.name, None).id, |stored| stored.id);
        if let Some(old) = project.show_mut(id) {
            *old = Show { id, ..show.clone() };
        }
        id
    });
    app.workspace.show = Some(id);
    let has_new_target = stored.is_some_and(|stored| stored.target != show.target);
    if has_new_target && app.live().show(id).is_some() {
        play(app, project, show);
    }
}

impl ShowPanel {
    /// The show to edit for `target`. The `open` one stays while the user's choice in the tree
    /// does.
    fn pick<'a>(
        &mut self,
        project: &'a Project,
        open: Option<&'a Show>,
        target: Option<Target>,
    ) -> Option<&'a Show> {
        let is_same_choice = self.picked_for == target;
        self.picked_for = target;
        if open.is_some_and(|show| is_same_choice || show.target == target) {
            return open;
        }
        if let Some(own) = project.shows.iter().find(|show| show.target == target) {
            return Some(own);
        }
        // Only one that plays on all that is chosen, so that Play does what the heading says.
        open.into_iter()
            .chain(&project.shows)
            .find(|show| plays_on_all_of(project, show, target))
    }

    fn controls(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, show: &Show) {
        let empty = show.steps.is_empty().then_some("Add a step first.");
        let (icon, label) = if self.previewing.is_some() {
            (Icon::EyeOff, "Stop the preview")
        } else {
            (Icon::Eye, "Preview")
        };
        if widgets::button_unless(ui, icon, label, empty).clicked() {
            self.previewing = match self.previewing {
                Some(_) => None,
                None => Some(preview::ShowPreview::start(app, chosen, show.id)),
            };
        }
        widgets::command_button(ui, app, UiCommand::Interrupt, chosen.why_no_interrupt());
        widgets::from_right(ui, |ui| {
            if let Some(playing) = app.live().show(show.id) {
                return playing_controls(ui, app, chosen, show.id, playing.paused);
            }
            let no_target = show
                .target
                .is_none()
                .then_some("Choose what it plays on first.");
            if widgets::main_button(ui, app, Icon::Play, "Play", empty.or(no_target)) {
                self.previewing = None;
                play(app, chosen.project, show);
            }
        });
    }
}

impl Panel for ShowPanel {
    fn tab(&self) -> Tab {
        Tab::SHOW
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_for_boards()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let project = chosen.project;
        let target = chosen_target(app, chosen);
        let open = app.workspace.show.and_then(|id| project.show(id));
        let stored = self.pick(project, open, target);
        app.workspace.show = stored.map(|show| show.id);
        // With no show, the first step makes one.
        let blank = Show {
            id: ShowId(0),
            name: "Show".into(),
            target,
            looping: true,
            steps: Vec::new(),
        };
        let mut show = stored.unwrap_or(&blank).clone();
        if show.steps.is_empty()
            || self
                .previewing
                .as_ref()
                .is_some_and(|it| it.show != show.id)
        {
            self.previewing = None;
        }

        widgets::bar(ui, |ui| self.controls(ui, app, chosen, &show));
        widgets::page(ui, "show", |ui| {
            ui.horizontal(|ui| top_row(ui, app, chosen, stored, &mut show));
            let playing = app.live().show(show.id);
            if playing.is_some_and(|playing| playing.step.is_none()) {
                widgets::note(
                    ui,
                    Tone::Plain,
                    "No step is within its hours now, so its devices are dark until one is.",
                );
            }
            let current = match &mut self.previewing {
                Some(preview) => preview.show(ui, app, chosen, &show),
                None => playing.and_then(|playing| playing.step),
            };
            steps::list(ui, app, chosen, &mut show, current);
        });
        if show != *stored.unwrap_or(&blank) {
            store(app, project, stored, &show);
        }
    }
}

/// Connects the show's devices, and the scales whose weight its messages hold, and starts it.
fn play(app: &mut AppState, project: &Project, show: &Show) {
    let mut to = project.cast(show);
    for step in &show.steps {
        if let StepContent::Item(id) = step.subject
            && let Some(item) = project.item(id)
        {
            for field in item
                .messages()
                .into_iter()
                .flat_map(|message| message.fields())
            {
                if let Field::Weight(scale) = field {
                    to.devices.push(*scale);
                }
            }
        }
    }
    app.reach(&to);
    app.order(Order::Play(show.id));
}

fn show_menu(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, open: Option<&Show>) {
    let name = widgets::shortened(open.map_or("New show", |show| &show.name), 28);
    let button = widgets::dropdown(ui, &name).accessible_name("Shows");
    widgets::menu(&button, |ui| {
        for show in &chosen.project.shows {
            let state = if app.live().show(show.id).is_some() {
                "playing"
            } else {
                ""
            };
            if menu_item(ui, Icon::ListVideo, &show.name, state).clicked() {
                app.workspace.show = Some(show.id);
            }
        }
        ui.separator();
        if menu_item(ui, Icon::Plus, "New show", "").clicked() {
            let target = chosen_target(app, chosen);
            app.workspace.show =
                Some(app.edit("New show", |project| project.add_show("Show", target).id));
        }
        let Some(show @ &Show { id, ref name, .. }) = open else {
            return;
        };
        let empty = show.steps.is_empty().then_some("Add a step first.");
        if widgets::menu_item_unless(ui, Icon::Download, "Export…", empty).clicked() {
            app.open(ExportDialog::of_playlist(app, chosen, show));
        }
        if widgets::command_item(ui, UiCommand::Rename).clicked() {
            app.open(RenameDialog::new(name, move |project| {
                Some(&mut project.show_mut(id)?.name)
            }));
        }
        if widgets::command_item(ui, UiCommand::Remove).clicked() {
            app.remove("Delete show", name, |project| {
                project.shows.retain(|show| show.id != id)
            });
        }
    });
}
