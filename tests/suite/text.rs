//! Text and graphs, as a sign gets them.

use std::time::Duration;

use proptest::{prelude::*, sample::select};
use signalbox::{
    content::{
        Content, Picture, Progress, SignProfile,
        fonts::{font::Fonts, repertoire::Repertoire},
        pixels::graph::{Graph, Range, TRAFFIC_LIGHT},
        render,
        text::{message::*, typeset::Typeset},
    },
    problem::Result,
    protocol::readerboard::*,
    sim::SimBoard,
};

use crate::common::{cases, samples::*};

fn wire(content: &Content, board: Board) -> Result<Vec<u8>> {
    let commands = render(content, &SignProfile::of(board))?.commands()?;
    Ok(commands
        .iter()
        .flat_map(|command| usb_frame(&command.encode(board).unwrap()))
        .collect())
}

fn set<T>(message: &Message, board: Board, look: impl FnOnce(Typeset) -> T) -> T {
    look(Typeset::new(
        message,
        Repertoire::of_sign(board, &Fonts::built_in()),
    ))
}

fn substitutions(text: &str) -> Vec<String> {
    set(&message(text), Board::Rgb2024, |set| {
        set.substitutions
            .iter()
            .map(|it| format!("{}>{}", it.typed, it.shown))
            .collect()
    })
}

fn lit_columns(picture: &Picture) -> (usize, usize) {
    let lit = |stripe: &signalbox::content::Stripe| stripe.lit() != 0;
    (
        picture.0.iter().position(lit).unwrap(),
        picture.0.iter().rposition(lit).unwrap(),
    )
}

#[test]
fn real_text_is_borrowed_approximated_or_pointed_out() {
    assert_eq!(substitutions("€5 ✓ $ e\u{301}"), [""; 0]);
    assert_eq!(
        typeset(&message("e\u{301}"), Board::Rgb2024),
        typeset(&message("é"), Board::Rgb2024)
    );
    assert_eq!(
        substitutions("ł–👨‍👩‍👧中\t"),
        ["ł>l", "–>-", "👨‍👩‍👧>?", "中>?", "\t> "]
    );
    let bold = Message::plain(
        "Ok",
        Style {
            font: Font::BOLD,
            ..Style::default()
        },
    );
    assert!(
        set(&bold, Board::Sign2023, |set| set.substitutions.is_empty()),
        "lower case is borrowed"
    );
}

#[test]
fn alignment_is_done_by_measuring() {
    let columns = |align| {
        lit_columns(&typeset(
            &Message {
                align,
                ..message("HH")
            },
            Board::Sign2023,
        ))
    };
    let places = [
        Align::Left,
        Align::Center,
        Align::Right,
        Align::Column(Column::clamped(9)),
    ];
    assert_eq!(places.map(columns), [(0, 10), (26, 36), (53, 63), (9, 19)]);
    let wide = message("HHHHHHHHHHH");
    let wide = rendered(&Content::Message(wide), Board::Sign2023);
    assert_eq!((wide.text_columns, wide.is_cut()), (65, true));
}

#[test]
fn too_long_a_string_is_refused_with_the_limit() {
    let commands = |length, limit| {
        set(&message(&"x".repeat(length)), Board::Rgb2024, |set| {
            set.commands_within(limit)
        })
    };
    assert!(
        commands(255, 255).is_ok() && commands(256, 255).unwrap_err().what.contains("255 bytes")
    );
    assert!(
        commands(238, 238).is_ok() && commands(239, 238).unwrap_err().what.contains("238 bytes")
    );
}

#[test]
fn a_scroll_doubles_the_digit_of_fonts_0_and_1() {
    let scroll = Content::Message(Message {
        scroll: Some(Scroll::ONCE),
        ..message("a✓b")
    });
    let count = |board, code: &[u8]| {
        wire(&scroll, board)
            .unwrap()
            .windows(code.len())
            .filter(|it| *it == code)
            .count()
    };
    assert_eq!(
        [b"a\x062", b"\x0600"].map(|code| count(Board::Rgb2024, code)),
        [1, 1]
    );
    assert_eq!(
        (
            count(Board::Rgb2024, b"\x0622"),
            count(Board::Sign2023, b"\x060b")
        ),
        (0, 1)
    );
}

#[test]
fn flashing_with_no_colour_goes_out_as_off() {
    let color = Colour::OFF.with_flash(true);
    let text = Content::Message(Message::plain(
        "Hi",
        Style {
            color,
            ..Style::default()
        },
    ));
    assert_eq!(
        wire(&text, Board::Rgb2024).unwrap(),
        b"C\x04A0\x04K0\x04@0\x04T...Hi\x1b\x04"
    );
    let bar = |bands| {
        wire(
            &Content::Graph(Graph::new(&[8.0], Range::around(&[8.0]), bands, false)),
            Board::Rgb2024,
        )
    };
    assert_eq!(bar([color; 8]).unwrap(), b"K0\x04H8\x04");
    assert_eq!(
        bar(std::array::from_fn(|row| if row < 4 {
            color
        } else {
            Colour::RED
        }))
        .unwrap(),
        b"HK00001111\x04"
    );
}

fn any_message() -> impl Strategy<Value = Message> {
    let column = || (0..64usize).prop_map(Column::clamped);
    let part = prop_oneof![
        4 => "[ -~\x00-\x1f€✓ł~ÿ]{0,8}".prop_map(Part::Text),
        1 => "[a (שЖ中ế☀\u{301}\u{202E}]{0,8}".prop_map(Part::Text),
        1 => "sun|no such icon".prop_map(Part::Icon),
        1 => any::<String>().prop_map(Part::Text),
        1 => (select(&Font::ALL[..]), any::<u8>()).prop_map(|(font, code)| Part::Glyph { font, code }),
        1 => prop_oneof![column().prop_map(Move::Left), column().prop_map(Move::Right), column().prop_map(Move::To)].prop_map(Part::Move),
    ];
    let span = (part, select(&Font::ALL[..]), select(&Colour::LIT[..]))
        .prop_map(|(part, font, color)| Span::new(part, Style::new(font, color)));
    let scroll = select(vec![None, None, Some(Scroll::LOOP), Some(Scroll::ONCE)]);
    (
        prop::collection::vec(span, 0..4),
        select(vec![Align::Left, Align::Center, Align::Right]),
        scroll,
    )
        .prop_map(|(spans, align, scroll)| Message {
            spans,
            align,
            scroll,
            ..Message::default()
        })
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn any_message_is_only_text_and_owes_nothing_to_the_last(board in select(Board::SIGNS), message in any_message()) {
        let content = Content::Message(message);
        let (Ok(bytes), now) = (wire(&content, board), Duration::from_secs(3)) else { return Ok(()) };
        let mut sign = SimBoard::new(board);
        sign.exchange(&wire(&Content::picture(noise(1)), board).unwrap(), Duration::ZERO);
        sign.exchange(if board.is_2024() { b"A2\x04@K\x04K<\x04" } else { b"A2\x04@K\x04" }, Duration::ZERO);
        let before = sign.obeyed;
        sign.exchange(&bytes, Duration::ZERO);
        let commands = rendered(&content, board).commands().unwrap().len() as u64;
        prop_assert_eq!((sign.errors, sign.obeyed - before), (0, commands));
        let preview = rendered(&content, board).preview(Picture::BLANK).unwrap();
        // Every step of a pass has been sent at once.
        let expected = match rendered(&content, board).driven_scroll() {
            Some(scroll) => scroll.window(Progress { passes: 1, column: 0 }).on(board),
            // The preview moves at a Mega's pace, and this sign ten steps a second.
            _ => preview.picture_at(preview.step() * 30),
        };
        prop_assert_eq!(sign.picture(now), expected);
    }
}

#[test]
fn a_graph_is_scaled_to_its_range_and_banded_in_colour() {
    let graph = Content::Graph(Graph::new(
        &[-5.0, 50.0, 500.0],
        Range {
            low: 0.0,
            high: 100.0,
        },
        TRAFFIC_LIGHT,
        false,
    ));
    assert_eq!(
        wire(&graph, Board::Sign2023).unwrap(),
        b"H0\x04H4\x04H8\x04"
    );
    assert_eq!(
        wire(&graph, Board::Rgb2024).unwrap(),
        b"HK00000000\x04HK00002222\x04HK11332222\x04"
    );
}
