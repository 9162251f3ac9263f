//! A message as its author wrote it.

use std::sync::Arc;

use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};
use unicode_segmentation::UnicodeSegmentation;

use super::fill::Fill;
pub use crate::values::format::NO_VALUE;
use crate::{
    content::{Bitmap, Speed},
    ids::{DeviceId, ProjectFontId},
    protocol::readerboard::{Colour, Column, Font, Transition},
    values::{clock::MomentFormat, format::ValueFormat},
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Message {
    pub spans: Vec<Span>,
    #[serde(default)]
    pub align: Align,
    /// Keeps what the sign showed.
    #[serde(default)]
    pub merge: bool,
    #[serde(default)]
    pub transition: Transition,
    /// Scrolling text has no alignment and no transition.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scroll: Option<Scroll>,
    /// With none, a message that has fields fits automatically, and any other ends at the sign's edge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fit: Option<Fit>,
}

/// What becomes of still text that is too wide. Whatever is chosen, a number is never cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fit {
    /// It is tightened, then set in a smaller font, and then scrolled or paged.
    Auto,
    /// It is tightened, then set in a smaller font, and then cut.
    Shrink,
    /// It scrolls in a loop.
    Scroll,
    /// It is shown a few words at a time.
    Pages,
    /// It ends at the edge.
    Cut,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Span {
    pub part: Part,
    pub style: Style,
    /// How a field's value is written. Other parts ignore it.
    #[serde(default, skip_serializing_if = "ValueFormat::is_default")]
    pub format: ValueFormat,
}

impl Span {
    pub fn new(part: Part, style: Style) -> Self {
        Self {
            part,
            style,
            format: ValueFormat::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Style {
    pub font: Font,
    pub color: Colour,
    #[serde(default, skip_serializing_if = "Face::is_default")]
    pub face: Face,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fill: Option<Fill>,
}

impl Style {
    /// One of the sign's fonts, in one colour.
    pub const fn new(font: Font, color: Colour) -> Self {
        Self {
            font,
            color,
            face: Face::Sign,
            fill: None,
        }
    }

    /// Its colour, or those of its fill.
    pub fn colours(self) -> Vec<Colour> {
        match self.fill {
            Some(fill) => fill.colours(self.color),
            None => vec![self.color],
        }
    }
}

impl Default for Style {
    fn default() -> Self {
        Self::new(Font::FIXED, Colour::RED)
    }
}

/// Where the shapes of a span's letters come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Face {
    /// The sign's font that the style names. Signalbox draws the bold letters that the sign lacks.
    #[default]
    Sign,
    /// The same, but bold letters that the sign lacks are borrowed from its narrow font.
    SignOnly,
    Small,
    /// One of the project's own.
    Font(ProjectFontId),
}

impl Face {
    pub fn is_signs(self) -> bool {
        matches!(self, Self::Sign | Self::SignOnly)
    }

    fn is_default(&self) -> bool {
        *self == Self::Sign
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Part {
    Text(String),
    /// A glyph that has no character, such as a thin space.
    Glyph {
        font: Font,
        code: u8,
    },
    Move(Move),
    Field(Field),
    /// A built-in icon, by its name.
    Icon(String),
    /// The user's own small picture.
    Picture(Arc<Bitmap>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Move {
    Left(Column),
    Right(Column),
    To(Column),
}

/// Text that changes while it is shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Field {
    Time,
    TimeWithSeconds,
    Time12Hour,
    Date,
    Weekday,
    /// Time left until a local date and time.
    Countdown(DateTime),
    Weight(DeviceId),
    /// Any value, by its name.
    Value(String),
}

/// A value that the clock sets.
#[derive(Debug)]
pub struct ClockValue {
    pub name: &'static str,
    pub format: MomentFormat,
    pub field: Field,
}

pub const TIME: &str = "time";
pub const WEEKDAY: &str = "weekday";

pub static CLOCK_VALUES: [ClockValue; 5] = [
    ClockValue {
        name: TIME,
        format: MomentFormat::Time,
        field: Field::Time,
    },
    ClockValue {
        name: "time with seconds",
        format: MomentFormat::TimeWithSeconds,
        field: Field::TimeWithSeconds,
    },
    ClockValue {
        name: "time with AM or PM",
        format: MomentFormat::Time12Hour,
        field: Field::Time12Hour,
    },
    ClockValue {
        name: "date",
        format: MomentFormat::Date,
        field: Field::Date,
    },
    ClockValue {
        name: WEEKDAY,
        format: MomentFormat::Weekday,
        field: Field::Weekday,
    },
];

impl Field {
    /// The value that it shows. A weight's is named after its scale, and a countdown has none.
    pub fn value_name(&self) -> Option<&str> {
        match self {
            Self::Value(name) => Some(name),
            _ => CLOCK_VALUES
                .iter()
                .find(|clock| clock.field == *self)
                .map(|clock| clock.name),
        }
    }

    fn name(&self) -> &str {
        match self {
            Self::Time | Self::TimeWithSeconds | Self::Time12Hour => "time",
            Self::Date => "date",
            Self::Weekday => "day",
            Self::Countdown(_) => "countdown",
            Self::Weight(_) => "weight",
            Self::Value(name) => name,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
    Column(Column),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scroll {
    #[serde(rename = "loop")]
    pub looping: bool,
    /// Spaces after the text: the sign loops with no gap of its own.
    pub gap: u8,
    /// `None` is the sign's own speed, which lets the sign scroll by itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speed: Option<Speed>,
}

impl Scroll {
    pub const LOOP: Self = Self {
        looping: true,
        gap: 3,
        speed: None,
    };
    pub const ONCE: Self = Self {
        looping: false,
        gap: 0,
        speed: None,
    };
}

impl Message {
    /// What a message that is made in the window starts as.
    pub fn empty() -> Self {
        Self {
            fit: Some(Fit::Auto),
            ..Self::default()
        }
    }

    pub fn plain(text: &str, style: Style) -> Self {
        Self {
            spans: vec![Span::new(Part::Text(text.into()), style)],
            ..Self::default()
        }
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.spans.iter().filter_map(|span| match &span.part {
            Part::Field(field) => Some(field),
            _ => None,
        })
    }

    /// Its `fit`, which is automatic for a message with fields unless its author chose another.
    pub fn effective_fit(&self) -> Option<Fit> {
        match self.fit {
            None if self.fields().next().is_some() => Some(Fit::Auto),
            chosen => chosen,
        }
    }

    /// Calls `rename` on the name of every value that its fields name.
    pub fn rename_values(&mut self, rename: &dyn Fn(&mut String)) {
        for span in &mut self.spans {
            if let Part::Field(Field::Value(name)) = &mut span.part {
                rename(name);
            }
        }
    }

    /// The characters of its text, as a reader counts them.
    pub fn graphemes(&self) -> impl Iterator<Item = &str> {
        self.spans.iter().flat_map(|span| match &span.part {
            Part::Text(text) => text.graphemes(true),
            _ => "".graphemes(true),
        })
    }

    /// Its words on one line, to name it by. Fields are named in brackets, and so are icons where there are no words.
    pub fn plain_text(&self) -> String {
        let wordless =
            self.fields().next().is_none() && self.graphemes().all(|it| it.trim().is_empty());
        let words = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Field(field) => format!("[{}]", field.name()),
            Part::Icon(name) if wordless => format!(" [{name}] "),
            Part::Picture(_) if wordless => " [picture] ".into(),
            _ => " ".into(),
        };
        let text: String = self.spans.iter().map(|span| words(&span.part)).collect();
        let words = text
            .split(|it: char| it.is_whitespace() || it.is_control())
            .filter(|word| !word.is_empty());
        words.collect::<Vec<_>>().join(" ")
    }
}
