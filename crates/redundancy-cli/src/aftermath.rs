//! What comes of the one loss that is shown in detail.

use redundancy::MemberLoss;
use redundancy::assess::Redistribution;
use redundancy::model::{counted, some_of};
use redundancy::{Consequence, Losses, Project, Result, model};

pub(crate) enum Aftermath {
    Redistribution(Redistribution),
    /// The text completes "Losing this member …".
    Collapse(String),
}

impl Aftermath {
    /// In the loss's worst case.
    pub(crate) fn of(project: &Project, losses: &Losses, loss: &MemberLoss) -> Result<Self> {
        let damaged = project.without(&loss.id, &losses.options)?;
        let nodes = counted(loss.moving_nodes.unwrap_or(0), "node");
        let collapse = match damaged.redistribution(loss.worst_case()) {
            Ok(found) if loss.consequence != Consequence::Collapse => {
                return Ok(Self::Redistribution(found));
            }
            Ok(_) if loss.critical => format!("makes one more mechanism, which frees {nodes}"),
            Ok(_) => format!("leaves the load on {nodes} with nothing to carry it"),
            Err(model::Error::Mechanism { moving, .. }) => {
                let motions = some_of(moving.iter().map(ToString::to_string));
                format!("makes a mechanism, in which {motions}")
            }
            Err(error) => return Err(error.into()),
        };
        Ok(Self::Collapse(collapse))
    }
}
