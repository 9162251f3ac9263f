//! The kinds of things that a unit is sent, and which of them is next.

use std::time::Duration;

use crate::{
    bus::{
        Delivery, Update,
        boards::{
            features::Feature,
            matrix::{Pending, StepTime},
            unit::BoardUnit,
        },
    },
    content::Content,
    problem::{Problem, Result},
    protocol::readerboard::Command,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SendKind {
    Dimmers,
    Lights,
    Content,
    /// The lights and dimmers once more, for a unit that cannot say that it has restarted.
    LightsRepeat,
    /// What the matrix should be showing, drawn over itself.
    PictureRepeat,
    /// One step of a scroll.
    Step,
}

impl SendKind {
    /// A dimmer must rise before the content that needs it, and lights are short.
    const IN_ORDER: [Self; 5] = [
        Self::Dimmers,
        Self::Lights,
        Self::Content,
        Self::LightsRepeat,
        Self::PictureRepeat,
    ];

    pub fn is_repeat(self) -> bool {
        matches!(self, Self::LightsRepeat | Self::PictureRepeat)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Waiting {
    pub kind: SendKind,
    pub since: Duration,
}

/// What has gone out to a unit.
pub struct Finished<'a> {
    pub kind: SendKind,
    pub commands: &'a [Command],
    pub time: StepTime,
    /// When the unit will have read it all.
    pub read_at: Duration,
    /// It counted on what earlier frames left in the unit's buffer, which a restart would have wiped.
    pub counted_on_buffer: bool,
}

impl BoardUnit {
    /// From when something of this kind waits to be sent.
    pub fn due(&self, kind: SendKind) -> Option<Duration> {
        let due = match kind {
            SendKind::Dimmers => self.dimmers.due,
            SendKind::Lights => self.lamps.due,
            SendKind::LightsRepeat => self.lights_repeat_due(),
            _ if self.font_reading.is_some() => None,
            SendKind::Content => self.matrix.due(),
            SendKind::PictureRepeat => self.matrix.repeat_due(),
            SendKind::Step => self.matrix.step_due(),
        };
        Some(due?.max(self.listens_from()?))
    }

    fn lights_repeat_due(&self) -> Option<Duration> {
        if !self.is_one_way() || !self.is_driven() || self.lamps.due.is_some() {
            return None;
        }
        Some(self.lamps.sent_at + self.repeat_interval()?)
    }

    /// The first kind that is due, or else the one that will be due soonest.
    pub fn waiting(&self, now: Duration) -> Option<Waiting> {
        let all = SendKind::IN_ORDER.into_iter().filter_map(|kind| {
            let since = self.due(kind)?;
            Some(Waiting { kind, since })
        });
        all.min_by_key(|waiting| waiting.since.max(now))
    }

    pub fn has_urgent_waiting(&self) -> bool {
        let content_waits = self.matrix.is_urgent && self.due(SendKind::Content).is_some();
        let lights_wait = self.lamps.are_urgent()
            && self.lamps.delivery == Delivery::Waiting
            && self.due(SendKind::Lights).is_some();
        content_waits || lights_wait
    }

    pub fn may_use_global_address(&self, kind: SendKind) -> bool {
        match kind {
            SendKind::Content => self.matrix.may_use_global_address(),
            SendKind::Lights => self.lamps.may_use_global_address,
            SendKind::Dimmers
            | SendKind::LightsRepeat
            | SendKind::PictureRepeat
            | SendKind::Step => false,
        }
    }

    pub fn commands(&self, kind: SendKind, now: Duration) -> Result<Vec<Command>> {
        self.check(Feature::Commands)?;
        match kind {
            SendKind::Dimmers => {
                self.check(Feature::Dimmers)?;
                Ok(self.dimmers.commands(self.board()))
            }
            SendKind::Lights => self.lamps.commands(&self.encoder, &self.plan.letters),
            SendKind::Content => self.matrix.commands(&self.encoder, now),
            SendKind::LightsRepeat => {
                let mut commands = self.lamps.commands(&self.encoder, &self.plan.letters)?;
                commands.extend(self.dimmers.all_commands(self.board()));
                Ok(commands)
            }
            SendKind::PictureRepeat => self.matrix.repeat_commands(&self.encoder),
            SendKind::Step => Ok(self.matrix.step_commands(&self.encoder)),
        }
    }

    /// The [`Self::commands`] cannot be made.
    pub fn refuse(&mut self, kind: SendKind, problem: Problem, now: Duration) {
        match kind {
            SendKind::Dimmers => self.dimmers.refuse(problem),
            SendKind::Lights => self.lamps.refuse(problem),
            SendKind::LightsRepeat => self.lamps.sent_at = now,
            SendKind::Content | SendKind::PictureRepeat | SendKind::Step => {
                self.matrix.refuse(problem)
            }
        }
    }

    /// The [`Self::commands`] are on their way.
    pub fn begin(&mut self, kind: SendKind, now: Duration) {
        match kind {
            SendKind::Dimmers => self.dimmers.begin(),
            SendKind::Lights => self.lamps.begin(&self.encoder, &self.plan.letters, now),
            SendKind::Content => {
                if !self.is_driven() {
                    // The time to the first repeat of the lights starts here.
                    self.lamps.sent_at = now;
                }
                self.matrix.begin(now);
            }
            SendKind::LightsRepeat | SendKind::PictureRepeat | SendKind::Step => {}
        }
    }

    pub fn sent(&mut self, finished: &Finished) {
        let at = finished.read_at;
        match finished.kind {
            SendKind::Dimmers => {}
            SendKind::Lights => {
                self.lamps.sent(at);
                self.contact.next_ask = self.contact.next_ask.min(at);
            }
            SendKind::Content => {
                self.matrix.sent(at);
                if finished.counted_on_buffer {
                    self.matrix.repeat_picture_soon();
                }
            }
            SendKind::LightsRepeat => {
                self.lamps.sent_at = at;
                // The published firmware takes a picture only after the frames for its lights.
                if self.matrix.is_still() {
                    self.matrix
                        .repeats
                        .no_later_than(at.max(self.matrix.known.still_at));
                }
            }
            SendKind::PictureRepeat => self.matrix.repeated(finished.commands, at),
            SendKind::Step => self.matrix.stepped(&self.encoder, finished.time),
        }
    }

    /// Follows the bus's all-off header. A unit on USB has no such thing, and is sent commands.
    pub fn turned_off(&mut self, now: Duration) {
        if self.board().is_sign() {
            self.matrix.want(Pending::new(
                Content::Clear,
                Update::Whole,
                self.matrix.ticket,
                now,
            ));
        }
        self.lamps.turn_off(now);
        if self.is_on_usb() || now < self.contact.free_at() {
            return;
        }
        self.matrix.begin(now);
        self.matrix.mirror(&Command::Clear, now);
        self.matrix.sent(now);
        self.lamps.begin(&self.encoder, &self.plan.letters, now);
        self.lamps.sent(now);
        self.contact.next_ask = self.contact.next_ask.min(now);
    }
}
