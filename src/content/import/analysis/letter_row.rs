//! Finds a line of letters. Letters are shapes of like height that stand in a row; nothing is read.

use super::{
    rect::Rect,
    shapes::{InkShape, LEAST_LETTER_HEIGHT, bounds_of},
};

/// Shapes that share more of their columns than this are parts of one letter.
const SAME_LETTER_OVERLAP: f32 = 0.6;

/// This many small shapes close together are a tagline, and not accents.
const LEAST_TAGLINE_LETTERS: usize = 4;

/// One line of letters, from left to right.
#[derive(Debug)]
pub struct LetterRow {
    pub letters: Vec<InkShape>,
    pub bounds: Rect,
}

impl LetterRow {
    /// Takes the largest line out of `shapes`.
    pub fn take_largest(shapes: &mut Vec<InkShape>) -> Option<Self> {
        let all: Vec<Rect> = shapes.iter().map(|shape| shape.bounds).collect();
        let mut row = largest_word(&all)?;
        let mut band = Rect::around(row.iter().copied())?;
        while let Some(&next) = all.iter().find(|&&it| continues_band(it, band)) {
            band = band.union(next);
            row.push(next);
        }

        let is_in_row = |shape: &mut InkShape| row.contains(&shape.bounds);
        let mut pieces: Vec<InkShape> = shapes.extract_if(.., is_in_row).collect();
        let all_others: Vec<Rect> = shapes.iter().map(|shape| shape.bounds).collect();
        let small_print = small_print_beside(&row, band, &all_others);
        let belongs = |shape: &mut InkShape| {
            lies_along(shape.bounds, band, &row) && !small_print.contains(&shape.bounds)
        };
        for shape in shapes.extract_if(.., belongs) {
            let is_speck = shape.pixel_count() * 400 <= band.height().pow(2);
            if !is_speck {
                pieces.push(shape);
            }
        }

        let letters = joined_into_letters(pieces);
        let bounds = bounds_of(&letters)?;
        Some(Self { letters, bounds })
    }

    pub fn letter_height(&self) -> usize {
        median(self.letters.iter().map(|letter| letter.bounds.height()))
    }

    /// The letters that are not dots, hyphens or the like.
    pub fn tall_letters(&self) -> impl Iterator<Item = &InkShape> {
        let is_tall = |letter: &&InkShape| letter.bounds.height() * 3 > self.bounds.height();
        self.letters.iter().filter(is_tall)
    }

    /// How many of its shapes have the holes and bays of letters.
    pub fn sure_letter_count(&self) -> usize {
        self.tall_letters()
            .filter(|it| it.could_be_letter())
            .count()
    }

    pub fn has_mostly_letters(&self) -> bool {
        let tall = self.tall_letters().count();
        self.sure_letter_count() * 2 >= tall && tall * 3 >= self.letters.len() * 2
    }

    /// A stricter test than the one that found the line, for shapes that could be parts of a picture.
    pub fn is_surely_lettering(&self) -> bool {
        let count = self.tall_letters().count();
        let baseline = self.baseline();
        let slack = self.bounds.height() / 12 + 1;
        let stands = |it: &&InkShape| it.bounds.bottom.abs_diff(baseline) <= slack;
        let is_level = self.tall_letters().filter(stands).count() * 2 >= count;
        let widths: usize = self.tall_letters().map(|it| it.bounds.width()).sum();
        let is_close_set = widths * 2 > self.bounds.width();
        count >= 3 && self.has_mostly_letters() && is_level && is_close_set
    }

    /// Where most letters stand.
    pub fn baseline(&self) -> usize {
        let mut bottoms: Vec<usize> = self.tall_letters().map(|it| it.bounds.bottom).collect();
        bottoms.sort_unstable();
        // This is above the median, since many letters may have descenders.
        let usual = bottoms.get(bottoms.len() / 3).copied();
        usual.unwrap_or(self.bounds.bottom)
    }

    /// The top of the small letters, or of all if they are capitals.
    pub fn waist(&self) -> usize {
        let top = self.bounds.top;
        let height = self.baseline() - top;
        let is_of_small_letter = |letter_top: &usize| {
            let percent_down = (letter_top - top) * 100 / height;
            (12..55).contains(&percent_down)
        };
        let tops = self.letters.iter().map(|letter| letter.bounds.top);
        let small_tops: Vec<usize> = tops.filter(is_of_small_letter).collect();
        let Some(&lowest) = small_tops.iter().max() else {
            return top;
        };
        let is_near_lowest = |letter_top: &usize| (lowest - letter_top) * 10 < height;
        median(small_tops.into_iter().filter(is_near_lowest))
    }
}

/// 0 if there are no values.
pub fn median(values: impl Iterator<Item = usize>) -> usize {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or_default()
}

/// Tries each shape as the model of a letter, and keeps the row with the largest area.
fn largest_word(all: &[Rect]) -> Option<Vec<Rect>> {
    // The width is capped, so that a long bar does not outweigh the letters.
    let area = |it: &Rect| it.height() * it.width().min(3 * it.height());
    all.iter()
        .filter(|model| model.height() >= LEAST_LETTER_HEIGHT)
        .map(|&model| row_like(model, all))
        .filter(|row| is_word(row))
        .max_by_key(|row| row.iter().map(area).sum::<usize>())
}

/// Whether the line goes on with `shape`, which may be a letter of another height or a piece of a thin one.
fn continues_band(shape: Rect, band: Rect) -> bool {
    let height = band.height();
    let gap_on_right = shape.left.saturating_sub(band.right);
    let gap_on_left = band.left.saturating_sub(shape.right);
    let is_next = !is_between_ends(shape, band) && gap_on_right.max(gap_on_left) * 5 < height;

    let is_descender = shape.top > band.top && shape.aspect() < 1.0;
    let most_below = if is_descender { height / 2 } else { height / 8 };
    let is_in_line = band.top.saturating_sub(shape.top) <= height / 8
        && shape.bottom.saturating_sub(band.bottom) <= most_below;

    is_next && is_in_line && shape.height() * 3 > height
}

/// Whether `shape` is a dot, an accent or a hyphen of the line, or a letter that reaches further than the others.
fn lies_along(shape: Rect, band: Rect, letters: &[Rect]) -> bool {
    let above = band.top.saturating_sub(shape.top);
    let below = shape.bottom.saturating_sub(band.bottom);
    let is_close = above.max(below) * 2 <= band.height();
    if !is_between_ends(shape, band) || !is_close || shape.top >= band.bottom {
        return false;
    }
    shape.bottom > band.top || letters.iter().any(|&letter| is_dot_of(shape, letter))
}

/// Those of `others` that are an underline, or a tagline set between the line's ascenders or descenders.
fn small_print_beside(letters: &[Rect], band: Rect, others: &[Rect]) -> Vec<Rect> {
    let waist = letters.iter().map(|it| it.top).fold(band.top, usize::max);
    let baseline = letters
        .iter()
        .map(|it| it.bottom)
        .fold(band.bottom, usize::min);

    let is_dot = |it: Rect| letters.iter().any(|&letter| is_dot_of_stem(it, letter));
    let is_near = |it: Rect| it.shared_rows(band) > 0.0 && it.height() * 2 < band.height();
    let small = others
        .iter()
        .copied()
        .filter(|&it| is_near(it) && !is_dot(it));
    let above: Vec<Rect> = small.clone().filter(|it| it.middle() < waist).collect();
    let below: Vec<Rect> = small.filter(|it| it.middle() > baseline).collect();

    let mut small_print = Vec::new();
    for mut side in [above, below] {
        side.sort_by_key(|it| it.left);
        let is_close = |a: &Rect, b: &Rect| b.left < a.right + a.height();
        let has_word = side
            .chunk_by(is_close)
            .any(|word| word.len() >= LEAST_TAGLINE_LETTERS);
        let is_underline = |it: &Rect| it.top >= baseline && it.width() > band.height() * 2;
        if has_word || side.iter().any(is_underline) {
            small_print.extend(side);
        }
    }
    small_print
}

/// Whether `shape` could be the dot of an i or a j.
pub fn is_dot_of_stem(shape: Rect, letter: Rect) -> bool {
    letter.aspect() < 0.6 && is_dot_of(shape, letter)
}

fn is_between_ends(shape: Rect, band: Rect) -> bool {
    (band.left..band.right).contains(&shape.centre())
}

/// Sorts the pieces from left to right, and joins those that lie over each other.
fn joined_into_letters(mut pieces: Vec<InkShape>) -> Vec<InkShape> {
    pieces.sort_by_key(|piece| piece.bounds.centre());
    let mut letters: Vec<InkShape> = Vec::new();
    for piece in pieces {
        match letters.last_mut() {
            Some(last) if last.bounds.shared_columns(piece.bounds) > SAME_LETTER_OVERLAP => {
                last.absorb(piece);
            }
            _ => letters.push(piece),
        }
    }
    letters
}

/// The shapes that could be letters in one line with `model`, from left to right.
fn row_like(model: Rect, all: &[Rect]) -> Vec<Rect> {
    let slack = model.height() / 8 + 1;
    let is_like_model = |it: &Rect| {
        let height_percent = it.height() * 100 / model.height();
        let is_aligned =
            it.bottom.abs_diff(model.bottom) <= slack || it.top.abs_diff(model.top) <= slack;
        (55..=175).contains(&height_percent) && is_aligned
    };
    let (mut row, mut others): (Vec<Rect>, Vec<Rect>) =
        all.iter().copied().partition(is_like_model);
    row.sort_by_key(|it| it.centre());
    if starts_with_mark(&row) {
        row.remove(0);
    }

    let band = row.iter().copied().fold(model, Rect::union);
    others.retain(|other| {
        let sticks_out = other.top + slack < band.top || other.bottom > band.bottom + slack;
        sticks_out && other.shared_rows(band) > 0.1
    });
    without_pieces_of_marks(row, band, &others)
}

/// Whether the first shape is too wide and too tall to be a capital letter.
fn starts_with_mark(row: &[Rect]) -> bool {
    let Some((first, rest)) = row.split_first() else {
        return false;
    };
    let is_much_taller = |other: &Rect| first.height() * 2 > other.height() * 3;
    first.aspect() > 0.9 && rest.iter().all(is_much_taller)
}

/// A piece of a mark may happen to stand in line at either end. More of the mark, which is among the shapes that
/// stick out of the band, is then over that piece or between it and the name.
fn without_pieces_of_marks(mut row: Vec<Rect>, band: Rect, sticking_out: &[Rect]) -> Vec<Rect> {
    let is_of_mark = |end: Rect, inner: Rect| {
        let between = end.centre().min(inner.centre())..end.centre().max(inner.centre());
        sticking_out.iter().any(|&other| {
            let is_over = other.shared_columns(end) > 0.5 && other.height() * 3 > end.height();
            let is_between =
                between.contains(&other.centre()) && other.height() * 2 > band.height() * 3;
            (is_over || is_between) && !is_dot_of(other, end)
        })
    };
    while let [.., inner, last] = row[..]
        && is_of_mark(last, inner)
    {
        row.pop();
    }
    let pieces_at_start = row
        .windows(2)
        .take_while(|pair| is_of_mark(pair[0], pair[1]))
        .count();
    row.split_off(pieces_at_start)
}

/// Whether `shape` could be the dot or the accent of `letter`.
fn is_dot_of(shape: Rect, letter: Rect) -> bool {
    shape.bottom <= letter.top + 1
        && shape.height() * 2 < letter.height()
        && shape.shared_columns(letter) > 0.4
}

/// Whether the shapes look like letters side by side, and not like a row of equal dots or bars.
fn is_word(row: &[Rect]) -> bool {
    let pairs = || row.windows(2).map(|pair| (pair[0], pair[1]));
    let is_pattern =
        pairs().all(|(a, b)| a.width().abs_diff(b.width()) + a.height().abs_diff(b.height()) <= 2);
    if is_pattern {
        return false;
    }
    let gaps = pairs().filter(|&(a, b)| a.shared_columns(b) < SAME_LETTER_OVERLAP);
    let is_level = pairs().all(|(a, b)| a.height().abs_diff(b.height()) * 12 < a.height());
    // Letters that touch are one wide shape, so two shapes can be a word too.
    let least_aspect = match gaps.count() + 1 {
        1 => return false,
        2 if is_level => 1.2,
        2 => 3.0,
        _ => 1.7,
    };
    Rect::around(row.iter().copied()).is_some_and(|word| word.aspect() > least_aspect)
}
