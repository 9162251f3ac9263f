//! The flags.

use std::{path::PathBuf, time::Duration};

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::target::{PortArgs, Target, number};
use crate::protocol::{
    DataBits, Model, Parity,
    readerboard::{Address, BaudRate, Colour, Column, FlashTiming, Font, GlobalAddress, Sequence, Tenths, Transition},
};

const AFTER_HELP: &str = "\
Numbers are decimal, or hex with 0x. Exit status is 0, 1 for a failure, 2 for a wrong call.
Models: readerboard-2024-rgb, readerboard-2024-mono, readerboard-2023, busylight-2024, busylight-2023, 485dss, \
ricelake-880, c10607.";

/// Drives LED readerboards, Busylights, 485DSS switches, Rice Lake 880 scales and C10607 displays
#[derive(Debug, Parser)]
#[command(name = "signalctl", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub action: Action,
    /// Write the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Open no port, and write the command's bytes to standard output
    #[arg(long, global = true)]
    pub dry_run: bool,
}

#[derive(Debug, Subcommand)]
pub enum Action {
    /// List the serial ports, without opening any
    Ports,
    /// Ask a sign or a light for its model, versions and settings
    Identify {
        #[command(flatten)]
        target: Target,
    },
    /// Show an image on a sign; an animation plays once
    Picture(Picture),
    /// Show text on a sign
    Text(Text),
    /// Set or read the status lights
    #[command(subcommand)]
    Lights(Lights),
    /// Add bars to a sign, from the right
    Graph(Graph),
    /// Blank a sign
    Clear {
        #[command(flatten)]
        target: Target,
    },
    /// Change a unit's addresses and speeds over USB, and read them back
    Configure(Configure),
    /// Work 485DSS switches
    #[command(subcommand)]
    Switch(Switch),
    /// Talk to a Rice Lake 880
    #[command(subcommand)]
    Scale(Scale),
    /// Show a number or a word on a C10607
    Digits(Digits),
    /// Run a project's shows and scale links until they end or Ctrl-C
    Play(Play),
    /// Act as a device, and print the port to use on the first line
    Simulate(Simulate),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, as roff
    Manual,
}

#[derive(Debug, Args)]
pub struct Picture {
    /// PNG, GIF, BMP, JPEG, WebP, ICO, PBM, PGM, PPM, or exported commands
    pub file: PathBuf,
    /// none, scroll-left, -right, -up, -down, wipe-left, -right, -up, -down, open-sideways, open-vertically, random
    #[arg(long, value_name = "NAME", default_value = "none")]
    pub transition: Transition,
    /// Add to what the sign shows
    #[arg(long)]
    pub merge: bool,
    /// Where the left edge goes
    #[arg(long, value_name = "N", default_value = "0", value_parser = column)]
    pub column: Column,
    /// Swap lit and dark
    #[arg(long)]
    pub invert: bool,
    /// How an image of another size is placed
    #[arg(long, value_enum, default_value = "auto")]
    pub fit: Sizing,
    /// The least brightness that lights an LED, 1 to 255
    #[arg(long, value_name = "N", default_value = "128", value_parser = number::<u8>)]
    pub threshold: u8,
    /// Show shades as patterns
    #[arg(long)]
    pub dither: bool,
    /// For a logo on white: leave the white dark and light the ink
    #[arg(long)]
    pub on_white: bool,
    #[command(flatten)]
    pub target: Target,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Sizing {
    Auto,
    Fit,
    Crop,
    Stretch,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Align {
    Left,
    #[value(alias = "centre")]
    Center,
    Right,
}

#[derive(Debug, Args)]
pub struct Text {
    /// Any text; put -- before one that starts with a dash
    #[arg(allow_negative_numbers = true)]
    pub text: String,
    /// 0 standard, 1 narrow, 2 bold
    #[arg(long, value_name = "N", default_value = "0", value_parser = font)]
    pub font: Font,
    /// Where the text goes
    #[arg(long, value_enum, default_value = "left")]
    pub align: Align,
    /// Start at this column instead
    #[arg(long, value_name = "N", value_parser = column, conflicts_with = "align")]
    pub column: Option<Column>,
    /// red, yellow, green, cyan, blue, magenta or white, or flashing-red and so on
    #[arg(long, alias = "colour", value_name = "NAME")]
    pub color: Option<Colour>,
    /// As for picture
    #[arg(long, value_name = "NAME", default_value = "none")]
    pub transition: Transition,
    /// Add to what the sign shows
    #[arg(long)]
    pub merge: bool,
    /// Scroll in from the right
    #[arg(long)]
    pub scroll: bool,
    /// Scroll again and again
    #[arg(long = "loop", requires = "scroll")]
    pub looping: bool,
    /// Spaces after scrolling text [default: 3 in a loop, else 0]
    #[arg(long, value_name = "N", requires = "scroll", value_parser = number::<u8>)]
    pub gap: Option<u8>,
    /// The firmware's folder of .font files, for a sign with its own fonts
    #[arg(long, value_name = "FOLDER")]
    pub fonts: Option<PathBuf>,
    #[command(flatten)]
    pub target: Target,
}

#[derive(Debug, Args)]
pub struct Graph {
    /// The last 64 are shown
    #[arg(required = true, value_name = "VALUE", allow_negative_numbers = true)]
    pub values: Vec<String>,
    /// The value of an empty bar [default: 0, or the lowest value below it]
    #[arg(long, allow_negative_numbers = true)]
    pub min: Option<f64>,
    /// The value of a full bar [default: 8, or the highest value above it]
    #[arg(long, allow_negative_numbers = true)]
    pub max: Option<f64>,
    /// Blank the sign first
    #[arg(long)]
    pub clear: bool,
    /// The bars' colour on an RGB sign
    #[arg(long, alias = "colour", value_name = "NAME")]
    pub color: Option<Colour>,
    /// Green, yellow and red by height, on an RGB sign
    #[arg(long, conflicts_with = "color")]
    pub bands: bool,
    #[command(flatten)]
    pub target: Target,
}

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

/// `None` is "off".
#[derive(Clone, Copy, Debug)]
pub struct BusAddress(pub Option<Address>);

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
pub enum Scale {
    /// Print the weight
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
    pub target: Target,
}

#[derive(Debug, Args)]
pub struct Digits {
    /// A number from -9999 to 99999, or up to five characters
    #[arg(allow_hyphen_values = true)]
    pub value: String,
    /// Repeat it for this long; a second after the last string the display flashes "data lost"
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = seconds)]
    pub hold: Duration,
    #[command(flatten)]
    pub target: Target,
}

#[derive(Debug, Args)]
pub struct Play {
    /// A .signalbox file
    pub project: PathBuf,
    /// May be repeated [default: the first show for each device]
    #[arg(long, value_name = "NAME")]
    pub show: Vec<String>,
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
    /// The device's speed
    #[arg(long, value_name = "N", default_value = "9600", value_parser = baud)]
    pub baud: BaudRate,
    /// Misread bytes that are sent at another speed
    #[arg(long)]
    pub check_speed: bool,
    /// Stay silent this long after the port is opened; a real sign takes 21
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = seconds)]
    pub start_up: Duration,
    /// Read 800 bytes a second from a 64-byte buffer
    #[arg(long)]
    pub small_buffer: bool,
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

fn in_range<T: TryFrom<u32, Error: std::fmt::Display>>(text: &str) -> Result<T, String> {
    T::try_from(number(text)?).map_err(|error| error.to_string())
}

fn column(text: &str) -> Result<Column, String> {
    in_range(text)
}

fn font(text: &str) -> Result<Font, String> {
    in_range(text)
}

pub fn global(text: &str) -> Result<GlobalAddress, String> {
    in_range(text)
}

fn bus_address(text: &str) -> Result<BusAddress, String> {
    Ok(BusAddress(if text.eq_ignore_ascii_case("off") { None } else { Some(in_range(text)?) }))
}

fn baud(text: &str) -> Result<BaudRate, String> {
    BaudRate::new(number(text)?).map_err(|error| error.to_string())
}

fn timing(text: &str) -> Result<FlashTiming, String> {
    match text.split(',').map(in_range).collect::<Result<Vec<Tenths>, _>>()?[..] {
        [up, on, down, off] => Ok(FlashTiming { up, on, down, off }),
        _ => Err("give four numbers, such as 5,10,5,0".into()),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    const TEN_YEARS: f64 = 3.2e8;
    let seconds = text.parse().ok().filter(|seconds| (0.0..TEN_YEARS).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give a number of seconds, such as 2.5")
}

fn data_bits(text: &str) -> Result<DataBits, &'static str> {
    match text {
        "7" => Ok(DataBits::Seven),
        "8" => Ok(DataBits::Eight),
        _ => Err("choose 7 or 8"),
    }
}

fn parity(text: &str) -> Result<Parity, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "none" => Ok(Parity::None),
        "even" => Ok(Parity::Even),
        "odd" => Ok(Parity::Odd),
        _ => Err("choose none, even or odd"),
    }
}
