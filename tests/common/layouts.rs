//! Layouts to test with. The tests and the benchmark measure with the same code.

use std::{sync::Arc, time::Duration};

use fastrand::Rng;
use signalbox::{
    content::{
        Bitmap, Frame, Picture,
        layout::{
            Bar, Chart, ChartData, ChartStyle, ColourStep, Colours, LaidOut, Layout, Region,
            RegionContent,
        },
        pixels::icons,
        text::message::{Align, Face, Field, Fit, Message, Part, Scroll},
    },
    engine::{Order, Origin, Playable},
    ids::DeviceId,
    project::ItemContent,
    protocol::readerboard::{Board, Colour, Font, HEIGHT, Transition, WIDTH},
    values::value::Value,
};

use super::{
    rig::Rig,
    samples::{message, noise, on_usb},
};

pub const LONG_TEXT: &str = "The quick brown fox jumps over the lazy dog";

pub fn text(column: usize, width: usize, words: &str) -> Region {
    Region::new(column, width, RegionContent::Message(message(words)))
}

pub fn field(column: usize, width: usize, field: Field) -> Region {
    let mut message = message("");
    message.spans[0].part = Part::Field(field);
    Region::new(column, width, RegionContent::Message(message))
}

/// In every colour.
pub fn picture(column: usize, width: usize) -> Region {
    let pixels = Bitmap(noise(1).0[..width].into());
    Region::new(column, width, RegionContent::Picture(Arc::new(pixels)))
}

/// A layout in the library of a project with one paced sign on its own cable at 9600 baud.
pub struct Stage {
    pub rig: Rig,
    pub sign: DeviceId,
    pub layout: Layout,
    pub playable: Playable,
}

impl Stage {
    /// The sign is connected, and has not been sent the layout.
    pub fn new(board: Board, regions: Vec<Region>) -> Self {
        let layout = Layout { regions };
        let (mut project, _, sign) = on_usb(board);
        let id = project.add_item("Layout", ItemContent::Layout(layout.clone()));
        let playable = Playable::of(project.item(id).unwrap(), Transition::None);
        let mut rig = Rig::new(project);
        rig.traffic = None;
        rig.run(3.0);
        Self {
            rig,
            sign,
            layout,
            playable,
        }
    }

    pub fn showing(regions: Vec<Region>) -> Self {
        let mut stage = Self::new(Board::Rgb2024, regions);
        stage.send();
        stage.rig.run(1.0);
        stage
    }

    pub fn send(&mut self) {
        self.rig.send(self.sign, self.playable.clone());
    }

    pub fn set(&mut self, name: &str, text: &str) {
        self.rig.order(Order::SetValues {
            origin: Origin::Pushed,
            values: vec![(name.into(), Some(Value::parse(text)))],
            life: None,
        });
    }

    pub fn picture(&self) -> Picture {
        self.rig.picture(self.sign)
    }

    /// What a preview would show now.
    pub fn laid_out(&self) -> LaidOut {
        let project = &self.rig.project;
        let live = self.rig.live();
        let sign = live.sign_profile(project.device(self.sign).unwrap(), project);
        live.values
            .lay_out(&self.layout, self.rig.moment(), &sign.unwrap())
    }

    /// Each picture that the sign comes to show, looking every two milliseconds.
    pub fn film(&mut self, seconds: f64) -> Vec<Shot> {
        let mut shots: Vec<Shot> = Vec::new();
        for _ in 0..(seconds * 500.0) as u32 {
            let picture = self.picture();
            if shots.last().is_none_or(|last| last.picture != picture) {
                shots.push(Shot {
                    at: self.rig.now,
                    picture,
                });
            }
            self.rig.run(0.002);
        }
        shots
    }
}

pub struct Shot {
    pub at: Duration,
    pub picture: Picture,
}

/// All that is written in ten minutes of a clock with seconds beside a picture, questions and repeats included.
pub fn clock_bytes_a_second() -> f64 {
    let mut stage = Stage::showing(vec![picture(0, 14), field(16, 48, Field::TimeWithSeconds)]);
    let before = stage.rig.wire_of(stage.sign).bytes_written;
    stage.rig.run(600.5);
    assert_eq!(stage.picture(), stage.laid_out().picture_at(Duration::ZERO));
    (stage.rig.wire_of(stage.sign).bytes_written - before) as f64 / 600.5
}

/// The times between the steps of a red region of 48 columns over two minutes. The picture beside it must never change.
pub fn region_scroll_gaps() -> Vec<Duration> {
    let mut stage = Stage::showing(vec![picture(0, 8), text(16, 48, LONG_TEXT)]);
    let laid_out = stage.laid_out();
    let mut elapsed = laid_out.next_change(Duration::ZERO).unwrap();
    let mut steps: Vec<Duration> = Vec::new();
    for shot in stage.film(130.0) {
        let next = laid_out.picture_at(elapsed);
        assert_eq!(shot.picture.0[..16], next.0[..16]);
        if shot.picture == next {
            steps.push(shot.at);
            elapsed = laid_out.next_change(elapsed).unwrap();
        }
    }
    steps.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The values that [`random_regions`] read, as they are typed.
pub const VALUES: [[&str; 2]; 3] = [
    ["made", "62"],
    ["word", "Now serving 1204"],
    ["list", "3 1 4 1 5 9"],
];

pub fn random_regions(random: &mut Rng) -> Vec<Region> {
    (0..random.usize(1..=5))
        .map(|_| random_region(random))
        .collect()
}

fn random_colour(random: &mut Rng) -> Colour {
    if random.bool() {
        return Colour::RED;
    }
    Colour::LIT[random.usize(..Colour::LIT.len())].with_flash(random.u8(..8) == 0)
}

fn random_region(random: &mut Rng) -> Region {
    let column = random.usize(..WIDTH);
    let width = random.usize(1..=WIDTH - column);
    let mut region = Region::new(column, width, random_content(random));
    if random.u8(..3) == 0 {
        region.row = random.usize(..HEIGHT);
        region.height = random.usize(1..=HEIGHT - region.row);
    }
    if random.u8(..3) == 0 {
        let mut colours = Colours::plain(random_colour(random));
        colours.steps.push(ColourStep {
            from: random.u8(..100).into(),
            color: random_colour(random),
        });
        region.colours = Some(colours);
    }
    region.darkens_ground = random.bool();
    region
}

fn random_content(random: &mut Rng) -> RegionContent {
    match random.u8(..9) {
        0 => RegionContent::Picture(Arc::new(Bitmap::from(&noise(random.u64(..))))),
        1 => RegionContent::Icon(random.choice(icons::all()).unwrap().name.into()),
        2 => {
            let frame = |seed| Frame {
                ms: 1000,
                ..Frame::new(noise(seed))
            };
            RegionContent::Frames((0..3).map(frame).collect())
        }
        3 => RegionContent::Bar(Bar {
            outline: random.bool(),
            ..Bar::of(random.choice(["made", "never set"]).unwrap())
        }),
        4 => {
            let typed = (0..random.usize(..80))
                .map(|_| random.i8(..).into())
                .collect();
            let data = [ChartData::Numbers(typed), ChartData::List("list".into())];
            RegionContent::Chart(Chart {
                style: random
                    .choice([ChartStyle::Columns, ChartStyle::Line])
                    .unwrap(),
                ..Chart::of(random.choice(data).unwrap())
            })
        }
        _ => RegionContent::Message(random_message(random)),
    }
}

fn random_message(random: &mut Rng) -> Message {
    let mut message = message(
        random
            .choice(["", "Hi", "12345 / 20000", "Grüße ☀", "שלום עולם", LONG_TEXT])
            .unwrap(),
    );
    let span = &mut message.spans[0];
    if random.u8(..3) == 0 {
        span.part = Part::Field(Field::Value(random.choice(VALUES).unwrap()[0].into()));
    }
    span.style.color = random_colour(random);
    span.style.font = random.choice([Font::FIXED, Font::NARROW]).unwrap();
    span.style.face = random
        .choice([Face::Sign, Face::Sign, Face::Small])
        .unwrap();
    message.align = random
        .choice([Align::Left, Align::Center, Align::Right])
        .unwrap();
    message.fit = random
        .choice([
            None,
            None,
            Some(Fit::Pages),
            Some(Fit::Cut),
            Some(Fit::Scroll),
        ])
        .unwrap();
    message.scroll = random
        .choice([None, None, None, Some(Scroll::LOOP), Some(Scroll::ONCE)])
        .unwrap();
    message
}

/// What a sign must show in a layout's first seconds: in this order, at least one picture of each list.
///
/// A slow line may skip the frames of an animation beside moving text, but never a step or a page.
pub fn due_pictures(laid_out: &LaidOut) -> Vec<Vec<Picture>> {
    /// The engine may pass over a picture that lasts no longer than this.
    const TOO_BRIEF: Duration = Duration::from_millis(10);
    let mut due = Vec::new();
    let mut start = Duration::ZERO;
    while start < Duration::from_millis(2500) {
        let end = laid_out
            .next_text_change(start)
            .or(laid_out.next_change(start));
        let mut pictures = vec![laid_out.picture_at(start)];
        let Some(end) = end else {
            due.push(pictures);
            break;
        };
        let mut at = start;
        while let Some(next) = laid_out.next_change(at)
            && next < end
        {
            pictures.push(laid_out.picture_at(next));
            at = next;
        }
        if end - start > TOO_BRIEF {
            due.push(pictures);
        }
        start = end;
    }
    due
}
