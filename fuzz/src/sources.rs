//! What a source downloads or is sent.

use jiff::{
    SignedDuration, Timestamp,
    tz::{self, TimeZone},
};
use signalbox::sources::{
    broker::{
        check_filter,
        packet::{self, Decoder, Incoming},
    },
    calendar::{Calendar, values_at},
    payload::JsonPath,
};

use super::{Target, first_line};

pub const TARGETS: &[Target] = &[
    Target {
        name: "calendar",
        seeds: calendars,
        run: calendar,
    },
    Target {
        name: "json-path",
        seeds: payloads,
        run: payload,
    },
    Target {
        name: "mqtt",
        seeds: packets,
        run: mqtt,
    },
];

fn calendars() -> Vec<Vec<u8>> {
    let bodies = [
        "BEGIN:VEVENT\nUID:1\nSUMMARY:Stand\\, up\n again\nDTSTART;TZID=Europe/Kyiv:20270104T090000\nDURATION:P1DT15M\n\
         RRULE:FREQ=WEEKLY;INTERVAL=2;BYDAY=MO,WE;WKST=SU;COUNT=30\nEXDATE:20270106T070000Z\n\
         RDATE;VALUE=PERIOD:20270109T070000Z/PT1H\nEND:VEVENT\n\
         BEGIN:VEVENT\nUID:1\nSEQUENCE:2\nRECURRENCE-ID;RANGE=THISANDFUTURE:20270118T070000Z\n\
         DTSTART:20270118T100000Z\nDTEND:20270118T110000Z\nEND:VEVENT",
        "BEGIN:VTIMEZONE\nTZID:Own\nBEGIN:STANDARD\nDTSTART:20201025T030000\nTZOFFSETFROM:+0200\nTZOFFSETTO:+0100\n\
         RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10;UNTIL=20300101T000000Z\nEND:STANDARD\nEND:VTIMEZONE\n\
         BEGIN:VEVENT\nDTSTART;TZID=\"Own\":20261231T230000\nDTEND;TZID=Own:20270101T010000\n\
         RRULE:FREQ=MONTHLY;BYDAY=MO,FR;BYSETPOS=-1,1;BYHOUR=9,23;UNTIL=20280101T000000Z\nEND:VEVENT",
        "X-WR-TIMEZONE:Asia/Tokyo\nBEGIN:VEVENT\nDTSTART;VALUE=DATE:20200105\nRRULE:FREQ=YEARLY;BYWEEKNO=1,-52\n\
         RRULE:FREQ=DAILY;BYMONTHDAY=-1,13\nEND:VEVENT\n\
         BEGIN:VFREEBUSY\nFREEBUSY:20270104T090000Z/20270104T100000Z\nEND:VFREEBUSY",
    ];
    bodies
        .map(|body| format!("BEGIN:VCALENDAR\n{body}\nEND:VCALENDAR\n").into())
        .into()
}

fn calendar(bytes: &[u8]) {
    let Ok(calendar) = Calendar::parse(bytes, &TimeZone::fixed(tz::offset(-5))) else {
        return;
    };
    let from: Timestamp = "2027-01-01T00:00Z".parse().unwrap();
    let until = from + SignedDuration::from_hours(60 * 24);
    if let Ok(busy) = calendar.busy(from..until, true) {
        assert!(
            busy.iter()
                .all(|it| it.start <= it.end && it.start < until && it.end >= from),
            "{busy:?}"
        );
        _ = values_at(&busy, from);
    }
}

/// A path, and on the next line what it looks into.
fn payloads() -> Vec<Vec<u8>> {
    let json = r#"{"rooms": [{"t": 21.5, "a.b": true, "none": null}], "é": "007"}"#;
    ["$.rooms[0].t", "['rooms'].0[\"a.b\"]", "é", ""]
        .map(|path| format!("{path}\n{json}").into())
        .into()
}

fn payload(bytes: &[u8]) {
    let (path, payload) = first_line(bytes);
    if let Ok(Some(value)) = path.parse::<JsonPath>().and_then(|path| path.pick(payload)) {
        value.check().unwrap();
    }
}

fn packets() -> Vec<Vec<u8>> {
    vec![
        b"\x20\x02\0\0\x90\x03\0\x01\0\x31\x09\0\x03a/+open\xD0\0".into(),
        [
            &b"\x30\x83\x01\0\x01t"[..],
            &[b'7'; 128],
            b"\x90\x03\0\x02\x80",
        ]
        .concat(),
        b"\x20\x02\0\x05\x30\xFF\xFF\xFF\x7F\0\x01tlarge".into(),
    ]
}

/// Up to the first that is not MQTT, at which a connection ends.
fn incoming(bytes: &[u8], piece_size: usize) -> Vec<Incoming> {
    let (mut decoder, mut heard) = (Decoder::default(), Vec::new());
    for piece in bytes.chunks(piece_size) {
        decoder.push(piece);
        while let Some(incoming) = decoder.pop() {
            heard.push(incoming);
            if heard.ends_with(&[Incoming::NotMqtt]) {
                return heard;
            }
        }
    }
    heard
}

/// What a broker sends means the same however it is cut.
fn mqtt(bytes: &[u8]) {
    let heard = incoming(bytes, usize::MAX);
    assert_eq!(incoming(bytes, bytes.len() % 7 + 1), heard);
    for packet in heard {
        if let Incoming::Message(message) = &packet
            && check_filter(&message.topic).is_ok()
        {
            assert_eq!(incoming(&packet::publish(message), usize::MAX), [packet]);
        }
    }
}
