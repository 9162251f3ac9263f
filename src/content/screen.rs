//! The one renderer: what a sign's matrix shows after each command, and as time passes.

use std::{sync::Arc, time::Duration};

use super::{
    Picture, Stripe,
    font::Fonts,
    transition::{self, STEP},
};
use crate::protocol::readerboard::{
    Board, Colour, Column, Command, Font, Image, Position, SignString, Transition, WIDTH, control,
};

#[derive(Clone, Debug, PartialEq)]
enum Effect {
    Transition {
        kind: Transition,
        from: Arc<Picture>,
    },
    /// Font and colour codes outlast a pass, so later passes can differ from the first.
    Scroll {
        first: Arc<[Stripe]>,
        again: Option<Arc<[Stripe]>>,
        step: Duration,
    },
}

impl Effect {
    fn step(&self) -> Duration {
        match self {
            Self::Transition { .. } => STEP,
            Self::Scroll { step, .. } => *step,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Screen {
    board: Board,
    fonts: Arc<Fonts>,
    /// Where a transition ends, or where a scroll starts.
    buffer: Picture,
    effect: Option<(Effect, Duration)>,
    cursor: usize,
    font: Font,
    colour: Colour,
}

impl Screen {
    /// A sign that has just started.
    pub fn new(board: Board, fonts: Arc<Fonts>) -> Self {
        Self { board, fonts, buffer: Picture::BLANK, effect: None, cursor: 0, font: Font::FIXED, colour: Colour::RED }
    }

    /// A sign that showed `before` and got `commands` at time zero.
    pub fn after(board: Board, fonts: Arc<Fonts>, before: Picture, commands: &[Command]) -> Self {
        let mut screen = Self::new(board, fonts);
        screen.replace(before);
        commands.iter().for_each(|command| screen.apply(command, Duration::ZERO));
        screen
    }

    /// As after a restart.
    pub fn reset(&mut self) {
        *self = Self::new(self.board, self.fonts.clone());
    }

    pub fn board(&self) -> Board {
        self.board
    }

    pub fn set_fonts(&mut self, fonts: Arc<Fonts>) {
        self.fonts = fonts;
    }

    /// Shows `picture` at once.
    pub fn replace(&mut self, picture: Picture) {
        self.buffer = picture.on(self.board);
        self.effect = None;
    }

    /// Previews a scroll that Signalbox drives, one column in each `step`.
    pub fn scroll_pixels(&mut self, columns: Arc<[Stripe]>, looping: bool, step: Duration, now: Duration) {
        let again = Some(columns.clone()).filter(|columns| looping && !columns.is_empty());
        self.effect = Some((Effect::Scroll { first: columns, again, step }, now));
    }

    /// What the LEDs show, with flashing pixels lit.
    pub fn picture_at(&self, now: Duration) -> Picture {
        self.memory_at(now).on(self.board)
    }

    /// The picture once any transition or single scroll is over.
    pub fn settled(&self) -> Picture {
        self.picture_at(self.still_from().unwrap_or_default())
    }

    /// The planes as `Q` reports them.
    pub fn planes_at(&self, now: Duration) -> Vec<[u8; WIDTH]> {
        let memory = self.memory_at(now);
        (0..self.board.spec().planes).map(|plane| memory.0.map(|stripe| stripe.0[plane])).collect()
    }

    /// When movement ends; `None` for a scroll in a loop.
    pub fn still_from(&self) -> Option<Duration> {
        match &self.effect {
            Some((Effect::Scroll { again: Some(_), .. }, _)) => None,
            _ => Some(self.first_pass_ends()),
        }
    }

    /// When the transition, or one pass of the scroll, ends.
    pub fn first_pass_ends(&self) -> Duration {
        match &self.effect {
            None => Duration::ZERO,
            Some((Effect::Transition { kind, .. }, start)) => *start + transition::duration(*kind),
            Some((Effect::Scroll { first, step, .. }, start)) => *start + *step * first.len() as u32,
        }
    }

    pub fn is_moving(&self, now: Duration) -> bool {
        self.still_from().is_none_or(|end| now < end)
    }

    /// How long until the next move, while there is one.
    pub fn next_move_in(&self, now: Duration) -> Option<Duration> {
        let (effect, start) = self.effect.as_ref().filter(|_| self.is_moving(now))?;
        let step = effect.step();
        Some(step - Duration::from_nanos((now.saturating_sub(*start).as_nanos() % step.as_nanos()) as u64))
    }

    fn memory_at(&self, now: Duration) -> Picture {
        let Some((effect, start)) = &self.effect else { return self.buffer };
        // The first move is made with the command.
        let moves = 1 + (now.saturating_sub(*start).as_nanos() / effect.step().as_nanos()) as usize;
        match effect {
            Effect::Transition { kind, from } => transition::frame(*kind, from, &self.buffer, moves),
            Effect::Scroll { first, again, .. } => {
                let moves = if again.is_some() { moves } else { moves.min(first.len()) };
                Picture(std::array::from_fn(|x| match ((x + moves).checked_sub(WIDTH), again) {
                    (None, _) => self.buffer.0[x + moves],
                    (Some(at), Some(again)) if at >= first.len() => again[(at - first.len()) % again.len()],
                    (Some(at), _) => first[at],
                }))
            }
        }
    }

    /// Ignores commands that are not for the matrix.
    pub fn apply(&mut self, command: &Command, now: Duration) {
        match command {
            Command::Cursor(column) => self.cursor = (*column).into(),
            Command::Font(font) => self.font = *font,
            Command::Colour(colour) => self.colour = *colour,
            Command::Clear => {
                self.replace(Picture::BLANK);
                self.cursor = 0;
            }
            Command::Bar(height) => {
                let rows = (0xFF00u16 >> height.get()) as u8;
                self.draw(Transition::None, now, |screen| screen.push(screen.ink(rows, screen.colour)));
            }
            Command::ColourBar(colours) => self.draw(Transition::None, now, |screen| {
                let paint = |bar: Stripe, (row, &colour)| bar.under(screen.ink(0xFF, colour), 1u8 << row);
                screen.push(colours.iter().enumerate().fold(Stripe::default(), paint));
            }),
            Command::Image(image) => self.draw(image.transition, now, |screen| screen.image(image)),
            Command::Text { merge, transition, text } => {
                self.draw(*transition, now, |screen| screen.text(text, *merge));
            }
            Command::Scroll { looping, text } => {
                self.draw(Transition::None, now, |_| {});
                let first = self.ribbon(text);
                let again = looping.then(|| self.ribbon(text)).filter(|again| !again.is_empty());
                self.effect = Some((Effect::Scroll { first, again, step: STEP }, now));
            }
            _ => {}
        }
    }

    fn draw(&mut self, kind: Transition, now: Duration, change: impl FnOnce(&mut Self)) {
        let from = self.memory_at(now);
        if let Some((Effect::Scroll { .. }, _)) = self.effect {
            self.buffer = from;
        }
        change(self);
        let kind = transition::pick(kind, now.as_millis() as u64);
        self.effect = (kind != Transition::None).then(|| (Effect::Transition { kind, from: Arc::new(from) }, now));
    }

    fn ink(&self, rows: u8, colour: Colour) -> Stripe {
        let one_colour = if colour.is_lit() { Colour::RED } else { Colour::OFF };
        Stripe::of(rows, if self.board.is_rgb() { colour } else { one_colour })
    }

    fn push(&mut self, bar: Stripe) {
        self.buffer.0.rotate_left(1);
        self.buffer.0[WIDTH - 1] = bar;
    }

    fn image(&mut self, image: &Image) {
        if let Position::Column(column) = image.at {
            self.cursor = column.into();
        }
        for (plane, columns) in image.planes.iter().take(4).enumerate() {
            for (stripe, rows) in self.buffer.0.iter_mut().skip(self.cursor).zip(columns) {
                if plane == 0 && !image.merge {
                    *stripe = Stripe::default();
                }
                stripe.0[plane] |= rows;
            }
        }
        // The guide moves the cursor past the picture; the 2024 firmware leaves it at the start.
        if !self.board.is_2024() {
            self.cursor += image.planes.first().map_or(0, Vec::len);
        }
    }

    /// Obeys the control codes of `text`, and calls `glyph` with each other code.
    fn read(&mut self, text: &SignString, mut glyph: impl FnMut(&mut Self, u8)) {
        let mut bytes = text.as_bytes().iter().copied();
        while let Some(code) = bytes.next() {
            let mut columns = || bytes.next().and_then(Column::from_code).map_or(0, usize::from);
            match code {
                control::GO_TO => self.cursor = columns(),
                control::LEFT => self.cursor = self.cursor.saturating_sub(columns()),
                control::RIGHT => self.cursor += columns(),
                control::FONT => self.font = bytes.next().and_then(Font::from_code).unwrap_or(self.font),
                control::COLOUR => self.colour = bytes.next().and_then(Colour::from_code).unwrap_or(self.colour),
                _ => glyph(self, code),
            }
        }
    }

    fn text(&mut self, text: &SignString, merge: bool) {
        let fonts = self.fonts.clone();
        self.read(text, |screen, code| {
            let Some(glyph) = fonts.shown_for(screen.font, code) else { return };
            let ink = screen.ink(0xFF, screen.colour);
            // The gap after a glyph is never cleared.
            for (stripe, &rows) in screen.buffer.0.iter_mut().skip(screen.cursor).zip(&glyph.columns) {
                *stripe = if merge { *stripe } else { Stripe::default() }.under(ink, rows);
            }
            screen.cursor += usize::from(glyph.advance);
        });
    }

    fn ribbon(&mut self, text: &SignString) -> Arc<[Stripe]> {
        let mut ribbon = Vec::new();
        self.read(text, |screen, code| {
            if let Some(glyph) = screen.fonts.shown_for(screen.font, code) {
                let columns = glyph.columns.iter().copied().chain(std::iter::repeat(0)).take(glyph.advance.into());
                ribbon.extend(columns.map(|rows| screen.ink(rows, screen.colour)));
            }
        });
        ribbon.into()
    }
}
