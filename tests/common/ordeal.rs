//! A show on three signs and rules on their lights, with unplugs, noise, a source that fails,
//! and restarts of a sign or of Signalbox itself.

use std::time::Duration;

use signalbox::{
    bus::{Wiring, port::SIMULATED},
    content::{
        Frame, Picture,
        text::message::{Message, Scroll},
    },
    engine::{Order, Origin},
    ids::{DeviceId, GroupId, ShowId},
    project::{
        Group, ItemContent, Project, RuleCondition, RuleEffect, SourceKind, Step, StepContent,
        Target, ValueTest, sources::WebSettings,
    },
    protocol::{
        Model,
        readerboard::{Board, Transition},
    },
    sim::START_UP,
    values::value::Value,
};

use super::{rig::Rig, samples::*};

/// Seconds.
const AFTERMATH: f64 = 15.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MishapKind {
    Unplug,
    Noise,
    SignRestart,
    SignalboxKilled,
}

impl MishapKind {
    pub const ALL: [Self; 4] = [
        Self::Unplug,
        Self::Noise,
        Self::SignRestart,
        Self::SignalboxKilled,
    ];
}

#[derive(Debug)]
pub struct Mishap {
    pub kind: MishapKind,
    /// How long the sign was wrong after it was ready.
    pub wrong_for: Duration,
}

impl Mishap {
    /// A sign that loses a question to noise or to its full buffer is asked again only after the ten
    /// silent seconds that a boot loader needs.
    pub fn limit(&self) -> Duration {
        match self.kind {
            MishapKind::Unplug | MishapKind::SignalboxKilled => Duration::from_secs(5),
            MishapKind::Noise | MishapKind::SignRestart => Duration::from_secs(15),
        }
    }
}

/// It gives a level that lasts a while, or nonsense, or nothing.
struct FailingSource {
    random: fastrand::Rng,
    /// The light that the last answer calls for, and until when.
    meant: (&'static str, Duration),
}

impl FailingSource {
    /// Red over 50, yellow while unknown, else green.
    fn new(project: &mut Project) -> Self {
        project
            .add_source(SourceKind::Web(WebSettings::default()))
            .name = "level".into();
        let (id, devices) = (
            GroupId(project.new_id()),
            project.devices.iter().map(|device| device.id).collect(),
        );
        project.groups.push(Group {
            id,
            name: "All".into(),
            devices,
        });
        let level = |test| vec![RuleCondition::value("level", test, Value::parse("50"))];
        for (conditions, preset) in [
            (level(ValueTest::Over), 2),
            (level(ValueTest::IsUnknown), 1),
            (Vec::new(), 0),
        ] {
            project.add_rule(
                conditions,
                Some(RuleEffect::Preset(project.presets[preset].id)),
                Some(Target::Group(id)),
            );
        }
        Self {
            random: fastrand::Rng::with_seed(16),
            meant: ("Y", Duration::ZERO),
        }
    }

    fn answer(&mut self, rig: &mut Rig) {
        let answers = [
            (Some("75"), "R"),
            (Some("20"), "G"),
            (Some("<html>"), "G"),
            (None, "Y"),
        ];
        let Some(&(text, light)) = answers.get(self.random.usize(..=answers.len())) else {
            return;
        };
        let life = Duration::from_secs(self.random.u64(1..500));
        self.meant = (light, rig.now + life);
        let origin = Origin::Source(rig.project.sources[0].id);
        rig.order(Order::SetValues {
            origin,
            values: vec![("level".into(), text.map(Value::parse))],
            life: Some(life),
        });
    }

    fn light_at(&self, now: Duration) -> &'static str {
        if now < self.meant.1 {
            self.meant.0
        } else {
            "Y"
        }
    }
}

pub struct Ordeal {
    pub rig: Rig,
    signs: Vec<(DeviceId, Board, ShowId)>,
    random: fastrand::Rng,
    source: FailingSource,
}

impl Default for Ordeal {
    fn default() -> Self {
        let mut project = Project::default();
        let scroll = ItemContent::Message(Message {
            scroll: Some(Scroll::LOOP),
            ..message("News")
        });
        let still = |seed| ItemContent::Frames(vec![Frame::new(noise(seed))]);
        let bodies = [
            (still(1), 40_000),
            (animation(20, 200), 8000),
            (ItemContent::Message(message("Open")), 40_000),
            (scroll, 1000),
            (still(2), 40_000),
        ];
        let steps = bodies.map(|(body, ms)| {
            Step::new(
                StepContent::Item(project.add_item("Item", body)),
                ms,
                Transition::None,
            )
        });
        let mut signs = Vec::new();
        for (board, address) in [
            (Board::Rgb2024, None),
            (Board::Sign2023, None),
            (Board::Mono2024, Some(4)),
        ] {
            let bus = project.add_bus(
                "Line",
                SIMULATED,
                if address.is_some() {
                    Wiring::Rs485
                } else {
                    Wiring::Direct
                },
            );
            let sign = project
                .add_device("Sign", bus, Model::Board(board), address)
                .id;
            let show = project.add_show("Show", Some(Target::Device(sign)));
            show.steps = steps.into();
            signs.push((sign, board, show.id));
        }
        let source = FailingSource::new(&mut project);
        let mut rig = Rig::new(project);
        rig.traffic = None;
        rig.remember();
        for &(sign, board, show) in &signs {
            rig.unit(sign, |unit| {
                (unit.limits.start_up, unit.limits.small_buffer) = (START_UP, board.is_2024())
            });
            rig.order(Order::Play(show));
        }
        rig.run(30.0);
        Self {
            rig,
            signs,
            random: fastrand::Rng::with_seed(7),
            source,
        }
    }
}

/// Whether the sign shows the step that its show is at.
fn is_right(rig: &Rig, (sign, board, show): (DeviceId, Board, ShowId)) -> bool {
    let step =
        rig.project.show(show).unwrap().steps[rig.live().show(show).unwrap().step.unwrap() % 5];
    let StepContent::Item(item) = step.subject else {
        unreachable!()
    };
    match &rig.project.item(item).unwrap().content {
        ItemContent::Frames(frames) => frames
            .iter()
            .any(|frame| frame.picture.on(board) == rig.picture(sign)),
        ItemContent::Banner(_) | ItemContent::Layout(_) => unreachable!("the show has none"),
        ItemContent::Message(text) if text.scroll.is_some() => {
            rig.unit(sign, |unit| unit.screen.still_from().is_none())
        }
        ItemContent::Message(text) => {
            rig.picture(sign) == typeset(text, board) && rig.picture(sign) != Picture::BLANK
        }
    }
}

impl Ordeal {
    /// For how long a sign with a picture has been dark, in all.
    pub fn dark_time(&self) -> Duration {
        self.signs
            .iter()
            .map(|&(sign, ..)| self.rig.dark_time(sign))
            .sum()
    }

    /// Lets the shows run a while, which must darken no sign, and then strikes one sign or Signalbox.
    pub fn mishap(&mut self, calm_seconds: std::ops::Range<u32>) -> Mishap {
        let (rig, random) = (&mut self.rig, &mut self.random);
        // What the last mishap did is mended by now, and calm must add nothing to it.
        rig.run(AFTERMATH);
        rig.forgive();
        self.source.answer(rig);
        let dark_times =
            |rig: &Rig| Vec::from_iter(self.signs.iter().map(|&(sign, ..)| rig.dark_time(sign)));
        let before = dark_times(rig);
        rig.run(f64::from(random.u32(calm_seconds)) + random.f64());
        assert_eq!(dark_times(rig), before, "a sign was dark by {:?}", rig.now);
        rig.check_units();
        let struck @ (sign, ..) = self.signs[random.usize(..self.signs.len())];
        let length = 1.0 + 20.0 * random.f64();
        let kind = MishapKind::ALL[random.usize(..MishapKind::ALL.len())];
        match kind {
            MishapKind::Unplug => rig.wire_of(sign).unplugged = true,
            MishapKind::Noise => rig.wire_of(sign).faults.noise = 0.01,
            MishapKind::SignRestart => rig.unit(sign, |unit| unit.restart(rig.now)),
            MishapKind::SignalboxKilled => {
                rig.crash(length);
                self.source.meant.1 = Duration::ZERO;
                rig.damage
                    .excused
                    .extend(rig.project.buses.iter().map(|bus| bus.id));
            }
        }
        rig.damage
            .excused
            .insert(rig.project.device(sign).unwrap().bus);
        rig.run(length);
        rig.wire_of(sign).unplugged = false;
        rig.wire_of(sign).faults.noise = 0.0;
        let calm = rig.now;
        // Opening the port restarts a sign on USB, and it is ready only after that.
        rig.until(3.0, |rig| {
            rig.live().is_open(rig.project.device(sign).unwrap().bus)
        });
        rig.until(60.0, |rig| {
            rig.unit(sign, |unit| unit.ready_at()) <= rig.now
        });
        let ready = rig.unit(sign, |unit| unit.ready_at()).max(calm);
        let is_lit = |rig: &Rig| rig.lit(sign) == self.source.light_at(rig.now);
        assert!(
            rig.until(120.0, |rig| rig.now >= ready
                && is_right(rig, struck)
                && is_lit(rig)),
            "{struck:?} stayed wrong after mishap {kind:?}"
        );
        let wrong_for = rig.now - ready;
        if kind == MishapKind::SignalboxKilled {
            // The other signs have restarted too.
            rig.run(35.0);
        }
        Mishap { kind, wrong_for }
    }
}
