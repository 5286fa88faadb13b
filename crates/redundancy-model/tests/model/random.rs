//! Seeded random frames and edits, on both engines.

use crate::{textbook, values};
use fastrand::Rng;
use redundancy_core::Solver;
use redundancy_faer::Faer;
use redundancy_model::{
    Analysis, Direction, Edit, Error, Id, Link, Member, Method, Model, Node, Options, Policy,
    Section, Spring, Support,
};
use redundancy_sparse::Sparse;
use redundancy_testkit::reference::assert_close;

pub struct Maker {
    pub rng: Rng,
    dimension: usize,
    next_id: usize,
}

impl Maker {
    fn id(&mut self) -> Id {
        self.next_id += 1;
        self.next_id.into()
    }

    pub fn point(&mut self) -> Vec<f64> {
        (0..self.dimension).map(|_| 8.0 * self.rng.f64() - 4.0).collect()
    }

    fn directions(&mut self, chance: f64) -> Vec<Direction> {
        let exists = |&at: &usize| self.dimension == 3 || [0, 1, 5].contains(&at);
        let all: Vec<_> = (0..6).filter(exists).map(|at| Direction::ALL[at]).collect();
        all.into_iter().filter(|_| self.rng.f64() < chance).collect()
    }

    fn support(&mut self, node: &Id) -> Support {
        let mut support = Support::new(node, self.directions(0.7));
        support.x_axis = self.rng.bool().then(|| self.point());
        support.y_axis = (self.dimension == 3 && self.rng.bool()).then(|| self.point());
        support
    }

    fn member(&mut self, id: Id, nodes: &[Node]) -> Member {
        let ends = self.rng.choose_multiple(nodes, 2);
        let section = ["plain", "deep", "rod"][self.rng.usize(..5) % 3];
        if self.rng.usize(..3) == 0 {
            return Member::bar(id, &ends[0].id, &ends[1].id, section);
        }
        let chance = if self.rng.bool() { 0.3 } else { 0.0 };
        let mut beam = Member::beam(id, &ends[0].id, &ends[1].id, section)
            .with_releases(self.directions(chance), self.directions(chance));
        beam.y_axis = self.rng.bool().then(|| self.point());
        beam
    }

    fn model(&mut self) -> Model {
        let plain = Section::space_beam([200.0, 80.0], 1.0, [0.05, 0.2], 0.1);
        let mut model = (if self.dimension == 2 { Model::plane() } else { Model::space() })
            .section("plain", plain)
            .section("deep", plain.with_shear_areas(0.3, 0.1))
            .section("rod", Section::space_beam([100.0, 40.0], 2.0, [0.0, 0.0], 0.3));
        model.nodes = (0..6).map(|_| Node::new(self.id(), self.point())).collect();
        model.supports = (0..3).map(|at| self.support(&model.nodes[at].id)).collect();
        for _ in 0..self.rng.usize(6..18) {
            let id = self.id();
            model.members.push(self.member(id, &model.nodes));
        }
        model
    }

    fn spring(&mut self, nodes: &[Node]) -> Spring {
        let id = self.id();
        let ends = self.rng.choose_multiple(nodes, 2);
        let stiffness: Vec<_> =
            [Direction::Ux].into_iter().chain(self.directions(0.6)).map(|one| (one, 5.0)).collect();
        let mut spring = Spring::between(id, &ends[0].id, &ends[1].id, stiffness);
        spring.nodes.truncate(self.rng.usize(1..3));
        spring.x_axis = self.rng.bool().then(|| self.point());
        spring
    }

    fn link(&mut self, nodes: &[Node]) -> Link {
        let mut ends = self.rng.choose_multiple(nodes, 2);
        self.rng.shuffle(&mut ends);
        let mut link = Link::new(&ends[0].id, &ends[1].id);
        link.directions = self.rng.bool().then(|| self.directions(0.5));
        link.x_axis = self.rng.bool().then(|| self.point());
        link
    }

    /// With springs, offsets and links, which may form loops and have held followers.
    pub fn model_with_parts(&mut self) -> Model {
        let mut model = self.model();
        for member in model.members.iter_mut().step_by(4) {
            let [start, end] =
                [(); 2].map(|()| self.point().iter().map(|part| 0.1 * part).collect::<Vec<_>>());
            *member = member.clone().with_offsets(start, end);
        }
        model.springs = (0..self.rng.usize(..3)).map(|_| self.spring(&model.nodes)).collect();
        model.links = (0..self.rng.usize(..4)).map(|_| self.link(&model.nodes)).collect();
        model
    }

    fn edit_with_parts(&mut self, model: &Model) -> Edit {
        match self.rng.usize(..8) {
            0 => Edit::link([self.link(&model.nodes)]),
            1 => Edit::add([]).with_springs([self.spring(&model.nodes)]),
            2 => Edit::remove(model.springs.first().map(|spring| &spring.id)),
            _ => self.edit(model),
        }
    }

    pub fn edit(&mut self, model: &Model) -> Edit {
        let count = self.rng.usize(1..4);
        let ids =
            self.rng.choose_multiple(model.members.iter().map(|member| member.id.clone()), count);
        let node = model.nodes[self.rng.usize(..model.nodes.len())].id.clone();
        let fresh = [self.id(), self.id(), self.id()];
        match self.rng.usize(..7) {
            0 if !ids.is_empty() => {
                Edit::add(fresh.map(|id| self.member(id, &model.nodes))).before(&ids[0])
            }
            1 | 2 => Edit::remove(ids),
            3 => Edit::exchange(
                ids.into_iter().map(|id| self.member(id, &model.nodes)).collect::<Vec<_>>(),
            ),
            4 => Edit::move_nodes([Node::new(node, self.point())]),
            5 => Edit::support([self.support(&node)]),
            _ => {
                let new = Node::new(self.id(), self.point());
                let members = fresh.map(|id| self.member(id, &[new.clone(), Node::new(&node, [])]));
                Edit::add(members).with_supports([self.support(&new.id)]).with_nodes([new])
            }
        }
    }
}

#[track_caller]
fn assert_right(analysis: &Analysis, with_critical: bool, seed: u64) {
    let report = analysis.report().unwrap();
    let expected = textbook::answer(&analysis.model(), with_critical);
    assert_eq!(
        (report.dofs, report.mechanisms),
        (expected.dofs, expected.mechanisms),
        "seed {seed}"
    );
    assert_close(&values(analysis), &expected.redundancy, 1e-7);
    if with_critical {
        assert_eq!(
            report.members.iter().map(|member| member.critical).collect::<Vec<_>>(),
            expected.critical,
            "seed {seed}"
        );
    }
}

fn engines(model: &Model, allow_mechanisms: bool) -> Vec<Result<Analysis, Error>> {
    let options = Options::default().policy(Policy::Deferred).allow_mechanisms(allow_mechanisms);
    let solvers: [Solver; 2] = [Faer::default().into(), Sparse::default().into()];
    solvers
        .into_iter()
        .map(|solver| Analysis::with_options(model.clone(), solver, options.clone()))
        .collect()
}

pub fn maker(seed: u64) -> Maker {
    Maker { rng: Rng::with_seed(seed), dimension: 2 + seed as usize % 2, next_id: 0 }
}

#[test]
fn frames_with_or_without_mechanisms_match_the_textbook() {
    let mut stable = 0;
    for seed in 0..300 {
        let model = maker(seed).model();
        let mechanisms = textbook::answer(&model, false).mechanisms;
        stable += usize::from(mechanisms == 0);
        for analysis in engines(&model, true).iter() {
            assert_right(analysis.as_ref().unwrap(), true, seed);
        }
        for strict in engines(&model, false) {
            let count = strict.map_or_else(
                |error| if let Error::Mechanism { count, .. } = error { count } else { None },
                |_| Some(0),
            );
            assert_eq!(count, Some(mechanisms), "seed {seed}");
        }
    }
    assert!((50..250).contains(&stable), "{stable} of 300 are stable");
}

#[test]
fn edits_match_the_textbook_on_both_engines_and_can_be_undone() {
    let mut updates = 0;
    let mut recomputations = 0;
    let mut refusals = 0;
    for seed in 0..100 {
        let mut maker = maker(seed);
        let model = maker.model();
        let allow_mechanisms = seed % 3 == 0;
        let Ok(mut analyses) =
            engines(&model, allow_mechanisms).into_iter().collect::<Result<Vec<_>, _>>()
        else {
            continue;
        };
        for step in 0..25 {
            let before = analyses[0].model();
            let edit = maker.edit(&analyses[0].model());
            for analysis in &mut analyses {
                match analysis.apply(&edit) {
                    Ok(outcome) => {
                        *(if outcome.method == Method::Update {
                            &mut updates
                        } else {
                            &mut recomputations
                        }) += 1
                    }
                    Err(Error::Mechanism { moving, .. }) => {
                        let mut lenient = engines(&before, true).remove(0).unwrap();
                        lenient.apply(&edit).unwrap();
                        assert!(
                            !moving.is_empty()
                                && textbook::answer(&lenient.model(), false).mechanisms > 0
                        );
                        assert_eq!(analysis.model(), before);
                        refusals += 1;
                    }
                    Err(other) => panic!("seed {seed}, step {step}: {other}"),
                }
                assert_right(analysis, step == 24, seed);
            }
            let [dense, sparse] = [0, 1].map(|at| analyses[at].engine().matrix().unwrap());
            assert_close(dense.data(), sparse.data(), 1e-6);
        }
        for analysis in &mut analyses {
            while analysis.undo().unwrap().is_some() {}
            assert_eq!(analysis.model(), model);
            assert_close(&values(analysis), &textbook::answer(&model, false).redundancy, 1e-7);
        }
    }
    assert!(
        refusals > 50 && updates > 1000 && recomputations < updates / 10,
        "{updates}, {recomputations}, {refusals}"
    );
}

#[test]
fn springs_offsets_and_links_match_the_textbook_through_edits() {
    let (mut updates, mut edits) = (0, 0);
    for seed in 0..200 {
        let mut maker = maker(seed);
        let model = maker.model_with_parts();
        let mut analysis = engines(&model, true).remove(seed as usize / 2 % 2).unwrap();
        for step in 0..8 {
            let model = analysis.model();
            let report = analysis.report().unwrap();
            let expected = textbook::constrained(&model);
            let fresh = engines(&model, true).remove(0).unwrap().report().unwrap();
            assert_close(&values(&analysis), &expected, 1e-7);
            assert_eq!(
                (report.dofs, report.mechanisms),
                (fresh.dofs, fresh.mechanisms),
                "seed {seed}, step {step}"
            );
            for (found, fresh) in report.members.iter().zip(&fresh.members) {
                assert!(
                    found.critical == fresh.critical
                        && (found.reserve - fresh.reserve).abs() < 1e-7,
                    "seed {seed}"
                );
            }
            let outcome = analysis.apply(&maker.edit_with_parts(&model)).unwrap();
            updates += usize::from(outcome.method == Method::Update);
            edits += 1;
        }
        while analysis.undo().unwrap().is_some() {}
        assert_eq!(analysis.model(), model);
    }
    assert!(updates > edits * 8 / 10, "{updates} of {edits}");
}

#[test]
fn with_those_parts_a_member_is_critical_just_if_it_cannot_be_removed() {
    let mut counts = [0; 2];
    for seed in 0..300 {
        let model = maker(seed).model_with_parts();
        let Ok(mut analysis) = engines(&model, false).remove(seed as usize / 2 % 2) else {
            continue;
        };
        let ends = model.members.iter().flat_map(|member| &member.nodes);
        let ends: Vec<_> =
            ends.chain(model.springs.iter().flat_map(|spring| &spring.nodes)).collect();
        // The last member of a node is critical, and may be removed all the same.
        if ends.iter().any(|node| ends.iter().filter(|other| *other == node).count() == 1) {
            continue;
        }
        for member in analysis.report().unwrap().members {
            assert_eq!(
                analysis.remove(&member.id).is_err(),
                member.critical,
                "seed {seed}: {}",
                member.id
            );
            analysis.undo().unwrap();
            counts[usize::from(member.critical)] += 1;
        }
    }
    assert!(counts[0] > 500 && counts[1] > 100, "{counts:?}");
}
