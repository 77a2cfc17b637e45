//! The description of the machine that goes with every result.

use std::fmt;

use serde::{Deserialize, Serialize};
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

/// The machine and build that took a measurement. It holds no host or user name.
///
#[doc = include_str!("example.md")]
/// assert_eq!(results.machine.os, std::env::consts::OS);
/// # Ok::<(), renaming_harness::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Machine {
    /// The processor's brand.
    pub cpu: String,
    /// How many threads the process could run at once.
    pub cores: usize,
    /// Main memory, or 0 if unknown.
    pub memory_bytes: u64,
    /// Such as `linux`.
    pub os: String,
    /// Such as `x86_64`.
    pub arch: String,
    /// The release of this crate.
    pub version: String,
    /// The compiler, such as `rustc 1.95.0`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub compiler: Option<String>,
    /// False for a debug build, whose timings mean little.
    pub optimized: bool,
}

impl Machine {
    /// The machine that this runs on.
    pub fn this() -> Self {
        let wanted = RefreshKind::nothing()
            .with_cpu(CpuRefreshKind::nothing())
            .with_memory(MemoryRefreshKind::nothing().with_ram());
        let system = System::new_with_specifics(wanted).ok();
        let cpu = system.as_ref().and_then(|system| system.cpus().first());
        Self {
            cpu: cpu.map_or("unknown processor", |cpu| cpu.brand().trim()).to_owned(),
            cores: crate::settings::cores(),
            memory_bytes: system.as_ref().map_or(0, System::total_memory),
            os: std::env::consts::OS.to_owned(),
            arch: std::env::consts::ARCH.to_owned(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            compiler: option_env!("RENAMING_COMPILER").map(str::to_owned),
            optimized: !cfg!(debug_assertions),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cpu, cores, os, arch, version, .. } = self;
        let plural = if *cores == 1 { "" } else { "s" };
        let gib = self.memory_bytes as f64 / f64::from(1 << 30);
        write!(f, "{cpu}, {cores} core{plural}, {gib:.0} GiB, {os} {arch}, renaming {version}")?;
        self.compiler.iter().try_for_each(|compiler| write!(f, ", {compiler}"))?;
        if !self.optimized {
            f.write_str(", DEBUG BUILD (use --release for timings that mean something)")?;
        }
        Ok(())
    }
}

/// The date in UTC, such as `2026-12-21`.
pub(crate) fn today() -> String {
    humantime::format_rfc3339_seconds(std::time::SystemTime::now()).to_string()[..10].to_owned()
}
