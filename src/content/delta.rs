//! Turns pictures into `I` commands, with as few bytes as replacing commands allow.

use super::{Picture, Placing, Stripe};
use crate::protocol::readerboard::{Board, Column, Image, Position, Transition, WIDTH};

/// One command that draws all of `picture` as `placing` says.
pub fn whole(picture: &Picture, board: Board, placing: Placing) -> Image {
    let shown = picture.on(board);
    let stripes = &shown.0[..WIDTH - usize::from(placing.column)];
    let planes = (0..board.spec().planes).map(|plane| {
        let columns = stripes.iter().map(|stripe| stripe.0[plane]).collect();
        // Only the first plane clears, so only it must span the dark columns.
        if plane == 0 && !placing.merge { columns } else { trimmed(columns) }
    });
    Image {
        merge: placing.merge,
        at: Position::Column(placing.column),
        transition: placing.transition,
        planes: planes.collect(),
    }
}

fn trimmed(mut columns: Vec<u8>) -> Vec<u8> {
    columns.truncate(columns.iter().rposition(|&rows| rows != 0).map_or(0, |last| last + 1));
    columns
}

/// Whether sending the planes in `sent` for one column turns `old` into `new`.
fn suffices(sent: usize, old: Stripe, new: Stripe) -> bool {
    let before = if sent & 1 == 1 { Stripe::default() } else { old };
    (0..4).all(|plane| new.0[plane] == before.0[plane] | if sent >> plane & 1 == 1 { new.0[plane] } else { 0 })
}

/// The cheapest commands that turn `old` into `new`, where each frame costs `framing` bytes more.
///
/// A command's planes all start together and each may stop early, so going right the set of planes being
/// sent can only shrink, unless a new command starts. Overlapping commands are never cheaper: the later
/// one can take over the earlier one's planes at no cost. That leaves a shortest path over those sets.
pub fn changes(old: &Picture, new: &Picture, board: Board, framing: usize) -> Vec<Image> {
    let (old, new) = (old.on(board), new.on(board));
    let planes = board.spec().planes;
    let sets = 1 << planes;
    let opening = 4 + planes + framing;

    let mut cost = [usize::MAX; 16];
    cost[0] = 0;
    // For each column and set: the set before it, and whether a command starts here.
    let mut came_from = [[(0, false); 16]; WIDTH];
    for (x, came_from) in came_from.iter_mut().enumerate() {
        let mut next = [usize::MAX; 16];
        for set in (0..sets).filter(|&set| suffices(set, old.0[x], new.0[x])) {
            for before in (0..sets).filter(|&before| cost[before] != usize::MAX) {
                let starts = set & !before != 0;
                let total = cost[before] + 2 * set.count_ones() as usize + if starts { opening } else { 0 };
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
        for (plane, columns) in images.last_mut().into_iter().flat_map(|image| image.planes.iter_mut().enumerate()) {
            columns.extend((set >> plane & 1 == 1).then_some(new.0[x].0[plane]));
        }
    }
    images
}

fn replacing(x: usize, planes: Vec<Vec<u8>>) -> Image {
    Image { merge: false, at: Position::Column(Column::clamped(x)), transition: Transition::None, planes }
}

/// Cuts a command into ones at most `columns` wide, so that others get a turn on the bus.
/// A transition needs the whole picture at once and stays as it is.
pub fn split(image: Image, columns: usize) -> Vec<Image> {
    let width = image.planes.iter().map(Vec::len).max().unwrap_or(0);
    let (Position::Column(start), Transition::None, true) = (image.at, image.transition, width > columns) else {
        return vec![image];
    };
    let piece = |offset: usize| {
        let planes = image.planes.iter().enumerate().map(|(plane, all)| {
            let part = all.iter().copied().skip(offset).take(columns).collect();
            if plane == 0 { part } else { trimmed(part) }
        });
        Image { merge: image.merge, ..replacing(usize::from(start) + offset, planes.collect()) }
    };
    (0..width).step_by(columns).map(piece).filter(|piece| piece.planes.iter().any(|plane| !plane.is_empty())).collect()
}
