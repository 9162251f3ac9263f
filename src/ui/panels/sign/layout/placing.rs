//! Where a region goes when it is added, moved or resized.

use crate::{
    content::layout::Region,
    protocol::readerboard::{HEIGHT, WIDTH},
};

const SIGN: i32 = WIDTH as i32;
/// Dark columns between a new region and its neighbours.
const GAP: i32 = 2;
/// An edge that is dragged to within this many columns of a line jumps to it.
const SNAP_REACH: f32 = 1.3;
/// A region that gives up room to a new one keeps at least this many columns.
const LEAST_KEPT: i32 = 8;
/// A new region takes this many columns even from text that needs them, since text can shrink.
const ALWAYS_SPARED: i32 = 14;

/// The columns or rows from `start` up to, but not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub start: i32,
    pub end: i32,
}

/// What is held of an [`Extent`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grip {
    Nothing,
    Whole,
    Start,
    End,
}

impl Extent {
    pub const SIGN: Self = Self::new(0, SIGN);

    pub const fn new(start: i32, length: i32) -> Self {
        Self {
            start,
            end: start + length,
        }
    }

    pub fn length(self) -> i32 {
        self.end - self.start
    }

    fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    /// With the grip moved on. It stays between 0 and `limit`, and at least one long.
    fn shifted(self, grip: Grip, by: i32, limit: i32) -> Self {
        match grip {
            Grip::Nothing => self,
            Grip::Whole => {
                let start = (self.start + by).min(limit - self.length()).max(0);
                Self::new(start, self.length())
            }
            Grip::Start => Self {
                start: (self.start + by).min(self.end - 1).max(0),
                ..self
            },
            Grip::End => Self {
                end: (self.end + by).min(limit).max(self.start + 1),
                ..self
            },
        }
    }
}

/// The LEDs that a region covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub columns: Extent,
    pub rows: Extent,
}

impl Bounds {
    pub fn of(region: &Region) -> Self {
        Self {
            columns: Extent::new(region.column as i32, region.width as i32),
            rows: Extent::new(region.row as i32, region.height as i32),
        }
    }

    pub fn give_to(self, region: &mut Region) {
        region.column = self.columns.start as usize;
        region.width = self.columns.length() as usize;
        region.row = self.rows.start as usize;
        region.height = self.rows.length() as usize;
    }

    pub fn area(self) -> i32 {
        self.columns.length() * self.rows.length()
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.columns.overlaps(other.columns) && self.rows.overlaps(other.rows)
    }

    pub fn shifted_right(self, grip: Grip, by: i32) -> Self {
        let columns = self.columns.shifted(grip, by, SIGN);
        Self { columns, ..self }
    }

    pub fn shifted_down(self, grip: Grip, by: i32) -> Self {
        let rows = self.rows.shifted(grip, by, HEIGHT as i32);
        Self { rows, ..self }
    }
}

/// Where a drag has taken a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dragged {
    pub extent: Extent,
    /// The line that it has snapped to, as the column to its right.
    pub guide: Option<i32>,
}

/// A shift that lines a region up with something.
struct Snap {
    by: i32,
    guide: i32,
}

/// Drags by a number of columns, and snaps to the sign's edges and centre and to the `others`.
pub fn drag(from: Extent, grip: Grip, by: f32, others: &[Extent]) -> Dragged {
    let distance = |snap: &Snap| (snap.by as f32 - by).abs();
    let nearest = snaps(from, grip, others)
        .into_iter()
        .filter(|snap| distance(snap) <= SNAP_REACH)
        .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    match nearest {
        Some(snap) => Dragged {
            extent: from.shifted(grip, snap.by, SIGN),
            guide: Some(snap.guide),
        },
        None => drag_freely(from, grip, by),
    }
}

pub fn drag_freely(from: Extent, grip: Grip, by: f32) -> Dragged {
    Dragged {
        extent: from.shifted(grip, by.round() as i32, SIGN),
        guide: None,
    }
}

fn snaps(from: Extent, grip: Grip, others: &[Extent]) -> Vec<Snap> {
    let mut lines = vec![0, SIGN / 2, SIGN];
    for other in others {
        lines.extend([other.start, other.end]);
    }
    let edges = match grip {
        Grip::Nothing => Vec::new(),
        Grip::Whole => vec![from.start, from.end],
        Grip::Start => vec![from.start],
        Grip::End => vec![from.end],
    };

    let mut snaps = Vec::new();
    if grip == Grip::Whole {
        snaps.push(Snap {
            by: (SIGN - from.length()) / 2 - from.start,
            guide: SIGN / 2,
        });
    }
    for &guide in &lines {
        for &edge in &edges {
            let by = guide - edge;
            let moved = from.shifted(grip, by, SIGN);
            let is_reachable = moved.start == guide || moved.end == guide;
            if is_reachable {
                snaps.push(Snap { by, guide });
            }
        }
    }
    snaps
}

/// How much room a new region wants.
#[derive(Clone, Copy, Debug)]
pub enum Wish {
    /// Pixels, which look wrong in fewer columns. They go to the left of a neighbour.
    Exactly(i32),
    /// It fills free space of at least `least` columns, and takes at most `usual` from a neighbour.
    Flexible { least: i32, usual: i32 },
}

/// A region that is already on the sign.
#[derive(Clone, Copy, Debug)]
pub struct Occupant {
    pub extent: Extent,
    /// The columns that its content needs now. `None` is for pixels, which never give up room.
    pub needs: Option<i32>,
}

/// Returns the place for a new region, and narrows an occupant if no space is free. If none can be
/// narrowed, the new region lies over them, as a caption does.
pub fn make_room(occupants: &mut [Occupant], wish: Wish) -> Extent {
    if let Some(free) = free_place(occupants, wish) {
        return free;
    }
    if let Some(taken) = take_from_neighbour(occupants, wish) {
        return taken;
    }
    match wish {
        Wish::Exactly(width) => Extent::new(0, width.min(SIGN)),
        Wish::Flexible { .. } => Extent::SIGN,
    }
}

fn free_place(occupants: &[Occupant], wish: Wish) -> Option<Extent> {
    let mut stretches = free_stretches(occupants).into_iter();
    match wish {
        Wish::Exactly(width) => {
            let first = stretches.find(|free| free.length() >= width)?;
            Some(Extent::new(first.start, width))
        }
        Wish::Flexible { least, .. } => stretches
            .filter(|free| free.length() >= least)
            .max_by_key(|free| free.length()),
    }
}

/// The runs of columns that keep the gap to every occupant, from the left.
fn free_stretches(occupants: &[Occupant]) -> Vec<Extent> {
    let mut taken: Vec<Extent> = occupants.iter().map(|it| it.extent).collect();
    taken.sort_by_key(|extent| extent.start);

    let mut stretches = Vec::new();
    let mut start = 0;
    for extent in taken {
        let end = extent.start - GAP;
        stretches.push(Extent { start, end });
        start = start.max(extent.end + GAP);
    }
    stretches.push(Extent { start, end: SIGN });
    stretches
}

fn take_from_neighbour(occupants: &mut [Occupant], wish: Wish) -> Option<Extent> {
    let least = match wish {
        Wish::Exactly(width) => width,
        Wish::Flexible { least, .. } => least,
    };
    let spare = |it: &Occupant| it.extent.length() - GAP - it.needs.unwrap_or_default();
    let donor = occupants
        .iter_mut()
        .filter(|it| it.needs.is_some() && it.extent.length() >= least + GAP + LEAST_KEPT)
        .max_by_key(|it| spare(it))?;

    match wish {
        Wish::Exactly(width) => {
            let taken = Extent::new(donor.extent.start, width);
            donor.extent.start = taken.end + GAP;
            Some(taken)
        }
        Wish::Flexible { usual, .. } => {
            let half = (donor.extent.length() - GAP) / 2;
            let spared = spare(donor).max(ALWAYS_SPARED);
            let width = usual.min(half).min(spared).max(least);
            let taken = Extent::new(donor.extent.end - width, width);
            donor.extent.end = taken.start - GAP;
            Some(taken)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BAR: Wish = Wish::Flexible {
        least: 8,
        usual: 20,
    };

    fn text(extent: Extent, needs: i32) -> Occupant {
        Occupant {
            extent,
            needs: Some(needs),
        }
    }

    fn pixels(extent: Extent) -> Occupant {
        Occupant {
            extent,
            needs: None,
        }
    }

    #[test]
    fn a_new_region_fills_the_free_space() {
        assert_eq!(make_room(&mut [], BAR), Extent::SIGN);
        let icon = pixels(Extent::new(0, 8));
        assert_eq!(make_room(&mut [icon], BAR), Extent::new(10, 54));
        assert_eq!(make_room(&mut [icon], Wish::Exactly(7)), Extent::new(10, 7));
    }

    #[test]
    fn on_a_full_sign_it_takes_what_its_neighbour_can_spare() {
        let mut short = [text(Extent::SIGN, 12)];
        assert_eq!(make_room(&mut short, BAR), Extent::new(44, 20));
        assert_eq!(short[0].extent, Extent::new(0, 42));

        let mut long = [text(Extent::SIGN, 46)];
        assert_eq!(make_room(&mut long, BAR), Extent::new(48, 16));
        assert_eq!(long[0].extent, Extent::new(0, 46));

        let mut beside_icon = [text(Extent::SIGN, 12)];
        let icon = make_room(&mut beside_icon, Wish::Exactly(8));
        assert_eq!(icon, Extent::new(0, 8));
        assert_eq!(beside_icon[0].extent, Extent::new(10, 54));
    }

    #[test]
    fn pixels_are_never_narrowed() {
        let mut animation = [pixels(Extent::SIGN)];
        assert_eq!(make_room(&mut animation, BAR), Extent::SIGN);
        assert_eq!(animation[0].extent, Extent::SIGN);
    }

    #[test]
    fn a_drag_snaps_to_the_centre_and_to_other_regions() {
        let from = Extent::new(2, 10);
        let centred = drag(from, Grip::Whole, 24.0, &[]);
        assert_eq!(centred.extent, Extent::new(27, 10));
        assert_eq!(centred.guide, Some(32));

        let other = [Extent::new(20, 5)];
        assert_eq!(drag(from, Grip::End, 7.0, &other).extent.end, 20);
        assert_eq!(drag(from, Grip::End, 6.0, &other).extent.end, 18);
    }

    #[test]
    fn no_drag_leaves_the_sign_or_empties_a_region() {
        let others = [Extent::new(20, 5)];
        for from in [Extent::SIGN, Extent::new(0, 1), Extent::new(30, 9)] {
            for grip in [Grip::Whole, Grip::Start, Grip::End] {
                for by in -80..=80 {
                    let to = drag(from, grip, by as f32, &others).extent;
                    assert!(0 <= to.start && to.start < to.end && to.end <= SIGN);
                    assert!(grip != Grip::Whole || to.length() == from.length());
                }
            }
        }
    }
}
