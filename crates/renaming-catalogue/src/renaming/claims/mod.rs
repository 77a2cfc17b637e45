//! The LevelArray paper's claims.

mod arrays;
mod generators;
pub(crate) mod healing;
pub(crate) mod level_array;
pub(crate) mod steady_load;
mod throughput;
mod workload;
