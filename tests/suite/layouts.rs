//! Layouts: what they draw, and how the engine plays them.

use std::time::Duration;

use serde_json::json;
use signalbox::{
    content::{
        Content, Frame, Picture,
        layout::{
            Bar, Chart, ChartData, ColourStep, Colours, Layout, Region, RegionContent, RegionMotion,
        },
        text::message::{Face, Field, Fit, NO_VALUE, Scroll},
    },
    engine::{ClaimOptions, Order, Playable, Rank},
    project::{ItemContent, Outlet},
    protocol::readerboard::{Board, Colour, Transition},
    runtime::stored::StoredPlayable,
};

use crate::{
    common::{
        layouts::*,
        rig::{Rig, seconds},
        samples::{message, noise, on_usb, still},
    },
    shows::add_show,
};

const BOARD: Board = Board::Rgb2024;

fn first_picture(regions: Vec<Region>) -> Picture {
    Stage::new(BOARD, regions)
        .laid_out()
        .picture_at(Duration::ZERO)
}

fn bar(column: usize, width: usize) -> Region {
    Region::new(column, width, RegionContent::Bar(Bar::of("made")))
}

fn paged(column: usize, width: usize, words: &str) -> Region {
    let mut region = text(column, width, words);
    region.message_mut().unwrap().fit = Some(Fit::Pages);
    region
}

#[test]
fn a_layout_is_written_as_it_was_read() {
    let written = json!({ "regions": [
        { "column": 44, "width": 20, "bar": { "value": "made", "low": 0, "high": "goal" } },
        { "column": 0, "width": 8, "row": 2, "height": 6, "icon": "sun", "darken": true },
        { "column": 8, "width": 30, "chart": { "data": { "numbers": [1, 2.5] }, "style": "line" },
          "colors": { "base": "green", "steps": [{ "from": 2, "color": "red" }] } },
    ] });
    let layout: Layout = serde_json::from_value(written.clone()).unwrap();
    assert_eq!(layout.check(), Ok(()));
    assert_eq!(serde_json::to_value(&layout).unwrap(), written);
}

#[test]
fn a_wrong_region_is_refused_with_its_cause() {
    let history = json!({ "data": { "history": { "value": "a", "seconds": 0 } } });
    let cases = [
        (
            json!({ "column": 60, "width": 5, "icon": "sun" }),
            "within the 64 columns",
        ),
        (
            json!({ "column": u64::MAX, "width": 5, "icon": "sun" }),
            "within the 64 columns",
        ),
        (
            json!({ "column": 0, "width": 5, "row": 8, "icon": "sun" }),
            "within the 8 rows",
        ),
        (json!({ "column": 0, "width": 5 }), "exactly one of"),
        (
            json!({ "column": 0, "width": 5, "icon": "sun", "frames": [] }),
            "exactly one of",
        ),
        (
            json!({ "column": 0, "width": 5, "frames": [] }),
            "from 1 to 20000 frames",
        ),
        (
            json!({ "column": 0, "width": 5, "ikon": "sun" }),
            "unknown field",
        ),
        (
            json!({ "column": 0, "width": 5, "bar": { "value": [] } }),
            "a number or the name",
        ),
        (
            json!({ "column": 0, "width": 5, "chart": history }),
            "1 second to 7 days",
        ),
    ];
    for (region, cause) in cases {
        let error = match serde_json::from_value::<Layout>(json!({ "regions": [region] })) {
            Ok(layout) => {
                // One that comes over the socket is drawn without having been checked.
                Stage::showing(layout.regions.clone());
                layout.check().unwrap_err()
            }
            Err(error) => error.to_string(),
        };
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_bar_and_its_colour_follow_the_value() {
    let mut region = bar(0, 10);
    let mut colours = Colours::plain(Colour::GREEN);
    colours.steps.push(ColourStep {
        from: 80.0,
        color: Colour::RED,
    });
    region.colours = Some(colours);
    let mut stage = Stage::showing(vec![region]);
    assert_eq!(&stage.picture().rows()[4][..10], "2.2.2.2.2.");

    for [value, row] in [
        ["0", ".........."],
        ["1", "2........."],
        ["50 lb", "22222....."],
        ["99", "111111111."],
        ["250", "1111111111"],
    ] {
        stage.set("made", value);
        stage.rig.run(0.5);
        assert_eq!(&stage.picture().rows()[4][..10], row, "{value}");
    }
}

#[test]
fn a_chart_shows_what_its_value_was_before_it_appeared() {
    let data = ChartData::History {
        value: "heat".into(),
        seconds: 80,
    };
    let chart = Region::new(0, 8, RegionContent::Chart(Chart::of(data)));
    let mut stage = Stage::new(BOARD, vec![chart]);
    for heat in 0..8 {
        stage.rig.run(10.0);
        stage.set("Heat", &heat.to_string());
    }
    stage.send();
    stage.rig.run(1.0);
    let heights = |stage: &Stage| stage.picture().0.map(|stripe| stripe.lit().count_ones());
    assert_eq!(heights(&stage)[..8], [1, 2, 3, 4, 5, 6, 7, 8]);
    stage.rig.run(20.0);
    assert_eq!(heights(&stage)[..8], [3, 4, 5, 6, 7, 8, 8, 8]);
}

#[test]
fn a_caption_can_darken_the_animation_behind_it() {
    let lit = Picture::from_fn(|_, _| Colour::BLUE);
    let frames = RegionContent::Frames(vec![Frame::new(lit), Frame::new(noise(1))]);
    let ground = Region::new(0, 64, frames);
    let mut caption = text(20, 40, "Hi");
    let alone = first_picture(vec![caption.clone()]);

    let over = first_picture(vec![ground.clone(), caption.clone()]);
    let expected = Picture::from_fn(|x, y| match alone.get(x, y) {
        Colour::OFF => Colour::BLUE,
        own => own,
    });
    assert_eq!(over, expected);

    caption.darkens_ground = true;
    let darkened = first_picture(vec![ground, caption]);
    assert_eq!(darkened.0[20..31], alone.0[20..31]);
    assert_eq!(darkened.0[34..], lit.0[34..]);
}

#[test]
fn text_in_a_low_region_takes_the_small_font_and_loses_no_pixel() {
    let mut low = text(0, 60, "Job 42");
    low.height = 6;
    let mut small = text(0, 60, "Job 42");
    small.message_mut().unwrap().spans[0].style.face = Face::Small;
    let lit = |picture: Picture| picture.0.map(|stripe| stripe.lit().count_ones());
    assert_eq!(
        lit(first_picture(vec![low.clone()])),
        lit(first_picture(vec![small]))
    );

    low.height = 3;
    let laid_out = Stage::new(BOARD, vec![low]).laid_out();
    assert!(laid_out.is_cut());
    assert!(laid_out.warnings()[0].starts_with("Region 1: Its text is higher"));
}

#[test]
fn a_region_turns_pages_unless_the_line_can_carry_its_scroll() {
    let motions = |regions: Vec<Region>| -> Vec<RegionMotion> {
        let laid_out = Stage::new(BOARD, regions).laid_out();
        assert!(!laid_out.is_cut());
        laid_out
            .regions()
            .iter()
            .map(|report| report.motion)
            .collect()
    };
    let red = text(16, 48, LONG_TEXT);
    let mut green = red.clone();
    green.colours = Some(Colours::plain(Colour::GREEN));
    assert!(matches!(
        motions(vec![red.clone()])[..],
        [RegionMotion::Scroll(_)]
    ));
    assert!(matches!(motions(vec![green])[..], [RegionMotion::Pages(_)]));
    // The line carries only one of these.
    assert!(matches!(
        motions(vec![text(0, 15, LONG_TEXT), red])[..],
        [RegionMotion::Pages(_), RegionMotion::Scroll(_)]
    ));
}

#[test]
fn a_clock_with_seconds_beside_a_picture_takes_at_most_60_bytes_a_second() {
    let bytes = clock_bytes_a_second();
    println!("{bytes:.1} bytes a second");
    assert!(bytes <= 60.0, "{bytes}");
}

#[test]
fn a_red_region_of_48_columns_scrolls_evenly_at_6_columns_a_second() {
    let gaps = region_scroll_gaps();
    let time: Duration = gaps.iter().sum();
    let speed = gaps.len() as f64 / time.as_secs_f64();
    let shortest = gaps.iter().min().unwrap();
    let longest = gaps.iter().max().unwrap();
    println!("{speed:.3} columns a second over {time:?}, steps of {shortest:?} to {longest:?}");
    // It begins after a rest, so the first of its 130 seconds is not whole.
    assert!(gaps.len() >= 6 * 129, "{}", gaps.len());
    // A step shows when its last byte has arrived, and one that repeats a column of the picture has more.
    assert!(
        *shortest > seconds(0.11) && *longest < seconds(0.24),
        "{shortest:?} {longest:?}"
    );
}

#[test]
fn what_a_sign_lost_beside_a_scrolling_region_is_drawn_again() {
    let mut stage = Stage::showing(vec![picture(0, 8), text(16, 48, LONG_TEXT)]);
    let before = stage.picture();
    stage
        .rig
        .unit(stage.sign, |unit| unit.screen.replace(noise(2)));
    stage.rig.run(80.0);
    assert_eq!(stage.picture().0[..16], before.0[..16]);
}

#[test]
fn a_changing_value_does_not_disturb_another_region() {
    let pages = |changes: bool| -> Vec<Picture> {
        let value = field(40, 24, Field::Value("made".into()));
        let mut stage = Stage::showing(vec![paged(0, 36, LONG_TEXT), value]);
        let mut pictures = Vec::new();
        for count in 0..12_usize {
            if changes {
                stage.set("made", &"12 ".repeat(count % 4));
            }
            stage.rig.run(2.0);
            let mut picture = stage.picture();
            picture.0[40..].fill(Default::default());
            pictures.push(picture);
        }
        pictures
    };
    let undisturbed = pages(false);
    assert_ne!(undisturbed[0], undisturbed[1]);
    assert_eq!(pages(true), undisturbed);
}

#[test]
fn a_step_and_an_alert_wait_for_one_whole_pass() {
    let regions = vec![picture(0, 8), text(16, 48, LONG_TEXT)];
    let mut stage = Stage::new(BOARD, regions);
    let pass = stage.laid_out().pass();
    assert!(pass > seconds(40.0));
    let sign = stage.sign;
    let ends_after_pass = |rig: &mut Rig, has_ended: &dyn Fn(&Rig) -> bool| {
        let start = rig.now;
        assert!(rig.until(100.0, has_ended));
        let time = rig.now - start;
        assert!(
            time >= pass && time < pass + seconds(1.5),
            "{time:?} for {pass:?}"
        );
    };

    let options = ClaimOptions::new(Rank::Alert, Some(seconds(2.0)));
    stage
        .rig
        .order(Order::Hold(sign.into(), stage.playable.clone(), options));
    ends_after_pass(&mut stage.rig, &|rig| {
        rig.live().claims_on((sign, Outlet::Display)).len() == 1
    });

    let (mut project, _, sign) = on_usb(BOARD);
    let steps = [
        ItemContent::Layout(stage.layout.clone()),
        ItemContent::Message(message("Next")),
    ];
    let show = add_show(
        &mut project,
        sign,
        steps.map(|item| (item, 2000, Transition::None)).into(),
    );
    let mut rig = Rig::new(project);
    rig.run(3.0);
    rig.order(Order::Play(show));
    ends_after_pass(&mut rig, &|rig| {
        rig.live().show(show).unwrap().step == Some(1)
    });
}

#[test]
fn a_closing_port_is_left_with_no_value() {
    let value = field(0, 40, Field::Value("made".into()));
    let mut stage = Stage::showing(vec![value, bar(44, 20)]);
    stage.set("made", "75");
    stage.rig.run(1.0);
    stage.rig.order(Order::DisconnectAll);
    stage.rig.run(2.0);
    assert_eq!(
        stage.picture(),
        first_picture(vec![text(0, 40, NO_VALUE), bar(44, 20)])
    );
}

#[test]
fn a_layout_of_one_plain_region_goes_as_its_content_does() {
    let mut scrolling = message(LONG_TEXT);
    scrolling.scroll = Some(Scroll::LOOP);
    let region = Region::new(0, 64, RegionContent::Message(scrolling.clone()));
    assert_eq!(
        Stage::new(BOARD, vec![region]).playable,
        Playable::Still(Content::Message(scrolling))
    );
    assert_eq!(
        Stage::new(BOARD, vec![picture(0, 64)]).playable,
        still(noise(1))
    );
}

#[test]
fn only_a_layout_that_moves_or_is_live_needs_signalbox_to_go_on() {
    let goes_on = |region: Region| {
        let stage = Stage::showing(vec![picture(0, 8), region]);
        stage.rig.live().claims_on((stage.sign, Outlet::Display))[0].goes_on
    };
    assert!(!goes_on(text(16, 48, "Hi")));
    assert!(goes_on(text(16, 48, LONG_TEXT)));
    assert!(goes_on(bar(16, 48)));
}

#[test]
fn random_layouts_match_their_previews_to_the_pixel() {
    let mut random = fastrand::Rng::with_seed(23);
    for case in 0..150 {
        let board = Board::SIGNS[case % Board::SIGNS.len()];
        let mut stage = Stage::new(board, random_regions(&mut random));
        assert_eq!(stage.layout.check(), Ok(()));
        for [name, value] in VALUES {
            stage.set(name, value);
        }
        let stored = serde_json::to_string(&StoredPlayable::from(stage.playable.clone())).unwrap();
        stage.playable = serde_json::from_str::<StoredPlayable>(&stored)
            .unwrap()
            .into();

        let due = due_pictures(&stage.laid_out());
        stage.send();
        let shots = stage.film(2.0 + 0.8 * due.len().max(4) as f64);
        let mut rest = &shots[..];
        for (index, pictures) in due.iter().enumerate() {
            let Some(found) = rest
                .iter()
                .position(|shot| pictures.contains(&shot.picture))
            else {
                panic!(
                    "case {case} never showed picture {index}: {pictures:?}\n{:?}",
                    stage.layout
                );
            };
            rest = &rest[found..];
        }
    }
}
