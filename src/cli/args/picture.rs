//! The flags of `picture`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::cli::flag_values::*;
use crate::{
    cli::target::Target,
    protocol::readerboard::{Column, Transition},
};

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
