//! What a new user does, with only the window.

use eframe::egui::{Key, Modifiers};
use signalbox::{
    bus::port::SharedWire,
    content::{
        Picture,
        pixels::{
            draw,
            export::{self, Look},
        },
        text::message::Scroll,
    },
    project::{LinkOutput, StepContent},
    protocol::{
        Model,
        readerboard::{Board, Colour},
    },
};

use crate::{common::samples::*, user::*};

/// Makes a test of each journey on each screen.
macro_rules! on_every_screen {
    ($($journey:ident),* $(,)?) => {$(
        mod $journey {
            use crate::user::*;
            on_every_screen!($journey:
                small_dark = SMALL, small_light = SMALL.light(),
                large_dark = LARGE, large_light = LARGE.light(),
                double_dark = DOUBLE, double_light = DOUBLE.light()
            );
        }
    )*};
    ($journey:ident: $($name:ident = $screen:expr),*) => {$(
        #[test]
        fn $name() {
            super::$journey($screen);
        }
    )*};
}

on_every_screen! {
    add_a_sign_draw_and_send_for_all_three_models,
    live_follows_the_pen_and_the_sign_can_be_read_back,
    import_a_logo_and_export_it_again,
    scroll_a_message_that_is_too_long_to_stand,
    build_a_light_sequence_and_keep_it_as_a_preset,
    change_an_address_and_a_speed_past_the_guard,
    link_a_scale_to_a_display,
    build_a_show_play_it_and_interrupt_it,
    quit_and_come_back,
}

fn shown(user: &User, wire: &SharedWire) -> Picture {
    wire.lock().board(0).unwrap().picture(user.now())
}

/// A first start, and a unit added on a port.
fn with_unit(board: Board, screen: Screen) -> (User, SharedWire) {
    let mut user = User::at(screen);
    let wire = user.plug_in(PORT, &[(Model::Board(board), None)]);
    user.add_device(board.spec().title, PORT);
    user.wait_for("firmware");
    (user, wire)
}

fn add_a_sign_draw_and_send_for_all_three_models(screen: Screen) {
    for &board in Board::SIGNS {
        let (mut user, wire) = with_unit(board, screen);
        let mut expected = Picture::BLANK;
        user.draw(&[(0, 0), (63, 7)]);
        expected.paint(draw::line((0, 0), (63, 7)), Colour::RED);
        if board.is_rgb() {
            user.clicks(&["Cyan", "Flashing"]);
        }
        user.draw(&[(5, 7), (9, 7)]);
        expected.paint(draw::line((5, 7), (9, 7)), Colour::CYAN.with_flash(true));
        user.click("Send");
        user.wait_for("Confirmed by read-back");
        assert_eq!(shown(&user, &wire), expected.on(board));
    }
}

fn live_follows_the_pen_and_the_sign_can_be_read_back(screen: Screen) {
    let (mut user, wire) = with_unit(Board::Sign2023, screen);
    user.click("Live");
    user.draw(&[(3, 3), (30, 3)]);
    user.wait("the stroke", |user| shown(user, &wire) == user.picture());
    user.click("Live");
    wire.lock().board(0).unwrap().screen.replace(noise(1));
    user.click("Read from sign");
    user.wait("the sign's picture", |user| {
        user.picture() == noise(1).on(Board::Sign2023)
    });
}

fn import_a_logo_and_export_it_again(screen: Screen) {
    let mut user = User::at(screen);
    let logo = noise(2).on(Board::Sign2023);
    std::fs::write(
        user.file("LOGO.PNG"),
        export::png(&logo, Look::Pixels).unwrap(),
    )
    .unwrap();
    std::fs::write(user.file("letter.png"), "Dear Sir").unwrap();
    user.clicks(&["File", "Import image…"]);
    user.choose_file(&user.file("letter.png"));
    user.wait_for("letter.png: This is not an image");
    user.clicks(&["Cancel", "File", "Import image…"]);
    user.choose_file(&user.file("LOGO.PNG"));
    user.click("Import");
    user.wait("the logo", |user| user.picture() == logo);
    user.click("Save bytes…");
    user.choose_file(&user.file("out"));
    user.wait_for("Saved out.bin");
    assert_eq!(
        *signalbox::files::read_image(&user.file("out.bin"))
            .unwrap()
            .frames(&Default::default())[0]
            .picture,
        logo
    );
}

fn scroll_a_message_that_is_too_long_to_stand(screen: Screen) {
    let (mut user, wire) = with_unit(Board::Rgb2024, screen);
    user.click("Text");
    user.fill("Message text", "Zażółć, welcome to the works");
    assert!(user.sees("of 64 columns") && user.sees("Signalbox scrolls this"));
    user.clicks(&["If too wide", "Cut"]);
    assert!(user.sees("Cut: ") && user.sees("the sign's fonts lack"));
    user.clicks(&["Scroll in a loop", "Send"]);
    for column in [63, 0] {
        user.wait("the text to pass", |user| {
            shown(user, &wire).0[column].lit() != 0
        });
    }
    assert_eq!(
        user.project().library[0].message().unwrap().scroll,
        Some(Scroll::LOOP)
    );
    assert_eq!(wire.lock().board(0).unwrap().errors, 0);
}

fn build_a_light_sequence_and_keep_it_as_a_preset(screen: Screen) {
    let (mut user, wire) = with_unit(Board::Busylight2024, screen);
    user.clicks(&[
        "Flash",
        "Light G",
        "Light R",
        "Add a pause",
        "Light B",
        "Step 4: B",
    ]);
    user.drag_onto("Step 1: G", "Step 3: pause");
    user.clicks(&["Strobe", "Light W", "Send"]);
    user.wait_for("The unit reports red, pause, green flashing; white strobing.");
    let report = wire.lock().board(0).unwrap().lights(user.now());
    assert_eq!((&*report.flash.steps, &*report.strobe.steps), ("R_G", "W"));
    user.clicks(&["Presets", "Save as a new preset…"]);
    user.enter("Name", "Lunch");
    user.click("Free");
    user.wait_for("The unit reports green steady.");
    user.click("Lunch");
    user.wait_for("The unit reports red, pause, green flashing");
}

fn change_an_address_and_a_speed_past_the_guard(screen: Screen) {
    let (mut user, wire) = with_unit(Board::Rgb2024, screen);
    user.clicks(&["Settings", "On", "USB speed", "38400 baud (risky)"]);
    user.enter("Address", "12");
    assert!(
        user.sees("Address: off → 12")
            && user.sees("244 baud")
            && !user.can_use("Write to the unit")
    );
    user.clicks(&["USB speed", "19200 baud", "Write to the unit"]);
    user.wait_for("Written and read back");
    let settings = wire.lock().board(0).unwrap().settings;
    assert_eq!(
        (settings.address.unwrap().get(), settings.usb_baud.get()),
        (12, 19_200)
    );
    assert_eq!(user.project().buses[0].line.baud.get(), 19_200);
    user.click("Move to a new bus…");
    user.fill("Port", "simulated");
    user.click("Apply");
    assert_eq!(
        user.project().address_in_use(&user.project().devices[0]),
        Some(12)
    );
    assert_eq!(user.project().buses.len(), 1, "the empty cable has gone");
}

fn link_a_scale_to_a_display(screen: Screen) {
    let mut user = User::at(screen);
    user.add_device("Rice Lake 880 scale", "simulated");
    user.wait_for("Weight: 12.50 lb, Gross, Steady");
    user.clicks(&[
        "Devices",
        "Add a device…",
        "Model",
        "485DSS switch",
        "Add and connect",
    ]);
    user.clicks(&[
        "Devices",
        "Add a device…",
        "Add and connect",
        "Show the weight on “Scale”",
    ]);
    user.wait_for("The display shows: 12.50");
    assert_eq!(user.project().links[0].output, LinkOutput::Digits);
    user.clicks(&["Scale", "Tare", "Display"]);
    user.wait_for("The display shows: 0.00");
    user.click("Pause the link");
    user.enter("Value", "-1,25");
    user.wait_for("The display shows: -1.25");
}

fn build_a_show_play_it_and_interrupt_it(screen: Screen) {
    let mut user = User::in_demo(screen);
    user.clicks(&[
        "Door sign",
        "Show",
        "Shows",
        "New show",
        "Add a step",
        "Add Thanks",
    ]);
    user.scroll_to_row("Clock");

    user.drag_onto("Clock", "Step 1: Thanks");
    user.clicks(&["Add a step", "Add Busy", "Step menu", "Move up"]);
    let project = user.project();
    let names: Vec<_> = project.shows[1]
        .steps
        .iter()
        .map(|step| project.subject_name(step.subject).unwrap())
        .collect();
    assert_eq!(names, ["Thanks", "Busy", "Clock"]);
    assert!(matches!(
        project.shows[1].steps[1].subject,
        StepContent::Preset(_)
    ));
    user.clicks(&["Preview", "Play", "Skip"]);
    user.wait_for("Lights lit: Y");
    user.clicks(&["Pause", "Interrupt…"]);
    user.enter("Urgent message", "Fire drill");
    user.clicks(&["Release", "Carry on", "Stop"]);
    user.wait("the end", |user| user.can_use("Play"));
}

fn quit_and_come_back(screen: Screen) {
    let (mut user, _wire) = with_unit(Board::Mono2024, screen);
    user.draw(&[(1, 1), (8, 6)]);
    user.press_with(Modifiers::COMMAND, Key::Q);
    user.click("Save");
    user.choose_file(&user.file("shop"));
    let saved = user.project().clone();
    assert_eq!(
        signalbox::project::file::open(&user.file("shop.signalbox")).unwrap(),
        saved
    );
    let mut user = user.restart();
    assert!(*user.project() == saved && !user.window.state().document().is_unsaved());
    user.wait_for("firmware");

    user.draw(&[(20, 1), (28, 6)]);
    let unsaved = user.project().clone();
    let mut user = user.restart();
    assert!(*user.project() == unsaved && user.sees("Your unsaved work is back"));
    user.clicks(&["File", "Quit", "Don't save"]);
    assert_eq!(*user.restart().project(), saved);
}

#[test]
fn saving_over_someone_elses_changes_asks_first() {
    let mut user = User::in_demo(SMALL);
    let theirs = on_usb(Board::Rgb2024).0;
    user.press_with(Modifiers::COMMAND, Key::S);
    user.choose_file(&user.file("shop"));
    let on_disk =
        |user: &User| signalbox::project::file::open(&user.file("shop.signalbox")).unwrap();
    signalbox::project::file::save(&theirs, &user.file("shop.signalbox")).unwrap();
    user.press_with(Modifiers::COMMAND, Key::S);
    assert!(user.sees("was changed elsewhere") && on_disk(&user) == theirs);
    user.click("Replace it");
    assert_eq!(on_disk(&user), *user.project());
}

#[test]
fn a_damaged_project_is_explained_and_one_from_elsewhere_opens_no_port() {
    let mut user = User::at(SMALL);
    let wire = user.plug_in(PORT, &[(Model::Board(Board::Rgb2024), None)]);
    std::fs::write(user.file("bad.signalbox"), "{\"signalbox\": 7}").unwrap();
    user.click("Open a project");
    user.choose_file(&user.file("bad.signalbox"));
    assert!(user.sees("A newer Signalbox"));
    let (mut project, ..) = on_usb(Board::Rgb2024);
    project.buses[0].port = PORT.into();
    signalbox::project::file::save(&project, &user.file("theirs.signalbox")).unwrap();
    user.clicks(&["Dismiss", "Open a project"]);
    user.choose_file(&user.file("theirs.signalbox"));
    assert!(user.sees("Not connected") && wire.lock().bytes_written == 0);
    user.click("Connect");
    user.wait_for("firmware 2.3.7");
}
