//! The flags of `switch`, `scale` and `digits`.

use std::time::Duration;

use clap::{Args, Subcommand};

use crate::{
    cli::{
        flag_values::*,
        target::{ClaimArgs, PortArgs, TargetArgs},
    },
    protocol::{DataBits, Parity},
};

#[derive(Debug, Subcommand)]
pub enum Switch {
    /// Turn one switch on, and the others off
    On {
        /// The switch's address
        #[arg(value_name = "N", value_parser = number::<u8>)]
        address: u8,
        #[command(flatten)]
        port: PortArgs,
    },
    /// Turn all switches off
    Off {
        #[command(flatten)]
        port: PortArgs,
    },
    /// Ask one switch, or all 256, which takes five seconds
    Status {
        /// The switch's address
        #[arg(value_name = "N", value_parser = number::<u8>)]
        address: Option<u8>,
        #[command(flatten)]
        port: PortArgs,
    },
}

#[derive(Debug, Subcommand)]
pub enum ScaleCommand {
    /// Print the weight; a scale on its own cable needs no --address
    Weigh(ScaleTarget),
    /// Send one EDP command, once, and print the answer
    Send {
        /// Such as KTARE or DUMPALL
        command: String,
        /// Send a command that is not known to be harmless
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        scale: ScaleTarget,
    },
}

#[derive(Debug, Args)]
pub struct ScaleTarget {
    /// 7 or 8
    #[arg(long, value_name = "N", default_value = "8", value_parser = data_bits)]
    pub data_bits: DataBits,
    /// none, even or odd
    #[arg(long, default_value = "none", value_parser = parity)]
    pub parity: Parity,
    #[command(flatten)]
    pub target: TargetArgs,
}

#[derive(Debug, Args)]
pub struct DigitsArgs {
    /// A number from -9999 to 99999, or up to five characters
    #[arg(allow_hyphen_values = true)]
    pub value: String,
    /// Repeat it for this long; a second after the last string the display flashes "data lost"
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = seconds)]
    pub hold: Duration,
    #[command(flatten)]
    pub target: TargetArgs,
    #[command(flatten)]
    pub claim: ClaimArgs,
}
