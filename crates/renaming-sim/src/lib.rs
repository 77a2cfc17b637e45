//! Runs concurrent algorithms one shared-memory step at a time.
