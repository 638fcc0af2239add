//! The set of engines that a run may use.

use std::sync::Arc;

use super::{Engine, Family};

/// Engines by name, in the order of registration.
#[derive(Clone, Default)]
pub struct Registry {
    engines: Vec<Arc<dyn Engine>>,
}

/// A name that no registered engine has.
#[derive(Debug, thiserror::Error)]
#[error("there is no engine `{name}`; the engines are {known}")]
pub struct UnknownEngine {
    name: String,
    known: String,
}

impl Registry {
    /// Adds an engine, in place of any that has the same name.
    pub fn register(&mut self, engine: impl Engine + 'static) -> &mut Registry {
        self.engines.retain(|known| known.name() != engine.name());
        self.engines.push(Arc::new(engine));
        self
    }

    /// The engines.
    pub fn engines(&self) -> &[Arc<dyn Engine>] {
        &self.engines
    }

    /// The first engine of a family.
    pub fn of_family(&self, family: Family) -> Option<&Arc<dyn Engine>> {
        self.engines.iter().find(|engine| engine.family() == family)
    }

    /// The registry of the engines that pass a test.
    pub(crate) fn filter(&self, keep: impl Fn(&dyn Engine) -> bool) -> Registry {
        Registry {
            engines: self.engines.iter().filter(|engine| keep(&***engine)).cloned().collect(),
        }
    }

    /// The registry of the engines of these families.
    #[doc(hidden)]
    pub fn of_families(&self, families: &[Family]) -> Registry {
        self.filter(|engine| families.contains(&engine.family()))
    }

    /// The registry of only the named engines, or of all if `names` is empty.
    pub fn select(&self, names: &[String]) -> Result<Registry, UnknownEngine> {
        let known: Vec<&str> = self.engines.iter().map(|engine| engine.name()).collect();
        if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
            return Err(UnknownEngine { name: name.clone(), known: known.join(", ") });
        }
        if names.is_empty() {
            return Ok(self.clone());
        }
        let mut selected = self.filter(|engine| names.iter().any(|name| name == engine.name()));
        for engine in &mut selected.engines {
            if let Some(variant) = engine.when_named() {
                *engine = variant;
            }
        }
        Ok(selected)
    }
}
