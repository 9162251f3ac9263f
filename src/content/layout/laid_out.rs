//! A layout as pictures, for one sign and one state of the values.

use std::time::Duration;

use super::{
    Layout, Region, RegionContent,
    graphs::{Drawing, draw_bar, draw_chart},
    line::bytes_to_redraw,
    text,
    track::{Track, remainder},
};
use crate::{
    content::{
        Bitmap, Picture, SignProfile, Speed, Stripe, pixels::icons, sign::guard::harmless_stripe,
        text::message::Message,
    },
    protocol::readerboard::{Board, HEIGHT, WIDTH},
    values::value::Value,
};

/// Where a layout reads its values, as they stand at one moment.
pub trait ValueSource {
    /// The message with its fields turned into text.
    fn fill(&self, message: &Message) -> Message;

    /// `None` is unknown.
    fn value(&self, name: &str) -> Option<Value>;

    /// What a value was in each of `slots` equal parts of the last `span`, oldest first.
    fn history(&self, name: &str, span: Duration, slots: usize) -> Vec<Option<f64>>;

    fn number(&self, name: &str) -> Option<f64> {
        self.value(name)?.amount()
    }
}

/// How a region moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RegionMotion {
    #[default]
    Still,
    /// It turns this many pages.
    Pages(usize),
    Scroll(Speed),
    Animation,
}

/// How one region came out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RegionReport {
    pub motion: RegionMotion,
    /// Its text was set closer together to fit.
    pub is_tightened: bool,
    /// Its text was set in a smaller font to fit.
    pub is_smaller: bool,
    /// Some of its text or picture is never shown.
    pub is_cut: bool,
    /// How many times a second the line can redraw it, in its present colours.
    pub most_steps_a_second: u32,
    /// Its words, with the fields filled in.
    pub text: String,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
struct Layer {
    column: usize,
    width: usize,
    row: usize,
    height: usize,
    darkens_ground: bool,
    track: Track,
    /// How far the track is ahead of the layout's time.
    lead: Duration,
}

/// Only [`lay_out`] makes it. Its times count from when the layout appears.
#[derive(Clone, Debug, PartialEq)]
pub struct LaidOut {
    layers: Vec<Layer>,
    reports: Vec<RegionReport>,
    board: Board,
    is_red_only: bool,
}

/// Fits and draws every region. One that reaches past the sign's edge is left out, with a warning.
pub fn lay_out(layout: &Layout, values: &dyn ValueSource, sign: &SignProfile) -> LaidOut {
    let mut laid_out = LaidOut {
        layers: Vec::new(),
        reports: Vec::new(),
        board: sign.board,
        is_red_only: sign.is_red_only,
    };
    for region in &layout.regions {
        let mut report = RegionReport::default();
        let is_on_sign = (1..=WIDTH.saturating_sub(region.column)).contains(&region.width)
            && (1..=HEIGHT.saturating_sub(region.row)).contains(&region.height);
        if is_on_sign {
            laid_out.layers.push(Layer {
                column: region.column,
                width: region.width,
                row: region.row,
                height: region.height,
                darkens_ground: region.darkens_ground,
                track: track_of(region, values, sign, &mut report),
                lead: Duration::ZERO,
            });
        } else {
            report.warnings.push("It does not lie on the sign.".into());
        }
        laid_out.reports.push(report);
    }
    laid_out
}

fn track_of(
    region: &Region,
    values: &dyn ValueSource,
    sign: &SignProfile,
    report: &mut RegionReport,
) -> Track {
    let mut still = |drawing: Drawing| {
        report.warnings.extend(drawing.warning);
        Track::Still(drawing.bitmap)
    };
    match &region.content {
        RegionContent::Bar(bar) => still(draw_bar(bar, region, values)),
        RegionContent::Chart(chart) => still(draw_chart(chart, region, values)),
        RegionContent::Picture(bitmap) => Track::Still(Bitmap::clone(bitmap)),
        RegionContent::Icon(name) => {
            let Some(icon) = icons::named(name) else {
                report.warnings.push(format!("There is no icon “{name}”."));
                return Track::Still(Bitmap::default());
            };
            let mut centred = Bitmap::blank(region.width.saturating_sub(icon.bitmap.width()) / 2);
            centred.0.extend(&icon.bitmap.0);
            Track::Still(centred)
        }
        RegionContent::Frames(frames) => {
            report.motion = RegionMotion::Animation;
            Track::Frames(frames.clone())
        }
        RegionContent::Message(message) => {
            let filled = text::filled(message, region, values);
            let mut columns = text::set(&filled, region, sign);
            let bytes = bytes_to_redraw(&columns.0, region.width, sign.board);
            report.most_steps_a_second = sign.line.steps_a_second(bytes);
            report.text = filled.plain_text();
            if columns.width() <= region.width {
                return Track::Still(columns);
            }
            let speed = Speed::clamped(report.most_steps_a_second).min(Speed::OF_SIGN);
            report.motion = RegionMotion::Scroll(speed);
            columns.0.extend([Stripe::default(); 12]);
            Track::Scroll {
                columns,
                step: speed.step(),
            }
        }
    }
}

impl Layer {
    /// A bit for each of its rows on the sign.
    fn rows(&self) -> u8 {
        0xFF >> (HEIGHT - self.height) << self.row
    }

    fn draw_over(&self, picture: &mut Picture, elapsed: Duration) {
        let mut own = [Stripe::default(); WIDTH];
        let own = &mut own[..self.width];
        self.track.draw(elapsed.saturating_add(self.lead), own);
        for stripe in own.iter_mut() {
            let planes = stripe.0.map(|rows| rows << self.row & self.rows());
            *stripe = harmless_stripe(Stripe(planes));
        }

        let ground = &mut picture.0[self.column..][..self.width];
        if self.darkens_ground {
            self.darken_behind(own, ground);
        }
        for (below, stripe) in ground.iter_mut().zip(own) {
            *below = below.under(*stripe, stripe.lit());
        }
    }

    /// Darkens the region from one column before its first lit pixel to one after its last.
    fn darken_behind(&self, own: &[Stripe], ground: &mut [Stripe]) {
        let is_lit = |stripe: &Stripe| stripe.lit() != 0;
        let columns = match (own.iter().position(is_lit), own.iter().rposition(is_lit)) {
            _ if matches!(self.track, Track::Scroll { .. }) => 0..self.width,
            (Some(first), Some(last)) => first.saturating_sub(1)..(last + 2).min(self.width),
            _ => return,
        };
        for below in &mut ground[columns] {
            *below = below.under(Stripe::default(), self.rows());
        }
    }
}

impl LaidOut {
    /// What the sign shows after `elapsed`, in the colours that it has.
    pub fn picture_at(&self, elapsed: Duration) -> Picture {
        let mut picture = Picture::BLANK;
        for layer in &self.layers {
            layer.draw_over(&mut picture, elapsed);
        }
        if self.is_red_only {
            picture.0 = picture
                .0
                .map(|it| Stripe([it.coloured(), 0, 0, it.flashing()]));
        }
        picture.on(self.board)
    }

    /// The first time after `elapsed` at which a region moves. `None` if none ever does.
    pub fn next_change(&self, elapsed: Duration) -> Option<Duration> {
        let time_left = |layer: &Layer| layer.track.time_left(elapsed.saturating_add(layer.lead));
        let soonest = self.layers.iter().filter_map(time_left).min()?;
        Some(elapsed.saturating_add(soonest))
    }

    /// The time until every region has shown all that it has. Zero if none moves.
    pub fn pass(&self) -> Duration {
        let passes = self.layers.iter().map(|layer| layer.track.pass());
        passes.max().unwrap_or_default()
    }

    /// Makes each region go on from where it is in `earlier` after `elapsed`, even if a new value has changed its length.
    pub fn continue_from(&mut self, earlier: &Self, elapsed: Duration) {
        for (layer, before) in self.layers.iter_mut().zip(&earlier.layers) {
            let pass = layer.track.pass();
            let reached = remainder(elapsed.saturating_add(before.lead), before.track.pass());
            let position = if reached < pass { reached } else { pass };
            layer.lead = remainder(position + pass - remainder(elapsed, pass), pass);
        }
    }

    /// One for each region, in their order.
    pub fn regions(&self) -> &[RegionReport] {
        &self.reports
    }

    /// All its words with the fields filled in, even those on a later page.
    pub fn text(&self) -> String {
        let texts = self.reports.iter().map(|report| report.text.as_str());
        let texts: Vec<&str> = texts.filter(|text| !text.is_empty()).collect();
        texts.join(" ")
    }

    pub fn is_cut(&self) -> bool {
        self.reports.iter().any(|report| report.is_cut)
    }

    /// Everything that its author should be told.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (index, report) in self.reports.iter().enumerate() {
            for warning in &report.warnings {
                warnings.push(format!("Region {}: {warning}", index + 1));
            }
        }
        warnings
    }
}
