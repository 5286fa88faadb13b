//! Restates an engine's troubles in nodes and members.

use crate::description::{Error, Id, Warning, WarningKind};
use crate::mechanics::Structure;
use crate::mechanics::dofs::Dofs;
use redundancy_core::Engine;

/// Half a unit in the last of the six decimals that are printed.
pub(crate) const PRINTED_ACCURACY: f64 = 5e-7;
/// A member stands out if it is this many times stiffer or softer than is usual.
const OUTSTANDING: f64 = 1e4;

/// `removed` are the members that the edit takes away.
pub fn explain(
    error: redundancy_core::Error,
    structure: &Structure,
    dofs: &Dofs,
    removed: &[Id],
) -> Error {
    use redundancy_core::Error::{IllConditioned, Mechanism, Singular};
    let mechanism = |count, motion: &[_]| Error::Mechanism {
        count,
        removed: removed.to_vec(),
        moving: dofs.movements(structure, motion),
        tolerance: None,
    };
    match error {
        Singular { mechanisms, motion, .. } => mechanism(Some(mechanisms), &motion),
        Mechanism { motion, .. } => mechanism(None, &motion),
        IllConditioned { dof, .. } => match dofs.movements(structure, &[(dof, 1.0)]).pop() {
            Some(softest) => {
                let (member, cause) = cause_at(structure, dofs, &softest.node);
                Error::IllConditioned { softest, member, cause }
            }
            None => error.into(),
        },
        other => other.into(),
    }
}

/// The warning for results whose error shows in print.
pub(crate) fn lost_accuracy(
    structure: &Structure,
    dofs: &Dofs,
    engine: &Engine,
) -> Option<Warning> {
    let error = engine.estimated_error();
    if error <= PRINTED_ACCURACY {
        return None;
    }
    let node = dofs.movements(structure, &[(engine.worst_dof().0, 1.0)]).pop()?.node;
    let (member, cause) = cause_at(structure, dofs, &node);
    let message = format!(
        "the model is badly conditioned, so a redundancy may be off by {error:.0e}: {cause}"
    );
    Some(Warning::new(WarningKind::LostAccuracy, message).at_nodes([node]).in_members(member))
}

/// The member to blame for the digits that are lost at a node, and what to do.
fn cause_at(structure: &Structure, dofs: &Dofs, node: &Id) -> (Option<Id>, String) {
    let mut sizes = Vec::new();
    for &key in &structure.order {
        let rows = dofs.rows(structure, key);
        let size = |row: &redundancy_core::Mode| {
            row.stiffness() * row.entries().iter().map(|entry| entry.1 * entry.1).sum::<f64>()
        };
        let stiffest = rows.iter().map(size).fold(0.0, f64::max);
        if stiffest > 0.0 {
            sizes.push((stiffest, key, structure.length(key)));
        }
    }
    sizes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_at_node = |key| structure.ends(key).iter().any(|&end| structure.node_id(end) == node);
    let has_members = sizes.iter().any(|entry| is_at_node(entry.1));
    // A node that only leads others has no members of its own.
    let mut at_node = sizes.iter().filter(|entry| !has_members || is_at_node(entry.1));
    let Some(&(softest_here, ..)) = at_node.clone().next() else { return (None, String::new()) };
    let softest = sizes[0];
    let usual = sizes[(sizes.len() - 1) / 2].0;
    let (stiffest, key, length) = at_node.next_back().copied().unwrap_or(softest);

    let ratio = stiffest / usual.min(softest_here);
    let id = structure.id(key);
    if ratio >= OUTSTANDING && softest.0 * OUTSTANDING > usual {
        let cause = format!(
            "member {id:?}, of length {length:.1e}, is {ratio:.0e} times stiffer than others. Make it \
             less stiff, or put a rigid link in its place"
        );
        (Some(id.clone()), cause)
    } else if softest.0 * OUTSTANDING <= usual {
        let ratio = usual / softest.0;
        let id = structure.id(softest.1);
        let cause = format!("member {id:?} is {ratio:.0e} times softer than most. Make it stiffer");
        (Some(id.clone()), cause)
    } else {
        let cause = format!(
            "at member {id:?} the structure is very slender or finely divided, or nearly a mechanism. \
             Use fewer, longer members, or give the model a tolerance"
        );
        (Some(id.clone()), cause)
    }
}
