//! How the socket carries the engine's and the workers' own types.
//!
//! Each form here spells out its released names, so renaming a type or a variant changes no line of JSON.

use std::{sync::Arc, time::Duration};

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::{
    bus::{AfterWriting, Answer, Configured, Job, Route, Weighing},
    content::{Picture, fonts::font::Fonts, sound::Sound},
    ids::DeviceId,
    problem::Problem,
    protocol::{
        LineSettings, dss,
        readerboard::{Command, Identity, SerialNumber, Settings},
        ricelake::{self, Reading},
    },
};

/// A module for `#[serde(with)]` that writes a type as its stored form.
macro_rules! through_stored_form {
    ($module:ident, $own:ty, $stored:ty) => {
        pub mod $module {
            use serde::{Deserialize, Deserializer, Serialize, Serializer};

            pub fn serialize<S: Serializer>(value: &$own, to: S) -> Result<S::Ok, S::Error> {
                <$stored>::from(value.clone()).serialize(to)
            }

            pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<$own, D::Error> {
                <$stored>::deserialize(from).map(Into::into)
            }
        }
    };
}

through_stored_form!(
    playable,
    crate::engine::Playable,
    crate::runtime::stored::StoredPlayable
);
through_stored_form!(
    options,
    crate::engine::ClaimOptions,
    crate::runtime::stored::StoredOptions
);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Job")]
pub enum JobForm {
    #[serde(rename = "AllOff")]
    AllOff,
    #[serde(rename = "Sound")]
    Sound(DeviceId, Sound),
    #[serde(rename = "Silence")]
    Silence(DeviceId),
    #[serde(rename = "Blink")]
    Blink(DeviceId),
    #[serde(rename = "SetSerial")]
    SetSerial(DeviceId, SerialNumber),
    #[serde(rename = "Identify")]
    Identify(DeviceId),
    #[serde(rename = "ReadPicture")]
    ReadPicture(DeviceId),
    #[serde(rename = "ReadFonts")]
    ReadFonts(DeviceId),
    #[serde(rename = "Configure")]
    Configure(DeviceId, Settings),
    #[serde(rename = "Switch")]
    Switch(dss::Command),
    #[serde(rename = "Scale")]
    Scale(DeviceId, ricelake::Command),
    #[serde(rename = "Weigh")]
    Weigh(DeviceId),
    #[serde(rename = "Raw")]
    Raw(Option<DeviceId>, Vec<u8>),
    /// Only the window makes this.
    #[serde(skip)]
    Command(DeviceId, Command),
    #[serde(skip)]
    Terminal(Route, Vec<u8>),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Answer")]
pub enum AnswerForm {
    #[serde(rename = "Done")]
    Done,
    #[serde(rename = "Identity")]
    Identity(Arc<Identity>),
    #[serde(rename = "Picture")]
    Picture(Arc<Picture>),
    #[serde(rename = "Fonts")]
    Fonts(Arc<Fonts>),
    #[serde(rename = "Configured")]
    Configured(#[serde(with = "ConfiguredForm")] Configured),
    #[serde(rename = "Switches")]
    Switches(Vec<dss::Status>),
    #[serde(rename = "Text")]
    Text(String),
    #[serde(rename = "Weight")]
    Weight(#[serde(with = "WeighingForm")] Weighing),
    #[serde(rename = "Bytes")]
    Bytes(Vec<u8>),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Configured")]
struct ConfiguredForm {
    #[serde(rename = "wanted")]
    wanted: Settings,
    #[serde(rename = "old_line")]
    old_line: LineSettings,
    #[serde(rename = "standing", with = "AfterWritingForm")]
    standing: AfterWriting,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "AfterWriting")]
enum AfterWritingForm {
    #[serde(rename = "Answers")]
    Answers(LineSettings, Arc<Identity>),
    #[serde(rename = "Silent")]
    Silent,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Weighing")]
struct WeighingForm {
    #[serde(rename = "at")]
    at: Duration,
    #[serde(rename = "reading")]
    reading: Result<Reading, Problem>,
    #[serde(rename = "tare")]
    tare: Option<Reading>,
    #[serde(rename = "gross_only")]
    gross_only: bool,
    #[serde(rename = "simulated_load")]
    simulated_load: Option<Decimal>,
}
