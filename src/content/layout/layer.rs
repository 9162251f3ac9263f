//! One region once it has been fitted and drawn.

use std::{mem::discriminant, sync::Arc, time::Duration};

use super::{
    Region, RegionContent, RegionMotion, RegionReport, ValueSource,
    graphs::{Drawing, draw_bar, draw_chart},
    track::Track,
};
use crate::{
    content::{
        Bitmap, Picture, Stripe, pixels::icons, sign::guard::harmless_stripe,
        text::message::Message,
    },
    protocol::readerboard::{HEIGHT, WIDTH},
};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Layer {
    pub track: Track,
    pub report: RegionReport,
    /// The filled message that it was set from.
    pub text: Option<Message>,
    /// How many of the track's top rows are left out.
    pub lift: usize,
    column: usize,
    width: usize,
    row: usize,
    height: usize,
    darkens_ground: bool,
    anchor: Anchor,
}

/// One instant on the layout's clock and on a track's own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Anchor {
    layout_time: Duration,
    track_time: Duration,
}

impl Layer {
    /// The region must be on the sign.
    pub fn new(region: &Region, track: Track, report: RegionReport) -> Self {
        Self {
            column: region.column,
            width: region.width,
            row: region.row,
            height: region.height,
            darkens_ground: region.darkens_ground,
            track,
            report,
            ..Self::blank(None)
        }
    }

    /// For a region that shows nothing.
    pub fn blank(warning: Option<String>) -> Self {
        Self {
            track: Track::Still(Arc::default()),
            report: RegionReport {
                warnings: Vec::from_iter(warning),
                ..RegionReport::default()
            },
            text: None,
            lift: 0,
            column: 0,
            width: 0,
            row: 0,
            height: HEIGHT,
            darkens_ground: false,
            anchor: Anchor::default(),
        }
    }

    /// For any region but one of text.
    pub fn of_pixels(region: &Region, values: &dyn ValueSource) -> Self {
        let drawn = |drawing: Drawing| {
            let report = RegionReport {
                warnings: Vec::from_iter(drawing.warning),
                ..RegionReport::default()
            };
            Self::new(region, Track::still(drawing.bitmap), report)
        };
        match &region.content {
            RegionContent::Bar(bar) => drawn(draw_bar(bar, region, values)),
            RegionContent::Chart(chart) => drawn(draw_chart(chart, region, values)),
            RegionContent::Picture(bitmap) => {
                let report = picture_report(region, is_cut(&bitmap.0, region));
                Self::new(region, Track::Still(bitmap.clone()), report)
            }
            RegionContent::Icon(name) => match icons::named(name) {
                Some(icon) => {
                    let spare = region.width.saturating_sub(icon.bitmap.width());
                    let mut centred = Bitmap::blank(spare / 2);
                    centred.0.extend(&icon.bitmap.0);
                    let report = picture_report(region, is_cut(&centred.0, region));
                    Self::new(region, Track::still(centred), report)
                }
                None => Self::blank(Some(format!("There is no icon “{name}”."))),
            },
            RegionContent::Frames(frames) => {
                let is_cut = frames.iter().any(|frame| is_cut(&frame.picture.0, region));
                let mut report = picture_report(region, is_cut);
                if let [only] = &frames[..] {
                    return Self::new(region, Track::still(Bitmap::from(&*only.picture)), report);
                }
                report.motion = RegionMotion::Animation;
                Self::new(region, Track::Frames(frames.clone()), report)
            }
            RegionContent::Message(_) => Self::blank(None),
        }
    }

    fn track_time(&self, elapsed: Duration) -> Duration {
        let since_anchor = elapsed.saturating_sub(self.anchor.layout_time);
        self.anchor.track_time.saturating_add(since_anchor)
    }

    /// The first time after `elapsed` at which it moves.
    pub fn next_change(&self, elapsed: Duration) -> Option<Duration> {
        let time_left = self.track.time_left(self.track_time(elapsed))?;
        Some(elapsed.saturating_add(time_left))
    }

    /// Goes on from where `earlier` is after `elapsed`. It starts again if it has no such place.
    pub fn continue_from(&mut self, earlier: &Self, elapsed: Duration) {
        if self.track == earlier.track {
            self.anchor = earlier.anchor;
            return;
        }
        let reached = earlier.track.time_in_pass(earlier.track_time(elapsed));
        let moves_alike = discriminant(&self.track) == discriminant(&earlier.track);
        let has_that_place = moves_alike && reached <= self.track.pass();
        self.anchor = Anchor {
            layout_time: elapsed,
            track_time: if has_that_place {
                reached
            } else {
                Duration::ZERO
            },
        };
    }

    /// A bit for each of its rows on the sign.
    fn rows(&self) -> u8 {
        0xFF >> (HEIGHT - self.height) << self.row
    }

    pub fn draw_over(&self, picture: &mut Picture, elapsed: Duration) {
        let mut own = [Stripe::default(); WIDTH];
        let own = &mut own[..self.width];
        self.track.draw(self.track_time(elapsed), own);
        for stripe in own.iter_mut() {
            let placed = |rows: u8| (rows >> self.lift << self.row) & self.rows();
            *stripe = harmless_stripe(Stripe(stripe.0.map(placed)));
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
            // The edges would flicker as the spaces pass.
            _ if matches!(self.track, Track::Scroll(_)) => 0..self.width,
            (Some(first), Some(last)) => first.saturating_sub(1)..(last + 2).min(self.width),
            _ => return,
        };
        for below in &mut ground[columns] {
            *below = below.under(Stripe::default(), self.rows());
        }
    }
}

/// Whether a lit pixel lies outside the region.
fn is_cut(stripes: &[Stripe], region: &Region) -> bool {
    let rows_within = 0xFF >> (HEIGHT - region.height);
    let (within, beyond) = stripes.split_at(region.width.min(stripes.len()));
    within.iter().any(|stripe| stripe.lit() & !rows_within != 0)
        || beyond.iter().any(|stripe| stripe.lit() != 0)
}

fn picture_report(region: &Region, is_cut: bool) -> RegionReport {
    let kind = region.content.kind();
    let warning = is_cut.then(|| format!("Part of its {kind} lies outside it. Make it larger."));
    RegionReport {
        is_cut,
        warnings: Vec::from_iter(warning),
        ..RegionReport::default()
    }
}
