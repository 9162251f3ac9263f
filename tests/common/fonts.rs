//! Font files that the tests make.

/// A BDF font of `glyphs`, each a code, its advance, its BBX and its rows.
pub fn bdf(charset: &str, glyphs: &[(u32, u8, &str, &str)]) -> String {
    let (registry, encoding) = charset.rsplit_once('-').unwrap();
    let mut text = format!(
        "STARTFONT 2.1\nFONT test\nSIZE 8 75 75\nFONTBOUNDINGBOX 8 8 0 -1\nSTARTPROPERTIES 2\n\
         CHARSET_REGISTRY \"{registry}\"\nCHARSET_ENCODING \"{encoding}\"\nENDPROPERTIES\nCHARS {}\n",
        glyphs.len()
    );
    for (code, advance, bounds, rows) in glyphs {
        let rows = rows.replace(' ', "\n");
        text += &format!(
            "STARTCHAR c{code}\nENCODING {code}\nDWIDTH {advance} 0\nBBX {bounds}\nBITMAP\n{rows}\nENDCHAR\n"
        );
    }
    text + "ENDFONT\n"
}

/// It has an L, a Korean syllable, a Thai consonant and a Thai vowel that stands above it.
pub fn small_bdf() -> String {
    let glyphs = [
        ('L'.into(), 5, "3 7 0 0", "80 80 80 80 80 80 E0"),
        ('한'.into(), 4, "3 3 0 -1", "E0 A0 E0"),
        ('ก'.into(), 4, "3 3 0 0", "E0 A0 A0"),
        ('\u{E34}'.into(), 0, "2 1 -3 4", "C0"),
    ];
    bdf("ISO10646-1", &glyphs)
}

fn words(values: &[i32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|&it| (it as u16).to_be_bytes())
        .collect()
}

/// A TrueType pixel font with the Arabic letter beh. At size 8 it is a bar 2 columns wide, which is 1 row tall alone,
/// 2 at the start of a word, 3 in the middle and 4 at the end.
pub fn joining_ttf() -> Vec<u8> {
    const PIXEL: i32 = 8;
    let bar = |rows: i32| {
        let (right, top) = (2 * PIXEL, rows * PIXEL);
        let heading = [1, 0, 0, right, top, 3, 0, 0x0101, 0x0101];
        [words(&heading), words(&[0, 0, right, 0, 0, top, 0, -top])].concat()
    };
    let glyf = (1..=4).flat_map(bar).collect();
    let loca = words(&[0, 0, 17, 34, 51, 68]);
    let mut head = words(&[1, 0, 0, 0, 0, 0, 0x5F0F, 0x3CF5, 0, 8 * PIXEL]);
    head.resize(54, 0);
    let mut hhea = words(&[1, 0]);
    hhea.resize(34, 0);
    hhea.extend(words(&[5]));
    let mut maxp = words(&[1, 0, 5, 4, 1]);
    maxp.resize(32, 0);
    let hmtx = words(&[2 * PIXEL, 0].repeat(5));
    let cmap = words(&[
        0, 1, 3, 10, 0, 12, 12, 0, 0, 28, 0, 0, 0, 1, 0, 0x628, 0, 0x628, 0, 1,
    ]);

    let mut gsub = words(&[1, 0, 10, 34, 72, 1]);
    gsub.extend(b"arab");
    gsub.extend(words(&[8, 4, 0, 0, 0xFFFF, 3, 0, 1, 2, 3]));
    for (tag, offset) in [(b"fina", 20), (b"init", 26), (b"medi", 32)] {
        gsub.extend(tag);
        gsub.extend(words(&[offset]));
    }
    gsub.extend(words(&[0, 1, 2, 0, 1, 0, 0, 1, 1, 3, 8, 28, 48]));
    for glyphs_further in 1..=3 {
        gsub.extend(words(&[1, 0, 1, 8, 1, 6, glyphs_further, 1, 1, 1]));
    }

    let tables = [
        (b"GSUB", gsub),
        (b"cmap", cmap),
        (b"glyf", glyf),
        (b"head", head),
        (b"hhea", hhea),
        (b"hmtx", hmtx),
        (b"loca", loca),
        (b"maxp", maxp),
    ];
    let mut file = words(&[1, 0, tables.len() as i32, 0, 0, 0]);
    let mut offset = file.len() + 16 * tables.len();
    for (tag, table) in &tables {
        file.extend(*tag);
        file.extend(words(&[0, 0, 0, offset as i32, 0, table.len() as i32]));
        offset += table.len();
    }
    file.extend(tables.into_iter().flat_map(|(_, table)| table));
    file
}
