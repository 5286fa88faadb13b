//! What becomes of each sheet. docs/formats.md repeats these lists.

use crate::building::{Refusals, Table, is_listed, plain, same};

pub(super) const MAX_SHEETS: usize = 250;

/// The keys of the sheet Model that are read.
pub(super) const SETTINGS: [&str; 6] = [
    "System of units",
    "Global coordinate system",
    "LCS of cross-section",
    "Ignored objects",
    "Ignored groups",
    "Source application",
];

/// The sheets that are read, each with a title that tells its header from a heading above it.
const READ: [(&str, &str); 13] = [
    ("StructuralMaterial", ""),
    ("StructuralCrossSection", "Material"),
    ("StructuralPointConnection", "Coordinate X"),
    ("StructuralCurveMember", "Cross section"),
    ("StructuralPointSupport", "ux"),
    ("RelConnectsStructuralMember", "Member"),
    ("RelConnectsRigidLink", "Nodes"),
    ("StructuralLoadCase", ""),
    ("StructuralLoadCombination", ""),
    ("StructuralPointAction", "Load case"),
    ("StructuralPointMoment", "Load case"),
    ("StructuralCurveAction", "Load case"),
    ("StructuralPointSupportDef*", "Load case"),
];

/// These add no stiffness, or only through what is refused.
const SKIPPED: &str = "StructuralStorey, StructuralLoadGroup, StructuralSurfaceActionDistri*, \
    StructuralSurfaceMemberOpening, StructuralSurfaceMemberRegion, StructuralCurveEdge, \
    StructuralCurveMemberVarying, StructuralProxyElement*";

const SURFACES: [(&str, &str); 5] = [
    ("slabs and walls", "StructuralSurfaceMember"),
    ("ribs of slabs", "StructuralCurveMemberRib"),
    ("supports of slabs and walls", "StructuralEdgeConnection, StructuralSurfaceConnection"),
    ("hinges of slabs and walls", "RelConnectsSurfaceEdge"),
    ("rigid connections of slabs and walls", "RelConnectsRigidMember"),
];

const REFUSED: [(&str, &str); 4] = [
    ("supports along members", "StructuralCurveConnection"),
    ("connections of crossing members", "RelConnectsRigidCross"),
    ("rigid connections along members", "RelConnectsRigidMember"),
    ("solids", "StructuralProxyElement"),
];

/// Sheets of results, and those that people add for themselves, have other names.
pub(super) fn is_skipped(sheet: &str) -> bool {
    // The parts of a solid have sheets of their own.
    !is_listed("Model, Structural*, RelConnects*", sheet)
        || (is_listed(SKIPPED, sheet) && !same(sheet, "StructuralProxyElement"))
}

pub(super) fn is_read(sheet: &str) -> bool {
    same(sheet, "Model") || READ.iter().any(|entry| is_listed(entry.0, sheet))
}

pub(super) fn is_of_loads(sheet: &str) -> bool {
    is_listed("*Action*, *Moment*", sheet)
}

pub(super) fn setting(text: &str) -> Option<u32> {
    SETTINGS.iter().position(|key| same(key, text)).map(|index| index as u32)
}

pub(super) fn header_titles(sheet: &str) -> Vec<&'static str> {
    let second = READ.iter().find(|entry| is_listed(entry.0, sheet)).map(|entry| entry.1);
    ["Name"].into_iter().chain(second.filter(|title| !title.is_empty())).collect()
}

pub(super) fn is_header(sheet: &str, cells: &[&str]) -> bool {
    let has = |title: &&str| {
        cells.iter().any(|cell| plain(cell.split('[').next().unwrap_or(cell)) == plain(title))
    };
    header_titles(sheet).iter().all(has)
}

/// The rows of the sheets that are not read.
pub(super) fn refuse_others<'a>(sheets: &'a [Table], refusals: &mut Refusals<'a>) {
    for sheet in sheets.iter().filter(|sheet| !is_read(&sheet.name) && !is_of_loads(&sheet.name)) {
        let among = |lists: &[(&'static str, &str)]| {
            lists.iter().find(|entry| is_listed(entry.1, &sheet.name)).map(|entry| entry.0)
        };
        let surface = among(&SURFACES);
        let refused = among(&REFUSED);
        for row in sheet.rows() {
            match surface.filter(|_| refused.is_none() || !row.has("1D Members")) {
                Some(what) => refusals.add_surface(row, what),
                None => refusals.add(
                    row,
                    refused
                        .map_or(format!("rows of the unknown sheet {}", sheet.name), String::from),
                ),
            }
        }
    }
}
