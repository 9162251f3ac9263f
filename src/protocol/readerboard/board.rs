//! The signs and lights, and what differs between them.

use std::time::Duration;

use strum::{EnumCount, EnumDiscriminants};

/// The sign and light models.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    serde::Deserialize,
    EnumDiscriminants,
)]
#[strum_discriminants(name(BoardVariant), vis(), derive(EnumCount))]
#[non_exhaustive]
pub enum Board {
    Sign2023,
    Busylight2023,
    Rgb2024,
    Mono2024,
    Busylight2024,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    Y2023,
    Y2024,
}

impl Dialect {
    /// What stands for "not on a bus" where an address belongs.
    pub(super) fn no_address(self) -> u8 {
        match self {
            Self::Y2023 => b'_',
            Self::Y2024 => b'.',
        }
    }
}

/// How fast a unit can be fed without overrunning its input buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pace {
    pub bytes_per_second: u32,
    pub burst: usize,
}

impl Pace {
    pub fn time_for(self, bytes: usize) -> Duration {
        Duration::from_secs_f64(bytes as f64 / f64::from(self.bytes_per_second.max(1)))
    }
}

/// Everything that differs between boards.
#[derive(Debug)]
#[non_exhaustive]
pub struct Spec {
    pub name: &'static str,
    pub title: &'static str,
    pub dialect: Dialect,
    /// Bit planes in a picture; none on a Busylight.
    pub planes: usize,
    /// The factory's light letters, from position 0.
    pub letters: &'static str,
    /// Light positions, fitted or not.
    pub places: usize,
    pub max_address: u8,
    pub pace: Option<Pace>,
    /// How long a paced unit reads nothing after a command that draws.
    pub drawing: Duration,
    /// How long it reads nothing during `%`, on the slowest board.
    pub lamp_test: Duration,
    /// Silent until DTR is raised, and enters its boot loader at 1200 baud.
    pub native_usb: bool,
}

/// A Mega with a lit matrix reads about 800 bytes a second into a 64-byte buffer.
const MEGA: Pace = Pace {
    bytes_per_second: 750,
    burst: 48,
};

const SIGN_2023: Spec = Spec {
    name: "readerboard-2023",
    title: "Readerboard (2023)",
    dialect: Dialect::Y2023,
    planes: 1,
    letters: "WBbRrYyG",
    places: 8,
    max_address: 15,
    pace: None,
    drawing: Duration::ZERO,
    lamp_test: Duration::ZERO,
    native_usb: false,
};
const RGB_2024: Spec = Spec {
    name: "readerboard-2024-rgb",
    title: "Readerboard, RGB (2024)",
    dialect: Dialect::Y2024,
    planes: 4,
    letters: "GyYrRbBW",
    max_address: 63,
    pace: Some(MEGA),
    drawing: Duration::from_millis(10),
    lamp_test: Duration::from_secs(65),
    ..SIGN_2023
};
const MONO_2024: Spec = Spec {
    name: "readerboard-2024-mono",
    title: "Readerboard, one colour (2024)",
    planes: 2,
    drawing: Duration::from_millis(3),
    lamp_test: Duration::from_secs(28),
    ..RGB_2024
};
const BUSYLIGHT_2023: Spec = Spec {
    name: "busylight-2023",
    title: "Busylight (2023)",
    dialect: Dialect::Y2023,
    planes: 0,
    letters: "BRrYG",
    places: 7,
    max_address: 63,
    pace: None,
    drawing: Duration::ZERO,
    lamp_test: Duration::ZERO,
    native_usb: true,
};
const BUSYLIGHT_2024: Spec = Spec {
    name: "busylight-2024",
    title: "Busylight (2024)",
    dialect: Dialect::Y2024,
    letters: "GyYrRBW",
    lamp_test: Duration::from_millis(1500),
    ..BUSYLIGHT_2023
};

impl Board {
    /// The length of the array makes the compiler refuse a list that lacks a board.
    pub(crate) const ALL: [Self; BoardVariant::COUNT] = [
        Self::Sign2023,
        Self::Busylight2023,
        Self::Rgb2024,
        Self::Mono2024,
        Self::Busylight2024,
    ];

    pub const SIGNS: &[Self] = &[Self::Rgb2024, Self::Mono2024, Self::Sign2023];

    pub fn spec(self) -> &'static Spec {
        self.const_spec()
    }

    const fn const_spec(self) -> &'static Spec {
        match self {
            Self::Sign2023 => &SIGN_2023,
            Self::Busylight2023 => &BUSYLIGHT_2023,
            Self::Rgb2024 => &RGB_2024,
            Self::Mono2024 => &MONO_2024,
            Self::Busylight2024 => &BUSYLIGHT_2024,
        }
    }

    pub fn is_sign(self) -> bool {
        self.spec().planes > 0
    }

    pub fn is_rgb(self) -> bool {
        self.spec().planes == 4
    }

    pub fn is_2024(self) -> bool {
        match self.spec().dialect {
            Dialect::Y2023 => false,
            Dialect::Y2024 => true,
        }
    }
}

const _: () = {
    let mut signs = 0;
    let mut index = 0;
    while index < Board::ALL.len() {
        if Board::ALL[index].const_spec().planes > 0 {
            signs += 1;
        }
        index += 1;
    }
    assert!(
        signs == Board::SIGNS.len(),
        "a sign is missing from Board::SIGNS"
    );
};
