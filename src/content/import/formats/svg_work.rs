//! Estimates the time and memory that drawing an SVG takes, before it is drawn.

use resvg::usvg::{Group, Node, Paint, Transform, Tree};

/// Bytes that drawing may take, besides those for the text.
pub const MEMORY: u64 = 160 << 20;
/// Pixels painted.
const MOST_WORK: f32 = 400e6;
/// Pixels in the layers, tiles and embedded images that are held at one time.
const MOST_HELD: f32 = 20e6;
/// The pixels that take as long as one segment or one dash of a path.
const SEGMENT_WORK: f32 = 400.0;

pub fn is_drawable(tree: &Tree, scale: f32) -> bool {
    let canvas = tree.size().width() * tree.size().height() * scale * scale;
    Work { left: MOST_WORK }
        .group(
            tree.root(),
            Transform::from_scale(scale, scale),
            canvas,
            canvas,
        )
        .is_some()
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
            let layer = bounds
                .map_or(0.0, |it| area(it.width(), it.height()))
                .min(canvas);
            held += layer;
            self.spend(layer * 4.0, held)?;
        }
        let clips = std::iter::successors(group.clip_path(), |clip| clip.clip_path())
            .map(|clip| clip.root());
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
                    let dashes = dash.map_or(0.0, |dash| {
                        path.data().points().windows(2).map(length).sum::<f32>() / dash
                    });
                    let painted = bounds
                        .map_or(0.0, |it| area(it.width(), it.height()))
                        .min(canvas);
                    self.spend(painted + (segments + dashes) * SEGMENT_WORK, held)?;
                    for paint in path
                        .fill()
                        .map(|it| it.paint())
                        .into_iter()
                        .chain(path.stroke().map(|it| it.paint()))
                    {
                        if let Paint::Pattern(pattern) = paint {
                            let (across, down) =
                                transform.pre_concat(pattern.transform()).get_scale();
                            let tile = (pattern.rect().width() * across + 1.0)
                                * (pattern.rect().height() * down + 1.0);
                            self.spend(tile, held + tile)?;
                            self.group(
                                pattern.root(),
                                Transform::from_scale(across, down),
                                tile,
                                held + tile,
                            )?;
                        }
                    }
                }
                Node::Text(_) => {}
            }
        }
        Some(())
    }
}
