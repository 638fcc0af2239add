//! The paper's rules for sharing threads, and its two variants, as pure functions.

/// γ: enumeration is tried if its time is within this many cutoffs.
pub const CUTOFF_MARGIN: f64 = 1.5;
/// φ: diagrams are tried if their time is below this share of the search's.
pub const DIAGRAM_MARGIN: f64 = 0.8;
/// Two forecasts within this factor of each other count as equal.
pub const NOISE: f64 = 2.0;
/// The seconds up to which enumeration is left alone with an obligation.
pub const EASY: f64 = 0.1;
/// The XOR score from which enumeration is selected, as in the paper's tool.
const XOR_DENSE: f64 = 0.3;

/// Seconds on one thread for each family. It is `None` if no such engine can take the obligation.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct Forecasts {
    /// SAT.
    pub search: Option<f64>,
    /// BDD.
    pub diagram: Option<f64>,
    /// Exact simulation on the CPU.
    pub enumeration: Option<f64>,
    /// Exact simulation on a GPU. The paper puts it at a 128th of `enumeration`.
    pub device: Option<f64>,
    /// See [`xor_score`](super::features::xor_score).
    pub xor_score: f64,
}

/// Threads for each family.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Allocation {
    /// SAT.
    pub search: usize,
    /// BDD.
    pub diagram: usize,
    /// Exact simulation on the CPU.
    pub enumeration: usize,
    /// Whether the GPU runs. It takes no CPU thread.
    pub device: bool,
}

/// The paper's scheduler.
///
/// Where its rules ask for three threads out of two, the engine with the worst forecast of the
/// two that it treats alike goes without: BDD or ES. A lone engine gets all threads.
pub fn allocate(forecasts: &Forecasts, threads: usize, cutoff: f64) -> Allocation {
    let nobody = Allocation::default();
    // The paper's formula for ρ has the n on the wrong side; its footnote means this time.
    let parallel = forecasts.enumeration.map(|seconds| seconds / threads as f64);
    if parallel.is_some_and(|seconds| seconds <= EASY) {
        return Allocation { enumeration: threads, ..nobody };
    }
    let device = forecasts.device.is_some_and(|seconds| seconds > EASY && fits(seconds, cutoff));
    if threads == 1 {
        let offloaded = device && forecasts.xor_score >= XOR_DENSE;
        return if offloaded {
            Allocation { device, ..nobody }
        } else {
            select(forecasts, 1, cutoff)
        };
    }
    let Some(search) = forecasts.search else {
        let enumerates = !device && parallel.is_some_and(|seconds| fits(seconds, cutoff));
        let diagram = forecasts.diagram.map_or(0, |_| if enumerates { 1 } else { threads });
        let enumeration = if enumerates { threads - diagram } else { 0 };
        return Allocation { search: 0, diagram, enumeration, device };
    };
    if device {
        let diagram = usize::from(forecasts.diagram.is_some());
        return Allocation { search: threads - diagram, diagram, enumeration: 0, device };
    }
    let promising = forecasts.diagram.filter(|&seconds| seconds < DIAGRAM_MARGIN * search);
    let diagram = usize::from(promising.is_some());
    let Some(parallel) = parallel.filter(|&seconds| fits(seconds, cutoff)) else {
        return Allocation { search: threads - diagram, diagram, ..nobody };
    };
    if threads == 2 {
        let diagram = promising.is_some_and(|seconds| seconds < 2.0 * parallel);
        return Allocation {
            search: 1,
            diagram: diagram.into(),
            enumeration: (!diagram).into(),
            device,
        };
    }
    let enumeration = match search / parallel {
        rho if rho < 1.0 / NOISE => 1,
        rho if rho <= NOISE => threads / 2,
        _ => threads - 1 - diagram,
    };
    Allocation { search: threads - enumeration - diagram, diagram, enumeration, device }
}

/// V1: all threads go to enumeration if the obligation is dense in XOR gates, else to search.
pub fn select(forecasts: &Forecasts, threads: usize, cutoff: f64) -> Allocation {
    let nobody = Allocation::default();
    let fits = forecasts.enumeration.is_some_and(|seconds| fits(seconds / threads as f64, cutoff));
    if fits && (forecasts.xor_score >= XOR_DENSE || forecasts.search.is_none()) {
        Allocation { enumeration: threads, ..nobody }
    } else if forecasts.search.is_some() {
        Allocation { search: threads, ..nobody }
    } else {
        Allocation { diagram: forecasts.diagram.map_or(0, |_| threads), ..nobody }
    }
}

/// V2: half of the threads go to enumeration and half to search, which spares one for diagrams.
pub fn even(forecasts: &Forecasts, threads: usize) -> Allocation {
    let has_rival = forecasts.search.or(forecasts.diagram).is_some();
    let enumeration = forecasts.enumeration.map_or(0, |_| threads / if has_rival { 2 } else { 1 });
    let rest = threads - enumeration;
    let diagram = match (forecasts.diagram, forecasts.search) {
        (Some(_), Some(_)) => usize::from(rest > 1),
        (Some(_), None) => rest,
        (None, _) => 0,
    };
    let search = forecasts.search.map_or(0, |_| rest - diagram);
    Allocation { search, diagram, enumeration, device: false }
}

/// Whether a run of this many seconds is worth starting.
pub fn fits(seconds: f64, cutoff: f64) -> bool {
    seconds <= CUTOFF_MARGIN * cutoff
}
