//! Finds a logo's name and its mark.

use super::{
    backing::letter_patches,
    foreground::Foreground,
    ink::{BLACK, Dot, Hues, InkMap, NOISE, most_channel, nearest_hue, over},
    letter_row::{LetterRow, median},
    patches::Patch,
    rect::Rect,
    shapes::{InkShape, bounds_of},
};

/// More shapes than this are a photograph or a page.
const MOST_SHAPES: usize = 1000;
/// A line with more letters than this, under or over a larger one, is a tagline.
const MOST_LETTERS_BESIDE_NAME: usize = 12;
/// A pixel this far from a patch is clear of its smoothed edge.
const PAST_EDGE: usize = 3;

#[derive(Debug)]
pub struct Logo {
    /// What its shapes are drawn from.
    pub ink: InkMap,
    /// The name, in reading order.
    pub lines: Vec<LetterRow>,
    pub mark_before: Option<InkShape>,
    pub mark_after: Option<InkShape>,
    /// Whether it has something that is neither name nor mark, such as a tagline or an ornament.
    pub has_more: bool,
}

impl Logo {
    /// Takes all that differs from the ground as ink. `None` unless a name and its marks make up more than half of it.
    pub fn in_ink(ink: &InkMap) -> Option<Self> {
        let mut shapes = InkShape::all_in(ink);
        if shapes.len() > MOST_SHAPES {
            return None;
        }
        let all_pixels: usize = shapes.iter().map(InkShape::pixel_count).sum();

        // An obvious mark is set aside, so that its pieces are not taken for letters.
        let set_aside = take_obvious_mark(&mut shapes);
        let main_line = LetterRow::take_largest(&mut shapes)?;
        if main_line.bounds.width() * 6 <= ink.area.width() {
            return None;
        }
        let letter_height = main_line.letter_height();
        let lines = take_name(main_line, &mut shapes);
        shapes.extend(set_aside);

        let name = Rect::around(lines.iter().map(|line| line.bounds))?;
        let is_before = |it: Rect| it.centre() < name.left;
        let is_above = |it: Rect| it.top + it.bottom < 2 * name.top && it.left < name.right;
        let is_after = |it: Rect| it.centre() >= name.right;
        let mark_before = take_mark(&mut shapes, is_before, letter_height)
            .or_else(|| take_mark(&mut shapes, is_above, letter_height));
        let mark_after = take_mark(&mut shapes, is_after, letter_height);

        let letters = lines.iter().flat_map(|line| &line.letters);
        let used = letters.chain(&mark_before).chain(&mark_after);
        let used_pixels: usize = used.map(InkShape::pixel_count).sum();
        if used_pixels * 2 <= all_pixels {
            return None;
        }
        Some(Self {
            ink: ink.clone(),
            lines,
            mark_before,
            mark_after,
            has_more: used_pixels * 100 < all_pixels * 97,
        })
    }

    /// Finds the name by its colours, whatever it lies on or touches. Its marks still come from `ink`.
    pub fn in_patches(foreground: &Foreground, ink: &InkMap) -> Option<Self> {
        let patches = letter_patches(foreground)?;
        let mut shapes: Vec<InkShape> = patches.iter().map(|it| it.shape.clone()).collect();
        take_obvious_mark(&mut shapes);
        let main_line = LetterRow::take_largest(&mut shapes)?;
        let is_large = main_line.bounds.width() * 4 > ink.area.width()
            && main_line.bounds.height() * 14 > ink.area.height();
        if !is_large || !main_line.is_surely_lettering() {
            return None;
        }
        let letter_height = main_line.letter_height();
        let mut lines = take_name(main_line, &mut shapes);
        lines.retain(LetterRow::has_mostly_letters);
        let name = Rect::around(lines.iter().map(|line| line.bounds))?;

        let mut others = InkShape::all_in(ink);
        let letters = || lines.iter().flat_map(|line| &line.letters);
        let is_of_name = |shape: Rect| {
            let is_near = name.with_margin(letter_height / 4).holds(shape);
            let is_on_letter =
                letters().any(|it| it.bounds.contains(shape.centre(), shape.middle()));
            is_near && (is_on_letter || shape.height() * 2 > letter_height)
        };
        others.retain(|it| !is_of_name(it.bounds));
        let other_count = others.len();
        others.retain(|it| it.bounds.right <= name.left || it.bounds.left >= name.right);
        let count_beside = others.len();
        let mark_before = take_mark(&mut others, |it| it.left < name.left, letter_height);
        let mark_after = take_mark(&mut others, |it| it.left >= name.right, letter_height);
        let has_mark = mark_before.is_some() || mark_after.is_some();

        let mut lit = ink.clone();
        for patch in patches.iter().filter(|it| name.holds(it.bounds())) {
            let dot = lit_dot(patch, ink);
            for (x, y) in patch.shape.points() {
                lit.set(x, y, dot);
            }
        }
        Some(Self {
            ink: lit,
            lines,
            mark_before,
            mark_after,
            has_more: other_count > count_beside || (count_beside > 0 && !has_mark),
        })
    }

    /// Whether this logo from [`Self::in_patches`] reads better than one from [`Self::in_ink`].
    ///
    /// Patches lose hairlines and cut up letters in several colours, so they win only where they mend something.
    pub fn is_clearer_than(&self, other: &Self) -> bool {
        let count = self.sure_letter_count();
        let other_count = other.sure_letter_count();
        let is_as_tall = self.letter_height() * 10 >= other.letter_height() * 6;
        let is_as_wide = self.name_width() * 10 >= other.name_width() * 7;
        let is_whole = (is_as_tall && is_as_wide) || count > other_count * 2;
        let mended = self
            .tall_letters()
            .filter(|it| !other.has_letter(it))
            .count();
        is_whole && mended * 6 >= count
    }

    /// Whether it lights this letter with nothing added above or below, or lights a letter of which this is a part.
    fn has_letter(&self, letter: &InkShape) -> bool {
        let bounds = letter.bounds;
        let slack = bounds.height() / 16 + 2;
        // A letter in two colours goes on at one end. An outline goes on at both.
        let above = bounds.top.wrapping_sub(PAST_EDGE);
        let goes_on_above = letter.is_row_lit_at(bounds.top, above, &self.ink);
        let goes_on_below =
            letter.is_row_lit_at(bounds.bottom - 1, bounds.bottom - 1 + PAST_EDGE, &self.ink);
        let is_same = |own: &InkShape| {
            let is_as_tall = own.bounds.height() <= bounds.height() + slack;
            let is_whole_of_it = goes_on_above != goes_on_below && own.bounds.aspect() < 2.0;
            own.bounds.contains(bounds.centre(), bounds.middle()) && (is_as_tall || is_whole_of_it)
        };
        letter.is_lit_in(&self.ink) && self.tall_letters().any(is_same)
    }

    fn tall_letters(&self) -> impl Iterator<Item = &InkShape> {
        self.lines.iter().flat_map(LetterRow::tall_letters)
    }

    fn sure_letter_count(&self) -> usize {
        self.lines.iter().map(LetterRow::sure_letter_count).sum()
    }

    fn letter_height(&self) -> usize {
        median(self.tall_letters().map(|letter| letter.bounds.height()))
    }

    fn name_width(&self) -> usize {
        let widths = self.lines.iter().map(|line| line.bounds.width());
        widths.max().unwrap_or_default()
    }

    pub fn letter_count(&self) -> usize {
        self.lines.iter().map(|line| line.letters.len()).sum()
    }

    pub fn has_mark(&self) -> bool {
        self.mark_before.is_some() || self.mark_after.is_some()
    }
}

/// How the pixels of a letter are lit. A black or transparent one that shows only by its outline takes that hue.
fn lit_dot(letter: &Patch, ink: &InkMap) -> Dot {
    let colour = over(letter.colour, BLACK);

    let hue = if most_channel(colour) < NOISE && !letter.shape.is_lit_in(ink) {
        Hues::of(ink, letter.bounds().with_margin(2)).commonest()
    } else {
        nearest_hue(colour)
    };
    Dot {
        level: u8::MAX,
        hue,
    }
}

/// The main line and the lines stacked with it, from the top. A stacked line in smaller letters is a tagline, which
/// is taken out and dropped.
fn take_name(main_line: LetterRow, shapes: &mut Vec<InkShape>) -> Vec<LetterRow> {
    let main_bounds = main_line.bounds;
    let main_height = main_line.letter_height();
    let mut lines = vec![main_line];
    while let Some(line) = LetterRow::take_largest(shapes) {
        let is_beside = |other: &LetterRow| line.bounds.shared_rows(other.bounds) >= 0.3;
        let is_stacked =
            !lines.iter().any(is_beside) && line.bounds.shared_columns(main_bounds) > 0.5;
        if !is_stacked {
            shapes.extend(line.letters);
            break;
        }
        if line.letter_height() * 4 > main_height * 3 {
            lines.push(line);
        }
    }
    // A long tagline can cover more than a short name, and is then found first.
    let is_name =
        |line: &LetterRow| line.letter_height() * 2 > main_height * 3 && line.is_surely_lettering();
    if lines[0].letters.len() > MOST_LETTERS_BESIDE_NAME && lines.iter().any(is_name) {
        lines.retain(is_name);
    }
    lines.sort_by_key(|line| line.bounds.top);
    lines
}

/// Takes out the shapes that are in a place. Together they are a mark, unless that is too low or too wide.
fn take_mark(
    shapes: &mut Vec<InkShape>,
    is_in_place: impl Fn(Rect) -> bool,
    letter_height: usize,
) -> Option<InkShape> {
    let pieces = shapes.extract_if(.., |shape| is_in_place(shape.bounds));
    let mark = pieces.reduce(InkShape::joined)?;
    let is_tall_enough = mark.bounds.height() * 4 >= letter_height * 3;
    // The corners of a frame are far apart, with nothing between them.
    let hangs_together = mark.inked_rows() * 3 > mark.bounds.height();
    (is_tall_enough && hangs_together && mark.bounds.aspect() < 3.5).then_some(mark)
}

/// Takes out the shapes at the left that look like a mark. Where there is a choice, the widest gap ends the mark.
fn take_obvious_mark(shapes: &mut Vec<InkShape>) -> Vec<InkShape> {
    shapes.sort_by_key(|shape| shape.bounds.left);
    let gap_in = |pair: &[InkShape]| pair[1].bounds.left.checked_sub(pair[0].bounds.right);
    let usual_gap = median(shapes.windows(2).filter_map(gap_in));

    let mut widest_gap = 0;
    let mut mark_length = 0;
    for length in 1..shapes.len() {
        let (mark, name) = shapes.split_at(length);
        if let Some(gap) = gap_after_mark(mark, name, usual_gap)
            && gap >= widest_gap
        {
            widest_gap = gap;
            mark_length = length;
        }
    }
    shapes.drain(..mark_length).collect()
}

/// The gap between two groups of shapes, if the first looks like a mark and the second like its name.
///
/// A mark is compact. It is much taller than the name, or a little taller with a wide gap after it.
fn gap_after_mark(
    mark_shapes: &[InkShape],
    name_shapes: &[InkShape],
    usual_gap: usize,
) -> Option<usize> {
    let mark = bounds_of(mark_shapes)?;
    let name = bounds_of(name_shapes)?;
    let gap = name.left.checked_sub(mark.right)?;

    let is_wide_gap = gap * 2 > usual_gap * 3 + 2;
    let least_height_percent = if is_wide_gap { 108 } else { 170 };
    let is_taller = mark.height() * 100 > name.height() * least_height_percent;
    let is_compact = (0.4..2.2).contains(&mark.aspect());

    let middle_of_mark = mark.top + mark.height() / 4..mark.bottom - mark.height() / 4;
    let is_level = middle_of_mark.contains(&((name.top + name.bottom) / 2));

    let is_letter = |shape: &InkShape| {
        let is_in_line = shape.bounds.union(name).height() * 10 < name.height() * 11;
        is_in_line && shape.bounds.height() * 2 > name.height()
    };
    let ends_with_letters = matches!(mark_shapes, [.., a, b] if is_letter(a) && is_letter(b));

    let is_mark = is_taller && is_compact && is_level && !ends_with_letters;
    (is_mark && name.aspect() > 1.5).then_some(gap)
}
