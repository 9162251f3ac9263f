//! Follows a send until it has an outcome on every device.

use std::time::Duration;

use super::{Receipt, SendStatus};
use crate::{
    bus::{Delivery, Presence},
    engine::{ClaimInfo, ClaimOptions, LiveState, Moment, OutletId, Playable},
    ids::DeviceId,
    problem::Problem,
    project::{Device, Outlet, Project},
    remote::{
        Cause, ClaimStatus, Outcome, Refusal, Wait,
        place::{check_held, check_usable, still_there},
    },
    runtime::Running,
};

/// A sign may be starting, and a full bus takes its units in turn.
const PATIENCE: Duration = Duration::from_secs(60);

/// An outlet that has no outcome yet.
struct AwaitedOutlet {
    outlet: OutletId,
    /// The claim as it was made. `None` for a show, which makes its own.
    claim: Option<ClaimInfo>,
}

struct DeviceReceipt {
    device: DeviceId,
    receipt: Receipt,
}

/// A send on its way.
pub struct Sending {
    pub warnings: Vec<String>,
    pub replaces: Option<String>,
    options: ClaimOptions,
    wait: Wait,
    deadline: Duration,
    awaited: Vec<AwaitedOutlet>,
    receipts: Vec<DeviceReceipt>,
}

/// How a send stands on one outlet.
enum Standing {
    Waiting,
    /// It is being played, and its sender waits for the end of that.
    Playing,
    Done(Receipt),
}

impl Sending {
    pub fn new(options: ClaimOptions, wait: Wait, moment: Moment) -> Self {
        Self {
            warnings: Vec::new(),
            replaces: None,
            options,
            wait,
            deadline: moment.now + PATIENCE,
            awaited: Vec::new(),
            receipts: Vec::new(),
        }
    }

    pub fn follow(&mut self, outlet: OutletId, claim: Option<ClaimInfo>) {
        self.awaited.push(AwaitedOutlet { outlet, claim });
    }

    /// `None` until every outlet has an outcome, or one has failed.
    pub fn outcome(
        &mut self,
        running: &mut dyn Running,
        moment: Moment,
    ) -> Outcome<Option<Receipt>> {
        let project = running.project();
        let is_group = self.awaited.len() + self.receipts.len() > 1;
        for awaited in std::mem::take(&mut self.awaited) {
            let (id, outlet) = awaited.outlet;
            running.note_use(id, moment);
            let device = still_there(id, &project)?;
            let view = OutletView {
                device,
                outlet,
                project: &project,
                live: running.live(),
                moment,
            };
            match self.standing(&view, awaited.claim.as_ref()) {
                Ok(Standing::Done(receipt)) => self.receipts.push(DeviceReceipt {
                    device: id,
                    receipt,
                }),
                Ok(Standing::Waiting) => self.awaited.push(awaited),
                Ok(Standing::Playing) => {
                    self.deadline = moment.now + PATIENCE;
                    self.awaited.push(awaited);
                }
                Err(refusal) if is_group => {
                    return Err(Refusal {
                        problem: refusal.problem.about(&device.name),
                        ..refusal
                    });
                }
                Err(refusal) => return Err(refusal),
            }
        }
        Ok(self.awaited.is_empty().then(|| self.receipt(&project)))
    }

    fn receipt(&self, project: &Project) -> Receipt {
        let mut all = Receipt::of_all(
            self.receipts
                .iter()
                .map(|one| one.receipt.clone())
                .collect(),
        );
        all.warnings.splice(..0, self.warnings.clone());
        all.replaces.clone_from(&self.replaces);
        if all.status == SendStatus::Covered {
            return all;
        }
        for DeviceReceipt { device, receipt } in &self.receipts {
            if receipt.status == SendStatus::Covered
                && let Some(device) = project.device(*device)
            {
                all.warnings
                    .push(format!("{}: {}", device.name, receipt.note));
            }
        }
        all
    }

    fn standing(&self, view: &OutletView, own: Option<&ClaimInfo>) -> Outcome<Standing> {
        check_held(view.device.bus, view.project, view.live)?;
        check_usable(view.device.bus, view.project, view.live).map_err(Refusal::kept)?;

        let Some(own) = own else {
            return Ok(Standing::Done(match view.claims().first() {
                Some(top) if top.slot.rank > self.options.slot.rank => view.covered_by(top, true),
                _ => Receipt::sent("The show is playing."),
            }));
        };
        if let Some(receipt) = view.displacement(own)? {
            return Ok(Standing::Done(receipt));
        }
        if self.wait == Wait::No {
            return Ok(Standing::Done(Receipt::new(
                SendStatus::Accepted,
                "Accepted, and not waited for.",
            )));
        }

        let standing = self.delivery(view, own)?;
        if matches!(standing, Standing::Waiting) && view.moment.now >= self.deadline {
            return Err(Cause::TimedOut
                .of(Problem::new(
                    "The device has not taken it for a minute.",
                    "",
                ))
                .kept());
        }
        Ok(standing)
    }

    /// For a claim that is the highest on its outlet.
    fn delivery(&self, view: &OutletView, own: &ClaimInfo) -> Outcome<Standing> {
        let id = view.device.id;
        if let Some(problem) = view.live.unreachable(id) {
            return Err(Cause::Failed.of(problem.clone()));
        }
        if let Playable::Digits(digits) = own.playable {
            let is_shown = view.live.digits(id) == Some(digits);
            return Ok(if is_shown {
                Standing::Done(Receipt::sent(""))
            } else {
                Standing::Waiting
            });
        }
        let (Some(state), Some(progress)) =
            (view.live.board(id), view.live.progress((id, view.outlet)))
        else {
            return Ok(Standing::Waiting);
        };
        let address = view.project.address_in_use(view.device);
        if let Presence::Trouble(problem) = &state.presence
            && address.is_none()
        {
            return Err(Cause::Failed.of(problem.clone()).kept());
        }
        if !view.has_gone_out(own) {
            return Ok(Standing::Waiting);
        }
        if let Delivery::Failed(problem) = progress.delivery {
            return Err(Cause::Failed.of(problem.clone()));
        }

        let goes_on = view.claims().first().is_some_and(|claim| claim.goes_on);
        Ok(match self.wait {
            Wait::Pass if goes_on => Standing::Playing,
            _ if goes_on && own.playable.changes() => {
                Standing::Done(Receipt::sent("Signalbox keeps it going."))
            }
            Wait::Sent => Standing::Done(Receipt::sent("")),
            _ if !self.options.read_back => Standing::Done(Receipt::sent("It was not read back.")),
            _ if progress.delivery.is_pending() => Standing::Waiting,
            _ => {
                let receipt = Receipt::of_delivery(progress.delivery, &state.presence, address);
                Standing::Done(receipt.map_err(|problem| Cause::Failed.of(problem))?)
            }
        })
    }
}

/// One outlet, as it stands now.
struct OutletView<'a> {
    device: &'a Device,
    outlet: Outlet,
    project: &'a Project,
    live: &'a LiveState,
    moment: Moment,
}

impl OutletView<'_> {
    /// The highest first.
    fn claims(&self) -> &[ClaimInfo] {
        self.live.claims_on((self.device.id, self.outlet))
    }

    fn has_gone_out(&self, own: &ClaimInfo) -> bool {
        match (
            own.ticket,
            self.live.progress((self.device.id, self.outlet)),
        ) {
            (Some(ticket), Some(progress)) => progress.ticket >= ticket,
            _ => false,
        }
    }

    fn covered_by(&self, top: &ClaimInfo, is_kept: bool) -> Receipt {
        let by = ClaimStatus::of(top, self.device, self.project, self.live, self.moment);
        Receipt::covered(by, is_kept)
    }

    /// The receipt for a claim that is not the highest, or is gone.
    fn displacement(&self, own: &ClaimInfo) -> Outcome<Option<Receipt>> {
        let is_kept = self.claims().iter().any(|claim| claim.id == own.id);
        match self.claims().first() {
            Some(top) if top.id == own.id => Ok(None),
            _ if self.has_gone_out(own) => Ok(Some(Receipt::sent(
                "Something else followed before it was read back.",
            ))),
            Some(top) if is_kept || top.id > own.id => Ok(Some(self.covered_by(top, is_kept))),
            _ => Err(Cause::TimedOut
                .because("It ended before it reached the device.", "Give it longer.")),
        }
    }
}
