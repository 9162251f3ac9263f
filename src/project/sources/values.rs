//! The values that each kind of source gives, with their names.

use crate::values::value::{Value, ValueKind};

/// Everything that one source knows at one time.
#[derive(Clone, Debug, PartialEq)]
pub enum SourceValues {
    Microphone(DeviceUse),
    Camera(DeviceUse),
    ScreenLock {
        is_locked: bool,
    },
    Calendar(CalendarValues),
    /// One value of any type, which has the source's own name. `None` is unknown.
    Single(Option<Value>),
}

/// Whether a microphone or a camera is in use, and by what.
#[derive(Clone, Debug, PartialEq)]
pub struct DeviceUse {
    pub is_in_use: bool,
    /// `None` if it is in use and the system names no app.
    pub apps: Option<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CalendarValues {
    pub is_busy: bool,
    /// Empty while it is not busy.
    pub title: String,
    /// Empty if no event is coming.
    pub next_title: String,
    /// Rounded up. `None` if no event is coming.
    pub minutes_to_next: Option<u64>,
}

/// The names of a calendar's values.
pub struct CalendarNames {
    pub busy: String,
    pub title: String,
    pub next_title: String,
    pub minutes_to_next: String,
}

impl CalendarNames {
    pub fn of(source_name: &str) -> Self {
        Self {
            busy: format!("{source_name} busy"),
            title: format!("{source_name} title"),
            next_title: format!("{source_name} next title"),
            minutes_to_next: format!("{source_name} minutes to next"),
        }
    }
}

/// One of a source's values, with its name.
#[derive(Clone, Debug, PartialEq)]
pub struct SourceValue {
    pub name: String,
    pub kind: ValueKind,
    /// `None` is unknown.
    pub value: Option<Value>,
}

impl SourceValue {
    fn new(name: String, kind: ValueKind, value: Option<Value>) -> Self {
        Self { name, kind, value }
    }

    fn yes_no(name: String, yes: bool) -> Self {
        Self::new(name, ValueKind::YesNo, Some(Value::YesNo(yes)))
    }

    fn text(name: String, text: String) -> Self {
        Self::new(name, ValueKind::Text, Some(Value::from_text(text)))
    }
}

impl SourceValues {
    /// Gives each value its name, the main one first. The names must not depend on what the values are.
    pub fn named(self, source_name: &str) -> Vec<SourceValue> {
        let source_name = source_name.trim();
        match self {
            Self::Microphone(device_use) => device_use.named("microphone"),
            Self::Camera(device_use) => device_use.named("camera"),
            Self::ScreenLock { is_locked } => {
                vec![SourceValue::yes_no("screen locked".into(), is_locked)]
            }
            Self::Calendar(calendar) => calendar.named(source_name),
            Self::Single(value) => {
                vec![SourceValue::new(source_name.into(), ValueKind::Any, value)]
            }
        }
    }
}

impl DeviceUse {
    pub const IDLE: Self = Self {
        is_in_use: false,
        apps: Some(Vec::new()),
    };

    fn named(self, device: &str) -> Vec<SourceValue> {
        let Self { is_in_use, apps } = self;
        let apps = apps.map(|apps| Value::List(apps.into_iter().map(Value::from_text).collect()));
        vec![
            SourceValue::yes_no(format!("{device} in use"), is_in_use),
            SourceValue::new(format!("{device} app"), ValueKind::Text, apps),
        ]
    }
}

impl CalendarValues {
    fn named(self, source_name: &str) -> Vec<SourceValue> {
        let Self {
            is_busy,
            title,
            next_title,
            minutes_to_next,
        } = self;
        let names = CalendarNames::of(source_name);
        vec![
            SourceValue::yes_no(names.busy, is_busy),
            SourceValue::text(names.title, title),
            SourceValue::text(names.next_title, next_title),
            SourceValue::new(
                names.minutes_to_next,
                ValueKind::Number,
                minutes_to_next.map(Value::number),
            ),
        ]
    }
}
