//! Pairs, against taking both members out of the model and analysing that afresh.

use crate::afresh::compare;
use crate::maker::maker;
use crate::strength::divide_beams;
use crate::{analyse, slow, solvers};
use redundancy_assess::{Assess, LossOptions, MemberPair, Pairs};
use redundancy_model::Direction::*;
use redundancy_model::{
    Analysis, Edit, Id, Load, LoadCase, Member, Model, Safety, Section, examples,
};
use std::collections::BTreeSet;

fn pairs_of(analysis: &Analysis) -> Pairs {
    analysis.pairs(&LossOptions::default()).unwrap()
}

fn listed(sets: &[Vec<Id>]) -> BTreeSet<[&str; 2]> {
    let mut pairs = BTreeSet::new();
    for set in sets {
        for (first, second) in set.iter().flat_map(|a| set.iter().map(move |b| (a, b))) {
            pairs.extend((first != second).then(|| [first.as_str(), second.as_str()]));
        }
    }
    pairs
}

fn without(model: &Model, lost: &[&MemberPair]) -> Model {
    let mut model = model.clone();
    let stays = |id: &Id| !lost.iter().any(|member| member.lost_members().contains(id));
    model.members.retain(|member| stays(&member.id));
    model.springs.retain(|spring| stays(&spring.id));
    model
}

/// The reserve of `member` in the model without `other`, or nothing if the model without both is a mechanism.
fn afresh(model: &Model, member: &MemberPair, other: &MemberPair) -> Option<f64> {
    let once = analyse(without(model, &[other]));
    let found =
        once.losses(&LossOptions::default().members([] as [Id; 0]).together(member.lost_members()));
    let loss = &found.unwrap().scenarios[0];
    let is_critical = if member.pieces.is_empty() {
        once.is_critical(&member.id).unwrap()
    } else if other.pieces.is_empty() {
        analyse(without(model, &[member])).is_critical(&other.id).unwrap()
    } else {
        // A scenario drops a node that it leaves bare. To a pair, one that both members held is a mechanism.
        let is_at = |node: &Id, lost: &[Id]| {
            model.members.iter().any(|one| lost.contains(&one.id) && one.nodes.contains(node))
        };
        let twice = without(model, &[member, other]);
        let is_loose = |node: &Id| {
            is_at(node, &member.pieces)
                && is_at(node, &other.pieces)
                && !twice.members.iter().any(|one| one.nodes.contains(node))
                && !twice.springs.iter().any(|one| one.nodes.contains(node))
        };
        loss.critical || once.dofs().iter().any(|dof| !dof.rotation && is_loose(&dof.node))
    };
    (!is_critical).then_some(loss.reserve)
}

/// Returns the number of critical pairs.
fn compare_with_afresh(analysis: &Analysis, tolerance: f64, context: &str) -> usize {
    let (model, pairs) = (analysis.model(), pairs_of(analysis));
    let taking_part = pairs.ranked();
    let mut critical = BTreeSet::new();
    for member in &taking_part {
        let mut least = member.reserve;
        for other in taking_part.iter().filter(|other| other.id != member.id) {
            let left = afresh(&model, member, other);
            critical.extend(left.is_none().then(|| [member.id.as_str(), other.id.as_str()]));
            least = least.min(left.unwrap_or(0.0));
            if member.backup.as_ref() == Some(&other.id) {
                assert_eq!(member.critical_pair, left.is_none(), "{context}: {member:?}");
                let difference = left.unwrap_or(0.0) - member.second_reserve.unwrap();
                assert!(difference.abs() < tolerance, "{context}: {member:?} {left:?}");
            }
        }
        assert!(
            (least - member.second_reserve.unwrap()).abs() < tolerance,
            "{context}: {member:?} {least}"
        );
        assert!(
            member.backup.is_some() || least > member.reserve - tolerance,
            "{context}: {member:?}"
        );
    }
    assert_eq!(listed(&pairs.critical_sets), critical, "{context}");
    assert_eq!(2 * pairs.critical_pairs, critical.len() as u64, "{context}");
    critical.len() / 2
}

#[test]
fn every_pair_equals_removing_both_and_analysing_afresh() {
    let (mut models, mut critical) = (0, 0);
    for seed in 0..120 {
        let mut maker = maker(seed);
        let mut model = if seed % 4 < 2 { maker.model() } else { maker.model_with_parts() };
        if seed % 5 == 0 {
            model
                .members
                .iter_mut()
                .take(2)
                .for_each(|member| member.piece_of = Some("two".into()));
        }
        let solver = solvers()[seed as usize / 4 % 2].clone();
        let Ok(mut analysis) = Analysis::new(model.clone(), solver) else { continue };
        if seed % 3 == 0 {
            divide_beams(&mut analysis, 0.4);
        }
        let _ = analysis.apply(&Edit::remove([&model.members[3].id]));
        critical += compare_with_afresh(&analysis, 1e-7, &format!("seed {seed}"));
        models += 1;
    }
    assert!(models > 60 && critical > 150, "{models} {critical}");
}

#[test]
fn trusses_agree_too_where_the_batches_rule_most_pairs_out() {
    for solver in solvers() {
        let analysis = Analysis::new(examples::cube(5), solver).unwrap();
        let pairs = pairs_of(&analysis);
        let r = analysis.engine().matrix().unwrap();
        let taking_part: Vec<_> =
            (0..pairs.members.len()).filter(|&at| !pairs.members[at].critical).collect();
        for &i in &taking_part {
            // Equation 18 of the paper.
            let after = |&j: &usize| r[(i, i)] - r[(i, j)] * r[(j, i)] / r[(j, j)];
            let least = taking_part.iter().filter(|&&j| j != i).map(after).fold(1.0, f64::min);
            assert!((pairs.members[i].second_reserve.unwrap() - least).abs() < 1e-8);
        }
        assert_eq!(
            analysis.backup(&pairs.members[300].id).unwrap().backup,
            pairs.members[300].backup
        );
    }
}

#[test]
fn a_physical_member_may_have_more_eigenvectors_than_a_batch_has_lanes() {
    let mut model = examples::cube(5);
    // One diagonal of each of these cells, so that the cube stands without them all.
    let reserves = analyse(model.clone()).report().unwrap().members;
    let mut analysis = analyse(model.clone());
    let mut count = 0;
    for (member, own) in model.members.iter_mut().zip(&reserves).step_by(3) {
        if count < 70 && own.reserve > 0.3 && analysis.redundancy(&member.id).unwrap() > 0.2 {
            analysis.remove(&member.id).unwrap();
            member.piece_of = Some("many".into());
            count += 1;
        }
    }
    assert_eq!(count, 70);
    let pairs = pairs_of(&analyse(model.clone()));
    let named = |id: &Id| pairs.members.iter().find(|member| member.id == *id).unwrap();
    let many = named(&"many".into());
    let left = afresh(&model, many, named(many.backup.as_ref().unwrap()));
    assert!((left.unwrap_or(0.0) - many.second_reserve.unwrap()).abs() < 1e-8);
    let backed: Vec<_> =
        pairs.members.iter().filter(|one| one.backup.as_ref() == Some(&many.id)).collect();
    assert!(backed.len() > 20);
    for member in backed.into_iter().step_by(10) {
        let left = afresh(&model, member, many).unwrap_or(0.0);
        assert!((left - member.second_reserve.unwrap()).abs() < 1e-8, "{member:?}");
    }
}

#[test]
fn nearly_rigid_members_change_no_critical_pair() {
    let plain = pairs_of(&analyse(examples::frame_b()));
    let mut model = examples::frame_b();
    for (name, mut section) in model.sections.clone().0 {
        section.elastic_modulus = section.elastic_modulus.map(|modulus| 1e8 * modulus);
        model.sections.insert(format!("rigid {name}"), section);
    }
    for member in model.members.iter_mut().step_by(4) {
        member.section = format!("rigid {}", member.section).into();
    }
    for solver in solvers() {
        let pairs = pairs_of(&Analysis::new(model.clone(), solver).unwrap());
        assert_eq!(listed(&pairs.critical_sets), listed(&plain.critical_sets));
    }
    assert_eq!((plain.critical_pairs, plain.pairs), (16, 1485));
}

/// A node between two bars that are nearly in line, with a post above it and one below.
fn cross(off_line: f64) -> Model {
    let mut model =
        Model::plane().section("s", Section::bar(1.0, 1.0)).node("middle", [0.0, off_line]);
    for (id, at) in
        [("left", [-4.0, 0.0]), ("right", [4.0, 0.0]), ("up", [1.0, 3.0]), ("down", [1.0, -3.0])]
    {
        model = model.node(id, at).fix(id, [Ux, Uy]).member(Member::bar(id, id, "middle", "s"));
    }
    model
}

#[test]
fn a_pair_that_only_rounding_holds_is_marked_and_within_a_tolerance_critical() {
    let posts = [vec![Id::from("up"), Id::from("down")]];
    assert_eq!(pairs_of(&analyse(cross(0.0))).critical_sets, posts);
    let sound = pairs_of(&analyse(cross(0.1)));
    assert_eq!((sound.critical_pairs, sound.nearly_critical_pairs), (0, 0));
    assert_eq!(sound.verdict().safety, Safety::Unverified);

    let mut rounded = cross(2e-4);
    let near = pairs_of(&analyse(rounded.clone()));
    assert!(near.critical_sets.is_empty() && near.nearly_critical_sets == posts);
    assert!(near.members[2].nearly_critical_pair && !near.members[0].nearly_critical_pair);
    assert!(
        near.verdict()
            .line
            .starts_with("FAIL for 1 of 6 pairs of losses: without members up and down")
    );
    rounded.tolerance = Some(1e-3);
    assert_eq!(pairs_of(&analyse(rounded)).critical_sets, posts);
}

#[test]
fn thousands_of_bars_in_series_are_one_set() {
    let mut model = Model::plane().section("s", Section::bar(1.0, 1.0));
    for node in 0..=3000_usize {
        model = model
            .node(node, [node as f64, 0.0])
            .fix(node, if node % 3000 == 0 { vec![Ux, Uy] } else { vec![Uy] });
        model.members.extend((node > 0).then(|| Member::bar(node, node - 1, node, "s")));
    }
    let pairs = pairs_of(&Analysis::new(model, solvers()[1].clone()).unwrap());
    assert_eq!((pairs.critical_sets.len(), pairs.critical_pairs), (1, 3000 * 2999 / 2));
}

#[test]
fn under_load_each_member_is_lost_with_its_backup_as_the_losses_would() {
    let frame = analyse(examples::with_frame_loads(examples::frame_b()));
    let pairs = frame.pairs(&slow().cases(["floors"])).unwrap();
    let losses = pairs.losses.as_ref().unwrap();
    let mut options = slow().cases(["floors"]).members([] as [Id; 0]);
    for member in &pairs.members {
        let lost = losses.get(member.scenario.as_ref().unwrap()).unwrap().lost_members();
        assert!(
            lost.len() == 2
                && lost.contains(&member.id)
                && lost.contains(member.backup.as_ref().unwrap())
        );
    }
    for loss in &losses.scenarios {
        options = options.together(&loss.members);
    }
    assert_eq!(frame.losses(&options).unwrap().scenarios, losses.scenarios);
    assert!(compare(&frame, &options, "pairs").standing > 15);
    assert!(frame.pairs(&options).unwrap_err().to_string().contains("chooses its own losses"));
}

#[test]
fn pairs_do_not_pass_where_a_member_without_a_backup_fails_alone() {
    let section = Section::plane_beam(2e8, 5e-3, 5e-5).with_moduli(5e-4, 5e-4).with_strength(2e5);
    let mut model = Model::plane().section("s", section).node("hub", [0.0, 0.0]);
    for (id, x) in [("a", -3.0), ("b", -1.0), ("c", 1.0), ("d", 3.0)] {
        model = model.node(id, [x, 3.0]).fix(id, [Ux, Uy]).member(Member::bar(id, "hub", id, "s"));
    }
    let with_load_on = |node: &str| {
        let halves =
            [Member::beam("left", "a", "mid", "s"), Member::beam("right", "mid", "b", "s")];
        let model = halves.into_iter().fold(model.clone().node("mid", [-2.0, 3.0]), Model::member);
        let case = LoadCase::new([Load::on_node(node).force([0.0, -1.0])]);
        let pairs = analyse(model.load_case("p", case)).pairs(&slow().cases(["p"])).unwrap();
        pairs.verdict().clone()
    };
    let verdict = with_load_on("mid");
    assert_eq!(verdict.safety, Safety::Fail);
    assert!(verdict.line.contains("without member left+right"), "{verdict:?}");
    assert_eq!(with_load_on("hub").safety, Safety::Pass);
}
