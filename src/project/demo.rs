//! A simulated workshop with one of everything.

use super::{
    Group, ItemContent, LinkOutput, Project, RuleCondition, RuleSet, ScaleLink, Step, StepContent,
    Target, WeightRange,
};
use crate::{
    bus::{Wiring, port::SIMULATED},
    content::{
        Content, Frame, Picture,
        layout::{
            Bar, Chart, ChartData, ColourStep, Colours, Layout, Quantity, Region, RegionContent,
        },
        lights::{Lights, Mode},
        render::{SignProfile, still_picture},
        text::message::{Align, Field, Message, Part, Scroll, Span, Style},
    },
    ids::{DeviceId, GroupId},
    protocol::{
        Model,
        readerboard::{Board, Colour, Column, Font, Transition},
        ricelake::Unit,
    },
};

/// Sprites use the digits of [`Picture::rows`].
const SIGNAL: [&str; 8] = ["11", "11", "", "33", "33", "", "22", "22"];
const ENGINE: [&str; 8] = [
    "...........................",
    ".................44444..3..",
    "2222222.1111111..4.6.4..3..",
    "2.2.2.2.1.1.1.1..444444444.",
    "2222222.1111111..4444444443",
    "222222271111111774444444444",
    ".7...7...7...7....77.7.7...",
    "...........................",
];
const HEART: [&str; 8] = [
    ".11...11.",
    "1111.1111",
    "111111111",
    "111111111",
    ".1111111.",
    "..11111..",
    "...111...",
    "....1....",
];

fn stamp(picture: &mut Picture, left: i32, sprite: [&str; 8]) {
    for (y, row) in (0..).zip(sprite) {
        for (x, bits) in (left..)
            .zip(row.chars())
            .filter_map(|(x, digit)| Some((x, digit.to_digit(16)?)))
        {
            picture.set(x, y, Colour::from_bits(bits as u8));
        }
    }
}

fn span(part: Part, font: Font, color: Colour) -> Span {
    Span::new(part, Style::new(font, color))
}

fn words(text: &str, font: Font, color: Colour) -> Span {
    span(Part::Text(text.into()), font, color)
}

fn lettering(spans: Vec<Span>, column: usize) -> Picture {
    let message = Message {
        spans,
        align: Align::Column(Column::clamped(column)),
        ..Message::default()
    };
    still_picture(&Content::Message(message), &SignProfile::of(Board::Rgb2024))
}

pub fn logo() -> Picture {
    let letters = "Signalbox".chars().zip(Colour::LIT[..6].iter().cycle());
    let spans = letters.map(|(letter, &colour)| words(&letter.to_string(), Font::FIXED, colour));
    let mut picture = lettering(spans.collect(), 8);
    stamp(&mut picture, 3, SIGNAL);
    picture
}

fn thanks() -> ItemContent {
    let mut picture = lettering(vec![words("THANKS", Font::FIXED, Colour::WHITE)], 14);
    stamp(&mut picture, 1, HEART);
    stamp(&mut picture, 54, HEART);
    ItemContent::Frames(vec![Frame::new(picture)])
}

fn train() -> ItemContent {
    let frame = |step: i32| {
        let mut picture = Picture::from_fn(|x, y| {
            if y == 7 && x % 4 != 3 {
                Colour::YELLOW
            } else {
                Colour::OFF
            }
        });
        let left = step * 4 - 24;
        stamp(&mut picture, left, ENGINE);
        picture.paint(
            [(left + 23 - step % 2, 0), (left + 20 - step % 2, 0)],
            Colour::WHITE,
        );
        Frame {
            ms: 400,
            ..Frame::new(picture)
        }
    };
    ItemContent::Frames((0..22).map(frame).collect())
}

fn centred(spans: Vec<Span>) -> ItemContent {
    ItemContent::Message(Message {
        spans,
        align: Align::Center,
        ..Message::default()
    })
}

/// Green, then amber and red from these numbers.
fn traffic_light(amber: f64, red: f64) -> Option<Colours> {
    let step = |from, color| ColourStep { from, color };
    Some(Colours {
        steps: vec![step(amber, Colour::YELLOW), step(red, Colour::RED)],
        ..Colours::plain(Colour::GREEN)
    })
}

fn icon_region(name: &str) -> Region {
    Region::new(0, 10, RegionContent::Icon(name.into()))
}

/// The scale's weight in figures, beside a bar that turns red as it nears the limit.
fn parcel_weight(project: &Project, scale: DeviceId) -> ItemContent {
    let mut field = span(
        Part::Field(Field::Weight(scale)),
        Font::NARROW,
        Colour::WHITE,
    );
    field.format.decimals = Some(1);
    field.format.unit = Some(" lb".into());
    let weight = Message {
        spans: vec![field],
        align: Align::Center,
        ..Message::default()
    };
    let names = project.weight_names();
    let name = names.first().map_or("", |(_, name)| name);
    let bar = Bar {
        high: Quantity::Number(60.0),
        outline: true,
        ..Bar::of(name)
    };
    let regions = vec![
        icon_region("parcel"),
        Region::new(11, 38, RegionContent::Message(weight)),
        Region {
            row: 1,
            height: 5,
            colours: traffic_light(40.0, 50.0),
            ..Region::new(50, 14, RegionContent::Bar(bar))
        },
    ];
    ItemContent::Layout(Layout { regions })
}

fn footfall() -> ItemContent {
    let by_hour = [12, 19, 31, 47, 38, 27, 36, 54, 66, 58, 41, 24];
    let chart = Chart::of(ChartData::Numbers(by_hour.map(f64::from).into()));
    let total = Message {
        spans: vec![words("453", Font::NARROW, Colour::CYAN)],
        align: Align::Center,
        ..Message::default()
    };
    let regions = vec![
        icon_region("person"),
        Region::new(10, 18, RegionContent::Message(total)),
        Region {
            colours: traffic_light(35.0, 55.0),
            ..Region::new(29, 35, RegionContent::Chart(chart))
        },
    ];
    ItemContent::Layout(Layout { regions })
}

pub fn project() -> Project {
    let mut project = Project::default();
    let usb = project.add_bus("USB cable", SIMULATED, Wiring::Direct);
    let bus = project.add_bus("Workshop bus", SIMULATED, Wiring::Rs485);
    let mut add = |name, bus, model, address| project.add_device(name, bus, model, address).id;
    let lobby = add("Lobby sign", usb, Model::Board(Board::Rgb2024), None);
    let door = add("Door sign", bus, Model::Board(Board::Sign2023), Some(3));
    let dock = add("Dock sign", bus, Model::Board(Board::Mono2024), Some(4));
    add(
        "Desk light",
        bus,
        Model::Board(Board::Busylight2024),
        Some(5),
    );
    let packing = add(
        "Packing light",
        bus,
        Model::Board(Board::Busylight2023),
        Some(6),
    );
    let scale = add("Dock scale", bus, Model::Scale, Some(65));
    let switch = add("Switch", bus, Model::Switch, Some(0x0F));
    let digits = project.add_device("Weight digits", bus, Model::Digits, None);
    digits.behind = Some(switch);
    let digits = digits.id;

    for unit in project
        .devices
        .iter_mut()
        .filter(|device| device.model.board().is_some())
    {
        unit.lights = Lights::new(Mode::Flash, "GYR_", "").unwrap_or_default();
    }

    let range = WeightRange {
        low: 10.into(),
        high: 50.into(),
        unit: Unit::Pound,
    };
    project.links = [
        (digits, LinkOutput::Digits),
        (packing, LinkOutput::traffic_light(range)),
    ]
    .map(|(to, output)| ScaleLink {
        scale,
        to,
        output,
        enabled: true,
    })
    .into();
    let id = GroupId(project.new_id());
    project.groups.push(Group {
        id,
        name: "All signs".into(),
        devices: vec![lobby, door, dock],
    });

    add_lobby_loop(&mut project, lobby, scale);
    let parcel = parcel_weight(&project, scale);
    project.add_item("Parcel", parcel);
    project.add_item("Footfall", footfall());
    add_office(&mut project);
    project
}

/// Both ready-made sets of rules, on devices of their own.
fn add_office(project: &mut Project) {
    let bus = project.add_bus("Office bus", SIMULATED, Wiring::Rs485);
    let sets = [
        (
            RuleSet::StatusLight,
            "Status light",
            Board::Busylight2024,
            1,
        ),
        (RuleSet::MeetingRoom, "Room sign", Board::Rgb2024, 2),
    ];
    for (set, name, board, address) in sets {
        let device = project
            .add_device(name, bus, Model::Board(board), Some(address))
            .id;
        _ = project.add_rule_set(set, device);
    }
    for source in &mut project.sources {
        source.simulated = true;
    }
    // The demo may be opened at any hour.
    for rule in &mut project.rules {
        rule.enabled = !matches!(rule.conditions[..], [RuleCondition::Outside(_)]);
    }
}

fn add_lobby_loop(project: &mut Project, lobby: DeviceId, scale: DeviceId) {
    let notice = Message {
        spans: vec![
            words("Visitors ", Font::FIXED, Colour::CYAN),
            words(
                "please sign in at the front desk",
                Font::NARROW,
                Colour::WHITE,
            ),
        ],
        scroll: Some(Scroll::LOOP),
        ..Message::default()
    };
    let open = vec![
        words("OPEN", Font::BOLD, Colour::GREEN),
        words(" 9-5", Font::NARROW, Colour::YELLOW),
    ];
    let field = |field, colour| centred(vec![span(Part::Field(field), Font::FIXED, colour)]);
    let items = [
        (
            "Welcome",
            ItemContent::Frames(vec![Frame::new(logo())]),
            4000,
            Transition::WipeUp,
        ),
        ("Opening hours", centred(open), 4000, Transition::ScrollUp),
        ("Train", train(), 8800, Transition::None),
        (
            "Clock",
            field(Field::TimeWithSeconds, Colour::YELLOW),
            5000,
            Transition::OpenVertically,
        ),
        (
            "Visitors",
            ItemContent::Message(notice),
            5000,
            Transition::None,
        ),
        ("Thanks", thanks(), 4000, Transition::OpenSideways),
    ];
    let steps = items.map(|(name, body, ms, transition)| {
        Step::new(
            StepContent::Item(project.add_item(name, body)),
            ms,
            transition,
        )
    });
    project.add_item("Weight", field(Field::Weight(scale), Colour::GREEN));
    project
        .add_show("Lobby loop", Some(Target::Device(lobby)))
        .steps = steps.into();
}
