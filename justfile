# List the recipes.
default:
    @just --list

# Measure the renaming algorithms and their peers on this machine.
compare *flags:
    cargo run --release -- compare {{ flags }}

# Measure one family again, for docs/performance.md, with inlining across crates.
measure family:
    cargo run --profile lto -q -- summary --full --family {{ family }} --json > target/{{ family }}.json
    mv target/{{ family }}.json docs/results/{{ family }}.json

# Regenerate the tables of docs/performance.md from docs/results.
performance:
    cargo run -q -- summary --saved docs/results/*.json --update docs/performance.md

# Every test, the loom models and the manual's examples included.
test:
    cargo test --workspace

# The lessons as a static site, for any file server.
site folder="target/site":
    .ci/site {{ quote(folder) }}

# Play the site in Chromium, against the native simulator.
browser:
    .ci/browser

# Check every algorithm in the simulator.
verify *flags:
    cargo run --release -- verify {{ flags }}

# The criterion benchmarks, or those whose name has `filter` in it.
bench *filter:
    cargo bench -p benches -- {{ filter }}

# All that a change must pass, or the named steps of it.
ci *steps:
    .ci/run {{ steps }}

# Each feature alone, and the `no_std` ones without `std`.
features:
    .ci/features

# Build the libraries with the oldest supported compiler.
msrv:
    .ci/msrv

# Link the algorithms for microcontrollers and WebAssembly.
bare-metal:
    .ci/bare-metal

# The libraries' tests under qemu, on 32-bit and 64-bit ARM.
emulated:
    .ci/emulated armv7-unknown-linux-gnueabihf
    .ci/emulated aarch64-unknown-linux-gnu

# Check the workspace for Windows and macOS.
desktops:
    .ci/desktops

# Hold the public API to the release.
compatible:
    .ci/compatible

# The libraries' tests with the lowest allowed version of each dependency.
lowest *crates:
    .ci/lowest {{ crates }}

# Package the crates, and use them from outside the checkout.
outside:
    .ci/outside

# The long tests: a billion operations, 100 million acquires at full load, the fuzzer.
soak:
    cargo test --release --workspace --tests -- --ignored --nocapture

# The tests of unsafe code under AddressSanitizer. It needs a nightly toolchain.
asan *crates:
    .ci/asan {{ crates }}

# The libraries' tests under ThreadSanitizer. It needs a nightly toolchain.
tsan *crates:
    .ci/tsan {{ crates }}

# The libraries' tests under Miri, sized down for it. It needs a nightly toolchain.
miri *crates:
    .ci/miri {{ crates }}

# Mutation testing of the renaming algorithms. It needs cargo-mutants, and about an hour.
mutants:
    cargo mutants -p renaming-core -p levelarray -p moir-anderson --all-features --timeout 20
