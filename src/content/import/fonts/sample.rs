//! The words with which a font is previewed, and by which its size is chosen.

use std::collections::BTreeSet;

use unicode_segmentation::UnicodeSegmentation;

use crate::{
    content::fonts::{
        imported_font::{
            FontMeasures, ImportedFont, LONGEST_WORD, MOST_ROWS_BELOW, contextual_script,
        },
        raster::Rasters,
    },
    protocol::readerboard::HEIGHT,
};

const LATIN: &str = "Open 18:00";
/// Each says "open" or "welcome".
const EAST_ASIAN: [&str; 3] = ["환영합니다", "欢迎光临", "ようこそ"];
const OTHER_SCRIPTS: [&str; 6] = ["مرحبا بكم", "เปิดแล้ว", "פתוח", "खुला है", "স্বাগতম", "வணக்கம்"];
const MOST_GRAPHEMES: usize = 200;

/// Words in the script that a font with these characters was most likely made for.
pub fn for_characters(characters: &BTreeSet<char>) -> String {
    let has = |words: &&str| {
        words
            .chars()
            .all(|it| it == ' ' || characters.contains(&it))
    };
    let mut candidates = EAST_ASIAN.to_vec();
    // A font with Cyrillic too is for general use, though it may have a little of everything.
    if !characters.contains(&'Ж') {
        candidates.extend(OTHER_SCRIPTS);
    }
    candidates.extend([LATIN, "OPEN", "Открыто"]);
    match candidates.into_iter().find(has) {
        Some(words) => words.into(),
        None => {
            let visible = characters
                .iter()
                .filter(|it| !it.is_whitespace() && !it.is_control());
            visible.take(8).collect()
        }
    }
}

/// The runs of graphemes that are shaped together.
fn words(sample: &str) -> Vec<Vec<&str>> {
    let graphemes: Vec<&str> = sample.graphemes(true).take(MOST_GRAPHEMES).collect();
    let is_one_word = |left: &&str, right: &&str| {
        contextual_script(left).is_some() && contextual_script(left) == contextual_script(right)
    };
    let runs = graphemes.chunk_by(is_one_word);
    runs.flat_map(|run| run.chunks(LONGEST_WORD))
        .map(<[&str]>::to_vec)
        .collect()
}

/// The glyphs that the sample needs, and the digits, which take their width from each other.
pub fn glyph_numbers(sample: &str, tables: &[u8]) -> Vec<u16> {
    let measures = FontMeasures {
        size: 1,
        rows_below: 0,
        is_pixel_font: false,
    };
    let undrawn = ImportedFont::new(tables.to_vec(), Rasters::new(), measures);
    let with_digits = format!("0123456789{sample}");
    let mut numbers: BTreeSet<u16> = BTreeSet::new();
    for word in words(&with_digits) {
        numbers.extend(undrawn.glyph_numbers(&word));
    }
    numbers.remove(&0);
    numbers.into_iter().collect()
}

/// The rows that a sample takes above and below its baseline.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub height: usize,
    depth: usize,
}

impl Extent {
    pub fn of(sample: &str, font: &ImportedFont) -> Self {
        let mut extent = Self::default();
        for word in words(sample) {
            for cluster in font.clusters(&word).iter().flatten() {
                extent.height = extent.height.max(cluster.height());
                extent.depth = extent.depth.max(cluster.depth());
            }
        }
        extent
    }

    /// What hangs below the baseline can be squeezed to half its depth and still be read.
    pub fn fits(self) -> bool {
        self.height + self.depth.div_ceil(2) <= HEIGHT
    }

    pub fn rows_below(self) -> u8 {
        let spare = HEIGHT.saturating_sub(self.height);
        // The sign's own letters have one row below them.
        let wanted = self.depth.max(1);
        (spare.min(wanted) as u8).min(MOST_ROWS_BELOW)
    }
}
