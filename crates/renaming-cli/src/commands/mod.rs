//! One module a command: its flags as `Args`, and `run`.

pub(crate) mod advise;
pub(crate) mod compare;
pub(crate) mod components;
mod graph;
pub(crate) mod list;
pub(crate) mod report;
pub(crate) mod reproduce;
pub(crate) mod sssp;
pub(crate) mod summary;
pub(crate) mod teach;
pub(crate) mod trace;
pub(crate) mod verify;
