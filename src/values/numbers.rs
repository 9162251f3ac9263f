//! Numbers as people type and paste them.

use rust_decimal::Decimal;

use crate::{
    problem::{Problem, Result},
    protocol::seven_segment::{Digits, Fitted},
};

/// No-break, figure, thin and narrow no-break spaces.
const SPACES: [char; 4] = ['\u{A0}', '\u{2007}', '\u{2009}', '\u{202F}'];
const APOSTROPHES: [char; 3] = ['\'', '’', 'ʼ'];

/// What was made of some typed text.
#[derive(Clone, Debug, PartialEq)]
pub struct Interpreted<T> {
    pub value: T,
    /// How it was read, where there was more than one way.
    pub note: Option<String>,
}

impl Interpreted<Fitted> {
    /// One sentence for each way in which the display will differ from what was typed.
    pub fn warnings(&self) -> Vec<String> {
        let Fitted {
            digits,
            unshowable,
            rounded,
            ..
        } = &self.value;
        let mut warnings: Vec<String> = self.note.iter().cloned().collect();
        if !unshowable.is_empty() {
            let characters = String::from_iter(unshowable);
            warnings.push(format!(
                "The display cannot show {characters:?}, and shows three bars instead."
            ));
        }
        if *rounded {
            warnings.push(format!("The number is rounded to {digits}."));
        }
        warnings
    }
}

/// One number, such as the limit of a link.
pub fn one(text: &str) -> Result<Interpreted<Decimal>> {
    let text = text.trim();
    let typed = tidied(text);

    let plain = ungrouped_unless_decimal(&typed).unwrap_or_else(|| as_decimal(&typed));
    let value = Decimal::from_str_exact(&plain).map_err(|_| not_a_number(text))?;
    let note = is_lone_comma(&typed).then(|| read_as(text, &plain, &as_decimal(&typed)));
    Ok(Interpreted { value, note })
}

/// A number or a word for the display. Marks between groups of digits are dropped only if it cannot show them.
pub fn for_digits(text: &str) -> Result<Interpreted<Fitted>> {
    let typed = tidied(text.trim());
    let plain = ungrouped(&typed);
    let mut note = None;
    let value = match (Digits::fit(text), plain) {
        // The display shows the comma as a decimal point.
        (Ok(as_typed), Some(plain)) if is_lone_comma(&typed) => {
            note = Some(read_as(text.trim(), &as_decimal(&typed), &plain));
            as_typed
        }
        (Ok(as_typed), _) if as_typed.unshowable.is_empty() => as_typed,
        (_, Some(plain)) => Digits::fit(&plain)?,
        (as_typed, None) => as_typed?,
    };
    Ok(Interpreted { value, note })
}

/// Numbers separated by spaces, line breaks, semicolons or commas. The note is about the first that is ambiguous.
pub fn list(text: &str) -> Result<Interpreted<Vec<f64>>> {
    let words = words_of(text);
    let style = ListStyle::of(&words);
    let mut value: Vec<f64> = Vec::new();
    let mut note: Option<String> = None;
    for word in words {
        let reading = style.read(&tidied(word));
        for number in &reading.numbers {
            value.push(finite_number(number).ok_or_else(|| not_a_number(word))?);
        }
        if note.is_none() {
            note = reading.note(word);
        }
    }
    Ok(Interpreted { value, note })
}

fn finite_number(plain: &str) -> Option<f64> {
    let number: f64 = plain.trim_end_matches('%').parse().ok()?;
    number.is_finite().then_some(number)
}

/// Splits a list everywhere but at commas, since a comma may be part of a number.
fn words_of(text: &str) -> Vec<&str> {
    let is_separator = |character: char| {
        let is_plain_space = character.is_whitespace() && !SPACES.contains(&character);
        is_plain_space || matches!(character, ';' | '"' | '\u{FEFF}')
    };
    let mut words = Vec::new();
    for word in text.split(is_separator).map(trimmed) {
        if word.contains(SPACES) && !is_made_of_grouped_numbers(word) {
            words.extend(word.split(SPACES).map(trimmed));
        } else {
            words.push(word);
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Whether `word` is one number with grouped digits, or several with commas between them.
fn is_made_of_grouped_numbers(word: &str) -> bool {
    let is_grouped = |number: &str| grouping(&tidied(number)).is_some();
    is_grouped(word) || word.split(',').map(trimmed).all(is_grouped)
}

/// How one word of a list was read.
struct WordReading {
    /// In plain form: with no groups, and with a decimal point.
    numbers: Vec<String>,
    /// If the word is ambiguous, how to write its other meaning.
    other_way: Option<String>,
}

impl WordReading {
    fn one(number: String, other_way: Option<String>) -> Self {
        Self {
            numbers: vec![number],
            other_way,
        }
    }

    fn note(&self, word: &str) -> Option<String> {
        let other_way = self.other_way.as_ref()?;
        let reading = match &self.numbers[..] {
            [one] => one.clone(),
            many => format!("{} numbers", many.len()),
        };
        Some(read_as(word, &reading, other_way))
    }
}

/// How a list uses commas and points, judged from all its words. It decides how an ambiguous word is read.
struct ListStyle {
    has_several_words: bool,
    has_decimal_commas: bool,
    groups_by_commas: bool,
    groups_by_points: bool,
}

impl ListStyle {
    fn of(words: &[&str]) -> Self {
        let words: Vec<String> = words.iter().map(|word| tidied(word)).collect();
        let has_several_words = words.len() > 1;
        let with_commas = || words.iter().filter(|word| word.contains(','));

        let has_decimal_comma = |word: &String| comma_count(word) == 1 && !is_grouped_by(word, ',');
        // A word such as 100,200,300 is more often a list, and so is 1,23,456 by itself.
        let is_likely_a_list = |word: &String| {
            let is_row = comma_count(word) > 1 && unsigned(word).find(',') == Some(3);
            is_row || (!has_several_words && is_indian(word))
        };
        let has_grouping_points = |word: &String| is_grouped_by(word, '.') && !is_lone_point(word);
        Self {
            has_several_words,
            has_decimal_commas: with_commas().any(has_decimal_comma),
            groups_by_commas: with_commas().all(|word| is_grouped_by(word, ','))
                && !with_commas().all(is_likely_a_list),
            groups_by_points: words.iter().any(has_grouping_points),
        }
    }

    /// `word` has been tidied.
    fn read(&self, word: &str) -> WordReading {
        if let Some(reading) = self.read_as_grouped(word) {
            return reading;
        }
        if has_one_comma_only(word) && self.has_several_words {
            return WordReading::one(as_decimal(word), Some(as_list(word)));
        }

        let numbers = word
            .split(',')
            .filter(|number| !number.is_empty())
            .map(|number| ungrouped_unless_decimal(number).unwrap_or_else(|| number.into()))
            .collect();
        let other_way = if is_grouped_by(word, ',') {
            ungrouped(word)
        } else {
            has_one_comma_only(word).then(|| as_decimal(word))
        };
        WordReading { numbers, other_way }
    }

    /// Reads a word that looks like a number with grouped digits, unless the list's style says that it is not one.
    fn read_as_grouped(&self, word: &str) -> Option<WordReading> {
        let GroupedNumber { mark, plain } = grouping(word)?;
        let other_way = match mark {
            ' ' => None,
            '.' if word.contains(',') => Some(as_list(word)),
            '.' if self.groups_by_points => is_lone_point(word).then(|| format!("{word}0")),
            ',' if has_one_comma_only(word) && self.has_decimal_commas => {
                return Some(WordReading::one(as_decimal(word), Some(plain)));
            }
            ',' if has_one_comma_only(word) => Some(as_decimal(word)),
            ',' if self.groups_by_commas || comma_count(word) == 1 => {
                if word.contains('.') {
                    None
                } else {
                    Some(as_list(word))
                }
            }
            _ => return None,
        };
        Some(WordReading::one(plain, other_way))
    }
}

fn comma_count(word: &str) -> usize {
    word.matches(',').count()
}

fn as_decimal(word: &str) -> String {
    word.replace(',', ".")
}

fn as_list(word: &str) -> String {
    word.replace(',', ", ")
}

fn trimmed(word: &str) -> &str {
    word.trim_matches(|it: char| it == ',' || it.is_whitespace())
        .trim_end_matches('%')
        .trim_end()
}

/// Turns typographic dashes into a minus, and each mark that can only group digits into a plain space.
fn tidied(word: &str) -> String {
    word.replace(['−', '–'], "-")
        .replace(SPACES, " ")
        .replace(APOSTROPHES, " ")
}

fn unsigned(word: &str) -> &str {
    word.strip_prefix(['-', '+']).unwrap_or(word)
}

/// A number that was written with its digits in groups, such as 1,234.5.
struct GroupedNumber {
    /// What stood between the groups: a space, a comma or a point.
    mark: char,
    /// The number without those marks, and with a decimal point.
    plain: String,
}

/// `word` has been tidied.
fn grouping(word: &str) -> Option<GroupedNumber> {
    let digits = unsigned(word);
    let sign = &word[..word.len() - digits.len()];
    let mark = digits.chars().find(|it| !it.is_ascii_digit())?;
    if !matches!(mark, ' ' | ',' | '.') || digits.starts_with('0') {
        return None;
    }

    let is_decimal_mark = |it: char| matches!(it, ',' | '.') && it != mark;
    let (whole, fraction) = digits.split_once(is_decimal_mark).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(mark).collect();
    let whole = groups.concat();
    let is_digits = |part: &str| part.bytes().all(|it| it.is_ascii_digit());
    if !has_usual_sizes(&groups, mark) || !is_digits(&whole) || !is_digits(fraction) {
        return None;
    }

    let point = if fraction.is_empty() { "" } else { "." };
    Some(GroupedNumber {
        mark,
        plain: format!("{sign}{whole}{point}{fraction}"),
    })
}

fn has_usual_sizes(groups: &[&str], mark: char) -> bool {
    let sizes: Vec<usize> = groups.iter().map(|group| group.len()).collect();
    match &sizes[..] {
        [1..=3, middle @ .., 3] if middle.iter().all(|&size| size == 3) => true,
        // In India, only the last group has three digits.
        [1..=2, middle @ .., 3] => mark != '.' && middle.iter().all(|&size| size == 2),
        _ => false,
    }
}

fn is_grouped_by(word: &str, mark: char) -> bool {
    grouping(word).is_some_and(|grouped| grouped.mark == mark)
}

fn ungrouped(word: &str) -> Option<String> {
    grouping(word).map(|grouped| grouped.plain)
}

/// Like [`ungrouped`], but leaves 1.234 to be read as a decimal.
fn ungrouped_unless_decimal(word: &str) -> Option<String> {
    if is_lone_point(word) {
        None
    } else {
        ungrouped(word)
    }
}

fn is_indian(word: &str) -> bool {
    word.split(',').nth(1).is_some_and(|group| group.len() == 2)
}

/// Whether it has one comma, and no other mark.
fn has_one_comma_only(word: &str) -> bool {
    comma_count(word) == 1 && !word.contains(['.', ' '])
}

/// Like 12,345, in which the comma may group thousands or start the decimals.
fn is_lone_comma(word: &str) -> bool {
    has_one_comma_only(word) && grouping(word).is_some()
}

/// Like 1.234, which is taken for a decimal unless other numbers are grouped by points.
fn is_lone_point(word: &str) -> bool {
    word.matches('.').count() == 1 && !word.contains([',', ' '])
}

fn shortened(word: &str) -> String {
    word.chars().take(24).collect()
}

fn read_as(typed: &str, reading: &str, other_way: &str) -> String {
    let typed = shortened(typed);
    let reading = shortened(reading);
    let other_way = shortened(other_way);
    format!("“{typed}” was read as {reading}. If that is wrong, write “{other_way}”.")
}

fn not_a_number(word: &str) -> Problem {
    Problem::new(
        format!("“{}” is not a number.", shortened(word)),
        "Keep only numbers, such as 3 4.5 -2.",
    )
}
