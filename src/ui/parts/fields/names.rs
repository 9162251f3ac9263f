//! What the window calls a field, and its icon.

use lucide_icons::Icon;

use crate::{content::text::message::Field, problem::capitalised, project::Project};

pub fn title(project: &Project, field: &Field) -> String {
    match field {
        Field::Time => "Time".into(),
        Field::TimeWithSeconds => "Time with seconds".into(),
        Field::Time12Hour => "Time with AM or PM".into(),
        Field::Date => "Date".into(),
        Field::Weekday => "Day of the week".into(),
        Field::Countdown(_) => "Countdown".into(),
        Field::Value(name) => capitalised(name),
        Field::Weight(id) => match project.device(*id) {
            Some(scale) => format!("Weight on {}", scale.name),
            None => "Weight on a scale that was removed".into(),
        },
    }
}

pub fn icon(field: &Field) -> Icon {
    match field {
        Field::Time | Field::TimeWithSeconds | Field::Time12Hour => Icon::Clock,
        Field::Date | Field::Weekday => Icon::Calendar,
        Field::Countdown(_) => Icon::Timer,
        Field::Weight(_) => Icon::Weight,
        Field::Value(_) => Icon::Variable,
    }
}
