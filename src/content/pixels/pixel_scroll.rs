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
    /// Those that are complete.
    pub passes: u32,
    /// The next to enter.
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

    /// One pass, on a line that keeps up.
    pub fn pass_time(&self) -> Duration {
        self.speed.step() * self.columns.width() as u32
    }

    pub fn is_over(&self, at: Progress) -> bool {
        at.passes > 0 && (!self.looping || self.columns.width() == 0)
    }

    /// The place in this scroll that stands for `at` in the one that it replaces.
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
        Picture(std::array::from_fn(|x| {
            match entered + x as i64 - WIDTH as i64 {
                ..0 => Stripe::default(),
                column => self
                    .columns
                    .0
                    .get((column % width.max(1)) as usize)
                    .copied()
                    .unwrap_or_default(),
            }
        }))
    }

    /// The commands that move it on from `at`, and where they leave it.
    pub fn step(&self, at: Progress, stride: Stride, board: Board) -> (Vec<Command>, Progress) {
        let Some(&entering) = self.columns.0.get(at.column) else {
            return (Vec::new(), self.taking_over(at));
        };
        let width = self.columns.width();
        let moved = |columns: usize| Progress {
            passes: at
                .passes
                .saturating_add(((at.column + columns) / width) as u32),
            column: (at.column + columns) % width,
        };
        let (columns, transition) = match (stride, (width - at.column) % WIDTH) {
            (Stride::Column, _) => return (delta::shift(entering, board), moved(1)),
            // The sign moves only whole pages, so what is left over appears at once, at the start.
            (Stride::Page, odd @ 1..) if !self.looping => (odd, Transition::None),
            (Stride::Page, _) => (WIDTH, Transition::ScrollLeft),
        };
        let placing = Placing {
            transition,
            ..Placing::default()
        };
        (
            delta::draw(&self.window(moved(columns)), board, placing),
            moved(columns),
        )
    }

    /// A clear, and then every step of one pass.
    pub fn pass(&self, stride: Stride, board: Board) -> Vec<Command> {
        let (mut commands, mut at) = (vec![Command::Clear], Progress::default());
        while at.passes == 0 {
            let (step, next) = self.step(at, stride, board);
            commands.extend(step);
            at = next;
        }
        commands
    }
}
