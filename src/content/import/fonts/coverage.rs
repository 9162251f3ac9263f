//! Decides which pixels of a glyph are lit. At eight rows, most strokes are thinner than a pixel.

/// How much of each pixel a glyph covers, from 0 to 255, row by row.
pub struct Coverage<'a> {
    pub shares: &'a [u8],
    pub width: i32,
}

impl Coverage<'_> {
    /// Bit 0 is the leftmost column. A `weight` of 5 lights what is a little more than half covered.
    pub fn rows(&self, weight: u8) -> Vec<u32> {
        let threshold = 0.9 - 0.07 * f32::from(weight);
        let height = self.shares.len() as i32 / self.width;
        let is_lit = |x: i32, y: i32| {
            self.at(x, y) >= threshold
                || self.is_on_thin_stroke(x, y, threshold)
                || self.is_dot(x, y, threshold)
        };
        let row = |y: i32| (0..self.width).map(|x| u32::from(is_lit(x, y)) << x).sum();
        (0..height).map(row).collect()
    }

    fn at(&self, x: i32, y: i32) -> f32 {
        if !(0..self.width).contains(&x) || y < 0 {
            return 0.0;
        }
        let share = self.shares.get((y * self.width + x) as usize);
        share.map_or(0.0, |&share| f32::from(share) / 255.0)
    }

    /// A stroke that lies across two pixels lights the one that has more of it.
    fn is_on_thin_stroke(&self, x: i32, y: i32, threshold: f32) -> bool {
        let here = self.at(x, y);
        let is_peak = |before: f32, after: f32| {
            here > before && here >= after && here + before.max(after) >= 0.8 * threshold
        };
        is_peak(self.at(x - 1, y), self.at(x + 1, y))
            || is_peak(self.at(x, y - 1), self.at(x, y + 1))
    }

    /// A dot may be spread over four pixels, and in Arabic it tells one letter from another.
    fn is_dot(&self, x: i32, y: i32, threshold: f32) -> bool {
        let here = self.at(x, y);
        let before = [(-1, -1), (0, -1), (1, -1), (-1, 0)];
        let is_peak = before.into_iter().all(|(across, down)| {
            here > self.at(x + across, y + down) && here >= self.at(x - across, y - down)
        });
        is_peak && here >= 0.25 * threshold
    }
}
