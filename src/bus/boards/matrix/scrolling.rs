//! A scroll that Signalbox drives: where it stands, and when it moves next.

use std::time::Duration;

use crate::{
    content::{Picture, PixelScroll, Progress, Stride},
    protocol::readerboard::{Board, Command},
};

/// A step may be late by this share of the period without moving the steps after it.
const JITTER: f64 = 0.25;

#[derive(Debug)]
pub struct Scrolling {
    scroll: PixelScroll,
    at: Progress,
    /// Passes whose last step has had its time.
    pub passes: u32,
    /// `None` once it is over.
    pub next_step: Option<Duration>,
    /// How long the line is free between steps.
    pub room: Duration,
}

/// When a step was on the line.
#[derive(Clone, Copy, Debug)]
pub struct StepTime {
    pub start: Duration,
    pub takes: Duration,
}

impl Scrolling {
    pub fn new(scroll: PixelScroll, start: Duration) -> Self {
        Self {
            scroll,
            at: Progress::default(),
            passes: 0,
            next_step: Some(start),
            room: Duration::ZERO,
        }
    }

    /// Goes on from the same place with other columns.
    pub fn replace(&mut self, scroll: PixelScroll, now: Duration) {
        self.at = scroll.taking_over(self.at);
        self.scroll = scroll;
        self.next_step.get_or_insert(now);
    }

    pub fn window(&self) -> Picture {
        self.scroll.window(self.at)
    }

    /// Nothing, once the last column is in.
    pub fn commands(&self, stride: Stride, board: Board) -> Vec<Command> {
        if self.scroll.is_over(self.at) {
            Vec::new()
        } else {
            self.scroll.step(self.at, stride, board).0
        }
    }

    /// Notes that [`Self::commands`] went out. The sign itself moves until `still_at`.
    /// Time that was lost is never made up, so a busy line slows the scroll and no steps bunch.
    pub fn stepped(&mut self, stride: Stride, board: Board, time: StepTime, still_at: Duration) {
        self.passes = self.at.passes;
        let Some(due) = self.next_step.take() else {
            return;
        };
        if self.scroll.is_over(self.at) {
            return;
        }
        self.at = self.scroll.step(self.at, stride, board).1;
        let period = self.scroll.speed.step().max(time.takes);
        let start = if time.start <= due + period.mul_f64(JITTER) {
            due
        } else {
            time.start
        };
        let next = still_at.max(start + period);
        self.next_step = Some(next);
        self.room = next - start - time.takes;
    }
}
