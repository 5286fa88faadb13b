//! Strengthening, against closed forms and fresh passes of losses.

use crate::{analyse, assert_reproduced, cancelling};
use redundancy_assess::Assess;
use redundancy_assess::{Consequence, LossOptions};
use redundancy_design::Groups;
use redundancy_design::Listed;
use redundancy_design::{BraceOptions, Design, StrengthenOptions, brace, strengthen};
use redundancy_model::Direction::*;
use redundancy_model::{Id, Load, LoadCase, Member, Model, Section, Units, examples};

fn under(case: &str) -> LossOptions {
    LossOptions::default().cases([case])
}

/// Two bars side by side share a pull, so each must be able to carry all of it.
fn twins(section: Section, pull: f64) -> Model {
    let model = Model::plane().with_units(Units::KN_M).section("s", section);
    let model = model.node(1, [0.0, 0.0]).node(2, [2.0, 0.0]).fix(1, [Ux, Uy]).fix(2, [Uy]);
    let model = model.member(Member::bar("a", 1, 2, "s")).member(Member::bar("b", 1, 2, "s"));
    model.load_case("p", LoadCase::new([Load::on_node(2).force([pull, 0.0])]))
}

fn strengthened(model: &Model, options: &StrengthenOptions) -> Design {
    let design = strengthen(&analyse(model.clone()), options).unwrap();
    assert_reproduced(model, &design);
    design
}

fn failures(model: Model, options: &LossOptions) -> usize {
    let losses = analyse(model).losses(options).unwrap();
    losses.wholes().filter(|loss| loss.consequence != Consequence::Stands).count()
}

#[test]
fn twin_bars_each_grow_to_carry_the_whole_load_and_its_impact() {
    let model = twins(Section::bar(2e8, 1e-3).with_strength(2e5), 500.0);
    // With an impact of 2, the force goes from half the pull to 1.5 times it.
    for (impact, factor) in [(1.0, 2.5), (2.0, 3.75)] {
        let summary =
            strengthened(&model, &StrengthenOptions::new(under("p").impact(impact))).summary;
        let growth = summary.after.volume / summary.before.volume;
        assert!(summary.met && (factor - 1e-9..1.01 * factor).contains(&growth), "{growth}");
    }
}

#[test]
fn a_profile_takes_the_lightest_of_its_series_that_is_enough_or_says_that_none_is() {
    let section = Section::of_steel("IPE 100".parse().unwrap(), "S235".parse().unwrap());
    // A sudden loss gives 1500 kN, which need 63.8 cm². IPE 330 has 62.6, and IPE 360 has 72.7.
    let summary =
        strengthened(&twins(section, 1000.0), &StrengthenOptions::new(under("p"))).summary;
    assert!(summary.met && !summary.resized.is_empty());
    assert!(summary.resized.iter().all(|resized| resized.to.contains("IPE 360")));

    let summary = strengthened(&twins(section, 1e4), &StrengthenOptions::new(under("p"))).summary;
    assert!(!summary.met && summary.reasons[0].contains("last profile of its series"));

    // An IPE 600 carries 3,700 kN. That is enough with both bars, and too little for the 4,500 kN after a loss.
    let summary =
        strengthened(&twins(section, 3000.0), &StrengthenOptions::new(under("p"))).summary;
    assert!(
        summary.resized.iter().all(|resized| ["IPE 330", "IPE 360"].contains(&resized.to.as_str()))
    );
    assert_eq!(summary.uncured.len(), 2);
    assert!(
        !summary.met
            && summary.reasons[0]
                .contains("A stronger grade, a heavier series or another load path")
    );
}

#[test]
fn single_sizes_never_need_more_steel_than_sizes_by_section() {
    for model in (0..6).map(tower).chain([100.0, 400.0, 900.0].map(portal)) {
        let case = model.load_cases.iter().next().unwrap().0.clone();
        let mut options = StrengthenOptions::new(LossOptions::default().cases([case]));
        let single = strengthened(&model, &options).summary;
        options.groups = Groups::BySection;
        let grouped = strengthened(&model, &options).summary;
        assert!(
            !grouped.met
                || (single.met && single.after.volume <= grouped.after.volume * (1.0 + 1e-9))
        );
    }
}

/// A portal on pins, which sways once it has lost its brace. Its girder is free to buckle sideways.
fn portal(weight: f64) -> Model {
    let steel = |name: &str| Section::of_steel(name.parse().unwrap(), "S355".parse().unwrap());
    let model = Model::plane()
        .with_units(Units::KN_M)
        .section("c", steel("HEB 200"))
        .section("g", steel("IPE 300"))
        .section("x", steel("CHS 114.3x5"));
    let model = model
        .node("a", [0.0, 0.0])
        .node("b", [6.0, 0.0])
        .node("c", [0.0, 4.0])
        .node("d", [6.0, 4.0]);
    let model = model
        .member(Member::beam("left", "a", "c", "c"))
        .member(Member::beam("right", "b", "d", "c"));
    let model = model
        .member(Member::beam("girder", "c", "d", "g"))
        .member(Member::bar("brace", "a", "d", "x"));
    let loads = [
        Load::on_node("c").force([20.0, -weight]),
        Load::on_node("d").force([0.0, -weight]),
        Load::on_member("girder").uniform([0.0, -25.0]),
    ];
    model.fix("a", [Ux, Uy]).fix("b", [Ux, Uy]).load_case("p", LoadCase::new(loads))
}

#[test]
fn a_frame_that_sways_grows_until_it_stands_in_second_order_and_no_further() {
    for weight in [300.0, 900.0, 1500.0] {
        let losses = under("p").members(["brace"]);
        let design = strengthened(&portal(weight), &StrengthenOptions::new(losses.clone()));
        assert!(design.summary.met, "{weight}: {:?}", design.summary.reasons);
        let after = design.analysis.losses(&losses).unwrap().members.remove(0);
        assert_eq!(after.consequence, Consequence::Stands);
        assert!(
            after.after.buckling_factor.is_some()
                && after.after.worst_utilisation().unwrap().1.value > 0.8,
            "{weight}: {}",
            after.after
        );
    }
}

/// A tower of crossed bays with seeded sizes and loads.
fn tower(seed: u64) -> Model {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut model = Model::plane().fix(0, [Ux, Uy]).fix(1, [Ux, Uy]);
    let mut loads = Vec::new();
    for node in 0..8 {
        model = model.node(node, [3.0 * f64::from(node % 2), 2.5 * f64::from(node / 2)]);
        loads.push(Load::on_node(node).force([40.0 * random.f64(), -90.0 * random.f64()]));
    }
    for (member, [start, end]) in
        [[0, 2], [1, 3], [0, 3], [1, 2], [2, 3]].into_iter().cycle().take(15).enumerate()
    {
        let area = 3e-4 + 1e-3 * random.f64();
        let section = Section::plane_beam(2e8, area, 1e-3 * area).round().with_strength(2.35e5);
        let floor = 2 * (member / 5);
        model = model.section(member, section).member(Member::bar(
            member,
            start + floor,
            end + floor,
            member,
        ));
    }
    model.load_case("p", LoadCase::new(loads))
}

#[test]
fn seeded_towers_stand_afresh_repeat_and_keep_their_groups() {
    for seed in 0..4 {
        let model = tower(seed);
        let losses = under("p").impact(1.5).max_deflection(0.04);
        assert!(failures(model.clone(), &losses) > 0);
        let legs = [0, 1, 5, 6].map(|member| (Id::from(member), Id::from("legs")));
        let options = StrengthenOptions {
            groups: Groups::Listed(Listed::from_iter(legs)),
            ..StrengthenOptions::new(losses.clone())
        };
        let design = strengthened(&model, &options);
        assert!(design.summary.met, "{seed}: {:?}", design.summary.reasons);
        let new = design.analysis.model();
        assert_eq!(failures(new.clone(), &losses), 0);
        assert_eq!(strengthened(&model, &options).edits, design.edits);

        let area = |model: &Model, at: usize| {
            model.sections.get(&model.members[at].section).unwrap().area.unwrap()
        };
        let factor = |at: usize| area(&new, at) / area(&model, at);
        assert!((0..15).all(|at| factor(at) >= 1.0));
        assert!([1, 5, 6].into_iter().all(|at| (factor(at) / factor(0) - 1.0).abs() < 1e-9));
    }
}

#[test]
fn a_stopped_search_claims_only_what_a_fresh_pass_finds() {
    let losses = under("p").max_deflection(0.01);
    for reports in 1..4 {
        let analysis = cancelling(tower(1), "strengthening", reports);
        let design = strengthen(&analysis, &StrengthenOptions::new(losses.clone())).unwrap();
        let left = failures(design.analysis.model(), &losses);
        assert!(design.summary.stopped);
        assert_eq!((design.summary.met, design.summary.after.overloads), (left == 0, Some(left)));
    }
}

#[test]
fn a_collapse_is_named_and_its_brace_carries_its_force() {
    let mut model = tower(2);
    model.members.remove(13);
    let design = strengthened(&model, &StrengthenOptions::new(under("p")));
    assert!(!design.summary.met);
    let mut uncured = design.summary.uncured.clone();
    uncured.sort_by_key(|id| id.as_str().to_owned());
    assert_eq!(uncured, [10, 11, 12, 14].map(Id::from));

    let thin = Section::plane_beam(2e8, 1e-4, 1e-7).with_strength(2.35e5);
    let analysis = analyse(design.analysis.model().section("thin", thin));
    let worst_in_brace = |options: BraceOptions| {
        let design =
            brace(&analysis, &BraceOptions { section: Some("thin".into()), ..options }).unwrap();
        let id = &design.summary.braces[0].member.id;
        let envelope = design.analysis.losses(&under("p")).unwrap().envelope;
        envelope.iter().find(|entry| entry.id == *id).unwrap().worst().unwrap().value
    };
    assert!(worst_in_brace(BraceOptions::default()) > 1.0);
    assert!((0.9..=1.0).contains(&worst_in_brace(BraceOptions {
        losses: Some(under("p")),
        ..BraceOptions::default()
    })));
}

#[test]
fn a_request_that_cannot_be_judged_is_refused() {
    let refusal = |model: Model, losses| {
        strengthen(&analyse(model), &StrengthenOptions::new(losses)).unwrap_err().to_string()
    };
    assert!(refusal(examples::intro_b(), LossOptions::default()).contains("needs a load case"));
    assert!(refusal(twins(Section::bar(1.0, 1.0), 1.0), under("p")).contains("`strength`"));
}

#[test]
fn a_hollow_section_keeps_its_make() {
    for series in ["CHS", "HFCHS", "CFCHS"] {
        let profile = format!("{series} 48.3x4").parse().unwrap();
        let model = twins(Section::of_steel(profile, "S235".parse().unwrap()), 500.0);
        let summary = strengthened(&model, &StrengthenOptions::new(under("p"))).summary;
        assert!(summary.met && !summary.resized.is_empty());
        for resized in summary.resized {
            assert!(resized.to.starts_with(series), "{series} became {}", resized.to);
        }
    }
}
