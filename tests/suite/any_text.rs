//! Rendering: which way a message is sent, and what its pixels are.

use std::{collections::HashMap, sync::Arc};

use signalbox::{
    bus::{Recipients, Request, ShowRequest, Update, Wanted},
    content::{
        Bitmap, Content, Picture, Rendered, SignProfile, Speed,
        pixels::icons,
        render::{self, MOST_CHARACTERS, Obstacle},
        simplify::simplified,
        text::{message::*, pixel_text::PixelText},
    },
    engine::{Order, Playable},
    problem::Result,
    protocol::readerboard::*,
};

use crate::common::{rig::Rig, samples::*};

fn within(message: &Message, text_limit: usize) -> Result<Rendered> {
    let sign = SignProfile {
        text_limit,
        ..SignProfile::of(Board::Rgb2024)
    };
    render::render(&Content::Message(message.clone()), &sign)
}

fn composed(message: &Message) -> Rendered {
    within(message, SignString::LIMIT).unwrap()
}

fn scrolling(text: &str) -> Message {
    Message {
        scroll: Some(Scroll::ONCE),
        ..message(text)
    }
}

fn of_parts(parts: impl IntoIterator<Item = Part>) -> Message {
    Message {
        spans: parts
            .into_iter()
            .map(|part| Span::new(part, Style::default()))
            .collect(),
        ..Message::default()
    }
}

fn line(message: &Message) -> Bitmap {
    let message = Message {
        scroll: Some(Scroll::ONCE),
        ..message.clone()
    };
    let sign = SignProfile::of(Board::Rgb2024);
    PixelText::new(&message, sign.repertoire()).bitmap()
}

fn pixels(text: &str) -> Bitmap {
    line(&message(text))
}

/// `text` as it is drawn in a line with a foreign letter, one character at a time from the left.
fn spelt_out(text: &str) -> Bitmap {
    let skip = pixels("ж").width();
    Bitmap(
        text.chars()
            .flat_map(|character| pixels(&format!("ж{character}")).0.split_off(skip))
            .collect(),
    )
}

#[test]
fn the_signs_own_text_is_used_wherever_it_will_do() {
    for text in ["Café ✓ €5 ⬆\u{FE0F}", "9–17", "5 μm", "itʼs", "한국어", ""] {
        assert_eq!(
            [message(text), scrolling(text)].map(|it| composed(&it).is_own_text()),
            [true, true]
        );
    }
    assert_eq!(
        typeset(&message("itʼs"), Board::Rgb2024),
        typeset(&message("it's"), Board::Rgb2024)
    );
    assert_eq!(composed(&message("itʼs")).remarks(), [""; 0]);
    assert!(
        composed(&scrolling("Hi"))
            .explanation()
            .contains("goes on when Signalbox quits")
    );
}

#[test]
fn pixels_are_explained() {
    let explanation = |message: &Message| composed(message).explanation();
    assert_eq!(
        explanation(&scrolling("Łódź")),
        "Signalbox scrolls this as pixels, because the sign's fonts lack “Ł”, “ź”. It stops when Signalbox quits."
    );
    assert!(
        explanation(&of_parts([Part::Icon("sun".into())]))
            .starts_with("Sent as a picture, because the sign has no icons")
    );
    let long = scrolling(&"x".repeat(239));
    assert_eq!(
        [255, 238].map(|limit| within(&long, limit).unwrap().obstacle),
        [None, Some(Obstacle::TooLong)]
    );
}

#[test]
fn every_letter_of_each_alphabet_has_a_shape_of_its_own() {
    let alphabets = [
        "aąbcćdeęfghijklłmnńoóprsśtuwyzźż",
        "AĄBCĆDEĘFGHIJKLŁMNŃOÓPRSŚTUWYZŹŻ",
        "aábcčdďeéěiínňoórřsštťuúůyýzžlľĺ",
        "AÁBCČDĎEÉĚIÍNŇOÓRŘSŠTŤUÚŮYÝZŽ",
        "cçgğıioösşuü",
        "CÇGĞIİOÖSŞUÜ",
        "aàáảãạăằắẳẵặâầấẩẫậdđeèéẻẽẹêềếểễệiìíỉĩịoòóỏõọôồốổỗộơờớởỡợuùúủũụưừứửữựyỳýỷỹỵ",
        "αάβγδεέζηήθιίϊκλμνξοόπρσςτυύφχψωώ",
        "ΑΆΒΓΔΕΈΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
        "абвгґдеєёжзиіїйклмнопрстуфхцчшщъыьэюя",
        "АБВГҐДЕЄЁЖЗИІЇЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ",
        "אבגדהוזחטיכךלמםנןסעפףצץקרשת",
        "あいうえおかがきぎはばぱアイウエオカガハバパ会議中欢迎光临歡臨",
    ];
    for (alphabet, font) in alphabets
        .into_iter()
        .flat_map(|it| [(it, Font::FIXED), (it, Font::BOLD)])
    {
        let mut seen = HashMap::new();
        for letter in alphabet.chars() {
            let message = Message::plain(
                &format!("ж {letter}"),
                Style {
                    font,
                    ..Style::default()
                },
            );
            assert!(
                composed(&message)
                    .remarks()
                    .iter()
                    .all(|it| it.contains("hard to read")),
                "{letter}"
            );
            assert_eq!(
                seen.insert(line(&message), letter),
                None,
                "{letter} in font {font}"
            );
        }
    }
}

#[test]
fn a_line_is_in_one_font() {
    // With no foreign letter, pixels are the sign's own text.
    assert_eq!(
        pixels("Hi, 42").window(0),
        typeset(&message("Hi, 42"), Board::Rgb2024)
    );
    assert_eq!(pixels("Zażółć 42"), spelt_out("Zażółć 42"));
    assert_eq!(pixels("ж\u{A0}ж"), pixels("ж ж"));
    assert_eq!(pixels("z\u{307}"), pixels("ż"));
    assert_eq!(pixels("ж 11:11").width(), pixels("ж 08:40").width());
}

#[test]
fn hebrew_runs_from_right_to_left_around_numbers_and_brackets() {
    assert_eq!(pixels("חדר 12 (א)"), spelt_out("(א) 12 רדח"));
    assert_eq!(pixels("Hi שלום!"), spelt_out("Hi םולש!"));
    let long = "ברוכים הבאים לחנות שלנו";
    let start = pixels(long).window(composed(&message(long)).text_columns as i32 - 64);
    assert_eq!(typeset(&message(long), Board::Rgb2024), start);
    assert!(composed(&scrolling(long)).pages().is_some());
}

#[test]
fn what_is_missing_or_crowded_is_named() {
    assert_eq!(
        composed(&message("ж한鬱ế")).remarks(),
        [
            "Signalbox has no shape for some characters. It shows “한” as “?”.",
            "Some characters are hard to read at 8 rows high: “鬱”, “ế”."
        ]
    );
    assert_eq!(pixels("שָׁלוֹם"), pixels("שלום"));
    assert_eq!(pixels("ｶﾞ"), pixels("ガ"));
    assert!(composed(&of_parts([Part::Icon("dodo".into())])).remarks()[0].contains("“dodo”"));
}

#[test]
fn icons_and_pictures_keep_their_colours() {
    let thumb = icons::named("thumbs up").unwrap();
    assert_eq!(pixels("👍🏽").window(0), thumb.bitmap.window(0));
    assert_eq!(
        line(&of_parts([Part::Icon(thumb.name.into())])),
        pixels("👍")
    );
    let own = Arc::new(Bitmap::from_fn(3, |x, _| Colour::LIT[x as usize]));
    let both = line(&of_parts([
        Part::Picture(own.clone()),
        Part::Text("I".into()),
    ]));
    assert_eq!(
        (&both.0[..3], &both.0[4..]),
        (&own.0[..], &pixels("I").0[..])
    );
}

#[test]
fn layout_and_colour_hold_in_pixels() {
    let width = composed(&message("жук")).text_columns as i32;
    let at = |left: i32| pixels("жук").window(-left);
    let shown = |message: &Message| typeset(message, Board::Rgb2024);
    assert_eq!(
        shown(&Message {
            align: Align::Right,
            ..message("жук")
        }),
        at(64 - width)
    );
    assert_eq!(
        shown(&Message {
            align: Align::Center,
            ..message("жук")
        }),
        at((64 - width) / 2)
    );
    assert_eq!(
        shown(&of_parts([
            Part::Move(Move::To(Column::clamped(9))),
            Part::Text("жук".into())
        ])),
        at(9)
    );
    let color = Colour::CYAN.with_flash(true);
    let cyan = Picture::from_fn(|x, y| {
        if at(0).get(x, y).is_lit() {
            color
        } else {
            Colour::OFF
        }
    });
    assert_eq!(
        shown(&Message::plain(
            "жук",
            Style {
                color,
                ..Style::default()
            }
        )),
        cyan
    );

    let looping = Content::Message(Message {
        scroll: Some(Scroll::LOOP),
        ..message("жук")
    });
    let columns = width as u32 + 1 + 3 * 6;
    assert_eq!(
        rendered(&looping, Board::Rgb2024).moving_time(),
        Speed::OF_SIGN.step() * columns
    );
}

#[test]
fn ten_thousand_characters_scroll_and_no_more() {
    assert_eq!(
        composed(&scrolling(&"中".repeat(MOST_CHARACTERS))).text_columns,
        8 * MOST_CHARACTERS - 1
    );
    for text in [
        "x".repeat(MOST_CHARACTERS + 1),
        format!("x{}", "\u{301}".repeat(1 << 20)),
    ] {
        assert!(
            within(&scrolling(&text), SignString::LIMIT)
                .unwrap_err()
                .what
                .contains("10,000")
        );
    }
}

#[test]
fn a_simplified_message_needs_no_pixels() {
    let simple = |text| simplified(&scrolling(text), &SignProfile::of(Board::Rgb2024)).unwrap();
    assert_eq!(simple("Łódź ☀").message, scrolling("Lódz ?"));
    let texts = [
        "Łódź ☀",
        "Welcome Иван",
        "5 ☀",
        "한국어",
        "Привет OK",
        "会議中 12:30",
        "❤❤",
    ];
    assert_eq!(
        texts.map(|text| simple(text).readable),
        [true, true, true, true, false, false, false]
    );
    assert!(
        texts
            .iter()
            .all(|text| composed(&simple(text).message).is_own_text())
    );
}

#[test]
fn a_message_is_named_by_its_words() {
    let sun = || Part::Icon("sun".into());
    let parts = [
        Part::Text(" Open\n".into()),
        sun(),
        Part::Text("until ".into()),
        Part::Field(Field::Time),
    ];
    assert_eq!(
        [of_parts(parts).plain_text(), of_parts([sun()]).plain_text()],
        ["Open until [time]", "[sun]"]
    );
}

#[test]
fn any_sign_ends_up_showing_pixel_text() {
    for &board in Board::SIGNS {
        let (project, _, sign) = on_usb(board);
        let mut rig = Rig::new(project);
        rig.send(sign, Playable::Still(Content::Message(message("Привет ☀"))));
        rig.settle(sign);
        assert_eq!(rig.picture(sign), pixels("Привет ☀").window(0).on(board));
    }
}

#[test]
fn a_value_changes_while_pixels_scroll_on() {
    let (project, bus, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.send(sign, Playable::Still(Content::Clear));
    rig.settle(sign);
    let text = |weight| format!("Вес на весах сейчас {weight} кг");
    let show = |rig: &mut Rig, weight, update| {
        let to = Recipients {
            devices: vec![sign],
            everyone: false,
        };
        rig.order(Order::Ask(
            bus,
            Request::Show(ShowRequest {
                to,
                what: Wanted::Content {
                    rendered: composed(&scrolling(&text(weight))),
                    update,
                },
                ticket: 0,
                is_urgent: false,
            }),
        ));
    };
    let at = |weight, left| pixels(&text(weight)).window(left);
    let (halfway, further, end) = (
        at(11, 0),
        at(42, 3),
        at(42, pixels(&text(42)).width() as i32 - 64),
    );
    show(&mut rig, 11, Update::Whole);
    assert!(rig.until(8.0, |rig| rig.picture(sign) == halfway));
    show(&mut rig, 42, Update::Changes);
    assert!(
        rig.until(1.0, |rig| rig.picture(sign) == further),
        "it keeps its place"
    );
    assert!(rig.until(10.0, |rig| rig.picture(sign) == end));
}
