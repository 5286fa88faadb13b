//! Coordinate systems, the joints' places, and the local axes of joints and frames.

use super::catalogue::require_known;
use super::tables::Tables;
use crate::Result;
use crate::building::{Frame, Index, Row};
use redundancy_model::math::{
    Axes, GLOBAL, Vector, add, axes, combine, cross, difference, length, times, unit,
};

/// A frame is vertical, and two directions are parallel, below this sine.
const PARALLEL: f64 = 1e-3;

/// Turned about one of their own, by degrees. Right angles stay exact.
fn turned(mut axes: Axes, about: usize, degrees: f64) -> Axes {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let [sin, cos] =
        [sin, cos].map(|value| if degrees % 90.0 == 0.0 { value.round() } else { value });
    let first = (about + 1) % 3;
    let second = (about + 2) % 3;
    let pair = [axes[first], axes[second]];
    axes[first] = combine(&pair, &[cos, sin]);
    axes[second] = combine(&pair, &[-sin, cos]);
    axes
}

/// About 3, then about the new 2, then about the new 1.
fn turned_thrice(axes: Axes, [a, b, c]: [f64; 3]) -> Axes {
    turned(turned(turned(axes, 2, a), 1, b), 0, c)
}

pub(super) struct Systems<'a>(Index<'a, ()>);

impl<'a> Systems<'a> {
    pub(crate) fn read(tables: &'a Tables) -> Result<Self> {
        Index::of_rows("coordinate system", tables.rows("COORDINATE SYSTEMS"), "Name").map(Self)
    }

    /// The origin and the axes of the one under `key`.
    fn get(&self, row: Row<'_>, key: &str) -> Result<(Vector, Axes)> {
        if !row.has(key) || row.is(key, "GLOBAL")? {
            return Ok(([0.0; 3], GLOBAL));
        }
        let system = self.0.row(self.0.named_by(row, key)?);
        Ok((
            system.numbers(["X", "Y", "Z"])?,
            turned_thrice(GLOBAL, system.numbers(["AboutZ", "AboutY", "AboutX"])?),
        ))
    }

    /// Those of the row's `CoordSys`, or nothing if that is `Local`.
    pub(crate) fn axes(&self, row: Row<'_>) -> Result<Option<Axes>> {
        if row.is("CoordSys", "Local")? { Ok(None) } else { Ok(Some(self.get(row, "CoordSys")?.1)) }
    }

    pub(crate) fn position(&self, joint: Row<'_>) -> Result<Vector> {
        let required = |keys: [&str; 3]| {
            Ok([joint.required(keys[0])?, joint.required(keys[1])?, joint.required(keys[2])?])
        };
        let own = || {
            let (mut position, axes) = self.get(joint, "CoordSys")?;
            let local = if joint.choice(
                "CoordType",
                Some(false),
                &[("Cartesian", false), ("Cylindrical", true)],
            )? {
                let [radius, angle, height] = required(["XorR", "T", "Z"])?;
                [radius * angle.to_radians().cos(), radius * angle.to_radians().sin(), height]
            } else {
                required(["XorR|X", "Y", "Z"])?
            };
            add(&mut position, 1.0, combine(&axes, &local));
            Ok(position)
        };
        if !joint.has("GlobalX") {
            return own();
        }
        let global = required(["GlobalX", "GlobalY", "GlobalZ"])?;
        let is_plain = joint.has("XorR")
            && joint.is("CoordSys", "GLOBAL")?
            && joint.is("CoordType", "Cartesian")?;
        if is_plain && length(difference(own()?, global)) > 1e-4 * length(global) + 1e-6 {
            return Err(joint.error("XorR, Y and Z contradict GlobalX, GlobalY and GlobalZ: remove those that are outdated"));
        }
        Ok(global)
    }

    /// The vectors, in order of preference, by which an advanced assignment gives its axis (`Ax`)
    /// or its plane (`Pl`).
    fn references(&self, row: Row<'_>, prefix: &str, frame: &Frame<'_>) -> Result<Vec<Vector>> {
        let key = |ending: &str| format!("{prefix}{ending}");
        let system = self.get(row, &key("CoordSys"))?.1;
        match row.choice(
            &key("Option1"),
            None,
            &[("Coord Dir", 0), ("Two Joints", 1), ("User Vector", 2)],
        )? {
            0 => {
                let keys: &[_] =
                    if prefix == "Ax" { &["AxCoordDir"] } else { &["CoordDir1", "CoordDir2"] };
                let direction = |key: &&str| {
                    let axis = row.choice(key, None, &[("X", 0), ("Y", 1), ("Z", 2)])?;
                    Ok(times(
                        if row.text(key)?.starts_with('-') { -1.0 } else { 1.0 },
                        system[axis],
                    ))
                };
                keys.iter().filter(|key| row.has(key)).map(direction).collect()
            }
            1 => {
                let joint = |ending| Ok(frame.position(frame.nodes.named_by(row, &key(ending))?));
                Ok(vec![difference(joint("VecJt2")?, joint("VecJt1")?)])
            }
            _ => Ok(vec![combine(
                &system,
                &row.numbers([&key("VecX"), &key("VecY"), &key("VecZ")])?,
            )]),
        }
    }

    /// The axes of an advanced assignment. The first digit of its `LocalPlane` is `along`.
    fn advanced(&self, row: Row<'_>, along: Vector, frame: &Frame<'_>) -> Result<Axes> {
        let planes = [
            ("12", [0, 1]),
            ("13", [0, 2]),
            ("21", [1, 0]),
            ("23", [1, 2]),
            ("31", [2, 0]),
            ("32", [2, 1]),
        ];
        let [first, second] =
            row.choice("LocalPlane", None, &planes[..if row.has("Frame") { 2 } else { 6 }])?;
        let is_across = |hint: &Vector| {
            unit(*hint).zip(unit(along)).is_some_and(|(a, b)| length(cross(a, b)) >= PARALLEL)
        };
        let hint = self.references(row, "Pl", frame)?.into_iter().find(is_across);
        let [axis, in_plane, _] = (hint.and_then(|hint| axes(along, Some(hint))))
            .ok_or_else(|| row.error("the axis and the plane vector give no plane"))?;
        let mut found = GLOBAL;
        let third = 3 - first - second;
        found[first] = axis;
        found[second] = in_plane;
        found[third] = cross(found[(third + 1) % 3], found[(third + 2) % 3]);
        Ok(found)
    }

    pub(crate) fn of_joints(&self, tables: &'a Tables, frame: &Frame<'a>) -> Result<Vec<Axes>> {
        let assigned = |name| frame.nodes.assigned(tables.rows(name), "Joint");
        let typical = assigned("JOINT LOCAL AXES ASSIGNMENTS 1 - TYPICAL")?;
        let axes_of = |(typical, advanced): (Option<Row<'_>>, Option<Row<'_>>)| {
            let base =
                match in_use(typical, advanced, "Joint, AngleA, AngleB, AngleC, AdvanceAxes")? {
                    Some(row) => self.advanced(
                        row,
                        *self
                            .references(row, "Ax", frame)?
                            .first()
                            .ok_or_else(|| row.missing("AxCoordDir"))?,
                        frame,
                    )?,
                    None => GLOBAL,
                };
            Ok(turned_thrice(
                base,
                typical.map_or(Ok([0.0; 3]), |row| row.numbers(["AngleA", "AngleB", "AngleC"]))?,
            ))
        };
        typical
            .into_iter()
            .zip(assigned("JOINT LOCAL AXES ASSIGNMENTS 2 - ADVANCED")?)
            .map(axes_of)
            .collect()
    }

    /// The axes 1, 2 and 3 of a frame, from its typical and its advanced assignment. It has none without a length.
    pub(crate) fn of_frame(
        &self,
        chord: Vector,
        [typical, advanced]: [Option<Row<'_>>; 2],
        frame: &Frame<'_>,
    ) -> Result<Option<Axes>> {
        let Some(along) = unit(chord) else { return Ok(None) };
        let base =
            match in_use(typical, advanced, "Frame, Angle, AdvanceAxes, MirrorAbt2, MirrorAbt3")? {
                Some(row) => Some(self.advanced(row, along, frame)?),
                None => axes(
                    along,
                    Some(GLOBAL[if along[0].hypot(along[1]) < PARALLEL { 0 } else { 2 }]),
                ),
            };
        let angle = typical.map_or(Ok(0.0), |row| row.number_or("Angle", 0.0))?;
        Ok(base.map(|base| turned(base, 0, angle)))
    }
}

/// The advanced assignment, unless the typical one turns it off.
fn in_use<'a>(
    typical: Option<Row<'a>>,
    advanced: Option<Row<'a>>,
    known: &str,
) -> Result<Option<Row<'a>>> {
    let Some(row) = typical else { return Ok(advanced) };
    require_known(row, known)?;
    match row.flag("AdvanceAxes", advanced.is_some())? {
        true if advanced.is_none() => {
            Err(row.fault("AdvanceAxes", "has no row among the advanced assignments"))
        }
        is_on => Ok(advanced.filter(|_| is_on)),
    }
}
