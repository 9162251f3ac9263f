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

/// This is more than the longest animation written as hex in UTF-16.
const SIZE_LIMIT: usize = 80 << 20;

/// `None` if they are not commands that draw.
pub fn read(bytes: &[u8]) -> Option<Result<Vec<Frame>>> {
    if bytes.len() > SIZE_LIMIT {
        return None;
    }
    as_frames(bytes).or_else(|| as_frames(&spelt_out_bytes(bytes)?))
}

/// The bytes that a text file spells as hex, as escaped text or as a `printf` line.
fn spelt_out_bytes(file: &[u8]) -> Option<Vec<u8>> {
    let text = decode_text(file).0;
    let text = text.trim();
    if let Some(line) = text.strip_prefix("printf") {
        let quoted = line.split('\'').nth(1)?;
        return notation::unescape(quoted).ok();
    }
    if let Ok(bytes) = notation::unhex(text) {
        return Some(bytes);
    }
    let in_one_line: String = text.lines().map(str::trim).collect();
    notation::unescape(&in_one_line).ok()
}

fn as_frames(bytes: &[u8]) -> Option<Result<Vec<Frame>>> {
    let bodies: Vec<Vec<u8>> = match bytes.first()? {
        // The first byte of an RS-485 header.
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
    // Each model takes a different number of planes, so only the right one decodes the commands.
    Board::SIGNS
        .iter()
        .find_map(|&board| replay(&bodies, board))
}

fn replay(bodies: &[Vec<u8>], board: Board) -> Option<Result<Vec<Frame>>> {
    let mut screen = Screen::new(board, Fonts::built_in());
    let mut frames = Vec::new();
    let mut has_image = false;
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
            let replaces_all = !image.merge && image.planes[0].len() == WIDTH;
            if has_image && replaces_all {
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
            has_image = true;
        }
        screen.apply(&command, Duration::ZERO);
    }
    frames.push(Frame::new(screen.settled()));
    has_image.then_some(Ok(frames))
}
