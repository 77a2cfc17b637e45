# List the recipes.
default:
    @just --list

# Measure the renaming algorithms and their peers on this machine.
compare *flags:
    cargo run --release -- compare {{ flags }}

# Every test, the loom models and the manual's examples included.
test:
    cargo test --workspace

# Check every algorithm in the simulator.
verify *flags:
    cargo run --release -- verify {{ flags }}

# The criterion benchmarks, or those whose name has `filter` in it.
bench *filter:
    cargo bench -p benches -- {{ filter }}

# All that a change must pass.
ci:
    .ci/run

# Each feature alone, and the `no_std` ones without `std`.
features:
    .ci/features

# Package the crates, and use them from outside the checkout.
outside:
    .ci/outside

# The long tests: a billion operations, 100 million acquires at full load, the fuzzer.
soak:
    cargo test --release --workspace --tests -- --ignored --nocapture

# The tests under AddressSanitizer. It needs a nightly toolchain.
asan:
    .ci/asan

# Mutation testing of the renaming algorithms. It needs cargo-mutants, and about an hour.
mutants:
    cargo mutants -p renaming-core -p levelarray -p moir-anderson --all-features --timeout 20
