//! A busy bus: a polled scale, two displays behind switches, and a sign that animates.

use signalbox::{
    bus::Wiring,
    ids::{BusId, DeviceId, ShowId},
    project::{LinkOutput, Project, ScaleLink, Step, StepContent, Target},
    protocol::{
        Model,
        readerboard::{Board, Transition},
    },
};

use super::samples::animation;

pub struct Workshop {
    pub project: Project,
    pub bus: BusId,
    pub sign: DeviceId,
    pub light: DeviceId,
    pub scale: DeviceId,
    /// Not polled, and with another load, so that a reply credited wrongly would show.
    pub other_scale: DeviceId,
    /// The first follows the scale, and the second shows 42.
    pub displays: [DeviceId; 2],
    pub show: ShowId,
}

pub const SWITCHES: [u8; 2] = [0x0F, 0xA3];

impl Workshop {
    pub fn on(port: &str) -> Self {
        let mut project = Project::default();
        let bus = project.add_bus("Bus", port, Wiring::Rs485);
        let sign = project
            .add_device("Sign", bus, Model::Board(Board::Rgb2024), Some(3))
            .id;
        let light = project
            .add_device("Light", bus, Model::Board(Board::Busylight2023), Some(5))
            .id;
        let scale = project.add_device("Scale", bus, Model::Scale, Some(65)).id;
        let other = project.add_device("Other scale", bus, Model::Scale, Some(66));
        other.polled = false;
        let other_scale = other.id;
        let displays = SWITCHES.map(|address| {
            let switch = project
                .add_device("Switch", bus, Model::Switch, Some(address))
                .id;
            let display = project.add_device("Display", bus, Model::Digits, None);
            (display.behind, display.digits) = (Some(switch), "42".into());
            display.id
        });
        project.links.push(ScaleLink {
            scale,
            to: displays[0],
            output: LinkOutput::Digits,
            enabled: true,
        });
        let item = project.add_item("Block", animation(60, 150));
        let show = project.add_show("Show", Some(Target::Device(sign)));
        show.steps
            .push(Step::new(StepContent::Item(item), 9000, Transition::None));
        let show = show.id;
        Self {
            project,
            bus,
            sign,
            light,
            scale,
            other_scale,
            displays,
            show,
        }
    }
}
