//! Draws a message as pixels, in any script and with its icons.

use std::{
    collections::{HashMap, HashSet},
    rc::Rc,
};

use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};
use unicode_segmentation::UnicodeSegmentation;

use super::{
    layout::{Line, Token},
    message::{Message, Move, Part, Style},
};
use crate::{
    content::{
        Bitmap, Stripe,
        fonts::{
            font::Glyph,
            pixel_font,
            repertoire::{self, PLACEHOLDER, Repertoire, Substitution},
        },
        pixels::icons,
        sign::guard::harmless_stripe,
    },
    protocol::readerboard::{Colour, Font, WIDTH},
};

/// Stands for a picture when the order of a line is worked out.
const OBJECT: char = '\u{FFFC}';
const MIRRORED: [[&str; 2]; 6] = [
    ["(", ")"],
    ["[", "]"],
    ["{", "}"],
    ["<", ">"],
    ["«", "»"],
    ["‹", "›"],
];

#[derive(Clone)]
enum Shape<'a> {
    Letters(Rc<Glyph>),
    Picture(&'a Bitmap),
}

/// A grapheme, or a part that is not text, in the order typed.
struct Item<'a> {
    typed: &'a str,
    style: Style,
    shape: Shape<'a>,
}

/// A message as pixels.
pub struct PixelText<'a> {
    sign: Repertoire<'a>,
    /// The sign lacks a letter, so all letters come from the pixel font and the line looks like one font.
    foreign: bool,
    known: HashMap<(&'a str, Font), Shape<'a>>,
    line: Line<(Shape<'a>, Colour)>,
    pub substitutions: Vec<Substitution>,
    /// Graphemes with more detail than eight rows hold.
    pub crowded: Vec<&'a str>,
    /// The line is read from its right end.
    pub right_to_left: bool,
}

/// Whether pixels show `grapheme` truly, where the sign would show `instead`. A plainer dash or quote is true enough.
pub fn improves_on(grapheme: &str, instead: &str) -> bool {
    let plain = repertoire::plain(grapheme);
    let matters = |it: char| it.is_alphabetic() && it != 'μ' || matches!(it, '₠'..='⃀');
    let lost = instead.starts_with(PLACEHOLDER);
    let is_drawn = |form: &String| pixel_font::glyph(form, false).is_some();
    icons::for_emoji(grapheme).is_some()
        || (lost || plain.starts_with(matters)) && is_drawn(&plain)
        || lost && repertoire::near_forms(&plain).iter().any(is_drawn)
}

impl<'a> PixelText<'a> {
    /// Fields count only once [`Message::filled`] has made text of them.
    pub fn new(message: &'a Message, sign: Repertoire<'a>) -> Self {
        let is_foreign = |grapheme: &str| {
            !grapheme.is_ascii()
                && grapheme.starts_with(char::is_alphabetic)
                && icons::for_emoji(grapheme).is_none()
                && sign
                    .spell(Font::FIXED, grapheme)
                    .instead
                    .is_some_and(|instead| improves_on(grapheme, &instead))
        };
        let mut tried = HashSet::new();
        let mut text = Self {
            sign,
            foreign: message
                .graphemes()
                .any(|it| !it.is_ascii() && tried.insert(it) && is_foreign(it)),
            known: HashMap::new(),
            line: Line::new(message),
            substitutions: Vec::new(),
            crowded: Vec::new(),
            right_to_left: false,
        };
        let mut items = Vec::new();
        for span in &message.spans {
            let style = span.style;
            let object = |shape| Item {
                typed: "",
                style,
                shape,
            };
            match &span.part {
                Part::Text(typed) => {
                    items.extend(typed.graphemes(true).map(|typed| text.item(typed, style)))
                }
                Part::Glyph { font, code } => items.push(object(text.signs_own(&[(*font, *code)]))),
                Part::Picture(bitmap) => items.push(object(Shape::Picture(bitmap))),
                Part::Icon(name) => items.push(match icons::named(name) {
                    Some(icon) => object(Shape::Picture(&icon.bitmap)),
                    None => {
                        text.substitutions.push(Substitution {
                            typed: name.clone(),
                            shown: PLACEHOLDER.into(),
                        });
                        text.item("?", style)
                    }
                }),
                Part::Move(step) if message.scroll.is_none() => {
                    text.add_move(std::mem::take(&mut items), *step)
                }
                Part::Move(_) | Part::Field(_) => {}
            }
        }
        let last_style = items.last().map(|item| item.style);
        text.add_in_visual_order(items);
        if let (Some(scroll), Some(style)) = (message.scroll, last_style) {
            let space = text.signs_own(&sign.spell(style.font, " ").glyphs);
            for _ in 0..scroll.gap {
                text.add(space.clone(), style.color);
            }
        }
        text
    }

    fn item(&mut self, typed: &'a str, style: Style) -> Item<'a> {
        let shape = self
            .known
            .get(&(typed, style.font))
            .cloned()
            .unwrap_or_else(|| {
                let shape = self.shape(typed, style.font);
                self.known.insert((typed, style.font), shape.clone());
                shape
            });
        Item {
            typed,
            style,
            shape,
        }
    }

    fn shape(&mut self, typed: &'a str, font: Font) -> Shape<'a> {
        let plain = repertoire::plain(typed);
        if let Some(icon) =
            icons::for_emoji(typed).filter(|_| self.sign.glyphs(font, &plain).is_none())
        {
            return Shape::Picture(&icon.bitmap);
        }
        if let Some((glyph, crowded)) = self.letters(&plain, font) {
            self.crowded.extend(crowded.then_some(typed));
            return Shape::Letters(Rc::new(glyph));
        }
        let drawn = |form: &str| {
            form.graphemes(true)
                .map(|it| Some(self.letters(it, font)?.0))
                .collect::<Option<Vec<_>>>()
        };
        let mut forms = repertoire::near_forms(&plain)
            .into_iter()
            .chain([PLACEHOLDER.into()]);
        let (glyphs, shown) = forms
            .find_map(|form| Some((drawn(&form)?, form)))
            .unwrap_or_default();
        self.substitutions.push(Substitution {
            typed: typed.into(),
            shown,
        });
        Shape::Letters(Rc::new(joined(&glyphs)))
    }

    /// The glyph of a plain grapheme, and whether it is crowded.
    fn letters(&self, plain: &str, font: Font) -> Option<(Glyph, bool)> {
        let own = |font| Some((self.joined_own(&self.sign.glyphs(font, plain)?), false));
        let drawn =
            || pixel_font::glyph(plain, font == Font::BOLD).map(|it| (it.glyph, it.crowded));
        match plain.chars().next().filter(|_| self.foreign) {
            Some(first) if first.is_alphabetic() || first.is_whitespace() => {
                drawn().or_else(|| own(font))
            }
            // The sign's digits and punctuation suit any alphabet. Digits stay equally wide, so that a clock keeps still.
            Some(first) if first.is_ascii() => {
                let (glyph, _) = own(if first.is_ascii_digit() {
                    Font::FIXED
                } else {
                    Font::NARROW
                })?;
                Some((
                    if font == Font::BOLD {
                        pixel_font::emboldened(&glyph)
                    } else {
                        glyph
                    },
                    false,
                ))
            }
            _ => own(font).or_else(drawn),
        }
    }

    fn joined_own(&self, codes: &[(Font, u8)]) -> Glyph {
        let printable = codes.iter().filter(|(_, code)| *code >= b' ');
        joined(printable.filter_map(|&(font, code)| self.sign.fonts.get(font, code)))
    }

    fn signs_own(&self, codes: &[(Font, u8)]) -> Shape<'a> {
        Shape::Letters(Rc::new(self.joined_own(codes)))
    }

    /// Text is never reordered across a cursor move.
    fn add_move(&mut self, before: Vec<Item<'a>>, step: Move) {
        self.add_in_visual_order(before);
        self.line.tokens.push(Token::Move(step));
    }

    fn add_in_visual_order(&mut self, items: Vec<Item<'a>>) {
        let runs_leftwards =
            |it: char| !it.is_ascii() && matches!(bidi_class(it), BidiClass::R | BidiClass::AL);
        if !items
            .iter()
            .any(|item| item.typed.starts_with(runs_leftwards))
        {
            for item in items {
                self.add(item.shape, item.style.color);
            }
            return;
        }
        // Line breaks are drawn as spaces, and are ordered as spaces too.
        let class_of = |it: char| if it.is_whitespace() { ' ' } else { it };
        let firsts: String = items
            .iter()
            .map(|item| item.typed.chars().next().map_or(OBJECT, class_of))
            .collect();
        let paragraph = ParagraphBidiInfo::new(&firsts, None);
        self.right_to_left |= paragraph.paragraph_level.is_rtl();
        let levels: Vec<Level> = paragraph.reordered_levels_per_char(0..firsts.len());
        for index in ParagraphBidiInfo::reorder_visual(&levels) {
            let Item {
                typed,
                style,
                shape,
            } = &items[index];
            let shape = match mirrored(typed).filter(|_| levels[index].is_rtl()) {
                Some(other) => self.item(other, *style).shape,
                None => shape.clone(),
            };
            self.add(shape, style.color);
        }
    }

    fn add(&mut self, shape: Shape<'a>, colour: Colour) {
        let (width, advance) = match &shape {
            Shape::Letters(glyph) => (glyph.columns.len(), glyph.advance.into()),
            Shape::Picture(bitmap) => (bitmap.width(), bitmap.width() + 1),
        };
        self.line.tokens.push(Token::Glyph {
            glyph: (shape, colour),
            width,
            advance,
        });
    }

    /// Columns that the text needs, with those before a chosen start column.
    pub fn columns(&self) -> usize {
        self.line.columns()
    }

    /// The whole line from the sign's left edge, with the spacing after its last glyph.
    pub fn bitmap(&self) -> Bitmap {
        let mut stripes = Vec::new();
        for (x, token) in self.line.placed(self.line.start()) {
            let Token::Glyph {
                glyph: (shape, colour),
                width,
                advance,
            } = token
            else {
                continue;
            };
            stripes.resize(stripes.len().max(x + width.max(advance)), Stripe::default());
            for (at, stripe) in stripes[x..x + width].iter_mut().enumerate() {
                *stripe = match shape {
                    Shape::Letters(glyph) => Stripe::of(glyph.columns[at], *colour),
                    Shape::Picture(bitmap) if colour.flashes() => bitmap.0[at].with_flashing(0xFF),
                    Shape::Picture(bitmap) => harmless_stripe(bitmap.0[at]),
                };
            }
        }
        Bitmap(stripes)
    }

    /// The first column that a still sign shows: text that is too wide keeps its start, not its end.
    pub fn first_shown(&self) -> usize {
        if self.right_to_left {
            self.columns().saturating_sub(WIDTH)
        } else {
            0
        }
    }
}

fn mirrored(typed: &str) -> Option<&'static str> {
    MIRRORED
        .iter()
        .find_map(|pair| Some(pair[1 - pair.iter().position(|it| *it == typed)?]))
}

/// Glyphs side by side, as one.
fn joined<'g>(glyphs: impl IntoIterator<Item = &'g Glyph>) -> Glyph {
    let mut all = Glyph {
        columns: Vec::new(),
        advance: 0,
    };
    for glyph in glyphs {
        all.columns.resize(all.advance.into(), 0);
        all.columns.extend(&glyph.columns);
        all.advance = all.advance.saturating_add(glyph.advance);
    }
    all
}
