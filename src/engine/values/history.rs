//! What a number has been, for charts.

use std::time::Duration;

use crate::content::layout::Chart;

/// When there are this many samples, the older ones are thinned. About 1,700 span the longest chart.
const MOST_SAMPLES: usize = 2048;
/// A value that changes sooner than this after its last sample replaces that sample.
const FINEST: Duration = Duration::from_millis(100);
/// A window is at most its age divided by this, which is less than a column of any chart that shows it.
const SAMPLES_FOR_AN_AGE: u32 = 96;

#[derive(Clone, Copy, Debug)]
struct Sample {
    at: Duration,
    /// `None` is unknown.
    number: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct NumberHistory {
    /// Oldest first. Each holds until the next.
    samples: Vec<Sample>,
}

impl NumberHistory {
    pub fn record(&mut self, number: Option<f64>, now: Duration) {
        match self.samples.last_mut() {
            Some(last) if last.number == number => {}
            Some(last) if now < last.at + FINEST => last.number = number,
            _ => self.samples.push(Sample { at: now, number }),
        }
        if self.samples.len() >= MOST_SAMPLES {
            self.thin(now);
        }
    }

    /// Keeps the newest sample of each window. The windows are fixed on the clock and double with age, so thinning
    /// again adds no error.
    fn thin(&mut self, now: Duration) {
        let longest_span = Duration::from_secs((*Chart::SECONDS.end()).into());
        let mut kept: Vec<Sample> = Vec::new();
        for sample in self.samples.iter().rev() {
            let age = now.saturating_sub(sample.at);
            let doublings = (age / SAMPLES_FOR_AN_AGE).as_millis().max(1).ilog2();
            let window = |sample: &Sample| sample.at.as_millis() >> doublings;
            if kept
                .last()
                .is_some_and(|newer| window(newer) == window(sample))
            {
                continue;
            }
            kept.push(*sample);
            if age > longest_span {
                break;
            }
        }
        kept.reverse();
        self.samples = kept;
    }

    fn at(&self, time: Duration) -> Option<f64> {
        let later = self.samples.partition_point(|sample| sample.at <= time);
        self.samples[..later].last()?.number
    }

    /// The number at the end of each of `slots` equal parts of `span`, oldest first. The last part is still running.
    ///
    /// The parts are fixed on the clock, so a chart moves by whole columns and keeps its shape.
    pub fn slots(&self, span: Duration, slots: usize, now: Duration) -> Vec<Option<f64>> {
        let slot_nanos = (span.as_nanos() / slots.max(1) as u128).max(1);
        let running = now.as_nanos() / slot_nanos;
        let number = |slots_ago: usize| {
            let slot = running.checked_sub(slots_ago as u128)?;
            let end = (slot + 1) * slot_nanos - 1;
            self.at(Duration::from_nanos(end as u64))
        };
        (0..slots).rev().map(number).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_days_of_changes_stay_bounded_and_right_to_within_a_column() {
        let mut history = NumberHistory::default();
        let now = Duration::from_hours(240);
        for second in 0..=now.as_secs() {
            history.record(Some(second as f64), Duration::from_secs(second));
            assert!(history.samples.len() < MOST_SAMPLES);
        }
        for column_seconds in [1, 60, 9450] {
            let span = Duration::from_secs(64 * column_seconds);
            let numbers = history.slots(span, 64, now);
            for (columns_ago, number) in numbers.into_iter().rev().enumerate() {
                let expected = (now.as_secs() - columns_ago as u64 * column_seconds) as f64;
                let error = (number.unwrap() - expected).abs();
                assert!(
                    error <= column_seconds as f64,
                    "{span:?} {columns_ago}: {error}"
                );
            }
        }
    }

    #[test]
    fn a_time_when_the_value_was_unknown_is_a_gap() {
        let mut history = NumberHistory::default();
        for (second, number) in [(1, Some(5.0)), (3, None), (4, Some(7.0))] {
            history.record(number, Duration::from_secs(second));
        }
        let numbers = history.slots(Duration::from_secs(6), 6, Duration::from_secs(4));
        assert_eq!(numbers, [None, None, Some(5.0), Some(5.0), None, Some(7.0)]);
    }
}
