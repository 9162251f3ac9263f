//! Opens a sign or a light, and finds out what it is.

use std::sync::Arc;

use super::Session;
use crate::{
    cli::{
        Outcome,
        output::{note, warn},
        target::TargetArgs,
    },
    content::fonts::font::Fonts,
    project::ScriptDevice,
    protocol::{Model, readerboard::Board},
    remote::Awaited,
};

pub struct BoardNeeds {
    /// The model to go by where the unit cannot be asked and `--model` is not given.
    pub assumed: Board,
    /// The command needs what only `Q` tells, though a sign is dark while it answers.
    pub asks_identity: bool,
    pub fonts: Arc<Fonts>,
}

impl BoardNeeds {
    /// For a command that can do with what `?` tells.
    pub fn without_identity(assumed: Board) -> Self {
        Self {
            assumed,
            asks_identity: false,
            fonts: Fonts::built_in(),
        }
    }

    pub fn with_identity(assumed: Board) -> Self {
        Self {
            asks_identity: true,
            ..Self::without_identity(assumed)
        }
    }
}

pub struct OpenBoard {
    pub session: Session,
    pub board: Board,
}

/// Over USB it waits until the unit has answered.
pub fn with_board(target: &TargetArgs, needs: BoardNeeds) -> Outcome<OpenBoard> {
    let named = target.board()?;
    let board = named.unwrap_or(needs.assumed);
    let mut plan = target.plan(Model::Board(board), target.line())?;
    for unit in &mut plan.units {
        unit.fonts = needs.fonts.clone();
    }
    let script = ScriptDevice {
        asks_identity: needs.asks_identity && target.can_ask(),
        is_model_guessed: named.is_none(),
    };
    let mut session = Session::open(target, &plan, script)?;
    if !target.can_ask() || target.unit().is_some() {
        return Ok(OpenBoard { session, board });
    }

    let mut state = session.wait_for(Awaited::Contact)?;
    let has_answered = state.identity.is_some() || state.report.is_some();
    if !has_answered && state.trouble.is_none() {
        note("No answer yet. A sign takes 21 s to start after its port is opened.");
        state = session.wait_for(Awaited::Identity)?;
    }
    if let Some(problem) = state.trouble {
        return Err(problem.into());
    }
    let said = state.identity.map(|identity| identity.board);
    let found = said.or(state.model.and_then(Model::board)).unwrap_or(board);
    warn_of_other_model(named, found);
    session.set_model(Model::Board(found), !target.no_pacing)?;
    Ok(OpenBoard {
        session,
        board: found,
    })
}

pub fn warn_of_other_model(named: Option<Board>, found: Board) {
    if named.is_some_and(|named| named != found) {
        warn(format!(
            "The unit says that it is a {}, and is treated as one.",
            found.spec().name
        ));
    }
}
