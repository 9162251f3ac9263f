//! Bytes on a simulated line. These figures do not depend on the machine.

use signalbox::{
    content::{Content, Picture, Placing, delta, export},
    engine::Playable,
    protocol::readerboard::{Board, Colour, Command},
};

use crate::{
    common::{busy_share, cheapest, rig::Rig, samples::*},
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
        canvas.set(x, (3.5 + 3.9 * (f64::from(x) / 5.0).sin()) as i32, Colour::GREEN);
        if canvas.on(board) != last {
            whole += export::commands([&canvas], board, Placing::default(), None).unwrap().len();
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
        (sum.0 + cheapest::bytes(&old, &new, board, columns), sum.1 + ours(&old, &new))
    });
    row(&format!("500 changes of {columns} columns, {}", board.spec().name), least as f64, sent as f64, "bytes");
}

pub fn run() {
    Board::SIGNS.iter().for_each(|&board| stroke(board));
    [(Board::Sign2023, 12), (Board::Mono2024, 6), (Board::Rgb2024, 4)]
        .into_iter()
        .for_each(|(board, columns)| changes(board, columns));
    for (board, rate) in [(Board::Sign2023, 960.0), (Board::Rgb2024, 750.0)] {
        row(&format!("Line kept busy, {}", board.spec().name), rate, rate * busy_share(board, rate), "B/s");
    }
}
