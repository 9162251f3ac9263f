//! How a port and its devices stand, as a worker reports it.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use rust_decimal::Decimal;

use crate::{
    content::{
        Screen,
        brightness::MOST_LAMPS,
        lights::Lights,
        sign::refresh::{MatrixLevel, RefreshLoad},
    },
    problem::{Problem, Result},
    protocol::{
        dss,
        readerboard::{Board, Identity, LightReport},
        ricelake::{Condition, Reading},
    },
};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Link {
    #[default]
    Closed,
    Opening,
    Open,
    /// The port could not be opened, or was lost. It is tried again by itself.
    Retrying(Problem),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Presence {
    #[default]
    Unknown,
    /// Silent, as a sign is while it starts.
    Starting {
        since: Duration,
    },
    /// It reads nothing for a known time, so nothing is sent to it.
    Busy {
        with: Activity,
        since: Duration,
        until: Duration,
    },
    Answering,
    /// It cannot answer on this line.
    OneWay,
    Trouble(Problem),
}

/// What keeps a unit from reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    LampTest,
    Morse,
    Storing,
}

impl Activity {
    pub fn title(self) -> &'static str {
        match self {
            Self::LampTest => "Testing its lamps",
            Self::Morse => "Sending Morse",
            Self::Storing => "Storing its settings",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Delivery {
    #[default]
    Nothing,
    Waiting,
    /// Sent, and to be read back.
    Checking,
    Confirmed,
    /// Sent, with the reason why it is not confirmed.
    Sent(&'static str),
    Failed(Problem),
}

impl Delivery {
    pub fn is_pending(&self) -> bool {
        matches!(self, Self::Waiting | Self::Checking)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ShownLights {
    pub lights: Lights,
    pub since: Duration,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BrightnessState {
    pub delivery: Delivery,
    /// The highest ticket that went out or was refused.
    pub ticket: u64,
    /// As last read or sent.
    pub matrix: Option<MatrixLevel>,
    /// The same for each light, by its position.
    pub lamps: [Option<u8>; MOST_LAMPS],
    /// What the matrix's content asks of its refresh, which limits how far it is dimmed.
    pub load: RefreshLoad,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BoardState {
    /// The model that it is driven as, which is the one that it has turned out to be.
    pub board: Option<Board>,
    pub presence: Presence,
    /// What it is asked to show goes out. Over USB that waits until it has answered.
    pub is_listening: bool,
    pub identity: Option<Arc<Identity>>,
    /// What the matrix shows, as read back or as last sent.
    pub screen: Option<Screen>,
    pub content: Delivery,
    /// The highest ticket of the content that went out or was refused.
    pub content_ticket: u64,
    /// The complete passes of the scroll that Signalbox drives. Other content sets it back to zero as it is shown.
    pub passes: u32,
    pub lights: ShownLights,
    pub lights_delivery: Delivery,
    pub lights_ticket: u64,
    pub brightness: BrightnessState,
    /// The last report that said something new.
    pub report: Option<LightReport>,
    pub signals_error: bool,
    /// Errors that it signalled while being driven, and that were put right.
    pub errors_mended: u32,
    /// Pages of glyphs read so far.
    pub font_pages: Option<usize>,
}

/// A weight older than this is not passed on.
pub const STALE_AFTER: Duration = Duration::from_millis(1500);

#[derive(Clone, Debug, PartialEq)]
pub struct Weighing {
    pub at: Duration,
    pub reading: Result<Reading>,
    pub tare: Option<Reading>,
    /// The indicator gives no stream frames, so motion and net weight are not known.
    pub gross_only: bool,
    /// The pounds that were last put on a simulated scale.
    pub simulated_load: Option<Decimal>,
}

impl Weighing {
    /// There is a weight, and it may or may not be moving.
    pub fn is_motion_unknown(&self) -> bool {
        self.gross_only
            && self
                .reading
                .as_ref()
                .is_ok_and(|reading| reading.weight.is_some())
    }

    /// There is a weight, and the indicator itself says that it is at rest.
    pub fn is_settled(&self) -> bool {
        let at_rest = |reading: &Reading| {
            matches!(
                reading.condition,
                Condition::Valid | Condition::CentreOfZero
            )
        };
        !self.gross_only && self.reading.as_ref().is_ok_and(at_rest)
    }

    /// The reading, unless it is stale or was not understood.
    pub fn fresh(&self, now: Duration) -> Option<Reading> {
        if now >= self.at + STALE_AFTER {
            return None;
        }
        self.reading.as_ref().ok().copied()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SwitchBoard {
    /// `None` for an address that was asked and did not answer.
    pub seen: BTreeMap<u8, Option<dss::Status>>,
    /// Addresses scanned so far, out of 256.
    pub scanning: Option<u16>,
}
