//! SVG and XBM.

use super::*;

fn utf_16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect()
}

#[test]
fn an_svg_is_read_as_editors_save_it() {
    let text = String::from_utf8(svg(BAR)).unwrap();
    let declared = format!(
        "\r\n<?xml version=\"1.0\"?><!-- Saved --><!DOCTYPE svg [<!ENTITY c \"red\">]>{}\x1A",
        text.replace("red", "&c;")
    );
    let blurred = svg(&format!(
        r#"<filter id="f"><feGaussianBlur stdDeviation="9"/></filter><g filter="url(#f)">{BAR}</g>"#
    ));
    for bytes in [svg(BAR), utf_16(&text), declared.into_bytes(), blurred] {
        assert_eq!(usual(&bytes), (vec![Frame::new(bar())], vec![]));
    }
    assert!(refusal(&svg(BAR)[..80]).contains("cut short"));
    assert!(refusal(format!("<html>{text}</html>").as_bytes()).contains("web page"));
}

#[test]
fn an_svg_draws_an_image_inside_it_but_no_other_file_and_no_text_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let (path, green) = (
        folder.path().join("green.png"),
        png(RgbaImage::from_pixel(64, 8, Rgba([0, 255, 0, 255]))),
    );
    std::fs::write(&path, &green).unwrap();
    let image = |href: &str| format!(r#"{BAR}<image width="64" height="8" href="{href}"/>"#);
    for (body, note) in [
        (image(&path.to_string_lossy()), "links to"),
        (format!("{BAR}<text y='7'>Hi</text>"), "outlines"),
    ] {
        let (frames, notes) = usual(&svg(&body));
        assert_eq!(*frames[0].picture, bar());
        assert!(notes.len() == 1 && notes[0].contains(note), "{notes:?}");
    }
    let data: String = green.iter().map(|byte| format!("%{byte:02X}")).collect();
    assert_eq!(
        usual_picture(&svg(&image(&format!("data:image/png,{data}")))),
        Picture::from_fn(|_, _| Colour::GREEN)
    );
}

#[test]
fn many_arrowheads_and_wide_arcs_are_drawn() {
    let marker = format!(r#"<marker id="m">{}</marker>"#, BAR.repeat(20));
    let paths = format!(r#"<path d="M0 0{}"/>"#, " 0 0".repeat(100)).repeat(100);
    let arrows = format!(r#"{marker}<g style="marker: none; marker-end: url(#m)">{paths}</g>"#);
    assert!(Source::read(&svg(&arrows)).is_ok());

    let arcs = "A9e5 9e5 0 0 1 64 0A0 0 0 0 1 0 0".repeat(1000);
    assert!(Source::read(&svg(&format!(r#"<path d="M0 0{arcs}"/>{BAR}"#))).is_ok());
}

#[test]
fn an_xbm_lights_its_set_bits() {
    let bytes = "/* A { test } */\n#define t_width 10\n#define t_height 2\nstatic char t_bits[] = {\n 0x05, 0x02, // top\n 0X80, 1, };";
    let shorts = "#define t_width 10\n#define t_height 2\nstatic unsigned short t_bits[] = { 0x0205, 0x0180 };";
    for file in [
        bytes.into(),
        bytes.replace('\n', "\r").into_bytes(),
        utf_16(bytes),
        shorts.into(),
    ] {
        assert_eq!(
            usual_picture(&file).rows()[..2]
                .iter()
                .map(|row| &row[..11])
                .collect::<Vec<_>>(),
            ["7.7......7.", ".......77.."]
        );
    }
    for (from, to, cause) in [
        ("1, }", "}", "takes 4 numbers"),
        ("0x05", "0x105", "0x105"),
        ("};", "", "its end"),
        ("10", "999999999", "megapixels"),
    ] {
        assert!(
            refusal(bytes.replace(from, to).as_bytes()).contains(cause),
            "{cause}"
        );
    }
}
