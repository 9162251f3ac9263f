//! What something looks like on a sign, in one picture and in words.

use std::time::Duration;

use super::{Moment, Playable, Values};
use crate::{
    content::{Content, Picture, SignProfile, layout::Layout, render},
    problem::Result,
};

/// How the library, playlists and `status` flag text that its author chose to cut.
pub const TEXT_IS_CUT: &str = "Its text is too wide, and is cut.";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Appearance {
    /// Its first frame or page, or the start of its scroll.
    pub picture: Picture,
    /// All its words with the fields filled in, even those on a later page.
    pub text: String,
    pub is_cut: bool,
    /// Everything that its author should be told.
    pub warnings: Vec<String>,
    /// How long it takes to show all of it once. Zero if it stands still.
    pub pass: Duration,
}

impl Appearance {
    /// It is blank for what is not for a sign's matrix.
    pub fn of(
        what: &Playable,
        values: &Values,
        moment: Moment,
        sign: &SignProfile,
    ) -> Result<Self> {
        if let Playable::Animation(animation) = what
            && let Some(layout) = animation.item.layout()
        {
            return Ok(Self::of_layout(layout, values, moment, sign));
        }
        let mut appearance = match what.opening() {
            Some(Content::Message(message)) => {
                Self::of_content(&Content::Message(values.fill(&message, moment)), sign)?
            }
            Some(content) => Self::of_content(&content, sign)?,
            None => Self::default(),
        };
        if let Playable::Animation(animation) = what {
            appearance.pass = animation.duration();
        }
        Ok(appearance)
    }

    fn of_layout(layout: &Layout, values: &Values, moment: Moment, sign: &SignProfile) -> Self {
        let laid_out = values.lay_out(layout, moment, sign);
        Self {
            picture: laid_out.picture_at(Duration::ZERO),
            text: laid_out.text(),
            is_cut: laid_out.is_cut(),
            warnings: laid_out.warnings(),
            pass: laid_out.pass(),
        }
    }

    fn of_content(content: &Content, sign: &SignProfile) -> Result<Self> {
        let rendered = render(content, sign)?;
        let text = match content {
            Content::Message(message) => message.plain_text(),
            _ => String::new(),
        };
        let pass = match rendered.pages() {
            Some(pages) => pages.duration(),
            None if rendered.content().loops().is_some() => rendered.moving_time(),
            None => Duration::ZERO,
        };
        Ok(Self {
            picture: rendered.opening(),
            text,
            is_cut: rendered.is_cut(),
            warnings: rendered.warnings(),
            pass,
        })
    }
}
