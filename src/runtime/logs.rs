//! The weight logs of all scales, and a thread for them, since their files may be on a share that stops answering.

use std::{collections::BTreeMap, sync::mpsc, time::Duration};

use super::weight_log::WeightLog;
use crate::{
    bus::{Queue, Queued, Weighing},
    engine::{LogState, Moment, QueuedReport, Report},
    ids::DeviceId,
    problem::Problem,
    project::LogRequest,
};

/// How long quitting waits for the last rows.
const LAST_ROWS: Duration = Duration::from_secs(2);

pub(super) enum LogWork {
    /// Starts a log, unless its file cannot be written.
    Start(LogRequest),
    /// Starts a log again after a restart. Its rows wait if the file cannot be written.
    Resume(LogRequest),
    Add(Weighing, Moment),
    End,
}

#[derive(Default)]
pub(super) struct Logs(BTreeMap<DeviceId, WeightLog>);

impl Logs {
    /// Returns reports, each with whether a person would see the difference.
    pub fn take(&mut self, scale: DeviceId, work: LogWork) -> Vec<QueuedReport> {
        let before = self.state(scale);
        let is_reading = matches!(work, LogWork::Add(..));
        let mut reports = Vec::new();
        if let Some(problem) = self.apply(scale, work) {
            reports.push(QueuedReport::news(Report::Trouble(problem)));
        }

        let after = self.state(scale);
        if !is_reading || after != before {
            let trouble = |state: &Option<LogState>| state.as_ref()?.trouble.clone();
            let needs_repaint = !is_reading || trouble(&before) != trouble(&after);
            reports.push(QueuedReport {
                report: Report::Logging(scale, after),
                is_news: needs_repaint,
            });
        }
        reports
    }

    fn state(&self, scale: DeviceId) -> Option<LogState> {
        self.0.get(&scale).map(|log| log.state.clone())
    }

    /// Returns what the user must be told.
    fn apply(&mut self, scale: DeviceId, work: LogWork) -> Option<Problem> {
        if !matches!(work, LogWork::Add(..)) {
            // The old log writes its last rows before a new one opens the file.
            self.0.remove(&scale);
        }
        match work {
            LogWork::Start(request) => {
                let log = WeightLog::open(request);
                if log.state.trouble.is_some() {
                    return log.state.trouble.clone();
                }
                self.0.insert(scale, log);
                None
            }
            LogWork::Resume(request) => {
                let log = WeightLog::open(request);
                let trouble = log.trouble();
                self.0.insert(scale, log);
                trouble
            }
            LogWork::Add(weighing, moment) => self.0.get_mut(&scale)?.add(&weighing, moment),
            LogWork::End => None,
        }
    }
}

enum ForLogThread {
    Work(DeviceId, LogWork),
    Stop,
}

impl Queued for ForLogThread {
    fn supersedes(&self, _: &Self) -> bool {
        false
    }
}

fn write_logs(inbox: &Queue<ForLogThread>, tell: impl Fn(QueuedReport)) {
    let mut logs = Logs::default();
    loop {
        for message in inbox.collect(Duration::MAX) {
            let ForLogThread::Work(scale, work) = message else {
                return;
            };
            for report in logs.take(scale, work) {
                tell(report);
            }
        }
    }
}

pub(super) struct LogThread {
    waiting: Queue<ForLogThread>,
    /// Disconnects when the thread has written its last rows.
    ended: mpsc::Receiver<()>,
    /// Whether the queue was full at the last post.
    is_behind: bool,
}

impl LogThread {
    pub fn start(tell: impl Fn(QueuedReport) + Send + 'static) -> Self {
        let waiting = Queue::default();
        let inbox = waiting.clone();
        let (running, ended) = mpsc::channel();
        let run = move || {
            write_logs(&inbox, tell);
            drop(running);
        };
        // Without a thread the queue fills, and that is reported.
        _ = std::thread::Builder::new()
            .name("weight logs".into())
            .spawn(run);
        Self {
            waiting,
            ended,
            is_behind: false,
        }
    }

    /// Returns what the user must be told once.
    pub fn post(&mut self, scale: DeviceId, work: LogWork) -> Option<Problem> {
        let was_behind = self.is_behind;
        self.is_behind = !self.waiting.post(ForLogThread::Work(scale, work));
        if was_behind || !self.is_behind {
            return None;
        }
        Some(Problem::new(
            "The weight log's disk does not answer, so readings are left out.",
            "Log to a file on this computer.",
        ))
    }
}

impl Drop for LogThread {
    fn drop(&mut self) {
        self.waiting.post(ForLogThread::Stop);
        _ = self.ended.recv_timeout(LAST_ROWS);
    }
}
