//! Bytes on a simulated line. These figures do not depend on the machine.

use signalbox::{
    content::{Content, Picture, Placing, pixels::export, sign::delta},
    engine::Playable,
    protocol::readerboard::{Board, Colour, Command},
};

use crate::{
    common::{busy_share, cheapest, rig::Rig, samples::*, scrolling},
    row,
};

/// A wave across the sign in 2.5 s, over a line of text: all that is written, read-back included.
fn stroke(board: Board) {
    let (project, bus, sign) = on_usb(board);
    let (mut rig, mut canvas) = (Rig::new(project), typeset(&message("Signalbox"), board));
    rig.send(sign, still(canvas));
    rig.settle(sign);
    let (before, mut whole) = (rig.wire(bus).bytes_written, 0);
    for x in 0..64 {
        let last = canvas.on(board);
        canvas.set(
            x,
            (3.5 + 3.9 * (f64::from(x) / 5.0).sin()) as i32,
            Colour::GREEN,
        );
        if canvas.on(board) != last {
            whole += export::commands([&canvas], board, Placing::default(), None)
                .unwrap()
                .len();
            rig.send(sign, Playable::Stroke(Content::picture(canvas)));
        }
        rig.run(0.04);
    }
    rig.settle(sign);
    assert_eq!(rig.picture(sign), canvas.on(board));
    row(
        &format!("Follow a stroke, {}", board.spec().name),
        whole as f64,
        (rig.wire(bus).bytes_written - before) as f64,
        "bytes",
    );
}

fn changes(board: Board, columns: usize) {
    let ours = |old: &Picture, new: &Picture| -> usize {
        delta::changes(old, new, board, 1)
            .into_iter()
            .map(|image| Command::Image(image).encode(board).unwrap().len() + 1)
            .sum()
    };
    let cases = (0..500).map(|seed| cheapest::case(seed, columns));
    let (least, sent) = cases.fold((0, 0), |sum, (old, new)| {
        (
            sum.0 + cheapest::bytes(&old, &new, board, columns),
            sum.1 + ours(&old, &new),
        )
    });
    row(
        &format!("500 changes of {columns} columns, {}", board.spec().name),
        least as f64,
        sent as f64,
        "bytes",
    );
}

/// A colour banner on a paced RGB Mega at 9600 baud, asked to move 40 columns a second.
fn scroll() {
    let ours = scrolling::by_signalbox(Board::Rgb2024, 40);
    let (plain_bytes, plain_speed) = scrolling::without_shifts(Board::Rgb2024);
    let own_speed = scrolling::by_firmware(Board::Rgb2024).columns_a_second();
    assert_eq!((ours.tears, ours.bytes_lost), (0, 0));
    row(
        "Scroll, against changed pixels alone",
        plain_speed,
        ours.columns_a_second(),
        "col/s",
    );
    row(
        "Scroll, against the firmware's own",
        own_speed,
        ours.columns_a_second(),
        "col/s",
    );
    row(
        "Scroll, one column",
        plain_bytes,
        ours.bytes_a_column(),
        "bytes",
    );
    row(
        "Scroll, longest step against an even one",
        25.0,
        ours.spread().1 as f64,
        "ms",
    );
}

pub fn run() {
    scroll();
    for &board in Board::SIGNS {
        stroke(board);
    }
    for (board, columns) in [
        (Board::Sign2023, 12),
        (Board::Mono2024, 6),
        (Board::Rgb2024, 4),
    ] {
        changes(board, columns);
    }
    for (board, rate) in [(Board::Sign2023, 960.0), (Board::Rgb2024, 750.0)] {
        row(
            &format!("Line kept busy, {}", board.spec().name),
            rate,
            rate * busy_share(board, rate),
            "B/s",
        );
    }
}
