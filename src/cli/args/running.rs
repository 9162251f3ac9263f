//! The flags of `play`, `serve` and `simulate`, and of the commands for the running Signalbox.

use std::{path::PathBuf, time::Duration};

use clap::Args;

use crate::{
    cli::{flag_values::*, target::ClaimArgs},
    protocol::{Model, readerboard::BaudRate},
    remote::{Key, Stay},
};

#[derive(Debug, Args)]
pub struct Play {
    /// A .signalbox file
    pub project: PathBuf,
    /// May be repeated [default: the first show for each device]
    #[arg(long, value_name = "NAME")]
    pub show: Vec<String>,
}

#[derive(Debug, Args)]
pub struct Serve {
    /// A .signalbox file, which is read again whenever it changes
    pub project: PathBuf,
    /// Answer HTTP here, and print the address on the first line; port 0 takes a free one
    #[arg(long, value_name = "HOST:PORT")]
    pub http: Option<String>,
}

#[derive(Debug, Args)]
pub struct ShowArgs {
    /// A library item, a preset or a show
    pub name: String,
    /// A device, group or bus of the running Signalbox
    #[arg(long, value_name = "NAME")]
    pub device: String,
    #[command(flatten)]
    pub claim: ClaimArgs,
}

#[derive(Debug, Args)]
pub struct Release {
    /// A device, group or bus of the running Signalbox
    #[arg(long, value_name = "NAME")]
    pub device: String,
    /// Only the one with this key [default: every hold and alert]
    #[arg(long, value_name = "NAME")]
    pub key: Option<Key>,
}

#[derive(Debug, Args)]
pub struct Set {
    /// Plain words, such as "door open"
    pub name: String,
    /// A number, yes or no, or any text
    #[arg(allow_hyphen_values = true)]
    pub value: String,
    /// It becomes unknown after this long: 30s, 5m or 2h
    #[arg(long = "for", value_name = "DURATION")]
    pub life: Option<Stay>,
}

#[derive(Debug, Args)]
pub struct Simulate {
    /// The device to act as
    pub model: Model,
    /// Listen on TCP instead of a pseudo-terminal; port 0 takes a free one
    #[arg(long, value_name = "HOST:PORT")]
    pub listen: Option<String>,
    /// One device for each address, on RS-485 [default: a sign or light on USB, scale 65, switch 0]
    #[arg(long, value_name = "A[,B...]", value_delimiter = ',', value_parser = number::<u8>)]
    pub address: Vec<u8>,
    /// Put the device behind a switch with this address
    #[arg(long, value_name = "N", value_parser = number::<u8>)]
    pub via_switch: Option<u8>,
    /// Put a scale on its own cable, with no address
    #[arg(long, conflicts_with_all = ["address", "via_switch"])]
    pub own_cable: bool,
    /// Put a scale on its own cable, and have it send ten frames a second unasked
    #[arg(long, conflicts_with_all = ["address", "via_switch"])]
    pub stream: bool,
    /// The device's speed
    #[arg(long, value_name = "N", default_value = "9600", value_parser = baud)]
    pub baud: BaudRate,
    /// Misread bytes that are sent at another speed
    #[arg(long)]
    pub check_speed: bool,
    /// Stay silent this long after the port is opened; a real sign takes 21
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = seconds)]
    pub start_up: Duration,
    /// Take a real board's time over each byte and drawing, and lose what overruns its 64-byte buffer
    #[arg(long)]
    pub small_buffer: bool,
    /// published: with the faults of 2.0.0 and 2.3.7 on RS-485; repaired: as the guides say
    #[arg(long, value_name = "KIND", default_value = "repaired")]
    pub bus_firmware: crate::protocol::readerboard::BusFirmware,
    /// The board inside a sign: mega, due or due-eeprom
    #[arg(long, value_name = "BOARD", default_value = "mega")]
    pub arduino: crate::sim::Arduino,
    /// The chance, from 0 to 1, that a byte is damaged
    #[arg(long, value_name = "CHANCE", default_value = "0")]
    pub noise: f64,
    /// Send the host's bytes back, as some two-wire adapters do
    #[arg(long)]
    pub echo: bool,
    /// Drop each connection after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub unplug_after: Option<Duration>,
    /// The firmware's folder of .font files
    #[arg(long, value_name = "FOLDER")]
    pub fonts: Option<PathBuf>,
    /// Print each new picture, as eight rows
    #[arg(long)]
    pub watch: bool,
}
