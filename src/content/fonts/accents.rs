//! Puts accents on letters, in the two rows above a small letter and the one row below it.

/// A glyph as its rows from the top; bit 0 is the leftmost column. Letters stand on row 6.
pub type Rows = [u16; 8];

const TOP_OF_SMALL_LETTERS: usize = 2;
const BASELINE: usize = 6;
const BELOW: usize = 7;

const ACUTE: char = '\u{301}';
const CARON: char = '\u{30C}';
const HORN: char = '\u{31B}';
const DOT_BELOW: char = '\u{323}';
const COMMA_BELOW: char = '\u{326}';
const CEDILLA: char = '\u{327}';
const OGONEK: char = '\u{328}';

/// Each combining mark that goes above a letter, and its two rows.
const ABOVE: [(char, [&str; 2]); 11] = [
    ('\u{300}', ["#.", ".#"]),
    (ACUTE, [".#", "#."]),
    ('\u{302}', [".#.", "#.#"]),
    ('\u{303}', [".#.#", "#.#."]),
    ('\u{304}', ["###", "..."]),
    ('\u{306}', ["#.#", ".#."]),
    ('\u{307}', ["#", "."]),
    ('\u{308}', ["#.#", "..."]),
    ('\u{309}', ["##", ".#"]),
    ('\u{30B}', [".#..#", "#..#."]),
    (CARON, ["#.#", ".#."]),
];

/// Accents of one row, for capitals with a closed top. Such a capital then keeps six rows, and is not taken for a
/// small letter.
const ON_CAPITALS: [(char, &str); 4] = [
    ('\u{300}', "##..."),
    (ACUTE, "...##"),
    ('\u{306}', ".#.#."),
    (CARON, ".#.#."),
];

/// The two rows of an accent that goes above a letter.
type AccentRows = [u16; 2];

/// The bits of a row that is drawn with `#` for lit.
pub fn row(drawn: &str) -> u16 {
    drawn
        .bytes()
        .rev()
        .fold(0, |bits, cell| bits << 1 | u16::from(cell == b'#'))
}

/// Columns up to the last lit one.
pub fn width(rows: &[u16]) -> u32 {
    u16::BITS - rows.iter().fold(0, |all, row| all | row).leading_zeros()
}

/// Takes out the inner rows that are most like a neighbour, until `height` are left.
pub fn shortened(rows: &[u16], height: usize) -> Vec<u16> {
    let mut rows = rows.to_vec();
    while rows.len() > height {
        let last = rows.len() - 1;
        // Of rows that lose equally few pixels, the one nearest to the top or the bottom goes.
        let loss = |&y: &usize| {
            let unlike_above = (rows[y] ^ rows[y - 1]).count_ones();
            let unlike_below = (rows[y] ^ rows[y + 1]).count_ones();
            let from_edge = y.min(last - y);
            (unlike_above.min(unlike_below), from_edge)
        };
        let least_needed = (1..last).min_by_key(loss).unwrap_or_default();
        rows.remove(least_needed);
    }
    rows
}

pub fn is_above(mark: char) -> bool {
    shape_above(mark).is_some()
}

fn shape_above(mark: char) -> Option<AccentRows> {
    ABOVE
        .iter()
        .find(|(known, _)| *known == mark)
        .map(|(_, shape)| shape.map(row))
}

/// Adds `marks` to `rows`, which show `letter` from column 0. `None` if there is no room or no shape for one.
pub fn accented(letter: char, mut rows: Rows, marks: &[char]) -> Option<Rows> {
    let mut above: Vec<AccentRows> = Vec::new();
    let mut attached: Vec<char> = Vec::new();
    for &mark in marks {
        match accent_above(letter, mark) {
            Some(accent) => above.push(accent),
            None => attached.push(mark),
        }
    }
    if above.len() > 2 || attached.len() > 2 {
        return None;
    }

    let flat_accent = match above[..] {
        [_] => flat_accent(letter, &rows, marks),
        _ => None,
    };
    if flat_accent.is_some() {
        lower_to(&mut rows, 1);
    } else if matches!(letter, 'ı' | 'I') && above.iter().any(|accent| accent[1] != 0) {
        // An accent that touched this letter would make it look like a 1 or an f.
        lower_to(&mut rows, TOP_OF_SMALL_LETTERS + 1);
    } else if !above.is_empty() || marks.contains(&HORN) {
        lower_to(&mut rows, TOP_OF_SMALL_LETTERS);
    }

    let letter_width = width(&rows).max(1);
    for mark in attached {
        attach(&mut rows, letter_width, mark)?;
    }
    if let Some(accent) = flat_accent {
        rows[0] |= accent;
    } else if let Some(accent) = above.into_iter().reduce(side_by_side) {
        centre_above(&mut rows, letter_width, accent);
    }
    Some(rows)
}

/// `None` for a mark that goes beside or below this letter.
fn accent_above(letter: char, mark: char) -> Option<AccentRows> {
    match (letter, mark) {
        // Latvian writes the cedilla of a g above it.
        ('g', CEDILLA) => shape_above(ACUTE),
        ('d' | 'l' | 't' | 'L', CARON) | ('l', ACUTE) => None,
        _ => shape_above(mark),
    }
}

/// The accent of one row, if the letter is a capital with a closed top and has just that mark.
fn flat_accent(letter: char, rows: &Rows, marks: &[char]) -> Option<u16> {
    let has_closed_top = letter.is_uppercase() && letter != 'I' && rows[0] & row("..#..") != 0;
    if !has_closed_top {
        return None;
    }
    let (_, drawn) = ON_CAPITALS.iter().find(|(mark, _)| marks == [*mark])?;
    Some(row(drawn))
}

/// There is no room to stack two accents, so the second goes on the right, as it often does in Vietnamese print.
fn side_by_side(left: AccentRows, right: AccentRows) -> AccentRows {
    let offset = width(&left) + 1;
    [left[0] | right[0] << offset, left[1] | right[1] << offset]
}

fn centre_above(rows: &mut Rows, letter_width: u32, accent: AccentRows) {
    // An acute accent has its foot over the middle.
    let is_acute = Some(accent) == shape_above(ACUTE);
    let left = (letter_width + u32::from(is_acute)).saturating_sub(width(&accent)) / 2;
    rows[0] |= accent[0] << left;
    rows[1] |= accent[1] << left;
}

/// Shortens a letter until its top is no higher than row `top`.
fn lower_to(rows: &mut Rows, top: usize) {
    let first = rows[..top].iter().position(|&row| row != 0).unwrap_or(top);
    let letter = shortened(&rows[first..=BASELINE], 1 + BASELINE - top);
    rows[..top].fill(0);
    rows[top..=BASELINE].copy_from_slice(&letter);
}

/// Adds a mark beside or below the letter. `None` if it has no shape.
fn attach(rows: &mut Rows, letter_width: u32, mark: char) -> Option<()> {
    let middle = 1 << (letter_width / 2);
    match mark {
        // After a tall letter, where Czech and Slovak write the caron as an apostrophe.
        ACUTE | CARON => {
            let clear_of_stem = 2 << width(&rows[..TOP_OF_SMALL_LETTERS]);
            let clear_of_crossbar = 1 << width(&rows[..=TOP_OF_SMALL_LETTERS]);
            let column: u16 = u16::max(clear_of_stem, clear_of_crossbar);
            rows[0] |= column;
            rows[1] |= column >> u8::from(mark == ACUTE);
        }
        HORN => {
            rows[TOP_OF_SMALL_LETTERS - 1] |= 1 << letter_width;
            rows[TOP_OF_SMALL_LETTERS] |= 0b11 << (letter_width - 1);
        }
        DOT_BELOW if rows[BELOW] != 0 => rows[BELOW] |= 2 << width(&rows[BELOW..]),
        DOT_BELOW => rows[BELOW] |= middle,
        CEDILLA | COMMA_BELOW => rows[BELOW] |= middle | middle >> 1,
        OGONEK => rows[BELOW] |= 0b11 << width(&rows[BASELINE..=BASELINE]).saturating_sub(1),
        _ => return None,
    }
    Some(())
}
