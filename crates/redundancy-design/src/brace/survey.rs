//! How each whole member stands in a structure with some of the candidates.

use crate::wholes::{Whole, wholes};
use redundancy_model::{Analysis, Id, Result, Spectrum};

#[derive(Clone)]
pub(super) struct Survey {
    pub members: Vec<Whole>,
    /// By member.
    pub spectra: Vec<Spectrum>,
}

impl Survey {
    pub(crate) fn of(analysis: &Analysis) -> Result<Self> {
        Self::of_members(analysis, wholes(analysis, &analysis.report()?)?)
    }

    pub(crate) fn of_members(analysis: &Analysis, members: Vec<Whole>) -> Result<Self> {
        let pieces: Vec<_> = members.iter().map(|member| &member.pieces[..]).collect();
        Ok(Self { spectra: analysis.spectra(&pieces)?, members })
    }

    /// A guess for the `analysis` that has just lost a bar, from the blocks of P alone. A member becomes weak
    /// if its reserve falls to `uncertain`. That spares the search for near mechanisms, which takes most of a report's time.
    pub(crate) fn without(&self, bar: &Id, analysis: &Analysis, uncertain: f64) -> Result<Self> {
        let gone =
            self.members.iter().find(|member| member.id == *bar).expect("it was chosen").pieces[0];
        let mut left = Self { members: Vec::new(), spectra: Vec::new() };
        for (former, known) in
            self.members.iter().zip(&self.spectra).filter(|(one, _)| one.id != *bar)
        {
            let pieces: Vec<_> =
                former.pieces.iter().map(|&at| at - usize::from(at > gone)).collect();
            let zero = if former.is_weak { uncertain } else { uncertain.min(0.1 * former.reserve) };
            let spectrum = analysis.rough_spectrum(&pieces, known.dropped, zero)?;
            let reserve =
                spectrum.pairs.get(spectrum.dropped).map_or(1.0, |pair| pair.0.clamp(0.0, 1.0));
            let is_weak = former.is_weak || spectrum.mechanisms > 0;
            left.members.push(Whole { id: former.id.clone(), pieces, reserve, is_weak });
            left.spectra.push(spectrum);
        }
        Ok(left)
    }

    pub(crate) fn weak(&self) -> impl Iterator<Item = (&Whole, &Spectrum)> {
        self.members.iter().zip(&self.spectra).filter(|entry| entry.0.is_weak)
    }
}
