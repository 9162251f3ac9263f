//! Estimates the curves that an SVG's arcs are cut into. One with a vast radius becomes millions.

use resvg::usvg::roxmltree::Node;
use svgtypes::{Length, PathParser, PathSegment};

/// As many as a radius of a million takes. Those count with the text.
const USUAL_CURVES: u64 = 16;

/// Those of an element's own arcs, beyond the usual.
pub fn extra_curves(node: Node<'_, '_>) -> u64 {
    let radii = ["r", "rx", "ry"]
        .into_iter()
        .filter_map(|name| node.attribute(name)?.parse::<Length>().ok());
    let of_path = path_radii(node.attribute("d").unwrap_or_default());
    // The drawing library's rule, for its tolerance of 0.1.
    let curves = |radius: f64| (11.163 * radius.abs()).powf(1.0 / 6.0) as u32;
    radii
        .map(|it| it.number)
        .chain(of_path)
        .map(|it| u64::from(curves(it)).saturating_sub(USUAL_CURVES))
        .sum()
}

/// An arc grows, keeping its shape, until it spans its ends.
fn path_radii(path: &str) -> impl Iterator<Item = f64> {
    // No point so far is further from the origin.
    let mut reach = 0.0_f64;
    PathParser::from(path)
        .map_while(Result::ok)
        .filter_map(move |segment| {
            use PathSegment::*;
            let step = match segment {
                MoveTo { x, y, .. }
                | LineTo { x, y, .. }
                | CurveTo { x, y, .. }
                | SmoothCurveTo { x, y, .. }
                | Quadratic { x, y, .. }
                | SmoothQuadratic { x, y, .. }
                | EllipticalArc { x, y, .. } => x.abs() + y.abs(),
                HorizontalLineTo { x: step, .. } | VerticalLineTo { y: step, .. } => step.abs(),
                ClosePath { .. } => 0.0,
            };
            reach = if segment.is_abs() {
                reach.max(step)
            } else {
                reach + step
            };
            let EllipticalArc { rx, ry, .. } = segment else {
                return None;
            };
            let (short, long) = (rx.abs().min(ry.abs()), rx.abs().max(ry.abs()));
            (short > 0.0).then(|| long * (reach / short).max(1.0))
        })
}
