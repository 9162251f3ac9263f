//! Short messages over the window. When there are too many, one that would expire anyway makes room
//! first.

use std::time::Duration;

use super::clock::now;
use crate::{
    engine::Order,
    problem::{Problem, Result},
    ui::theme::Tone,
};

const MOST: usize = 3;
const BRIEFLY: Duration = Duration::from_secs(4);

/// A button on a notice.
#[derive(Clone)]
pub enum NoticeAction {
    Undo,
    Order(&'static str, Box<Order>),
}

/// What a notice is about, so that it goes when that no longer holds.
#[derive(Clone, Copy, PartialEq)]
pub enum NoticeTopic {
    LastEdit,
    LastSend,
    UnsavedWork,
}

pub struct Notice {
    pub tone: Tone,
    pub words: Problem,
    /// When it goes by itself. With none, it stays until it is dismissed.
    pub until: Option<Duration>,
    pub offer: Option<NoticeAction>,
    topic: Option<NoticeTopic>,
}

#[derive(Default)]
pub struct Notices(pub Vec<Notice>);

impl Notices {
    fn add(&mut self, tone: Tone, words: Problem, stay: Option<Duration>) -> &mut Notice {
        self.0.retain(|notice| notice.words != words);
        if self.0.len() >= MOST {
            let passing = self.0.iter().position(|notice| notice.until.is_some());
            self.0.remove(passing.unwrap_or_default());
        }
        self.0.push_mut(Notice {
            tone,
            words,
            until: stay.map(|stay| now() + stay),
            offer: None,
            topic: None,
        })
    }

    pub fn problem(&mut self, problem: Problem) {
        self.add(Tone::Bad, problem, None);
    }

    pub fn done(&mut self, text: impl Into<String>) {
        self.add(Tone::Good, Problem::new(text, ""), Some(BRIEFLY));
    }

    pub fn undoable(&mut self, text: String) {
        let notice = self.add(Tone::Plain, Problem::new(text, ""), Some(2 * BRIEFLY));
        notice.topic = Some(NoticeTopic::LastEdit);
        notice.offer = Some(NoticeAction::Undo);
    }

    pub fn covered(&mut self, text: String, offer: Option<NoticeAction>) {
        let notice = self.add(
            Tone::Warning,
            Problem::new(text, "It shows when that ends."),
            Some(3 * BRIEFLY),
        );
        notice.topic = Some(NoticeTopic::LastSend);
        notice.offer = offer;
    }

    pub fn warning(&mut self, text: String) {
        let notice = self.add(Tone::Warning, Problem::new(text, ""), Some(3 * BRIEFLY));
        notice.topic = Some(NoticeTopic::LastSend);
    }

    pub fn lasting(&mut self, text: &str, topic: Option<NoticeTopic>) {
        self.add(Tone::Plain, Problem::new(text, ""), None).topic = topic;
    }

    pub fn withdraw(&mut self, topic: NoticeTopic) {
        self.0.retain(|notice| notice.topic != Some(topic));
    }

    pub fn outcome(&mut self, outcome: Result<String>) {
        match outcome {
            Ok(text) => self.done(text),
            Err(problem) => self.problem(problem),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn passing_notices_do_not_push_out_a_problem() {
        let mut notices = Notices::default();
        notices.problem(Problem::new("Failed.", ""));
        for text in ["One.", "Two.", "Three."] {
            notices.done(text);
        }
        assert_eq!(
            Vec::from_iter(notices.0.iter().map(|it| it.words.what.as_str())),
            ["Failed.", "Two.", "Three."]
        );
    }
}
