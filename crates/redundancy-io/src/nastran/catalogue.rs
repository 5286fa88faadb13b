//! What becomes of the cards that the reader does not read. docs/formats.md repeats these lists.

/// Cards that add no stiffness. A `*` stands for any ending. Properties and materials are here
/// because they act only through their elements, which are refused.
const SKIPPED: &str = "PARAM DEBUG MDLPRM NXSTRAT ECHOON ECHOOFF \
    FORCE* MOMENT* LOAD LSEQ GRAV ACCEL* RFORCE* PLOAD* TEMP* SLOAD SPCD DEFORM DAREA DELAY DPHASE DLOAD RLOAD* TLOAD* \
    CONM* CMASS* PMASS NSM* CDAMP* PDAMP CVISC PVISC \
    EIG* FREQ* TSTEP* NLPARM NLPCI TABLED* TABDMP1 TABRND* RANDPS \
    OMIT* ASET* BSET* CSET* QSET* USET* SUPORT* SEQGP SPOINT EPOINT PLOTEL CBARAO SET1 SET3 \
    DESVAR DVPREL* DVMREL* DVCREL* DVGRID DRESP* DCONSTR DCONADD DLINK DEQATN DTABLE DOPTPRM DSCREEN DDVAL \
    MAT2 MAT4 MAT5 MAT8 MAT9 PSHELL PCOMP* PSOLID PSHEAR PBUSH* PELAS PGAP";

/// Cards that add stiffness or constraints that are not modelled.
const REFUSED: [(&str, &str); 8] = [
    ("a shell", "CQUAD* CTRIA* CSHEAR CQDMEM* CTRMEM CQDPLT CTRPLT"),
    ("a solid", "CHEXA* CPENTA CTETRA CPYRAM CWEDGE"),
    ("a spring or connector", "CELAS* CBUSH* CGAP CFAST CWELD CSEAM"),
    ("a rigid element", "RBE* RBAR* RROD RJOINT RSPLINE RTRPLT* RSSCON CRIGD*"),
    ("a multi-point constraint", "MPC*"),
    ("a stiffness matrix", "GENEL DMIG DMI"),
    ("a curved or three-node beam", "CBEND CBEAM3"),
    ("a superelement", "SESET SEBULK SECONCT SELOC SEELT CSUPER BEGIN*"),
];

fn lists(list: &str, name: &str) -> bool {
    list.split_whitespace()
        .any(|entry| entry.strip_suffix('*').map_or(entry == name, |start| name.starts_with(start)))
}

pub(super) fn is_skipped(name: &str) -> bool {
    lists(SKIPPED, name.trim_end_matches('*'))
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
