//! The options of losses, from their keywords.

use pyo3::prelude::*;
use redundancy::LossOptions;

/// Which members to lose, and under which loads.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Losing {
    cases: Vec<String>,
    members: Option<Vec<String>>,
    together: Vec<Vec<String>>,
    each_node: bool,
    each_support: bool,
    impact: f64,
    keep_loads: bool,
    max_rotation: f64,
    max_deflection: Option<f64>,
    stability: bool,
    end_forces: bool,
}

impl Losing {
    pub fn options(self) -> LossOptions {
        let mut options = LossOptions::default()
            .cases(self.cases)
            .each_node(self.each_node)
            .each_support(self.each_support)
            .impact(self.impact)
            .keep_loads(self.keep_loads)
            .max_rotation(self.max_rotation)
            .stability(self.stability)
            .end_forces(self.end_forces);
        if let Some(members) = self.members {
            options = options.members(members);
        }
        if let Some(length) = self.max_deflection {
            options = options.max_deflection(length);
        }
        for members in self.together {
            options = options.together(members);
        }
        options
    }
}
