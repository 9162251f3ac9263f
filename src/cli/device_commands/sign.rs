//! Sends content to a sign, and `clear`.

use std::sync::Arc;

use crate::{
    cli::{
        Failure, Outcome,
        output::{Output, warn},
        session::{self, BoardNeeds, FIRST, OpenBoard, Session},
        target::TargetArgs,
        wrong_call,
    },
    content::{
        Content, Prior,
        fonts::font::Fonts,
        render::{SignProfile, render},
    },
    engine::Playable,
    protocol::{
        Model,
        readerboard::{Board, Command, LONGEST_PUBLISHED_TEXT},
    },
    remote::{Awaited, Receipt, Wait},
};

/// Every sign understands its text, graph and clear commands.
pub const PLAINEST: Board = Board::Sign2023;

/// A sign, or on a dry run only its model.
pub struct Sign<'a> {
    target: &'a TargetArgs,
    pub profile: SignProfile,
    session: Option<Session>,
}

impl<'a> Sign<'a> {
    /// `moves` says that the content is a scroll or an animation, which cannot be read back.
    pub fn reach(
        target: &'a TargetArgs,
        fonts: Arc<Fonts>,
        moves: bool,
        out: Output,
    ) -> Outcome<Self> {
        let assumed = target.board_or(PLAINEST)?;
        // This refuses a Busylight by name.
        Command::Clear.encode(assumed)?;
        let mut sign = Self {
            target,
            profile: SignProfile::of(assumed),
            session: None,
        };
        sign.profile.fonts = fonts.clone();
        if target.is_published() {
            sign.profile.text_limit = LONGEST_PUBLISHED_TEXT;
        }
        if out.dry_run {
            return Ok(sign);
        }

        // One `Q` must tell the true model and the dimmer's level. If no read-back will, it is asked first.
        let asks_identity = target.model.is_none() || (moves && target.options.read_back);
        let needs = BoardNeeds {
            assumed,
            asks_identity,
            fonts,
        };
        let OpenBoard { session, board } = session::with_board(target, needs)?;
        Command::Clear
            .encode(board)
            .map_err(|error| Failure::Failed(error.into()))?;
        sign.profile.board = board;
        sign.session = Some(session);
        Ok(sign)
    }

    /// Whether a scroll of pixels keeps this command running.
    pub fn drives_scrolls(&self) -> bool {
        self.session.as_ref().is_some_and(Session::has_own_engine)
    }

    pub fn show(mut self, what: Playable, out: Output) -> Outcome {
        let Some(mut session) = self.session.take() else {
            return out.bytes(&self.bytes(&what)?);
        };
        let scroll_loops = self.driven_scroll_loops(&what);
        // A script may count on a plain send taking as long as it plays. What is held or loops is
        // left to the running Signalbox, if there is one.
        let wait = match scroll_loops {
            _ if session.has_own_engine() => Wait::Pass,
            Some(true) => Wait::Outcome,
            _ if self.target.options.is_plain() => Wait::Pass,
            _ => Wait::Outcome,
        };
        let receipt = match session.send(what, wait) {
            Err(Failure::Interrupted) if scroll_loops.is_some() => {
                return out.receipt(&Receipt::sent(""));
            }
            outcome => outcome?,
        };

        // With --model, the read-back is the first that is heard of the exact model.
        if session.has_own_engine() && self.target.can_ask() {
            let found = session
                .wait_for(Awaited::Reading)?
                .model
                .and_then(Model::board);
            session::warn_of_other_model(
                Some(self.profile.board),
                found.unwrap_or(self.profile.board),
            );
        }
        self.target.hint_at_published_firmware(&receipt);
        out.receipt(&receipt)
    }

    /// `None` unless it is a scroll whose steps Signalbox sends, or pages that it turns.
    fn driven_scroll_loops(&self, what: &Playable) -> Option<bool> {
        let rendered = render(&what.opening()?, &self.profile).ok()?;
        match rendered.pages() {
            Some(pages) => Some(pages.looping),
            None => Some(rendered.driven_scroll()?.looping),
        }
    }

    /// What a dry run writes. It has each frame of an animation once.
    fn bytes(&self, what: &Playable) -> Outcome<Vec<u8>> {
        let mut contents = Vec::from_iter(what.opening());
        if let Playable::Animation(animation) = what {
            contents.extend((1..).map_while(|index| animation.frame(index)));
        }
        let board = self.profile.board;
        let mut plan = self.target.plan(Model::Board(board), self.target.line())?;
        for unit in &mut plan.units {
            unit.fonts = self.profile.fonts.clone();
        }

        let mut commands = Vec::new();
        for content in &contents {
            let rendered = render(content, &self.profile)?;
            rendered.warnings().iter().for_each(warn);
            commands.extend(plan.commands(FIRST, &rendered, &Prior::Unknown)?);
        }
        self.target.bytes(board, &commands)
    }
}

/// Whether the sign's model can only be guessed.
pub fn is_unknown(target: &TargetArgs, out: Output) -> bool {
    target.model.is_none() && (out.dry_run || !target.can_ask())
}

pub fn needs_model(why: &str) -> Failure {
    wrong_call(
        format!("{why}, and the sign cannot be asked for its model here."),
        "Add --model.",
    )
}

/// Refuses a colour for a sign whose model can only be guessed.
pub fn check_colour(target: &TargetArgs, is_coloured: bool, out: Output) -> Outcome {
    if is_coloured && is_unknown(target, out) {
        return Err(needs_model("Only an RGB sign has colours"));
    }
    Ok(())
}

pub fn clear(target: &TargetArgs, out: Output) -> Outcome {
    Sign::reach(target, Fonts::built_in(), false, out)?.show(Playable::Still(Content::Clear), out)
}
