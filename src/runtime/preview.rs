//! What one device would show at some time, as a picture or as frames. It opens no port and no address.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use jiff::{Timestamp, ZonedDateTime};

use super::Rehearsal;
use crate::{
    bus::{Wiring, port::SIMULATED},
    content::{Frame, Picture, Stripe, lights::lamps::FLASH_STEP, pixels::export::MOST_GIF_FRAMES},
    engine::{Appearance, ClaimInfo, Order, Origin, Owner, Playable, ShowStart},
    ids::{DeviceId, ShowId},
    problem::{Problem, Result},
    project::{
        Device, Outlet, Project, Source, SourceKind,
        sources::{CalendarPlace, SourceValues},
    },
    protocol::Model,
    sources::calendar::{CalendarLocation, LOOK_AHEAD, Occurrence, values_at},
    values::value::Value,
};

pub const LONGEST_RECORDING: Duration = Duration::from_mins(10);
/// The shortest delay that every viewer of GIFs keeps to.
const SAMPLE_TIME: Duration = Duration::from_millis(20);
/// Time for the simulated device to connect, and for what a rule shows to arrive.
const SETTLING: Duration = Duration::from_secs(5);
/// Rules run for as long as the longest delay before the preview's time. A longer delay counts as this.
const LONGEST_DELAY_SECONDS: u32 = 3600;

pub enum PreviewSubject {
    /// The project's rules and links, over these playlists.
    Project(Vec<ShowId>),
    /// One playlist by itself, on the device.
    Playlist(ShowId),
    One(Playable),
}

pub struct PreviewRequest {
    pub project: Project,
    pub device: DeviceId,
    pub subject: PreviewSubject,
    /// Playlists begin at this time.
    pub at: ZonedDateTime,
    /// They hide the values of sources that have the same names.
    pub values: Vec<(String, Option<Value>)>,
    /// Where the project's relative paths start. With none, no file is read.
    pub folder: Option<PathBuf>,
}

/// What the device shows at the preview's time.
#[derive(Clone, Debug, Default)]
pub struct PreviewStill {
    /// `None` if the device is no sign.
    pub picture: Option<Picture>,
    pub text: String,
    /// The letters of the lights that are lit or blink. `None` if the device has no lights.
    pub lit: Option<String>,
    pub why: String,
    pub warnings: Vec<String>,
}

struct ReadCalendar {
    source: Source,
    busy: Vec<Occurrence>,
}

pub struct DevicePreview {
    rehearsal: Rehearsal,
    project: Project,
    device: Device,
    calendars: Vec<ReadCalendar>,
    warnings: Vec<String>,
    /// The names of the sources that are not local files.
    pub unread_sources: Vec<String>,
}

impl DevicePreview {
    pub fn new(request: PreviewRequest) -> Result<Self> {
        let project = prepared(request.project, &request.subject);
        let device = previewed_device(&project, request.device)?;
        let delays = project
            .rules
            .iter()
            .map(|rule| rule.start_after_seconds.max(rule.end_after_seconds));
        let lead = SETTLING + Duration::from_secs(delays.max().unwrap_or(0).into());
        let start = request
            .at
            .timestamp()
            .checked_sub(lead)
            .map_err(|_| Problem::new("That time is too long ago.", "Give a later one."))?;
        let start = ZonedDateTime::new(start, request.at.time_zone().clone());

        let mut preview = Self {
            rehearsal: Rehearsal::new(&project, &[device.id], &start),
            project,
            device,
            calendars: Vec::new(),
            warnings: Vec::new(),
            unread_sources: Vec::new(),
        };
        if let Some(folder) = &request.folder {
            preview.read_sources(folder, start.timestamp());
        }
        preview.follow_calendars();
        preview.rehearsal.order(Order::SetValues {
            origin: Origin::Tried,
            values: request.values,
            life: None,
        });
        preview.run_until(lead);
        preview.begin(request.subject);
        Ok(preview)
    }

    fn begin(&mut self, subject: PreviewSubject) {
        let to = self.device.id.into();
        match subject {
            PreviewSubject::Project(shows) => {
                for show in shows {
                    self.rehearsal.order(Order::Play(show));
                }
            }
            PreviewSubject::Playlist(show) => self.rehearsal.order(Order::PlayWith(ShowStart {
                to: Some(to),
                ..ShowStart::plain(show)
            })),
            PreviewSubject::One(what) => self.rehearsal.order(Order::Send(to, what)),
        }
        self.rehearsal.run_until(self.rehearsal.moment().now);
    }

    fn read_sources(&mut self, folder: &Path, from: Timestamp) {
        let until = from.checked_add(LOOK_AHEAD).unwrap_or(Timestamp::MAX);
        for source in self.project.sources.iter().filter(|it| !it.simulated) {
            let SourceKind::Calendar(settings) = &source.kind else {
                self.unread_sources.push(source.name.clone());
                continue;
            };
            let CalendarPlace::File(path) = &settings.from else {
                self.unread_sources.push(source.name.clone());
                continue;
            };
            let read = CalendarLocation::File(folder.join(path)).load_unless_endless();
            let listed = read.and_then(|calendar| {
                let left_out = calendar.left_out.first();
                self.warnings
                    .extend(left_out.map(|problem| problem.what.clone()));
                calendar.busy(from..until, settings.all_day)
            });
            match listed {
                Ok(busy) => self.calendars.push(ReadCalendar {
                    source: source.clone(),
                    busy,
                }),
                Err(problem) => {
                    let warning = format!(
                        "The source “{}” cannot be read. {}",
                        source.name, problem.what
                    );
                    self.warnings.push(warning);
                }
            }
        }
    }

    fn follow_calendars(&mut self) {
        let now = self.rehearsal.moment().wall;
        for ReadCalendar { source, busy } in &self.calendars {
            let named = SourceValues::Calendar(values_at(busy, now)).named(&source.name);
            self.rehearsal.order(Order::SetValues {
                origin: Origin::Source(source.id),
                values: named.into_iter().map(|it| (it.name, it.value)).collect(),
                life: None,
            });
        }
    }

    /// Calendars are looked at on each second of the wall clock.
    fn run_until(&mut self, end: Duration) {
        while !self.calendars.is_empty() {
            let next_second = self.rehearsal.moment().next_second();
            if next_second > end {
                break;
            }
            self.rehearsal.run_until(next_second);
            self.follow_calendars();
        }
        self.rehearsal.run_until(end);
    }

    fn highest_claim(&self, outlet: Outlet) -> Option<&ClaimInfo> {
        let claims = self.rehearsal.live().claims_on((self.device.id, outlet));
        claims.first()
    }

    /// It does not wait for the line or a transition, so a clock shows exactly the preview's time.
    pub fn still(&self) -> Result<PreviewStill> {
        let live = self.rehearsal.live();
        let moment = self.rehearsal.moment();
        let display = self.highest_claim(Outlet::Display);
        let mut still = PreviewStill {
            lit: self.lit(),
            why: "Nothing is scheduled".into(),
            warnings: self.warnings.clone(),
            ..PreviewStill::default()
        };
        if let Some(claim) = display.or(self.highest_claim(Outlet::Lights)) {
            match claim.owner {
                Owner::Found => {}
                Owner::Sent => still.why = format!("“{}” by itself", claim.title),
                _ => still.why = claim.why(self.device.id, &self.project, live, moment),
            }
        }

        let shown = display.map(|claim| &claim.playable);
        if let Some(Playable::Digits(digits)) = shown {
            still.text = digits.to_string();
        }
        if let Some(sign) = live.sign_profile(&self.device, &self.project) {
            let appearance = match shown {
                Some(what) => Appearance::of(what, &live.values, moment, &sign)?,
                None => Appearance::default(),
            };
            still.picture = Some(appearance.picture);
            still.text = appearance.text;
            still.warnings.extend(appearance.warnings);
        }
        Ok(still)
    }

    fn lit(&self) -> Option<String> {
        let board = self.device.model.board()?;
        let claim = self.highest_claim(Outlet::Lights);
        let Some(Playable::Lights(lights)) = claim.map(|claim| &claim.playable) else {
            return Some(String::new());
        };
        let letters = self.device.letters();
        let used = match lights.fitted(board, &letters) {
            Ok(fitted) => format!("{}{}", fitted.steps, fitted.strobe),
            Err(_) => String::new(),
        };
        let is_used = |letter: &char| *letter != '_' && used.contains(*letter);
        Some(letters.chars().filter(is_used).collect())
    }

    /// What the sign shows for `length`, from when its first picture has arrived.
    pub fn record(&mut self, length: Duration) -> Result<Vec<Frame>> {
        if self.device.model.sign().is_none() {
            let what = format!(
                "“{}” is not a sign, so it has no picture.",
                self.device.name
            );
            return Err(Problem::new(what, "Choose a sign."));
        }
        if length > LONGEST_RECORDING {
            let what = "A moving preview lasts at most 10 minutes.";
            return Err(Problem::new(what, "Make it shorter."));
        }
        self.wait_for_first_picture();

        let start = self.rehearsal.moment().now;
        let sample_ms = SAMPLE_TIME.as_millis() as u32;
        let mut frames: Vec<Frame> = Vec::new();
        let mut elapsed = Duration::ZERO;
        while elapsed < length || frames.is_empty() {
            self.run_until(start + elapsed);
            let picture = without_flashing(self.rehearsal.picture(self.device.id), elapsed);
            match frames.last_mut() {
                Some(last) if *last.picture == picture => last.ms += sample_ms,
                _ => frames.push(Frame {
                    ms: sample_ms,
                    ..Frame::new(picture)
                }),
            }
            if frames.len() > MOST_GIF_FRAMES {
                return Err(Problem::new(
                    format!("A moving preview has at most {MOST_GIF_FRAMES} frames."),
                    format!(
                        "Make it {} seconds or shorter.",
                        elapsed.saturating_sub(SAMPLE_TIME).as_secs()
                    ),
                ));
            }
            elapsed += SAMPLE_TIME;
        }
        Ok(frames)
    }

    fn wait_for_first_picture(&mut self) {
        let outlet = (self.device.id, Outlet::Display);
        let give_up_at = self.rehearsal.moment().now + SETTLING;
        let Some(ticket) = self
            .highest_claim(Outlet::Display)
            .and_then(|claim| claim.ticket)
        else {
            return;
        };
        while self.rehearsal.moment().now < give_up_at {
            let progress = self.rehearsal.live().progress(outlet);
            if progress.is_some_and(|progress| progress.ticket >= ticket) {
                return;
            }
            self.run_until(self.rehearsal.moment().now + SAMPLE_TIME);
        }
    }
}

/// The project as the preview runs it.
fn prepared(mut project: Project, subject: &PreviewSubject) -> Project {
    if !matches!(subject, PreviewSubject::Project(_)) {
        project.rules.clear();
        project.links.clear();
    }
    for rule in &mut project.rules {
        rule.start_after_seconds = rule.start_after_seconds.min(LONGEST_DELAY_SECONDS);
        rule.end_after_seconds = rule.end_after_seconds.min(LONGEST_DELAY_SECONDS);
    }
    // On a bus that is never connected, a scale gives no weight. Its simulated twin would make one up.
    let unconnected = project.add_bus("Scales", SIMULATED, Wiring::Direct);
    for device in &mut project.devices {
        if device.model == Model::Scale {
            device.bus = unconnected;
        }
    }
    project
}

fn previewed_device(project: &Project, id: DeviceId) -> Result<Device> {
    let shows_something = |it: &&Device| it.model.board().is_some() || it.model == Model::Digits;
    let device = project.device(id).filter(shows_something).cloned();
    device.ok_or_else(|| {
        Problem::new(
            "That device shows nothing.",
            "Choose a sign, a light or a display.",
        )
    })
}

/// The picture as an eye sees it after `elapsed`: its flashing pixels are dark half of the time.
fn without_flashing(picture: Picture, elapsed: Duration) -> Picture {
    let is_dark = elapsed.as_millis() / (2 * FLASH_STEP.as_millis()) % 2 == 1;
    Picture(picture.0.map(|stripe| {
        let dark_rows = if is_dark { stripe.flashing() } else { 0 };
        let [red, green, blue, _] = stripe.0.map(|rows| rows & !dark_rows);
        Stripe([red, green, blue, 0])
    }))
}
