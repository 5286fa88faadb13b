//! The conformance suite.

redundancy_testkit::engine_tests!(redundancy_sparse::Sparse::with_threads(2), Deferred);
