//! Runs: chains of beams in one line, whose inner nodes have nothing else attached.

use super::damage::Damage;
use super::incidence::Incidence;
use super::structure::Structure;
use crate::description::Kind;
use crate::math::vector;

/// Beams are in one line if they meet at less than this angle, which allows for rounded coordinates.
pub const KINK: f64 = 0.02;

/// A member in more pieces than this is a mesh, whose single pieces mean nothing to an engineer.
pub const MOST_PIECES: usize = 16;

pub struct Runs<'a> {
    structure: &'a Structure,
    pub incidence: Incidence,
    /// By position, for the bars and beams: the length of its run, which may be itself alone.
    pub lengths: Vec<f64>,
    /// The runs of several beams, each by its positions from one end to the other.
    pub chains: Vec<Vec<usize>>,
    /// By position, the first piece of its run.
    leaders: Vec<usize>,
}

impl<'a> Runs<'a> {
    pub fn new(structure: &'a Structure) -> Self {
        let count = structure.members().len();
        let incidence = Incidence::new(structure);
        let leaders = (0..structure.order.len()).collect();
        let mut runs =
            Self { structure, incidence, lengths: vec![0.0; count], chains: Vec::new(), leaders };
        for position in 0..count {
            if runs.lengths[position] > 0.0 {
                continue;
            }
            let chain = runs.through(position, &Damage::default());
            let length = runs.length_of(&chain);
            for &piece in &chain {
                runs.lengths[piece] = length;
                runs.leaders[piece] = chain[0];
            }
            if chain.len() > 1 {
                runs.chains.push(chain);
            }
        }
        runs
    }

    /// Modes with the same rank in P as those of the lost elements. The forces in one piece of a run
    /// decide those in the others, so only that piece counts.
    pub fn deciding_modes(&self, damage: &Damage) -> Vec<usize> {
        Damage::of_elements(damage.lost.iter().map(|&piece| self.leaders[piece]))
            .modes(self.structure)
    }

    fn length_of(&self, chain: &[usize]) -> f64 {
        chain.iter().map(|&position| self.structure.length(self.structure.order[position])).sum()
    }

    /// The two beams that a node joins into one run, if it does.
    pub fn joined_at(&self, node: usize, damage: &Damage) -> Option<[usize; 2]> {
        let structure = self.structure;
        let mut left = self.incidence.at(node).iter().filter(|&&position| !damage.loses(position));
        let pair = [*left.next()?, *left.next()?];
        if left.next().is_some()
            || structure.constraints().contains(node)
            || damage.leaves_support(structure, node)
        {
            return None;
        }
        let outwards = |position: usize| {
            let key = structure.order[position];
            structure.member(key).filter(|member| member.kind == Kind::Beam)?;
            let sign = if structure.ends(key)[0] == node { 1.0 } else { -1.0 };
            vector::unit(vector::times(sign, structure.chord(key)))
        };
        let kink = vector::combine(&[outwards(pair[0])?, outwards(pair[1])?], &[1.0; 2]);
        (vector::length(kink) <= KINK).then_some(pair)
    }

    /// The run of an element in the damaged structure, from one end to the other.
    pub fn through(&self, position: usize, damage: &Damage) -> Vec<usize> {
        let ends = |position: usize| self.structure.ends(self.structure.order[position]);
        let mut chain = vec![position];
        for mut node in ends(position) {
            chain.reverse();
            let mut last = position;
            while let Some([first, second]) = self.joined_at(node, damage) {
                last = if first == last { second } else { first };
                // A ring of many short beams closes on itself.
                if last == position {
                    return chain;
                }
                chain.push(last);
                let [start, end] = ends(last);
                node = if start == node { end } else { start };
            }
        }
        chain
    }
}
