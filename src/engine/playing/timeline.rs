//! How far a claim's content has moved since it reached its devices.
//!
//! A pass is one run of whatever moves: a transition, a scroll from its first column to its last,
//! or every page of a text.

use std::time::Duration;

/// How rendered content moves.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PassTiming {
    /// The time of one pass, on a line that keeps up.
    pub pass: Duration,
    /// The time of a transition that comes before the first pass of pages.
    pub lead: Duration,
    pub is_scroll: bool,
    pub is_paged: bool,
    pub loops: bool,
    /// Signalbox sends each step, so a busy line slows it.
    pub is_driven: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Timeline {
    pub opened_at: Duration,
    /// When the running pass ends, if the line keeps up.
    pub pass_ends: Duration,
    pub first_pass_ended: Option<Duration>,
    last_pass_ended: Duration,
    /// The time of the passes that are over, each counted as on a line that keeps up.
    played: Duration,
    /// The signs' own count of passes, while that is followed in place of the clock.
    sign_passes: Option<u32>,
    paused_since: Option<Duration>,
}

impl Timeline {
    pub fn open(motion: PassTiming, now: Duration) -> Self {
        Self {
            opened_at: now,
            pass_ends: now + motion.lead + motion.pass,
            first_pass_ended: None,
            last_pass_ended: now,
            played: Duration::ZERO,
            sign_passes: None,
            paused_since: None,
        }
    }

    pub fn is_paused(&self) -> bool {
        self.paused_since.is_some()
    }

    /// How long the running pass has run.
    pub fn time_in_pass(&self, motion: PassTiming, now: Duration) -> Duration {
        (now + motion.pass).saturating_sub(self.pass_ends)
    }

    /// Paused time does not count towards the end.
    pub fn pause(&mut self, is_paused: bool, now: Duration) {
        if is_paused {
            self.paused_since.get_or_insert(now);
        } else if let Some(since) = self.paused_since.take()
            && let Some(ended) = &mut self.first_pass_ended
        {
            *ended = (*ended + (now - since)).min(now);
        }
    }

    /// Returns whether a pass has ended.
    pub fn follow_clock(&mut self, motion: PassTiming, now: Duration) -> bool {
        self.sign_passes = None;
        if now < self.pass_ends {
            return false;
        }
        if !motion.loops || motion.pass.is_zero() {
            self.first_pass_ended.get_or_insert(self.pass_ends);
            return true;
        }
        self.first_pass_ended.get_or_insert(self.pass_ends);
        let further_passes = (now - self.pass_ends).div_duration_f64(motion.pass) as u32;
        self.end_passes(
            further_passes.saturating_add(1),
            motion,
            self.pass_ends + motion.pass * further_passes,
        );
        true
    }

    /// `passes` is the signs' count, which goes back to zero when a scroll starts again.
    pub fn follow_signs(&mut self, passes: u32, motion: PassTiming, now: Duration) {
        let counted = self.sign_passes.replace(passes).unwrap_or(0);
        if passes > counted {
            self.first_pass_ended.get_or_insert(now);
            self.end_passes(passes - counted, motion, now);
        }
    }

    fn end_passes(&mut self, count: u32, motion: PassTiming, at: Duration) {
        if !self.is_paused() {
            self.played += motion.pass * count;
        }
        self.last_pass_ended = at;
        self.pass_ends = at + motion.pass;
    }

    /// When it will have stayed for `stay`, if the line keeps up. A loop ends at the end of a pass.
    pub fn expected_end(&self, motion: PassTiming, stay: Duration) -> Duration {
        if !motion.loops || motion.pass.is_zero() {
            return self.first_pass_ended.unwrap_or(self.pass_ends) + stay;
        }
        if self.has_played(motion, stay) {
            return self.last_pass_ended;
        }
        let after_this_pass = stay.saturating_sub(self.played + motion.pass);
        let further_passes = after_this_pass.div_duration_f64(motion.pass).ceil();
        self.pass_ends + motion.pass.mul_f64(further_passes)
    }

    /// The same, once it is certain.
    pub fn end(&self, motion: PassTiming, stay: Duration) -> Option<Duration> {
        let waits_for_signs = self.sign_passes.is_some() && !self.has_played(motion, stay);
        if self.is_paused() || waits_for_signs {
            return None;
        }
        Some(self.expected_end(motion, stay))
    }

    fn has_played(&self, motion: PassTiming, stay: Duration) -> bool {
        if motion.loops && !motion.pass.is_zero() {
            !self.played.is_zero() && self.played >= stay
        } else {
            self.first_pass_ended.is_some()
        }
    }
}
