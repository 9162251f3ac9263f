//! The list of rules, and which of them wins now.

use std::collections::BTreeSet;

use eframe::egui::{
    self, Align, Frame, Label, Layout, Margin, Rect, RichText, ScrollArea, Sense, Stroke, Ui, vec2,
};
use lucide_icons::Icon;

use super::{conditions, rule_form, values};
use crate::{
    engine::RuleState,
    ids::RuleId,
    project::{Project, Rule, RuleSet},
    ui::{
        parts::rule_sets,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            clock,
            commands::UiCommand,
            tab::Tab,
        },
        theme::{self, palette},
        widgets::{self, Explain, Tone, menu_item},
    },
    values::value::ValueKey,
};

const CLOSED_HEIGHT: f32 = 38.0;
const MARGIN: Margin = Margin::symmetric(10, 6);
const TRYING_WIDTH: f32 = 272.0;
const FACE: f32 = 48.0;
const MOST_FACES: usize = 2;

#[derive(Default)]
pub struct RulesPanel {
    /// The open rule, once it has been brought into view.
    scrolled_to: Option<RuleId>,
    is_trying: bool,
}

enum Change {
    Move(usize, usize),
    Duplicate(usize),
    Remove(usize),
}

impl Panel for RulesPanel {
    fn tab(&self) -> Tab {
        Tab::RULES
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_automation()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let project = chosen.project;
        self.scrolled_to.take_if(|_| app.workspace.rule.is_none());
        widgets::bar(ui, |ui| {
            widgets::from_right(ui, |ui| self.controls(ui, app, project))
        });
        if self.is_trying && !project.rules.is_empty() {
            let frame = Frame::new()
                .fill(palette(ui).card)
                .inner_margin(Margin::symmetric(12, 10));
            let side = egui::Panel::right("try it")
                .frame(frame)
                .resizable(false)
                .exact_size(TRYING_WIDTH);
            side.show(ui, |ui| trying(ui, app, project));
        }
        widgets::page(ui, "rules", |ui| {
            super::consent_banner(ui, app);
            if project.rules.is_empty() {
                return ready_made(ui, app, project);
            }
            ui.spacing_mut().item_spacing.y = 6.0;
            let changes: Vec<_> = (0..project.rules.len())
                .filter_map(|at| self.card(ui, app, project, at))
                .collect();
            for change in changes {
                apply(app, change);
            }
        });
    }
}

impl RulesPanel {
    /// From the right.
    fn controls(&mut self, ui: &mut Ui, app: &mut AppState, project: &Project) {
        let first = project.board_targets().next().map(|(target, _)| target);
        let why_not = first.is_none().then_some("Add a sign or a light first.");
        if widgets::primary(ui, Some(Icon::Plus), "Add a rule", why_not).clicked() {
            let target = project.rules.last().and_then(|rule| rule.target).or(first);
            let conditions = vec![conditions::usual(&project.offered_values())];
            app.workspace.rule = Some(app.edit("Add rule", |project| {
                project.add_rule(conditions, None, target).id
            }));
        }
        if !project.rules.is_empty() {
            widgets::menu(&widgets::dropdown(ui, "Ready-made"), |ui| {
                for set in RuleSet::ALL
                    .into_iter()
                    .filter(|set| set.devices(project).next().is_some())
                {
                    widgets::inset(ui, |ui| ui.weak(set.title()));
                    device_entries(ui, app, project, set);
                }
            });
            let button = egui::Button::new((widgets::icon(Icon::FlaskConical), "Try it"))
                .selected(self.is_trying);
            self.is_trying ^= ui
                .add(button)
                .accessible_name("Try it")
                .on_hover_text("Set a value by hand")
                .clicked();
        }
        super::stop_trying_button(ui, app);
        widgets::from_left(ui, |ui| {
            widgets::aside(ui, "On each device, the first rule that holds wins.");
        });
    }

    fn card(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        project: &Project,
        at: usize,
    ) -> Option<Change> {
        let stored = &project.rules[at];
        let (is_open, size) = (
            app.workspace.rule == Some(stored.id),
            vec2(ui.available_width(), CLOSED_HEIGHT + 14.0),
        );
        if !is_open && !ui.is_rect_visible(Rect::from_min_size(ui.cursor().min, size)) {
            ui.allocate_space(size);
            return None;
        }
        let (mut rule, state) = (
            stored.clone(),
            RuleState::of(stored, project, app.live(), clock::moment()),
        );
        let mut frame = widgets::card_frame(ui).inner_margin(MARGIN);
        if look(&state).0 == Tone::Good {
            frame = frame.stroke(Stroke::new(1.0, palette(ui).good));
        }
        let contents = |ui: &mut Ui| {
            let size = vec2(ui.available_width(), CLOSED_HEIGHT);
            let head =
                ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
                    ui.set_min_size(size);
                    head(
                        ui,
                        project,
                        (at, &mut rule),
                        &state,
                        &mut app.workspace.rule,
                    )
                });
            if is_open {
                ui.separator();
                rule_form::show(ui, app, project, &mut rule);
                ui.add_space(2.0);
            }
            head.inner
        };
        let shown = ui.push_id(stored.id, |ui| frame.show(ui, contents).inner);
        if is_open && self.scrolled_to.replace(stored.id) != Some(stored.id) {
            shown.response.scroll_to_me(None);
        }
        if rule != *stored {
            app.adjust("Edit rule", rule.id.0, |project| {
                project.rules.get_mut(at).map(|old| *old = rule)
            });
        }
        shown.inner
    }
}

fn head(
    ui: &mut Ui,
    project: &Project,
    (at, rule): (usize, &mut Rule),
    state: &RuleState,
    open: &mut Option<RuleId>,
) -> Option<Change> {
    let (number, sentence, is_open) = (at + 1, project.rule_sentence(rule), *open == Some(rule.id));
    // Beneath the controls, so that they keep their clicks.
    let whole = ui.interact(
        ui.max_rect(),
        ui.make_persistent_id("head"),
        Sense::click_and_drag(),
    );
    let whole = whole.accessible_name(format!("Rule {number}"));
    let moved = widgets::reorder(ui, &whole, ("rules", at), &sentence, false)
        .map(|(from, to)| Change::Move(from, to));
    ui.add(egui::Checkbox::without_text(&mut rule.enabled))
        .accessible_name(format!("Use rule {number}"));
    let change = widgets::from_right(ui, |ui| {
        let change = menu(ui, at, project.rules.len());
        let (icon, verb) = if is_open {
            (Icon::ChevronUp, "Close")
        } else {
            (Icon::Pencil, "Edit")
        };
        if widgets::icon_button(ui, icon, &format!("{verb} rule {number}")).clicked()
            || whole.clicked()
        {
            *open = (!is_open).then_some(rule.id);
        }
        ui.with_layout(Layout::top_down(Align::Min), |ui| {
            (
                ui.spacing_mut().item_spacing,
                ui.spacing_mut().interact_size.y,
            ) = (vec2(4.0, 2.0), 16.0);
            let ink = if rule.enabled {
                palette(ui).text
            } else {
                palette(ui).weak
            };
            ui.add(
                Label::new(RichText::new(format!("{number}. {sentence}")).color(ink))
                    .truncate()
                    .selectable(false),
            );
            ui.horizontal(|ui| {
                let (tone, icon) = look(state);
                ui.label(
                    RichText::new(icon.unicode())
                        .font(theme::icons(12.0))
                        .color(tone.colour(ui)),
                );
                let words = RichText::new(state.words(project, clock::now()))
                    .small()
                    .color(tone.colour(ui));
                ui.add(Label::new(words).truncate().selectable(false));
            });
        });
        change
    });
    if matches!(
        state,
        RuleState::Starting { .. }
            | RuleState::Holds {
                ends_at: Some(_),
                ..
            }
    ) {
        ui.ctx().request_repaint_after_secs(0.5);
    }
    change.or(moved)
}

fn look(state: &RuleState) -> (Tone, Icon) {
    match state {
        RuleState::Off => (Tone::Plain, Icon::Pause),
        RuleState::DoesNotHold => (Tone::Plain, Icon::Circle),
        RuleState::Unknown(_) => (Tone::Plain, Icon::CircleDashed),
        RuleState::Unfinished | RuleState::CannotCompare(_) => (Tone::Warning, Icon::TriangleAlert),
        RuleState::Starting { .. } => (Tone::Accent, Icon::Hourglass),
        RuleState::Holds {
            wins_on, beaten_on, ..
        } if wins_on.is_empty() && !beaten_on.is_empty() => (Tone::Plain, Icon::EyeOff),
        RuleState::Holds { .. } => (Tone::Good, Icon::CircleCheck),
    }
}

fn menu(ui: &mut Ui, at: usize, rules: usize) -> Option<Change> {
    let button = widgets::icon_button(
        ui,
        Icon::EllipsisVertical,
        &format!("Menu of rule {}", at + 1),
    );
    let shown = widgets::menu(&button, |ui| {
        let moved = widgets::move_entries(ui, at, rules).map(|(from, to)| Change::Move(from, to));
        let copied = widgets::command_item(ui, UiCommand::Duplicate)
            .clicked()
            .then_some(Change::Duplicate(at));
        let removed = menu_item(ui, Icon::Trash2, "Remove the rule", "")
            .clicked()
            .then_some(Change::Remove(at));
        moved.or(copied).or(removed)
    });
    shown.flatten()
}

fn apply(app: &mut AppState, change: Change) {
    match change {
        Change::Move(from, to) => app.edit("Move rule", |project| {
            widgets::shift(&mut project.rules, (from, to))
        }),
        Change::Duplicate(at) => app.edit("Duplicate rule", |project| {
            let copy = Rule {
                id: RuleId(project.new_id()),
                ..project.rules[at].clone()
            };
            project.rules.insert(at + 1, copy);
        }),
        Change::Remove(at) => {
            app.edit("Remove rule", |project| project.rules.remove(at));
            app.notices.undoable(format!("Removed rule {}.", at + 1));
        }
    }
}

fn device_entries(ui: &mut Ui, app: &mut AppState, project: &Project, set: RuleSet) {
    for device in set.devices(project) {
        let entry = menu_item(ui, rule_sets::icon(set), &device.name, "");
        if entry
            .accessible_name(format!("{}: {}", set.title(), device.name))
            .clicked()
        {
            rule_sets::add(app, set, device);
        }
    }
}

fn ready_made(ui: &mut Ui, app: &mut AppState, project: &Project) {
    widgets::hint(
        ui,
        "A rule shows something while a value is so. Start from a ready-made set, or add a rule of your own.",
    );
    for pair in RuleSet::ALL.chunks(2) {
        widgets::side_by_side(ui, 280.0, |ui, index| {
            let Some(&set) = pair.get(index) else { return };
            widgets::card(ui, set.title(), |ui| {
                widgets::hint(ui, set.summary());
                let why_not = set.devices(project).next().is_none().then_some(set.needs());
                let label = format!("Set up a {}", set.title().to_lowercase());
                let button = ui.unless(why_not, |ui| widgets::dropdown(ui, &label));
                widgets::menu(&button, |ui| device_entries(ui, app, project, set));
            });
        });
    }
}

/// The first devices that have rules, and the values that the rules read.
fn trying(ui: &mut Ui, app: &mut AppState, project: &Project) {
    let conditions = project.rules.iter().flat_map(|rule| &rule.conditions);
    let read: BTreeSet<_> = conditions
        .flat_map(|condition| condition.reads())
        .map(ValueKey::of)
        .collect();
    let targets = project.rules.iter().filter_map(|rule| rule.target);
    let ruled: BTreeSet<_> = targets
        .flat_map(|target| project.recipients(target).devices)
        .collect();
    for device in ruled
        .into_iter()
        .filter_map(|id| project.device(id))
        .take(MOST_FACES)
    {
        let (_, face) = ui.allocate_space(vec2(ui.available_width(), FACE));
        app.kind(device.model).face(
            &mut ui.new_child(egui::UiBuilder::new().id_salt(device.id).max_rect(face)),
            app.live(),
            device,
        );
    }
    ScrollArea::vertical()
        .id_salt("tried values")
        .auto_shrink(false)
        .show(ui, |ui| {
            for offered in project
                .offered_values()
                .iter()
                .filter(|it| read.contains(&ValueKey::of(&it.name)))
            {
                values::row(ui, app, offered);
            }
        });
}
