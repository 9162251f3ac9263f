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
/// Also how long a connection may be idle.
const HEADER_TIME: Duration = Duration::from_secs(10);
const LONGEST_HEAD: usize = 16 * 1024;
/// A connection then finishes its request, for which it has as long again. This ends one that never reads.
const CONNECTION_TIME: Duration = Duration::from_secs(120);

/// Dropping it closes every connection.
pub struct Server {
    pub address: SocketAddr,
    guard: Arc<Guard>,
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

fn bind(address: &str) -> Result<std::net::TcpListener> {
    let example = "Write it as HOST:PORT, such as 127.0.0.1:8485.";
    let found = address
        .to_socket_addrs()
        .map_err(|_| Problem::new(format!("“{address}” is not an address."), example))?;
    let mut found: Vec<_> = found.collect();
    // Not every client tries both meanings of localhost.
    found.sort_by_key(SocketAddr::is_ipv6);
    std::net::TcpListener::bind(&found[..found.len().min(1)]).map_err(|error| {
        let (why, advice) = match error.kind() {
            io::ErrorKind::AddrInUse => ("another program does".into(), "Choose another port."),
            io::ErrorKind::AddrNotAvailable => (
                "it is not this computer's".into(),
                "Use 127.0.0.1, or 0.0.0.0 for all.",
            ),
            io::ErrorKind::PermissionDenied => {
                ("the system forbids it".into(), "Choose a port above 1023.")
            }
            _ => (error.to_string(), example),
        };
        Problem::new(
            format!("Signalbox cannot listen on {address}: {why}."),
            advice,
        )
    })
}

impl Server {
    pub fn start(asked: &str, token: Secret, dispatcher: Arc<Dispatcher>) -> Result<Self> {
        let listener = bind(asked.trim())?;
        let start = || {
            let address = listener.local_addr()?;
            let guard = Arc::new(Guard::new(token, asked.trim(), address));
            let router = routes::router(dispatcher)
                .layer(middleware::from_fn_with_state(guard.clone(), admit));
            // The one other thread decodes images, one at a time.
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
            let thread = std::thread::Builder::new()
                .name("http".into())
                .spawn(move || {
                    _ = runtime.block_on(stopped);
                    runtime.shutdown_background();
                })?;
            Ok(Self {
                address,
                guard,
                running: Some((stop, thread)),
            })
        };
        start().map_err(|error: io::Error| {
            Problem::new(
                format!("HTTP cannot start ({error})."),
                "Close some programs.",
            )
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

impl Drop for Server {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            _ = thread.join();
        }
    }
}

async fn accept(listener: TcpListener, router: Router) {
    let room = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    loop {
        match (listener.accept().await, room.clone().try_acquire_owned()) {
            (Ok((stream, peer)), Ok(place)) => {
                let router = router.clone();
                tokio::spawn(async move {
                    serve(stream, peer, router).await;
                    drop(place);
                });
            }
            (Ok((stream, _)), Err(_)) => _ = turn_away(stream),
            // Out of file descriptors, as a rule.
            (Err(_), _) => tokio::time::sleep(Duration::from_millis(100)).await,
        }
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

/// Answers at once, so that it takes no place.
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
