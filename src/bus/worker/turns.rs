//! Whose turn it is on the line.

use std::time::Duration;

use super::Worker;
use crate::bus::{
    Job, Wiring,
    boards::{Flow, Steps},
    line::Line,
};

/// Work with no deadline lets work that has one go first, for this long.
const COURTESY: Duration = Duration::from_millis(200);
/// A weighing, a display's string or a piece of a picture.
const A_SHORT_TURN: Duration = Duration::from_millis(80);
/// A question to a sign or light that would hold up a scroll on a bus is put off for this long.
const FOR_A_SCROLL: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Job(usize),
    Feed(usize),
    Weigh(usize),
    Frame(Flow),
    Attend(usize),
    FontPage(usize),
    Scan,
    PollSwitch,
    Listen,
}

impl Task {
    fn courtesy(self) -> Duration {
        match self {
            Self::Job(_) | Self::Feed(_) | Self::Weigh(_) | Self::Frame(Flow::Steps) => Duration::ZERO,
            Self::Frame(Flow::Content) | Self::FontPage(_) | Self::Scan | Self::PollSwitch | Self::Listen => COURTESY,
            Self::Attend(_) => 2 * COURTESY,
        }
    }
}

impl Worker {
    /// The task that has been due longest, or when one will be.
    pub(super) fn next_task(&self, line: &Line) -> Result<Task, Duration> {
        let now = line.now();
        let steps = self.boards.steps(now);
        let (mut best, mut earliest) = (None, Duration::MAX);
        for (due, task) in self.tasks(now) {
            let due = steps.map_or(due, |steps| self.between_steps(task, due, steps, line));
            let rank = due + task.courtesy();
            earliest = earliest.min(due);
            if due <= now && best.is_none_or(|(best, _)| rank < best) {
                best = Some((rank, task));
            }
        }
        // Waiting for the line here, and not inside the task, lets a newer picture replace this one.
        best.filter(|_| line.ready_at() <= now).map(|(_, task)| task).ok_or(earliest.max(line.ready_at()))
    }

    /// Each task that has a time.
    fn tasks(&self, now: Duration) -> impl Iterator<Item = (Duration, Task)> {
        let can_hear = self.plan.wiring != Wiring::Rs485OneWay;
        let awaits_answer = self.boards.units.iter().any(|unit| unit.has_open_question());
        let fixed = [
            (self.boards.frame_due(Flow::Steps, now), Task::Frame(Flow::Steps)),
            (self.boards.frame_due(Flow::Content, now), Task::Frame(Flow::Content)),
            (self.switches.scan_due(), Task::Scan),
            (self.switches.poll_due(&self.plan).filter(|_| can_hear), Task::PollSwitch),
            (Some(self.next_listen).filter(|_| !awaits_answer), Task::Listen),
        ];
        let job_due = move |job: &Job| match job.device().map_or(Some(Duration::ZERO), |id| self.boards.free_at(id))? {
            free_at if free_at > now => Some(free_at),
            _ => Some(Duration::ZERO),
        };
        let jobs = self.jobs.iter().enumerate().map(move |(at, job)| (job_due(job), Task::Job(at)));
        // However old its last string, a changed display must not shut the others out.
        let feeds = self.displays.iter().map(move |unit| unit.due().map(|due| due.max(now.saturating_sub(COURTESY))));
        let feeds = feeds.enumerate().map(|(at, due)| (due, Task::Feed(at)));
        let polls = self.scales.iter().map(move |unit| unit.due().filter(|_| can_hear));
        let polls = polls.enumerate().map(|(at, due)| (due, Task::Weigh(at)));
        let boards = self.boards.units.iter().enumerate().flat_map(|(at, unit)| {
            let ask = unit.ask_due().filter(|_| !self.boards.is_sending_to(unit.plan.id));
            [(ask, Task::Attend(at)), (unit.font_page_due(), Task::FontPage(at))]
        });
        jobs.chain(fixed).chain(feeds).chain(polls).chain(boards).filter_map(|(due, task)| Some((due?, task)))
    }

    /// Work that would not end before a scroll's next step waits until just after it, where it delays least.
    fn between_steps(&self, task: Task, due: Duration, steps: Steps, line: &Line) -> Duration {
        let now = line.now();
        let (due, takes) = match task {
            Task::Job(_) | Task::Frame(Flow::Steps) | Task::Listen => return due,
            Task::Attend(at) => match self.boards.units[at].question_time(now) {
                Duration::ZERO => (due, Duration::ZERO),
                takes if self.plan.wiring.is_shared() && takes + line.delay() > steps.room => {
                    (due + FOR_A_SCROLL, takes + line.delay())
                }
                takes => (due, takes + line.delay()),
            },
            _ => (due, A_SHORT_TURN),
        };
        let fits = due.max(now).max(line.done_at()) + takes <= steps.next;
        if fits || due <= steps.last { due } else { due.max(steps.next + Duration::from_nanos(1)) }
    }
}
