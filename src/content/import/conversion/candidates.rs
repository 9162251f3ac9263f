//! The few ways of converting an image that are worth showing.

use super::{
    artwork::Artwork,
    lettering::{COMFORTABLE, CRAMPED},
};
use crate::content::{
    Bitmap,
    import::{
        options::{Fit, Layout, Method, Options},
        original::{COLUMNS, ROWS},
    },
};

const MOST: usize = 5;
/// Frames that are compared to tell whether two candidates differ.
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
    let width = |method: Method| {
        artwork
            .lettering(&Options { method, ..trimmed })
            .map(|lettering| lettering.percent)
    };
    let has_mark = artwork
        .logo(trimmed.on_white)
        .is_some_and(|logo| logo.has_mark());
    let method = match (width(Method::MarkAndLettering), width(Method::Lettering)) {
        (Some(COMFORTABLE..), _) if has_mark => Method::MarkAndLettering,
        (_, Some(_)) => Method::Lettering,
        (_, None) => Method::Trimmed,
    };
    Options { method, ..trimmed }
}

/// The best way to show it in `layout`.
pub fn usual_as(artwork: &Artwork, layout: Layout) -> Options {
    let options = match layout {
        Layout::Frames => usual(artwork),
        Layout::Banner => Options {
            method: Method::MarkAndLettering,
            ..usual(artwork)
        },
        Layout::Sheet(cell) => artwork
            .cut(cell)
            .map_or_else(|_| Options::default(), |frames| usual(&frames)),
    };
    let has_lettering =
        !matches!(layout, Layout::Sheet(_)) && artwork.logo(options.on_white).is_some();
    Options {
        layout,
        method: if has_lettering {
            options.method
        } else {
            Method::Trimmed
        },
        ..options
    }
}

pub fn all(artwork: &Artwork) -> Vec<Candidate> {
    let usual = usual(artwork);
    let is_exact = artwork.exact_dots(0, &usual).is_some();
    let title = |method: Method| match method {
        Method::Trimmed if is_exact => "Pixel for pixel",
        Method::Trimmed => "Whole picture",
        Method::MarkAndLettering => "Mark and lettering",
        Method::Lettering => "Lettering",
        Method::Plain if is_exact => "Bright colours only",
        Method::Plain => "Untrimmed",
    };
    let mut list = vec![Candidate::new(title(usual.method), usual)];

    let has_lettering = !is_exact && artwork.logo(usual.on_white).is_some();
    if let Some(cell) = artwork.guessed_cell()
        // Letters have gaps between them too.
        && (!has_lettering || cell.width == cell.height || cell.width == artwork.size().0)
        && let Ok(frames) = artwork.cut(cell)
        && let options = usual_as(artwork, Layout::Sheet(cell))
        && looks(&frames, &options).windows(2).any(|two| two[0] != two[1])
    {
        let title = format!("{} frames of {cell}", frames.original.frames.len());
        list.push(Candidate {
            is_best: !is_exact,
            ..Candidate::new(title, options)
        });
    }
    let banner = usual_as(artwork, Layout::Banner);
    let narrowing = artwork
        .lettering(&Options {
            layout: Layout::Frames,
            ..banner
        })
        .map(|lettering| lettering.percent);
    let width = artwork.draw(0, &banner).width();
    if !is_exact
        && artwork.original.frames.len() == 1
        && width > COLUMNS as usize
        && narrowing < Some(100)
    {
        let is_cramped = match artwork.lettering(&usual) {
            Some(lettering) => lettering.percent < CRAMPED,
            None => has_lettering || width > (COLUMNS + ROWS) as usize,
        };
        let is_best = is_cramped && !list.iter().any(|it| it.is_best);
        list.push(Candidate {
            is_best,
            ..Candidate::new("Scrolling banner", banner)
        });
    }

    let methods = [Method::Lettering, Method::MarkAndLettering]
        .into_iter()
        .map(|method| Options { method, ..usual });
    let lettered = methods.filter(|options| !is_exact && artwork.lettering(options).is_some());
    let trimmed = Options {
        method: Method::Trimmed,
        ..usual
    };
    let mut others: Vec<_> = lettered
        .chain([trimmed])
        .map(|it| Candidate::new(title(it.method), it))
        .collect();
    let subject = artwork.subject();
    if (is_exact && subject.is_on_white()) || (!is_exact && !has_lettering && subject.is_cut_out())
    {
        let title = if usual.on_white {
            "White parts lit"
        } else {
            "Dark parts lit"
        };
        others.push(Candidate::new(
            title,
            Options {
                on_white: !usual.on_white,
                ..trimmed
            },
        ));
    }
    if !is_exact
        && !has_lettering
        && !subject.is_cut_out()
        && subject.bounds.aspect() < (COLUMNS / ROWS) as f32
    {
        others.push(Candidate::new(
            "Cropped to fill",
            Options {
                fit: Fit::Crop,
                ..trimmed
            },
        ));
    }
    if !has_lettering {
        others.push(Candidate::new(
            title(Method::Plain),
            Options {
                method: Method::Plain,
                ..usual
            },
        ));
    }

    let mut seen = vec![looks(artwork, &usual)];
    for other in others {
        let look = looks(artwork, &other.options);
        if list.len() < MOST && !seen.contains(&look) && !look.iter().all(is_dark) {
            seen.push(look);
            list.push(other);
        }
    }
    list[0].is_best = !list.iter().any(|it| it.is_best);
    list
}

/// A few of its frames, evenly spread.
fn looks(artwork: &Artwork, options: &Options) -> Vec<Bitmap> {
    let count = artwork.original.frames.len();
    (0..count)
        .step_by(count.div_ceil(COMPARED_FRAMES))
        .map(|index| artwork.draw(index, options))
        .collect()
}

pub fn is_dark(bitmap: &Bitmap) -> bool {
    bitmap.0.iter().all(|stripe| stripe.lit() == 0)
}
