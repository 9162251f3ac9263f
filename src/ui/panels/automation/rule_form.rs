//! The menus that a rule's sentence is built from.

use eframe::egui::{DragValue, Sense, Ui, vec2};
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

const LEAD: f32 = 64.0;
const MOST_CONDITIONS: usize = 20;
const LONGEST_WAIT: u32 = 86_400;

fn lead(ui: &mut Ui, word: &str) {
    let (rect, _) = ui.allocate_exact_size(vec2(LEAD, CONTROL_HEIGHT), Sense::hover());
    widgets::cut_text(
        ui,
        rect,
        word,
        eframe::egui::FontId::proportional(13.0),
        palette(ui).weak,
    );
}

/// One line of the sentence, which wraps under its first control.
fn line(ui: &mut Ui, start: impl FnOnce(&mut Ui), contents: impl FnOnce(&mut Ui)) {
    ui.horizontal_top(|ui| {
        start(ui);
        ui.horizontal_wrapped(contents);
    });
}

pub fn show(ui: &mut Ui, app: &mut AppState, project: &Project, rule: &mut Rule) {
    ui.spacing_mut().item_spacing = vec2(6.0, 6.0);
    when(ui, project, rule);
    line(ui, |ui| lead(ui, "show"), |ui| what(ui, app, project, rule));
    line(
        ui,
        |ui| lead(ui, "after"),
        |ui| {
            let waits = [
                (
                    &mut rule.start_after_seconds,
                    "Wait before it starts",
                    "and keep it for",
                ),
                (&mut rule.end_after_seconds, "Wait before it ends", "longer"),
            ];
            for (seconds, label, after) in waits {
                let drag = DragValue::new(seconds)
                    .range(0..=LONGEST_WAIT)
                    .clamp_existing_to_range(false)
                    .suffix(" s");
                let drag = ui
                    .add_sized([64.0, CONTROL_HEIGHT], drag)
                    .accessible_name(label);
                drag.on_hover_text(format!(
                    "{label}, so that a value that wavers makes nothing flicker"
                ));
                ui.weak(after);
            }
        },
    );
    line(
        ui,
        |ui| lead(ui, "play"),
        |ui| sound(ui, app, project, rule),
    );
}

fn when(ui: &mut Ui, project: &Project, rule: &mut Rule) {
    let (offered, mut removed) = (project.offered_values(), None);
    for (index, condition) in rule.conditions.iter_mut().enumerate() {
        let start = |ui: &mut Ui| match index {
            0 => lead(ui, "While"),
            _ => {
                let joins =
                    [ConditionJoin::And, ConditionJoin::Or].map(|join| (join, join.word().into()));
                widgets::choice(ui, "And or or", LEAD, &mut rule.join, joins);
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
    line(
        ui,
        |ui| lead(ui, word),
        |ui| {
            if rule.conditions.len() < MOST_CONDITIONS
                && widgets::quiet_button(ui, Icon::Plus, "Add a condition").clicked()
            {
                rule.conditions.push(conditions::usual(&offered));
            }
        },
    );
}

fn what(ui: &mut Ui, app: &mut AppState, project: &Project, rule: &mut Rule) {
    let devices = rule
        .target
        .map(|target| project.recipients(target).devices)
        .unwrap_or_default();
    let has_sign = devices.is_empty()
        || devices.iter().any(|&id| {
            project
                .device(id)
                .is_some_and(|it| it.model.sign().is_some())
        });
    let lights = project
        .presets
        .iter()
        .map(|preset| RuleEffect::Preset(preset.id))
        .chain([RuleEffect::LightsOff]);
    let matrix = project
        .library
        .iter()
        .map(|item| RuleEffect::Item(item.id))
        .chain([RuleEffect::Blank]);
    let effects = matrix
        .filter(|&effect| has_sign || rule.show == Some(effect))
        .chain(lights);
    let effects: Vec<_> = effects
        .filter_map(|effect| {
            let kind = if has_sign && matches!(effect, RuleEffect::Preset(_)) {
                " (lights)"
            } else {
                ""
            };
            Some((
                Some(effect),
                format!("{}{kind}", project.effect_name(effect)?),
            ))
        })
        .chain(rule.sound.map(|_| (None, "nothing new".into())))
        .collect();
    widgets::choice(ui, "What to show", 168.0, &mut rule.show, effects);
    ui.weak("on");
    let targets = project
        .board_targets()
        .map(|(target, name)| (Some(target), name));
    if widgets::choice(ui, "Where to show it", 168.0, &mut rule.target, targets)
        && let Some(target) = rule.target
    {
        app.reach(&project.recipients(target));
    }
}

fn sound(ui: &mut Ui, app: &mut AppState, project: &Project, rule: &mut Rule) {
    let sounds = project.sound_choices();
    let mut name = rule
        .sound
        .and_then(|id| project.sound(id))
        .map(|sound| sound.name.clone());
    let choices = sounds
        .iter()
        .map(|(name, _)| (Some(name.clone()), name.clone()));
    if widgets::choice(
        ui,
        "Sound",
        168.0,
        &mut name,
        [(None, "no sound".into())].into_iter().chain(choices),
    ) {
        let chosen = sounds
            .into_iter()
            .find(|(other, _)| name.as_ref() == Some(other));
        rule.sound = chosen.map(|(name, sound)| {
            app.adjust("Edit rule", rule.id.0, |it| it.keep_sound(&name, sound))
        });
    }
    ui.weak("as it starts");
}
