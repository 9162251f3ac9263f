//! How fields write their values, in each format and language.

use jiff::{civil::date, tz::TimeZone};
use serde_json::{Value as Json, json};
use signalbox::{
    content::text::message::{Field, Span},
    project::{Project, file},
    values::{
        clock::MomentFormat,
        format::{FormatContext, MOST_DIGITS, NO_VALUE, ShownAs, ValueFormat},
        language::Language,
        moments::TimeUnit,
        value::Value,
    },
};
use strum::VariantArray;

/// Friday 5 March 2027, at 17:04:09 in Berlin.
fn context(language: Language) -> FormatContext {
    let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
    let wall = zone.to_timestamp(date(2027, 3, 5).at(17, 4, 9, 0)).unwrap();
    FormatContext {
        now: jiff::ZonedDateTime::new(wall, zone),
        language,
    }
}

fn format(json: Json) -> ValueFormat {
    serde_json::from_value(json).unwrap()
}

fn written_in(tag: &str, value: &str, json: Json) -> String {
    format(json).write(Some(&Value::parse(value)), &context(tag.parse().unwrap()))
}

fn written(value: &str, json: Json) -> String {
    format(json).write(Some(&Value::parse(value)), &context(Language::UNSET))
}

#[test]
fn numbers_round_half_away_from_zero_and_never_to_minus_zero() {
    for (value, decimals, expected) in [
        ("21.29999923", 1, "21.3"),
        ("1.005", 2, "1.01"),
        ("2.5", 0, "3"),
        ("-2.5", 0, "-3"),
        ("-0.04", 1, "0.0"),
        ("-0.4", 0, "0"),
        ("999.96", 1, "1000.0"),
        ("7", 2, "7.00"),
        ("1e3", 1, "1000.0"),
        (
            "79228162514264337593543950335",
            2,
            "79228162514264337593543950335.00",
        ),
    ] {
        assert_eq!(written(value, json!({ "decimals": decimals })), expected);
    }
}

#[test]
fn a_number_takes_zeros_a_factor_and_a_unit() {
    for (value, json, expected) in [
        ("7", json!({ "digits": 3 }), "007"),
        ("-7.5", json!({ "digits": 2 }), "-07.5"),
        ("1234", json!({ "digits": 2 }), "1234"),
        ("0.257", json!({ "factor": 100, "unit": "%" }), "25.7%"),
        ("12000", json!({ "factor": 0.001, "unit": " kW" }), "12 kW"),
        (
            "79228162514264337593543950335",
            json!({ "factor": 10 }),
            NO_VALUE,
        ),
        ("12.50 lb", json!({ "decimals": 0 }), "13 lb"),
        ("12.50 lb", json!({ "unit": "" }), "12.50"),
        ("12.50 lb", json!({ "unit": " kg" }), "5.67 kg"),
        ("12.50 lb", json!({ "factor": 2 }), "25"),
        ("closed", json!({ "decimals": 1, "unit": "%" }), "closed"),
    ] {
        assert_eq!(written(value, json), expected);
    }
}

#[test]
fn number_forms_follow_the_language() {
    for (tag, expected) in [
        ("en-US", "-1,234,567.5"),
        ("de-DE", "-1.234.567,5"),
        ("de-CH", "-1'234'567.5"),
        ("fr-FR", "-1\u{A0}234\u{A0}567,5"),
        ("en-IN", "-12,34,567.5"),
    ] {
        assert_eq!(
            written_in(tag, "-1234567.5", json!({ "grouped": true })),
            expected
        );
    }
    assert_eq!(written_in("de-DE", "1234.5", json!({})), "1234,5");
    assert_eq!(
        written_in("de-DE", "123", json!({ "grouped": true })),
        "123"
    );
    assert_eq!(written_in("de-DE", "01.10", json!({})), "01.10");
    assert_eq!(written_in("de-DE", "yes", json!({})), "ja");
}

#[test]
fn with_no_format_and_no_language_a_value_is_written_as_it_came() {
    for value in [
        "21.29999923",
        "-1234567.50",
        "007",
        "yes",
        "no",
        "12.50 lb",
        "overload",
        "2027-03-05",
    ] {
        assert_eq!(written(value, json!({})), value);
    }
    let context = context(Language::UNSET);
    for (format, pattern) in [
        (MomentFormat::Time, "%H:%M"),
        (MomentFormat::TimeWithSeconds, "%H:%M:%S"),
        (MomentFormat::Time12Hour, "%-I:%M %p"),
        (MomentFormat::Date, "%-d %b"),
        (MomentFormat::Weekday, "%a"),
    ] {
        for month in 1..=12 {
            for hour in 0..24 {
                let local = date(2027, month, hour + 1).at(hour, 4, 9, 0);
                assert_eq!(
                    format.write(local, context.language),
                    local.strftime(pattern).to_string()
                );
            }
        }
    }
}

#[test]
fn dates_and_times_follow_the_language() {
    let forms = [
        "time",
        "date",
        "long-date",
        "numeric-date",
        "weekday",
        "long-weekday",
    ];
    for (tag, expected) in [
        ("en-US", "5:30 PM|Mar 7|March 7|03/07/2027|Sun|Sunday"),
        ("en-GB", "17:30|7 Mar|7 March|07/03/27|Sun|Sunday"),
        ("de-DE", "17:30|7. Mär|7. März|07.03.2027|So|Sonntag"),
        ("es-ES", "17:30|7 mar|7 de marzo|07/03/27|dom|domingo"),
        ("ja-JP", "17:30|3月7日|3月7日|2027年03月07日|日|日曜日"),
    ] {
        let texts = forms.map(|form| written_in(tag, "2027-03-07T17:30", json!({ "as": form })));
        assert_eq!(texts.join("|"), expected);
    }
}

#[test]
fn a_moment_is_read_from_iso_8601_and_unix_times() {
    for value in [
        "1804264200",
        "1804264200.25",
        "1804264200000",
        "1804264200000000000",
        "2027-03-05T16:30:00Z",
        "2027-03-05T11:30:00.000-05:00",
        "20270305T163000Z",
        "2027-03-05 17:30",
        "17:30",
        "Fri, 05 Mar 2027 16:30:00 GMT",
    ] {
        assert_eq!(written(value, json!({ "as": "time" })), "17:30", "{value}");
        assert_eq!(
            written(value, json!({ "as": "minutes-until" })),
            "26",
            "{value}"
        );
    }
    assert_eq!(written("20270307", json!({ "as": "date" })), "7 Mar");
    assert_eq!(written("cancelled", json!({ "as": "time" })), "cancelled");
}

#[test]
fn days_are_counted_by_the_calendar_and_nothing_goes_below_zero() {
    for (value, form, expected) in [
        ("2027-03-06", "days-until", "1"),
        ("2027-03-05T23:59", "days-until", "0"),
        ("2027-03-05T23:30Z", "days-until", "1"),
        ("2027-03-29", "days-until", "24"),
        ("2027-03-01", "days-until", "0"),
        ("2027-03-04T23:59", "days-since", "1"),
        ("2027-03-09", "days-since", "0"),
        ("2027-03-13", "weeks-until", "2"),
        ("2027-03-05T15:00", "hours-since", "2"),
        ("2027-03-05T17:00", "minutes-until", "0"),
        ("2027-03-05T17:00", "time-since", "4:09"),
    ] {
        assert_eq!(
            written(value, json!({ "as": form })),
            expected,
            "{value} as {form}"
        );
    }
}

#[test]
fn a_countdown_can_count_up_afterwards() {
    let context = context(Language::UNSET);
    let at = |minute, json| {
        Field::Countdown(date(2027, 3, 5).at(17, minute, 0, 0)).write(None, &format(json), &context)
    };
    assert_eq!(at(0, json!({})), "0:00");
    assert_eq!(at(0, json!({ "count_up": true })), "+4:09");
    assert_eq!(at(5, json!({ "count_up": true })), "0:51");
    assert_eq!(
        at(0, json!({ "count_up": true, "as": "minutes-until" })),
        "+4"
    );
}

#[test]
fn an_unknown_value_shows_what_its_author_chose() {
    let context = context(Language::UNSET);
    assert_eq!(
        format(json!({ "unit": "%" })).write(None, &context),
        NO_VALUE
    );
    assert_eq!(
        format(json!({ "unknown": "n/a\n" })).write(None, &context),
        "n/a "
    );
}

#[test]
fn tags_are_read_as_systems_write_them() {
    for (written, tag) in [
        ("de", "de-DE"),
        ("de_AT.UTF-8", "de-AT"),
        ("EN", "en-US"),
        ("en-DE", "en-GB"),
        ("es-419", "es-ES"),
        ("sv", "sv-SE"),
        ("no", "nb-NO"),
        ("zh-Hant", "zh-TW"),
        ("zh-Hans-CN", "zh-CN"),
        ("sr-Latn-RS", "sr-Latn-RS"),
        ("fr-CA-u-ca-gregory", "fr-CA"),
    ] {
        assert_eq!(written.parse::<Language>().unwrap().to_string(), tag);
    }
    for unknown in ["", "C", "POSIX", "xx-YY", "German"] {
        assert!(unknown.parse::<Language>().is_err(), "{unknown}");
    }
}

#[test]
fn a_file_keeps_formats_and_names_what_is_wrong_with_one() {
    let span = json!({
        "style": { "font": 0, "color": "red" },
        "part": { "field": { "value": "heat" } },
        "format": { "decimals": 1, "grouped": true },
    });
    let read: Span = serde_json::from_value(span.clone()).unwrap();
    assert_eq!(serde_json::to_value(read).unwrap(), span);

    for (json, cause) in [
        (json!({ "decimals": 1_000_000 }), "0 to 12 digits"),
        (json!({ "digits": -1 }), "0 to 12 digits"),
        (json!({ "unit": "x".repeat(41) }), "at most 40 characters"),
        (json!({ "as": "eons-until" }), "minutes-until"),
    ] {
        let error = serde_json::from_value::<ValueFormat>(json).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }

    let mut project = serde_json::to_value(Project::default()).unwrap();
    assert_eq!(project.get("language"), None);
    project["language"] = "Klingon".into();
    let problem = file::parse(project.to_string().as_bytes()).unwrap_err();
    assert!(problem.what.contains("such as en-US"), "{}", problem.what);
}

#[test]
fn no_value_format_or_language_panics_or_makes_a_long_text() {
    let mut random = fastrand::Rng::with_seed(23);
    let languages: Vec<Language> = Language::common().collect();
    let calendar = MomentFormat::VARIANTS
        .iter()
        .map(|&format| ShownAs::Calendar(format));
    let spans = TimeUnit::VARIANTS
        .iter()
        .flat_map(|&unit| [ShownAs::Until(unit), ShownAs::Since(unit)]);
    let forms: Vec<ShownAs> = calendar.chain(spans).collect();
    let pieces = [
        "",
        "-",
        "0",
        "9",
        ".",
        "e",
        "999999999",
        "9999-12-31",
        "-009999-01-01",
        "T23:59:60",
        "Z",
        "+25:59",
        " lb",
        "79228162514264337593543950335",
        "0.0000000000000000000000000001",
        "é",
        "253402207200",
        "-377705023201",
    ];
    let mut contexts: Vec<FormatContext> = languages.into_iter().map(context).collect();
    contexts.push(context(Language::UNSET));
    for _ in 0..50_000 {
        let mut text = || -> String {
            (0..random.usize(1..4))
                .filter_map(|_| random.choice(pieces))
                .collect()
        };
        let value = Value::parse(&text());
        let factor = Value::parse(&text()).as_number();
        let format = ValueFormat {
            decimals: random
                .choice([None, Some(0), Some(MOST_DIGITS), Some(u8::MAX)])
                .flatten(),
            digits: random.choice([None, Some(3), Some(u8::MAX)]).flatten(),
            grouped: random.bool(),
            factor,
            unit: random.choice([None, Some("g".into())]).flatten(),
            shown_as: if random.bool() {
                random.choice(&forms).copied()
            } else {
                None
            },
            count_up: random.bool(),
            unknown: None,
        };
        let text = format.write(Some(&value), random.choice(&contexts).unwrap());
        assert!(text.chars().count() < 100, "{value} as {format:?}: {text}");
    }
    for form in forms {
        assert_eq!(form.to_string().parse(), Ok(form));
    }
}
