//! The conformance suite.
#![cfg(feature = "openblas")]

use redundancy_ndarray::Ndarray;

redundancy_testkit::backend_tests!(Ndarray::with_threads(2));
