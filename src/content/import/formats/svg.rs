//! SVG, drawn without fonts and without anything from outside the file.

use std::sync::atomic::{AtomicBool, Ordering};

use image::RgbaImage;
use resvg::{
    tiny_skia::{Pixmap, Transform},
    usvg::{self, ImageHrefResolver, Resolvers, Tree, roxmltree},
};

use super::limits::{check_text_size, damaged, too_complex};
use crate::{
    content::import::original::{Original, divided_by_alpha},
    files::decode_text,
    problem::{Problem, Result},
};

/// About how many pixels an SVG is drawn with.
pub const FULL_PIXELS: f32 = 1_500_000.0;
const DRAFT_PIXELS: f32 = 40_000.0;
const LONGEST_SIDE: f32 = 32_000.0;
const SIZE_LIMIT: usize = 16 << 20;
/// Blurs and shadows do not show in eight rows, and can take minutes to draw.
const WITHOUT_FILTERS: &str = "* { filter: none !important }";
const NO_TEXT: &str = "The text in this SVG cannot be drawn. Convert it to outlines (paths) in your editor, or save a PNG file.";
const NO_LINKS: &str = "An image that this SVG links to, or an SVG inside it, is left out.";
const ONLY_A_DRAFT: &str = "This SVG is very complex, so it was drawn with less detail.";

pub fn is_svg(opening: &str) -> bool {
    opening.trim_start().starts_with('<') && (opening.contains("<svg") || opening.contains(":svg"))
}

/// An SVG that has been parsed, and can be drawn at any size.
pub struct Drawing {
    tree: Tree,
    /// What the file holds that will not be drawn.
    notes: Vec<String>,
}

impl Drawing {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        check_text_size(bytes, "SVG", SIZE_LIMIT)?;
        let text = decode_text(bytes).0;
        // An editor may leave padding around it, or the end-of-file mark of DOS.
        let text = text.trim_matches(|it: char| it.is_whitespace() || it.is_control());
        let document = parse_xml(text)?;

        let has_links = AtomicBool::new(false);
        let options = usvg::Options {
            style_sheet: Some(WITHOUT_FILTERS.into()),
            ..Default::default()
        };
        let resolvers = Resolvers {
            image_href: embedded_images_only(&has_links),
        };
        let tree = match Tree::from_xmltree(&document, &options, &resolvers) {
            Ok(tree) => tree,
            Err(usvg::Error::InvalidSize) => return Err(damaged("it has no width or height")),
            Err(_) => return Err(too_complex()),
        };

        let mut notes = Vec::new();
        if document.descendants().any(has_words) {
            notes.push(NO_TEXT.into());
        }
        if has_links.load(Ordering::Relaxed) {
            notes.push(NO_LINKS.into());
        }
        Ok(Self { tree, notes })
    }

    /// A small drawing, for when the full one is too much work.
    pub fn draft(&self) -> Result<Original> {
        let mut draft = self.as_original(self.render(DRAFT_PIXELS)?)?;
        draft.notes.push(ONLY_A_DRAFT.into());
        Ok(draft)
    }

    /// Draws it with about so many pixels, whose colours are multiplied by their alpha.
    pub fn render(&self, pixels: f32) -> Result<RgbaImage> {
        let width = self.tree.size().width();
        let height = self.tree.size().height();
        let mut scale = (pixels / width / height)
            .sqrt()
            .min(LONGEST_SIDE / width.max(height));
        if scale > 1.0 {
            // A whole factor keeps pixel art exact.
            scale = scale.floor();
        }

        let scaled = |length: f32| (length * scale).round().max(1.0) as u32;
        let mut pixmap = Pixmap::new(scaled(width), scaled(height)).ok_or_else(too_complex)?;
        let transform = Transform::from_scale(scale, scale);
        resvg::render(&self.tree, transform, &mut pixmap.as_mut());
        RgbaImage::from_raw(pixmap.width(), pixmap.height(), pixmap.take()).ok_or_else(too_complex)
    }

    /// `rendered` comes from [`Self::render`].
    pub fn as_original(&self, rendered: RgbaImage) -> Result<Original> {
        let mut original = Original::still(divided_by_alpha(rendered))?;
        original.notes.clone_from(&self.notes);
        Ok(original)
    }
}

fn parse_xml(text: &str) -> Result<roxmltree::Document<'_>> {
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        ..Default::default()
    };
    let document = roxmltree::Document::parse_with_options(text, options).map_err(damaged)?;
    if document.root_element().tag_name().name() != "svg" {
        return Err(Problem::new(
            "This is a web page or other XML, not an SVG image.",
            "Save the image by itself.",
        ));
    }
    Ok(document)
}

/// Accepts raster images that are inside the file. Any other image is left out, and sets `has_links`.
fn embedded_images_only(has_links: &AtomicBool) -> ImageHrefResolver<'_> {
    let leave_out = move || {
        has_links.store(true, Ordering::Relaxed);
        None
    };
    let embedded = ImageHrefResolver::default_data_resolver();
    ImageHrefResolver {
        resolve_data: Box::new(move |_, data, options, resolvers| {
            let Ok(format) = image::guess_format(&data) else {
                return leave_out();
            };
            embedded(format.to_mime_type(), data, options, resolvers).or_else(leave_out)
        }),
        resolve_string: Box::new(move |_, _, _| leave_out()),
    }
}

fn has_words(node: roxmltree::Node<'_, '_>) -> bool {
    let is_for_text = ["text", "flowRoot", "foreignObject"].contains(&node.tag_name().name());
    let is_words = |inner: roxmltree::Node<'_, '_>| {
        inner.is_text() && inner.text().is_some_and(|text| !text.trim().is_empty())
    };
    is_for_text && node.descendants().any(is_words)
}
