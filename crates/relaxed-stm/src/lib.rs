//! TL2 software transactional memory on an exact or a relaxed clock.
