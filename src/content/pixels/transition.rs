//! The pictures between one picture and the next.

use std::time::Duration;

use crate::{
    content::{Picture, Stripe},
    protocol::readerboard::{HEIGHT, Transition, WIDTH},
};

/// Transitions and scrolls move one column or row in this time, by the guide and on a fast board.
pub const NOMINAL_STEP: Duration = Duration::from_millis(100);
/// A Mega starts to wait only when it has drawn the last step.
pub const STEP: Duration = Duration::from_millis(106);

/// How many moves a transition makes. A random one counts as the longest.
pub fn steps(transition: Transition) -> usize {
    use Transition::*;
    match transition {
        None => 0,
        ScrollLeft | ScrollRight | WipeLeft | WipeRight | Random => WIDTH,
        OpenSideways => WIDTH / 2,
        ScrollUp | ScrollDown | WipeUp | WipeDown => HEIGHT,
        OpenVertically => HEIGHT / 2,
    }
}

/// The longest that it takes.
pub fn duration(transition: Transition) -> Duration {
    STEP * steps(transition) as u32
}

/// A stand-in for the sign's own random choice.
pub fn pick(transition: Transition, seed: u64) -> Transition {
    if transition != Transition::Random {
        return transition;
    }
    let effects: Vec<Transition> = Transition::all()
        .filter(|effect| !matches!(effect, Transition::None | Transition::Random))
        .collect();
    fastrand::Rng::with_seed(seed)
        .choice(effects)
        .unwrap_or(transition)
}

/// What a transition ends on, if the picture that it brings on changes from `old` to `new` after `step` moves.
/// The part of `old` that is already there stays.
pub(in crate::content) fn redirected(
    transition: Transition,
    old: &Picture,
    new: &Picture,
    step: usize,
) -> Picture {
    use Transition::*;
    // The wipe that uncovers the pixels in the order in which the transition brings them on.
    let same_order = match transition {
        ScrollLeft => WipeLeft,
        ScrollRight => WipeRight,
        ScrollUp => WipeDown,
        ScrollDown => WipeUp,
        wipe => wipe,
    };
    frame(same_order, new, old, step)
}

/// The picture after `step` moves from `old` towards `new`.
pub fn frame(transition: Transition, old: &Picture, new: &Picture, step: usize) -> Picture {
    use Transition::*;
    if step >= steps(transition) {
        return *new;
    }
    let top_rows = |count: usize| ((1u16 << count) - 1) as u8;
    Picture(std::array::from_fn(|x| {
        let was = old.0[x];
        let is = new.0[x];
        let either = |uncovered: bool| if uncovered { is } else { was };

        match transition {
            None | Random => is,
            ScrollLeft if x + step < WIDTH => old.0[x + step],
            ScrollLeft => new.0[x + step - WIDTH],
            ScrollRight if x >= step => old.0[x - step],
            ScrollRight => new.0[WIDTH - step + x],
            ScrollUp => stacked(was, is, step),
            ScrollDown => stacked(is, was, HEIGHT - step),
            WipeLeft => either(x < step),
            WipeRight => either(x >= WIDTH - step),
            WipeUp => was.under(is, !top_rows(HEIGHT - step)),
            WipeDown => was.under(is, top_rows(step)),
            OpenSideways => either((WIDTH / 2 - step..WIDTH / 2 + step).contains(&x)),
            OpenVertically => was.under(is, top_rows(2 * step) << (HEIGHT / 2 - step)),
        }
    }))
}

/// Eight rows of the sixteen that `top` and `bottom` make, starting at `from_row`.
fn stacked(top: Stripe, bottom: Stripe, from_row: usize) -> Stripe {
    Stripe(std::array::from_fn(|plane| {
        let both = u16::from_le_bytes([top.0[plane], bottom.0[plane]]);
        (both >> from_row) as u8
    }))
}
