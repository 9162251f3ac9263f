//! The bytes to and from a broker, with or without TLS.

use std::{
    io::{self, Read, Write},
    net::{Shutdown, TcpStream, ToSocketAddrs},
    sync::{Arc, mpsc},
    time::Duration,
};

use rustls::{ClientConfig, ClientConnection, pki_types::ServerName};
use rustls_platform_verifier::BuilderVerifierExt;

use super::super::{
    tls::{provider, untrusted},
    watcher::spawn,
};
use crate::{
    problem::{Problem, Result},
    project::Broker,
};

pub(super) const TIME_LIMIT: Duration = Duration::from_secs(10);

/// A second thread waits for bytes, so that sending need not.
pub(super) struct Stream {
    host: String,
    socket: TcpStream,
    tls: Option<ClientConnection>,
    /// An empty piece is the end. The channel is short, so a flood waits at the broker.
    pieces: mpsc::Receiver<Vec<u8>>,
}

pub(super) fn lost(host: &str, why: impl std::fmt::Display) -> Problem {
    Problem::new(
        format!("There is no connection to the broker {host} ({why})."),
        "Check that it runs, and its host, port and choice of TLS. Signalbox keeps trying.",
    )
}

fn tls_client(host: &str) -> Result<ClientConnection, Box<dyn std::error::Error>> {
    let config = ClientConfig::builder_with_provider(provider());
    let config = config
        .with_safe_default_protocol_versions()?
        .with_platform_verifier()?
        .with_no_client_auth();
    let mut client =
        ClientConnection::new(Arc::new(config), ServerName::try_from(host.to_owned())?)?;
    client.set_buffer_limit(None);
    Ok(client)
}

/// Tries each of the host's addresses until one answers.
fn connect(host: &str, port: u16) -> io::Result<TcpStream> {
    let mut outcome = Err(io::ErrorKind::NotFound.into());
    for address in (host, port).to_socket_addrs()? {
        outcome = TcpStream::connect_timeout(&address, TIME_LIMIT);
        if outcome.is_ok() {
            break;
        }
    }
    let socket = outcome?;
    socket.set_nodelay(true)?;
    socket.set_write_timeout(Some(TIME_LIMIT))?;
    Ok(socket)
}

/// Passes on what arrives, until the socket ends or nobody wants more.
fn read_pieces(mut socket: TcpStream, pieces: mpsc::SyncSender<Vec<u8>>, wake: impl Fn()) {
    let mut buffer = [0; 16 << 10];
    loop {
        let length = match socket.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            outcome => outcome.unwrap_or(0),
        };
        let is_wanted = pieces.send(buffer[..length].to_vec()).is_ok();
        wake();
        if length == 0 || !is_wanted {
            return;
        }
    }
}

impl Stream {
    /// `wake` is called when there is something for [`Self::receive`].
    pub fn open(broker: &Broker, wake: impl Fn() + Send + 'static) -> Result<Self> {
        let host = broker.bare_host();
        let tls = if broker.tls {
            Some(tls_client(host).map_err(|error| untrusted(host, error))?)
        } else {
            None
        };
        let socket = connect(host, broker.port).map_err(|error| lost(host, error))?;

        let reader = socket.try_clone().map_err(|error| lost(host, error))?;
        let (sender, pieces) = mpsc::sync_channel(1);
        spawn("broker reader", move || read_pieces(reader, sender, wake))?;
        Ok(Self {
            host: host.into(),
            socket,
            tls,
            pieces,
        })
    }

    /// With TLS, nothing leaves until the broker has proved who it is.
    pub fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let mut write = || {
            let Some(tls) = &mut self.tls else {
                return self.socket.write_all(bytes);
            };
            tls.writer().write_all(bytes)?;
            while tls.wants_write() {
                tls.write_tls(&mut self.socket)?;
            }
            Ok(())
        };
        write().map_err(|error| lost(&self.host, error))
    }

    /// Never waits.
    pub fn receive(&mut self) -> Result<Vec<u8>> {
        let Ok(piece) = self.pieces.try_recv() else {
            return Ok(Vec::new());
        };
        if piece.is_empty() {
            return Err(lost(&self.host, "it hung up"));
        }
        let Some(tls) = &mut self.tls else {
            return Ok(piece);
        };

        let mut rest = &piece[..];
        let mut plain = Vec::new();
        while !rest.is_empty() {
            let taken = tls
                .read_tls(&mut rest)
                .map_err(|error| untrusted(&self.host, error))?;
            if taken == 0 {
                break;
            }
            tls.process_new_packets()
                .map_err(|error| untrusted(&self.host, error))?;
            // It ends with "would block", having kept what there was.
            _ = tls.reader().read_to_end(&mut plain);
        }
        // What arrived may need an answer, as during the handshake.
        self.send(&[])?;
        Ok(plain)
    }
}

impl Drop for Stream {
    /// Ends the reading thread too.
    fn drop(&mut self) {
        _ = self.socket.shutdown(Shutdown::Both);
    }
}
