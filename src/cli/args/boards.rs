//! The flags of `lights`, `dim`, `configure`, `beep` and `morse`.

use clap::{Args, Subcommand};

use crate::{
    cli::{
        flag_values::*,
        target::{ClaimArgs, TargetArgs},
    },
    content::{lights::light_names::LightNames, sound::Pattern},
    protocol::readerboard::{BaudRate, FlashTiming, GlobalAddress, MorseText, SerialNumber},
};

#[derive(Debug, Subcommand)]
pub enum LightsCommand {
    /// Light these, and nothing else
    Steady(Lit),
    /// Light these in turn, and nothing else
    Flash {
        #[command(flatten)]
        lit: Lit,
        /// Tenths of a second for each part of a step, on a 2024 unit
        #[arg(long, value_name = "UP,ON,DOWN,OFF", value_parser = timing)]
        timing: Option<FlashTiming>,
    },
    /// Blink these in turn every two seconds, and nothing else
    Strobe {
        /// Letters, position digits and _ for a pause; or colours, as in red,green
        codes: LightNames,
        #[command(flatten)]
        target: TargetArgs,
        #[command(flatten)]
        claim: ClaimArgs,
    },
    /// Turn all lights off
    Off {
        #[command(flatten)]
        target: TargetArgs,
        #[command(flatten)]
        claim: ClaimArgs,
    },
    /// Ask what the lights show
    Status {
        #[command(flatten)]
        target: TargetArgs,
    },
}

#[derive(Debug, Args)]
pub struct Lit {
    /// Letters, position digits and _ for a pause; or colours, as in red,green
    pub codes: LightNames,
    /// Strobe these as well
    #[arg(long, value_name = "CODES")]
    pub strobe: Option<LightNames>,
    #[command(flatten)]
    pub target: TargetArgs,
    #[command(flatten)]
    pub claim: ClaimArgs,
}

#[derive(Debug, Args)]
pub struct Configure {
    /// The unit's RS-485 address
    #[arg(long, value_name = "N|off", value_parser = bus_address)]
    pub set_address: Option<BusAddress>,
    /// The address that it shares with others, 0 to 15
    #[arg(long, value_name = "N", value_parser = global)]
    pub set_global: Option<GlobalAddress>,
    /// Its USB speed
    #[arg(long, value_name = "N", value_parser = baud)]
    pub set_usb_baud: Option<BaudRate>,
    /// Its RS-485 speed
    #[arg(long, value_name = "N", value_parser = baud)]
    pub set_bus_baud: Option<BaudRate>,
    /// Its serial number, at most 6 characters, on a 2024 unit
    #[arg(long, value_name = "TEXT")]
    pub set_serial: Option<SerialNumber>,
    /// Write a speed that may leave the unit out of reach
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub target: TargetArgs,
}

#[derive(Debug, Args)]
pub struct BeepArgs {
    /// short, long, double, triple, doorbell or alarm; or milliseconds of beep and rest in turn, as in 200,100,600.
    /// Add x3 to play it three times. stop silences the speaker
    #[arg(value_parser = pattern)]
    pub pattern: Beeps,
    #[command(flatten)]
    pub target: TargetArgs,
}

/// `None` stops the speaker.
#[derive(Clone, Debug)]
pub struct Beeps(pub Option<Pattern>);

fn pattern(text: &str) -> Result<Beeps, crate::problem::Problem> {
    if text == "stop" {
        Ok(Beeps(None))
    } else {
        text.parse().map(Some).map(Beeps)
    }
}

#[derive(Debug, Args)]
pub struct Morse {
    /// Letters, digits, spaces and common punctuation
    pub text: MorseText,
    /// Use this light instead of the speaker, and wait until it has finished
    #[arg(long, value_name = "L")]
    pub lamp: Option<LightNames>,
    #[command(flatten)]
    pub target: TargetArgs,
}

#[derive(Debug, Args)]
pub struct Dim {
    /// The light to give, as a percentage of full; or night, for red only and as dim as is steady
    #[arg(value_name = "LEVEL", value_parser = dim_level)]
    pub level: DimLevel,
    /// Dim a sign's status lights, and not its display
    #[arg(long)]
    pub lights: bool,
    /// Dim the display even where it then flickers, which can cause headaches and seizures
    #[arg(long, conflicts_with = "lights")]
    pub force: bool,
    #[command(flatten)]
    pub target: TargetArgs,
    #[command(flatten)]
    pub claim: ClaimArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DimLevel {
    Percent(u8),
    Night,
}

fn dim_level(text: &str) -> Result<DimLevel, &'static str> {
    if text.eq_ignore_ascii_case("night") {
        return Ok(DimLevel::Night);
    }
    match text.trim_end_matches('%').parse() {
        Ok(percent @ 0..=100) => Ok(DimLevel::Percent(percent)),
        _ => Err("give a percentage from 0 to 100, or night"),
    }
}
