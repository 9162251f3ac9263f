//! What each release promised to keep. The first wrote everything in `tests/fixtures/release-1`.

mod command_line;
mod home;
mod playing;
mod protocol;
mod second_home;
mod socket;

const FIXTURES: &str = "tests/fixtures/release-1";

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{FIXTURES}/{name}")).unwrap()
}
