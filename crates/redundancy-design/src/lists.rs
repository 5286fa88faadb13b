//! The lists that a search is given: targets, candidates and groups.

use redundancy_model::{Analysis, Id};

/// A value for each of some ids. Collect one from pairs.
#[derive(Clone, Debug)]
pub struct Listed<T> {
    pub(crate) entries: Vec<(Id, T)>,
    /// The file that it came from, with the line of each entry, for messages.
    pub source: Option<(String, Vec<usize>)>,
}

impl<K: Into<Id>, V: Into<T>, T> FromIterator<(K, V)> for Listed<T> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let entries = pairs.into_iter().map(|(id, value)| (id.into(), value.into())).collect();
        Self { entries, source: None }
    }
}

pub(crate) fn entries<T>(list: &Option<Listed<T>>) -> Option<&[(Id, T)]> {
    list.as_ref().map(|list| &list.entries[..])
}

/// The members that keep one size.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Groups {
    /// Each member is sized by itself.
    #[default]
    None,
    /// Those that share a section.
    BySection,
    /// Members, each with the name of its group.
    Listed(Listed<Id>),
}

impl Groups {
    pub(crate) fn entries(&self, analysis: &Analysis) -> Vec<(Id, Id)> {
        match self {
            Groups::None => Vec::new(),
            Groups::BySection => analysis
                .model()
                .members
                .into_iter()
                .map(|member| (member.id, member.section))
                .collect(),
            Groups::Listed(groups) => groups.entries.clone(),
        }
    }
}
