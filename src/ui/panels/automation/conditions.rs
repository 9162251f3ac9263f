//! One condition of a rule, as menus in the order of its sentence.

use eframe::egui::Ui;

use crate::{
    project::{Comparison, OfferedValue, RuleCondition, Schedule, Setter, ValueTest},
    ui::widgets,
    values::{
        numbers,
        value::{Value, ValueKey, ValueKind, check_name},
    },
};

/// The first name for a value that a script is to set.
const SCRIPT_VALUE_NAME: &str = "my value";

/// What a condition is about, as its first menu offers it.
#[derive(Clone, PartialEq)]
enum ConditionTopic {
    Value(ValueKey),
    Hours,
    /// A value that the project does not know yet.
    ScriptValue,
}

/// What a new condition starts as: about a source or a scale if there is one.
pub fn usual(offered: &[OfferedValue]) -> RuleCondition {
    let first = offered.iter().find(|value| value.setter != Setter::Clock);
    first.map_or(RuleCondition::Within(Schedule::OFFICE_HOURS), |it| {
        RuleCondition::Value(Comparison::usual(&it.name, it.kind))
    })
}

fn find<'a>(offered: &'a [OfferedValue], key: &ValueKey) -> Option<&'a OfferedValue> {
    offered
        .iter()
        .find(|value| ValueKey::of(&value.name) == *key)
}

pub fn show(ui: &mut Ui, offered: &[OfferedValue], condition: &mut RuleCondition) {
    topic_choice(ui, offered, condition);
    match condition {
        RuleCondition::Value(comparison) => comparison_form(ui, offered, comparison),
        RuleCondition::Within(schedule) => *condition = hours_form(ui, *schedule, true),
        RuleCondition::Outside(schedule) => *condition = hours_form(ui, *schedule, false),
    }
}

/// Choosing another topic starts the condition afresh.
fn topic_choice(ui: &mut Ui, offered: &[OfferedValue], condition: &mut RuleCondition) {
    let mut topic = match condition {
        RuleCondition::Value(comparison) => ConditionTopic::Value(ValueKey::of(&comparison.name)),
        RuleCondition::Within(_) | RuleCondition::Outside(_) => ConditionTopic::Hours,
    };
    let mut choices = Vec::new();
    for value in offered {
        let key = ValueKey::of(&value.name);
        choices.push((ConditionTopic::Value(key), value.name.clone()));
    }
    choices.push((ConditionTopic::Hours, "the day and hour".into()));
    choices.push((
        ConditionTopic::ScriptValue,
        "a value that a script sets…".into(),
    ));
    if !widgets::choice(ui, "Value", 168.0, &mut topic, choices) {
        return;
    }
    *condition = match &topic {
        ConditionTopic::Hours => RuleCondition::Within(Schedule::OFFICE_HOURS),
        ConditionTopic::Value(key) if let Some(value) = find(offered, key) => {
            RuleCondition::Value(Comparison::usual(&value.name, value.kind))
        }
        ConditionTopic::Value(_) | ConditionTopic::ScriptValue => {
            RuleCondition::Value(Comparison::usual(SCRIPT_VALUE_NAME, ValueKind::Any))
        }
    };
}

/// Returns the condition as it stands after this frame's edits.
fn hours_form(ui: &mut Ui, mut schedule: Schedule, mut is_within: bool) -> RuleCondition {
    let tests = [(true, "is within".into()), (false, "is outside".into())];
    widgets::choice(ui, "Test", 104.0, &mut is_within, tests);
    let title = format!("{} {}", schedule.days.summary(), schedule.hours());
    widgets::schedule_button(ui, title, |ui| widgets::schedule_form(ui, &mut schedule));
    if is_within {
        RuleCondition::Within(schedule)
    } else {
        RuleCondition::Outside(schedule)
    }
}

fn comparison_form(ui: &mut Ui, offered: &[OfferedValue], comparison: &mut Comparison) {
    let value = find(offered, &ValueKey::of(&comparison.name));
    let is_set_by_script = value.is_none_or(|value| value.setter == Setter::Outside);
    if is_set_by_script
        && let Some(name) =
            widgets::committed(ui, "Name of the value", "Name", 104.0, &comparison.name)
        && check_name(&name).is_ok()
    {
        comparison.name = name.trim().into();
    }

    let kind = value.map_or(ValueKind::Any, |value| value.kind);
    let mut tests = ValueTest::suiting(kind).to_vec();
    if !tests.contains(&comparison.test) {
        tests.push(comparison.test);
    }
    let tests = tests.into_iter().map(|test| (test, test.words().into()));
    widgets::choice(ui, "Test", 104.0, &mut comparison.test, tests);
    if comparison.test == ValueTest::IsUnknown {
        return;
    }

    operand_field(ui, comparison, kind);
    if let Some(unit) = &mut comparison.unit {
        widgets::weight_unit(ui, unit);
    }
}

/// The field for what the value is compared with.
fn operand_field(ui: &mut Ui, comparison: &mut Comparison, kind: ValueKind) {
    let label = "Compared with";
    let operand = &mut comparison.value;
    let orders = matches!(
        comparison.test,
        ValueTest::Over | ValueTest::Under | ValueTest::AtLeast | ValueTest::AtMost
    );
    if kind == ValueKind::YesNo {
        let answers = [Value::YesNo(true), Value::YesNo(false)];
        let choices = answers.map(|answer| (answer.clone(), answer.to_string()));
        widgets::choice(ui, label, 72.0, operand, choices);
    } else if orders || matches!(kind, ValueKind::Number | ValueKind::Weight) {
        widgets::parsed(ui, label, 72.0, operand, |text| {
            Some(Value::number(numbers::one(text).ok()?.value))
        });
    } else {
        widgets::parsed(ui, label, 120.0, operand, |text| {
            let value = Value::parse(text);
            value.check().ok()?;
            Some(value)
        });
    }
}
