//! Corrects a flash's own timing for a sign whose matrix is lit.
//!
//! Every fade has 256 steps, even a fade of no length, and a step takes at least one pass of the
//! firmware's main loop. A lit matrix slows that loop, so short fades take far longer than asked.

use crate::protocol::readerboard::{FlashTiming, Tenths};

/// The shortest fade that takes about as long whether the matrix is lit, dark or dimmed.
const SHORTEST_FADE_TENTHS: u8 = 3;
const FADE_ON_LIT_SIGN_SECONDS: f64 = 0.293;
const SECONDS_FOR_EACH_MS_OF_A_STEP: f64 = 0.259;
/// A period that is off by less than this share goes without a warning.
const TOLERANCE: f64 = 0.15;

fn seconds(time: Tenths) -> f64 {
    f64::from(time.get()) / 10.0
}

fn fade_seconds_when_lit(fade: Tenths) -> f64 {
    // The firmware rounds the time of one step down to whole milliseconds.
    let step_ms = u32::from(fade.get()) * 100 / 255;
    (f64::from(step_ms) * SECONDS_FOR_EACH_MS_OF_A_STEP).max(FADE_ON_LIT_SIGN_SECONDS)
}

fn period_as_asked(timing: FlashTiming) -> f64 {
    seconds(timing.up) + seconds(timing.on) + seconds(timing.down) + seconds(timing.off)
}

fn period_when_lit(timing: FlashTiming) -> f64 {
    let fades = fade_seconds_when_lit(timing.up) + fade_seconds_when_lit(timing.down);
    fades + seconds(timing.on) + seconds(timing.off)
}

/// The timing to send, so that each step lasts as long as was asked while the matrix is lit.
pub fn for_lit_matrix(asked: FlashTiming) -> FlashTiming {
    let at_least_shortest =
        |fade: Tenths| Tenths::clamped(fade.get().max(SHORTEST_FADE_TENTHS).into());
    let nearest = |seconds: f64| Tenths::clamped((seconds * 10.0).round().max(0.0) as usize);

    let up = at_least_shortest(asked.up);
    let down = at_least_shortest(asked.down);
    let left_for_holding =
        period_as_asked(asked) - fade_seconds_when_lit(up) - fade_seconds_when_lit(down);
    let on_seconds = seconds(asked.up) + seconds(asked.on) - fade_seconds_when_lit(up);
    let on = nearest(on_seconds.min(left_for_holding));
    let off = nearest(left_for_holding - seconds(on));
    FlashTiming { up, on, down, off }
}

/// Says so if `sent` does not give the steps that were `asked` for while the matrix is lit.
pub fn warning(asked: FlashTiming, sent: FlashTiming) -> Option<String> {
    let wanted = period_as_asked(asked);
    let real = period_when_lit(sent);
    let is_off = (real - wanted).abs() > wanted * TOLERANCE;
    is_off.then(|| {
        format!(
            "While the sign shows anything, each step of this flash takes {real:.1} s, not {wanted:.1} s."
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timing(tenths: [usize; 4]) -> FlashTiming {
        let [up, on, down, off] = tenths.map(Tenths::clamped);
        FlashTiming { up, on, down, off }
    }

    #[test]
    fn the_periods_are_those_measured_on_the_firmware() {
        for (sent, measured) in [([0, 1, 0, 1], 0.75), ([0, 5, 0, 5], 1.55), ([5; 4], 1.56)] {
            assert!((period_when_lit(timing(sent)) - measured).abs() < 0.05);
        }
    }

    #[test]
    fn every_period_that_can_be_had_is_corrected_and_the_rest_get_a_warning() {
        let mut random = fastrand::Rng::with_seed(23);
        for _ in 0..2000 {
            let asked = timing(std::array::from_fn(|_| random.usize(..20)));
            let is_too_short = period_as_asked(asked) < 0.55;
            let warning = warning(asked, for_lit_matrix(asked));
            assert_eq!(warning.is_some(), is_too_short, "{asked:?}");
        }
        assert!(warning(timing([0, 1, 0, 1]), for_lit_matrix(timing([0, 1, 0, 1]))).is_some());
    }
}
