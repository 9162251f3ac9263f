//! How bright a unit's matrix and status lights are to be.

use super::sign::refresh::{MatrixLevel, RefreshLoad, STEADY_HZ};
use crate::protocol::readerboard::Board;

/// The most status lights that any unit has.
pub const MOST_LAMPS: usize = 8;

/// What is `None` stays as the unit had it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Brightness {
    pub display: Option<DisplayBrightness>,
    /// The firmware's level for each light, by its position. Lights dim without flicker.
    pub lamps: [Option<u8>; MOST_LAMPS],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DisplayBrightness {
    /// The light to give, as a percentage of full.
    pub percent: u8,
    /// The night look: everything is shown in red, which can be dimmed furthest.
    pub is_red_only: bool,
    /// The owner has been warned, and wants this level even where it flickers.
    pub allows_flicker: bool,
}

impl Brightness {
    pub fn of_display(display: DisplayBrightness) -> Self {
        Self {
            display: Some(display),
            ..Self::default()
        }
    }

    pub fn of_all_lamps(percent: u8) -> Self {
        Self {
            display: None,
            lamps: [Some(lamp_level(percent)); MOST_LAMPS],
        }
    }

    /// Takes from `earlier` the parts that this leaves open.
    pub fn or(self, earlier: Self) -> Self {
        Self {
            display: self.display.or(earlier.display),
            lamps: std::array::from_fn(|place| self.lamps[place].or(earlier.lamps[place])),
        }
    }

    pub fn is_red_only(self) -> bool {
        self.display.is_some_and(|display| display.is_red_only)
    }

    pub fn title(self) -> String {
        match self.display {
            Some(display) if display.is_red_only => "Night look".into(),
            Some(display) => format!("Brightness {}%", display.percent),
            None => "Brightness of the lights".into(),
        }
    }
}

impl DisplayBrightness {
    pub const FULL: Self = Self::steady(100);

    /// As near to `percent` as the content allows without flicker.
    pub const fn steady(percent: u8) -> Self {
        Self {
            percent,
            is_red_only: false,
            allows_flicker: false,
        }
    }

    /// Red, and as dim as red can be without flicker.
    pub fn night() -> Self {
        Self {
            is_red_only: true,
            ..Self::steady(RefreshLoad::ONE_COLOUR.lowest_steady_level().percent())
        }
    }

    /// The level to set while the sign shows content with this `load`.
    pub fn level(self, load: RefreshLoad) -> MatrixLevel {
        let asked = MatrixLevel::giving(self.percent);
        if self.allows_flicker {
            asked
        } else {
            asked.max(load.lowest_steady_level())
        }
    }

    /// Says so if content with this `load` is brighter than was asked, or flickers.
    pub fn warning(self, load: RefreshLoad) -> Option<String> {
        let asked = MatrixLevel::giving(self.percent);
        let lowest = load.lowest_steady_level();
        if asked >= lowest {
            return None;
        }
        if !self.allows_flicker {
            return Some(format!(
                "The sign stays at {}% while it shows this, since any dimmer would flicker.",
                lowest.percent()
            ));
        }
        let refresh_hz = load.refresh_hz(asked);
        let hz = if refresh_hz < STEADY_HZ {
            refresh_hz
        } else {
            asked.flash_hz()
        };
        Some(format!(
            "The sign flickers {hz:.0} times a second at this level. \
             That can cause headaches and seizures."
        ))
    }

    /// The same for the moment at which it is set. An override lasts, so it is judged by the worst that can follow.
    pub fn warning_on_setting(self, load: RefreshLoad, board: Board) -> Option<String> {
        let may_flicker_later =
            self.allows_flicker && self.warning(RefreshLoad::unknown(board)).is_some();
        let later = "At this level, content in more colours or with flashing will flicker. That can cause headaches and seizures.";
        self.warning(load)
            .or(may_flicker_later.then(|| later.into()))
    }
}

pub fn lamp_level(percent: u8) -> u8 {
    (f64::from(percent.min(100)) * 2.55).round() as u8
}

pub fn lamp_percent(level: u8) -> u8 {
    (f64::from(level) / 2.55).round() as u8
}
