//! The listener, on one thread of its own, and the limits on connections.

use std::{
    io::{self, Write},
    net::{SocketAddr, ToSocketAddrs},
    sync::Arc,
    thread::JoinHandle,
    time::Duration,
};

use axum::{Router, middleware};
use hyper::{
    body::Incoming,
    server::conn::http1,
    service::{Service, service_fn},
};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use tokio::{
    net::{TcpListener, TcpStream},
    sync::{Semaphore, oneshot},
    time::timeout,
};

use super::{
    guard::{Guard, Visit, admit},
    routes,
};
use crate::{
    problem::{Problem, Result},
    project::Secret,
    remote::dispatch::{Dispatcher, locked},
};

const MOST_CONNECTIONS: usize = 64;
/// How long a request's head may take, and so how long a connection may be idle.
const HEADER_TIME: Duration = Duration::from_secs(10);
const LONGEST_HEAD: usize = 16 * 1024;
/// After this, a connection has as long again to finish its request, and is then closed even if it never reads.
const CONNECTION_TIME: Duration = Duration::from_secs(120);
const ACCEPT_RETRY: Duration = Duration::from_millis(100);
const ADDRESS_ADVICE: &str = "Write it as HOST:PORT, such as 127.0.0.1:8485.";

/// Dropping it closes every connection.
pub struct HttpServer {
    pub address: SocketAddr,
    guard: Arc<Guard>,
    thread: Option<ServerThread>,
}

struct ServerThread {
    /// Dropping it ends the thread.
    stop: oneshot::Sender<()>,
    handle: JoinHandle<()>,
}

fn bind(address: &str) -> Result<std::net::TcpListener> {
    let Ok(found) = address.to_socket_addrs() else {
        let what = format!("“{address}” is not an address.");
        return Err(Problem::new(what, ADDRESS_ADVICE));
    };
    // IPv4 is preferred, since not every client tries both meanings of localhost.
    let preferred = found.min_by_key(SocketAddr::is_ipv6);
    std::net::TcpListener::bind(preferred.as_slice())
        .map_err(|error| cannot_listen(address, &error))
}

fn cannot_listen(address: &str, error: &io::Error) -> Problem {
    let because = |why: &str, advice: &str| {
        Problem::new(
            format!("Signalbox cannot listen on {address}: {why}."),
            advice,
        )
    };
    match error.kind() {
        io::ErrorKind::AddrInUse => because("another program does", "Choose another port."),
        io::ErrorKind::AddrNotAvailable => because(
            "it is not this computer's",
            "Use 127.0.0.1, or 0.0.0.0 for all.",
        ),
        io::ErrorKind::PermissionDenied => {
            because("the system forbids it", "Choose a port above 1023.")
        }
        _ => because(&error.to_string(), ADDRESS_ADVICE),
    }
}

impl ServerThread {
    fn start(listener: std::net::TcpListener, router: Router) -> io::Result<Self> {
        // The one blocking thread converts images, one at a time.
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .max_blocking_threads(1)
            .build()?;
        listener.set_nonblocking(true)?;
        let listener = {
            let _inside = runtime.enter();
            TcpListener::from_std(listener)?
        };
        runtime.spawn(accept(listener, router));

        let (stop, stopped) = oneshot::channel();
        let run = move || {
            _ = runtime.block_on(stopped);
            runtime.shutdown_background();
        };
        let handle = std::thread::Builder::new().name("http".into()).spawn(run)?;
        Ok(Self { stop, handle })
    }
}

impl HttpServer {
    pub fn start(asked: &str, token: Secret, dispatcher: Arc<Dispatcher>) -> Result<Self> {
        let cannot_start = |error: io::Error| {
            Problem::new(
                format!("HTTP cannot start ({error})."),
                "Close some programs.",
            )
        };
        let asked = asked.trim();
        let listener = bind(asked)?;
        let address = listener.local_addr().map_err(cannot_start)?;
        let guard = Arc::new(Guard::new(token, asked, address));
        let admission = middleware::from_fn_with_state(guard.clone(), admit);
        let router = routes::router(dispatcher).layer(admission);
        let thread = ServerThread::start(listener, router).map_err(cannot_start)?;
        Ok(Self {
            address,
            guard,
            thread: Some(thread),
        })
    }

    pub fn token(&self) -> Secret {
        locked(&self.guard.token).clone()
    }

    pub fn set_token(&self, token: Secret) {
        *locked(&self.guard.token) = token;
    }

    pub fn visits(&self) -> Vec<Visit> {
        locked(&self.guard.visits).iter().cloned().collect()
    }
}

impl Drop for HttpServer {
    fn drop(&mut self) {
        if let Some(thread) = self.thread.take() {
            drop(thread.stop);
            _ = thread.handle.join();
        }
    }
}

async fn accept(listener: TcpListener, router: Router) {
    let permits = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    loop {
        let Ok((stream, peer)) = listener.accept().await else {
            // The usual cause is that the process has no file descriptor left.
            tokio::time::sleep(ACCEPT_RETRY).await;
            continue;
        };
        let Ok(permit) = permits.clone().try_acquire_owned() else {
            _ = turn_away(stream);
            continue;
        };
        let router = router.clone();
        tokio::spawn(async move {
            serve(stream, peer, router).await;
            drop(permit);
        });
    }
}

async fn serve(stream: TcpStream, peer: SocketAddr, router: Router) {
    _ = stream.set_nodelay(true);
    let router = TowerToHyperService::new(router);
    let service = service_fn(move |mut request: hyper::Request<Incoming>| {
        request.extensions_mut().insert(peer);
        router.call(request)
    });
    let mut options = http1::Builder::new();
    options
        .timer(TokioTimer::new())
        .header_read_timeout(HEADER_TIME)
        .max_buf_size(LONGEST_HEAD);
    let mut connection = std::pin::pin!(options.serve_connection(TokioIo::new(stream), service));
    if timeout(CONNECTION_TIME, connection.as_mut()).await.is_err() {
        connection.as_mut().graceful_shutdown();
        _ = timeout(CONNECTION_TIME, connection).await;
    }
}

/// Refuses a connection without waiting for it, so that it needs no permit.
fn turn_away(stream: TcpStream) -> io::Result<()> {
    let what = format!("Signalbox has {MOST_CONNECTIONS} connections already.");
    let body =
        serde_json::json!({ "error": what, "advice": "Close some, or try again in a moment." })
            .to_string();
    let head = "HTTP/1.1 503 Service Unavailable\r\nconnection: close\r\nretry-after: 1\r\ncontent-type: application/json";
    let mut stream = stream.into_std()?;
    // Closing with a request unread would reset the connection, and lose the answer.
    _ = io::Read::read(&mut stream, &mut [0; LONGEST_HEAD]);
    stream.write_all(format!("{head}\r\ncontent-length: {}\r\n\r\n{body}", body.len()).as_bytes())
}
