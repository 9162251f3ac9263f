//! Sprite sheets: the frames of an animation, side by side in one image.

use image::{Rgba, RgbaImage, imageops};

use super::{
    ground::{Ground, Surround},
    ink::{BLACK, NOISE, contrast, over},
    rect::Rect,
};
use crate::{
    content::{
        Frame,
        import::{
            options::CellSize,
            original::{COLUMNS, Original, ROWS, divided_by_alpha},
        },
    },
    problem::{Problem, Result},
};

/// The shortest side of a cell that is guessed, in pixels.
const SMALLEST_GUESS: usize = 5;
const MOST_GUESSED_FRAMES: u32 = 1024;
/// How many pixels are looked at along each line of the image.
const SAMPLES: u32 = 256;

fn ground_of(image: &RgbaImage) -> Ground {
    Surround::of(image, Rect::of(image)).ground
}

/// The cells, row by row, as an animation.
pub fn cut(original: &Original, cell: CellSize) -> Result<Original> {
    let Original { width, height, .. } = *original;
    let across = width.checked_div(cell.width).unwrap_or(0);
    let down = height.checked_div(cell.height).unwrap_or(0);
    check_count(across as usize * down as usize, original, cell)?;

    // The copy that is cut may be smaller than the image in the file.
    let image = &original.fine;
    let scaled_x = |x: u32| (u64::from(x) * u64::from(image.width()) / u64::from(width)) as u32;
    let scaled_y = |y: u32| (u64::from(y) * u64::from(image.height()) / u64::from(height)) as u32;
    let frame_width = scaled_x(cell.width).max(1);
    let frame_height = scaled_y(cell.height).max(1);
    let mut cells: Vec<RgbaImage> = Vec::new();
    for row in 0..down {
        for column in 0..across {
            let left = scaled_x(column * cell.width);
            let top = scaled_y(row * cell.height);
            cells.push(imageops::crop_imm(image, left, top, frame_width, frame_height).to_image());
        }
    }

    // In a grid, empty cells at the end are only there to fill the last row.
    if down > 1 && across > 1 {
        let ground = ground_of(image);
        let is_drawn = |cell: &RgbaImage| cell.pixels().any(|&pixel| !ground.includes(pixel));
        let last_drawn = cells.iter().rposition(is_drawn).unwrap_or(0);
        cells.truncate(last_drawn + 1);
    }

    let mut frames = Original::new(frame_width, frame_height)?;
    for cell in cells {
        frames.push(divided_by_alpha(cell), Frame::USUAL_MS);
    }
    frames.notes.clone_from(&original.notes);
    if !width.is_multiple_of(cell.width) || !height.is_multiple_of(cell.height) {
        frames.notes.push(format!(
            "{width}×{height} is not a whole number of {cell} frames, so the rest is left out."
        ));
    }
    Ok(frames)
}

fn check_count(count: usize, original: &Original, cell: CellSize) -> Result<()> {
    let Original { width, height, .. } = *original;
    let limit = Frame::LIMIT;
    let what = if count == 0 {
        format!("A frame of {cell} does not fit in this {width}×{height} image.")
    } else if count > limit {
        format!("Frames of {cell} would make {count}, and the limit is {limit}.")
    } else {
        return Ok(());
    };
    let advice = "Give the width and height of one frame, in the image's pixels.";
    Err(Problem::new(what, advice))
}

/// The smallest cell whose edges no drawing runs across, and which holds about as much in every frame.
pub fn guess(original: &Original) -> Option<CellSize> {
    let image = &original.fine;
    if !original.is_still() || !original.is_unreduced(image) {
        return None;
    }
    let ground = ground_of(image);
    let is_one_stroke = |from: Rgba<u8>, to: Rgba<u8>| {
        !ground.includes(from)
            && !ground.includes(to)
            && contrast(over(from, BLACK), over(to, BLACK)) < NOISE
    };
    let widths = cell_lengths(image.width(), image.height(), |x, y| {
        is_one_stroke(image[(x - 1, y)], image[(x, y)])
    });
    let heights = cell_lengths(image.height(), image.width(), |y, x| {
        is_one_stroke(image[(x, y - 1)], image[(x, y)])
    });

    let mut cells: Vec<CellSize> = Vec::new();
    for width in widths {
        cells.extend(heights.iter().map(|&height| CellSize { width, height }));
    }
    cells.retain(|&cell| has_usual_shape(cell, image));
    // Square cells come first, and then the smallest.
    cells.sort_by_key(|cell| (cell.width != cell.height, cell.width * cell.height));
    cells
        .into_iter()
        .find(|&cell| is_evenly_filled(image, ground, cell))
}

/// The lengths that cells could have along a side of `length` pixels. The other side has `breadth`.
///
/// `is_crossed(line, at)` tells whether a stroke runs across the line before pixel `line`, at that place on it.
fn cell_lengths(length: u32, breadth: u32, is_crossed: impl Fn(u32, u32) -> bool) -> Vec<u32> {
    let samples = || (0..breadth).step_by(breadth.div_ceil(SAMPLES) as usize);
    let count_crossings = |line: u32| samples().filter(|&at| is_crossed(line, at)).count();
    let crossings: Vec<usize> = (1..length).map(count_crossings).collect();
    let all_crossings: usize = crossings.iter().sum();

    let length = length as usize;
    // A line between cells must have less than a fifth of the crossings of the average line.
    let has_clear_edges = |cell: usize| {
        let edges = length / cell - 1;
        let at_edges: usize = crossings.iter().skip(cell - 1).step_by(cell).sum();
        edges == 0 || at_edges * 5 * length < all_crossings * edges
    };
    (SMALLEST_GUESS..=length)
        .filter(|&cell| length.is_multiple_of(cell) && has_clear_edges(cell))
        .map(|cell| cell as u32)
        .collect()
}

/// Whether it makes a stack of pictures in the sign's shape, or four or more roughly square sprites.
fn has_usual_shape(cell: CellSize, image: &RgbaImage) -> bool {
    let count = (image.width() / cell.width) * (image.height() / cell.height);
    let is_sign = cell.width * ROWS == cell.height * COLUMNS && cell.width == image.width();
    let is_sprite = cell.width <= 2 * cell.height && cell.height <= 2 * cell.width;
    count <= MOST_GUESSED_FRAMES && ((is_sign && count >= 2) || (is_sprite && count >= 4))
}

/// Whether most cells hold about as much drawing as the next, and only some of the last row are empty.
fn is_evenly_filled(image: &RgbaImage, ground: Ground, cell: CellSize) -> bool {
    let across = image.width() / cell.width;
    let down = image.height() / cell.height;
    let mut amounts: Vec<u32> = vec![0; (across * down) as usize];
    let step = (cell.width.min(cell.height) / 16).max(1) as usize;
    for y in (0..image.height()).step_by(step) {
        for x in (0..image.width()).step_by(step) {
            if !ground.includes(image[(x, y)]) {
                amounts[(y / cell.height * across + x / cell.width) as usize] += 1;
            }
        }
    }

    let last_drawn = amounts.iter().rposition(|&amount| amount > 0);
    let used = last_drawn.map_or(0, |last| last + 1);
    let empty = amounts.len() - used;
    if used < 2 || empty >= across as usize || empty >= used {
        return false;
    }
    let is_alike = |pair: &&[u32]| pair[0].min(pair[1]) * 3 > pair[0].max(pair[1]) * 2;
    let alike = amounts[..used].windows(2).filter(is_alike).count();
    alike * 5 >= (used - 1) * 4
}
