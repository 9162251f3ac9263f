//! Reads exported commands back, as raw bytes, escaped text, hex or a `printf` line.

use std::time::Duration;

use crate::{
    content::{Frame, Screen, fonts::font::Fonts},
    files::decode_text,
    problem::{Problem, Result},
    protocol::{
        Decoded, notation,
        readerboard::{Board, BusDecoder, Command, END, WIDTH},
    },
};

/// Above the longest animation written as hex in UTF-16.
const SIZE_LIMIT: usize = 80 << 20;

/// `None` if they are not commands that draw.
pub fn read(bytes: &[u8]) -> Option<Result<Vec<Frame>>> {
    if bytes.len() > SIZE_LIMIT {
        return None;
    }
    as_frames(bytes).or_else(|| {
        let text = decode_text(bytes).0;
        let text = text.trim();
        let bytes = match text.strip_prefix("printf") {
            Some(line) => notation::unescape(line.split('\'').nth(1)?),
            None => notation::unhex(text)
                .or_else(|_| notation::unescape(&text.lines().map(str::trim).collect::<String>())),
        };
        as_frames(&bytes.ok()?)
    })
}

fn as_frames(bytes: &[u8]) -> Option<Result<Vec<Frame>>> {
    let bodies: Vec<Vec<u8>> = match bytes.first()? {
        0x80..0xC0 => BusDecoder::split(bytes)
            .into_iter()
            .map(|(_, body)| body)
            .collect(),
        b'I' | b'C' | b'T' => {
            let bodies = bytes
                .trim_ascii_end()
                .strip_suffix(&[END])?
                .split(|&byte| byte == END);
            bodies.map(|body| body.trim_ascii().to_vec()).collect()
        }
        _ => return None,
    };
    // The number of planes gives the model away.
    Board::SIGNS
        .iter()
        .find_map(|&board| replay(&bodies, board))
}

fn replay(bodies: &[Vec<u8>], board: Board) -> Option<Result<Vec<Frame>>> {
    let mut screen = Screen::new(board, Fonts::built_in());
    let mut frames = Vec::new();
    let mut drawn = false;
    for body in bodies {
        let Decoded::Frame {
            value: command,
            used,
        } = Command::decode(body, board)
        else {
            return None;
        };
        if !body[used..].trim_ascii().is_empty() {
            return None;
        }
        if let Command::Image(image) = &command {
            if drawn && !image.merge && image.planes[0].len() == WIDTH {
                frames.push(Frame::new(screen.settled()));
            }
            // The frame that is being drawn is one more.
            if frames.len() >= Frame::LIMIT {
                let what = format!(
                    "The commands draw more than {} frames, which is the limit.",
                    Frame::LIMIT
                );
                return Some(Err(Problem::new(
                    what,
                    "Split the file, or export fewer frames.",
                )));
            }
            drawn = true;
        }
        screen.apply(&command, Duration::ZERO);
    }
    frames.push(Frame::new(screen.settled()));
    drawn.then_some(Ok(frames))
}
