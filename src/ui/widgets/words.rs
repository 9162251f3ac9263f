//! Times and names, as short as a label needs them.

use std::time::Duration;

pub fn seconds(time: Duration) -> String {
    match time.as_secs() {
        0 if time.as_millis() < 95 => format!("{:.2} s", time.as_secs_f32()),
        0..100 => format!("{:.1} s", time.as_secs_f32()),
        whole @ ..3600 => format!("{} min {} s", whole / 60, whole % 60),
        whole => format!("{} h {} min", whole / 3600, whole / 60 % 60),
    }
}

/// At most `most` characters, with a mark where it was cut.
pub fn shortened(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.into(),
    }
}

pub fn hold_label(minutes: Option<u64>) -> String {
    match minutes {
        None => "Hold until released".into(),
        Some(60) => "Hold for an hour".into(),
        Some(minutes) => format!(
            "Hold for {}",
            crate::problem::count(minutes as usize, "minute")
        ),
    }
}
