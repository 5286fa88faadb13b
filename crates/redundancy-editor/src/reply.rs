//! An answer to the page: a JSON header, and arrays of doubles that need no parsing.
//!
//! The bytes are the header's length in four, the header padded to a multiple of eight, and the
//! arrays in the order of the header's `arrays`. All are little-endian.

use serde::Serialize;
use serde_json::value::RawValue;
use std::collections::BTreeMap;

#[derive(Default)]
pub(crate) struct Reply {
    header: BTreeMap<&'static str, Box<RawValue>>,
    arrays: Vec<(String, Vec<f64>)>,
}

impl Reply {
    pub fn with(key: &'static str, value: impl Serialize) -> Self {
        let mut reply = Self::default();
        reply.set(key, value);
        reply
    }

    pub fn set(&mut self, key: &'static str, value: impl Serialize) {
        let json = serde_json::value::to_raw_value(&value);
        self.header.insert(key, json.expect("our types are JSON"));
    }

    pub fn add(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.arrays.retain(|(other, _)| *other != name);
        self.arrays.push((name.into(), values.into_iter().collect()));
    }

    /// With NaN for what is missing.
    pub fn add_optional(&mut self, name: &str, values: impl IntoIterator<Item = Option<f64>>) {
        self.add(name.into(), values.into_iter().map(|value| value.unwrap_or(f64::NAN)));
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.set(
            "arrays",
            self.arrays
                .iter()
                .map(|(name, values)| (name.clone(), values.len()))
                .collect::<Vec<_>>(),
        );
        let mut header = serde_json::to_vec(&self.header).expect("the keys are strings");
        header.resize((header.len() + 4).next_multiple_of(8) - 4, b' ');
        let mut bytes = [&(header.len() as u32).to_le_bytes()[..], &header].concat();
        for (_, values) in self.arrays {
            let words: Vec<_> = values.into_iter().map(|value| value.to_bits().to_le()).collect();
            bytes.extend_from_slice(bytemuck::cast_slice(&words));
        }
        bytes
    }
}
