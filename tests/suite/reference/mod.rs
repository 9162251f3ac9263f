//! Against the published firmware: its recorded behaviour, its fonts and their metrics.

mod recordings;

use std::{path::PathBuf, sync::Arc};

use signalbox::{
    bus::{Answer, Job},
    content::{
        Content, Picture,
        fonts::{font::Fonts, repertoire::Repertoire},
    },
    files,
    protocol::readerboard::{Board, Font},
};

use crate::common::{
    rig::Rig,
    samples::{rendered_in, *},
};

fn reference(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("SIGNALBOX_REFERENCE").expect("set SIGNALBOX_REFERENCE"))
        .join(path)
}

fn firmware_fonts() -> Arc<Fonts> {
    Arc::new(files::read_fonts(&reference("firmware-fonts")).unwrap())
}

#[test]
#[ignore = "needs SIGNALBOX_REFERENCE"]
fn built_in_and_firmware_fonts_have_the_published_metrics() {
    let table = std::fs::read_to_string(reference("font-metrics.tsv")).unwrap();
    for fonts in [Fonts::built_in(), firmware_fonts()] {
        for row in table.lines().skip(1) {
            let [font, code, unicode, _, width, advance, in_guide] =
                row.split('\t').collect::<Vec<_>>()[..]
            else {
                panic!("{row}")
            };
            let (font, code) = (
                Font::new(font.parse().unwrap()).unwrap(),
                u8::from_str_radix(code, 16).unwrap(),
            );
            let glyph = fonts
                .get(font, code)
                .unwrap_or_else(|| panic!("no glyph for {row}"));
            assert_eq!(
                (glyph.columns.len().to_string(), glyph.advance.to_string()),
                (width.into(), advance.into()),
                "{row}"
            );
            let entry = |board| {
                Repertoire::of_sign(board, &fonts)
                    .entries()
                    .find(|it| (it.font, it.code) == (font, code))
            };
            let character = unicode
                .strip_prefix("U+")
                .and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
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
    let Ok(Answer::Fonts(read)) = rig.job(bus, Job::ReadFonts(sign)) else {
        panic!("not read")
    };
    for (font, code) in Font::ALL
        .into_iter()
        .flat_map(|font| (0x20..=0xFF).map(move |code| (font, code)))
    {
        let mut text = message("");
        text.spans[0].part = signalbox::content::text::message::Part::Glyph { font, code };
        text.spans.extend(message("I").spans);
        let shown = |fonts| {
            rendered_in(fonts, &Content::Message(text.clone()), Board::Mono2024)
                .preview(Picture::BLANK)
                .unwrap()
                .settled()
        };
        assert!(
            firmware.get(font, code).is_none() || shown(&read) == shown(&firmware),
            "font {font}, code {code:02X}"
        );
    }
}
