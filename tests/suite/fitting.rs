//! Text that is too wide: how it is fitted, and how its pages are played.

use std::time::Duration;

use signalbox::{
    content::{
        Bitmap, Content, Picture, SignProfile,
        text::{
            fitting::{FittedText, TextRoom, TextShape, fit},
            message::{Face, Field, Fit, Message, Part, Scroll},
            pages::PAGE_TIME,
        },
    },
    engine::{ClaimOptions, Order, Origin, Playable, Rank},
    protocol::readerboard::Board,
    values::value::Value,
};

use crate::common::{
    rig::Rig,
    samples::{message, on_usb, rendered, typeset},
};

const BOARD: Board = Board::Rgb2024;

fn with_fit(text: &str, fit: Fit) -> Message {
    Message {
        fit: Some(fit),
        ..message(text)
    }
}

fn in_region(message: &Message, width: usize) -> FittedText {
    let room = TextRoom {
        width,
        can_scroll: false,
    };
    fit(message, room, SignProfile::of(BOARD).repertoire())
}

/// Each picture that the text shows in turn.
fn pictures(fitted: &FittedText) -> Vec<Bitmap> {
    let pages = match &fitted.shape {
        TextShape::Pages(pages) => pages,
        TextShape::Still(columns) | TextShape::Scroll { columns, .. } => {
            return vec![columns.clone()];
        }
    };
    let mut all = Vec::new();
    let mut elapsed = Duration::ZERO;
    while elapsed < pages.duration() {
        let shown = pages.at(elapsed);
        elapsed += shown.time_left.unwrap();
        all.push(shown.columns);
    }
    all
}

fn alone(text: &str, width: usize) -> Bitmap {
    pictures(&in_region(&message(text), width)).remove(0)
}

#[test]
fn text_is_tightened_then_made_smaller_then_scrolled() {
    let auto = |text| in_region(&with_fit(text, Fit::Auto), 64);
    assert!(!auto("12345").setting.is_tight);
    let tight = auto("Hi, I'm in 1!").setting;
    assert!(tight.is_tight && tight.message.spans == message("Hi, I'm in 1!").spans);
    let small = auto("OPEN until 18:00");
    assert_eq!(small.setting.message.spans[0].style.face, Face::Small);
    assert!(matches!(small.shape, TextShape::Still(_)) && !small.is_cut);

    let long = with_fit("Welcome to the works, and mind the step", Fit::Auto);
    let on_sign = rendered(&Content::Message(long), BOARD);
    assert!(on_sign.is_own_text());
    assert_eq!(on_sign.content().loops(), Some(true));
}

#[test]
fn a_chosen_cut_is_flagged_and_never_cuts_a_number() {
    let is_cut = |message| rendered(&Content::Message(message), BOARD).is_cut();
    assert!(is_cut(message("12345 / 20000")));
    assert!(is_cut(with_fit("12 people are waiting", Fit::Cut)));
    assert!(is_cut(with_fit(
        "12 people are waiting at the door",
        Fit::Shrink
    )));
    assert!(!is_cut(with_fit("12345 / 20000", Fit::Cut)));
    assert!(!is_cut(with_fit("People who are waiting: 12", Fit::Shrink)));
}

#[test]
fn pages_break_between_words_and_never_within_a_number() {
    let pages = |text| pictures(&in_region(&with_fit(text, Fit::Pages), 40));
    let expected = ["We are", "12 345", "strong"].map(|page| alone(page, 40));
    assert_eq!(pages("We are 12 345 strong"), expected);

    let number = "1234567890123456";
    let slid = pages(number);
    let whole = alone(number, 200);
    assert!(slid.len() > 40);
    for (left, picture) in (0..).zip(&slid) {
        assert_eq!(*picture, whole.part(left, 40));
    }
}

#[test]
fn text_that_reads_from_the_right_begins_with_its_first_words() {
    let scrolling = Message {
        scroll: Some(Scroll::LOOP),
        ..message("ברוכים הבאים לחנות שלנו")
    };
    let first = pictures(&in_region(&scrolling, 40)).remove(0);
    let word = alone("ברוכים", 40);
    assert!((0..20).any(|indent| first == word.part(-indent, 40)));
}

#[test]
fn any_text_fits_any_width_and_only_a_chosen_cut_loses_some() {
    let mut random = fastrand::Rng::with_seed(23);
    let words = [
        "a",
        "Wide",
        "1 234,5",
        "שלום",
        "中文字",
        "⚠",
        " ",
        "\n",
        "Donaudampfschiff",
    ];
    let fits = [Fit::Auto, Fit::Shrink, Fit::Scroll, Fit::Pages, Fit::Cut];
    for _ in 0..300 {
        let text: Vec<&str> = (0..random.usize(..7))
            .map(|_| random.choice(words).unwrap())
            .collect();
        let chosen = random.choice(fits).unwrap();
        let width = random.usize(1..=64);
        let fitted = in_region(&with_fit(&text.join(" "), chosen), width);
        assert!(!fitted.is_cut || matches!(chosen, Fit::Cut | Fit::Shrink));
        if !matches!(fitted.shape, TextShape::Scroll { .. }) {
            assert!(
                pictures(&fitted).iter().all(|it| it.width() == width),
                "{text:?}"
            );
        }
    }
}

#[test]
fn a_field_of_an_old_message_is_fitted() {
    let (project, _, sign) = on_usb(BOARD);
    let mut rig = Rig::new(project);
    rig.order(Order::SetValues {
        origin: Origin::Tried,
        values: vec![("made".into(), Some(Value::parse("12345 / 20000")))],
        life: None,
    });
    let mut live = message("");
    live.spans[0].part = Part::Field(Field::Value("made".into()));
    rig.send(sign, Playable::Still(Content::Message(live)));
    rig.settle(sign);
    let expected = typeset(&with_fit("12345 / 20000", Fit::Auto), BOARD);
    assert_eq!(rig.picture(sign), expected);
    assert_ne!(expected, typeset(&message("12345 / 20000"), BOARD));
}

#[test]
fn a_short_alert_waits_for_all_its_pages() {
    let (mut project, _, sign) = on_usb(BOARD);
    project.devices[0].read_back = false;
    let mut rig = Rig::new(project);
    rig.send(sign, Playable::Still(Content::Message(message("Base"))));
    rig.settle(sign);
    let text = with_fit("Delivery waiting outside", Fit::Pages);
    let options = ClaimOptions::new(Rank::Alert, Some(Duration::from_secs(1)));
    rig.order(Order::Hold(
        sign.into(),
        Playable::Still(Content::Message(text)),
        options,
    ));

    let pages = ["Base", "Delivery", "waiting", "outside"].map(|it| typeset(&message(it), BOARD));
    let mut seen: Vec<Picture> = Vec::new();
    rig.until(6.0 * PAGE_TIME.as_secs_f64(), |rig| {
        let picture = rig.picture(sign);
        if pages.contains(&picture) && seen.last() != Some(&picture) {
            seen.push(picture);
        }
        false
    });
    assert_eq!(seen, [0, 1, 2, 3, 0].map(|index| pages[index]));
}
