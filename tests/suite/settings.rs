//! Changing addresses and speeds.

use signalbox::{
    bus::{AfterWriting, Answer, Configured, Delivery, Job},
    content::lights::{Lights, Mode},
    engine::{Order, Playable},
    protocol::{LineSettings, readerboard::*},
    sim::{START_UP, SimBoard},
};

use crate::common::{rig::Rig, samples::*};

fn wanted(usb_baud: u32) -> Settings {
    Settings {
        address: Address::new(7).ok(),
        usb_baud: BaudRate::new(usb_baud).unwrap(),
        ..Settings::default()
    }
}

fn write(
    board: Board,
    settings: Settings,
    prepare: impl FnOnce(&mut SimBoard),
) -> (Rig, Configured) {
    let (project, bus, unit) = on_usb(board);
    let mut rig = Rig::new(project);
    rig.unit(unit, prepare);
    assert!(rig.until(30.0, |rig| rig.state(unit).identity.is_some()));
    let Ok(Answer::Configured(outcome)) = rig.job(bus, Job::Configure(unit, settings)) else {
        panic!("{board:?}")
    };
    (rig, outcome)
}

#[test]
fn new_settings_are_read_back_at_the_new_speed_and_the_unit_stays_usable() {
    for board in BOARDS {
        let (mut rig, outcome) = write(board, wanted(19_200), |unit| {
            unit.limits.start_up = START_UP
        });
        assert!(outcome.succeeded(), "{outcome}");
        assert!(
            matches!(outcome.standing, AfterWriting::Answers(line, _) if line == LineSettings::at(19_200))
        );
        let unit = rig.project.devices[0].id;
        rig.order(Order::Send(
            unit.into(),
            Playable::Lights(Lights::new(Mode::Steady, "G", "").unwrap()),
        ));
        rig.run(2.0);
        assert_eq!(
            (rig.state(unit).lights_delivery, rig.lit(unit)),
            (Delivery::Confirmed, "G".into())
        );
    }
}

#[test]
fn a_unit_that_ignores_them_is_found_at_its_old_speed() {
    let (mut rig, outcome) = write(Board::Rgb2024, wanted(19_200), |unit| {
        unit.limits.ignores_settings = true
    });
    // The tries at the new speed reach it as noise, and the error that they raise must not stay.
    rig.run(2.0);
    rig.forgive();
    assert!(
        outcome
            .to_string()
            .starts_with("The unit did not take the new settings. It answers at 9600 baud"),
        "{outcome}"
    );
}

#[test]
fn a_locked_out_unit_is_reported_with_both_speeds() {
    let (_, outcome) = write(Board::Rgb2024, wanted(57_600), |_| {});
    assert_eq!(outcome.standing, AfterWriting::Silent);
    assert!(
        outcome
            .to_string()
            .contains("neither at 57600 baud nor at 9600 baud")
    );
}

#[test]
fn each_trap_has_its_warning() {
    let concerns = |board, settings: Settings, eeprom| {
        let mut unit = SimBoard::new(board).identity(Default::default());
        unit.eeprom = eeprom;
        Settings {
            address: None,
            ..settings
        }
        .concerns(&unit)
    };
    assert_eq!(
        concerns(Board::Rgb2024, wanted(31_250), Some(Eeprom::Internal)),
        []
    );
    assert_eq!(
        concerns(Board::Rgb2024, wanted(38_400), Some(Eeprom::Internal)),
        [Concern::LocksOut(wanted(38_400).usb_baud)]
    );
    assert_eq!(
        concerns(Board::Rgb2024, wanted(115_200), Some(Eeprom::External)),
        []
    );
    assert_eq!(
        concerns(Board::Rgb2024, wanted(1200), Some(Eeprom::None)),
        [Concern::BootLoader, Concern::NoEeprom]
    );
    assert_eq!(
        concerns(Board::Busylight2023, wanted(1200), None),
        [Concern::BootLoader]
    );
    let unit = SimBoard::new(Board::Busylight2024).identity(Default::default());
    let on_global = Settings {
        address: Address::new(15).ok(),
        ..Settings::default()
    };
    assert_eq!(
        on_global.concerns(&unit),
        [
            Concern::MishandlesBus,
            Concern::OnGlobalAddress,
            Concern::ForgetsAddress
        ]
    );
}
