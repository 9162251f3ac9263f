//! A pseudo-terminal for hosts to open.

use std::{
    fs::File,
    io::{self, Read, Write},
    os::fd::{AsFd, AsRawFd, BorrowedFd},
    time::Duration,
};

use nix::{
    fcntl::{FcntlArg, FdFlag, OFlag, fcntl},
    poll::{PollFd, PollFlags, PollTimeout, poll},
};
use serialport::{SerialPort, TTYPort};

use super::socket::Socket;

/// `TTYPort` can read any speed, but it drops what a host wrote just before closing; the file does not.
struct Terminal(TTYPort, File);

pub fn open() -> io::Result<(String, Box<dyn Socket>)> {
    let (master, mut slave) = TTYPort::pair()?;
    slave.set_baud_rate(9600)?;
    // SAFETY: `master` keeps the descriptor open for longer than this borrow.
    let descriptor = unsafe { BorrowedFd::borrow_raw(master.as_raw_fd()) };
    fcntl(descriptor, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
    fcntl(descriptor, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
    let file = descriptor.try_clone_to_owned()?.into();
    Ok((
        slave.name().unwrap_or_default(),
        Box::new(Terminal(master, file)),
    ))
}

impl Socket for Terminal {
    fn receive(&mut self, wait: Duration) -> Option<Vec<u8>> {
        _ = poll(
            &mut [PollFd::new(self.1.as_fd(), PollFlags::POLLIN)],
            PollTimeout::try_from(wait).ok()?,
        );
        let mut bytes = [0; 1024];
        match self.1.read(&mut bytes) {
            Ok(length) => Some(bytes[..length].into()),
            Err(error) => (error.kind() == io::ErrorKind::WouldBlock).then(Vec::new),
        }
    }

    fn send(&mut self, bytes: &[u8]) {
        _ = self.1.write_all(bytes);
    }

    fn baud(&self) -> Option<u32> {
        self.0.baud_rate().ok().filter(|&baud| baud > 0)
    }

    fn unplug(&mut self) -> bool {
        false
    }
}
