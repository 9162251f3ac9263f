//! The one way from commands to the bytes on a line.

use std::time::Duration;

use crate::{
    bus::{
        Route,
        line::{Line, LineResult},
    },
    content::sign::guard,
    problem::Result,
    protocol::readerboard::{
        Address, Board, Buffer, Command, Header, PublishedFramer, bus_frame, usb_frame,
    },
};

/// After any command a Mega wipes its command buffer.
const WIPING: Duration = Duration::from_micros(500);

#[derive(Debug)]
pub struct WireFrame {
    pub bytes: Vec<u8>,
    pub meaning: String,
    /// How long a paced unit reads nothing once it has these bytes.
    pub work: Duration,
    /// Set on a command's last frame, when every unit has it.
    pub completes: Option<Command>,
}

impl WireFrame {
    pub fn send(&self, line: &mut Line, route: Route) -> LineResult<()> {
        line.send(route, &self.bytes, self.meaning.clone())?;
        line.allow_for_work(self.work);
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Framing {
    /// Each command after each header, or as over USB if there is none.
    Guide(Vec<Header>),
    Published {
        to: Address,
        buffer: Buffer,
        in_pieces: bool,
    },
}

impl Framing {
    /// What the frames so far leave in the published firmware's command buffer.
    pub fn buffer(&self) -> Buffer {
        match self {
            Self::Guide(_) => Buffer::Unknown,
            Self::Published { buffer, .. } => *buffer,
        }
    }

    pub fn frames(&mut self, commands: &[Command], board: Board) -> Result<Vec<WireFrame>> {
        let commands: Vec<Command> = commands.iter().cloned().map(guard::harmless).collect();
        let mut frames = Vec::new();
        match self {
            Self::Guide(headers) => {
                for command in commands {
                    frames.extend(guide_frames(headers, command, board)?);
                }
            }
            Self::Published {
                to,
                buffer,
                in_pieces,
            } => {
                let framer = PublishedFramer::new(board, *to, *buffer, *in_pieces)?;
                let (framed, buffer_after) = framer.frame(&commands)?;
                *buffer = buffer_after;
                for (bytes, command) in framed {
                    frames.push(published_frame(*to, bytes, command, board));
                }
            }
        }
        Ok(frames)
    }
}

fn work_for(command: &Command, board: Board) -> Duration {
    use Command::*;
    match command {
        Bar(_) | ColourBar(_) | Image(_) | Text { .. } | Scroll { .. } => board.spec().drawing,
        _ => WIPING,
    }
}

fn guide_frames(headers: &[Header], command: Command, board: Board) -> Result<Vec<WireFrame>> {
    let body = command.encode(board)?;
    let work = work_for(&command, board);
    let frame = |bytes: Vec<u8>, meaning: String| WireFrame {
        bytes,
        meaning,
        work,
        completes: None,
    };

    let mut frames = Vec::new();
    if headers.is_empty() {
        frames.push(frame(usb_frame(&body), command.to_string()));
    }
    for header in headers {
        frames.push(frame(
            bus_frame(header, &body),
            format!("{header}: {command}"),
        ));
    }
    if let Some(last) = frames.last_mut() {
        last.completes = Some(command);
    }
    Ok(frames)
}

/// A frame with no command only prepares the firmware for the next one.
fn published_frame(
    to: Address,
    bytes: Vec<u8>,
    command: Option<Command>,
    board: Board,
) -> WireFrame {
    match command {
        Some(command) => WireFrame {
            bytes,
            meaning: format!("To {to}: {command}"),
            work: work_for(&command, board),
            completes: Some(command),
        },
        None => WireFrame {
            bytes,
            meaning: format!("To {to}: Prepare for the next command"),
            work: board.spec().drawing,
            completes: None,
        },
    }
}
