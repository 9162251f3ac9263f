//! A program written against the first release's `signalbox::protocol`. It compiled and passed there, so it is only
//! ever added to. Its struct literals and matches have no `..` and no `_` wherever that release allowed it.

use std::{
    fmt::{Debug, Display},
    hash::Hash,
    num::NonZeroU32,
    ops::Deref,
    panic::{RefUnwindSafe, UnwindSafe},
    str::FromStr,
    time::Duration,
};

use serde::{Serialize, de::DeserializeOwned};
use signalbox::protocol::{
    DataBits, Decoded, Error, LineSettings, Model, Parity, dss, is_stray, notation,
    readerboard::*,
    ricelake::{self, Condition, Decimal, Key, Reading, Unit},
    seven_segment::{self, Digits, Fitted},
};

type Result<T = ()> = std::result::Result<T, Error>;

/// Compiles only if each type has the bounds, and can still be shared between threads.
macro_rules! have {
    ($([$($bounds:tt)+] $($kind:ty),+;)+) => {$({
        fn check<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static + $($bounds)+>() {}
        $(check::<$kind>();)+
    })+};
}

const _: fn() = || {
    have! {
        [Sized] Spec;
        [Clone + Default] BusDecoder;
        [Clone + Eq] Decoded<u8>, Error, Image, Command, Header, BusEvent, SequenceReport, LightReport, Identity, Reply,
            Sequence, SignString, ricelake::Command, ricelake::Reply, Fitted;
        [Copy + Eq] dss::Command, dss::Status, DataBits, Parity, LineSettings, Model, Dialect, Pace, Dimmer, Eeprom,
            Speaker, Settings, Concern, Position, Colour, Transition, FlashTiming, Key, Unit, Condition, Reading, Digits;
        [Copy + Ord] Board, BaudRate, Led;
        [Default] DataBits, Parity, LineSettings, SequenceReport, LightReport, Settings, Colour, Transition, Sequence,
            SignString;
        [Display] dss::Command, dss::Status, LineSettings, Command, LightReport, Reply, Header, BaudRate, Settings,
            Condition, Reading, Digits;
        [std::error::Error] Error, Concern;
        [Hash] Colour;
        [Deref<Target = [Led]>] Sequence;
        [Serialize] dss::Status;
        [Serialize + DeserializeOwned] DataBits, Parity, LineSettings, FlashTiming;
        [Display + FromStr<Err = Error> + Serialize + DeserializeOwned] Model, Colour, Transition, Sequence, Unit;
        [Copy + Default + Ord + Hash + Display + Serialize + DeserializeOwned + TryFrom<u32, Error = Error> + Into<usize>]
            Address, GlobalAddress, Column, Font, BarHeight, Tenths;
    }
};

#[test]
fn lines_models_and_notation() -> Result {
    const LINE: LineSettings = LineSettings::at(1200);
    let line = LineSettings {
        baud: NonZeroU32::new(1200).unwrap(),
        data_bits: DataBits::Eight,
        parity: Parity::None,
    };
    let (DataBits::Seven | DataBits::Eight, Parity::None | Parity::Even | Parity::Odd) =
        (line.data_bits, line.parity);
    assert_eq!(
        (line, line.data_bit_count(), line.wire_time(120)),
        (LINE, 8u32, Duration::from_secs(1))
    );

    let sign = Model::Board(Board::Rgb2024);
    assert!(
        [sign, Model::Switch, Model::Scale, Model::Digits]
            .iter()
            .all(|model| Model::ALL.contains(model))
    );
    assert_eq!(
        (sign.board(), sign.sign(), sign.max_address()),
        (Some(Board::Rgb2024), sign.board(), Some(63u8))
    );
    assert_eq!(
        (sign.title(), Model::Switch.fixed_line()),
        (Board::Rgb2024.spec().title, Some(dss::LINE))
    );
    assert_eq!("readerboard-2024-rgb".parse(), Ok(sign));

    let bytes = b"A\x04\xFF";
    assert_eq!(
        [
            notation::unescape(&notation::escape(bytes))?,
            notation::unhex(&notation::hex(bytes))?
        ],
        [bytes; 2]
    );
    assert!(notation::printf(bytes).contains('A') && is_stray(0xFF));
    Ok(())
}

#[test]
fn errors_and_decoding() {
    let errors = [
        Error::OutOfRange {
            what: "it",
            value: 9u32,
            max: 8u8,
        },
        Error::TooLong {
            what: "it",
            length: 9usize,
            limit: 8usize,
        },
        Error::Unknown {
            what: "it",
            given: String::new(),
            choices: String::new(),
        },
        Error::Forbidden {
            what: "it",
            character: '$',
        },
        Error::Unsupported {
            model: "sign",
            what: "it",
        },
        Error::Malformed("it"),
        Error::EarlyFirmware,
    ];
    let used = |decoded: Decoded<u8>| match decoded.map(u32::from) {
        Decoded::NeedMore => 0usize,
        Decoded::Frame { value: _, used } | Decoded::Invalid { why: _, used } => used,
    };
    assert_eq!(
        errors.map(|why| used(Decoded::Invalid { why, used: 2 })),
        [2; 7]
    );
}

#[test]
fn boards() {
    let &Spec {
        name,
        title: _,
        dialect,
        planes,
        letters,
        places,
        max_address,
        pace,
        native_usb,
        ..
    } = Board::Mono2024.spec();
    assert_eq!(
        (name, dialect, planes, letters),
        ("readerboard-2024-mono", Dialect::Y2024, 2usize, "GyYrRbBW")
    );
    assert_eq!(
        (places, max_address, native_usb, pace.is_some()),
        (8usize, 63u8, false, true)
    );
    assert_eq!(
        Pace {
            bytes_per_second: 800u32,
            burst: 32usize
        }
        .time_for(400),
        Duration::from_millis(500)
    );
    let kinds = [
        Board::Sign2023,
        Board::Busylight2023,
        Board::Rgb2024,
        Board::Busylight2024,
    ]
    .map(|board| {
        [
            Board::SIGNS.contains(&board),
            board.is_sign(),
            board.is_rgb(),
            board.is_2024(),
        ]
        .map(u8::from)
    });
    assert_eq!(kinds, [[1, 1, 0, 0], [0; 4], [1; 4], [0, 0, 0, 1]]);
    assert_eq!(
        (WIDTH, HEIGHT, MAX_LIST, Sequence::LIMIT, SignString::LIMIT),
        (64usize, 8usize, 15usize, 64, 255)
    );
    let controls: [u8; 6] = [
        END,
        control::GO_TO,
        control::FONT,
        control::LEFT,
        control::COLOUR,
        control::RIGHT,
    ];
    assert_eq!(controls, [4, 3, 6, 8, 11, 12]);
}

#[test]
fn small_values() -> Result {
    macro_rules! small_numbers {
        ($($kind:ident $max:literal),+) => {$({
            const HIGHEST: (u8, u8) = ($kind::clamped(999usize).get(), $kind::MAX.code());
            assert_eq!((HIGHEST.0, $kind::from_code(HIGHEST.1)), ($max, Some($kind::new($max)?)));
        })+};
    }
    small_numbers!(Address 63, GlobalAddress 15, Column 63, Font 2, BarHeight 8, Tenths 63);
    assert!(Font::ALL == [Font::FIXED, Font::NARROW, Font::BOLD] && !Font::BOLD.title().is_empty());

    const FLASHING: Colour = Colour::from_bits(1).with_flash(true);
    const FACTS: (u8, u8, bool, bool) = (
        FLASHING.bits(),
        FLASHING.code(),
        FLASHING.is_lit(),
        FLASHING.flashes(),
    );
    assert_eq!(
        (FACTS, Colour::from_code(b'9')),
        ((9, b'9', true, true), Some("flashing-red".parse()?))
    );
    let lit: [Colour; 7] = Colour::LIT;
    let named = [
        Colour::RED,
        Colour::GREEN,
        Colour::YELLOW,
        Colour::BLUE,
        Colour::MAGENTA,
        Colour::CYAN,
        Colour::WHITE,
    ];
    assert!(named.iter().all(|colour| lit.contains(colour)) && !Colour::OFF.is_lit());

    let transitions = {
        use Transition::*;
        let scrolls = [ScrollLeft, ScrollRight, ScrollUp, ScrollDown];
        [
            scrolls,
            [WipeLeft, WipeRight, WipeUp, WipeDown],
            [None, OpenSideways, OpenVertically, Random],
        ]
        .concat()
    };
    for transition in transitions {
        assert_eq!(
            Transition::from_code(transition.code()),
            Transition::all().find(|&it| it == transition)
        );
        assert!(!transition.title().is_empty());
    }

    const PAUSE: u8 = Led::PAUSE.code();
    assert_eq!(
        (PAUSE, Led::new('Y')?.position("GYR", 3)),
        (b'_', Some(1usize))
    );
    assert_eq!(SignString::new(vec![b'A'])?.as_bytes(), b"A");
    Ok(())
}

#[test]
fn commands() -> Result {
    let (led, column) = (Led::new('G')?, Column::new(1)?);
    let (steps, text) = (Sequence::new(vec![led])?, SignString::new(b"Hi".to_vec())?);
    let timing = FlashTiming {
        up: Tenths::new(1)?,
        on: Tenths::new(2)?,
        down: Tenths::new(3)?,
        off: Tenths::new(4)?,
    };
    assert_eq!(FlashTiming::from_codes(timing.codes()), Some(timing));
    let image = Image {
        merge: true,
        at: Position::Cursor,
        transition: Transition::None,
        planes: vec![vec![1u8]; 4],
    };
    let (Position::Column(_) | Position::Cursor) = Position::Column(column);
    let (Dimmer::Matrix | Dimmer::AllLights | Dimmer::Light(_)) = Dimmer::Light(led);
    let commands = [
        (Command::Strobe(steps.clone()), "*G$"),
        (
            Command::Flash {
                timing: Some(timing),
                steps: steps.clone(),
            },
            "F/1234G$",
        ),
        (Command::Steady(led), "SG"),
        (Command::SteadyMany(steps), "LG$"),
        (Command::LightsOff, "X"),
        (Command::QueryLights, "?"),
        (Command::Query, "Q"),
        (
            Command::Configure(Settings {
                address: Some(Address::new(3)?),
                ..Settings::default()
            }),
            "=355?",
        ),
        (Command::Cursor(column), "@1"),
        (Command::Font(Font::BOLD), "A2"),
        (Command::Clear, "C"),
        (Command::Colour(Colour::GREEN), "K2"),
        (Command::Bar(BarHeight::MAX), "H8"),
        (Command::ColourBar([Colour::RED; HEIGHT]), "HK11111111"),
        (Command::Image(image), "IM~.01$01$01$01$"),
        (
            Command::Text {
                merge: false,
                transition: Transition::None,
                text: text.clone(),
            },
            "T...Hi\x1B",
        ),
        (
            Command::Scroll {
                looping: true,
                text,
            },
            "<LHi\x1B",
        ),
        (
            Command::Dim {
                what: Dimmer::Light(led),
                level: 16u8,
            },
            "DG10",
        ),
        (Command::StoreDimmers, "=&D="),
        (Command::LampTest, "%"),
    ];
    for (command, bytes) in commands {
        assert_eq!(
            String::from_utf8(command.encode(Board::Rgb2024)?).unwrap(),
            bytes
        );
        assert_eq!(
            Command::decode(bytes.as_bytes(), Board::Rgb2024).frame(),
            Some(command)
        );
    }
    assert!(Command::Clear.is_for_matrix());
    Ok(())
}

#[test]
fn frames() -> Result {
    let (unit, global) = (Address::new(3)?, GlobalAddress::FACTORY);
    let headers: Vec<Header> = Header::reaching(&[unit], global);
    let frame = bus_frame(&headers[0], b"C");
    assert_eq!([usb_frame(b"C"), frame.clone()], [b"C\x04", b"\x93C"]);
    assert_eq!(
        BusDecoder::split(&frame),
        [(headers[0].clone(), b"C".to_vec())]
    );
    assert!(Header::everyone(global).reaches(unit, global) && Header::all_off(global).is_all_off());
    let mut decoder = BusDecoder::default();
    let heard = reply_frame(unit, global, b"L")
        .into_iter()
        .filter_map(|byte| decoder.push(byte))
        .map(|it| match it {
            BusEvent::Header(header) => (header.reply_from(), header.encode()[0]),
            BusEvent::Body(byte) => (None, byte),
        });
    assert_eq!(
        heard.collect::<Vec<_>>(),
        [(Some(unit), 0xD3), (None, b'L')]
    );
    Ok(())
}

#[test]
fn replies_and_settings() -> Result {
    let flash = SequenceReport {
        timing: None::<FlashTiming>,
        running: true,
        position: 0u8,
        steps: String::from("GY"),
    };
    let report = Reply::Lights(LightReport {
        lit: String::from("G_______"),
        flash,
        strobe: SequenceReport::default(),
    });
    let frame = reply_frame(
        Address::MAX,
        GlobalAddress::FACTORY,
        &report.encode(Board::Rgb2024),
    );
    assert_eq!(
        Reply::decode_from_bus(&frame).frame(),
        Some((Address::MAX, report))
    );

    let answer = format!(
        "Q0M=355?IT$V3$R2.3.7$S7$L0G_______$FS_$SS_$Dff__$M{0}${0}$\n",
        "00".repeat(WIDTH)
    );
    let Some(Reply::Identity(unit)) = Reply::decode(answer.as_bytes(), Dialect::Y2024).frame()
    else {
        panic!()
    };
    let unit: Identity = *unit;
    let (address, usb_baud, bus_baud) = (
        Some(Address::new(3)?),
        BaudRate::FACTORY,
        BaudRate::new(9600)?,
    );
    let settings = Settings {
        address,
        usb_baud,
        bus_baud,
        global: GlobalAddress::FACTORY,
    };
    assert!(unit.settings() == settings && settings.are_held_by(&unit));
    assert_eq!(
        (unit.board, unit.address, unit.global),
        (Board::Mono2024, address, Some(settings.global))
    );
    assert_eq!([unit.usb_baud, unit.bus_baud], [Some(usb_baud); 2]);
    assert_eq!(
        [&unit.hardware, &unit.firmware, &unit.serial].map(String::as_str),
        ["3", "2.3.7", "7"]
    );
    assert_eq!(
        [Eeprom::Internal, Eeprom::External, Eeprom::None].map(|it| unit.eeprom == Some(it)),
        [true, false, false]
    );
    assert_eq!(
        [Speaker::Tones, Speaker::Simple, Speaker::None].map(|it| unit.speaker == Some(it)),
        [true, false, false]
    );
    assert_eq!(
        (&unit.dimmers, &unit.planes),
        (&vec![Some(255u8), None], &vec![[0u8; WIDTH]; 2])
    );
    assert_eq!(
        unit.lights
            .as_ref()
            .map(|lights: &LightReport| &lights.lit[..1]),
        Some("G")
    );

    let fastest = BaudRate::all().last().unwrap();
    assert_eq!(
        (fastest.line(), BaudRate::from_code(fastest.code())),
        (LineSettings::at(115_200), Some(fastest))
    );
    assert_eq!(BaudRate::BOOT_LOADER.get(), 1200u32);
    assert!(
        Settings {
            usb_baud: fastest,
            ..settings
        }
        .concerns(&unit)
        .contains(&Concern::LocksOut(fastest))
    );
    let concerns = [
        Concern::BootLoader,
        Concern::NoEeprom,
        Concern::OnGlobalAddress,
    ];
    assert_eq!(concerns.map(Concern::is_dangerous), [true, false, false]);
    assert_eq!(
        (Concern::for_bus("2.0.0"), Board::Sign2023.spec().dialect),
        (Some(Concern::MishandlesBus), Dialect::Y2023)
    );
    Ok(())
}

#[test]
fn switches() {
    for command in [
        dss::Command::On(15u8),
        dss::Command::AllOff,
        dss::Command::Status(15u8),
        dss::Command::StatusOfAll,
    ] {
        let (dss::Command::On(_)
        | dss::Command::AllOff
        | dss::Command::Status(_)
        | dss::Command::StatusOfAll) = command;
        let bytes: [u8; 4] = command.encode();
        assert_eq!(
            (bytes[0], dss::Command::decode(&bytes).frame()),
            (dss::XOFF, Some(command))
        );
    }
    let status = dss::Status {
        address: 15u8,
        selected: true,
        cts: false,
    };
    let bytes: [u8; 6] = status.encode();
    assert_eq!(dss::Status::decode(&bytes).frame(), Some(status));
    assert_eq!(
        (dss::dip_switches(255), dss::REPLY_SLOT),
        ([true; 8], Duration::from_millis(20))
    );
}

#[test]
fn scales() -> Result {
    use ricelake::{Command, Reply};
    let questions = [
        Command::stream_frame(),
        Command::gross(),
        Command::tare(),
        Command::errors(),
        Command::dump_all(),
    ];
    assert_eq!(
        questions.each_ref().map(Command::as_str),
        ["S", "XG", "XT", "XE", "DUMPALL"]
    );
    let keys = [
        Key::Zero,
        Key::Tare,
        Key::ClearTare,
        Key::GrossNet,
        Key::Units,
    ]
    .map(Command::key);
    assert!(keys.iter().all(Command::is_harmless));
    assert_eq!(
        Command::new("XG")?.encode(65u8),
        [ricelake::STX, b'A', b'X', b'G', b'\r']
    );
    assert_eq!(
        (Command::LIMIT, ricelake::LONGEST_REPLY),
        (255usize, 128 * 1024usize)
    );

    let reply = Reply {
        address: 65u8,
        body: b"??\r\n".to_vec(),
    };
    assert!(
        reply.is_refusal()
            && reply.text() == "??"
            && Reply::decode(&reply.encode()).frame() == Some(reply)
    );
    let Reading {
        weight,
        unit,
        net,
        condition,
        ..
    } = Reading::from_stream(b"\x02-  12.50KNM")?;
    assert_eq!(
        (weight, unit, net),
        (Some(Decimal::new(-1250, 2)), Some(Unit::Kilogram), true)
    );
    let calm = [
        Condition::Valid,
        Condition::CentreOfZero,
        Condition::Overload,
        Condition::Underrange,
        Condition::Invalid,
    ];
    assert!(condition == Condition::Motion && !calm.contains(&condition));
    assert_eq!(Reading::from_weight(b"  12.5 lb")?.to_string(), "12.5 lb");
    assert!(
        [
            Unit::Pound,
            Unit::Ounce,
            Unit::ShortTon,
            Unit::Tonne,
            Unit::Gram
        ]
        .iter()
        .all(|it| Unit::ALL.contains(it))
    );
    let words: Vec<String> = ricelake::error_words(3u32);
    assert_eq!(words.len(), 2);
    Ok(())
}

#[test]
fn digits() -> Result {
    use seven_segment::{DATA_LOST_AFTER, DIGITS, LINE, POWER_UP, SPACING};
    let Fitted {
        digits,
        unshowable,
        rounded,
        ..
    } = Digits::fit("-12.5")?;
    assert_eq!((unshowable, rounded), (Vec::<char>::new(), false));
    let (characters, bytes): ([u8; DIGITS], [u8; 7]) = (digits.characters(), digits.encode());
    assert_eq!(
        (&characters, &bytes, digits.has_point(3usize)),
        (b" -125", b"# -125H", true)
    );
    assert_eq!(Digits::decode(&bytes).frame(), Some(digits));
    assert_eq!(
        [Digits::BLANK, Digits::DASHES].map(Digits::characters),
        [*b"     ", *b"-----"]
    );
    assert!(
        seven_segment::characters().any(|it| it == '8')
            && seven_segment::segments(b'8').count_ones() == 7
    );
    assert!(
        LINE == LineSettings::at(2400) && SPACING < DATA_LOST_AFTER && DATA_LOST_AFTER < POWER_UP
    );
    Ok(())
}
