//! The rest of the renaming family. Its contestants, workloads and checks are the engine's `Renamings`.

pub(crate) mod claims;
#[cfg(test)]
mod tests;
