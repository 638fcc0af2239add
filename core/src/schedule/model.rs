//! The trained predictors of run time, and their file format.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::Features;
use super::forest::Forest;

const FORMAT: &str = "fastlec-model";
const VERSION: u32 = 1;

/// Forecasts are held to this range of seconds, whatever a model says.
const CREDIBLE: (f64, f64) = (1e-6, 1e9);

static BUILT_IN: LazyLock<Model> =
    LazyLock::new(|| Model::from_json(fastlec_models::MODEL).expect("a test loads this model"));

/// Predictors of the engines' run times, as `fastlec train` writes them.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Model {
    format: String,
    version: u32,
    enumeration: EnumerationFormula,
    /// By engine name. Each predicts the base-10 logarithm of the seconds on one thread.
    regressors: BTreeMap<String, Forest>,
}

/// The paper's formula for exact simulation: α · gates · 2^(inputs − β) seconds.
///
/// Below β inputs the time is that of setting up, α a gate, which is what tells α from β.
#[derive(Clone, Copy, PartialEq, Debug, Serialize, Deserialize)]
pub struct EnumerationFormula {
    /// Seconds for each gate at β inputs.
    pub alpha: f64,
    /// The inputs from which each one more doubles the time.
    pub beta: f64,
}

/// Why a model file was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// It is not a model, or not a whole one.
    #[error("the model is damaged: {0}\n  help: `fastlec train` writes a new one")]
    Damaged(String),
    /// Its format is not one that this version knows.
    #[error(
        "the model has format version {0}, and this FastLEC reads version {VERSION}\n  \
         help: upgrade FastLEC, or train the model again with this version"
    )]
    Version(u64),
}

impl EnumerationFormula {
    /// The seconds on one thread.
    pub fn seconds(self, gates: f64, inputs: f64) -> f64 {
        self.alpha * gates.max(1.0) * (inputs - self.beta).max(0.0).exp2()
    }
}

impl Model {
    /// The model that ships with FastLEC. It is parsed on first use.
    pub fn built_in() -> &'static Model {
        &BUILT_IN
    }

    /// A model of these regressors, by engine name.
    #[doc(hidden)]
    pub fn new(regressors: BTreeMap<String, Forest>, enumeration: EnumerationFormula) -> Model {
        Model { format: FORMAT.into(), version: VERSION, enumeration, regressors }
    }

    /// Reads the text of a model file.
    pub fn from_json(text: &str) -> Result<Model, ModelError> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u64,
        }
        let damaged = |error: serde_json::Error| ModelError::Damaged(error.to_string());
        let parsed = serde_json::from_str::<Model>(text);
        // A later version may differ in everything but its header.
        let header = match &parsed {
            Ok(model) => Header { format: model.format.clone(), version: model.version.into() },
            Err(_) => serde_json::from_str(text).map_err(damaged)?,
        };
        if header.format != FORMAT {
            return Err(ModelError::Damaged(format!("its format is not `{FORMAT}`")));
        }
        if header.version != u64::from(VERSION) {
            return Err(ModelError::Version(header.version));
        }
        let model = parsed.map_err(damaged)?;
        for (engine, forest) in &model.regressors {
            if let Some(defect) = forest.defect() {
                return Err(ModelError::Damaged(format!("for `{engine}`, {defect}")));
            }
        }
        Ok(model)
    }

    /// The text of its file.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("maps with string keys always serialise") + "\n"
    }

    /// The regressors, by engine name.
    #[doc(hidden)]
    pub fn regressors(&self) -> &BTreeMap<String, Forest> {
        &self.regressors
    }

    /// The fitted formula for exact simulation.
    #[doc(hidden)]
    pub fn enumeration(&self) -> EnumerationFormula {
        self.enumeration
    }

    /// The seconds that an engine should need on one thread, if there is a regressor for it.
    #[doc(hidden)]
    pub fn seconds(&self, engine: &str, features: &Features) -> Option<f64> {
        Some(credible(10f64.powf(self.regressors.get(engine)?.predict(features))))
    }
}

/// A forecast that is safe to compute with and to serialise. What is not a number is hopeless.
pub(super) fn credible(seconds: f64) -> f64 {
    if seconds.is_nan() { CREDIBLE.1 } else { seconds.clamp(CREDIBLE.0, CREDIBLE.1) }
}
