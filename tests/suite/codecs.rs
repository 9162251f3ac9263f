//! Properties of the codecs.

use proptest::{collection::vec, prelude::*, sample::select};
use signalbox::protocol::{
    Decoded, dss, notation, readerboard::*, ricelake, seven_segment::Digits,
};

use crate::common::{cases, samples::BOARDS};

fn command(board: Board) -> impl Strategy<Value = Command> {
    let column = || (0..64usize).prop_map(Column::clamped);
    let colour = || (0..16u8).prop_map(Colour::from_bits);
    // A 2023 Busylight takes a letter that it lacks for an error.
    let lamps = if board == Board::Busylight2023 {
        "[BRrYG0-9_]{0,64}"
    } else {
        "[A-Za-z0-9_]{0,64}"
    };
    let steps = || lamps.prop_map(|codes| codes.parse::<Sequence>().unwrap());
    let text = || vec(0x20..=0xFFu8, 0..=255).prop_map(|bytes| SignString::new(bytes).unwrap());
    let transition = || select(Transition::all().collect::<Vec<_>>());
    let baud = || select(BaudRate::all().collect::<Vec<_>>());
    let timing = prop::option::of([b'0'..=b'o', b'0'..=b'o', b'0'..=b'o', b'0'..=b'o'])
        .prop_map(|codes| FlashTiming::from_codes(codes?));
    let image = (
        any::<bool>(),
        prop::option::of(column()),
        transition(),
        vec(vec(any::<u8>(), 0..=64), board.spec().planes),
    );
    let accidental = select(vec![
        Accidental::Natural,
        Accidental::Sharp,
        Accidental::Flat,
    ]);
    let note = (
        prop::char::range('A', 'H'),
        accidental,
        0..=8u8,
        any::<u8>(),
    )
        .prop_map(|(letter, accidental, octave, hundredths)| Note {
            pitch: Pitch::new(letter, accidental, octave).ok(),
            hundredths,
        });
    let output = prop::option::of(0..8usize).prop_map(|place| {
        place
            .map(Led::at)
            .map_or(MorseOutput::Speaker, MorseOutput::Lamp)
    });
    prop_oneof![
        (any::<bool>(), vec(note, 0..=Tune::LIMIT)).prop_map(|(looping, notes)| Command::Beep {
            looping,
            tune: Tune::new(notes).unwrap()
        }),
        (output, "[A-Za-z0-9 .,?$_]{0,40}").prop_map(|(output, text)| Command::Morse {
            output,
            text: text.parse().unwrap()
        }),
        "[ -#%-~]{0,6}".prop_map(|serial| Command::SetSerial(serial.parse().unwrap())),
        select(vec![
            Command::LightsOff,
            Command::Query,
            Command::QueryLights,
            Command::Clear,
            Command::LampTest,
            Command::Banners,
            Command::StoreDimmers
        ]),
        steps().prop_map(Command::Strobe),
        steps().prop_map(Command::SteadyMany),
        (timing, steps()).prop_map(|(timing, steps)| Command::Flash { timing, steps }),
        column().prop_map(Command::Cursor),
        colour().prop_map(Command::Colour),
        prop::array::uniform8(colour()).prop_map(Command::ColourBar),
        (0..=8usize).prop_map(|height| Command::Bar(BarHeight::clamped(height))),
        any::<u8>().prop_map(|level| Command::Dim {
            what: Dimmer::Matrix,
            level
        }),
        (any::<bool>(), text()).prop_map(|(looping, text)| Command::Scroll { looping, text }),
        (any::<bool>(), transition(), text()).prop_map(|(merge, transition, text)| Command::Text {
            merge,
            transition,
            text
        }),
        image.prop_map(|(merge, at, transition, planes)| {
            Command::Image(Image {
                merge,
                at: at.map_or(Position::Cursor, Position::Column),
                transition,
                planes,
            })
        }),
        (prop::option::of(0..64usize), baud(), baud(), 0..16usize).prop_map(
            |(address, usb_baud, bus_baud, global)| {
                Command::Configure(Settings {
                    address: address.map(Address::clamped),
                    usb_baud,
                    bus_baud,
                    global: GlobalAddress::clamped(global),
                })
            }
        ),
    ]
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn a_command_decodes_to_itself_and_no_sooner((board, command) in select(&BOARDS[..]).prop_flat_map(|it| (Just(it), command(it)))) {
        if let Ok(bytes) = command.encode(board) {
            prop_assert!(!bytes.contains(&END));
            prop_assert_eq!(Command::decode(&bytes, board), Decoded::Frame { value: command, used: bytes.len() });
            prop_assert_eq!(Command::decode(&bytes[..bytes.len() - 1], board), Decoded::NeedMore);
            let mut unit = signalbox::sim::SimBoard::new(board);
            let reply = unit.exchange(&usb_frame(&bytes), Default::default());
            prop_assert_eq!((unit.errors, unit.obeyed), (0, u64::from(reply.is_empty())), "a unit takes it as one command");
        }
    }

    #[test]
    fn a_bus_frame_reaches_exactly_its_units_with_its_body(units in vec(0..64usize, 1..40), body in vec(any::<u8>(), 0..80)) {
        let global = GlobalAddress::FACTORY;
        let units: Vec<_> = units.into_iter().filter(|&unit| unit != 15).map(Address::clamped).collect();
        let bytes: Vec<u8> = Header::reaching(&units, global).iter().flat_map(|header| bus_frame(header, &body)).collect();
        let frames = BusDecoder::split(&bytes);
        prop_assert!(frames.iter().all(|(_, heard)| *heard == body));
        for unit in (0..64).map(Address::clamped) {
            let times = frames.iter().filter(|(header, _)| header.reaches(unit, global)).count();
            prop_assert_eq!(times, usize::from(units.contains(&unit)));
        }
    }

    #[test]
    fn a_scale_reply_is_read_whatever_its_address(address: u8, body in "[ -~\r\n]{0,40}") {
        let reply = ricelake::Reply { address, body: body.into() };
        let bytes = [&[0x00, 0xFF], &reply.encode()[..]].concat();
        prop_assert_eq!(ricelake::Reply::decode(&bytes), Decoded::Frame { value: reply, used: bytes.len() });
    }

    #[test]
    fn no_scale_command_holds_a_control_code(text in "[A-Z\n\r\x02\x03é]{0,6}") {
        if let Ok(command) = ricelake::Command::new(&text) {
            let bytes = command.encode(b'A');
            prop_assert!(bytes[1..bytes.len() - 1].iter().all(|byte| (0x20..0x7F).contains(byte)));
        }
    }

    #[test]
    fn a_number_on_the_display_is_rounded_and_never_cut(thousandths in -20_000_000..200_000_000i64) {
        let number = ricelake::Decimal::new(thousandths, 3);
        match Digits::fit(&number.to_string()) {
            Ok(fitted) => {
                let shown: ricelake::Decimal = fitted.digits.to_string().parse().unwrap();
                prop_assert!((shown - number).abs() <= ricelake::Decimal::new(5, shown.scale() + 1));
            }
            Err(_) => prop_assert!(!(-9_999_499..=99_999_499).contains(&thousandths)),
        }
    }

    #[test]
    fn notations_read_back(bytes in vec(any::<u8>(), 0..60)) {
        prop_assert_eq!(&notation::unescape(&notation::escape(&bytes)).unwrap(), &bytes);
        prop_assert_eq!(&notation::unhex(&notation::hex(&bytes)).unwrap(), &bytes);
    }

    #[test]
    fn decoders_always_make_progress_on_garbage(bytes in vec(prop_oneof![any::<u8>(), select(&b"Q0C=L$FS_@\n\r\x02\x03\x13#"[..])], 0..60)) {
        fn sound<T>(decoded: Decoded<T>, length: usize) -> bool {
            match decoded {
                Decoded::NeedMore => true,
                Decoded::Frame { used, .. } | Decoded::Invalid { used, .. } => (1..=length).contains(&used),
            }
        }
        let length = bytes.len();
        prop_assert!(sound(Reply::decode(&bytes, Dialect::Y2023), length) && sound(Reply::decode_from_bus(&bytes), length));
        prop_assert!(sound(Command::decode(&bytes, Board::Rgb2024), length) && sound(Digits::decode(&bytes), length));
        prop_assert!(sound(dss::Status::decode(&bytes), length) && sound(ricelake::Reply::decode(&bytes), length));
    }
}
