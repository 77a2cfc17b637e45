//! Concurrent union-find after Anderson and Woll, and parallel connected components.
