//! The paper tool's modes, as choices of engines, threads and schedule.

use fastlec::Schedule::{self, Even, Learned, Select};

pub struct Mode {
    pub name: &'static str,
    pub engines: &'static [&'static str],
    /// Whether it uses the cores that `-c` gives.
    pub is_parallel: bool,
    pub schedule: Schedule,
    /// Whether the engines' own estimates stand in for the trained model.
    pub is_analytic: bool,
}

const PORTFOLIO: &[&str] = &["sat", "bdd", "es"];

const fn sequential(name: &'static str, engines: &'static [&'static str]) -> Mode {
    Mode { name, engines, is_parallel: false, schedule: Learned, is_analytic: false }
}

const fn parallel(name: &'static str, engines: &'static [&'static str]) -> Mode {
    Mode { is_parallel: true, ..sequential(name, engines) }
}

static MODES: [Mode; 19] = [
    sequential("ES", &["es"]),
    parallel("pES", &["es"]),
    sequential("BDD", &["bdd"]),
    parallel("pBDD", &["bdd"]),
    sequential("SAT", &["sat"]),
    parallel("pSAT", &["sat"]),
    sequential("gpuES", &["gpu"]),
    sequential("SAT_sweeping", &["sat"]),
    sequential("BDD_sweeping", &["bdd"]),
    sequential("ES_sweeping", &["es"]),
    parallel("pES_sweeping", &["es"]),
    parallel("pSAT_sweeping", &["sat"]),
    parallel("pBDD_sweeping", &["bdd"]),
    Mode { schedule: Select, ..sequential("hybrid_sweeping", &["sat", "es"]) },
    Mode { schedule: Select, ..parallel("p_hybrid_sweeping", &["sat", "es"]) },
    Mode { schedule: Even, ..parallel("half_sweeping", PORTFOLIO) },
    parallel("schedule_sweeping", PORTFOLIO),
    parallel("gpu_sweeping", &["sat", "bdd", "es", "gpu"]),
    Mode { is_analytic: true, ..parallel("PPE_sweeping", PORTFOLIO) },
];

impl Mode {
    pub fn named(name: &str) -> Result<&'static Mode, String> {
        let found = MODES.iter().find(|mode| mode.name == name);
        found.ok_or_else(|| format!("the modes are {}", Vec::from_iter(names()).join(", ")))
    }

    pub fn sweeps(&self) -> bool {
        self.name.ends_with("_sweeping")
    }
}

pub fn names() -> impl Iterator<Item = &'static str> {
    MODES.iter().map(|mode| mode.name)
}
