//! Numbers as people type and paste them.

use rust_decimal::Decimal;

use crate::{
    problem::{Problem, Result},
    protocol::seven_segment::{Digits, Fitted},
};

/// No-break, figure, thin and narrow no-break spaces.
const SPACES: [char; 4] = ['\u{A0}', '\u{2007}', '\u{2009}', '\u{202F}'];
const APOSTROPHES: [char; 3] = ['\'', '’', 'ʼ'];

#[derive(Clone, Debug, PartialEq)]
pub struct Interpreted<T> {
    pub value: T,
    /// How it was read, where there was more than one way.
    pub note: Option<String>,
}

impl Interpreted<Fitted> {
    /// What does not come out as typed.
    pub fn warnings(&self) -> Vec<String> {
        let Fitted {
            digits,
            unshowable,
            rounded,
            ..
        } = &self.value;
        let bars = format!(
            "The display cannot show {:?}, and shows three bars instead.",
            String::from_iter(unshowable)
        );
        let others = [
            (!unshowable.is_empty()).then_some(bars),
            rounded.then(|| format!("The number is rounded to {digits}.")),
        ];
        self.note
            .clone()
            .into_iter()
            .chain(others.into_iter().flatten())
            .collect()
    }
}

/// One number, such as the limit of a link.
pub fn one(text: &str) -> Result<Interpreted<Decimal>> {
    let typed = tidied(text.trim());
    let plain = ungrouped(&typed)
        .filter(|_| !is_lone_point(&typed))
        .unwrap_or_else(|| typed.replace(',', "."));
    let value = Decimal::from_str_exact(&plain).map_err(|_| not_a_number(text.trim()))?;
    let note =
        is_lone_comma(&typed).then(|| read_as(text.trim(), &plain, &typed.replace(',', ".")));
    Ok(Interpreted { value, note })
}

/// A number or a word for the display. What the display can show as typed stays so.
pub fn for_digits(text: &str) -> Result<Interpreted<Fitted>> {
    let typed = tidied(text.trim());
    let (value, note) = match (Digits::fit(text), ungrouped(&typed)) {
        (Ok(fitted), Some(whole)) if is_lone_comma(&typed) => (
            fitted,
            Some(read_as(text.trim(), &typed.replace(',', "."), &whole)),
        ),
        (Ok(fitted), _) if fitted.unshowable.is_empty() => (fitted, None),
        (_, Some(plain)) => (Digits::fit(&plain)?, None),
        (as_typed, None) => (as_typed?, None),
    };
    Ok(Interpreted { value, note })
}

/// Numbers parted by spaces, line breaks, semicolons or commas.
pub fn list(text: &str) -> Result<Interpreted<Vec<f64>>> {
    let parts = |it: char| {
        it.is_whitespace() && !SPACES.contains(&it) || matches!(it, ';' | '"' | '\u{FEFF}')
    };
    let mut words = Vec::new();
    for word in text.split(parts).map(trimmed) {
        match word.contains(SPACES)
            && !word
                .split(',')
                .all(|it| ungrouped(&tidied(trimmed(it))).is_some())
        {
            true if ungrouped(&tidied(word)).is_none() => {
                words.extend(word.split(SPACES).map(trimmed))
            }
            _ => words.push(word),
        }
    }
    words.retain(|word| !word.is_empty());

    let habits = Habits::of(&words);
    let mut read = Interpreted {
        value: Vec::new(),
        note: None,
    };
    for word in words {
        let (numbers, other_way) = habits.read(&tidied(word));
        for number in &numbers {
            let value = number
                .trim_end_matches('%')
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite());
            read.value.push(value.ok_or_else(|| not_a_number(word))?);
        }
        if let Some(other_way) = other_way.filter(|_| read.note.is_none()) {
            let reading = match &numbers[..] {
                [one] => one.clone(),
                many => format!("{} numbers", many.len()),
            };
            read.note = Some(read_as(word, &reading, &other_way));
        }
    }
    Ok(read)
}

/// What the clear words of a list say about the unclear ones.
struct Habits {
    several_words: bool,
    decimal_commas: bool,
    grouping_commas: bool,
    grouping_points: bool,
}

impl Habits {
    fn of(words: &[&str]) -> Self {
        let words: Vec<_> = words.iter().map(|word| tidied(word)).collect();
        let commas = || words.iter().filter(|word| word.contains(','));
        let by = |word: &str, mark| grouping(word).is_some_and(|(found, _)| found == mark);
        // Rows such as 100,200,300 are more often lists.
        let is_row =
            |word: &str| word.matches(',').count() > 1 && unsigned(word).find(',') == Some(3);
        Self {
            several_words: words.len() > 1,
            decimal_commas: commas().any(|word| word.matches(',').count() == 1 && !by(word, ',')),
            grouping_commas: commas().all(|word| by(word, ','))
                && commas().any(|word| !is_row(word) && (words.len() > 1 || !is_indian(word))),
            grouping_points: words
                .iter()
                .any(|word| by(word, '.') && !is_lone_point(word)),
        }
    }

    /// The numbers of one word in plain form, and if it is unclear, how to write its other meaning.
    fn read(&self, word: &str) -> (Vec<String>, Option<String>) {
        let (as_decimal, as_list) = (word.replace(',', "."), word.replace(',', ", "));
        let lone_comma = word.matches(',').count() == 1 && !word.contains(['.', ' ']);
        match grouping(word) {
            Some((' ', plain)) => (vec![plain], None),
            Some(('.', plain)) if word.contains(',') => (vec![plain], Some(as_list)),
            Some(('.', plain)) if self.grouping_points => {
                (vec![plain], is_lone_point(word).then(|| format!("{word}0")))
            }
            Some((',', plain)) if lone_comma && self.decimal_commas => {
                (vec![as_decimal], Some(plain))
            }
            Some((',', plain)) if lone_comma => (vec![plain], Some(as_decimal)),
            Some((',', plain)) if self.grouping_commas || word.matches(',').count() == 1 => {
                (vec![plain], (!word.contains('.')).then_some(as_list))
            }
            _ if lone_comma && self.several_words => (vec![as_decimal], Some(as_list)),
            grouped => {
                let plain = |number: &str| {
                    ungrouped(number)
                        .filter(|_| !is_lone_point(number))
                        .unwrap_or(number.into())
                };
                let numbers = word
                    .split(',')
                    .filter(|it| !it.is_empty())
                    .map(plain)
                    .collect();
                let as_one = grouped
                    .filter(|(mark, _)| *mark == ',')
                    .map(|(_, plain)| plain);
                (numbers, as_one.or(lone_comma.then_some(as_decimal)))
            }
        }
    }
}

fn trimmed(word: &str) -> &str {
    word.trim_matches(|it: char| it == ',' || it.is_whitespace())
        .trim_end_matches('%')
        .trim_end()
}

/// With a plain minus, and a plain space for each mark that can only group digits.
fn tidied(word: &str) -> String {
    word.replace(['−', '–'], "-")
        .replace(SPACES, " ")
        .replace(APOSTROPHES, " ")
}

fn unsigned(word: &str) -> &str {
    word.strip_prefix(['-', '+']).unwrap_or(word)
}

/// The mark between the groups of a tidied number, and the number without it and with a decimal point.
fn grouping(word: &str) -> Option<(char, String)> {
    let digits = unsigned(word);
    let mark = digits
        .chars()
        .find(|it| !it.is_ascii_digit())
        .filter(|it| matches!(it, ' ' | ',' | '.'))?;
    let (whole, fraction) = digits
        .split_once(|it| matches!(it, ',' | '.') && it != mark)
        .unwrap_or((digits, ""));
    let groups: Vec<_> = whole.split(mark).collect();
    let sizes: Vec<_> = groups.iter().map(|group| group.len()).collect();
    let grouped = match &sizes[..] {
        [1..=3, middle @ .., 3] if middle.iter().all(|&size| size == 3) => true,
        // In India, only the last group has three digits.
        [1..=2, middle @ .., 3] => mark != '.' && middle.iter().all(|&size| size == 2),
        _ => false,
    };
    let all_digits = groups
        .iter()
        .chain([&fraction])
        .all(|part| part.bytes().all(|it| it.is_ascii_digit()));
    let (sign, point) = (
        &word[..word.len() - digits.len()],
        if fraction.is_empty() { "" } else { "." },
    );
    (grouped && all_digits && !whole.starts_with('0'))
        .then(|| (mark, format!("{sign}{}{point}{fraction}", groups.concat())))
}

fn ungrouped(word: &str) -> Option<String> {
    grouping(word).map(|(_, plain)| plain)
}

fn is_indian(word: &str) -> bool {
    word.split(',').nth(1).is_some_and(|group| group.len() == 2)
}

/// Like 12,345, which could be either side of a hundred.
fn is_lone_comma(word: &str) -> bool {
    word.matches([',', '.', ' ']).eq([","]) && grouping(word).is_some()
}

/// Like 1.234, which is taken for a decimal unless other numbers are grouped by points.
fn is_lone_point(word: &str) -> bool {
    word.matches([',', '.', ' ']).eq(["."])
}

fn shortened(word: &str) -> String {
    word.chars().take(24).collect()
}

fn read_as(typed: &str, reading: &str, other_way: &str) -> String {
    let [typed, reading, other_way] = [typed, reading, other_way].map(shortened);
    format!("“{typed}” was read as {reading}. If that is wrong, write “{other_way}”.")
}

fn not_a_number(word: &str) -> Problem {
    Problem::new(
        format!("“{}” is not a number.", shortened(word)),
        "Keep only numbers, such as 3 4.5 -2.",
    )
}
