//! The files that came to the user's folder with formats 2 and 3, as those releases write them for the fixture project.

use std::{cell::RefCell, fs, path::PathBuf, rc::Rc, sync::Arc};

use jiff::{Timestamp, ZonedDateTime, tz::TimeZone};
use serde_json::{Value, json};
use signalbox::{
    project::{Home, Permissions, Project, SourceKind, file, sources::CalendarPlace},
    remote::{Remote, home_assistant::topics::Topics},
    runtime::{Memory, Runtime, Simulation},
};

const FIXTURES: &str = "tests/fixtures/release-2/home";

struct Folder {
    home: Home,
    project: Project,
    project_file: PathBuf,
    _temporary: tempfile::TempDir,
}

impl Folder {
    fn released() -> Self {
        Self::copy_of(FIXTURES)
    }

    /// The paths in the files are moved into the copy.
    fn copy_of(fixtures: &str) -> Self {
        let temporary = tempfile::tempdir().unwrap();
        let path = temporary.path().canonicalize().unwrap();
        for entry in fs::read_dir(fixtures).unwrap().map(Result::unwrap) {
            let mut text = fs::read_to_string(entry.path()).unwrap();
            for name in ["Shop.signalbox", "weights.csv"] {
                text = text.replace(
                    &format!("\"/home/zoë/{name}\""),
                    &json!(path.join(name)).to_string(),
                );
            }
            fs::write(path.join(entry.file_name()), text).unwrap();
        }
        let project = file::parse(include_bytes!("../../fixtures/format-2.signalbox")).unwrap();
        Self {
            project_file: path.join("Shop.signalbox"),
            home: Home(path),
            project,
            _temporary: temporary,
        }
    }

    /// Removes the file, so that what is there later was written anew.
    fn take(&self, name: &str) -> Value {
        let file = self.home.0.join(name);
        let json = serde_json::from_slice(&fs::read(&file).unwrap()).unwrap();
        fs::remove_file(file).unwrap();
        json
    }
}

#[test]
fn preferences_open_whole() {
    let folder = Folder::released();
    let (preferences, released) = (folder.home.preferences(), folder.take("preferences.json"));
    folder.home.remember(&preferences).unwrap();
    let saved = folder.take("preferences.json");
    for (key, value) in released.as_object().unwrap() {
        assert_eq!(&saved[key], value, "{key}");
    }
}

#[test]
fn nothing_is_asked_or_typed_again() {
    let Folder {
        home,
        project,
        project_file,
        ..
    } = &Folder::released();
    let permissions = Permissions::load(home, Some(project_file));
    assert_eq!(permissions.missing(project), []);
    assert_eq!(
        permissions
            .password(project.broker.as_ref().unwrap())
            .unwrap()
            .reveal(),
        "not a real password"
    );
    let SourceKind::Calendar(room) = &project.sources[3].kind else {
        panic!("not a calendar")
    };
    let CalendarPlace::Address(address) = &room.from else {
        panic!("not on the web")
    };
    assert_eq!(
        permissions.url(address).unwrap().reveal(),
        "https://calendar.example/private/room.ics"
    );
    assert_eq!(Topics::of(home).unwrap().id, "1a2b3c4d");
    assert_eq!(
        Remote::without_socket(home).token().unwrap().reveal(),
        "0123456789abcdef".repeat(4)
    );
}

/// Resumes from the folder at `seconds` past 1970.
fn resumed(folder: &Folder, seconds: i64) -> String {
    let start = ZonedDateTime::new(Timestamp::from_second(seconds).unwrap(), TimeZone::UTC);
    let simulation = Simulation::starting_at(Arc::new(folder.project.clone()), &start);
    let simulation = Rc::new(RefCell::new(simulation));
    let words = simulation.resume(
        Memory::of(&folder.home, &folder.project_file),
        &folder.project,
    );
    words.unwrap().unwrap()
}

#[test]
fn all_that_was_playing_goes_on() {
    let folder = Folder::released();
    let file = folder.home.0.join("playing.json");
    let released: Value = fs::read_to_string(&file).unwrap().parse().unwrap();
    // The file was written at the start of 1970, and its holds count from then.
    let words = resumed(&folder, 0);
    assert_eq!(
        words,
        "Resumed “Café hours”, 6 holds, what was last sent to 3 devices and the weight log in weights.csv."
    );

    // It has been written again in today's form, with all that it held.
    let written: Value = fs::read_to_string(&file).unwrap().parse().unwrap();
    let record = &written["projects"][0];
    let sends = record["sends"].as_array().unwrap().iter();
    let sends: Vec<_> = sends.filter(|send| send["was_found"] == false).collect();
    assert_eq!(sends.len(), released["sends"].as_array().unwrap().len());
    for (send, old) in sends.iter().zip(released["sends"].as_array().unwrap()) {
        assert_eq!(
            (&send["devices"], &send["what"], &send["slot"]),
            (&old[0]["devices"], &old[1], &old[2]["slot"])
        );
        let end = match old[2]["stay"]["secs"].as_i64() {
            Some(seconds) => json!({ "at": Timestamp::from_second(seconds).unwrap() }),
            None => json!("never"),
        };
        assert_eq!(send["end"], end);
    }
    assert_eq!(record["shows"][0]["show"], released["shows"][0]["show"]);
    assert_eq!(record["logs"][0]["path"], released["logs"][0][1]["path"]);
    assert_eq!(resumed(&folder, 0), words);
}

#[test]
fn the_versioned_record_of_what_is_playing_opens_whole() {
    let mut folder = Folder::copy_of("tests/fixtures/release-3/home");
    // These would add records of what they cover.
    folder.project.links.clear();
    folder.project.rules.clear();
    let released: Value = fs::read_to_string(folder.home.0.join("playing.json"))
        .unwrap()
        .parse()
        .unwrap();
    assert!(resumed(&folder, 0).starts_with("Resumed “Café hours” (paused), 2 holds"));
    assert_eq!(folder.take("playing.json"), released);
}
