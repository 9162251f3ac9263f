//! The outcome of writing a unit's addresses and speeds.

use std::{fmt, sync::Arc};

use crate::protocol::{
    LineSettings,
    readerboard::{Identity, Settings},
};

/// How the unit responded once the settings had been sent.
#[derive(Clone, Debug, PartialEq)]
pub enum AfterWriting {
    /// The unit answers at this speed, with these settings.
    Answers(LineSettings, Arc<Identity>),
    Silent,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Configured {
    pub wanted: Settings,
    pub old_line: LineSettings,
    pub standing: AfterWriting,
}

impl Configured {
    pub fn succeeded(&self) -> bool {
        matches!(&self.standing, AfterWriting::Answers(_, unit) if self.wanted.are_held_by(unit))
    }
}

impl fmt::Display for Configured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let wanted = self.wanted;
        let old = self.old_line;
        match &self.standing {
            AfterWriting::Answers(line, _)
                if self.succeeded() && line.baud.get() == wanted.usb_baud.get() =>
            {
                write!(f, "Written and read back: {wanted}.")
            }
            AfterWriting::Answers(line, _) if self.succeeded() => {
                write!(
                    f,
                    "Written and read back: {wanted}. It still answers at {line} until it is restarted."
                )
            }
            AfterWriting::Answers(line, unit) => {
                write!(
                    f,
                    "The unit did not take the new settings. It answers at {line} and has {}.",
                    unit.settings()
                )
            }
            AfterWriting::Silent => write!(
                f,
                "The settings were sent, and now the unit answers neither at {} nor at {old}. \
                 Unplug it, plug it in again, and use Find my devices.",
                wanted.usb_baud
            ),
        }
    }
}
