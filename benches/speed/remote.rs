//! `signalctl serve` under HTTP requests. A loopback port stands in for the line, so that each byte's arrival is seen.

use std::{
    io::Read,
    net::TcpListener,
    sync::mpsc,
    thread::sleep,
    time::{Duration, Instant},
};

use signalbox::{
    bus::Wiring,
    content::{
        Frame,
        pixels::export::{self, Look},
    },
    project::{ItemContent, Project, Step, StepContent, Target, demo},
    protocol::{
        Model,
        readerboard::{Board, Transition},
    },
};

use crate::{
    common::{resident_megabytes, samples::*, serving::Serving},
    median, milliseconds, row,
};

const BOARD: Board = Board::Sign2023;
/// Bytes that follow this much silence start a new send.
const SILENCE: Duration = Duration::from_millis(150);

/// A sign called Unit on a simulated cable, and one called Far whose sends are timed as they start.
fn project() -> (Project, mpsc::Receiver<Instant>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut project = on_usb(BOARD).0;
    let bus = project.add_bus(
        "Line",
        &format!("tcp://{}", listener.local_addr().unwrap()),
        Wiring::Rs485OneWay,
    );
    project.add_device("Far", bus, Model::Board(BOARD), Some(3));
    let (sender, starts) = mpsc::channel();
    std::thread::spawn(move || {
        let (mut line, mut last) = (listener.accept().unwrap().0, None::<Instant>);
        while line.read(&mut [0; 1024]).is_ok_and(|length| length > 0) {
            if last
                .replace(Instant::now())
                .is_none_or(|last| last.elapsed() > SILENCE)
            {
                _ = sender.send(last.unwrap());
            }
        }
    });
    (project, starts)
}

fn first_byte() {
    let (project, starts) = project();
    let serving = Serving::start(&project);
    let (mut http, mut bare, mut ours) = (serving.connect(), Vec::new(), Vec::new());
    for turn in 0..41 {
        sleep(2 * SILENCE);
        let asked = Instant::now();
        assert_eq!(http.ask("GET /nothing", "").status, 404);
        bare.push(milliseconds(asked.elapsed()));
        sleep(SILENCE);
        let asked = Instant::now();
        assert_eq!(
            http.ask(
                "POST /v1/devices/Far/text",
                format!(r#"{{"text": "{turn}"}}"#)
            )
            .status,
            200
        );
        ours.push(milliseconds(
            starts.iter().find(|&start| start > asked).unwrap() - asked,
        ));
    }
    row(
        "A request to its first byte; a bare request (goal: +5)",
        median(bare),
        median(ours),
        "ms",
    );
}

/// The median and the longest time from one step of a show to the next.
fn step_times(starts: &mpsc::Receiver<Instant>) -> [f64; 2] {
    let starts: Vec<_> = starts.try_iter().collect();
    let times: Vec<_> = starts
        .windows(2)
        .skip(1)
        .map(|pair| milliseconds(pair[1] - pair[0]))
        .collect();
    [median(times.clone()), times.into_iter().fold(0.0, f64::max)]
}

fn flood() {
    const REQUESTS: u32 = 60_000;
    let (mut project, starts) = project();
    let items = [1, 2]
        .map(|seed| project.add_item("Noise", ItemContent::Frames(vec![Frame::new(noise(seed))])));
    let far = project.devices[1].id;
    let steps = items.map(|item| Step::new(StepContent::Item(item), 1000, Transition::None));
    project.add_show("Show", Some(Target::Device(far))).steps = steps.into();
    let serving = Serving::start(&project);
    sleep(Duration::from_secs(15));
    let (quiet, mut http, start, mut early) =
        (step_times(&starts), serving.connect(), Instant::now(), 0.0);
    for turn in 1..=REQUESTS {
        sleep((Duration::from_millis(1) * turn).saturating_sub(start.elapsed()));
        let body = format!(r#"{{"text": "{turn}", "wait": false}}"#);
        assert_eq!(http.ask("POST /v1/devices/Unit/text", body).status, 202);
        if turn == REQUESTS / 6 {
            early = resident_megabytes(serving.child.id());
        }
    }
    row(
        "A minute's flood of requests",
        1000.0,
        f64::from(REQUESTS) / start.elapsed().as_secs_f64(),
        "/s",
    );
    row(
        "Memory after the flood; after its first sixth",
        early,
        resident_megabytes(serving.child.id()),
        "MB",
    );
    let busy = step_times(&starts);
    row(
        "Another sign's show step in the flood; before it, median",
        quiet[0],
        busy[0],
        "ms",
    );
    row("The same, longest", quiet[1], busy[1], "ms");
    sleep(Duration::from_secs(2));
    let newest = export::png(
        &typeset(&message(&REQUESTS.to_string()), BOARD),
        Look::Pixels,
    )
    .unwrap();
    assert_eq!(
        http.ask("GET /v1/devices/Unit/picture.png", "").body,
        newest,
        "the newest is on the sign"
    );
}

fn memory() {
    let serving = Serving::start(&demo::project());
    sleep(Duration::from_secs(30));
    serving.connect().ask("GET /v1/devices", "");
    row(
        "serve with the demo and HTTP; the goal",
        20.0,
        resident_megabytes(serving.child.id()),
        "MB",
    );
}

pub fn run() {
    first_byte();
    flood();
    memory();
}
