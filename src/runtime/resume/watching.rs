//! Notices when what is playing has changed, and makes the record of it.

use std::{collections::BTreeMap, time::Duration};

use jiff::{SignedDuration, Timestamp};

use super::{
    Memory, Writing,
    record::{End, LogRecord, Record, RecordedContent, SendRecord, ShowRecord},
};
use crate::{
    content::Content,
    engine::{ClaimId, ClaimInfo, Engine, Moment, Owner, Playable, Playing, Rank, Slot},
    ids::DeviceId,
    project::{Device, LogRequest, Project},
};

/// The first change is written at once, and later ones no more often than this.
const SPACING: Duration = Duration::from_millis(500);
/// The wall clock has been set if it moves this far against the engine's.
const DRIFT: SignedDuration = SignedDuration::from_secs(2);

pub struct PlayingWatcher {
    memory: Memory,
    /// The time on the wall when the engine's clock read zero.
    epoch: Timestamp,
    written: Option<Record>,
    is_stale: bool,
    next_look: Duration,
}

impl PlayingWatcher {
    pub fn new(memory: Memory) -> Self {
        Self {
            memory,
            epoch: Timestamp::MIN,
            written: None,
            is_stale: true,
            next_look: Duration::ZERO,
        }
    }

    pub fn note_change(&mut self) {
        self.is_stale = true;
    }

    /// When to [`Self::look`].
    pub fn due(&mut self, moment: Moment) -> Duration {
        let epoch = moment.at(Duration::ZERO).wall;
        if self.epoch.duration_until(epoch).abs() >= DRIFT {
            self.epoch = epoch;
            self.is_stale = true;
        }
        if self.is_stale {
            self.next_look
        } else {
            Duration::MAX
        }
    }

    /// Gives the record, if it differs from the one that was last written.
    pub fn look(
        &mut self,
        engine: &Engine,
        project: &Project,
        logs: &BTreeMap<DeviceId, LogRequest>,
        moment: Moment,
    ) -> Option<Writing> {
        self.is_stale = false;
        self.next_look = moment.now + SPACING;

        let recorder = Recorder {
            engine,
            project,
            epoch: self.epoch,
        };
        let logs = logs.iter().map(|(&scale, log)| LogRecord {
            scale,
            path: log.path.clone(),
            rate: log.rate,
        });
        let mut record = Record {
            project: self.memory.project().into(),
            saved_at: self
                .written
                .as_ref()
                .map_or(moment.wall, |written| written.saved_at),
            shows: engine
                .live()
                .playing
                .iter()
                .filter_map(|playing| recorder.show(playing))
                .collect(),
            sends: recorder.sends(),
            logs: logs.collect(),
        };
        if self.written.as_ref() == Some(&record) {
            return None;
        }
        record.saved_at = moment.wall;
        self.written = Some(record.clone());
        Some(Writing {
            memory: self.memory.clone(),
            record,
        })
    }
}

/// Links and rules make their claims again by themselves.
fn is_asked_for(slot: &Slot) -> bool {
    matches!(slot.rank, Rank::Base | Rank::Hold | Rank::Alert)
}

struct Recorder<'a> {
    engine: &'a Engine,
    /// Without the devices that scripts have described.
    project: &'a Project,
    epoch: Timestamp,
}

impl Recorder<'_> {
    fn end(&self, until: Option<Duration>) -> End {
        match until {
            Some(until) => End::At(self.epoch.checked_add(until).unwrap_or(Timestamp::MAX)),
            None => End::Never,
        }
    }

    fn show(&self, playing: &Playing) -> Option<ShowRecord> {
        if !is_asked_for(&playing.slot) {
            return None;
        }
        let mut devices = playing.devices.clone();
        devices.retain(|&id| self.project.device(id).is_some());
        let own_devices = self.project.cast(self.project.show(playing.show)?).devices;
        Some(ShowRecord {
            show: playing.show,
            devices: (devices != own_devices).then_some(devices),
            slot: playing.slot.clone().into(),
            end: self.end(playing.until),
            // Keeping a running show's step would write the disk all day.
            step: if playing.paused {
                playing.step.unwrap_or(0)
            } else {
                0
            },
            paused: playing.paused,
        })
    }

    /// The oldest first. The devices of one claim share a record where they show the same.
    fn sends(&self) -> Vec<SendRecord> {
        let mut by_claim: BTreeMap<ClaimId, Vec<SendRecord>> = BTreeMap::new();
        for (&(id, _), stack) in self.engine.live().claims.iter() {
            let Some(device) = self.project.device(id) else {
                continue;
            };
            for claim in stack {
                let Some(send) = self.send(claim, device) else {
                    continue;
                };
                let sends = by_claim.entry(claim.id).or_default();
                match sends.iter_mut().find(|other| other.what == send.what) {
                    Some(same) => same.devices.push(id),
                    None => sends.push(send),
                }
            }
        }
        by_claim.into_values().flatten().collect()
    }

    fn send(&self, claim: &ClaimInfo, device: &Device) -> Option<SendRecord> {
        let is_kept = match claim.owner {
            Owner::Sent | Owner::Found => true,
            // A show that is playing has a record of its own.
            Owner::Show(show) => self.engine.live().show_of(show, device.id).is_none(),
            Owner::Project | Owner::Link(_) | Owner::Rule(_) => false,
        };
        if !is_kept || !is_asked_for(&claim.slot) {
            return None;
        }
        Some(SendRecord {
            devices: vec![device.id],
            what: self.content(claim, device)?,
            slot: claim.slot.clone().into(),
            end: claim
                .unseen_stay
                .map_or(self.end(claim.until), End::AfterShowing),
            was_found: claim.owner == Owner::Found,
        })
    }

    fn content(&self, claim: &ClaimInfo, device: &Device) -> Option<RecordedContent> {
        let has_been_seen = !claim.is_unseen;
        let leaves_only_a_picture = match &claim.playable {
            Playable::Animation(animation)
                if animation.is_plain_loop()
                    && self.project.item(animation.item.id) == Some(&animation.item) =>
            {
                return Some(RecordedContent::Item(
                    animation.item.id,
                    animation.placing.transition,
                ));
            }
            Playable::Animation(animation) => animation.plays_once && has_been_seen,
            // A scroll that passes once is not played a second time.
            _ if claim.playable.scrolls_once() => has_been_seen,
            Playable::Still(content) | Playable::Stroke(content) => {
                !content.replaces_everything() && content.loops().is_none() && !claim.goes_on
            }
            Playable::Lights(_) | Playable::Digits(_) | Playable::Brightness(_) => false,
        };
        let playable = if leaves_only_a_picture {
            Playable::Still(Content::picture(self.engine.picture_of(claim.id, device)?))
        } else {
            claim.playable.clone()
        };
        Some(RecordedContent::Other(playable.into()))
    }
}
