//! The reasons for sending a message as pixels, and their words.

use std::fmt;

use crate::content::fonts::repertoire::{listed, quoted};

/// Why the sign's own commands cannot show a message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Icons,
    Characters(Vec<String>),
    TooLong,
    Speed,
    Face,
    Bold,
    RowFill,
    Fitted,
    Pages,
    RightToLeft,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Icons => f.write_str("the sign has no icons of its own"),
            Self::Characters(all) => {
                let lacked = listed(all.iter().map(|it| quoted(it)));
                write!(f, "the sign's fonts lack {lacked}")
            }
            Self::TooLong => f.write_str("the text is too long for the sign to hold"),
            Self::Face => f.write_str("the font is not one of the sign's"),
            Self::Bold => f.write_str("the sign's bold font has only the capitals A to Z"),
            Self::RowFill => f.write_str("the sign's own letters have one colour each"),
            Self::Fitted => f.write_str("it is set closer or smaller to fit"),
            Self::Pages => f.write_str("the sign cannot turn pages"),
            Self::RightToLeft => f.write_str("the sign scrolls only to the left"),
            Self::Speed => f.write_str("the sign's own scroll has only one speed"),
        }
    }
}
