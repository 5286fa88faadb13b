//! The edit file: an array of operations.

use super::{parse, place, prepare};
use crate::text::Text;
use crate::{Error, Result};
use redundancy_model::wording::keyword;
use redundancy_model::{
    Edit, Id, Link, LoadCase, Member, Named, Node, Scenario, Sections, Spring, Support, Units,
};
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use std::path::Path;

/// Declares each operation once, for the parser and for the schema. A tagged enum would serve
/// both, but serde then loses the place of an error.
macro_rules! operations {
    ($($(#[$about:meta])+ $op:literal $name:ident { $($(#[$meta:meta])* $field:ident: $type:ty,)* })+) => {
        $(
            #[derive(Deserialize, JsonSchema)]
            #[serde(deny_unknown_fields)]
            #[schemars(inline)]
            struct $name {
                #[serde(rename = "op")]
                #[schemars(skip)]
                _op: IgnoredAny,
                /// New sections, which later edits may use too.
                #[serde(default)]
                sections: Sections,
                $($(#[$meta])* $field: $type,)*
            }
        )+

        /// One update, however many members it names.
        #[derive(JsonSchema)]
        #[serde(tag = "op", rename = "Edit")]
        enum Entry {
            $($(#[$about])+ #[serde(rename = $op)] $name($name),)+
        }

        const OPERATIONS: &[&str] = &[$($op),+];
        const PARSERS: &[fn(&Text, &str) -> Result<Entry>] =
            &[$(|text, part| parse(text, part).map(Entry::$name)),+];
    };
}

operations! {
    /// Adds members and springs.
    "add" Add {
        /// The new members.
        members: Option<Vec<Member>>,
        /// The new springs.
        springs: Option<Vec<Spring>>,
        /// New nodes.
        #[serde(default)]
        nodes: Vec<Node>,
        /// The supports of the new nodes.
        #[serde(default)]
        supports: Vec<Support>,
        /// The links of the new nodes.
        #[serde(default)]
        links: Vec<Link>,
        /// The member that the new members precede, or the spring that the new springs do. By default they go last.
        before: Option<Id>,
    }
    /// Removes members and springs, with the loads on them.
    "remove" Remove {
        /// Their ids.
        members: Vec<Id>,
    }
    /// Removes nodes with their supports. Nothing else may name them.
    "remove_nodes" RemoveNodes {
        /// Their ids.
        nodes: Vec<Id>,
    }
    /// Replaces members.
    "exchange" Exchange {
        /// Each takes the place of the one with its id.
        members: Option<Vec<Member>>,
        /// The same for springs.
        springs: Option<Vec<Spring>>,
    }
    /// Moves nodes.
    "move" Move {
        /// Each replaces the one with its id.
        nodes: Vec<Node>,
    }
    /// Changes supports.
    "support" Supports {
        /// Each replaces its node's. An empty `fix` frees the node.
        supports: Vec<Support>,
    }
    /// Gives the `sections`, which exist, new values in every member that has them.
    "section" Resize {}
    /// Makes members stiffer or softer. Each gets a scaled section of its own.
    "scale" Scale {
        /// Their ids.
        members: Vec<Id>,
        /// What their stiffness is multiplied by.
        factor: f64,
    }
    /// Changes rigid links.
    "link" Links {
        /// They replace those of their nodes. Empty `directions` free a node.
        links: Vec<Link>,
    }
    /// Changes load cases.
    "load" Loads {
        /// Each replaces the one of its name, or is added. `null` removes it.
        load_cases: Named<Option<LoadCase>>,
    }
    /// Changes scenarios.
    "scenario" Scenarios {
        /// Each replaces the one of its name, or is added. `null` removes it.
        scenarios: Named<Option<Scenario>>,
    }
    /// Names the model's units. It converts no number that is given.
    "units" NameUnits {
        /// The units, or `null` for none.
        #[serde(deserialize_with = "Option::deserialize")]
        units: Option<Units>,
    }
    /// Makes one node of two. A member between them is removed.
    "join" Join {
        /// The node that goes.
        node: Id,
        /// The node that takes over its members, supports, links and loads.
        to: Id,
    }
    /// Divides a member and its loads in two.
    "split" Split {
        /// Its id, which the first piece keeps.
        member: Id,
        /// The node between its ends at which the pieces meet.
        node: Id,
    }
}

impl Entry {
    fn parse(text: &Text, part: &str) -> Result<Self> {
        #[derive(Deserialize)]
        #[serde(expecting = "an edit: an object with `op`")]
        struct Header {
            #[serde(deserialize_with = "operation")]
            op: usize,
        }
        fn operation<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
            keyword(deserializer, "op", OPERATIONS)
        }
        let entry = PARSERS[parse::<Header>(text, part)?.op](text, part)?;
        let missing = match &entry {
            Self::Resize(entry) if entry.sections.is_empty() => {
                "a `section` edit needs `sections`, with their new values"
            }
            Self::Add(Add { members: None, springs: None, nodes, .. }) if nodes.is_empty() => {
                "missing key `members`, or else `springs` or `nodes`"
            }
            Self::Exchange(Exchange { members: None, springs: None, .. }) => {
                "missing key `members`, or else `springs`"
            }
            _ => return Ok(entry),
        };
        Err(text.error_at(part.as_ptr() as usize - text.content.as_ptr() as usize, missing))
    }

    fn into_edit(self) -> Edit {
        let (edit, sections) = match self {
            Self::Add(Add {
                members, springs, nodes, supports, links, before, sections, ..
            }) => {
                let edit = Edit::add(members.unwrap_or_default())
                    .with_springs(springs.unwrap_or_default());
                let mut edit = edit.with_nodes(nodes).with_supports(supports).with_links(links);
                if let Some(member) = before {
                    edit = edit.before(member);
                }
                (edit, sections)
            }
            Self::Remove(entry) => (Edit::remove(entry.members), entry.sections),
            Self::Exchange(Exchange { members, springs, sections, .. }) => (
                Edit::exchange(members.unwrap_or_default())
                    .with_springs(springs.unwrap_or_default()),
                sections,
            ),
            Self::RemoveNodes(entry) => (Edit::remove_nodes(entry.nodes), entry.sections),
            Self::Links(entry) => (Edit::link(entry.links), entry.sections),
            Self::Loads(Loads { load_cases, sections, .. }) => (
                Edit::load(load_cases.iter().map(|(name, case)| (name.clone(), case.clone()))),
                sections,
            ),
            Self::Scenarios(Scenarios { scenarios, sections, .. }) => (
                Edit::scenario(scenarios.iter().map(|(name, one)| (name.clone(), one.clone()))),
                sections,
            ),
            Self::NameUnits(entry) => (Edit::units(entry.units), entry.sections),
            Self::Move(entry) => (Edit::move_nodes(entry.nodes), entry.sections),
            Self::Supports(entry) => (Edit::support(entry.supports), entry.sections),
            Self::Resize(entry) => (Edit::change_sections([]), entry.sections),
            Self::Join(entry) => (Edit::join(entry.node, entry.to), entry.sections),
            Self::Split(entry) => (Edit::split(entry.member, entry.node), entry.sections),
            Self::Scale(entry) => (Edit::scale(entry.members, entry.factor), entry.sections),
        };
        sections.iter().fold(edit, |edit, (name, section)| edit.with_section(name, *section))
    }
}

/// The JSON Schema of the edit file, generated from the types.
pub fn edit_schema() -> String {
    let mut schema = schemars::schema_for!(Vec<Entry>);
    schema.insert("title".into(), "Edits".into());
    format!("{:#}\n", schema.as_value())
}

/// The edits of a file, and the text that their errors point into.
#[derive(Debug)]
pub struct EditFile {
    edits: Vec<Edit>,
    text: Text,
}

impl EditFile {
    /// Reads an edit file. The path `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&path, crate::text::load(path.as_ref())?)
    }

    /// As [`EditFile::read`], for bytes at hand.
    pub fn parse(path: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Self> {
        let mut text = Text::decode(path.as_ref(), bytes)?;
        prepare(&mut text)?;
        if !text.content.trim_start().starts_with('[') {
            return Err(text.error_at(
                0,
                r#"an edit file is a JSON array, such as [{"op": "remove", "members": [4]}]"#,
            ));
        }
        let parts: Vec<&RawValue> = parse(&text, &text.content)?;
        let edits = parts.iter().map(|part| Entry::parse(&text, part.get()).map(Entry::into_edit));
        Ok(Self { edits: edits.collect::<Result<_>>()?, text })
    }

    /// The edits in order.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// Gives the failure of the edit at `index` its place in the file.
    #[doc(hidden)]
    pub fn locate(&self, index: usize, error: &redundancy_model::Error) -> Error {
        let joint =
            if matches!(error, redundancy_model::Error::Mechanism { .. }) { "" } else { ":" };
        place(&self.text, &format!("/{index}"), error, &format!("edit {}{joint} ", index + 1))
    }
}
