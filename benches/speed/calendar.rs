//! Loading a calendar grows in step with it.

use jiff::{SignedDuration, Timestamp, tz::TimeZone};
use signalbox::sources::calendar::Calendar;

use crate::{in_turns, row};

/// Five years up to February 2027. One event in ten repeats weekly, and has one time removed and one moved.
pub fn with_events(count: i64) -> String {
    let mut text = String::from("BEGIN:VCALENDAR\r\n");
    for number in 0..count {
        let first = jiff::civil::date(2022, 2, 1).at(8, 0, 0, 0)
            + SignedDuration::from_hours(number * 43_800 / count);
        let week = |weeks: i64| {
            let time = first + SignedDuration::from_hours(168 * weeks);
            format!(
                ";TZID=W. Europe Standard Time:{}",
                time.strftime("%Y%m%dT%H%M%S")
            )
        };
        let (uid, times) = match number % 10 {
            0 => (
                number,
                format!(
                    "DTSTART{}\r\nRRULE:FREQ=WEEKLY\r\nEXDATE{}",
                    week(0),
                    week(2)
                ),
            ),
            1 => {
                let of_series = first
                    - SignedDuration::from_hours(
                        number * 43_800 / count - (number - 1) * 43_800 / count,
                    );
                let id = of_series.strftime("%Y%m%dT%H%M%S");
                (
                    number - 1,
                    format!(
                        "DTSTART{}\r\nRECURRENCE-ID;TZID=Europe/Berlin:{id}",
                        week(0)
                    ),
                )
            }
            _ => (number, format!("DTSTART{}", week(0))),
        };
        let notes = "DESCRIPTION:".to_owned()
            + &"Join the meeting on your computer or by telephone.\\n\r\n ".repeat(8);
        text += &format!(
            "BEGIN:VEVENT\r\nUID:{uid}\r\nSUMMARY:Meeting {number}\r\n{times}\r\nDURATION:PT45M\r\n{notes}\r\nEND:VEVENT\r\n"
        );
    }
    text + "END:VCALENDAR\r\n"
}

pub fn run() {
    let from: Timestamp = "2027-01-04T00:00Z".parse().unwrap();
    let (files, fortnight) = (
        [1000, 10_000].map(with_events),
        from..from + SignedDuration::from_hours(14 * 24),
    );
    let [small, large] = in_turns(21, |case| {
        let calendar = Calendar::parse(files[case].as_bytes(), &TimeZone::UTC).unwrap();
        assert!(
            calendar.left_out.is_empty()
                && calendar.busy(fortnight.clone(), false).unwrap().len() > 100
        );
    });
    row(
        "Load a calendar of 10,000 events, against 1,000",
        small,
        large,
        "ms",
    );
}
