//! The ways in which a sign can change from one picture to the next.

use std::{fmt, str::FromStr};

use crate::protocol::{Error, by_name, serde_as_text};

/// How new content replaces the old.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transition {
    #[default]
    None,
    /// In from the right.
    ScrollLeft,
    /// In from the left.
    ScrollRight,
    ScrollUp,
    ScrollDown,
    /// Uncovers from the left edge.
    WipeLeft,
    /// Uncovers from the right edge.
    WipeRight,
    WipeUp,
    WipeDown,
    /// Out from the middle column.
    OpenSideways,
    /// Out from the middle row.
    OpenVertically,
    Random,
}

struct TransitionFacts {
    code: u8,
    /// In project files and on the command line.
    name: &'static str,
    title: &'static str,
}

impl Transition {
    const ALL: [Self; 12] = [
        Self::None,
        Self::ScrollLeft,
        Self::ScrollRight,
        Self::ScrollUp,
        Self::ScrollDown,
        Self::WipeLeft,
        Self::WipeRight,
        Self::WipeUp,
        Self::WipeDown,
        Self::OpenSideways,
        Self::OpenVertically,
        Self::Random,
    ];

    fn facts(self) -> TransitionFacts {
        let facts = |code, name, title| TransitionFacts { code, name, title };
        match self {
            Self::None => facts(b'.', "none", "None"),
            Self::ScrollLeft => facts(b'<', "scroll-left", "Scroll left"),
            Self::ScrollRight => facts(b'>', "scroll-right", "Scroll right"),
            Self::ScrollUp => facts(b'^', "scroll-up", "Scroll up"),
            Self::ScrollDown => facts(b'v', "scroll-down", "Scroll down"),
            Self::WipeLeft => facts(b'L', "wipe-left", "Wipe from left"),
            Self::WipeRight => facts(b'R', "wipe-right", "Wipe from right"),
            Self::WipeUp => facts(b'U', "wipe-up", "Wipe up"),
            Self::WipeDown => facts(b'D', "wipe-down", "Wipe down"),
            Self::OpenSideways => facts(b'|', "open-sideways", "Open sideways"),
            Self::OpenVertically => facts(b'-', "open-vertically", "Open up and down"),
            Self::Random => facts(b'?', "random", "Random"),
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter()
    }

    pub fn code(self) -> u8 {
        self.facts().code
    }

    pub fn from_code(code: u8) -> Option<Self> {
        Self::all().find(|transition| transition.code() == code)
    }

    pub fn title(self) -> &'static str {
        self.facts().title
    }
}

impl fmt::Display for Transition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.facts().name)
    }
}

impl FromStr for Transition {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let name = name.trim().replace([' ', '_'], "-");
        by_name("a transition", &Self::ALL, |it| it.to_string(), &name)
    }
}

serde_as_text!(Transition);
