//! What a script can say about text, pictures and lights. The command line and HTTP fill these, so
//! that the same options make the same content.

use serde::Deserialize;

use crate::{
    content::{
        Content, PixelScroll, Placing, Speed,
        import::Pixels,
        lights::{Lights, Mode, light_names::LightNames},
        text::message::{Align, Face, Fit, Message, Scroll, Style},
    },
    engine::{Animation, Playable},
    problem::Result,
    protocol::readerboard::{Board, Colour, Column, FlashTiming, Font, Sequence, Transition},
};

/// A font as a script names it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "serde_json::Value")]
pub enum FontName {
    #[default]
    Standard,
    Narrow,
    /// Bold in lower case too, which takes pixels.
    Bold,
    Small,
    /// The sign's font just as it is, so bold lower case is thin.
    Numbered(Font),
}

impl FontName {
    const CHOICES: &str = "a font is 0, 1, 2, standard, narrow, bold or small";

    fn style(self, colour: Colour) -> Style {
        let in_face = |font: Font, face: Face| Style {
            face,
            ..Style::new(font, colour)
        };
        match self {
            Self::Standard => Style::new(Font::FIXED, colour),
            Self::Narrow => Style::new(Font::NARROW, colour),
            Self::Bold => Style::new(Font::BOLD, colour),
            Self::Small => in_face(Font::NARROW, Face::Small),
            Self::Numbered(Font::BOLD) => in_face(Font::BOLD, Face::SignOnly),
            Self::Numbered(font) => Style::new(font, colour),
        }
    }

    pub fn from_word(word: &str) -> Result<Self, String> {
        match word.to_ascii_lowercase().as_str() {
            "standard" => Ok(Self::Standard),
            "narrow" => Ok(Self::Narrow),
            "bold" => Ok(Self::Bold),
            "small" => Ok(Self::Small),
            _ => Err(Self::CHOICES.into()),
        }
    }
}

impl TryFrom<serde_json::Value> for FontName {
    type Error = String;

    fn try_from(json: serde_json::Value) -> Result<Self, String> {
        if let Some(word) = json.as_str() {
            return Self::from_word(word);
        }
        let font = Font::deserialize(json).map_err(|error| error.to_string())?;
        Ok(Self::Numbered(font))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct TextOptions {
    pub font: FontName,
    pub color: Option<Colour>,
    pub align: Align,
    /// It overrides the alignment.
    pub column: Option<Column>,
    pub transition: Transition,
    pub merge: bool,
    pub fit: Option<Fit>,
    pub scroll: bool,
    /// A speed or a loop also makes it scroll.
    pub speed: Option<Speed>,
    pub looping: bool,
    pub gap: Option<u8>,
}

impl TextOptions {
    pub fn message(self, text: &str) -> Message {
        let style = self.font.style(self.color.unwrap_or(Colour::RED));
        Message {
            align: self.column.map_or(self.align, Align::Column),
            merge: self.merge,
            transition: self.transition,
            fit: self.fit,
            scroll: self.scrolling(),
            ..Message::plain(text, style)
        }
    }

    fn scrolling(self) -> Option<Scroll> {
        if !self.scroll && !self.looping && self.speed.is_none() {
            return None;
        }
        let usual = if self.looping {
            Scroll::LOOP
        } else {
            Scroll::ONCE
        };
        Some(Scroll {
            gap: self.gap.unwrap_or(usual.gap),
            speed: self.speed,
            ..usual
        })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct PictureOptions {
    pub placing: Placing,
    /// For a banner.
    pub speed: Option<Speed>,
    pub banner_loops: bool,
    pub animation_plays_once: bool,
}

impl PictureOptions {
    pub fn playable(self, pixels: Pixels) -> Playable {
        match pixels {
            Pixels::Banner(columns) => Playable::Still(Content::Scroll(PixelScroll {
                columns: columns.into(),
                speed: self.speed.unwrap_or(Speed::USUAL),
                looping: self.banner_loops,
            })),
            Pixels::Frames(frames) => match &frames[..] {
                [only] => Playable::Still(Content::Picture(only.picture.clone(), self.placing)),
                _ => Playable::Animation(Animation::unsaved(
                    frames,
                    self.placing,
                    self.animation_plays_once,
                )),
            },
        }
    }
}

/// The default is all off.
#[derive(Clone, Copy, Debug, Default)]
pub struct LightOptions<'a> {
    pub mode: Mode,
    pub steps: Option<&'a LightNames>,
    pub strobe: Option<&'a LightNames>,
    pub timing: Option<FlashTiming>,
}

impl LightOptions<'_> {
    /// Refuses lights that a `board` with these `letters` lacks, and commands that it cannot take.
    pub fn lights(self, board: Board, letters: &str) -> Result<Lights> {
        let sequence = |names: Option<&LightNames>| match names {
            Some(names) => names.on(board, letters),
            None => Ok(Sequence::default()),
        };
        let lights = Lights {
            mode: self.mode,
            steps: sequence(self.steps)?,
            timing: self.timing,
            strobe: sequence(self.strobe)?,
        };
        for command in lights.commands(false) {
            command.encode(board)?;
        }
        Ok(lights)
    }
}
