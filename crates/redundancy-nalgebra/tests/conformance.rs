//! The conformance suite.

use redundancy_nalgebra::Nalgebra;

redundancy_testkit::backend_tests!(Nalgebra::with_threads(2));
