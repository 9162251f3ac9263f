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
pub(super) struct Frame {
    pub bytes: Vec<u8>,
    pub meaning: String,
    /// How long a paced unit reads nothing once it has these bytes.
    pub work: Duration,
    /// Set on a command's last frame, when every unit has it.
    pub completes: Option<Command>,
}

impl Frame {
    pub fn send(&self, line: &mut Line, route: Route) -> LineResult<()> {
        line.send(route, &self.bytes, self.meaning.clone())?;
        line.allow_for_work(self.work);
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Framing {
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

    pub fn frames(&mut self, commands: &[Command], board: Board) -> Result<Vec<Frame>> {
        let commands: Vec<_> = commands.iter().cloned().map(guard::harmless).collect();
        let mut frames = Vec::new();
        match self {
            Self::Guide(headers) => {
                for command in commands {
                    let (body, work) = (command.encode(board)?, work_for(&command, board));
                    let frame = |bytes, meaning| Frame {
                        bytes,
                        meaning,
                        work,
                        completes: None,
                    };
                    if headers.is_empty() {
                        frames.push(frame(usb_frame(&body), command.to_string()));
                    }
                    frames.extend(
                        headers
                            .iter()
                            .map(|to| frame(bus_frame(to, &body), format!("{to}: {command}"))),
                    );
                    if let Some(last) = frames.last_mut() {
                        last.completes = Some(command);
                    }
                }
            }
            Self::Published {
                to,
                buffer,
                in_pieces,
            } => {
                let (framed, after) =
                    PublishedFramer::new(board, *to, *buffer, *in_pieces)?.frame(&commands)?;
                *buffer = after;
                frames.extend(framed.into_iter().map(|(bytes, command)| {
                    Frame {
                        bytes,
                        meaning: match &command {
                            Some(command) => format!("To {to}: {command}"),
                            None => format!("To {to}: Prepare for the next command"),
                        },
                        work: command
                            .as_ref()
                            .map_or(board.spec().drawing, |command| work_for(command, board)),
                        completes: command,
                    }
                }));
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
