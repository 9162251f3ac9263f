//! Tells letters from what they lie on: a band, a badge or their own outline.

use std::cmp::Reverse;

use super::{
    foreground::Foreground,
    letter_row::{LetterRow, is_dot_of_stem},
    patches::Patch,
    rect::Rect,
    shapes::InkShape,
};

/// More patches than this are a photograph or a page.
const MOST_PATCHES: usize = 600;
/// No letter surrounds this many shapes like letters. An outlined B surrounds two.
const LEAST_LETTERS_ON_PLATE: usize = 3;
/// What an outline surrounds has at least this percentage of its height.
const LEAST_FILL_PERCENT: usize = 55;

/// The patches that may be letters of the name. `None` if none stand in a row.
pub fn letter_patches(foreground: &Foreground) -> Option<Vec<Patch>> {
    // Among the many patches of a photograph, a few always look like a word.
    if !foreground.has_even_ground {
        return None;
    }
    let area = Rect::of(&foreground.first);
    let mut patches = Patch::all_in(&foreground.first);
    patches.retain(|it| !(foreground.is_ground(it.colour) && it.bounds().reaches_edge_of(area)));
    if patches.len() > MOST_PATCHES {
        return None;
    }
    let on_top = Nesting::new(patches).without_backing();
    let on_top = on_top.into_iter().flat_map(without_underline).collect();
    without_strays(on_top, foreground)
}

/// Patches, the largest first, and which surrounds which.
struct Nesting {
    patches: Vec<Patch>,
    /// For each patch, the smallest that surrounds it.
    parents: Vec<Option<usize>>,
}

impl Nesting {
    fn new(mut patches: Vec<Patch>) -> Self {
        patches.sort_by_key(|it| Reverse(it.bounds().width() * it.bounds().height()));
        let parent_of = |index: usize| {
            let inner = &patches[index].shape;
            patches[..index]
                .iter()
                .rposition(|it| it.shape.surrounds(inner))
        };
        let parents = (0..patches.len()).map(parent_of).collect();
        Self { patches, parents }
    }

    fn children(&self, parent: usize) -> impl Iterator<Item = usize> {
        (parent..self.patches.len()).filter(move |&child| self.parents[child] == Some(parent))
    }

    /// For each patch, whether a word lies on it or on a patch within it.
    fn plates(&self) -> Vec<bool> {
        let mut is_plate = vec![false; self.patches.len()];
        for index in (0..self.patches.len()).rev() {
            let letters = self
                .children(index)
                .filter(|&child| self.patches[child].could_be_letter);
            is_plate[index] = letters.count() >= LEAST_LETTERS_ON_PLATE
                || self.children(index).any(|child| is_plate[child]);
        }
        is_plate
    }

    /// Whether the patch is the outline of a letter, and not a letter with a hole.
    fn is_outline(&self, index: usize) -> bool {
        let outline = &self.patches[index];
        let behind = self.parents[index].map(|parent| &self.patches[parent]);
        self.children(index).any(|child| {
            let fill = &self.patches[child];
            let fills_it =
                fill.bounds().height() * 100 >= outline.bounds().height() * LEAST_FILL_PERCENT;
            let is_hole = behind.is_some_and(|behind| fill.has_colour_of(behind));
            fills_it && !is_hole && (fill.could_be_letter || self.is_stem_or_dot(fill, outline))
        })
    }

    /// An outlined I is shaped like an O. It differs in that other letters have the same fill and outline.
    fn is_stem_or_dot(&self, fill: &Patch, outline: &Patch) -> bool {
        let is_like_it = |letter: &Patch, parent: usize| {
            let is_narrow_or_low = fill.bounds().aspect() < 0.4
                || fill.bounds().height() * 5 < letter.bounds().height() * 2;
            letter.could_be_letter
                && is_narrow_or_low
                && letter.has_colour_of(fill)
                && self.patches[parent].has_colour_of(outline)
        };
        let all = self.patches.iter().zip(&self.parents);
        let alike = all.filter(|(patch, parent)| parent.is_some_and(|it| is_like_it(patch, it)));
        alike.count() >= 2
    }

    /// Leaves out plates and outlines, and whatever is in the holes of the rest.
    fn without_backing(self) -> Vec<Patch> {
        let is_plate = self.plates();
        let mut is_backing = vec![false; self.patches.len()];
        let mut on_top = Vec::new();
        for (index, patch) in self.patches.iter().enumerate() {
            let is_in_hole = self.parents[index].is_some_and(|parent| !is_backing[parent]);
            if is_in_hole {
                continue;
            }
            is_backing[index] = is_plate[index] || self.is_outline(index);
            if !is_backing[index] {
                on_top.push(patch.clone());
            }
        }
        on_top
    }
}

/// The letters that a line of their own colour joins at the foot, or else the patch as it is.
fn without_underline(patch: Patch) -> Vec<Patch> {
    match patch.shape.above_underline() {
        Some(letters) => {
            let as_patch = |shape: InkShape| Patch::new(shape, patch.colour);
            letters.into_iter().map(as_patch).collect()
        }
        None => vec![patch],
    }
}

/// Leaves out ornaments in another colour than the name's, and pockets of the ground between letters that touch.
fn without_strays(mut patches: Vec<Patch>, foreground: &Foreground) -> Option<Vec<Patch>> {
    let mut shapes = patches.iter().map(|it| it.shape.clone()).collect();
    let line = LetterRow::take_largest(&mut shapes)?;
    let tallest = line.letters.iter().map(|it| it.bounds.height()).max()?;
    let is_low = |patch: &Patch| patch.bounds().height() * 5 < tallest * 2;
    let is_letter = |patch: &Patch| !is_low(patch) && line.bounds.holds(patch.bounds());

    let mut letter_pixels = 0;
    let mut ground_pixels = 0;
    for letter in patches.iter().filter(|it| is_letter(it)) {
        letter_pixels += letter.shape.pixel_count();
        if foreground.is_ground(letter.colour) {
            ground_pixels += letter.shape.pixel_count();
        }
    }
    if ground_pixels * 5 < letter_pixels {
        patches.retain(|it| !foreground.is_ground(it.colour));
    }

    let letters: Vec<Patch> = patches.iter().filter(|it| is_letter(it)).cloned().collect();
    let belongs_to = |patch: &Patch, letter: &Patch| {
        let is_dot = !patch.could_be_letter && is_dot_of_stem(patch.bounds(), letter.bounds());
        is_dot || patch.has_colour_of(letter)
    };
    let is_swoosh = |patch: &Patch| {
        let bounds = patch.bounds();
        let is_spanned = |letter: &&Patch| {
            bounds.contains(letter.bounds().centre(), letter.bounds().middle())
                && !letter.has_colour_of(patch)
        };
        letters.iter().filter(is_spanned).count() >= LEAST_LETTERS_ON_PLATE
    };
    patches.retain(|it| !is_swoosh(it));

    // Where hollow letters touch, a pocket has their colour. It lies in the bay of one of them.
    let is_in_bay = |patch: &Patch, letter: &Patch| {
        let is_within = patch.bounds().shared_columns(letter.bounds()) > 0.5
            && patch.bounds().top > letter.bounds().top
            && patch.bounds().bottom <= letter.bounds().bottom;
        is_within && letter.could_be_letter && !patch.could_be_letter
    };
    patches.retain(|it| {
        !(foreground.is_ground(it.colour) && letters.iter().any(|letter| is_in_bay(it, letter)))
    });
    patches.retain(|it| !is_low(it) || letters.iter().any(|letter| belongs_to(it, letter)));
    Some(patches)
}
