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

/// Under these, a capital with a closed top keeps six rows, and so is not taken for a small letter.
const ON_CAPITALS: [(char, &str); 4] = [
    ('\u{300}', "##..."),
    (ACUTE, "...##"),
    ('\u{306}', ".#.#."),
    (CARON, ".#.#."),
];

/// A row drawn with `#` for lit.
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

/// Takes out the rows that say least, which are those most like a neighbour, until `height` are left.
pub fn shortened(rows: &[u16], height: usize) -> Vec<u16> {
    let mut rows = rows.to_vec();
    while rows.len() > height {
        let loss = |&at: &usize| {
            let unlike = (rows[at] ^ rows[at - 1])
                .count_ones()
                .min((rows[at] ^ rows[at + 1]).count_ones());
            (unlike, at.min(rows.len() - 1 - at))
        };
        let least = (1..rows.len() - 1).min_by_key(loss).unwrap_or_default();
        rows.remove(least);
    }
    rows
}

pub fn is_above(mark: char) -> bool {
    shape_above(mark).is_some()
}

fn shape_above(mark: char) -> Option<[u16; 2]> {
    ABOVE
        .iter()
        .find(|(known, _)| *known == mark)
        .map(|(_, shape)| shape.map(row))
}

/// `letter`, which `rows` shows from column 0, with all of `marks`, or `None` if there is no room or shape for one.
pub fn accented(letter: char, mut rows: Rows, marks: &[char]) -> Option<Rows> {
    let (mut above, mut attached) = (Vec::new(), Vec::new());
    for &mark in marks {
        match (letter, mark, shape_above(mark)) {
            ('g', CEDILLA, _) => above.extend(shape_above(ACUTE)),
            ('d' | 'l' | 't' | 'L', CARON, _) | ('l', ACUTE, _) | (_, _, None) => {
                attached.push(mark)
            }
            (_, _, Some(shape)) => above.push(shape),
        }
    }
    if above.len() > 2 || attached.len() > 2 {
        return None;
    }
    let has_roof = letter.is_uppercase() && rows[0] & row("..#..") != 0 && letter != 'I';
    let on_capital = ON_CAPITALS
        .iter()
        .find(|(mark, _)| has_roof && marks == [*mark]);
    if let (Some((_, shape)), [usual]) = (on_capital, &mut above[..]) {
        *usual = [row(shape), 0];
        lower_to(&mut rows, 1);
    } else if matches!(letter, 'ı' | 'I') && above.iter().any(|shape| shape[1] != 0) {
        // An accent that touched it would make a 1 or an f of it.
        lower_to(&mut rows, TOP_OF_SMALL_LETTERS + 1);
    } else if !above.is_empty() || marks.contains(&HORN) {
        lower_to(&mut rows, TOP_OF_SMALL_LETTERS);
    }
    let body = width(&rows).max(1);
    for mark in attached {
        attach(&mut rows, body, mark)?;
    }
    // There is no room to stack two, so the second goes on the right, as it often does in Vietnamese print.
    let beside =
        |left: [u16; 2], right: [u16; 2]| [0, 1].map(|y| left[y] | right[y] << (width(&left) + 1));
    if let Some(shape) = above.into_iter().reduce(beside) {
        // A slanted accent has its foot over the middle.
        let leans_right = shape == [row(".#"), row("#.")];
        let left = (body + u32::from(leans_right)).saturating_sub(width(&shape)) / 2;
        let left = if on_capital.is_some() { 0 } else { left };
        rows[0] |= shape[0] << left;
        rows[1] |= shape[1] << left;
    }
    Some(rows)
}

/// Shortens a letter until its top is no higher than row `top`.
fn lower_to(rows: &mut Rows, top: usize) {
    let first = rows[..top].iter().position(|&row| row != 0).unwrap_or(top);
    let letter = shortened(&rows[first..=BASELINE], 1 + BASELINE - top);
    rows[..top].fill(0);
    rows[top..=BASELINE].copy_from_slice(&letter);
}

fn attach(rows: &mut Rows, body: u32, mark: char) -> Option<()> {
    let middle = 1 << (body / 2);
    match mark {
        // After a tall letter, where Czech and Slovak write the caron as an apostrophe.
        ACUTE | CARON => {
            let column = (2 << width(&rows[..TOP_OF_SMALL_LETTERS]))
                .max(1 << width(&rows[..=TOP_OF_SMALL_LETTERS]));
            rows[0] |= column;
            rows[1] |= column >> u8::from(mark == ACUTE);
        }
        HORN => {
            rows[TOP_OF_SMALL_LETTERS - 1] |= 1 << body;
            rows[TOP_OF_SMALL_LETTERS] |= 0b11 << (body - 1);
        }
        DOT_BELOW if rows[BELOW] != 0 => rows[BELOW] |= 2 << width(&rows[BELOW..]),
        DOT_BELOW => rows[BELOW] |= middle,
        CEDILLA | COMMA_BELOW => rows[BELOW] |= middle | middle >> 1,
        OGONEK => rows[BELOW] |= 0b11 << width(&rows[BASELINE..=BASELINE]).saturating_sub(1),
        _ => return None,
    }
    Some(())
}
