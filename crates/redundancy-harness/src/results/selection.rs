//! The part of stored results that `--report` is asked for.

use super::Results;
use crate::case::{Case, Family};
use crate::{Error, Settings};
use redundancy_worker::op::Op;

impl Results {
    /// Reads the files of `--report`. Each run gets a name of its own.
    pub(crate) fn read_selected(settings: &Settings) -> Result<Vec<Self>, Error> {
        let mut runs: Vec<_> =
            settings.report.iter().map(|path| Self::read(path)).collect::<Result<_, _>>()?;
        let known = || runs.iter().flat_map(|run| &run.backends).map(|backend| &backend.name);
        let is_unknown = |name: &&String| !known().any(|known| known.eq_ignore_ascii_case(name));
        if let Some(name) = settings.backend.iter().find(is_unknown) {
            let known = std::collections::BTreeSet::from_iter(known().map(String::as_str));
            let known = Vec::from_iter(known).join(", ");
            return Err(Error::Input(format!(
                "there is no backend {name:?} in these results, which have {known}"
            )));
        }

        let names: Vec<_> = runs.iter().map(Self::name).collect();
        let had_rows = runs.iter().any(|run| !run.rows.is_empty());
        for (number, (run, name)) in (1..).zip(runs.iter_mut().zip(&names)) {
            if names.iter().filter(|&other| other == name).count() > 1 {
                run.label = Some(format!("{name} (run {number})"));
            }
            run.select(settings);
        }
        if had_rows && runs.iter().all(|run| run.rows.is_empty() && run.limits.is_empty()) {
            return Err(Error::Input("no row of these results is among those that --backend, --ops, --k and --family choose".into()));
        }
        Ok(runs)
    }

    fn select(&mut self, settings: &Settings) {
        let backend = |name: &str| {
            settings.backend.is_empty()
                || settings.backend.iter().any(|given| given.eq_ignore_ascii_case(name))
        };
        let op = |op| settings.ops.is_empty() || settings.names(op);
        let size = |family: Family, k: Option<usize>| {
            (settings.family.is_empty() || settings.family.contains(&family))
                && (settings.k.is_empty() || k.is_some_and(|k| settings.k.contains(&k)))
        };
        let row = |name: &str, of, case: Case| backend(name) && op(of) && size(case.family, case.k);
        self.backends.retain(|found| backend(&found.name));
        self.rows.retain(|found| row(&found.backend, found.op, found.case));
        self.comparisons
            .retain(|found| row(&found.backend, found.op, found.case) && backend(&found.against));
        self.ratios.retain(|found| row(&found.backend, found.op, found.case) && op(found.over));
        self.drift.retain(|found| row(&found.backend, Op::Drift, found.case));
        self.slopes.retain(|found| {
            backend(&found.backend)
                && op(found.op)
                && size(found.family, found.from_k)
                && size(found.family, found.to_k)
        });
        self.limits.retain(|found| backend(&found.backend) && op(found.op));
        self.kernel_rates.retain(|found| backend(&found.backend) && op(Op::Kernels));
    }
}
