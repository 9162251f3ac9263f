//! Chooses the pixels for each grapheme of a message: from the sign's fonts, Signalbox's, or an icon.

use std::{
    collections::{HashMap, HashSet},
    rc::Rc,
};

use unicode_segmentation::UnicodeSegmentation;

use super::message::{Face, Message, Part, Span, Style};
use crate::{
    content::{
        Bitmap,
        fonts::{
            font::Glyph,
            imported_font::{ImportedFont, contextual_script},
            pixel_font::{self, PixelGlyph},
            project_font::{BuiltInFont, ProjectFont},
            repertoire::{self, GlyphCode, PLACEHOLDER, Repertoire, Substitution},
            small_font,
        },
        pixels::icons,
    },
    protocol::readerboard::Font,
};

/// The pixels of one grapheme, icon or picture.
#[derive(Clone)]
pub(super) enum Figure<'a> {
    Letters(Rc<Glyph>),
    Picture(&'a Bitmap),
}

/// The part of a style that decides a letter's shape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shape {
    face: Face,
    font: Font,
}

impl Shape {
    fn of(style: Style) -> Self {
        Self {
            face: style.face,
            font: style.font,
        }
    }

    fn project_font(self, sign: Repertoire<'_>) -> Option<&ProjectFont> {
        match self.face {
            Face::Font(id) => sign.project_font(id),
            Face::Sign | Face::SignOnly | Face::Small => None,
        }
    }

    /// The built-in font that supplies what a project's font lacks. Any other shape stays as it is.
    fn built_in(self, sign: Repertoire<'_>) -> Self {
        let shape = |face: Face, font: Font| Self { face, font };
        match self.project_font(sign).map(|font| font.base) {
            Some(BuiltInFont::Standard) => shape(Face::Sign, Font::FIXED),
            Some(BuiltInFont::Narrow) => shape(Face::Sign, Font::NARROW),
            Some(BuiltInFont::Bold) => shape(Face::Sign, Font::BOLD),
            Some(BuiltInFont::Small) => shape(Face::Small, Font::NARROW),
            None => self,
        }
    }
}

/// The graphemes of a span that come from the sign's fonts or the pixel font.
fn built_in_graphemes<'a>(span: &'a Span, sign: Repertoire<'a>) -> impl Iterator<Item = &'a str> {
    let shape = Shape::of(span.style);
    let text = match &span.part {
        Part::Text(text) if shape.built_in(sign).face != Face::Small => text,
        _ => "",
    };
    let own_font = shape.project_font(sign);
    text.graphemes(true)
        .filter(move |grapheme| own_font.is_none_or(|font| own_glyph(font, grapheme).is_none()))
}

/// A letter that the user drew, or else imported.
fn own_glyph(font: &ProjectFont, plain: &str) -> Option<PixelGlyph> {
    match font.letters.get(plain) {
        Some(drawn) => Some(PixelGlyph::clear(drawn.clone())),
        None => font.imported.as_ref()?.letter(plain),
    }
}

/// Whether pixels show `grapheme` better than the sign's own text, which shows `instead`.
///
/// A letter or a currency sign must be exact. For punctuation, a plainer dash or quote is good enough.
pub fn improves_on(grapheme: &str, instead: &str) -> bool {
    if icons::for_emoji(grapheme).is_some() {
        return true;
    }
    let plain = repertoire::plain(grapheme);
    let can_draw = |form: &String| pixel_font::glyph(form, false).is_some();
    if instead.starts_with(PLACEHOLDER) {
        return can_draw(&plain) || repertoire::near_forms(&plain).iter().any(can_draw);
    }
    plain.starts_with(must_be_exact) && can_draw(&plain)
}

fn must_be_exact(character: char) -> bool {
    // The sign's micro sign looks the same as the Greek letter.
    let is_letter = character.is_alphabetic() && character != 'μ';
    let is_currency = matches!(character, '₠'..='⃀');
    is_letter || is_currency
}

/// Whether the message has a letter that the pixel font has and the sign lacks.
fn needs_pixel_font(message: &Message, sign: Repertoire<'_>) -> bool {
    let is_lacking = |grapheme: &str| {
        let is_letter =
            grapheme.starts_with(char::is_alphabetic) && icons::for_emoji(grapheme).is_none();
        if !is_letter {
            return false;
        }
        let instead = sign.spell(Font::FIXED, grapheme).instead;
        instead.is_some_and(|instead| improves_on(grapheme, &instead))
    };
    let mut seen = HashSet::new();
    message
        .spans
        .iter()
        .flat_map(|span| built_in_graphemes(span, sign))
        .filter(|grapheme| !grapheme.is_ascii())
        .filter(|grapheme| seen.insert(*grapheme))
        .any(is_lacking)
}

/// Whether the message has bold letters that the sign would borrow from a thin font.
pub fn needs_drawn_bold(message: &Message, sign: Repertoire<'_>) -> bool {
    let is_borrowed = |letter: &str| {
        let glyphs = sign.glyphs(Font::BOLD, letter);
        glyphs.is_some_and(|glyphs| glyphs.iter().any(|glyph| glyph.font != Font::BOLD))
    };
    let is_bold = |span: &&Span| {
        let shape = Shape::of(span.style).built_in(sign);
        shape.font == Font::BOLD && shape.face == Face::Sign
    };
    let bold_spans = message.spans.iter().filter(is_bold);
    bold_spans
        .flat_map(|span| built_in_graphemes(span, sign))
        .any(|grapheme| grapheme.starts_with(char::is_alphabetic) && is_borrowed(grapheme))
}

/// Draws the graphemes of one message.
pub(super) struct Letters<'a> {
    sign: Repertoire<'a>,
    /// The sign lacks a letter, so all letters come from the pixel font and the line looks like one font.
    prefers_pixel_font: bool,
    /// The same for bold text alone. The sign's bold capitals stand a row lower than any lower case.
    draws_bold: bool,
    /// So that each grapheme is drawn and reported once.
    drawn: HashMap<(&'a str, Shape), Figure<'a>>,
    pub substitutions: Vec<Substitution>,
    /// Graphemes with more detail than eight rows hold.
    pub crowded: Vec<&'a str>,
}

impl<'a> Letters<'a> {
    pub fn new(message: &'a Message, sign: Repertoire<'a>) -> Self {
        Self {
            sign,
            prefers_pixel_font: needs_pixel_font(message, sign),
            draws_bold: needs_drawn_bold(message, sign),
            drawn: HashMap::new(),
            substitutions: Vec::new(),
            crowded: Vec::new(),
        }
    }

    pub fn figure(&mut self, grapheme: &'a str, style: Style) -> Figure<'a> {
        let shape = Shape::of(style);
        if let Some(figure) = self.drawn.get(&(grapheme, shape)) {
            return figure.clone();
        }
        let figure = self.draw(grapheme, shape);
        self.drawn.insert((grapheme, shape), figure.clone());
        figure
    }

    /// The script of a grapheme that must be shaped with its neighbours, by [`Self::word`].
    pub fn script_to_shape(&self, grapheme: &str, style: Style) -> Option<u32> {
        self.imported_font(style)?;
        contextual_script(grapheme)
    }

    fn imported_font(&self, style: Style) -> Option<&'a ImportedFont> {
        Shape::of(style)
            .project_font(self.sign)?
            .imported
            .as_deref()
    }

    /// A figure for each of `graphemes`, which are neighbours of one script.
    pub fn word(&mut self, graphemes: &[&'a str], style: Style) -> Vec<Figure<'a>> {
        let own_font = Shape::of(style).project_font(self.sign);
        let shaped = self.imported_font(style).map(|font| font.word(graphemes));
        let mut figures = Vec::new();
        for (index, &grapheme) in graphemes.iter().enumerate() {
            let is_drawn = own_font.is_some_and(|font| font.letters.contains_key(grapheme));
            let figure = match shaped.as_ref().and_then(|word| word.get(index)?.clone()) {
                Some(found) if !is_drawn => self.noting_crowded(grapheme, found),
                _ => self.figure(grapheme, style),
            };
            figures.push(figure);
        }
        figures
    }

    fn noting_crowded(&mut self, grapheme: &'a str, found: PixelGlyph) -> Figure<'a> {
        if found.crowded {
            self.crowded.push(grapheme);
        }
        Figure::Letters(Rc::new(found.glyph))
    }

    /// Also notes a grapheme that is crowded, or that is shown as something else.
    fn draw(&mut self, grapheme: &'a str, shape: Shape) -> Figure<'a> {
        let plain = repertoire::plain(grapheme);
        let own_font = shape.project_font(self.sign);
        let is_drawn = own_font.is_some_and(|font| font.letters.contains_key(&plain));
        if let Some(icon) = icons::for_emoji(grapheme)
            && !is_drawn
            && self.sign.glyphs(shape.font, &plain).is_none()
        {
            return Figure::Picture(&icon.bitmap);
        }
        match self.glyph(&plain, shape) {
            Some(found) => self.noting_crowded(grapheme, found),
            None => Figure::Letters(Rc::new(self.substitute(grapheme, &plain, shape))),
        }
    }

    /// Draws the nearest form of a grapheme that no font has, and notes the substitution.
    fn substitute(&mut self, typed: &str, plain: &str, shape: Shape) -> Glyph {
        let mut glyph = Glyph::default();
        let mut shown = String::new();
        for form in repertoire::stand_ins(plain) {
            let parts = form.graphemes(true).map(|part| self.glyph(part, shape));
            if let Some(parts) = parts.collect::<Option<Vec<PixelGlyph>>>() {
                glyph = Glyph::joined(parts.iter().map(|part| &part.glyph));
                shown = form;
                break;
            }
        }
        let typed = typed.into();
        self.substitutions.push(Substitution { typed, shown });
        glyph
    }

    /// The glyph of a plain grapheme.
    fn glyph(&self, plain: &str, shape: Shape) -> Option<PixelGlyph> {
        match shape.face {
            Face::Sign if shape.font == Font::BOLD && self.draws_bold => {
                self.in_pixel_font(plain, Font::BOLD)
            }
            Face::Sign | Face::SignOnly if self.prefers_pixel_font => {
                self.in_pixel_font(plain, shape.font)
            }
            Face::Sign | Face::SignOnly => self.in_sign_font(plain, shape.font),
            Face::Small => self.in_small_font(plain),
            Face::Font(id) => match self.sign.project_font(id) {
                Some(font) => own_glyph(font, plain).or_else(|| match font.base {
                    // Always the 7-row bold, so that a drawn letter matches it in any text.
                    BuiltInFont::Bold => self.in_pixel_font(plain, Font::BOLD),
                    _ => self.glyph(plain, shape.built_in(self.sign)),
                }),
                None => self.in_sign_font(plain, shape.font),
            },
        }
    }

    fn in_small_font(&self, plain: &str) -> Option<PixelGlyph> {
        let small = small_font::glyph(plain).map(PixelGlyph::clear);
        small.or_else(|| self.in_pixel_font(plain, Font::NARROW))
    }

    fn in_sign_font(&self, plain: &str, font: Font) -> Option<PixelGlyph> {
        let from_sign = self.sign_glyph(plain, font).map(PixelGlyph::clear);
        from_sign.or_else(|| pixel_font::glyph(plain, font == Font::BOLD))
    }

    fn in_pixel_font(&self, plain: &str, font: Font) -> Option<PixelGlyph> {
        if plain.starts_with(|it: char| it.is_alphabetic() || it.is_whitespace()) {
            let drawn = pixel_font::glyph(plain, font == Font::BOLD);
            return drawn.or_else(|| self.in_sign_font(plain, font));
        }
        if plain.starts_with(|it: char| it.is_ascii()) {
            return self.digit_or_mark(plain, font).map(PixelGlyph::clear);
        }
        self.in_sign_font(plain, font)
    }

    /// The sign's digits and punctuation, which suit the pixel font's letters in any alphabet.
    fn digit_or_mark(&self, plain: &str, font: Font) -> Option<Glyph> {
        // Digits stay equally wide, so that a clock keeps still.
        let is_digit = plain.starts_with(|it: char| it.is_ascii_digit());
        let source = if is_digit { Font::FIXED } else { Font::NARROW };
        let glyph = self.sign_glyph(plain, source)?;
        if font == Font::BOLD {
            return Some(pixel_font::emboldened(&glyph));
        }
        Some(glyph)
    }

    fn sign_glyph(&self, plain: &str, font: Font) -> Option<Glyph> {
        let codes = self.sign.glyphs(font, plain)?;
        Some(self.joined_sign_glyphs(&codes))
    }

    pub fn joined_sign_glyphs(&self, codes: &[GlyphCode]) -> Glyph {
        Glyph::joined(codes.iter().filter_map(|&code| self.sign.printed(code)))
    }

    /// One space of the gap that follows a scroll. It is the sign's own, whatever the face.
    pub fn gap(&self, font: Font) -> Glyph {
        self.joined_sign_glyphs(&self.sign.spell(font, " ").glyphs)
    }
}
