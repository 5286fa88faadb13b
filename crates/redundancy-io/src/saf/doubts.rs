//! Sections whose rows contradict themselves or leave something open. Each kind becomes one warning.

use crate::building::{Frame, plain};
use crate::geometry::Geometry;
use indexmap::{IndexMap, IndexSet};
use redundancy_model::wording::some_of;

/// Radii and sloping flanges change a rolled section's constants by less than this factor.
const AGREEING: f64 = 1.25;

/// Whether A, Iy and Iz are those of a shape, as far as a shape without radii can tell.
pub(super) fn agree(given: &Geometry, shape: &Geometry) -> bool {
    let pairs = [
        (given.area, shape.area),
        (given.inertias[0], shape.inertias[0]),
        (given.inertias[1], shape.inertias[1]),
    ];
    pairs.into_iter().all(|(given, own)| (AGREEING.recip()..AGREEING).contains(&(given / own)))
}

/// Each list has the names of sections.
#[derive(Default)]
pub(super) struct Doubts<'a> {
    pub without_product: IndexSet<&'a str>,
    pub unlike_their_shape: IndexSet<&'a str>,
    /// The names of profiles, by the bits of their A, Iy and Iz.
    profiles: IndexMap<[u64; 3], IndexMap<String, &'a str>>,
}

fn listed<'a>(names: impl IntoIterator<Item = &'a &'a str>) -> String {
    some_of(names.into_iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().into_iter())
}

impl<'a> Doubts<'a> {
    pub(crate) fn note_profile(&mut self, profile: &'a str, given: &Geometry) {
        let constants = [given.area, given.inertias[0], given.inertias[1]].map(f64::to_bits);
        // HEB300 and HE300B are one profile, so only the digits count.
        let name = profile.split('|').next().unwrap_or(profile);
        let sizes = plain(name).chars().filter(char::is_ascii_digit).collect();
        self.profiles.entry(constants).or_default().insert(sizes, profile);
    }

    /// They stay with the model, since its sections may be stiffer or stronger than the real ones.
    pub(crate) fn add_to(&self, frame: &mut Frame<'_>) {
        if !self.without_product.is_empty() {
            frame.add_caveat(format!(
                "sections may have a product of inertia, which the format does not give: {}. It is taken \
                 as 0, which makes an angle's weak axis about 2.5 times too stiff. Give them a parametric shape",
                listed(&self.without_product)
            ));
        }
        if !self.unlike_their_shape.is_empty() {
            frame.add_caveat(format!(
                "the constants of sections contradict their shapes or their names: {}. The constants are used",
                listed(&self.unlike_their_shape)
            ));
        }
        let alike = self.profiles.values().filter(|profiles| profiles.len() > 1);
        let names: Vec<_> = alike.flat_map(IndexMap::values).collect();
        if !names.is_empty() {
            frame.add_caveat(format!(
                "profiles of different sizes have the same constants: {}. The constants are used, and \
                 the export may have written wrong ones",
                listed(names)
            ));
        }
    }
}
