//! SVG, drawn without fonts and without anything from outside the file.

use std::sync::atomic::{AtomicBool, Ordering};

use image::RgbaImage;
use resvg::{
    tiny_skia::{Pixmap, Transform},
    usvg::{self, ImageHrefResolver, Resolvers, Tree, roxmltree},
};

use super::{
    limits::{check_memory, check_text_size, damaged, too_complex},
    svg_references, svg_work,
};
use crate::{
    content::import::original::{Original, divided_by_alpha},
    files::decode_text,
    problem::{Problem, Result},
};

const SIZE_LIMIT: usize = 16 << 20;
/// The sizes to draw at, in pixels. A smaller one is for when the one before is too much work.
const PIXELS: [f32; 3] = [1_500_000.0, 250_000.0, 40_000.0];
/// Blurs and shadows do not show in eight rows, and can take minutes to draw.
const WITHOUT_FILTERS: &str = "* { filter: none !important }";
const NO_TEXT: &str = "The text in this SVG cannot be drawn. Convert it to outlines (paths) in your editor, or save a PNG file.";
const NO_LINKS: &str = "An image that this SVG links to, or an SVG inside it, is left out.";

pub fn is_svg(opening: &str) -> bool {
    opening.trim_start().starts_with('<') && (opening.contains("<svg") || opening.contains(":svg"))
}

pub fn decode(bytes: &[u8]) -> Result<Original> {
    check_text_size(bytes, "SVG", SIZE_LIMIT)?;
    check_memory(bytes.len() as u64 * 8 + svg_work::MEMORY)?;
    let text = decode_text(bytes).0;
    // An editor may leave padding around it, or the end-of-file mark of DOS.
    let text = text.trim_matches(|it: char| it.is_whitespace() || it.is_control());
    svg_references::check_entities(text)?;
    let parsing = roxmltree::ParsingOptions {
        allow_dtd: true,
        nodes_limit: svg_references::MOST_NODES,
        ..Default::default()
    };
    let document =
        roxmltree::Document::parse_with_options(text, parsing).map_err(|error| match error {
            roxmltree::Error::NodesLimitReached => too_complex(),
            other => damaged(other),
        })?;
    if document.root_element().tag_name().name() != "svg" {
        return Err(Problem::new(
            "This is a web page or other XML, not an SVG image.",
            "Save the image by itself.",
        ));
    }
    svg_references::check(&document)?;

    let has_links = AtomicBool::new(false);
    let left_out = || {
        has_links.store(true, Ordering::Relaxed);
        None
    };
    let embedded = ImageHrefResolver::default_data_resolver();
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(
            |_, data, options, resolvers| match image::guess_format(&data) {
                Ok(format) => {
                    embedded(format.to_mime_type(), data, options, resolvers).or_else(left_out)
                }
                Err(_) => left_out(),
            },
        ),
        resolve_string: Box::new(|_, _, _| left_out()),
    };
    let options = usvg::Options {
        style_sheet: Some(WITHOUT_FILTERS.into()),
        ..Default::default()
    };
    let tree =
        Tree::from_xmltree(&document, &options, &Resolvers { image_href }).map_err(|error| {
            match error {
                usvg::Error::InvalidSize => damaged("it has no width or height"),
                _ => too_complex(),
            }
        })?;

    let mut original = Original::still(draw(&tree)?)?;
    let has_words = |node: roxmltree::Node<'_, '_>| {
        matches!(
            node.tag_name().name(),
            "text" | "flowRoot" | "foreignObject"
        ) && node
            .descendants()
            .any(|it| it.is_text() && it.text().is_some_and(|text| !text.trim().is_empty()))
    };
    original.notes.extend(
        document
            .descendants()
            .any(has_words)
            .then(|| NO_TEXT.into()),
    );
    original
        .notes
        .extend(has_links.load(Ordering::Relaxed).then(|| NO_LINKS.into()));
    Ok(original)
}

fn draw(tree: &Tree) -> Result<RgbaImage> {
    let (width, height) = (tree.size().width(), tree.size().height());
    let scales = PIXELS.map(|pixels| {
        (pixels / width / height)
            .sqrt()
            .min(32_000.0 / width.max(height))
    });
    // A whole factor keeps pixel art exact.
    let scales = scales.map(|scale| if scale > 1.0 { scale.floor() } else { scale });
    let scale = scales
        .into_iter()
        .find(|&scale| svg_work::is_drawable(tree, scale))
        .ok_or_else(too_complex)?;
    let scaled = |length: f32| (length * scale).round().max(1.0) as u32;
    let mut pixmap = Pixmap::new(scaled(width), scaled(height)).ok_or_else(too_complex)?;
    resvg::render(
        tree,
        Transform::from_scale(scale, scale),
        &mut pixmap.as_mut(),
    );
    let image = RgbaImage::from_raw(pixmap.width(), pixmap.height(), pixmap.take());
    Ok(divided_by_alpha(image.unwrap_or_default()))
}
