//! What differs between the boards that a unit is built on.
//!
//! The times are fitted to recordings of the firmware. They are kept apart from the figures that Signalbox paces
//! by, so that tests notice a mistake in those.

use std::{fmt, str::FromStr, time::Duration};

use crate::{
    content::Picture,
    protocol::{
        Error, by_name,
        readerboard::{Board, Eeprom},
    },
};

/// The Arduino inside a sign. A Busylight always has a Pro Micro.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arduino {
    #[default]
    Mega,
    Due,
    DueWithEeprom,
}

impl fmt::Display for Arduino {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Mega => "mega",
            Self::Due => "due",
            Self::DueWithEeprom => "due-eeprom",
        })
    }
}

impl FromStr for Arduino {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        by_name(
            "an Arduino",
            &[Self::Mega, Self::Due, Self::DueWithEeprom],
            |board| board.to_string(),
            name,
        )
    }
}

/// How long the firmware takes over its work, in nanoseconds. It reads one byte in each round of its main loop.
#[derive(Debug)]
pub struct WorkTimes {
    /// A round in which it lights nothing.
    dark_round: u64,
    /// A round in which it lights one row of the matrix.
    lit_round: u64,
    /// Making the parser ready for a new command.
    reset: u64,
    /// Drawing one column.
    column: u64,
    /// Handing a picture to the LEDs.
    show: u64,
    /// What each set bit of the picture adds to `show`.
    set_bit: u64,
    /// One step of a transition or a scroll.
    pub step: Duration,
}

impl WorkTimes {
    pub const NONE: Self = Self {
        dark_round: 0,
        lit_round: 0,
        reset: 0,
        column: 0,
        show: 0,
        set_bit: 0,
        step: Duration::from_millis(100),
    };

    /// A dimmed matrix is left dark for one round for each level that it is short of full.
    pub fn round(&self, is_lit: bool, level: u8) -> Duration {
        let dark_rounds = u64::from(u8::MAX - level);
        let average = (self.lit_round + dark_rounds * self.dark_round) / (1 + dark_rounds);
        Duration::from_nanos(if is_lit { average } else { self.dark_round })
    }

    pub fn reset(&self) -> Duration {
        Duration::from_nanos(self.reset)
    }

    pub fn columns(&self, count: usize) -> Duration {
        Duration::from_nanos(self.column * count as u64)
    }

    pub fn show(&self, picture: &Picture) -> Duration {
        let bits: u32 = picture
            .0
            .iter()
            .map(|stripe| u32::from_le_bytes(stripe.0).count_ones())
            .sum();
        Duration::from_nanos(self.show + self.set_bit * u64::from(bits))
    }
}

/// How long the main loop takes over each row of the matrix while no bytes arrive.
#[derive(Debug)]
pub struct RowTimes {
    lit_round: Duration,
    dark_round: Duration,
}

impl RowTimes {
    /// The dimmer follows each lit row with one dark round for each level that it is short of full.
    pub fn at_level(&self, level: u8) -> Duration {
        self.lit_round + self.dark_round * u32::from(u8::MAX - level)
    }
}

#[derive(Debug)]
pub struct Hardware {
    pub eeprom: Eeprom,
    pub has_tones: bool,
    /// Its `int` has 16 bits, which a speed of 38400 baud overflows.
    pub is_8_bit: bool,
    /// Bytes that a serial port holds unread.
    pub buffer: usize,
    pub lamp_test: Duration,
    pub row_times: RowTimes,
    pub times: WorkTimes,
}

const RGB_MEGA: Hardware = Hardware {
    eeprom: Eeprom::Internal,
    has_tones: true,
    is_8_bit: true,
    // One of the 64 places stays empty.
    buffer: 63,
    lamp_test: Duration::from_secs(64),
    row_times: RowTimes {
        lit_round: Duration::from_micros(1028),
        dark_round: Duration::from_micros(47),
    },
    times: WorkTimes {
        dark_round: 110_000,
        lit_round: 1_190_000,
        reset: 300_000,
        column: 30_000,
        show: 5_000_000,
        set_bit: 2_300,
        step: Duration::from_millis(106),
    },
};
const MONO_MEGA: Hardware = Hardware {
    lamp_test: Duration::from_millis(27_200),
    times: WorkTimes {
        show: 1_450_000,
        set_bit: 1_000,
        ..RGB_MEGA.times
    },
    ..RGB_MEGA
};
/// Only the lamp test was recorded on a Due. A lit round is at least the half millisecond that a row is held.
const RGB_DUE: Hardware = Hardware {
    eeprom: Eeprom::None,
    has_tones: false,
    is_8_bit: false,
    buffer: 127,
    lamp_test: Duration::from_millis(57_300),
    row_times: RowTimes {
        lit_round: Duration::from_micros(750),
        dark_round: Duration::from_micros(30),
    },
    times: WorkTimes {
        dark_round: 30_000,
        lit_round: 750_000,
        show: 700_000,
        ..WorkTimes::NONE
    },
};
const MONO_DUE: Hardware = Hardware {
    lamp_test: Duration::from_secs(25),
    ..RGB_DUE
};
const PRO_MICRO: Hardware = Hardware {
    has_tones: false,
    lamp_test: Duration::from_millis(1400),
    times: WorkTimes {
        dark_round: 80_000,
        reset: 50_000,
        ..WorkTimes::NONE
    },
    ..RGB_MEGA
};

impl Hardware {
    pub fn of(board: Board, arduino: Arduino) -> &'static Self {
        match (arduino, board.is_rgb()) {
            _ if !board.is_sign() => &PRO_MICRO,
            (Arduino::Mega, true) => &RGB_MEGA,
            (Arduino::Mega, false) => &MONO_MEGA,
            (Arduino::Due, true) => &RGB_DUE,
            (Arduino::Due, false) => &MONO_DUE,
            (Arduino::DueWithEeprom, true) => &Self {
                eeprom: Eeprom::External,
                ..RGB_DUE
            },
            (Arduino::DueWithEeprom, false) => &Self {
                eeprom: Eeprom::External,
                ..MONO_DUE
            },
        }
    }
}
