//! Where automatic meshing joins a frame to the joints on it, and to the frames that cross it.

use crate::building::{Frame, nodes_on};
use redundancy_model::math::{NodeTree, Vector, combine, cross, difference, dot, length};

/// Without a tolerance, a joint is on a frame within this share of its length.
const ROUNDING: f64 = 1e-6;

/// A frame from joint to joint.
pub(super) struct Span<'a> {
    pub name: &'a str,
    pub joints: [usize; 2],
    pub at_joints: bool,
    pub at_frames: bool,
    /// Whether it takes only tension or only compression.
    pub is_one_way: bool,
}

pub(super) struct Mesh {
    tolerance: Option<f64>,
    joints: NodeTree,
    /// By span: the joints that were made where it crosses others, with their shares of its length.
    crossings: Vec<Vec<(f64, usize)>>,
}

fn ends(span: &Span<'_>, frame: &Frame<'_>) -> [Vector; 2] {
    span.joints.map(|joint| frame.position(joint))
}

fn length_of([start, end]: [Vector; 2]) -> f64 {
    length(difference(end, start))
}

fn point([start, end]: [Vector; 2], share: f64) -> Vector {
    combine(&[start, end], &[1.0 - share, share])
}

/// Where along each two segments meet, if they do so away from their ends.
fn crossing(first: [Vector; 2], second: [Vector; 2], radius: f64) -> Option<[f64; 2]> {
    let [a, b] = [first, second].map(|[start, end]| difference(end, start));
    let normal = cross(a, b);
    let gap = difference(second[0], first[0]);
    let shares = [b, a].map(|other| dot(cross(gap, other), normal) / dot(normal, normal));
    let is_inside = |share: f64, chord| share.min(1.0 - share) * length(chord) > radius;
    let is_across = length(normal) > ROUNDING * length(a) * length(b);
    let meet = length(difference(point(first, shares[0]), point(second, shares[1]))) <= radius;
    (is_across && meet && is_inside(shares[0], a) && is_inside(shares[1], b)).then_some(shares)
}

impl Mesh {
    pub(crate) fn new(spans: &[Span<'_>], tolerance: Option<f64>, frame: &mut Frame<'_>) -> Self {
        let joints = NodeTree::new((0..frame.node_count()).map(|joint| frame.position(joint)));
        let mut mesh = Self { tolerance, joints, crossings: vec![Vec::new(); spans.len()] };
        mesh.add_crossings(spans, frame);
        mesh
    }

    fn radius(&self, ends: [Vector; 2]) -> f64 {
        self.tolerance.unwrap_or(0.0).max(ROUNDING * length_of(ends))
    }

    /// Frames are found by points along them, a mean length apart.
    fn add_crossings(&mut self, spans: &[Span<'_>], frame: &mut Frame<'_>) {
        let lines: Vec<_> = (0..spans.len())
            .filter(|&at| spans[at].at_frames)
            .map(|at| (at, ends(&spans[at], frame)))
            .collect();
        let step = lines.iter().map(|line| length_of(line.1)).sum::<f64>() / lines.len() as f64;
        if !step.is_normal() {
            return;
        }
        let mut samples = Vec::new();
        for (index, &(_, line)) in lines.iter().enumerate() {
            let count = (length_of(line) / step).ceil();
            samples.extend(
                (0..count as usize).map(|at| (index, point(line, (at as f64 + 0.5) / count))),
            );
        }
        let tree = NodeTree::new(samples.iter().map(|sample| sample.1));
        for (index, &(first, line)) in lines.iter().enumerate() {
            let radius = self.radius(line);
            let near = tree.near(line, step / 2.0 + radius).map(|sample| samples[sample].0);
            let mut others: Vec<_> = near.filter(|&other| other > index).collect();
            others.sort_unstable();
            others.dedup();
            for (second, other) in others.into_iter().map(|other| lines[other]) {
                // Two straight bars pass no force where they cross, and as halves they could not be one-way.
                if spans[first].is_one_way && spans[second].is_one_way {
                    continue;
                }
                let Some(shares) = crossing(line, other, radius) else { continue };
                let at = point(line, shares[0]);
                if self.joints.near([at; 2], radius).next().is_some() {
                    continue;
                }
                // A third frame through the same point shares its joint.
                let mut made = self.crossings[first]
                    .iter()
                    .chain(&self.crossings[second])
                    .map(|found| found.1);
                let joint =
                    made.find(|&joint| length(difference(frame.position(joint), at)) <= radius);
                let joint = joint.unwrap_or_else(|| {
                    frame.add_node(&format!("{} x {}", spans[first].name, spans[second].name), at)
                });
                for (span, share) in [first, second].into_iter().zip(shares) {
                    if self.crossings[span].iter().all(|found| found.1 != joint) {
                        self.crossings[span].push((share, joint));
                    }
                }
            }
        }
    }

    /// The joints of a span in order, each with its share of the length. Of several at one place, the first counts.
    pub(crate) fn stations(
        &self,
        index: usize,
        span: &Span<'_>,
        frame: &Frame<'_>,
    ) -> Vec<(f64, usize)> {
        let line = ends(span, frame);
        let mut inside = self.crossings[index].clone();
        let radius = self.radius(line);
        let length = length_of(line);
        if span.at_joints || span.at_frames {
            let found = nodes_on(&self.joints, |joint| frame.position(joint), line, radius);
            inside.extend(found.into_iter().map(|(along, joint)| (along / length, joint)));
        }
        inside.retain(|&(share, _)| share.min(1.0 - share) * length > radius);
        inside.sort_by(|a, b| a.0.total_cmp(&b.0));
        inside.dedup_by(|next, kept| (next.0 - kept.0) * length <= radius);
        [(0.0, span.joints[0])].into_iter().chain(inside).chain([(1.0, span.joints[1])]).collect()
    }
}
