//! One picture, animation or message, from its transition to its end.

use std::{sync::Arc, time::Duration};

use super::{Moment, stage::Stage};
use crate::{
    bus::{Recipients, Update},
    content::{Content, Frame, Placing, message::Message},
    project::{Body, Item},
    protocol::readerboard::Transition,
};

/// Something for a sign to show.
#[derive(Clone, Debug)]
pub enum Playable {
    /// A message's live fields are kept up to date.
    Still(Content),
    /// A picture that is being drawn: only its changes are sent.
    Stroke(Content),
    Animation(Arc<Item>, Transition),
}

impl Playable {
    pub fn of(item: &Arc<Item>, transition: Transition) -> Self {
        match &item.content {
            Body::Message(message) => Self::Still(Content::Message(message.clone()).with_transition(transition)),
            Body::Frames(frames) if frames.len() == 1 => Self::Still(picture(&frames[0], transition)),
            Body::Frames(_) => Self::Animation(item.clone(), transition),
        }
    }

    /// What it starts with, with fields not yet filled.
    pub fn opening(&self) -> Content {
        match self {
            Self::Still(content) | Self::Stroke(content) => content.clone(),
            Self::Animation(item, transition) => {
                item.frames().first().map_or(Content::Clear, |frame| picture(frame, *transition))
            }
        }
    }

    fn message(&self) -> Option<&Message> {
        match self {
            Self::Still(Content::Message(message)) => Some(message),
            _ => None,
        }
    }

    fn live_message(&self) -> Option<&Message> {
        self.message().filter(|message| message.fields().next().is_some())
    }

    /// Whether leaving it up is as good as playing `item` again.
    pub(super) fn repeats(&self, item: &Arc<Item>) -> bool {
        let once = self.message().and_then(|message| message.scroll).is_some_and(|scroll| !scroll.looping);
        match self {
            Self::Animation(own, _) => own == item,
            _ => {
                !once && Self::of(item, Transition::None).opening() == self.opening().with_transition(Transition::None)
            }
        }
    }

    /// Whether it needs the engine after its start.
    pub fn goes_on(&self) -> bool {
        matches!(self, Self::Animation(..)) || self.live_message().is_some()
    }
}

fn picture(frame: &Frame, transition: Transition) -> Content {
    Content::Picture(frame.picture.clone(), Placing { transition, ..Placing::default() })
}

/// How long a step lasts that moves for `moving` and stays for `stay`. A loop ends at the end of a pass.
pub fn step_length(act: &Playable, moving: Duration, stay: Duration) -> Duration {
    match act.message().and_then(|message| message.scroll) {
        Some(scroll) if scroll.looping && !moving.is_zero() => {
            moving.mul_f64(stay.div_duration_f64(moving).ceil().max(1.0))
        }
        _ => moving + stay,
    }
}

/// An act under way.
#[derive(Debug)]
pub(super) struct Run {
    pub act: Playable,
    sent: Content,
    /// The ticket of what was sent, until it has reached the signs.
    awaited: Option<u64>,
    /// When the opening reached the signs, and how long it moves.
    opened: Option<(Duration, Duration)>,
    /// When the running pass of a scroll ends.
    pass_ends: Duration,
}

impl Run {
    pub fn start(act: Playable, to: &Recipients, stage: &mut Stage) -> Self {
        let sent = act.live_message().map_or_else(|| act.opening(), |message| Content::Message(filled(message, stage)));
        let update = if matches!(act, Playable::Stroke(_)) { Update::Changes } else { Update::Whole };
        let awaited = Some(stage.show(to, &sent, update));
        Self { act, sent, awaited, opened: None, pass_ends: Duration::ZERO }
    }

    /// When a step that stays for `stay` is over. Not known until it has reached the signs.
    pub fn end(&self, stay: Duration) -> Option<Duration> {
        self.opened.map(|(at, moving)| at + step_length(&self.act, moving, stay))
    }

    /// Makes up for a pause.
    pub fn delay(&mut self, by: Duration, now: Duration) {
        self.opened = self.opened.map(|(at, moving)| ((at + by).min(now), moving));
    }

    /// Sends the next frame or the new value of a field. Returns when to call again.
    pub fn tick(&mut self, to: &Recipients, paused: bool, stage: &mut Stage) -> Duration {
        let Moment { now, local } = stage.moment;
        if self.awaited.take_if(|ticket| stage.has_shown(to, *ticket)).is_some() {
            let moving = stage.moving_time(to, &self.sent);
            self.opened.get_or_insert((now, moving));
            self.pass_ends = now + moving;
        }
        let Some((at, moving)) = self.opened else { return Duration::MAX };
        if now < at + moving {
            return at + moving;
        }
        if let (Playable::Animation(item, _), false) = (&self.act, paused) {
            // Frames keep their times, so a slow line skips some.
            let Some((index, left)) = Frame::playing(item.frames(), now - at - moving) else { return Duration::MAX };
            let frame = picture(&item.frames()[index], Transition::None);
            if frame != self.sent.clone().with_transition(Transition::None) {
                stage.show(to, &frame, Update::Changes);
                self.sent = frame;
            }
            return now + left;
        }
        let Some(message) = self.act.live_message() else { return Duration::MAX };
        let fresh = Message { transition: Transition::None, ..filled(message, stage) };
        let changed = !matches!(&self.sent, Content::Message(sent) if sent.spans == fresh.spans);
        match message.scroll {
            None if changed => {
                self.sent = Content::Message(fresh);
                stage.show(to, &self.sent, Update::Changes);
            }
            None => {}
            Some(scroll) if !scroll.looping || self.awaited.is_some() => return Duration::MAX,
            Some(_) if now < self.pass_ends => return self.pass_ends,
            // Merged, the new pass pushes the old one out as a loop would.
            Some(_) if changed => {
                self.sent = Content::Message(Message { merge: true, ..fresh });
                self.awaited = Some(stage.show(to, &self.sent, Update::Changes));
            }
            Some(_) => self.pass_ends = (self.pass_ends + stage.moving_time(to, &self.sent)).max(now),
        }
        now + Duration::from_secs(1) - Duration::from_nanos(local.subsec_nanosecond().unsigned_abs().into())
    }
}

/// Merged text would pile each value on the last.
fn filled(message: &Message, stage: &Stage) -> Message {
    let weight = |scale| stage.live.good_reading(scale, stage.moment.now).map(|reading| reading.to_string());
    Message { merge: false, ..message.filled(stage.moment.local, weight) }
}
