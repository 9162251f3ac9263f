//! The same content through every door gives the same pixels and the same receipt.

use serde_json::{Value, json};
use signalbox::{
    bus::{Clock, Wiring, port::SharedWire},
    content::{
        Content, Frame, Picture, Placing,
        import::Pixels,
        pixels::export::{self, Look},
        text::message::Align,
    },
    engine::{ClaimOptions, Order, Playable},
    project::Project,
    protocol::{
        Model,
        readerboard::{Board, Colour, Column, Font},
    },
    remote::{
        self, FontName, PictureOptions, Place, Reply, Request, SendContent, SendRequest,
        TextOptions, Wait,
    },
    runtime::Simulation,
};

use crate::common::{
    samples::{on_usb, served},
    serving::Serving,
};

const BOARD: Board = Board::Rgb2024;

/// One send, as each door spells it.
#[derive(Debug)]
struct Case {
    command_line: String,
    route: String,
    body: Vec<u8>,
    in_window: Playable,
}

/// What came of a send.
#[derive(Debug, PartialEq)]
struct Seen {
    picture: Picture,
    status: Value,
    warnings: Vec<String>,
}

fn text_case(random: &mut fastrand::Rng) -> Case {
    let words = ["Open", "12:30", "Привет", "☀", "until", "WWWW", "한"];
    let text: Vec<_> = (0..random.usize(1..4))
        .map(|_| words[random.usize(..words.len())])
        .collect();
    let font = random.u8(..3);
    let (colour, color) = [("red", Colour::RED), ("cyan", Colour::CYAN)][random.usize(..2)];
    let (side, align) = [
        ("left", Align::Left),
        ("center", Align::Center),
        ("right", Align::Right),
    ][random.usize(..3)];

    let merge = random.bool();
    let options = TextOptions {
        font: FontName::Numbered(Font::new(font).unwrap()),
        color: Some(color),
        align,
        merge,
        ..TextOptions::default()
    };
    let body = json!({"text": text.join("-"), "font": font, "color": colour, "align": side,  "merge": merge});
    Case {
        command_line: format!(
            "text {} --font {font} --color {colour} --align {side}{}",
            text.join("-"),
            if merge { " --merge" } else { "" }
        ),
        route: "text".into(),
        body: body.to_string().into(),
        in_window: Playable::Still(Content::Message(options.message(&text.join("-")))),
    }
}

fn picture_case(random: &mut fastrand::Rng, file: &std::path::Path) -> Case {
    let picture = Picture::from_fn(|x, _| {
        if x < 24 {
            Colour::from_bits(random.u8(..8))
        } else {
            Colour::OFF
        }
    });
    let body = export::png(&picture, Look::Pixels).unwrap();
    std::fs::write(file, &body).unwrap();
    let column = random.usize(..40);
    let merge = random.bool();
    let options = PictureOptions {
        placing: Placing {
            column: Column::clamped(column),
            merge,
            ..Placing::default()
        },
        ..PictureOptions::default()
    };
    Case {
        command_line: format!(
            "picture {} --column {column}{}",
            file.display(),
            if merge { " --merge" } else { "" }
        ),
        route: format!("picture?column={column}&merge={merge}"),
        body,
        in_window: options.playable(Pixels::Frames(vec![Frame::new(picture)])),
    }
}

fn on(wire: &SharedWire) -> Picture {
    wire.lock().board(0).unwrap().picture(Clock::Real.now())
}

fn from_command(output: std::process::Output, wire: &SharedWire) -> Seen {
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{said}");
    Seen {
        picture: on(wire),
        status: serde_json::from_slice::<Value>(&output.stdout).unwrap()["status"].take(),
        warnings: said
            .lines()
            .filter_map(|line| line.strip_prefix("warning: "))
            .map(String::from)
            .collect(),
    }
}

fn from_receipt(mut receipt: Value, picture: Picture) -> Seen {
    Seen {
        picture,
        status: receipt["status"].take(),
        warnings: serde_json::from_value(receipt["warnings"].take()).unwrap(),
    }
}

#[test]
fn every_door_gives_the_same_pixels_and_receipt() {
    let [free, by_socket, by_http] = [(); 3].map(|()| served(&[(Model::Board(BOARD), None)]));
    let mut project = Project::default();
    for (name, (server, _)) in [("Socket", &by_socket), ("Http", &by_http)] {
        let bus = project.add_bus(name, &server.port, Wiring::Direct);
        project.add_device(name, bus, Model::Board(BOARD), None);
    }
    let serving = Serving::start(&project);

    // The window makes the request itself, and hands it to its engine.
    let (window_project, bus, sign) = on_usb(BOARD);
    let mut window = Simulation::new(window_project.into());
    window.order(Order::Connect(bus));
    let mut from_window = |what: Playable| {
        let request = SendRequest {
            to: Place::Chosen(sign.into()),
            what: SendContent::Given(what),
            options: ClaimOptions::PLAIN,
            wait: Wait::Outcome,
        };
        let (call, mut reply) = remote::call(Request::Send(request));
        window.call(call);
        let end = window.moment().now + std::time::Duration::from_secs(10);
        while window.step(end) {}
        let Reply::Sent(receipt) = reply.try_recv().unwrap().unwrap() else {
            panic!("no receipt")
        };
        from_receipt(
            json!(receipt),
            window
                .wire(bus)
                .unwrap()
                .lock()
                .board(sign.0)
                .unwrap()
                .picture(end),
        )
    };

    let mut random = fastrand::Rng::with_seed(22);
    for turn in 0..10 {
        let case = if turn % 3 == 2 {
            picture_case(&mut random, &serving.path("picture.png"))
        } else {
            text_case(&mut random)
        };
        let expected = from_window(case.in_window.clone());
        let seen = std::thread::scope(|threads| {
            let doors = [
                threads.spawn(|| {
                    from_command(
                        serving.run(&format!(
                            "{} --json --port {}",
                            case.command_line, free.0.port
                        )),
                        &free.1,
                    )
                }),
                threads.spawn(|| {
                    from_command(
                        serving.run(&format!("{} --json --device Socket", case.command_line)),
                        &by_socket.1,
                    )
                }),
                threads.spawn(|| {
                    let response = serving
                        .connect()
                        .ask(&format!("POST /v1/devices/Http/{}", case.route), &case.body);
                    from_receipt(response.json(), on(&by_http.1))
                }),
            ];
            doors.map(|door| door.join().unwrap())
        });
        for (door, seen) in ["free port", "socket", "HTTP"].iter().zip(seen) {
            assert_eq!(seen, expected, "{door}: {}", case.command_line);
        }
    }
}
