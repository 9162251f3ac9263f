//! What the tools do to a picture. It knows nothing of the window.

use crate::{
    content::{
        Bitmap,
        pixels::draw::{self, Area, Clip, Point, Transform},
    },
    protocol::readerboard::{Board, Colour},
    ui::state::commands::UiCommand,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Pencil,
    Eraser,
    Line,
    Rectangle,
    Ellipse,
    Fill,
    Pick,
    Select,
    Stamp,
}

pub const TOOLS: [(Tool, UiCommand); 9] = [
    (Tool::Pencil, UiCommand::Pencil),
    (Tool::Eraser, UiCommand::Eraser),
    (Tool::Line, UiCommand::Line),
    (Tool::Rectangle, UiCommand::Rectangle),
    (Tool::Ellipse, UiCommand::Ellipse),
    (Tool::Fill, UiCommand::Fill),
    (Tool::Pick, UiCommand::Pick),
    (Tool::Select, UiCommand::Select),
    (Tool::Stamp, UiCommand::Stamp),
];

/// What the pen is doing while it is down.
#[derive(Clone, Copy, Debug)]
enum PenGesture {
    Paint {
        last: Point,
        colour: Colour,
    },
    Shape {
        from: Point,
        to: Point,
        colour: Colour,
    },
    Select {
        from: Point,
        moved: bool,
    },
    Move {
        last: Point,
    },
}

/// Pixels being moved over others, which come back when they move on.
#[derive(Debug)]
struct FloatingClip {
    clip: Clip,
    under: Bitmap,
}

impl FloatingClip {
    fn picture(&self) -> Bitmap {
        let mut picture = self.under.clone();
        picture.paste(&self.clip);
        picture
    }
}

#[derive(Debug)]
pub struct Pen {
    pub tool: Tool,
    pub colour: Colour,
    pub filled: bool,
    pub wrap: bool,
    /// Shift is held: shapes are square or straight, and the fill takes every pixel of one colour.
    pub strict: bool,
    /// What the text stamp prints.
    pub stamp: Option<Clip>,
    pub selection: Option<Area>,
    floating: Option<FloatingClip>,
    gesture: Option<PenGesture>,
}

impl Default for Pen {
    fn default() -> Self {
        Self {
            tool: Tool::Pencil,
            colour: Colour::RED,
            filled: false,
            wrap: false,
            strict: false,
            stamp: None,
            selection: None,
            floating: None,
            gesture: None,
        }
    }
}

/// The point of the picture that is nearest to this one.
fn inside(picture: &Bitmap, at: Point) -> Point {
    let (x, y) = at;
    (
        x.clamp(0, picture.area().right),
        y.clamp(0, Area::WHOLE.bottom),
    )
}

impl Pen {
    pub fn is_down(&self) -> bool {
        self.gesture.is_some()
    }

    pub fn choose(&mut self, tool: Tool) {
        self.tool = tool;
        self.deselect();
    }

    /// Also gives up a shape that is being drawn.
    pub fn deselect(&mut self) {
        self.selection = None;
        self.floating = None;
        self.gesture = None;
    }

    /// Drops a selection whose pixels an undo has taken from under it.
    pub fn follow(&mut self, picture: &Bitmap) {
        if !self.is_down()
            && self
                .floating
                .as_ref()
                .is_some_and(|floating| floating.picture() != *picture)
        {
            self.deselect();
        }
    }

    pub fn pick(&mut self, picture: &Bitmap, at: Point) {
        let (x, y) = at;
        let colour = picture.get(x, y);
        if colour.is_lit() {
            self.colour = colour;
        }
    }

    /// `erasing` is the right button. `board` decides which pixels look alike to the fill.
    pub fn press(&mut self, picture: &mut Bitmap, at: Point, erasing: bool, board: Board) {
        let colour = if erasing || self.tool == Tool::Eraser {
            Colour::OFF
        } else {
            self.colour
        };
        self.gesture = match self.tool {
            Tool::Line | Tool::Rectangle | Tool::Ellipse => Some(PenGesture::Shape {
                from: at,
                to: at,
                colour,
            }),
            Tool::Fill => {
                self.fill(picture, at, colour, board);
                None
            }
            Tool::Pick if !erasing => {
                self.pick(picture, at);
                None
            }
            Tool::Stamp if !erasing => {
                *picture = self.stamped(picture, at);
                None
            }
            Tool::Select if !erasing && self.selection.is_some_and(|area| area.contains(at)) => {
                Some(PenGesture::Move { last: at })
            }
            Tool::Select if !erasing => {
                self.deselect();
                Some(PenGesture::Select {
                    from: inside(picture, at),
                    moved: false,
                })
            }
            _ => Some(PenGesture::Paint { last: at, colour }),
        };
        self.drag(picture, at);
    }

    fn fill(&self, picture: &mut Bitmap, at: Point, colour: Colour, board: Board) {
        let shown = picture.on(board);
        let alike = picture.points().filter(|&(x, y)| {
            picture.contains(at.0, at.1) && shown.get(x, y) == shown.get(at.0, at.1)
        });
        let points = if self.strict {
            alike.collect()
        } else {
            shown.region(at)
        };
        picture.paint(points, colour);
    }

    pub fn drag(&mut self, picture: &mut Bitmap, at: Point) {
        match &mut self.gesture {
            Some(PenGesture::Paint { last, colour }) => {
                picture.paint(draw::line(*last, at), *colour);
                *last = at;
            }
            Some(PenGesture::Shape { to, .. }) => *to = at,
            Some(PenGesture::Select { from, moved }) => {
                *moved |= inside(picture, at) != *from;
                self.selection = moved.then(|| Area::between(*from, inside(picture, at)));
            }
            Some(PenGesture::Move { last }) => {
                let by = (at.0 - last.0, at.1 - last.1);
                *last = at;
                self.transform(picture, Transform::Nudge { by, wrap: false });
            }
            None => {}
        }
    }

    pub fn release(&mut self, picture: &mut Bitmap) {
        *picture = self.with_shape(picture);
        self.gesture = None;
    }

    /// Where a shape ends while Shift is held: a line is level, upright or diagonal, and any other
    /// shape is as high as it is wide.
    fn strict_end(&self, from: Point, to: Point) -> Point {
        let dx = to.0 - from.0;
        let dy = to.1 - from.1;
        let side = dx.abs().min(dy.abs());
        match self.tool {
            Tool::Line if dx.abs() > 2 * side => (to.0, from.1),
            Tool::Line if dy.abs() > 2 * side => (from.0, to.1),
            _ => (from.0 + side * dx.signum(), from.1 + side * dy.signum()),
        }
    }

    /// The picture with the shape that is being drawn.
    pub fn with_shape(&self, picture: &Bitmap) -> Bitmap {
        let mut picture = picture.clone();
        if let Some(PenGesture::Shape { from, to, colour }) = self.gesture {
            let to = if self.strict {
                self.strict_end(from, to)
            } else {
                to
            };
            let points = match self.tool {
                Tool::Rectangle => draw::rectangle(Area::between(from, to), self.filled),
                Tool::Ellipse => draw::ellipse(Area::between(from, to), self.filled),
                _ => draw::line(from, to),
            };
            picture.paint(points, colour);
        }
        picture
    }

    /// The picture with the stamp on it. The stamp starts at the pen, at a height that keeps all of
    /// it on the sign.
    pub fn stamped(&self, picture: &Bitmap, at: Point) -> Bitmap {
        let (x, y) = at;
        let mut picture = picture.clone();
        if let Some(stamp) = &self.stamp {
            let top =
                (y - stamp.area.height() / 2).clamp(0, Area::WHOLE.height() - stamp.area.height());
            picture.paste(&Clip {
                area: stamp.own_area().moved((x, top)),
                pixels: stamp.pixels.clone(),
            });
        }
        picture
    }

    /// The selected pixels, apart from those under them.
    fn lift(&mut self, picture: &Bitmap) -> Option<FloatingClip> {
        let area = self.selection?;
        // After an undo or a stroke, what was floating is no longer there.
        if let Some(floating) = self.floating.take()
            && floating.picture() == *picture
        {
            return Some(floating);
        }
        let mut under = picture.clone();
        under.transform(area, Transform::Clear);
        Some(FloatingClip {
            clip: picture.copy(area),
            under,
        })
    }

    /// Shows the floating pixels in the picture, and keeps them selected.
    fn settle(&mut self, picture: &mut Bitmap, floating: FloatingClip) {
        *picture = floating.picture();
        self.selection = Some(floating.clip.area);
        self.floating = Some(floating);
    }

    /// Changes the selection, or the whole picture if there is none.
    pub fn transform(&mut self, picture: &mut Bitmap, transform: Transform) {
        let Some(mut floating) = self.lift(picture) else {
            return picture.transform(picture.area(), transform);
        };
        match transform {
            Transform::Nudge { by, wrap: false } => {
                floating.clip.area = floating.clip.area.moved(by)
            }
            _ => floating
                .clip
                .pixels
                .transform(floating.clip.own_area(), transform),
        }
        self.settle(picture, floating);
    }

    pub fn copy(&mut self, picture: &Bitmap) -> Clip {
        self.floating = self.lift(picture);
        self.floating.as_ref().map_or_else(
            || picture.copy(picture.area()),
            |floating| floating.clip.clone(),
        )
    }

    /// The clip floats where its area says, ready to be moved.
    pub fn paste(&mut self, picture: &mut Bitmap, clip: Clip) {
        self.choose(Tool::Select);
        let under = picture.clone();
        self.settle(picture, FloatingClip { clip, under });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stroke(pen: &mut Pen, picture: &mut Bitmap, tool: Tool, from: Point, to: Point) {
        pen.tool = tool;
        pen.press(picture, from, false, Board::Rgb2024);
        pen.drag(picture, to);
        pen.release(picture);
    }

    #[test]
    fn a_selection_moved_over_pixels_and_off_the_edge_harms_nothing() {
        let mut pen = Pen::default();
        let mut picture = Bitmap::blank(64);
        stroke(&mut pen, &mut picture, Tool::Rectangle, (1, 1), (4, 4));
        stroke(&mut pen, &mut picture, Tool::Line, (10, 0), (14, 7));
        let before = picture.clone();
        stroke(&mut pen, &mut picture, Tool::Select, (0, 0), (5, 5));
        stroke(&mut pen, &mut picture, Tool::Select, (2, 2), (12, 6));
        assert_eq!(
            (picture.get(1, 1), picture.get(11, 5)),
            (Colour::OFF, Colour::RED)
        );
        stroke(&mut pen, &mut picture, Tool::Select, (12, 6), (2, 2));
        assert_eq!(picture, before);
    }

    #[test]
    fn shift_squares_shapes_straightens_lines_and_fills_every_match() {
        let mut pen = Pen {
            strict: true,
            ..Pen::default()
        };
        let mut picture = Bitmap::blank(64);
        stroke(&mut pen, &mut picture, Tool::Rectangle, (0, 0), (9, 2));
        stroke(&mut pen, &mut picture, Tool::Line, (4, 0), (9, 2));
        pen.colour = Colour::GREEN;
        stroke(&mut pen, &mut picture, Tool::Fill, (0, 0), (0, 0));
        assert_eq!(
            [0, 1, 2].map(|row| picture.rows()[row][..10].to_owned()),
            ["222.222222", "2.2.......", "222......."]
        );
    }

    #[test]
    fn a_shape_is_only_a_preview_until_release_and_the_fill_stays_inside_it() {
        let mut pen = Pen {
            tool: Tool::Ellipse,
            ..Pen::default()
        };
        let mut picture = Bitmap::blank(64);
        pen.press(&mut picture, (2, 0), false, Board::Rgb2024);
        pen.drag(&mut picture, (20, 7));
        let preview = pen.with_shape(&picture);
        assert!(picture == Bitmap::blank(64) && preview != Bitmap::blank(64));
        pen.release(&mut picture);
        assert_eq!(picture, preview);
        pen.colour = Colour::BLUE;
        stroke(&mut pen, &mut picture, Tool::Fill, (10, 4), (10, 4));
        assert_eq!(
            (picture.get(5, 3), picture.get(2, 0), picture.get(30, 3)),
            (Colour::BLUE, Colour::OFF, Colour::OFF)
        );
    }
}
