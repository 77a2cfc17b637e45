//! A scalable approximate counter with constant-time reads, by two random choices.
