//! Load cases as their author describes them. These types are also the model file's.

use super::connection::is_zero;
use super::id::Id;
use super::named::Named;
use crate::math::vector::{Six, Vector, padded};
use crate::wording::keyword;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

/// Loads that act together: its own, and those of other cases times a factor.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a load case: an object with loads, gravity or factors")]
#[non_exhaustive]
pub struct LoadCase {
    /// The acceleration that gives each member its weight, from its section's `density`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gravity: Option<Vec<f64>>,
    /// On nodes and members.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub loads: Vec<Load>,
    /// Other cases by name, each with its factor.
    #[serde(default, skip_serializing_if = "Named::is_empty")]
    pub factors: Named<f64>,
    /// Why the case cannot be solved, where it comes from a file with loads that are not read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refused: Option<String>,
}

impl LoadCase {
    /// A case of these loads.
    pub fn new(loads: impl Into<Vec<Load>>) -> Self {
        Self { loads: loads.into(), ..Self::default() }
    }

    /// With the members' own weight.
    pub fn with_gravity(self, acceleration: impl Into<Vec<f64>>) -> Self {
        Self { gravity: Some(acceleration.into()), ..self }
    }

    /// With another case, times a factor.
    pub fn plus(mut self, factor: f64, case: impl Into<Id>) -> Self {
        *self.factors.0.entry(case.into()).or_default() += factor;
        self
    }

    /// A case that cannot be solved, for this reason.
    #[doc(hidden)]
    pub fn refused(reason: impl Into<String>) -> Self {
        Self { refused: Some(reason.into()), ..Self::default() }
    }
}

/// The axes in which a load is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LoadAxes {
    /// The model's.
    Global,
    /// The member's, or those of the node's support.
    Local,
}

impl<'de> Deserialize<'de> for LoadAxes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok([Self::Global, Self::Local][keyword(deserializer, "axes", &["global", "local"])?])
    }
}

/// Declares the fields that are 0 when left out, and those that are optional, and lists them.
macro_rules! load {
    ($($(#[$about:meta])+ $plain:ident,)+ ; $($(#[$meaning:meta])+ $optional:ident,)+) => {
        /// What acts on one node or one member.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
        #[serde(default, deny_unknown_fields, expecting = "a load: an object with node or member")]
        #[non_exhaustive]
        pub struct Load {
            /// The node that it acts on.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub node: Option<Id>,
            /// Or else the member.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub member: Option<Id>,
            $($(#[$about])+ #[serde(skip_serializing_if = "is_zero")] pub $plain: f64,)+
            $($(#[$meaning])+ #[serde(skip_serializing_if = "Option::is_none")]
            pub $optional: Option<f64>,)+
            /// By default forces are global, and a support moves in its own directions.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub axes: Option<LoadAxes>,
            /// Makes each of `qx`, `qy` and `qz` a force for each unit of the length that is seen along
            /// its global axis, as snow is given for each unit of the plan.
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            pub projected: bool,
        }

        impl Load {
            /// The numbers that are given, with their keys.
            pub(crate) fn numbers(&self) -> impl Iterator<Item = (&'static str, f64)> {
                let plain = [$((stringify!($plain), self.$plain)),+];
                let optional = [$((stringify!($optional), self.$optional)),+];
                (plain.into_iter().filter(|entry| entry.1 != 0.0))
                    .chain(optional.into_iter().filter_map(|(key, value)| Some((key, value?))))
            }
        }
    };
}

load! {
    /// A force along x, on the node or `at` a point of the member.
    fx,
    /// A force along y.
    fy,
    /// A force along z.
    fz,
    /// A moment about x.
    mx,
    /// A moment about y.
    my,
    /// A moment about z.
    mz,
    /// A force along x for each unit of the member's length.
    qx,
    /// The same along y.
    qy,
    /// The same along z.
    qz,
    /// How much too long the member is made.
    elongation,
    /// The curvature about its local y with which the member is made.
    curvature_y,
    /// The same about its local z.
    curvature_z,
    /// Moves the ground under the node's support or springs along x.
    ux,
    /// Moves it along y.
    uy,
    /// Moves it along z.
    uz,
    /// Turns it about x.
    rx,
    /// Turns it about y.
    ry,
    /// Turns it about z.
    rz,
    ;
    /// Where on the member a force or moment acts, from 0 at its start to 1 at its end.
    at,
    /// Where `qx`, `qy`, `qz` and the curvatures start. Without it they start at 0, and the forces also act on the first end zone.
    from,
    /// Where they end. Without it they end at 1, and the forces also act on the second end zone.
    to,
    /// What `qx` has become there. By default it stays the same.
    qx_end,
    /// The same for `qy`.
    qy_end,
    /// The same for `qz`.
    qz_end,
}

impl Load {
    /// A load on a node, which is still zero.
    pub fn on_node(node: impl Into<Id>) -> Self {
        Self { node: Some(node.into()), ..Self::default() }
    }

    /// A load on a member, which is still zero.
    pub fn on_member(member: impl Into<Id>) -> Self {
        Self { member: Some(member.into()), ..Self::default() }
    }

    /// With a force, of two components or three.
    pub fn force(self, force: impl AsRef<[f64]>) -> Self {
        let [fx, fy, fz] = padded(force.as_ref());
        Self { fx, fy, fz, ..self }
    }

    /// With a moment about x, y and z.
    pub fn moment(self, [mx, my, mz]: [f64; 3]) -> Self {
        Self { mx, my, mz, ..self }
    }

    /// With its force and moment at this share of the member's length.
    pub fn at(self, share: f64) -> Self {
        Self { at: Some(share), ..self }
    }

    /// With a force for each unit of length, along the whole member.
    pub fn uniform(self, force: impl AsRef<[f64]>) -> Self {
        let [qx, qy, qz] = padded(force.as_ref());
        Self { qx, qy, qz, ..self }
    }

    /// With a force for each unit of length that varies linearly between two shares of the length.
    /// A share of 0 or 1 leaves `from` or `to` unset, so the load goes on over that end zone.
    pub fn varying(
        self,
        [from, to]: [f64; 2],
        first: impl AsRef<[f64]>,
        last: impl AsRef<[f64]>,
    ) -> Self {
        let from = (from != 0.0).then_some(from);
        let to = (to != 1.0).then_some(to);
        Self { from, to, ..self.with_intensities(padded(first.as_ref()), padded(last.as_ref())) }
    }

    pub(crate) fn with_intensities(self, first: Vector, last: Vector) -> Self {
        let [qx_end, qy_end, qz_end] =
            [0, 1, 2].map(|at| (last[at] != first[at]).then_some(last[at]));
        Self { qx_end, qy_end, qz_end, ..self.uniform(first) }
    }

    /// With the member made too long by this much.
    #[doc(hidden)]
    pub fn too_long(self, elongation: f64) -> Self {
        Self { elongation, ..self }
    }

    /// With the ground under the node's support or springs moved and turned.
    pub fn moved(self, translation: impl AsRef<[f64]>, [rx, ry, rz]: [f64; 3]) -> Self {
        let [ux, uy, uz] = padded(translation.as_ref());
        Self { ux, uy, uz, rx, ry, rz, ..self }
    }

    /// With its components in these axes.
    pub fn in_axes(self, axes: LoadAxes) -> Self {
        Self { axes: Some(axes), ..self }
    }

    /// The force and the moment.
    pub(crate) fn action(&self) -> Six {
        [[self.fx, self.fy, self.fz], [self.mx, self.my, self.mz]]
    }

    pub(crate) fn movement(&self) -> Six {
        [[self.ux, self.uy, self.uz], [self.rx, self.ry, self.rz]]
    }

    /// The force for each unit of length, where it starts and where it ends.
    pub(crate) fn intensities(&self) -> [Vector; 2] {
        let start = [self.qx, self.qy, self.qz];
        let end = [self.qx_end, self.qy_end, self.qz_end];
        [start, [0, 1, 2].map(|axis| end[axis].unwrap_or(start[axis]))]
    }

    /// About the member's local axes.
    pub(crate) fn curvature(&self) -> Vector {
        [0.0, self.curvature_y, self.curvature_z]
    }

    /// Whether it is more than an elongation.
    pub(crate) fn bends_a_bar(&self) -> bool {
        self.numbers().any(|(key, _)| key != "elongation")
    }

    pub(crate) fn extent(&self) -> [f64; 2] {
        [self.from.unwrap_or(0.0), self.to.unwrap_or(1.0)]
    }
}
