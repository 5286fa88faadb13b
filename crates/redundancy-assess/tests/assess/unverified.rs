//! A loss stands only if every check that could govern was made.

use crate::maker::maker;
use crate::verdict_of;
use crate::{analyse, slow, solvers};
use redundancy_assess::Assess;
use redundancy_assess::Consequence::{self, Overload, Stands, Unverified};
use redundancy_assess::{Check, LossOptions, Losses};
use redundancy_model::Direction::{self, *};
use redundancy_model::Safety;
use redundancy_model::{
    Analysis, ForceUnit, LengthUnit, Load, LoadCase, Member, Model, Section, Units, WarningKind,
};

fn steel(profile: &str) -> Section {
    Section::of_steel(profile.parse().unwrap(), "S355".parse().unwrap())
}

/// Its numbers without its names.
fn numbers(profile: &str, dimension: u8) -> Section {
    let mut section = steel(profile).filled(Units::KN_M, dimension);
    (section.profile, section.grade) = (None, None);
    section
}

/// Two clamped spans of 6 m on a prop.
fn propped(girder: Section, load: f64) -> Model {
    let loads = ["g1", "g2"].map(|id| Load::on_member(id).uniform([0.0, -load]));
    let under_a_slab = |id, start, end| {
        let mut member = Member::beam(id, start, end, "girder");
        member.restrained = true;
        member
    };
    Model::plane()
        .with_units(Units::KN_M)
        .section("girder", girder)
        .section("prop", steel("HEB 200"))
        .node("a", [0.0, 4.0])
        .node("m", [6.0, 4.0])
        .node("b", [12.0, 4.0])
        .node("foot", [6.0, 0.0])
        .member(under_a_slab("g1", "a", "m"))
        .member(under_a_slab("g2", "m", "b"))
        .member(Member::bar("prop", "foot", "m", "prop"))
        .fix("a", [Ux, Uy, Rz])
        .fix("b", [Ux, Uy, Rz])
        .fix("foot", [Ux, Uy])
        .load_case("c", LoadCase::new(loads))
}

fn lose(model: Model, member: &str) -> Losses {
    analyse(model).losses(&LossOptions::default().cases(["c"]).members([member])).unwrap()
}

fn consequence(model: Model) -> Consequence {
    lose(model, "prop").members[0].consequence
}

#[test]
fn a_beam_without_a_modulus_stands_only_far_below_its_strength() {
    let whole = numbers("IPE 400", 2);
    let mut lacking = whole;
    lacking.modulus_z = None;
    for (load, with, without) in
        [(3.0, Stands, Stands), (10.0, Stands, Unverified), (80.0, Overload, Unverified)]
    {
        assert_eq!(consequence(propped(whole, load)), with);
        let losses = lose(propped(lacking, load), "prop");
        let loss = &losses.members[0];
        // Under the heaviest load the shear alone fails.
        assert!(loss.consequence == without || loss.cause == Some(Check::Shear));
        assert_eq!(losses.envelope[0].unverified, without == Unverified);
        let lacks: Vec<_> = losses.unchecked.iter().map(|entry| entry.property.unwrap()).collect();
        assert_eq!(lacks, if without == Stands { vec![] } else { vec!["Wz"] });
    }
    let losses = lose(propped(lacking, 10.0), "prop");
    assert!(losses.members[0].unverified_in.as_ref().unwrap().as_str().starts_with('g'));
    assert!(losses.verdict().join(" ").contains("without member prop, member g"));
    assert_eq!(losses.verdict().safety, Safety::Unverified);
}

#[test]
fn a_rod_without_an_inertia_is_verified_only_in_tension() {
    for (force, expected) in [(-20.0, Unverified), (-0.01, Unverified), (20.0, Stands)] {
        let model = Model::plane()
            .section("rod", Section::bar(2.1e8, 7.07e-4).with_strength(3.55e5))
            .node("foot", [0.0, 0.0])
            .node("head", [0.0, 4.0])
            .member(Member::bar("one", "foot", "head", "rod"))
            .member(Member::bar("other", "foot", "head", "rod"))
            .fix("foot", [Ux, Uy])
            .fix("head", [Ux])
            .load_case("c", LoadCase::new([Load::on_node("head").force([0.0, force])]));
        let response = analyse(model.clone()).solve("c").unwrap();
        assert_eq!(response.members[0].unverified, expected == Unverified);
        assert_eq!(verdict_of(&response).safety, expected.safety());
        assert_eq!(lose(model, "one").members[0].consequence, expected);
    }
}

#[test]
fn nothing_stands_without_a_strength_a_weight_a_load_or_a_buckling_factor() {
    let whole = numbers("IPE 400", 2);
    let mut lacking = whole;
    lacking.strength = None;
    assert_eq!(consequence(propped(lacking, 3.0)), Unverified);

    let weighed = |density| {
        let mut girder = whole;
        girder.density = density;
        propped(girder, 3.0).load_case("c", LoadCase::default().with_gravity([0.0, -9.81]))
    };
    assert_eq!([None, Some(0.0)].map(weighed).map(consequence), [Unverified, Stands]);
    assert_eq!(lose(weighed(None), "prop").unchecked[0].property, Some("density"));
    assert_eq!(consequence(propped(whole, 3.0).load_case("c", LoadCase::default())), Unverified);

    let analysis = analyse(propped(whole, 3.0));
    for options in [LossOptions::default(), LossOptions::default().cases(["c"]).stability(false)] {
        assert_eq!(analysis.losses(&options).unwrap().get("prop").unwrap().consequence, Unverified);
    }
}

/// Takes away the properties that the bits of `mask` choose.
fn stripped(mut section: Section, mask: u8) -> Section {
    let properties = [
        &mut section.modulus_y,
        &mut section.modulus_z,
        &mut section.torsion_modulus,
        &mut section.stressed_area_y,
        &mut section.stressed_area_z,
    ];
    for (bit, property) in properties.into_iter().enumerate() {
        property.take_if(|_| mask >> bit & 1 == 1);
    }
    section.with_shear_areas(0.0, 0.0)
}

/// Each force or moment in turn loads a short cantilever just beyond what its profile carries.
#[test]
fn no_bound_passes_a_profile_that_fails() {
    let profiles =
        ["IPE 80", "IPE 600", "HEA 1000", "HEM 100", "HEM 300", "W44x335", "W14x730", "W12x14"];
    for profile in profiles.into_iter().chain(["CHS 508x4", "RHS 400x100x4", "SHS 40x8"]) {
        let whole = numbers(profile, 3).with_strength(3.55e5);
        for direction in 1..6 {
            let solve = |section: Section, size: f64| {
                let mut action = [0.0; 6];
                action[direction] = size;
                let load =
                    Load::on_node(2).force(&action[..3]).moment([action[3], action[4], action[5]]);
                let model = Model::space().section("s", section).node(1, [0.0; 3]);
                let model = model.node(2, [1e-3, 0.0, 0.0]).member(Member::beam(1, 1, 2, "s"));
                let model = model.fix(1, Direction::ALL).load_case("c", LoadCase::new([load]));
                analyse(model).solve("c").unwrap().members.remove(0)
            };
            let resistance = solve(whole, 1.0).worst_utilisation().unwrap().recip();
            let lacking = stripped(whole, u8::MAX);
            assert!(solve(lacking, 1.001 * resistance).unverified, "{profile}, {direction}");
            assert!(!solve(lacking, 0.005 * resistance).unverified, "{profile}, {direction}");
        }
    }
}

/// The pass of losses passes over most members by bounds, and a single loss checks them all.
#[test]
fn the_pass_finds_every_unverified_loss() {
    let mut counts = [0; 2];
    for seed in 0..400 {
        let mut maker = maker(seed);
        let mut model = maker.loaded_model();
        for (name, section) in model.sections.clone().iter() {
            let strength = 300.0 * 10_f64.powf(maker.rng.f64());
            let mut section = stripped(section.with_strength(strength), maker.rng.u8(..));
            section.elastic_modulus = section.elastic_modulus.map(|modulus| 1e4 * modulus);
            section.shear_modulus = section.shear_modulus.map(|modulus| 1e4 * modulus);
            model.sections.insert(name, section);
        }
        let Ok(analysis) = Analysis::new(model, solvers()[seed as usize / 2 % 2].clone()) else {
            continue;
        };
        let options = slow().cases(["b"]).impact(1.0 + (seed / 4 % 2) as f64);
        let Ok(losses) = analysis.losses(&options) else { continue };
        for loss in losses.wholes().filter(|loss| loss.consequence > Overload) {
            let alone = analysis
                .without(&loss.id, &losses.options)
                .and_then(|damaged| damaged.solve("b"))
                .unwrap();
            let is_unverified = alone.members.iter().any(|member| member.unverified);
            assert_eq!(loss.unverified_in.is_some(), is_unverified, "seed {seed}, {}", loss.id);
            counts[usize::from(is_unverified)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
}

#[test]
fn a_gravity_of_another_unit_of_length_is_suspect() {
    use LengthUnit::*;
    let is_suspect = |length, gravity: f64| {
        let model = Model::plane()
            .with_units(Units::new(length, ForceUnit::Newton))
            .section("s", steel("HEB 400"))
            .node(1, [0.0, 0.0])
            .node(2, [20.0 / length.metres(), 0.0])
            .member(Member::beam(1, 1, 2, "s"))
            .fix(1, [Ux, Uy, Rz])
            .load_case("g", LoadCase::default().with_gravity([0.0, -gravity]));
        let warnings = analyse(model).solve("g").unwrap().warnings;
        warnings.iter().any(|warning| warning.kind == WarningKind::SuspectUnits)
    };
    for &length in LengthUnit::ALL {
        for other in [Metre, Foot, Inch] {
            assert_eq!(is_suspect(length, 9.81 / other.metres()), length != other);
        }
        assert!(
            [0.1, 1.35].iter().all(|share| !is_suspect(length, share * 9.81 / length.metres()))
        );
    }
    assert!(is_suspect(Millimetre, 1.35 * 10.0) && is_suspect(Metre, 1e4));
}
