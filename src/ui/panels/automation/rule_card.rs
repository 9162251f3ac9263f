//! One rule in the list: its sentence, how it stands now, and its menu.

use eframe::egui::{
    Align, Checkbox, Label, Layout, Margin, Rect, RichText, Sense, Stroke, Ui, vec2,
};
use lucide_icons::Icon;

use super::rule_form;
use crate::{
    engine::RuleState,
    ids::RuleId,
    project::{Project, Rule},
    ui::{
        state::{app_state::AppState, clock, commands::UiCommand},
        theme::{self, palette},
        widgets::{self, ListEntry, ListMove, Tone, menu_item},
    },
};

const HEAD_HEIGHT: f32 = 38.0;
const MARGIN: Margin = Margin::symmetric(10, 6);
/// The head with the card's margin and edge.
const CLOSED_HEIGHT: f32 = HEAD_HEIGHT + 14.0;

/// What the user has done to the list, applied once it is drawn.
pub enum RuleChange {
    Move(ListMove),
    Duplicate { at: usize },
    Remove { at: usize },
}

impl RuleChange {
    pub fn apply(self, app: &mut AppState) {
        match self {
            Self::Move(moved) => app.edit("Move rule", |project| moved.apply(&mut project.rules)),
            Self::Duplicate { at } => app.edit("Duplicate rule", |project| {
                let copy = Rule {
                    id: RuleId(project.new_id()),
                    ..project.rules[at].clone()
                };
                project.rules.insert(at + 1, copy);
            }),
            Self::Remove { at } => {
                app.edit("Remove rule", |project| project.rules.remove(at));
                app.notices.undoable(format!("Removed rule {}.", at + 1));
            }
        }
    }
}

/// Draws the project's rule number `at`, counted from 0. `scrolled_to` is the open rule, once it has
/// been brought into view.
pub fn show(
    ui: &mut Ui,
    app: &mut AppState,
    project: &Project,
    at: usize,
    scrolled_to: &mut Option<RuleId>,
) -> Option<RuleChange> {
    let stored = &project.rules[at];
    let is_open = app.workspace.rule == Some(stored.id);
    let closed_size = vec2(ui.available_width(), CLOSED_HEIGHT);
    if !is_open && !ui.is_rect_visible(Rect::from_min_size(ui.cursor().min, closed_size)) {
        ui.allocate_space(closed_size);
        return None;
    }

    let mut rule = stored.clone();
    let state = RuleState::of(stored, project, app.live(), clock::moment());
    let mut frame = widgets::card_frame(ui).inner_margin(MARGIN);
    if tone_and_icon(&state).0 == Tone::Good {
        frame = frame.stroke(Stroke::new(1.0, palette(ui).good));
    }
    let contents = |ui: &mut Ui| {
        let size = vec2(ui.available_width(), HEAD_HEIGHT);
        let head = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(size);
            head(ui, project, at, &mut rule, &state, &mut app.workspace.rule)
        });
        if is_open {
            ui.separator();
            rule_form::show(ui, app, project, &mut rule);
            ui.add_space(2.0);
        }
        head.inner
    };
    let card = ui.push_id(stored.id, |ui| frame.show(ui, contents).inner);

    if is_open && *scrolled_to != Some(stored.id) {
        *scrolled_to = Some(stored.id);
        card.response.scroll_to_me(None);
    }
    if rule != *stored {
        app.adjust("Edit rule", rule.id.0, |project| {
            if let Some(old) = project.rules.get_mut(at) {
                *old = rule;
            }
        });
    }
    card.inner
}

/// The part of the card that shows whether it is open or not.
fn head(
    ui: &mut Ui,
    project: &Project,
    at: usize,
    rule: &mut Rule,
    state: &RuleState,
    open_rule: &mut Option<RuleId>,
) -> Option<RuleChange> {
    let number = at + 1;
    let sentence = project.rule_sentence(rule);
    let is_open = *open_rule == Some(rule.id);

    // It is made before the controls, so that they lie on top and keep their clicks.
    let id = ui.make_persistent_id("head");
    let whole = ui
        .interact(ui.max_rect(), id, Sense::click_and_drag())
        .accessible_name(format!("Rule {number}"));
    let entry = ListEntry {
        list: "rules",
        index: at,
    };
    let dragged = widgets::reorder(ui, &whole, entry, &sentence, false);

    ui.add(Checkbox::without_text(&mut rule.enabled))
        .accessible_name(format!("Use rule {number}"));
    let from_menu = widgets::from_right(ui, |ui| {
        let change = menu(ui, at, project.rules.len());
        let button = if is_open {
            widgets::icon_button(ui, Icon::ChevronUp, &format!("Close rule {number}"))
        } else {
            widgets::icon_button(ui, Icon::Pencil, &format!("Edit rule {number}"))
        };
        if button.clicked() || whole.clicked() {
            *open_rule = if is_open { None } else { Some(rule.id) };
        }
        ui.with_layout(Layout::top_down(Align::Min), |ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 2.0);
            ui.spacing_mut().interact_size.y = 16.0;
            let ink = if rule.enabled {
                palette(ui).text
            } else {
                palette(ui).weak
            };
            let title = RichText::new(format!("{number}. {sentence}")).color(ink);
            ui.add(Label::new(title).truncate().selectable(false));
            ui.horizontal(|ui| state_line(ui, project, state));
        });
        change
    });
    from_menu.or(dragged.map(RuleChange::Move))
}

fn state_line(ui: &mut Ui, project: &Project, state: &RuleState) {
    let (tone, icon) = tone_and_icon(state);
    let ink = tone.colour(ui);
    ui.label(
        RichText::new(icon.unicode())
            .font(theme::icons(12.0))
            .color(ink),
    );
    let words = RichText::new(state.words(project, clock::now()))
        .small()
        .color(ink);
    ui.add(Label::new(words).truncate().selectable(false));

    let counts_down = match state {
        RuleState::Starting { .. } => true,
        RuleState::Holds { ends_at, .. } => ends_at.is_some(),
        _ => false,
    };
    if counts_down {
        ui.ctx().request_repaint_after_secs(0.5);
    }
}

fn tone_and_icon(state: &RuleState) -> (Tone, Icon) {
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

fn menu(ui: &mut Ui, at: usize, rule_count: usize) -> Option<RuleChange> {
    let label = format!("Menu of rule {}", at + 1);
    let button = widgets::icon_button(ui, Icon::EllipsisVertical, &label);
    let mut change = None;
    widgets::menu(&button, |ui| {
        if let Some(moved) = widgets::move_entries(ui, at, rule_count) {
            change = Some(RuleChange::Move(moved));
        }
        if widgets::command_item(ui, UiCommand::Duplicate).clicked() {
            change = Some(RuleChange::Duplicate { at });
        }
        if menu_item(ui, Icon::Trash2, "Remove the rule", "").clicked() {
            change = Some(RuleChange::Remove { at });
        }
    });
    change
}
