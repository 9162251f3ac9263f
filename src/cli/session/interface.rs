//! What a command can do with its devices.

use std::{sync::Arc, time::Duration};

use crate::{
    bus::{Answer, Job, Plan},
    cli::{Outcome, wrong_call},
    content::{Content, fonts::font::Fonts, lights::Lights},
    ids::DeviceId,
    protocol::{
        readerboard::{Board, Identity},
        seven_segment::Digits,
    },
    remote::{Awaited, Receipt, UnitState},
};

pub trait Session {
    fn units(&self) -> Vec<DeviceId>;
    /// For a unit that has turned out to be another model.
    fn replan(&mut self, plan: Plan) -> Outcome;
    /// What the first unit said of itself during this command.
    fn fresh_identity(&self) -> Option<Arc<Identity>>;
    /// Waits until it is so of every unit, and returns the first one's state.
    fn wait_for(&mut self, awaited: Awaited) -> Outcome<UnitState>;
    fn job(&mut self, job: Job) -> Outcome<Answer>;
    /// Sends each content and leaves it up for its time.
    fn show(
        &mut self,
        contents: Vec<(Content, Duration)>,
        board: Board,
        fonts: &Arc<Fonts>,
    ) -> Outcome<Receipt>;
    fn lights(&mut self, lights: Lights) -> Outcome<Receipt>;
    /// Returns after `hold`, or at Ctrl-C.
    fn digits(&mut self, digits: Digits, hold: Duration) -> Outcome<Receipt>;

    fn only_unit(&self) -> Outcome<DeviceId> {
        match self.units()[..] {
            [unit] => Ok(unit),
            _ => Err(wrong_call(
                "Only one unit can be asked at a time.",
                "Name one device.",
            )),
        }
    }
}
