//! Tables of tuning numbers, which can be listed and set by name without a rebuild.
//!
//! The sweep has one, and an engine may have its own. A parameter changes how long a run takes,
//! and whether it ends in time, but never which verdict it reaches.

use std::ops::RangeInclusive;
use std::str::FromStr;

/// One row of a table.
pub struct Parameter {
    /// The name of its field.
    pub name: &'static str,
    /// The value in use.
    pub value: String,
    /// What the value counts.
    pub unit: &'static str,
    /// What it does, and why the default is what it is.
    pub reason: &'static str,
}

/// Reads a value for the parameter `name`, or says what it may be.
pub fn parse<T>(name: &str, text: &str, range: RangeInclusive<T>) -> Result<T, String>
where
    T: FromStr + PartialOrd + std::fmt::Display,
{
    text.parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
        format!("`{name}` takes a number from {} to {}, not `{text}`", range.start(), range.end())
    })
}

/// Defines the struct `Parameters` from rows of `name: type = default, range, "unit";`. The comment
/// above a row is its reason.
#[macro_export]
macro_rules! parameter_table {
    ($($(#[doc = $reason:literal])+
        $name:ident: $type:ty = $default:expr, $range:expr, $unit:literal;)+) => {
        /// The tuning numbers.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Parameters {
            $($(#[doc = $reason])+ pub(crate) $name: $type,)+
        }

        impl Parameters {
            /// The values that a run has unless it is told otherwise.
            pub const DEFAULT: Parameters = Parameters { $($name: $default,)+ };

            /// Sets one by name, or says why it cannot be set.
            pub fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
                match name {
                    $(stringify!($name) => self.$name = $crate::parameters::parse(name, text, $range)?,)+
                    _ => return Err(format!("there is no parameter `{name}`")),
                }
                Ok(())
            }

            /// Each parameter with its present value.
            pub fn rows(&self) -> Vec<$crate::parameters::Parameter> {
                vec![$($crate::parameters::Parameter {
                    name: stringify!($name),
                    value: self.$name.to_string(),
                    unit: $unit,
                    reason: concat!($($reason),+).trim_start(),
                }),+]
            }
        }
    };
}
