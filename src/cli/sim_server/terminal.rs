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

use super::endpoint::Endpoint;

struct PseudoTerminal {
    port_name: String,
    /// Only for reading the speed. It would drop what a host wrote just before closing.
    master: TTYPort,
    /// The same terminal, for the bytes.
    file: File,
}

pub fn open() -> io::Result<Box<dyn Endpoint>> {
    let (master, mut slave) = TTYPort::pair()?;
    slave.set_baud_rate(9600)?;
    // SAFETY: `master` keeps the descriptor open for longer than this borrow.
    let descriptor = unsafe { BorrowedFd::borrow_raw(master.as_raw_fd()) };
    fcntl(descriptor, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
    fcntl(descriptor, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
    let file = descriptor.try_clone_to_owned()?.into();
    Ok(Box::new(PseudoTerminal {
        port_name: slave.name().unwrap_or_default(),
        master,
        file,
    }))
}

impl Endpoint for PseudoTerminal {
    fn port_name(&self) -> &str {
        &self.port_name
    }

    fn receive(&mut self, wait: Duration) -> Option<Vec<u8>> {
        let timeout = PollTimeout::try_from(wait).ok()?;
        let readable = PollFd::new(self.file.as_fd(), PollFlags::POLLIN);
        _ = poll(&mut [readable], timeout);
        let mut bytes = [0; 1024];
        match self.file.read(&mut bytes) {
            Ok(length) => Some(bytes[..length].into()),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Some(Vec::new()),
            Err(_) => None,
        }
    }

    fn send(&mut self, bytes: &[u8]) {
        _ = self.file.write_all(bytes);
    }

    fn baud(&self) -> Option<u32> {
        self.master.baud_rate().ok().filter(|&baud| baud > 0)
    }

    fn unplug(&mut self) -> bool {
        false
    }
}
