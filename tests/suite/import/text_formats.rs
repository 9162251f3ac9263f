//! SVG and XBM.

use super::*;

fn svg(body: &str) -> Vec<u8> {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 8">{body}</svg>"#)
        .into_bytes()
}

fn utf_16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect()
}

const BAR: &str = r#"<rect x="3" width="2" height="8" fill="red"/>"#;

fn bar() -> Picture {
    Picture::from_fn(|x, _| {
        if (3..5).contains(&x) {
            Colour::RED
        } else {
            Colour::OFF
        }
    })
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
fn an_svg_that_asks_for_too_much_work_is_refused() {
    let doubling = (1..30).map(|n| {
        format!(
            r##"<g id="n{n}"><use href="#n{0}"/><use href="#n{0}"/></g>"##,
            n - 1
        )
    });
    for body in [
        format!(r#"<g id="n0">{BAR}</g>{}"#, doubling.collect::<String>()),
        format!("{}{BAR}{}", "<g>".repeat(5000), "</g>".repeat(5000)),
        r#"<path d="M0 4H64" stroke="red" stroke-dasharray="0.00001"/>"#.into(),
        format!(
            r#"<pattern id="p" width="9999" height="9999">{BAR}</pattern><rect width="9" height="8" fill="url(#p)"/>"#
        ),
    ] {
        assert!(refusal(&svg(&body)).contains("too complex"), "{body:.80}");
    }
}

#[test]
fn markers_are_counted_over_all_the_paths_that_have_them() {
    let marker = format!(r#"<marker id="m">{}</marker>"#, BAR.repeat(20));
    let paths = format!(r#"<path d="M0 0{}"/>"#, " 0 0".repeat(100)).repeat(100);
    for marked in [
        format!(r#"<g marker-mid="url(#m)">{paths}</g>"#),
        format!(r#"<g id="p">{paths}</g><use href='#p' style="fill: none; marker: url(#m)"/>"#),
        format!("<style>path {{ marker-mid: url(#m) }}</style>{paths}"),
    ] {
        assert!(
            refusal(&svg(&format!("{marker}{marked}"))).contains("too complex"),
            "{marked:.80}"
        );
    }
    let arrows = format!(r#"{marker}<g style="marker: none; marker-end: url(#m)">{paths}</g>"#);
    assert!(Source::read(&svg(&arrows)).is_ok());
}

#[test]
fn an_arc_of_millions_of_curves_is_refused_and_a_wide_one_is_drawn() {
    for vast in [
        r#"<path d="M9 1L4e46 7A5 3 0 1 1 50 4Z"/>"#.into(),
        r#"<path d="M0 0a1e300 1e300 0 1 1 5 5"/>"#.into(),
        r#"<path d="M0 0a1e-4 1e30 0 1 1 5 5"/>"#.into(),
        r#"<circle r="1e38"/>"#.into(),
        r#"<ellipse rx="1e20" ry="1"/>"#.repeat(1000),
    ] {
        assert!(refusal(&svg(&vast)).contains("too complex"), "{vast:.80}");
    }
    let wide = format!(
        r#"<path d="M0 0{}"/>{BAR}"#,
        "A9e5 9e5 0 0 1 64 0A0 0 0 0 1 0 0".repeat(1000)
    );
    assert!(Source::read(&svg(&wide)).is_ok());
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
