//! The flags of `picture`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::{
    cli::{
        flag_values::{column, in_range, number},
        target::{ClaimArgs, TargetArgs},
    },
    content::{Speed, import::CellSize},
    protocol::readerboard::{Column, Transition},
};

const BY_HAND: &str =
    "Converting by hand (the whole image, untrimmed, as with --merge and --column)";

#[derive(Debug, Args)]
pub struct PictureArgs {
    /// PNG, GIF, SVG, JPEG, WebP, BMP, ICO, TIFF, XBM, PBM, PGM, PPM, or exported commands
    pub file: PathBuf,
    /// none, scroll-left, -right, -up, -down, wipe-left, -right, -up, -down, open-sideways, open-vertically, random
    #[arg(long, value_name = "NAME", default_value = "none")]
    pub transition: Transition,
    /// Add to what the sign shows
    #[arg(long)]
    pub merge: bool,
    /// Where the left edge goes [default: 0]
    #[arg(long, value_name = "N", value_parser = column)]
    pub column: Option<Column>,
    /// Scroll it at the sign's full height, however wide that makes it
    #[arg(long, conflicts_with_all = ["frames", "fit", "transition", "merge", "column"])]
    pub scroll: bool,
    /// Scroll again and again, until Ctrl-C
    #[arg(long = "loop", requires = "scroll")]
    pub looping: bool,
    /// Columns a second, 1 to 60 [default: 20]
    #[arg(long, value_name = "N", requires = "scroll", value_parser = in_range::<Speed>)]
    pub speed: Option<Speed>,
    /// Play it as a sprite sheet whose frames have this size, such as 8x8
    #[arg(long, value_name = "WxH")]
    pub frames: Option<CellSize>,
    /// Swap lit and dark
    #[arg(long, help_heading = BY_HAND)]
    pub invert: bool,
    /// How an image of another size is placed [default: auto]
    #[arg(long, value_enum, help_heading = BY_HAND)]
    pub fit: Option<Sizing>,
    /// The least brightness that lights an LED, 1 to 255 [default: 128]
    #[arg(long, value_name = "N", value_parser = number::<u8>, help_heading = BY_HAND)]
    pub threshold: Option<u8>,
    /// Show shades as patterns
    #[arg(long, help_heading = BY_HAND)]
    pub dither: bool,
    /// For a logo on white: leave the white dark and light the ink
    #[arg(long, help_heading = BY_HAND)]
    pub on_white: bool,
    #[command(flatten)]
    pub target: TargetArgs,
    #[command(flatten)]
    pub claim: ClaimArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Sizing {
    Auto,
    Fit,
    Crop,
    Stretch,
}
