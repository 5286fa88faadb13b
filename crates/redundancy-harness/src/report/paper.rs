//! What the paper reports.

use redundancy_worker::op::Op;

pub(super) const CITATION: &str = "Krake, von Scheven, Gade, Abdelaal, Weiskopf and Bischoff, \
    Efficient Update of Redundancy Matrices for Truss and Frame Structures (2022)";
pub(super) const ITS_MACHINE: &str = "MATLAB R2020b on a Core i9-8950HK";
/// The operations of its Table 1, in the order of its columns.
pub(super) const OPS: [Op; 4] = [Op::RecomputePaper, Op::Add, Op::Remove, Op::Exchange];
/// An exchange takes this share of an add and a remove together.
pub(super) const EXCHANGE_SHARE: f64 = 0.75;

/// Table 1 of Krake et al. 2022: k, the milliseconds of recomputation, add, remove and exchange,
/// and the three speedups.
const TABLE_1: [(usize, [f64; 4], [f64; 3]); 9] = [
    (4, [2.0, 0.0, 0.0, 0.0], [8.27, 10.79, 5.35]),
    (6, [26.0, 3.0, 2.0, 3.0], [8.57, 10.54, 7.48]),
    (8, [217.0, 11.0, 10.0, 17.0], [19.46, 21.02, 12.84]),
    (10, [1557.0, 35.0, 35.0, 56.0], [44.11, 44.97, 27.98]),
    (12, [8603.0, 103.0, 102.0, 172.0], [83.36, 84.06, 49.99]),
    (14, [33201.0, 262.0, 272.0, 451.0], [126.86, 122.00, 73.60]),
    (16, [113409.0, 589.0, 603.0, 960.0], [192.70, 188.21, 118.16]),
    (18, [306149.0, 1189.0, 1143.0, 1812.0], [257.42, 267.96, 168.94]),
    (20, [809161.0, 2496.0, 2248.0, 3537.0], [324.24, 360.01, 228.79]),
];

/// It prints the shortest times as 0 ms.
pub(super) fn seconds(k: Option<usize>, op: Op) -> Option<f64> {
    let (_, milliseconds, _) = TABLE_1.iter().find(|row| Some(row.0) == k)?;
    Some(milliseconds[OPS.iter().position(|&column| column == op)?] / 1e3)
}

pub(super) fn speedup(k: Option<usize>, op: Op) -> Option<f64> {
    let (.., speedups) = TABLE_1.iter().find(|row| Some(row.0) == k)?;
    Some(speedups[Op::UPDATES.iter().position(|&column| column == op)?])
}
