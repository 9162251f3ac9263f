//! A TCP port for hosts to connect to.

use std::{
    io::{self, Write},
    net::{TcpListener, TcpStream},
    time::Duration,
};

use super::endpoint::Endpoint;
use crate::bus::port::{gateway, read_within};

const WRITE_WAIT: Duration = Duration::from_millis(10);

pub struct TcpEndpoint {
    port_name: String,
    listener: TcpListener,
    host: Option<TcpStream>,
}

impl TcpEndpoint {
    /// `address` may start with `tcp://`.
    pub fn open(address: &str) -> io::Result<Box<dyn Endpoint>> {
        let listener = TcpListener::bind(gateway(address).unwrap_or(address))?;
        listener.set_nonblocking(true)?;
        Ok(Box::new(Self {
            port_name: format!("tcp://{}", listener.local_addr()?),
            listener,
            host: None,
        }))
    }

    fn accept(&self) -> io::Result<TcpStream> {
        let (host, _) = self.listener.accept()?;
        host.set_nonblocking(false)?;
        host.set_nodelay(true)?;
        host.set_write_timeout(Some(WRITE_WAIT))?;
        Ok(host)
    }
}

impl Endpoint for TcpEndpoint {
    fn port_name(&self) -> &str {
        &self.port_name
    }

    fn receive(&mut self, wait: Duration) -> Option<Vec<u8>> {
        let mut host = self.host.take().or_else(|| self.accept().ok())?;
        let bytes = read_within(&mut host, wait).ok()?;
        self.host = Some(host);
        Some(bytes)
    }

    fn send(&mut self, bytes: &[u8]) {
        if let Some(host) = &mut self.host {
            _ = host.write_all(bytes);
        }
    }

    fn baud(&self) -> Option<u32> {
        None
    }

    fn unplug(&mut self) -> bool {
        self.host = None;
        true
    }
}
