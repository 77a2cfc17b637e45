//! The MultiQueue: a relaxed concurrent priority queue and FIFO.
