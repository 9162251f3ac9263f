//! Sources on their threads, against files and a web server on loopback.

use std::{sync::Arc, time::Duration};

use signalbox::{
    engine::{Order, Origin, Report, SourceStatus},
    project::{
        PrivatePart, SourceKind,
        sources::{CalendarPlace, CalendarSettings, WebSettings},
    },
    runtime::{Runtime, Simulation},
    values::value::Value,
};

use super::{calendars::calendar, session::Session};
use crate::common::{eventually, servers::WebServer};

fn serving(body: &str) -> WebServer {
    let server = WebServer::start(None);
    server.answer("200 OK", body);
    server
}

/// Busy whenever the test is run.
fn always(title: &str) -> String {
    calendar(&[&format!(
        "SUMMARY:{title}|DTSTART:19800101T000000Z|DTEND:90000101T000000Z"
    )])
}

#[test]
fn nothing_is_opened_without_consent_or_in_a_simulation_and_an_edited_address_asks_again() {
    let (mut session, server, other) = (Session::new(), serving("21.5"), serving("0"));
    let settings = session.web(&server.address("/a"), "");
    let id = session.add("Heat", SourceKind::Web(settings));
    let pretend = session.web(&other.address("/simulated"), "");
    session
        .project
        .add_source(SourceKind::Web(pretend))
        .simulated = true;
    session.apply();
    session.until("it waits", |session| {
        session.status(id) == Some(&SourceStatus::NotAllowed)
    });

    session.permissions.agree(&session.project);
    let mut simulation = Simulation::new(Arc::new(session.project.clone()));
    simulation.order(Order::Permit(session.permissions.clone().into()));
    while simulation.step(Duration::from_secs(5)) {}
    assert!(
        !simulation
            .take_reports()
            .iter()
            .any(|queued| matches!(queued.report, Report::Source(..)))
    );

    session.apply();
    session.until_value("heat", Some("21.5"));
    session.project.sources[0].kind = SourceKind::Web(session.web(&other.address("/a"), ""));
    session.apply();
    session.until("it asks again", |it| {
        it.status(id) == Some(&SourceStatus::NotAllowed) && it.value("heat").is_none()
    });
    assert_eq!(
        (
            server.requests().len(),
            other.requests().len(),
            session.live.sources.len()
        ),
        (1, 0, 1)
    );
}

#[test]
fn a_source_keeps_its_value_through_a_new_name_and_takes_it_along_when_removed() {
    let (mut session, server) = (Session::new(), serving(r#"{"rooms": [{"heat": 19}]}"#));
    let settings = session.web(&server.address(""), "rooms[0].heat");
    session.add("Heat", SourceKind::Web(settings.clone()));
    let twin = session.add(" HEAT", SourceKind::Web(settings));
    session.agree();
    session.until_trouble(twin, "already");
    session.until_value("Heat", Some("19"));
    session.project.sources.pop();
    session.project.sources[0].name = "Warmth".into();
    session.apply();
    session.until("it is renamed", |it| {
        it.value("Warmth").is_some() && it.value("Heat").is_none()
    });
    assert_eq!(server.requests().len(), 1);
    session.project.sources.clear();
    session.apply();
    session.until("it is gone", |it| {
        it.value("Warmth").is_none() && it.live.sources.is_empty()
    });
}

#[test]
fn a_failing_address_says_why_without_its_secrets_and_does_not_lengthen_the_life_of_its_value() {
    let (mut session, server) = (Session::new(), serving(r#"{"a": "first"}"#));
    let settings = session.web(
        &server
            .address("/now?key=hush")
            .replace("//", "//me:hush%21@"),
        "a",
    );
    let id = session.add("Web", SourceKind::Web(settings.clone()));
    session.agree();
    session.until("it answers", |it| {
        it.value("Web").is_some() && it.status(id) == Some(&SourceStatus::Working)
    });
    let request = &server.requests()[0];
    assert!(
        request.starts_with("GET /now?key=hush ") && request.contains("Basic bWU6aHVzaCE="),
        "{request}"
    );
    let until = |it: &Session| {
        it.live
            .values
            .named("Web", signalbox::runtime::real_moment())
            .unwrap()
            .until
    };
    let before = (until(&session), session.live.sources[&id].last_good);

    let failures = [
        ("500 Oops", String::new(), "status 500"),
        ("401 Who", String::new(), "wants a sign-in"),
        ("200 OK", "<!DOCTYPE html><form>".into(), "web page"),
        ("200 OK", r#"{"b": 1}"#.into(), "no “a”"),
        ("200 OK", " ".repeat((1 << 20) + 1), "limit of 1 MiB"),
        (
            "302 Found\r\nLocation: /now?key=hush",
            String::new(),
            "from one address to another",
        ),
        ("nonsense", String::new(), "as a web server"),
    ];
    for (status, body, words) in failures {
        server.answer(status, body);
        session.engine.order(Order::Refresh(id));
        assert!(
            !session
                .until_trouble(id, words)
                .to_string()
                .contains("hush")
        );
    }
    assert_eq!(
        (until(&session), session.live.sources[&id].last_good),
        before
    );
    assert!(before.0.is_some() && session.value("Web").is_some());

    server.answer("200 OK", r#"{"a": "brief"}"#);
    session.project.sources[0].kind = SourceKind::Web(WebSettings {
        life_seconds: Some(1),
        ..settings
    });
    session.apply();
    session.until("its life ends", |it| {
        it.status(id) == Some(&SourceStatus::Working) && it.value("Web").is_none()
    });
}

#[test]
fn a_password_does_not_follow_a_redirect_to_another_host() {
    let (mut session, server, other) = (Session::new(), WebServer::start(None), serving("moved"));
    server.answer(
        &format!("302 Found\r\nLocation: http://localhost:{}/", other.port),
        "",
    );
    let settings = session.web(&server.address("/").replace("//", "//me:hush@"), "");
    session.add("Web", SourceKind::Web(settings));
    session.agree();
    session.until_value("Web", Some("moved"));
    assert!(server.requests()[0].contains("Basic") && !other.requests()[0].contains("Basic"));
}

#[test]
fn a_server_that_never_answers_holds_up_nothing() {
    let (mut session, server) = (Session::new(), WebServer::start(None));
    let settings = session.web(&server.address(""), "");
    let id = session.add("Web", SourceKind::Web(settings));
    session.agree();
    eventually("it is asked", || !server.requests().is_empty());
    session.project.sources.clear();
    session.apply();
    let values = vec![("door".into(), Some(Value::YesNo(true)))];
    session.engine.order(Order::SetValues {
        origin: Origin::Pushed,
        values,
        life: None,
    });
    session.until("the engine goes on", |it| {
        it.value("door").is_some() && it.status(id).is_none()
    });
}

#[test]
fn a_calendar_keeps_its_last_good_copy_when_a_sign_in_page_comes() {
    let (mut session, server) = (Session::new(), serving(&always("Review")));
    let address = session.permissions.keep_address(
        &session.home,
        &server.address("/hush.ics"),
        PrivatePart::PathAndQuery,
    );
    let from = CalendarPlace::Address(address.unwrap());
    let id = session.add(
        "Room",
        SourceKind::Calendar(CalendarSettings {
            from,
            ..CalendarSettings::default()
        }),
    );
    session.agree();
    session.until("it is read", |it| {
        it.value("Room title").is_some() && it.status(id) == Some(&SourceStatus::Working)
    });
    let copy = session.live.sources[&id].last_good;
    server.answer(
        "200 OK",
        "\n<html><body>Sign in to see /hush.ics</body></html>",
    );
    session.engine.order(Order::Refresh(id));
    assert!(
        !session
            .until_trouble(id, "sign-in page")
            .to_string()
            .contains("hush")
    );
    let values = ["busy", "title", "next title", "minutes to next"]
        .map(|name| session.value(&format!("Room {name}")));
    assert_eq!(
        values,
        [
            Some("yes".into()),
            Some("Review".into()),
            Some(String::new()),
            None
        ]
    );
    assert!(copy.is_some() && session.live.sources[&id].last_good == copy);
}

#[test]
fn a_calendar_file_beside_the_project_is_read_when_it_appears() {
    let mut session = Session::new();
    let from = CalendarPlace::File("work.ics".into());
    let id = session.add(
        "Work",
        SourceKind::Calendar(CalendarSettings {
            from,
            ..CalendarSettings::default()
        }),
    );
    session
        .permissions
        .keep(
            &session.home,
            &session.home.0.join("a.signalbox"),
            &session.project,
        )
        .unwrap();
    session.agree();
    session.until_trouble(id, "There is no file");
    assert_eq!(session.value("Work busy"), None);
    std::fs::write(session.home.0.join("work.ics"), always("Planning")).unwrap();
    session.until_value("Work title", Some("Planning"));
}
