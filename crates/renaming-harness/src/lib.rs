//! Workloads, peers, measurement and checks.
