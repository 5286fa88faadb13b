//! The columns of each member's results. A new result needs one entry here to appear in every output.
//!
//! The order here is that of the JSON and the screen. In a CSV file, a new column always goes last.

use super::column::Output::{Csv, Json, Screen};
use super::column::{Cell, Column, Unit};
use redundancy_assess::{Check, UTILISATIONS, Utilisation};
use redundancy_assess::{EndForces, MemberResponse};
use redundancy_model::{MemberReport, ModeKind};
use std::sync::LazyLock;

type OfMember = Column<MemberReport>;
type UnderLoad = Column<MemberResponse>;

pub(super) const UNVERIFIED: &str =
    "Whether the member's section lacks a property for a check that could govern.";
pub(super) const RESERVE: &str =
    "The least share of its stiffness that the structure keeps without the member.";
pub(super) const CRITICAL: &str = "Whether the structure becomes a mechanism without the member.";
pub(super) const NEARLY_CRITICAL: &str =
    "Whether only rounded coordinates may hold the structure without the member.";

/// The results of each member that need no loads.
#[doc(hidden)]
pub static REDUNDANCY: LazyLock<Vec<Column<MemberReport>>> = LazyLock::new(|| {
    vec![
        OfMember::new("id", Unit::Id, "The member or spring.", |member| (&member.id).into())
            .only_in(&[Json, Csv]),
        OfMember::new(
            "redundancy",
            Unit::Share,
            "The member's share of the statical indeterminacy.",
            |member| member.redundancy.into(),
        ),
        OfMember::new("reserve", Unit::Share, RESERVE, |member| member.reserve.into()),
        OfMember::new("critical", Unit::Flag, CRITICAL, |member| member.critical.into())
            .only_in(&[Json, Csv]),
        OfMember::new("nearly_critical", Unit::Flag, NEARLY_CRITICAL, |member| {
            member.nearly_critical.into()
        })
        .only_in(&[Json, Csv]),
        OfMember::new("modes", Unit::List, "The name and the redundancy of each mode.", |member| {
            Cell::Modes(&member.modes)
        })
        .only_in(&[Json]),
        mode("axial", |member| member.mode(ModeKind::Axial).into()),
        mode("shear_y", |member| member.mode(ModeKind::ShearY).into()),
        mode("bending_z", |member| member.mode(ModeKind::BendingZ).into()),
        mode("shear_z", |member| member.mode(ModeKind::ShearZ).into()),
        mode("bending_y", |member| member.mode(ModeKind::BendingY).into()),
        mode("torsion", |member| member.mode(ModeKind::Torsion).into()),
        mode("ux", |member| member.mode(ModeKind::Ux).into()),
        mode("uy", |member| member.mode(ModeKind::Uy).into()),
        mode("uz", |member| member.mode(ModeKind::Uz).into()),
        mode("rx", |member| member.mode(ModeKind::Rx).into()),
        mode("ry", |member| member.mode(ModeKind::Ry).into()),
        mode("rz", |member| member.mode(ModeKind::Rz).into()),
    ]
});

/// The results of each member under a load case.
#[doc(hidden)]
pub static UNDER_LOAD: LazyLock<Vec<Column<MemberResponse>>> = LazyLock::new(|| {
    let mut columns = vec![
        UnderLoad::new(
            "end_forces",
            Unit::List,
            "The forces on both ends, in local axes.",
            |member| member.end_forces.as_ref().map(Cell::EndForces).into(),
        )
        .only_in(&[Json]),
        UnderLoad::new(
            "spring_forces",
            Unit::List,
            "A spring's stiffnesses times its deformations.",
            |member| member.spring_forces.as_deref().map(Cell::Numbers).into(),
        )
        .only_in(&[Json]),
        UnderLoad::new(
            "tension",
            Unit::Force,
            "The mean of the axial forces at both ends. It is negative in compression.",
            |member| member.end_forces.as_ref().map(EndForces::tension).into(),
        )
        .only_in(&[Screen]),
        UnderLoad::new(
            "stress",
            Unit::Stress,
            "The largest normal stress along the member.",
            |member| member.stress.into(),
        ),
    ];
    columns.extend(UTILISATIONS.iter().map(utilisation));
    columns.extend([
        UnderLoad::new(
            "worst_utilisation",
            Unit::Ratio,
            "The largest of the utilisations.",
            |member| member.worst_utilisation().into(),
        )
        .headed("worst"),
        UnderLoad::new("unverified", Unit::Flag, UNVERIFIED, |member| {
            member.unverified.then_some(true).into()
        }),
        UnderLoad::new(
            "deflection",
            Unit::Length,
            "The longest translation along the member.",
            |member| member.deflection.into(),
        ),
        UnderLoad::new("slack", Unit::Flag, "Whether a one-way bar carries no force.", |member| {
            member.slack.into()
        }),
        end_force("start_fx", Unit::Force, |member| at_start(member, 0)),
        end_force("start_fy", Unit::Force, |member| at_start(member, 1)),
        end_force("start_fz", Unit::Force, |member| at_start(member, 2)),
        end_force("start_mx", Unit::Moment, |member| at_start(member, 3)),
        end_force("start_my", Unit::Moment, |member| at_start(member, 4)),
        end_force("start_mz", Unit::Moment, |member| at_start(member, 5)),
        end_force("end_fx", Unit::Force, |member| at_end(member, 0)),
        end_force("end_fy", Unit::Force, |member| at_end(member, 1)),
        end_force("end_fz", Unit::Force, |member| at_end(member, 2)),
        end_force("end_mx", Unit::Moment, |member| at_end(member, 3)),
        end_force("end_my", Unit::Moment, |member| at_end(member, 4)),
        end_force("end_mz", Unit::Moment, |member| at_end(member, 5)),
    ]);
    columns
});

fn mode(name: &'static str, value: fn(&MemberReport) -> Cell<'_>) -> OfMember {
    OfMember::new(name, Unit::Share, "The redundancy of one mode.", value).only_in(&[Csv])
}

fn end_force(name: &'static str, unit: Unit, value: fn(&MemberResponse) -> Cell<'_>) -> UnderLoad {
    UnderLoad::new(name, unit, "One of the forces on an end, in local axes.", value).only_in(&[Csv])
}

fn at_start(member: &MemberResponse, direction: usize) -> Cell<'_> {
    component(member.end_forces.as_ref().map(|forces| &forces.start), direction)
}

/// A spring's forces are those on its end.
fn at_end(member: &MemberResponse, direction: usize) -> Cell<'_> {
    let forces = member.end_forces.as_ref().map(|forces| &forces.end);
    component(forces.or(member.spring_forces.as_ref()), direction)
}

/// `direction` counts the six of space, of which a plane structure has three.
fn component(forces: Option<&Vec<f64>>, direction: usize) -> Cell<'static> {
    match forces.map(Vec::as_slice) {
        Some(&[x, y, moment]) => {
            [Some(x), Some(y), None, None, None, Some(moment)][direction].into()
        }
        Some(forces) => forces.get(direction).copied().into(),
        None => Cell::Empty,
    }
}

fn utilisation(&Utilisation { check, key, meaning, .. }: &Utilisation) -> UnderLoad {
    let column = UnderLoad::new(key, Unit::Ratio, meaning, move |member| {
        member.utilisation_in(check).into()
    });
    if check == Check::Stress { column } else { column.headed(&check.to_string()) }
}
