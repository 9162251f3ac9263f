//! Layouts against their targets. Only the time to render depends on the machine.

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use signalbox::{
    content::{
        layout::{Bar, Chart, ChartData, Region, RegionContent},
        text::message::Field,
    },
    protocol::readerboard::Board,
};

use crate::{common::layouts::*, median, milliseconds, row};

/// Everything from the values to a picture, with nothing kept from the last time.
fn render_eight_regions() {
    let history = ChartData::History {
        value: "made".into(),
        seconds: 3600,
    };
    let regions = vec![
        picture(0, 64),
        Region::new(0, 8, RegionContent::Icon("sun".into())),
        field(8, 24, Field::Time),
        field(32, 12, Field::Value("made".into())),
        text(44, 20, "OPEN"),
        Region::new(0, 20, RegionContent::Bar(Bar::of("made"))),
        Region::new(20, 20, RegionContent::Chart(Chart::of(history))),
        Region::new(
            40,
            24,
            RegionContent::Chart(Chart::of(ChartData::List("list".into()))),
        ),
    ];
    let mut stage = Stage::new(Board::Rgb2024, regions);
    for [name, value] in VALUES {
        stage.set(name, value);
    }
    let time = |_| {
        let start = Instant::now();
        black_box(stage.laid_out().picture_at(Duration::ZERO));
        milliseconds(start.elapsed())
    };
    let ours = median((0..1000).map(time).collect());
    row(
        "Render eight regions, against the target",
        200.0,
        1000.0 * ours,
        "µs",
    );
}

pub fn run() {
    row(
        "Clock beside a picture, against the target",
        60.0,
        clock_bytes_a_second(),
        "B/s",
    );
    let gaps = region_scroll_gaps();
    let speed = gaps.len() as f64 / gaps.iter().sum::<Duration>().as_secs_f64();
    row(
        "Scroll a red region of 48 columns, against the target",
        6.0,
        speed,
        "col/s",
    );
    let longest = gaps.iter().copied().max().unwrap_or_default();
    row(
        "Region scroll, longest step against an even one",
        1000.0 / speed,
        milliseconds(longest),
        "ms",
    );
    render_eight_regions();
}
