//! Algorithms 1 to 3 of Krake et al. 2022 for one bar, on a dense A and all of K⁻¹ and R.
//!
//! They compute every product that the paper lists, and use neither symmetry nor the zeros of A.
//! The matrices change in place.

use super::{Full, Library};
use crate::algorithm::{Algorithm, Fault};
use redundancy_core::{Engine, Method, Mode, System};
use std::marker::PhantomData;

pub(super) struct Matrices<L> {
    /// Aᵀ, so that each mode lies in one piece.
    transposed: Full,
    c: Vec<f64>,
    flexibility: Full,
    r: Full,
    threads: usize,
    library: PhantomData<L>,
}

fn write_row(mode: &Mode, row: &mut [f64]) {
    mode.entries().iter().for_each(|&(dof, value)| row[dof] = value);
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

fn scaled(factor: f64, vector: &[f64]) -> Full {
    Full::of_columns(&[&Vec::from_iter(vector.iter().map(|value| factor * value))])
}

/// Two columns times a 2 x 2 matrix.
fn mixed(thin: &Full, by: [[f64; 2]; 2]) -> Full {
    let pairs = || thin.column(0).iter().zip(thin.column(1));
    let column = |j: usize| Vec::from_iter(pairs().map(|(a, b)| a * by[0][j] + b * by[1][j]));
    Full::of_columns(&[&column(0), &column(1)])
}

impl<L> Matrices<L> {
    pub(crate) fn new(threads: usize) -> Self {
        let [transposed, flexibility, r] = Default::default();
        Self { transposed, c: Vec::new(), flexibility, r, threads, library: PhantomData }
    }

    fn set_modes(&mut self, system: &System) {
        self.transposed = Full::zeros(system.dofs(), system.modes());
        for (index, mode) in system.iter().enumerate() {
            let row = self.transposed.column_mut(index);
            // Memory that was never written is one shared page, which would always be in the cache.
            std::hint::black_box(&mut *row).fill(0.0);
            write_row(&mode, row);
        }
        self.c = system.iter().map(|mode| mode.stiffness()).collect();
    }

    fn times_c(&self, mut thin: Full) -> Full {
        for col in 0..thin.cols {
            thin.column_mut(col).iter_mut().zip(&self.c).for_each(|(entry, c)| *entry *= c);
        }
        thin
    }
}

impl<L: Library> Algorithm for Matrices<L> {
    fn recompute(&mut self, system: &System) -> Result<(), Fault> {
        *self = Self::new(self.threads);
        self.set_modes(system);
        self.r = Full::zeros(system.modes(), system.modes());
        (0..system.modes()).for_each(|mode| self.r.column_mut(mode)[mode] = 1.0);
        self.flexibility = L::equation_4(&self.transposed, &self.c, &mut self.r)?;
        Ok(())
    }

    /// From our engine, which has K⁻¹ and R some fifty times sooner.
    fn start(&mut self, system: &System) -> Result<(), Fault> {
        const BLOCK: usize = 256;
        *self = Self::new(self.threads);
        let engine =
            Engine::new(system.clone(), redundancy_faer::Faer::with_threads(self.threads))?;
        let inverse = engine.flexibility()?;
        self.flexibility = Full::zeros(system.dofs(), system.dofs());
        for dof in 0..system.dofs() {
            self.flexibility.column_mut(dof).copy_from_slice(inverse.column(dof));
        }
        drop(inverse);
        self.r = Full::zeros(system.modes(), system.modes());
        for modes in Vec::from_iter(0..system.modes()).chunks(BLOCK) {
            let block = engine.columns(modes)?;
            for (index, &mode) in modes.iter().enumerate() {
                self.r.column_mut(mode).copy_from_slice(block.column(index));
            }
        }
        drop(engine);
        self.set_modes(system);
        Ok(())
    }

    /// Algorithm 1, with equations 10 and 12.
    fn add(&mut self, mode: &Mode) -> Result<Method, Fault> {
        let (last, c) = (self.c.len(), mode.stiffness());
        write_row(mode, self.transposed.push_column());
        self.c.push(c);
        let a = Full::of_columns(&[self.transposed.column(last)]);

        let x = L::times(&self.flexibility, &a);
        let factor = c / (1.0 + dot(a.column(0), x.column(0)) * c);
        L::add_outer(&mut self.flexibility, &scaled(-factor, x.column(0)), &x);

        let mut u = L::transposed_times(&self.transposed, &x);
        u.column_mut(0)[last] = -1.0 / c;
        self.r.push_row();
        self.r.push_column();
        let left = scaled(factor, u.column(0));
        let right = self.times_c(u);
        L::add_outer(&mut self.r, &left, &right);
        Ok(Method::Update)
    }

    /// Algorithm 2, with equations 17 and 18.
    fn remove(&mut self, at: usize) -> Result<Method, Fault> {
        let a = Full::of_columns(&[self.transposed.column(at)]);
        self.transposed.delete_column(at);
        let c = self.c.remove(at);

        let x = L::times(&self.flexibility, &a);
        let factor = c / (1.0 - dot(a.column(0), x.column(0)) * c);
        L::add_outer(&mut self.flexibility, &scaled(factor, x.column(0)), &x);

        let mut column = self.r.column(at).to_vec();
        let mut row: Vec<_> = self.r.row_mut(at).map(|entry| *entry).collect();
        let pivot = column.remove(at);
        row.remove(at);
        self.r.delete_row_and_column(at);
        L::add_outer(&mut self.r, &scaled(-1.0 / pivot, &column), &Full::of_columns(&[&row]));
        Ok(Method::Update)
    }

    /// Algorithm 3, with equations 23 and 25. The numbers are those of its lines.
    fn exchange(&mut self, at: usize, mode: &Mode) -> Result<Method, Fault> {
        // 2 to 4.
        let old = self.transposed.column(at).to_vec();
        let new = self.transposed.column_mut(at);
        new.fill(0.0);
        write_row(mode, new);
        let both = Full::of_columns(&[&old, new]);
        let c = [-std::mem::replace(&mut self.c[at], mode.stiffness()), mode.stiffness()];

        // 5 to 11.
        let x = L::times(&self.flexibility, &both);
        let inner = [0, 1].map(|i| [0, 1].map(|j| dot(both.column(i), x.column(j))));
        let g = [0, 1].map(|i| [0, 1].map(|j| f64::from(i == j) + inner[i][j] * c[j]));
        let determinant = g[0][0] * g[1][1] - g[0][1] * g[1][0];
        let adjugate = [[g[1][1], -g[0][1]], [-g[1][0], g[0][0]]];
        let middle = [0, 1].map(|i| adjugate[i].map(|entry| c[i] * entry / determinant));
        // Line 15 needs the old K⁻¹, so it comes first. Its δ is the change of aᵀc.
        let delta = mixed(&both, [[c[0], 0.0], [c[1], 0.0]]);
        let solved = L::times(&self.flexibility, &Full::of_columns(&[delta.column(0)]));
        L::add_outer(&mut self.flexibility, &mixed(&x, middle.map(|row| row.map(|m| -m))), &x);

        // 12 to 17: the sparse term of equation 25, and then the dense one.
        let u = L::transposed_times(&self.transposed, &x);
        let left = mixed(&u, middle);
        let right = self.times_c(u);
        let mut in_row = mixed(&right, [[-1.0, 0.0], [1.0, 0.0]]);
        in_row.column_mut(0)[at] = (inner[0][0] - inner[1][0]) * c[0];
        let in_column = L::transposed_times(&self.transposed, &solved);
        self.r.row_mut(at).zip(in_row.column(0)).for_each(|(entry, less)| *entry -= less);
        let column = self.r.column_mut(at).iter_mut();
        column.zip(in_column.column(0)).for_each(|(entry, less)| *entry -= less);
        L::add_outer(&mut self.r, &left, &right);
        Ok(Method::Update)
    }

    fn times_redundancy(&self, pre_deformations: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(L::times(&self.r, &Full::of_columns(&[pre_deformations])).column(0).to_vec())
    }

    fn times_flexibility(&self, loads: &[f64]) -> Result<Option<Vec<f64>>, Fault> {
        Ok(Some(L::times(&self.flexibility, &Full::of_columns(&[loads])).column(0).to_vec()))
    }
}
