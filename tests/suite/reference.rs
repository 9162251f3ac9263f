//! Against the published firmware: its recorded behaviour, its fonts and their metrics.

use std::{path::PathBuf, sync::Arc, time::Duration};

use serde_json::Value;
use signalbox::{
    bus::{Answer, Job},
    content::{Content, Picture, font::Fonts, repertoire::Repertoire},
    files,
    protocol::readerboard::{Board, Font, Reply},
    sim::SimBoard,
};

use crate::common::{rig::Rig, samples::*};

fn reference(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("SIGNALBOX_REFERENCE").expect("set SIGNALBOX_REFERENCE")).join(path)
}

fn firmware_fonts() -> Arc<Fonts> {
    Arc::new(files::read_fonts(&reference("firmware-fonts")).unwrap())
}

fn bytes(text: &Value) -> Vec<u8> {
    text.as_str().unwrap().chars().map(|character| character as u8).collect()
}

fn picture(rows: &Value) -> Picture {
    Picture::from_rows(&serde_json::from_value::<Vec<String>>(rows.clone()).unwrap()).unwrap()
}

/// The first step that the simulator gets wrong.
fn replay(steps: &[Value], board: Board, fonts: &Arc<Fonts>) -> Result<(), String> {
    let (mut unit, mut now) = (SimBoard::new(board), Duration::ZERO);
    unit.screen.set_fonts(fonts.clone());
    for (number, step) in steps.iter().enumerate() {
        let differs = |what: &str, ours: String, theirs: String| match ours == theirs {
            true => Ok(()),
            false => Err(format!("step {number} {:?}, {what}:\nours {ours}\nfirmware's {theirs}", step.get("send"))),
        };
        if let Some(wait) = step["wait_ms"].as_u64() {
            let mut seen: Vec<_> =
                (0..=wait).step_by(10).map(|ms| unit.picture(now + Duration::from_millis(ms))).collect();
            seen.dedup();
            // The recordings list changes, not the picture that the wait starts with.
            seen.remove(0);
            now += Duration::from_millis(wait);
            if let Some(frames) = step["frames"].as_array() {
                differs(
                    "frames",
                    format!("{seen:?}"),
                    format!("{:?}", frames.iter().map(picture).collect::<Vec<_>>()),
                )?;
            }
            continue;
        }
        let (ours, theirs) = (unit.exchange(&bytes(&step["send"]), now), bytes(&step["reply"]));
        differs("reply", ours.escape_ascii().to_string(), theirs.escape_ascii().to_string())?;
        if !theirs.is_empty() && Reply::decode(&theirs, board.spec().dialect).frame().is_none() {
            return Err(format!("step {number}: the firmware's reply is not understood"));
        }
        if let Some(rows) = step.get("display") {
            differs("display", format!("{:?}", unit.picture(now)), format!("{:?}", picture(rows)))?;
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs SIGNALBOX_REFERENCE"]
fn the_simulators_reproduce_every_recorded_step() {
    let recordings = [
        ("busylight-2.0.0", Board::Busylight2023),
        ("busylight-2.3.7", Board::Busylight2024),
        ("readerboard-mono-2.3.7", Board::Mono2024),
        ("readerboard-rgb-2.3.7", Board::Rgb2024),
    ];
    let (fonts, mut failures, mut replayed) = (firmware_fonts(), Vec::new(), 0);
    for (name, board) in recordings {
        for line in std::fs::read_to_string(reference(&format!("recordings/{name}.jsonl"))).unwrap().lines() {
            let recording: Value = serde_json::from_str(line).unwrap();
            let failure = replay(recording["steps"].as_array().unwrap(), board, &fonts).err();
            failures.extend(failure.map(|why| format!("{name}, {}: {why}", recording["name"])));
            replayed += 1;
        }
    }
    assert!(replayed > 0 && failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
#[ignore = "needs SIGNALBOX_REFERENCE"]
fn built_in_and_firmware_fonts_have_the_published_metrics() {
    let table = std::fs::read_to_string(reference("font-metrics.tsv")).unwrap();
    for fonts in [Fonts::built_in(), firmware_fonts()] {
        for row in table.lines().skip(1) {
            let [font, code, unicode, _, width, advance, in_guide] = row.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{row}")
            };
            let (font, code) = (Font::new(font.parse().unwrap()).unwrap(), u8::from_str_radix(code, 16).unwrap());
            let glyph = fonts.get(font, code).unwrap_or_else(|| panic!("no glyph for {row}"));
            assert_eq!(
                (glyph.columns.len().to_string(), glyph.advance.to_string()),
                (width.into(), advance.into()),
                "{row}"
            );
            let entry =
                |board| Repertoire { board, fonts: &fonts }.entries().find(|it| (it.font, it.code) == (font, code));
            let character =
                unicode.strip_prefix("U+").and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
            assert_eq!(entry(Board::Rgb2024).unwrap().character, character, "{row}");
            assert_eq!(entry(Board::Sign2023).is_some(), in_guide == "yes", "{row}");
        }
    }
}

#[test]
#[ignore = "needs SIGNALBOX_REFERENCE"]
fn fonts_read_from_a_sign_give_the_firmwares_own_pixels() {
    let (project, bus, sign) = on_usb(Board::Mono2024);
    let (mut rig, firmware) = (Rig::new(project), firmware_fonts());
    rig.unit(sign, |unit| unit.screen.set_fonts(firmware.clone()));
    rig.run(2.0);
    let Ok(Answer::Fonts(read)) = rig.job(bus, Job::ReadFonts(sign)) else { panic!("not read") };
    for (font, code) in Font::ALL.into_iter().flat_map(|font| (0x20..=0xFF).map(move |code| (font, code))) {
        let mut text = message("");
        text.spans[0].part = signalbox::content::message::Part::Glyph { font, code };
        text.spans.extend(message("I").spans);
        let shown =
            |fonts| Content::Message(text.clone()).preview(Board::Mono2024, fonts, Picture::BLANK).unwrap().settled();
        assert!(firmware.get(font, code).is_none() || shown(&read) == shown(&firmware), "font {font}, code {code:02X}");
    }
}
