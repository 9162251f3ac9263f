//! The flags of `preview`.

use std::path::PathBuf;

use clap::Args;
use jiff::Timestamp;

use super::calendar::time;
use crate::remote::Stay;

#[derive(Debug, Args)]
pub struct PreviewArgs {
    /// A .signalbox file
    pub project: PathBuf,
    /// A sign, light or display of the project
    #[arg(long, value_name = "NAME")]
    pub device: String,
    /// A library item, a preset or a playlist [default: what the playlists and rules give]
    #[arg(long, value_name = "NAME")]
    pub item: Option<String>,
    /// Such as 2027-03-22T08:30, which is local, or 2027-03-22T08:30:00Z [default: now]
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub at: Option<Timestamp>,
    /// A value, as `signalctl set` takes it; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = named_value)]
    pub set: Vec<GivenValue>,
    /// Play for this long, such as 30s or 2m, and at most 10m
    #[arg(long = "for", value_name = "DURATION")]
    pub length: Option<Stay>,
    /// Write a PNG, or with --for a GIF [default: draw in the terminal]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

#[derive(Clone, Debug)]
pub struct GivenValue {
    pub name: String,
    pub text: String,
}

fn named_value(text: &str) -> Result<GivenValue, &'static str> {
    let (name, text) = text
        .split_once('=')
        .ok_or("give a name and a value, such as heat=21.5")?;
    Ok(GivenValue {
        name: name.into(),
        text: text.into(),
    })
}
