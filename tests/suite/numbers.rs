//! Numbers as people type them.

use proptest::{prelude::*, sample::select};
use signalbox::values::numbers;

use crate::common::cases;

#[test]
fn lists_with_one_meaning() {
    let cases: [(&str, &[f64]); 14] = [
        ("1.5 2 -3", &[1.5, 2.0, -3.0]),
        ("1.5,2,-3", &[1.5, 2.0, -3.0]),
        ("\u{FEFF}1.5\r\n2\r\n−3\r\n", &[1.5, 2.0, -3.0]),
        ("1.5%\t2\u{A0}%, -3", &[1.5, 2.0, -3.0]),
        ("1 234 1e3", &[1.0, 234.0, 1000.0]),
        (
            "1\u{A0}234 12\u{202F}345,5 1\u{2009}000\u{2009}000",
            &[1234.0, 12345.5, 1e6],
        ),
        ("1\u{A0}234,2\u{A0}345", &[1234.0, 2345.0]),
        ("3\u{A0}4\u{A0}5", &[3.0, 4.0, 5.0]),
        ("1'234.5 -2’000", &[1234.5, -2000.0]),
        ("1,234.5", &[1234.5]),
        ("1.234.567", &[1_234_567.0]),
        ("1.234 2.500", &[1.234, 2.5]),
        ("1,23,456.5\n12,34,567.5", &[123_456.5, 1_234_567.5]),
        ("1,2,3", &[1.0, 2.0, 3.0]),
    ];
    for (typed, values) in cases {
        assert_eq!(
            numbers::list(typed),
            Ok(numbers::Interpreted {
                value: values.into(),
                note: None
            }),
            "{typed:?}"
        );
    }
    for (typed, cause) in [
        ("3 apples", "“apples”"),
        ("NaN", "not a number"),
        ("1'2", "“1'2”"),
    ] {
        assert!(numbers::list(typed).unwrap_err().what.contains(cause));
    }
}

#[test]
fn lists_with_two_meanings_say_which_was_taken() {
    let cases: [(&str, &[f64], &str); 11] = [
        (
            "7,5",
            &[7.0, 5.0],
            "“7,5” was read as 2 numbers. If that is wrong, write “7.5”.",
        ),
        ("7,5;2", &[7.5, 2.0], "as 7.5"),
        ("12,345", &[12345.0], "as 12345"),
        ("\"1,234\",\"2,345\"", &[1234.0, 2345.0], "as 1234"),
        ("12,345 7,5", &[12.345, 7.5], "as 12.345"),
        ("1.234,5", &[1234.5], "as 1234.5"),
        ("2.500 1.234,5", &[2500.0, 1234.5], "as 2500"),
        ("1,234,567", &[1_234_567.0], "as 1234567"),
        ("100,200,300", &[100.0, 200.0, 300.0], "as 3 numbers"),
        ("10,20,100", &[10.0, 20.0, 100.0], "as 3 numbers"),
        ("1,23,456 98,765", &[123_456.0, 98765.0], "as 123456"),
    ];
    for (typed, values, note) in cases {
        let read = numbers::list(typed).unwrap();
        assert_eq!(read.value, values, "{typed:?}");
        assert!(
            read.note.as_ref().is_some_and(|it| it.contains(note)),
            "{typed:?}: {:?}",
            read.note
        );
    }
}

#[test]
fn one_number_for_a_limit_or_a_display() {
    // What is typed, the limit, and the digits; `!` marks a note.
    let cases = [
        ("12,345", "12345!", "12.345!"),
        ("7,5", "7.5", "7.5"),
        ("0,125", "0.125", "0.125"),
        ("1.234", "1.234", "1.234"),
        ("1.234,5", "1234.5", "1234.5"),
        ("−1,234.0", "-1234.0", "-1234"),
        ("1\u{A0}234", "1234", "1234"),
        ("12 345", "12345", "12345"),
        ("1 234", "1234", "1 234"),
        ("1'234", "1234", "1234"),
        ("1,23,456", "123456", ""),
        ("HELP", "", "HELP"),
    ];
    let marked =
        |value: String, note: Option<String>| value + if note.is_some() { "!" } else { "" };
    for (typed, limit, digits) in cases {
        let as_limit = numbers::one(typed).map(|it| marked(it.value.to_string(), it.note));
        let as_digits =
            numbers::for_digits(typed).map(|it| marked(it.value.digits.to_string(), it.note));
        assert_eq!(
            [as_limit.unwrap_or_default(), as_digits.unwrap_or_default()],
            [limit, digits],
            "{typed:?}"
        );
    }
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn a_grouped_number_with_decimals_reads_back(
        whole in 1000..1_000_000_000u32,
        (group, point) in select(vec![(",", "."), (".", ","), ("\u{A0}", ","), ("’", ".")]),
    ) {
        let digits = whole.to_string();
        let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
        let typed = format!("{}{point}25", groups.join(group));
        prop_assert_eq!(numbers::one(&typed).unwrap().value.to_string(), format!("{whole}.25"));
        prop_assert_eq!(numbers::list(&format!("1,234.5 {typed}")).unwrap().value, [1234.5, f64::from(whole) + 0.25]);
    }

    #[test]
    fn any_typing_gives_finite_numbers_or_a_problem(typed in "[-−+0-9,.' ’\u{A0};%e]{0,16}") {
        _ = (numbers::one(&typed), numbers::for_digits(&typed));
        prop_assert!(numbers::list(&typed).map_or(true, |read| read.value.iter().all(|value| value.is_finite())));
    }
}
