//! A message as the text field edits it: one character for each cell, with its style beside it.

use std::{any::TypeId, ops::Range};

use eframe::egui::{TextBuffer, text::CharIndex};
use lucide_icons::Icon;

use crate::{
    content::{
        Bitmap,
        pixels::icons,
        text::message::{Field, Move, Part, Span, Style},
    },
    values::format::ValueFormat,
};

/// One place in the text field.
#[derive(Clone, Debug, PartialEq)]
pub struct TextCell {
    pub character: char,
    /// A glyph, a move or a field, for which the character is only an icon.
    pub object: Option<Part>,
    pub style: Style,
    /// A field's format.
    pub format: ValueFormat,
}

/// The parts of a cell that a field's editor changes.
pub struct FieldCell<'a> {
    pub field: &'a mut Field,
    pub format: &'a mut ValueFormat,
}

impl TextCell {
    /// Whether two neighbours belong in one span: both are plain characters, of one style.
    pub fn joins(&self, next: &Self) -> bool {
        self.style == next.style && self.object.is_none() && next.object.is_none()
    }

    /// What the field draws in place of its character.
    pub fn bitmap(&self) -> Option<&Bitmap> {
        match self.object.as_ref()? {
            Part::Icon(name) => Some(&icons::named(name)?.bitmap),
            Part::Picture(bitmap) => Some(bitmap),
            _ => None,
        }
    }

    /// The cells of a part: one for each character of text, and one for anything else.
    pub fn all_of(part: &Part, style: Style) -> Vec<Self> {
        let icon = match part {
            Part::Text(text) => {
                return text
                    .chars()
                    .map(|character| Self {
                        character,
                        object: None,
                        style,
                        format: ValueFormat::default(),
                    })
                    .collect();
            }
            Part::Glyph { .. } => Icon::Shapes,
            Part::Icon(_) | Part::Picture(_) => Icon::Image,
            Part::Move(Move::Left(_)) => Icon::ArrowLeftFromLine,
            Part::Move(Move::Right(_)) => Icon::ArrowRightFromLine,
            Part::Move(Move::To(_)) => Icon::ArrowRightToLine,
            Part::Field(_) => Icon::Variable,
        };
        vec![Self {
            character: icon.unicode(),
            object: Some(part.clone()),
            style,
            format: ValueFormat::default(),
        }]
    }

    fn all_of_span(span: &Span) -> Vec<Self> {
        let mut cells = Self::all_of(&span.part, span.style);
        if let (Part::Field(_), [cell]) = (&span.part, cells.as_mut_slice()) {
            cell.format = span.format.clone();
        }
        cells
    }
}

#[derive(Debug, Default)]
pub struct TextCells {
    cells: Vec<TextCell>,
    /// The cells' characters, which is what the text field edits.
    text: String,
    /// The style of text typed into an empty message.
    pub usual: Style,
    /// What was last deleted. Pasting its text brings its styles and fields back.
    removed: Vec<TextCell>,
    /// Typing over a selection takes that selection's style.
    replacing: Option<Style>,
}

impl TextCells {
    pub fn load(&mut self, spans: &[Span]) {
        self.cells = spans.iter().flat_map(TextCell::all_of_span).collect();
        self.replacing = None;
        self.respell();
    }

    fn respell(&mut self) {
        self.text = self.cells.iter().map(|cell| cell.character).collect();
    }

    pub fn all(&self) -> &[TextCell] {
        &self.cells
    }

    /// `None` unless this cell is a field.
    pub fn field_mut(&mut self, at: usize) -> Option<FieldCell<'_>> {
        match self.cells.get_mut(at)? {
            TextCell {
                object: Some(Part::Field(field)),
                format,
                ..
            } => Some(FieldCell { field, format }),
            _ => None,
        }
    }

    pub fn spans(&self) -> Vec<Span> {
        self.spans_before(self.cells.len())
    }

    pub fn spans_before(&self, end: usize) -> Vec<Span> {
        let runs = self.cells[self.clamp(0..end)].chunk_by(TextCell::joins);
        let text = |run: &[TextCell]| Part::Text(run.iter().map(|cell| cell.character).collect());
        runs.map(|run| Span {
            part: run[0].object.clone().unwrap_or_else(|| text(run)),
            style: run[0].style,
            format: run[0].format.clone(),
        })
        .collect()
    }

    fn clamp(&self, range: Range<usize>) -> Range<usize> {
        range.start.min(self.cells.len())..range.end.min(self.cells.len())
    }

    /// The style of a selection's first cell, or of the cell before a cursor.
    pub fn style_at(&self, range: Range<usize>) -> Style {
        let at = if range.is_empty() {
            range.start.saturating_sub(1)
        } else {
            range.start
        };
        self.cells
            .get(at)
            .or(self.cells.last())
            .map_or(self.usual, |cell| cell.style)
    }

    /// With nothing selected, all of the text changes.
    pub fn restyle(&mut self, range: Range<usize>, change: impl Fn(&mut Style)) {
        let mut range = self.clamp(range);
        if range.is_empty() {
            range = 0..self.cells.len();
        }
        for cell in &mut self.cells[range] {
            change(&mut cell.style);
        }
        change(&mut self.usual);
    }

    /// Returns where the new cells end.
    pub fn replace(&mut self, range: Range<usize>, cells: Vec<TextCell>) -> usize {
        let range = self.clamp(range);
        let length = cells.len();
        self.cells.splice(range.clone(), cells);
        self.respell();
        range.start + length
    }
}

impl TextBuffer for TextCells {
    fn is_mutable(&self) -> bool {
        true
    }

    fn as_str(&self) -> &str {
        &self.text
    }

    fn insert_text(&mut self, text: &str, CharIndex(at): CharIndex) -> usize {
        let style = self
            .replacing
            .take()
            .unwrap_or_else(|| self.style_at(at..at));
        // One plain character that is typed again after deleting it is no paste.
        let is_distinct =
            self.removed.len() > 1 || self.removed.iter().any(|cell| cell.object.is_some());
        let removed_text = self.removed.iter().map(|cell| cell.character);
        let cells = if is_distinct && removed_text.eq(text.chars()) {
            self.removed.clone()
        } else {
            TextCell::all_of(&Part::Text(text.into()), style)
        };
        self.replace(at..at, cells);
        text.chars().count()
    }

    fn delete_char_range(&mut self, range: Range<CharIndex>) {
        let range = self.clamp(range.start.0..range.end.0);
        if let Some(first) = self.cells.get(range.clone()).and_then(<[TextCell]>::first) {
            self.replacing = Some(first.style);
            self.usual = first.style;
            self.removed = self.cells.drain(range).collect();
            self.respell();
        }
    }

    fn type_id(&self) -> TypeId {
        TypeId::of::<Self>()
    }
}
