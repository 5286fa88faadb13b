//! What the settings for the design of metal frames say about strength and buckling.

use super::tables::Tables;
use crate::Result;
use crate::building::{Frame, Index, Line, Row, is_listed, plain};
use indexmap::IndexSet;
use redundancy_model::wording::some_of;
use redundancy_model::{BucklingCurve, Units};

/// Each kind of design, with the field of PROGRAM CONTROL that names its code.
const DESIGNS: [(&str, &str); 3] =
    [("STEEL", "SteelCode"), ("COLD FORMED", "ColdCode"), ("ALUMINUM", "AlumCode")];
/// What the codes call K, before `Major`, `Minor` or `LTB`. Some have one for braced frames and one for sway.
const EFFECTIVE_LENGTHS: [&str; 6] = ["K1", "K2", "XK", "K", "ke", "keSway"];
/// The other fields that start as K does. They are for warping, interaction or capacity.
const OTHER_FACTORS: &str = "kyy*, kzz*, kyz*, kzy*, Kw*, Kf, KtAxial";
/// What replaces or lowers a resistance that SAP2000 would compute.
const CAPACITIES: &str = "AreaRatio, Kf, KtAxial, Pnc, Pnt, Mn2, Mn3, Vn2, Vn3, Phi*, Nc, Ns, Nt, Ncr*, Mc2, Mc3, \
    Ms2, Ms3, Mb, V2, V3, Vv2, Vv3, Cr, Tr, Mr2, Mr3, Vr2, Vr3, Fa, Ft, Fb2, Fb3, Fv2, Fv3";

fn code<'a>(tables: &'a Tables, key: &str) -> Result<&'a str> {
    tables.rows("PROGRAM CONTROL").next().map_or(Ok(""), |row| row.text(key))
}

/// That of the design code, if the code has only one.
pub(super) fn buckling_curve(tables: &Tables) -> Result<Option<BucklingCurve>> {
    Ok(is_listed("AISC*", code(tables, "SteelCode")?).then_some(BucklingCurve::Aisc))
}

pub(super) struct Overwrites<'a> {
    /// By frame.
    rows: Vec<Option<Row<'a>>>,
    /// The capacities that are given, and the frames that have them.
    capacities: IndexSet<&'a str>,
    with_capacities: IndexSet<&'a str>,
}

impl<'a> Overwrites<'a> {
    /// Where a file has the overwrites of several codes, those of the chosen code count.
    pub(crate) fn new(tables: &'a Tables, frames: &Index<'a, ()>) -> Result<Self> {
        let mut rows = Vec::new();
        for (design, key) in DESIGNS {
            let start = format!("OVERWRITES - {design} DESIGN");
            let chosen = format!("{start} - {}", code(tables, key)?);
            let has_chosen = tables.rows(&chosen).next().is_some();
            let pattern = if has_chosen { chosen } else { format!("{start}*") };
            rows.extend(tables.rows_like(&pattern));
        }
        let rows = frames.assigned(rows.into_iter(), "Frame")?;
        Ok(Self { rows, capacities: IndexSet::new(), with_capacities: IndexSet::new() })
    }

    /// For the frame at this position, which has this length.
    pub(crate) fn apply(
        &mut self,
        position: usize,
        line: &mut Line<'a>,
        length: f64,
        units: Option<Units>,
    ) -> Result<()> {
        let Some(row) = self.rows[position] else { return Ok(()) };
        for title in row.titles() {
            // 0 leaves a value to the program.
            if !row.number(title).is_ok_and(|value| value.is_some_and(|value| value != 0.0)) {
                continue;
            }
            if is_unknown_length(title) {
                return Err(row.fault(title, "is not read, and could change the buckling length"));
            }
            let is_whole =
                is_listed("AreaRatio, Kf, KtAxial", title) && row.required(title)? == 1.0;
            if is_listed(CAPACITIES, title) && !is_whole {
                self.capacities.insert(title);
                self.with_capacities.insert(line.name);
            }
        }
        // The minor axis is 2, our y.
        let mut shares = [share(row, "Minor")?, share(row, "Major")?];
        if shares != [None; 2] && line.cross_section.section().0 != 0.0 {
            // Its principal axes are neither of the two, so both get the longer length.
            shares = [Some(shares[0].unwrap_or(1.0).max(shares[1].unwrap_or(1.0))); 2];
        }
        line.buckling_lengths =
            [shares[0], shares[1], share(row, "LTB")?].map(|share| Some(share? * length));
        let curve = worse_curve(row, || line.cross_section.buckling_curve(units))?;
        let material = &mut line.cross_section.material;
        material.buckling_curve = curve.or(material.buckling_curve);
        if let Some(strength) = given(row, "Fy")?.filter(|&own| Some(own) != material.strength) {
            material.strength = Some(strength);
            line.section = format!("{} with Fy {strength}", line.section);
        }
        Ok(())
    }

    pub(crate) fn note(self, frame: &mut Frame<'_>) {
        if !self.capacities.is_empty() {
            frame.add_caveat(format!(
                "the checks do not use the overwrites of capacity ({}) of frames {}. Lower their strength if those govern",
                some_of(self.capacities.iter().map(|title| title.to_string())),
                some_of(self.with_capacities.iter().map(|name| format!("{name:?}")))
            ));
        }
    }
}

fn given(row: Row<'_>, key: &str) -> Result<Option<f64>> {
    Ok(row.size(key)?.filter(|&value| value > 0.0))
}

fn is_unknown_length(title: &str) -> bool {
    let name = plain(title);
    let start = ["major", "minor", "ltb"].into_iter().find_map(|axis| name.strip_suffix(axis));
    let is_read = start.is_some_and(|start| {
        start == "xl" || EFFECTIVE_LENGTHS.iter().any(|known| plain(known) == start)
    });
    is_listed("K*, XK*, XL*", title) && !is_read && !is_listed(OTHER_FACTORS, title)
}

/// The buckling length about an axis as a share of the frame's length, if any of its factors is given.
fn share(row: Row<'_>, axis: &str) -> Result<Option<f64>> {
    let mut effective = None;
    for start in EFFECTIVE_LENGTHS {
        effective =
            given(row, &format!("{start}{axis}"))?.into_iter().chain(effective).reduce(f64::max);
    }
    Ok(given(row, &format!("XL{axis}"))?.into_iter().chain(effective).reduce(|a, b| a * b))
}

/// A section has one curve, so of those for the two axes the lower counts. An axis without one keeps `own`.
fn worse_curve(row: Row<'_>, own: impl Fn() -> BucklingCurve) -> Result<Option<BucklingCurve>> {
    use BucklingCurve::{A, A0, B, C, D};
    let choices = [
        ("Program Determined", None),
        ("a0", Some(A0)),
        ("a", Some(A)),
        ("b", Some(B)),
        ("c", Some(C)),
        ("d", Some(D)),
    ];
    let curves = [
        row.choice("CurveYY", Some(None), &choices)?,
        row.choice("CurveZZ", Some(None), &choices)?,
    ];
    if curves == [None; 2] {
        return Ok(None);
    }
    let both = curves.into_iter().map(|curve| curve.unwrap_or_else(&own));
    Ok(both.min_by(|a, b| a.reduction(1.0).total_cmp(&b.reduction(1.0))))
}
