//! Sets a message in a region.

use super::{
    Region, RegionMotion, RegionReport, ValueSource,
    graphs::colour_for,
    layer::Layer,
    track::{RegionScroll, Track},
};
use crate::{
    content::{
        Bitmap, Content, Picture, SignProfile, Speed,
        render::{checked_length, pixel_remarks, render},
        text::{
            fitting::{FittedText, TextRoom, TextShape, fit},
            message::{Face, Field, Fit, Message, Span},
            pixel_text::PixelText,
        },
    },
    problem::Result,
    protocol::readerboard::{HEIGHT, Transition},
};

/// The message with its fields filled in, and in the colour that the region's value gives it.
pub(super) fn filled(message: &Message, region: &Region, values: &dyn ValueSource) -> Message {
    let mut filled = values.fill(message);
    if region.colours.is_some() {
        let mut figures = message
            .fields()
            .filter(|field| matches!(field, Field::Value(_) | Field::Weight(_)));
        let own = figures
            .next()
            .and_then(|field| values.field(field)?.amount());
        let colour = colour_for(region, own, values);
        for span in &mut filled.spans {
            span.style.color = colour;
            span.style.fill = None;
        }
    }
    filled
}

/// Whether its author lets it scroll when it is too wide.
pub(super) fn may_scroll(message: &Message) -> bool {
    message.fit != Some(Fit::Pages)
}

/// Whether text without fields would scroll on a line that could carry it.
pub(super) fn scrolls(message: &Message, region: &Region, sign: &SignProfile) -> bool {
    if checked_length(message).is_err() {
        return false;
    }
    let fitted = fit_region(message, region, true, sign).text;
    matches!(fitted.shape, TextShape::Scroll { .. })
}

/// Text that has been fitted to a region's width and height.
struct RegionText {
    text: FittedText,
    /// How many rows it moves up. `None` if it is higher than the region.
    lift: Option<usize>,
}

fn fit_region(
    message: &Message,
    region: &Region,
    can_scroll: bool,
    sign: &SignProfile,
) -> RegionText {
    let mut message = message.clone();
    message.fit = message.fit.or(Some(Fit::Auto));
    let asks_to_scroll = message.scroll.is_some() || message.fit == Some(Fit::Scroll);
    if asks_to_scroll && !can_scroll {
        message.scroll = None;
        message.fit = Some(Fit::Pages);
    }
    let room = TextRoom {
        width: region.width,
        can_scroll,
    };
    let fitted = |message: &Message| {
        let text = fit(message, room, sign.repertoire());
        RegionText {
            lift: lift(&text, region.height, sign),
            text,
        }
    };

    let as_written = fitted(&message);
    if as_written.lift.is_some() {
        return as_written;
    }
    for span in &mut message.spans {
        // The small font may lack the letters of a project's own.
        if !matches!(span.style.face, Face::Font(_)) {
            span.style.face = Face::Small;
        }
    }
    fitted(&message)
}

/// A bit for each row that is lit anywhere.
fn lit_rows(bitmap: &Bitmap) -> u8 {
    bitmap.0.iter().fold(0, |rows, stripe| rows | stripe.lit())
}

/// How many rows the text moves up to lie in `height` rows. `None` if it is too high.
fn lift(text: &FittedText, height: usize, sign: &SignProfile) -> Option<usize> {
    if height == HEIGHT {
        return Some(0);
    }
    let rows = lit_rows(&text.setting.pixels(sign.repertoire()).bitmap());
    if rows == 0 {
        return Some(0);
    }
    let top = rows.trailing_zeros() as usize;
    let bottom = HEIGHT - rows.leading_zeros() as usize;
    let least = bottom.saturating_sub(height);
    (least <= top).then(|| centring_lift(text, height, sign).clamp(least, top))
}

/// The lift that centres the font's digits. It does not depend on the words, so they do not jump as they change.
fn centring_lift(text: &FittedText, height: usize, sign: &SignProfile) -> usize {
    let Some(first) = text.setting.message.spans.first() else {
        return 0;
    };
    let digit = Message::plain("0", first.style);
    let rows = lit_rows(&PixelText::new(&digit, sign.repertoire()).bitmap());
    let spare = height.saturating_sub(rows.count_ones() as usize);
    (rows.trailing_zeros() as usize % HEIGHT).saturating_sub(spare / 2)
}

/// `message` has been filled in. With no `speed` it cannot scroll.
pub(super) fn text_layer(
    message: &Message,
    region: &Region,
    speed: Option<Speed>,
    sign: &SignProfile,
) -> Result<Layer> {
    checked_length(message)?;
    let RegionText { text, lift } = fit_region(message, region, speed.is_some(), sign);
    let setting = &text.setting;
    let has_other_font = |(set, written): (&Span, &Span)| set.style != written.style;
    let mut spans = setting.message.spans.iter().zip(&message.spans);
    let mut report = RegionReport {
        is_tightened: setting.is_tight,
        is_smaller: spans.any(has_other_font),
        is_cut: text.is_cut || lift.is_none(),
        text: message.plain_text(),
        warnings: pixel_remarks(
            &setting.message,
            &setting.pixels(sign.repertoire()),
            sign.board,
        ),
        ..RegionReport::default()
    };
    if text.is_cut {
        report.warnings.push(format!(
            "Its text needs {} columns and it has {}. Widen it, or let the text fit.",
            text.columns, region.width
        ));
    }
    if lift.is_none() {
        let warning = "Its text is higher than it is. Make it higher.";
        report.warnings.push(warning.into());
    }
    let lift = lift.unwrap_or_else(|| centring_lift(&text, region.height, sign));

    let track = match text.shape {
        TextShape::Still(columns) => Track::still(columns),
        TextShape::Pages(pages) => {
            report.motion = RegionMotion::Pages(pages.count());
            Track::Pages(pages)
        }
        TextShape::Scroll { columns, scroll } => {
            let speed = speed.unwrap_or(Speed::OF_SIGN);
            report.motion = RegionMotion::Scroll(speed);
            let hidden = text.columns.saturating_sub(region.width);
            Track::Scroll(RegionScroll {
                columns,
                speed,
                stops_at: (!scroll.looping).then_some(hidden),
            })
        }
    };
    let mut layer = Layer::new(region, track, report);
    layer.lift = lift;
    Ok(layer)
}

/// For a layout that is only this message, which is rendered as any message is.
pub(super) fn whole_sign_layer(
    message: &Message,
    region: &Region,
    sign: &SignProfile,
) -> Result<Layer> {
    let content = Content::Message(message.clone()).with_transition(Transition::None);
    let rendered = render(&content, sign)?;
    let screen = rendered.preview(Picture::BLANK)?;
    let mut report = RegionReport {
        is_cut: rendered.is_cut(),
        text: message.plain_text(),
        warnings: rendered.warnings(),
        ..RegionReport::default()
    };
    let track = if let Some(pages) = rendered.pages() {
        report.motion = RegionMotion::Pages(pages.count());
        Track::Pages(pages.clone())
    } else if rendered.content().loops().is_some() {
        let speed = rendered.driven_scroll().map(|scroll| scroll.speed);
        report.motion = RegionMotion::Scroll(speed.unwrap_or(Speed::OF_SIGN));
        Track::WholeSign(screen)
    } else {
        Track::still(Bitmap::from(&screen.settled()))
    };
    Ok(Layer::new(region, track, report))
}
