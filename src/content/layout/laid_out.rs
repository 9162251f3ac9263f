//! A layout as pictures, for one sign and one state of the values.

use std::time::Duration;

use super::{
    Layout, Region, RegionReport, ValueSource,
    layer::Layer,
    line::{LineShare, share_line},
    text,
    track::Track,
};
use crate::content::{Picture, SignProfile, Stripe, text::message::Message};

/// Only [`lay_out`] makes it. Its times count from when the layout appears.
#[derive(Clone, Debug, PartialEq)]
pub struct LaidOut {
    sign: SignProfile,
    /// This list and the next two have one entry for each region.
    shares: Vec<LineShare>,
    layers: Vec<Layer>,
    reports: Vec<RegionReport>,
}

/// Fits and draws every region. One that reaches past the sign's edge is left out, with a warning.
pub fn lay_out(layout: &Layout, values: &dyn ValueSource, sign: &SignProfile) -> LaidOut {
    let mut laid_out = LaidOut {
        sign: sign.clone(),
        shares: share_line(layout, sign),
        layers: Vec::new(),
        reports: Vec::new(),
    };
    for (region, &share) in layout.regions.iter().zip(&laid_out.shares) {
        let text = region.message().map(|it| text::filled(it, region, values));
        let setup = RegionSetup {
            layout,
            region,
            share,
            sign,
        };
        let layer = setup.layer(text, values);
        laid_out.reports.push(layer.report.clone());
        laid_out.layers.push(layer);
    }
    laid_out
}

/// All that decides how a region comes out, apart from the values.
struct RegionSetup<'a> {
    layout: &'a Layout,
    region: &'a Region,
    share: LineShare,
    sign: &'a SignProfile,
}

impl RegionSetup<'_> {
    /// `text` is the region's message, filled in.
    fn layer(&self, text: Option<Message>, values: &dyn ValueSource) -> Layer {
        if !self.region.is_on_sign() {
            return Layer::blank(Some("It does not lie on the sign.".into()));
        }
        let layer = match &text {
            None => Ok(Layer::of_pixels(self.region, values)),
            Some(text) if self.layout.plain_content().is_some() => {
                text::whole_sign_layer(text, self.region, self.sign)
            }
            Some(text) => text::text_layer(text, self.region, self.share.speed, self.sign),
        };
        let mut layer = layer.unwrap_or_else(|problem| {
            Layer::blank(Some(format!("{} {}", problem.what, problem.advice)))
        });
        layer.report.most_steps_a_second = self.share.most_steps_a_second;
        layer.text = text;
        layer
    }
}

impl LaidOut {
    /// What the sign shows after `elapsed`, in the colours that it has.
    pub fn picture_at(&self, elapsed: Duration) -> Picture {
        let mut picture = self.own_colours_at(elapsed);
        if self.sign.is_red_only {
            picture.0 = picture
                .0
                .map(|it| Stripe([it.coloured(), 0, 0, it.flashing()]));
        }
        picture.on(self.sign.board)
    }

    /// The same in the layout's own colours.
    pub fn own_colours_at(&self, elapsed: Duration) -> Picture {
        let mut picture = Picture::BLANK;
        for layer in &self.layers {
            layer.draw_over(&mut picture, elapsed);
        }
        picture
    }

    /// The first time after `elapsed` at which a region moves. `None` if none ever does.
    pub fn next_change(&self, elapsed: Duration) -> Option<Duration> {
        self.layers
            .iter()
            .filter_map(|layer| layer.next_change(elapsed))
            .min()
    }

    /// The same, for text alone.
    pub fn next_text_change(&self, elapsed: Duration) -> Option<Duration> {
        let is_text = |layer: &&Layer| !matches!(layer.track, Track::Frames(_));
        let texts = self.layers.iter().filter(is_text);
        texts.filter_map(|layer| layer.next_change(elapsed)).min()
    }

    /// The time until every region has shown all that it has. Zero if none moves.
    pub fn pass(&self) -> Duration {
        let passes = self.layers.iter().map(|layer| layer.track.pass());
        passes.max().unwrap_or_default()
    }

    /// Makes each region go on from where it is in `earlier` after `elapsed`, even if its length has changed.
    pub fn continue_from(&mut self, earlier: &Self, elapsed: Duration) {
        for (layer, before) in self.layers.iter_mut().zip(&earlier.layers) {
            layer.continue_from(before, elapsed);
        }
    }

    /// Takes new values after `elapsed`, and sets again only what they change. `layout` is the one that it was made of.
    pub fn follow_values(&mut self, layout: &Layout, values: &dyn ValueSource, elapsed: Duration) {
        for (index, region) in layout.regions.iter().enumerate() {
            let Some(before) = self.layers.get_mut(index) else {
                return;
            };
            let text = region.message().map(|it| text::filled(it, region, values));
            let is_same = match &text {
                Some(_) => text == before.text,
                None => region.figure_names().is_empty(),
            };
            if is_same {
                continue;
            }
            let setup = RegionSetup {
                layout,
                region,
                share: self.shares[index],
                sign: &self.sign,
            };
            let mut layer = setup.layer(text, values);
            layer.continue_from(before, elapsed);
            self.reports[index] = layer.report.clone();
            *before = layer;
        }
    }

    /// The sign that it was made for.
    pub fn sign(&self) -> &SignProfile {
        &self.sign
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
