//! Sends content to a sign, and `clear`.

use std::{sync::Arc, time::Duration};

use super::{
    Failure, Outcome,
    output::{Output, warn},
    session::{self, FIRST, Session},
    target::Target,
    wrong_call,
};
use crate::{
    content::{Content, Prior, fonts::font::Fonts},
    protocol::{
        Model,
        readerboard::{Board, Command},
    },
};

/// Every sign understands its text, graph and clear commands.
pub const PLAINEST: Board = Board::Sign2023;

/// A sign, or on a dry run only its model.
pub struct Sign<'a> {
    target: &'a Target,
    pub board: Board,
    session: Option<Box<dyn Session>>,
}

impl<'a> Sign<'a> {
    pub fn reach(target: &'a Target, out: Output) -> Outcome<Self> {
        let board = target.board_or(PLAINEST)?;
        Command::Clear.encode(board)?;
        let (session, board) = match out.dry_run {
            true => (None, board),
            false => {
                session::with_board(target, board).map(|(session, board)| (Some(session), board))?
            }
        };
        Command::Clear
            .encode(board)
            .map_err(|error| Failure::Failed(error.into()))?;
        Ok(Self {
            target,
            board,
            session,
        })
    }

    /// Sends each content and leaves it up for its time.
    pub fn show(
        self,
        contents: Vec<(Content, Duration)>,
        fonts: Arc<Fonts>,
        out: Output,
    ) -> Outcome {
        let Some(mut session) = self.session else {
            let plan = session::with_fonts(
                self.target
                    .plan(Model::Board(self.board), self.target.line())?,
                &fonts,
            );
            let commands = contents
                .iter()
                .map(|(content, _)| plan.commands(FIRST, content, &Prior::Unknown));
            return out.bytes(&self.target.bytes(
                self.board,
                &commands.collect::<Result<Vec<_>, _>>()?.concat(),
            )?);
        };
        out.receipt(&session.show(contents, self.board, &fonts)?)
    }

    pub fn show_one(self, content: Content, out: Output) -> Outcome {
        self.show(vec![(content, Duration::ZERO)], Fonts::built_in(), out)
    }
}

pub fn is_unknown(target: &Target, out: Output) -> bool {
    target.model.is_none() && (out.dry_run || !target.can_ask())
}

pub fn needs_model(why: &str) -> Failure {
    wrong_call(
        format!("{why}, and the sign cannot be asked for its model here."),
        "Add --model.",
    )
}

pub fn reach_in_colour(target: &Target, coloured: bool, out: Output) -> Outcome<Sign<'_>> {
    if coloured && is_unknown(target, out) {
        return Err(needs_model("Only an RGB sign has colours"));
    }
    let sign = Sign::reach(target, out)?;
    if coloured && !sign.board.is_rgb() {
        warn("This sign has one colour, so the colour is left out.");
    }
    Ok(sign)
}

pub fn clear(target: &Target, out: Output) -> Outcome {
    Sign::reach(target, out)?.show_one(Content::Clear, out)
}
