//! The planes by which a part of a structure may be cut in two.

use super::graph::VISIT;
use crate::Threads;
use crate::simd::{LINE, Line, vectorised};
use std::sync::LazyLock;

/// The 3 axes, the 10 diagonals, and 36 directions between them. In a lattice, a leaning plane
/// often meets fewer members.
static NORMALS: LazyLock<Vec<[f64; 3]>> = LazyLock::new(|| {
    let steps = || -2..=2_i32;
    let all = steps().flat_map(|x| steps().flat_map(move |y| steps().map(move |z| [x, y, z])));
    let is_in_lowest_terms = |normal: &[i32; 3]| normal.iter().any(|step| step.abs() == 1);
    let mut normals: Vec<_> =
        all.filter(|normal| *normal > [0; 3] && is_in_lowest_terms(normal)).rev().collect();
    normals.sort_by_key(|normal| normal.iter().map(|step| step * step).sum::<i32>());
    normals.into_iter().map(|normal| normal.map(f64::from)).collect()
});

/// Planes by component, so that a vertex meets a cache line of them in a few vector operations.
/// The unused ones have no vertex above them.
struct Bundle {
    normals: [Line; 3],
    /// A vertex at this height or above is on the high side.
    thresholds: Line,
}

impl Bundle {
    fn new(normals: &[[f64; 3]], sample: &[[f64; 3]]) -> Self {
        let mut bundle = Self { normals: [[0.0; LINE]; 3], thresholds: [f64::INFINITY; LINE] };
        let mut heights = Vec::with_capacity(sample.len());
        for (lane, &normal) in normals.iter().enumerate() {
            heights.clear();
            heights.extend(sample.iter().map(|position| height(normal, position)));
            let median = *heights.select_nth_unstable_by(sample.len() / 2, f64::total_cmp).1;
            // Vertices in the plane stay together, on the side that balances better.
            let below = heights.iter().filter(|&&height| height < median).count();
            let above = heights.iter().filter(|&&height| height > median).count();
            bundle.thresholds[lane] = if below <= above { median.next_up() } else { median };
            (0..3).for_each(|axis| bundle.normals[axis][lane] = normal[axis]);
        }
        bundle
    }
}

/// At most 64 planes.
pub(super) struct Planes(Vec<Bundle>);

#[inline(always)]
fn height([x, y, z]: [f64; 3], position: &[f64; 3]) -> f64 {
    x * position[0] + y * position[1] + z * position[2]
}

impl Planes {
    pub(crate) fn through_medians(
        part: &[usize],
        positions: &[[f64; 3]],
        threads: &Threads,
    ) -> Self {
        // The larger a part is, the more of the factorisation depends on its cut.
        let count = match part.len() {
            ..400 => 3,
            400..2000 => 13,
            _ => NORMALS.len(),
        };
        let sample = sample(part, positions);
        let work = VISIT * sample.len() * count;
        Self(
            threads
                .map(NORMALS[..count].chunks(LINE), work, |normals| Bundle::new(normals, &sample)),
        )
    }

    /// For each vertex, a bit for each plane that it lies above, and how many lie above each plane.
    pub(crate) fn sides_of(
        &self,
        part: &[usize],
        positions: &[[f64; 3]],
    ) -> (Vec<u64>, Vec<usize>) {
        let mut high_counts = Vec::new();
        let mut sides = vec![0; part.len()];
        for (index, &Bundle { normals: [x, y, z], thresholds }) in self.0.iter().enumerate() {
            // How often each pattern of sides occurs, which is quicker than counting every plane.
            let mut occurrences = [0; 1 << LINE];
            vectorised(
                #[inline(always)]
                || {
                    for (&vertex, sides) in part.iter().zip(&mut sides) {
                        let position = positions[vertex];
                        let mut bits = 0_u8;
                        for lane in 0..LINE {
                            let own = height([x[lane], y[lane], z[lane]], &position);
                            bits |= u8::from(own >= thresholds[lane]) << lane;
                        }
                        occurrences[usize::from(bits)] += 1;
                        *sides |= u64::from(bits) << (index * LINE);
                    }
                },
            );
            let mut counts = [0; LINE];
            for (bits, &count) in occurrences.iter().enumerate().filter(|(_, count)| **count > 0) {
                (0..LINE).for_each(|lane| counts[lane] += count * (bits >> lane & 1));
            }
            high_counts.extend(counts);
        }
        (sides, high_counts)
    }
}

/// Enough of the part's positions for a median.
fn sample(part: &[usize], positions: &[[f64; 3]]) -> Vec<[f64; 3]> {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
    let size = (part.len() / 16).max(64);
    if part.len() <= size {
        return part.iter().map(|&vertex| positions[vertex]).collect();
    }
    // Steps of the golden ratio keep it out of step with any lattice.
    let at = |index: usize| ((index as f64 * GOLDEN_RATIO).fract() * part.len() as f64) as usize;
    (0..size).map(|index| positions[part[at(index)]]).collect()
}
