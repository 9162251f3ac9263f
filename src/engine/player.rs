//! One claim's content as time passes: the next frame, or the new value of a field.

use std::time::Duration;

use super::{
    buses::Buses,
    playable::{Playable, picture},
};
use crate::{
    bus::Update,
    content::{
        Content, Frame,
        text::message::{Field, Message},
    },
    ids::DeviceId,
    protocol::readerboard::Transition,
};

/// What a sign should have now. The ticket changes when the content does.
#[derive(Clone, Debug)]
pub(super) struct Current {
    pub content: Content,
    pub update: Update,
    pub ticket: u64,
}

#[derive(Debug)]
pub(super) struct Player {
    pub playable: Playable,
    /// `None` for lights and digits.
    pub current: Option<Current>,
    /// The current content has not reached its signs yet.
    awaited: bool,
    /// When the opening reached the signs, and how long it moves.
    opened: Option<(Duration, Duration)>,
    /// When the running pass of a scroll ends.
    pass_ends: Duration,
    paused_since: Option<Duration>,
    /// For a scroll that Signalbox drives, which a busy line slows: the passes that its signs have made.
    passes: Option<u32>,
}

impl Player {
    pub fn new(playable: Playable, signs: &[DeviceId], buses: &mut Buses) -> Self {
        let live = playable
            .live_message()
            .map(|message| Content::Message(filled(message, &[], buses)));
        let update = if matches!(playable, Playable::Stroke(_)) {
            Update::Changes
        } else {
            Update::Whole
        };
        let current = live.or_else(|| playable.opening());
        let passes = current
            .as_ref()
            .is_some_and(|content| buses.drive_scroll(signs, content))
            .then_some(0);
        let current = current.map(|content| Current {
            content,
            update,
            ticket: buses.new_ticket(),
        });
        Self {
            playable,
            current,
            awaited: true,
            opened: None,
            pass_ends: Duration::ZERO,
            paused_since: None,
            passes,
        }
    }

    /// When it has stayed for `stay`. Not known until it has reached its signs.
    pub fn end(&self, stay: Duration) -> Option<Duration> {
        let (at, moving) = self.opened.filter(|_| self.paused_since.is_none())?;
        let length = self.playable.length(moving, stay);
        let needed = if self.playable.loops() == Some(true) {
            length.div_duration_f64(moving).round() as u32
        } else {
            1
        };
        self.passes
            .is_none_or(|passes| passes >= needed)
            .then_some(at + length)
    }

    pub fn is_driven_scroll(&self) -> bool {
        self.passes.is_some()
    }

    /// Whether it needs Signalbox after its start.
    pub fn goes_on(&self) -> bool {
        self.playable.changes()
            || self
                .passes
                .is_some_and(|passes| passes == 0 || self.playable.loops() == Some(true))
    }

    /// Frames and the end wait meanwhile. Live fields go on.
    pub fn pause(&mut self, paused: bool, now: Duration) {
        if let (Some(since), Some((at, _))) =
            (self.paused_since.take_if(|_| !paused), &mut self.opened)
        {
            *at = (*at + (now - since)).min(now);
        }
        self.paused_since = self.paused_since.or(paused.then_some(now));
    }

    fn change(&mut self, content: Content, buses: &mut Buses) {
        self.current = Some(Current {
            content,
            update: Update::Changes,
            ticket: buses.new_ticket(),
        });
    }

    /// `signs` are those that show it. Returns when to call again.
    pub fn tick(&mut self, signs: &[DeviceId], buses: &mut Buses) -> Duration {
        let now = buses.moment.now;
        let Some(Current {
            content: sent,
            ticket,
            ..
        }) = &self.current
        else {
            self.opened.get_or_insert((now, Duration::ZERO));
            return Duration::MAX;
        };
        if self.awaited && buses.have_shown(signs, *ticket) {
            let moving = buses.moving_time(signs, sent);
            self.opened.get_or_insert((now, moving));
            (self.awaited, self.pass_ends) = (false, now + moving);
        }
        let Some((at, moving)) = self.opened else {
            return Duration::MAX;
        };
        if let Some(passes) = &mut self.passes {
            let unseen = now.saturating_sub(at).div_duration_f64(moving) as u32;
            let made = if signs.is_empty() {
                unseen
            } else {
                buses.passes(signs)
            };
            if made > *passes {
                (*passes, self.opened) = (made, Some((now.saturating_sub(moving * made), moving)));
            }
        } else if now < at + moving {
            return at + moving;
        }
        if let (Playable::Animation(item, _), None) = (&self.playable, self.paused_since) {
            // Frames keep their times, so a slow line skips some.
            let Some((index, left)) = Frame::playing(item.frames(), now - at - moving) else {
                return Duration::MAX;
            };
            let frame = picture(&item.frames()[index], Transition::None);
            if frame != sent.clone().with_transition(Transition::None) {
                self.change(frame, buses);
            }
            return now + left;
        }
        let Some(message) = self.playable.live_message() else {
            // No sign reports the passes of a scroll that is covered.
            return if signs.is_empty() && self.goes_on() && self.passes.is_some() {
                now + moving
            } else {
                Duration::MAX
            };
        };
        let fresh = Message {
            transition: Transition::None,
            ..filled(message, signs, buses)
        };
        let changed = !matches!(sent, Content::Message(sent) if sent.spans == fresh.spans);
        // A scroll that Signalbox drives takes a new value as it passes.
        match message.scroll.filter(|_| self.passes.is_none()) {
            None if changed => self.change(Content::Message(fresh), buses),
            None => {}
            Some(scroll) if !scroll.looping || self.awaited => return Duration::MAX,
            Some(_) if now < self.pass_ends => return self.pass_ends,
            // Merged, the new pass pushes the old one out as a loop would.
            Some(_) if changed => {
                self.change(
                    Content::Message(Message {
                        merge: true,
                        ..fresh
                    }),
                    buses,
                );
                self.awaited = true;
            }
            Some(_) => self.pass_ends = (self.pass_ends + buses.moving_time(signs, sent)).max(now),
        }
        buses.moment.next_second()
    }
}

/// Merged text would pile each value on the last.
fn filled(message: &Message, signs: &[DeviceId], buses: &Buses) -> Message {
    let is_closing = signs.iter().any(|&sign| buses.is_closing(sign));
    let is_withheld =
        |field: &Field| is_closing && matches!(field, Field::Weight(_) | Field::Value(_));
    let value_of = |field: &Field| {
        buses
            .live
            .values
            .of_field(field, buses.moment)
            .filter(|_| !is_withheld(field))
    };
    Message {
        merge: false,
        ..message.filled(&buses.moment.zoned(), value_of)
    }
}
