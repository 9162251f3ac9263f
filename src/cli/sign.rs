//! Sends content to a sign, and `clear`.

use std::{
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use super::{
    Failure, Outcome, interruption,
    output::{Output, warn},
    session::{FIRST, Session},
    target::Target,
    wrong_call,
};
use crate::{
    bus::{Clock, Delivery, Plan, Request, Update},
    content::{Content, Prior, font::Fonts},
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
    session: Option<Session>,
}

impl<'a> Sign<'a> {
    pub fn reach(target: &'a Target, out: Output) -> Outcome<Self> {
        let board = target.board_or(PLAINEST)?;
        Command::Clear.encode(board)?;
        let (session, board) = match out.dry_run {
            true => (None, board),
            false => Session::with_board(target, board).map(|(session, board)| (Some(session), board))?,
        };
        Command::Clear.encode(board).map_err(|error| Failure::Failed(error.into()))?;
        Ok(Self { target, board, session })
    }

    /// Sends each content and leaves it up for its time.
    pub fn show(self, contents: Vec<(Content, Duration)>, fonts: Arc<Fonts>, out: Output) -> Outcome {
        let with_fonts = |mut plan: Plan| {
            for unit in &mut plan.units {
                unit.fonts = fonts.clone();
            }
            plan
        };
        let Some(mut session) = self.session else {
            let plan = with_fonts(self.target.plan(Model::Board(self.board), self.target.line())?);
            let commands = contents.iter().map(|(content, _)| plan.commands(FIRST, content, &Prior::Unknown));
            return out.bytes(&self.target.bytes(self.board, &commands.collect::<Result<Vec<_>, _>>()?.concat())?);
        };
        session.replan(with_fonts(session.plan.clone()));
        let last = contents.len() as u64;
        for (ticket, (content, stay)) in (1..).zip(contents) {
            let until = Clock::Real.now() + content.moving_time(self.board, &fonts) + stay;
            let update = if ticket == last { Update::Whole } else { Update::Changes };
            let looping = if let Content::Scroll(scroll) = &content { Some(scroll.looping) } else { None };
            session.ask(Request::Show { to: session.everyone(), content, update, ticket });
            if let Some(looping) = looping {
                drive_scroll(&mut session, looping)?;
            } else if ticket < last {
                session.until(|session| {
                    Clock::Real.now() >= until
                        && session.boards().all(|it| it.shown >= ticket || !it.content.is_pending())
                })?;
            }
        }
        session.deliver(|state| &state.content, out)
    }

    pub fn show_one(self, content: Content, out: Output) -> Outcome {
        self.show(vec![(content, Duration::ZERO)], Fonts::built_in(), out)
    }
}

/// Returns after one pass, or at Ctrl-C, which then cuts no frame short.
fn drive_scroll(session: &mut Session, looping: bool) -> Outcome {
    let interrupted = interruption();
    Ok(session.until(|session| {
        let has_failed = session.boards().any(|it| matches!(it.content, Delivery::Failed(_)));
        let is_over = !looping && session.boards().all(|it| it.passes > 0);
        has_failed || is_over || interrupted.load(Ordering::Relaxed)
    })?)
}

pub fn is_unknown(target: &Target, out: Output) -> bool {
    target.model.is_none() && (out.dry_run || !target.can_ask())
}

pub fn needs_model(why: &str) -> Failure {
    wrong_call(format!("{why}, and the sign cannot be asked for its model here."), "Add --model.")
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
