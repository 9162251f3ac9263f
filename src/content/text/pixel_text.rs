//! Draws a message as pixels, in any script and with its icons.

use std::rc::Rc;

use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};
use unicode_segmentation::UnicodeSegmentation;

pub use super::letters::{improves_on, needs_drawn_bold};
use super::{
    fill::{Ink, Inks},
    layout::{GlyphLine, PlacedToken, Token},
    letters::{Figure, Letters},
    message::{Face, Message, Move, Part, Style},
};
use crate::content::{
    Bitmap, Stripe,
    fonts::{
        font::Glyph,
        imported_font::LONGEST_WORD,
        repertoire::{GlyphCode, PLACEHOLDER, Repertoire, Substitution},
    },
    pixels::icons,
    sign::guard::harmless_stripe,
};

/// Stands for a picture when the order of a line is worked out.
const OBJECT_REPLACEMENT: char = '\u{FFFC}';
/// Brackets that swap in right-to-left text.
const MIRRORED: [[&str; 2]; 6] = [
    ["(", ")"],
    ["[", "]"],
    ["{", "}"],
    ["<", ">"],
    ["«", "»"],
    ["‹", "›"],
];

struct ColouredFigure<'a> {
    figure: Figure<'a>,
    ink: Ink,
}

impl ColouredFigure<'_> {
    fn stripe(&self, x: usize) -> Stripe {
        match &self.figure {
            Figure::Letters(glyph) => self.ink.stripe(glyph.columns[x]),
            // A picture keeps its own colours, and takes only the flashing from its span.
            Figure::Picture(bitmap) if self.ink.colour.flashes() => bitmap.0[x].with_flashing(0xFF),
            Figure::Picture(bitmap) => harmless_stripe(bitmap.0[x]),
        }
    }
}

/// A figure that is still in the order in which it was typed.
struct TypedFigure<'a> {
    /// Empty for a part that is not text.
    grapheme: &'a str,
    style: Style,
    figure: Figure<'a>,
    /// The script in which it is shaped with its neighbours. Until then, its figure is empty.
    script_to_shape: Option<u32>,
}

impl TypedFigure<'_> {
    fn is_right_to_left(&self) -> bool {
        self.grapheme.starts_with(|first: char| {
            !first.is_ascii() && matches!(bidi_class(first), BidiClass::R | BidiClass::AL)
        })
    }

    fn is_in_one_word_with(&self, next: &Self) -> bool {
        self.script_to_shape == next.script_to_shape && self.style.face == next.style.face
    }

    /// The character that stands for it when the line is ordered.
    fn ordered_as(&self) -> char {
        match self.grapheme.chars().next() {
            None => OBJECT_REPLACEMENT,
            // Line breaks are drawn as spaces, so they are ordered as spaces too.
            Some(first) if first.is_whitespace() => ' ',
            Some(first) => first,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    Usual,
    Tight,
}

/// A message as pixels.
pub struct PixelText<'a> {
    letters: Letters<'a>,
    spacing: Spacing,
    /// A one-colour sign shows no fills.
    has_colours: bool,
    inks: Inks,
    line: GlyphLine<ColouredFigure<'a>>,
    pub substitutions: Vec<Substitution>,
    /// Graphemes with more detail than eight rows hold.
    pub crowded: Vec<&'a str>,
    /// The line is read from its right end.
    pub right_to_left: bool,
    /// A span names a font that the project does not have.
    pub lacks_font: bool,
}

impl<'a> PixelText<'a> {
    /// Fields are left out, so [`Message::filled`] must first make text of them.
    pub fn new(message: &'a Message, sign: Repertoire<'a>) -> Self {
        Self::set(message, sign, Spacing::Usual)
    }

    /// As `new`, with narrower spaces and one dark column between letters. Digits stay equally wide.
    pub fn tightened(message: &'a Message, sign: Repertoire<'a>) -> Self {
        Self::set(message, sign, Spacing::Tight)
    }

    fn set(message: &'a Message, sign: Repertoire<'a>, spacing: Spacing) -> Self {
        let mut text = Self {
            letters: Letters::new(message, sign),
            spacing,
            has_colours: sign.board.is_rgb(),
            inks: Inks::default(),
            line: GlyphLine::new(message),
            substitutions: Vec::new(),
            crowded: Vec::new(),
            right_to_left: false,
            lacks_font: false,
        };
        let mut unordered: Vec<TypedFigure<'a>> = Vec::new();
        for span in &message.spans {
            let style = span.style;
            if let Face::Font(id) = style.face {
                text.lacks_font |= sign.project_font(id).is_none();
            }
            match &span.part {
                Part::Text(typed) => {
                    for grapheme in typed.graphemes(true) {
                        unordered.push(text.grapheme(grapheme, style));
                    }
                }
                &Part::Glyph { font, code } => {
                    let glyph = text.letters.joined_sign_glyphs(&[GlyphCode { font, code }]);
                    unordered.push(not_text(Figure::Letters(Rc::new(glyph)), style));
                }
                Part::Picture(bitmap) => unordered.push(not_text(Figure::Picture(bitmap), style)),
                Part::Icon(name) => unordered.push(text.icon(name, style)),
                Part::Move(step) if message.scroll.is_none() => {
                    text.add_move(std::mem::take(&mut unordered), *step);
                }
                Part::Move(_) | Part::Field(_) => {}
            }
        }
        let last_style = unordered.last().map(|last| last.style);
        text.add_in_visual_order(unordered);
        if let Some(scroll) = message.scroll
            && let Some(style) = last_style
        {
            text.add_gap(scroll.gap.into(), style);
        }
        text.substitutions = std::mem::take(&mut text.letters.substitutions);
        text.crowded = std::mem::take(&mut text.letters.crowded);
        text
    }

    fn icon(&mut self, name: &str, style: Style) -> TypedFigure<'a> {
        if let Some(icon) = icons::named(name) {
            return not_text(Figure::Picture(&icon.bitmap), style);
        }
        self.letters.substitutions.push(Substitution {
            typed: name.into(),
            shown: PLACEHOLDER.into(),
        });
        self.grapheme("?", style)
    }

    fn grapheme(&mut self, grapheme: &'a str, style: Style) -> TypedFigure<'a> {
        let script_to_shape = self.letters.script_to_shape(grapheme, style);
        let mut figure = match script_to_shape {
            Some(_) => Figure::Letters(Rc::default()),
            None => self.letters.figure(grapheme, style),
        };
        if self.spacing == Spacing::Tight
            && let Figure::Letters(glyph) = &figure
        {
            figure = Figure::Letters(Rc::new(self.tight(glyph, grapheme, style)));
        }
        TypedFigure {
            grapheme,
            style,
            figure,
            script_to_shape,
        }
    }

    /// Gives letters the shapes that they have among their neighbours, whatever their colours.
    fn shape_words(&mut self, figures: &mut [TypedFigure<'a>]) {
        let runs = figures.chunk_by_mut(TypedFigure::is_in_one_word_with);
        let runs = runs.filter(|run| run[0].script_to_shape.is_some());
        for word in runs.flat_map(|run| run.chunks_mut(LONGEST_WORD)) {
            let graphemes: Vec<&str> = word.iter().map(|typed| typed.grapheme).collect();
            let shaped = self.letters.word(&graphemes, word[0].style);
            for (typed, figure) in word.iter_mut().zip(shaped) {
                typed.figure = figure;
            }
        }
    }

    fn tight(&mut self, glyph: &Glyph, grapheme: &str, style: Style) -> Glyph {
        if glyph.is_blank() {
            // With the column after the letter before it, this still parts two words.
            let narrowest = if style.face == Face::Small { 1 } else { 2 };
            return Glyph::space(glyph.advance.min(narrowest));
        }
        let is_digit = grapheme.starts_with(|it: char| it.is_ascii_digit());
        if is_digit && let Figure::Letters(zero) = self.letters.figure("0", style) {
            return glyph.trimmed().centred_in(zero.trimmed().columns.len());
        }
        glyph.trimmed()
    }

    /// Adds the spaces that follow a scroll.
    fn add_gap(&mut self, spaces: usize, style: Style) {
        let space = Figure::Letters(Rc::new(self.letters.gap(style.font)));
        for _ in 0..spaces {
            self.add(space.clone(), style);
        }
    }

    /// Text is never reordered across a cursor move.
    fn add_move(&mut self, before: Vec<TypedFigure<'a>>, step: Move) {
        self.add_in_visual_order(before);
        self.line.tokens.push(Token::Move(step));
    }

    /// Follows Unicode's bidirectional algorithm.
    fn add_in_visual_order(&mut self, mut figures: Vec<TypedFigure<'a>>) {
        self.shape_words(&mut figures);
        if !figures.iter().any(TypedFigure::is_right_to_left) {
            for typed in figures {
                self.add(typed.figure, typed.style);
            }
            return;
        }
        let characters: String = figures.iter().map(TypedFigure::ordered_as).collect();
        let paragraph = ParagraphBidiInfo::new(&characters, None);
        self.right_to_left |= paragraph.paragraph_level.is_rtl();
        let levels: Vec<Level> = paragraph.reordered_levels_per_char(0..characters.len());
        for index in ParagraphBidiInfo::reorder_visual(&levels) {
            let typed = &figures[index];
            let figure = match mirrored(typed.grapheme) {
                Some(other) if levels[index].is_rtl() => self.grapheme(other, typed.style).figure,
                _ => typed.figure.clone(),
            };
            self.add(figure, typed.style);
        }
    }

    fn add(&mut self, figure: Figure<'a>, style: Style) {
        let width = match &figure {
            Figure::Letters(glyph) => glyph.columns.len(),
            Figure::Picture(bitmap) => bitmap.width(),
        };
        let advance = match &figure {
            Figure::Letters(glyph) => glyph.advance.into(),
            Figure::Picture(_) => width + 1,
        };
        let is_letter = matches!(&figure, Figure::Letters(glyph) if !glyph.is_blank());
        let fill = if self.has_colours { style.fill } else { None };
        let ink = self.inks.next(style.color, fill, !is_letter);
        self.line.tokens.push(Token::Glyph {
            glyph: ColouredFigure { figure, ink },
            width,
            advance,
        });
    }

    /// How many columns the text needs. Those before a chosen start column count too.
    pub fn columns(&self) -> usize {
        self.line.columns()
    }

    /// The whole line from the sign's left edge, with the spacing after its last glyph.
    pub fn bitmap(&self) -> Bitmap {
        self.bitmap_from(self.line.start())
    }

    /// The same, neither centred nor moved to the right edge.
    pub fn unaligned_bitmap(&self) -> Bitmap {
        self.bitmap_from(self.line.indent())
    }

    fn bitmap_from(&self, start: usize) -> Bitmap {
        let mut stripes: Vec<Stripe> = Vec::new();
        for PlacedToken { column, token } in self.line.placed(start) {
            if let Token::Glyph {
                glyph,
                width,
                advance,
            } = token
            {
                let end = column + width.max(advance);
                if stripes.len() < end {
                    stripes.resize(end, Stripe::default());
                }
                for x in 0..*width {
                    stripes[column + x] = glyph.stripe(x);
                }
            }
        }
        Bitmap(stripes)
    }
}

fn not_text(figure: Figure<'_>, style: Style) -> TypedFigure<'_> {
    TypedFigure {
        grapheme: "",
        style,
        figure,
        script_to_shape: None,
    }
}

fn mirrored(grapheme: &str) -> Option<&'static str> {
    for [opening, closing] in MIRRORED {
        if grapheme == opening {
            return Some(closing);
        }
        if grapheme == closing {
            return Some(opening);
        }
    }
    None
}
