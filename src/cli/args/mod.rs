//! The commands. Each family has its flags in a file of its own.

mod boards;
mod calendar;
mod devices;
mod picture;
mod preview;
mod running;
mod text;

pub use boards::*;
pub use calendar::*;
use clap::{Parser, Subcommand};

use super::target::{ClaimArgs, TargetArgs};

pub use devices::*;
pub use picture::*;
pub use preview::*;
pub use running::*;
pub use text::*;

const AFTER_HELP: &str = "\
Numbers are decimal, or hex with 0x. Exit status is 0, 1 for a failure, 2 for a wrong call.
Models: readerboard-2024-rgb, readerboard-2024-mono, readerboard-2023, busylight-2024, busylight-2023, 485dss, \
ricelake-880, c10607.";

/// Drives LED readerboards, Busylights, 485DSS switches, Rice Lake 880 scales and C10607 displays
#[derive(Debug, Parser)]
#[command(name = "signalctl", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub action: CliCommand,
    /// Write the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Open no port, and write the command's bytes to standard output
    #[arg(long, global = true)]
    pub dry_run: bool,
}

#[derive(Debug, Subcommand)]
pub enum CliCommand {
    /// List the serial ports, without opening any
    Ports,
    /// Ask a sign or a light for its model, versions and settings
    Identify {
        #[command(flatten)]
        target: TargetArgs,
    },
    /// Show an image on a sign; an animation plays once
    Picture(PictureArgs),
    /// Show text on a sign
    Text(TextArgs),
    /// Set or read the status lights
    #[command(subcommand)]
    Lights(LightsCommand),
    /// Set how bright a 2024 sign or light is
    Dim(Dim),
    /// Play beeps on a 2024 unit's speaker
    Beep(BeepArgs),
    /// Send text in Morse, on a 2024 unit's speaker or one of its lights
    Morse(Morse),
    /// Add bars to a sign, from the right
    Graph(GraphArgs),
    /// Blank a sign
    Clear {
        #[command(flatten)]
        target: TargetArgs,
        #[command(flatten)]
        claim: ClaimArgs,
    },
    /// Change a unit's addresses and speeds over USB, and read them back
    Configure(Configure),
    /// Work 485DSS switches
    #[command(subcommand)]
    Switch(Switch),
    /// Talk to a Rice Lake 880
    #[command(subcommand)]
    Scale(ScaleCommand),
    /// Show a number or a word on a C10607
    Digits(DigitsArgs),
    /// Run a project's shows and scale links until they end or Ctrl-C
    Play(Play),
    /// Show what a device of a project would show, without opening any port
    Preview(PreviewArgs),
    /// Be the running Signalbox, with no window, until Ctrl-C
    Serve(Serve),
    /// Say what each device of the running Signalbox shows, and why
    Status,
    /// Have the running Signalbox show a library item, a preset or a show
    Show(ShowArgs),
    /// End holds and alerts in the running Signalbox
    Release(Release),
    /// Give the running Signalbox a value, for its rules and messages
    Set(Set),
    /// List the busy times of a calendar, as a calendar source sees them
    Calendar(CalendarArgs),
    /// Act as a device, and print the port to use on the first line
    Simulate(Simulate),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, as roff
    Manual,
}
