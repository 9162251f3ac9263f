//! The one model of a sign's matrix: what it shows after each command, and as time passes.

use std::{sync::Arc, time::Duration};

use super::{
    movement::{Movement, MovementKind, PictureBuffers, hangs_a_sign},
    ribbon::Ribbon,
    sign_string::{self, SignPen},
};
use crate::{
    content::{
        Picture, Stripe,
        fonts::{font::Fonts, repertoire::Repertoire},
        pixels::transition,
    },
    protocol::readerboard::{
        Board, Colour, Command, Font, Position, SignString, Transition, WIDTH,
    },
};

#[derive(Clone, Debug, PartialEq)]
pub struct Screen {
    board: Board,
    fonts: Arc<Fonts>,
    step: Duration,
    buffers: Box<PictureBuffers>,
    movement: Option<Movement>,
    hangs_at: Option<Duration>,
    pen: SignPen,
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
            buffers: Box::default(),
            movement: None,
            hangs_at: None,
            pen: SignPen::AT_START,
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
        self.buffers.drawing = picture.on(self.board);
        self.buffers.shown = self.buffers.drawing;
        self.movement = None;
        self.hangs_at = None;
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
        let ribbon = Ribbon::of_columns(&columns, looping);
        self.start(MovementKind::Scroll(ribbon), step, now);
    }

    /// What the LEDs show, with flashing pixels lit.
    pub fn picture_at(&self, now: Duration) -> Picture {
        let shown = self.buffers_at(now).shown;
        if self.board.is_rgb() {
            return shown;
        }
        let in_red = |stripe: Stripe| Stripe([stripe.coloured(), 0, 0, stripe.flashing()]);
        Picture(shown.0.map(in_red))
    }

    /// The picture once any transition or single scroll is over.
    pub fn settled(&self) -> Picture {
        self.picture_at(self.still_from().unwrap_or_default())
    }

    /// The planes as `Q` reports them: during a transition, its end. A one-colour sign reports red and green.
    pub fn planes_at(&self, now: Duration) -> Vec<[u8; WIDTH]> {
        let drawing = self.buffers_at(now).drawing;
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
        if self.movement.as_ref().is_some_and(Movement::loops) {
            return None;
        }
        Some(self.first_pass_ends())
    }

    /// When the transition, or one pass of the scroll, ends. A random transition counts as the longest.
    pub fn first_pass_ends(&self) -> Duration {
        let movement = self.movement.as_ref();
        movement.map_or(Duration::ZERO, Movement::first_pass_ends)
    }

    pub fn is_moving(&self, now: Duration) -> bool {
        self.still_from().is_none_or(|end| now < end)
    }

    /// How long until the next move, while there is one.
    pub fn next_move_in(&self, now: Duration) -> Option<Duration> {
        let movement = self.movement.as_ref()?;
        self.is_moving(now).then(|| movement.next_step_in(now))
    }

    fn buffers_at(&self, now: Duration) -> PictureBuffers {
        match &self.movement {
            Some(movement) => movement.buffers_at(*self.buffers, self.stopped_by_hang(now)),
            None => *self.buffers,
        }
    }

    /// `now`, or the earlier time at which the sign hung. Nothing moves after that.
    fn stopped_by_hang(&self, now: Duration) -> Duration {
        self.hangs_at.map_or(now, |hang| hang.min(now))
    }

    /// Ignores commands that are not for the matrix.
    pub fn apply(&mut self, command: &Command, now: Duration) {
        match command {
            Command::Cursor(column) => self.move_to(Position::Column(*column)),
            Command::Font(font) => self.pen.font = Some(*font),
            Command::Colour(colour) => self.pen.colour = *colour,
            Command::Clear => {
                self.blank(now);
                self.pen.cursor = 0;
            }
            Command::LampTest | Command::Banners => self.blank(now),
            Command::Bar(height) => {
                let rows_from_bottom = (0xFF00u16 >> height.get()) as u8;
                self.push(Stripe::of(rows_from_bottom, self.pen.colour), now);
            }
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
            } => self.write(&without_zeros(text), *merge, *transition, now),
            Command::Scroll { looping, text } => self.scroll(&without_zeros(text), *looping, now),
            _ => {}
        }
    }
}

/// The parts of commands, for a simulated sign, which obeys bytes that no [`Command`] holds.
impl Screen {
    /// Makes the steps that are due, and returns the time of the last if there were any.
    pub fn catch_up(&mut self, now: Duration) -> Option<Duration> {
        let now = self.stopped_by_hang(now);
        self.movement.as_mut()?.catch_up(&mut self.buffers, now)
    }

    /// What the LEDs were last given, with all its colour bits.
    pub fn last_shown(&self) -> &Picture {
        &self.buffers.shown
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
        let from_cursor = self
            .buffers
            .drawing
            .0
            .iter_mut()
            .skip(self.pen.cursor.into());
        for (stripe, rows) in from_cursor.zip(columns) {
            if plane == 0 && !merge {
                *stripe = Stripe::default();
            }
            stripe.0[plane] |= rows;
        }
        // The guide moves the cursor past the picture; the 2024 firmware leaves it at the start.
        if !self.board.is_2024() {
            let width = columns.len().min(WIDTH) as u8;
            self.pen.cursor = self.pen.cursor.saturating_add(width);
        }
        self.drawing_changed(now);
    }

    /// Stops what moves, and brings on what has been drawn.
    pub fn show(&mut self, asked: Transition, now: Duration) {
        if asked == Transition::None {
            self.buffers.shown = self.buffers.drawing;
            self.movement = None;
            self.foresee_hang(now);
            return;
        }
        let from = if self.board.is_2024() {
            self.buffers.stage
        } else {
            self.buffers.shown
        };
        let kind = MovementKind::Transition {
            asked,
            picked: transition::pick(asked, now.as_millis() as u64),
            from: Arc::new(from),
            to: Arc::new(self.buffers.drawing),
        };
        self.start(kind, self.step, now);
    }

    pub fn write(&mut self, text: &[u8], merge: bool, transition: Transition, now: Duration) {
        self.catch_up(now);
        self.buffers.stage = self.buffers.drawing;
        let sign = Repertoire::of_sign(self.board, &self.fonts);
        sign_string::write(&mut self.buffers.drawing, &mut self.pen, text, merge, sign);
        self.show(transition, now);
    }

    pub fn scroll(&mut self, text: &[u8], looping: bool, now: Duration) {
        self.catch_up(now);
        let sign = Repertoire::of_sign(self.board, &self.fonts);
        let ribbon = Ribbon::new(text, looping, &mut self.pen, sign);
        self.start(MovementKind::Scroll(ribbon), self.step, now);
    }

    /// The mark that a sign adds at its right edge when it stores something. Movement goes on.
    pub fn mark_storing(&mut self, colour: Colour, now: Duration) {
        const MARK: u8 = 0x8F;
        self.catch_up(now);
        let mut pen = SignPen {
            cursor: WIDTH as u8 - 7,
            font: Some(Font::BOLD),
            colour,
        };
        let sign = Repertoire::of_sign(self.board, &self.fonts);
        sign_string::write(&mut self.buffers.drawing, &mut pen, &[MARK], true, sign);
        self.buffers.shown = self.buffers.drawing;
        self.drawing_changed(now);
    }

    /// Movement that is under way takes its next steps from the changed drawing.
    fn drawing_changed(&mut self, now: Duration) {
        if let Some(movement) = &mut self.movement {
            movement.redirect_to(&self.buffers.drawing);
        }
        self.foresee_hang(now);
    }

    fn push(&mut self, bar: Stripe, now: Duration) {
        self.catch_up(now);
        self.buffers.drawing.0.rotate_left(1);
        self.buffers.drawing.0[WIDTH - 1] = bar;
        self.show(Transition::None, now);
    }

    fn start(&mut self, kind: MovementKind, step: Duration, now: Duration) {
        self.movement = Some(Movement::new(kind, step, now));
        self.hangs_at = None;
        self.catch_up(now);
        self.foresee_hang(now);
    }

    fn foresee_hang(&mut self, now: Duration) {
        self.hangs_at = if !self.board.is_2024() {
            None
        } else if hangs_a_sign(&self.buffers.shown) {
            Some(now)
        } else {
            let movement = self.movement.as_ref();
            movement.and_then(|movement| movement.hangs_at(*self.buffers))
        };
    }
}

/// The sign drops a zero byte as it arrives.
fn without_zeros(text: &SignString) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    bytes.retain(|&byte| byte != 0);
    bytes
}
