//! Content in, commands out.

use super::{delta, guard};
use crate::{
    content::{
        Picture, PixelScroll, Placing, Screen, Stride, Stripe,
        fonts::{font::Fonts, repertoire::Repertoire},
        pixels::graph::Graph,
        text::{
            compose::{Composed, Form, compose},
            message::Message,
            typeset::Typeset,
        },
    },
    problem::Result,
    protocol::readerboard::{Board, Colour, Column, Command, SignString, Transition},
};
use std::{sync::Arc, time::Duration};

/// Anything that can be put on a sign's matrix.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Content {
    Clear,
    Picture(Arc<Picture>, Placing),
    Message(Message),
    Graph(Graph),
    /// It starts from a dark sign.
    Scroll(PixelScroll),
}

/// What is known to be on the sign, which decides how little needs sending.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Prior {
    #[default]
    Unknown,
    Scrolling,
    Picture(Arc<Picture>),
    /// Still text, dark outside the columns whose bits are set.
    Text(u64),
}

impl Composed<'_> {
    /// What to send.
    pub fn content(&self) -> Content {
        let Message {
            merge, transition, ..
        } = *self.message;
        match &self.form {
            Form::SignText => Content::Message(self.message.clone()),
            Form::Picture(picture) => Content::Picture(
                picture.clone(),
                Placing {
                    merge,
                    transition,
                    ..Placing::default()
                },
            ),
            Form::PixelScroll(scroll) => Content::Scroll(scroll.clone()),
        }
    }
}

impl Content {
    /// The picture or scroll that stands for a message which the sign's own commands cannot show.
    pub fn as_pixels(
        &self,
        board: Board,
        fonts: &Fonts,
        text_limit: usize,
    ) -> Result<Option<Self>> {
        let Self::Message(message) = self else {
            return Ok(None);
        };
        let composed = compose(message, Repertoire { board, fonts }, text_limit)?;
        Ok((composed.form != Form::SignText).then(|| composed.content()))
    }

    pub fn picture(picture: Picture) -> Self {
        Self::Picture(Arc::new(picture), Placing::default())
    }

    /// Whether the result owes nothing to what was there.
    pub fn replaces_everything(&self) -> bool {
        match self {
            Self::Clear | Self::Scroll(_) => true,
            Self::Picture(_, placing) => !placing.merge && placing.column == Column::default(),
            Self::Message(message) => !message.merge,
            Self::Graph(graph) => graph.clear_first,
        }
    }

    pub fn transition(&self) -> Transition {
        match self {
            Self::Picture(_, placing) => placing.transition,
            Self::Message(message) if message.scroll.is_none() => message.transition,
            _ => Transition::None,
        }
    }

    pub fn with_transition(mut self, transition: Transition) -> Self {
        match &mut self {
            Self::Picture(_, placing) => placing.transition = transition,
            Self::Message(message) => message.transition = transition,
            Self::Clear | Self::Graph(_) | Self::Scroll(_) => {}
        }
        self
    }

    /// For showing it again: at once, and with nothing under its text.
    pub fn standing_alone(self) -> Self {
        match self.with_transition(Transition::None) {
            Self::Message(message) => Self::Message(Message {
                merge: false,
                ..message
            }),
            other => other,
        }
    }

    /// `overhead` is what each drawing command costs beyond its own bytes, counted in bytes.
    /// A scroll that Signalbox drives gives every step of one pass.
    pub fn commands(
        &self,
        board: Board,
        fonts: &Fonts,
        prior: &Prior,
        overhead: usize,
    ) -> Result<Vec<Command>> {
        // Refuses a Busylight by name.
        Command::Clear.encode(board)?;
        if let Some(pixels) = self.as_pixels(board, fonts, SignString::LIMIT)? {
            return pixels.commands(board, fonts, prior, overhead);
        }
        let in_place = self.replaces_everything() && self.transition() == Transition::None;
        let commands = match (self, prior) {
            (Self::Clear, _) => vec![Command::Clear],
            (Self::Graph(graph), _) => graph.commands(board),
            (Self::Scroll(scroll), _) => scroll.pass(Stride::Column, board),
            (Self::Picture(new, _), Prior::Picture(old)) if in_place => {
                delta::quickest(old, new, board, overhead)
            }
            (Self::Picture(picture, placing), _) => {
                // Only `C` is known to stop a scroll.
                let stop = (*prior == Prior::Scrolling).then_some(Command::Clear);
                stop.into_iter()
                    .chain(delta::draw(picture, board, *placing))
                    .collect()
            }
            (Self::Message(message), _) => {
                let text = Typeset::new(message, Repertoire { board, fonts });
                let mut commands = match prior {
                    // Glyphs overwrite their own columns, so blanking just the others avoids a flicker.
                    Prior::Text(covered) if in_place && message.scroll.is_none() => {
                        let stale = columns(covered & !text.covered());
                        delta::changes(&stale, &Picture::BLANK, board, overhead)
                            .into_iter()
                            .map(Command::Image)
                            .collect()
                    }
                    _ if message.merge => Vec::new(),
                    _ => vec![Command::Clear],
                };
                commands.extend(text.commands()?);
                commands
            }
        };
        Ok(commands.into_iter().map(guard::harmless).collect())
    }

    /// A sign that showed `before` and got this content at time zero.
    pub fn preview(&self, board: Board, fonts: &Arc<Fonts>, before: Picture) -> Result<Screen> {
        if let Some(pixels) = self.as_pixels(board, fonts, SignString::LIMIT)? {
            return pixels.preview(board, fonts, before);
        }
        if let Self::Scroll(scroll) = self {
            let mut screen = Screen::after(
                board,
                fonts.clone(),
                before,
                &Self::Clear.commands(board, fonts, &Prior::Unknown, 1)?,
            );
            let columns = scroll
                .columns
                .0
                .iter()
                .map(|&stripe| guard::harmless_stripe(stripe).on(board));
            screen.scroll_pixels(
                columns.collect(),
                scroll.looping,
                scroll.speed.step(),
                Duration::ZERO,
            );
            return Ok(screen);
        }
        Ok(Screen::after(
            board,
            fonts.clone(),
            before,
            &self.commands(board, fonts, &Prior::Unknown, 1)?,
        ))
    }

    /// How long the transition or one pass of the scroll takes.
    pub fn moving_time(&self, board: Board, fonts: &Arc<Fonts>) -> Duration {
        match self {
            Self::Message(Message {
                scroll: Some(_), ..
            }) => self
                .preview(board, fonts, Picture::BLANK)
                .map_or(Duration::ZERO, |screen| screen.first_pass_ends()),
            Self::Scroll(scroll) => scroll.pass_time(),
            _ => crate::content::pixels::transition::duration(self.transition()),
        }
    }
}

fn columns(mask: u64) -> Picture {
    Picture(std::array::from_fn(|x| {
        Stripe::of(if mask >> x & 1 == 1 { 0xFF } else { 0 }, Colour::RED)
    }))
}
