//! Who can be measured, in which operations, and in how much memory. Nothing here depends on a name.

use crate::declaration::{Declaration, Memory};
use crate::op::{Op, Stage};
use crate::stock::MEMORY_OF_EDITS;
use redundancy_core::{Bytes, dense_memory, paper_memory, paper_memory_in_blocks};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// For a method that states none: all of R and K⁻¹, and a tenth more.
const USUAL_MEMORY: Memory = Memory { modes_squared: 8.8, modes_by_dofs: 0.0, dofs_squared: 8.8 };

/// A candidate's role in a run and in its report. A run lists them in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    #[default]
    Dense,
    /// A dense backend entered a second time. It has comparisons, but no rows.
    Control,
    /// A dense backend with every update in its library's own kernel.
    Native,
    Sparse,
    /// The paper's algorithms in a library's own calls.
    Stock,
    /// Somebody else's method, in Rust or as an outside program.
    Peer,
}

/// An outside program that takes a candidate's turns.
#[derive(Clone, Debug, PartialEq)]
pub enum Program {
    /// The Python scripts that are part of this crate.
    Bundled,
    File(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub name: String,
    pub kind: Kind,
    pub declaration: Declaration,
    /// For a native or a stock row, the dense backend on the same library.
    pub backend: Option<String>,
    /// Without one, this program takes its turns.
    pub program: Option<Program>,
    /// Whether threads may go on spinning after its turn, as those of OpenBLAS do.
    pub spins: bool,
}

impl Candidate {
    pub fn new(name: impl Into<String>, kind: Kind, declaration: Declaration) -> Self {
        Self { name: name.into(), kind, declaration, backend: None, program: None, spins: false }
    }

    /// A peer whose turns an outside program takes.
    pub fn outside(name: impl Into<String>, declaration: Declaration, program: Program) -> Self {
        Self { program: Some(program), spins: true, ..Self::new(name, Kind::Peer, declaration) }
    }

    /// Dense backends take their turns in one process, on one set of matrices.
    pub fn shares_matrices(&self) -> bool {
        matches!(self.kind, Kind::Dense | Kind::Control | Kind::Native)
    }

    pub fn offers(&self, op: Op) -> bool {
        self.declaration.offers.contains(&op)
    }

    /// Roughly what it allocates while it is timed, where that weighs on the time.
    pub fn timed_allocation(&self, stage: Stage, dofs: usize, modes: usize) -> Bytes {
        match stage {
            // Beyond a gigabyte, the arithmetic takes so long that the pages do not count.
            Stage::Paper => self.memory(stage, dofs, modes)[1].min(Bytes(1 << 30)),
            Stage::Fresh => self.memory(stage, dofs, modes)[0],
            Stage::Recompute if self.kind == Kind::Peer => self.memory(stage, dofs, modes)[0],
            // A factor of a structure in space grows like this.
            Stage::SparseAnalysis => Bytes::of_numbers(50.0 * (dofs as f64).powf(4.0 / 3.0)),
            _ => Bytes(0),
        }
    }

    /// The least memory in which it can do the stage, and the most that it would take.
    pub fn memory(&self, stage: Stage, dofs: usize, modes: usize) -> [Bytes; 2] {
        let is_stock_edit = self.kind == Kind::Stock && stage == Stage::Edits;
        if let Some(stated) =
            if is_stock_edit { Some(MEMORY_OF_EDITS) } else { self.declaration.memory }
        {
            return [stated.bytes(dofs, modes); 2];
        }
        match stage {
            // Only a symbolic factorisation knows the size, and the worker reports that.
            _ if stage.is_sparse() => {
                [Bytes(0), self.timed_allocation(Stage::SparseAnalysis, dofs, modes)]
            }
            Stage::Limits => [Bytes(0); 2],
            _ if !self.shares_matrices() => [USUAL_MEMORY.bytes(dofs, modes); 2],
            Stage::Paper => [paper_memory_in_blocks(dofs, modes), paper_memory(dofs, modes)],
            _ => [dense_memory(dofs, modes); 2],
        }
    }
}
