//! Fonts, text and images, on their way to a sign.

use std::{io::Cursor, sync::Arc, time::Duration};

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use signalbox::{
    content::{
        Bitmap, Content, Frame, Picture, SignProfile,
        fonts::{font::Fonts, font_file},
        import::{Layout, Pixels, Source},
        pixels::{
            export::{self, Look},
            icons,
        },
        render,
        simplify::simplified,
        text::message::{Align, Message, Scroll, Style},
    },
    files::decode_any_text,
    protocol::readerboard::{Board, Colour, Font},
};

use super::Target;

pub const TARGETS: &[Target] = &[
    Target {
        name: "font",
        seeds: fonts,
        run: font,
    },
    Target {
        name: "text",
        seeds: texts,
        run: text,
    },
    Target {
        name: "image",
        seeds: images,
        run: import,
    },
    Target {
        name: "svg",
        seeds: drawings,
        run: import,
    },
    Target {
        name: "svg-reader",
        seeds: thin_drawings,
        run: |bytes| _ = Source::read(bytes),
    },
];

/// Content may be refused, but no command that is made for it may be.
pub fn show(content: &Content, board: Board, fonts: &Arc<Fonts>) {
    let sign = SignProfile {
        fonts: fonts.clone(),
        ..SignProfile::of(board)
    };
    let Ok(rendered) = render(content, &sign) else {
        return;
    };
    _ = (rendered.explanation(), rendered.warnings());
    for command in rendered.commands().unwrap_or_default() {
        command.encode(board).unwrap();
    }
    if let Ok(screen) = rendered.preview(Picture::BLANK) {
        _ = (screen.settled(), screen.picture_at(Duration::from_secs(9)));
    }
}

fn fonts() -> Vec<Vec<u8>> {
    vec![b"[default]\n@@|\n[$41 A]\n.@|\n@.|\n[66 B]\n->$41,0\n".into()]
}

fn font(bytes: &[u8]) {
    let files = font_file::NAMES.map(|name| font_file::FontFile {
        name: name.into(),
        bytes: bytes.into(),
    });
    let Ok(fonts) = font_file::from_files(files.into()) else {
        return;
    };
    let fonts = Arc::new(fonts);
    for (text, scroll) in [
        ("AB C?é", None),
        ("AB Ж", Some(Scroll::ONCE)),
        ("AB C?é", Some(Scroll::LOOP)),
    ] {
        let message = Message {
            scroll,
            align: Align::Right,
            ..Message::plain(text, Style::default())
        };
        show(&Content::Message(message), Board::Rgb2024, &fonts);
    }
}

fn texts() -> Vec<Vec<u8>> {
    let texts = [
        "OPEN 9-5 ~$",
        "Größe Ệ ✓ ☕ ⚠\u{FE0F} 👩\u{200D}🔧 🇺🇦",
        "Зачинено 休み ｶﾞ 한글",
        "שלום (12) مرحبا\nสวัสดี",
    ];
    let utf_16 = texts[2].encode_utf16().flat_map(u16::to_le_bytes).collect();
    texts
        .map(Vec::from)
        .into_iter()
        .chain([utf_16, b"Caf\xe9 ferm\xe9".into()])
        .collect()
}

/// Its length chooses the sign and the layout.
fn text(bytes: &[u8]) {
    let text = decode_any_text(bytes)
        .map_or_else(|_| String::from_utf8_lossy(bytes).into(), |(text, _)| text);
    let choice = |place: u32| bytes.len() / 3usize.pow(place) % 3;
    let (board, fonts) = (Board::SIGNS[choice(0)], Fonts::built_in());
    let message = Message {
        scroll: [None, Some(Scroll::ONCE), Some(Scroll::LOOP)][choice(1)],
        align: [Align::Left, Align::Center, Align::Right][choice(2)],
        ..Message::plain(
            &text,
            Style::new(Font::ALL[bytes.len() / 2 % 3], Colour::GREEN),
        )
    };

    _ = (
        simplified(&message, &SignProfile::of(board)),
        icons::search(&text),
    );
    show(&Content::Message(message), board, &fonts);
}

/// Something like a logo, a mark and then lettering, in each format.
pub fn images() -> Vec<Vec<u8>> {
    let logo = DynamicImage::from(RgbaImage::from_fn(40, 12, |x, y| match (x, y) {
        (1..10, 1..11) => Rgba([220, 30, 30, 255]),
        (14..38, 3..9) if x % 4 != 0 && (x + y) % 3 != 0 => Rgba([20, 20, 90, 255]),
        _ => Rgba([255; 4]),
    }));
    let file = |format| {
        let mut bytes = Cursor::new(Vec::new());
        let image = if format == ImageFormat::Ico {
            logo.clone()
        } else {
            logo.to_rgb8().into()
        };
        image.write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    };
    let frames = [3, 5].map(|gap| {
        Frame::new(Picture::from_fn(|x, y| {
            Colour::from_bits(((x + y) % gap) as u8)
        }))
    });
    let others = [
        export::gif(&frames, Look::Pixels).unwrap(),
        b"P1\n4 3\n1 0 0 1\n0 1 1 0\n1 0 0 1\n".into(),
        b"P2\n3 3\n15\n0 7 15\n15 0 7\n7 15 0\n".into(),
        b"#define a_width 9\n#define a_height 2\nstatic char a_bits[] = { 0x81, 0x01, 0x7e, 0x00 };".into(),
    ];
    use ImageFormat::*;
    [Png, Bmp, Jpeg, WebP, Ico, Tiff]
        .map(file)
        .into_iter()
        .chain(others)
        .collect()
}

fn drawings() -> Vec<Vec<u8>> {
    drawings_with("")
}

/// These are drawn with a thirtieth of the pixels, which leaves time for many more of them.
fn thin_drawings() -> Vec<Vec<u8>> {
    drawings_with(r#"width="20000" height="2" preserveAspectRatio="none""#)
}

fn drawings_with(size: &str) -> Vec<Vec<u8>> {
    let bodies = [
        r#"<rect x="3" width="2" height="8" fill="red"/><path d="M9 1C20 9 30 -3 40 7A5 3 0 1 1 50 4Z" stroke="blue" stroke-width="1" stroke-dasharray="2 1"/>"#,
        r##"<linearGradient id="g"><stop offset="0" stop-color="lime"/><stop offset="1"/></linearGradient><circle id="c" cx="4" cy="4" r="3" fill="url(#g)"/><use href="#c" transform="translate(9 0) scale(2 1) rotate(30)" opacity="0.9"/>"##,
        r##"<pattern id="p" width="4" height="4" patternUnits="userSpaceOnUse"><rect width="2" height="2"/></pattern><clipPath id="c"><circle r="20"/></clipPath><mask id="m"><rect width="30" height="8" fill="white"/></mask><rect width="64" height="8" fill="url(#p)" clip-path="url(#c)" mask="url(#m)"/><text y="7">Hi</text>"##,
        r##"<style>.a { stroke: &ink; } g > * { stroke-linejoin: round }</style><marker id="k" markerWidth="2" orient="auto"><circle r="1"/></marker><symbol id="s" viewBox="0 0 4 4"><polyline class="a" points="0,0 2,4 4,0" marker-mid="url(#k)"/></symbol><g><use href="#s" width="8" height="8"/></g>"##,
        r##"<radialGradient id="r" r="0.4" spreadMethod="reflect"><stop stop-color="#f80"/><stop offset="90%"/></radialGradient><svg x="9" width="8" height="8"><ellipse rx="6" ry="4" style="fill: url(#r)"/></svg><image width="4" height="4" href="data:image/gif;base64,R0lGODlhAQABAIAAAP8AAAAAACwAAAAAAQABAAACAkQBADs="/>"##,
    ];
    let start = r#"<!DOCTYPE svg [<!ENTITY ink "teal">]><svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 8""#;
    // With an element on each line, whole elements are exchanged.
    bodies
        .map(|body| {
            format!("{start} {size}>{body}</svg>")
                .replace("><", ">\n<")
                .into()
        })
        .into()
}

fn import(bytes: &[u8]) {
    let Ok(source) = Source::read(bytes) else {
        return;
    };
    let layouts = [
        Some(Layout::Banner),
        source.guess_cell_size().map(Layout::Sheet),
    ]
    .into_iter()
    .flatten();
    let offered = source
        .candidates()
        .into_iter()
        .map(|candidate| candidate.options);
    for options in offered.chain(layouts.map(|layout| source.usual(layout))) {
        match source.convert(&options).map(|imported| imported.pixels) {
            Ok(Pixels::Frames(frames)) => assert!((1..=Frame::LIMIT).contains(&frames.len())),
            Ok(Pixels::Banner(banner)) => assert!((1..=Bitmap::WIDEST).contains(&banner.width())),
            Err(problem) => assert!(matches!(options.layout, Layout::Sheet(_)), "{problem}"),
        }
    }
}
