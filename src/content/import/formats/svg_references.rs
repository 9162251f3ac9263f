//! Estimates what an SVG's references expand to, before they do. A few lines that refer to each other can ask for hours.

use std::collections::HashMap;

use resvg::usvg::roxmltree::{Document, Node, NodeId};

use super::{limits::too_complex, svg_arcs::extra_curves};
use crate::problem::Result;

pub const MOST_NODES: u32 = 200_000;
/// Elements inside each other, counting references.
const DEEPEST: usize = 64;
/// The size of the text with every reference written out.
const MOST_BYTES: u64 = 32 << 20;
/// What an element adds to that, however short it is.
const ELEMENT_BYTES: u64 = 300;
const CURVE_BYTES: u64 = 100;

/// Editors use entities for a few names and styles, but never one inside another.
pub fn check_entities(text: &str) -> Result<()> {
    let values = text.split("<!ENTITY").skip(1).filter_map(|rest| {
        let quote = rest.find(['"', '\''])?;
        rest[quote + 1..].split(&rest[quote..=quote]).next()
    });
    let longest = values
        .map(|value| {
            if value.contains('&') {
                u32::MAX.into()
            } else {
                value.len() as u64
            }
        })
        .max();
    let uses = text.matches('&').count() as u64;
    if longest.unwrap_or_default() * uses > MOST_BYTES {
        Err(too_complex())
    } else {
        Ok(())
    }
}

pub fn check(document: &Document<'_>) -> Result<()> {
    let by_id = document
        .descendants()
        .filter_map(|node| Some((node.attribute("id")?, node)))
        .collect();
    let mut sizes = Sizes {
        by_id,
        known: HashMap::new(),
    };
    let whole = sizes
        .of(document.root_element(), 0)
        .ok_or_else(too_complex)?;

    // A marker may be drawn at every point of every path, and again for those inside a marker.
    let named = |name| {
        document
            .descendants()
            .filter(move |node| node.tag_name().name() == name)
    };
    let is_marked = |node: Node<'_, '_>| {
        node.attributes().any(|it| {
            (it.name().starts_with("marker") || it.value().contains("marker"))
                && it.value().contains("url(")
        })
    };
    let is_nested = named("marker")
        .flat_map(|marker| marker.descendants())
        .any(is_marked);
    let largest = named("marker")
        .filter_map(|marker| sizes.known.get(&marker.id()))
        .map(|size| size.bytes)
        .max();
    // A style sheet can reach any path.
    let mut sheets = named("style")
        .flat_map(|style| style.children())
        .filter_map(|node| node.text());
    let marked = if sheets.any(marks_every_point) {
        whole.points
    } else {
        whole.marked_points
    };
    let repeats = document.descendants().map(points).fold(marked, u64::max);
    if is_nested || whole.bytes + largest.unwrap_or_default() * repeats > MOST_BYTES {
        return Err(too_complex());
    }
    Ok(())
}

fn points(node: Node<'_, '_>) -> u64 {
    node.attribute("d")
        .or(node.attribute("points"))
        .map_or(0, str::len) as u64
        / 4
}

/// Whether some CSS asks for a marker that is not only at the ends of a path.
fn marks_every_point(css: &str) -> bool {
    let mut properties = css
        .split([';', '{', '}'])
        .filter_map(|declaration| Some(declaration.split_once("url(")?.0));
    properties.any(|it| {
        it.contains("marker") && !it.contains("marker-start") && !it.contains("marker-end")
    })
}

/// Of an element with every reference written out.
#[derive(Clone, Copy, Default)]
struct Size {
    bytes: u64,
    depth: usize,
    points: u64,
    /// Those that get a marker from it, or from an element in it.
    marked_points: u64,
}

struct Sizes<'a> {
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    known: HashMap<NodeId, Size>,
}

impl<'a> Sizes<'a> {
    /// `None` past a limit.
    fn of(&mut self, node: Node<'a, 'a>, depth: usize) -> Option<Size> {
        if let Some(&size) = self.known.get(&node.id()) {
            return Some(size).filter(|size| depth + size.depth <= DEEPEST);
        }
        if depth > DEEPEST {
            return None;
        }
        // The parser skips a reference that leads back to itself.
        self.known.insert(node.id(), Size::default());
        let ids = node.attributes().flat_map(|attribute| {
            let linked = attribute
                .value()
                .trim()
                .strip_prefix('#')
                .filter(|_| attribute.name() == "href");
            let urls = attribute
                .value()
                .split("url(")
                .skip(1)
                .filter_map(|rest| rest.split(')').next());
            urls.map(|url| url.trim_matches([' ', '"', '\'', '#']))
                .chain(linked)
        });
        let referred: Vec<_> = ids.filter_map(|id| self.by_id.get(id).copied()).collect();
        let text: u64 = node.attributes().map(|it| it.value().len() as u64).sum();
        let bytes = ELEMENT_BYTES + text + extra_curves(node) * CURVE_BYTES;
        let mut size = Size {
            bytes,
            points: points(node),
            ..Size::default()
        };
        for part in node.children().filter(Node::is_element).chain(referred) {
            let part = self.of(part, depth + 1)?;
            size.bytes += part.bytes;
            size.depth = size.depth.max(part.depth + 1);
            size.points += part.points;
            size.marked_points += part.marked_points;
        }
        let is_marking = node.attributes().any(|it| match it.name() {
            "marker" | "marker-mid" => it.value().contains("url("),
            name => name == "style" && marks_every_point(it.value()),
        });
        if is_marking {
            size.marked_points = size.points;
        }
        self.known.insert(node.id(), size);
        (size.bytes <= MOST_BYTES).then_some(size)
    }
}
