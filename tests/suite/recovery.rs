//! Kills, full disks and second copies of the app.

use std::{
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Command, Stdio},
    sync::Arc,
};

use signalbox::project::{
    Document, Home, Project, SaveOutcome, demo, file,
    recovery::{Autosave, RecoverySlot, UnsavedWork},
};

use crate::common::{eventually, samples::animation};

const VICTIM: &str = "SIGNALBOX_TEST_VICTIM";

fn sized(frames: usize) -> Project {
    let mut project = Project::default();
    project.add_item("Frames", animation(frames, 100));
    project
}

fn work(frames: usize, origin: Option<&str>) -> UnsavedWork {
    UnsavedWork {
        project: Arc::new(sized(frames)),
        origin: origin.map(Into::into),
        base: None,
    }
}

/// Runs one test of this program again, in a process that can be killed or limited.
fn victim(test: &str, path: &Path, shell_prefix: Option<&str>) -> Command {
    let program = std::env::current_exe().unwrap();
    let mut command = Command::new(shell_prefix.map_or(program.as_os_str(), |_| "sh".as_ref()));
    if let Some(prefix) = shell_prefix {
        command
            .args(["-c", &format!("{prefix}; exec \"$0\" \"$@\"")])
            .arg(&program);
    }
    command
        .args(["--exact", test, "--nocapture"])
        .env(VICTIM, path)
        .stdout(Stdio::piped());
    command
}

#[test]
fn after_100_kills_during_saves_the_file_always_opens() {
    let versions = [sized(200), sized(300)];
    if let Some(path) = std::env::var_os(VICTIM) {
        let bytes = versions
            .each_ref()
            .map(|project| file::to_bytes(project).unwrap());
        println!("\nsaving");
        // Only the writing is repeated, so that the kills fall within it.
        return bytes
            .iter()
            .cycle()
            .take(10_000)
            .for_each(|bytes| signalbox::files::write(path.as_ref(), bytes).unwrap());
    }
    let folder = tempfile::tempdir().unwrap();
    let (path, mut random) = (
        folder.path().join("a.signalbox"),
        fastrand::Rng::with_seed(1),
    );
    file::save(&versions[0], &path).unwrap();
    for _ in 0..100 {
        let mut child = victim(
            "recovery::after_100_kills_during_saves_the_file_always_opens",
            &path,
            None,
        )
        .spawn()
        .unwrap();
        assert!(
            BufReader::new(child.stdout.take().unwrap())
                .lines()
                .any(|line| line.unwrap() == "saving")
        );
        std::thread::sleep(std::time::Duration::from_micros(random.u64(..8000)));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(versions.contains(&file::open(&path).unwrap()));
    }
    // A save that was killed before its first byte leaves an empty file for a minute.
    let entries = folder.path().read_dir().unwrap().map(Result::unwrap);
    let filled = entries.filter(|entry| entry.metadata().unwrap().len() > 0);
    assert_eq!(filled.count(), 1);
}

#[cfg(unix)]
#[test]
fn a_write_that_runs_out_of_room_keeps_the_old_file() {
    if let Some(path) = std::env::var_os(VICTIM) {
        return assert!(
            file::save(&sized(2000), path.as_ref())
                .unwrap_err()
                .what
                .contains("was not saved")
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.signalbox");
    file::save(&demo::project(), &path).unwrap();
    let limited = victim(
        "recovery::a_write_that_runs_out_of_room_keeps_the_old_file",
        &path,
        Some("trap '' XFSZ; ulimit -f 64"),
    )
    .output();
    assert!(
        String::from_utf8(limited.unwrap().stdout)
            .unwrap()
            .contains("1 passed")
    );
    assert_eq!(
        (
            file::open(&path).unwrap(),
            folder.path().read_dir().unwrap().count()
        ),
        (demo::project(), 1)
    );
}

#[cfg(unix)]
#[test]
fn a_read_only_folder_keeps_the_old_file() {
    use std::os::unix::fs::PermissionsExt;
    if let Some(path) = std::env::var_os(VICTIM) {
        // Root may write anywhere.
        _ = nix::unistd::setuid(65_534.into());
        return assert!(
            file::save(&sized(2), path.as_ref())
                .unwrap_err()
                .what
                .contains("read-only")
        );
    }
    let folder = tempfile::tempdir_in("/tmp").unwrap();
    let (path, allow) = (folder.path().join("a.signalbox"), |path: &Path, mode| {
        std::fs::set_permissions(path, PermissionsExt::from_mode(mode)).unwrap()
    });
    file::save(&demo::project(), &path).unwrap();
    allow(&path, 0o666);
    allow(folder.path(), 0o555);
    let refused = victim(
        "recovery::a_read_only_folder_keeps_the_old_file",
        &path,
        None,
    )
    .output()
    .unwrap();
    allow(folder.path(), 0o755);
    assert!(
        String::from_utf8(refused.stdout)
            .unwrap()
            .contains("1 passed")
    );
    assert_eq!(file::open(&path).unwrap(), demo::project());
}

#[cfg(all(feature = "window", target_os = "linux"))]
#[test]
fn a_panic_saves_the_work_and_says_where() {
    if let Some(home) = std::env::var_os(VICTIM).map(|path| Home(path.into())) {
        let autosave = Autosave::start(RecoverySlot::new(&home).unwrap());
        signalbox::ui::report_panics(home, Some(autosave.clone()));
        // The second comes too soon after the first for the ordinary copy.
        [1, 5]
            .into_iter()
            .for_each(|frames| autosave.keep(Some(work(frames, None))));
        panic!("on purpose");
    }
    let folder = tempfile::tempdir().unwrap();
    let mut child = victim(
        "recovery::a_panic_saves_the_work_and_says_where",
        folder.path(),
        None,
    );
    let said = String::from_utf8(
        child
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .output()
            .unwrap()
            .stderr,
    )
    .unwrap();
    let path = said
        .split_once("work is in ")
        .and_then(|(_, rest)| rest.split_once(" and opens"))
        .unwrap()
        .0;
    assert!(
        said.contains("on purpose") && file::open(path.as_ref()).unwrap() == sized(5),
        "{said}"
    );
}

#[test]
fn work_is_there_after_a_kill() {
    if let Some(home) = std::env::var_os(VICTIM) {
        Autosave::start(RecoverySlot::new(&Home(home.into())).unwrap())
            .keep(Some(work(7, Some("/projects/a.signalbox"))));
        return std::thread::sleep(std::time::Duration::from_secs(60));
    }
    let folder = tempfile::tempdir().unwrap();
    let home = Home(folder.path().into());
    let mut child = victim("recovery::work_is_there_after_a_kill", &home.0, None)
        .spawn()
        .unwrap();
    let files = || {
        home.0
            .join("recovery")
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
    };
    eventually("a recovery copy", || {
        files().any(|path| signalbox::files::has_extension(&path, "origin"))
    });
    assert!(
        RecoverySlot::orphan(&home, |_| true).is_none(),
        "a running copy's work is its own"
    );
    child.kill().unwrap();
    child.wait().unwrap();
    let (_, found) = RecoverySlot::orphan(&home, |_| true).unwrap();
    assert_eq!(
        (&*found.project, found.origin),
        (&sized(7), Some("/projects/a.signalbox".into()))
    );
}

#[test]
fn two_copies_keep_their_own_work_and_a_clean_exit_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let home = Home(folder.path().into());
    let copies = [1, 2, 3].map(|frames| {
        let autosave = Autosave::start(RecoverySlot::new(&home).unwrap());
        autosave.keep(Some(work(frames, None)));
        assert_eq!(
            file::open(&autosave.flush().unwrap()).unwrap(),
            sized(frames)
        );
        autosave
    });
    copies[2].keep(None);
    copies.iter().for_each(Autosave::close);
    let mut found = Vec::new();
    // A process that another test starts holds the locks until it has loaded its program.
    eventually("both orphans", || {
        found.extend(RecoverySlot::orphan(&home, |_| true));
        found.len() == 2
    });
    assert_eq!(
        found
            .iter()
            .map(|(_, work)| work.project.library[0].frames().len())
            .sum::<usize>(),
        1 + 2
    );
    assert_eq!(home.0.join("recovery").read_dir().unwrap().count(), 4);
}

#[test]
fn old_locks_with_no_work_are_cleared_away() {
    let folder = tempfile::tempdir().unwrap();
    let recovery = folder.path().join("recovery");
    std::fs::create_dir(&recovery).unwrap();
    file::save(&sized(1), &recovery.join("work.signalbox")).unwrap();
    for name in ["work.lock", "idle.lock"] {
        std::fs::File::create(recovery.join(name))
            .unwrap()
            .set_modified(std::time::UNIX_EPOCH)
            .unwrap();
    }
    drop(RecoverySlot::new(&Home(folder.path().into())).unwrap());
    let mut left: Vec<_> = recovery
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name())
        .collect();
    left.sort();
    assert_eq!(left, ["work.lock", "work.signalbox"]);
}

#[test]
fn only_the_files_of_killed_saves_are_cleared_away() {
    let cleared = [
        (".signalbox-aB3dE1.tmp", "killed just now", false),
        (".signalbox-aB3dE2.tmp", "", true),
        (".signalbox-aB3dE3", "killed in an earlier release", true),
    ];
    let kept = [
        (".signalbox-aB3dE4.tmp", "", false),
        (".signalbox-aB3dE5", "an earlier release is saving", false),
        (".signalbox-my-notes", "the user's own", true),
    ];
    let occasions: [fn(&Path); 3] = [
        |path| file::save(&sized(1), path).unwrap(),
        |path| drop(file::open(path).unwrap()),
        |path| signalbox::files::write_private(&path.with_file_name("token"), b"a").unwrap(),
    ];
    for occasion in occasions {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.signalbox");
        file::save(&sized(1), &path).unwrap();
        for (name, text, is_old) in cleared.into_iter().chain(kept) {
            let mut file = std::fs::File::create(folder.path().join(name)).unwrap();
            file.write_all(text.as_bytes()).unwrap();
            if is_old {
                file.set_modified(std::time::UNIX_EPOCH).unwrap();
            }
        }

        occasion(&path);
        let exists = |(name, ..): (&str, &str, bool)| folder.path().join(name).exists();
        assert_eq!(cleared.map(exists), [false; 3]);
        assert_eq!(kept.map(exists), [true; 3]);
    }
}

/// Edits the document, crashes, and returns what the next start recovers.
fn edit_and_crash(home: &Home, mut document: Document) -> Document {
    document.edit("Add", None, |project| {
        project.add_item("Unsaved", animation(1, 100))
    });
    RecoverySlot::new(home)
        .unwrap()
        .store(document.unsaved_work().as_ref())
        .unwrap();

    let mut orphan = None;
    // A process that another test starts holds the lock until it has loaded its program.
    eventually("the orphan", || {
        orphan = RecoverySlot::orphan(home, |_| true);
        orphan.is_some()
    });
    let (slot, work) = orphan.unwrap();
    slot.store(None).unwrap();
    Document::recovered(work)
}

#[test]
fn recovered_work_replaces_its_file_only_if_nobody_else_has_changed_it() {
    let folder = tempfile::tempdir().unwrap();
    let home = Home(folder.path().join("home"));
    let path = folder.path().join("a.signalbox");
    file::save(&sized(1), &path).unwrap();

    let mut document = edit_and_crash(&home, Document::open(&path).unwrap());
    assert_eq!(document.save_over(&path), Ok(SaveOutcome::Saved));
    let mut document = edit_and_crash(&home, document);
    assert_eq!(document.save_over(&path), Ok(SaveOutcome::Saved));

    let document = edit_and_crash(&home, document);
    file::save(&sized(2), &path).unwrap();
    let mut document = edit_and_crash(&home, document);
    assert_eq!(document.save_over(&path), Ok(SaveOutcome::ChangedElsewhere));
    assert_eq!(file::open(&path).unwrap(), sized(2));
    assert_eq!(home.0.join("recovery").read_dir().unwrap().count(), 0);
}

#[test]
fn work_that_an_earlier_release_left_asks_before_it_replaces_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.signalbox");
    file::save(&sized(1), &path).unwrap();

    let mut document = Document::recovered(work(2, path.to_str()));
    assert_eq!(document.save_over(&path), Ok(SaveOutcome::PerhapsChanged));
    assert_eq!(file::open(&path).unwrap(), sized(1));
    document.save_as(&path).unwrap();
    assert_eq!(document.save_over(&path), Ok(SaveOutcome::Saved));
}
