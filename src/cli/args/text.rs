//! The flags of `text` and `graph`.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};

use crate::{
    cli::{
        flag_values::*,
        target::{ClaimArgs, TargetArgs},
    },
    content::Speed,
    protocol::readerboard::{Colour, Column, Transition},
    remote::FontName,
};

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum AlignArg {
    Left,
    #[value(alias = "centre")]
    Center,
    Right,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum TextFit {
    Auto,
    Shrink,
    Scroll,
    Pages,
    Cut,
}

#[derive(Debug, Args)]
#[command(group(ArgGroup::new("moving").args(["scroll", "speed"]).multiple(true)))]
pub struct TextArgs {
    /// Any text, of up to 10,000 characters; emoji become icons
    #[arg(allow_hyphen_values = true, required_unless_present = "file")]
    pub text: Option<String>,
    /// Take the text from this file, or from standard input with -
    #[arg(long, value_name = "PATH", conflicts_with = "text")]
    pub file: Option<PathBuf>,
    /// standard, narrow, bold or small; or the sign's own 0, 1 or 2, whose bold has only capitals
    #[arg(long, value_name = "NAME", default_value = "0", value_parser = font)]
    pub font: FontName,
    /// Where the text goes
    #[arg(long, value_enum, default_value = "left")]
    pub align: AlignArg,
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
    /// What becomes of text that is too wide; auto tightens it, then takes a smaller font, then scrolls
    #[arg(long, value_enum, value_name = "HOW")]
    pub fit: Option<TextFit>,
    /// Scroll in from the right
    #[arg(long)]
    pub scroll: bool,
    /// Scroll as pixels, at 1 to 60 columns a second; signalctl runs for as long as they move
    #[arg(long, value_name = "N", value_parser = in_range::<Speed>)]
    pub speed: Option<Speed>,
    /// Scroll again and again
    #[arg(long = "loop", requires = "moving")]
    pub looping: bool,
    /// Spaces after scrolling text [default: 3 in a loop, else 0]
    #[arg(long, value_name = "N", requires = "moving", value_parser = number::<u8>)]
    pub gap: Option<u8>,
    /// The firmware's folder of .font files, for a sign with its own fonts
    #[arg(long, value_name = "FOLDER")]
    pub fonts: Option<PathBuf>,
    #[command(flatten)]
    pub target: TargetArgs,
    #[command(flatten)]
    pub claim: ClaimArgs,
}

#[derive(Debug, Args)]
pub struct GraphArgs {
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
    pub target: TargetArgs,
    #[command(flatten)]
    pub claim: ClaimArgs,
}
