//! The conformance suite.

use redundancy_faer::Faer;

redundancy_testkit::backend_tests!(Faer::with_threads(2));
