//! A parallel loop over idempotent tasks that finishes while any one thread lives.
