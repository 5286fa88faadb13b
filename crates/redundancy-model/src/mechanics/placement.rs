//! What a structure keeps beside each member, so that a scan need not look at the member itself.

use std::ops::Range;

/// Where a member's nodes, section and modes are. It is small, because each edit scans all of them.
#[derive(Clone, Debug, Default)]
pub struct Placement {
    pub ends: [usize; 2],
    /// Of no meaning for a spring.
    pub section: u32,
    pub shape: ElementKind,
    /// Its modes in the engine, if the engine has the member yet.
    pub modes: Option<Range<usize>>,
}

/// What must be known of an element without a look at it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ElementKind {
    #[default]
    Bar,
    Beam,
    /// A bar or a beam with offsets.
    Offset,
    Spring,
}
