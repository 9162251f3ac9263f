//! Whose turn it is on the line.

use std::time::Duration;

use super::Worker;
use crate::bus::{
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

impl Worker {
    /// The task that has been due longest, or when one will be.
    pub(super) fn next_task(&self, line: &Line, needs: Needs) -> Result<Task, Duration> {
        let now = line.now();
        let (mut best, mut earliest) = (None, Duration::MAX);
        let mut consider = |task, turn: Turn| {
            let due = needs
                .steps
                .map_or(turn.due, |steps| between_steps(turn, steps, line));
            let rank = due + turn.courtesy;
            earliest = earliest.min(due);
            if due <= now && best.is_none_or(|(best, _)| rank < best) {
                best = Some((rank, task));
            }
        };
        for (at, job) in self.jobs.iter().enumerate() {
            if let Some(due) = self
                .drivers
                .iter()
                .try_fold(now, |due, driver| Some(due.max(driver.job_due(job)?)))
            {
                // A job that can be done goes before all else.
                consider(
                    Task::Job(at),
                    Turn {
                        takes: None,
                        ..Turn::at(if due > now { due } else { Duration::ZERO })
                    },
                );
            }
        }
        for (driver, turns) in self
            .drivers
            .iter()
            .map(|driver| driver.turns(&self.bus, line))
            .enumerate()
        {
            for (at, turn) in turns.into_iter().enumerate() {
                // A turn that was put off keeps its due time, and so goes before the next picture.
                if let Some(turn) =
                    turn.filter(|turn| !(turn.waits_for_picture && needs.mid_picture))
                {
                    consider(
                        Task::Turn {
                            driver,
                            turn: at,
                            listens: turn.listens,
                        },
                        turn,
                    );
                }
            }
        }
        if !needs.awaits_answer {
            consider(
                Task::Listen,
                Turn {
                    takes: None,
                    ..Turn::unhurried(self.next_listen)
                },
            );
        }
        // Waiting for the line here, and not inside the task, lets a newer picture replace this one.
        best.filter(|_| line.ready_at() <= now)
            .map(|(_, task)| task)
            .ok_or(earliest.max(line.ready_at()))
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
