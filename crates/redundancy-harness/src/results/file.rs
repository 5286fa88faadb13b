//! Reading and writing results.

use super::{FORMAT_VERSION, Results, Row};
use crate::{Error, files};
use serde::{Deserialize, Serialize};
use std::io;
use std::path::Path;

impl Results {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            version: u64,
        }
        let fault =
            |cause: &dyn std::fmt::Display| Error::Input(format!("{}: {cause}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| fault(&error))?;
        let (text, _, has_errors) = encoding_rs::UTF_8.decode(&bytes);
        if has_errors {
            return Err(fault(&"this is not valid UTF-8 or UTF-16: save the file as UTF-8"));
        }
        let Header { version } = serde_json::from_str(&text).map_err(|error| fault(&error))?;
        if version > FORMAT_VERSION {
            return Err(fault(&format_args!(
                "the results have version {version}, and this release reads version {FORMAT_VERSION}"
            )));
        }
        let mut results: Self = serde_json::from_str(&text).map_err(|error| fault(&error))?;
        results.fill_in_declarations();
        results.fill_in_families();
        for (number, Row { timing, notes, backend, .. }) in (1..).zip(&results.rows) {
            if timing.is_none() && notes.skipped.is_none() && notes.failed.is_none() {
                return Err(fault(&format_args!(
                    "row {number} has neither all its times nor a reason to lack them"
                )));
            }
            if timing.is_some() && !results.backends.iter().any(|known| known.name == *backend) {
                return Err(fault(&format_args!(
                    "row {number} names the backend {backend:?}, which `backends` does not list"
                )));
            }
        }
        results.check_intervals().map_err(|cause| fault(&cause))?;
        results.check_kernels().map_err(|cause| fault(&cause))?;
        Ok(results)
    }

    fn check_intervals(&self) -> Result<(), String> {
        let comparisons = self.comparisons.iter().map(|found| [found.low, found.ratio, found.high]);
        let ratios = self.ratios.iter().map(|found| [found.low, found.ratio, found.high]);
        let kernels = self.kernel_ratios.iter().map(|found| [found.low, found.ratio, found.high]);
        for (what, all) in [
            ("comparison", Vec::from_iter(comparisons)),
            ("ratio", Vec::from_iter(ratios)),
            ("kernel ratio", Vec::from_iter(kernels)),
        ] {
            if let Some(at) = all.iter().position(|ends| ends[0] <= 0.0 || !ends.is_sorted()) {
                return Err(format!("{what} {} does not have 0 < low <= ratio <= high", at + 1));
            }
        }
        match self.slopes.iter().position(|found| ![found.low, found.slope, found.high].is_sorted())
        {
            Some(at) => Err(format!("slope {} does not have low <= slope <= high", at + 1)),
            None => Ok(()),
        }
    }

    pub(crate) fn save(&self, folder: &Path) -> io::Result<()> {
        /// One line for each entry keeps the file small and its changes readable.
        fn list<T: Serialize>(key: &str, entries: &[T]) -> io::Result<String> {
            let lines =
                entries.iter().map(|entry| Ok(format!("\n    {}", serde_json::to_string(entry)?)));
            Ok(format!("\"{key}\": [{}\n  ]", lines.collect::<io::Result<Vec<_>>>()?.join(",")))
        }
        let head = serde_json::to_string_pretty(self)?;
        let (head, _) = head.split_once("\n  \"claims\"").expect("the key is always written");
        let lists = [
            list("claims", &self.claims)?,
            list("limits", &self.limits)?,
            list("drift", &self.drift)?,
            list("slopes", &self.slopes)?,
            list("ratios", &self.ratios)?,
            list("comparisons", &self.comparisons)?,
            list("kernel_rates", &self.kernel_rates)?,
            list("kernel_ratios", &self.kernel_ratios)?,
            list("rows", &self.rows)?,
        ];
        files::write(&folder.join("results.json"), |out| {
            writeln!(out, "{head}\n  {}\n}}", lists.join(",\n  "))
        })
    }
}
