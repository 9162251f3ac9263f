//! Content and small projects to test with.

use std::sync::Arc;

use signalbox::{
    bus::{
        Delivery, Plan, Route, UnitPlan, Wiring,
        port::{SIMULATED, SharedWire},
    },
    cli::sim_server::SimServer,
    content::{
        Content, Frame, Picture, Rendered, SignProfile,
        fonts::font::Fonts,
        render,
        text::message::{Message, Style},
    },
    engine::Playable,
    ids::{BusId, DeviceId},
    project::{ItemContent, Project},
    protocol::{
        LineSettings, Model,
        readerboard::{Board, Colour},
    },
};

pub const BOARDS: [Board; 5] = [
    Board::Rgb2024,
    Board::Mono2024,
    Board::Sign2023,
    Board::Busylight2024,
    Board::Busylight2023,
];

/// Every colour, flashing or not, all over.
pub fn noise(seed: u64) -> Picture {
    let mut random = fastrand::Rng::with_seed(seed);
    Picture::from_fn(|_, _| {
        Some(Colour::from_bits(random.u8(..16)))
            .filter(|it| it.is_lit())
            .unwrap_or(Colour::OFF)
    })
}

/// A block that moves along.
pub fn animation(frames: usize, ms: u32) -> ItemContent {
    let picture = |at: i32| {
        Picture::from_fn(|x, y| {
            if (at..at + 4).contains(&x) && y > 1 {
                Colour::YELLOW
            } else {
                Colour::OFF
            }
        })
    };
    ItemContent::Frames(
        (0..frames)
            .map(|at| Frame {
                ms,
                ..Frame::new(picture(at as i32 % 60))
            })
            .collect(),
    )
}

pub fn still(picture: Picture) -> Playable {
    Playable::Still(Content::picture(picture))
}

pub fn message(text: &str) -> Message {
    Message::plain(text, Style::default())
}

/// What a sign with the built-in fonts shows for `message`.
pub fn typeset(message: &Message, board: Board) -> Picture {
    let text = rendered(&Content::Message(message.clone()), board);
    text.preview(Picture::BLANK).unwrap().settled()
}

/// For a sign on its own cable, with the built-in fonts.
pub fn rendered(content: &Content, board: Board) -> Rendered {
    render(content, &SignProfile::of(board)).unwrap()
}

pub fn rendered_in(fonts: &Arc<Fonts>, content: &Content, board: Board) -> Rendered {
    let sign = SignProfile {
        fonts: fonts.clone(),
        ..SignProfile::of(board)
    };
    render(content, &sign).unwrap()
}

/// One unit on its own simulated cable.
pub fn on_usb(board: Board) -> (Project, BusId, DeviceId) {
    let mut project = Project::default();
    let bus = project.add_bus("Cable", SIMULATED, Wiring::Direct);
    let id = project
        .add_device("Unit", bus, Model::Board(board), None)
        .id;
    (project, bus, id)
}

/// Simulated devices on one wire, each under its place in the list.
pub fn wire(units: &[(Model, Option<u8>)]) -> SharedWire {
    let line = LineSettings::default();
    let units = (0..).zip(units).map(|(id, &(model, address))| {
        UnitPlan::new(DeviceId(id), model, address, Route::at(line))
    });
    SharedWire::of(&Plan::new(Wiring::Direct, line, units.collect()))
}

/// The same at the far end of a pseudo-terminal, or of a loopback port where there are none.
pub fn served(units: &[(Model, Option<u8>)]) -> (SimServer, SharedWire) {
    let wire = wire(units);
    wire.lock().any_speed = true;
    (
        SimServer::start(wire.clone(), None, LineSettings::default(), None).unwrap(),
        wire,
    )
}

/// The delivery of content that went out, and was not to darken the sign.
pub const NOT_READ_BACK: Delivery =
    Delivery::Sent("It was not read back, since that darkens the sign.");
