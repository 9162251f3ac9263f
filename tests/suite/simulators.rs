//! A simulated sign or light fails in the ways that a real one does.

use std::time::Duration;

use proptest::{collection::vec, prelude::*, sample::select};
use signalbox::{
    bus::{Plan, Route, UnitPlan, Wiring, port::SharedWire},
    content::{
        Picture, Screen,
        fonts::font::Fonts,
        lights::{Lights, Mode},
    },
    ids::DeviceId,
    protocol::{LineSettings, Model, readerboard::*},
    sim::{Arduino, START_UP, SimBoard, SoundChange, SpeakerSound},
};

use crate::common::{cases, samples::BOARDS};

const START: Duration = Duration::ZERO;

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn after(board: Board, bytes: &[u8]) -> SimBoard {
    let mut unit = SimBoard::new(board);
    unit.exchange(bytes, START);
    unit
}

fn on_bus(board: Board, firmware: BusFirmware) -> SimBoard {
    let mut unit = SimBoard::wired(board, Address::new(3).ok(), LineSettings::default());
    unit.firmware = firmware;
    unit
}

fn lit(unit: &SimBoard, now: Duration) -> String {
    unit.lights(now).lit.replace('_', "")
}

/// The bytes lost when a sign gets `first`, and then `bytes` at `per_second`.
fn losses(plan: UnitPlan, first: &[u8], bytes: &[u8], per_second: u32) -> u64 {
    let wire = SharedWire::of(&Plan::new(
        Wiring::Direct,
        LineSettings::default(),
        vec![plan],
    ));
    let mut wire = wire.lock();
    let sign = wire.board(0).unwrap();
    sign.exchange(first, START);
    for (count, byte) in (0..).zip(bytes) {
        sign.exchange(&[*byte], ms(100) + ms(1000) * count / per_second);
    }
    sign.bytes_lost
}

#[test]
fn a_mega_is_overrun_by_bytes_while_it_is_lit_and_by_drawing_commands() {
    let mega = || {
        UnitPlan::new(
            DeviceId(0),
            Model::Board(Board::Rgb2024),
            None,
            Route::at(LineSettings::default()),
        )
    };
    let lit = b"H1\x04";
    let picture = format!("I.0.{}\x04", format!("{}$", "5a".repeat(64)).repeat(4));
    assert_eq!(losses(mega(), lit, picture.as_bytes(), 900), 0);
    assert!(losses(mega(), lit, picture.as_bytes(), 960) > 0);
    assert_eq!(
        losses(mega(), b"", picture.as_bytes(), 960),
        0,
        "a dark matrix reads fast"
    );
    assert!(losses(mega(), lit, &b"H4\x04".repeat(64), 750) > 0);
    assert_eq!(
        losses(
            UnitPlan {
                pace: None,
                ..mega()
            },
            lit,
            &b"H4\x04".repeat(64),
            960
        ),
        0,
        "a faster board"
    );
}

#[test]
fn a_sign_that_lights_only_colour_8_answers_once_and_hangs_until_it_restarts() {
    for board in [Board::Rgb2024, Board::Mono2024] {
        let mut sign = after(board, b"K8\x04H3");
        assert!(!sign.exchange(b"\x04Q\x04", START).is_empty());
        assert!(sign.exchange(b"C\x04Q\x04", ms(500)).is_empty() && sign.is_hung(ms(500)));
        sign.restart(ms(600));
        assert!(!sign.exchange(b"Q\x04", ms(600)).is_empty() && !sign.is_hung(ms(600)));
        assert_eq!(sign.hung, 1);
    }
}

#[test]
fn movement_hangs_a_sign_at_the_step_that_leaves_only_colour_8() {
    let scroll = after(Board::Rgb2024, b"H8\x04<L\x0b8H\x1b\x04");
    assert_eq!(scroll.screen.hangs_at(), Some(ms(6300)));
    let wipe = after(Board::Rgb2024, b"I.0R0100$$$0001$\x04");
    assert_eq!(wipe.screen.hangs_at(), Some(ms(6200)));
    let mut saved = after(Board::Rgb2024, b"H8\x04<L\x0b8H\x1b\x04");
    saved.exchange(b"C\x04", ms(6000));
    assert!(!saved.is_hung(ms(9000)));
}

#[test]
fn a_cursor_code_stalls_a_scroll_or_hangs_the_sign() {
    assert!(after(Board::Rgb2024, b"<.\x0c1AB\x1b\x04").is_hung(START));
    let stalled = after(Board::Rgb2024, b"<LA\x0c1B\x1b\x04");
    let plain = after(Board::Rgb2024, b"<.A\x1b\x04");
    assert_eq!(
        (stalled.picture(ms(9000)), stalled.is_hung(ms(9000))),
        (plain.picture(ms(9000)), false)
    );
}

#[test]
fn strings_are_read_as_the_firmware_reads_them() {
    let end = |bytes: &[u8]| after(Board::Rgb2024, bytes).screen.settled();
    assert_eq!(end(b"<.\x061Hi\x1b\x04"), Picture::BLANK);
    assert_eq!(end(b"<.\x0601Hi\x1b\x04"), end(b"A1\x04<.Hi\x1b\x04"));
    assert_eq!(end(b"T...\x1841\x1b\x04"), end(b"T...A\x1b\x04"));
    assert_eq!(
        end(b"T...\x062\x0b4\x1b\x04T...A\x1b\x04"),
        end(b"T...A\x1b\x04"),
        "codes end with their string"
    );
    assert_eq!(
        end(&[b"T...", &[b'A'; 256][..], b"\x1b\x04"].concat()),
        Picture::BLANK
    );
}

#[test]
fn a_picture_transition_starts_from_before_the_last_text() {
    let last_column = |bytes: &[u8]| after(Board::Rgb2024, bytes).picture(START).0[63].lit();
    assert_eq!(last_column(b"H8\x04I.0L01$$$$\x04"), 0);
    assert_eq!(last_column(b"H8\x04TM..\x1b\x04I.0L01$$$$\x04"), 0xFF);
}

#[test]
fn a_random_transition_counts_as_the_longest_on_the_slowest_board() {
    let text = Command::Text {
        merge: false,
        transition: Transition::Random,
        text: SignString::default(),
    };
    for start in (0..20).map(ms) {
        let mut screen = Screen::new(Board::Rgb2024, Fonts::built_in());
        screen.apply(&text, start);
        assert_eq!(screen.still_from(), Some(start + ms(64 * 106)));
    }
}

#[test]
fn a_unit_reads_nothing_while_it_is_busy() {
    let cases: [(_, _, &[u8], _); 6] = [
        (Board::Rgb2024, Arduino::Mega, b"%", 64_000),
        (Board::Busylight2024, Arduino::Mega, b"%", 1400),
        (Board::Mono2024, Arduino::Mega, b"=*=", 19_600),
        (Board::Busylight2024, Arduino::Mega, b"MRSOS\x1b", 7541),
        (Board::Rgb2024, Arduino::Due, b"=355?", 5000),
        (Board::Rgb2024, Arduino::Mega, b"=355?", 0),
    ];
    for (board, arduino, command, deaf) in cases {
        let mut unit = SimBoard::new(board);
        unit.arduino = arduino;
        unit.exchange(command, START);
        assert_eq!(unit.ready_at(), ms(deaf), "{}", command.escape_ascii());
        unit.exchange(&[END; 100], START);
        assert_eq!(
            unit.bytes_lost > 0,
            board.is_sign() && arduino == Arduino::Mega && deaf > 0
        );
    }
}

#[test]
fn what_a_restart_keeps_depends_on_firmware_and_eeprom() {
    let cases = [
        (BusFirmware::Repaired, Arduino::Mega, true, "S1"),
        (BusFirmware::Published, Arduino::DueWithEeprom, false, "S1"),
        (BusFirmware::Repaired, Arduino::Due, false, ""),
    ];
    for (firmware, arduino, keeps_address, serial) in cases {
        let mut sign = SimBoard::new(Board::Rgb2024);
        sign.firmware = firmware;
        sign.arduino = arduino;
        sign.exchange(b"=355?\x04=#S1$#=\x04", START);
        assert!(
            sign.picture(START).0[57..]
                .iter()
                .any(|stripe| stripe.lit() != 0),
            "the storing mark"
        );
        sign.restart(ms(20_000));
        let identity = sign.identity(ms(20_000));
        assert_eq!(
            (identity.address.is_some(), &identity.serial[..]),
            (keeps_address, serial)
        );
    }
}

#[test]
fn the_speaker_plays_until_an_empty_tune_and_morse_takes_its_loop() {
    let mut light = after(Board::Busylight2024, b"BLC50aR05$\x04X\x04");
    light.exchange(b"B.$\x04", ms(200));
    let on = SpeakerSound::Buzz;
    let off = SpeakerSound::Off;
    let change = |at, sound| SoundChange { at: ms(at), sound };
    assert_eq!(
        light.speaker.changes(START, ms(900)),
        [
            change(0, on),
            change(100, off),
            change(150, on),
            change(200, off)
        ]
    );
    let pass = MorseText::new("E").unwrap().duration(MorseOutput::Speaker);
    assert_eq!(
        after(Board::Busylight2024, b"M_E\x1b\x04")
            .speaker
            .sound_at(pass),
        off
    );
    assert_eq!(
        after(Board::Busylight2024, b"BLR01$\x04M_E\x1b\x04")
            .speaker
            .sound_at(pass),
        on
    );
}

#[test]
fn every_beep_sounds_on_a_mega() {
    for hundredths in 0..=u8::MAX {
        let beep = Command::Beep {
            looping: false,
            tune: Tune::new(vec![Note::beep(hundredths)]).unwrap(),
        };
        assert_ne!(
            after(Board::Rgb2024, &beep.encode(Board::Rgb2024).unwrap())
                .speaker
                .sound_at(START),
            SpeakerSound::Off
        );
    }
}

#[test]
fn the_error_shows_until_its_strobe_is_replaced() {
    let mut light = after(Board::Busylight2024, b"!\x04SG\x04");
    assert_eq!((light.errors, light.error_showing()), (1, true));
    light.exchange(b"X\x04", START);
    assert_eq!((light.errors, light.error_showing()), (1, false));
}

#[test]
fn a_2023_busylight_misreports_its_sequences() {
    let report = |board| after(board, b"FG_Y$\x04").lights(START);
    assert_eq!(report(Board::Busylight2023).flash.steps, "B_r");
    for (board, steps) in [(Board::Busylight2023, "?_?"), (Board::Busylight2024, "G_Y")] {
        assert_eq!(
            report(board).without_false_letters(board).flash.steps,
            steps
        );
    }
}

#[test]
fn a_picture_is_garbled_by_movement_that_is_under_way() {
    // The first plane arrives two steps before the others.
    let first_plane = |moving: &[u8]| {
        let mut sign = after(Board::Rgb2024, &[moving, b"I.:.ff$"].concat());
        let before_the_rest = sign.picture(ms(1000));
        sign.exchange(b"$$$\x04", ms(200));
        (
            before_the_rest != Picture::BLANK,
            sign.picture(ms(200))
                .0
                .iter()
                .position(|stripe| stripe.lit() != 0),
        )
    };
    assert_eq!(first_plane(b""), (false, Some(10)));
    assert_eq!(first_plane(b"<L \x1b\x04"), (true, Some(8)));
    assert_eq!(first_plane(b"T..L\x1b\x04"), (true, Some(10)));
}

#[test]
fn published_firmware_does_not_obey_the_guides_frames() {
    let outcome = |board, firmware, bytes: &[u8]| {
        let mut unit = on_bus(board, firmware);
        unit.exchange_on_usb(b"SY\x04", START);
        unit.exchange(bytes, START);
        (lit(&unit, START), unit.errors)
    };
    assert_eq!(
        outcome(Board::Busylight2024, BusFirmware::Repaired, b"\x93SG"),
        ("G".into(), 0)
    );
    assert_eq!(
        outcome(Board::Busylight2024, BusFirmware::Published, b"\x93SG"),
        ("rW".into(), 1)
    );
    assert_eq!(
        outcome(Board::Busylight2023, BusFirmware::Published, b"\x93SG"),
        ("".into(), 0)
    );
    assert_eq!(
        outcome(Board::Busylight2024, BusFirmware::Published, b"\xb3277SG"),
        ("G".into(), 0)
    );
}

#[test]
fn published_firmware_draws_its_address_list_and_cuts_its_replies() {
    let mut sign = on_bus(Board::Mono2024, BusFirmware::Published);
    assert_eq!(sign.exchange(b"\xb317I.0.ff$$\xb317?", START), b"");
    assert_eq!(
        sign.picture(START).0[..4]
            .iter()
            .map(|stripe| stripe.lit())
            .collect::<Vec<_>>(),
        [1, 7, 0xFF, 0]
    );
    assert!(sign.reply_lost.starts_with(b"\xd3L0"));
}

#[test]
fn the_preview_of_lights_has_the_firmwares_quirks() {
    let level = |lights: &Lights, board: Board, matrix_is_lit, at| {
        lights
            .levels_on(board, board.spec().letters, matrix_is_lit, ms(at))
            .0[0]
    };
    let both = Lights::new(Mode::Steady, "G", "G").unwrap();
    assert_eq!(
        [10, 1000, 2060].map(|at| level(&both, Board::Rgb2024, false, at)),
        [1.0, 0.0, 1.0]
    );
    let timed = Lights {
        timing: FlashTiming::from_codes(*b"0200"),
        ..Lights::new(Mode::Flash, "GR", "").unwrap()
    };
    assert_eq!(
        [false, true].map(|is_lit| level(&timed, Board::Rgb2024, is_lit, 400)),
        [0.0, 1.0]
    );
    let fading = Lights {
        timing: FlashTiming::from_codes(*b"::::"),
        ..timed
    };
    assert!(
        level(&fading, Board::Rgb2024, false, 300) < 0.5
            && level(&fading, Board::Busylight2024, false, 300) == 1.0
    );
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!(
        (value - expected).abs() <= expected * share,
        "{value} is not near {expected}"
    );
}

fn lit_sign(board: Board, baud: u32) -> SimBoard {
    let mut sign = SimBoard::wired(board, None, LineSettings::at(baud));
    sign.exchange(b"T...Hello\x1b\x04", START);
    sign
}

#[test]
fn the_matrix_is_dark_while_the_answer_to_q_leaves() {
    for (board, baud, seconds) in [
        (Board::Rgb2024, 9600, 0.54),
        (Board::Mono2024, 9600, 0.27),
        (Board::Rgb2024, 31_250, 0.17),
    ] {
        for small_buffer in [false, true] {
            let mut sign = lit_sign(board, baud);
            sign.limits.small_buffer = small_buffer;
            sign.exchange(b"Q\x04", ms(1000));
            let dark = sign.dark_time();
            assert_near(dark.as_secs_f64(), seconds, 0.04);

            let text = sign.picture(ms(1000));
            assert_ne!(text, Picture::BLANK);
            assert_eq!(sign.visible_picture(ms(999)), text);
            assert_eq!(sign.visible_picture(ms(1000) + dark / 2), Picture::BLANK);
            assert_eq!(sign.visible_picture(ms(1000) + dark), text);

            sign.exchange(b"Q\x04", ms(2000));
            assert_eq!(sign.dark_time(), dark * 2);
        }
    }
}

#[test]
fn only_bytes_beyond_the_transmit_buffer_darken_the_matrix() {
    let mut sign = lit_sign(Board::Rgb2024, 9600);
    assert!(sign.exchange(b"?\x04", ms(1000)).len() <= 65);
    assert_eq!(sign.dark_time(), Duration::ZERO);

    sign.exchange(format!("F{}$\x04", "GR".repeat(30)).as_bytes(), ms(2000));
    let beyond = sign.exchange(b"?\x04", ms(3000)).len() - 65;
    assert_near(
        sign.dark_time().as_secs_f64(),
        beyond as f64 * 0.00104,
        0.01,
    );
}

#[test]
fn replies_in_a_row_share_the_transmit_buffer() {
    let mut sign = lit_sign(Board::Rgb2024, 9600);
    let beyond = sign.exchange(&b"?\x04".repeat(6), ms(1000)).len() - 65;
    assert_near(
        sign.dark_time().as_secs_f64(),
        beyond as f64 * 0.00104,
        0.01,
    );
}

#[test]
fn dark_time_counts_only_while_there_is_something_to_show() {
    assert_eq!(after(Board::Rgb2024, b"Q\x04").dark_time(), Duration::ZERO);

    let mut sign = lit_sign(Board::Rgb2024, 9600);
    sign.exchange(b"Q\x04", ms(1000));
    sign.restart(ms(1100));
    assert_eq!(sign.dark_time(), ms(100));
}

#[test]
fn the_dimmer_and_each_further_colour_slow_the_refresh() {
    let refresh_hz = |board, colour: char, level: u8| {
        let commands = format!("D_{level:02x}\x04K{colour}\x04T...Hello\x1b\x04");
        after(board, commands.as_bytes()).refresh_hz(START).unwrap()
    };
    // The firmware's rates at 100, 95, 90, 75, 50 and 0 percent.
    let measured = [
        (255, 120.0, 43.0),
        (242, 77.0, 25.0),
        (230, 56.0, 18.0),
        (191, 31.0, 10.5),
        (128, 18.0, 6.0),
        (0, 9.8, 3.2),
    ];
    for (level, red, white) in measured {
        assert_near(refresh_hz(Board::Rgb2024, '1', level), red, 0.03);
        assert_near(refresh_hz(Board::Rgb2024, '7', level), white, 0.06);
    }
    let red = refresh_hz(Board::Rgb2024, '1', 255);
    assert_near(refresh_hz(Board::Rgb2024, '3', 255), red / 2.0, 0.001);
    assert_eq!(
        refresh_hz(Board::Rgb2024, '9', 255),
        red,
        "flashing is no colour"
    );
    assert_eq!(refresh_hz(Board::Mono2024, '7', 255), red);
    assert_eq!(SimBoard::new(Board::Rgb2024).refresh_hz(START), None);
}

/// The seconds from one lighting of a lamp to the next, when it flashes with `timing`.
fn flash_period(mut sign: SimBoard, timing: &str) -> f64 {
    sign.exchange(format!("F/{timing}G$\x04").as_bytes(), START);
    let is_lit = |at: u64| lit(&sign, ms(at)) == "G";
    let mut lightings = (1..6000).filter(|&at| is_lit(at) && !is_lit(at - 1));
    let first = lightings.next().unwrap();
    let second = lightings.next().unwrap();
    ms(second - first).as_secs_f64()
}

#[test]
fn timed_flashing_loses_its_timing_while_the_matrix_is_lit() {
    for (timing, seconds) in [("0101", 0.75), ("0505", 1.55), ("5555", 1.56)] {
        let period = flash_period(lit_sign(Board::Rgb2024, 9600), timing);
        assert_near(period, seconds, 0.02);
    }
    assert!(flash_period(SimBoard::new(Board::Rgb2024), "0101") < 0.25);
}

#[test]
fn a_mono_sign_flashes_text_in_colour_9() {
    let flashes = |bytes: &[u8]| after(Board::Mono2024, bytes).picture(START).flashes();
    assert!(flashes(b"K9\x04T...Hello\x1b\x04"));
    assert!(!flashes(b"K1\x04T...Hello\x1b\x04"));
}

fn restarted(mut unit: SimBoard) -> SimBoard {
    unit.limits.start_up = START_UP;
    unit.restart(START);
    unit
}

#[test]
fn a_byte_soon_after_a_restart_keeps_a_mega_in_its_boot_loader() {
    for (at, leaves_at) in [(0, 900), (69, 900), (70, 9070), (899, 9899)] {
        let mut sign = restarted(SimBoard::new(Board::Rgb2024));
        assert_eq!(sign.exchange(b"Q\x04", ms(at)), b"");
        assert!(sign.is_in_boot_loader(ms(leaves_at - 1)));
        assert!(!sign.is_in_boot_loader(ms(leaves_at)));
        assert_eq!(sign.ready_at(), ms(leaves_at - 900) + START_UP);
    }
}

#[test]
fn a_byte_after_the_boot_loader_is_answered_when_the_banners_end() {
    let mut sign = restarted(SimBoard::new(Board::Rgb2024));
    assert!(sign.exchange(b"Q\x04", ms(900)).starts_with(b"Q0C="));
    assert_eq!(sign.ready_at(), START_UP);
}

#[test]
fn asking_once_a_second_keeps_a_mega_in_its_boot_loader_until_silence_or_a_restart() {
    let stuck = || {
        let mut sign = restarted(SimBoard::new(Board::Rgb2024));
        for second in 0..100 {
            assert_eq!(sign.exchange(b"?\x04", ms(500 + 1000 * second)), b"");
        }
        sign
    };
    let mut sign = stuck();
    assert!(sign.is_in_boot_loader(ms(108_499)));
    assert!(sign.exchange(b"?\x04", ms(108_500)).starts_with(b"L0"));

    let mut sign = stuck();
    sign.restart(ms(100_000));
    assert!(!sign.is_in_boot_loader(ms(100_900)));
    assert_eq!(sign.ready_at(), ms(100_000) + START_UP);
}

#[test]
fn only_usb_holds_a_boot_loader_and_only_a_megas() {
    let mut due = SimBoard::new(Board::Rgb2024);
    due.arduino = Arduino::Due;
    let light = SimBoard::new(Board::Busylight2024);
    let mega_on_bus = on_bus(Board::Rgb2024, BusFirmware::Repaired);
    for unit in [due, light, mega_on_bus] {
        let mut unit = restarted(unit);
        unit.exchange(b"X\x04", ms(500));
        assert!(!unit.is_in_boot_loader(ms(900)));
        assert_eq!(unit.ready_at(), START_UP);
    }

    let mut instant = SimBoard::new(Board::Rgb2024);
    instant.restart(START);
    assert!(instant.exchange(b"?\x04", ms(500)).starts_with(b"L0"));
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn a_unit_answers_after_any_bytes_and_a_restart(
        board in select(&BOARDS[..]),
        firmware in select(&[BusFirmware::Published, BusFirmware::Repaired][..]),
        parts in vec((any::<bool>(), 0..300u64, select(vec![
            &b"\x04"[..], b"\x1b", b"$", b"\xb310", b"\xb3;a", b"\x93", b"\xbf", b"T...", b"TM.?", b"<L", b"I.~<", b"B.",
            b"BL", b"M_", b"MG", b"F/0000", b"F", b"*", b"HK", b"D", b"A5", b"R", b"ff", b"8", b"_", b"G", b"\x06", b"\x0b",
            b"\x08", b"\x18", b"\x7e", b"=#", b"#=", b"Q", &[b'0'; 250],
        ])), 0..40),
    ) {
        let mut unit = on_bus(board, firmware);
        let mut now = START;
        for (on_usb, wait, bytes) in parts {
            now += ms(wait);
            if on_usb { unit.exchange_on_usb(bytes, now) } else { unit.exchange(bytes, now) };
            _ = (unit.picture(now), unit.lights(now), unit.speaker.sound_at(now));
        }
        unit.restart(now);
        prop_assert!(Reply::decode(&unit.exchange_on_usb(b"?\x04", now), board.spec().dialect).frame().is_some());
    }
}
