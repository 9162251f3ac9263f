//! Keeps a unit as bright as was asked, and never so dim that what it shows flickers.

use std::time::Duration;

use crate::{
    bus::{BrightnessState, Delivery},
    content::{
        brightness::{Brightness, MOST_LAMPS},
        sign::refresh::{MatrixLevel, RefreshLoad},
    },
    problem::Problem,
    protocol::readerboard::{Board, Command, Dimmer, Led},
};

/// The matrix is dimmed again only once its content has allowed that for so long. Otherwise an
/// animation or a playlist in changing colours would make it pulse.
const STEADY_FOR: Duration = Duration::from_secs(20);
/// Content that was sent along with a new brightness has this long to replace the old.
const JUST_ASKED: Duration = Duration::from_secs(5);

#[derive(Debug, Default)]
pub struct Dimmers {
    pub state: BrightnessState,
    /// From when commands wait to be sent.
    pub due: Option<Duration>,
    wanted: Brightness,
    wanted_ticket: u64,
    asked_at: Option<Duration>,
    /// The matrix's level as another program left it.
    level_left_by_others: Option<MatrixLevel>,
    /// The level that the matrix's content allows now.
    target: Option<MatrixLevel>,
    /// The unit may lack any of the levels, so all are sent.
    sends_all: bool,
}

impl Dimmers {
    pub fn want(&mut self, brightness: Brightness, ticket: u64, now: Duration) {
        self.wanted = brightness;
        self.wanted_ticket = ticket;
        self.asked_at = Some(now);
        self.state.delivery = Delivery::Waiting;
        self.resend(now);
        self.plan_level(now);
    }

    /// Takes the levels of an answer to `Q`: the matrix's, and then each light's.
    pub fn take_reported(&mut self, levels: &[Option<u8>], now: Duration) {
        let level_at = |slot: usize| levels.get(slot).copied().flatten();
        let matrix = level_at(0).map(MatrixLevel);
        if self.state.matrix != matrix {
            self.level_left_by_others = matrix;
        }
        self.state.matrix = matrix;
        self.state.lamps = std::array::from_fn(|place| level_at(place + 1));
        self.plan_level(now);
    }

    pub fn resend(&mut self, now: Duration) {
        if self.wanted != Brightness::default() || self.target.is_some() {
            self.sends_all = true;
            self.due = Some(now);
        }
    }

    /// Leaves the dimmers to the user's own commands.
    pub fn let_go(&mut self) {
        *self = Self {
            state: self.state.clone(),
            ..Self::default()
        };
    }

    pub fn follow_load(&mut self, load: RefreshLoad, now: Duration) {
        if load != self.state.load {
            self.state.load = load;
            self.plan_level(now);
        }
    }

    fn level_for_load(&self) -> Option<MatrixLevel> {
        if let Some(display) = self.wanted.display {
            return Some(display.level(self.state.load));
        }
        // A level at which even red flickers was set on purpose, and is left alone.
        let found = self.level_left_by_others?;
        let is_steady_in_red = found >= RefreshLoad::ONE_COLOUR.lowest_steady_level();
        let is_dimmed = found < MatrixLevel::FULL;
        (is_dimmed && is_steady_in_red).then(|| found.max(self.state.load.lowest_steady_level()))
    }

    /// Works out the matrix's level, and when to send it.
    fn plan_level(&mut self, now: Duration) {
        self.target = self.level_for_load();
        if self.sends_all {
            return;
        }
        let was_just_asked = self.asked_at.is_some_and(|at| now < at + JUST_ASKED);
        self.due = match (self.target, self.state.matrix) {
            (None, _) => None,
            (Some(target), Some(level)) if target == level => None,
            (Some(target), Some(level)) if target < level && !was_just_asked => {
                self.due.or(Some(now + STEADY_FOR))
            }
            (Some(_), _) => Some(now),
        };
    }

    /// The commands that are due.
    pub fn commands(&self, board: Board) -> Vec<Command> {
        if self.sends_all {
            self.all_commands(board)
        } else {
            Vec::from_iter(self.matrix_command(board))
        }
    }

    pub fn all_commands(&self, board: Board) -> Vec<Command> {
        let mut commands = Vec::from_iter(self.matrix_command(board));
        commands.extend(lamp_commands(&self.wanted, board));
        commands
    }

    fn matrix_command(&self, board: Board) -> Option<Command> {
        let MatrixLevel(level) = self.target?;
        board.is_sign().then_some(Command::Dim {
            what: Dimmer::Matrix,
            level,
        })
    }

    /// The [`Self::commands`] are on their way.
    pub fn begin(&mut self) {
        self.state.matrix = self.target.or(self.state.matrix);
        for place in 0..MOST_LAMPS {
            self.state.lamps[place] = self.wanted.lamps[place].or(self.state.lamps[place]);
        }
        self.state.ticket = self.wanted_ticket;
        self.state.delivery = Delivery::Sent("A level is not read back.");
        self.sends_all = false;
        self.due = None;
    }

    pub fn refuse(&mut self, problem: Problem) {
        self.state.ticket = self.wanted_ticket;
        self.state.delivery = Delivery::Failed(problem);
        self.let_go();
    }
}

/// The commands that set the status lights' levels.
pub fn lamp_commands(brightness: &Brightness, board: Board) -> Vec<Command> {
    let levels = &brightness.lamps[..board.spec().places.min(MOST_LAMPS)];
    if let Some(&Some(level)) = levels.first()
        && levels.iter().all(|other| *other == Some(level))
    {
        return vec![Command::Dim {
            what: Dimmer::AllLights,
            level,
        }];
    }
    let mut commands = Vec::new();
    for (position, level) in ('0'..).zip(levels) {
        if let (Ok(led), Some(level)) = (Led::new(position), *level) {
            commands.push(Command::Dim {
                what: Dimmer::Light(led),
                level,
            });
        }
    }
    commands
}
