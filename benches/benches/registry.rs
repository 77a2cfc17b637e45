//! Registry benchmarks.

fn main() {}
