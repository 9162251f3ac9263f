//! Draws a message as pixels, in any script and with its icons.

use std::{
    collections::{HashMap, HashSet},
    rc::Rc,
};

use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};
use unicode_segmentation::UnicodeSegmentation;

use super::{
    layout::{GlyphLine, PlacedToken, Token},
    message::{Message, Move, Part, Style},
};
use crate::{
    content::{
        Bitmap, Stripe,
        fonts::{
            font::Glyph,
            pixel_font::{self, PixelGlyph},
            repertoire::{self, GlyphCode, PLACEHOLDER, Repertoire, Substitution},
        },
        pixels::icons,
        sign::guard::harmless_stripe,
    },
    protocol::readerboard::{Colour, Font, WIDTH},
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

/// The pixels of one grapheme, icon or picture.
#[derive(Clone)]
enum Figure<'a> {
    Letters(Rc<Glyph>),
    Picture(&'a Bitmap),
}

struct ColouredFigure<'a> {
    figure: Figure<'a>,
    colour: Colour,
}

impl ColouredFigure<'_> {
    fn stripe(&self, x: usize) -> Stripe {
        match &self.figure {
            Figure::Letters(glyph) => Stripe::of(glyph.columns[x], self.colour),
            // A picture keeps its own colours, and takes only the flashing from its span.
            Figure::Picture(bitmap) if self.colour.flashes() => bitmap.0[x].with_flashing(0xFF),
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
}

impl TypedFigure<'_> {
    fn is_right_to_left(&self) -> bool {
        self.grapheme.starts_with(|first: char| {
            !first.is_ascii() && matches!(bidi_class(first), BidiClass::R | BidiClass::AL)
        })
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

/// A message as pixels.
pub struct PixelText<'a> {
    sign: Repertoire<'a>,
    /// The sign lacks a letter, so all letters come from the pixel font and the line looks like one font.
    prefers_pixel_font: bool,
    /// The graphemes that have been drawn, so that each is drawn and reported once.
    drawn: HashMap<(&'a str, Font), Figure<'a>>,
    line: GlyphLine<ColouredFigure<'a>>,
    pub substitutions: Vec<Substitution>,
    /// Graphemes with more detail than eight rows hold.
    pub crowded: Vec<&'a str>,
    /// The line is read from its right end.
    pub right_to_left: bool,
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
        .graphemes()
        .filter(|grapheme| !grapheme.is_ascii())
        .filter(|grapheme| seen.insert(*grapheme))
        .any(is_lacking)
}

impl<'a> PixelText<'a> {
    /// Fields are left out, so [`Message::filled`] must first make text of them.
    pub fn new(message: &'a Message, sign: Repertoire<'a>) -> Self {
        let mut text = Self {
            sign,
            prefers_pixel_font: needs_pixel_font(message, sign),
            drawn: HashMap::new(),
            line: GlyphLine::new(message),
            substitutions: Vec::new(),
            crowded: Vec::new(),
            right_to_left: false,
        };
        let mut unordered: Vec<TypedFigure<'a>> = Vec::new();
        for span in &message.spans {
            let style = span.style;
            match &span.part {
                Part::Text(typed) => {
                    for grapheme in typed.graphemes(true) {
                        unordered.push(text.grapheme(grapheme, style));
                    }
                }
                &Part::Glyph { font, code } => {
                    let glyph = text.joined_sign_glyphs(&[GlyphCode { font, code }]);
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
        text
    }

    fn icon(&mut self, name: &str, style: Style) -> TypedFigure<'a> {
        if let Some(icon) = icons::named(name) {
            return not_text(Figure::Picture(&icon.bitmap), style);
        }
        self.substitutions.push(Substitution {
            typed: name.into(),
            shown: PLACEHOLDER.into(),
        });
        self.grapheme("?", style)
    }

    fn grapheme(&mut self, grapheme: &'a str, style: Style) -> TypedFigure<'a> {
        let key = (grapheme, style.font);
        let figure = match self.drawn.get(&key) {
            Some(figure) => figure.clone(),
            None => {
                let figure = self.draw(grapheme, style.font);
                self.drawn.insert(key, figure.clone());
                figure
            }
        };
        TypedFigure {
            grapheme,
            style,
            figure,
        }
    }

    /// Also notes a grapheme that is crowded, or that is shown as something else.
    fn draw(&mut self, grapheme: &'a str, font: Font) -> Figure<'a> {
        let plain = repertoire::plain(grapheme);
        if let Some(icon) = icons::for_emoji(grapheme)
            && self.sign.glyphs(font, &plain).is_none()
        {
            return Figure::Picture(&icon.bitmap);
        }
        let glyph = match self.glyph(&plain, font) {
            Some(found) => {
                if found.crowded {
                    self.crowded.push(grapheme);
                }
                found.glyph
            }
            None => self.substitute(grapheme, &plain, font),
        };
        Figure::Letters(Rc::new(glyph))
    }

    /// Draws the nearest form of a grapheme that no font has, and notes the substitution.
    fn substitute(&mut self, typed: &str, plain: &str, font: Font) -> Glyph {
        let mut glyph = Glyph::default();
        let mut shown = String::new();
        for form in repertoire::stand_ins(plain) {
            let parts = form.graphemes(true).map(|part| self.glyph(part, font));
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

    /// The glyph of a plain grapheme, from the sign's fonts or the pixel font.
    fn glyph(&self, plain: &str, font: Font) -> Option<PixelGlyph> {
        let from_sign = || self.sign_glyph(plain, font).map(PixelGlyph::clear);
        let from_pixel_font = || pixel_font::glyph(plain, font == Font::BOLD);
        if self.prefers_pixel_font {
            if plain.starts_with(|it: char| it.is_alphabetic() || it.is_whitespace()) {
                return from_pixel_font().or_else(from_sign);
            }
            if plain.starts_with(|it: char| it.is_ascii()) {
                return self.digit_or_mark(plain, font).map(PixelGlyph::clear);
            }
        }
        from_sign().or_else(from_pixel_font)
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

    fn joined_sign_glyphs(&self, codes: &[GlyphCode]) -> Glyph {
        Glyph::joined(codes.iter().filter_map(|&code| self.sign.printed(code)))
    }

    /// Adds the spaces that follow a scroll.
    fn add_gap(&mut self, spaces: usize, style: Style) {
        let codes = self.sign.spell(style.font, " ").glyphs;
        let space = Figure::Letters(Rc::new(self.joined_sign_glyphs(&codes)));
        for _ in 0..spaces {
            self.add(space.clone(), style.color);
        }
    }

    /// Text is never reordered across a cursor move.
    fn add_move(&mut self, before: Vec<TypedFigure<'a>>, step: Move) {
        self.add_in_visual_order(before);
        self.line.tokens.push(Token::Move(step));
    }

    /// Follows Unicode's bidirectional algorithm.
    fn add_in_visual_order(&mut self, figures: Vec<TypedFigure<'a>>) {
        if !figures.iter().any(TypedFigure::is_right_to_left) {
            for typed in figures {
                self.add(typed.figure, typed.style.color);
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
            self.add(figure, typed.style.color);
        }
    }

    fn add(&mut self, figure: Figure<'a>, colour: Colour) {
        let width = match &figure {
            Figure::Letters(glyph) => glyph.columns.len(),
            Figure::Picture(bitmap) => bitmap.width(),
        };
        let advance = match &figure {
            Figure::Letters(glyph) => glyph.advance.into(),
            Figure::Picture(_) => width + 1,
        };
        self.line.tokens.push(Token::Glyph {
            glyph: ColouredFigure { figure, colour },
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
        let mut stripes: Vec<Stripe> = Vec::new();
        for PlacedToken { column, token } in self.line.placed(self.line.start()) {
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

    /// The first column that a still sign shows. Text that is too wide keeps the end from which it is read.
    pub fn first_shown(&self) -> usize {
        if self.right_to_left {
            self.columns().saturating_sub(WIDTH)
        } else {
            0
        }
    }
}

fn not_text(figure: Figure<'_>, style: Style) -> TypedFigure<'_> {
    TypedFigure {
        grapheme: "",
        style,
        figure,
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
