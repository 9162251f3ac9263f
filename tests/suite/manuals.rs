//! The codecs against bytes from the makers' manuals.

use signalbox::protocol::{
    Decoded, dss,
    readerboard::*,
    ricelake::{self, Condition, Reading, Unit},
    seven_segment::{Digits, segments},
};

fn addresses(numbers: &[u8]) -> Vec<Address> {
    numbers
        .iter()
        .map(|&number| Address::new(number).unwrap())
        .collect()
}

#[test]
fn switch_commands_and_replies() {
    use dss::Command::*;
    let examples = [
        (On(15), [0x13, 0x30, 0x46, 0x01]),
        (On(33), [0x13, 0x32, 0x31, 0x01]),
        (AllOff, [0x13, 0x12, 0x12, 0x04]),
        (Status(11), [0x13, 0x30, 0x42, 0x06]),
        (StatusOfAll, [0x13, 0x12, 0x12, 0x06]),
    ];
    for (command, bytes) in examples {
        assert_eq!(
            (command.encode(), dss::Command::decode(&bytes).frame()),
            (bytes, Some(command))
        );
    }
    let replies = [
        ("A0B01\r", 11, false, true),
        ("A0100\r", 1, false, false),
        ("A0210\r", 2, true, false),
        ("A0300\r", 3, false, false),
        ("A1101\r", 17, false, true),
    ];
    for (bytes, address, selected, cts) in replies {
        assert_eq!(
            dss::Status::decode(bytes.as_bytes()).frame(),
            Some(dss::Status {
                address,
                selected,
                cts
            })
        );
    }
    let on = |address| {
        (1..)
            .zip(dss::dip_switches(address))
            .filter(|(_, on)| *on)
            .map(|(number, _)| number)
            .collect::<Vec<u8>>()
    };
    assert_eq!((on(21), on(123)), (vec![1, 3, 5], vec![1, 2, 4, 5, 6, 7]));
}

#[test]
fn scale_frames() {
    assert_eq!(
        ricelake::Command::new("XG#1").unwrap().encode(b'A'),
        b"\x02AXG#1\r"
    );
    let reply = |bytes: &[u8]| ricelake::Reply::decode(bytes).frame().unwrap();
    let reading = Reading::from_weight(&reply(b"\x02A 1234.00 lb\r\n\x03\r").body).unwrap();
    assert_eq!(
        (reading.weight.unwrap().to_string(), reading.unit),
        ("1234.00".into(), Some(Unit::Pound))
    );
    assert!(reply(b"\x02A??\x03\r").is_refusal());
    assert_eq!(
        reply(b"\x02Aone\rtwo\r\nthree\r\x03\r").text(),
        "one\ntwo\nthree"
    );
    assert_eq!(
        ricelake::Reply::decode(b"\x02A 1234.00 lb\r"),
        Decoded::NeedMore
    );
    assert_eq!(
        ricelake::error_words(64 + 65536),
        [
            "Battery is low (BATTERYERR)",
            "A/D converter fault (ADPHYSICALERR)"
        ]
    );
}

#[test]
fn a_weight_that_is_not_good_has_no_number() {
    let stream = |text: &str| {
        Reading::from_stream(text.as_bytes())
            .map(|it| (it.weight.map(|it| it.to_string()), it.condition))
    };
    assert_eq!(
        stream("\x02-  12,50KNM"),
        Ok((Some("-12.50".into()), Condition::Motion))
    );
    assert_eq!(stream(" 9999.00LGO"), Ok((None, Condition::Overload)));
    assert_eq!(stream("   12.50LGI"), Ok((None, Condition::Invalid)));
    assert!(stream("   1.50LG ").is_err(), "a digit was lost");
    for (field, condition) in [
        ("&&&&&& lb", Condition::Overload),
        ("------", Condition::Overload),
        (":::::: kg", Condition::Underrange),
    ] {
        let reading = Reading::from_weight(field.as_bytes()).unwrap();
        assert_eq!((reading.weight, reading.condition), (None, condition));
    }
}

#[test]
fn seven_segment_strings() {
    let wire = |text| {
        Digits::fit(text).map(|fitted| String::from_utf8(fitted.digits.encode().into()).unwrap())
    };
    let examples = [
        ("12.5", "#  125H"),
        ("12,5", "#  125H"),
        ("-1.25", "# -125D"),
        ("1.2345", "#12345A"),
        ("3.141592", "#31416A"),
        ("9999.96", "#10000@"),
        ("-0.00001", "#00000A"),
        ("HELLO", "#HELLO@"),
        ("a#b", "#aWb  @"),
    ];
    for (typed, bytes) in examples {
        assert_eq!(wire(typed).as_deref(), Ok(bytes), "{typed}");
    }
    for refused in ["100000", "-10000", "99999.5", "TOOLONG", "1,234,567"] {
        assert!(wire(refused).is_err(), "{refused}");
    }
    assert_eq!(Digits::fit("MAX").unwrap().unshowable, ['M', 'X']);
    for [typed, shown_as] in [
        b"aA", b"Bb", b"Dd", b"eE", b"fF", b"g9", b"I1", b"O0", b"S5", b"?W",
    ] {
        assert_eq!(segments(*typed), segments(*shown_as));
    }
    assert_eq!(
        b"ij-_^%oW ".map(|character| segments(character).count_ones()),
        [1, 2, 1, 1, 1, 4, 4, 3, 0]
    );
}

#[test]
fn bus_headers_and_escapes() {
    let global = GlobalAddress::FACTORY;
    let headers = |units: &[u8]| {
        Header::reaching(&addresses(units), global)
            .iter()
            .map(Header::encode)
            .collect::<Vec<_>>()
    };
    assert_eq!(headers(&[3]), [[0x93]]);
    assert_eq!(headers(&[40]), [[0xBF, 1, 40]]);
    assert_eq!(headers(&[9, 2, 2]), [[0xBF, 2, 2, 9]]);
    assert_eq!(
        headers(&(1..=16).collect::<Vec<_>>())
            .iter()
            .map(Vec::len)
            .collect::<Vec<_>>(),
        [1, 17]
    );
    assert_eq!(
        (
            Header::all_off(global).encode(),
            Header::everyone(global).encode()
        ),
        (vec![0x8F], vec![0x9F])
    );
    let escaped = bus_frame(&Header::everyone(global), &[0xC4, 0x7E, 0x7F, 0xFE, 0xFF]);
    assert_eq!(
        escaped[1..],
        [0x7E, 0x44, 0x7F, 0x7E, 0x7F, 0x7F, 0x7E, 0x7E, 0x7E, 0x7F]
    );
    assert_eq!(
        reply_frame(addresses(&[20])[0], global, b"L"),
        [0xFF, 1, 20, b'L']
    );
}

#[test]
fn the_two_dialects_differ_on_address_47_and_on_off() {
    let configure = |address: Option<u8>, board| {
        Command::Configure(Settings {
            address: address.map(|it| Address::new(it).unwrap()),
            ..Settings::default()
        })
        .encode(board)
    };
    assert_eq!(configure(None, Board::Busylight2023).unwrap(), b"=_55?");
    assert_eq!(configure(None, Board::Busylight2024).unwrap(), b"=.55?");
    assert_eq!(configure(Some(47), Board::Rgb2024).unwrap(), b"=_55?");
    assert!(
        configure(Some(47), Board::Busylight2023).is_err()
            && configure(Some(16), Board::Sign2023).is_err()
    );
    assert_eq!(
        [16, 47, 48].map(|column| Column::new(column).unwrap().code()),
        *b"@_`"
    );
}

#[test]
fn a_2023_sign_is_understood_and_an_early_one_is_named() {
    let reply = format!("QL=35A?$V1.0$R1.2$SR42$M81{}\n", "00".repeat(63));
    let Some(Reply::Identity(unit)) = Reply::decode(reply.as_bytes(), Dialect::Y2023).frame()
    else {
        panic!("not read")
    };
    assert_eq!(
        (unit.board, unit.address, &*unit.serial),
        (Board::Sign2023, Some(addresses(&[3])[0]), "R42")
    );
    assert_eq!(
        (unit.bus_baud.unwrap().get(), unit.planes[0][0]),
        (38_400, 0x81)
    );
    let early = Reply::decode(b"QMV1.0$R0.1$\n", Dialect::Y2023);
    assert!(matches!(
        early,
        Decoded::Invalid {
            why: signalbox::protocol::Error::EarlyFirmware,
            ..
        }
    ));
}

#[test]
fn sound_and_serial_commands() {
    let beeps = |notes| Command::Beep {
        looping: true,
        tune: Tune::new(notes).unwrap(),
    };
    let morse = |output, text: &str| Command::Morse {
        output,
        text: text.parse().unwrap(),
    };
    let (speaker, red) = (
        MorseOutput::Speaker,
        MorseOutput::Lamp(Led::new('R').unwrap()),
    );
    let flat = Note {
        pitch: Pitch::new('B', Accidental::Flat, 3).ok(),
        hundredths: 255,
    };
    let examples: [(_, &[u8], _); 5] = [
        (
            beeps(vec![Note::beep(10), Note::rest(5), flat]),
            b"BLC50aR05Bb3ff$",
            "Play 2.70 s of beeps in a loop",
        ),
        (
            morse(speaker, "SOS"),
            b"M_SOS\x1b",
            "Send “SOS” in Morse on the speaker",
        ),
        (
            morse(red, "SOS"),
            b"MRSOS\x1b",
            "Send “SOS” in Morse on light R",
        ),
        (
            Command::SetSerial("AB1234".parse().unwrap()),
            b"=#AB1234$#=",
            "Set the serial number to “AB1234”",
        ),
        (Command::Banners, b"=*=", "Show the start-up banners"),
    ];
    for (command, bytes, words) in examples {
        assert_eq!(
            (
                &command.encode(Board::Busylight2024).unwrap()[..],
                &command.to_string()[..]
            ),
            (bytes, words)
        );
        assert!(
            command.encode(Board::Busylight2023).is_err()
                && command.encode(Board::Sign2023).is_err()
        );
    }
    let long = beeps(vec![Note::beep(1); 65]);
    assert!(long.encode(Board::Rgb2024).is_ok() && long.encode(Board::Busylight2024).is_err());
    assert!(Tune::new(vec![Note::rest(1); 128]).is_err());
    let fits = |output, digits| {
        morse(output, &"0".repeat(digits))
            .encode(Board::Rgb2024)
            .is_ok()
    };
    assert_eq!(
        [fits(speaker, 21), fits(speaker, 22), fits(red, 126)],
        [true, false, true]
    );
    assert!(
        morse(MorseOutput::Lamp(Led::PAUSE), "E")
            .encode(Board::Rgb2024)
            .is_err()
    );
    assert!(
        ["é", "=", "\x1b"]
            .iter()
            .all(|text| MorseText::new(text).is_err())
    );
    assert!(
        ["1234567", "A$", "\x04"]
            .iter()
            .all(|text| SerialNumber::new(text).is_err())
    );
    let millis = |text, output| MorseText::new(text).unwrap().duration(output).as_millis();
    assert_eq!(
        [millis("SOS", red), millis("", red), millis("E", speaker)],
        [7541, 3950, 6420]
    );
}
