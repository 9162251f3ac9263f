//! The menus that a rule's sentence is built from.

use eframe::egui::{DragValue, FontId, Sense, Ui, vec2};
use lucide_icons::Icon;

use super::conditions;
use crate::{
    project::{ConditionJoin, Project, Rule, RuleEffect},
    ui::{
        state::app_state::AppState,
        theme::{CONTROL_HEIGHT, palette},
        widgets,
    },
};

/// The width of the word that starts each line.
const LEAD_WIDTH: f32 = 64.0;
const MOST_CONDITIONS: usize = 20;
const LONGEST_WAIT_SECONDS: u32 = 86_400;

fn lead(ui: &mut Ui, word: &str) {
    let (rect, _) = ui.allocate_exact_size(vec2(LEAD_WIDTH, CONTROL_HEIGHT), Sense::hover());
    let font = FontId::proportional(13.0);
    widgets::cut_text(ui, rect, word, font, palette(ui).weak);
}

/// One line of the sentence, which wraps under its first control.
fn line(ui: &mut Ui, start: impl FnOnce(&mut Ui), contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        start(ui);
        ui.horizontal_wrapped(contents);
    });
}

/// A line that starts with a word.
fn line_after(ui: &mut Ui, word: &str, contents: impl FnOnce(&mut Ui)) {
    line(ui, |ui| lead(ui, word), contents);
}

pub fn show(ui: &mut Ui, app: &mut AppState, project: &Project, rule: &mut Rule) {
    ui.spacing_mut().item_spacing = vec2(6.0, 6.0);
    condition_lines(ui, project, rule);
    line_after(ui, "show", |ui| {
        effect_choice(ui, project, rule);
        ui.weak("on");
        target_choice(ui, app, project, rule);
    });
    line_after(ui, "after", |ui| {
        wait_field(ui, "Wait before it starts", &mut rule.start_after_seconds);
        ui.weak("and keep it for");
        wait_field(ui, "Wait before it ends", &mut rule.end_after_seconds);
        ui.weak("longer");
    });
    line_after(ui, "play", |ui| {
        sound_choice(ui, app, project, rule);
        ui.weak("as it starts");
    });
}

fn wait_field(ui: &mut Ui, label: &str, seconds: &mut u32) {
    let field = DragValue::new(seconds)
        .range(0..=LONGEST_WAIT_SECONDS)
        .clamp_existing_to_range(false)
        .suffix(" s");
    let hint = format!("{label}, so that a value that wavers makes nothing flicker");
    ui.add_sized([64.0, CONTROL_HEIGHT], field)
        .accessible_name(label)
        .on_hover_text(hint);
}

fn condition_lines(ui: &mut Ui, project: &Project, rule: &mut Rule) {
    let offered = project.offered_values();
    let mut removed = None;
    for (index, condition) in rule.conditions.iter_mut().enumerate() {
        let start = |ui: &mut Ui| match index {
            0 => lead(ui, "While"),
            _ => {
                let joins =
                    [ConditionJoin::And, ConditionJoin::Or].map(|join| (join, join.word().into()));
                widgets::choice(ui, "And or or", LEAD_WIDTH, &mut rule.join, joins);
            }
        };
        ui.push_id(index, |ui| {
            line(ui, start, |ui| {
                conditions::show(ui, &offered, condition);
                if widgets::icon_button(ui, Icon::X, "Remove the condition").clicked() {
                    removed = Some(index);
                }
            })
        });
    }
    if let Some(index) = removed {
        rule.conditions.remove(index);
    }
    let word = if rule.conditions.is_empty() {
        "Always"
    } else {
        ""
    };
    line_after(ui, word, |ui| {
        if rule.conditions.len() < MOST_CONDITIONS
            && widgets::quiet_button(ui, Icon::Plus, "Add a condition").clicked()
        {
            rule.conditions.push(conditions::usual(&offered));
        }
    });
}

/// Whether the rule's devices include a sign. A rule with no devices yet may get one.
fn may_show_on_a_sign(project: &Project, rule: &Rule) -> bool {
    let Some(target) = rule.target else {
        return true;
    };
    let ids = project.recipients(target).devices;
    let mut devices = ids.iter().filter_map(|&id| project.device(id));
    ids.is_empty() || devices.any(|device| device.model.sign().is_some())
}

fn effect_choice(ui: &mut Ui, project: &Project, rule: &mut Rule) {
    let has_sign = may_show_on_a_sign(project, rule);
    let mut effects: Vec<RuleEffect> = project
        .library
        .iter()
        .map(|item| RuleEffect::Item(item.id))
        .collect();
    effects.push(RuleEffect::Blank);
    if !has_sign {
        // What is chosen stays on offer, so that the menu can name it.
        effects.retain(|&effect| rule.show == Some(effect));
    }
    effects.extend(
        project
            .presets
            .iter()
            .map(|preset| RuleEffect::Preset(preset.id)),
    );
    effects.push(RuleEffect::LightsOff);

    let mut choices: Vec<(Option<RuleEffect>, String)> = Vec::new();
    for effect in effects {
        let Some(name) = project.effect_name(effect) else {
            continue;
        };
        let title = if has_sign && matches!(effect, RuleEffect::Preset(_)) {
            format!("{name} (lights)")
        } else {
            name.to_string()
        };
        choices.push((Some(effect), title));
    }
    if rule.sound.is_some() {
        choices.push((None, "nothing new".into()));
    }
    widgets::choice(ui, "What to show", 168.0, &mut rule.show, choices);
}

fn target_choice(ui: &mut Ui, app: &mut AppState, project: &Project, rule: &mut Rule) {
    let targets = project
        .board_targets()
        .map(|(target, name)| (Some(target), name));
    if widgets::choice(ui, "Where to show it", 168.0, &mut rule.target, targets)
        && let Some(target) = rule.target
    {
        app.reach(&project.recipients(target));
    }
}

fn sound_choice(ui: &mut Ui, app: &mut AppState, project: &Project, rule: &mut Rule) {
    let sounds = project.sound_choices();
    let mut choices: Vec<(Option<String>, String)> = vec![(None, "no sound".into())];
    for (name, _) in &sounds {
        choices.push((Some(name.clone()), name.clone()));
    }
    let mut chosen_name = rule
        .sound
        .and_then(|id| project.sound(id))
        .map(|sound| sound.name.clone());
    if widgets::choice(ui, "Sound", 168.0, &mut chosen_name, choices) {
        let chosen = sounds
            .into_iter()
            .find(|(name, _)| chosen_name.as_ref() == Some(name));
        rule.sound = chosen.map(|(name, sound)| {
            app.adjust("Edit rule", rule.id.0, |project| {
                project.keep_sound(&name, sound)
            })
        });
    }
}
