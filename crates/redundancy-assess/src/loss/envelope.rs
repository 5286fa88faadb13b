//! Each member's worst values over all losses.

use super::end_forces::{EndForceEnvelope, LargestEndForces};
use super::plan::Loss;
use crate::checks::{ByCheck, Check, Measure, UTILISATIONS, Values};
use redundancy_model::Id;
use redundancy_model::loading::Loading;
use redundancy_model::mechanics::damage::Damage;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// The measures that are kept: the utilisations, and then the compression, which serves the screen for buckling factors.
const KEPT: [Measure; COUNT] = {
    let mut kept = [Measure::COMPRESSION; COUNT];
    let mut index = 0;
    while index < UTILISATIONS.len() {
        kept[index] = Measure::utilisation(index);
        index += 1;
    }
    kept
};
const COUNT: usize = UTILISATIONS.len() + 1;
/// A loss must raise a value by this share to count as its cause.
const NOTICEABLE: f64 = 1e-9;

/// What a loss must add to a value of 0. A compression has a unit, so only a utilisation can be judged.
fn rounding(measure: Measure) -> f64 {
    if measure == Measure::COMPRESSION { 1e-18 } else { 1e-12 }
}

/// One member's worst utilisations, over the intact structure and all losses that the loads survive.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EnvelopeEntry {
    /// The bar or beam.
    pub id: Id,
    pub(super) utilisations: ByCheck<Option<WorstLoss>>,
    /// Whether its section lacks a property for a check that could govern. Its utilisations are then too low.
    pub unverified: bool,
    /// If the request asks for them.
    pub end_forces: Option<LargestEndForces>,
}

/// A member's worst value, and what causes it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WorstLoss {
    /// The value.
    pub value: f64,
    /// The loss. There is none if no loss raises the value of the intact structure.
    pub loss: Option<Id>,
    /// The load case.
    pub case: Id,
}

impl EnvelopeEntry {
    /// Its worst utilisation in one check.
    pub fn worst_in(&self, check: Check) -> Option<&WorstLoss> {
        self.utilisations[check.index()?].as_ref()
    }

    /// The largest of its utilisations.
    pub fn worst(&self) -> Option<&WorstLoss> {
        self.utilisations.iter().flatten().rev().max_by(|a, b| a.value.total_cmp(&b.value))
    }
}

impl Serialize for EnvelopeEntry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", self.id.as_str())?;
        for (name, worst) in UTILISATIONS.iter().map(|entry| entry.key).zip(&self.utilisations) {
            if let Some(WorstLoss { value, loss, case }) = worst {
                map.serialize_entry(name, value)?;
                map.serialize_entry(&format!("{name}_after"), &loss.as_ref().map(Id::as_str))?;
                map.serialize_entry(&format!("{name}_case"), case.as_str())?;
            }
        }
        if self.unverified {
            map.serialize_entry("unverified", &true)?;
        }
        for (name, value) in self.end_forces.iter().flat_map(LargestEndForces::named) {
            map.serialize_entry(name, &value)?;
        }
        map.end()
    }
}

/// A worst value in terms of indices.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub value: f64,
    pub loss: Option<usize>,
    pub case: usize,
}

/// All threads share it. Records are seldom broken, so most of the time they only read the limits.
pub(super) struct Envelope {
    /// By position and measure, the bits of the value that a loss must reach. None is negative.
    limits: Vec<[AtomicU64; COUNT]>,
    records: Mutex<Vec<[Option<Record>; COUNT]>>,
    /// By position.
    unverified: Vec<AtomicBool>,
    pub end_forces: Option<EndForceEnvelope>,
}

impl Envelope {
    /// `intact` has the values of each load case, by position.
    pub(crate) fn new(
        members: usize,
        intact: &[Vec<Values>],
        keeps_compression: bool,
        end_forces: Option<EndForceEnvelope>,
    ) -> Self {
        let mut limits = Vec::with_capacity(members);
        let mut records = Vec::with_capacity(members);
        for position in 0..members {
            let record = |measure: Measure| {
                let values = intact.iter().enumerate().filter_map(|(case, values)| {
                    Some(Record {
                        value: values[position].get(measure)?.max(0.0),
                        loss: None,
                        case,
                    })
                });
                values.rev().max_by(|a, b| a.value.total_cmp(&b.value))
            };
            let own = KEPT.map(record);
            limits.push(std::array::from_fn(|at| {
                let limit = match own[at] {
                    _ if KEPT[at] == Measure::COMPRESSION && !keeps_compression => f64::INFINITY,
                    Some(record) => record.value * (1.0 + NOTICEABLE) + rounding(KEPT[at]),
                    None => 0.0,
                };
                AtomicU64::new(limit.to_bits())
            }));
            records.push(own);
        }
        let is_unverified =
            |position: usize| intact.iter().any(|values| values[position].is_unverified()).into();
        let unverified = (0..members).map(is_unverified).collect();
        Self { limits, records: Mutex::new(records), unverified, end_forces }
    }

    /// The values that a loss must reach in a member. A measure that is not kept has none.
    #[inline(always)]
    pub(crate) fn limits(&self, position: usize) -> Values {
        let mut limits = Values::all(f64::INFINITY);
        for (measure, limit) in KEPT.into_iter().zip(&self.limits[position]) {
            limits[measure] = f64::from_bits(limit.load(Relaxed));
        }
        if !self.is_unverified(position) {
            limits[Measure::BOUND] = 1.0;
        }
        limits
    }

    #[inline(always)]
    pub(crate) fn is_unverified(&self, position: usize) -> bool {
        self.unverified[position].load(Relaxed)
    }

    /// The largest compression of a member, or a little more.
    pub(crate) fn compression(&self, position: usize) -> f64 {
        self.limits(position)[Measure::COMPRESSION]
    }

    /// See [`Entrant`].
    pub(crate) fn entrant(&self, index: usize, loss: &Loss, awaits_factor: bool) -> Entrant<'_> {
        Entrant { envelope: self, loss: index, is_whole: loss.is_whole, awaits_factor }
    }

    pub(crate) fn into_records(self) -> Vec<[Option<Record>; COUNT]> {
        self.records.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One loss, as far as it enters the envelope.
#[derive(Clone, Copy)]
pub(super) struct Entrant<'a> {
    pub envelope: &'a Envelope,
    /// Its index in the pass.
    pub loss: usize,
    /// The loss of a mere piece enters no utilisation.
    pub is_whole: bool,
    /// Only a loss whose buckling factor is still open enters its compressions.
    pub awaits_factor: bool,
}

impl Entrant<'_> {
    /// Takes the forces in the modes after the loss.
    pub(crate) fn enter_forces(&self, forces: &[f64], loading: &Loading, damage: &Damage) {
        if let Some(end_forces) = self.envelope.end_forces.as_ref().filter(|_| self.is_whole) {
            end_forces.raise(forces.as_chunks::<1>().0, loading, &[Some(damage)]);
        }
    }

    pub(crate) fn enters(&self, measure: Measure) -> bool {
        if measure == Measure::COMPRESSION { self.awaits_factor } else { self.is_whole }
    }

    pub(crate) fn enter(&self, position: usize, values: &Values, case: usize) {
        if self.is_whole && values.is_unverified() {
            self.envelope.unverified[position].store(true, Relaxed);
        }
        let limits = &self.envelope.limits[position];
        for (at, measure) in KEPT.into_iter().enumerate().filter(|entry| self.enters(entry.1)) {
            let value = values[measure] + 0.0;
            if value < f64::from_bits(limits[at].load(Relaxed)) || value.is_nan() {
                continue;
            }
            limits[at].fetch_max(value.to_bits(), Relaxed);
            let mut records = self.envelope.records.lock().unwrap_or_else(PoisonError::into_inner);
            // Of equal values the first loss stays, whichever thread came first.
            let is_beaten = |known: Record| {
                value > known.value
                    || (value == known.value && (Some(self.loss), case) < (known.loss, known.case))
            };
            if records[position][at].is_none_or(is_beaten) {
                records[position][at] = Some(Record { value, loss: Some(self.loss), case });
            }
        }
    }
}
