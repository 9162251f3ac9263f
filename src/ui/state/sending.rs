//! Connecting, sending and asking, with the reasons why not.

use std::time::Duration;

use tokio::sync::oneshot::error::TryRecvError;

use super::{
    app_state::AppState,
    chosen::ChosenDevices,
    notices::{NoticeAction, NoticeTopic},
    workspace::PendingSend,
};
use crate::{
    bus::{self, Job, Link, Presence, Recipients, port::Transport},
    engine::{ClaimOptions, Order, Playable, Rank},
    ids::BusId,
    project::Device,
    remote::{self, Place, Receipt, Reply, Request, SendContent, SendRequest, Wait},
};

/// A receipt takes the engine one turn.
const RECEIPT_WAIT: Duration = Duration::from_millis(20);

impl AppState {
    pub fn set_connected(&mut self, id: BusId, connected: bool) {
        self.order(if connected {
            Order::Connect(id)
        } else {
            Order::Disconnect(id)
        });
        self.remember_connected(id, connected);
    }

    /// Connects with the port that a search has left open.
    pub fn take_over(&mut self, id: BusId, transport: Transport) {
        self.order(Order::TakeOver(id, transport));
        self.remember_connected(id, true);
    }

    fn remember_connected(&mut self, id: BusId, connected: bool) {
        if let Some(bus) = self.project().bus(id).filter(|bus| !bus.is_simulated()) {
            self.remember(|preferences| {
                preferences.connected.retain(|port| *port != bus.port);
                preferences
                    .connected
                    .extend(connected.then(|| bus.port.clone()));
            });
        }
    }

    /// Sending to a device is asking for its port to be opened.
    pub fn reach(&mut self, to: &Recipients) {
        let project = self.project();
        for bus in &project.buses {
            if *self.live().link(bus.id) == Link::Closed
                && project
                    .devices_on(bus.id)
                    .any(|it| to.devices.contains(&it.id))
            {
                self.set_connected(bus.id, true);
            }
        }
    }

    /// Sends as any script does. [`Self::take_receipts`] says what came of it.
    pub fn send(&mut self, to: &Recipients, what: Playable, options: ClaimOptions) {
        self.notices.withdraw(NoticeTopic::LastSend);
        self.reach(to);
        let request = SendRequest {
            to: Place::Chosen(to.clone()),
            what: SendContent::Given(what.clone()),
            options,
            // Each device's own badge follows the delivery.
            wait: Wait::No,
        };
        let (call, reply) = remote::call(Request::Send(request));
        self.workspace.engine.call(call);
        self.workspace.sends.push(PendingSend {
            to: to.clone(),
            what,
            reply,
        });
        self.ctx.request_repaint();
    }

    /// Says what each send has replaced, what covers it, or why it was refused.
    pub fn take_receipts(&mut self) {
        for mut send in std::mem::take(&mut self.workspace.sends) {
            match send.reply.try_recv() {
                Ok(Ok(Reply::Sent(receipt))) => self.tell_of_receipt(send, receipt),
                // The connection's badge says why it waits.
                Ok(Err(refusal)) if !refusal.is_kept => self.notices.problem(refusal.problem),
                Err(TryRecvError::Empty) => {
                    self.workspace.sends.push(send);
                    self.ctx.request_repaint_after(RECEIPT_WAIT);
                }
                Ok(_) | Err(TryRecvError::Closed) => {}
            }
        }
    }

    fn tell_of_receipt(&mut self, send: PendingSend, receipt: Receipt) {
        if let Some(cover) = &receipt.covered_by {
            let hold = Order::Hold(send.to, send.what, ClaimOptions::new(Rank::Hold, None));
            let offer = (cover.rank <= Rank::Hold)
                .then(|| NoticeAction::Order("Hold it on top", Box::new(hold)));
            self.notices.covered(
                format!("Covered by “{}”: {}.", cover.title, cover.why),
                offer,
            );
        } else if let Some(show) = &receipt.replaces {
            self.notices
                .done(format!("This replaces the show “{show}” here."));
        }
        for warning in receipt.warnings {
            self.notices.warning(warning);
        }
    }

    pub fn job(&mut self, bus: BusId, job: Job) {
        self.workspace.pending.push((bus, job.clone()));
        self.order(Order::Ask(bus, bus::Request::Job(job)));
    }

    pub fn is_busy_with(&self, wanted: impl Fn(&Job) -> bool) -> bool {
        self.workspace.pending.iter().any(|(_, job)| wanted(job))
    }

    /// Why content cannot be sent to what is chosen.
    pub fn why_no_send(&self, chosen: &ChosenDevices) -> Option<&'static str> {
        chosen
            .sign
            .is_none()
            .then_some("Choose a sign in the device list first.")
    }

    pub fn why_closed(&self, bus: BusId) -> Option<&'static str> {
        (!self.live().is_open(bus)).then_some("Connect its port first.")
    }

    /// Why a sign or a light cannot be asked anything.
    pub fn why_no_answer(&self, device: Option<&Device>) -> Option<&'static str> {
        let Some(device) = device else {
            return Some("Choose one device in the device list first.");
        };
        self.why_closed(device.bus).or(
            match self.live().board(device.id).map(|state| &state.presence) {
                Some(Presence::Answering) => None,
                Some(Presence::OneWay) => Some("It cannot answer on this line. Connect it by USB."),
                _ => Some("It is not answering yet."),
            },
        )
    }
}
