//! Takes each request, however it came, to the engine of the project that is open now, or to the window.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use tokio::sync::oneshot;

use super::{
    answer::call,
    request::{Cause, Outcome, Refusal, Reply, Request},
};
use crate::runtime::Handle;

const MOST_EVENTS: usize = 16;

/// What a second start of Signalbox asks of the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WindowEvent {
    Raise,
    /// Raise, and open this project.
    Open(PathBuf),
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub(super) struct Dispatcher {
    pub engine: Mutex<Option<Handle>>,
    /// `None` where there is no window.
    pub window: Option<Mutex<Window>>,
}

#[derive(Default)]
pub(super) struct Window {
    pub events: Vec<WindowEvent>,
    pub wake: Option<Arc<dyn Fn() + Send + Sync>>,
}

fn no_engine() -> Refusal {
    Cause::Unavailable.because(
        "Signalbox is starting, stopping or changing its project.",
        "Try again in a moment.",
    )
}

impl Dispatcher {
    fn post(&self, request: Request) -> oneshot::Receiver<Outcome> {
        if let (Request::Raise(project), Some(window)) = (&request, &self.window) {
            let mut window = locked(window);
            let event = project
                .clone()
                .map_or(WindowEvent::Raise, WindowEvent::Open);
            if window.events.len() < MOST_EVENTS && !window.events.contains(&event) {
                window.events.push(event);
            }
            drop(window);
            self.wake_window();
            let (sender, reply) = oneshot::channel();
            _ = sender.send(Ok(Reply::Done));
            return reply;
        }
        let (call, reply) = call(request);
        if let Some(engine) = &*locked(&self.engine) {
            engine.call(call);
        }
        reply
    }

    pub fn wake_window(&self) {
        let wake = self
            .window
            .as_ref()
            .and_then(|window| locked(window).wake.clone());
        if let Some(wake) = wake {
            wake();
        }
    }

    pub async fn ask(&self, request: Request) -> Outcome {
        finished(self.post(request).await)
    }

    pub fn ask_and_wait(&self, request: Request) -> Outcome {
        finished(self.post(request).blocking_recv())
    }
}

fn finished(reply: Result<Outcome, oneshot::error::RecvError>) -> Outcome {
    match reply {
        Ok(outcome) => outcome.map_err(Refusal::with_advice_on_keeping),
        Err(_) => Err(no_engine()),
    }
}
