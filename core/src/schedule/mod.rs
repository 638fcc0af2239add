//! Sharing threads among engines. A schedule changes the time of a run, never its verdict.
//!
//! [`Scheduler::plan`] forecasts each engine's time, from a trained model of the obligation's
//! [`Features`] or from the engine's own estimate. The paper's rules ([`allocation`]) turn the
//! forecasts into threads, `turns` lays these out in time, and [`race`] runs the result.

pub mod allocation;
mod calibration;
pub mod features;
pub mod forest;
mod model;
mod plan;
mod race;
pub mod shap;
pub mod shape;
mod turns;

use std::sync::Arc;

pub use features::Features;
pub use model::{EnumerationFormula, Model, ModelError};
pub use plan::{Plan, Resources, Run, Share};
pub use race::{Settlement, race};

use crate::engine::{Family, Obligation, Registry};
use crate::options::Schedule;
use crate::stop::Clock;
use calibration::Calibration;
use turns::{Forecast, Portfolio};

/// Sees each obligation that is planned, with its plan.
pub type Observer = Arc<dyn Fn(&Obligation, &Plan) + Send + Sync>;

/// Makes a [`Plan`] for each obligation.
#[derive(Clone, Default)]
pub struct Scheduler {
    schedule: Schedule,
    model: Option<Arc<Model>>,
    calibration: Option<Arc<Calibration>>,
    observer: Option<Observer>,
}

impl Scheduler {
    /// A scheduler with the built-in model, which takes the engines' rates on trust.
    pub fn new(schedule: Schedule) -> Scheduler {
        Scheduler { schedule, ..Scheduler::default() }
    }

    /// Forecasts by this model instead of the built-in one.
    pub fn with_model(self, model: impl Into<Arc<Model>>) -> Scheduler {
        Scheduler { model: Some(model.into()), ..self }
    }

    /// Times the enumerating engines on this machine, once, when a decision first hangs on their
    /// rates. That blocks, and makes plans depend on the clock: leave it out in a browser, and
    /// on one thread, where a run must repeat.
    pub fn with_calibration(self, clock: Clock) -> Scheduler {
        Scheduler { calibration: Some(Arc::new(Calibration::new(clock))), ..self }
    }

    /// Shows every plan to `observer`.
    pub fn with_observer(self, observer: Observer) -> Scheduler {
        Scheduler { observer: Some(observer), ..self }
    }

    /// The model in use.
    pub fn model(&self) -> &Model {
        self.model.as_deref().unwrap_or_else(|| Model::built_in())
    }

    /// Decides which engines run an obligation, in what order, and with how much.
    pub fn plan(&self, obligation: &Obligation, registry: &Registry, resources: Resources) -> Plan {
        let resources = Resources { threads: resources.threads.max(1), ..resources };
        let mut portfolio = Portfolio::new(willing_engines(obligation, registry), resources);
        if portfolio.has_choice() {
            match self.schedule {
                Schedule::Learned => self.refine_forecasts(obligation, &mut portfolio),
                Schedule::Select => portfolio.xor_score = features::xor_score(obligation),
                Schedule::Even => {}
            }
        }
        let plan = portfolio.plan(self.schedule);
        if let Some(observer) = &self.observer {
            observer(obligation, &plan);
        }
        plan
    }

    fn refine_forecasts(&self, obligation: &Obligation, portfolio: &mut Portfolio) {
        if portfolio.is_trivial() {
            return;
        }
        let (resources, mut features) = (portfolio.resources, None);
        for forecast in &mut portfolio.engines {
            if !forecast.is_certain() {
                let features = features.get_or_insert_with(|| Features::of(obligation));
                let predicted = self.model().seconds(forecast.engine.name(), features);
                forecast.seconds = predicted.unwrap_or(forecast.seconds);
            } else if let Some(calibration) = &self.calibration
                && calibration::matters(forecast.wall(resources.threads), resources.cutoff)
            {
                forecast.seconds *= calibration.slowness(forecast.engine);
            }
        }
    }
}

/// The engines that can take the obligation. The word-level ones have had their turn already, so
/// they enter only if nobody else does.
fn willing_engines<'a>(obligation: &Obligation, registry: &'a Registry) -> Vec<Forecast<'a>> {
    let willing = |is_word: bool| -> Vec<Forecast> {
        let engines = registry.engines().iter();
        let engines = engines.filter(|engine| (engine.family() == Family::Word) == is_word);
        engines
            .filter_map(|engine| {
                let estimate = model::credible(engine.estimate(obligation)?);
                Some(Forecast { engine: &**engine, estimate, seconds: estimate })
            })
            .collect()
    };
    Some(willing(false)).filter(|others| !others.is_empty()).unwrap_or_else(|| willing(true))
}
