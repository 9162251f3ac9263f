//! The time to lay out and tessellate one frame of the window, with no graphics card in it.

use eframe::{
    App as _,
    egui::{Context, Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, pos2, vec2},
};
use signalbox::{
    bus::{
        Clock, Wiring,
        port::SIMULATED,
        traffic::{Direction, TrafficEntry},
    },
    project::{Home, Project, demo, file},
    protocol::{Model, readerboard::Board},
    ui::{App, StartOptions},
};

use crate::{files::with_frames, in_turns, row};

/// A row of the canvas at 1440×900.
const CANVAS: Pos2 = pos2(300.0, 380.0);

struct Window(Context, App, tempfile::TempDir);

impl Window {
    fn open(project: &Project) -> Self {
        let (ctx, folder) = (Context::default(), tempfile::tempdir().unwrap());
        let path = folder.path().join("bench.signalbox");
        file::save(project, &path).unwrap();
        let app = App::new(
            &ctx,
            StartOptions {
                project: Some(path),
                ..StartOptions::new(Home(folder.path().into()))
            },
        );
        let mut window = Self(ctx, app, folder);
        window.frame(vec![Event::Key {
            key: Key::T,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Modifiers::COMMAND,
        }]);
        window
    }

    fn frame(&mut self, events: Vec<Event>) {
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, vec2(1440.0, 900.0))),
            events,
            ..RawInput::default()
        };
        let mut frame = eframe::Frame::_new_kittest();
        let mut output = self.0.run_ui(input, |ui| {
            self.1.logic(ui.ctx(), &mut frame);
            self.1.ui(ui, &mut frame);
        });
        output.textures_delta.clear();
        std::hint::black_box(self.0.tessellate(output.shapes, output.pixels_per_point));
    }
}

fn large() -> Project {
    let mut project = with_frames(1000);
    for _ in 0..8 {
        let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
        for address in 16..48 {
            let board = if address % 2 == 0 {
                Board::Rgb2024
            } else {
                Board::Busylight2024
            };
            project.add_device(
                &format!("Unit {address}"),
                bus,
                Model::Board(board),
                Some(address),
            );
        }
    }
    project
}

pub fn run() {
    let mut windows = [demo::project(), large()].map(|project| Window::open(&project));
    for number in 0..10_000 {
        let entry = TrafficEntry::new(
            Clock::Real.now(),
            Direction::Sent,
            &[b'4'; 400],
            format!("Draw picture {number}"),
            false,
        );
        windows[1].1.record("Bus", entry);
    }
    in_turns(300, |at| windows[at].frame(Vec::new()));
    let [demo, large] = in_turns(1000, |at| windows[at].frame(Vec::new()));
    row(
        "UI frame, large project against the demo",
        demo,
        large,
        "ms",
    );

    // Each press or release flips one pixel, so that every frame edits the project.
    let mut turn = 0;
    let [demo, large] = in_turns(1000, |at| {
        let button = if turn / 2 % 2 == 0 {
            PointerButton::Primary
        } else {
            PointerButton::Secondary
        };
        let click = |pressed| Event::PointerButton {
            pos: CANVAS,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        };
        windows[at].frame(vec![Event::PointerMoved(CANVAS), click(true), click(false)]);
        turn += 1;
    });
    assert!(
        windows
            .iter()
            .all(|window| window.1.document().undo_label() == Some("Drawing")
                && window.2.path().exists())
    );
    row(
        "UI frame while drawing, large project against the demo",
        demo,
        large,
        "ms",
    );
}
