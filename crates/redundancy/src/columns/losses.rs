//! The columns of losses, and of their envelope.

use super::column::Output::{self, Csv, Json, Screen};
use super::column::{Cell, Column, Unit};
use super::members::{CRITICAL, NEARLY_CRITICAL, RESERVE, UNVERIFIED};
use redundancy_assess::{EnvelopeEntry, MemberLoss, Peak, WorstLoss};

type OfLoss = Column<MemberLoss>;
type InEnvelope = Column<EnvelopeEntry>;

/// A screen has room only for what governs.
const FILES: &[Output] = &[Json, Csv];
const CASE: &str = "The load case in which it occurs.";
const CAUSE: &str = "The loss that causes it. There is none if no loss raises it.";

/// What each loss does. The JSON of [`Losses`](crate::Losses) has these keys.
pub const LOSSES: &[Column<MemberLoss>] = &[
    OfLoss::new("id", Unit::Id, "The member, the spring or the scenario that is lost.", |loss| {
        (&loss.id).into()
    })
    .headed("lost"),
    OfLoss::new("kind", Unit::Word, "What kind of thing that is.", |loss| word(loss.kind))
        .only_in(FILES),
    OfLoss::new(
        "piece_of",
        Unit::Id,
        "The physical member or the run that it is a piece of.",
        |loss| loss.piece_of.as_ref().into(),
    )
    .only_in(FILES),
    OfLoss::new("critical", Unit::Flag, CRITICAL, |loss| loss.critical.into()).only_in(FILES),
    OfLoss::new("nearly_critical", Unit::Flag, NEARLY_CRITICAL, |loss| loss.nearly_critical.into())
        .only_in(FILES),
    OfLoss::new("consequence", Unit::Word, "What the loss comes to.", |loss| {
        word(loss.consequence)
    }),
    OfLoss::new("cause", Unit::Word, "The first check that it fails.", |loss| {
        loss.cause.map(word).into()
    }),
    OfLoss::new(
        "unverified_in",
        Unit::Id,
        "The member whose missing property leaves the loss unverified.",
        |loss| loss.unverified_in.as_ref().into(),
    )
    .headed("unverified in"),
    OfLoss::new("moving_nodes", Unit::Count, "How many nodes come loose in a collapse.", |loss| {
        loss.moving_nodes.map(Cell::Count).into()
    })
    .headed("loose nodes"),
    OfLoss::new(
        "load_share",
        Unit::Ratio,
        "The share of the load that is on those nodes.",
        |loss| loss.load_share.into(),
    )
    .headed("share of load"),
    OfLoss::new("reserve", Unit::Share, RESERVE, |loss| loss.reserve.into()),
    OfLoss::new(
        "worst_utilisation",
        Unit::Ratio,
        "The largest of the three utilisations after the loss.",
        |loss| value(worst_peak(loss)),
    )
    .headed("utilisation"),
    OfLoss::new("worst_utilisation_check", Unit::Word, "The check that has it.", |loss| {
        loss.after.worst_utilisation().map(|worst| word(worst.0)).into()
    })
    .headed("by"),
    OfLoss::new("worst_utilisation_in", Unit::Id, "The member that has it.", |loss| {
        place(worst_peak(loss))
    })
    .headed("in"),
    OfLoss::new("worst_utilisation_case", Unit::Case, CASE, |loss| case(worst_peak(loss)))
        .headed("under"),
    OfLoss::new(
        "utilisation",
        Unit::Ratio,
        "The largest utilisation in stress of another member after the loss.",
        |loss| value(loss.after.utilisation.as_ref()),
    )
    .only_in(FILES),
    OfLoss::new("utilisation_in", Unit::Id, "The member that has it.", |loss| {
        place(loss.after.utilisation.as_ref())
    })
    .headed("in")
    .only_in(FILES),
    OfLoss::new("utilisation_case", Unit::Case, CASE, |loss| case(loss.after.utilisation.as_ref()))
        .headed("under")
        .only_in(FILES),
    OfLoss::new(
        "stress",
        Unit::Stress,
        "The largest stress in another member after the loss.",
        |loss| value(loss.after.stress.as_ref()),
    ),
    OfLoss::new("stress_in", Unit::Id, "The member that has it.", |loss| {
        place(loss.after.stress.as_ref())
    })
    .headed("in"),
    OfLoss::new("stress_case", Unit::Case, CASE, |loss| case(loss.after.stress.as_ref()))
        .headed("under"),
    OfLoss::new(
        "displacement",
        Unit::Length,
        "The longest translation of a node after the loss.",
        |loss| value(loss.after.displacement.as_ref()),
    )
    .only_in(FILES),
    OfLoss::new("displacement_at", Unit::Id, "The node that has it.", |loss| {
        place(loss.after.displacement.as_ref())
    })
    .headed("at")
    .only_in(FILES),
    OfLoss::new("displacement_case", Unit::Case, CASE, |loss| {
        case(loss.after.displacement.as_ref())
    })
    .headed("under")
    .only_in(FILES),
    OfLoss::new(
        "buckling_utilisation",
        Unit::Ratio,
        "The largest utilisation in flexural buckling after the loss.",
        |loss| value(loss.after.buckling_utilisation.as_ref()),
    )
    .only_in(FILES),
    OfLoss::new("buckling_utilisation_in", Unit::Id, "The member that has it.", |loss| {
        place(loss.after.buckling_utilisation.as_ref())
    })
    .headed("in")
    .only_in(FILES),
    OfLoss::new("buckling_utilisation_case", Unit::Case, CASE, |loss| {
        case(loss.after.buckling_utilisation.as_ref())
    })
    .headed("under")
    .only_in(FILES),
    OfLoss::new(
        "shear_utilisation",
        Unit::Ratio,
        "The largest utilisation in shear and torsion after the loss.",
        |loss| value(loss.after.shear_utilisation.as_ref()),
    )
    .only_in(FILES),
    OfLoss::new("shear_utilisation_in", Unit::Id, "The member that has it.", |loss| {
        place(loss.after.shear_utilisation.as_ref())
    })
    .headed("in")
    .only_in(FILES),
    OfLoss::new("shear_utilisation_case", Unit::Case, CASE, |loss| {
        case(loss.after.shear_utilisation.as_ref())
    })
    .headed("under")
    .only_in(FILES),
    OfLoss::new(
        "deflection",
        Unit::Length,
        "The longest translation along any member after the loss.",
        |loss| value(loss.after.deflection.as_ref()),
    ),
    OfLoss::new("deflection_in", Unit::Id, "The member that has it.", |loss| {
        place(loss.after.deflection.as_ref())
    })
    .only_in(FILES),
    OfLoss::new("deflection_case", Unit::Case, CASE, |loss| case(loss.after.deflection.as_ref()))
        .only_in(FILES),
    OfLoss::new(
        "rotation",
        Unit::Ratio,
        "The largest rotation, if it is beyond the limit.",
        |loss| value(loss.after.rotation.as_ref()),
    )
    .headed("rotation [rad]"),
    OfLoss::new("rotation_at", Unit::Id, "The node that has it.", |loss| {
        place(loss.after.rotation.as_ref().filter(|_| !loss.after.is_rotation_of_chord))
    })
    .only_in(FILES),
    OfLoss::new("rotation_in", Unit::Id, "Or else the member whose chord has it.", |loss| {
        place(loss.after.rotation.as_ref().filter(|_| loss.after.is_rotation_of_chord))
    })
    .only_in(FILES),
    OfLoss::new("rotation_case", Unit::Case, CASE, |loss| case(loss.after.rotation.as_ref()))
        .only_in(FILES),
    OfLoss::new(
        "buckling_factor",
        Unit::Ratio,
        "The buckling factor of the damaged structure, if it is below 10.",
        |loss| loss.after.buckling_factor.as_ref().map(|factor| factor.value).into(),
    )
    .headed("buckling factor"),
    OfLoss::new("buckling_factor_case", Unit::Case, CASE, |loss| {
        loss.after.buckling_factor.as_ref().map(|factor| &factor.case).into()
    })
    .only_in(FILES),
    OfLoss::new(
        "lost_load",
        Unit::Force,
        "The load that goes with what is lost, apart from its weight.",
        |loss| loss.lost_load.into(),
    )
    .only_in(FILES),
];

/// Each member's worst utilisations over all losses. In the CSV of losses their names start with `envelope_`.
pub const ENVELOPE: &[Column<EnvelopeEntry>] = &[
    InEnvelope::new("id", Unit::Id, "The bar or beam.", |entry| (&entry.id).into())
        .headed("member")
        .only_in(&[Json, Screen]),
    InEnvelope::new(
        "utilisation",
        Unit::Ratio,
        "The member's worst utilisation in stress, over all losses.",
        |entry| worst(&entry.utilisation),
    )
    .headed("stress"),
    InEnvelope::new("utilisation_after", Unit::Id, CAUSE, |entry| cause(&entry.utilisation))
        .headed("without"),
    InEnvelope::new("utilisation_case", Unit::Case, CASE, |entry| worst_case(&entry.utilisation))
        .headed("under"),
    InEnvelope::new(
        "buckling_utilisation",
        Unit::Ratio,
        "The member's worst utilisation in buckling, over all losses.",
        |entry| worst(&entry.buckling_utilisation),
    )
    .headed("buckling"),
    InEnvelope::new("buckling_utilisation_after", Unit::Id, CAUSE, |entry| {
        cause(&entry.buckling_utilisation)
    })
    .headed("without"),
    InEnvelope::new("buckling_utilisation_case", Unit::Case, CASE, |entry| {
        worst_case(&entry.buckling_utilisation)
    })
    .headed("under"),
    InEnvelope::new(
        "shear_utilisation",
        Unit::Ratio,
        "The member's worst utilisation in shear, over all losses.",
        |entry| worst(&entry.shear_utilisation),
    )
    .headed("shear"),
    InEnvelope::new("shear_utilisation_after", Unit::Id, CAUSE, |entry| {
        cause(&entry.shear_utilisation)
    })
    .headed("without"),
    InEnvelope::new("shear_utilisation_case", Unit::Case, CASE, |entry| {
        worst_case(&entry.shear_utilisation)
    })
    .headed("under"),
    InEnvelope::new("unverified", Unit::Flag, UNVERIFIED, |entry| {
        entry.unverified.then_some(true).into()
    }),
];

fn word(value: impl ToString) -> Cell<'static> {
    Cell::Text(value.to_string().into())
}

fn worst_peak(loss: &MemberLoss) -> Option<&Peak> {
    loss.after.worst_utilisation().map(|worst| worst.1)
}

fn value(peak: Option<&Peak>) -> Cell<'_> {
    peak.map(|peak| peak.value).into()
}

fn place(peak: Option<&Peak>) -> Cell<'_> {
    peak.map(|peak| &peak.place).into()
}

fn case(peak: Option<&Peak>) -> Cell<'_> {
    peak.map(|peak| &peak.case).into()
}

fn worst(worst: &Option<WorstLoss>) -> Cell<'_> {
    worst.as_ref().map(|worst| worst.value).into()
}

fn cause(worst: &Option<WorstLoss>) -> Cell<'_> {
    worst.as_ref().and_then(|worst| worst.loss.as_ref()).into()
}

fn worst_case(worst: &Option<WorstLoss>) -> Cell<'_> {
    worst.as_ref().map(|worst| &worst.case).into()
}
