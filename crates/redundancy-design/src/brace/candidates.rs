//! The bars that could be added.

use super::BraceOptions;
use crate::summary::require_length;
use indexmap::{IndexMap, IndexSet};
use redundancy_assess::Assess;
use redundancy_model::math::{Vector, cross, difference, dot, length};
use redundancy_model::wording::{did_you_mean, significant};
use redundancy_model::{Analysis, Error, Id, Kind, Member, Model, Result, Skeleton};
use std::collections::HashMap;
use std::collections::HashSet;

const MOST: usize = 2_000_000;
/// As for the warnings, a node touches a bar within this share of its length, or twice the uncertainty.
const TOUCHING: f64 = 2e-3;

pub(super) struct Bar {
    pub ends: [usize; 2],
    pub length: f64,
    pub stiffness: f64,
}

pub(super) struct Candidates {
    pub bars: Vec<Bar>,
    model: Model,
    section: Id,
    max_length: Option<f64>,
    /// Whether `max_length` may keep out a pair of nodes.
    is_limited: bool,
    /// Those of the user's list that are no proper bars.
    unfit: usize,
}

impl Candidates {
    pub(crate) fn new(analysis: &Analysis, options: &BraceOptions) -> Result<Self> {
        let mut model = analysis.model();
        model.sections = analysis.sections().clone();
        let skeleton = Skeleton::of(analysis);
        let (section, rigidity) = section(&model, options.section.as_ref())?;
        let mut site = Site::new(&model, &skeleton);
        if options.candidates.is_none() {
            for node in
                nodes_inside_members(analysis, &model).filter_map(|id| skeleton.node_number(id))
            {
                site.is_usable[node] = false;
            }
        }
        let mut max_length = options
            .max_length
            .map(|length| require_length("the longest bar", length))
            .transpose()?;
        let mut unfit = 0;
        let bars = match (crate::lists::entries(&options.candidates), max_length) {
            (Some(pairs), longest) => {
                let pairs = numbered(&skeleton, pairs)?;
                let bars = site.bars(&pairs, longest.unwrap_or(f64::INFINITY), rigidity);
                unfit = pairs.len() - bars.len();
                bars
            }
            (None, Some(longest)) => site.bars(&site.pairs_within(longest)?, longest, rigidity),
            (None, None) => {
                let (longest, bars) = site.bars_of_default_length(rigidity)?;
                max_length = Some(longest);
                bars
            }
        };
        let is_limited = options.candidates.is_none() && max_length < Some(site.diagonal());
        Ok(Self { bars, model, section, max_length, is_limited, unfit })
    }

    /// How to get candidates that these lack.
    pub(crate) fn hint(&self) -> String {
        match self.max_length {
            Some(length) if self.is_limited => format!(
                "Bars are limited to a length of {}: allow longer ones, or add a support",
                significant(length)
            ),
            _ => "It takes other pairs of nodes, a new node or a support".into(),
        }
    }

    pub(crate) fn node_ids(&self, index: usize) -> [Id; 2] {
        self.bars[index].ends.map(|node| self.model.nodes[node].id.clone())
    }

    pub(crate) fn member(&self, index: usize, id: Id) -> Member {
        let [start, end] = self.node_ids(index);
        Member::bar(id, start, end, &self.section)
    }

    /// The chosen ones, named brace-1 and so on, as far as those ids are free.
    pub(crate) fn members(&self, analysis: &Analysis, chosen: &[usize]) -> Vec<Member> {
        let ids = (1..)
            .map(|number| Id::from(format!("brace-{number}")))
            .filter(|id| !analysis.contains(id));
        chosen.iter().zip(ids).map(|(&index, id)| self.member(index, id)).collect()
    }

    pub(crate) fn description(&self) -> String {
        let length = self
            .max_length
            .map_or(String::new(), |length| format!(", up to {} long", significant(length)));
        let mut text =
            format!("{} candidate(s) of section {:?}{length}", self.bars.len(), self.section);
        if self.unfit > 0 {
            text += &format!(
                "; {} of the list are too long, cannot stretch, or lie on a node or a member",
                self.unfit
            );
        }
        text
    }
}

/// The nodes that have only pieces of one member. They go with that member, and a brace there would hold a stub.
fn nodes_inside_members<'a>(analysis: &Analysis, model: &'a Model) -> impl Iterator<Item = &'a Id> {
    let mut whole_of = HashMap::new();
    for (index, (_, pieces)) in analysis.whole_members().into_iter().enumerate() {
        whole_of.extend(pieces.into_iter().map(|piece| (piece, index)));
    }
    let mut at_nodes = IndexMap::<_, Vec<_>>::new();
    for member in &model.members {
        for node in &member.nodes {
            at_nodes.entry(node).or_default().push(whole_of.get(&member.id).copied());
        }
    }
    let held = model.supports.iter().map(|support| &support.node);
    for node in held.chain(model.springs.iter().flat_map(|spring| &spring.nodes)) {
        at_nodes.entry(node).or_default().push(None);
    }
    at_nodes.retain(|_, wholes| {
        wholes.len() > 1 && wholes.iter().all(|whole| whole.is_some() && *whole == wholes[0])
    });
    at_nodes.into_keys()
}

/// The name, and EA.
fn section(model: &Model, given: Option<&Id>) -> Result<(Id, f64)> {
    let rigidity = |name: &Id| {
        let section = model.sections.get(name)?;
        Some(section.elastic_modulus? * section.area?).filter(|&rigidity| rigidity > 0.0)
    };
    let mut users = IndexMap::<_, [usize; 2]>::new();
    for member in model.members.iter().filter(|member| rigidity(&member.section).is_some()) {
        users.entry(&member.section).or_default()[usize::from(member.kind != Kind::Bar)] += 1;
    }
    let commonest = users.iter().rev().max_by_key(|entry| entry.1).map(|entry| *entry.0);
    let name = given
        .or(commonest)
        .ok_or_else(|| Error::invalid("", "no member has a section that suits a bar: name one"))?;
    let message = || match model.sections.get(name) {
        Some(_) => format!("section {name:?} needs E and A above 0 for a bar"),
        None => format!(
            "section {name:?} does not exist{}",
            did_you_mean(name.as_str(), model.sections.iter().map(|entry| entry.0.as_str()))
        ),
    };
    Ok((name.clone(), rigidity(name).ok_or_else(|| Error::invalid("", message()))?))
}

/// Long enough for the diagonal of a usual bay, and no single long member widens it.
fn default_length(skeleton: &Skeleton) -> f64 {
    let mut lengths: Vec<_> =
        (0..skeleton.members()).map(|member| skeleton.length(member)).collect();
    lengths.sort_by(f64::total_cmp);
    1.5 * lengths.get(lengths.len() * 9 / 10).filter(|&&length| length > 0.0).unwrap_or(&1.0)
}

fn ascending([first, second]: [usize; 2]) -> [usize; 2] {
    [first.min(second), first.max(second)]
}

fn numbered(skeleton: &Skeleton, pairs: &[(Id, Id)]) -> Result<IndexSet<[usize; 2]>> {
    let pair = |(index, (start, end)): (usize, &(Id, Id))| {
        let number = |id: &Id| {
            skeleton.node_number(id).ok_or_else(|| {
                Error::invalid(
                    format!("/candidates/{index}"),
                    format!("node {id:?} does not exist"),
                )
            })
        };
        Ok(ascending([number(start)?, number(end)?]))
    };
    pairs.iter().enumerate().map(pair).collect()
}

/// What stands in a new bar's way.
struct Site<'a> {
    skeleton: &'a Skeleton,
    points: Vec<Vector>,
    near: Box<dyn Fn([Vector; 2], f64) -> Vec<usize>>,
    uncertainty: f64,
    /// Whether a node has a member, or is held in every translation and so can anchor a bar.
    is_usable: Vec<bool>,
    /// For each node, the members that it lies on or ends.
    members_at: Vec<Vec<usize>>,
}

impl<'a> Site<'a> {
    fn new(model: &Model, skeleton: &'a Skeleton) -> Self {
        let points = skeleton.points();
        let near = Box::new(skeleton.node_finder());
        let [_, uncertainty] = skeleton.length_and_uncertainty();
        let is_usable = vec![false; points.len()];
        let members_at = vec![Vec::new(); points.len()];
        let mut site = Self { skeleton, points, near, uncertainty, is_usable, members_at };
        for member in 0..model.members.len() + model.springs.len() {
            for node in skeleton.ends(member) {
                site.is_usable[node] = true;
            }
        }
        for support in &model.supports {
            let held: HashSet<_> = support
                .fix
                .iter()
                .map(|&direction| direction as usize)
                .filter(|&at| at < 3)
                .collect();
            if let Some(node) = skeleton
                .node_number(&support.node)
                .filter(|_| held.len() == usize::from(model.dimension))
            {
                site.is_usable[node] = true;
            }
        }
        for member in 0..model.members.len() {
            for node in site.touching(skeleton.ends(member)) {
                site.members_at[node].push(member);
            }
        }
        site
    }

    fn chord(&self, [start, end]: [usize; 2]) -> Vector {
        difference(self.points[end], self.points[start])
    }

    fn radius(&self, ends: [usize; 2]) -> f64 {
        let span = length(self.chord(ends));
        (2.0 * self.uncertainty).clamp(TOUCHING * span, 0.05 * span)
    }

    /// The nodes on a segment, its ends included.
    fn touching(&self, ends: [usize; 2]) -> Vec<usize> {
        let chord = self.chord(ends);
        let radius = self.radius(ends);
        let mut nodes = (self.near)(ends.map(|node| self.points[node]), radius);
        nodes.retain(|&node| {
            length(cross(self.chord([ends[0], node]), chord)) <= radius * length(chord)
        });
        nodes
    }

    /// Of the box around all nodes. No bar is longer.
    fn diagonal(&self) -> f64 {
        length([0, 1, 2].map(|axis| {
            let values = || self.points.iter().map(|point| point[axis]);
            values().reduce(f64::max).unwrap_or(0.0) - values().reduce(f64::min).unwrap_or(0.0)
        }))
    }

    /// Those of the pairs that make proper bars. `rigidity` is EA.
    fn bars(&self, pairs: &IndexSet<[usize; 2]>, longest: f64, rigidity: f64) -> Vec<Bar> {
        let bar = |&ends: &[usize; 2]| {
            let length = length(self.chord(ends));
            let fits = length <= longest * (1.0 + 1e-12) && self.has_room_for(ends);
            fits.then_some(Bar { ends, length, stiffness: rigidity / length })
        };
        pairs.iter().filter_map(bar).collect()
    }

    /// The limit grows until some bar fits, as in a Warren truss none of the usual length does.
    fn bars_of_default_length(&self, rigidity: f64) -> Result<(f64, Vec<Bar>)> {
        let mut longest = default_length(self.skeleton);
        loop {
            let bars = self.bars(&self.pairs_within(longest)?, longest, rigidity);
            if !bars.is_empty() || longest >= self.diagonal() {
                return Ok((longest, bars));
            }
            longest *= 1.25;
        }
    }

    fn pairs_within(&self, longest: f64) -> Result<IndexSet<[usize; 2]>> {
        let mut pairs = IndexSet::new();
        for (node, &point) in self.points.iter().enumerate().filter(|entry| self.is_usable[entry.0])
        {
            let mut around = (self.near)([point; 2], longest * (1.0 + 1e-9));
            around.retain(|&other| {
                other > node && length(self.chord([node, other])) <= longest * (1.0 + 1e-9)
            });
            around.sort_unstable();
            pairs.extend(around.into_iter().map(|other| [node, other]));
            if pairs.len() > MOST {
                return Err(Error::invalid(
                    "",
                    format!(
                        "there are over {MOST} candidates: allow only shorter bars, or list them"
                    ),
                ));
            }
        }
        Ok(pairs)
    }

    fn has_room_for(&self, ends @ [start, end]: [usize; 2]) -> bool {
        let chord = self.chord(ends);
        let radius = self.radius(ends);
        // A second node at one of its ends, as at a hinge, is not in its way.
        let is_inside = |node: usize| {
            (radius..length(chord) - radius)
                .contains(&(dot(self.chord([start, node]), chord) / length(chord)))
        };
        self.is_usable[start]
            && self.is_usable[end]
            && length(chord) > 20.0 * self.uncertainty
            && !self.members_at[start].iter().any(|member| self.members_at[end].contains(member))
            && !self.touching(ends).into_iter().any(|node| self.is_usable[node] && is_inside(node))
            && !self.skeleton.bar_row(ends).is_empty()
    }
}
