//! The words by which the command line and the page choose what to generate.

/// A word that names none of the choices.
#[derive(Debug, thiserror::Error)]
#[error("`{name}` is not one of {known}")]
pub struct UnknownName {
    pub(super) name: String,
    pub(super) known: String,
}

/// Declares an enum whose variants parse from, and print as, one word each.
macro_rules! named_enum {
    ($(#[$meta:meta])* $type:ident { $($(#[$doc:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Debug, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
        #[non_exhaustive]
        pub enum $type {
            $(
                $(#[$doc])*
                #[serde(rename = $name)]
                #[cfg_attr(feature = "clap", value(name = $name))]
                $variant,
            )+
        }

        impl $type {
            /// Every choice.
            pub const ALL: &[$type] = &[$($type::$variant),+];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self { $($type::$variant => $name),+ })
            }
        }

        impl std::str::FromStr for $type {
            type Err = super::UnknownName;

            fn from_str(name: &str) -> Result<$type, super::UnknownName> {
                match name {
                    $($name => Ok($type::$variant),)+
                    _ => Err(super::UnknownName {
                        name: name.to_owned(),
                        known: [$($name),+].join(", "),
                    }),
                }
            }
        }
    };
}

pub(super) use named_enum;
