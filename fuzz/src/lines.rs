//! Anything that a port can deliver.

use std::time::Duration;

use signalbox::{
    bus::port::telnet,
    content::{Picture, import::Source, lights},
    protocol::{Model, dss, readerboard::*, ricelake, seven_segment::Digits},
    sim::SimBoard,
};

use super::Target;

pub const TARGETS: &[Target] = &[
    Target {
        name: "reply",
        seeds: replies,
        run: reply,
    },
    Target {
        name: "command",
        seeds: commands,
        run: command,
    },
    Target {
        name: "telnet",
        seeds: negotiations,
        run: telnet,
    },
];

fn replies() -> Vec<Vec<u8>> {
    let plane = "00".repeat(WIDTH);
    vec![
        format!("Q0M=355?IT$V3$R2.3.7$S$L0G_______$F/1234R0@GY$SS_$Dff__$M{plane}${plane}$\n")
            .into(),
        b"\xd3L0G______$FR0@GY_B$SS_$\n".into(),
        b"\x02-  12.50KNM\r\n".into(),
        b"\x02A  12.50 lb\r\n\x03\r".into(),
    ]
}

fn reply(bytes: &[u8]) {
    let over_usb =
        [Dialect::Y2023, Dialect::Y2024].map(|dialect| Reply::decode(bytes, dialect).frame());
    for reply in over_usb
        .into_iter()
        .chain([Reply::decode_from_bus(bytes)
            .frame()
            .map(|(_, reply)| reply)])
        .flatten()
    {
        _ = reply.to_string();
        let report = match reply {
            Reply::Identity(unit) => {
                _ = (
                    Picture::from_planes(unit.board, &unit.planes),
                    unit.settings().concerns(&unit),
                );
                unit.lights.unwrap_or_default()
            }
            Reply::Lights(report) => report,
            _ => continue,
        };
        let state = lights::Lights::from_report(&report);
        _ = state.levels(
            "GyYrRbBW",
            8,
            Duration::from_millis(bytes.len() as u64 * 37),
        );
        _ = lights::signals_error(&report, Board::Rgb2024, "GyYrRbBW", Some(&state));
    }
    _ = (
        dss::Status::decode(bytes),
        ricelake::Reply::decode(bytes).map(|reply| reply.text()),
    );
    _ = ricelake::decode_line(bytes).map(|line| ricelake::is_stream_part(&line));
    for reading in [
        ricelake::Reading::from_stream(bytes),
        ricelake::Reading::from_weight(bytes),
    ]
    .into_iter()
    .flatten()
    {
        _ = reading
            .weight
            .map(|weight| Digits::fit(&weight.to_string()));
    }
    _ = Digits::fit(&String::from_utf8_lossy(bytes));
}

fn commands() -> Vec<Vec<u8>> {
    let seeds: [&[u8]; _] = [
        b"I.0<ff81$18$$01$\x04T..Ua\x061b\x0c3\x1841\x1b\x04<Lhi\x1b\x04F/1234GY$\x04HK12345678\x04=355?\x04",
        b"BLC#514R0aEb420$\x04",
        b"M_SOS 1\x1b\x04MRe\x1b\x04",
        b"=#AB12$#=\x04=*=\x04DG10\x04",
    ];
    seeds.map(Vec::from).into()
}

/// Decoded, obeyed by a simulated unit, and imported.
fn command(bytes: &[u8]) {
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
    // Images have a target of their own.
    if bytes
        .first()
        .is_some_and(|first| b"CIp4\\\x91\xBF".contains(first))
    {
        _ = Source::read(bytes).map(|source| source.frames(&Default::default()));
    }
}

fn negotiations() -> Vec<Vec<u8>> {
    vec![
        b"\xff\xfd\x2c\xff\xfb\x00Q\xff\xff\xff\xfa\x2c\x65\x00\x00\x25\x80\xff\xf0\xff\xf1L"
            .into(),
    ]
}

/// The framing of RFC 2217.
fn telnet(bytes: &[u8]) {
    let items = |bytes: &[u8]| {
        let mut parser = telnet::TelnetParser::default();
        bytes
            .iter()
            .filter_map(|&byte| parser.push(byte))
            .collect::<Vec<_>>()
    };
    let heard = items(bytes);
    assert_eq!(
        items(
            &heard
                .iter()
                .flat_map(telnet::TelnetItem::encode)
                .collect::<Vec<_>>()
        ),
        heard
    );
}
