//! Ready designs. Each asks a few questions, and makes an ordinary layout of the answers.

mod door;
mod live;
mod occasions;
mod parts;
mod scenes;
mod time;

use std::time::Duration;

use jiff::{
    Span,
    civil::{Date, DateTime},
};

use crate::{
    content::{
        layout::{Layout, Region, ValueSource},
        text::message::{Field, Message},
    },
    problem::{Problem, Result},
    values::{
        format::FormatContext,
        value::{self, Value},
    },
};

pub struct TemplateGroup {
    pub title: &'static str,
    pub templates: &'static [Template],
}

pub static GROUPS: [TemplateGroup; 4] = [
    TemplateGroup {
        title: "Door and counter",
        templates: door::TEMPLATES,
    },
    TemplateGroup {
        title: "Time",
        templates: time::TEMPLATES,
    },
    TemplateGroup {
        title: "Live values",
        templates: live::TEMPLATES,
    },
    TemplateGroup {
        title: "Seasons and occasions",
        templates: occasions::TEMPLATES,
    },
];

pub fn all() -> impl Iterator<Item = &'static Template> {
    GROUPS.iter().flat_map(|group| group.templates)
}

pub struct Template {
    pub name: &'static str,
    pub questions: &'static [Question],
    regions: fn(&Answers) -> Vec<Region>,
}

pub struct Question {
    pub label: &'static str,
    pub asks: Asked,
}

/// A kind of answer, with the one that is offered.
#[derive(Clone, Copy)]
pub enum Asked {
    Words(&'static str),
    Number(u32),
    /// A day, so many days from today.
    Day(i32),
    /// A day and a time: the start of the hour, so many hours from now.
    Moment(i32),
    /// The name of a value. The gallery shows `sample` while that value is unknown.
    Value {
        name: &'static str,
        sample: &'static str,
    },
}

impl Question {
    fn usual_answer(&self, now: DateTime) -> String {
        match self.asks {
            Asked::Words(words) | Asked::Value { name: words, .. } => words.into(),
            Asked::Number(number) => number.to_string(),
            Asked::Day(days) => now
                .date()
                .saturating_add(Span::new().days(days))
                .to_string(),
            Asked::Moment(hours) => {
                let later = now.saturating_add(Span::new().hours(hours));
                later.strftime("%Y-%m-%d %H:00").to_string()
            }
        }
    }

    fn read(&self, typed: &str) -> Result<Answer> {
        let typed = typed.trim();
        let unreadable = |example| {
            Problem::new(
                format!("“{}” cannot be read.", self.label),
                format!("Write it like {example}."),
            )
        };
        let mut answer = Answer {
            words: typed.into(),
            ..Answer::default()
        };
        match self.asks {
            Asked::Words(_) => {}
            Asked::Value { .. } => value::check_name(typed)?,
            Asked::Number(_) => {
                let number = Value::parse(typed).amount().filter(|it| it.is_finite());
                answer.number = number.ok_or_else(|| unreadable("200"))?;
            }
            Asked::Day(_) => {
                answer.moment = typed
                    .parse::<Date>()
                    .map_err(|_| unreadable("2027-03-22"))?
                    .into();
            }
            Asked::Moment(_) => {
                answer.moment = typed.parse().map_err(|_| unreadable("2027-03-22 18:30"))?;
            }
        }
        Ok(answer)
    }
}

/// What was typed. `number` and `moment` are set only for questions that ask for them.
#[derive(Default)]
struct Answer {
    words: String,
    number: f64,
    moment: DateTime,
}

/// One for each of a template's questions, in their order.
type Answers = [Answer];

impl Template {
    /// One for each question.
    pub fn usual_answers(&self, now: DateTime) -> Vec<String> {
        self.questions
            .iter()
            .map(|it| it.usual_answer(now))
            .collect()
    }

    /// A question with no answer in `typed` counts as left empty.
    pub fn make(&self, typed: &[String]) -> Result<Layout> {
        let mut answers = Vec::new();
        for (index, question) in self.questions.iter().enumerate() {
            answers.push(question.read(typed.get(index).map_or("", String::as_str))?);
        }
        Ok(Layout {
            regions: (self.regions)(&answers),
        })
    }
}

/// The real values, with a template's samples in place of those that are unknown.
pub struct SampleValues<'a> {
    pub template: &'a Template,
    pub answers: &'a [String],
    pub context: FormatContext,
    pub real: &'a dyn Fn(&Field) -> Option<Value>,
}

impl SampleValues<'_> {
    fn of_field(&self, field: &Field) -> Option<Value> {
        (self.real)(field).or_else(|| self.sample(field.value_name()?))
    }

    fn sample(&self, name: &str) -> Option<Value> {
        for (question, answer) in self.template.questions.iter().zip(self.answers) {
            if let Asked::Value { sample, .. } = question.asks
                && answer.trim() == name
            {
                return Some(Value::parse(sample));
            }
        }
        None
    }
}

impl ValueSource for SampleValues<'_> {
    fn fill(&self, message: &Message) -> Message {
        message.filled(&self.context, |field| self.of_field(field))
    }

    fn value(&self, name: &str) -> Option<Value> {
        self.of_field(&Field::Value(name.into()))
    }

    /// A wave that ends at the present value.
    fn history(&self, name: &str, _: Duration, slots: usize) -> Vec<Option<f64>> {
        let now = self.number(name);
        let wave = |age: usize| 3.0 * (age as f64 / 4.0).sin() + age as f64 / 8.0;
        (0..slots).rev().map(|age| Some(now? - wave(age))).collect()
    }
}
