//! Shapes that meet a target, by least squares.
//!
//! A node moves by reach · sin|v| along its variable v, so every v is within reach and no bound is needed.

mod newton;
mod sound;

use crate::descent::{Limits, Point, Trial, minimise};
use crate::flexibility::{Blocks, Inverter, MemberRows, budget, if_solvable};
use crate::lists::Listed;
use crate::summary::{Design, Start, require_length, was_stopped};
use crate::target::Target;
use redundancy_model::math::{Vector, add, combine, dot, length, padded};
use redundancy_model::wording::{counted, significant};
use redundancy_model::{Analysis, Edit, Error, Id, Kind, Model, Result, Skeleton};

/// What a shape comes to, or the trial that refuses it.
type Visit = Result<Visited, Trial>;

/// A target is met within this.
const MET: f64 = 2e-3;
/// The search goes on to this, as long as it makes headway.
const ARRIVED: f64 = 1e-6;
/// By default a node moves up to this share of the median member's length.
const REACH: f64 = 0.2;
/// No member shrinks below this share of its length.
const SHORTEST: f64 = 0.25;
/// A shape whose K⁻¹ loses this many times more digits than at the start is on its way to a mechanism.
const WORSE_CONDITIONED: f64 = 1e3;
/// A beam that leans less than this would have its section turned by the way that it comes to lean.
const PLUMB: f64 = 0.011;
const RESTARTS: usize = 30;

/// Asks for moves of the free nodes that meet a target of redundancy.
#[derive(Clone, Debug, Default)]
pub struct ShapeOptions {
    /// The redundancy that members are to have. By default every mode is to have the same.
    pub target: Option<Listed<f64>>,
    /// How far a node may move. By default that is a fifth of the median member's length.
    pub reach: Option<f64>,
    /// Nodes that stay, as do those with a support, a spring or a link.
    pub keep: Vec<Id>,
}

/// Moves the free nodes to meet a target. It makes no near mechanism and no member of almost no length.
pub fn shape(analysis: &Analysis, options: &ShapeOptions) -> Result<Design> {
    let start = Start::new("shape", analysis)?;
    let target = Target::new(&start.report, crate::lists::entries(&options.target), MET)?;
    let mut search = ShapeSearch::new(&start, &target, options)?;
    let stopped = was_stopped(search.run(options.target.is_some()))?;

    let (mut design, flaw) = search.best_sound_design()?;
    let at_reach = search.path.last().map_or(0, |(x, _)| {
        x.chunks(search.dimension).filter(|v| length(padded(v)).sin().abs() > 0.999).count()
    });
    let limit = if search.nodes.is_empty() {
        "no node is free to move".into()
    } else if let Some(flaw) = flaw {
        format!("the nearest shape that was found has {}", flaw.words())
    } else if at_reach > 0 {
        format!("the reach holds back {}", counted(at_reach, "node"))
    } else {
        "the search found no nearer shape".into()
    };
    target.judge(&mut design, stopped, limit)?;
    design.summary.analyses = search.inverter.count.get();
    design.summary.settings = format!(
        "{}, with a reach of {}",
        counted(search.nodes.len(), "free node"),
        significant(search.reach)
    );
    Ok(design)
}

/// The gradient of Σ w_i r_i by each node's coordinates. It holds for the nodes that a shape may move.
#[doc(hidden)]
pub fn gradient(analysis: &Analysis, weights: &[f64]) -> Result<Vec<Vector>> {
    let engine = analysis.engine();
    let skeleton = Skeleton::of(analysis);
    let inverter = Inverter {
        solver: engine.solver().clone(),
        options: engine.options().clone(),
        count: 0.into(),
    };
    let assembly = MemberRows::new(&skeleton, true);
    let blocks = assembly.invert(&inverter, &vec![1.0; weights.len()])?;
    Ok(by_nodes(&skeleton, &assembly, &inverter, &blocks, weights)?)
}

/// By B the gradient is -2 P W B K⁻¹, of which each member needs only its own rows and columns.
fn by_nodes(
    skeleton: &Skeleton,
    assembly: &MemberRows,
    inverter: &Inverter,
    blocks: &Blocks,
    weights: &[f64],
) -> redundancy_core::Result<Vec<Vector>> {
    let rate = assembly.weighted_rate(inverter, &vec![1.0; weights.len()], blocks, weights)?;
    let mut gradient = vec![[0.0; 3]; skeleton.points().len()];
    for member in 0..skeleton.members() {
        let by_row = |mode: usize, dof: usize| match assembly
            .columns(member)
            .binary_search(&(dof as u32))
        {
            Ok(place) => {
                -2.0 * assembly.times_row(&rate, member, assembly.modes[member].start + mode, place)
            }
            Err(_) => 0.0,
        };
        let by_chord = skeleton.chord_gradient(member, by_row);
        let [start, end] = skeleton.ends(member);
        add(&mut gradient[start], -1.0, by_chord);
        add(&mut gradient[end], 1.0, by_chord);
    }
    Ok(gradient)
}

/// A shape's rows, its K⁻¹, and each member's distance from its target.
type Visited = (MemberRows, Blocks, Vec<f64>);

struct ShapeSearch<'a> {
    start: &'a Start<'a>,
    target: &'a Target,
    model: Model,
    /// Gives plumb beams the `y_axis` that they have by default.
    turning: Option<Edit>,
    skeleton: Skeleton,
    inverter: Inverter,
    /// Those that move.
    nodes: Vec<usize>,
    dimension: usize,
    reach: f64,
    points: Vec<Vector>,
    lengths: Vec<f64>,
    /// The degrees of freedom and the rounding of K⁻¹ at the start.
    first: Option<(usize, f64)>,
    /// Ever nearer points with their distances, thinned out. The last is the best.
    path: Vec<(Vec<f64>, f64)>,
    /// At the best.
    errors: Vec<f64>,
    largest_distance: f64,
}

impl<'a> ShapeSearch<'a> {
    fn new(start: &'a Start<'a>, target: &'a Target, options: &ShapeOptions) -> Result<Self> {
        let model = start.analysis.model();
        let mut skeleton = Skeleton::of(start.analysis);
        let mut is_fixed = skeleton.fixed_nodes();
        for id in &options.keep {
            let node = skeleton.node_number(id).ok_or_else(|| {
                Error::invalid("", format!("node {id:?} is to stay, but does not exist"))
            })?;
            is_fixed[node] = true;
        }
        let lengths: Vec<_> =
            (0..skeleton.members()).map(|member| skeleton.length(member)).collect();
        let mut sorted = lengths.clone();
        sorted.sort_by(f64::total_cmp);
        let reach = require_length(
            "the reach",
            options.reach.unwrap_or(REACH * sorted.get(sorted.len() / 2).unwrap_or(&1.0)),
        )?;

        let solver = start.analysis.engine().solver().clone();
        let quiet = start.quiet_options();
        let turning = fix_sections(&model, &skeleton, &is_fixed);
        if let Some(edit) = &turning {
            let turned = start.analysis.model_after(std::slice::from_ref(edit))?;
            skeleton = Skeleton::of(&Analysis::with_options(
                turned,
                solver.clone(),
                quiet.clone().without_cancelling(),
            )?);
        }
        Ok(Self {
            start,
            target,
            turning,
            inverter: Inverter { solver, options: quiet, count: 0.into() },
            nodes: (0..is_fixed.len()).filter(|&node| !is_fixed[node]).collect(),
            dimension: model.dimension.into(),
            points: skeleton.points(),
            model,
            skeleton,
            reach,
            lengths,
            first: None,
            path: Vec::new(),
            errors: Vec::new(),
            largest_distance: f64::INFINITY,
        })
    }

    /// The distance has local minima, so a target that may well be met gets further starts.
    fn run(&mut self, has_target: bool) -> Result<()> {
        let limits =
            Limits { bounds: [f64::NEG_INFINITY, f64::INFINITY], longest_step: 0.3, flat: 1e-14 };
        let size = self.nodes.len() * self.dimension;
        let mut random = fastrand::Rng::with_seed(2022);
        let starts = if has_target && !self.target.is_ruled_out() { 1 + RESTARTS } else { 1 };
        let mut steps = if has_target { self.newton_steps() } else { 0 };
        for start in 0..starts {
            if size == 0
                || self.largest_distance <= MET
                || self.inverter.count.get() >= self.budget()
            {
                break;
            }
            let x = if start == 0 { vec![0.0; size] } else { self.shaken(start, &mut random) };
            if steps > 0 {
                steps -= self.newton(x, steps)?.min(steps);
            } else {
                minimise(x, &limits, |x| self.evaluate(x))?;
            }
        }
        // Nodes at their reach slow the Newton steps down, but not this.
        match self.path.last().filter(|_| has_target && self.largest_distance > MET) {
            Some((best, _)) => minimise(best.clone(), &limits, |x| self.evaluate(x)),
            None => Ok(()),
        }
    }

    /// The best shape, with the nodes around its worst members put elsewhere. A wrong minimum is mostly
    /// local: a node has left its place to the one side, and should have to the other.
    fn shaken(&self, attempt: usize, random: &mut fastrand::Rng) -> Vec<f64> {
        let members =
            || (0..self.skeleton.members()).map(|member| (member, self.skeleton.ends(member)));
        let mut is_shaken = vec![false; self.points.len()];
        for (_, ends) in members().filter(|member| {
            self.errors.get(member.0).is_some_and(|error| error.abs() > 0.4 * self.largest_distance)
        }) {
            for node in ends {
                is_shaken[node] = true;
            }
        }
        for _ in 0..(attempt - 1) % 3 {
            let around: Vec<_> =
                members().filter(|(_, ends)| ends.iter().any(|&node| is_shaken[node])).collect();
            for node in around.into_iter().flat_map(|member| member.1) {
                is_shaken[node] = true;
            }
        }
        let mut x = self
            .path
            .last()
            .map_or(vec![0.0; self.nodes.len() * self.dimension], |best| best.0.clone());
        for (v, _) in
            x.chunks_mut(self.dimension).zip(&self.nodes).filter(|entry| is_shaken[*entry.1])
        {
            for part in v.iter_mut() {
                *part = -random.f64() * part.sin() + 0.3 * (random.f64() - 0.5);
            }
        }
        x
    }

    /// Once the target is met, further digits are worth less.
    fn budget(&self) -> usize {
        budget(self.start.report.modes) / if self.largest_distance <= MET / 4.0 { 10 } else { 1 }
    }

    fn moved(&self, x: &[f64]) -> Vec<Vector> {
        let mut points = self.points.clone();
        for (&node, v) in self.nodes.iter().zip(x.chunks(self.dimension).map(padded)) {
            add(&mut points[node], self.reach * sinc(length(v)), v);
        }
        points
    }

    /// The assembly and K⁻¹ of a shape, unless it is one to stay away from.
    fn analyse(&mut self, x: &[f64]) -> Result<Option<(MemberRows, Blocks)>> {
        let is_valid = self.skeleton.move_to(&self.moved(x));
        if !is_valid
            || self
                .lengths
                .iter()
                .enumerate()
                .any(|(member, old)| self.skeleton.length(member) < SHORTEST * old)
        {
            return Ok(None);
        }
        let assembly = MemberRows::new(&self.skeleton, true);
        let Some(blocks) =
            if_solvable(assembly.invert(&self.inverter, &vec![1.0; assembly.modes.len()]))?
        else {
            return Ok(None);
        };
        let (dofs, rounding) = *self.first.get_or_insert((assembly.dofs(), blocks.rounding));
        Ok((assembly.dofs() == dofs && blocks.rounding <= WORSE_CONDITIONED * rounding)
            .then_some((assembly, blocks)))
    }

    /// Analyses a shape and notes it. Returns its errors too, unless the search cannot go on from it.
    fn visit(&mut self, x: &[f64]) -> Result<Visit> {
        let Some((assembly, blocks)) = self.analyse(x)? else { return Ok(Err(Trial::Refused)) };
        let redundancies = assembly.redundancies(&blocks, &vec![1.0; assembly.modes.len()]);
        let distance = self.target.distance(&redundancies);
        let errors = self.target.errors(&redundancies);
        if self.path.last().is_none_or(|best| distance.mean < best.1) {
            if matches!(&self.path[..], [.., earlier, last] if last.1 > 0.97 * earlier.1) {
                self.path.pop();
            }
            self.path.push((x.to_vec(), distance.mean));
            self.errors = errors.clone();
            self.largest_distance = distance.largest;
        }
        self.start.show(&format!("moving nodes, at a distance of {:.1e}", distance.mean), 0.0)?;
        if distance.largest <= ARRIVED || self.inverter.count.get() >= self.budget() {
            return Ok(Err(Trial::Finished));
        }
        Ok(Ok((assembly, blocks, errors)))
    }

    fn evaluate(&mut self, x: &[f64]) -> Result<Trial> {
        let (assembly, blocks, errors) = match self.visit(x)? {
            Ok(found) => found,
            Err(end) => return Ok(end),
        };
        let Some(by_node) =
            if_solvable(by_nodes(&self.skeleton, &assembly, &self.inverter, &blocks, &errors))?
        else {
            return Ok(Trial::Refused);
        };
        let of_node = |(&node, v): (&usize, &[f64])| {
            by_variable(by_node[node], padded(v), self.reach).into_iter().take(v.len())
        };
        let gradient = self.nodes.iter().zip(x.chunks(self.dimension)).flat_map(of_node).collect();
        let value = errors.iter().map(|error| error * error / 2.0).sum();
        Ok(Trial::Found(Point { value: Some(value), gradient, curvature: vec![1e-2; x.len()] }))
    }
}

/// A gradient by a node's coordinates as one by its variable.
fn by_variable(slope: Vector, v: Vector, reach: f64) -> Vector {
    let angle = length(v);
    let radial = if angle > 1e-8 {
        (angle.cos() - sinc(angle)) * dot(v, slope) / (angle * angle)
    } else {
        0.0
    };
    combine(&[slope, v], &[reach * sinc(angle), reach * radial])
}

fn sinc(angle: f64) -> f64 {
    if angle > 1e-8 { angle.sin() / angle } else { 1.0 }
}

fn fix_sections(model: &Model, skeleton: &Skeleton, is_fixed: &[bool]) -> Option<Edit> {
    let turned = model.members.iter().enumerate().filter_map(|(position, member)| {
        let [x, y, _] = skeleton.axes(position);
        let moves = skeleton.ends(position).iter().any(|&node| !is_fixed[node]);
        let is_at_risk =
            member.kind == Kind::Beam && member.y_axis.is_none() && x[0].hypot(x[1]) <= PLUMB;
        (moves && is_at_risk).then(|| member.clone().with_y_axis(y))
    });
    Some(turned.collect::<Vec<_>>()).filter(|members| !members.is_empty()).map(Edit::exchange)
}
