//! The Layout tab.

use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use signalbox::{
    content::{
        layout::{ChartData, Layout, RegionContent},
        pixels::icons,
    },
    engine::{Order, Origin},
    project::StepContent,
    protocol::{
        Model,
        readerboard::{Board, Colour},
    },
    values::value::Value,
};

use crate::user::*;

const SIGN: &str = "Sign";

fn at_a_sign() -> User {
    let mut user = User::at(SMALL);
    user.plug_in(PORT, &[(Model::Board(Board::Rgb2024), None)]);
    user.add_device(Board::Rgb2024.spec().title, PORT);
    user.click("Layout");
    user
}

fn set_value(user: &mut User, name: &str, text: &str) {
    user.order(Order::SetValues {
        origin: Origin::Pushed,
        values: vec![(name.into(), Some(Value::parse(text)))],
        life: None,
    });
}

fn layout(user: &User) -> &Layout {
    user.project().library.last().unwrap().layout().unwrap()
}

/// Each region's column, width, row and height.
fn places(user: &User) -> Vec<[usize; 4]> {
    let regions = layout(user).regions.iter();
    regions
        .map(|it| [it.column, it.width, it.row, it.height])
        .collect()
}

fn kinds(user: &User) -> Vec<&str> {
    let regions = layout(user).regions.iter();
    regions.map(|region| region.content.kind()).collect()
}

/// Drags between two places on the canvas, in LEDs from its top left corner.
fn drag(user: &mut User, from: [f32; 2], to: [f32; 2]) {
    let canvas = user.window.get_by_label("Layout canvas").rect();
    let pitch = ((canvas.width() - 12.0) / 64.0).floor();
    let place = |[x, y]: [f32; 2]| -> Pos2 { canvas.center() + vec2(x - 32.0, y - 4.0) * pitch };
    let from = place(from);
    let to = place(to);
    user.drag(PointerButton::Primary, &[from, from.lerp(to, 0.5), to, to]);
}

fn undo(user: &mut User) {
    user.press_with(Modifiers::COMMAND, Key::Z);
}

fn is_on_tab(user: &User, title: &str) -> bool {
    let tab = user.window.get_by_role_and_label(Role::Tab, title);
    let node = tab.accesskit_node();
    node.is_selected() == Some(true) || node.toggled() == Some(true.into())
}

#[test]
fn a_newcomer_builds_an_icon_a_formatted_value_and_a_bar() {
    let mut user = at_a_sign();
    set_value(&mut user, "heat", "21.29999923");
    user.clicks(&["Add an icon", "thermometer icon"]);
    user.clicks(&["Add a value", "Heat", "Heat field", "Decimals", "1"]);
    user.press(Key::Escape);
    user.clicks(&["Add a bar", "Colour follows the value", "Send"]);
    assert_eq!(kinds(&user), ["icon", "text", "bar"]);
    let places = places(&user);
    assert!(places.windows(2).all(|it| it[0][0] + it[0][1] < it[1][0]));

    let icon = &icons::named("thermometer").unwrap().bitmap.0;
    user.wait("the layout", |user| user.on_sign(SIGN).0.starts_with(icon));
    user.pass(1.0);
    let [column, width, row, _] = places[2].map(|number| number as i32);
    let inside = |user: &User, x| user.on_sign(SIGN).get(column + x, row + 1);
    assert_eq!(inside(&user, 1), Colour::GREEN);
    assert_eq!(inside(&user, width / 2), Colour::OFF);

    set_value(&mut user, "heat", "90");
    user.wait("a long red bar", |user| {
        inside(user, width / 2) == Colour::RED
    });
    assert!(user.on_sign(SIGN).0.starts_with(icon));
}

#[test]
fn a_drag_moves_or_resizes_with_snapping_and_is_one_undo_step() {
    let mut user = at_a_sign();
    user.clicks(&["Add a chart", "Add a bar"]);
    assert_eq!(places(&user), [[0, 42, 0, 8], [44, 20, 1, 5]]);

    drag(&mut user, [42.0, 4.0], [31.0, 4.0]);
    assert_eq!(places(&user)[0], [0, 32, 0, 8], "it snaps to the centre");
    drag(&mut user, [54.0, 3.5], [43.0, 5.5]);
    assert_eq!(places(&user)[1], [32, 20, 3, 5], "it snaps to the chart");
    drag(&mut user, [42.0, 3.0], [42.0, 6.0]);
    assert_eq!(places(&user)[1], [32, 20, 6, 2]);

    undo(&mut user);
    undo(&mut user);
    assert_eq!(places(&user), [[0, 32, 0, 8], [44, 20, 1, 5]]);
}

#[test]
fn a_drag_ends_where_the_button_was_let_go() {
    let mut user = at_a_sign();
    user.clicks(&["Add an icon", "sun icon"]);
    let canvas = user.window.get_by_label("Layout canvas").rect();
    let start = canvas.left_center() + vec2(70.0, 0.0);
    let end = start + vec2(110.0, 0.0);
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    for event in [
        Event::PointerMoved(start),
        button(start, true),
        Event::PointerMoved(end),
    ] {
        user.event(event);
    }
    let dropped = places(&user);
    assert!(dropped[0][0] > 0);

    let moved_on = Event::PointerMoved(canvas.right_center());
    user.window
        .input_mut()
        .events
        .extend([button(end, false), moved_on]);
    user.look();
    assert_eq!(places(&user), dropped);
}

#[test]
fn a_click_chooses_a_region_and_moves_nothing() {
    let mut user = at_a_sign();
    user.clicks(&["Add a chart", "Add a bar"]);
    user.press(Key::ArrowLeft);
    let before = places(&user);
    drag(&mut user, [10.0, 4.0], [10.0, 4.0]);
    assert!(user.can_use("Numbers") && !user.can_use("Outline"));
    drag(&mut user, [54.0, 3.5], [54.0, 3.5]);
    assert!(user.can_use("Outline"));
    assert_eq!(places(&user), before);
}

#[test]
fn the_keyboard_chooses_moves_resizes_reorders_and_deletes() {
    let mut user = at_a_sign();
    user.clicks(&["Add a chart", "Add a bar"]);
    user.press(Key::ArrowLeft);
    user.press(Key::ArrowDown);
    user.press_with(Modifiers::SHIFT, Key::ArrowLeft);
    assert_eq!(places(&user)[1], [43, 19, 2, 5]);

    user.press_with(Modifiers::SHIFT, Key::Tab);
    user.press(Key::PageUp);
    assert_eq!(kinds(&user), ["bar", "chart"]);
    user.press(Key::Delete);
    assert_eq!(kinds(&user), ["bar"]);

    user.press(Key::Tab);
    let next = user.window.get_by_label("Delete the region");
    assert!(
        next.is_focused(),
        "Tab leaves the canvas after the last region"
    );
}

#[test]
fn text_is_typed_at_once_and_a_caption_lies_over_an_animation() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Add to the library", "New layout"]);
    assert!(!user.can_use("Send"));
    user.clicks(&["Add a picture or an animation", "Use Train", "Add text"]);
    user.event(Event::Text("Hi".into()));
    assert_eq!(kinds(&user), ["animation", "text"]);
    assert_eq!(layout(&user).plain_text(), "Hi");
    assert!(layout(&user).regions[1].darkens_ground);

    user.drag_onto("Region 1: animation", "Region 2: text");
    assert_eq!(kinds(&user), ["text", "animation"]);
}

#[test]
fn a_chart_names_a_bad_number_and_plays_as_a_step() {
    let mut user = at_a_sign();
    user.click("Add a chart");
    user.fill("Numbers", "10 twenty");
    assert!(user.sees("“twenty” is not a number") && !user.can_use("Send"));
    user.fill("Numbers", "0\n20");
    let RegionContent::Chart(chart) = &layout(&user).regions[0].content else {
        panic!("no chart");
    };
    assert_eq!(chart.data, ChartData::Numbers(vec![0.0, 20.0]));

    user.clicks(&["Show", "Add a step", "Add Layout", "Play"]);
    user.wait("the chart", |user| {
        [10, 50].map(|x| user.on_sign(SIGN).0[x].lit()) == [0x80, 0xFF]
    });
}

#[test]
fn a_message_gets_something_beside_it_and_stays_in_its_playlist() {
    let mut user = User::in_demo(SMALL);
    user.clicks(&["Clock", "Item menu", "Add something beside it"]);
    assert!(is_on_tab(&user, "Layout"));
    user.clicks(&["Add an icon", "clock icon"]);
    let project = user.project();
    let item = project
        .library
        .iter()
        .find(|it| it.name == "Clock")
        .unwrap();
    let regions = &item.layout().unwrap().regions;
    assert!(regions[1].column + regions[1].width < regions[0].column);
    let mut steps = project.shows[0].steps.iter();
    assert!(steps.any(|step| step.subject == StepContent::Item(item.id)));

    undo(&mut user);
    undo(&mut user);
    assert!(is_on_tab(&user, "Text"));
}

#[test]
fn what_the_line_can_carry_is_said_before_sending() {
    let mut user = at_a_sign();
    user.clicks(&["Add an icon", "sun icon", "Add text"]);
    user.fill("Message text", "Visitors please sign in at the front desk");
    assert!(user.sees("Region 2 ") && user.sees("the line "));
}
