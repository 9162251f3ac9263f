//! Films a sign while it scrolls. The tests and the benchmark measure with the same code.

use std::{sync::Arc, time::Duration};

use signalbox::{
    content::{
        Bitmap, Content, Picture, PixelScroll, Speed,
        sign::delta,
        text::message::{Message, Scroll},
    },
    engine::Playable,
    ids::DeviceId,
    protocol::readerboard::{Board, Command, WIDTH},
};

use super::{
    rig::Rig,
    samples::{message, noise, on_usb},
};

/// In every colour, and with no two neighbouring columns alike.
pub fn banner(width: usize, speed: u32, looping: bool) -> PixelScroll {
    let columns = (0..).flat_map(|seed| noise(seed).0).take(width).collect();
    PixelScroll {
        columns: Arc::new(Bitmap(columns)),
        speed: Speed::clamped(speed),
        looping,
    }
}

#[derive(Debug)]
pub struct Film {
    /// The time from each move of one column to the next.
    pub gaps: Vec<Duration>,
    /// Changes that were no such move, or touched more than the last column.
    pub tears: usize,
    /// All that was written, questions included.
    pub bytes: u64,
    pub bytes_lost: u64,
    pub seconds: f64,
}

impl Film {
    /// Looks at the sign every millisecond.
    pub fn of(rig: &mut Rig, sign: DeviceId, seconds: f64) -> Self {
        let counts = |rig: &Rig| {
            let written = rig.wire_of(sign).bytes_written;
            (written, rig.unit(sign, |unit| unit.bytes_lost))
        };
        let (before, mut last) = (counts(rig), rig.picture(sign));
        let (mut moves, mut tears) = (Vec::new(), 0);
        for _ in 0..(seconds * 1000.0) as u32 {
            rig.run(0.001);
            let shown = rig.picture(sign);
            if shown.0[..WIDTH - 1] != last.0[..WIDTH - 1] {
                if shown.0[..WIDTH - 1] == last.0[1..] {
                    moves.push(rig.now)
                } else {
                    tears += 1
                }
            }
            last = shown;
        }
        let after = counts(rig);
        let gaps = moves.windows(2).map(|pair| pair[1] - pair[0]).collect();
        Self {
            gaps,
            tears,
            bytes: after.0 - before.0,
            bytes_lost: after.1 - before.1,
            seconds,
        }
    }

    pub fn columns_a_second(&self) -> f64 {
        self.gaps.len() as f64 / self.gaps.iter().sum::<Duration>().as_secs_f64()
    }

    pub fn bytes_a_column(&self) -> f64 {
        self.bytes as f64 / (self.gaps.len() + 1) as f64
    }

    /// The shortest and the longest step, in milliseconds.
    pub fn spread(&self) -> (u128, u128) {
        let milliseconds = || self.gaps.iter().map(Duration::as_millis);
        (milliseconds().min().unwrap(), milliseconds().max().unwrap())
    }
}

/// Half a minute of `content` on a paced sign on USB at 9600 baud, once it fills the sign.
pub fn on_own_cable(board: Board, content: Content) -> Film {
    let (project, _, sign) = on_usb(board);
    let mut rig = Rig::new(project);
    rig.traffic = None;
    rig.send(sign, Playable::Still(content));
    rig.run(10.0);
    Film::of(&mut rig, sign, 30.0)
}

pub fn by_signalbox(board: Board, speed: u32) -> Film {
    on_own_cable(board, Content::Scroll(banner(500, speed, true)))
}

pub fn by_firmware(board: Board) -> Film {
    on_own_cable(
        board,
        Content::Message(Message {
            scroll: Some(Scroll::LOOP),
            ..message("Signalbox")
        }),
    )
}

/// The bytes a column, and the columns a second, of the same banner sent as changed pixels alone.
pub fn without_shifts(board: Board) -> (f64, f64) {
    let (project, bus, sign) = on_usb(board);
    let (plan, banner) = (
        project.plan(project.bus(bus).unwrap()),
        banner(500, 40, true),
    );
    let windows: Vec<Picture> = (0..=100).map(|left| banner.columns.window(left)).collect();
    let changes = windows
        .windows(2)
        .flat_map(|pair| delta::changes(&pair[0], &pair[1], board, 1));
    let cost = plan
        .cost(sign, &changes.map(Command::Image).collect::<Vec<_>>())
        .unwrap();
    (cost.bytes as f64 / 100.0, 100.0 / cost.time.as_secs_f64())
}
