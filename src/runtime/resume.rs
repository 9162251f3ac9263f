//! What is playing, kept in the user's folder so that it goes on after a quit, a crash or a reboot.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    time::Duration,
};

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use crate::{
    bus::Recipients,
    content::Content,
    engine::{
        ClaimInfo, ClaimOptions, Engine, Order, Owner, Playable, Playing, Rank, ShowStart, Slot,
    },
    files,
    ids::{DeviceId, ItemId},
    problem::{Result, count},
    project::{Device, Home, LogRequest, Project},
    protocol::readerboard::Transition,
};

const SIZE_LIMIT: u64 = 256 << 20;
/// The first change is written at once, and later ones no more often than this.
const SPACING: Duration = Duration::from_millis(500);
/// The wall clock has been set if it moves this far against the engine's.
const DRIFT: SignedDuration = SignedDuration::from_secs(2);

/// Where one project's playing is kept. A user's folder holds that of the last project only.
#[derive(Clone, Debug, PartialEq)]
pub struct Memory {
    file: PathBuf,
    project: PathBuf,
}

impl Memory {
    pub fn of(home: &Home, project: &Path) -> Self {
        Self {
            file: home.0.join("playing.json"),
            project: project.canonicalize().unwrap_or_else(|_| project.into()),
        }
    }

    /// Nothing, if the file is missing, damaged or for another project.
    pub(super) fn recall(&self, project: &Project, wall: Timestamp) -> Option<Resumed> {
        let kept: Kept = serde_json::from_slice(&files::read(&self.file, SIZE_LIMIT).ok()?).ok()?;
        (kept.project == self.project.to_string_lossy()).then(|| kept.resumed(project, wall))
    }
}

/// What is to be done with the file.
#[derive(Debug)]
pub(super) struct Writing(PathBuf, Option<Kept>);

impl Writing {
    pub fn write(&self) -> Result<()> {
        let Self(file, Some(kept)) = self else {
            _ = std::fs::remove_file(&self.0);
            return Ok(());
        };
        let bytes = file
            .parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| Ok(serde_json::to_vec(kept)?));
        let written = bytes
            .map_err(|error| files::unwritable(file, &error))
            .and_then(|it| files::write(file, &it));
        written.map_err(|problem| problem.about("What is playing will not go on after a restart"))
    }
}

/// Each `stay` in it is an end, counted from `epoch`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Kept {
    project: String,
    /// The time on the wall when the engine's clock read zero.
    epoch: Timestamp,
    shows: Vec<ShowStart>,
    /// The oldest first.
    sends: Vec<(Recipients, Sent, ClaimOptions)>,
    logs: Vec<(DeviceId, LogRequest)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Sent {
    /// An animation of the library, which may be very large.
    Item(ItemId, Transition),
    Other(Playable),
}

#[derive(Default)]
pub(super) struct Resumed {
    pub orders: Vec<Order>,
    parts: Vec<String>,
}

impl Resumed {
    pub fn words(&self) -> Option<String> {
        Some(match self.parts.split_last()? {
            (only, []) => format!("Resumed {only}."),
            (last, others) => format!("Resumed {} and {last}.", others.join(", ")),
        })
    }
}

impl Kept {
    fn resumed(self, project: &Project, wall: Timestamp) -> Resumed {
        let elapsed = wall.duration_since(self.epoch);
        let unexpired = |terms: ClaimOptions| {
            let Some(end) = terms.stay else {
                return Some(terms);
            };
            let left =
                Duration::try_from(SignedDuration::try_from(end).ok()?.checked_sub(elapsed)?)
                    .ok()?;
            // A clock that has gone back, as on a computer with no battery, must not make a hold endless.
            (!left.is_zero()).then_some(ClaimOptions {
                stay: Some(left.min(end)),
                ..terms
            })
        };
        let (mut resumed, mut holds, mut showing) =
            (Resumed::default(), Vec::new(), BTreeSet::new());
        for (mut to, sent, terms) in self.sends {
            let what = match sent {
                Sent::Item(id, transition) => {
                    project.item(id).map(|item| Playable::of(item, transition))
                }
                Sent::Other(what) => Some(what),
            };
            let Some((what, terms)) = what.zip(unexpired(terms)) else {
                continue;
            };
            to.devices.retain(|&id| {
                project
                    .device(id)
                    .is_some_and(|device| what.outlet_of(device).is_some())
            });
            if terms.slot == Slot::BASE {
                showing.extend(to.devices.clone());
                resumed.orders.push(Order::Send(to, what));
            } else if !to.devices.is_empty() {
                holds.push(Order::Hold(to, what, terms));
            }
        }
        // Shows come after the plain sends, which would take their devices.
        for start in self.shows {
            if let Some((show, terms)) = project.show(start.show).zip(unexpired(start.terms)) {
                resumed.parts.push(format!(
                    "“{}”{}",
                    show.name,
                    if start.paused { " (paused)" } else { "" }
                ));
                resumed
                    .orders
                    .push(Order::PlayWith(ShowStart { terms, ..start }));
            }
        }
        resumed
            .parts
            .extend((!holds.is_empty()).then(|| count(holds.len(), "hold")));
        resumed.orders.extend(holds);
        let names: Vec<_> = showing
            .iter()
            .filter_map(|&id| project.device(id))
            .map(|it| &it.name)
            .collect();
        match names[..] {
            [] => {}
            [name] => resumed.parts.push(format!("what was last sent to {name}")),
            _ => resumed
                .parts
                .push(format!("what was last sent to {} devices", names.len())),
        }
        for (scale, request) in self
            .logs
            .into_iter()
            .filter(|(scale, _)| project.device(*scale).is_some())
        {
            resumed
                .parts
                .push(format!("the weight log in {}", files::name(&request.path)));
            resumed.orders.push(Order::ResumeLog(scale, request));
        }
        resumed
    }
}

/// Notices when what is playing has changed.
pub(super) struct Keeper {
    memory: Memory,
    written: Option<Kept>,
    is_stale: bool,
    next_look: Duration,
}

impl Keeper {
    pub fn new(memory: Memory) -> Self {
        Self {
            memory,
            written: None,
            is_stale: true,
            next_look: Duration::ZERO,
        }
    }

    pub fn forget(self) -> Writing {
        Writing(self.memory.file, None)
    }

    pub fn note_change(&mut self) {
        self.is_stale = true;
    }

    /// When to [`Self::look`].
    pub fn due(&mut self, now: Duration, wall: Timestamp) -> Duration {
        self.is_stale |= self
            .written
            .as_ref()
            .is_some_and(|written| epoch(now, wall, Some(written)) != written.epoch);
        if self.is_stale {
            self.next_look
        } else {
            Duration::MAX
        }
    }

    pub fn look(
        &mut self,
        engine: &Engine,
        project: &Project,
        logs: Vec<(DeviceId, LogRequest)>,
        (now, wall): (Duration, Timestamp),
    ) -> Option<Writing> {
        let kept = Kept {
            project: self.memory.project.to_string_lossy().into(),
            epoch: epoch(now, wall, self.written.as_ref()),
            shows: shows(engine, project),
            sends: sends(engine, project),
            logs,
        };
        (self.is_stale, self.next_look) = (false, now + SPACING);
        let is_new = self.written.as_ref() != Some(&kept);
        is_new.then(|| {
            Writing(
                self.memory.file.clone(),
                Some(self.written.insert(kept).clone()),
            )
        })
    }
}

fn epoch(now: Duration, wall: Timestamp, written: Option<&Kept>) -> Timestamp {
    let epoch = wall.checked_sub(now).unwrap_or(wall);
    written
        .map(|written| written.epoch)
        .filter(|old| old.duration_until(epoch).abs() < DRIFT)
        .unwrap_or(epoch)
}

fn shows(engine: &Engine, project: &Project) -> Vec<ShowStart> {
    let start = |playing: &Playing| {
        let mut devices = playing.devices.clone();
        devices.retain(|&id| project.device(id).is_some());
        let is_whole = devices == project.cast(project.show(playing.show)?).devices;
        Some(ShowStart {
            show: playing.show,
            to: (!is_whole).then_some(Recipients {
                devices,
                everyone: false,
            }),
            terms: ClaimOptions {
                slot: playing.slot.clone(),
                stay: playing.until,
            },
            // Keeping a running show's step would write the disk all day.
            step: playing.step.filter(|_| playing.paused).unwrap_or(0),
            paused: playing.paused,
        })
    };
    engine
        .live()
        .playing
        .iter()
        .filter(|it| is_asked_for(&it.slot))
        .filter_map(start)
        .collect()
}

/// Links and rules make their claims again by themselves.
fn is_asked_for(slot: &Slot) -> bool {
    matches!(slot.rank, Rank::Base | Rank::Hold | Rank::Alert)
}

fn sends(engine: &Engine, project: &Project) -> Vec<(Recipients, Sent, ClaimOptions)> {
    let mut claims = Vec::new();
    for (&(id, _), stack) in engine.live().claims.iter() {
        let Some(device) = project.device(id) else {
            continue;
        };
        claims.extend(
            stack
                .iter()
                .filter_map(|claim| Some((claim, id, sent(claim, device, engine, project)?))),
        );
    }
    claims.sort_by_key(|(claim, ..)| claim.id);
    let together = claims.chunk_by(|a, b| (a.0.id, &a.2) == (b.0.id, &b.2));
    let send = |same: &[(&ClaimInfo, DeviceId, Sent)]| {
        let (claim, _, sent) = &same[0];
        let to = Recipients {
            devices: same.iter().map(|it| it.1).collect(),
            everyone: false,
        };
        (
            to,
            sent.clone(),
            ClaimOptions {
                slot: claim.slot.clone(),
                stay: claim.until,
            },
        )
    };
    together.map(send).collect()
}

fn sent(claim: &ClaimInfo, device: &Device, engine: &Engine, project: &Project) -> Option<Sent> {
    let lasts = match claim.owner {
        Owner::Sent => true,
        Owner::Show(show) => engine.live().show_of(show, device.id).is_none(),
        _ => false,
    };
    // A scroll that passes once has been seen.
    if !lasts || !is_asked_for(&claim.slot) || claim.playable.loops() == Some(false) {
        return None;
    }
    let is_partial =
        |content: &Content| !content.replaces_everything() && claim.playable.loops().is_none();
    Some(match &claim.playable {
        Playable::Animation(item, transition) if project.item(item.id) == Some(item) => {
            Sent::Item(item.id, *transition)
        }
        Playable::Still(content) | Playable::Stroke(content)
            if is_partial(content) && !claim.goes_on =>
        {
            Sent::Other(Playable::Still(Content::picture(
                engine.picture_of(claim.id, device)?,
            )))
        }
        other => Sent::Other(other.clone()),
    })
}
