//! What can be put on a sign's matrix, and the commands that put it there.

use std::sync::Arc;

use super::{delta, guard};
use crate::{
    content::{
        Picture, PixelScroll, Placing, Stride, Stripe,
        fonts::repertoire::Repertoire,
        pixels::graph::Graph,
        text::{message::Message, typeset::Typeset},
    },
    problem::Result,
    protocol::readerboard::{Board, Colour, Column, Command, Transition},
};

/// Anything that can be put on a sign's matrix.
#[derive(Clone, Debug, PartialEq)]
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
    /// The very text that is being sent, with whatever noise has added to it.
    SameText,
}

impl Content {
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

    /// Whether a scroll runs in a loop. `None` if it is no scroll.
    pub fn loops(&self) -> Option<bool> {
        match self {
            Self::Scroll(scroll) => Some(scroll.looping),
            Self::Message(message) => message.scroll.map(|scroll| scroll.looping),
            Self::Clear | Self::Picture(..) | Self::Graph(_) => None,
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

    /// The form in which it is shown again: with no transition, and with nothing under its text.
    pub fn standing_alone(self) -> Self {
        let mut content = self.with_transition(Transition::None);
        if let Self::Message(message) = &mut content {
            message.merge = false;
        }
        content
    }

    /// The commands for content that is rendered already. A driven scroll gives one whole pass.
    ///
    /// `overhead` is what each drawing command costs beyond its own bytes, counted in bytes.
    pub(crate) fn commands(
        &self,
        sign: Repertoire,
        prior: &Prior,
        overhead: usize,
    ) -> Result<Vec<Command>> {
        let board = sign.board;
        // This refuses a Busylight by name.
        Command::Clear.encode(board)?;

        let is_in_place = self.replaces_everything() && self.transition() == Transition::None;
        let commands = match (self, prior) {
            (Self::Clear, _) => vec![Command::Clear],
            (Self::Graph(graph), _) => graph.commands(board),
            (Self::Scroll(scroll), _) => scroll.pass(Stride::Column, board),
            (Self::Picture(new, _), Prior::Picture(old)) if is_in_place => {
                delta::quickest(old, new, board, overhead)
            }
            // Only `C` is known to stop a scroll.
            (Self::Picture(picture, placing), Prior::Scrolling) => {
                [vec![Command::Clear], delta::draw(picture, board, *placing)].concat()
            }
            (Self::Picture(picture, placing), _) => delta::draw(picture, board, *placing),
            (Self::Message(message), _) => {
                let text = Typeset::new(message, sign);
                let mut commands = match prior {
                    // Glyphs overwrite their own columns, so blanking only the others avoids a blink.
                    Prior::Text(covered) if is_in_place && message.scroll.is_none() => {
                        let stale = lit_columns(covered & !text.covered());
                        let blanking = delta::changes(&stale, &Picture::BLANK, board, overhead);
                        blanking.into_iter().map(Command::Image).collect()
                    }
                    Prior::SameText if is_in_place && message.scroll.is_none() => {
                        blank_exactly(!text.covered(), board)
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
}

/// A picture in which the columns whose bits are set are fully lit.
fn lit_columns(mask: u64) -> Picture {
    Picture(std::array::from_fn(|x| {
        let rows = if mask >> x & 1 == 1 { 0xFF } else { 0 };
        Stripe::of(rows, Colour::RED)
    }))
}

/// Blanks the columns whose bits are set, and touches no other. That takes a command for each run of them.
fn blank_exactly(mut columns: u64, board: Board) -> Vec<Command> {
    let mut commands = Vec::new();
    while columns != 0 {
        let start = columns.trailing_zeros();
        let length = (columns >> start).trailing_ones();
        let run = u64::MAX >> (u64::BITS - length) << start;
        let images = delta::changes(&lit_columns(run), &Picture::BLANK, board, 0);
        commands.extend(images.into_iter().map(Command::Image));
        columns &= !run;
    }
    commands
}
