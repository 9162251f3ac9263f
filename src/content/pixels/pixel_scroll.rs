//! A scroll that Signalbox drives, one column at a time.

use std::{sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

use crate::{
    content::{
        Bitmap, Picture, Speed, Stripe,
        sign::delta::{self, Placing},
    },
    protocol::readerboard::{Board, Command, Transition, WIDTH},
};

/// Like the sign's own scroll, it enters from the right, stops when its last column is in, and loops with no gap.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PixelScroll {
    #[serde(rename = "rows")]
    pub columns: Arc<Bitmap>,
    pub speed: Speed,
    #[serde(rename = "loop")]
    pub looping: bool,
}

/// How far a scroll has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// How many passes are complete.
    pub passes: u32,
    /// The next column to enter.
    pub column: usize,
}

/// How much of a scroll is sent at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    Column,
    /// A whole picture, which the sign moves in at its own speed.
    Page,
}

impl PixelScroll {
    /// A page of the scroll that takes the most bytes.
    pub fn densest() -> Self {
        Self {
            columns: Arc::new(Bitmap(vec![Stripe([0xFF; 4]); WIDTH])),
            speed: Speed::USUAL,
            looping: true,
        }
    }

    /// How long one pass takes, on a line that keeps up.
    pub fn pass_time(&self) -> Duration {
        self.speed.step() * self.columns.width() as u32
    }

    pub fn is_over(&self, at: Progress) -> bool {
        at.passes > 0 && (!self.looping || self.columns.width() == 0)
    }

    /// Where this scroll goes on from, when it replaces one that had come to `at`.
    pub fn taking_over(&self, at: Progress) -> Progress {
        if at.column < self.columns.width() {
            at
        } else {
            Progress {
                passes: at.passes.saturating_add(1),
                column: 0,
            }
        }
    }

    /// What the sign shows at `at`.
    pub fn window(&self, at: Progress) -> Picture {
        let width = self.columns.width() as i64;
        let entered = i64::from(at.passes) * width + at.column as i64;
        let leftmost = entered - WIDTH as i64;
        Picture(std::array::from_fn(|x| {
            let column = leftmost + x as i64;
            if column < 0 || width == 0 {
                return Stripe::default();
            }
            self.columns.0[(column % width) as usize]
        }))
    }

    /// The commands that move it on from `at`, and where they leave it.
    pub fn step(&self, at: Progress, stride: Stride, board: Board) -> (Vec<Command>, Progress) {
        let Some(&entering) = self.columns.0.get(at.column) else {
            return (Vec::new(), self.taking_over(at));
        };
        if stride == Stride::Column {
            return (delta::shift(entering, board), self.moved_on(at, 1));
        }
        let mut columns = WIDTH;
        let mut placing = Placing::default();
        let left_over = (self.columns.width() - at.column) % WIDTH;
        if left_over > 0 && !self.looping {
            // The sign moves only whole pages, so what is left over appears at once, at the start.
            columns = left_over;
        } else {
            placing.transition = Transition::ScrollLeft;
        }
        let next = self.moved_on(at, columns);
        (delta::draw(&self.window(next), board, placing), next)
    }

    /// The scroll must not be empty.
    fn moved_on(&self, at: Progress, columns: usize) -> Progress {
        let width = self.columns.width();
        let reached = at.column + columns;
        Progress {
            passes: at.passes.saturating_add((reached / width) as u32),
            column: reached % width,
        }
    }

    /// A clear, and then every step of one pass.
    pub fn pass(&self, stride: Stride, board: Board) -> Vec<Command> {
        let mut commands = vec![Command::Clear];
        let mut at = Progress::default();
        while at.passes == 0 {
            let (step, next) = self.step(at, stride, board);
            commands.extend(step);
            at = next;
        }
        commands
    }
}
