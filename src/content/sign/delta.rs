//! Turns pictures into the commands that draw them soonest: `I` for pixels, and bars for a move to the left.

use super::guard::{harmless_picture, harmless_stripe};
use crate::{
    content::{Picture, Stripe},
    protocol::readerboard::{
        BarHeight, Board, Column, Command, Image, Position, SignString, Transition, WIDTH,
    },
};

/// How a picture goes onto the sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Placing {
    /// Where the picture's left edge goes. Columns before it stay as they are.
    pub column: Column,
    pub merge: bool,
    pub transition: Transition,
}

/// The commands that draw all of `picture` as `placing` says.
pub fn draw(picture: &Picture, board: Board, placing: Placing) -> Vec<Command> {
    let mut commands = Vec::new();
    // The 2024 firmware starts a transition from the picture that it had before the last text.
    // An empty text brings that up to date.
    if board.is_2024() && placing.transition != Transition::None {
        commands.push(Command::Text {
            merge: true,
            transition: Transition::None,
            text: SignString::default(),
        });
    }
    commands.push(Command::Image(whole(picture, board, placing)));
    commands
}

/// Moves the whole picture one column left, and fills the last with `entering`.
pub fn shift(entering: Stripe, board: Board) -> Vec<Command> {
    let entering = harmless_stripe(entering);
    if board.is_rgb() {
        let colours = std::array::from_fn(|row| entering.colour(row));
        return vec![Command::ColourBar(colours)];
    }
    let mut commands = vec![empty_bar()];
    if entering.lit() != 0 {
        let mut planes = vec![Vec::new(); board.spec().planes.max(1)];
        planes[0].push(entering.lit());
        commands.push(Command::Image(replacing(WIDTH - 1, planes)));
    }
    commands
}

/// The shortest command that moves the picture one column left.
fn empty_bar() -> Command {
    Command::Bar(BarHeight::default())
}

/// The quickest commands that turn `old` into `new`, where each costs `overhead` bytes more than its own.
pub fn quickest(old: &Picture, new: &Picture, board: Board, overhead: usize) -> Vec<Command> {
    let old = old.on(board);
    let new = harmless_picture(new).on(board);
    let redraw = |from: &Picture| {
        let images = changes(from, &new, board, overhead);
        images.into_iter().map(Command::Image)
    };
    let by_redrawing: Vec<Command> = redraw(&old).collect();
    let Some(distance) = move_to_the_left(&old, &new) else {
        return by_redrawing;
    };

    let entering = &new.0[WIDTH - distance..];
    let mut by_shifting = Vec::new();
    for &stripe in entering {
        if stripe.lit() == 0 {
            by_shifting.push(empty_bar());
        } else {
            by_shifting.extend(shift(stripe, board));
        }
    }
    let mut shifted = old;
    shifted.0.rotate_left(distance);
    shifted.0[WIDTH - distance..].copy_from_slice(entering);
    by_shifting.extend(redraw(&shifted));

    let cost = |commands: &[Command]| -> usize {
        let length = |command: &Command| command.encode(board).map_or(0, |bytes| bytes.len());
        commands.iter().map(|it| overhead + length(it)).sum()
    };
    if cost(&by_shifting) < cost(&by_redrawing) {
        by_shifting
    } else {
        by_redrawing
    }
}

/// How far `old` has moved, if a move explains three in four of the columns that differ.
/// What stands still would jump aside and back, so a smaller share is not worth it.
fn move_to_the_left(old: &Picture, new: &Picture) -> Option<usize> {
    let wrong_columns = |by: usize| {
        old.0[by..]
            .iter()
            .zip(&new.0)
            .filter(|(old, new)| old != new)
            .count()
    };
    let unmoved = wrong_columns(0);
    (1..WIDTH / 2)
        .filter(|&by| 4 * wrong_columns(by) < unmoved)
        .min_by_key(|&by| by + wrong_columns(by))
}

/// One command that draws all of `picture` as `placing` says.
fn whole(picture: &Picture, board: Board, placing: Placing) -> Image {
    let shown = harmless_picture(picture).on(board);
    let stripes = &shown.0[..WIDTH - usize::from(placing.column)];
    let planes = (0..board.spec().planes).map(|plane| {
        let columns = stripes.iter().map(|stripe| stripe.0[plane]).collect();
        // Only the first plane clears, so only it must span the dark columns.
        if plane == 0 && !placing.merge {
            columns
        } else {
            trimmed(columns)
        }
    });
    Image {
        merge: placing.merge,
        at: Position::Column(placing.column),
        transition: placing.transition,
        planes: planes.collect(),
    }
}

/// Without the dark columns at the end.
fn trimmed(mut columns: Vec<u8>) -> Vec<u8> {
    while columns.last() == Some(&0) {
        columns.pop();
    }
    columns
}

/// The planes that are sent for one column, with a bit for each.
type PlaneSet = usize;
const MOST_PLANE_SETS: usize = 16;

fn has_plane(set: PlaneSet, plane: usize) -> bool {
    set >> plane & 1 == 1
}

/// Whether `set` can only follow `before` in a new command, because it has a plane that has ended.
fn needs_new_command(before: PlaneSet, set: PlaneSet) -> bool {
    set & !before != 0
}

/// Whether sending these planes for one column turns `old` into `new`.
/// A flashing pixel is never sent without one of its colours, in case the sign does not show `old`.
fn suffices(sent: PlaneSet, old: Stripe, new: Stripe) -> bool {
    // The first plane clears the column, and the others add to it.
    let kept = if has_plane(sent, 0) {
        Stripe::default()
    } else {
        old
    };
    let added = Stripe(std::array::from_fn(|plane| {
        if has_plane(sent, plane) {
            new.0[plane]
        } else {
            0
        }
    }));
    let gives_new = (0..4).all(|plane| new.0[plane] == kept.0[plane] | added.0[plane]);
    gives_new && added == harmless_stripe(added)
}

/// The cheapest `I` commands that turn `old` into `new`, where each costs `overhead` bytes more than its own.
pub fn changes(old: &Picture, new: &Picture, board: Board, overhead: usize) -> Vec<Image> {
    let old = old.on(board);
    let new = harmless_picture(new).on(board);
    let planes = board.spec().planes;

    let mut images: Vec<Image> = Vec::new();
    let mut before: PlaneSet = 0;
    for (x, set) in cheapest_sets(&old, &new, planes, overhead)
        .into_iter()
        .enumerate()
    {
        if needs_new_command(before, set) {
            images.push(replacing(x, vec![Vec::new(); planes]));
        }
        if let Some(image) = images.last_mut() {
            for plane in (0..planes).filter(|&plane| has_plane(set, plane)) {
                image.planes[plane].push(new.0[x].0[plane]);
            }
        }
        before = set;
    }
    images
}

/// The planes to send for each column.
///
/// A command's planes all start together and each may stop early, so going right the set of planes being
/// sent can only shrink, unless a new command starts. Overlapping commands are never cheaper: the later
/// one can take over the earlier one's planes at no cost. That leaves a shortest path over those sets.
fn cheapest_sets(
    old: &Picture,
    new: &Picture,
    planes: usize,
    overhead: usize,
) -> [PlaneSet; WIDTH] {
    const UNREACHED: usize = usize::MAX;
    const BYTES_FOR_A_COLUMN: usize = 2;
    let bytes_for_a_command = 4 + planes + overhead;
    let sets = || 0..1 << planes;

    // The fewest bytes for the columns so far, by the set of the last of them.
    let mut cost = [UNREACHED; MOST_PLANE_SETS];
    cost[0] = 0;
    // For each column and set, the set before it on the cheapest path.
    let mut came_from: [[PlaneSet; MOST_PLANE_SETS]; WIDTH] = [[0; MOST_PLANE_SETS]; WIDTH];
    for (x, came_from) in came_from.iter_mut().enumerate() {
        let mut next_cost = [UNREACHED; MOST_PLANE_SETS];
        for set in sets().filter(|&set| suffices(set, old.0[x], new.0[x])) {
            for before in sets().filter(|&before| cost[before] != UNREACHED) {
                let mut total = cost[before] + BYTES_FOR_A_COLUMN * set.count_ones() as usize;
                if needs_new_command(before, set) {
                    total += bytes_for_a_command;
                }
                if total < next_cost[set] {
                    next_cost[set] = total;
                    came_from[set] = before;
                }
            }
        }
        cost = next_cost;
    }

    let mut set = sets().min_by_key(|&set| cost[set]).unwrap_or(0);
    let mut path = [0; WIDTH];
    for x in (0..WIDTH).rev() {
        path[x] = set;
        set = came_from[x][set];
    }
    path
}

/// An image that replaces the columns from `x` at once.
fn replacing(x: usize, planes: Vec<Vec<u8>>) -> Image {
    Image {
        merge: false,
        at: Position::Column(Column::clamped(x)),
        transition: Transition::None,
        planes,
    }
}

/// Cuts a command into ones at most `columns` wide, so that others get a turn on the bus.
/// A transition needs the whole picture at once and stays as it is.
pub fn split(image: Image, columns: usize) -> Vec<Image> {
    let width = image.planes.iter().map(Vec::len).max().unwrap_or(0);
    let Position::Column(start) = image.at else {
        return vec![image];
    };
    if image.transition != Transition::None || width <= columns {
        return vec![image];
    }
    let piece = |offset: usize| {
        let planes = image.planes.iter().enumerate().map(|(plane, all)| {
            let part = all.iter().copied().skip(offset).take(columns).collect();
            if plane == 0 { part } else { trimmed(part) }
        });
        Image {
            merge: image.merge,
            ..replacing(usize::from(start) + offset, planes.collect())
        }
    };
    (0..width)
        .step_by(columns)
        .map(piece)
        .filter(|piece| piece.planes.iter().any(|plane| !plane.is_empty()))
        .collect()
}
