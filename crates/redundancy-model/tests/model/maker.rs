//! Random frames and edits. The tests of redundancy-assess use them too.

use fastrand::Rng;
use redundancy_model::{Direction, Edit, Id, Link, Member, Model, Node, Section, Spring, Support};

pub(crate) struct Maker {
    pub rng: Rng,
    dimension: usize,
    next_id: usize,
}

impl Maker {
    pub(crate) fn id(&mut self) -> Id {
        self.next_id += 1;
        self.next_id.into()
    }

    pub(crate) fn point(&mut self) -> Vec<f64> {
        (0..self.dimension).map(|_| 8.0 * self.rng.f64() - 4.0).collect()
    }

    pub(crate) fn directions(&mut self, chance: f64) -> Vec<Direction> {
        let exists = |&at: &usize| self.dimension == 3 || [0, 1, 5].contains(&at);
        let all: Vec<_> = (0..6).filter(exists).map(|at| Direction::ALL[at]).collect();
        all.into_iter().filter(|_| self.rng.f64() < chance).collect()
    }

    pub(crate) fn support(&mut self, node: &Id) -> Support {
        let mut support = Support::new(node, self.directions(0.7));
        support.x_axis = self.rng.bool().then(|| self.point());
        support.y_axis = (self.dimension == 3 && self.rng.bool()).then(|| self.point());
        support
    }

    pub(crate) fn member(&mut self, id: Id, nodes: &[Node]) -> Member {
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

    pub(crate) fn model(&mut self) -> Model {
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

    pub(crate) fn spring(&mut self, nodes: &[Node]) -> Spring {
        let id = self.id();
        let ends = self.rng.choose_multiple(nodes, 2);
        let stiffness: Vec<_> =
            [Direction::Ux].into_iter().chain(self.directions(0.6)).map(|one| (one, 5.0)).collect();
        let mut spring = Spring::between(id, &ends[0].id, &ends[1].id, stiffness);
        spring.nodes.truncate(self.rng.usize(1..3));
        spring.x_axis = self.rng.bool().then(|| self.point());
        spring
    }

    pub(crate) fn link(&mut self, nodes: &[Node]) -> Link {
        let mut ends = self.rng.choose_multiple(nodes, 2);
        self.rng.shuffle(&mut ends);
        let mut link = Link::new(&ends[0].id, &ends[1].id);
        link.directions = self.rng.bool().then(|| self.directions(0.5));
        link.x_axis = self.rng.bool().then(|| self.point());
        link
    }

    /// With springs, offsets and links, which may form loops and have held followers.
    pub(crate) fn model_with_parts(&mut self) -> Model {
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

    pub(crate) fn edit_with_parts(&mut self, model: &Model) -> Edit {
        match self.rng.usize(..8) {
            0 => Edit::link([self.link(&model.nodes)]),
            1 => Edit::add([]).with_springs([self.spring(&model.nodes)]),
            2 => Edit::remove(model.springs.first().map(|spring| &spring.id)),
            _ => self.edit(model),
        }
    }

    pub(crate) fn edit(&mut self, model: &Model) -> Edit {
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

pub(crate) fn maker(seed: u64) -> Maker {
    Maker { rng: Rng::with_seed(seed), dimension: 2 + seed as usize % 2, next_id: 0 }
}
