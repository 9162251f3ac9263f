//! Draws the glyphs of a TrueType or OpenType font as pixels.

use std::collections::BTreeSet;

use resvg::tiny_skia::{FillRule, Mask, Path, PathBuilder, Transform};
use skrifa::{
    FontRef, GlyphId, MetadataProvider, OutlineGlyph,
    instance::{LocationRef, Size},
    outline::{DrawSettings, Engine, HintingInstance, HintingOptions, OutlinePen, Target},
    raw::TableProvider,
    string::StringId,
};

use super::{FontSizing, coverage::Coverage, damaged, tables, too_large};
use crate::{
    content::fonts::{
        imported_font::TABLES_LIMIT,
        raster::{LARGEST, Raster, Rasters},
    },
    problem::{Problem, Result},
};

/// How far, in pixels, a point may be from where it counts as being.
const NEAR: f32 = 0.1;

pub struct OutlineFont<'a> {
    font: FontRef<'a>,
    glyph_count: u16,
    /// What is kept for the shaper.
    pub tables: Vec<u8>,
}

impl<'a> OutlineFont<'a> {
    /// Of a collection, it takes the first font.
    pub fn read(file: &'a [u8]) -> Result<Self> {
        let font = FontRef::from_index(file, 0).map_err(damaged)?;
        for table in font.table_directory().table_records() {
            if u64::from(table.offset()) + u64::from(table.length()) > file.len() as u64 {
                return Err(damaged("a table lies past the end of the file"));
            }
        }
        let glyph_count = font.maxp().map_err(damaged)?.num_glyphs();
        if font.head().map_err(damaged)?.units_per_em() == 0 {
            return Err(damaged("it has no size"));
        }
        if font.outline_glyphs().format().is_none() {
            return Err(Problem::new(
                "The font has no outlines. It may hold only pictures, as emoji fonts do.",
                "Choose another font.",
            ));
        }
        if font.charmap().mappings().next().is_none() {
            return Err(damaged("it does not say which glyph is which letter"));
        }
        let tables = tables::for_outlines(&font);
        if tables.len() > TABLES_LIMIT {
            let mebibytes = TABLES_LIMIT >> 20;
            return Err(too_large(format!(
                "its rules for joining letters take more than {mebibytes} MiB"
            )));
        }
        Ok(Self {
            font,
            glyph_count,
            tables,
        })
    }

    pub fn name(&self) -> String {
        let names = self.font.localized_strings(StringId::FULL_NAME);
        let name = names.english_or_first().map(|name| name.to_string());
        name.unwrap_or_default().trim_end_matches(" Regular").into()
    }

    pub fn characters(&self) -> BTreeSet<char> {
        let mappings = self.font.charmap().mappings();
        let codes = mappings.take(char::MAX as usize).map(|(code, _)| code);
        codes.filter_map(char::from_u32).collect()
    }

    pub fn all_glyphs(&self) -> Vec<u16> {
        (1..self.glyph_count).collect()
    }

    /// Whether these glyphs are made of whole pixels at this size, as those of a pixel font are at its own.
    pub fn is_on_grid(&self, glyphs: &[u16], size: u8) -> bool {
        let outlines = self.font.outline_glyphs();
        let mut paths = glyphs
            .iter()
            .filter_map(|&number| {
                let outline = outlines.get(number.into())?;
                path_of(&outline, unhinted(size))?
            })
            .peekable();
        let is_whole = |length: f32| (length - length.round()).abs() < NEAR;
        let has_ink = paths.peek().is_some();
        has_ink
            && paths.all(|path| {
                path.points()
                    .iter()
                    .all(|it| is_whole(it.x) && is_whole(it.y))
            })
    }

    /// A glyph that is damaged, or too large, is left out.
    pub fn draw(&self, glyphs: &[u16], sizing: FontSizing, is_pixel_font: bool) -> Result<Rasters> {
        let outlines = self.font.outline_glyphs();
        let size = Size::new(sizing.size.into());
        // At this size the automatic hinter gives cleaner stems than a font's own instructions.
        let options = HintingOptions {
            engine: Engine::Auto(None),
            target: Target::Mono,
        };
        let hinter = HintingInstance::new(&outlines, size, LocationRef::default(), options)
            .map_err(damaged)?;
        let metrics = self.font.glyph_metrics(size, LocationRef::default());

        let raster = |number: u16| {
            let glyph = GlyphId::from(number);
            let outline = outlines.get(glyph)?;
            let advance = metrics.advance_width(glyph).unwrap_or(0.0);
            let Some(designed) = path_of(&outline, unhinted(sizing.size))? else {
                return Some(blank(advance));
            };
            let hinted = if is_pixel_font {
                None
            } else {
                path_of(&outline, DrawSettings::hinted(&hinter, false)).flatten()
            };
            Some(Raster {
                advance: advance.round() as u8,
                reaches_right: designed.bounds().right() >= advance - NEAR / 2.0,
                ..filled(hinted.as_ref().unwrap_or(&designed), sizing.weight)?
            })
        };
        let drawn = glyphs
            .iter()
            .filter_map(|&number| Some((number, raster(number)?)));
        let rasters: Rasters = drawn.collect();
        if glyphs.len() > 1 && rasters.values().all(|raster| raster.rows.is_empty()) {
            return Err(damaged("none of its letters can be drawn"));
        }
        Ok(rasters)
    }
}

fn unhinted(size: u8) -> DrawSettings<'static> {
    DrawSettings::unhinted(Size::new(size.into()), LocationRef::default())
}

fn blank(advance: f32) -> Raster {
    Raster {
        advance: advance.round() as u8,
        ..Raster::default()
    }
}

/// `None` if the outline is damaged, and `Some(None)` if it is empty.
fn path_of(outline: &OutlineGlyph<'_>, settings: DrawSettings<'_>) -> Option<Option<Path>> {
    let mut pen = PathPen(PathBuilder::new());
    outline.draw(settings, &mut pen).ok()?;
    Some(pen.0.finish())
}

/// `None` if the path is too large.
fn filled(path: &Path, weight: u8) -> Option<Raster> {
    let bounds = path.bounds().round_out()?;
    if bounds.width().max(bounds.height()) > LARGEST as u32 {
        return None;
    }
    let mut mask = Mask::new(bounds.width(), bounds.height())?;
    let to_corner = Transform::from_translate(-bounds.x() as f32, -bounds.y() as f32);
    mask.fill_path(path, FillRule::Winding, true, to_corner);
    let coverage = Coverage {
        shares: mask.data(),
        width: bounds.width() as i32,
    };
    let raster = Raster {
        left: bounds.x().try_into().ok()?,
        top: bounds.y().checked_neg()?.try_into().ok()?,
        rows: coverage.rows(weight),
        ..Raster::default()
    };
    Some(raster.cropped())
}

/// A font's y goes up, and a path's down.
struct PathPen(PathBuilder);

impl OutlinePen for PathPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, -y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, -y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, -y1, x, -y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, -y1, x2, -y2, x, -y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
