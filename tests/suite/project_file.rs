//! The project file, and undo.

use proptest::prelude::*;
use signalbox::{
    bus::Wiring,
    project::{Device, Document, ItemContent, Project, SourceKind, Target, demo, file},
    protocol::{Model, readerboard::Board},
};

use crate::common::{cases, samples::animation};

/// Written by the first release, and never to be changed.
const FORMAT_1: &str = include_str!("../fixtures/format-1.signalbox");
/// Each of these uses every part of its format.
const FORMAT_2: &str = include_str!("../fixtures/format-2.signalbox");
const FORMAT_3: &str = include_str!("../fixtures/format-3.signalbox");

fn json(bytes: &[u8]) -> serde_json::Value {
    serde_json::from_slice(bytes).unwrap()
}

fn refusal(text: &str) -> String {
    file::parse(text.as_bytes()).unwrap_err().what
}

#[test]
fn format_1_opens_whole() {
    assert_opens_whole(FORMAT_1);
}

/// Saving gives the same keys, but for the format's number and the graph, which is now the last item.
fn assert_opens_whole(fixture: &str) {
    let project = file::parse(fixture.as_bytes()).unwrap();
    let mut saved = json(&file::to_bytes(&project).unwrap());
    let graph = saved["library"].as_array_mut().unwrap().pop().unwrap();
    assert_eq!(graph["name"], "Graph");

    let mut expected = json(fixture.as_bytes());
    expected["signalbox"] = file::FORMAT.into();
    expected["next_id"] = (expected["next_id"].as_u64().unwrap() + 1).into();
    expected.as_object_mut().unwrap().remove("graph");
    assert_eq!(saved, expected);
}

#[test]
fn a_saved_graph_becomes_a_chart_in_the_library() {
    let regions_for = |numbers: &str| {
        let text = FORMAT_2.replace("\"1 2 3\"", &format!("{numbers:?}"));
        let project = file::parse(text.as_bytes()).unwrap();
        let saved = file::to_bytes(&project).unwrap();
        assert_eq!(file::parse(&saved).unwrap(), project);
        let layout = project.library.iter().find_map(|item| item.layout());
        layout.map(|layout| serde_json::to_value(&layout.regions).unwrap())
    };
    let expected = serde_json::json!([{
        "column": 61,
        "width": 3,
        "chart": { "data": { "numbers": [1, 2, 3] }, "low": -1.5, "high": 70 },
        "colors": {
            "base": "green",
            "steps": [{ "from": 38.71875, "color": "yellow" }, { "from": 56.59375, "color": "red" }]
        }
    }]);
    assert_eq!(regions_for("1 2 3"), Some(expected.clone()));
    assert_eq!(regions_for("1 2 oops 3"), Some(expected));
    assert_eq!(regions_for(""), None);
    assert_eq!(regions_for(&"5 ".repeat(3000)).unwrap()[0]["width"], 64);
}

#[test]
fn format_2_opens_whole() {
    let project = file::parse(FORMAT_2.as_bytes()).unwrap();
    assert_opens_whole(FORMAT_2);
    for kind in SourceKind::all() {
        assert!(
            project
                .sources
                .iter()
                .any(|source| source.kind.title() == kind.title()),
            "{kind:?}"
        );
    }
}

#[test]
fn format_3_opens_whole() {
    let project = file::parse(FORMAT_3.as_bytes()).unwrap();
    let saved = file::to_bytes(&project).unwrap();
    assert_eq!(json(&saved), json(FORMAT_3.as_bytes()));
}

#[test]
fn the_manual_s_example_opens() {
    let example = include_str!("../../docs/project-format.md")
        .split("```")
        .nth(1)
        .unwrap();
    assert_eq!(
        file::parse(example.trim_start_matches("json").as_bytes())
            .unwrap()
            .devices[0]
            .name,
        "Lobby sign"
    );
}

#[test]
fn the_demo_survives_saving_in_any_encoding() {
    let text = String::from_utf8(file::to_bytes(&demo::project()).unwrap()).unwrap();
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = |order: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(order).collect();
    for bytes in [
        text.into_bytes(),
        windows.clone().into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(file::parse(&bytes).unwrap(), demo::project());
    }
}

#[test]
fn what_is_wrong_with_a_file_is_named() {
    let cases = [
        (
            FORMAT_1.replace("\"signalbox\": 1", "\"signalbox\": 4"),
            "A newer Signalbox",
        ),
        (FORMAT_1[..FORMAT_1.len() / 2].into(), "at line"),
        (
            FORMAT_1.replace("\"groups\"", "\"gruops\""),
            "unknown field `gruops`",
        ),
        (
            FORMAT_1.replacen("\"address\": 3", "\"address\": 99", 1),
            "“Door sign” has an address",
        ),
        (
            FORMAT_1.replace("\"scale\": ", "\"scale\": 9"),
            "a link does not join",
        ),
        ("{\"name\": \"package\"}".into(), "not a Signalbox project"),
        (String::new(), "not a Signalbox project"),
        (
            format!("{{\"signalbox\": 1, \"buses\": {}", "[".repeat(100_000)),
            "damaged",
        ),
    ];
    for (text, cause) in cases {
        assert!(refusal(&text).contains(cause), "{}", refusal(&text));
    }
}

#[test]
fn a_damaged_or_newer_file_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.signalbox");
    for text in ["{\"signalbox\": 4}", "{\"signalbox\": 1, \"bus", "a letter"] {
        std::fs::write(&path, text).unwrap();
        assert!(
            file::save(&Project::default(), &path)
                .unwrap_err()
                .what
                .contains("not overwritten")
        );
        assert_eq!(std::fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn a_failed_save_keeps_the_old_file_and_the_unsaved_work() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut document) = (
        folder.path().join("a.signalbox"),
        Document::new(demo::project()),
    );
    document.save_as(&path).unwrap();
    document.edit("Add", None, |project| {
        project.add_item("New", animation(1, 100))
    });
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    assert!(
        document
            .save_as(&path)
            .unwrap_err()
            .what
            .contains("read-only")
    );
    assert!(
        document
            .save_as(&folder.path().join("gone/b.signalbox"))
            .unwrap_err()
            .what
            .contains("does not exist")
    );
    assert!(
        document.is_unsaved()
            && document.path() == Some(&path)
            && document.project().library.last().unwrap().name == "New"
    );
    assert_eq!(
        (
            file::open(&path).unwrap(),
            folder.path().read_dir().unwrap().count()
        ),
        (demo::project(), 1)
    );
}

#[test]
fn undo_and_redo_cover_removals_and_a_gesture_is_one_step() {
    let mut document = Document::new(demo::project());
    document.edit("Remove", None, |project| {
        project.remove_bus(project.buses[1].id)
    });
    assert!(document.project().links.is_empty() && file::to_bytes(document.project()).is_ok());
    let removed = document.project().clone();
    for frames in 1..5 {
        document.edit("Draw", Some(1), |project| {
            project.item_mut(project.library[0].id).unwrap().content = animation(frames, 100)
        });
    }
    document.undo();
    assert_eq!(document.project(), &removed);
    document.undo();
    assert!(**document.project() == demo::project() && !document.is_unsaved());
    document.redo();
    document.redo();
    assert!(
        matches!(&document.project().library[0].content, ItemContent::Frames(frames) if frames.len() == 4)
    );
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_file_with_a_changed_digit_is_refused_or_usable(at: prop::sample::Index, digit in b'0'..=b'9') {
        let mut bytes = FORMAT_1.as_bytes().to_vec();
        let places: Vec<_> = (2..bytes.len()).filter(|&at| bytes[at].is_ascii_digit() && bytes[at - 1] == b' ').collect();
        bytes[*at.get(&places)] = digit;
        if let Ok(project) = file::parse(&bytes) {
            prop_assert_eq!(project.buses.iter().map(|bus| project.plan(bus).units.len()).sum::<usize>(), project.devices.len());
            prop_assert_eq!(file::parse(&file::to_bytes(&project).unwrap()).unwrap(), project);
        }
    }
}

#[test]
fn a_unit_that_leaves_its_cable_takes_its_show_along() {
    let mut project = Project::default();
    let [cable, bus] =
        [Wiring::Direct, Wiring::Rs485].map(|wiring| project.add_bus("Line", "COM1", wiring));
    let sign = project
        .add_device("Sign", cable, Model::Board(Board::Rgb2024), None)
        .clone();
    project.add_show("Show", Some(Target::Everyone(cable)));
    project.replace_device(Device {
        name: "Renamed".into(),
        ..sign.clone()
    });
    assert_eq!(project.buses.len(), 2);
    project.replace_device(Device {
        bus,
        address: Some(1),
        ..sign.clone()
    });
    assert_eq!(
        (project.bus(cable), project.shows[0].target),
        (None, Some(Target::Device(sign.id)))
    );

    let cable = project.add_bus("Line", "COM2", Wiring::Direct);
    project.replace_device(Device { bus: cable, ..sign });
    assert!(project.bus(bus).is_some(), "a bus waits for other units");
}
