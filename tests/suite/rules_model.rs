//! The engine, woken only when it asks, against a plain evaluation of every rule each second.

use std::{collections::HashMap, sync::Arc, time::Duration};

use fastrand::Rng;
use jiff::{civil::date, tz::TimeZone};
use signalbox::{
    bus::{Wiring, port::SIMULATED},
    engine::{Engine, Moment, Order, Origin, Owner, Rank},
    ids::RuleId,
    project::{
        ConditionJoin, Outlet, Project, Rule, RuleCondition, RuleEffect, Schedule, Target,
        ValueTest,
    },
    protocol::{Model, readerboard::Board},
    values::value::Value,
};

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

fn condition(random: &mut Rng) -> RuleCondition {
    let minute = |random: &mut Rng| format!("8:{:02}", random.u8(..6)).parse().unwrap();
    let schedule = Schedule {
        from: minute(random),
        until: minute(random),
        ..Schedule::OFFICE_HOURS
    };
    let tests = [
        ValueTest::Is,
        ValueTest::IsNot,
        ValueTest::Over,
        ValueTest::Under,
        ValueTest::AtLeast,
        ValueTest::AtMost,
        ValueTest::IsUnknown,
    ];
    match random.u8(..10) {
        0 => RuleCondition::Within(schedule),
        1 => RuleCondition::Outside(schedule),
        _ => {
            let name = random.choice(NAMES).unwrap().to_uppercase();
            RuleCondition::value(
                &name,
                random.choice(tests).unwrap(),
                Value::number(random.u8(..4)),
            )
        }
    }
}

fn edit(project: &mut Project, random: &mut Rng) {
    if project.rules.len() < 6 {
        project.add_rule(Vec::new(), None, None);
    }
    let mut targets: Vec<_> = project
        .devices
        .iter()
        .map(|device| Target::Device(device.id))
        .collect();
    targets.push(Target::Everyone(project.buses[0].id));
    let effects = [
        RuleEffect::Blank,
        RuleEffect::LightsOff,
        RuleEffect::Preset(project.presets[0].id),
    ];
    let (place, other) = (
        random.usize(..project.rules.len()),
        random.usize(..project.rules.len()),
    );
    let rule = &mut project.rules[place];
    match random.u8(..12) {
        0 => _ = project.rules.remove(place),
        1 => project.rules.swap(place, other),
        2 => rule.enabled = random.u8(..4) > 0,
        3 | 4 => {
            (rule.start_after_seconds, rule.end_after_seconds) = (random.u32(..4), random.u32(..4))
        }
        5..9 => (rule.target, rule.show) = (random.choice(targets), random.choice(effects)),
        _ => {
            rule.conditions = (0..random.u8(..4)).map(|_| condition(random)).collect();
            rule.join = if random.bool() {
                ConditionJoin::And
            } else {
                ConditionJoin::Or
            };
        }
    }
}

#[derive(Default)]
struct Plain {
    /// By whether it is tried, and its name: its number and the end of its life.
    values: HashMap<(bool, &'static str), (Option<u8>, u64)>,
    /// Whether each rule holds, and since when its conditions have said otherwise.
    rules: HashMap<RuleId, (bool, Option<u64>)>,
}

impl Plain {
    fn is_true(&self, condition: &RuleCondition, moment: Moment) -> bool {
        let comparison = match condition {
            RuleCondition::Within(schedule) => return schedule.includes(moment.local),
            RuleCondition::Outside(schedule) => return !schedule.includes(moment.local),
            RuleCondition::Value(comparison) => comparison,
        };
        let name = NAMES
            .into_iter()
            .find(|name| comparison.name.eq_ignore_ascii_case(name))
            .unwrap();
        let alive = |tried| {
            self.values
                .get(&(tried, name))
                .filter(|(_, end)| *end > moment.now.as_secs())
        };
        let limit: u8 = comparison.value.to_string().parse().unwrap();
        match (
            alive(true).or(alive(false)).and_then(|(number, _)| *number),
            comparison.test,
        ) {
            (found, ValueTest::IsUnknown) => found.is_none(),
            (Some(found), ValueTest::Is) => found == limit,
            (Some(found), ValueTest::IsNot) => found != limit,
            (Some(found), ValueTest::Over) => found > limit,
            (Some(found), ValueTest::Under) => found < limit,
            (Some(found), ValueTest::AtLeast) => found >= limit,
            (Some(found), ValueTest::AtMost) => found <= limit,
            _ => false,
        }
    }

    fn holds(&mut self, rule: &Rule, moment: Moment) -> bool {
        if !rule.enabled || rule.target.is_none() {
            self.rules.remove(&rule.id);
            return false;
        }
        let true_ones = rule
            .conditions
            .iter()
            .filter(|condition| self.is_true(condition, moment))
            .count();
        let is_true =
            true_ones == rule.conditions.len() || (rule.join == ConditionJoin::Or && true_ones > 0);
        let (now, (holds, since)) = (moment.now.as_secs(), self.rules.entry(rule.id).or_default());
        let wait = if *holds {
            rule.end_after_seconds
        } else {
            rule.start_after_seconds
        };
        if *holds == is_true || now - *since.get_or_insert(now) >= wait.into() {
            (*holds, *since) = (is_true, None);
        }
        *holds
    }
}

#[test]
fn each_outlet_has_the_rule_that_a_plain_evaluation_gives() {
    let mut claimed = 0;
    for seed in 0..40 {
        let (mut random, mut project, mut plain) =
            (Rng::with_seed(seed), Project::default(), Plain::default());
        let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
        for (address, board) in [
            (1, Board::Rgb2024),
            (2, Board::Busylight2024),
            (3, Board::Sign2023),
        ] {
            project.add_device("Unit", bus, Model::Board(board), Some(address));
        }
        for _ in 0..40 {
            edit(&mut project, &mut random);
        }
        let monday_morning = TimeZone::UTC.to_zoned_datetime(date(2027, 1, 4).at(8, 0, 0, 0));
        let start = Moment::new(Duration::ZERO, &monday_morning.unwrap());
        let at = |second| start.at(Duration::from_secs(second));
        let (mut engine, mut due) = (
            Engine::new(Arc::new(project.clone()), at(0)),
            Duration::ZERO,
        );
        for second in 0..360 {
            let (moment, name) = (at(second), random.choice(NAMES).unwrap());
            let order = match random.u8(..12) {
                0 => {
                    edit(&mut project, &mut random);
                    Some(Order::Project(Arc::new(project.clone())))
                }
                1 => {
                    plain.values.remove(&(true, name));
                    Some(Order::StopTrying(Some(name.into())))
                }
                kind @ 2..6 => {
                    let (number, life) = (
                        random
                            .choice([None, Some(0), Some(1), Some(2), Some(3)])
                            .unwrap(),
                        random.u64(1..30),
                    );
                    plain
                        .values
                        .insert((kind == 2, name), (number, second + life));
                    let origin = if kind == 2 {
                        Origin::Tried
                    } else {
                        Origin::Pushed
                    };
                    let values = vec![(name.into(), number.map(Value::number))];
                    Some(Order::SetValues {
                        origin,
                        values,
                        life: Some(Duration::from_secs(life)),
                    })
                }
                _ => None,
            };
            if let Some(order) = order {
                engine.order(order, moment);
                due = moment.now;
            }
            if due <= moment.now {
                due = engine.tick(moment);
                engine.instructions();
            }

            let holding: Vec<_> = project
                .rules
                .iter()
                .filter(|rule| plain.holds(rule, moment))
                .collect();
            for (device, outlet) in project
                .devices
                .iter()
                .flat_map(|it| [(it, Outlet::Display), (it, Outlet::Lights)])
            {
                let expected = holding.iter().find(|rule| {
                    let wanted = if rule.show == Some(RuleEffect::Blank) {
                        Outlet::Display
                    } else {
                        Outlet::Lights
                    };
                    let is_target = project
                        .recipients(rule.target.unwrap())
                        .devices
                        .contains(&device.id);
                    is_target
                        && wanted == outlet
                        && (outlet == Outlet::Lights || device.model.sign().is_some())
                });
                let claims = engine.live().claims_on((device.id, outlet));
                let owner = claims
                    .iter()
                    .find(|claim| claim.slot.rank == Rank::Rule)
                    .map(|claim| claim.owner);
                assert_eq!(
                    owner,
                    expected.map(|rule| Owner::Rule(rule.id)),
                    "seed {seed}, second {second}"
                );
                claimed += u32::from(owner.is_some());
            }
        }
    }
    assert!(
        (10_000..60_000).contains(&claimed),
        "the cases must be mixed, and {claimed} were claimed"
    );
}
