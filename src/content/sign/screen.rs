//! The one renderer: what a sign's matrix shows after each command, and as time passes.

use std::{sync::Arc, time::Duration};

use super::sign_string::{self, Pen, Ribbon};
use crate::{
    content::{Picture, Stripe, fonts::font::Fonts, pixels::transition},
    protocol::readerboard::{
        Board, Colour, Command, Font, Position, SignString, Transition, WIDTH,
    },
};

/// The three pictures that a sign holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Memory {
    /// What commands draw on, and what `Q` reports.
    drawing: Picture,
    /// What the LEDs were last given.
    shown: Picture,
    /// Where the next transition starts. On a 2024 sign only a text brings it up to date.
    stage: Picture,
}

#[derive(Clone, Debug, PartialEq)]
enum Effect {
    Transition {
        asked: Transition,
        picked: Transition,
        from: Arc<Picture>,
        to: Arc<Picture>,
    },
    Scroll(Ribbon),
}

#[derive(Clone, Debug, PartialEq)]
struct Movement {
    effect: Effect,
    start: Duration,
    step: Duration,
    /// The steps that the memory already holds.
    made: usize,
}

impl Movement {
    /// The first step is made with the command.
    fn steps_by(&self, now: Duration) -> usize {
        let due = 1 + (now.saturating_sub(self.start).as_nanos() / self.step.as_nanos()) as usize;
        match &self.effect {
            Effect::Transition { picked, .. } => due.min(transition::steps(*picked)),
            Effect::Scroll(ribbon) if ribbon.loops() => due,
            Effect::Scroll(ribbon) => due.min(ribbon.first_pass()),
        }
    }

    fn time_of(&self, step: usize) -> Duration {
        self.start + self.step * step.saturating_sub(1) as u32
    }

    fn advance(&self, memory: Memory, steps: usize) -> Memory {
        match &self.effect {
            _ if steps <= self.made => memory,
            Effect::Transition {
                picked, from, to, ..
            } => {
                let frame = transition::frame(*picked, from, to, steps);
                Memory {
                    shown: frame,
                    stage: frame,
                    ..memory
                }
            }
            Effect::Scroll(ribbon) => match ribbon.push(memory.drawing, self.made..steps) {
                Some(pushed) => Memory {
                    drawing: pushed,
                    shown: pushed,
                    ..memory
                },
                None => memory,
            },
        }
    }

    fn hangs_at(&self, memory: Memory) -> Option<Duration> {
        let (last, is_risky, spins) = match &self.effect {
            Effect::Transition {
                picked, from, to, ..
            } => (
                transition::steps(*picked),
                from.0.iter().chain(&to.0).any(flashes_dark),
                false,
            ),
            Effect::Scroll(ribbon) => {
                let is_risky = ribbon.stripes().chain(&memory.drawing.0).any(flashes_dark);
                (
                    self.made + ribbon.steps_before_repeating(),
                    is_risky,
                    ribbon.hangs,
                )
            }
        };
        let steps = self.made + 1..=if is_risky { last } else { 0 };
        let fatal = steps
            .into_iter()
            .find(|&step| hangs_a_sign(&self.advance(memory, step).shown));
        fatal
            .or(spins.then_some(last + 1 - self.made))
            .map(|step| self.time_of(step))
    }
}

fn flashes_dark(stripe: &Stripe) -> bool {
    stripe.flashing() & !stripe.coloured() != 0
}

/// Firmware 2.3 looks for a colour to light for as long as any pixel is set.
fn hangs_a_sign(picture: &Picture) -> bool {
    picture.0.iter().all(|stripe| stripe.coloured() == 0) && picture.flashes()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Screen {
    board: Board,
    fonts: Arc<Fonts>,
    step: Duration,
    memory: Box<Memory>,
    movement: Option<Movement>,
    hangs_at: Option<Duration>,
    pen: Pen,
}

impl Screen {
    /// A sign that has just started. It moves as slowly as any board of its model.
    pub fn new(board: Board, fonts: Arc<Fonts>) -> Self {
        let step = if board.is_2024() {
            transition::STEP
        } else {
            transition::NOMINAL_STEP
        };
        Self {
            board,
            fonts,
            step,
            memory: Box::default(),
            movement: None,
            hangs_at: None,
            pen: Pen::AT_START,
        }
    }

    /// A sign that showed `before` and got `commands` at time zero.
    pub fn after(board: Board, fonts: Arc<Fonts>, before: Picture, commands: &[Command]) -> Self {
        let mut screen = Self::new(board, fonts);
        screen.replace(before);
        for command in commands {
            screen.apply(command, Duration::ZERO);
        }
        screen
    }

    /// As after a restart.
    pub fn reset(&mut self) {
        *self = Self {
            step: self.step,
            ..Self::new(self.board, self.fonts.clone())
        };
    }

    pub fn board(&self) -> Board {
        self.board
    }

    pub fn set_fonts(&mut self, fonts: Arc<Fonts>) {
        self.fonts = fonts;
    }

    /// The time that a transition or a scroll takes for one column or row.
    pub fn step(&self) -> Duration {
        self.step
    }

    /// For movement that starts from now on.
    pub fn set_step(&mut self, step: Duration) {
        self.step = step;
    }

    /// Shows `picture` at once, as a plain `I` would.
    pub fn replace(&mut self, picture: Picture) {
        self.memory.drawing = picture.on(self.board);
        self.memory.shown = self.memory.drawing;
        (self.movement, self.hangs_at) = (None, None);
    }

    /// Previews a scroll that Signalbox drives, one column in each `step`.
    pub fn scroll_pixels(
        &mut self,
        columns: Arc<[Stripe]>,
        looping: bool,
        step: Duration,
        now: Duration,
    ) {
        self.catch_up(now);
        self.start(
            Effect::Scroll(Ribbon::of_columns(&columns, looping)),
            step,
            now,
        );
    }

    /// What the LEDs show, with flashing pixels lit.
    pub fn picture_at(&self, now: Duration) -> Picture {
        let shown = self.memory_at(now).shown;
        if self.board.is_rgb() {
            shown
        } else {
            Picture(
                shown
                    .0
                    .map(|it| Stripe([it.coloured(), 0, 0, it.flashing()])),
            )
        }
    }

    /// The picture once any transition or single scroll is over.
    pub fn settled(&self) -> Picture {
        self.picture_at(self.still_from().unwrap_or_default())
    }

    /// The planes as `Q` reports them: during a transition, its end. A one-colour sign reports red and green.
    pub fn planes_at(&self, now: Duration) -> Vec<[u8; WIDTH]> {
        let drawing = self.memory_at(now).drawing;
        (0..self.board.spec().planes)
            .map(|plane| drawing.0.map(|stripe| stripe.0[plane]))
            .collect()
    }

    /// When the last command makes a 2024 sign hang, unless another replaces it sooner.
    pub fn hangs_at(&self) -> Option<Duration> {
        self.hangs_at
    }

    /// The latest that movement can end; `None` for a scroll in a loop.
    pub fn still_from(&self) -> Option<Duration> {
        match &self.movement {
            Some(Movement {
                effect: Effect::Scroll(ribbon),
                ..
            }) if ribbon.loops() => None,
            _ => Some(self.first_pass_ends()),
        }
    }

    /// When the transition, or one pass of the scroll, ends. A random transition counts as the longest.
    pub fn first_pass_ends(&self) -> Duration {
        self.movement
            .as_ref()
            .map_or(Duration::ZERO, |movement| match &movement.effect {
                Effect::Transition { asked, .. } => movement.time_of(transition::steps(*asked) + 1),
                Effect::Scroll(ribbon) => movement.time_of(ribbon.first_pass() + 1),
            })
    }

    pub fn is_moving(&self, now: Duration) -> bool {
        self.still_from().is_none_or(|end| now < end)
    }

    /// How long until the next move, while there is one.
    pub fn next_move_in(&self, now: Duration) -> Option<Duration> {
        let Movement { start, step, .. } =
            self.movement.as_ref().filter(|_| self.is_moving(now))?;
        Some(
            *step
                - Duration::from_nanos(
                    (now.saturating_sub(*start).as_nanos() % step.as_nanos()) as u64,
                ),
        )
    }

    fn memory_at(&self, now: Duration) -> Memory {
        let now = now.min(self.hangs_at.unwrap_or(now));
        self.movement.as_ref().map_or(*self.memory, |movement| {
            movement.advance(*self.memory, movement.steps_by(now))
        })
    }

    /// Ignores commands that are not for the matrix.
    pub fn apply(&mut self, command: &Command, now: Duration) {
        // The sign drops a zero byte as it arrives.
        let kept = |text: &SignString| {
            text.as_bytes()
                .iter()
                .copied()
                .filter(|&byte| byte != 0)
                .collect::<Vec<_>>()
        };
        match command {
            Command::Cursor(column) => self.move_to(Position::Column(*column)),
            Command::Font(font) => self.pen.font = Some(*font),
            Command::Colour(colour) => self.pen.colour = *colour,
            Command::Clear => {
                self.blank(now);
                self.pen.cursor = 0;
            }
            Command::LampTest | Command::Banners => self.blank(now),
            Command::Bar(height) => self.push(
                Stripe::of((0xFF00u16 >> height.get()) as u8, self.pen.colour),
                now,
            ),
            Command::ColourBar(colours) => {
                let mut bar = Stripe::default();
                for (row, &colour) in colours.iter().enumerate() {
                    bar.set(row, colour);
                }
                self.push(bar, now);
            }
            Command::Image(image) => {
                self.move_to(image.at);
                for (plane, columns) in image.planes.iter().take(4).enumerate() {
                    self.draw_plane(plane, columns, image.merge, now);
                }
                self.show(image.transition, now);
            }
            Command::Text {
                merge,
                transition,
                text,
            } => self.write(&kept(text), *merge, *transition, now),
            Command::Scroll { looping, text } => self.scroll(&kept(text), *looping, now),
            _ => {}
        }
    }
}

/// The parts of commands, for a simulated sign, which obeys bytes that no [`Command`] holds.
impl Screen {
    /// Makes the steps that are due, and returns the time of the last if there were any.
    pub fn catch_up(&mut self, now: Duration) -> Option<Duration> {
        let movement = self.movement.as_mut()?;
        let steps = Some(movement.steps_by(now.min(self.hangs_at.unwrap_or(now))))
            .filter(|&it| it > movement.made)?;
        *self.memory = movement.advance(*self.memory, steps);
        movement.made = steps;
        Some(movement.time_of(steps))
    }

    /// What the LEDs were last given, with all its colour bits.
    pub fn last_shown(&self) -> &Picture {
        &self.memory.shown
    }

    /// Clears the matrix and leaves the cursor.
    pub fn blank(&mut self, now: Duration) {
        self.catch_up(now);
        self.replace(Picture::BLANK);
    }

    pub fn move_to(&mut self, position: Position) {
        self.pen.cursor = match position {
            Position::Column(column) => column.get(),
            Position::Cursor if self.board.is_2024() => self.pen.cursor.min(WIDTH as u8 - 1),
            Position::Cursor => self.pen.cursor,
        };
    }

    /// Draws at the cursor, unseen until [`Self::show`] or until movement that is under way brings it on.
    pub fn draw_plane(&mut self, plane: usize, columns: &[u8], merge: bool, now: Duration) {
        self.catch_up(now);
        for (stripe, rows) in self
            .memory
            .drawing
            .0
            .iter_mut()
            .skip(self.pen.cursor.into())
            .zip(columns)
        {
            if plane == 0 && !merge {
                *stripe = Stripe::default();
            }
            stripe.0[plane] |= rows;
        }
        // The guide moves the cursor past the picture; the 2024 firmware leaves it at the start.
        if !self.board.is_2024() {
            self.pen.cursor = self
                .pen
                .cursor
                .saturating_add(columns.len().min(WIDTH) as u8);
        }
        self.move_on_with_drawing(now);
    }

    /// Stops what moves, and brings on what has been drawn.
    pub fn show(&mut self, asked: Transition, now: Duration) {
        if asked == Transition::None {
            (self.memory.shown, self.movement) = (self.memory.drawing, None);
            return self.foresee_hang(now);
        }
        let from = Arc::new(if self.board.is_2024() {
            self.memory.stage
        } else {
            self.memory.shown
        });
        let picked = transition::pick(asked, now.as_millis() as u64);
        self.start(
            Effect::Transition {
                asked,
                picked,
                from,
                to: Arc::new(self.memory.drawing),
            },
            self.step,
            now,
        );
    }

    pub fn write(&mut self, text: &[u8], merge: bool, transition: Transition, now: Duration) {
        self.catch_up(now);
        self.memory.stage = self.memory.drawing;
        sign_string::write(
            &mut self.memory.drawing,
            &mut self.pen,
            text,
            merge,
            self.board,
            &self.fonts,
        );
        self.show(transition, now);
    }

    pub fn scroll(&mut self, text: &[u8], looping: bool, now: Duration) {
        self.catch_up(now);
        let ribbon = Ribbon::new(text, looping, &mut self.pen, self.board, &self.fonts);
        self.start(Effect::Scroll(ribbon), self.step, now);
    }

    /// The mark that a sign adds at its right edge when it stores something. Movement goes on.
    pub fn mark_storing(&mut self, colour: Colour, now: Duration) {
        const MARK: u8 = 0x8F;
        self.catch_up(now);
        let mut pen = Pen {
            cursor: WIDTH as u8 - 7,
            font: Some(Font::BOLD),
            colour,
        };
        sign_string::write(
            &mut self.memory.drawing,
            &mut pen,
            &[MARK],
            true,
            self.board,
            &self.fonts,
        );
        self.memory.shown = self.memory.drawing;
        self.move_on_with_drawing(now);
    }

    /// Movement that is under way takes its next steps from the changed drawing.
    fn move_on_with_drawing(&mut self, now: Duration) {
        if let Some(Movement {
            effect: Effect::Transition { picked, to, .. },
            made,
            ..
        }) = &mut self.movement
        {
            *to = Arc::new(transition::redirected(
                *picked,
                to,
                &self.memory.drawing,
                *made,
            ));
        }
        self.foresee_hang(now);
    }

    fn push(&mut self, bar: Stripe, now: Duration) {
        self.catch_up(now);
        self.memory.drawing.0.rotate_left(1);
        self.memory.drawing.0[WIDTH - 1] = bar;
        self.show(Transition::None, now);
    }

    fn start(&mut self, effect: Effect, step: Duration, now: Duration) {
        let step = step.max(Duration::from_millis(1));
        (self.movement, self.hangs_at) = (
            Some(Movement {
                effect,
                start: now,
                step,
                made: 0,
            }),
            None,
        );
        self.catch_up(now);
        self.foresee_hang(now);
    }

    fn foresee_hang(&mut self, now: Duration) {
        self.hangs_at = match &self.movement {
            _ if !self.board.is_2024() => None,
            _ if hangs_a_sign(&self.memory.shown) => Some(now),
            movement => movement
                .as_ref()
                .and_then(|movement| movement.hangs_at(*self.memory)),
        };
    }
}
