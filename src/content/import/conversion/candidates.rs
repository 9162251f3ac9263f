//! The few ways of converting an image that are worth showing.

use super::{
    artwork::Artwork,
    lettering::{COMFORTABLE, CRAMPED},
};
use crate::content::{
    Bitmap,
    import::{
        analysis::logo::Logo,
        options::{Fit, Layout, Method, Options},
        original::{COLUMNS, ROWS},
    },
};

const MOST_CANDIDATES: usize = 5;
/// How many frames are compared to tell whether two candidates differ.
const COMPARED_FRAMES: usize = 7;

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub title: String,
    pub options: Options,
    /// One candidate is the best: a sheet's frames, a banner where the first would be cramped, or else the first.
    pub is_best: bool,
}

impl Candidate {
    pub(in crate::content::import) fn new(title: impl Into<String>, options: Options) -> Self {
        Self {
            title: title.into(),
            options,
            is_best: false,
        }
    }
}

/// The best way to put the image on the sign as it is: no banner, and no more frames than it has.
pub fn usual(artwork: &Artwork) -> Options {
    let trimmed = Options {
        method: Method::Trimmed,
        on_white: artwork.is_on_white(),
        ..Options::default()
    };
    if artwork.exact_dots(0, &trimmed).is_some() {
        return trimmed;
    }
    let lettering = |method: Method| artwork.lettering(&Options { method, ..trimmed });
    let has_mark = artwork.logo(trimmed.on_white).is_some_and(Logo::has_mark);
    let has_room_for_mark =
        lettering(Method::MarkAndLettering).is_some_and(|it| it.percent >= COMFORTABLE);
    let method = if has_mark && has_room_for_mark {
        Method::MarkAndLettering
    } else if lettering(Method::Lettering).is_some() {
        Method::Lettering
    } else {
        Method::Trimmed
    };
    Options { method, ..trimmed }
}

/// The best way to show it in `layout`.
pub fn usual_as(artwork: &Artwork, layout: Layout) -> Options {
    let mut options = match layout {
        Layout::Frames | Layout::Banner => usual(artwork),
        Layout::Sheet(cell) => match artwork.cut(cell) {
            Ok(frames) => usual(&frames),
            Err(_) => Options::default(),
        },
    };
    let has_lettering = || artwork.logo(options.on_white).is_some();
    options.method = match layout {
        Layout::Frames if has_lettering() => options.method,
        Layout::Banner if has_lettering() => Method::MarkAndLettering,
        Layout::Frames | Layout::Banner | Layout::Sheet(_) => Method::Trimmed,
    };
    options.layout = layout;
    options
}

/// The usual conversion first, and then others that look different.
pub fn all(artwork: &Artwork) -> Vec<Candidate> {
    let finder = CandidateFinder::new(artwork);
    let mut list = vec![finder.with_method(finder.usual.method)];
    list.extend(finder.sheet());
    if let Some(mut banner) = finder.banner() {
        banner.is_best &= !list.iter().any(|it| it.is_best);
        list.push(banner);
    }

    let mut seen = vec![sample_frames(artwork, &finder.usual)];
    for other in finder.alternatives() {
        let frames = sample_frames(artwork, &other.options);
        let is_worth_showing = !seen.contains(&frames) && !frames.iter().all(is_dark);
        if is_worth_showing && list.len() < MOST_CANDIDATES {
            seen.push(frames);
            list.push(other);
        }
    }
    list[0].is_best = !list.iter().any(|it| it.is_best);
    list
}

/// An image, and the facts that decide which conversions are offered for it.
struct CandidateFinder<'a> {
    artwork: &'a Artwork,
    usual: Options,
    /// It has one pixel for each LED.
    is_exact: bool,
    has_lettering: bool,
}

impl<'a> CandidateFinder<'a> {
    fn new(artwork: &'a Artwork) -> Self {
        let usual = usual(artwork);
        let is_exact = artwork.exact_dots(0, &usual).is_some();
        Self {
            artwork,
            usual,
            is_exact,
            has_lettering: !is_exact && artwork.logo(usual.on_white).is_some(),
        }
    }

    fn with_method(&self, method: Method) -> Candidate {
        let title = match method {
            Method::Trimmed if self.is_exact => "Pixel for pixel",
            Method::Trimmed => "Whole picture",
            Method::MarkAndLettering => "Mark and lettering",
            Method::Lettering => "Lettering",
            Method::Plain if self.is_exact => "Bright colours only",
            Method::Plain => "Untrimmed",
        };
        Candidate::new(
            title,
            Options {
                method,
                ..self.usual
            },
        )
    }

    /// The cells of a sprite sheet, if it looks like one and they differ.
    fn sheet(&self) -> Option<Candidate> {
        let cell = self.artwork.guessed_cell()?;
        // Letters have gaps between them too, so an image with lettering needs square or full-width cells.
        let is_surely_cell = cell.width == cell.height || cell.width == self.artwork.original.width;
        if self.has_lettering && !is_surely_cell {
            return None;
        }
        let frames = self.artwork.cut(cell).ok()?;
        let options = usual_as(self.artwork, Layout::Sheet(cell));
        let samples = sample_frames(&frames, &options);
        if samples.windows(2).all(|pair| pair[0] == pair[1]) {
            return None;
        }
        Some(Candidate {
            title: format!("{} frames of {cell}", frames.original.frames.len()),
            options,
            is_best: !self.is_exact,
        })
    }

    /// A banner, for a still that does not fit the sign at full height. It is best where the usual one is cramped.
    fn banner(&self) -> Option<Candidate> {
        let artwork = self.artwork;
        if self.is_exact || !artwork.original.is_still() {
            return None;
        }
        let options = usual_as(artwork, Layout::Banner);
        let on_the_sign = artwork.lettering(&Options {
            layout: Layout::Frames,
            ..options
        });
        let fits_unnarrowed = on_the_sign.is_some_and(|lettering| lettering.percent >= 100);
        let width = artwork.draw(0, &options).width() as u32;
        if width <= COLUMNS || fits_unnarrowed {
            return None;
        }
        let is_cramped = match artwork.lettering(&self.usual) {
            Some(lettering) => lettering.percent < CRAMPED,
            None => self.has_lettering || width > COLUMNS + ROWS,
        };
        Some(Candidate {
            title: "Scrolling banner".into(),
            options,
            is_best: is_cramped,
        })
    }

    /// The other conversions that could suit it, some of which may look the same.
    fn alternatives(&self) -> Vec<Candidate> {
        let mut list = Vec::new();
        for method in [Method::Lettering, Method::MarkAndLettering] {
            let candidate = self.with_method(method);
            if !self.is_exact && self.artwork.lettering(&candidate.options).is_some() {
                list.push(candidate);
            }
        }
        let whole = self.with_method(Method::Trimmed);
        let trimmed = whole.options;
        list.push(whole);
        if self.has_lettering {
            return list;
        }

        let foreground = self.artwork.foreground();
        let has_doubtful_ground = if self.is_exact {
            foreground.is_on_white()
        } else {
            foreground.is_cut_out()
        };
        if has_doubtful_ground {
            let on_white = !trimmed.on_white;
            let title = if on_white {
                "Dark parts lit"
            } else {
                "White parts lit"
            };
            list.push(Candidate::new(
                title,
                Options {
                    on_white,
                    ..trimmed
                },
            ));
        }
        let is_narrower_than_sign = foreground.bounds.aspect() < (COLUMNS / ROWS) as f32;
        if !self.is_exact && !foreground.is_cut_out() && is_narrower_than_sign {
            let fit = Fit::Crop;
            list.push(Candidate::new(
                "Cropped to fill",
                Options { fit, ..trimmed },
            ));
        }
        list.push(self.with_method(Method::Plain));
        list
    }
}

/// A few of its frames, evenly spread.
fn sample_frames(artwork: &Artwork, options: &Options) -> Vec<Bitmap> {
    let count = artwork.original.frames.len();
    (0..count)
        .step_by(count.div_ceil(COMPARED_FRAMES))
        .map(|index| artwork.draw(index, options))
        .collect()
}

pub fn is_dark(bitmap: &Bitmap) -> bool {
    bitmap.0.iter().all(|stripe| stripe.lit() == 0)
}
