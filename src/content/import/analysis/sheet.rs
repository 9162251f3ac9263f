//! Sprite sheets: the frames of an animation, side by side in one image.

use image::{RgbaImage, imageops};

use super::{
    ground::Ground,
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

const SMALLEST_GUESS: u32 = 5;
const MOST_GUESSED_FRAMES: u32 = 1024;
/// Pixels that are looked at along each line of the image.
const SAMPLES: u32 = 256;

fn ground(image: &RgbaImage) -> Ground {
    Ground::around(image, Rect::of(image)).0
}

/// The cells, row by row, as an animation. Empty ones at the end only fill the last row, and are left out.
pub fn cut(original: &Original, cell: CellSize) -> Result<Original> {
    let image = &original.fine;
    let Original { width, height, .. } = *original;
    let (across, down) = (
        width.checked_div(cell.width).unwrap_or(0),
        height.checked_div(cell.height).unwrap_or(0),
    );
    let count = across as usize * down as usize;
    if !(1..=Frame::LIMIT).contains(&count) {
        let what = match count {
            0 => format!("A frame of {cell} does not fit in this {width}×{height} image."),
            _ => format!(
                "Frames of {cell} would make {count}, and the limit is {}.",
                Frame::LIMIT
            ),
        };
        return Err(Problem::new(
            what,
            "Give the width and height of one frame, in the image's pixels.",
        ));
    }
    let kept = |length: u32, of: u32, all: u32| {
        (u64::from(length) * u64::from(of) / u64::from(all)) as u32
    };
    let x = |length: u32| kept(length, image.width(), width);
    let y = |length: u32| kept(length, image.height(), height);
    let size = (x(cell.width).max(1), y(cell.height).max(1));
    let corners = (0..down)
        .flat_map(|row| (0..across).map(move |column| (column * cell.width, row * cell.height)));
    let mut cells: Vec<_> = corners
        .map(|(left, top)| imageops::crop_imm(image, x(left), y(top), size.0, size.1).to_image())
        .collect();
    let ground = ground(image);
    let used = cells
        .iter()
        .rposition(|cell| !cell.pixels().all(|&pixel| ground.holds(pixel)))
        .unwrap_or(0)
        + 1;
    cells.truncate(if down > 1 && across > 1 { used } else { count });

    let mut frames = Original::new(size.0, size.1)?;
    for cell in cells {
        frames.push(divided_by_alpha(cell), Frame::USUAL_MS);
    }
    frames.notes.clone_from(&original.notes);
    if width % cell.width + height % cell.height > 0 {
        frames.notes.push(format!(
            "{width}×{height} is not a whole number of {cell} frames, so the rest is left out."
        ));
    }
    Ok(frames)
}

/// The smallest cell whose edges no drawing runs across, and which holds about as much in every frame.
pub fn guess(original: &Original) -> Option<CellSize> {
    let image = &original.fine;
    let Original { width, height, .. } = *original;
    if original.frames.len() > 1 || !original.is_unreduced(image) {
        return None;
    }
    let ground = ground(image);
    let runs_on = |from: (u32, u32), to: (u32, u32)| {
        let (from, to) = (image[from], image[to]);
        !ground.holds(from)
            && !ground.holds(to)
            && contrast(over(from, BLACK), over(to, BLACK)) < NOISE
    };
    let sampled = |length: u32| (0..length).step_by(length.div_ceil(SAMPLES) as usize);
    let over_columns: Vec<_> = (1..width)
        .map(|x| {
            sampled(height)
                .filter(|&y| runs_on((x - 1, y), (x, y)))
                .count()
        })
        .collect();
    let over_rows: Vec<_> = (1..height)
        .map(|y| {
            sampled(width)
                .filter(|&x| runs_on((x, y - 1), (x, y)))
                .count()
        })
        .collect();
    let heights = lengths_between_breaks(&over_rows);
    let widths = lengths_between_breaks(&over_columns);
    let mut cells: Vec<_> = widths
        .into_iter()
        .flat_map(|width| {
            heights
                .iter()
                .map(move |&height| CellSize { width, height })
        })
        .collect();
    cells.retain(|cell| {
        let count = width / cell.width * (height / cell.height);
        let is_sign = cell.width * ROWS == cell.height * COLUMNS && width == cell.width;
        let is_sprite = cell.width <= 2 * cell.height && cell.height <= 2 * cell.width;
        count <= MOST_GUESSED_FRAMES && ((is_sign && count >= 2) || (is_sprite && count >= 4))
    });
    cells.sort_by_key(|cell| (cell.width != cell.height, cell.width * cell.height));
    cells
        .into_iter()
        .find(|&cell| is_evenly_filled(image, ground, cell))
}

/// `crossings` tells, for each line between two pixels, how much drawing runs across it.
fn lengths_between_breaks(crossings: &[usize]) -> Vec<u32> {
    let (length, all) = (crossings.len() + 1, crossings.iter().sum::<usize>());
    let is_cell = |&cell: &usize| {
        let at_edges: usize = crossings.iter().skip(cell - 1).step_by(cell).sum();
        cell == length || at_edges * 5 * length < all * (length / cell - 1)
    };
    (SMALLEST_GUESS as usize..=length)
        .filter(|cell| length.is_multiple_of(*cell))
        .filter(is_cell)
        .map(|it| it as u32)
        .collect()
}

fn is_evenly_filled(image: &RgbaImage, ground: Ground, cell: CellSize) -> bool {
    let across = image.width() / cell.width;
    let mut amounts = vec![0_u32; (across * (image.height() / cell.height)) as usize];
    let step = (cell.width.min(cell.height) / 16).max(1) as usize;
    for y in (0..image.height()).step_by(step) {
        for x in (0..image.width())
            .step_by(step)
            .filter(|&x| !ground.holds(image[(x, y)]))
        {
            amounts[(y / cell.height * across + x / cell.width) as usize] += 1;
        }
    }
    let used = amounts
        .iter()
        .rposition(|&amount| amount > 0)
        .map_or(0, |last| last + 1);
    let is_like_next = |pair: &[u32]| pair[0].min(pair[1]) * 3 > pair[0].max(pair[1]) * 2;
    let alike = amounts[..used]
        .windows(2)
        .filter(|pair| is_like_next(pair))
        .count();
    used >= 2
        && used + across as usize > amounts.len()
        && used * 2 > amounts.len()
        && alike * 5 >= (used - 1) * 4
}
