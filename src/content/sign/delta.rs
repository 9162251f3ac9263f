//! Turns pictures into the commands that draw them soonest: `I` for pixels, and bars for a move to the left.

use super::guard::{harmless_picture, harmless_stripe};
use crate::{
    content::{Picture, Stripe},
    protocol::readerboard::{
        BarHeight, Board, Column, Command, Image, Position, SignString, Transition, WIDTH,
    },
};

/// How a picture goes onto the sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Placing {
    /// Where the picture's left edge goes. Columns before it stay as they are.
    pub column: Column,
    pub merge: bool,
    pub transition: Transition,
}

/// The commands that draw all of `picture` as `placing` says.
pub fn draw(picture: &Picture, board: Board, placing: Placing) -> Vec<Command> {
    // The 2024 firmware starts a transition from the picture that it had before the last text.
    let is_stale = board.is_2024() && placing.transition != Transition::None;
    let no_text = Command::Text {
        merge: true,
        transition: Transition::None,
        text: SignString::default(),
    };
    is_stale
        .then_some(no_text)
        .into_iter()
        .chain([Command::Image(whole(picture, board, placing))])
        .collect()
}

/// Moves the whole picture one column left, and fills the last with `entering`.
pub fn shift(entering: Stripe, board: Board) -> Vec<Command> {
    if board.is_rgb() {
        let entering = harmless_stripe(entering);
        return vec![Command::ColourBar(std::array::from_fn(|row| {
            entering.colour(row)
        }))];
    }
    let mut planes = vec![Vec::new(); board.spec().planes.max(1)];
    planes[0].push(harmless_stripe(entering).lit());
    let column = (planes[0] != [0]).then(|| Command::Image(replacing(WIDTH - 1, planes)));
    [Command::Bar(BarHeight::default())]
        .into_iter()
        .chain(column)
        .collect()
}

/// The quickest commands that turn `old` into `new`, where each costs `overhead` bytes more than its own.
pub fn quickest(old: &Picture, new: &Picture, board: Board, overhead: usize) -> Vec<Command> {
    let (old, new) = (old.on(board), harmless_picture(new).on(board));
    let drawn = |old: &Picture| {
        changes(old, &new, board, overhead)
            .into_iter()
            .map(Command::Image)
    };
    let shifted = move_to_the_left(&old, &new).map(|by| {
        let moved = Picture(std::array::from_fn(|x| {
            if x + by < WIDTH {
                old.0[x + by]
            } else {
                new.0[x]
            }
        }));
        let step = |&entering: &Stripe| match entering.lit() {
            0 => vec![Command::Bar(BarHeight::default())],
            _ => shift(entering, board),
        };
        new.0[WIDTH - by..]
            .iter()
            .flat_map(step)
            .chain(drawn(&moved))
            .collect()
    });
    let cost = |commands: &Vec<Command>| -> usize {
        commands
            .iter()
            .map(|command| overhead + command.encode(board).map_or(0, |bytes| bytes.len()))
            .sum()
    };
    [drawn(&old).collect()]
        .into_iter()
        .chain(shifted)
        .min_by_key(cost)
        .unwrap_or_default()
}

/// How far `old` has moved, if a move explains three in four of the columns that differ.
/// What stands still would jump aside and back, so a smaller share is not worth it.
fn move_to_the_left(old: &Picture, new: &Picture) -> Option<usize> {
    let wrong = |by: usize| {
        old.0[by..]
            .iter()
            .zip(&new.0)
            .filter(|(old, new)| old != new)
            .count()
    };
    let unmoved = wrong(0);
    (1..WIDTH / 2)
        .filter(|&by| 4 * wrong(by) < unmoved)
        .min_by_key(|&by| by + wrong(by))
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

fn trimmed(mut columns: Vec<u8>) -> Vec<u8> {
    columns.truncate(
        columns
            .iter()
            .rposition(|&rows| rows != 0)
            .map_or(0, |last| last + 1),
    );
    columns
}

/// Whether sending the planes in `sent` for one column turns `old` into `new`.
/// A flashing pixel is never sent without one of its colours, in case the sign does not show `old`.
fn suffices(sent: usize, old: Stripe, new: Stripe) -> bool {
    let before = if sent & 1 == 1 {
        Stripe::default()
    } else {
        old
    };
    let added = Stripe(std::array::from_fn(|plane| {
        if sent >> plane & 1 == 1 {
            new.0[plane]
        } else {
            0
        }
    }));
    added == harmless_stripe(added)
        && (0..4).all(|plane| new.0[plane] == before.0[plane] | added.0[plane])
}

/// The cheapest `I` commands that turn `old` into `new`, where each costs `overhead` bytes more than its own.
///
/// A command's planes all start together and each may stop early, so going right the set of planes being
/// sent can only shrink, unless a new command starts. Overlapping commands are never cheaper: the later
/// one can take over the earlier one's planes at no cost. That leaves a shortest path over those sets.
pub fn changes(old: &Picture, new: &Picture, board: Board, overhead: usize) -> Vec<Image> {
    let (old, new) = (old.on(board), harmless_picture(new).on(board));
    let planes = board.spec().planes;
    let sets = 1 << planes;
    let opening = 4 + planes + overhead;

    let mut cost = [usize::MAX; 16];
    cost[0] = 0;
    // For each column and set: the set before it, and whether a command starts here.
    let mut came_from = [[(0, false); 16]; WIDTH];
    for (x, came_from) in came_from.iter_mut().enumerate() {
        let mut next = [usize::MAX; 16];
        for set in (0..sets).filter(|&set| suffices(set, old.0[x], new.0[x])) {
            for before in (0..sets).filter(|&before| cost[before] != usize::MAX) {
                let starts = set & !before != 0;
                let total =
                    cost[before] + 2 * set.count_ones() as usize + if starts { opening } else { 0 };
                if total < next[set] {
                    next[set] = total;
                    came_from[set] = (before, starts);
                }
            }
        }
        cost = next;
    }

    let mut set = (0..sets).min_by_key(|&set| cost[set]).unwrap_or(0);
    let mut path = [(0, false); WIDTH];
    for x in (0..WIDTH).rev() {
        let (before, starts) = came_from[x][set];
        path[x] = (set, starts);
        set = before;
    }

    let mut images: Vec<Image> = Vec::new();
    for (x, (set, starts)) in path.into_iter().enumerate() {
        if starts {
            images.push(replacing(x, vec![Vec::new(); planes]));
        }
        for (plane, columns) in images
            .last_mut()
            .into_iter()
            .flat_map(|image| image.planes.iter_mut().enumerate())
        {
            columns.extend((set >> plane & 1 == 1).then_some(new.0[x].0[plane]));
        }
    }
    images
}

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
    let (Position::Column(start), Transition::None, true) =
        (image.at, image.transition, width > columns)
    else {
        return vec![image];
    };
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
