//! Any text, icons, banners, motion, sounds and schedules, from the window to a simulated sign.

use eframe::egui::{Event, Key};
use signalbox::{
    content::{Bitmap, Picture, pixels::icons, text::message::Part},
    project::ItemContent,
    protocol::{
        Model,
        readerboard::{Board, BusFirmware, Colour},
    },
};

use crate::user::*;

fn with_sign() -> User {
    let mut user = User::at(LARGE);
    user.add_device(Board::Rgb2024.spec().title, "simulated");
    user.wait_for("firmware");
    user
}

fn banner(user: &User) -> Bitmap {
    let ItemContent::Banner(banner) = &user.project().library.last().unwrap().content else {
        panic!("no banner")
    };
    Bitmap::clone(&banner.columns)
}

#[test]
fn the_composer_says_how_it_sends_and_an_icon_reaches_the_sign() {
    let mut user = with_sign();
    user.click("Text");
    user.fill("Message text", "Open");
    assert!(user.sees("Sent as the sign's own text"));
    user.fill("Message text", "Відкрито");
    assert!(user.sees("Sent as a picture, because the sign's fonts lack"));
    user.fill("Message text", "x");
    user.press(Key::Backspace);
    user.click("Icons");
    user.fill("Search icons", "coffee");
    user.clicks(&["coffee icon", "Send"]);
    user.wait_for("Confirmed by read-back");
    assert_eq!(
        user.project().library[0].message().unwrap().spans[0].part,
        Part::Icon("coffee".into())
    );
    assert_eq!(
        Bitmap::from(&user.on_sign("Sign")).trimmed().unwrap(),
        *icons::named("coffee").unwrap().bitmap
    );
    user.click("Scroll in a loop");
    user.enter("Speed", "30");
    assert!(user.sees("It stops when Signalbox quits"));
}

#[test]
fn a_banner_is_drawn_past_the_signs_edge_and_scrolls_until_it_is_stopped() {
    let mut user = with_sign();
    user.clicks(&["Add to the library", "New banner"]);
    user.enter("Width", "300");
    user.click("Banner overview");
    user.draw(&[(0, 0), (63, 0)]);
    let drawn = banner(&user);
    assert!(
        drawn.width() == 300 && drawn.get(150, 0) == Colour::RED && drawn.get(63, 0) == Colour::OFF
    );
    user.click("Play on sign");
    user.wait("the line", |user| user.on_sign("Sign").get(10, 0).is_lit());
    user.click("Stop");
    user.pass(2.0);
    let left = user.on_sign("Sign");
    user.pass(5.0);
    assert!(left != Picture::BLANK && user.on_sign("Sign") == left);
}

#[test]
fn a_stamped_icon_is_made_to_travel_in_one_step() {
    let mut user = with_sign();
    user.clicks(&["Text and icon stamp", "Icons"]);
    user.fill("Search icons", "sun");
    user.click("sun icon");
    user.draw(&[(20, 4)]);
    let still = Bitmap::from(&user.picture());
    assert_eq!(
        still.trimmed().unwrap(),
        *icons::named("sun").unwrap().bitmap
    );
    user.click("Animate…");
    assert!(user.sees("“Sign” can play this at speeds up to"));
    user.click("Make the animation");
    let frames = user.project().library[1].frames();
    assert_eq!((frames.len(), *frames[1].picture), (64, still.window(1)));
}

#[test]
fn a_wide_image_comes_in_as_a_banner_and_import_never_piles_up() {
    let mut user = with_sign();
    let wide = image::RgbImage::from_fn(200, 8, |x, y| {
        image::Rgb([255 * u8::from((x + y) % 3 == 0), 0, 0])
    });
    wide.save(user.file("wide.png")).unwrap();
    user.clicks(&["File", "Import image…"]);
    assert!(!user.can_use("File"));

    user.choose_file(&user.file("wide.png"));
    user.clicks(&["A banner", "Import"]);
    user.wait("the banner", |user| !user.project().library.is_empty());
    assert!(banner(&user).width() == 200 && !user.sees("Path"));
}

/// With the import dialog open on an image whose left half is red and whose right half is green.
fn importing_two_halves(screen: Screen) -> User {
    let mut user = User::at(screen);
    let halves = image::RgbImage::from_fn(40, 8, |x, y| match (x < 20, (x + y) % 2 == 0) {
        (_, false) => image::Rgb([0, 0, 0]),
        (true, true) => image::Rgb([255, 0, 0]),
        (false, true) => image::Rgb([0, 255, 0]),
    });
    halves.save(user.file("halves.png")).unwrap();
    user.clicks(&["File", "Import image…"]);
    user.choose_file(&user.file("halves.png"));
    user.wait_for("40×8 pixels");
    user
}

fn imported_top_row(user: &mut User) -> String {
    user.click("Import");
    user.wait("the picture", |user| !user.project().library.is_empty());
    user.picture().rows()[0].trim_end_matches('.').into()
}

#[test]
fn a_box_is_dragged_round_the_part_to_import_and_cleared_again() {
    for screen in [SMALL, LARGE] {
        let mut user = importing_two_halves(screen);
        let centre = user.centre("Part to use");
        let right_half = [[0.0, -50.0], [60.0, 0.0], [200.0, 50.0]];
        let path = right_half.map(|offset| centre + offset.into());
        user.drag(eframe::egui::PointerButton::Primary, &path);
        user.wait_for("20×8 pixels");
        user.click("Use the whole image");
        user.wait_for("40×8 pixels");
        user.drag(eframe::egui::PointerButton::Primary, &path);
        user.wait_for("20×8 pixels");
        assert_eq!(imported_top_row(&mut user), "2.2.2.2.2.2.2.2.2.2");
    }
}

#[test]
fn the_part_to_import_is_chosen_by_keyboard() {
    let mut user = importing_two_halves(LARGE);
    egui_kittest::kittest::Queryable::get_by_label(&user.window, "Part to use").focus();
    user.look();
    let narrow = |user: &mut User| user.press_with(eframe::egui::Modifiers::SHIFT, Key::ArrowLeft);
    narrow(&mut user);
    user.wait_for("39×8 pixels");
    user.press(Key::Delete);
    user.wait_for("40×8 pixels");
    for _ in 0..18 {
        narrow(&mut user);
    }
    for _ in 0..4 {
        user.press(Key::ArrowRight);
    }
    user.wait("the part", |user| user.can_use("Import"));
    assert_eq!(imported_top_row(&mut user), "1.1.1.1.1.1.1.1.2.2.2");
}

#[test]
fn open_on_weekdays_and_otherwise_closed_leaves_no_gap() {
    let mut user = User::in_demo(LARGE);
    user.clicks(&[
        "Door sign",
        "Show",
        "Shows",
        "New show",
        "Add a step",
        "Add Opening hours",
    ]);
    user.clicks(&["Days and hours", "Only on certain days and hours"]);
    user.press(Key::Escape);
    assert!(user.sees("The week has gaps, such as Mon 00:00–09:00"));
    user.clicks(&[
        "Add a step",
        "Add Thanks",
        "Days and hours",
        "Otherwise: when no step with hours is due",
    ]);
    user.press(Key::Escape);
    assert!(user.sees("The week") && !user.sees("has gaps"));
}

#[test]
fn a_sound_plays_from_its_tab_from_a_show_and_with_an_interruption() {
    let mut user = with_sign();
    let beeps = |user: &mut User, labels: &[&str]| {
        let start = user.now();
        user.clicks(labels);
        user.pass(4.0);
        let (wire, key) = user.wire_of("Sign");
        wire.lock()
            .board(key)
            .unwrap()
            .speaker
            .changes(start, user.now())
            .len()
            / 2
    };
    assert_eq!(beeps(&mut user, &["Sound", "Three beeps"]), 3);
    assert_eq!(beeps(&mut user, &["Add a beep", "Play"]), 6);
    assert_eq!(
        beeps(
            &mut user,
            &["Show", "Add a step", "Add Two beeps", "Loop", "Play"]
        ),
        2
    );
    user.click("Interrupt…");
    user.event(Event::Text("Go".into()));
    assert_eq!(
        beeps(&mut user, &["Sound", "Long beep", "Interrupt now"]),
        1
    );
}

#[test]
fn a_unit_on_a_real_bus_is_taken_to_have_the_published_firmware_and_can_be_tested() {
    let mut user = User::at(LARGE);
    user.plug_in(PORT, &[(Model::Board(Board::Busylight2024), Some(1))]);
    user.clicks(&[
        "Devices",
        "Add a device…",
        "Model",
        Board::Busylight2024.spec().title,
        "RS-485 bus",
    ]);
    user.fill("Port", PORT);
    user.enter("Address", "20");
    user.clicks(&["Edit the device"]);
    assert!(user.sees("only addresses 0 to 15") && !user.can_use("Test this unit"));
    assert_eq!(user.project().buses[0].firmware, BusFirmware::Published);
    user.fill("Address", "1");
    user.clicks(&["Repaired", "Test this unit"]);
    let wire = user.wire_of("Light").0;
    user.wait("a blink", |user| {
        wire.lock()
            .board(0)
            .unwrap()
            .lights(user.now())
            .lit
            .contains('G')
    });
}

#[test]
fn a_scale_on_its_own_cable_needs_no_address() {
    let mut user = User::at(SMALL);
    user.clicks(&[
        "Devices",
        "Add a device…",
        "Model",
        Model::Scale.title(),
        "Its own cable",
    ]);
    user.enter("Port", "simulated");
    user.wait_for("Weight: 12.50 lb");
    assert_eq!(user.project().devices[0].address, None);
}
