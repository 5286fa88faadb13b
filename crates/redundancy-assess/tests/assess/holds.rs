//! What holds a member, and so the lengths over which it is checked.

use crate::afresh::assert_near;
use crate::standards::{down, first, pushed, solve, span, steel, utilisation};
use crate::{analyse, solvers};
use redundancy_assess::{Assess, Check, Consequence, LossOptions};
use redundancy_model::Direction::{self, Rx, Ry, Rz, Ux, Uy, Uz};
use redundancy_model::{Analysis, Link, Load, LoadCase, Member, Model, Section, Units};
use std::f64::consts::PI;

/// An HEB 200 of 8 m under 100 kN, with whatever `add` attaches to the node `n` in its middle.
fn strut_with(add: impl Fn(Model) -> Model) -> Model {
    let mut model = span(steel("HEB 200", "S355"), 8.0, [pushed(100.0)]).node("n", [4.0, 0.0, 0.0]);
    model.members = vec![Member::beam("m", "a", "n", "s"), Member::beam("m2", "n", "b", "s")];
    add(model)
}

#[test]
fn a_node_holds_only_what_it_can() {
    let over = |lengths: [f64; 3]| {
        let mut model = span(steel("HEB 200", "S355"), 1.0, [pushed(100.0)]);
        let member = &mut model.members[0];
        [member.buckling_length_y, member.buckling_length_z, member.buckling_length_lt] =
            lengths.map(Some);
        utilisation(model, Check::Buckling)
    };
    let tie = |at: [f64; 3]| {
        move |model: Model| {
            model.node("t", at).member(Member::bar("tie", "n", "t", "s")).fix("t", [Ux, Uy, Uz])
        }
    };
    let corbel = |model: Model| {
        model.node("t", [4.0, 0.3, 0.0]).member(Member::beam("corbel", "n", "t", "s"))
    };
    for (model, lengths) in [
        (strut_with(|model| model), [8.0; 3]),
        (strut_with(corbel), [8.0; 3]),
        (strut_with(tie([4.0, 0.0, 3.0])), [4.0, 8.0, 8.0]),
        (strut_with(tie([4.0, 3.0, 0.0])), [8.0, 4.0, 8.0]),
        (strut_with(|model| model.fix("n", [Uy, Uz])), [4.0, 4.0, 8.0]),
        (strut_with(|model| model.fix("n", [Uy, Uz, Rx])), [4.0; 3]),
    ] {
        assert_near(
            utilisation(model, Check::Buckling),
            over(lengths),
            1e-9,
            &format!("{lengths:?}"),
        );
    }
    // A beam holds only as long as its own other end is held.
    let propped = strut_with(|model| {
        let model =
            model.node("t", [4.0, 2.0, 0.0]).node("u", [4.0, 4.0, 0.0]).fix("u", Direction::ALL);
        model.member(Member::beam("near", "n", "t", "s")).member(Member::beam("far", "t", "u", "s"))
    });
    let analysis = analyse(propped);
    let after = analysis.without("far", &LossOptions::default()).unwrap().solve("c").unwrap();
    assert_near(
        after.members[1].utilisation_in(Check::Buckling).unwrap(),
        over([8.0; 3]),
        0.02,
        "after the loss",
    );
    assert!(
        analysis.solve("c").unwrap().members[1].worst_utilisation().unwrap() < 0.5 * over([8.0; 3])
    );
}

#[test]
fn only_a_stiff_or_an_anchored_beam_prevents_twisting() {
    // Two girders of 12 m side by side, with the nodes `n` and `o` in their middles.
    let girders = || {
        let mut model =
            span(steel("IPE 400", "S355"), 12.0, ["m", "m2", "t", "t2"].map(|id| down(id, 9.0)));
        model = model
            .section("x", steel("IPE 160", "S355"))
            .section("rod", steel("CHS 21.3x2", "S355"));
        model.members.clear();
        for (id, start, end) in
            [("m", "a", "n"), ("m2", "n", "b"), ("t", "c", "o"), ("t2", "o", "d")]
        {
            model = model.member(Member::beam(id, start, end, "s"));
        }
        let model = model
            .node("n", [6.0, 0.0, 0.0])
            .node("o", [6.0, 3.0, 0.0])
            .node("c", [0.0, 3.0, 0.0])
            .node("d", [12.0, 3.0, 0.0]);
        model.fix("c", [Ux, Uy, Uz, Rx]).fix("d", [Uy, Uz, Rx])
    };
    let pinned = |member: Member| member.with_releases([Ry, Rz], [Ry, Rz]);
    let diaphragm = || Link::new("o", "n").only([Ux, Uy, Rz]);
    let across = || Member::beam("across", "n", "o", "x");
    let to_a_wall = |model: Model| {
        model
            .node("w", [6.0, 6.0, 0.0])
            .fix("w", [Ux, Uy, Uz])
            .member(Member::bar("tie", "o", "w", "x"))
    };
    let above = |member: Member| {
        girders().node("top", [6.0, 0.0, 3.0]).fix("top", [Ux, Uy, Rx, Ry, Rz]).member(member)
    };
    let anchored = to_a_wall(girders().member(pinned(across())));
    for (what, model, holds) in [
        ("nothing", girders(), false),
        ("a rigid joint", girders().member(across()), true),
        ("a hinged beam to its twin", girders().member(pinned(across())), false),
        ("the same with a tie", anchored.clone(), true),
        ("a link to its twin", girders().link(diaphragm()), false),
        ("that link with a tie", to_a_wall(girders().link(diaphragm())), true),
        ("a whole link", girders().link(Link::new("o", "n")), true),
        ("a post", above(Member::beam("post", "n", "top", "x").with_y_axis([1.0, 0.0, 0.0])), true),
        (
            "a hinged post",
            above(Member::beam("post", "n", "top", "x").with_releases([Ry, Rz], [])),
            false,
        ),
        ("a thin rod", above(Member::beam("rod", "n", "top", "rod")), false),
    ] {
        let found = utilisation(model, Check::LateralTorsional);
        assert!(if holds { found < 0.9 } else { found > 1.79 }, "{what}: {found}");
    }
    let after =
        analyse(anchored).without("tie", &LossOptions::default()).unwrap().solve("c").unwrap();
    assert!(after.members[0].worst_utilisation() > Some(1.79));
}

#[test]
fn a_restrained_member_stays_straight_however_it_is_divided() {
    let [whole, divided] =
        [span(steel("HEB 200", "S355"), 8.0, [pushed(100.0)]), strut_with(|model| model)].map(
            |mut model| {
                model.members.iter_mut().for_each(|member| member.restrained = true);
                solve(model).buckling_factor.unwrap()
            },
        );
    assert_near(whole, PI * PI * 2.1e8 * 5696e-8 / 64.0 / 100.0, 0.02, "about the strong axis");
    assert_near(divided, whole, 1e-3, "divided");
}

#[test]
fn a_soft_hold_counts_by_the_buckling_factor_and_a_slender_brace_does_not() {
    let under =
        |force: f64, model: Model| solve(model.load_case("c", LoadCase::new([pushed(force)])));
    let mut thread = steel("HEB 200", "S355");
    thread.area = Some(1e-9);
    let held_by_a_thread = strut_with(|model| {
        let model =
            model.section("thread", thread).node("t", [4.0, 3.0, 0.0]).fix("t", [Ux, Uy, Uz]);
        model.member(Member::bar("tie", "n", "t", "thread"))
    });
    let [soft, free] = [held_by_a_thread, strut_with(|model| model)]
        .map(|model| under(600.0, model).members[0].worst_utilisation().unwrap());
    assert!(free > 1.15);
    assert_near(soft, free, 0.01, "on a thread");

    // The slender one brings the factor close to 1, which is nothing to the stocky one beside it.
    let stocky = span(steel("HEB 200", "S355"), 3.0, [pushed(1500.0)]);
    let slender = Member::beam("slender", "a", "b", "tube").with_releases([Ry, Rz], [Ry, Rz]);
    let both = solve(stocky.clone().section("tube", steel("CHS 76.1x3", "S355")).member(slender));
    assert!(both.buckling_factor < Some(1.5));
    assert!(both.members[0].worst_utilisation() < first(stocky).worst_utilisation());
}

#[test]
fn a_plane_model_buckles_out_of_its_plane_unless_it_is_restrained() {
    let strut = |section: Section, restrained: bool| {
        let mut model = Model::plane()
            .with_units(Units::KN_M)
            .section("s", section)
            .node("a", [0.0, 0.0])
            .node("b", [5.0, 0.0]);
        model.members = ["m", "twin"].map(|id| Member::bar(id, "a", "b", "s")).into();
        model.members.iter_mut().for_each(|member| member.restrained = restrained);
        let model = model
            .fix("a", [Ux, Uy])
            .fix("b", [Uy])
            .load_case("c", LoadCase::new([Load::on_node("b").force([-1500.0, 0.0])]));
        analyse(model).losses(&LossOptions::default().cases(["c"]).impact(1.0)).unwrap()
    };
    let profile = steel("IPE 300", "S355");
    let free = strut(profile, false);
    assert_near(
        free.members[0].after.worst_utilisation().unwrap().1.value,
        3.6,
        0.005,
        "the weak axis",
    );
    assert!(free.verdict().join(" ").contains("mark it as `restrained`"));
    assert_eq!(strut(profile, true).members[0].consequence, Consequence::Stands);

    let numbers = Section::plane_beam(2.1e8, 53.8e-4, 8356e-8).with_strength(3.55e5);
    assert_eq!(
        [false, true].map(|it| strut(numbers, it).members[0].consequence),
        [Consequence::Unverified, Consequence::Stands]
    );
}

#[test]
fn a_wrong_length_is_refused() {
    let mut model = span(steel("IPE 300", "S355"), 5.0, []);
    model.members[0].buckling_length_lt = Some(-1.0);
    let error = Analysis::new(model, solvers()[0].clone()).err().unwrap().to_string();
    assert!(error.contains("member \"m\" has the buckling_length_lt -1.0"), "{error}");
}
