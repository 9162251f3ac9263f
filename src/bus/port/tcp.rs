//! A serial-to-Ethernet gateway in raw mode. Its line settings are made on the gateway.

use std::{
    io::{self, Write},
    net::{TcpStream, ToSocketAddrs},
    time::Duration,
};

use super::{Port, WRITE_TIMEOUT, read_some};
use crate::{
    problem::{Problem, Result},
    protocol::LineSettings,
};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

pub fn open(address: &str) -> Result<Box<dyn Port>> {
    let candidates = address.to_socket_addrs().map_err(|error| {
        Problem::new(
            format!("The gateway “{address}” cannot be found ({error})."),
            "Write it as tcp://HOST:PORT, and check the host's name.",
        )
    })?;
    let connect = |candidate| {
        let stream = TcpStream::connect_timeout(&candidate, CONNECT_TIMEOUT)?;
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
        Ok(stream)
    };
    let mut outcome = Err(io::Error::from(io::ErrorKind::NotFound));
    for candidate in candidates {
        outcome = outcome.or_else(|_| connect(candidate));
    }
    match outcome {
        Ok(stream) => Ok(Box::new(stream)),
        Err(error) => Err(Problem::new(
            format!("The gateway at {address} cannot be reached ({error})."),
            "Check that it is on, that this is its raw TCP port, and that no other program is connected to it.",
        )),
    }
}

impl Port for TcpStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.write_all(bytes)
    }

    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        if !wait.is_zero() {
            self.set_read_timeout(Some(wait))?;
            return read_some(self);
        }
        self.set_nonblocking(true)?;
        let bytes = read_some(self);
        self.set_nonblocking(false)?;
        bytes
    }

    fn set_line(&mut self, _: LineSettings) -> io::Result<()> {
        Ok(())
    }
}
