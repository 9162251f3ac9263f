//! Draws egui's triangles without a GPU, as its own shaders do: premultiplied, in gamma space.

use std::{cell::RefCell, collections::HashMap, rc::Rc};

use eframe::egui::{
    Color32, ColorImage, Context, FullOutput, ImageData, Pos2, Rect, TextureId, TexturesDelta,
    epaint::{Primitive, Vertex},
    pos2,
};
use egui_kittest::TestRenderer;
use image::RgbImage;

/// Red, green, blue and alpha, each from 0 to 1.
type Channels = [f32; 4];

/// Vertices are rounded to this fraction of a pixel, so that the test for which pixels a triangle
/// covers is exact.
const SUBPIXELS: i64 = 256;

/// Clones share their textures, so that a test can keep one and give the harness another.
#[derive(Clone, Default)]
pub struct SoftwareRenderer {
    textures: Rc<RefCell<HashMap<TextureId, ColorImage>>>,
}

impl TestRenderer for SoftwareRenderer {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut textures = self.textures.borrow_mut();
        for (id, changes) in delta.set.drain() {
            for change in changes {
                let ImageData::Color(image) = &change.image;
                match change.pos {
                    Some(corner) => paste(textures.get_mut(&id).unwrap(), image, corner),
                    None => _ = textures.insert(id, ColorImage::clone(image)),
                }
            }
        }
        // A freed texture is kept, since the frame that frees it may still use it.
        delta.free.clear();
    }
}

fn paste(texture: &mut ColorImage, patch: &ColorImage, corner: [usize; 2]) {
    for y in 0..patch.height() {
        for x in 0..patch.width() {
            texture[(corner[0] + x, corner[1] + y)] = patch[(x, y)];
        }
    }
}

impl SoftwareRenderer {
    /// The part of a frame that lies in `area`, which is in points.
    pub fn render(&self, ctx: &Context, output: &FullOutput, area: Rect) -> RgbImage {
        let scale = output.pixels_per_point;
        let area = in_whole_pixels(area, scale);
        let mut surface = Surface {
            area,
            scale,
            pixels: vec![[0.0; 4]; area.area() as usize],
        };
        let textures = self.textures.borrow();
        for clipped in ctx.tessellate(output.shapes.clone(), scale) {
            let Primitive::Mesh(mesh) = clipped.primitive else {
                panic!("only meshes can be drawn");
            };
            let clip = in_whole_pixels(clipped.clip_rect, scale).intersect(area);
            for indices in mesh.triangles() {
                let corners = indices.map(|index| mesh.vertices[index as usize]);
                surface.fill_triangle(corners, &textures[&mesh.texture_id], clip);
            }
        }
        surface.into_image()
    }
}

fn in_whole_pixels(rect: Rect, scale: f32) -> Rect {
    let rect = rect * scale;
    Rect::from_min_max(rect.min.round(), rect.max.round())
}

/// A position in subpixels.
#[derive(Clone, Copy)]
struct Point {
    x: i64,
    y: i64,
}

impl Point {
    fn at(pixels: Pos2) -> Self {
        Self {
            x: (pixels.x * SUBPIXELS as f32).round() as i64,
            y: (pixels.y * SUBPIXELS as f32).round() as i64,
        }
    }
}

/// Twice the area of a triangle. It is positive if the corners go clockwise.
fn doubled_area(a: Point, b: Point, c: Point) -> i64 {
    (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)
}

/// How much each corner of a clockwise triangle counts at a point, or `None` outside it. A point on
/// an edge belongs to the triangle below it or to its right, so that no pixel is blended twice.
fn corner_weights(corners: [Point; 3], point: Point) -> Option<[f32; 3]> {
    let whole = doubled_area(corners[0], corners[1], corners[2]);
    let mut weights = [0.0; 3];
    for (corner, weight) in weights.iter_mut().enumerate() {
        let from = corners[(corner + 1) % 3];
        let to = corners[(corner + 2) % 3];
        let part = doubled_area(from, to, point);
        let is_top_or_left = to.y < from.y || (to.y == from.y && to.x > from.x);
        if part < 0 || (part == 0 && !is_top_or_left) {
            return None;
        }
        *weight = part as f32 / whole as f32;
    }
    Some(weights)
}

fn channels(colour: Color32) -> Channels {
    colour.to_array().map(|part| f32::from(part) / 255.0)
}

fn mix<const N: usize>(colours: [Channels; N], weights: [f32; N]) -> Channels {
    std::array::from_fn(|channel| (0..N).map(|at| colours[at][channel] * weights[at]).sum())
}

/// The texture's colour between its four nearest pixels.
fn sample(texture: &ColorImage, uv: Pos2) -> Channels {
    let x = uv.x * texture.width() as f32 - 0.5;
    let y = uv.y * texture.height() as f32 - 0.5;
    let texel = |right: f32, down: f32| {
        let column = ((x.floor() + right) as usize).min(texture.width() - 1);
        let row = ((y.floor() + down) as usize).min(texture.height() - 1);
        channels(texture[(column, row)])
    };
    let across = [1.0 - (x - x.floor()), x - x.floor()];
    let upper = mix([texel(0.0, 0.0), texel(1.0, 0.0)], across);
    let lower = mix([texel(0.0, 1.0), texel(1.0, 1.0)], across);
    mix([upper, lower], [1.0 - (y - y.floor()), y - y.floor()])
}

/// The pixels that are being drawn.
struct Surface {
    /// The part of the window that they cover, in pixels.
    area: Rect,
    /// Pixels per point.
    scale: f32,
    pixels: Vec<Channels>,
}

impl Surface {
    fn fill_triangle(&mut self, mut vertices: [Vertex; 3], texture: &ColorImage, clip: Rect) {
        let mut corners = vertices.map(|vertex| Point::at(vertex.pos * self.scale));
        if doubled_area(corners[0], corners[1], corners[2]) < 0 {
            corners.swap(1, 2);
            vertices.swap(1, 2);
        }
        let colours = vertices.map(|vertex| channels(vertex.color));
        let bounds = Rect::from_points(&vertices.map(|vertex| vertex.pos * self.scale));
        let bounds = Rect::from_min_max(bounds.min.floor(), bounds.max.ceil()).intersect(clip);

        for y in bounds.top() as i32..bounds.bottom() as i32 {
            for x in bounds.left() as i32..bounds.right() as i32 {
                let centre = pos2(x as f32 + 0.5, y as f32 + 0.5);
                let Some(weights) = corner_weights(corners, Point::at(centre)) else {
                    continue;
                };
                let mut uv = Pos2::ZERO;
                for (vertex, weight) in vertices.iter().zip(weights) {
                    uv += vertex.uv.to_vec2() * weight;
                }
                let tint = mix(colours, weights);
                let texel = sample(texture, uv);
                self.blend(centre, std::array::from_fn(|at| tint[at] * texel[at]));
            }
        }
    }

    fn blend(&mut self, at: Pos2, colour: Channels) {
        let offset = at - self.area.min;
        let index = offset.y as usize * self.area.width() as usize + offset.x as usize;
        self.pixels[index] = mix([colour, self.pixels[index]], [1.0, 1.0 - colour[3]]);
    }

    fn into_image(self) -> RgbImage {
        let bytes = self
            .pixels
            .iter()
            .flat_map(|pixel| &pixel[..3])
            .map(|part| (part * 255.0).round() as u8)
            .collect();
        RgbImage::from_raw(self.area.width() as u32, self.area.height() as u32, bytes).unwrap()
    }
}
