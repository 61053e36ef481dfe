//! What a file says of itself.

use std::collections::{HashMap, HashSet};

use crate::document::without_markup;

/// Far above the 4 KB of a description and the 128 KB of structured metadata.
const MAX_VALUE_BYTES: usize = 1024 * 1024;
const MAX_VALUES: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Metadata {
    pub name: Option<String>,
    pub description: Option<String>,
    pub creator: Option<String>,
    /// Structured metadata, as a `data:` URL or JSON.
    pub meta: Option<String>,
}

/// For each field, the keys that it is taken from, in order of preference.
pub struct Keys {
    pub name: &'static [&'static str],
    pub description: &'static [&'static str],
    pub creator: &'static [&'static str],
    pub meta: &'static [&'static str],
}

/// The keys of documents. Each format files its own properties under the Dublin Core ones.
pub const DOCUMENT_KEYS: Keys = Keys {
    name: &["iscc_name", "Title", "dc:title"],
    description: &["iscc_description", "Subject", "dc:description", "odf:subject"],
    creator: &["Author", "Creator", "dc:creator"],
    meta: &["iscc_meta"],
};

/// The values that a file has for some `Keys`.
pub struct Properties {
    keys: &'static Keys,
    values: HashMap<&'static str, Vec<String>>,
}

impl Properties {
    pub fn new(keys: &'static Keys) -> Self {
        Self { keys, values: HashMap::new() }
    }

    /// A key that no field is taken from is ignored.
    pub fn add(&mut self, key: &str, value: &str) {
        let Keys { name, description, creator, meta } = self.keys;
        let mut known = [name, description, creator, meta].into_iter().copied().flatten();
        let Some(key) = known.find(|known| **known == key) else { return };
        let values = self.values.entry(key).or_default();
        if values.len() < MAX_VALUES && !value.trim().is_empty() {
            let room = if values.is_empty() { MAX_VALUE_BYTES } else { 1024 };
            let end = (0..=room.min(value.len())).rfind(|&end| value.is_char_boundary(end));
            values.push(value[..end.unwrap_or(0)].to_owned());
        }
    }

    /// Drops the earlier values of `key`.
    pub fn set(&mut self, key: &str, value: &str) {
        self.values.remove(key);
        self.add(key, value);
    }

    /// Creators are listed; any other field is the first value.
    pub fn metadata(&self) -> Metadata {
        let field = |keys: &[&str], count: usize| {
            keys.iter().filter_map(|key| self.values.get(key)).find_map(|values| {
                let mut seen = HashSet::new();
                let distinct =
                    values.iter().map(String::as_str).filter(|value| seen.insert(*value));
                let text = without_markup(&distinct.take(count).collect::<Vec<_>>().join(", "));
                (!text.is_empty()).then_some(text)
            })
        };
        Metadata {
            name: field(self.keys.name, 1),
            description: field(self.keys.description, 1),
            creator: field(self.keys.creator, MAX_VALUES),
            meta: field(self.keys.meta, 1),
        }
    }
}
