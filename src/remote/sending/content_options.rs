//! What a script can say about text, pictures and lights. The command line and HTTP fill these, so
//! that the same options make the same content.

use crate::{
    content::{
        Content, PixelScroll, Placing, Speed,
        import::Pixels,
        lights::{Lights, Mode, light_names::LightNames},
        text::message::{Align, Fit, Message, Scroll, Style},
    },
    engine::{Animation, Playable},
    problem::Result,
    protocol::readerboard::{Board, Colour, Column, FlashTiming, Font, Sequence, Transition},
};

#[derive(Clone, Copy, Debug, Default)]
pub struct TextOptions {
    pub font: Font,
    pub color: Option<Colour>,
    pub align: Align,
    /// It overrides the alignment.
    pub column: Option<Column>,
    pub transition: Transition,
    pub merge: bool,
    pub fit: Fit,
    pub scroll: bool,
    /// A speed or a loop also makes it scroll.
    pub speed: Option<Speed>,
    pub looping: bool,
    pub gap: Option<u8>,
}

impl TextOptions {
    pub fn message(self, text: &str) -> Message {
        let style = Style::new(self.font, self.color.unwrap_or(Colour::RED));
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
