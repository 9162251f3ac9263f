//! Images that ask for more time or memory than their decoding process has.

use signalbox::project::demo;

use super::*;
use crate::common::serving::Serving;

/// Its selector backtracks through every choice of 15 groups out of 60.
fn endless_svg() -> Vec<u8> {
    let style = format!("<style>a {}rect {{ fill: blue }}</style>", "g ".repeat(15));
    let groups = format!("{}{BAR}{}", "<g>".repeat(60), "</g>".repeat(60));
    svg(&format!("{style}{groups}"))
}

/// Each circle is cut into millions of curves.
fn greedy_svg() -> Vec<u8> {
    let circles = r#"<circle r="1e7em"/>"#.repeat(500);
    svg(&format!(r#"<g font-size="1e30">{circles}</g>"#))
}

fn shared_input(name: &str) -> Vec<u8> {
    let folder = std::env::var("SIGNALBOX_REFERENCE").expect("set SIGNALBOX_REFERENCE");
    std::fs::read(format!("{folder}/inputs/{name}")).unwrap()
}

/// For an SVG that a fast computer may finish. It must draw [`bar`] and nothing else.
fn assert_drawn_or_too_complex(body: &str) {
    match Source::read(&svg(body)) {
        Ok(source) => {
            let drawn = source.frame(0, &Options::default()).picture;
            assert_eq!(*drawn, bar(), "{body:.80}");
        }
        Err(problem) => assert!(
            problem.what.contains("too complex"),
            "{body:.80}: {problem}"
        ),
    }
}

#[test]
fn an_svg_that_asks_for_too_much_work_is_refused() {
    let doubling: String = (0..30)
        .map(|n| {
            format!(
                r##"<g id="n{}"><use href="#n{n}"/><use href="#n{n}"/></g>"##,
                n + 1
            )
        })
        .collect();
    let nested = |depth| format!("{}{BAR}{}", "<g>".repeat(depth), "</g>".repeat(depth));
    for bytes in [
        endless_svg(),
        greedy_svg(),
        svg(&format!(r#"<g id="n0">{BAR}</g>{doubling}"#)),
        svg(&nested(5000)),
        svg(&nested(1_000_000)),
    ] {
        let why = refusal(&bytes);
        assert!(
            why.contains("too complex"),
            "{:.160}: {why}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn fine_dashes_vast_tiles_and_arcs_and_many_markers_come_to_an_end() {
    let marker = format!(
        r#"<marker id="m">{}</marker>"#,
        r#"<rect width="1" height="1"/>"#.repeat(20)
    );
    let paths = format!(r#"<path d="M0 0{}"/>"#, " 0 0".repeat(100)).repeat(100);
    // These are black, and under the bar.
    for costly in [
        r#"<path d="M0 4H64" stroke="black" stroke-dasharray="0.00001"/>"#.into(),
        r#"<pattern id="p" width="9999" height="9999"><circle r="9"/></pattern><rect width="9" height="8" fill="url(#p)"/>"#.into(),
        r#"<path d="M9 1L4e46 7A5 3 0 1 1 50 4Z"/>"#.into(),
        r#"<path d="M0 0a1e300 1e300 0 1 1 5 5"/>"#.into(),
        r#"<path d="M0 0a1e-4 1e30 0 1 1 5 5"/>"#.into(),
        r#"<circle r="1e38"/>"#.into(),
        r#"<ellipse rx="1e20" ry="1"/>"#.repeat(1000),
        format!(r#"{marker}<g marker-mid="url(#m)">{paths}</g>"#),
    ] {
        assert_drawn_or_too_complex(&format!("{costly}{BAR}"));
    }
}

#[test]
fn an_svg_that_is_too_much_work_at_full_size_is_drawn_smaller() {
    // Its tile takes over a gigabyte at full size, and a thirty-sixth of that in the draft.
    let pattern = format!(
        r#"<pattern id="p" width="330" height="330" patternUnits="userSpaceOnUse">{BAR}</pattern>"#
    );
    let filled = r#"<rect width="64" height="8" fill="url(#p)"/>"#;
    let (frames, notes) = usual(&svg(&format!("{pattern}{filled}")));
    assert_eq!(*frames[0].picture, bar());
    assert!(
        notes.len() == 1 && notes[0].contains("less detail"),
        "{notes:?}"
    );
}

fn assert_serve_refuses_and_goes_on(files: [Vec<u8>; 2]) {
    const REQUEST: &str = "POST /v1/devices/Door%20sign/picture";
    let serving = Serving::start(&demo::project());
    for file in files {
        let refused = serving.connect().ask(REQUEST, file);
        let said = String::from_utf8_lossy(&refused.body);
        assert!(
            refused.status / 100 == 4 && said.contains("too complex"),
            "{said}"
        );
        assert_eq!(serving.connect().ask(REQUEST, svg(BAR)).status / 100, 2);
    }
}

#[test]
fn serve_shows_later_pictures_after_refusing_one() {
    assert_serve_refuses_and_goes_on([endless_svg(), greedy_svg()]);
}

/// A parent that is killed does the same to the decoder's input.
#[test]
fn a_decoder_gives_up_when_its_input_closes() {
    use std::{
        io::Write,
        process::{Command, Stdio},
    };

    let mut decoder = Command::new(env!("CARGO_BIN_EXE_signalctl"))
        .arg(concat!("--decode-image-", env!("CARGO_PKG_VERSION")))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let file = endless_svg();
    let request = [&(file.len() as u32).to_le_bytes()[..], &file].concat();
    decoder.stdin.take().unwrap().write_all(&request).unwrap();

    // Running out of time would give another status.
    let output = decoder.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stdout.is_empty(),
        "{output:?}"
    );
}

mod reference {
    use super::*;

    #[test]
    #[ignore = "needs SIGNALBOX_REFERENCE"]
    fn the_slow_and_the_vast_svg_are_refused() {
        assert_serve_refuses_and_goes_on(["slow.svg", "vast.svg"].map(shared_input));
    }

    #[test]
    #[ignore = "needs SIGNALBOX_REFERENCE"]
    fn outlined_letters_are_solid() {
        let bitmap = Bitmap::from(&usual_picture(&shared_input("logo-outlined.png")));
        let stem_of_b = bitmap.trimmed().unwrap().0[0];
        assert_eq!(stem_of_b.lit(), 0xFF, "{bitmap:?}");
    }

    #[test]
    #[ignore = "needs SIGNALBOX_REFERENCE"]
    fn a_gif_of_over_100_megapixels_is_read() {
        let source = Source::read(&shared_input("long.gif")).unwrap();
        assert!(source.frame_count() * 220 * 220 > 100_000_000);
        let last = source.frame_count() - 1;
        assert!(source.preview(last, &source.usual(Layout::Frames)).is_ok());
    }
}
