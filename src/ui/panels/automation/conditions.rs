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
const PUSHED: &str = "my value";

#[derive(Clone, PartialEq)]
enum Subject {
    Value(ValueKey),
    Hours,
    Other,
}

/// What a new condition starts as: about a source or a scale if there is one.
pub fn usual(offered: &[OfferedValue]) -> RuleCondition {
    let first = offered.iter().find(|value| value.setter != Setter::Clock);
    first.map_or(RuleCondition::Within(Schedule::OFFICE_HOURS), |it| {
        RuleCondition::Value(Comparison::usual(&it.name, it.kind))
    })
}

pub fn show(ui: &mut Ui, offered: &[OfferedValue], condition: &mut RuleCondition) {
    let find = |key: &ValueKey| {
        offered
            .iter()
            .find(|value| ValueKey::of(&value.name) == *key)
    };
    let mut subject = match condition {
        RuleCondition::Value(comparison) => Subject::Value(ValueKey::of(&comparison.name)),
        _ => Subject::Hours,
    };
    let values = offered.iter().map(|value| {
        (
            Subject::Value(ValueKey::of(&value.name)),
            value.name.clone(),
        )
    });
    let others = [
        (Subject::Hours, "the day and hour".into()),
        (Subject::Other, "a value that a script sets…".into()),
    ];
    if widgets::choice(ui, "Value", 168.0, &mut subject, values.chain(others)) {
        *condition = match &subject {
            Subject::Hours => RuleCondition::Within(Schedule::OFFICE_HOURS),
            Subject::Value(key) if let Some(it) = find(key) => {
                RuleCondition::Value(Comparison::usual(&it.name, it.kind))
            }
            _ => RuleCondition::Value(Comparison::usual(PUSHED, ValueKind::Any)),
        };
    }
    match condition {
        RuleCondition::Value(comparison) => {
            let value = find(&ValueKey::of(&comparison.name));
            if value.is_none_or(|value| value.setter == Setter::Outside)
                && let Some(name) =
                    widgets::committed(ui, "Name of the value", "Name", 104.0, &comparison.name)
                && check_name(&name).is_ok()
            {
                comparison.name = name.trim().into();
            }
            compare(
                ui,
                comparison,
                value.map_or(ValueKind::Any, |value| value.kind),
            );
        }
        RuleCondition::Within(schedule) | RuleCondition::Outside(schedule) => {
            let (mut schedule, mut within) =
                (*schedule, matches!(condition, RuleCondition::Within(_)));
            widgets::choice(
                ui,
                "Test",
                104.0,
                &mut within,
                [(true, "is within".into()), (false, "is outside".into())],
            );
            let title = format!("{} {}", schedule.days.summary(), schedule.hours());
            widgets::schedule_button(ui, title, |ui| widgets::schedule_form(ui, &mut schedule));
            *condition = if within {
                RuleCondition::Within(schedule)
            } else {
                RuleCondition::Outside(schedule)
            };
        }
    }
}

fn compare(ui: &mut Ui, comparison: &mut Comparison, kind: ValueKind) {
    let (suiting, own) = (ValueTest::suiting(kind), comparison.test);
    let tests = suiting
        .iter()
        .copied()
        .chain((!suiting.contains(&own)).then_some(own));
    widgets::choice(
        ui,
        "Test",
        104.0,
        &mut comparison.test,
        tests.map(|test| (test, test.words().into())),
    );
    let (label, value) = ("Compared with", &mut comparison.value);
    let wants_number = matches!(
        own,
        ValueTest::Over | ValueTest::Under | ValueTest::AtLeast | ValueTest::AtMost
    );
    match kind {
        _ if own == ValueTest::IsUnknown => return,
        ValueKind::YesNo => widgets::choice(
            ui,
            label,
            72.0,
            value,
            [true, false]
                .map(Value::YesNo)
                .map(|it| (it.clone(), it.to_string())),
        ),
        _ if wants_number || matches!(kind, ValueKind::Number | ValueKind::Weight) => {
            widgets::parsed(ui, label, 72.0, value, |text| {
                Some(Value::number(numbers::one(text).ok()?.value))
            })
        }
        _ => widgets::parsed(ui, label, 120.0, value, |text| {
            Some(Value::parse(text)).filter(|it| it.check().is_ok())
        }),
    };
    if let Some(unit) = &mut comparison.unit {
        widgets::weight_unit(ui, unit);
    }
}
