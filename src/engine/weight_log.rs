//! A scale's readings as a CSV file. No cell holds text from a user or a device, so none can be a formula.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::PathBuf,
    time::Duration,
};

use super::Moment;
use crate::{
    bus::Weighing,
    files,
    problem::{Problem, Result},
};

const HEADING: [&str; 5] = ["time", "weight", "unit", "mode", "status"];

#[derive(Clone, Debug)]
pub struct LogRequest {
    pub path: PathBuf,
    /// Zero logs every reading.
    pub every: Duration,
}

pub(super) struct WeightLog {
    request: LogRequest,
    writer: csv::Writer<File>,
    next_row: Duration,
}

impl WeightLog {
    /// Adds to an earlier log, and refuses any other file.
    pub fn open(request: LogRequest) -> Result<Self> {
        let failed = |error| files::unwritable(&request.path, &error);
        let file = File::options().create(true).append(true).read(true).open(&request.path).map_err(failed)?;
        let mut first = Vec::new();
        BufReader::new((&file).take(256)).read_until(b'\n', &mut first).map_err(failed)?;
        if !first.is_empty() && crate::content::decode_text(&first).0.trim_end() != HEADING.join(",") {
            let what = format!("{} is not a weight log, so it was left as it is.", files::name(&request.path));
            return Err(Problem::new(what, "Choose a new name."));
        }
        let mut log = Self { request, writer: csv::Writer::from_writer(file), next_row: Duration::ZERO };
        if first.is_empty() {
            log.write(HEADING.map(String::from))?;
        }
        Ok(log)
    }

    fn write(&mut self, row: [String; 5]) -> Result<()> {
        let written = self.writer.write_record(row).map_err(io::Error::from).and_then(|()| self.writer.flush());
        written.map_err(|error| files::unwritable(&self.request.path, &error))
    }

    pub fn add(&mut self, weighing: &Weighing, moment: Moment) -> Result<()> {
        if weighing.at < self.next_row {
            return Ok(());
        }
        self.next_row = (self.next_row + self.request.every).max(weighing.at + self.request.every / 2);
        let reading = weighing.reading.as_ref().ok();
        self.write([
            moment.local.strftime("%Y-%m-%d %H:%M:%S%.3f").to_string(),
            reading.and_then(|reading| reading.weight).map(|weight| weight.to_string()).unwrap_or_default(),
            reading.and_then(|reading| reading.unit).map(|unit| unit.to_string()).unwrap_or_default(),
            reading.map_or("", |reading| if reading.net { "net" } else { "gross" }).into(),
            reading.map_or("no reading".into(), |reading| reading.condition.to_string()),
        ])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::ricelake::Reading;

    #[test]
    fn keeps_exact_decimals_leaves_bad_weights_empty_and_appends() {
        let folder = tempfile::tempdir().unwrap();
        let request = LogRequest { path: folder.path().join("log.csv"), every: Duration::ZERO };
        let moment = Moment { now: Duration::ZERO, local: jiff::civil::date(2027, 3, 4).at(5, 6, 7, 0) };
        for frame in ["-  12.50KNM", " &&&&&&&LGO", "=cmd|' /C"] {
            let reading = Reading::from_stream(frame.as_bytes()).map_err(Problem::from);
            let weighing =
                Weighing { at: Duration::ZERO, reading, tare: None, gross_only: false, simulated_load: None };
            WeightLog::open(request.clone()).unwrap().add(&weighing, moment).unwrap();
        }
        let expected = "time,weight,unit,mode,status\n\
            2027-03-04 05:06:07.000,-12.50,kg,net,motion\n\
            2027-03-04 05:06:07.000,,lb,gross,overload\n\
            2027-03-04 05:06:07.000,,,,no reading\n";
        assert_eq!(std::fs::read_to_string(&request.path).unwrap(), expected);

        std::fs::write(&request.path, "my,own,data\n").unwrap();
        assert!(WeightLog::open(request.clone()).is_err());
        assert_eq!(std::fs::read_to_string(&request.path).unwrap(), "my,own,data\n");
    }
}
