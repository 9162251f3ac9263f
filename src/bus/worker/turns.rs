//! Whose turn it is on the line.

use std::time::Duration;

use super::Worker;
use crate::bus::{
    Job,
    driver::{Needs, Steps, Turn},
    line::Line,
};

#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Job(usize),
    Turn {
        driver: usize,
        turn: usize,
        listens: bool,
    },
    Listen,
}

/// Keeps the task that has been due longest, of those that it is offered.
struct Chooser<'a> {
    line: &'a Line,
    steps: Option<Steps>,
    best: Option<Task>,
    /// When the best task fell due, with its courtesy added.
    best_rank: Duration,
    earliest_due: Duration,
}

impl Chooser<'_> {
    fn offer(&mut self, task: Task, turn: Turn, now: Duration) {
        let due = match self.steps {
            Some(steps) => between_steps(turn, steps, self.line),
            None => turn.due,
        };
        self.earliest_due = self.earliest_due.min(due);
        if due <= now && due + turn.courtesy < self.best_rank {
            self.best = Some(task);
            self.best_rank = due + turn.courtesy;
        }
    }
}

impl Worker {
    /// The task that has been due longest, or when one will be.
    pub(super) fn next_task(&self, line: &Line, needs: Needs) -> Result<Task, Duration> {
        let now = line.now();
        let mut chooser = Chooser {
            line,
            steps: needs.steps,
            best: None,
            best_rank: Duration::MAX,
            earliest_due: Duration::MAX,
        };

        for (index, job) in self.jobs.iter().enumerate() {
            let Some(due) = self.job_due(job) else {
                continue;
            };
            // A job that can be done goes before all else.
            let due = if due > now { due } else { Duration::ZERO };
            chooser.offer(
                Task::Job(index),
                Turn {
                    takes: None,
                    ..Turn::at(due)
                },
                now,
            );
        }
        for (driver_index, driver) in self.drivers.iter().enumerate() {
            for (index, turn) in driver.turns(&self.bus, line).into_iter().enumerate() {
                let Some(turn) = turn else {
                    continue;
                };
                // A turn that was put off keeps its due time, and so goes before the next picture.
                if turn.waits_for_picture && needs.mid_picture {
                    continue;
                }
                let task = Task::Turn {
                    driver: driver_index,
                    turn: index,
                    listens: turn.listens,
                };
                chooser.offer(task, turn, now);
            }
        }
        if !needs.awaits_answer {
            chooser.offer(
                Task::Listen,
                Turn {
                    takes: None,
                    ..Turn::unhurried(self.next_listen)
                },
                now,
            );
        }

        // Waiting for the line here, and not inside the task, lets a newer picture replace this one.
        match chooser.best {
            Some(task) if line.ready_at() <= now => Ok(task),
            _ => Err(chooser.earliest_due.max(line.ready_at())),
        }
    }

    /// From when every driver allows the job, if they all know that yet.
    fn job_due(&self, job: &Job) -> Option<Duration> {
        let mut due = Duration::ZERO;
        for driver in &self.drivers {
            due = due.max(driver.job_due(job)?);
        }
        Some(due)
    }
}

/// Work that would not end before a scroll's next step waits until just after it, where it delays least.
fn between_steps(Turn { due, takes, .. }: Turn, steps: Steps, line: &Line) -> Duration {
    let fits = takes.is_none_or(|takes| due.max(line.done_at()) + takes <= steps.next);
    if fits || due <= steps.last {
        due
    } else {
        due.max(steps.next + Duration::from_nanos(1))
    }
}
