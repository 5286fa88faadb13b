//! Sizes that meet a target.
//!
//! With x the logarithm of a member's factor, ln det K is convex in x and has the gradient modes - r.
//! So a convex function has the gradient target - r, and its minimum meets any target that can be
//! met. For one that cannot, least squares take over from there.

use crate::descent::{Limits, Point, Trial, minimise};
use crate::flexibility::{Inverter, MemberRows, budget, if_solvable};
use crate::lists::{Groups, Listed};
use crate::summary::{Design, Start, was_stopped};
use crate::target::{self, Target, is_settled};
use indexmap::IndexMap;
use redundancy_model::wording::counted;
use redundancy_model::{Analysis, Edit, Error, Id, Model, Result, Sections, Skeleton};

/// The default bounds on the factors.
const RANGE: [f64; 2] = [0.1, 10.0];
/// A target is met within this, and the search goes on to a fifth of it.
const MET: f64 = 1e-5;

/// Asks for factors on the members' stiffness that meet a target of redundancy.
#[derive(Clone, Debug, Default)]
pub struct SizeOptions {
    /// The redundancy that members are to have. By default every mode is to have the same.
    pub target: Option<Listed<f64>>,
    /// The least and the largest factor. By default they are 0.1 and 10.
    pub range: Option<[f64; 2]>,
    /// The members that keep one size.
    pub groups: Groups,
}

/// Scales the members' stiffness to meet a target, or to come as near as the range allows.
pub fn size(analysis: &Analysis, options: &SizeOptions) -> Result<Design> {
    let [least, largest] = options.range.unwrap_or(RANGE);
    if !((1e-12..=1.0).contains(&least) && (1.0..=1e12).contains(&largest)) {
        let message = format!(
            "the range is {least:?} to {largest:?}, but must hold 1 and lie within 1e-12 to 1e12"
        );
        return Err(Error::invalid("", message));
    }
    let start = Start::new("size", analysis)?;
    let target = Target::new(&start.report, crate::lists::entries(&options.target), MET)?;
    let mut search = SizeSearch::new(&start, &target, options)?;
    let stopped = was_stopped(search.run())?;
    search.keep_volume();

    let mut design = Design::new(&start, search.edits(), Some(&target))?.0;
    if design.summary.after.distance > design.summary.before.distance {
        design = Design::new(&start, Vec::new(), Some(&target))?.0;
    }
    target.judge(&mut design, stopped, search.limit())?;
    design.summary.analyses = search.inverter.count.get();
    design.summary.settings = format!(
        "{}, each from {least} to {largest} times the old",
        counted(search.groups.len(), "size")
    );
    Ok(design)
}

struct SizeSearch<'a> {
    start: &'a Start<'a>,
    target: &'a Target,
    assembly: MemberRows,
    inverter: Inverter,
    /// The name and the members of each variable.
    groups: Vec<(Id, Vec<usize>)>,
    bounds: [f64; 2],
    /// The nearest point so far, with its distance.
    best: (Vec<f64>, f64),
    has_arrived: bool,
}

impl<'a> SizeSearch<'a> {
    fn new(start: &'a Start<'a>, target: &'a Target, options: &SizeOptions) -> Result<Self> {
        let listed = options.groups.entries(start.analysis);
        let members = &start.report.members;
        let mut group_of = vec![None; target.values.len()];
        let positions =
            target::positions(&start.report, "/groups", listed.iter().map(|entry| &entry.0))?;
        for (position, (_, group)) in positions.into_iter().zip(&listed) {
            group_of[position] = Some(group).filter(|group| !group.as_str().is_empty());
        }
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for position in (0..members.len()).filter(|&position| target.values[position].is_some()) {
            let name =
                group_of[position].map_or((&members[position].id, false), |group| (group, true));
            groups.entry(name).or_default().push(position);
        }
        groups.retain(|_, group| group.iter().any(|&position| !is_settled(&members[position])));
        let solver = start.analysis.engine().solver().clone();
        Ok(Self {
            start,
            target,
            assembly: MemberRows::new(&Skeleton::of(start.analysis), false),
            inverter: Inverter { solver, options: start.quiet_options(), count: 0.into() },
            best: (vec![0.0; groups.len()], f64::INFINITY),
            groups: groups.into_iter().map(|(name, group)| (name.0.clone(), group)).collect(),
            bounds: options.range.unwrap_or(RANGE).map(f64::ln),
            has_arrived: false,
        })
    }

    fn run(&mut self) -> Result<()> {
        if self.groups.is_empty() {
            return Ok(());
        }
        let most = budget(self.assembly.rows.count());
        let aims = self.attainable_aims();
        // Where the target is ruled out, this only finds a start for the least squares.
        let flat = if self.target.is_ruled_out() { 1e-3 } else { MET / 20.0 };
        let limits = Limits { bounds: self.bounds, longest_step: 2.0, flat };
        minimise(self.best.0.clone(), &limits, |x| self.evaluate(x, Some(&aims), most / 2))?;
        if !self.has_arrived {
            minimise(self.best.0.clone(), &Limits { flat: 1e-14, ..limits }, |x| {
                self.evaluate(x, None, most)
            })?;
        }
        Ok(())
    }

    /// The target within each member's bounds, and with the right sum if it names them all.
    /// Otherwise the convex function would have no minimum.
    fn attainable_aims(&self) -> Vec<f64> {
        let members = &self.start.report.members;
        let aims = |shift: f64| {
            members.iter().zip(&self.target.values).map(move |(member, value)| match value {
                Some(value) if !is_settled(member) => (value + shift)
                    .clamp(0.0, (member.modes.len() - usize::from(member.critical)) as f64),
                _ => member.redundancy,
            })
        };
        let [mut low, mut high] = [-8.0, 8.0];
        while self.is_scale_free() && high - low > 1e-14 {
            let middle = (low + high) / 2.0;
            *(if aims(middle).sum::<f64>() < self.start.report.indeterminacy as f64 {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        aims((low + high) / 2.0).collect()
    }

    /// Whether one factor on all variables changes no redundancy.
    fn is_scale_free(&self) -> bool {
        let mut members = self.start.report.members.iter().zip(&self.target.values);
        members.all(|(member, value)| value.is_some() || is_settled(member))
    }

    fn factors(&self, x: &[f64]) -> Vec<f64> {
        let mut factors = vec![1.0; self.target.values.len()];
        for ((_, members), x) in self.groups.iter().zip(x) {
            for &member in members.iter() {
                factors[member] = x.exp();
            }
        }
        factors
    }

    fn by_group(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        self.groups
            .iter()
            .map(|(_, members)| members.iter().map(|&member| value(member)).sum())
            .collect()
    }

    /// The convex function for these aims, or without them half the squared distance.
    fn evaluate(&mut self, x: &[f64], aims: Option<&[f64]>, most: usize) -> Result<Trial> {
        let assembly = &self.assembly;
        let factors = self.factors(x);
        let Some(blocks) = if_solvable(assembly.invert(&self.inverter, &factors))? else {
            return Ok(Trial::Refused);
        };
        let redundancies = assembly.redundancies(&blocks, &factors);
        let distance = self.target.distance(&redundancies);
        self.has_arrived = distance.largest <= MET / 5.0;
        if distance.mean < self.best.1 || self.has_arrived {
            self.best = (x.to_vec(), distance.mean);
        }
        self.start.show(&format!("sizing, at a distance of {:.1e}", self.best.1), 0.0)?;
        if self.has_arrived || self.inverter.count.get() >= most {
            return Ok(Trial::Finished);
        }

        let spread = |member: usize| {
            redundancies[member]
                * (1.0 - redundancies[member] / assembly.modes[member].len().max(1) as f64)
        };
        let curvature = self.by_group(spread).into_iter();
        let point = if let Some(aims) = aims {
            let gradient = self.by_group(|member| aims[member] - redundancies[member]);
            Point {
                value: None,
                gradient,
                curvature: curvature.map(|spread| spread.max(1e-4)).collect(),
            }
        } else {
            let errors = self.target.errors(&redundancies);
            let Some(rate) =
                if_solvable(assembly.weighted_rate(&self.inverter, &factors, &blocks, &errors))?
            else {
                return Ok(Trial::Refused);
            };
            let slopes = assembly.traces(&rate, &factors);
            let value = errors.iter().map(|error| error * error / 2.0).sum();
            let curvature = curvature.map(|spread| spread.max(1e-2).powi(2)).collect();
            Point {
                value: Some(value),
                gradient: self.by_group(|member| -slopes[member]),
                curvature,
            }
        };
        Ok(Trial::Found(point))
    }

    /// Where a common factor is free, takes the one that keeps the volume, as far as the range allows.
    fn keep_volume(&mut self) {
        let model = self.start.analysis.model();
        let skeleton = Skeleton::of(self.start.analysis);
        let volumes = self.by_group(|position| {
            let area = model
                .members
                .get(position)
                .and_then(|member| self.start.analysis.sections().get(&member.section)?.area);
            area.unwrap_or(0.0) * skeleton.length(position)
        });
        let x = &self.best.0;
        let wanted = (volumes.iter().sum::<f64>()
            / volumes.iter().zip(x).map(|(volume, x)| volume * x.exp()).sum::<f64>())
        .ln();
        if self.is_scale_free() && wanted.is_finite() {
            let shift = x
                .iter()
                .fold(wanted, |shift, x| shift.max(self.bounds[0] - x).min(self.bounds[1] - x));
            for x in self.best.0.iter_mut() {
                *x += shift;
            }
        }
    }

    /// One exchange, in which each group has a scaled section for each that it had.
    fn edits(&self) -> Vec<Edit> {
        let Model { members, springs, .. } = self.start.analysis.model();
        let sections = self.start.analysis.sections();
        let mut new_members = Vec::new();
        let mut new_springs = Vec::new();
        let mut new_sections = Sections::default();
        for ((group, positions), x) in
            self.groups.iter().zip(&self.best.0).filter(|entry| entry.1.abs() > 1e-12)
        {
            for &position in positions {
                let Some(mut member) = members.get(position).cloned() else {
                    let mut spring = springs[position - members.len()].clone();
                    spring.stiffness =
                        spring.stiffness.values().map(|value| x.exp() * value).into();
                    new_springs.push(spring);
                    continue;
                };
                let section =
                    sections.get(&member.section).expect("the model is valid").scaled(x.exp());
                let suffix = format!(" of {group}");
                let stem = member.section.as_str().trim_end_matches('\'').trim_end_matches(&suffix);
                member.section = format!("{stem}{suffix}").into();
                while sections
                    .get(&member.section)
                    .or(new_sections.get(&member.section))
                    .is_some_and(|known| *known != section)
                {
                    member.section = format!("{}'", member.section).into();
                }
                new_sections.insert(&member.section, section);
                new_members.push(member);
            }
        }
        if new_members.is_empty() && new_springs.is_empty() {
            return Vec::new();
        }
        let exchange = Edit::exchange(new_members).with_springs(new_springs);
        vec![
            new_sections
                .iter()
                .fold(exchange, |edit, (name, section)| edit.with_section(name, *section)),
        ]
    }

    /// What held the search back.
    fn limit(&self) -> String {
        let is_at_bound = |x: &&f64| self.bounds.iter().any(|bound| (*x - bound).abs() < 1e-6);
        match self.best.0.iter().filter(is_at_bound).count() {
            _ if self.groups.is_empty() => {
                "no member in it has a redundancy that sizes change".into()
            }
            _ if self.best.1.is_infinite() => "the model is too badly conditioned to size".into(),
            0 if self.inverter.count.get() >= budget(self.assembly.rows.count()) => {
                "the search has used up its analyses".into()
            }
            0 if self.groups.iter().any(|group| group.1.len() > 1) => {
                "the members of a group must keep one size".into()
            }
            0 => "no sizes come nearer".into(),
            count => format!("the range holds back {}", counted(count, "size")),
        }
    }
}
