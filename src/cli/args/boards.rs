//! The flags of `lights` and `configure`.

use clap::{Args, Subcommand};

use crate::cli::flag_values::*;
use crate::{
    cli::target::Target,
    protocol::readerboard::{BaudRate, FlashTiming, GlobalAddress, Sequence},
};

#[derive(Debug, Subcommand)]
pub enum Lights {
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
        /// Letters or position digits; _ is a pause
        codes: Sequence,
        #[command(flatten)]
        target: Target,
    },
    /// Turn all lights off
    Off {
        #[command(flatten)]
        target: Target,
    },
    /// Ask what the lights show
    Status {
        #[command(flatten)]
        target: Target,
    },
}

#[derive(Debug, Args)]
pub struct Lit {
    /// Letters or position digits; _ is a pause
    pub codes: Sequence,
    /// Strobe these as well
    #[arg(long, value_name = "CODES")]
    pub strobe: Option<Sequence>,
    #[command(flatten)]
    pub target: Target,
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
    /// Write a speed that may leave the unit out of reach
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub target: Target,
}
