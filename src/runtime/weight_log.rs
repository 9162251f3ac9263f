//! Decides which of a scale's readings are logged, and keeps those that cannot be written yet.

use std::{collections::VecDeque, time::Duration};

use super::weight_file::{LogRow, TIME_FORMAT, append};
use crate::{
    bus::Weighing,
    engine::{LogState, Moment},
    files,
    problem::Problem,
    project::{LogRate, LogRequest},
    protocol::ricelake::{Condition, Decimal},
};

/// A scale counts as emptied below this part of its last load.
const EMPTY_BELOW: Decimal = Decimal::from_parts(1, 0, 0, false, 1);
/// Rows kept while the file cannot be written, as when a spreadsheet has locked it.
const MOST_WAITING: usize = 20_000;

pub(super) struct WeightLog {
    pub state: LogState,
    waiting: VecDeque<LogRow>,
    /// When the next row is due, if rows come at an interval.
    next_row: Duration,
    /// The last settled load, until it is taken off the scale.
    load: Option<SettledLoad>,
}

#[derive(Clone, Copy)]
struct SettledLoad {
    weight: Decimal,
    has_moved_since: bool,
}

impl WeightLog {
    /// If the file cannot be written, `state.trouble` says why.
    pub fn open(request: LogRequest) -> Self {
        let state = LogState {
            trouble: append(&request.path, &mut VecDeque::new()).err(),
            request,
            rows: 0,
        };
        Self {
            state,
            waiting: VecDeque::new(),
            next_row: Duration::ZERO,
            load: None,
        }
    }

    pub fn trouble(&self) -> Option<Problem> {
        self.state
            .trouble
            .clone()
            .map(|problem| problem.about("Rows of the weight log are waiting"))
    }

    /// Whether a load has settled that is not the last one again.
    fn is_new_weighing(&mut self, weighing: &Weighing) -> bool {
        let Ok(reading) = &weighing.reading else {
            return false;
        };
        let Some(weight) = reading.weight else {
            return false;
        };

        if let Some(load) = &mut self.load {
            load.has_moved_since |= reading.condition == Condition::Motion;
            let is_emptied = weight < load.weight * EMPTY_BELOW;
            if is_emptied {
                self.load = None;
            }
        }
        if !weighing.is_settled() || weight <= Decimal::ZERO {
            return false;
        }

        let is_new = self
            .load
            .is_none_or(|load| load.has_moved_since && weight != load.weight);
        self.load = Some(SettledLoad {
            weight,
            has_moved_since: false,
        });
        is_new
    }

    fn is_due(&mut self, weighing: &Weighing) -> bool {
        let every = match self.state.request.rate {
            LogRate::EachWeighing => return self.is_new_weighing(weighing),
            LogRate::Seconds(seconds) => Duration::from_secs(seconds.into()),
        };
        let is_due = weighing.at >= self.next_row;
        if is_due {
            self.next_row = (self.next_row + every).max(weighing.at + every / 2);
        }
        is_due
    }

    /// Returns what the user must be told once.
    pub fn add(&mut self, weighing: &Weighing, moment: Moment) -> Option<Problem> {
        if self.is_due(weighing) && self.waiting.len() < MOST_WAITING {
            self.waiting.push_back(row(weighing, moment));
        }
        let path = &self.state.request.path;
        let existed = path.exists();
        let was_failing = self.state.trouble.is_some();
        if self.waiting.is_empty() && existed && !was_failing {
            return None;
        }

        let waiting_before = self.waiting.len();
        self.state.trouble = append(path, &mut self.waiting).err();
        self.state.rows += (waiting_before - self.waiting.len()) as u64;

        if self.state.trouble.is_some() {
            return if was_failing { None } else { self.trouble() };
        }
        if !existed {
            let what = format!("{} was deleted or moved.", files::name(path));
            return Some(Problem::new(
                what,
                "The log goes on in a new file of that name.",
            ));
        }
        None
    }
}

/// Rows that still cannot be written when the log ends go to a second log beside it.
impl Drop for WeightLog {
    fn drop(&mut self) {
        let path = &self.state.request.path;
        if !self.waiting.is_empty() && append(path, &mut self.waiting).is_err() {
            _ = append(&path.with_extension("more.csv"), &mut self.waiting);
        }
    }
}

fn row(weighing: &Weighing, moment: Moment) -> LogRow {
    let time = moment.local.strftime(TIME_FORMAT).to_string();
    let Ok(reading) = &weighing.reading else {
        return [&time, "", "", "", "no reading"].map(String::from);
    };
    let weight = reading.weight.map(|weight| weight.to_string());
    let unit = reading.unit.map(|unit| unit.to_string());
    let mode = if reading.net { "net" } else { "gross" };
    [
        time,
        weight.unwrap_or_default(),
        unit.unwrap_or_default(),
        mode.into(),
        reading.condition.to_string(),
    ]
}
