//! The weight logs of all scales, and a thread for them, since their files may be on a share that stops answering.

use std::{collections::BTreeMap, sync::mpsc, time::Duration};

use super::weight_log::WeightLog;
use crate::{
    bus::{Queue, Queued, Weighing},
    engine::{Moment, Report},
    ids::DeviceId,
    problem::Problem,
    project::LogRequest,
};

/// How long quitting waits for the last rows.
const LAST_ROWS: Duration = Duration::from_secs(2);

pub(super) enum LogWork {
    /// Refused if the file cannot be written.
    Start(LogRequest),
    Resume(LogRequest),
    Add(Weighing, Moment),
    End,
}

#[derive(Default)]
pub(super) struct Logs(BTreeMap<DeviceId, WeightLog>);

impl Logs {
    /// Returns reports, each with whether a person would see the difference.
    pub fn take(&mut self, scale: DeviceId, work: LogWork) -> Vec<(Report, bool)> {
        let state = |logs: &Self| logs.0.get(&scale).map(|log| log.state.clone());
        let (before, is_reading) = (state(self), matches!(work, LogWork::Add(..)));
        if !is_reading {
            self.0.remove(&scale);
        }
        let problem = match work {
            LogWork::Start(request) => {
                let log = WeightLog::open(request);
                let refusal = log.state.trouble.clone();
                self.0.extend(refusal.is_none().then_some((scale, log)));
                refusal
            }
            LogWork::Resume(request) => self
                .0
                .entry(scale)
                .or_insert(WeightLog::open(request))
                .trouble(),
            LogWork::Add(weighing, moment) => self
                .0
                .get_mut(&scale)
                .and_then(|log| log.add(&weighing, moment)),
            LogWork::End => None,
        };
        let mut reports = Vec::from_iter(problem.map(|problem| (Report::Trouble(problem), true)));
        let after = state(self);
        if !is_reading || after != before {
            let is_news = !is_reading
                || before
                    .zip(after.as_ref())
                    .is_some_and(|(was, is)| was.trouble != is.trouble);
            reports.push((Report::Logging(scale, after), is_news));
        }
        reports
    }
}

impl Queued for Option<(DeviceId, LogWork)> {
    fn supersedes(&self, _: &Self) -> bool {
        false
    }
}

pub(super) struct LogThread {
    /// `None` ends the thread.
    waiting: Queue<Option<(DeviceId, LogWork)>>,
    ended: mpsc::Receiver<()>,
    is_behind: bool,
}

impl LogThread {
    pub fn start(tell: impl Fn(Report, bool) + Send + 'static) -> Self {
        let (waiting, (running, ended)) = (
            Queue::<Option<(DeviceId, LogWork)>>::default(),
            mpsc::channel(),
        );
        let inbox = waiting.clone();
        // Without a thread the queue fills, and that is reported.
        _ = std::thread::Builder::new()
            .name("weight logs".into())
            .spawn(move || {
                let mut logs = Logs::default();
                let all = std::iter::repeat_with(|| inbox.collect(Duration::MAX))
                    .flatten()
                    .map_while(|work| work);
                for (report, is_news) in all.flat_map(|(scale, work)| logs.take(scale, work)) {
                    tell(report, is_news);
                }
                drop((logs, running));
            });
        Self {
            waiting,
            ended,
            is_behind: false,
        }
    }

    /// Returns what the user must be told once.
    pub fn post(&mut self, scale: DeviceId, work: LogWork) -> Option<Problem> {
        let was_behind =
            std::mem::replace(&mut self.is_behind, !self.waiting.post(Some((scale, work))));
        let what = "The weight log's disk does not answer, so readings are left out.";
        (self.is_behind && !was_behind)
            .then(|| Problem::new(what, "Log to a file on this computer."))
    }
}

impl Drop for LogThread {
    fn drop(&mut self) {
        self.waiting.post(None);
        _ = self.ended.recv_timeout(LAST_ROWS);
    }
}
