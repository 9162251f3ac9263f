//! Opening and saving grow in step with the project.

use signalbox::{
    content::Frame,
    project::{ItemContent, Project, file},
};

use crate::{common::samples::noise, in_turns, row};

pub fn with_frames(count: u64) -> Project {
    let mut project = Project::default();
    project.add_item(
        "Film",
        ItemContent::Frames(
            (0..count)
                .map(|seed| Frame {
                    ms: 1000,
                    ..Frame::new(noise(seed))
                })
                .collect(),
        ),
    );
    project
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [1000, 10_000].map(|count| {
        (
            with_frames(count),
            folder.path().join(format!("{count}.signalbox")),
        )
    });
    let [small, large] = in_turns(21, |case| {
        file::save(&cases[case].0, &cases[case].1).unwrap()
    });
    row("Save 10,000 frames, against 1,000", small, large, "ms");
    let [small, large] = in_turns(21, |case| _ = file::open(&cases[case].1).unwrap());
    row("Open 10,000 frames, against 1,000", small, large, "ms");
}
