//! The files that came to the user's folder with format 2, as that release wrote them for its fixture project.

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
    /// The paths in the files are moved into the copy.
    fn released() -> Self {
        let temporary = tempfile::tempdir().unwrap();
        let path = temporary.path().canonicalize().unwrap();
        for entry in fs::read_dir(FIXTURES).unwrap().map(Result::unwrap) {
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

#[test]
fn all_that_was_playing_goes_on() {
    let folder = Folder::released();
    let file = folder.home.0.join("playing.json");
    let released: Value = fs::read_to_string(file).unwrap().parse().unwrap();
    // The file was written at this time, and its holds count from it.
    let written = ZonedDateTime::new(Timestamp::UNIX_EPOCH, TimeZone::UTC);
    let simulation = Simulation::starting_at(Arc::new(folder.project.clone()), &written);
    let simulation = Rc::new(RefCell::new(simulation));
    let words = simulation.resume(
        Memory::of(&folder.home, &folder.project_file),
        &folder.project,
    );
    assert_eq!(
        words.unwrap(),
        "Resumed “Café hours”, 6 holds, what was last sent to 3 devices and the weight log in weights.csv."
    );
    folder.take("playing.json");
    simulation.remember(Some(Memory::of(&folder.home, &folder.project_file)));
    assert_eq!(folder.take("playing.json"), released);
}
