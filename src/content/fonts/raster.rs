//! One glyph of an imported font as pixels, at its full height.

use std::collections::BTreeMap;

/// The most columns and rows of one glyph.
pub const LARGEST: usize = 32;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Raster {
    /// Columns from the pen to the first lit one.
    pub left: i8,
    /// Rows from the baseline up to the top of the first lit one.
    pub top: i8,
    pub advance: u8,
    /// Its outline runs on into the next glyph.
    pub reaches_right: bool,
    /// From the top; bit 0 is the leftmost column.
    pub rows: Vec<u32>,
}

/// By the glyph's number in its font.
pub type Rasters = BTreeMap<u16, Raster>;

impl Raster {
    pub fn width(&self) -> i32 {
        let all_rows = self.rows.iter().fold(0, |all, row| all | row);
        (u32::BITS - all_rows.leading_zeros()) as i32
    }

    /// Without dark rows and columns round it.
    pub fn cropped(mut self) -> Self {
        while self.rows.last() == Some(&0) {
            self.rows.pop();
        }
        let dark_rows = self.rows.iter().take_while(|&&row| row == 0).count();
        self.rows.drain(..dark_rows);
        self.top = self.top.saturating_sub(dark_rows as i8);

        let dark_columns = self.rows.iter().map(|row| row.trailing_zeros()).min();
        let dark_columns = dark_columns.unwrap_or(0);
        for row in &mut self.rows {
            *row >>= dark_columns;
        }
        self.left = self.left.saturating_add(dark_columns as i8);
        self
    }
}

/// docs/project-format.md describes these bytes.
pub fn pack(rasters: &Rasters) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (number, raster) in rasters {
        let width = raster.width() as usize;
        bytes.extend(number.to_le_bytes());
        bytes.extend([
            raster.left as u8,
            raster.top as u8,
            raster.advance,
            raster.reaches_right.into(),
            width as u8,
            raster.rows.len() as u8,
        ]);
        for row in &raster.rows {
            bytes.extend(&row.to_le_bytes()[..width.div_ceil(8)]);
        }
    }
    bytes
}

pub fn unpack(mut bytes: &[u8]) -> Option<Rasters> {
    let mut rasters = Rasters::new();
    while !bytes.is_empty() {
        let heading: [u8; 8] = bytes.split_off(..8)?.try_into().ok()?;
        let [low, high, left, top, advance, reaches_right, width, height] = heading;
        if usize::from(width.max(height)) > LARGEST {
            return None;
        }
        let mut rows = Vec::new();
        for _ in 0..height {
            let stored = bytes.split_off(..usize::from(width.div_ceil(8)))?;
            let mut row = [0; 4];
            row[..stored.len()].copy_from_slice(stored);
            rows.push(u32::from_le_bytes(row));
        }
        let raster = Raster {
            left: left as i8,
            top: top as i8,
            advance,
            reaches_right: reaches_right != 0,
            rows,
        };
        rasters.insert(u16::from_le_bytes([low, high]), raster);
    }
    Some(rasters)
}
