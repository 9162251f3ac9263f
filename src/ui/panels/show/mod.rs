//! Builds and plays shows.

mod preview;
mod steps;
mod week;

use std::time::Duration;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    engine::{Order, Rank},
    ids::ShowId,
    project::{Project, Show, Target},
    ui::{
        dialogs::Rename,
        parts::playing::ActiveClaim,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            clock::now,
            commands::UiCommand,
            tab::Tab,
        },
        widgets::{self, Explain, Tone, menu_item},
    },
};

#[derive(Default)]
pub struct ShowPanel {
    previewing: Option<(ShowId, Duration)>,
    /// What was chosen in the tree when a show was last picked for it.
    picked_for: Option<Target>,
}

/// What is chosen in the tree, if a show can play on it.
fn chosen_target(app: &AppState, chosen: &ChosenDevices) -> Option<Target> {
    app.workspace
        .selection
        .target()
        .filter(|_| chosen.boards().next().is_some())
}

impl ShowPanel {
    fn controls(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, show: &Show) {
        let empty = show.steps.is_empty().then_some("Add a step first.");
        let (icon, label) = if self.previewing.is_some() {
            (Icon::EyeOff, "Stop the preview")
        } else {
            (Icon::Eye, "Preview")
        };
        if ui
            .unless(empty, |ui| widgets::button(ui, icon, label))
            .clicked()
        {
            self.previewing = self.previewing.xor(Some((show.id, now())));
        }
        widgets::command_button(ui, app, UiCommand::Interrupt, chosen.why_no_interrupt());
        widgets::from_right(ui, |ui| {
            let Some(paused) = app.live().show(show.id).map(|playing| playing.paused) else {
                let why_not = empty.or(show
                    .target
                    .is_none()
                    .then_some("Choose what it plays on first."));
                if widgets::main_button(ui, app, Icon::Play, "Play", why_not) {
                    self.previewing = None;
                    play(app, chosen.project, show);
                }
                return;
            };
            let (icon, label) = if paused {
                (Icon::Play, "Carry on")
            } else {
                (Icon::Pause, "Pause")
            };
            let buttons = [
                (
                    widgets::primary(ui, Some(icon), label, None),
                    Order::Pause(show.id, !paused),
                ),
                (
                    widgets::button(ui, Icon::SkipForward, "Skip"),
                    Order::Skip(show.id),
                ),
                (
                    widgets::button(ui, Icon::CircleStop, "Stop"),
                    Order::Stop(show.id),
                ),
            ];
            for (_, order) in buttons.into_iter().filter(|(button, _)| button.clicked()) {
                app.order(order);
            }
            let active = ActiveClaim::on(app.live(), &chosen.devices).filter(|it| {
                it.claim.slot.rank > Rank::Base && it.outlet == it.device.main_outlet()
            });
            widgets::aside(
                ui,
                active.map_or("It plays while Signalbox runs.".into(), |it| {
                    format!("Covered: {}.", it.words(app))
                }),
            );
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
        let is_same_choice = std::mem::replace(&mut self.picked_for, target) == target;
        let own = project.shows.iter().find(|show| show.target == target);
        // Only one that plays on all that is chosen, so that Play does what the heading says.
        let is_near = |show: &&Show| {
            let Some((ours, its)) = target.zip(show.target) else {
                return true;
            };
            let its = project.recipients(its).devices;
            project
                .recipients(ours)
                .devices
                .iter()
                .all(|id| its.contains(id))
        };
        let stored = (open
            .filter(|show| is_same_choice || show.target == target)
            .or(own))
        .or_else(|| open.into_iter().chain(&project.shows).find(is_near));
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
        self.previewing
            .take_if(|(id, _)| *id != show.id || show.steps.is_empty());

        widgets::bar(ui, |ui| self.controls(ui, app, chosen, &show));
        widgets::page(ui, "show", |ui| {
            ui.horizontal(|ui| {
                show_menu(ui, app, chosen, stored);
                ui.weak("plays on");
                widgets::choice(
                    ui,
                    "Plays on",
                    200.0,
                    &mut show.target,
                    project
                        .board_targets()
                        .map(|(target, name)| (Some(target), name)),
                );
                ui.checkbox(&mut show.looping, "Loop");
                widgets::from_right(ui, |ui| steps::add_menu(ui, app, &mut show));
            });
            let playing = app.live().show(show.id);
            if playing.is_some_and(|playing| playing.step.is_none()) {
                widgets::note(
                    ui,
                    Tone::Plain,
                    "No step is within its hours now, so the signs are dark until one is.",
                );
            }
            let previewed = self
                .previewing
                .map(|(_, since)| preview::show(ui, app, chosen, &show, now() - since));
            let current = previewed.unwrap_or(playing.and_then(|playing| playing.step));

            steps::list(ui, app, chosen, &mut show, current);
        });
        if show != *stored.unwrap_or(&blank) {
            let id = app.adjust("Edit show", show.id.0, |project| {
                let id = stored
                    .map_or_else(|| project.add_show(&show.name, None).id, |stored| stored.id);
                if let Some(old) = project.show_mut(id) {
                    *old = Show { id, ..show.clone() };
                }
                id
            });
            app.workspace.show = Some(id);
            if stored.is_some_and(|stored| stored.target != show.target)
                && app.live().show(id).is_some()
            {
                play(app, project, &show);
            }
        }
    }
}

/// Also connects the scales whose weight the show's messages hold.
fn play(app: &mut AppState, project: &Project, show: &Show) {
    use crate::{content::text::message::Field, project::StepContent};
    let mut to = project.cast(show);
    let items = show.steps.iter().filter_map(|step| {
        if let StepContent::Item(id) = step.subject {
            project.item(id)
        } else {
            None
        }
    });
    let fields = items
        .filter_map(|item| item.message())
        .flat_map(|message| message.fields());
    to.devices.extend(fields.filter_map(|field| {
        if let Field::Weight(scale) = field {
            Some(*scale)
        } else {
            None
        }
    }));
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
        let Some(&Show { id, ref name, .. }) = open else {
            return;
        };
        if widgets::command_item(ui, UiCommand::Rename).clicked() {
            app.open(Rename::new(name, move |project| {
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
