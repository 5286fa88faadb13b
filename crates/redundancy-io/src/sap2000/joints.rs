//! What holds the joints: restraints, springs, inactive directions and constraints.

use super::axes::Systems;
use super::catalogue::require_known;
use super::tables::Tables;
use crate::Result;
use crate::building::{Frame, Index, Refusals, Restraint, Row, plain};
use redundancy_model::Direction;
use redundancy_model::math::{Axes, GLOBAL, dot};

pub(super) const LOCAL: [&str; 6] = ["U1", "U2", "U3", "R1", "R2", "R3"];
const FIXED: [&str; 6] = ["UX", "UY", "UZ", "RX", "RY", "RZ"];

fn chosen(flags: [bool; 6]) -> Vec<Direction> {
    Direction::ALL.into_iter().filter(|&direction| flags[direction as usize]).collect()
}

/// `axes` are the joints' own.
pub(super) fn add_supports<'a>(
    tables: &'a Tables,
    systems: &Systems<'a>,
    axes: &[Axes],
    frame: &mut Frame<'a>,
    refusals: &mut Refusals<'a>,
) -> Result<()> {
    for row in tables.rows("JOINT RESTRAINT ASSIGNMENTS") {
        require_known(row, "Joint, U1, U2, U3, R1, R2, R3")?;
        let joint = frame.nodes.named_by(row, "Joint")?;
        frame.hold(joint, axes[joint], &chosen(row.flags(LOCAL, false)?));
    }
    for row in
        tables.rows("JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED|JOINT SPRING ASSIGNMENTS 2 - COUPLED")
    {
        if let Err(error) = require_known(row, "Joint, CoordSys, U1, U2, U3, R1, R2, R3") {
            if !plain(&row.table.name).ends_with("2coupled") {
                return Err(error);
            }
            refusals.add(row, "springs that couple two directions");
        }
        let joint = frame.nodes.named_by(row, "Joint")?;
        let mut fixity = [Restraint::Free; 6];
        for (restraint, key) in fixity.iter_mut().zip(LOCAL) {
            *restraint = Restraint::of_stiffness(row.size(key)?.unwrap_or(0.0));
        }
        let given = systems.axes(row)?.filter(|_| row.has("CoordSys"));
        frame.support(
            row,
            &format!("spring {}", frame.node_id(joint)),
            joint,
            given.unwrap_or(axes[joint]),
            &fixity,
        );
    }
    Ok(())
}

pub(super) fn hold_inactive(tables: &Tables, frame: &mut Frame<'_>) -> Result<()> {
    for row in tables.rows("ACTIVE DEGREES OF FREEDOM").take(1) {
        require_known(row, "UX, UY, UZ, RX, RY, RZ")?;
        if let Some(key) = FIXED.into_iter().find(|key| !row.has(key)) {
            return Err(row.missing(key));
        }
        let inactive = chosen(row.flags(FIXED, true)?.map(|is_active| !is_active));
        for joint in 0..frame.node_count() {
            if frame.is_used(joint) {
                frame.hold(joint, GLOBAL, &inactive);
            }
        }
    }
    Ok(())
}

/// The kinds whose directions follow from an axis, each with what it ties: the translation along
/// the axis and those across it, and the same for the rotations.
const AXIAL_KINDS: [(&str, [bool; 4]); 4] = [
    ("diaphragm", [false, true, true, false]),
    ("plate", [true, false, false, true]),
    ("rod", [true, false, false, false]),
    ("beam", [false, true, false, true]),
];

pub(super) fn add_constraints<'a>(
    tables: &'a Tables,
    systems: &Systems<'a>,
    frame: &mut Frame<'a>,
    refusals: &mut Refusals<'a>,
) -> Result<()> {
    let mut constraints = Index::new("constraint");
    for table in
        tables.all().filter(|table| plain(&table.name).starts_with("constraintdefinitions"))
    {
        table.rows().try_for_each(|row| constraints.insert(row, row.name("Name")?, Vec::new()))?;
    }
    for row in tables.rows("JOINT CONSTRAINT ASSIGNMENTS") {
        let position = constraints.named_by(row, "Constraint")?;
        constraints[position].push(frame.nodes.named_by(row, "Joint")?);
    }
    for position in 0..constraints.len() {
        let row = constraints.row(position);
        let joints = &mut constraints[position];
        // A joint with members leads, if there is one.
        joints.sort_by_key(|&joint| (!frame.is_used(joint), joint));
        joints.dedup();
        if joints.len() > 1 && !add_constraint(row, joints, systems, frame)? {
            refusals
                .add(row, "constraints of another kind, or about a skew axis that is not given");
        }
    }
    Ok(())
}

/// Whether it is of a kind that is read.
fn add_constraint<'a>(
    row: Row<'a>,
    joints: &[usize],
    systems: &Systems<'a>,
    frame: &mut Frame<'a>,
) -> Result<bool> {
    let table = plain(&row.table.name);
    let axes = systems.axes(row)?.unwrap_or(GLOBAL);
    let kind = table.trim_start_matches("constraintdefinitions");
    let mut groups = vec![joints.to_vec()];
    let tied = match AXIAL_KINDS.iter().find(|entry| entry.0 == kind) {
        None if matches!(kind, "body" | "equal") => row.flags(FIXED, true)?,
        None => return Ok(false),
        Some((_, ties)) => {
            let level = |joint: usize, axis: usize| dot(frame.position(joint), axes[axis]);
            let spreads = [0, 1, 2].map(|axis| {
                joints
                    .iter()
                    .map(|&joint| (level(joint, axis) - level(joints[0], axis)).abs())
                    .fold(0.0, f64::max)
            });
            let flat = 1e-6 * spreads.into_iter().fold(0.0, f64::max);
            let found = [2, 1, 0]
                .into_iter()
                .find(|&axis| spreads[axis] <= flat)
                .filter(|_| matches!(kind, "diaphragm" | "plate"));
            let Some(axis) = row.choice(
                "Axis",
                None,
                &[("X", Some(0)), ("Y", Some(1)), ("Z", Some(2)), ("Auto", found)],
            )?
            else {
                return Ok(false);
            };
            if row.flag("MultiLevel", false)? {
                groups[0].sort_by(|&a, &b| level(a, axis).total_cmp(&level(b, axis)));
                groups = groups[0]
                    .chunk_by(|&a, &b| level(b, axis) - level(a, axis) <= flat)
                    .map(<[_]>::to_vec)
                    .collect();
            }
            std::array::from_fn(|direction| {
                ties[2 * (direction / 3) + usize::from(direction % 3 != axis)]
            })
        }
    };
    let swings = [3, 4, 5].map(|direction| tied[direction] && kind != "equal");
    for group in groups {
        for &follower in group[1..].iter() {
            frame.constrain(row, [group[0], follower], axes, tied, swings);
        }
    }
    Ok(true)
}
