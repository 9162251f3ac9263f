//! Turns a picture, or a part of it, into the frames of a loop.

use std::sync::Arc;

use strum::VariantArray;

use super::draw::{Area, Point};
use crate::{
    content::{Frame, Picture, Speed},
    problem::{Problem, Result},
    protocol::readerboard::{Colour, WIDTH},
};

/// A bounce moves at least this many columns. Something too wide for that goes past the edges.
const LEAST_BOUNCE: i32 = 8;
/// [`Motion::TypeOn`] shows anything wider than this a part at a time.
const WIDEST_LETTER: usize = 8;
/// [`Motion::TypeOn`] leaves the whole picture up for as long as this many letters take.
const PAUSE_AFTER_TYPING: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum Motion {
    Left,
    Right,
    Up,
    Down,
    Bounce,
    Blink,
    CycleColours,
    TypeOn,
}

/// What moves, and where it may go.
#[derive(Clone, Copy, Debug)]
pub struct MovingPart {
    pub area: Area,
    /// It holds `area`. Nothing outside it changes.
    pub room: Area,
}

/// A part that stays inside its own area.
impl From<Area> for MovingPart {
    fn from(area: Area) -> Self {
        Self { area, room: area }
    }
}

#[derive(Clone, Copy)]
struct LitPixel {
    x: i32,
    y: i32,
    colour: Colour,
}

/// The moving part, as it is in one frame.
type Pose = Vec<LitPixel>;

impl Motion {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied()
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Left => "Travel left",
            Self::Right => "Travel right",
            Self::Up => "Travel up",
            Self::Down => "Travel down",
            Self::Bounce => "Bounce",
            Self::Blink => "Blink",
            Self::CycleColours => "Cycle colours",
            Self::TypeOn => "Type on",
        }
    }

    /// How many steps of the speed a frame lasts, so that one speed suits every motion.
    fn steps_in_a_frame(self) -> u32 {
        match self {
            Self::Left | Self::Right | Self::Bounce => 1,
            Self::Up | Self::Down => 3,
            Self::TypeOn => 4,
            Self::CycleColours => 5,
            Self::Blink => 10,
        }
    }

    /// One loop of what is lit in `part`, over the rest of `picture`. What leaves by one edge of its room enters by
    /// the other.
    pub fn frames(
        self,
        picture: &Picture,
        part: impl Into<MovingPart>,
        speed: Speed,
    ) -> Result<Vec<Frame>> {
        let MovingPart { area, room } = part.into();
        let room = on_the_sign(room);
        let mut background = *picture;
        let mut moving = Pose::new();
        for (x, y) in Picture::points().filter(|&point| area.contains(point)) {
            let colour = picture.get(x, y);
            if colour.is_lit() {
                moving.push(LitPixel { x, y, colour });
            }
            background.set(x, y, Colour::OFF);
        }
        if moving.is_empty() {
            return Err(Problem::new(
                "There is nothing lit to animate.",
                "Draw something, or select a lit part.",
            ));
        }

        let ms = (1000 * self.steps_in_a_frame() + speed.get() / 2) / speed.get();
        let mut frames = Vec::new();
        for pose in self.poses(moving, room) {
            let mut picture = background;
            for pixel in pose {
                if room.contains((pixel.x, pixel.y)) {
                    picture.set(pixel.x, pixel.y, pixel.colour);
                }
            }
            let picture = Arc::new(picture);
            frames.push(Frame { ms, picture });
        }
        if self == Self::TypeOn
            && let Some(last) = frames.last_mut()
        {
            last.ms *= PAUSE_AFTER_TYPING;
        }
        Ok(frames)
    }

    fn poses(self, pixels: Pose, room: Area) -> Vec<Pose> {
        match self {
            Self::Left => travel(&pixels, (-1, 0), room),
            Self::Right => travel(&pixels, (1, 0), room),
            Self::Up => travel(&pixels, (0, -1), room),
            Self::Down => travel(&pixels, (0, 1), room),
            Self::Bounce => bounce(&pixels, room),
            Self::Blink => vec![pixels, Pose::new()],
            Self::CycleColours => cycle_colours(&pixels),
            Self::TypeOn => type_on(&pixels),
        }
    }
}

/// A selection can be moved partly off the canvas.
fn on_the_sign(area: Area) -> Area {
    Area {
        left: area.left.max(Area::WHOLE.left),
        top: area.top.max(Area::WHOLE.top),
        right: area.right.min(Area::WHOLE.right),
        bottom: area.bottom.min(Area::WHOLE.bottom),
    }
}

/// A copy of `pixels` with `change` made to each.
fn changed(pixels: &[LitPixel], change: impl Fn(&mut LitPixel)) -> Pose {
    let mut pose = pixels.to_vec();
    pose.iter_mut().for_each(change);
    pose
}

fn travel(pixels: &[LitPixel], (dx, dy): Point, room: Area) -> Vec<Pose> {
    let after = |step: i32| {
        changed(pixels, |pixel| {
            pixel.x = room.left + (pixel.x - room.left + dx * step).rem_euclid(room.width());
            pixel.y = room.top + (pixel.y - room.top + dy * step).rem_euclid(room.height());
        })
    };
    let steps = if dx == 0 { room.height() } else { room.width() };
    (0..steps).map(after).collect()
}

/// Goes to the left edge, then to the right edge, and back to the start.
fn bounce(pixels: &[LitPixel], room: Area) -> Vec<Pose> {
    let columns = || pixels.iter().map(|pixel| pixel.x);
    let room_on_left = columns().min().unwrap_or(0) - room.left;
    let room_on_right = room.right - columns().max().unwrap_or(0);
    // In a narrow room, a full bounce would take the pixels out of sight.
    let least_bounce = LEAST_BOUNCE.min(room.width() / 2).max(1);
    let past_each_edge = (least_bounce - (room_on_left + room_on_right) + 1).max(0) / 2;
    let leftmost = -room_on_left - past_each_edge;
    let rightmost = room_on_right + past_each_edge;

    let to_the_left = (leftmost + 1..=0).rev();
    let across = leftmost..rightmost;
    let back = (1..=rightmost).rev();
    let offsets = to_the_left.chain(across).chain(back);
    offsets
        .map(|offset| changed(pixels, |pixel| pixel.x += offset))
        .collect()
}

fn cycle_colours(pixels: &[LitPixel]) -> Vec<Pose> {
    let turned = |colour: Colour, by: usize| {
        let steady = colour.with_flash(false);
        let place = Colour::LIT.iter().position(|&lit| lit == steady);
        let next = (place.unwrap_or_default() + by) % Colour::LIT.len();
        Colour::LIT[next].with_flash(colour.flashes())
    };
    (0..Colour::LIT.len())
        .map(|by| changed(pixels, |pixel| pixel.colour = turned(pixel.colour, by)))
        .collect()
}

/// Starts from nothing, and adds a letter at a time. Dark columns part the letters.
fn type_on(pixels: &[LitPixel]) -> Vec<Pose> {
    let lit_columns: Vec<i32> = (0..WIDTH as i32)
        .filter(|&x| pixels.iter().any(|pixel| pixel.x == x))
        .collect();
    let mut poses = vec![Pose::new()];
    for run in lit_columns.chunk_by(|left, right| left + 1 == *right) {
        let parts = run.len().div_ceil(WIDEST_LETTER);
        for letter in run.chunks(run.len().div_ceil(parts)) {
            let last_column = letter[letter.len() - 1];
            let typed = pixels.iter().filter(|pixel| pixel.x <= last_column);
            poses.push(typed.copied().collect());
        }
    }
    poses
}
