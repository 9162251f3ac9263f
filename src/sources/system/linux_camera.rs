//! The programs that hold a `/dev/video*` open.

use std::{
    fs,
    path::{Path, PathBuf},
};

use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

use super::sensor::{Sensor, SensorResult, unavailable};
use crate::files;

/// An open is reported a moment before it shows in /proc, so the look after it searches too.
const SEARCHES_FOR_A_CHANGE: u32 = 2;
/// Where the devices cannot be watched, one look in this many searches.
const LOOKS_FOR_A_SEARCH: u32 = 10;

/// Searching every process is slow, so it is done when the kernel says that a camera was opened or closed.
#[derive(Default)]
struct Cameras {
    folder: PathBuf,
    devices: Vec<PathBuf>,
    watch: Option<Inotify>,
    searches_due: u32,
    looks: u32,
    holders: Vec<String>,
}

pub fn camera() -> Sensor<Vec<String>> {
    let mut cameras = Cameras {
        folder: "/dev".into(),
        ..Cameras::default()
    };
    Box::new(move || cameras.look())
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
}

fn watch(devices: &[PathBuf]) -> Option<Inotify> {
    let watch = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC).ok()?;
    for device in devices {
        watch
            .add_watch(device, AddWatchFlags::IN_OPEN | AddWatchFlags::IN_CLOSE)
            .ok()?;
    }
    Some(watch)
}

impl Cameras {
    fn look(&mut self) -> SensorResult<Vec<String>> {
        let devices: Vec<_> = entries(&self.folder)
            .filter(|path| files::name(path).starts_with("video"))
            .collect();
        self.looks = (self.looks + 1) % LOOKS_FOR_A_SEARCH;
        let has_changed = match &self.watch {
            Some(watch) => watch.read_events().is_ok(),
            None => self.looks == 0,
        };
        if has_changed || devices != self.devices {
            // A camera that was plugged in again has its old name and needs a new watch.
            self.watch = watch(&devices);
            self.devices = devices;
            self.searches_due = if self.watch.is_some() {
                SEARCHES_FOR_A_CHANGE
            } else {
                1
            };
        }
        if self.devices.is_empty() {
            return Err(unavailable("This computer has no camera.", "Plug one in."));
        }
        if self.searches_due > 0 {
            self.searches_due -= 1;
            self.holders = entries(Path::new("/proc"))
                .filter_map(|process| self.holder(&process))
                .collect();
        }
        Ok(self.holders.clone())
    }

    /// The name of the program, if `process` is the folder of one that has a camera open.
    fn holder(&self, process: &Path) -> Option<String> {
        let is_process = files::name(process).parse::<u32>().is_ok();
        let is_camera = |file: PathBuf| {
            file.read_link()
                .is_ok_and(|path| self.devices.contains(&path))
        };
        if !is_process || !entries(&process.join("fd")).any(is_camera) {
            return None;
        }
        let program = process
            .join("exe")
            .read_link()
            .map(|path| files::name(&path))
            .unwrap_or_default();
        // A program that was updated while it ran is marked so.
        Some(program.trim_end_matches(" (deleted)").into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_holder_is_named_while_it_holds_and_nothing_is_searched_in_between() {
        let folder = tempfile::tempdir().unwrap();
        let mut cameras = Cameras {
            folder: folder.path().canonicalize().unwrap(),
            ..Cameras::default()
        };
        let _other = fs::File::create(folder.path().join("audio0")).unwrap();
        assert_eq!(
            cameras.look(),
            Err(unavailable("This computer has no camera.", "Plug one in."))
        );
        fs::write(folder.path().join("video0"), "").unwrap();
        assert_eq!(
            [cameras.look(), cameras.look(), cameras.look()],
            [Ok(vec![]), Ok(vec![]), Ok(vec![])]
        );
        assert_eq!(cameras.searches_due, 0);
        let held = fs::File::open(folder.path().join("video0")).unwrap();
        assert_eq!(
            cameras.look(),
            Ok(vec![files::name(&std::env::current_exe().unwrap())])
        );
        assert_eq!(
            (cameras.look().unwrap().len(), cameras.searches_due),
            (1, 0)
        );
        drop(held);
        assert_eq!(cameras.look(), Ok(vec![]));
    }
}
