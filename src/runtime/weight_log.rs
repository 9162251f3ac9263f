//! A scale's readings as a CSV file. No cell holds text from a user or a device, so none can be a formula.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write},
    path::Path,
    time::Duration,
};

use crate::{
    bus::Weighing,
    engine::{LogState, Moment},
    files,
    problem::{Problem, Result},
    project::{LogRate, LogRequest},
    protocol::ricelake::{Condition, Decimal},
};

const HEADING: [&str; 5] = ["time", "weight", "unit", "mode", "status"];
/// A scale counts as emptied below this part of its last load.
const EMPTY_BELOW: Decimal = Decimal::from_parts(1, 0, 0, false, 1);
/// Rows kept while the file cannot be written, as when a spreadsheet has locked it.
const MOST_WAITING: usize = 20_000;

pub(super) struct WeightLog {
    pub state: LogState,
    waiting: Vec<[String; 5]>,
    next_row: Duration,
    /// The last weighing, while it is on the scale, and whether the scale has moved since.
    load: Option<(Decimal, bool)>,
}

/// Adds to an earlier log, and refuses any other file. Returns whether it had to start one.
///
/// The file is opened for each write, so that no row goes to one that has been deleted or moved.
fn append(path: &Path, rows: &[[String; 5]]) -> Result<bool> {
    let failed = |error| files::unwritable(path, &error);
    let file = File::options()
        .create(true)
        .append(true)
        .read(true)
        .open(path)
        .map_err(failed)?;
    let mut first = Vec::new();
    BufReader::new((&file).take(256))
        .read_until(b'\n', &mut first)
        .map_err(failed)?;
    if !first.is_empty() && crate::files::decode_text(&first).0.trim_end() != HEADING.join(",") {
        let what = format!(
            "{} is not a weight log, so it was left as it is.",
            files::name(path)
        );
        return Err(Problem::new(what, "Choose a new name."));
    }
    if !rows.is_empty() && !first.is_empty() {
        end_last_line(&file).map_err(failed)?;
    }
    let mut writer = csv::Writer::from_writer(file);
    for row in first
        .is_empty()
        .then(|| HEADING.map(String::from))
        .iter()
        .chain(rows)
    {
        writer
            .write_record(row)
            .map_err(io::Error::from)
            .map_err(failed)?;
    }
    writer.flush().map_err(failed)?;
    Ok(first.is_empty())
}

/// A power cut, or an editor, may have left it open.
fn end_last_line(mut file: &File) -> io::Result<()> {
    let mut last = [0];
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut last)?;
    if last == *b"\n" {
        Ok(())
    } else {
        file.write_all(b"\n")
    }
}

impl WeightLog {
    /// One whose file cannot be written starts with that as its trouble.
    pub fn open(request: LogRequest) -> Self {
        let state = LogState {
            trouble: append(&request.path, &[]).err(),
            request,
            rows: 0,
        };
        Self {
            state,
            waiting: Vec::new(),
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
        let Some((weight, condition)) = weighing
            .reading
            .as_ref()
            .ok()
            .and_then(|it| Some((it.weight?, it.condition)))
        else {
            return false;
        };
        self.load.take_if(|(last, _)| weight < *last * EMPTY_BELOW);
        if let Some((_, moved)) = &mut self.load {
            *moved |= condition == Condition::Motion;
        }
        let is_new = self
            .load
            .is_none_or(|(last, moved)| moved && weight != last);
        if !weighing.is_settled() || weight <= Decimal::ZERO {
            return false;
        }
        self.load = Some((weight, false));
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
            self.waiting.push(row(weighing, moment));
        }
        let path = &self.state.request.path;
        if self.waiting.is_empty() && self.state.trouble.is_none() && path.exists() {
            return None;
        }
        let written = append(path, &self.waiting);
        let was_failing =
            std::mem::replace(&mut self.state.trouble, written.clone().err()).is_some();
        match written {
            Err(_) => self.trouble().filter(|_| !was_failing),
            Ok(started_again) => {
                self.state.rows += std::mem::take(&mut self.waiting).len() as u64;
                let what = format!("{} was deleted or moved.", files::name(path));
                started_again
                    .then(|| Problem::new(what, "The log goes on in a new file of that name."))
            }
        }
    }
}

/// Rows that still cannot be written when the log ends go to a second log beside it.
impl Drop for WeightLog {
    fn drop(&mut self) {
        let path = &self.state.request.path;
        if !self.waiting.is_empty() && append(path, &self.waiting).is_err() {
            _ = append(&path.with_extension("more.csv"), &self.waiting);
        }
    }
}

fn row(weighing: &Weighing, moment: Moment) -> [String; 5] {
    let reading = weighing.reading.as_ref().ok();
    [
        moment.local.strftime("%Y-%m-%d %H:%M:%S%.3f").to_string(),
        reading
            .and_then(|reading| reading.weight)
            .map(|weight| weight.to_string())
            .unwrap_or_default(),
        reading
            .and_then(|reading| reading.unit)
            .map(|unit| unit.to_string())
            .unwrap_or_default(),
        reading
            .map_or("", |reading| if reading.net { "net" } else { "gross" })
            .into(),
        reading.map_or("no reading".into(), |reading| reading.condition.to_string()),
    ]
}
