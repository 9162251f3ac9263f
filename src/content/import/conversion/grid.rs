//! Lays the LED grid over ink.
//!
//! An even grid cuts through strokes and leaves them half lit. So the lines between rows and between columns each move
//! a little, to where the ink's own edges are.

use crate::content::import::analysis::{
    ink::{Dot, Hues, InkMap},
    rect::Rect,
};

/// How many places a grid line can take, for each LED.
const STEPS: usize = 8;
/// The narrowest and the widest that an LED's share may become, in steps.
const SHARES: std::ops::RangeInclusive<usize> = 3..=15;
/// How strongly the shares are kept even.
const STIFFNESS: f32 = 0.12;
/// How much brighter a thin stroke gets, as a share of how far it stands out.
const STROKE_BOOST: f32 = 0.8;
/// How much darker a thin gap gets.
const GAP_BOOST: f32 = 1.2;

/// Two neighbouring grid lines.
type Strip = [f32; 2];

/// The edges of `count` equal parts.
pub fn even_lines(from: f32, to: f32, count: usize) -> Vec<f32> {
    (0..=count)
        .map(|index| from + (to - from) * index as f32 / count as f32)
        .collect()
}

/// The edges of the LEDs' shares, in the ink's pixels.
pub struct Grid {
    pub columns: Vec<f32>,
    pub rows: Vec<f32>,
}

impl Grid {
    pub fn even(area: Rect, columns: usize, rows: usize) -> Self {
        Self {
            columns: even_lines(area.left as f32, area.right as f32, columns),
            rows: even_lines(area.top as f32, area.bottom as f32, rows),
        }
    }

    /// With its inner lines moved to the ink's edges. The rows are aligned roughly first, and again after the columns.
    pub fn aligned(&self, ink: &InkMap) -> Self {
        let sums = InkSums::new(ink);
        let rows = aligned(&self.rows, &divided(&self.columns, 2), |y, x| {
            sums.mean(x, y)
        });
        let columns = aligned(&self.columns, &rows, |x, y| sums.mean(x, y));
        let rows = aligned(&self.rows, &columns, |y, x| sums.mean(x, y));
        Self { columns, rows }
    }

    /// One dot for each LED, from the top left.
    pub fn sample(&self, ink: &InkMap) -> InkMap {
        let sums = InkSums::new(ink);
        let leds = Rect::sized(self.columns.len() - 1, self.rows.len() - 1);
        let covers: Vec<f32> = leds
            .points()
            .map(|(x, y)| sums.mean(strip(&self.columns, x), strip(&self.rows, y)))
            .collect();
        let cover = |x: usize, y: usize| {
            if leds.contains(x, y) {
                covers[leds.index_of(x, y)]
            } else {
                0.0
            }
        };
        InkMap::from_fn(leds, |x, y| {
            // A stroke or a gap that is thinner than an LED fills none, so it goes to the one that has most of it.
            let own = cover(x, y);
            let across = prominence(cover(x.wrapping_sub(1), y), own, cover(x + 1, y));
            let down = prominence(cover(x, y.wrapping_sub(1)), own, cover(x, y + 1));
            let as_stroke = across.max(down).max(0.0);
            let as_gap = across.min(down).min(0.0);
            let level = own + STROKE_BOOST * as_stroke + GAP_BOOST * as_gap;
            Dot {
                level: (level * 255.0).round() as u8,
                hue: Hues::of(ink, self.pixels_under(x, y)).commonest(),
            }
        })
    }

    /// The pixels that one LED touches.
    fn pixels_under(&self, x: usize, y: usize) -> Rect {
        Rect {
            left: self.columns[x] as usize,
            top: self.rows[y] as usize,
            right: self.columns[x + 1].ceil() as usize,
            bottom: self.rows[y + 1].ceil() as usize,
        }
    }
}

fn strip(lines: &[f32], index: usize) -> Strip {
    [lines[index], lines[index + 1]]
}

/// How far a peak or a dip is from the lower of its neighbours. It is negative for a dip, and 0 on a slope.
fn prominence(before: f32, own: f32, after: f32) -> f32 {
    let is_peak = own > before && own >= after;
    let is_dip = own < before && own < after;
    if is_peak || is_dip {
        own - before.min(after)
    } else {
        0.0
    }
}

/// `lines`, with each strip between them divided into equal parts.
fn divided(lines: &[f32], parts: usize) -> Vec<f32> {
    let mut finer = vec![lines[0]];
    for pair in lines.windows(2) {
        finer.extend(&even_lines(pair[0], pair[1], parts)[1..]);
    }
    finer
}

/// The best way that was found to put one line at one place.
#[derive(Default)]
struct LineChoice {
    /// In steps from the first line.
    place: usize,
    /// Of all the LEDs before the line.
    score: f32,
    /// Which of the choices for the line before leads here.
    previous: usize,
}

/// The lines near `lines` that leave the LEDs most nearly full or empty. `crossing` are those of the other direction.
fn aligned(lines: &[f32], crossing: &[f32], mean: impl Fn(Strip, Strip) -> f32) -> Vec<f32> {
    let places = divided(lines, STEPS);
    let crossing_strips = crossing.len() - 1;

    // For each place, the ink before it in each crossing strip.
    let mut ink_before: Vec<Vec<f32>> = vec![vec![0.0; crossing_strips]];
    for step in 0..places.len() - 1 {
        let mut sums = ink_before[step].clone();
        for (index, sum) in sums.iter_mut().enumerate() {
            *sum += mean(strip(&places, step), strip(crossing, index));
        }
        ink_before.push(sums);
    }

    // The sum of squares is greatest where the variance within LEDs is least.
    let score_between = |from: usize, to: usize| {
        let ends = ink_before[to].iter().zip(&ink_before[from]);
        let squares: f32 = ends.map(|(to, from)| (to - from).powi(2)).sum();
        let steps = (to - from) as f32;
        let unevenness = STIFFNESS * (steps - STEPS as f32).powi(2) / STEPS as f32;
        squares / steps / crossing_strips as f32 - unevenness
    };
    let best = best_places(lines.len() - 1, score_between);
    best.into_iter().map(|place| places[place]).collect()
}

/// The place of each line around `leds` LEDs, for the highest total score. The first and the last line stay.
fn best_places(leds: usize, score_between: impl Fn(usize, usize) -> f32) -> Vec<usize> {
    // For each line, a choice for each place that it can reach.
    let mut choices: Vec<Vec<LineChoice>> = vec![vec![LineChoice::default()]];
    for line in 1..=leds {
        let best_way_to = |place: usize| {
            let earlier = choices[line - 1].iter().enumerate();
            earlier
                .filter(|(_, from)| SHARES.contains(&place.saturating_sub(from.place)))
                .map(|(previous, from)| LineChoice {
                    place,
                    score: from.score + score_between(from.place, place),
                    previous,
                })
                .max_by(|a, b| a.score.total_cmp(&b.score))
        };
        let reach = if line == leds { 0 } else { STEPS - 1 };
        let reachable = line * STEPS - reach..=line * STEPS + reach;
        choices.push(reachable.filter_map(best_way_to).collect());
    }

    let mut places = vec![0; leds + 1];
    let mut chosen = 0;
    for line in (0..=leds).rev() {
        let choice = &choices[line][chosen];
        places[line] = choice.place;
        chosen = choice.previous;
    }
    places
}

/// A position along one side of an area: a pixel, and how far into it from 0 to 1.
struct Subpixel {
    pixel: usize,
    fraction: f64,
}

impl Subpixel {
    /// A position outside the `length` pixels from `start` counts as the nearest end.
    fn at(position: f32, start: usize, length: usize) -> Self {
        let offset = (f64::from(position) - start as f64).clamp(0.0, length as f64);
        let pixel = (offset as usize).min(length - 1);
        let fraction = offset - pixel as f64;
        Self { pixel, fraction }
    }

    /// Between the values at the start and at the end of the pixel.
    fn interpolate(&self, value_at: impl Fn(usize) -> f64) -> f64 {
        value_at(self.pixel) * (1.0 - self.fraction) + value_at(self.pixel + 1) * self.fraction
    }
}

/// The ink above and to the left of each pixel's corner, from which that in any rectangle follows.
struct InkSums {
    area: Rect,
    sums: Vec<u32>,
}

impl InkSums {
    fn new(ink: &InkMap) -> Self {
        let area = ink.area;
        let pitch = area.width() + 1;
        let mut sums = vec![0; pitch * (area.height() + 1)];
        for y in 0..area.height() {
            let mut row = 0;
            for x in 0..area.width() {
                row += u32::from(ink.get(area.left + x, area.top + y).level);
                sums[(y + 1) * pitch + x + 1] = sums[y * pitch + x + 1] + row;
            }
        }
        Self { area, sums }
    }

    fn up_to(&self, x: f32, y: f32) -> f64 {
        let x = Subpixel::at(x, self.area.left, self.area.width());
        let y = Subpixel::at(y, self.area.top, self.area.height());
        let pitch = self.area.width() + 1;
        y.interpolate(|row| x.interpolate(|column| self.sums[row * pitch + column].into()))
    }

    /// The mean level in a rectangle, from 0 to 1.
    fn mean(&self, [left, right]: Strip, [top, bottom]: Strip) -> f32 {
        let sum = self.up_to(right, bottom) - self.up_to(left, bottom) - self.up_to(right, top)
            + self.up_to(left, top);
        sum as f32 / 255.0 / ((right - left) * (bottom - top)).max(f32::EPSILON)
    }
}
