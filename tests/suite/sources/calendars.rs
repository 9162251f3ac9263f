//! Calendars, and `signalctl calendar`.

use jiff::{Timestamp, tz::TimeZone};
use serde_json::json;
use signalbox::{problem::Result, sources::calendar::Calendar};

use crate::{cli, common::servers::WebServer};

/// As Outlook describes central Europe.
const OUTLOOK_ZONE: &str = "BEGIN:VTIMEZONE|TZID:Own\\, zone|BEGIN:STANDARD|DTSTART:16010101T030000|TZOFFSETFROM:+0200|\
    TZOFFSETTO:+0100|RRULE:FREQ=YEARLY;INTERVAL=1;BYDAY=-1SU;BYMONTH=10|END:STANDARD|BEGIN:DAYLIGHT|\
    DTSTART:16010101T020000|TZOFFSETFROM:+0100|TZOFFSETTO:+0200|RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3|END:DAYLIGHT|\
    END:VTIMEZONE";

/// Each event is its lines with `|` between them.
pub fn calendar(events: &[&str]) -> String {
    let events: String = events
        .iter()
        .map(|event| format!("BEGIN:VEVENT|{event}|END:VEVENT|"))
        .collect();
    format!("BEGIN:VCALENDAR|VERSION:2.0|{events}{OUTLOOK_ZONE}|END:VCALENDAR|")
        .replace('|', "\r\n")
}

fn parse(bytes: impl AsRef<[u8]>) -> Result<Calendar> {
    Calendar::parse(bytes.as_ref(), &TimeZone::get("America/New_York").unwrap())
}

fn day(text: &str) -> Timestamp {
    format!("{text}T00:00Z").parse().unwrap()
}

/// The start in UTC, the minutes and the title of each busy time in 2027, whole days included.
fn busy(text: impl AsRef<[u8]>) -> Vec<String> {
    let calendar = parse(text).unwrap();
    assert_eq!(calendar.left_out, []);
    let all = calendar
        .busy(day("2027-01-01")..day("2028-01-01"), true)
        .unwrap();
    let lines = all.iter().map(|it| {
        format!(
            "{} {} {}",
            it.start.strftime("%m-%d %H:%M"),
            it.end.duration_since(it.start).as_mins(),
            it.title
        )
    });
    lines.map(|line| line.trim().to_owned()).collect()
}

#[test]
fn rules_give_the_days_of_the_standards_examples() {
    let examples = [
        (
            "19970902",
            "DAILY;INTERVAL=10;COUNT=5",
            "970902 970912 970922 971002 971012",
        ),
        (
            "19970902",
            "WEEKLY;INTERVAL=2;COUNT=5;WKST=SU;BYDAY=TU,TH",
            "970902 970904 970916 970918 970930",
        ),
        (
            "19970805",
            "WEEKLY;INTERVAL=2;COUNT=4;BYDAY=TU,SU;WKST=MO",
            "970805 970810 970819 970824",
        ),
        (
            "19970805",
            "WEEKLY;INTERVAL=2;COUNT=4;BYDAY=TU,SU;WKST=SU",
            "970805 970817 970819 970831",
        ),
        (
            "19970905",
            "MONTHLY;UNTIL=19971224T000000Z;BYDAY=1FR",
            "970905 971003 971107 971205",
        ),
        (
            "19970922",
            "MONTHLY;COUNT=4;BYDAY=-2MO",
            "970922 971020 971117 971222",
        ),
        (
            "19970930",
            "MONTHLY;COUNT=5;BYMONTHDAY=1,-1",
            "970930 971001 971031 971101 971130",
        ),
        (
            "19970101",
            "YEARLY;INTERVAL=3;COUNT=5;BYYEARDAY=1,100,200",
            "970101 970410 970719 000101 000409",
        ),
        (
            "19970519",
            "YEARLY;COUNT=3;BYDAY=20MO",
            "970519 980518 990517",
        ),
        (
            "19970512",
            "YEARLY;COUNT=3;BYWEEKNO=20;BYDAY=MO",
            "970512 980511 990517",
        ),
        (
            "19961105",
            "YEARLY;COUNT=3;INTERVAL=4;BYMONTH=11;BYDAY=TU;BYMONTHDAY=2,3,4,5,6,7,8",
            "961105 001107 041102",
        ),
        (
            "19970904",
            "MONTHLY;COUNT=3;BYDAY=TU,WE,TH;BYSETPOS=3",
            "970904 971007 971106",
        ),
        (
            "19970929",
            "MONTHLY;COUNT=4;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-2",
            "970929 971030 971127 971230",
        ),
        (
            "20070115",
            "MONTHLY;BYMONTHDAY=15,30;COUNT=5",
            "070115 070130 070215 070315 070330",
        ),
        (
            "19970902",
            "HOURLY;INTERVAL=3;UNTIL=19970902T170000Z",
            "970902 970902 970902",
        ),
        ("19960229", "YEARLY;UNTIL=20040229", "960229 000229 040229"),
    ];
    for (start, rule, days) in examples {
        let calendar = parse(calendar(&[&format!(
            "DTSTART:{start}T090000Z|RRULE:FREQ={rule}"
        )]))
        .unwrap();
        let all = calendar
            .busy(day("1990-01-01")..day("2030-01-01"), false)
            .unwrap();
        assert_eq!(
            Vec::from_iter(all.iter().map(|it| it.start.strftime("%y%m%d").to_string())).join(" "),
            days,
            "{rule}"
        );
    }
}

#[test]
fn a_short_range_gives_the_same_as_that_part_of_a_long_one() {
    let mut random = fastrand::Rng::with_seed(16);
    let parts = [
        "",
        ";BYDAY=MO,SU",
        ";BYMONTH=3,10",
        ";BYMONTHDAY=-1,28",
        ";BYDAY=SA,SU;BYSETPOS=-1",
        ";COUNT=40",
    ];
    for _ in 0..60 {
        let (period, part) = (
            random
                .choice(["DAILY", "WEEKLY", "MONTHLY", "YEARLY"])
                .unwrap(),
            random.choice(parts).unwrap(),
        );
        let (interval, hours) = (random.u8(1..5), random.u8(1..200));
        let event = format!(
            "DTSTART;TZID=Pacific/Auckland:20240331T023000|DURATION:PT{hours}H|RRULE:FREQ={period};INTERVAL={interval}{part}"
        );
        let calendar = parse(calendar(&[&event])).unwrap();
        let from = day("2024-03-01") + jiff::SignedDuration::from_hours(random.i64(0..20_000));
        let until = from + jiff::SignedDuration::from_hours(random.i64(1..4000));
        let mut long = calendar
            .busy(day("2020-01-01")..day("2028-01-01"), false)
            .unwrap();
        long.retain(|it| it.start < until && it.end > from);
        assert_eq!(calendar.busy(from..until, false).unwrap(), long, "{event}");
    }
}

#[test]
fn every_way_to_name_a_zone_follows_the_clock_changes() {
    for zone in [
        "Europe/Berlin",
        "W. Europe Standard Time",
        "\"Own, zone\"",
        "/mozilla.org/20050126_1/Europe/Berlin",
    ] {
        let of = |start: &str, rest: &str| {
            busy(calendar(&[&format!(
                "DTSTART;TZID={zone}:2027{start}00|{rest}"
            )]))
        };
        let weekly = of(
            "0322T0930",
            "DURATION:PT1H|RRULE:FREQ=WEEKLY;UNTIL=20270329T073000Z",
        );
        assert_eq!(weekly, ["03-22 08:30 60", "03-29 07:30 60"], "{zone}");
        let twice_and_skipped = of(
            "0327T0230",
            "DURATION:PT1H|RRULE:FREQ=DAILY;COUNT=3|RDATE:20271031T023000",
        );
        assert_eq!(
            twice_and_skipped,
            [
                "03-27 01:30 60",
                "03-28 01:30 60",
                "03-29 00:30 60",
                "10-31 00:30 60"
            ],
            "{zone}"
        );
        assert_eq!(
            of("0327T1200", "DURATION:P1D"),
            ["03-27 11:00 1380"],
            "{zone}"
        );
        assert_eq!(
            of("0327T1200", "DURATION:PT24H"),
            ["03-27 11:00 1440"],
            "{zone}"
        );
    }
    let misnamed = calendar(&["DTSTART;TZID=Europe/lisbon:20270701T090000"]);
    assert_eq!(busy(&misnamed), ["07-01 08:00 0"]);
    assert_eq!(
        busy(misnamed.replace("Own\\, zone", "Europe/lisbon")),
        ["07-01 07:00 0"]
    );
    let floating = calendar(&["DTSTART:20270701T090000|DTEND:20270701T093000"]);
    assert_eq!(busy(&floating), ["07-01 13:00 30"]);
    assert_eq!(
        busy(floating.replace("VERSION:2.0", "X-WR-TIMEZONE:Asia/Tokyo")),
        ["07-01 00:00 30"]
    );
}

#[test]
fn times_of_a_series_can_be_removed_moved_cancelled_and_added() {
    let events = [
        "UID:a|SUMMARY:Moved|RECURRENCE-ID:20270111T080000Z|DTSTART:20270112T150000Z|DTEND:20270112T153000Z|SEQUENCE:2",
        "UID:a|SUMMARY:Older move|RECURRENCE-ID:20270111T080000Z|DTSTART:20270113T150000Z|SEQUENCE:1",
        "UID:a|SUMMARY:Weekly|DTSTART;TZID=Europe/Berlin:20261228T090000|DURATION:PT1H|RRULE:FREQ=WEEKLY;COUNT=9|\
         EXDATE;TZID=Europe/London:20270118T080000|EXDATE;VALUE=DATE:20270125|RDATE;VALUE=PERIOD:20270106T100000Z/PT5M",
        "UID:a|RECURRENCE-ID;TZID=Europe/Berlin:20270201T090000|STATUS:CANCELLED",
        "UID:a|SUMMARY:From last year|RECURRENCE-ID:20261228T080000Z|DTSTART:20270102T080000Z|DURATION:PT1H",
        "UID:a|SUMMARY:Later|RECURRENCE-ID;RANGE=THISANDFUTURE:20270215T080000Z|DTSTART:20270216T100000Z|DURATION:PT2H",
        "UID:a|SUMMARY:Left over|RECURRENCE-ID:20270308T080000Z|DTSTART:20270308T080000Z|RRULE:FREQ=WEEKLY|SEQUENCE:-1",
        "UID:b|SUMMARY:Invited once|RECURRENCE-ID:20270301T080000Z|DTSTART:20270301T090000Z|DURATION:PT1H",
    ];
    let expected = [
        "01-02 08:00 60 From last year",
        "01-04 08:00 60 Weekly",
        "01-06 10:00 5 Weekly",
        "01-12 15:00 30 Moved",
        "02-08 08:00 60 Weekly",
        "02-16 10:00 120 Later",
        "02-23 10:00 120 Later",
        "03-01 09:00 60 Invited once",
    ];
    assert_eq!(busy(calendar(&events)), expected);
}

#[test]
fn free_and_cancelled_events_are_not_busy_and_whole_days_only_if_asked() {
    let hour = "DTSTART:20270104T090000Z|DURATION:PT1H";
    let free = [
        "TRANSP:TRANSPARENT",
        "status:cancelled",
        "X-MICROSOFT-CDO-BUSYSTATUS:FREE",
    ]
    .map(|it| format!("{hour}|{it}"));
    let alarm = format!(
        "{hour}|SUMMARY:Maybe|STATUS:TENTATIVE|BEGIN:VALARM|SUMMARY:Alarm|DURATION:PT5M|END:VALARM"
    );
    let text = calendar(&[
        &free[0],
        &free[1],
        &free[2],
        &alarm,
        "SUMMARY:Away|DTSTART;VALUE=DATE:20270314",
    ]);
    assert_eq!(
        busy(&text),
        ["01-04 09:00 60 Maybe", "03-14 05:00 1380 Away"]
    );
    assert_eq!(
        parse(&text)
            .unwrap()
            .busy(day("2027-01-01")..day("2028-01-01"), false)
            .unwrap()
            .len(),
        1
    );
    let list = "BEGIN:VCALENDAR|BEGIN:VFREEBUSY|FREEBUSY:20270104T090000Z/20270104T100000Z|\
                FREEBUSY;FBTYPE=FREE:20270105T090000Z/PT1H|END:VFREEBUSY|END:VCALENDAR";
    assert_eq!(busy(list.replace('|', "\n")), ["01-04 09:00 60"]);
}

#[test]
fn a_calendar_reads_the_same_however_it_was_saved() {
    let text = calendar(&[
        "SUMMARY;ALTREP=\"cid:a;b\":Käse\\, Brötchen\\nund | Tee|DTSTART:20270104T090000Z|DURATION:PT1H",
    ]);
    let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let (before, after) = text.as_bytes().split_at(text.find('ä').unwrap() + 1);
    let files = [
        format!("\u{FEFF}{text}\u{1A}").into_bytes(),
        text.replace("\r\n", "\r").into_bytes(),
        text.replace("\r\n ", "\n\t")
            .replace('\r', "\n")
            .into_bytes(),
        wide(&text),
        wide(&format!("\u{FEFF}{text}")),
        text.chars().map(|character| character as u8).collect(),
        [before, b"\r\n ", after].concat(),
    ];
    for (number, file) in files.iter().enumerate() {
        assert_eq!(
            busy(file),
            ["01-04 09:00 60 Käse, Brötchen und Tee"],
            "{number}"
        );
    }
}

#[test]
fn what_is_no_whole_calendar_is_an_error_and_a_bad_event_is_named() {
    let good = "DTSTART:20270104T090000Z";
    let whole = calendar(&[good, good]);
    let errors = [
        ("<!DOCTYPE html><title>Sign in</title>", "sign-in page"),
        ("", "not a calendar"),
        (r#"{"error": "expired"}"#, "not a calendar"),
        (
            &whole[..whole.find("BEGIN:VTIMEZONE").unwrap()],
            "cut short",
        ),
        (&"BEGIN:VCALENDAR\n".repeat(100_000), "no END"),
        (&whole.replacen("BEGIN:VEVENT", "", 1), "does not match"),
        (&whole.replacen("END:VEVENT", "", 1), "does not match"),
        (&calendar(&["DTSTART:tomorrow"]), "No event can be read"),
    ];
    for (text, words) in errors {
        assert!(parse(text).unwrap_err().what.contains(words), "{words}");
    }
    assert_eq!(busy(calendar(&[])), [""; 0]);
    assert_eq!(busy(whole.replace("END:VEVENT", "END:VEVNET")).len(), 2);
    for bad in [
        "DTEND;TZID=Mars:20270104T100000",
        "RRULE:FREQ=DAILY;INTERVAL=0",
        "RRULE:FREQ=DAILY;UNTL=1",
        "EXDATE:20270230",
    ] {
        let left_out = parse(calendar(&[good, &format!("SUMMARY:Odd|{good}|{bad}")]))
            .unwrap()
            .left_out;
        assert!(
            left_out.len() == 1 && left_out[0].what.contains("“Odd” is left out"),
            "{bad}"
        );
    }
}

#[test]
fn an_old_series_costs_little_and_an_endless_flood_is_refused() {
    let of = |rule| {
        parse(calendar(&[&format!(
            "SUMMARY:Tick|DTSTART:16010101T000000Z|RRULE:FREQ={rule}"
        )]))
        .unwrap()
    };
    let week = || day("2027-01-04")..day("2027-01-11");
    assert_eq!(of("HOURLY").busy(week(), false).unwrap().len(), 168);
    assert_eq!(
        of("DAILY;BYMONTH=2;BYMONTHDAY=30")
            .busy(week(), false)
            .unwrap(),
        []
    );
    assert!(
        of("SECONDLY")
            .busy(week(), false)
            .unwrap_err()
            .what
            .contains("limit was reached at “Tick”")
    );
}

#[test]
fn no_damage_to_a_calendar_panics() {
    let mut random = fastrand::Rng::with_seed(16);
    let times = [
        "00000101T000000Z",
        "99991231T235960",
        "99991231",
        "00010101",
        "20270328T023000",
        "2027ä328",
        "",
    ];
    let lengths = [
        "P1042497W",
        "-P7304484D",
        "PT175307616H",
        "-PT175307616H",
        "PT0S",
        "P",
    ];
    let rules = [
        "YEARLY;INTERVAL=4294967295",
        "WEEKLY;INTERVAL=4294967295;COUNT=2",
        "YEARLY;BYWEEKNO=-53,1;COUNT=3",
        "MONTHLY;BYDAY=ä",
        "DAILY;UNTIL=00000301;BYSETPOS=-366",
    ];
    for _ in 0..300 {
        let [start, end, replaced] = [(); 3].map(|()| random.choice(times).unwrap());
        let (length, rule) = (
            random.choice(lengths).unwrap(),
            random.choice(rules).unwrap(),
        );
        let zone = random.choice(["Pacific/Kiritimati", "Etc/GMT+12"]).unwrap();
        let text = calendar(&[
            &format!(
                "UID:a|DTSTART;TZID={zone}:{start}|DURATION:{length}|RRULE:FREQ={rule}|RDATE:{end}|EXDATE:{replaced}"
            ),
            &format!(
                "UID:a|RECURRENCE-ID;RANGE=THISANDFUTURE:{replaced}|DTSTART:{end}|DTEND:{start}"
            ),
        ]);
        for range in [
            Timestamp::MIN..day("0000-02-01"),
            day("2027-03-01")..day("2027-04-01"),
            day("9999-12-01")..Timestamp::MAX,
        ] {
            let all = parse(&text)
                .and_then(|calendar| calendar.busy(range, true))
                .unwrap_or_default();
            assert!(all.iter().all(|it| it.start <= it.end));
        }
    }
}

#[test]
fn signalctl_lists_the_busy_times_of_a_file_or_an_address() {
    let text = calendar(&[
        "SUMMARY:Stand-up|DTSTART;TZID=Europe/Berlin:20270322T093000|DURATION:PT15M|RRULE:FREQ=WEEKLY",
        "SUMMARY:Overlap|DTSTART:20270322T084000Z|DTEND:20270322T090000Z",
    ]);
    let (server, file) = (
        WebServer::start(None),
        tempfile::NamedTempFile::new().unwrap(),
    );
    server.answer("200 OK", &text);
    std::fs::write(&file, &text).unwrap();
    let expected = json!([
        { "start": "2027-03-22T08:30:00Z", "end": "2027-03-22T08:45:00Z", "title": "Stand-up" },
        { "start": "2027-03-22T08:40:00Z", "end": "2027-03-22T09:00:00Z", "title": "Overlap" },
        { "start": "2027-03-29T07:30:00Z", "end": "2027-03-29T07:45:00Z", "title": "Stand-up" },
    ]);
    for place in [
        file.path().display().to_string(),
        server.address("/hush.ics"),
    ] {
        assert_eq!(
            cli::json_of(&format!(
                "calendar {place} --from 2027-03-22T08:44:00Z --until 2027-04-01"
            )),
            expected
        );
    }
    server.answer("404 Not Found", "");
    let output = cli::run(&format!("calendar {}", server.address("/hush.ics")));
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && said.contains("404") && !said.contains("hush"),
        "{said}"
    );
    assert_eq!(
        cli::run("calendar a.ics --from 2027-01-02 --until 2027-01-01")
            .status
            .code(),
        Some(2)
    );
}
