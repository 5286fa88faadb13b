//! Units, profiles and grades, against published tables.

use crate::analyse;
use crate::verdict_of;
use redundancy_assess::Assess;
use redundancy_assess::LossOptions;
use redundancy_model::Direction::*;
use redundancy_model::{
    Amount, BucklingCurve, Edit, ForceUnit, Grade, LengthUnit, Load, LoadCase, Member, Model,
    Notation, Profile, Section, Units, WarningKind,
};

const N_CM: Units = Units::new(LengthUnit::Centimetre, ForceUnit::Newton);
const N_MM: Units = Units::new(LengthUnit::Millimetre, ForceUnit::Newton);
const KIP_IN: Units = Units::new(LengthUnit::Inch, ForceUnit::Kip);

fn steel(profile: &str, grade: &str) -> Section {
    Section::of_steel(profile.parse().unwrap(), grade.parse().unwrap())
}

/// A, the strong and the weak inertia, the strong modulus, and J.
#[track_caller]
fn assert_published(name: &str, units: Units, published: [f64; 5], tolerances: [f64; 2]) {
    let section = steel(name, "S235").filled(units, 3);
    let found = [
        section.area,
        section.inertia_y,
        section.inertia_z,
        section.modulus_y,
        section.torsion_constant,
    ];
    for (index, (found, published)) in found.into_iter().zip(published).enumerate() {
        let error = found.unwrap() / published - 1.0;
        assert!(error.abs() < tolerances[index / 4], "{name}: {found:?} is not {published}");
    }
}

#[test]
fn european_profiles_have_their_tabulated_constants() {
    let table = [
        ("IPE 100", [10.32, 171.0, 15.92, 34.20, 1.20]),
        ("IPE 240", [39.12, 3892.0, 283.6, 324.3, 12.88]),
        ("IPE 600", [156.0, 92_080.0, 3387.0, 3069.0, 165.4]),
        ("HEA 200", [53.83, 3692.0, 1336.0, 388.6, 20.98]),
        ("HEA 500", [197.5, 86_970.0, 10_370.0, 3550.0, 309.3]),
        ("HEB 300", [149.1, 25_170.0, 8563.0, 1678.0, 185.0]),
        ("HEB 1000", [400.0, 644_700.0, 16_280.0, 12_890.0, 1254.0]),
        ("HEM 300", [303.1, 59_200.0, 19_400.0, 3482.0, 1408.0]),
    ];
    for (name, published) in table {
        assert_published(name, N_CM, published, [1e-3, 5e-3]);
    }
}

/// EN 10210-2 and EN 10219-2 give three digits.
#[test]
fn hollow_sections_have_their_tabulated_constants() {
    let table = [
        ("CHS 168.3x8", [40.3, 1297.0, 1297.0, 154.0, 2595.0]),
        ("SHS 100x5", [18.7, 279.0, 279.0, 55.9, 439.0]),
        ("RHS 200x100x8", [44.8, 2234.0, 739.0, 223.0, 1804.0]),
        ("CFSHS 100x5", [18.4, 271.0, 271.0, 54.2, 441.0]),
    ];
    for (name, published) in table {
        assert_published(name, N_CM, published, [4e-3; 2]);
    }
}

/// AISC computes from dimensions with more digits than it prints.
#[test]
fn w_shapes_have_their_tabulated_constants_and_weigh_what_they_are_named() {
    let table = [
        ("W14x90", [26.5, 999.0, 362.0, 143.0, 4.06]),
        ("W8x31", [9.13, 110.0, 37.1, 27.5, 0.536]),
        ("W18x50", [14.7, 800.0, 40.1, 88.9, 1.24]),
        ("W24x76", [22.4, 2100.0, 82.5, 176.0, 2.68]),
    ];
    for (name, published) in table {
        assert_published(name, KIP_IN, published, [0.01, 0.03]);
    }
    let names = Profile::all_rolled().map(|profile| profile.to_string());
    let shapes: Vec<_> = names.filter(|name| name.starts_with('W')).collect();
    assert_eq!(shapes.len(), 289);
    for name in shapes {
        let pounds: f64 = name.split_once('x').unwrap().1.parse().unwrap();
        let area = steel(&name, "A992").filled(KIP_IN, 3).area.unwrap();
        assert!((490.0 / 144.0 * area / pounds - 1.0).abs() < 0.025, "{name}: {area}");
    }
}

#[test]
fn the_curve_and_the_strength_follow_the_profile() {
    use BucklingCurve::*;
    // EN 1993-1-1, Tables 6.2 and 3.1. In space the weak axis decides.
    let table = [
        ("IPE 300", "S235", [A, B], 235.0),
        ("HEB 300", "S355", [B, C], 355.0),
        ("W14x426", "S355", [B, C], 335.0),
        ("HFSHS 100x5", "S275", [A, A], 275.0),
        ("SHS 100x5", "S275", [C, C], 275.0),
        ("CFRHS 100x50x4", "S355", [C, C], 355.0),
        ("W14x90", "A992", [Aisc, Aisc], 344.7379),
    ];
    for (profile, grade, curves, strength) in table {
        let filled = [2, 3].map(|dimension| steel(profile, grade).filled(N_MM, dimension));
        assert_eq!(filled.map(|section| section.buckling_curve.unwrap()), curves, "{profile}");
        assert_eq!(filled[0].strength, Some(strength), "{profile}");
        assert_eq!(filled[0].inertia_z, filled[1].inertia_y);
    }
}

#[test]
fn the_usual_spellings_are_read_and_a_slip_gets_the_nearest_name() {
    let spellings = [
        ("ipe240", "IPE 240"),
        ("HE 300 B", "HEB 300"),
        ("HE200A", "HEA 200"),
        ("IPB 300", "HEB 300"),
        ("W14X90", "W14x90"),
        ("W360x134", "W14x90"),
        ("RO 168,3x8", "CHS 168.3x8"),
        ("SHS100/100/5.0", "SHS 100x5"),
        ("RHS 200×100×8", "RHS 200x100x8"),
        ("CHSHF168.3/8", "HFCHS 168.3x8"),
        ("HEB 220 | DIN 1025-2:1995", "HEB 220"),
        ("SHS 100x5 | EN 10210-2:2006 | Condesa", "HFSHS 100x5"),
        ("RRO 200x100x8 | EN 10219-2", "CFRHS 200x100x8"),
        ("RO 88.9x4 | DIN 2448", "CHS 88.9x4"),
    ];
    for (given, name) in spellings {
        assert_eq!(given.parse::<Profile>().unwrap().to_string(), name);
    }
    for profile in Profile::all_rolled() {
        assert_eq!(profile.to_string().parse::<Profile>().unwrap(), profile);
    }
    let slips = [
        ("IPE 250", "\"IPE 240\""),
        ("W360x54", "\"W14x38\""),
        ("W14x91", "\"W14x90\""),
        ("CHS 100", "diameter and its wall"),
        ("SHS 40x30", "too thick"),
        ("RHS 100x200x8", "longer side first"),
        ("", "named like"),
    ];
    for (given, advice) in slips {
        let refusal = given.parse::<Profile>().unwrap_err().to_string();
        assert!(refusal.contains(advice), "{refusal}");
    }
    for (given, name) in [
        ("S 235", "S235"),
        ("S355J2H", "S355"),
        ("S235 | EN 1993-1-1:2005-05", "S235"),
        ("ASTM A572 Gr. 50", "A572 50"),
    ] {
        assert_eq!(given.parse::<Grade>().unwrap().to_string(), name);
    }
    assert!("S2350".parse::<Grade>().unwrap_err().to_string().contains("did you mean \"S235\""));
}

/// Of 4 m, with 10 kN at its tip.
fn cantilever(units: Units, section: Section) -> Model {
    let load = Load::on_node(2).force([0.0, -1e4 / units.force.newtons()]);
    let model = Model::plane().with_units(units).section("s", section).node(1, [0.0, 0.0]);
    let model = model.node(2, [4.0 / units.length.metres(), 0.0]).fix(1, [Ux, Uy, Rz]);
    model.member(Member::beam(1, 1, 2, "s")).load_case("p", LoadCase::new([load]))
}

#[test]
fn a_named_beam_has_one_stress_in_all_units() {
    for &length in LengthUnit::ALL {
        for &force in ForceUnit::ALL {
            let model = cantilever(Units::new(length, force), steel("IPE 240", "S235"));
            let response = analyse(model).solve("p").unwrap();
            // 40 kN m over 324.3 cm³.
            let is_imperial = matches!(length, LengthUnit::Foot | LengthUnit::Inch);
            let shown = response.notation.text(Amount::Stress, response.members[0].stress.unwrap());
            assert_eq!(shown, if is_imperial { "17.89 ksi" } else { "123.3 MPa" });
            // It is compact, and its plastic modulus is 366.6 cm³.
            assert!((response.members[0].utilisation.unwrap() - 40e3 / 366.6 / 235.0).abs() < 1e-4);
            assert_eq!(response.notation.number(Amount::Force, -1.1e-13 / force.newtons()), "0");
        }
    }
    assert_eq!(Notation::new(None).text(Amount::Stress, 2.5), "2.500");
}

#[test]
fn numbers_in_another_unit_put_the_verdict_in_doubt() {
    let doubts = |model: Model| {
        let analysis = analyse(model);
        let response = analysis.solve("p").unwrap();
        let losses = analysis.losses(&LossOptions::default().cases(["p"])).unwrap();
        for verdict in [&verdict_of(&response), losses.verdict()] {
            let is_doubted = verdict.join(" ").contains("the units may be wrong");
            assert_eq!(is_doubted, !response.warnings.is_empty(), "{verdict:?}");
        }
        response.warnings.iter().map(ToString::to_string).collect::<String>()
    };
    let beam = steel("IPE 240", "S235");
    assert_eq!(doubts(cantilever(Units::KN_M, beam.with_strength(1e5))), "");
    assert!(doubts(cantilever(Units::KN_M, beam.with_strength(235e6))).contains("`strength`"));
    assert!(doubts(cantilever(Units::KN_M, beam.with_density(7850.0))).contains("grade's 7.850"));
    let mut unnamed = beam.with_strength(235e3);
    unnamed.grade = None;
    for (modulus, strength, doubt) in [
        (2.1e8, 235e3, None),
        (3e7, 2e3, None),
        (2.1e8, 235e6, Some("is 1.119 times its `E`")),
        (2.1e11, 235e3, Some("is 1.119e-6 times its `E`")),
    ] {
        (unnamed.elastic_modulus, unnamed.shear_modulus) = (Some(modulus), Some(modulus / 2.6));
        let found = doubts(cantilever(Units::KN_M, unnamed.with_strength(strength)));
        assert!(doubt.map_or(found.is_empty(), |doubt| found.contains(doubt)), "{found}");
    }
    let in_metres = cantilever(Units::KN_M, beam);
    let mislabelled =
        in_metres.with_units(Units::new(LengthUnit::Millimetre, ForceUnit::Kilonewton));
    assert!(doubts(mislabelled).contains("is 240.0 mm deep"));
}

#[test]
fn a_given_key_wins_and_a_saved_model_keeps_only_the_names() {
    let mut section = steel("IPE 240", "S235").with_strength(1e5);
    let model = cantilever(Units::KN_M, section);
    let mut analysis = analyse(model.clone());
    assert!(
        (analysis.solve("p").unwrap().members[0].utilisation.unwrap() - 400.0 / 366.6).abs() < 1e-3
    );
    assert_eq!(analysis.model(), model);

    section.area = Some(1.0);
    analysis.apply(&Edit::change_sections([("s".into(), section)])).unwrap();
    let warnings = analysis.report().unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.kind == WarningKind::Assumed));

    let mut without_units = model;
    without_units.units = None;
    assert!(without_units.validate().unwrap_err().to_string().contains("units"));
}

/// Each line of the list has a series and its masses, as metric=customary. They are from the AISC Shapes Database, version 15.0.
#[test]
fn every_metric_name_of_a_w_shape_is_that_of_its_customary_twin() {
    let mut count = 0;
    for line in include_str!("w_shapes.txt").lines() {
        let mut pairs = line.split(' ').map(|pair| pair.split_once('=').unwrap());
        let (metric, customary) = pairs.next().unwrap();
        for (mass, weight) in pairs {
            let profile: Profile = format!("{metric}X{mass}").parse().unwrap();
            assert_eq!(profile.to_string(), format!("{customary}x{weight}"));
            count += 1;
        }
    }
    assert_eq!(count, 283);
}

#[test]
fn a_tube_of_unknown_make_has_the_constants_of_a_hot_finished_one() {
    let [unknown, hot] = ["RHS 200x100x8", "HFRHS 200x100x8"].map(|name| {
        let mut section = steel(name, "S355").filled(N_MM, 3);
        (section.profile, section.buckling_curve) = (None, None);
        section
    });
    assert_eq!(unknown, hot);
}
