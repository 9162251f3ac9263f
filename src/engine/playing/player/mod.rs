//! One claim's content as time passes: the next frame, or the new value of a field.

mod fields;
mod frames;
mod pages;

use std::{collections::BTreeMap, time::Duration};

use super::{
    layout::LayoutPlayer,
    timeline::{PassTiming, Timeline},
};
use crate::{
    content::{
        Content, Picture,
        render::{Rendered, SignProfile, render},
        text::message::Message,
    },
    engine::{Playable, buses::Buses},
    ids::DeviceId,
    problem::Result,
    protocol::readerboard::Transition,
};

/// The devices on which a claim is the highest, as they stand now.
#[derive(Debug, Default)]
pub struct Audience {
    pub devices: Vec<DeviceId>,
    /// Every one that is within reach has the current content. This is also true if there are none.
    pub has_current: bool,
    /// One that is within reach has yet to get the current content.
    pub is_awaited: bool,
    /// The passes that they have all made of a scroll that Signalbox drives.
    pub passes: u32,
}

#[derive(Debug)]
pub struct Player {
    pub playable: Playable,
    /// What its signs should have now. `None` for lights, digits and brightness.
    pub current: Option<Content>,
    /// It goes up whenever the current content changes.
    pub version: u64,
    /// `None` until the opening has reached its devices.
    pub timeline: Option<Timeline>,
    /// For content that is drawn over something, that picture on each sign.
    grounds: BTreeMap<DeviceId, Picture>,
    signs: Vec<DeviceId>,
    renderings: BTreeMap<DeviceId, Result<Rendered>>,
    motion: PassTiming,
    /// A changed scroll is on its way, and a new pass starts when it arrives.
    awaits_new_pass: bool,
    frame: AnimationPlace,
    layout: Option<LayoutPlayer>,
    /// When a page was turned that has not yet reached its signs.
    page_turned_at: Option<Duration>,
}

/// Where an animation stands.
#[derive(Clone, Copy, Debug, Default)]
struct AnimationPlace {
    index: usize,
    /// `None` for the first, which starts when the transition ends.
    since: Option<Duration>,
    /// It plays once, and its last frame has reached its signs.
    is_final: bool,
}

impl Player {
    pub fn new(
        playable: Playable,
        signs: Vec<DeviceId>,
        grounds: BTreeMap<DeviceId, Picture>,
        buses: &Buses,
    ) -> Self {
        let mut player = Self {
            playable,
            current: None,
            version: 0,
            timeline: None,
            grounds,
            signs,
            renderings: BTreeMap::new(),
            motion: PassTiming::default(),
            awaits_new_pass: false,
            frame: AnimationPlace::default(),
            layout: None,
            page_turned_at: None,
        };
        player.restart(buses);
        player
    }

    /// Goes back to its opening, and waits for that to reach its devices.
    pub fn restart(&mut self, buses: &Buses) {
        self.timeline = None;
        self.awaits_new_pass = false;
        self.frame = AnimationPlace::default();
        self.page_turned_at = None;
        if let Playable::Animation(animation) = &self.playable
            && let Some(mut layout) = LayoutPlayer::new(&animation.item)
        {
            let transition = animation.placing.transition;
            layout.follow_profiles(&self.signs, buses);
            self.layout = Some(layout);
            return self.change_layout(transition, buses);
        }
        let opening = match self.playable.live_message() {
            Some(message) => Some(Content::Message(filled(message, &[], buses))),
            None => self.playable.opening(),
        };
        if let Some(opening) = opening {
            self.change(opening, buses);
        }
    }

    pub fn rendering(&self, sign: DeviceId) -> Option<&Result<Rendered>> {
        self.renderings.get(&sign)
    }

    pub fn ground(&self, sign: DeviceId) -> Picture {
        self.grounds.get(&sign).copied().unwrap_or(Picture::BLANK)
    }

    /// What it leaves on a sign, in its own colours whatever the sign's look.
    pub fn picture(&self, sign: DeviceId, buses: &Buses) -> Option<Picture> {
        let profile = SignProfile {
            is_red_only: false,
            ..buses.profile(sign)?.clone()
        };
        let rendered = render(&self.content_for(sign)?, &profile).ok()?;
        Some(rendered.preview(self.ground(sign)).ok()?.settled())
    }

    /// The current content. A layout has a picture of its own for each sign.
    pub fn content_for(&self, sign: DeviceId) -> Option<Content> {
        let current = self.current.as_ref()?;
        match &self.layout {
            Some(layout) => {
                Some(Content::picture(layout.picture(sign)?).with_transition(current.transition()))
            }
            None => Some(current.clone()),
        }
    }

    fn change_layout(&mut self, transition: Transition, buses: &Buses) {
        let first = self
            .signs
            .first()
            .and_then(|&sign| self.layout.as_ref()?.picture(sign));
        self.change(
            Content::picture(first.unwrap_or_default()).with_transition(transition),
            buses,
        );
    }

    fn change(&mut self, content: Content, buses: &Buses) {
        self.current = Some(content);
        self.version += 1;
        self.render(buses);
    }

    /// Renders the current content for each sign. Returns the signs for which that has changed.
    pub fn render(&mut self, buses: &Buses) -> Vec<DeviceId> {
        if let Some(layout) = &mut self.layout {
            layout.follow_profiles(&self.signs, buses);
        }
        let mut changed = Vec::new();
        let mut motions = Vec::new();
        for &sign in &self.signs {
            let Some(mut rendering) = self.render_for(sign, buses) else {
                continue;
            };
            motions.extend(rendering.as_ref().map(motion_of));
            if let (Ok(rendered), Some(elapsed)) = (&mut rendering, self.time_in_pages(buses)) {
                *rendered = rendered.turned_to(elapsed);
            }
            let before = self
                .renderings
                .get(&sign)
                .and_then(|before| before.as_ref().ok());
            if before.map(Rendered::content) != rendering.as_ref().ok().map(Rendered::content) {
                changed.push(sign);
            }
            self.renderings.insert(sign, rendering);
        }
        self.motion = PassTiming {
            pass: motions
                .iter()
                .map(|motion| motion.pass)
                .max()
                .unwrap_or_default(),
            lead: motions
                .iter()
                .map(|motion| motion.lead)
                .max()
                .unwrap_or_default(),
            is_paged: motions.iter().any(|motion| motion.is_paged),
            is_scroll: motions.iter().any(|motion| motion.is_scroll),
            loops: motions.iter().any(|motion| motion.loops),
            is_driven: !motions.is_empty() && motions.iter().all(|motion| motion.is_driven),
        };
        changed
    }

    fn render_for(&self, sign: DeviceId, buses: &Buses) -> Option<Result<Rendered>> {
        let content = &self.content_for(sign)?;
        let profile = buses.profile(sign)?;
        // Merged again and again, the frames of a loop would pile up. So each goes as a whole picture.
        if let Playable::Animation(animation) = &self.playable
            && !animation.plays_once
            && !content.replaces_everything()
        {
            let whole =
                Content::picture(self.picture(sign, buses)?).with_transition(content.transition());
            return Some(render(&whole, profile));
        }
        Some(render(content, profile))
    }

    /// When it has stayed for `stay`, once that is certain.
    pub fn end(&self, stay: Duration) -> Option<Duration> {
        let mut end = self.timeline?.end(self.motion, stay)?;
        if let Some(layout) = &self.layout {
            end = end.max(layout.passed_at()?);
        }
        match self.page_turned_at {
            // The end moves by however long this page takes to arrive.
            Some(turned_at) if turned_at < end => None,
            _ => Some(end),
        }
    }

    pub fn expected_end(&self, stay: Duration) -> Option<Duration> {
        let timeline = self.timeline?;
        let end = timeline.expected_end(self.motion, stay);
        Some(match &self.layout {
            Some(layout) => end.max(layout.expected_pass_end(timeline.pass_ends)),
            None => end,
        })
    }

    pub fn is_driven_scroll(&self) -> bool {
        self.motion.is_driven
    }

    /// Whether it is for signs and is no scroll, so that a transition can start from its picture.
    pub fn has_still_matrix(&self) -> bool {
        self.current.is_some() && !self.motion.is_scroll
    }

    pub fn turns_pages(&self) -> bool {
        self.motion.is_paged
    }

    /// Whether it needs Signalbox to go on.
    pub fn goes_on(&self) -> bool {
        if let Some(layout) = &self.layout {
            return layout.goes_on();
        }
        let has_passed = self
            .timeline
            .is_some_and(|timeline| timeline.first_pass_ended.is_some());
        let is_moved_by_signalbox = self.motion.is_driven || self.motion.is_paged;
        let is_moving = is_moved_by_signalbox && (self.motion.loops || !has_passed);
        is_moving || (self.playable.changes() && !self.frame.is_final)
    }

    /// Frames and the end wait meanwhile. Live fields go on.
    pub fn pause(&mut self, is_paused: bool, now: Duration) {
        if let Some(timeline) = &mut self.timeline {
            timeline.pause(is_paused, now);
        }
    }

    /// Returns when to call again.
    pub fn tick(&mut self, audience: &Audience, buses: &Buses) -> Duration {
        let now = buses.moment.now;
        let motion = self.motion;
        if let Some(layout) = &mut self.layout
            && layout.is_closing(buses)
            && layout.draw(buses)
        {
            self.change_layout(Transition::None, buses);
            return now;
        }
        if (self.timeline.is_none() || self.awaits_new_pass) && !audience.has_current {
            return Duration::MAX;
        }
        let timeline = self.timeline.get_or_insert(Timeline::open(motion, now));
        if std::mem::take(&mut self.awaits_new_pass) {
            timeline.pass_ends = now + motion.pass;
        }

        if motion.is_paged {
            return self.play_pages(audience, buses);
        }

        let follows_signs =
            motion.is_driven && !motion.pass.is_zero() && !audience.devices.is_empty();
        if follows_signs {
            // While a change is on its way, the signs' count is still that of the same scroll.
            timeline.follow_signs(audience.passes, motion, now);
        } else if !timeline.follow_clock(motion, now) && !motion.is_driven {
            // The sign moves this by itself, and a change would cut the pass short.
            return if self.playable.changes() {
                timeline.pass_ends
            } else {
                Duration::MAX
            };
        }

        let timeline = *timeline;
        match &self.playable {
            Playable::Animation(_) if self.layout.is_some() => self.play_layout(audience, buses),
            Playable::Animation(_) if timeline.is_paused() => Duration::MAX,
            Playable::Animation(animation) => {
                let start = timeline.first_pass_ended.unwrap_or(now);
                self.play_frames(&animation.clone(), start, audience, buses)
            }
            _ => self.follow_fields(audience, buses),
        }
    }

    /// A paused layout goes on moving, as a paused scroll does.
    fn play_layout(&mut self, audience: &Audience, buses: &Buses) -> Duration {
        let Some(layout) = &mut self.layout else {
            return Duration::MAX;
        };
        if audience.is_awaited {
            return Duration::MAX;
        }
        layout.move_on(buses.moment.now);
        let has_changed = layout.draw(buses);
        let next = layout.next_tick(buses);
        if has_changed {
            self.change_layout(Transition::None, buses);
        }
        next
    }
}

fn motion_of(rendered: &Rendered) -> PassTiming {
    if let Some(pages) = rendered.pages() {
        return PassTiming {
            pass: pages.duration(),
            lead: rendered.moving_time(),
            is_paged: true,
            loops: pages.looping,
            ..PassTiming::default()
        };
    }
    let loops = rendered.content().loops();
    PassTiming {
        pass: rendered.moving_time(),
        is_scroll: loops.is_some(),
        loops: loops == Some(true),
        is_driven: rendered.driven_scroll().is_some(),
        ..PassTiming::default()
    }
}

/// The message with its fields as they stand now. It is never merged, which would pile each value on the last.
fn filled(message: &Message, signs: &[DeviceId], buses: &Buses) -> Message {
    let is_closing = signs.iter().any(|&sign| buses.is_closing(sign));
    let values = &buses.live.values;
    let filled = if is_closing {
        // A sign whose port closes must not be left with a value that looks up to date.
        values.fill_from_clock(message, buses.moment)
    } else {
        values.fill(message, buses.moment)
    };
    Message {
        merge: false,
        ..filled
    }
}
