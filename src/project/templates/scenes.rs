//! The small animations of templates. They are narrow and slow, so that a line at 9600 baud keeps up.

use crate::{
    content::{Frame, Picture, pixels::icons},
    protocol::readerboard::{Colour, HEIGHT},
};

/// The width of a scene that stands beside words.
pub const SCENE_WIDTH: i32 = 11;
const ROWS: i32 = HEIGHT as i32;

/// `colour` is given the frame's number, a column and a row.
fn animation(count: i32, ms: u32, colour: impl Fn(i32, i32, i32) -> Colour) -> Vec<Frame> {
    let frame = |number| {
        let picture = Picture::from_fn(|x, y| match x {
            0..SCENE_WIDTH => colour(number, x, y),
            _ => Colour::OFF,
        });
        Frame {
            ms,
            ..Frame::new(picture)
        }
    };
    (0..count).map(frame).collect()
}

fn lit_if(is_lit: bool, colour: Colour) -> Colour {
    if is_lit { colour } else { Colour::OFF }
}

/// A pixel of rows that are written as in the project file.
fn pixel(rows: &[&str; HEIGHT], x: i32, y: i32) -> Colour {
    let digit = rows[y as usize].chars().nth(x as usize);
    let bits = digit.and_then(|digit| digit.to_digit(16));
    Colour::from_bits(bits.unwrap_or(0) as u8)
}

fn drawn(ms: u32, frames: &[[&str; HEIGHT]]) -> Vec<Frame> {
    animation(frames.len() as i32, ms, |frame, x, y| {
        pixel(&frames[frame as usize], x, y)
    })
}

/// The same frames, from right to left.
pub fn mirrored(mut frames: Vec<Frame>) -> Vec<Frame> {
    for frame in &mut frames {
        let picture = Picture::from_fn(|x, y| frame.picture.get(SCENE_WIDTH - 1 - x, y));
        frame.picture = picture.into();
    }
    frames
}

/// Chevrons that move to the right.
pub fn chevrons(colour: Colour) -> Vec<Frame> {
    animation(5, 160, |frame, x, y| {
        let is_on_stroke = (x - frame + (y - 3).abs()).rem_euclid(5) < 2;
        lit_if(y < 7 && is_on_stroke, colour)
    })
}

/// Two stars that twinkle in turn, seven columns wide.
pub fn sparkles() -> Vec<Frame> {
    animation(4, 300, |frame, x, y| {
        let star = |centre_x: i32, centre_y: i32, size: i32| {
            let across = (x - centre_x).abs();
            let down = (y - centre_y).abs();
            match across + down {
                0 => Some(Colour::WHITE),
                distance if across * down == 0 && distance <= size => Some(Colour::YELLOW),
                _ => None,
            }
        };
        let size = [2, 1, 0, 1][frame as usize];
        star(2, 2, size)
            .or(star(4, 6, (2 - size) / 2))
            .unwrap_or(Colour::OFF)
    })
}

/// Specks that fall behind an icon, which stands at the left. They take the `colours` in turn.
pub fn falling(icon: &str, colours: &[Colour]) -> Vec<Frame> {
    const FIRST_ROWS: [i32; 6] = [0, 5, 2, 7, 4, 1];
    let bitmap = icons::named(icon).map(|icon| &icon.bitmap);
    animation(ROWS, 400, |frame, x, y| {
        let front = bitmap.map_or(Colour::OFF, |bitmap| bitmap.get(x, y));
        if front.is_lit() || x % 2 == 1 {
            return front;
        }
        let speck = (x / 2) as usize;
        lit_if(
            (FIRST_ROWS[speck] + frame) % ROWS == y,
            colours[speck % colours.len()],
        )
    })
}

pub fn autumn_tree() -> Vec<Frame> {
    const TREE: [&str; HEIGHT] = [
        "..1311...",
        ".311313..",
        "13133111.",
        "31311313.",
        ".113131..",
        "...77....",
        "...77....",
        "1.3773.13",
    ];
    animation(6, 400, |frame, x, y| {
        let is_leaf = x == 9 + frame % 2 && y == 2 + frame;
        if is_leaf {
            Colour::YELLOW
        } else {
            pixel(&TREE, x, y)
        }
    })
}

pub fn waves() -> Vec<Frame> {
    const CREST: [i32; 6] = [4, 3, 3, 4, 5, 5];
    animation(6, 350, |frame, x, y| {
        let crest = CREST[((x + frame) % 6) as usize];
        if y == crest {
            Colour::CYAN
        } else {
            lit_if(y > crest, Colour::BLUE)
        }
    })
}

pub fn butterfly() -> Vec<Frame> {
    let open = [
        "...7...7...",
        ".66.7.7.66.",
        ".6366.6636.",
        ".666676666.",
        "...66766...",
        "..5557555..",
        "..55...55..",
        "...........",
    ];
    let closed = [
        "...7...7...",
        "....7.7....",
        "...66.66...",
        "...66766...",
        "....676....",
        "....575....",
        "....5.5....",
        "...........",
    ];
    drawn(400, &[open, open, closed])
}

pub fn beating_heart() -> Vec<Frame> {
    let large = [
        ".11...11.",
        "1771.1111",
        "171111111",
        "111111111",
        ".1111111.",
        "..11111..",
        "...111...",
        "....1....",
    ];
    let small = [
        ".........",
        "..11.11..",
        ".1711111.",
        ".1111111.",
        "..11111..",
        "...111...",
        "....1....",
        ".........",
    ];
    drawn(450, &[large, small])
}
