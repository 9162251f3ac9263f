//! Writes the OpenType file that the shaper reads. It has no outlines.

use std::collections::BTreeMap;

use skrifa::{FontRef, Tag};

use crate::content::fonts::raster::Rasters;

/// What the shaper needs of a font.
const FOR_SHAPING: [&[u8; 4]; 9] = [
    b"GDEF", b"GPOS", b"GSUB", b"cmap", b"head", b"hhea", b"hmtx", b"maxp", b"morx",
];
/// The size that a bitmap font is said to have. At it, one unit of the tables is one pixel.
pub const BITMAP_SIZE: u8 = 16;

type Tables = BTreeMap<[u8; 4], Vec<u8>>;

pub fn for_outlines(font: &FontRef<'_>) -> Vec<u8> {
    let mut tables = Tables::new();
    for tag in FOR_SHAPING {
        if let Some(table) = font.table_data(Tag::new(tag)) {
            tables.insert(*tag, table.as_bytes().to_vec());
        }
    }
    file_of(&tables)
}

/// `numbers` gives each character's glyph. The `rasters` are numbered from 1, with no gap.
pub fn for_bitmaps(numbers: &BTreeMap<char, u16>, rasters: &Rasters) -> Vec<u8> {
    let glyph_count = (rasters.len() as u16).saturating_add(1).to_be_bytes();
    let version_1 = [0, 1, 0, 0];

    let mut head = vec![0; 54];
    head[..4].copy_from_slice(&version_1);
    head[19] = BITMAP_SIZE;
    let mut hhea = vec![0; 36];
    hhea[..4].copy_from_slice(&version_1);
    hhea[34..].copy_from_slice(&glyph_count);
    let version_0_5 = [0, 0, 0x50, 0];
    let maxp = [&version_0_5[..], &glyph_count].concat();
    let mut hmtx = vec![0; 4];
    for raster in rasters.values() {
        hmtx.extend([0, raster.advance, 0, 0]);
    }

    file_of(&Tables::from([
        (*b"cmap", character_map(numbers)),
        (*b"head", head),
        (*b"hhea", hhea),
        (*b"hmtx", hmtx),
        (*b"maxp", maxp),
    ]))
}

/// A `cmap` table of format 12, with one group for each character.
fn character_map(numbers: &BTreeMap<char, u16>) -> Vec<u8> {
    const ONE_SUBTABLE: u32 = 1;
    const WINDOWS_FULL_UNICODE: u32 = 3 << 16 | 10;
    const SUBTABLE_OFFSET: u32 = 12;
    const FORMAT_12: u32 = 12 << 16;
    const ANY_LANGUAGE: u32 = 0;

    let groups = numbers.len() as u32;
    let mut words = vec![ONE_SUBTABLE, WINDOWS_FULL_UNICODE, SUBTABLE_OFFSET];
    words.extend([FORMAT_12, 16 + 12 * groups, ANY_LANGUAGE, groups]);
    for (&character, &number) in numbers {
        words.extend([
            u32::from(character),
            u32::from(character),
            u32::from(number),
        ]);
    }
    words.into_iter().flat_map(u32::to_be_bytes).collect()
}

/// Checksums and search hints are left at zero, since the shaper reads neither.
fn file_of(tables: &Tables) -> Vec<u8> {
    let mut directory = vec![0, 1, 0, 0, 0, tables.len() as u8, 0, 0, 0, 0, 0, 0];
    let directory_length = directory.len() + 16 * tables.len();
    let mut body: Vec<u8> = Vec::new();
    for (tag, table) in tables {
        directory.extend(tag);
        directory.extend([0; 4]);
        directory.extend(((directory_length + body.len()) as u32).to_be_bytes());
        directory.extend((table.len() as u32).to_be_bytes());
        body.extend(table);
        body.resize(body.len().next_multiple_of(4), 0);
    }
    [directory, body].concat()
}
