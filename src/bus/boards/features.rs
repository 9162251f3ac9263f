//! What a unit cannot do, by its model, its firmware and its line.

use super::{asking::contact::ONE_WAY, sending::encoder::Encoder};
use crate::{
    bus::Wiring,
    content::sound::Sound,
    problem::{Problem, Result},
    protocol::readerboard::{Command, HIGHEST_PUBLISHED_ADDRESS},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// Any command at all.
    Commands,
    /// Any answer: confirmation, identity, the picture, the fonts.
    ReadBack,
    /// Writing its addresses and speeds.
    Settings,
    SerialNumber,
    Dimmers,
    FadeTiming,
    LampTest,
    Beeps,
    Morse,
}

impl Feature {
    pub fn of_sound(sound: &Sound) -> Self {
        match sound {
            Sound::Beeps(_) => Self::Beeps,
            Sound::Morse { .. } => Self::Morse,
        }
    }

    pub fn of_command(command: &Command) -> Self {
        match command {
            Command::Query | Command::QueryLights => Self::ReadBack,
            Command::Configure(_) => Self::Settings,
            Command::SetSerial(_) => Self::SerialNumber,
            Command::Dim { .. } | Command::StoreDimmers => Self::Dimmers,
            Command::Flash {
                timing: Some(_), ..
            } => Self::FadeTiming,
            Command::LampTest => Self::LampTest,
            Command::Beep { .. } => Self::Beeps,
            Command::Morse { .. } => Self::Morse,
            _ => Self::Commands,
        }
    }

    /// Its name, if it came with the 2024 firmware.
    fn new_in_2024(self) -> Option<&'static str> {
        match self {
            Self::Commands | Self::ReadBack | Self::Settings => None,
            Self::SerialNumber => Some("serial number that can be set"),
            Self::Dimmers => Some("dimmers"),
            Self::FadeTiming => Some("fade timing"),
            Self::LampTest => Some("lamp test"),
            Self::Beeps => Some("speaker"),
            Self::Morse => Some("Morse"),
        }
    }
}

const REPAIR: &str = "Connect the unit by USB, or repair its firmware.";

pub(super) fn check(unit: &Encoder, wiring: Wiring, feature: Feature) -> Result<()> {
    use Feature::*;
    let refuse = |what: &str, advice: &str| Err(Problem::new(what, advice));
    let is_old = !unit.board.is_2024();
    let address: Option<u8> = unit.address.map(|address| address.get());
    if unit.published && is_old {
        return refuse(
            "With its published firmware, a 2023 unit obeys nothing on RS-485.",
            REPAIR,
        );
    }
    if unit.published && address > Some(HIGHEST_PUBLISHED_ADDRESS) {
        let what = format!(
            "The published firmware obeys only addresses 0 to {HIGHEST_PUBLISHED_ADDRESS} on RS-485."
        );
        return refuse(
            &what,
            "Give the unit a lower address, or repair its firmware.",
        );
    }
    if let Some(name) = feature.new_in_2024()
        && is_old
    {
        return refuse(
            &format!("A {} has no {name}.", unit.board.spec().title),
            "That came with the 2024 firmware.",
        );
    }
    match feature {
        Settings | SerialNumber if address.is_some() => refuse(
            "Settings cannot be changed over RS-485.",
            "Connect the unit by USB.",
        ),
        ReadBack | Settings | SerialNumber if wiring == Wiring::Rs485OneWay => {
            refuse(ONE_WAY, "Connect it by USB to read it.")
        }
        ReadBack if unit.published => {
            refuse("The published firmware cannot answer on RS-485.", REPAIR)
        }
        ReadBack if is_old && address.is_some() => refuse(
            "A 2023 unit never answers on RS-485.",
            "Connect it by USB to read it.",
        ),
        ReadBack if address == Some(unit.global.get()) => refuse(
            "Every unit on the global address would answer at once.",
            "Give the unit an address of its own.",
        ),
        Dimmers | FadeTiming | Morse if unit.published => {
            let name = feature.new_in_2024().unwrap_or_default();
            refuse(
                &format!("The published firmware has no {name} on RS-485."),
                REPAIR,
            )
        }
        _ => Ok(()),
    }
}
