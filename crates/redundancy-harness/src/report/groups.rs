//! Many bars in one edit: the size of group from which recomputing wins, and what the engine chose.

use super::Part;
use super::figure_7::point;
use super::table::{MISSING, Table, figure, interval, time};
use super::view::{Size, View};
use redundancy_charts::{Axis, Panel, Scale, Series};
use redundancy_worker::op::Op::{self, *};

const WAYS: [(Op, &str); 3] = [
    (AddGroup, "as the engine chooses"),
    (RecomputeGroup, "by recomputing"),
    (UpdateGroup, "by an update"),
];

/// One backend's groups at one size of structure, from small to large.
struct Line<'a> {
    backend: &'a str,
    groups: Vec<(usize, Size)>,
}

fn lines(view: View<'_>) -> Vec<Line<'_>> {
    let all = view.sizes_and_groups().into_iter();
    let all: Vec<_> = all.filter_map(|size| Some((size.case.rank?, size))).collect();
    let structures = all.chunk_by(|a, b| a.1.case.structure() == b.1.case.structure());
    let of_structure = |groups: &[(usize, Size)]| {
        let timed = view.dense().into_iter().filter(|name| {
            groups.iter().any(|group| view.timing(group.1, name, AddGroup).is_some())
        });
        Vec::from_iter(timed.map(|backend| Line { backend, groups: groups.into() }))
    };
    structures.flat_map(of_structure).collect()
}

/// Where the update's time over the recomputation's passes 1, on a straight line in log-log.
fn crossover(ratios: &[(usize, f64)]) -> Option<String> {
    let (first, last) = (ratios.first()?, ratios.last()?);
    Some(match ratios.iter().rposition(|found| found.1 < 1.0) {
        None => format!("from {} bars or fewer", first.0),
        Some(at) if at + 1 == ratios.len() => format!("at no size up to {} bars", last.0),
        Some(at) => {
            let [(below, less), (above, more)] = [ratios[at], ratios[at + 1]];
            let share = less.ln() / (less.ln() - more.ln());
            format!(
                "from about {:.0} bars",
                below as f64 * (above as f64 / below as f64).powf(share)
            )
        }
    })
}

pub(super) fn table(view: View<'_>) -> Table {
    let mut table = Table::new(
        "groups",
        "Adding a group of bars in one edit",
        "k|backend|bars|update|recomputing|update / recomputing|the engine's way|its time / the better|recomputing wins",
        "The ranges are 95 % intervals. The size from which recomputing wins is interpolated between the two nearest groups.",
    );
    for Line { backend, groups } in lines(view) {
        let ratio = |size| view.over(size, backend, UpdateGroup, RecomputeGroup);
        let ratios: Vec<_> =
            groups.iter().filter_map(|&(rank, size)| Some((rank, ratio(size)?))).collect();
        let mut crossover = crossover(&ratios);
        for (rank, size) in groups {
            let Some(chosen) =
                view.row(size, backend, AddGroup).filter(|row| row.valid().is_some())
            else {
                continue;
            };
            let paired = view.ratio(size, backend, UpdateGroup, RecomputeGroup);
            let better = if ratio(size) < Some(1.0) { UpdateGroup } else { RecomputeGroup };
            table.rows.push(vec![
                size.label(),
                backend.into(),
                rank.to_string(),
                time(view.seconds(size, backend, UpdateGroup)),
                time(view.seconds(size, backend, RecomputeGroup)),
                paired.map_or(MISSING.into(), |found| interval(found.ratio, found.low, found.high)),
                if chosen.notes.recomputed.is_some() { "recomputing" } else { "update" }.into(),
                figure(view.over(size, backend, AddGroup, better)),
                crossover.take().unwrap_or_default(),
            ]);
        }
    }
    table
}

pub(super) fn panels(part: &Part<'_>) -> Vec<Panel> {
    let mut lines = lines(part.view);
    let first = lines.first().map(|line| line.backend);
    lines.retain(|line| Some(line.backend) == first);
    let panel = |Line { backend, groups }: Line<'_>| {
        let series = |(style, (op, label)): (usize, (Op, &str))| {
            let points =
                groups.iter().filter_map(|&(rank, size)| point(part.view, size, backend, op, rank));
            Series { label: label.into(), style, points: points.collect(), guide: None }
        };
        Panel::new(
            part.title(&format!("{} elements, on {backend}", groups[0].1.elements)),
            Axis::new("bars added in one edit", Scale::Doubling),
            Axis::new("time", Scale::Seconds),
            WAYS.into_iter().enumerate().map(series).collect(),
        )
    };
    lines.into_iter().map(panel).collect()
}

#[cfg(test)]
mod tests {
    use super::crossover;

    #[test]
    fn the_crossover_lies_between_the_groups_on_either_side() {
        assert_eq!(crossover(&[(1, 0.1), (16, 0.5), (64, 2.0)]).unwrap(), "from about 32 bars");
        assert_eq!(crossover(&[(1, 0.1), (16, 0.5)]).unwrap(), "at no size up to 16 bars");
        assert_eq!(crossover(&[(8, 1.5), (16, 3.0)]).unwrap(), "from 8 bars or fewer");
    }
}
