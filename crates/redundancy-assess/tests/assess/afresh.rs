//! Losses against removing what they lose from the model, and solving that afresh.

use crate::analyse;
use crate::maker::Maker;
use redundancy_assess::Assess;
use redundancy_assess::Check;
use redundancy_assess::{
    Consequence, Extremes, LossOptions, Losses, MemberLoss, MemberResponse, Response,
};
use redundancy_model::Direction::*;
use redundancy_model::math::length;
use redundancy_model::math::vector::difference;
use redundancy_model::{Analysis, Id, Load, LoadAxes, LoadCase, Model, Named};
use redundancy_testkit::reference::assert_close;
use std::collections::HashMap;

impl Maker {
    fn load(&mut self, model: &Model) -> Load {
        let member = Load::on_member(&model.members[self.rng.usize(..model.members.len())].id);
        let support = &model.supports[self.rng.usize(..model.supports.len())];
        match self.rng.usize(..6) {
            0 => member.uniform(self.point()).in_axes(LoadAxes::Local),
            1 => member.varying([0.2, 0.7], self.point(), self.point()),
            2 => member.force(self.point()).at(self.rng.f64()),
            3 => {
                let mut load = member.too_long(0.1);
                load.curvature_z = 0.01;
                load
            }
            4 if support.fix.contains(&Ux) => Load::on_node(&support.node).moved([0.05], [0.0; 3]),
            4 => Load::on_node(&support.node).moment([0.0, 0.0, 1.0]),
            _ => Load::on_node(&model.nodes[self.rng.usize(..model.nodes.len())].id)
                .force(self.point()),
        }
    }

    pub(crate) fn loaded_model(&mut self) -> Model {
        let mut model = self.model_with_parts();
        for (index, (name, section)) in model.sections.clone().iter().enumerate() {
            let mut section = section.with_moduli(0.1, 0.3).with_density(0.02);
            section.torsion_modulus = Some(0.2);
            section.round = self.rng.bool();
            model.sections.insert(
                name,
                if index == 1 {
                    section
                } else {
                    section.with_strength(30.0 + 40.0 * index as f64)
                },
            );
        }
        let [first, second] = [(); 2].map(|()| LoadCase::new([(); 4].map(|()| self.load(&model))));
        let gravity = self.point();
        model.load_case("a", first).load_case("b", second.with_gravity(gravity))
    }
}

pub(crate) fn without(model: &Model, loss: &MemberLoss) -> Model {
    let is_lost = |id: &Id| loss.lost_members().contains(id);
    let is_joint = |id: &Id| loss.node.as_ref() == Some(id);
    let mut model = model.clone();
    model.members.retain(|member| !is_lost(&member.id));
    model.springs.retain(|spring| !is_lost(&spring.id));
    model.supports.retain(|support| !loss.supports.contains(&support.node));
    model.links.retain(|link| !is_joint(&link.node) && !is_joint(&link.follows));
    model.scenarios = Named::default();
    for (name, mut case) in model.load_cases.clone().iter().map(|(name, case)| (name, case.clone()))
    {
        case.loads.retain(|load| !load.member.as_ref().is_some_and(is_lost));
        case.loads.retain(|load| load.ux != 0.0 || !load.node.as_ref().is_some_and(is_joint));
        case.loads.retain(|load| {
            load.ux == 0.0 || !loss.supports.iter().any(|node| load.node.as_ref() == Some(node))
        });
        model.load_cases.insert(name, case);
    }
    model
}

const OF_MEMBERS: [fn(&MemberResponse) -> Option<f64>; 6] = [
    |member| member.stress,
    |member| member.utilisation,
    |member| member.utilisation_in(Check::Buckling),
    |member| member.utilisation_in(Check::Shear),
    |member| member.utilisation_in(Check::LateralTorsional),
    |member| member.deflection,
];

/// The displacement, and then the values of the members.
pub(crate) fn largest(responses: &[Response]) -> Vec<f64> {
    let members = || responses.iter().flat_map(|response| &response.members);
    let nodes = responses.iter().flat_map(|response| &response.nodes);
    let displacement = nodes.map(|node| length(node.translation())).fold(0.0, f64::max);
    [displacement]
        .into_iter()
        .chain(OF_MEMBERS.map(|value| members().filter_map(value).fold(0.0, f64::max)))
        .collect()
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, share: f64, what: &str) {
    assert!(
        (found - expected).abs() <= share * expected.abs() + 1e-9,
        "{what}: {found} for {expected}"
    );
}

/// Forces of second order come from an iteration, and depend on a factor that comes from another.
const ITERATED: f64 = 5e-3;

/// The pass then gives no loss a factor, nor forces of second order.
pub(crate) fn buckles_intact(losses: &Losses) -> bool {
    losses.intact.iter().flat_map(|intact| &intact.buckling_factor).any(|factor| factor.value < 1.0)
}

#[track_caller]
pub(crate) fn assert_peaks(found: &Extremes, expected: &[f64], what: &str) {
    let peaks = [
        found.displacement.as_ref(),
        found.stress.as_ref(),
        found.peak_of(Check::Stress),
        found.peak_of(Check::Buckling),
        found.peak_of(Check::Shear),
        found.peak_of(Check::LateralTorsional),
        found.deflection.as_ref(),
    ];
    for (index, (peak, &expected)) in peaks.into_iter().zip(expected).enumerate() {
        let value = peak.as_ref().map_or(0.0, |peak| peak.value);
        let is_iterated = (2..6).contains(&index) && found.buckling_factor.is_some();
        let [floor, share] = if is_iterated { [0.01, ITERATED] } else { [0.0, 1e-6] };
        assert_near(value + floor, expected + floor, share, &format!("{what}, peak {index}"));
    }
}

#[derive(Default)]
pub(crate) struct Counts {
    pub standing: usize,
    /// The losses that leave a load without support, though no mechanism.
    pub uncarried: usize,
    /// The losses whose displacements are not unique.
    pub loose: usize,
    /// Those with a buckling factor below 10.
    pub with_factor: usize,
}

/// By member, its three utilisations, and whether it is unverified.
type Worst = HashMap<Id, ([f64; 3], bool)>;

fn raise(worst: &mut Worst, responses: &[Response]) {
    for member in responses.iter().flat_map(|response| &response.members) {
        let (known, unverified) = worst.entry(member.id.clone()).or_default();
        *unverified |= member.unverified;
        for (known, value) in known.iter_mut().zip(&OF_MEMBERS[1..4]) {
            *known = known.max(value(member).unwrap_or(0.0));
        }
    }
}

/// Compares every loss, and the envelope.
pub(crate) fn compare(analysis: &Analysis, options: &LossOptions, what: &str) -> Counts {
    let model = analysis.model();
    let losses = analysis.losses(options).unwrap();
    let solve = |analysis: &Analysis, cases: &[Id]| {
        cases.iter().map(|case| analysis.solve(case)).collect::<Result<Vec<_>, _>>()
    };
    let mut counts = Counts::default();
    if buckles_intact(&losses) {
        return counts;
    }
    let mut has_one_envelope = true;
    let mut worst = Worst::new();
    raise(&mut worst, &solve(analysis, &losses.options.cases).unwrap());
    for loss in losses.members.iter().chain(&losses.scenarios) {
        let what = format!("{what}, without {}", loss.id);
        if loss.critical {
            assert_eq!(
                (loss.consequence, &loss.after),
                (Consequence::Collapse, &Extremes::default())
            );
            assert!(loss.moving_nodes > Some(0), "{what}");
            let rest = Analysis::new(without(&model, loss), analysis.engine().solver().clone());
            assert!(loss.members.is_empty() || rest.is_err(), "{what}");
            continue;
        }
        let cases = loss.load.as_ref().map_or(&losses.options.cases[..], std::slice::from_ref);
        let Ok(responses) = solve(&analyse(without(&model, loss)), cases) else {
            assert_eq!(loss.consequence, Consequence::Collapse, "{what}");
            counts.uncarried += 1;
            continue;
        };
        if loss.consequence == Consequence::Collapse {
            assert!(largest(&responses)[0] > analysis.assembly().structure.size(), "{what}");
            continue;
        }
        counts.standing += 1;
        counts.with_factor += usize::from(loss.after.buckling_factor.is_some());
        // Where slack bars leave a motion free, the forces are unique and the displacements are not.
        let [found, expected] =
            [loss.after.displacement.as_ref().unwrap().value, largest(&responses)[0]];
        let has_slack = responses
            .iter()
            .flat_map(|response| &response.members)
            .any(|member| member.slack == Some(true));
        let differs = |afresh: &Response| {
            let own =
                analysis.without(&loss.id, &losses.options).unwrap().solve(&afresh.case).unwrap();
            let mut nodes = own.nodes.iter().zip(&afresh.nodes);
            nodes.any(|(own, other)| {
                length(difference(own.translation(), other.translation())) > 1e-6 * expected
            })
        };
        // The forces of second order depend on every displacement.
        let is_second_order = loss.after.buckling_factor.is_some();
        if has_slack
            && ((found - expected).abs() > 1e-6 * expected
                || (is_second_order && responses.iter().any(differs)))
        {
            has_one_envelope &= !is_second_order;
            assert_near(
                loss.after.stress.as_ref().unwrap().value,
                largest(&responses)[1],
                1e-6,
                &what,
            );
            counts.loose += 1;
        } else {
            compare_one(analysis, &losses, loss, &responses, &what);
        }
        if losses.wholes().any(|whole| std::ptr::eq(whole, loss)) {
            raise(&mut worst, &responses);
        }
    }
    for entry in losses.envelope.iter().filter(|_| has_one_envelope) {
        assert_eq!(entry.unverified, worst[&entry.id].1, "{what}, envelope of {}", entry.id);
        let found = [
            entry.worst_in(Check::Stress),
            entry.worst_in(Check::Buckling),
            entry.worst_in(Check::Shear),
        ];
        for (found, expected) in found.into_iter().zip(worst[&entry.id].0) {
            let found = found.as_ref().map_or(0.0, |found| found.value);
            assert_near(
                found + 1.0,
                expected + 1.0,
                if counts.with_factor > 0 { ITERATED } else { 1e-6 },
                &format!("{what}, envelope of {}", entry.id),
            );
        }
    }
    counts
}

fn compare_one(
    analysis: &Analysis,
    losses: &Losses,
    loss: &MemberLoss,
    responses: &[Response],
    what: &str,
) {
    assert_ne!(loss.consequence, Consequence::Collapse, "{what}");
    let expected = largest(responses);
    assert_peaks(&loss.after, &expected, what);
    let factor =
        responses.iter().filter_map(|response| response.buckling_factor).fold(10.0, f64::min);
    let found = loss.after.buckling_factor.as_ref().map_or(10.0, |factor| factor.value);
    assert_near(found + 1e-4, factor + 1e-4, 0.005, &format!("{what}, buckling factor"));
    let fails = expected[2..6].iter().any(|&value| value > 1.0)
        || found < 1.0
        || responses.iter().any(|response| response.no_equilibrium)
        || loss.after.rotation.is_some();
    assert_eq!(loss.cause.is_some(), fails, "{what}");
    assert_eq!(loss.consequence == Consequence::Overload, fails && !loss.nearly_critical, "{what}");

    let is_unverified = responses.iter().any(|response| !response.unchecked.is_empty());
    if loss.consequence > Consequence::Overload {
        assert_eq!(loss.consequence == Consequence::Unverified, is_unverified, "{what}");
    }

    let single = analysis
        .without(&loss.id, &losses.options)
        .and_then(|damaged| damaged.solve(&responses[0].case))
        .unwrap();
    let reactions = |response: &Response| {
        response.nodes.iter().filter_map(|node| node.reaction.clone()).collect::<Vec<_>>().concat()
    };
    assert_close(&reactions(&single), &reactions(&responses[0]), 1e-6 * (1.0 + expected[1]));
}
