//! What the user can ask of a layout's regions, and what it does to them.

use super::placing::{self, Bounds, Extent, Occupant, Wish};
use crate::{
    content::layout::{Layout, Region, RegionContent},
    ids::ItemId,
    project::Project,
    ui::widgets::ListMove,
};

/// The fewest columns in which a new bar, chart or text is of any use.
const LEAST_WIDTH: i32 = 8;
const USUAL_BAR_WIDTH: i32 = 20;
const USUAL_WIDTH: i32 = 32;
/// Text is left this much when a neighbour is added, since it may be empty or grow.
const LEAST_TEXT_WIDTH: usize = 24;

/// Each `usize` is a region's index.
#[derive(Clone, Debug, PartialEq)]
pub enum RegionAction {
    Choose(usize),
    Place(usize, Bounds),
    Reorder {
        from: usize,
        to: usize,
    },
    Duplicate(usize),
    Delete(usize),
    /// Its columns are chosen for it. Pixels keep their width.
    Add(Box<Region>),
    AddItem(ItemId),
}

impl RegionAction {
    /// What Undo calls it.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Choose(_) => "Choose region",
            Self::Place(..) => "Move region",
            Self::Reorder { .. } => "Reorder regions",
            Self::Duplicate(_) => "Duplicate region",
            Self::Delete(_) => "Delete region",
            Self::Add(_) | Self::AddItem(_) => "Add region",
        }
    }

    /// Returns the region to choose afterwards. `text_width` measures a region's text.
    pub fn apply(
        self,
        layout: &mut Layout,
        project: &Project,
        text_width: &dyn Fn(&Region) -> usize,
    ) -> Option<usize> {
        match self {
            Self::Choose(index) => Some(index),
            Self::Place(index, bounds) => {
                bounds.give_to(layout.regions.get_mut(index)?);
                Some(index)
            }
            Self::Reorder { from, to } => {
                ListMove { from, to }.apply(&mut layout.regions);
                Some(to)
            }
            Self::Delete(index) => {
                layout.regions.get(index)?;
                layout.regions.remove(index);
                Some(index.saturating_sub(1))
            }
            Self::Duplicate(index) => add(layout, layout.regions.get(index)?.clone(), text_width),
            Self::Add(region) => add(layout, *region, text_width),
            Self::AddItem(id) => add(layout, project.item(id)?.as_region()?, text_width),
        }
    }
}

fn add(
    layout: &mut Layout,
    mut new: Region,
    text_width: &dyn Fn(&Region) -> usize,
) -> Option<usize> {
    if layout.regions.len() >= Layout::MOST_REGIONS {
        return None;
    }
    let occupant = |region: &Region| Occupant {
        extent: Bounds::of(region).columns,
        needs: match region.content {
            RegionContent::Message(_) => Some(text_width(region).max(LEAST_TEXT_WIDTH) as i32),
            RegionContent::Bar(_) | RegionContent::Chart(_) => Some(LEAST_WIDTH),
            RegionContent::Icon(_) | RegionContent::Picture(_) | RegionContent::Frames(_) => None,
        },
    };
    let mut occupants: Vec<Occupant> = layout.regions.iter().map(occupant).collect();
    let columns = placing::make_room(&mut occupants, wish_of(&new));
    for (region, occupant) in layout.regions.iter_mut().zip(occupants) {
        set_columns(region, occupant.extent);
    }
    set_columns(&mut new, columns);

    let index = layout.regions.len();
    layout.regions.push(new);
    if lies_over_another(layout, index) && layout.regions[index].message().is_some() {
        layout.regions[index].darkens_ground = true;
    }
    Some(index)
}

fn set_columns(region: &mut Region, columns: Extent) {
    let rows = Bounds::of(region).rows;
    Bounds { columns, rows }.give_to(region);
}

fn wish_of(region: &Region) -> Wish {
    let flexible = |usual| Wish::Flexible {
        least: LEAST_WIDTH,
        usual,
    };
    match region.content {
        RegionContent::Bar(_) => flexible(USUAL_BAR_WIDTH),
        RegionContent::Message(_) | RegionContent::Chart(_) => flexible(USUAL_WIDTH),
        RegionContent::Icon(_) | RegionContent::Picture(_) | RegionContent::Frames(_) => {
            Wish::Exactly(region.width as i32)
        }
    }
}

pub fn lies_over_another(layout: &Layout, index: usize) -> bool {
    let bounds = Bounds::of(&layout.regions[index]);
    let mut earlier = layout.regions[..index].iter().map(Bounds::of);
    earlier.any(|other| other.overlaps(bounds))
}
