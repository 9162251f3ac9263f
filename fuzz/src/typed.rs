//! What a user types into a field or after a flag.

use std::{fmt::Debug, str::FromStr};

use signalbox::{
    content::{
        Bitmap,
        fonts::font::Glyph,
        import::CellSize,
        lights::light_names::LightNames,
        sound::{Pattern, Sound},
    },
    project::{Comparison, Days, PrivatePart, TimeOfDay, Tint, Url, ValueTest},
    protocol::{
        notation,
        readerboard::{Board, Colour, Command, Led, MorseText, Sequence, SerialNumber, Transition},
        ricelake::Unit,
    },
    values::{
        numbers,
        value::{self, Value, ValueKey},
    },
};

use super::Target;

pub const TARGETS: &[Target] = &[
    Target {
        name: "sound",
        seeds: || seeds("200,100,600x3|doorbell × 2|SOS 73, de ab1c?"),
        run: sound,
    },
    Target {
        name: "numbers",
        seeds: || seeds("1,234.5|1 234,5; -7e2\t3%\n(4)|−12.50 kg|1'000|a,b\n1,2\n3,4"),
        run: number,
    },
    Target {
        name: "value",
        seeds: || seeds("-12.50|1e3|Yes|50 lb|overload|{\"a\": [1.5e-7]}|\"007\""),
        run: value,
    },
    Target {
        name: "address",
        seeds: || seeds("webcal://me:p%40@Host.example:8443/a b.ics?k=é#x|http://[::1]:80/"),
        run: address,
    },
    Target {
        name: "field",
        seeds: || {
            seeds(
                "5:30 pm|Mon Sun|8x8|#34e260|6: 7E 11|GY_3|red,amber|flashing-red|wipe-up|kg|A\\x04\\n|41 0d|1.\n.2\n3.\n.4\n5.\n.6\n7.\n.f",
            )
        },
        run: field,
    },
];

fn seeds(list: &str) -> Vec<Vec<u8>> {
    list.split('|').map(Vec::from).collect()
}

fn sound(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let beeps = text.parse::<Pattern>().ok().map(Sound::Beeps);
    let morse = |lamp| {
        Some(Sound::Morse {
            text: text.parse::<MorseText>().ok()?,
            lamp,
        })
    };
    for sound in [beeps, morse(None), morse(Led::new('R').ok())]
        .into_iter()
        .flatten()
    {
        _ = (sound.to_string(), sound.duration());
        for board in [Board::Rgb2024, Board::Busylight2024] {
            for command in sound
                .commands(board, board.spec().letters)
                .unwrap_or_default()
            {
                assert_eq!(
                    Command::decode(&command.encode(board).unwrap(), board).frame(),
                    Some(command)
                );
            }
        }
    }
}

fn number(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    _ = (numbers::one(&text), numbers::for_digits(&text));
    if let Ok(list) = numbers::list(&text) {
        assert!(list.value.iter().all(|number| number.is_finite()));
    }
}

fn value(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    _ = (value::check_name(&text), ValueKey::of(&text));
    let typed = Value::parse(&text);
    assert_eq!(Value::parse(&typed.to_string()), typed);
    for value in [Some(typed), serde_json::from_slice(bytes).ok()]
        .into_iter()
        .flatten()
    {
        assert!(value.clone().shortened().check().is_ok());
        assert_eq!(
            Value::from_json(&value.to_json()).unwrap().as_number(),
            value.as_number()
        );
        for (test, unit) in [
            (ValueTest::Is, None),
            (ValueTest::Contains, None),
            (ValueTest::Over, Some(Unit::Tonne)),
        ] {
            for limit in [value.clone(), Value::parse("5")] {
                _ = Comparison {
                    name: String::new(),
                    test,
                    value: limit,
                    unit,
                }
                .holds(Some(&value));
            }
        }
    }
}

fn address(bytes: &[u8]) {
    let Ok(url) = Url::parse(&String::from_utf8_lossy(bytes)) else {
        return;
    };
    // A host is all that may be shown of a calendar's address.
    assert!(
        !url.public(PrivatePart::PathAndQuery)
            .split_once("://")
            .unwrap()
            .1
            .contains(['@', '/', '?'])
    );
    // It is kept as text, and read again at the next start.
    assert_eq!(
        Url::parse(&url.reveal()).map(|again| again.reveal()),
        Ok(url.reveal())
    );
}

fn reads_as_it_prints<T: FromStr + ToString + PartialEq + Debug>(text: &str) {
    if let Ok(value) = text.parse::<T>() {
        assert_eq!(value.to_string().parse().ok(), Some(value));
    }
}

fn field(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    reads_as_it_prints::<TimeOfDay>(&text);
    reads_as_it_prints::<Days>(&text);
    reads_as_it_prints::<CellSize>(&text);
    reads_as_it_prints::<Tint>(&text);
    reads_as_it_prints::<Glyph>(&text);
    reads_as_it_prints::<Sequence>(&text);
    reads_as_it_prints::<SerialNumber>(&text);
    reads_as_it_prints::<Colour>(&text);
    reads_as_it_prints::<Transition>(&text);
    reads_as_it_prints::<Unit>(&text);
    _ = text
        .parse::<LightNames>()
        .map(|names| names.on(Board::Busylight2024, "BRrYG"));
    _ = (notation::unescape(&text), notation::unhex(&text));
    assert_eq!(
        notation::unescape(&notation::escape(bytes)).as_deref(),
        Ok(bytes)
    );
    if let Some(bitmap) = Bitmap::from_rows(&text.lines().collect::<Vec<_>>()) {
        assert_eq!(Bitmap::from_rows(&bitmap.rows()), Some(bitmap));
    }
}
