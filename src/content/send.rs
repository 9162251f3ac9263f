//! Content in, commands out.

use super::{
    Picture, Screen, Stripe, delta, font::Fonts, graph::Graph, message::Message, repertoire::Repertoire,
    typeset::Typeset,
};
use crate::{
    problem::Result,
    protocol::readerboard::{Board, Colour, Column, Command, Transition},
};
use std::{sync::Arc, time::Duration};

/// How a picture goes onto the sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Placing {
    /// Where the picture's left edge goes. Columns before it stay as they are.
    pub column: Column,
    pub merge: bool,
    pub transition: Transition,
}

/// Anything that can be put on a sign's matrix.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Clear,
    Picture(Arc<Picture>, Placing),
    Message(Message),
    Graph(Graph),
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

impl Content {
    pub fn picture(picture: Picture) -> Self {
        Self::Picture(Arc::new(picture), Placing::default())
    }

    /// Whether the result owes nothing to what was there.
    pub fn replaces_everything(&self) -> bool {
        match self {
            Self::Clear => true,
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
            Self::Clear | Self::Graph(_) => {}
        }
        self
    }

    /// For showing it again: at once, and with nothing under its text.
    pub fn standing_alone(self) -> Self {
        match self.with_transition(Transition::None) {
            Self::Message(message) => Self::Message(Message { merge: false, ..message }),
            other => other,
        }
    }

    /// `framing` is what each command costs in header or terminator bytes.
    pub fn commands(&self, board: Board, fonts: &Fonts, prior: &Prior, framing: usize) -> Result<Vec<Command>> {
        // Refuses a Busylight by name.
        Command::Clear.encode(board)?;
        let changes = |old: &Picture, new: &Picture| -> Vec<Command> {
            delta::changes(old, new, board, framing).into_iter().map(Command::Image).collect()
        };
        let in_place = self.replaces_everything() && self.transition() == Transition::None;
        Ok(match (self, prior) {
            (Self::Clear, _) => vec![Command::Clear],
            (Self::Graph(graph), _) => graph.commands(board),
            (Self::Picture(new, _), Prior::Picture(old)) if in_place => changes(old, new),
            (Self::Picture(picture, placing), _) => {
                // Only `C` is known to stop a scroll.
                let stop = (*prior == Prior::Scrolling).then_some(Command::Clear);
                stop.into_iter().chain([Command::Image(delta::whole(picture, board, *placing))]).collect()
            }
            (Self::Message(message), _) => {
                let text = Typeset::new(message, Repertoire { board, fonts });
                let mut commands = match prior {
                    // Glyphs overwrite their own columns, so blanking just the others avoids a flicker.
                    Prior::Text(covered) if in_place && message.scroll.is_none() => {
                        changes(&columns(covered & !text.covered()), &Picture::BLANK)
                    }
                    _ if message.merge => Vec::new(),
                    _ => vec![Command::Clear],
                };
                commands.extend(text.commands()?);
                commands
            }
        })
    }

    /// A sign that showed `before` and got this content at time zero.
    pub fn preview(&self, board: Board, fonts: &Arc<Fonts>, before: Picture) -> Result<Screen> {
        Ok(Screen::after(board, fonts.clone(), before, &self.commands(board, fonts, &Prior::Unknown, 1)?))
    }

    /// How long the transition or one pass of the scroll takes.
    pub fn moving_time(&self, board: Board, fonts: &Arc<Fonts>) -> Duration {
        match self {
            Self::Message(Message { scroll: Some(_), .. }) => {
                self.preview(board, fonts, Picture::BLANK).map_or(Duration::ZERO, |screen| screen.first_pass_ends())
            }
            _ => super::transition::duration(self.transition()),
        }
    }
}

fn columns(mask: u64) -> Picture {
    Picture(std::array::from_fn(|x| Stripe::of(if mask >> x & 1 == 1 { 0xFF } else { 0 }, Colour::RED)))
}
