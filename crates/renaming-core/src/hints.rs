//! Which of a [`Caller`](crate::Caller)'s hints each algorithm uses.
//!
//! An object has a lane of its own, more or less, and takes its hints by number from there. Numbers that two
//! algorithms share cost speed when their objects meet in one lane, and nothing else. A LevelArray takes them
//! all, from 0 up as its trail grows, so the others keep to the top.

/// How many hints there are in a lane.
pub const COUNT: usize = 16;

/// The first of [`POOL_CELLS`] numbers, in every lane: the object pool's last cells.
pub const POOL_CELL: usize = 6;
/// How many numbers those are.
pub const POOL_CELLS: usize = 4;
/// The slab's choice of post. The lane is always 0.
pub const SLAB_POST: usize = TAG;
/// Where the slab's next search starts.
pub const SLAB_CURSOR: usize = 11;
/// The id allocator's next id.
pub const IDS_CURSOR: usize = 12;
/// Where the last search of an id allocator, or of a lease, ended.
pub const LAST_FOUND: usize = 13;
/// For a LeasedArray's plain `acquire`: an index, and which slots from there on were free.
pub const LEASE_NOTES: [usize; 2] = [15, 14];

/// The lane of every registry, which `Caller::next_lane` gives to nobody else.
pub const REGISTRY_LANE: usize = 7;
/// The block that a thread moved to in a crowded registry.
pub const REGISTRY_REFUGE: usize = 11;
/// The slots that a thread had in a registry, the latest first.
pub const REGISTRY_RECENT: [usize; 4] = [15, 14, 13, 12];

/// The number of each tag. Each algorithm draws its own, so that its draws do not depend on another's.
pub(crate) const TAG: usize = 10;
/// The lane of the slab's tag.
pub const SLAB_TAG: usize = 1;
/// The lane of the object pool's tag.
pub const POOL_TAG: usize = 6;
/// The lane of the registry's tag.
pub const REGISTRY_TAG: usize = REGISTRY_LANE;
