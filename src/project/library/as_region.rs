//! A library item as one region of a layout.

use std::sync::Arc;

use crate::{
    content::{
        Bitmap, Frame, PixelScroll,
        layout::{Region, RegionContent},
        text::message::{Message, Part, Scroll, Span, Style},
    },
    project::{Item, ItemContent},
    protocol::readerboard::WIDTH,
};

impl Item {
    /// Pixels keep their place, and leave their dark margins free. A layout is no region.
    pub fn as_region(&self) -> Option<Region> {
        let text = |message| Region::new(0, WIDTH, RegionContent::Message(message));
        match &self.content {
            ItemContent::Message(message) => Some(text(Message {
                merge: false,
                ..message.clone()
            })),
            ItemContent::Banner(banner) => Some(text(scrolling_picture(banner))),
            ItemContent::Frames(frames) => Some(pixel_region(frames)),
            ItemContent::Layout(_) => None,
        }
    }
}

fn scrolling_picture(banner: &PixelScroll) -> Message {
    let picture = Part::Picture(banner.columns.clone());
    Message {
        spans: vec![Span::new(picture, Style::default())],
        scroll: Some(Scroll {
            looping: banner.looping,
            gap: 0,
            speed: Some(banner.speed),
        }),
        ..Message::default()
    }
}

fn pixel_region(frames: &[Frame]) -> Region {
    let is_lit = |&x: &usize| frames.iter().any(|frame| frame.picture.0[x].lit() != 0);
    let first = (0..WIDTH).find(is_lit).unwrap_or(0);
    let last = (0..WIDTH).rfind(is_lit).unwrap_or(WIDTH - 1);
    let cropped = |frame: &Frame| Bitmap(frame.picture.0[first..=last].into());
    let moved_left = |frame: &Frame| Frame {
        ms: frame.ms,
        picture: Arc::new(cropped(frame).window(0)),
    };
    let content = match frames {
        [only] => RegionContent::Picture(Arc::new(cropped(only))),
        _ => RegionContent::Frames(frames.iter().map(moved_left).collect()),
    };
    Region::new(first, last + 1 - first, content)
}
