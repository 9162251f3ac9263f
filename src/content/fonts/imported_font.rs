//! What is kept of a font file: each glyph as pixels, and the tables that say how its letters combine.

use std::{
    collections::HashMap,
    fmt,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use base64::{Engine, prelude::BASE64_STANDARD};
use harfrust::{FontRef, ShapeOptions, ShaperData, UnicodeBuffer};
use serde::{Deserialize, Serialize};

use super::{
    cluster::{Cluster, LetterSpacing, ShapedGlyph},
    pixel_font::PixelGlyph,
    raster::{self, Raster, Rasters},
};

pub const MOST_ROWS_BELOW: u8 = 3;
/// The most bytes of shaping tables. Those of the largest real fonts take a tenth of it.
pub const TABLES_LIMIT: usize = 16 << 20;
/// A longer run is shaped in pieces, which bounds the work on each.
pub const LONGEST_WORD: usize = 64;
/// The most characters, and glyphs, of one letter that are drawn.
const LARGEST_CLUSTER: usize = 16;
const MOST_REMEMBERED_WORDS: usize = 4096;

/// A glyph for each grapheme of a word, or `None` where the font lacks it. A ligature goes to its first grapheme, and
/// the others have no width.
pub(crate) type ShapedWord = Arc<[Option<PixelGlyph>]>;

#[derive(Serialize, Deserialize)]
#[serde(try_from = "StoredFont")]
pub struct ImportedFont {
    #[serde(flatten)]
    stored: StoredFont,
    #[serde(skip)]
    tables: Vec<u8>,
    #[serde(skip)]
    rasters: Rasters,
    #[serde(skip)]
    shaper_data: OnceLock<ShaperData>,
    /// A live value is drawn again and again, and shaping takes far longer than drawing.
    #[serde(skip)]
    remembered: Mutex<HashMap<String, ShapedWord>>,
}

#[derive(PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredFont {
    size: u8,
    rows_below: u8,
    is_pixel_font: bool,
    tables: String,
    glyphs: String,
}

/// How the glyphs of an imported font were made, and how they stand on a sign.
#[derive(Clone, Copy)]
pub struct FontMeasures {
    /// Pixels to the em.
    pub size: u8,
    /// Rows of the sign that are under the baseline.
    pub rows_below: u8,
    /// It was drawn for this size, and keeps its own spacing.
    pub is_pixel_font: bool,
}

/// One glyph of the shaper's result. Lengths are in pixels.
struct Positioned {
    grapheme: usize,
    number: u16,
    x: f32,
    rise: f32,
    is_mark: bool,
}

impl ImportedFont {
    /// `tables` is an OpenType file, which needs no outlines.
    pub fn new(tables: Vec<u8>, rasters: Rasters, measures: FontMeasures) -> Self {
        let stored = StoredFont {
            size: measures.size,
            rows_below: measures.rows_below.min(MOST_ROWS_BELOW),
            is_pixel_font: measures.is_pixel_font,
            tables: BASE64_STANDARD.encode(&tables),
            glyphs: BASE64_STANDARD.encode(raster::pack(&rasters)),
        };
        Self::from_parts(stored, tables, rasters)
    }

    fn from_parts(stored: StoredFont, tables: Vec<u8>, rasters: Rasters) -> Self {
        Self {
            stored,
            tables,
            rasters,
            shaper_data: OnceLock::new(),
            remembered: Mutex::default(),
        }
    }

    /// One grapheme that stands alone.
    pub(crate) fn letter(&self, grapheme: &str) -> Option<PixelGlyph> {
        let mut letter = self.word(&[grapheme]).first()?.clone()?;
        // Digits are equally wide, so that a clock keeps still.
        if !self.stored.is_pixel_font && grapheme.starts_with(|it: char| it.is_ascii_digit()) {
            let digits = self.word(&["0", "2", "4", "8"]);
            let widths = digits.iter().flatten().map(|it| it.glyph.columns.len());
            letter.glyph = letter.glyph.centred_in(widths.max().unwrap_or(0));
        }
        Some(letter)
    }

    /// `graphemes` are of one script, in the order in which they are typed.
    pub(crate) fn word(&self, graphemes: &[&str]) -> ShapedWord {
        let key = graphemes.join("\0");
        let mut remembered = self
            .remembered
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some(word) = remembered.get(&key) {
            return word.clone();
        }
        if remembered.len() >= MOST_REMEMBERED_WORDS {
            remembered.clear();
        }
        let rows_below = self.stored.rows_below.into();
        let as_glyph = |cluster: &Option<Cluster>| Some(cluster.as_ref()?.glyph(rows_below));
        let word: ShapedWord = self.clusters(graphemes).iter().map(as_glyph).collect();
        remembered.insert(key, word.clone());
        word
    }

    /// A word's letters at their full height.
    pub(crate) fn clusters(&self, graphemes: &[&str]) -> Vec<Option<Cluster>> {
        let Some(shaped) = self.shape(graphemes) else {
            return graphemes.iter().map(|_| None).collect();
        };
        let spacing = match graphemes.first().and_then(|first| first.chars().next()) {
            _ if self.stored.is_pixel_font => LetterSpacing::AsDrawn,
            Some(first) if letters_join(first) => LetterSpacing::Joined,
            _ => LetterSpacing::Apart,
        };
        let cluster = |grapheme: usize| {
            let own = shaped.iter().filter(|glyph| glyph.grapheme == grapheme);
            let glyphs = own
                .take(LARGEST_CLUSTER)
                .map(|glyph| self.with_raster(glyph));
            Some(Cluster::of(&glyphs.collect::<Option<Vec<_>>>()?, spacing))
        };
        (0..graphemes.len()).map(cluster).collect()
    }

    fn with_raster(&self, glyph: &Positioned) -> Option<ShapedGlyph<'_>> {
        // Glyph 0, which stands for a character that the font lacks, is never kept.
        let raster: &Raster = self.rasters.get(&glyph.number)?;
        Some(ShapedGlyph {
            raster,
            x: glyph.x,
            rise: glyph.rise,
            is_mark: glyph.is_mark,
        })
    }

    /// The numbers of the glyphs that a word needs.
    pub(crate) fn glyph_numbers(&self, graphemes: &[&str]) -> Vec<u16> {
        let shaped = self.shape(graphemes).unwrap_or_default();
        shaped.iter().map(|glyph| glyph.number).collect()
    }

    /// From left to right. `None` if the tables are damaged.
    fn shape(&self, graphemes: &[&str]) -> Option<Vec<Positioned>> {
        let mut buffer = UnicodeBuffer::new();
        for (index, grapheme) in (0..).zip(graphemes) {
            for character in grapheme.chars().take(LARGEST_CLUSTER) {
                buffer.add(character, index);
            }
        }
        buffer.guess_segment_properties();
        catch_unwind(AssertUnwindSafe(|| self.run_shaper(buffer))).ok()?
    }

    fn run_shaper(&self, buffer: UnicodeBuffer) -> Option<Vec<Positioned>> {
        let font = FontRef::new(&self.tables).ok()?;
        let data = self.shaper_data.get_or_init(|| ShaperData::new(&font));
        let shaper = data.shaper(&font).build();
        let scale = f32::from(self.stored.size) / shaper.units_per_em().max(1) as f32;
        let shaped = shaper.shape(buffer, ShapeOptions::new());

        let mut glyphs = Vec::new();
        let mut pen = 0.0;
        for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            glyphs.push(Positioned {
                grapheme: info.cluster as usize,
                number: u16::try_from(info.glyph_id).unwrap_or(0),
                x: pen + position.x_offset as f32 * scale,
                rise: position.y_offset as f32 * scale,
                is_mark: position.x_advance == 0,
            });
            pen += position.x_advance as f32 * scale;
        }
        Some(glyphs)
    }
}

/// Arabic and its neighbours, the Indian scripts that hang from a line, and Mongolian.
fn letters_join(character: char) -> bool {
    matches!(character, '\u{600}'..='\u{A7F}' | '\u{1800}'..='\u{18AF}' | '\u{FB50}'..='\u{FEFC}')
}

/// Tells apart the scripts in which a letter's shape depends on its neighbours. It is `None` for any other grapheme,
/// which is shaped alone: at this size, Latin ligatures and kerning only make letters harder to read.
pub fn contextual_script(grapheme: &str) -> Option<u32> {
    const ARABIC: u32 = 0;
    let first = grapheme.chars().next()?;
    match first {
        _ if !first.is_alphabetic() => None,
        '\u{600}'..='\u{6FF}' | '\u{750}'..='\u{77F}' | '\u{870}'..='\u{8FF}' => Some(ARABIC),
        // From Syriac to Myanmar, and from Tagalog to Sundanese, no script crosses a block of 128.
        '\u{700}'..='\u{109F}' | '\u{1700}'..='\u{1BFF}' => Some(u32::from(first) / 128),
        _ => None,
    }
}

impl TryFrom<StoredFont> for ImportedFont {
    type Error = &'static str;

    fn try_from(stored: StoredFont) -> Result<Self, Self::Error> {
        const TABLES: &str = "a font's tables are damaged";
        const GLYPHS: &str = "a font's glyphs are damaged";
        if stored.rows_below > MOST_ROWS_BELOW {
            return Err("a font has at most 3 rows below its baseline");
        }
        let tables = BASE64_STANDARD.decode(&stored.tables).map_err(|_| TABLES)?;
        if tables.len() > TABLES_LIMIT || FontRef::new(&tables).is_err() {
            return Err(TABLES);
        }
        let glyphs = BASE64_STANDARD.decode(&stored.glyphs).map_err(|_| GLYPHS)?;
        let rasters = raster::unpack(&glyphs).ok_or(GLYPHS)?;
        Ok(Self::from_parts(stored, tables, rasters))
    }
}

impl PartialEq for ImportedFont {
    fn eq(&self, other: &Self) -> bool {
        self.stored == other.stored
    }
}

impl Eq for ImportedFont {}

impl fmt::Debug for ImportedFont {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ImportedFont({} glyphs)", self.rasters.len())
    }
}
