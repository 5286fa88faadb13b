//! Steel profiles and grades by name, and the keys of a section that they fill.

mod class;
mod constants;
mod dimensions;
mod fill;
mod grade;
mod hollow;
mod names;
mod profile;

pub use class::{Classified, Flanges};
pub use grade::Grade;
pub use profile::Profile;

/// Makes a type that has `Display` and `FromStr` a string in a file.
macro_rules! by_name {
    ($type:ident, $about:literal) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }

        impl schemars::JsonSchema for $type {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({"type": "string", "description": $about})
            }
        }
    };
}

by_name!(
    Profile,
    "A name such as IPE 240, HEB 300, W14x90, CHS 168.3x8, SHS 100x5 or RHS 200x100x8."
);
by_name!(Grade, "A name such as S235, S355, A36 or A992.");
