//! A layout works wherever another item does: in rules, in playlists, and after a restart.

use std::time::Duration;

use signalbox::{
    content::{Picture, SignProfile, text::message::Field},
    engine::Order,
    project::{ItemContent, RuleCondition, RuleEffect, Target, demo},
    protocol::readerboard::{Board, Transition},
};

use crate::{
    common::{layouts::*, rig::Rig, samples::message},
    shows::add_show,
};

fn picture_and_value() -> Stage {
    let regions = vec![picture(0, 8), field(10, 54, Field::Value("made".into()))];
    Stage::new(Board::Rgb2024, regions)
}

fn preview(stage: &Stage) -> Picture {
    stage.laid_out().picture_at(Duration::ZERO)
}

#[test]
fn a_rule_shows_a_layout_and_keeps_it_up_to_date() {
    let mut stage = picture_and_value();
    let sign = stage.sign;
    stage.rig.edit(|project| {
        let item = project.library[0].id;
        project.add_rule(
            vec![RuleCondition::is_yes("open")],
            Some(RuleEffect::Item(item)),
            Some(Target::Device(sign)),
        );
    });
    stage.set("open", "yes");
    let mut pictures = Vec::new();
    for made in ["7", "128"] {
        stage.set("made", made);
        stage.rig.run(2.0);
        assert_eq!(stage.picture(), preview(&stage));
        pictures.push(stage.picture());
    }
    assert_ne!(pictures[0], pictures[1]);

    stage.set("open", "no");
    stage.rig.run(2.0);
    assert_eq!(stage.picture(), Picture::BLANK);
}

#[test]
fn a_layout_goes_on_after_signalbox_is_killed() {
    let mut stage = picture_and_value();
    stage.rig.remember();
    stage.set("made", "7");
    stage.send();
    stage.rig.run(5.0);
    let before = stage.picture();

    stage.rig.crash(10.0);
    stage.set("made", "128");
    stage.rig.run(5.0);
    assert_eq!(stage.picture(), preview(&stage));
    assert_ne!(stage.picture(), before);
}

#[test]
fn a_layout_leaves_a_playlist_with_its_effect() {
    let mut stage = picture_and_value();
    let sign = stage.sign;
    let steps = vec![
        (
            ItemContent::Layout(stage.layout.clone()),
            3000,
            Transition::None,
        ),
        (
            ItemContent::Message(message("Next")),
            3000,
            Transition::None,
        ),
    ];
    stage.rig.edit(|project| {
        add_show(project, sign, steps);
        project.shows[0].steps[0].leave = Transition::WipeLeft;
    });
    stage.set("made", "128");
    let show = stage.rig.project.shows[0].id;
    stage.rig.order(Order::Play(show));
    stage.rig.run(2.0);
    let whole = preview(&stage);
    assert_eq!(stage.picture(), whole);

    let mut half_wiped = whole;
    half_wiped.0[..12].fill(Default::default());
    assert_ne!(half_wiped, Picture::BLANK);
    let shots = stage.film(10.0);
    assert!(shots.iter().any(|shot| shot.picture == half_wiped));
}

#[test]
fn the_demo_s_layouts_have_no_warnings() {
    let mut rig = Rig::new(demo::project());
    rig.run(5.0);
    let sign = SignProfile::of(Board::Rgb2024);
    let mut warnings = Vec::new();
    for layout in rig.project.library.iter().filter_map(|item| item.layout()) {
        let laid_out = rig.live().values.lay_out(layout, rig.moment(), &sign);
        warnings.push(laid_out.warnings());
    }
    assert_eq!(warnings, [[""; 0]; 2]);
}
