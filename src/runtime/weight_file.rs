//! The CSV file of a weight log, which holds only whole rows.
//!
//! No cell holds text from a user or a device, so none can be a formula.

use std::{
    collections::VecDeque,
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write},
    path::Path,
};

use crate::{
    files::{self, decode_text},
    problem::{Problem, Result},
};

/// The time, weight, unit, mode and status.
pub type LogRow = [String; 5];

const HEADING: &str = "time,weight,unit,mode,status";
pub const TIME_FORMAT: &str = "%Y-%m-%d %H:%M:%S%.3f";
/// How [`TIME_FORMAT`] comes out, with 0 for any digit.
const TIME_SHAPE: &[u8] = b"0000-00-00 00:00:00.000";
/// Every status that a row can end with.
const STATUSES: [&str; 8] = [
    "valid",
    "motion",
    "zero",
    "overload",
    "underrange",
    "invalid",
    "no reading",
    INCOMPLETE,
];
/// The status of a row that was cut short, and whose weight was therefore taken out.
const INCOMPLETE: &str = "incomplete";
/// How far back the start of the last line is looked for. A power cut can leave many blocks of zeros after it.
const TAIL_BYTES: u64 = 1 << 20;

/// Starts a log or adds to an earlier one, and refuses any other file. It takes each row that it wrote out of `rows`,
/// even if a later one fails.
///
/// The file is opened for each write, so that no row goes to one that has been deleted or moved.
pub fn append(path: &Path, rows: &mut VecDeque<LogRow>) -> Result<()> {
    let failed = |error| files::unwritable(path, &error);
    let log = LogFile::open(path).map_err(failed)?;
    if !log.is_weight_log().map_err(failed)? {
        let name = files::name(path);
        return Err(Problem::new(
            format!("{name} is not a weight log, so it was left as it is."),
            "Choose a new name.",
        ));
    }
    log.mend_last_line().map_err(failed)?;
    if log.length().map_err(failed)? == 0 {
        log.add_row(HEADING.split(',')).map_err(failed)?;
    }

    while let Some(row) = rows.front() {
        log.add_row(row.iter().map(String::as_str))
            .map_err(failed)?;
        rows.pop_front();
    }
    Ok(())
}

struct LogFile<'a> {
    path: &'a Path,
    file: File,
}

impl<'a> LogFile<'a> {
    fn open(path: &'a Path) -> io::Result<Self> {
        let file = File::options()
            .create(true)
            .append(true)
            .read(true)
            .open(path)?;
        Ok(Self { path, file })
    }

    fn length(&self) -> io::Result<u64> {
        Ok(self.file.metadata()?.len())
    }

    /// An empty file counts, and so does one whose heading was cut short.
    fn is_weight_log(&self) -> io::Result<bool> {
        let mut first_line = Vec::new();
        BufReader::new((&self.file).take(256)).read_until(b'\n', &mut first_line)?;
        let is_start_of_heading = HEADING.as_bytes().starts_with(&first_line);
        Ok(is_start_of_heading || decode_text(&first_line).0.trim_end() == HEADING)
    }

    /// Windows does not let a handle that appends shorten its file.
    fn cut_to(&self, length: u64) -> io::Result<()> {
        File::options().write(true).open(self.path)?.set_len(length)
    }

    /// Leaves the whole row or none of it.
    fn add_row<'c>(&self, cells: impl IntoIterator<Item = &'c str>) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(cells)?;
        writer.flush()?;

        let length_before = self.length()?;
        let written = (&self.file).write_all(writer.get_ref());
        if written.is_err() {
            // If this fails too, the next write mends the line.
            _ = self.cut_to(length_before);
        }
        written
    }

    fn last_bytes(&self, most: u64) -> io::Result<Vec<u8>> {
        let mut file = &self.file;
        file.seek(SeekFrom::Start(self.length()?.saturating_sub(most)))?;
        let mut bytes = Vec::new();
        file.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// A last line with no end is either a row that a power cut tore, or something whole that an editor saved.
    fn mend_last_line(&self) -> io::Result<()> {
        if matches!(self.last_bytes(1)?[..], [] | [b'\n']) {
            return Ok(());
        }
        let tail = self.last_bytes(TAIL_BYTES)?;
        let line = tail
            .rsplit(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        let line_start = self.length()?.saturating_sub(line.len() as u64);
        if line_start == 0 && HEADING.as_bytes().starts_with(line) {
            return self.cut_to(0);
        }

        let zeros = line.iter().rev().take_while(|&&byte| byte == 0).count();
        let line = &line[..line.len() - zeros];
        if !is_torn_row(line) {
            self.cut_to(line_start + line.len() as u64)?;
            return (&self.file).write_all(b"\n");
        }
        self.cut_to(line_start)?;
        match line.get(..TIME_SHAPE.len()) {
            Some(time) => self.add_row([&String::from_utf8_lossy(time), "", "", "", INCOMPLETE]),
            None => Ok(()),
        }
    }
}

/// Whether a line starts as a row does, and stops before its status is complete.
fn is_torn_row(line: &[u8]) -> bool {
    let fits =
        |(&byte, &shape): (&u8, &u8)| byte == shape || (shape == b'0' && byte.is_ascii_digit());
    let starts_with_time = line.iter().zip(TIME_SHAPE).all(fits);

    let status_so_far = line
        .splitn(5, |&byte| byte == b',')
        .nth(4)
        .unwrap_or_default();
    let is_cut_from = |status: &&str| {
        status.len() > status_so_far.len() && status.as_bytes().starts_with(status_so_far)
    };
    starts_with_time && STATUSES.iter().any(is_cut_from)
}
