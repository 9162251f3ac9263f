//! Lays the LED grid over ink.
//!
//! An even grid cuts through strokes and leaves them half lit. So the lines between rows and between columns each move
//! a little, to where the ink's own edges are.

use crate::content::import::{
    analysis::{
        ink::{Dot, Hues, Ink},
        rect::Rect,
    },
    options::{Fit, Layout, Options},
    original::{COLUMNS, ROWS},
};

/// The places that a grid line can take, for each LED.
const STEPS: usize = 8;
/// The narrowest and the widest that an LED's share may become, in steps.
const SHARES: std::ops::RangeInclusive<usize> = 3..=15;
/// How strongly the shares are kept even.
const STIFFNESS: f32 = 0.12;

/// How many LEDs an image gets, and what part of it they show.
pub struct Sizing {
    pub size: (u32, u32),
    pub kept: (f64, f64),
    pub crop_at: f64,
}

impl Sizing {
    pub fn new((width, height): (u32, u32), options: &Options) -> Self {
        let fit = if options.layout == Layout::Banner {
            Fit::Fit
        } else {
            options.fit
        };
        let (width, height) = (f64::from(width), f64::from(height));
        let (across, down) = (
            f64::from(options.columns()) / width,
            f64::from(ROWS) / height,
        );
        let (size, kept) = match fit {
            Fit::Auto | Fit::Fit => {
                let scaled = |length: f64| (length * across.min(down)).round().max(1.0) as u32;
                ((scaled(width), scaled(height)), (1.0, 1.0))
            }
            Fit::Crop => (
                (COLUMNS, ROWS),
                (across / across.max(down), down / across.max(down)),
            ),
            Fit::Stretch => ((COLUMNS, ROWS), (1.0, 1.0)),
        };
        Self {
            size,
            kept,
            crop_at: options.crop_at.clamp(0.0, 1.0).into(),
        }
    }

    pub fn grid(&self, area: Rect) -> Grid {
        let lines = |start: usize, length: usize, kept: f64, count: u32| {
            let from = start as f64 + (1.0 - kept) * self.crop_at * length as f64;
            even_lines(
                from as f32,
                (from + kept * length as f64) as f32,
                count as usize,
            )
        };
        Grid {
            columns: lines(area.left, area.width(), self.kept.0, self.size.0),
            rows: lines(area.top, area.height(), self.kept.1, self.size.1),
        }
    }
}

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

    /// With its inner lines moved to the ink's edges.
    pub fn aligned(&self, ink: &Ink) -> Self {
        let sums = Sums::new(ink);
        let rows = aligned(&self.rows, &divided(&self.columns, 2), |y, x| {
            sums.mean(x, y)
        });
        let columns = aligned(&self.columns, &rows, |x, y| sums.mean(x, y));
        let rows = aligned(&self.rows, &columns, |y, x| sums.mean(x, y));
        Self { columns, rows }
    }

    /// One dot for each LED, from the top left.
    pub fn sample(&self, ink: &Ink) -> Ink {
        let sums = Sums::new(ink);
        let area = Rect::sized(self.columns.len() - 1, self.rows.len() - 1);
        let span = |lines: &[f32], at: usize| [lines[at], lines[at + 1]];
        let covered: Vec<f32> = area
            .points()
            .map(|(x, y)| sums.mean(span(&self.columns, x), span(&self.rows, y)))
            .collect();
        let cover = |x: usize, y: usize| {
            if x < area.right && y < area.bottom {
                covered[y * area.right + x]
            } else {
                0.0
            }
        };
        Ink::from_fn(area, |x, y| {
            let ([left, right], [top, bottom]) = (span(&self.columns, x), span(&self.rows, y));
            let pixels = Rect {
                left: left as usize,
                top: top as usize,
                right: right.ceil() as usize,
                bottom: bottom.ceil() as usize,
            };
            // A stroke or a gap that is thinner than an LED fills none, so it goes to the one that has most of it.
            let own = cover(x, y);
            let lift = |before: f32, after: f32| {
                let is_peak_or_dip =
                    (own > before && own >= after) || (own < before && own < after);
                if is_peak_or_dip {
                    own - before.min(after)
                } else {
                    0.0
                }
            };
            let lifts = [
                lift(cover(x.wrapping_sub(1), y), cover(x + 1, y)),
                lift(cover(x, y.wrapping_sub(1)), cover(x, y + 1)),
            ];
            let level =
                own + 0.8 * lifts[0].max(lifts[1]).max(0.0) + 1.2 * lifts[0].min(lifts[1]).min(0.0);
            Dot {
                level: (level * 255.0).round() as u8,
                hue: Hues::of(ink, pixels).commonest(),
            }
        })
    }
}

fn divided(lines: &[f32], parts: usize) -> Vec<f32> {
    let inner = lines
        .windows(2)
        .flat_map(|pair| even_lines(pair[0], pair[1], parts).into_iter().skip(1));
    lines.iter().copied().take(1).chain(inner).collect()
}

/// The lines near `lines` that leave the LEDs most nearly full or empty. `crossing` are those of the other direction.
fn aligned(lines: &[f32], crossing: &[f32], mean: impl Fn([f32; 2], [f32; 2]) -> f32) -> Vec<f32> {
    let (places, count) = (divided(lines, STEPS), lines.len() - 1);
    // For each place, the ink before it in each crossing strip.
    let mut before = vec![vec![0.0; crossing.len() - 1]];
    for (index, step) in places.windows(2).enumerate() {
        let strips = crossing.windows(2).zip(&before[index]);
        before.push(
            strips
                .map(|(strip, sum)| sum + mean([step[0], step[1]], [strip[0], strip[1]]))
                .collect(),
        );
    }
    // The sum of squares is greatest where the variance within LEDs is least.
    let worth = |from: usize, to: usize| {
        let squares: f32 = before[to]
            .iter()
            .zip(&before[from])
            .map(|(to, from)| (to - from).powi(2))
            .sum();
        let steps = (to - from) as f32;
        squares / steps / (crossing.len() - 1) as f32
            - STIFFNESS * (steps - STEPS as f32).powi(2) / STEPS as f32
    };
    // For each line, each place that it can reach: the worth so far, and which choice for the line before gave it.
    let mut reached: Vec<Vec<(usize, f32, usize)>> = vec![vec![(0, 0.0, 0)]];
    for line in 1..=count {
        let reach = if line == count { 0 } else { STEPS - 1 };
        let best_way_to = |to: usize| {
            let ways = reached[line - 1]
                .iter()
                .enumerate()
                .filter(|(_, way)| SHARES.contains(&to.saturating_sub(way.0)));
            ways.map(|(choice, &(from, sum, _))| (to, sum + worth(from, to), choice))
                .max_by(|a, b| a.1.total_cmp(&b.1))
        };
        reached.push(
            (line * STEPS - reach..=line * STEPS + reach)
                .filter_map(best_way_to)
                .collect(),
        );
    }
    let mut choice = 0;
    let mut best = vec![0.0; count + 1];
    for (line, ways) in reached.iter().enumerate().rev() {
        (best[line], choice) = (places[ways[choice].0], ways[choice].2);
    }
    best
}

/// The ink above and to the left of each pixel's corner, from which that in any rectangle follows.
struct Sums {
    area: Rect,
    sums: Vec<u32>,
}

impl Sums {
    fn new(ink: &Ink) -> Self {
        let (area, pitch) = (ink.area, ink.area.width() + 1);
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
        let split = |at: f32, start: usize, length: usize| {
            let at = (f64::from(at) - start as f64).clamp(0.0, length as f64);
            let whole = (at as usize).min(length - 1);
            (whole, at - whole as f64)
        };
        let ((x, across), (y, down)) = (
            split(x, self.area.left, self.area.width()),
            split(y, self.area.top, self.area.height()),
        );
        let row = |y: usize| {
            let at = y * (self.area.width() + 1) + x;
            f64::from(self.sums[at]) * (1.0 - across) + f64::from(self.sums[at + 1]) * across
        };
        row(y) * (1.0 - down) + row(y + 1) * down
    }

    /// From 0 to 1.
    fn mean(&self, [left, right]: [f32; 2], [top, bottom]: [f32; 2]) -> f32 {
        let sum = self.up_to(right, bottom) - self.up_to(left, bottom) - self.up_to(right, top)
            + self.up_to(left, top);
        sum as f32 / 255.0 / ((right - left) * (bottom - top)).max(f32::EPSILON)
    }
}
