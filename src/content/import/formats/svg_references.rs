//! Estimates what an SVG's references expand to, before they do. A few lines that refer to each other can ask for hours.

use std::collections::HashMap;

use resvg::usvg::roxmltree::{Document, Node, NodeId};

use super::limits::too_complex;
use crate::problem::Result;

pub const MOST_NODES: u32 = 200_000;
/// Elements inside each other, counting references.
const DEEPEST: usize = 64;
/// The size of the text with every reference written out.
const MOST_BYTES: u64 = 32 << 20;
/// What an element adds to that, however short it is.
const ELEMENT_BYTES: u64 = 300;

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

pub fn check(document: &Document<'_>) -> Result<()> {
    let by_id = document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect();
    let mut sizes = Sizes { by_id, known: HashMap::new() };
    let (bytes, _) = sizes.of(document.root_element(), 0).ok_or_else(too_complex)?;
    // A marker may be drawn at every point of every path, and again for those inside a marker.
    let points = |node: Node<'_, '_>| node.attribute("d").or(node.attribute("points")).map_or(0, str::len) as u64 / 4;
    let markers: Vec<_> = document.descendants().filter(|node| node.tag_name().name() == "marker").collect();
    let largest = markers.iter().filter_map(|marker| sizes.known.get(&marker.id())).map(|size| size.0).max();
    let repeats = document.descendants().map(points).max().unwrap_or_default();
    let is_marked = |node: Node<'_, '_>| {
        node.attributes()
            .any(|it| (it.name().starts_with("marker") || it.value().contains("marker")) && it.value().contains("url("))
    };
    let is_nested = markers.iter().flat_map(|marker| marker.descendants()).any(is_marked);
    if is_nested || bytes + largest.unwrap_or_default() * repeats > MOST_BYTES { Err(too_complex()) } else { Ok(()) }
}

struct Sizes<'a> {
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    known: HashMap<NodeId, (u64, usize)>,
}

impl<'a> Sizes<'a> {
    /// Its bytes and its depth with every reference written out, or `None` past a limit.
    fn of(&mut self, node: Node<'a, 'a>, depth: usize) -> Option<(u64, usize)> {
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
        for part in node.children().filter(Node::is_element).chain(referred) {
            let size = self.of(part, depth + 1)?;
            (bytes, below) = (bytes + size.0, below.max(size.1 + 1));
        }
        self.known.insert(node.id(), (bytes, below));
        (bytes <= MOST_BYTES).then_some((bytes, below))
    }
}
