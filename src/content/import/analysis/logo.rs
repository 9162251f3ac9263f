//! Finds a logo's name and its mark.

use super::{
    ink::InkMap,
    letter_row::{LetterRow, median},
    rect::Rect,
    shapes::{InkShape, bounds_of},
};

/// More shapes than this are a photograph or a page.
const MOST_SHAPES: usize = 1000;

#[derive(Debug)]
pub struct Logo {
    /// The name, in reading order.
    pub lines: Vec<LetterRow>,
    pub mark_before: Option<InkShape>,
    pub mark_after: Option<InkShape>,
    /// Whether it has something that is neither name nor mark, such as a tagline or an ornament.
    pub has_more: bool,
}

impl Logo {
    /// `None` unless a name and its marks make up more than half of the ink.
    pub fn find(ink: &InkMap) -> Option<Self> {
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
            lines,
            mark_before,
            mark_after,
            has_more: used_pixels * 100 < all_pixels * 97,
        })
    }

    pub fn letter_count(&self) -> usize {
        self.lines.iter().map(|line| line.letters.len()).sum()
    }

    pub fn has_mark(&self) -> bool {
        self.mark_before.is_some() || self.mark_after.is_some()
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
    (is_tall_enough && mark.bounds.aspect() < 3.5).then_some(mark)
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
