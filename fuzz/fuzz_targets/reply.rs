//! Anything that a port can deliver.
#![no_main]

use signalbox::{
    content::{Picture, lights},
    protocol::{dss, readerboard::*, ricelake, seven_segment::Digits},
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let over_usb = [Dialect::Y2023, Dialect::Y2024].map(|dialect| Reply::decode(bytes, dialect).frame());
    for reply in over_usb.into_iter().chain([Reply::decode_from_bus(bytes).frame().map(|(_, reply)| reply)]).flatten() {
        _ = reply.to_string();
        let report = match reply {
            Reply::Identity(unit) => {
                _ = (Picture::from_planes(unit.board, &unit.planes), unit.settings().concerns(&unit));
                unit.lights.unwrap_or_default()
            }
            Reply::Lights(report) => report,
            _ => continue,
        };
        let state = lights::Lights::from_report(&report);
        _ = state.levels("GyYrRbBW", 8, std::time::Duration::from_millis(bytes.len() as u64 * 37));
        _ = lights::signals_error(&report, Board::Rgb2024, "GyYrRbBW", Some(&state));
    }
    _ = (dss::Status::decode(bytes), ricelake::Reply::decode(bytes).map(|reply| reply.text()));
    _ = ricelake::decode_line(bytes).map(|line| ricelake::is_stream_part(&line));
    for reading in [ricelake::Reading::from_stream(bytes), ricelake::Reading::from_weight(bytes)].into_iter().flatten()
    {
        _ = reading.weight.map(|weight| Digits::fit(&weight.to_string()));
    }
    _ = Digits::fit(&String::from_utf8_lossy(bytes));
});
