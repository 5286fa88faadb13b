//! What becomes of the cards that the reader does not read. docs/formats.md repeats these lists.

/// Cards that add no static stiffness. A `*` stands for any ending. Properties and materials are
/// here because they act only through their elements, which are refused.
const SKIPPED: &str = "DEBUG MDLPRM NXSTRAT ECHOON ECHOOFF DTI PARVEC PARVEC1 \
    LSEQ CLOAD TEMP* DELAY* DPHASE* DLOAD RLOAD* TLOAD* TIC* ACSRCE LOADSET \
    PMASS CDAMP* PDAMP* CVISC PVISC DAMPING HYBDAMP \
    EIG* FREQ* TSTEP* NLPARM NLPCI NLSTEP ITER TABLE* TABDMP1 TABRND* RANDPS RANDT* RCROSS \
    AE* CAERO* PAERO* SPLINE* MKAERO* FLFACT FLUTTER GUST* TRIM* DIVERG CSSCHD DMIJ DMIJI DMIK UXVEC MON* \
    CHBDY* PHBDY CONV CONVM PCONV* QBDY* QHBDY QVECT QVOL RADM RADBC \
    OMIT* ASET* BSET* BNDFIX* BNDFREE* CSET* QSET* USET* SEQGP SEQEP EPOINT PLOTEL* CBARAO SET1 SET2 SET3 \
    DESVAR DRESP* DCONSTR DCONADD DLINK DEQATN DTABLE* DOPTPRM DSCREEN DDVAL DVAR DVSET DVSHAP DVBSHAP MODTRAK \
    MAT2 MAT3 MAT4 MAT5 MAT8 MAT9 MAT10 MAT11 MATT4 MATT5 PSHELL PCOMP* PSOLID PLSOLID PSHEAR PBUSH* PELAS* PGAP";

/// Cards that `LOAD = n` selects. Those that are not read refuse their case.
const LOADS: &str =
    "FORCE* MOMENT* LOAD LOADCYH LOADCYN GRAV ACCEL* RFORCE* PLOAD* SLOAD SPCD DAREA*";
/// Cards that weigh something under GRAV.
const MASSES: &str = "CONM* CMASS* NSM*";

/// Cards that override other cards' values in an optimisation, and do nothing otherwise.
const DESIGN_LINKS: &str = "DVPREL* DVMREL* DVCREL* DVGRID";

/// Cards that add stiffness or constraints that are not modelled.
const REFUSED: [(&str, &str); 8] = [
    ("a shell", "CQUAD* CTRIA* CSHEAR CQDMEM* CTRMEM CQDPLT CTRPLT"),
    ("a solid", "CHEXA* CPENTA CTETRA CPYRAM CWEDGE"),
    ("a spring or connector", "CELAS* CBUSH* CGAP CFAST CWELD CSEAM"),
    ("a rigid element", "RBE* RBAR* RROD RJOINT RSPLINE RTRPLT* RSSCON CRIGD*"),
    ("a multi-point constraint that no case control selects", "MPC*"),
    ("a stiffness matrix", "GENEL DMIG DMI"),
    ("a curved or three-node beam", "CBEND CBEAM3"),
    ("a superelement", "SESET SEBULK SECONCT SELOC SEELT CSUPER BEGIN*"),
];

fn lists(list: &str, name: &str) -> bool {
    let name = name.trim_end_matches('*');
    list.split_whitespace()
        .any(|entry| entry.strip_suffix('*').map_or(entry == name, |start| name.starts_with(start)))
}

pub(super) fn is_skipped(name: &str) -> bool {
    lists(SKIPPED, name)
}

pub(super) fn is_design_link(name: &str) -> bool {
    lists(DESIGN_LINKS, name)
}

pub(super) fn is_load(name: &str) -> bool {
    lists(LOADS, name)
}

pub(super) fn is_mass(name: &str) -> bool {
    lists(MASSES, name)
}

/// Whether a load case depends on the card.
pub(super) fn is_for_loads(name: &str) -> bool {
    is_load(name) || is_mass(name) || lists("DEFORM", name)
}

/// Whether a fault in the card's layout cannot change the structure.
pub(super) fn is_harmless(name: &str) -> bool {
    lists("PARAM", name) || is_design_link(name) || is_skipped(name) || is_for_loads(name)
}

/// What a card is that is neither read nor skipped.
pub(super) fn reason_to_refuse(name: &str) -> &'static str {
    REFUSED.iter().find(|(_, list)| lists(list, name)).map_or("an unknown card", |entry| entry.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_card_is_both_skipped_and_refused() {
        let refused = super::REFUSED.iter().flat_map(|entry| entry.1.split_whitespace());
        assert_eq!(refused.filter(|name| super::is_skipped(name)).collect::<Vec<_>>(), [""; 0]);
    }
}
