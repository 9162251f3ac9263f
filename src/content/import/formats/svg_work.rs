//! Estimates the work that an SVG asks for before it is done. A few lines that refer to each other can ask for hours.

use std::collections::HashMap;

use resvg::usvg::{
    Group, Node, Paint, Transform, Tree,
    roxmltree::{self, Document, NodeId},
};

use crate::problem::{Problem, Result};

pub const MOST_NODES: u32 = 200_000;
/// Bytes that drawing may take, besides those for the text.
pub const MEMORY: u64 = 160 << 20;
/// Elements inside each other, counting references.
const DEEPEST: usize = 64;
/// The size of the text with every reference written out.
const MOST_BYTES: u64 = 32 << 20;
/// What an element adds to that, however short it is.
const ELEMENT_BYTES: u64 = 300;
/// Pixels painted.
const MOST_WORK: f32 = 400e6;
/// Pixels in the layers, tiles and embedded images that are held at one time.
const MOST_HELD: f32 = 20e6;
/// The pixels that take as long as one segment or one dash of a path.
const SEGMENT_WORK: f32 = 400.0;

pub fn too_complex() -> Problem {
    Problem::new("This SVG is too complex to draw.", "Save it as a PNG file in your editor.")
}

/// Editors use entities for a few names and styles, but never one inside another.
pub fn check_entities(text: &str) -> Result<()> {
    let values = text.split("<!ENTITY").skip(1).filter_map(|rest| {
        let quote = rest.find(['"', '\''])?;
        rest[quote + 1..].split(&rest[quote..=quote]).next()
    });
    let longest = values.map(|value| if value.contains('&') { u32::MAX.into() } else { value.len() as u64 }).max();
    let uses = text.matches('&').count() as u64;
    if longest.unwrap_or_default() * uses > MOST_BYTES { Err(too_complex()) } else { Ok(()) }
}

pub fn check_references(document: &Document<'_>) -> Result<()> {
    let by_id = document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let mut sizes = Sizes { by_id, known: HashMap::new() };
    let (bytes, _) = sizes.of(document.root_element(), 0).ok_or_else(too_complex)?;
    // A marker may be drawn at every point of every path, and again for those inside a marker.
    let points =
        |node: roxmltree::Node<'_, '_>| node.attribute("d").or(node.attribute("points")).map_or(0, str::len) as u64 / 4;
    let markers: Vec<_> = document.descendants().filter(|node| node.tag_name().name() == "marker").collect();
    let largest = markers.iter().filter_map(|marker| sizes.known.get(&marker.id())).map(|size| size.0).max();
    let repeats = document.descendants().map(points).max().unwrap_or_default();
    let is_marked = |node: roxmltree::Node<'_, '_>| {
        node.attributes()
            .any(|it| (it.name().starts_with("marker") || it.value().contains("marker")) && it.value().contains("url("))
    };
    let is_nested = markers.iter().flat_map(|marker| marker.descendants()).any(is_marked);
    if is_nested || bytes + largest.unwrap_or_default() * repeats > MOST_BYTES { Err(too_complex()) } else { Ok(()) }
}

struct Sizes<'a> {
    by_id: HashMap<&'a str, roxmltree::Node<'a, 'a>>,
    known: HashMap<NodeId, (u64, usize)>,
}

impl<'a> Sizes<'a> {
    /// Its bytes and its depth with every reference written out, or `None` past a limit.
    fn of(&mut self, node: roxmltree::Node<'a, 'a>, depth: usize) -> Option<(u64, usize)> {
        if let Some(&size) = self.known.get(&node.id()) {
            return Some(size).filter(|size| depth + size.1 <= DEEPEST);
        }
        if depth > DEEPEST {
            return None;
        }
        // The parser skips a reference that leads back to itself.
        self.known.insert(node.id(), (0, 0));
        let ids = node.attributes().flat_map(|attribute| {
            let linked = attribute.value().trim().strip_prefix('#').filter(|_| attribute.name() == "href");
            let urls = attribute.value().split("url(").skip(1).filter_map(|rest| rest.split(')').next());
            urls.map(|url| url.trim_matches([' ', '"', '\'', '#'])).chain(linked)
        });
        let referred: Vec<_> = ids.filter_map(|id| self.by_id.get(id).copied()).collect();
        let mut bytes = ELEMENT_BYTES + node.attributes().map(|it| it.value().len() as u64).sum::<u64>();
        let mut below = 0;
        for part in node.children().filter(roxmltree::Node::is_element).chain(referred) {
            let size = self.of(part, depth + 1)?;
            (bytes, below) = (bytes + size.0, below.max(size.1 + 1));
        }
        self.known.insert(node.id(), (bytes, below));
        (bytes <= MOST_BYTES).then_some((bytes, below))
    }
}

pub fn is_drawable(tree: &Tree, scale: f32) -> bool {
    let canvas = tree.size().width() * tree.size().height() * scale * scale;
    Work { left: MOST_WORK }.group(tree.root(), Transform::from_scale(scale, scale), canvas, canvas).is_some()
}

struct Work {
    left: f32,
}

impl Work {
    fn spend(&mut self, pixels: f32, held: f32) -> Option<()> {
        self.left -= pixels.max(SEGMENT_WORK);
        (self.left >= 0.0 && held <= MOST_HELD).then_some(())
    }

    /// `canvas` is the pixels that it is drawn on, and `held` those of all the layers under it.
    fn group(&mut self, group: &Group, outer: Transform, canvas: f32, mut held: f32) -> Option<()> {
        let transform = outer.pre_concat(group.transform());
        let (across, down) = transform.get_scale();
        let area = |width: f32, height: f32| (width * across + 1.0) * (height * down + 1.0);
        if group.should_isolate() {
            let bounds = group.layer_bounding_box();
            let layer = bounds.map_or(0.0, |it| area(it.width(), it.height())).min(canvas);
            held += layer;
            self.spend(layer * 4.0, held)?;
        }
        let clips = std::iter::successors(group.clip_path(), |clip| clip.clip_path()).map(|clip| clip.root());
        let masks = std::iter::successors(group.mask(), |mask| mask.mask()).map(|mask| mask.root());
        for root in clips.chain(masks) {
            held += canvas;
            self.spend(0.0, held)?;
            self.group(root, transform, canvas, held)?;
        }
        for node in group.children() {
            match node {
                Node::Group(inner) => self.group(inner, transform, canvas, held)?,
                Node::Image(image) => {
                    let pixels = image.size().width() * image.size().height();
                    self.spend(pixels * 4.0 + canvas, held + pixels)?;
                }
                Node::Path(path) => {
                    let (bounds, segments) = (path.stroke_bounding_box(), path.data().len() as f32);
                    let dash = path
                        .stroke()
                        .and_then(|stroke| stroke.dasharray())
                        .map(|it| it.iter().sum::<f32>() / it.len() as f32);
                    let length = |two: &[resvg::tiny_skia::Point]| two[0].distance(two[1]);
                    let dashes =
                        dash.map_or(0.0, |dash| path.data().points().windows(2).map(length).sum::<f32>() / dash);
                    let painted = bounds.map_or(0.0, |it| area(it.width(), it.height())).min(canvas);
                    self.spend(painted + (segments + dashes) * SEGMENT_WORK, held)?;
                    for paint in path.fill().map(|it| it.paint()).into_iter().chain(path.stroke().map(|it| it.paint()))
                    {
                        if let Paint::Pattern(pattern) = paint {
                            let (across, down) = transform.pre_concat(pattern.transform()).get_scale();
                            let tile = (pattern.rect().width() * across + 1.0) * (pattern.rect().height() * down + 1.0);
                            self.spend(tile, held + tile)?;
                            self.group(pattern.root(), Transform::from_scale(across, down), tile, held + tile)?;
                        }
                    }
                }
                Node::Text(_) => {}
            }
        }
        Some(())
    }
}
