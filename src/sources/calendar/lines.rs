//! iCalendar's syntax: folded lines, properties with parameters, and components inside each other.

use super::super::download::is_web_page;
use crate::{
    files::decode_any_text,
    problem::{Problem, Result},
};

/// A calendar needs three.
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
            if let Some((_, value)) = parameter
                .split_once('=')
                .filter(|(key, _)| key.trim().eq_ignore_ascii_case(name))
            {
                return Some(value.trim().trim_matches('"'));
            }
            rest = after;
        }
        None
    }

    /// The value with its escapes undone, on one line.
    pub fn text(&self) -> String {
        let (mut text, mut characters) = (String::new(), self.value.chars());
        while let Some(character) = characters.next() {
            match (
                character,
                if character == '\\' {
                    characters.next()
                } else {
                    None
                },
            ) {
                (_, Some('n' | 'N')) => text.push(' '),
                (_, Some(escaped @ ('\\' | ',' | ';' | '"' | ':'))) => text.push(escaped),
                (_, other) => text.extend([character].into_iter().chain(other)),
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
    let is_wide = bytes.iter().take(8).any(|&byte| byte == 0);
    let wide = is_wide.then(|| decode_any_text(bytes).ok()).flatten();
    let joined = unfolded(wide.as_ref().map_or(bytes, |(text, _)| text.as_bytes()));
    Ok(
        String::from_utf8(joined).unwrap_or_else(|error| match decode_any_text(error.as_bytes()) {
            Ok((text, _)) => text,
            Err(_) => String::from_utf8_lossy(error.as_bytes()).into(),
        }),
    )
}

/// Holds every calendar in the text. Lines that are no properties are passed over, as calendar programs do.
pub(super) fn parse(text: &str) -> Result<Component<'_>> {
    let damaged = |why: &str| {
        Problem::new(
            format!("The calendar is damaged: {why}."),
            "Export or download it again.",
        )
    };
    let (mut current, mut outer) = (Component::default(), Vec::new());
    for mut property in text.lines().filter_map(Property::parse) {
        let is_begin = property.name.eq_ignore_ascii_case("BEGIN");
        if !is_begin && !property.name.eq_ignore_ascii_case("END") {
            current.properties.push(property);
            continue;
        }
        // DOS editors end a file with Ctrl-Z.
        property.value = property.value.trim_end_matches(char::is_control);
        if is_begin {
            outer.push(std::mem::replace(
                &mut current,
                Component {
                    name: property.value,
                    ..Component::default()
                },
            ));
            if outer.len() > DEEPEST {
                return Err(damaged("a BEGIN has no END"));
            }
        } else {
            // A misspelt END does no harm. One that belongs to another component means that lines are missing.
            let is_outer = |name: &str| outer.iter().any(|it| it.name.eq_ignore_ascii_case(name));
            let fits = current.name.eq_ignore_ascii_case(property.value)
                || (outer.len() > 1 && !is_outer(property.value));
            let parent = outer.pop().filter(|_| fits);
            let child = std::mem::replace(
                &mut current,
                parent.ok_or_else(|| damaged("an END does not match its BEGIN"))?,
            );
            current.children.push(child);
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
