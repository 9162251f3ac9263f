//! What each request carries, and the content that it stands for. Options are named as the flags of `signalctl`.

use std::str::FromStr;

use serde::{Deserialize, Deserializer, de::Error as _};
use utoipa::{IntoParams, ToSchema};

use super::formats::{ColourName, DurationText, KeyText, TransitionName};
use crate::{
    content::{
        Content, PixelScroll, Placing, Speed,
        fonts::{font::Fonts, repertoire::Repertoire},
        import::{CellSize, Imported, Layout, Pixels, Source},
        lights::{self, Mode, light_names::LightNames},
        text::{
            compose::compose,
            message::{self, Message, Scroll, Style},
        },
    },
    engine::{ClaimOptions, Playable},
    problem::{Problem, Result},
    protocol::readerboard::{Board, Colour, Column, FlashTiming, Font, Tenths, Transition, WIDTH},
    remote::{
        request::{Unit, Wait},
        terms::{Key, Stay, terms},
    },
    values::numbers,
};

/// What is to be shown, with what does not come out as it was asked.
pub type Made = (Playable, Vec<String>);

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
        }

        impl $name {
            pub fn terms(&self) -> (ClaimOptions, Wait) {
                (terms(self.stay, self.key.clone(), self.alert), wait(self.wait))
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
    /// 0 standard, 1 narrow, 2 bold.
    #[schema(value_type = Option<u8>, maximum = 2)]
    font: Option<Font>,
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
    pub fn make(&self, sign: &Unit, board: Board) -> Result<Made> {
        let usual = if self.looping {
            Scroll::LOOP
        } else {
            Scroll::ONCE
        };
        let scroll = Scroll {
            gap: self.gap.unwrap_or(usual.gap),
            speed: self.speed,
            ..usual
        };
        let style = Style::new(
            self.font.unwrap_or_default(),
            self.color.unwrap_or(Colour::RED),
        );
        let message = Message {
            align: match (self.column, self.align.unwrap_or_default()) {
                (Some(column), _) => message::Align::Column(column),
                (_, Align::Left) => message::Align::Left,
                (_, Align::Center) => message::Align::Center,
                (_, Align::Right) => message::Align::Right,
            },
            merge: self.merge,
            transition: self.transition.unwrap_or_default(),
            scroll: (self.scroll || self.looping || self.speed.is_some()).then_some(scroll),
            ..Message::plain(&self.text, style)
        };
        let fonts = sign.fonts.clone().unwrap_or_else(Fonts::built_in);
        let composed = compose(
            &message,
            Repertoire {
                board,
                fonts: &fonts,
            },
            sign.text_limit,
        )?;
        let cut = format!(
            "The text needs {} columns and the sign has {WIDTH}. Try scroll.",
            composed.columns
        );
        let warnings = composed
            .warnings
            .iter()
            .cloned()
            .chain(composed.overflows().then_some(cut))
            .collect();
        Ok((Playable::Still(Content::Message(message)), warnings))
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
    /// As for text, like key, alert and wait.
    #[serde(rename = "for")]
    #[param(value_type = Option<DurationText>)]
    stay: Option<Stay>,
    #[param(value_type = Option<KeyText>)]
    key: Option<Key>,
    alert: Option<bool>,
    wait: Option<bool>,
}

impl Picture {
    pub fn terms(&self) -> (ClaimOptions, Wait) {
        (
            terms(self.stay, self.key.clone(), self.alert == Some(true)),
            wait(self.wait),
        )
    }

    pub fn make(&self, image: &[u8]) -> Result<Made> {
        let (source, looping) = (Source::read(image)?, self.looping == Some(true));
        let scrolls = self.scroll == Some(true) || looping || self.speed.is_some();
        let layout = self.frames.map_or(
            if scrolls {
                Layout::Banner
            } else {
                Layout::Frames
            },
            Layout::Sheet,
        );
        let Imported { pixels, notes } = source.convert(&source.usual(layout))?;
        let transition = self.transition.unwrap_or_default();
        let what = match pixels {
            Pixels::Banner(banner) => {
                let speed = self.speed.unwrap_or(Speed::USUAL);
                Playable::Still(Content::Scroll(PixelScroll {
                    columns: banner.into(),
                    speed,
                    looping,
                }))
            }
            Pixels::Frames(frames) if frames.len() == 1 => {
                let placing = Placing {
                    column: self.column.unwrap_or_default(),
                    merge: self.merge == Some(true),
                    transition,
                };
                Playable::Still(Content::Picture(frames[0].picture.clone(), placing))
            }
            Pixels::Frames(frames) => Playable::unsaved_animation(frames, transition),
        };
        Ok((what, notes.iter().map(ToString::to_string).collect()))
    }
}

fn wait(waits: Option<bool>) -> Wait {
    if waits == Some(false) {
        Wait::No
    } else {
        Wait::Outcome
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
    pub fn make(&self, unit: &Unit, board: Board) -> Result<Made> {
        let (mode, steps, strobe) = match (self.mode.unwrap_or_default(), &self.codes, &self.strobe)
        {
            (LightMode::Off, ..) => (Mode::Steady, None, None),
            (_, None, None) => {
                return Err(Problem::new(
                    "No light was named.",
                    "Give codes, or the mode off.",
                ));
            }
            (LightMode::Steady, codes, strobe) => (Mode::Steady, codes.as_ref(), strobe.as_ref()),
            (LightMode::Flash, codes, strobe) => (Mode::Flash, codes.as_ref(), strobe.as_ref()),
            (LightMode::Strobe, codes, strobe) => {
                (Mode::Steady, None, codes.as_ref().or(strobe.as_ref()))
            }
        };
        let on = |names: Option<&LightNames>| {
            names.map_or(Ok(Default::default()), |it| it.on(board, &unit.letters))
        };
        let timing = self
            .timing
            .map(|[up, on, down, off]| FlashTiming { up, on, down, off });
        let lights = lights::Lights {
            mode,
            steps: on(steps)?,
            timing,
            strobe: on(strobe)?,
        };
        for command in lights.commands(false) {
            command.encode(board)?;
        }
        Ok((Playable::Lights(lights), Vec::new()))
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
    pub fn make(&self) -> Result<Made> {
        let read = match &self.value {
            TextOrNumber::Text(text) => numbers::for_digits(text)?,
            TextOrNumber::Number(number) => numbers::Interpreted {
                value: crate::protocol::seven_segment::Digits::fit(&number.to_string())?,
                note: None,
            },
        };
        Ok((Playable::Digits(read.value.digits), read.warnings()))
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
