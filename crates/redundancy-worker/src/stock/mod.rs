//! The paper's experiment: its Algorithms 1 to 3 and its recomputation, in one library's own calls.

mod algorithms;
mod full;
mod in_faer;
mod in_nalgebra;
#[cfg(feature = "openblas")]
mod in_ndarray;

use crate::algorithm::{Algorithm, Fault};
use crate::candidate::{Candidate, Kind};
use crate::declaration::{Declaration, Memory};
use crate::op::Op;
use crate::registry::Registry;
use algorithms::Matrices;
use full::Full;
use redundancy_auto::Backend;
use redundancy_core::BackendInfo;

/// All of R, A and K⁻¹, or two of them beside the engine that they start from.
pub(crate) const MEMORY_OF_EDITS: Memory =
    Memory { modes_squared: 12.5, modes_by_dofs: 1.5, dofs_squared: 12.5 };
/// Those three, and the temporaries of equation 4.
const MEMORY: Memory = Memory { modes_squared: 9.0, modes_by_dofs: 26.0, dofs_squared: 26.0 };

const NOT_POSITIVE: &str = "K is not positive definite";

/// All the arithmetic on more than a few numbers.
trait Library {
    /// Sets the library's number of threads for the whole process.
    fn use_threads(threads: usize);
    /// `matrix * thin`, for one or two columns.
    fn times(matrix: &Full, thin: &Full) -> Full;
    /// `matrixᵀ * thin`.
    fn transposed_times(matrix: &Full, thin: &Full) -> Full;
    /// `matrix += left * rightᵀ`, in place.
    fn add_outer(matrix: &mut Full, left: &Full, right: &Full);
    /// K⁻¹ from Aᵀ and C, and `r -= A K⁻¹ Aᵀ C`.
    fn equation_4(transposed: &Full, c: &[f64], r: &mut Full) -> Result<Full, Fault>;
}

fn start<L: Library + 'static>(threads: usize) -> Box<dyn Algorithm> {
    L::use_threads(threads);
    Box::new(Matrices::<L>::new(threads))
}

/// Enters the stock row of the library behind a backend, if there is one.
pub fn enter(backend: Backend, registry: &mut Registry) {
    let make: fn(usize) -> Box<dyn Algorithm> = match backend {
        Backend::Faer => start::<in_faer::Faer>,
        #[cfg(feature = "openblas")]
        Backend::Ndarray => start::<in_ndarray::Ndarray>,
        Backend::Nalgebra => start::<in_nalgebra::Nalgebra>,
        _ => return,
    };
    let Some(tuned) = backend.constructor() else { return };
    let name = format!("{backend}-stock");
    let declaration = Declaration::of([Op::RecomputePaper].into_iter().chain(Op::UPDATES));
    let candidate = Candidate {
        backend: Some(backend.to_string()),
        spins: backend == Backend::Ndarray,
        ..Candidate::new(&name, Kind::Stock, declaration.memory(MEMORY))
    };
    registry.add_method(candidate, move |threads| {
        let BackendInfo { library, kernel, .. } = tuned(1).info();
        (BackendInfo::new(&name, library, kernel), make(threads))
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use redundancy_core::{Mode, System};
    use redundancy_testkit::reference::{self, assert_close};

    fn follows_the_reference(mut method: Box<dyn Algorithm>) {
        let mut modes = reference::cube(2);
        let check = |method: &dyn Algorithm, modes: &[Mode]| {
            let expected = reference::redundancy(24, modes, 24);
            for col in 0..modes.len() {
                let unit: Vec<_> = (0..modes.len()).map(|at| f64::from(at == col)).collect();
                assert_close(&method.times_redundancy(&unit).unwrap(), expected.column(col), 1e-11);
            }
        };
        let system = System::from_modes(24, &modes).unwrap();
        method.recompute(&system).unwrap();
        check(&*method, &modes);
        method.start(&system).unwrap();
        let bar = |from, to, c| Mode::new([(from, 0.6), (to, -0.8)], c);
        for at in [0, 17, 40] {
            modes.push(bar(at % 24, 5, 3.0));
            method.add(&modes[40]).unwrap();
            check(&*method, &modes);
            modes[at] = bar(2, 23 - at % 7, 0.4);
            method.exchange(at, &modes[at]).unwrap();
            check(&*method, &modes);
            modes.remove(at / 2 + 20);
            method.remove(at / 2 + 20).unwrap();
            check(&*method, &modes);
        }
    }

    #[test]
    fn every_library_gives_the_r_of_a_qr_factorisation_after_each_algorithm() {
        follows_the_reference(start::<in_faer::Faer>(2));
        follows_the_reference(start::<in_nalgebra::Nalgebra>(2));
        #[cfg(feature = "openblas")]
        follows_the_reference(start::<in_ndarray::Ndarray>(1));
    }
}
