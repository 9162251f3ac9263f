//! Reads the Glyph Bitmap Distribution Format.

use std::collections::BTreeMap;

use encoding_rs::{EUC_JP, EUC_KR, Encoding, GBK};

use super::{damaged, too_large};
use crate::{
    content::fonts::raster::{LARGEST, Raster, Rasters},
    files::decode_text,
    problem::{Problem, Result},
};

#[derive(Default)]
pub struct BdfFont {
    pub name: String,
    /// The number of each character's raster, from 1.
    pub numbers: BTreeMap<char, u16>,
    pub rasters: Rasters,
}

/// A glyph that is being read.
#[derive(Default)]
struct OpenGlyph {
    /// Negative for a glyph that no character has.
    code: i32,
    width: usize,
    height: usize,
    raster: Raster,
    is_in_bitmap: bool,
}

#[derive(Default)]
struct BdfReader {
    font: BdfFont,
    registry: String,
    encoding: String,
    usual_advance: u8,
    glyph: Option<OpenGlyph>,
    glyphs: Vec<OpenGlyph>,
}

pub fn read(file: &[u8]) -> Result<BdfFont> {
    // Bytes that cannot be decoded are no error, since comments may be in a legacy code page.
    let (text, _) = decode_text(file);
    let text = text.replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r']).map(str::trim));
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with("COMMENT"));
    if !lines
        .next()
        .is_some_and(|(_, first)| first.starts_with("STARTFONT"))
    {
        return Err(Problem::new(
            "This is not a font that Signalbox can read.",
            "Choose a TTF, OTF or BDF file.",
        ));
    }

    let mut reader = BdfReader::default();
    for (number, line) in lines {
        if line == "ENDFONT" && reader.glyph.is_none() {
            return reader.finish();
        }
        reader.read_line(line).map_err(|why| {
            Problem::new(
                format!("Line {number}: {why}."),
                "Correct that line, or choose another font.",
            )
        })?;
        if reader.glyphs.len() >= usize::from(u16::MAX) {
            return Err(too_large("the limit is 65,534 glyphs"));
        }
    }
    Err(damaged("it has no ENDFONT"))
}

impl BdfReader {
    fn read_line(&mut self, line: &str) -> Result<(), &'static str> {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if let Some(glyph) = &mut self.glyph {
            if keyword != "ENDCHAR" {
                return glyph.read_line(keyword, rest);
            }
            if glyph.width > 0 && glyph.raster.rows.len() != glyph.height {
                return Err("the glyph does not have as many rows as its BBX says");
            }
            self.glyphs.extend(self.glyph.take());
            return Ok(());
        }

        let text = || rest.trim().trim_matches('"').to_owned();
        match keyword {
            "FAMILY_NAME" => self.font.name = text(),
            "CHARSET_REGISTRY" => self.registry = text().to_uppercase(),
            "CHARSET_ENCODING" => self.encoding = text().to_uppercase(),
            "DWIDTH" => self.usual_advance = advance(rest)?,
            "STARTCHAR" => {
                let mut glyph = OpenGlyph {
                    code: -1,
                    ..OpenGlyph::default()
                };
                glyph.raster.advance = self.usual_advance;
                self.glyph = Some(glyph);
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Result<BdfFont> {
        let charset = Charset::named(&self.registry, &self.encoding)?;
        for glyph in self.glyphs {
            if let Some(character) = charset.character(glyph.code) {
                let number = self.font.rasters.len() as u16 + 1;
                self.font.numbers.insert(character, number);
                self.font.rasters.insert(number, glyph.raster.cropped());
            }
        }
        if self
            .font
            .rasters
            .values()
            .all(|raster| raster.rows.is_empty())
        {
            return Err(damaged("it has no letters"));
        }
        Ok(self.font)
    }
}

impl OpenGlyph {
    fn read_line(&mut self, keyword: &str, rest: &str) -> Result<(), &'static str> {
        match keyword {
            row if self.is_in_bitmap => self.read_row(row)?,
            "ENCODING" => [self.code] = numbers(rest).ok_or("ENCODING needs a number")?,
            "DWIDTH" => self.raster.advance = advance(rest)?,
            "BBX" => self.read_box(rest)?,
            "BITMAP" => self.is_in_bitmap = true,
            _ => {}
        }
        Ok(())
    }

    fn read_box(&mut self, rest: &str) -> Result<(), &'static str> {
        let [width, height, left, bottom] = numbers(rest).ok_or("BBX needs four numbers")?;
        let largest = LARGEST as i32;
        if !(0..=largest).contains(&width) || !(0..=largest).contains(&height) {
            return Err("a glyph has at most 32 columns and 32 rows");
        }
        if !(-64..=64).contains(&left) || !(-64..=64).contains(&bottom) {
            return Err("a glyph is at most 64 pixels from its origin");
        }
        self.width = width as usize;
        self.height = height as usize;
        self.raster.left = left as i8;
        self.raster.top = (bottom + height) as i8;
        Ok(())
    }

    fn read_row(&mut self, hex: &str) -> Result<(), &'static str> {
        let mut row = 0;
        for (index, digit) in hex.chars().enumerate() {
            let four = digit
                .to_digit(16)
                .ok_or("a row of a glyph is written in hex")?;
            for x in (4 * index..4 * index + 4).filter(|&x| x < self.width) {
                row |= (four >> (3 - x % 4) & 1) << x;
            }
        }
        if self.raster.rows.len() >= LARGEST {
            return Err("a glyph has at most 32 rows");
        }
        self.raster.rows.push(row);
        Ok(())
    }
}

fn numbers<const N: usize>(text: &str) -> Option<[i32; N]> {
    let words = text.split_whitespace().take(N);
    let numbers: Vec<i32> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    numbers.try_into().ok()
}

fn advance(text: &str) -> Result<u8, &'static str> {
    match numbers(text) {
        Some([columns @ 0..=64]) => Ok(columns as u8),
        _ => Err("DWIDTH needs a number from 0 to 64"),
    }
}

/// What a font's codes mean.
enum Charset {
    Unicode,
    OneByte(&'static Encoding),
    /// Rows and cells of a national standard, which its EUC encoding writes with the high bits set.
    TwoBytes(&'static Encoding),
}

impl Charset {
    fn named(registry: &str, encoding: &str) -> Result<Self> {
        let name = format!("{registry}-{encoding}");
        let starts = |start: &str| name.starts_with(start);
        // Font editors write all sorts of names for Unicode, or none.
        let is_unicode = [
            "ISO10646",
            "ISO-10646",
            "UNICODE",
            "FONTSPECIFIC",
            "ISO646",
            "ASCII",
            "-",
        ];
        if name == "ISO8859-1" || is_unicode.into_iter().any(starts) {
            return Ok(Self::Unicode);
        }
        for (standard, euc) in [
            ("KSC5601", EUC_KR),
            ("KSX1001", EUC_KR),
            ("JISX0208", EUC_JP),
            ("GB2312", GBK),
        ] {
            if starts(standard) {
                return Ok(Self::TwoBytes(euc));
            }
        }
        let label = if starts("TIS620") {
            "tis-620"
        } else {
            name.trim_start_matches("MICROSOFT-")
        };
        match Encoding::for_label(label.as_bytes()) {
            Some(encoding) if encoding.is_single_byte() => Ok(Self::OneByte(encoding)),
            _ => Err(Problem::new(
                format!("Signalbox does not know the font's character set, {name:.40}."),
                "Use the font's Unicode (ISO10646) version.",
            )),
        }
    }

    fn character(&self, code: i32) -> Option<char> {
        let decoded = |encoding: &'static Encoding, bytes: &[u8]| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
            text.parse().ok()
        };
        match self {
            Self::Unicode => char::from_u32(code.try_into().ok()?),
            Self::OneByte(encoding) => decoded(encoding, &[code.try_into().ok()?]),
            Self::TwoBytes(encoding) => decoded(
                encoding,
                &(u16::try_from(code).ok()? | 0x8080).to_be_bytes(),
            ),
        }
    }
}
