//! A transition or a scroll that is under way, and what each of its steps does to the sign's pictures.

use std::{sync::Arc, time::Duration};

use super::ribbon::Ribbon;
use crate::{
    content::{Picture, Stripe, pixels::transition},
    protocol::readerboard::Transition,
};

const SHORTEST_STEP: Duration = Duration::from_millis(1);

/// The three pictures that a sign holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PictureBuffers {
    /// What commands draw on, and what `Q` reports.
    pub drawing: Picture,
    /// What the LEDs were last given.
    pub shown: Picture,
    /// Where the next transition starts. On a 2024 sign only a text brings it up to date.
    pub stage: Picture,
}

#[derive(Clone, Debug, PartialEq)]
pub enum MovementKind {
    Transition {
        asked: Transition,
        /// It differs from `asked` only when that is random.
        picked: Transition,
        from: Arc<Picture>,
        to: Arc<Picture>,
    },
    Scroll(Ribbon),
}

/// Steps count from 1, and the first is made as the movement starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Movement {
    kind: MovementKind,
    start: Duration,
    step: Duration,
    /// The steps that the buffers already hold.
    steps_made: usize,
}

impl Movement {
    pub fn new(kind: MovementKind, step: Duration, now: Duration) -> Self {
        Self {
            kind,
            start: now,
            step: step.max(SHORTEST_STEP),
            steps_made: 0,
        }
    }

    pub fn loops(&self) -> bool {
        matches!(&self.kind, MovementKind::Scroll(ribbon) if ribbon.loops())
    }

    /// When the transition, or one pass of the scroll, ends. A random transition counts as the longest.
    pub fn first_pass_ends(&self) -> Duration {
        let steps = match &self.kind {
            MovementKind::Transition { asked, .. } => transition::steps(*asked),
            MovementKind::Scroll(ribbon) => ribbon.first_pass(),
        };
        self.time_of(steps + 1)
    }

    pub fn next_step_in(&self, now: Duration) -> Duration {
        let elapsed = now.saturating_sub(self.start);
        let into_step = elapsed.as_nanos() % self.step.as_nanos();
        self.step - Duration::from_nanos(into_step as u64)
    }

    /// What `buffers` hold once the steps that are due have been made.
    pub fn buffers_at(&self, buffers: PictureBuffers, now: Duration) -> PictureBuffers {
        self.after_step(buffers, self.steps_due(now))
    }

    /// Makes the steps that are due, and returns the time of the last if there were any.
    pub fn catch_up(&mut self, buffers: &mut PictureBuffers, now: Duration) -> Option<Duration> {
        let due = self.steps_due(now);
        if due <= self.steps_made {
            return None;
        }
        *buffers = self.after_step(*buffers, due);
        self.steps_made = due;
        Some(self.time_of(due))
    }

    /// Makes a transition take its remaining steps from a drawing that has changed.
    pub fn redirect_to(&mut self, drawing: &Picture) {
        if let MovementKind::Transition { picked, to, .. } = &mut self.kind {
            let end = transition::redirected(*picked, to, drawing, self.steps_made);
            *to = Arc::new(end);
        }
    }

    /// When the steps that are still to come make a 2024 sign hang.
    pub fn hangs_at(&self, buffers: PictureBuffers) -> Option<Duration> {
        if let Some(step) = self.first_hanging_picture(buffers) {
            return Some(self.time_of(step));
        }
        match &self.kind {
            MovementKind::Scroll(ribbon) if ribbon.hangs => {
                Some(self.time_of(ribbon.steps_before_repeating() + 1))
            }
            MovementKind::Scroll(_) | MovementKind::Transition { .. } => None,
        }
    }

    /// The first step still to come whose picture [`hangs_a_sign`].
    fn first_hanging_picture(&self, buffers: PictureBuffers) -> Option<usize> {
        if !self.moves_colourless_pixels(&buffers.drawing) {
            return None;
        }
        let last_step = match &self.kind {
            MovementKind::Transition { picked, .. } => transition::steps(*picked),
            MovementKind::Scroll(ribbon) => self.steps_made + ribbon.steps_before_repeating(),
        };
        let mut steps = self.steps_made + 1..=last_step;
        steps.find(|&step| hangs_a_sign(&self.after_step(buffers, step).shown))
    }

    /// Whether any pixel flashes but has no colour. Without one, no picture can hang the sign.
    fn moves_colourless_pixels(&self, drawing: &Picture) -> bool {
        let has_one = |stripe: &Stripe| stripe.flashing() & !stripe.coloured() != 0;
        match &self.kind {
            MovementKind::Transition { from, to, .. } => from.0.iter().chain(&to.0).any(has_one),
            MovementKind::Scroll(ribbon) => ribbon.stripes().chain(&drawing.0).any(has_one),
        }
    }

    fn steps_due(&self, now: Duration) -> usize {
        let elapsed = now.saturating_sub(self.start);
        let due = 1 + (elapsed.as_nanos() / self.step.as_nanos()) as usize;
        match &self.kind {
            MovementKind::Transition { picked, .. } => due.min(transition::steps(*picked)),
            MovementKind::Scroll(ribbon) if ribbon.loops() => due,
            MovementKind::Scroll(ribbon) => due.min(ribbon.first_pass()),
        }
    }

    fn time_of(&self, step: usize) -> Duration {
        self.start + self.step * step.saturating_sub(1) as u32
    }

    fn after_step(&self, mut buffers: PictureBuffers, step: usize) -> PictureBuffers {
        if step <= self.steps_made {
            return buffers;
        }
        match &self.kind {
            MovementKind::Transition {
                picked, from, to, ..
            } => {
                buffers.shown = transition::frame(*picked, from, to, step);
                buffers.stage = buffers.shown;
            }
            MovementKind::Scroll(ribbon) => {
                if let Some(pushed) = ribbon.push(buffers.drawing, self.steps_made..step) {
                    buffers.drawing = pushed;
                    buffers.shown = pushed;
                }
            }
        }
        buffers
    }
}

/// Firmware 2.3 looks for a colour to light for as long as any pixel is set, and never finds one in this picture.
pub fn hangs_a_sign(picture: &Picture) -> bool {
    picture.0.iter().all(|stripe| stripe.coloured() == 0) && picture.flashes()
}
