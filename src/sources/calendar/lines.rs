//! iCalendar's syntax: folded lines, properties with parameters, and components inside each other.

use super::super::download::is_web_page;
use crate::{
    files::decode_any_text,
    problem::{Problem, Result},
};

/// How deep components may be inside each other. A real calendar needs three levels.
const DEEPEST: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Property<'a> {
    pub name: &'a str,
    parameters: &'a str,
    pub value: &'a str,
}

#[derive(Debug, Default)]
pub(super) struct Component<'a> {
    pub name: &'a str,
    properties: Vec<Property<'a>>,
    pub children: Vec<Self>,
}

/// Splits at the first `mark` outside quotes.
fn split_unquoted(text: &str, mark: u8) -> Option<(&str, &str)> {
    let mut is_quoted = false;
    let at = text.bytes().position(|byte| {
        is_quoted ^= byte == b'"';
        byte == mark && !is_quoted
    })?;
    Some((&text[..at], &text[at + 1..]))
}

impl<'a> Property<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let (head, value) = split_unquoted(line, b':')?;
        let (name, parameters) = head.split_once(';').unwrap_or((head, ""));
        // Two files that were joined can have a byte-order mark between them.
        Some(Self {
            name: name.trim_start_matches('\u{FEFF}').trim(),
            parameters,
            value: value.trim(),
        })
    }

    pub fn parameter(&self, name: &str) -> Option<&'a str> {
        let mut rest = self.parameters;
        while !rest.is_empty() {
            let (parameter, after) = split_unquoted(rest, b';').unwrap_or((rest, ""));
            if let Some((key, value)) = parameter.split_once('=')
                && key.trim().eq_ignore_ascii_case(name)
            {
                return Some(value.trim().trim_matches('"'));
            }
            rest = after;
        }
        None
    }

    /// The value with its escapes undone, on one line.
    pub fn text(&self) -> String {
        let mut text = String::new();
        let mut characters = self.value.chars();
        while let Some(character) = characters.next() {
            if character != '\\' {
                text.push(character);
                continue;
            }
            match characters.next() {
                Some('n' | 'N') => text.push(' '),
                Some(escaped @ ('\\' | ',' | ';' | '"' | ':')) => text.push(escaped),
                Some(other) => text.extend(['\\', other]),
                None => text.push('\\'),
            }
        }
        text.replace(char::is_control, " ").trim().into()
    }
}

impl<'a> Component<'a> {
    pub fn all(&self, name: &'static str) -> impl Iterator<Item = Property<'a>> {
        self.properties
            .iter()
            .copied()
            .filter(move |it| it.name.eq_ignore_ascii_case(name) && !it.value.is_empty())
    }

    pub fn get(&self, name: &'static str) -> Option<Property<'a>> {
        self.all(name).next()
    }

    pub fn says(&self, name: &'static str, value: &str) -> bool {
        self.get(name)
            .is_some_and(|property| property.value.eq_ignore_ascii_case(value))
    }

    pub fn inside(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children
            .iter()
            .filter(move |child| child.name.eq_ignore_ascii_case(name))
    }
}

/// Joins folded lines, and ends each with one line feed. It works on bytes, since a fold can split a character.
fn unfolded(bytes: &[u8]) -> Vec<u8> {
    let mut joined = Vec::with_capacity(bytes.len());
    for line in bytes.split(|byte| matches!(byte, b'\r' | b'\n')) {
        match line {
            [] => {}
            [b' ' | b'\t', rest @ ..] => joined.extend_from_slice(rest),
            _ => {
                joined.push(b'\n');
                joined.extend_from_slice(line);
            }
        }
    }
    joined
}

/// Unfolded text. The standard says UTF-8; a file that was saved again can be in anything.
pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    if is_web_page(bytes) {
        return Err(Problem::new(
            "This is a web page, not a calendar. It may be a sign-in page.",
            "Use the calendar's published or secret address in iCal format, which usually ends in .ics.",
        ));
    }

    // UTF-16 and UTF-32 must be decoded before their line ends can be found.
    let is_wide = bytes.iter().take(8).any(|&byte| byte == 0);
    let joined = if is_wide && let Ok((text, _)) = decode_any_text(bytes) {
        unfolded(text.as_bytes())
    } else {
        unfolded(bytes)
    };

    let not_utf8 = match String::from_utf8(joined) {
        Ok(text) => return Ok(text),
        Err(error) => error.into_bytes(),
    };
    match decode_any_text(&not_utf8) {
        Ok((text, _)) => Ok(text),
        Err(_) => Ok(String::from_utf8_lossy(&not_utf8).into()),
    }
}

fn damaged(why: &str) -> Problem {
    Problem::new(
        format!("The calendar is damaged: {why}."),
        "Export or download it again.",
    )
}

/// Whether `END:name` can end `current`. A misspelt END does no harm, but one that belongs to an outer component means
/// that lines are missing.
fn can_end(name: &str, current: &Component<'_>, outer: &[Component<'_>]) -> bool {
    let has_name = |component: &Component<'_>| component.name.eq_ignore_ascii_case(name);
    has_name(current) || (outer.len() > 1 && !outer.iter().any(has_name))
}

/// Returns a component that holds every calendar in the text. Lines that are not properties are passed over, as
/// calendar programs do.
pub(super) fn parse(text: &str) -> Result<Component<'_>> {
    let mut current = Component::default();
    let mut outer = Vec::new();
    for property in text.lines().filter_map(Property::parse) {
        // DOS editors end a file with Ctrl-Z.
        let name = property.value.trim_end_matches(char::is_control);
        if property.name.eq_ignore_ascii_case("BEGIN") {
            outer.push(current);
            current = Component {
                name,
                ..Component::default()
            };
            if outer.len() > DEEPEST {
                return Err(damaged("a BEGIN has no END"));
            }
        } else if property.name.eq_ignore_ascii_case("END") {
            if can_end(name, &current, &outer)
                && let Some(mut parent) = outer.pop()
            {
                parent.children.push(current);
                current = parent;
            } else {
                return Err(damaged("an END does not match its BEGIN"));
            }
        } else {
            current.properties.push(property);
        }
    }

    if !outer.is_empty() {
        return Err(damaged("it is cut short"));
    }
    if current.inside("VCALENDAR").next().is_none() {
        return Err(Problem::new(
            "This is not a calendar: it has no BEGIN:VCALENDAR.",
            "Use an .ics file or address.",
        ));
    }
    Ok(current)
}
