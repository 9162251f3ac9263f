//! Commands: decoded, obeyed by a simulated unit, and imported.
#![no_main]

use std::time::Duration;

use signalbox::{
    content::import::Source,
    protocol::{Model, readerboard::*},
    sim::SimBoard,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for board in Model::ALL.iter().filter_map(|model| model.board()) {
        if let Some(command) = Command::decode(bytes, board).frame() {
            _ = command.to_string();
            if let Ok(again) = command.encode(board) {
                assert_eq!(Command::decode(&again, board).frame(), Some(command));
            }
        }
        let mut unit = SimBoard::new(board);
        unit.exchange(bytes, Duration::ZERO);
        unit.exchange(b"\x04\x04Q\x04", Duration::from_secs(7));
    }
    // The image formats have fuzzers of their own.
    if bytes.first().is_some_and(|first| b"CIp4\\\x91\xBF".contains(first)) {
        _ = Source::read(bytes).map(|source| source.frames(&Default::default()));
    }
});
