//! The columns of losses, and of their envelope.

use super::column::Output::{self, Csv, Json, Screen};
use super::column::{Cell, Column, Unit};
use super::members::{CRITICAL, NEARLY_CRITICAL, RESERVE, UNVERIFIED};
use redundancy_assess::LargestEndForces;
use redundancy_assess::{EnvelopeEntry, Extremes, MemberLoss, Peak, UTILISATIONS, Utilisation};
use std::sync::LazyLock;

type OfLoss = Column<MemberLoss>;
type InEnvelope = Column<EnvelopeEntry>;

/// A screen has room only for what governs.
const FILES: &[Output] = &[Json, Csv];
const CASE: &str = "The load case in which it occurs.";
const CAUSE: &str = "The loss that causes it. There is none if no loss raises it.";

/// What each loss does. The JSON of [`Losses`](crate::Losses) has these keys.
#[doc(hidden)]
pub static LOSSES: LazyLock<Vec<OfLoss>> = LazyLock::new(|| {
    let mut columns = consequence();
    let [value, place, case] = peak(
        "worst_utilisation",
        Unit::Ratio,
        "The largest of the utilisations after the loss.",
        |after| after.worst_utilisation().map(|worst| worst.1),
    );
    let check =
        OfLoss::new("worst_utilisation_check", Unit::Word, "The check that has it.", |loss| {
            loss.after.worst_utilisation().map(|worst| word(worst.0)).into()
        });
    columns.extend([value.headed("utilisation"), check.headed("by"), place, case]);
    columns.extend(peak(
        "stress",
        Unit::Stress,
        "The largest stress in another member after the loss.",
        |after| after.stress.as_ref(),
    ));
    let mut in_files = Vec::from(peak(
        "displacement",
        Unit::Length,
        "The longest translation of a node after the loss.",
        |after| after.displacement.as_ref(),
    ));
    for &Utilisation { check, key, action, .. } in UTILISATIONS {
        let meaning = format!("The largest utilisation in {action} after the loss.");
        in_files.extend(peak(key, Unit::Ratio, &meaning, move |after| after.peak_of(check)));
    }
    columns.extend(in_files.into_iter().map(|column| column.only_in(FILES)));
    let [value, place, case] = peak(
        "deflection",
        Unit::Length,
        "The longest translation along any member after the loss.",
        |after| after.deflection.as_ref(),
    );
    columns.extend([value, place.only_in(FILES), case.only_in(FILES)]);
    columns.extend(of_the_structure());
    columns
});

/// Each member's worst utilisations over all losses. In the CSV of losses their names start with `envelope_`.
#[doc(hidden)]
pub static ENVELOPE: LazyLock<Vec<InEnvelope>> = LazyLock::new(|| {
    let id = InEnvelope::new("id", Unit::Id, "The bar or beam.", |entry| (&entry.id).into());
    let mut columns = vec![id.headed("member").only_in(&[Json, Screen])];
    for &Utilisation { check, key, action, .. } in UTILISATIONS {
        let meaning = format!("The member's worst utilisation in {action}, over all losses.");
        let value = InEnvelope::new(key, Unit::Ratio, &meaning, move |entry| {
            entry.worst_in(check).map(|worst| worst.value).into()
        });
        let cause = InEnvelope::new(&format!("{key}_after"), Unit::Id, CAUSE, move |entry| {
            entry.worst_in(check).and_then(|worst| worst.loss.as_ref()).into()
        });
        let case = InEnvelope::new(&format!("{key}_case"), Unit::Case, CASE, move |entry| {
            entry.worst_in(check).map(|worst| &worst.case).into()
        });
        columns.extend([
            value.headed(&check.to_string()),
            cause.headed("without"),
            case.headed("under"),
        ]);
    }
    columns.push(InEnvelope::new("unverified", Unit::Flag, UNVERIFIED, |entry| {
        entry.unverified.then_some(true).into()
    }));
    columns.extend(end_forces().map(|column| column.only_in(FILES)));
    columns
});

/// A member's largest end forces over all losses.
pub(crate) fn end_forces() -> impl Iterator<Item = InEnvelope> {
    let headings =
        ["tension", "compression", "Vy", "Vz", "T", "My start", "Mz start", "My end", "Mz end"];
    LargestEndForces::NAMES.into_iter().zip(headings).enumerate().map(|(at, (name, heading))| {
        let unit = if at < 4 { Unit::Force } else { Unit::Moment };
        let column = InEnvelope::new(
            name,
            unit,
            "One of the largest end forces over all losses.",
            move |entry| {
                entry
                    .end_forces
                    .and_then(|forces| forces.named().nth(at))
                    .map(|named| named.1)
                    .into()
            },
        );
        column.headed(heading)
    })
}

fn consequence() -> Vec<OfLoss> {
    vec![
        OfLoss::new(
            "id",
            Unit::Id,
            "The member, the spring or the scenario that is lost.",
            |loss| (&loss.id).into(),
        )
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
        OfLoss::new("in_verdict", Unit::Flag, "Whether the verdict goes by it.", |loss| {
            loss.in_verdict.into()
        })
        .only_in(FILES),
        OfLoss::new("critical", Unit::Flag, CRITICAL, |loss| loss.critical.into()).only_in(FILES),
        OfLoss::new("nearly_critical", Unit::Flag, NEARLY_CRITICAL, |loss| {
            loss.nearly_critical.into()
        })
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
        OfLoss::new(
            "moving_nodes",
            Unit::Count,
            "How many nodes come loose in a collapse.",
            |loss| loss.moving_nodes.map(Cell::Count).into(),
        )
        .headed("loose nodes"),
        OfLoss::new(
            "load_share",
            Unit::Ratio,
            "The share of the load that is on those nodes.",
            |loss| loss.load_share.into(),
        )
        .headed("share of load"),
        OfLoss::new("reserve", Unit::Share, RESERVE, |loss| loss.reserve.into()),
    ]
}

/// The value of a peak, its place and its load case.
fn peak(
    name: &str,
    unit: Unit,
    meaning: &str,
    of: impl Fn(&Extremes) -> Option<&Peak> + Copy + Send + Sync + 'static,
) -> [OfLoss; 3] {
    let [preposition, where_it_is] = match name {
        "displacement" => ["at", "The node that has it."],
        _ => ["in", "The member that has it."],
    };
    [
        OfLoss::new(name, unit, meaning, move |loss| value(of(&loss.after))),
        OfLoss::new(&format!("{name}_{preposition}"), Unit::Id, where_it_is, move |loss| {
            place(of(&loss.after))
        })
        .headed(preposition),
        OfLoss::new(&format!("{name}_case"), Unit::Case, CASE, move |loss| case(of(&loss.after)))
            .headed("under"),
    ]
}

fn of_the_structure() -> Vec<OfLoss> {
    vec![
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
            "no_equilibrium_case",
            Unit::Case,
            "The first load case in which it has no stable equilibrium.",
            |loss| loss.after.no_equilibrium.as_ref().into(),
        )
        .only_in(FILES),
        OfLoss::new(
            "lost_load",
            Unit::Force,
            "The load that goes with what is lost, apart from its weight.",
            |loss| loss.lost_load.into(),
        )
        .only_in(FILES),
    ]
}

fn word(value: impl ToString) -> Cell<'static> {
    Cell::Text(value.to_string().into())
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
