//! A `.font` file, and text set in it.
#![no_main]

use signalbox::{
    content::{Content, Picture, font_file, message::*},
    protocol::readerboard::Board,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(fonts) = font_file::from_files(font_file::NAMES.map(|name| (name.into(), bytes.into())).into()) else {
        return;
    };
    let fonts = std::sync::Arc::new(fonts);
    for scroll in [None, Some(Scroll::ONCE), Some(Scroll::LOOP)] {
        let message = Message { scroll, align: Align::Right, ..Message::plain("AB C?é", Style::default()) };
        let screen = Content::Message(message).preview(Board::Rgb2024, &fonts, Picture::BLANK).unwrap();
        _ = (screen.settled(), screen.picture_at(std::time::Duration::from_secs(9)));
    }
});
