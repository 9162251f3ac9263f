//! What each request carries, and the content that it stands for. Options are named as the flags of `signalctl`.

use std::str::FromStr;

use serde::{Deserialize, Deserializer, de::Error as _};
use utoipa::{IntoParams, ToSchema};

use super::formats::{ColourName, DurationText, FontSchema, KeyText, TransitionName};
use crate::{
    content::{
        Content, Placing, Speed,
        import::{CellSize, Imported, Layout, Source},
        lights::{Mode, light_names::LightNames},
        text::message::{self, Fit},
    },
    engine::Playable,
    problem::{Problem, Result},
    protocol::readerboard::{Board, Colour, Column, FlashTiming, Tenths, Transition},
    remote::{
        FontName, Key, LightOptions, PictureOptions, Place, SendContent, SendRequest, Stay,
        TextOptions, claim_options, request::Wait,
    },
    values::numbers,
};

/// What is to be shown, with what was changed in reading it.
pub struct ReadContent {
    pub what: Playable,
    pub warnings: Vec<String>,
}

impl From<Playable> for ReadContent {
    fn from(what: Playable) -> Self {
        Self {
            what,
            warnings: Vec::new(),
        }
    }
}

/// The options that every send has.
pub struct SendOptions {
    stay: Option<Stay>,
    key: Option<Key>,
    alert: bool,
    wait: Option<bool>,
    read_back: Option<bool>,
}

impl SendOptions {
    pub fn request(self, to: Place, what: SendContent) -> SendRequest {
        let waits = self.wait.unwrap_or(true);
        let mut options = claim_options(self.stay, self.key, self.alert);
        // A read-back that nobody waits for would darken the sign for nothing.
        options.read_back = self.read_back.unwrap_or(waits);
        SendRequest {
            to,
            what,
            options,
            wait: if waits { Wait::Outcome } else { Wait::No },
        }
    }
}

fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err: std::fmt::Display>>(
    from: D,
) -> Result<Option<T>, D::Error> {
    Option::<String>::deserialize(from)?
        .map(|text| text.parse().map_err(D::Error::custom))
        .transpose()
}

/// Adds the options of every send. Flattening a struct of them would let a misspelt option pass.
macro_rules! send {
    ($name:ident { $($fields:tt)* }) => {
        #[derive(Debug, Deserialize, ToSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $($fields)*
            /// Hold it for this long, and then go back to what was showing.
            #[serde(rename = "for")]
            #[schema(value_type = Option<DurationText>)]
            stay: Option<Stay>,
            /// Hold it under this name, until it is released or sent again.
            #[schema(value_type = Option<KeyText>)]
            key: Option<Key>,
            /// Put it above every hold.
            #[serde(default)]
            alert: bool,
            /// False answers at once, and does not wait for the device.
            wait: Option<bool>,
            /// False does not read the sign back, which darkens it for a moment.
            read_back: Option<bool>,
        }

        impl $name {
            pub fn send_options(&self) -> SendOptions {
                SendOptions {
                    stay: self.stay,
                    key: self.key.clone(),
                    alert: self.alert,
                    wait: self.wait,
                    read_back: self.read_back,
                }
            }
        }
    };
}

#[derive(Clone, Copy, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Align {
    #[default]
    Left,
    #[serde(alias = "centre")]
    Center,
    Right,
}

send!(Text {
    /// Shown as it is: nothing in it is a command.
    #[schema(max_length = 10_000, examples("Back at 3"))]
    text: String,
    /// standard, narrow, bold or small; or the sign's own 0, 1 or 2, whose bold has only capitals.
    #[schema(value_type = Option<FontSchema>)]
    font: Option<FontName>,
    align: Option<Align>,
    /// Start at this column instead.
    #[schema(value_type = Option<u8>, maximum = 63)]
    column: Option<Column>,
    #[serde(alias = "colour")]
    #[schema(value_type = Option<ColourName>)]
    color: Option<Colour>,
    #[schema(value_type = Option<TransitionName>)]
    transition: Option<Transition>,
    /// Add to what the sign shows.
    #[serde(default)]
    merge: bool,
    /// For text that is too wide: auto tightens it, then takes a smaller font, then scrolls. Without this it is cut.
    #[schema(value_type = Option<String>, pattern = "^(auto|shrink|scroll|pages|cut)$")]
    fit: Option<Fit>,
    /// Scroll in from the right.
    #[serde(default)]
    scroll: bool,
    /// Scroll as pixels, at this many columns a second.
    #[schema(value_type = Option<u8>, minimum = 1, maximum = 60)]
    speed: Option<Speed>,
    /// Scroll again and again.
    #[serde(default, rename = "loop")]
    looping: bool,
    /// Spaces after scrolling text.
    #[schema(maximum = 255)]
    gap: Option<u8>,
});

impl Text {
    pub fn content(&self) -> Playable {
        let options = TextOptions {
            font: self.font.unwrap_or_default(),
            color: self.color,
            align: match self.align.unwrap_or_default() {
                Align::Left => message::Align::Left,
                Align::Center => message::Align::Center,
                Align::Right => message::Align::Right,
            },
            column: self.column,
            transition: self.transition.unwrap_or_default(),
            merge: self.merge,
            fit: self.fit,
            scroll: self.scroll,
            speed: self.speed,
            looping: self.looping,
            gap: self.gap,
        };
        Playable::Still(Content::Message(options.message(&self.text)))
    }
}

#[derive(Debug, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Picture {
    #[param(value_type = Option<TransitionName>)]
    transition: Option<Transition>,
    /// Add to what the sign shows.
    merge: Option<bool>,
    /// Where the left edge goes.
    #[param(value_type = Option<u8>, maximum = 63)]
    column: Option<Column>,
    /// Scroll it at the sign's full height.
    scroll: Option<bool>,
    /// Scroll again and again.
    #[serde(rename = "loop")]
    looping: Option<bool>,
    /// Scroll at this many columns a second.
    #[param(value_type = Option<u8>, minimum = 1, maximum = 60)]
    speed: Option<Speed>,
    /// Play it as a sprite sheet whose frames have this size.
    #[serde(default, deserialize_with = "parsed")]
    #[param(value_type = Option<String>, pattern = "^[0-9]+x[0-9]+$")]
    frames: Option<CellSize>,
    /// As for text, like key, alert, wait and read_back.
    #[serde(rename = "for")]
    #[param(value_type = Option<DurationText>)]
    stay: Option<Stay>,
    #[param(value_type = Option<KeyText>)]
    key: Option<Key>,
    alert: Option<bool>,
    wait: Option<bool>,
    read_back: Option<bool>,
}

impl Picture {
    pub fn send_options(&self) -> SendOptions {
        SendOptions {
            stay: self.stay,
            key: self.key.clone(),
            alert: self.alert == Some(true),
            wait: self.wait,
            read_back: self.read_back,
        }
    }

    pub fn content(&self, image: &[u8]) -> Result<ReadContent> {
        let looping = self.looping == Some(true);
        let scrolls = self.scroll == Some(true) || looping || self.speed.is_some();
        let layout = match self.frames {
            Some(cell) => Layout::Sheet(cell),
            None if scrolls => Layout::Banner,
            None => Layout::Frames,
        };
        let source = Source::read(image)?;
        let Imported { pixels, notes } = source.convert(&source.usual(layout))?;
        let options = PictureOptions {
            placing: Placing {
                column: self.column.unwrap_or_default(),
                merge: self.merge == Some(true),
                transition: self.transition.unwrap_or_default(),
            },
            speed: self.speed,
            banner_loops: looping,
            animation_plays_once: false,
        };
        Ok(ReadContent {
            what: options.playable(pixels),
            warnings: notes.iter().map(ToString::to_string).collect(),
        })
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum LightMode {
    #[default]
    Steady,
    Flash,
    Strobe,
    Off,
}

send!(Lights {
    mode: Option<LightMode>,
    /// Letters, position digits and _ for a pause; or colours, as in red,green. What is not named goes off.
    #[serde(default, deserialize_with = "parsed")]
    #[schema(value_type = Option<String>, examples("G", "red,green"))]
    codes: Option<LightNames>,
    /// Strobe these as well.
    #[serde(default, deserialize_with = "parsed")]
    #[schema(value_type = Option<String>, examples("B"))]
    strobe: Option<LightNames>,
    /// Tenths of a second for a flash to fade up, stay on, fade down and stay off, on a 2024 unit.
    #[schema(value_type = Option<Vec<u8>>, min_items = 4, max_items = 4)]
    timing: Option<[Tenths; 4]>,
});

impl Lights {
    pub fn content(&self, board: Board, letters: &str) -> Result<Playable> {
        let mode = self.mode.unwrap_or_default();
        let codes = self.codes.as_ref();
        let strobe = self.strobe.as_ref();
        let timing = self
            .timing
            .map(|[up, on, down, off]| FlashTiming { up, on, down, off });
        let options = match mode {
            LightMode::Off => LightOptions::default(),
            _ if codes.is_none() && strobe.is_none() => {
                return Err(Problem::new(
                    "No light was named.",
                    "Give codes, or the mode off.",
                ));
            }
            LightMode::Steady => LightOptions {
                mode: Mode::Steady,
                steps: codes,
                strobe,
                timing,
            },
            LightMode::Flash => LightOptions {
                mode: Mode::Flash,
                steps: codes,
                strobe,
                timing,
            },
            LightMode::Strobe => LightOptions {
                strobe: codes.or(strobe),
                ..LightOptions::default()
            },
        };
        Ok(Playable::Lights(options.lights(board, letters)?))
    }
}

#[derive(Debug, Deserialize, ToSchema)]
#[serde(untagged, expecting = "expected a text or a number")]
pub enum TextOrNumber {
    Text(String),
    #[schema(value_type = f64)]
    Number(serde_json::Number),
}

send!(Digits {
    /// A number from -9999 to 99999, or up to five characters.
    value: TextOrNumber,
});

impl Digits {
    pub fn content(&self) -> Result<ReadContent> {
        let read = match &self.value {
            TextOrNumber::Text(text) => numbers::for_digits(text)?,
            TextOrNumber::Number(number) => numbers::Interpreted {
                value: crate::protocol::seven_segment::Digits::fit(&number.to_string())?,
                note: None,
            },
        };
        Ok(ReadContent {
            what: Playable::Digits(read.value.digits),
            warnings: read.warnings(),
        })
    }
}

send!(Show {
    /// A library item, a preset or a show.
    #[schema(examples("Busy"))]
    pub name: String,
});

#[derive(Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Beep {
    /// short, long, double, triple, doorbell or alarm; or milliseconds of beep and rest in turn, as in 200,100x3; or stop.
    #[schema(min_length = 1, examples("doorbell"))]
    pub pattern: String,
}

#[derive(Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewValue {
    /// A text, a number, true or false. Null makes it unknown.
    #[serde(deserialize_with = "serde_json::Value::deserialize")]
    pub value: serde_json::Value,
    /// It becomes unknown after this long.
    #[serde(rename = "for")]
    #[schema(value_type = Option<DurationText>)]
    pub life: Option<Stay>,
}
