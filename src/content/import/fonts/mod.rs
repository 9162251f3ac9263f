//! Turns a BDF, TrueType or OpenType file into pixels for a sign. It runs in the decoding process.

mod bdf;
mod coverage;
mod outlines;
mod sample;
mod tables;

use std::{fmt::Display, ops::RangeInclusive, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::{
    content::fonts::{
        imported_font::{FontMeasures, ImportedFont},
        project_font::{BuiltInFont, ProjectFont},
        raster::Rasters,
    },
    problem::{Problem, Result},
    protocol::readerboard::HEIGHT,
};
use outlines::OutlineFont;
use sample::Extent;

pub const EXTENSIONS: &[&str] = &["ttf", "otf", "ttc", "bdf"];
/// The most bytes in one font file.
pub const SIZE_LIMIT: u64 = 64 << 20;
/// Taller letters do not survive being squeezed into eight rows.
const TALLEST_BITMAP_LETTERS: usize = 12;

/// Squeezing a tall script harms it less than a smaller size than this does.
const SMALLEST_SUGGESTED: u8 = 8;

/// What the user can choose about a font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FontSizing {
    /// Pixels to the em. A BDF font has only its own.
    pub size: u8,
    /// How readily a pixel that a stroke only partly covers is lit.
    pub weight: u8,
    /// Rows of the sign that are under the baseline.
    pub rows_below: u8,
}

impl FontSizing {
    pub const SIZES: RangeInclusive<u8> = 5..=16;
    pub const WEIGHTS: RangeInclusive<u8> = 1..=9;
    const USUAL_WEIGHT: u8 = 5;
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FontRequest {
    /// With `None`, Signalbox chooses what suits the sample.
    pub sizing: Option<FontSizing>,
    /// With `None`, Signalbox chooses words in a script that the font has.
    pub sample: Option<String>,
    /// Only the sample's glyphs are drawn, which is quick enough for a preview.
    pub is_preview: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FontImport {
    /// Its name is empty if the file has none. Its sample is the one that was asked for, or chosen.
    pub font: ProjectFont,
    pub sizing: FontSizing,
    /// Size and weight can be chosen.
    pub is_scalable: bool,
}

pub(super) fn convert(file: &[u8], request: &FontRequest) -> Result<FontImport> {
    match file.first_chunk::<4>() {
        Some(b"\0\x01\0\0" | b"OTTO" | b"true" | b"ttcf") => convert_outlines(file, request),
        Some(b"wOFF" | b"wOF2") => Err(Problem::new(
            "This is a web font (WOFF), which Signalbox cannot read.",
            "Use the same font's TTF or OTF file.",
        )),
        Some(b"PK\x03\x04" | [0x1F, 0x8B, ..]) => Err(Problem::new(
            "This is a compressed archive, not a font.",
            "Unpack it, and choose a TTF, OTF or BDF file from it.",
        )),
        _ => convert_bitmaps(file, request),
    }
}

fn convert_bitmaps(file: &[u8], request: &FontRequest) -> Result<FontImport> {
    let font = bdf::read(file)?;
    let tables = tables::for_bitmaps(&font.numbers, &font.rasters);
    let usual_sample = sample::for_characters(&font.numbers.keys().copied().collect());
    let build = |rows_below: u8| {
        let measures = FontMeasures {
            size: tables::BITMAP_SIZE,
            rows_below,
            is_pixel_font: true,
        };
        ImportedFont::new(tables.clone(), font.rasters.clone(), measures)
    };

    let extent = Extent::of(&usual_sample, &build(0));
    if extent.height > TALLEST_BITMAP_LETTERS {
        return Err(Problem::new(
            format!(
                "Its letters are {} rows tall, and a sign has {HEIGHT}.",
                extent.height
            ),
            "Choose a smaller size of this font, such as 5x7, 5x8 or 6x10.",
        ));
    }
    let sizing = request.sizing.unwrap_or(FontSizing {
        size: tables::BITMAP_SIZE,
        weight: FontSizing::USUAL_WEIGHT,
        rows_below: extent.rows_below(),
    });
    let sample = request.sample.clone().unwrap_or(usual_sample);
    Ok(FontImport {
        font: project_font(&font.name, sample, build(sizing.rows_below)),
        sizing,
        is_scalable: false,
    })
}

fn convert_outlines(file: &[u8], request: &FontRequest) -> Result<FontImport> {
    let font = OutlineFont::read(file)?;
    let usual_sample = sample::for_characters(&font.characters());
    let sample = request.sample.clone().unwrap_or(usual_sample.clone());
    // The usual sample tells a pixel font from others, so that the preview's words do not change the result.
    let usual_glyphs = sample::glyph_numbers(&usual_sample, &font.tables);
    let build = |sizing: FontSizing, glyphs: &[u16]| -> Result<ImportedFont> {
        let measures = FontMeasures {
            size: sizing.size,
            rows_below: sizing.rows_below,
            is_pixel_font: font.is_on_grid(&usual_glyphs, sizing.size),
        };
        let rasters: Rasters = font.draw(glyphs, sizing, measures.is_pixel_font)?;
        Ok(ImportedFont::new(font.tables.clone(), rasters, measures))
    };

    let sample_glyphs = sample::glyph_numbers(&sample, &font.tables);
    let sizing = match request.sizing {
        Some(sizing) => sizing,
        None => {
            let extent_at =
                |size: u8| Ok(Extent::of(&sample, &build(plain(size), &sample_glyphs)?));
            let own_size = FontSizing::SIZES
                .into_iter()
                .find(|&size| font.is_on_grid(&usual_glyphs, size));
            best_sizing(own_size, extent_at)?
        }
    };
    let glyphs = if request.is_preview {
        sample_glyphs
    } else {
        font.all_glyphs()
    };
    Ok(FontImport {
        font: project_font(&font.name(), sample, build(sizing, &glyphs)?),
        sizing,
        is_scalable: true,
    })
}

fn plain(size: u8) -> FontSizing {
    FontSizing {
        size,
        weight: FontSizing::USUAL_WEIGHT,
        rows_below: 0,
    }
}

/// A pixel font's `own_size` if that is not too tall, and otherwise the largest size that fits.
fn best_sizing(
    own_size: Option<u8>,
    extent_at: impl Fn(u8) -> Result<Extent>,
) -> Result<FontSizing> {
    let sizing = |size: u8, extent: Extent| FontSizing {
        rows_below: extent.rows_below(),
        ..plain(size)
    };
    if let Some(size) = own_size {
        let extent = extent_at(size)?;
        if extent.height <= HEIGHT + 1 {
            return Ok(sizing(size, extent));
        }
    }
    for size in (SMALLEST_SUGGESTED + 1..=*FontSizing::SIZES.end()).rev() {
        let extent = extent_at(size)?;
        if extent.fits() {
            return Ok(sizing(size, extent));
        }
    }
    Ok(sizing(SMALLEST_SUGGESTED, extent_at(SMALLEST_SUGGESTED)?))
}

fn project_font(name: &str, sample: String, imported: ImportedFont) -> ProjectFont {
    let name: String = name
        .chars()
        .filter(|it| !it.is_control())
        .take(60)
        .collect();
    ProjectFont {
        sample,
        imported: Some(Arc::new(imported)),
        ..ProjectFont::new(name.trim(), BuiltInFont::default())
    }
}

pub(super) fn damaged(why: impl Display) -> Problem {
    Problem::new(
        format!("The font is damaged or cut short ({why})."),
        "Download it again, or choose another.",
    )
}

pub(super) fn too_large(what: impl Display) -> Problem {
    Problem::new(
        format!("The font is too large: {what}."),
        "Choose a version of it for fewer scripts.",
    )
}
