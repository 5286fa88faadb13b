//! The name of a node, a member, a section or a load case.

use compact_str::{CompactString, ToCompactString};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::borrow::Cow;
use std::fmt;

/// The name of a node or a member, which no edit changes. `1` and `"1"` are the same id.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(CompactString);

impl Id {
    /// The id as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Without anything that a terminal would obey.
    #[doc(hidden)]
    pub fn on_one_line(&self) -> String {
        let shown =
            |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
        self.0.chars().map(shown).collect()
    }

    /// The same, where a run of many pieces is named by its first and its last.
    #[doc(hidden)]
    pub fn abridged(&self) -> String {
        let text = self.on_one_line();
        match (text.split_once('+'), text.rsplit_once('+')) {
            (Some((first, _)), Some((_, last))) if text.len() > first.len() + last.len() + 40 => {
                format!("{first}+…+{last}")
            }
            _ => text,
        }
    }
}

macro_rules! id_from {
    ($($source:ty),+) => {$(
        impl From<$source> for Id {
            fn from(name: $source) -> Self {
                Self(name.to_compact_string())
            }
        }
    )+};
}
id_from!(&str, String, &String, &Id, i32, i64, u32, u64, usize);

impl fmt::Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0)
    }
}

/// In quotes, with control characters escaped: the form that messages use.
impl fmt::Debug for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(out)
    }
}

impl Serialize for Id {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.parse::<i32>() {
            Ok(number) if number.to_compact_string() == self.0 => serializer.serialize_i32(number),
            _ => serializer.serialize_str(&self.0),
        }
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl de::Visitor<'_> for Visitor {
            type Value = Id;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("an id: a string or an integer")
            }

            fn visit_str<E>(self, name: &str) -> Result<Id, E> {
                Ok(name.into())
            }

            fn visit_i64<E>(self, number: i64) -> Result<Id, E> {
                Ok(number.into())
            }

            fn visit_u64<E>(self, number: u64) -> Result<Id, E> {
                Ok(number.into())
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}

impl JsonSchema for Id {
    fn schema_name() -> Cow<'static, str> {
        "Id".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"description": "1 and \"1\" are the same id.", "type": ["string", "integer"]})
    }
}

pub fn as_text<S: serde::Serializer>(id: &Id, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(id.as_str())
}

pub fn as_text_if_any<S: serde::Serializer>(
    id: &Option<Id>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    id.as_ref().map(Id::as_str).serialize(serializer)
}

pub fn as_texts<S: serde::Serializer>(ids: &[Id], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(ids.iter().map(Id::as_str))
}
