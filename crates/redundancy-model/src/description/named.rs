//! Things by name, in the order given.

use super::id::Id;
use indexmap::IndexMap;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

/// Things by name, in the order given. In a file they are an object.
#[derive(Clone, Debug, PartialEq)]
pub struct Named<T>(pub IndexMap<Id, T>);

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self(IndexMap::new())
    }
}

impl<T> Named<T> {
    /// Adds an entry, or replaces the one of that name.
    pub fn insert(&mut self, name: impl Into<Id>, value: T) {
        self.0.insert(name.into(), value);
    }

    /// The entry of that name.
    pub fn get(&self, name: &Id) -> Option<&T> {
        self.0.get(name)
    }

    /// All entries with their names.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Id, &T)> {
        self.0.iter()
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter().map(|(name, value)| (name.as_str(), value)))
    }
}

/// A plain map would let the second of two equal names win without a word.
impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Visitor<T> {
            type Value = Named<T>;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("an object with an entry for each name")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Named<T>, A::Error> {
                let mut named = Named::default();
                while let Some(name) = map.next_key::<Id>()? {
                    if named.get(&name).is_some() {
                        return Err(de::Error::custom(format!(
                            "the name {name:?} is defined twice"
                        )));
                    }
                    named.insert(name, map.next_value()?);
                }
                Ok(named)
            }
        }
        deserializer.deserialize_map(Visitor(PhantomData))
    }
}

impl<T: JsonSchema> JsonSchema for Named<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        IndexMap::<String, T>::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        IndexMap::<String, T>::json_schema(generator)
    }
}

/// A name as one step of a JSON Pointer.
pub(crate) fn in_pointer(name: &Id) -> String {
    name.as_str().replace('~', "~0").replace('/', "~1")
}
