//! The colour scales that the page is sent. They are those of the plots, so that both agree.

use crate::reply::Reply;
use redundancy::Quantity;
use redundancy::plot::{ColourScale, Drawing};
use serde::Serialize;
use std::collections::BTreeMap;

/// The colours of a palette.
const STEPS: u32 = 32;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Sent {
    ends: [f64; 2],
    is_open: [bool; 2],
    is_signed: bool,
    is_reversed: bool,
}

/// By the name of the values that each is for.
#[derive(Default, Serialize)]
pub(crate) struct Scales(BTreeMap<&'static str, Sent>);

impl Scales {
    pub(crate) fn insert(
        &mut self,
        name: &'static str,
        ColourScale { ends, is_open, is_signed, is_reversed, .. }: ColourScale,
    ) {
        self.0.insert(name, Sent { ends, is_open, is_signed, is_reversed });
    }

    /// The scale of every quantity that a drawing can show.
    pub(crate) fn of(drawing: &Drawing<'_>) -> Self {
        Self::of_these(drawing, &Vec::from_iter(Quantity::all()))
    }

    pub(crate) fn of_these(drawing: &Drawing<'_>, quantities: &[Quantity]) -> Self {
        let mut scales = Self::default();
        for &quantity in quantities {
            if let Some(scale) = drawing.colour_scale(quantity) {
                scales.insert(quantity.name(), scale);
            }
        }
        scales
    }
}

pub(crate) fn add_palettes(reply: &mut Reply) {
    let palette = |scale: ColourScale| {
        (0..=STEPS).map(|step| scale.colour(f64::from(step) / f64::from(STEPS))).collect::<Vec<_>>()
    };
    let palettes = [("plain", ColourScale::fit([])), ("signed", ColourScale::fit_signed([]))];
    reply.palettes = Some(BTreeMap::from(palettes.map(|(name, scale)| (name, palette(scale)))));
}
