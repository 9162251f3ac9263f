//! The least bytes that any run of replacing `I` commands needs, by exhaustive search.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashSet},
};

use signalbox::{
    content::{Picture, Stripe, sign::guard::harmless_stripe},
    protocol::readerboard::Board,
};

/// Two pictures that differ within the first `columns`.
pub fn case(seed: u64, columns: usize) -> (Picture, Picture) {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut old, mut new) = (Picture::BLANK, Picture::BLANK);
    for x in 0..columns {
        let mut stripe = || {
            harmless_stripe(Stripe(std::array::from_fn(|_| {
                if random.bool() { random.u8(..4) } else { 0 }
            })))
        };
        (old.0[x], new.0[x]) = (stripe(), stripe());
        if random.u8(..5) < if columns > 4 { 3 } else { 1 } {
            new.0[x] = old.0[x];
        }
    }
    (old, new)
}

/// Dijkstra over what the sign shows. Every start and every length of every plane is tried, overlaps included.
/// No command may carry a flashing pixel without one of its colours.
pub fn bytes(old: &Picture, new: &Picture, board: Board, columns: usize) -> usize {
    let planes = board.spec().planes;
    let start = |picture: &Picture| {
        picture.on(board).0[..columns]
            .iter()
            .map(|stripe| stripe.0)
            .collect::<Vec<_>>()
    };
    let (goal, mut seen) = (start(new), HashSet::new());
    let mut queue = BinaryHeap::from([Reverse((0, start(old)))]);
    loop {
        let Reverse((cost, shown)) = queue.pop().unwrap();
        if shown == goal {
            return cost;
        }
        if !seen.insert(shown.clone()) {
            continue;
        }
        for from in 0..columns {
            let choices = columns - from + 1;
            for choice in 1..choices.pow(planes as u32) {
                let (mut next, mut cost) = (shown.clone(), cost + "I.0.".len() + planes + 1);
                let mut sent = vec![Stripe::default(); columns];
                for plane in 0..planes {
                    let length = choice / choices.pow(plane as u32) % choices;
                    for x in from..from + length {
                        if plane == 0 {
                            next[x] = [0; 4];
                        }
                        next[x][plane] |= goal[x][plane];
                        sent[x].0[plane] = goal[x][plane];
                    }
                    cost += 2 * length;
                }
                if !seen.contains(&next)
                    && sent.iter().all(|&stripe| stripe == harmless_stripe(stripe))
                {
                    queue.push(Reverse((cost, next)));
                }
            }
        }
    }
}
