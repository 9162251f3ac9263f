//! The flags that say which device is meant, and how to reach it.

use std::{cell::RefCell, num::NonZeroU32, rc::Rc, sync::Once};

use clap::Args;

use super::{
    Failure, Outcome,
    flag_values::{global, number},
    output::{note, warn},
    wrong_call,
};
use crate::{
    bus::{Feature, Plan, Route, UnitPlan, Wiring},
    engine::ClaimOptions,
    ids::{BusId, DeviceId},
    protocol::{
        LineSettings, Model, dss,
        readerboard::{Address, BaudRate, Board, BusFirmware, Command, GlobalAddress},
    },
    remote::{
        self, Client, DeviceFilter, FoundDevice, Key, Place, Receipt, ScriptUnit, SendStatus, Stay,
        Wired,
    },
};

#[derive(Debug, Args)]
pub struct PortArgs {
    /// A serial port's name or path, tcp://HOST:PORT or rfc2217://HOST:PORT
    #[arg(long)]
    pub port: Option<String>,
    #[arg(skip)]
    pub held: Option<PortHolder>,
}

/// The running Signalbox, where it has the port or was named a device.
#[derive(Clone, Debug)]
pub struct PortHolder {
    pub client: Rc<RefCell<Client>>,
    pub bus: BusId,
    pub kind: DeviceFilter,
    /// The most capable of those meant that it knows.
    pub unit: Option<FoundDevice>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Claiming, in the running Signalbox")]
pub struct ClaimArgs {
    /// Hold it for 30s, 5m or 2h, and then go back to what was showing
    #[arg(long = "for", value_name = "DURATION")]
    pub stay: Option<Stay>,
    /// Hold it under this name, until it is released or sent again
    #[arg(long, value_name = "NAME")]
    pub key: Option<Key>,
    /// Put it above every hold
    #[arg(long)]
    pub alert: bool,
    /// Do not read the sign back, which darkens it for a moment; the result is then never "confirmed"
    #[arg(long, help_heading = "Sending")]
    pub no_read_back: bool,
}

impl ClaimArgs {
    pub fn options(&self) -> ClaimOptions {
        let options = remote::claim_options(self.stay, self.key.clone(), self.alert);
        ClaimOptions {
            read_back: !self.no_read_back,
            ..options
        }
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Target")]
pub struct TargetArgs {
    #[command(flatten)]
    pub port: PortArgs,
    /// A device, group or bus of the running Signalbox, in place of the port, model and address
    #[arg(long, value_name = "NAME", conflicts_with_all = ["port", "baud", "model", "address", "via_switch", "one_way"])]
    pub device: Option<String>,
    /// The device's speed [default: 9600]
    #[arg(long, value_name = "N", value_parser = number::<NonZeroU32>)]
    pub baud: Option<NonZeroU32>,
    /// Over USB it is found by asking
    #[arg(long)]
    pub model: Option<Model>,
    /// RS-485 addresses
    #[arg(long, value_name = "A[,B...]", value_delimiter = ',', value_parser = number::<u8>)]
    pub address: Vec<u8>,
    /// The global address of the units on the bus
    #[arg(long, value_name = "N", default_value = "15", value_parser = global)]
    pub global: GlobalAddress,
    /// What the units on the bus run: 2.3.7 as published, or a firmware that follows the guides [default: repaired]
    #[arg(long, value_name = "published|repaired")]
    pub bus_firmware: Option<BusFirmware>,
    /// Reach the device through this 485DSS
    #[arg(long, value_name = "N", value_parser = number::<u8>)]
    pub via_switch: Option<u8>,
    /// Only send: ask nothing first, and read nothing back
    #[arg(long)]
    pub one_way: bool,
    /// Send at the line's full speed, to a 2024 sign that is faster than an Arduino Mega
    #[arg(long)]
    pub no_pacing: bool,
    /// The command's [`ClaimArgs`], where it has any.
    #[arg(skip = ClaimOptions::PLAIN)]
    pub options: ClaimOptions,
}

impl TargetArgs {
    pub fn line(&self) -> LineSettings {
        LineSettings::at(self.baud.map_or(BaudRate::FACTORY.get(), NonZeroU32::get))
    }

    /// The device as the running Signalbox knows it.
    pub fn unit(&self) -> Option<&FoundDevice> {
        self.port.held.as_ref()?.unit.as_ref()
    }

    /// The same devices, for the running Signalbox.
    pub fn place(&self, bus: BusId, kind: DeviceFilter, described: Option<ScriptUnit>) -> Place {
        match &self.device {
            Some(name) => Place::Named(name.clone(), kind),
            None => Place::Wired(Wired {
                bus,
                kind,
                addresses: self.address.clone(),
                switch: self.via_switch,
                described,
            }),
        }
    }

    pub fn letters(&self, board: Board) -> &str {
        self.unit()
            .filter(|unit| unit.model == Model::Board(board))
            .map_or(board.spec().letters, |unit| &unit.letters)
    }

    /// Refuses a `--model` that is not `model`.
    pub fn expect(&self, model: Model) -> Outcome {
        match self.model {
            Some(given) if given != model => Err(wrong_model(given)),
            _ => Ok(()),
        }
    }

    /// The sign or light that `--model` names.
    pub fn board(&self) -> Outcome<Option<Board>> {
        self.model
            .map(|model| model.board().ok_or_else(|| wrong_model(model)))
            .transpose()
    }

    /// Whether the units are on RS-485 with their firmware as published.
    pub fn is_published(&self) -> bool {
        self.bus_firmware == Some(BusFirmware::Published) && !self.address.is_empty()
    }

    /// Nothing shows which firmware a unit has until it confirms something, and the published one never does.
    pub fn hint_at_published_firmware(&self, receipt: &Receipt) {
        if receipt.status == SendStatus::Sent
            && !self.address.is_empty()
            && self.bus_firmware.is_none()
        {
            note(
                "It was not confirmed. If the unit has lit its error lamp instead, it runs the firmware as published: \
              add --bus-firmware published.",
            );
        }
    }

    /// The model that `--model` names, or else `plainest` where the bus's firmware allows it.
    pub fn board_or(&self, plainest: Board) -> Outcome<Board> {
        // Only 2024 units obey as published, and a one-colour sign ignores the end of a colour sign's sync.
        Ok(self.board()?.unwrap_or(if self.is_published() {
            Board::Rgb2024
        } else {
            plainest
        }))
    }

    /// Refuses what a `board` cannot do at these addresses.
    pub fn check(&self, board: Board, feature: Feature) -> Outcome {
        check(&self.plan(Model::Board(board), self.line())?, feature)
    }

    /// Whether the unit can be asked for its model.
    pub fn can_ask(&self) -> bool {
        self.address.is_empty() && !self.one_way
    }

    /// One unit for each address, or one with none.
    pub fn plan(&self, model: Model, line: LineSettings) -> Outcome<Plan> {
        self.check_addresses(model)?;
        let mut addresses: Vec<Option<u8>> = self.address.iter().copied().map(Some).collect();
        addresses.sort_unstable();
        addresses.dedup();
        if addresses.is_empty() {
            addresses.push(None);
        }

        let route = Route {
            switch: self.via_switch,
            line,
        };
        let mut units = Vec::new();
        for (id, address) in (0..).zip(addresses) {
            let mut unit = UnitPlan::new(DeviceId(id), model, address, route);
            if self.no_pacing {
                unit.pace = None;
            } else if self.is_any_board(model) {
                unit.pace = unit.pace.or(Board::Rgb2024.spec().pace);
            }
            units.push(unit);
        }

        let bus_line = if self.via_switch.is_some() {
            dss::LINE
        } else {
            line
        };
        let mut plan = Plan::new(self.wiring(), bus_line, units);
        plan.global = self.global;
        plan.firmware = self.bus_firmware.unwrap_or(BusFirmware::Repaired);
        if model.board().is_some() {
            check(&plan, Feature::Commands)?;
        }
        Ok(plan)
    }

    /// Whether `model` is only assumed, and stands for any sign or light.
    fn is_any_board(&self, model: Model) -> bool {
        self.model.is_none() && model.board().is_some()
    }

    fn wiring(&self) -> Wiring {
        if self.one_way {
            Wiring::Rs485OneWay
        } else if self.address.is_empty() && self.via_switch.is_none() {
            Wiring::Direct
        } else {
            Wiring::Rs485
        }
    }

    fn check_addresses(&self, model: Model) -> Outcome {
        let highest = if self.is_any_board(model) {
            Some(Address::MAX.get())
        } else {
            model.max_address()
        };
        if let Some(address) = self
            .address
            .iter()
            .find(|&&address| Some(address) > highest)
        {
            return Err(match highest {
                Some(highest) => wrong_call(
                    format!("Address {address} is out of range."),
                    format!("This model's addresses are 0 to {highest}."),
                ),
                None => wrong_call(
                    "This device has no address.",
                    "Reach it with --via-switch instead.",
                ),
            });
        }
        if self.via_switch.is_some() && self.address.is_empty() && model.board().is_some() {
            static ONCE: Once = Once::new();
            ONCE.call_once(|| {
            warn("With no --address, the unit takes the command that turns its switch off for an error. \
                  Wire its RS-485 port to the switch, and give --address.");
        });
        }
        Ok(())
    }

    /// `bytes`, with the commands for a switch around them.
    pub fn routed(&self, bytes: &[u8]) -> Vec<u8> {
        let off = dss::Command::AllOff.encode();
        self.via_switch.map_or(bytes.into(), |switch| {
            [&off, &dss::Command::On(switch).encode(), bytes, &off].concat()
        })
    }

    /// What a dry run writes for `commands`.
    pub fn bytes(&self, board: Board, commands: &[Command]) -> Outcome<Vec<u8>> {
        let plan = self.plan(Model::Board(board), self.line())?;
        let ids: Vec<_> = plan.units.iter().map(|unit| unit.id).collect();
        let bytes = plan.bytes(&ids, commands)?;
        Ok(self.routed(&bytes))
    }
}

fn check(plan: &Plan, feature: Feature) -> Outcome {
    plan.units
        .iter()
        .try_for_each(|unit| plan.check(unit.id, feature))
        .map_err(Failure::WrongCall)
}

fn wrong_model(model: Model) -> Failure {
    wrong_call(
        format!("This command is not for a {}.", model.title()),
        "Correct --model, or leave it out.",
    )
}
