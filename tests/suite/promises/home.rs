//! The user's folder, as a crash of the first release left it.

use std::{fs, path::Path};

use serde_json::Value;
use signalbox::project::{Home, Theme, file, recovery::RecoverySlot};

use super::{FIXTURES, fixture};

const LOBBY: &str = "/home/zoë/Lobby.signalbox";

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

fn released_home() -> (tempfile::TempDir, Home) {
    let folder = tempfile::tempdir().unwrap();
    copy(&Path::new(FIXTURES).join("home"), folder.path());
    let home = Home(folder.path().into());
    (folder, home)
}

#[test]
fn preferences_open_whole() {
    let (_folder, home) = released_home();
    let preferences = home.preferences();
    assert_eq!(
        (preferences.theme, preferences.last.as_deref()),
        (Theme::Dark, Some(Path::new(LOBBY)))
    );
    home.remember(&preferences).unwrap();
    let saved: Value =
        serde_json::from_slice(&fs::read(home.0.join("preferences.json")).unwrap()).unwrap();
    let released: Value = fixture("home/preferences.json").parse().unwrap();
    for (key, value) in released.as_object().unwrap() {
        assert_eq!(&saved[key], value, "{key}");
    }
}

#[test]
fn one_damaged_preference_leaves_the_others() {
    let (_folder, home) = released_home();
    fs::write(
        home.0.join("preferences.json"),
        r#"{"theme": "sepia", "connected": ["COM3"]}"#,
    )
    .unwrap();
    let preferences = home.preferences();
    assert_eq!(
        (preferences.theme, preferences.connected),
        (Theme::System, vec!["COM3".to_owned()])
    );
}

#[test]
fn a_recovery_copy_opens_whole() {
    let (_folder, home) = released_home();
    let _own = RecoverySlot::new(&home).unwrap();
    let (_slot, work) = RecoverySlot::orphan(&home, |_| true).unwrap();
    assert_eq!(work.origin.as_deref(), Some(Path::new(LOBBY)));
    let mut released: Value = fixture("home/recovery/0123456789abcdef.signalbox")
        .parse()
        .unwrap();
    released["signalbox"] = file::FORMAT.into();
    // Numbers typed for a graph become a chart in the library, and this copy has none.
    let graph = released.as_object_mut().unwrap().remove("graph");
    assert_eq!(graph.unwrap()["numbers"], "");
    assert_eq!(
        serde_json::from_slice::<Value>(&file::to_bytes(&work.project).unwrap()).unwrap(),
        released
    );
}
