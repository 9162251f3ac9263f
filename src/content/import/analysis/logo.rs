//! Finds a logo's name and its mark. Letters are shapes of like height that stand in a row; nothing is read.

use super::{ink::Ink, rect::Rect, shapes::Shape};

/// More shapes than this are a photograph or a page.
const MOST_SHAPES: usize = 1000;
/// Lower letters have too few pixels to be told from specks.
const LOWEST_LETTER: usize = 7;

/// One line of letters, from left to right.
#[derive(Debug)]
pub struct Line {
    pub letters: Vec<Shape>,
    pub bounds: Rect,
}

#[derive(Debug)]
pub struct Logo {
    /// The name, in reading order.
    pub lines: Vec<Line>,
    pub mark_before: Option<Shape>,
    pub mark_after: Option<Shape>,
    /// Whether a tagline or an ornament is neither name nor mark.
    pub has_more: bool,
}

impl Logo {
    pub fn find(ink: &Ink) -> Option<Self> {
        let mut rest = Shape::all_in(ink);
        if rest.len() > MOST_SHAPES {
            return None;
        }
        let all_pixels: usize = rest.iter().map(Shape::pixel_count).sum();
        let mut apart = take_standing_apart(&mut rest);
        let first =
            Line::take(&mut rest).filter(|line| line.bounds.width() * 6 > ink.area.width())?;
        let height = first.letter_height();
        let mut lines = vec![first];
        let mut tagline = Vec::new();
        while let Some(line) = Line::take(&mut rest) {
            let is_stacked = lines
                .iter()
                .all(|other| line.bounds.shared_rows(other.bounds) < 0.3)
                && line.bounds.shared_columns(lines[0].bounds) > 0.5;
            match is_stacked {
                true if line.letter_height() * 4 > height * 3 => lines.push(line),
                true => tagline.extend(line.letters),
                false => {
                    rest.extend(line.letters);
                    break;
                }
            }
        }
        rest.append(&mut apart);
        lines.sort_by_key(|line| line.bounds.top);
        let name = lines.iter().map(|line| line.bounds).reduce(Rect::union)?;
        let mut take_mark = |is_there: &dyn Fn(Rect) -> bool| {
            let mark = rest
                .extract_if(.., |shape| is_there(shape.bounds))
                .reduce(Shape::joined)?;
            (mark.bounds.height() * 4 >= height * 3 && mark.bounds.aspect() < 3.5).then_some(mark)
        };
        let mark_before = take_mark(&|it| it.centre() < name.left)
            .or_else(|| take_mark(&|it| it.top + it.bottom < 2 * name.top && it.left < name.right));
        let mark_after = take_mark(&|it| it.centre() >= name.right);
        let shapes = lines
            .iter()
            .flat_map(|line| &line.letters)
            .chain(&mark_before)
            .chain(&mark_after);
        let used: usize = shapes.map(Shape::pixel_count).sum();
        (used * 2 > all_pixels).then_some(Self {
            lines,
            mark_before,
            mark_after,
            has_more: used * 100 < all_pixels * 97,
        })
    }

    pub fn letter_count(&self) -> usize {
        self.lines.iter().map(|line| line.letters.len()).sum()
    }

    pub fn has_mark(&self) -> bool {
        self.mark_before.is_some() || self.mark_after.is_some()
    }
}

/// Takes out a compact group at the left that is much taller than all else, or a little and has a gap after it.
fn take_standing_apart(shapes: &mut Vec<Shape>) -> Vec<Shape> {
    shapes.sort_by_key(|shape| shape.bounds.left);
    let bounds = |shapes: &[Shape]| shapes.iter().map(|shape| shape.bounds).reduce(Rect::union);
    let usual_gap = median(
        shapes
            .windows(2)
            .filter_map(|two| two[1].bounds.left.checked_sub(two[0].bounds.right)),
    );
    let gap_before = |index: usize| {
        let (mark, name) = (bounds(&shapes[..index])?, bounds(&shapes[index..])?);
        let gap = name.left.checked_sub(mark.right)?;
        let least_percent = if gap * 2 > usual_gap * 3 + 2 {
            108
        } else {
            170
        };
        let is_mark = (0.4..2.2).contains(&mark.aspect())
            && mark.height() * 100 > name.height() * least_percent;
        let middle = (name.top + name.bottom) / 2;
        let is_level =
            (mark.top + mark.height() / 4..mark.bottom - mark.height() / 4).contains(&middle);
        let is_letter = |it: Rect| {
            it.height() * 2 > name.height() && it.union(name).height() * 10 < name.height() * 11
        };
        let has_letters = shapes[..index]
            .iter()
            .rev()
            .take_while(|shape| is_letter(shape.bounds))
            .count()
            >= 2;
        (is_mark && is_level && !has_letters && name.aspect() > 1.5).then_some((gap, index))
    };
    let count = (1..shapes.len())
        .filter_map(gap_before)
        .max()
        .map_or(0, |(_, index)| index);
    shapes.drain(..count).collect()
}

impl Line {
    /// Takes the largest line out of `shapes`.
    fn take(shapes: &mut Vec<Shape>) -> Option<Self> {
        let all: Vec<Rect> = shapes.iter().map(|shape| shape.bounds).collect();
        let rows = all
            .iter()
            .filter(|model| model.height() >= LOWEST_LETTER)
            .map(|&model| row_like(model, &all));
        let mut row = rows.filter(|row| is_word(row)).max_by_key(|row| {
            row.iter()
                .map(|it| it.height() * it.width().min(3 * it.height()))
                .sum::<usize>()
        })?;
        let mut band = row.iter().copied().reduce(Rect::union)?;
        // The line may go on with letters of another height, or with the pieces of thin ones.
        let continues = |it: Rect, band: Rect| {
            let gap = it
                .left
                .saturating_sub(band.right)
                .max(band.left.saturating_sub(it.right));
            let (above, below) = (
                band.top.saturating_sub(it.top),
                it.bottom.saturating_sub(band.bottom),
            );
            let is_descender = it.top > band.top && it.aspect() < 1.0;
            !(band.left..band.right).contains(&it.centre())
                && gap * 5 < band.height()
                && it.height() * 3 > band.height()
                && above * 8 <= band.height()
                && below * if is_descender { 2 } else { 8 } <= band.height()
        };
        while let Some(&next) = all.iter().find(|&&it| continues(it, band)) {
            band = band.union(next);
            row.push(next);
        }
        let mut letters: Vec<Shape> = shapes
            .extract_if(.., |shape| row.contains(&shape.bounds))
            .collect();

        // Dots, accents, hyphens, and letters that reach further than the others.
        let is_within = |it: Rect| {
            let (above, below) = (
                band.top.saturating_sub(it.top),
                it.bottom.saturating_sub(band.bottom),
            );
            let is_between = (band.left..band.right).contains(&it.centre());
            is_between
                && above.max(below) * 2 <= band.height()
                && it.top < band.bottom
                && (it.bottom > band.top || row.iter().any(|letter| is_dot_of(it, *letter)))
        };
        for shape in shapes
            .extract_if(.., |shape| is_within(shape.bounds))
            .collect::<Vec<_>>()
        {
            if shape.pixel_count() * 400 > band.height().pow(2) {
                letters.push(shape);
            }
        }
        letters.sort_by_key(|letter| letter.bounds.centre());
        let mut joined: Vec<Shape> = Vec::new();
        for letter in letters {
            match joined.last_mut() {
                Some(last) if last.bounds.shared_columns(letter.bounds) > 0.6 => {
                    last.absorb(letter)
                }
                _ => joined.push(letter),
            }
        }
        let bounds = joined
            .iter()
            .map(|letter| letter.bounds)
            .reduce(Rect::union)?;
        Some(Self {
            letters: joined,
            bounds,
        })
    }

    fn letter_height(&self) -> usize {
        median(self.letters.iter().map(|letter| letter.bounds.height()))
    }

    /// Where most letters stand.
    pub fn baseline(&self) -> usize {
        let tall = self
            .letters
            .iter()
            .filter(|letter| letter.bounds.height() * 3 > self.bounds.height());
        let mut bottoms: Vec<usize> = tall.map(|letter| letter.bounds.bottom).collect();
        bottoms.sort_unstable();
        bottoms
            .get(bottoms.len() / 3)
            .copied()
            .unwrap_or(self.bounds.bottom)
    }

    /// The top of the small letters, or of all if they are capitals.
    pub fn waist(&self) -> usize {
        let (baseline, top) = (self.baseline(), self.bounds.top);
        let tops = self.letters.iter().map(|letter| letter.bounds.top);
        let small: Vec<_> = tops
            .filter(|&it| (12..55).contains(&((it - top) * 100 / (baseline - top))))
            .collect();
        let lowest = small.iter().copied().max().unwrap_or(top);
        if small.is_empty() {
            top
        } else {
            median(
                small
                    .into_iter()
                    .filter(|it| (lowest - it) * 10 < baseline - top),
            )
        }
    }
}

pub fn median(values: impl Iterator<Item = usize>) -> usize {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or_default()
}

/// The shapes that could be letters in one line with `model`.
fn row_like(model: Rect, all: &[Rect]) -> Vec<Rect> {
    let slack = model.height() / 8 + 1;
    let is_like = |it: &Rect| {
        (55..=175).contains(&(it.height() * 100 / model.height()))
            && (it.bottom.abs_diff(model.bottom) <= slack || it.top.abs_diff(model.top) <= slack)
    };
    let (mut row, others): (Vec<Rect>, Vec<Rect>) = all.iter().copied().partition(is_like);
    row.sort_by_key(|it| it.centre());
    let towers = |it: &Rect, rest: &[Rect]| {
        rest.iter()
            .all(|other| it.height() * 2 > other.height() * 3)
    };
    if row
        .split_first()
        .is_some_and(|(first, rest)| first.aspect() > 0.9 && towers(first, rest))
    {
        row.remove(0);
    }
    // A piece of a mark may happen to stand in line, but more of the mark is over it, or between it and the name.
    let band = row.iter().copied().fold(model, Rect::union);
    let sticking_out = others.iter().filter(|other| {
        other.shared_rows(band) > 0.1
            && (other.top + slack < band.top || other.bottom > band.bottom + slack)
    });
    let outside: Vec<Rect> = sticking_out.copied().collect();
    let is_of_mark = |it: Rect, next: Rect| {
        let between = it.centre().min(next.centre())..it.centre().max(next.centre());
        outside
            .iter()
            .filter(|&&other| !is_dot_of(other, it))
            .any(|other| {
                (other.shared_columns(it) > 0.5 && other.height() * 3 > it.height())
                    || (between.contains(&other.centre()) && other.height() * 2 > band.height() * 3)
            })
    };
    while matches!(row[..], [.., next, last] if is_of_mark(last, next)) {
        row.pop();
    }
    let start = row
        .windows(2)
        .take_while(|pair| is_of_mark(pair[0], pair[1]))
        .count();
    row.split_off(start)
}

/// Whether `it` could be the dot or the accent of `letter`.
fn is_dot_of(it: Rect, letter: Rect) -> bool {
    it.bottom <= letter.top + 1
        && it.height() * 2 < letter.height()
        && it.shared_columns(letter) > 0.4
}

/// Letters side by side, unlike a row of dots or bars. Letters that touch are one wide shape.
fn is_word(row: &[Rect]) -> bool {
    let apart = row
        .windows(2)
        .filter(|pair| pair[0].shared_columns(pair[1]) < 0.6)
        .count()
        + 1;
    let aspect = row
        .iter()
        .copied()
        .reduce(Rect::union)
        .map_or(0.0, Rect::aspect);
    let is_same_size = |two: &[Rect]| {
        two[0].width().abs_diff(two[1].width()) + two[0].height().abs_diff(two[1].height()) <= 2
    };
    let is_level = row
        .windows(2)
        .all(|two| two[0].height().abs_diff(two[1].height()) * 12 < two[0].height());
    let is_pattern = row.windows(2).all(is_same_size);
    !is_pattern
        && ((apart >= 3 && aspect > 1.7)
            || (apart == 2 && aspect > if is_level { 1.2 } else { 3.0 }))
}
