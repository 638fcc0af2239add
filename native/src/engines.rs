//! The engines of the native build, and the tuning numbers of all that has some.

use fastlec_core::Registry;
use fastlec_core::parameters::Parameter;

/// A registry of all built-in engines.
pub fn default_registry() -> Registry {
    let mut registry = Registry::default();
    fastlec_sat::register(&mut registry);
    fastlec_bdd::register(&mut registry);
    fastlec_es::register(&mut registry);
    fastlec_gpu::register(&mut registry);
    fastlec_algebra::register(&mut registry);
    registry
}

/// The tables of parameters of the sweep and of the algebra engine.
#[derive(Clone, Copy, PartialEq)]
pub struct Tuning {
    pub(crate) sweep: fastlec_core::sweep::Parameters,
    pub(crate) algebra: fastlec_algebra::Parameters,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            sweep: fastlec_core::sweep::Parameters::DEFAULT,
            algebra: fastlec_algebra::Parameters::DEFAULT,
        }
    }
}

impl Tuning {
    /// Applies a setting of the form `TABLE.NAME=VALUE`, or says what is wrong with it.
    pub fn set(&mut self, setting: &str) -> Result<(), String> {
        let parts =
            setting.split_once('=').and_then(|(key, value)| Some((key.split_once('.')?, value)));
        match parts {
            Some((("sweep", name), value)) => self.sweep.set(name, value),
            Some((("algebra", name), value)) => self.algebra.set(name, value),
            _ => Err(format!("expected sweep.NAME=VALUE or algebra.NAME=VALUE, not `{setting}`")),
        }
    }
}

/// Each parameter with its value, its unit and its reason.
impl std::fmt::Display for Tuning {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (table, rows) in [("sweep", self.sweep.rows()), ("algebra", self.algebra.rows())] {
            for Parameter { name, value, unit, reason } in rows {
                writeln!(out, "{table}.{name}={value} ({unit})\n    {reason}")?;
            }
        }
        Ok(())
    }
}
