//! `signalctl preview`.

use std::{
    process::{Command, Output},
    time::Duration,
};

use image::{AnimationDecoder, codecs::gif::GifDecoder};
use serde_json::{Value, json};
use signalbox::{
    bus::Wiring,
    content::text::message::{Field, Fit, Message, Part, Scroll},
    ids::PresetId,
    project::{
        ItemContent, Preset, Project, RuleEffect, Schedule, SourceKind, Step, StepContent, Target,
        sources::{CalendarPlace, CalendarSettings},
    },
    protocol::{
        Model,
        readerboard::{Board, Transition},
    },
};
use tempfile::TempDir;

use crate::common::{
    samples::{message, on_usb, typeset},
    serving::Serving,
};

const CALENDAR: &str = "BEGIN:VCALENDAR\nBEGIN:VEVENT\nSUMMARY:Review\nDTSTART:20270104T100000Z\n\
                        DURATION:PT1H\nEND:VEVENT\nEND:VCALENDAR";

fn field(field: Field) -> Message {
    let mut message = message("");
    message.spans[0].part = Part::Field(field);
    message
}

/// A sign whose playlist has office hours, and a calendar whose events it shows. Its ports do not exist.
fn office() -> Project {
    let (mut project, _, sign) = on_usb(Board::Rgb2024);
    let light_bus = project.add_bus("Other", "", Wiring::Direct);
    let light = project
        .add_device("Light", light_bus, Model::Board(Board::Busylight2024), None)
        .id;
    for bus in &mut project.buses {
        bus.port = format!("no-such-port-{}", bus.id.0);
    }
    let mut add = |name, message| project.add_item(name, ItemContent::Message(message));
    let open = add("Open", message("Open"));
    let closed = add("Closed", message("Closed"));
    let title = add("Title", field(Field::Value("room title".into())));
    add("Clock", field(Field::TimeWithSeconds));
    add("Made", field(Field::Value("made".into())));
    add("Cut", message("Far too long for the sign"));
    add(
        "Pages",
        Message {
            fit: Some(Fit::Pages),
            ..message("Delivery waiting outside")
        },
    );
    add(
        "Scroll",
        Message {
            scroll: Some(Scroll::LOOP),
            ..message("Far too long for the sign")
        },
    );

    let step = |item| Step::new(StepContent::Item(item), 5000, Transition::WipeLeft);
    project.add_show("Door", Some(Target::Device(sign))).steps = vec![
        Step {
            schedule: Some(Schedule::OFFICE_HOURS),
            ..step(open)
        },
        Step {
            otherwise: true,
            ..step(closed)
        },
    ];
    let calendar = CalendarSettings {
        from: CalendarPlace::File("room.ics".into()),
        ..CalendarSettings::default()
    };
    project.add_source(SourceKind::Calendar(calendar)).name = "room".into();

    let lights = serde_json::from_value(json!({ "steps": "R" })).unwrap();
    let busy = PresetId(project.new_id());
    project.presets.push(Preset {
        id: busy,
        name: "Red".into(),
        lights,
    });
    for (device, effect) in [
        (sign, RuleEffect::Item(title)),
        (light, RuleEffect::Preset(busy)),
    ] {
        let rule = json!({
            "id": project.new_id(),
            "conditions": [{ "value": { "name": "room busy", "test": "is", "value": true } }],
            "target": Target::Device(device),
            "show": effect,
            "start_after_seconds": 30,
        });
        project.rules.push(serde_json::from_value(rule).unwrap());
    }
    project
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let project = serde_json::to_vec(&office()).unwrap();
        std::fs::write(folder.path().join("office.signalbox"), project).unwrap();
        std::fs::write(folder.path().join("room.ics"), CALENDAR).unwrap();
        Self(folder)
    }

    /// `flags` are parted by commas.
    fn run(&self, flags: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_signalctl"))
            .current_dir(self.0.path())
            .env("TZ", "UTC")
            .env("SIGNALBOX_HOME", self.0.path().join("home"))
            .args(["preview", "office.signalbox"])
            .args(flags.split(','))
            .output()
            .unwrap()
    }

    fn json(&self, flags: &str) -> Value {
        let output = self.run(&format!("--json,{flags}"));
        assert!(output.status.success(), "{output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

#[test]
fn it_follows_playlists_rules_and_a_calendar_file_at_any_time() {
    let folder = Folder::new();
    let at = |time| folder.json(&format!("--device=unit,--at=2027-01-04T{time}"));
    let expected = json!({
        "rows": typeset(&message("Open"), Board::Rgb2024).rows(),
        "text": "Open",
        "lit": "",
        "why": "Door, step 1",
        "warnings": [],
    });
    assert_eq!(at("09:00"), expected);
    let times = ["08:59:59", "10:00:10", "10:00:40", "11:00"];
    assert_eq!(
        times.map(|time| at(time)["text"].clone()),
        ["Closed", "Open", "Review", "Open"]
    );

    let light = folder.json("--device=Light,--at=2027-01-04T11:30+01:00");
    assert_eq!((&light["lit"], &light["rows"]), (&json!("R"), &Value::Null));
    let hidden = folder.json("--device=Light,--at=2027-01-04T10:30,--set=room busy=no");
    assert_eq!(hidden["lit"], "");

    std::fs::remove_file(folder.0.path().join("room.ics")).unwrap();
    assert!(
        at("10:30")["warnings"][0]
            .as_str()
            .unwrap()
            .contains("“room” cannot be read")
    );
}

#[test]
fn an_item_gives_all_its_words_and_says_if_it_is_cut() {
    let folder = Folder::new();
    let item = |flags| {
        folder.json(&format!(
            "--device=Unit,--at=2027-01-04T10:30:07,--item={flags}"
        ))
    };
    assert_eq!(item("Clock")["text"], "10:30:07");
    let made = item("Made,--set=made=12345 / 20000");
    assert_eq!(
        (&made["text"], &made["warnings"]),
        (&json!("12345 / 20000"), &json!([]))
    );
    assert_eq!(item("Pages")["text"], "Delivery waiting outside");
    assert_eq!(item("Scroll")["rows"], item("Cut")["rows"]);
    assert_eq!(item("Cut")["warnings"].as_array().unwrap().len(), 1);
    assert_eq!(item("Door")["text"], "Open");
}

#[test]
fn it_writes_a_png_or_a_gif_of_the_length_that_was_asked() {
    let folder = Folder::new();
    folder.json("--device=Unit,--item=Open,--out=still.png");
    let png = image::open(folder.0.path().join("still.png")).unwrap();
    assert_eq!((png.width(), png.height()), (1024, 128));

    folder.json("--device=Unit,--item=Pages,--for=5s,--out=pages.gif");
    let gif = std::fs::read(folder.0.path().join("pages.gif")).unwrap();
    let frames = GifDecoder::new(std::io::Cursor::new(gif))
        .unwrap()
        .into_frames();
    let delays: Vec<Duration> = frames.map(|frame| frame.unwrap().delay().into()).collect();
    assert_eq!(delays.len(), 3, "{delays:?}");
    assert_eq!(delays.iter().sum::<Duration>(), Duration::from_secs(5));
}

#[test]
fn a_wrong_call_says_what_to_try() {
    let folder = Folder::new();
    for (flags, status, words) in [
        ("--device=Nobody", 1, "There are: “Unit”, “Light”"),
        ("--device=Unit,--item=Nothing", 1, "“Open”"),
        ("--device=Light,--out=a.png", 1, "Only a sign"),
        ("--device=Unit,--set=made", 2, "heat=21.5"),
        ("--device=Unit,--set=time=3", 2, "sets the value"),
        ("--device=Unit,--at=noon", 2, "give a date or a time"),
        ("--device=Unit,--out=a.gif", 2, "--for 10s"),
        ("--device=Unit,--for=11m", 2, "at most 10 minutes"),
        (
            "--device=Unit,--item=Scroll,--for=5m",
            1,
            "at most 2000 frames",
        ),
    ] {
        let output = folder.run(flags);
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{flags}: {said}");
        assert!(said.contains(words), "{flags}: {said}");
    }
}

#[test]
fn status_flags_text_that_is_cut() {
    let (mut project, ..) = on_usb(Board::Rgb2024);
    for (name, text) in [("Cut", "Far too long for the sign"), ("Short", "Fits")] {
        project.add_item(name, ItemContent::Message(message(text)));
    }
    let serving = Serving::start(&project);
    let warnings = |item| {
        serving.json(&format!("show {item} --device Unit"));
        serving.json("status")[0]["outlets"]["display"][0]["warnings"].clone()
    };
    assert_eq!(
        warnings("Cut"),
        json!(["Its text is too wide, and is cut."])
    );
    assert_eq!(warnings("Short"), Value::Null);
}
