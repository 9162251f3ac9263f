//! A playlist's step that leaves the sign with an effect.

use signalbox::{
    content::Picture,
    engine::Order,
    project::{ItemContent, Step, StepContent, Target},
    protocol::readerboard::{Board, Transition},
};

use crate::common::{
    rig::Rig,
    samples::{message, on_usb, typeset},
};

#[test]
fn a_step_is_wiped_away_before_the_next_comes() {
    let board = Board::Rgb2024;
    let (mut project, _, sign) = on_usb(board);
    let [first, second] = ["First one", "Second"].map(|text| {
        let item = project.add_item(text, ItemContent::Message(message(text)));
        Step::new(StepContent::Item(item), 2000, Transition::None)
    });
    let show = project.add_show("Loop", Some(Target::Device(sign)));
    let leave = Transition::WipeLeft;
    show.steps = vec![Step { leave, ..first }, second];
    let show = show.id;
    let mut rig = Rig::new(project);
    rig.order(Order::Play(show));

    let whole = typeset(&message("First one"), board);
    let mut half_wiped = whole;
    half_wiped.0[..30].fill(Default::default());
    let next = typeset(&message("Second"), board);
    for picture in [whole, half_wiped, Picture::BLANK, next, whole] {
        let appears = (0..1500).any(|_| {
            rig.run(0.01);
            rig.picture(sign) == picture
        });
        assert!(appears, "{picture:?}");
    }
}
