//! What is asked of each parser, whatever its input: no panic, no hang, and a result that can be used.
//!
//! libFuzzer runs these through `run.sh`, and `tests/suite/parsers.rs` runs them on mutated seeds.

mod content;
mod damage;
mod http;
mod lines;
mod projects;
mod remote;
mod sources;
mod typed;

pub use damage::damage;

pub struct Target {
    pub name: &'static str,
    /// Good inputs to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
    pub run: fn(&[u8]),
}

/// The target that `SIGNALBOX_FUZZ_TARGET` names, or else all.
pub fn chosen() -> Vec<&'static Target> {
    let name = std::env::var("SIGNALBOX_FUZZ_TARGET").ok();
    let all = [
        lines::TARGETS,
        content::TARGETS,
        typed::TARGETS,
        projects::TARGETS,
        sources::TARGETS,
        remote::TARGETS,
        http::TARGETS,
    ];
    let chosen: Vec<_> = all
        .into_iter()
        .flatten()
        .filter(|it| name.as_ref().is_none_or(|name| name == it.name))
        .collect();
    assert!(!chosen.is_empty(), "there is no target {name:?}");
    chosen
}

/// For an input of two parts: its first line, and the bytes after that.
fn first_line(bytes: &[u8]) -> (String, &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    (
        String::from_utf8_lossy(parts.next().unwrap_or_default()).into(),
        parts.next().unwrap_or_default(),
    )
}
