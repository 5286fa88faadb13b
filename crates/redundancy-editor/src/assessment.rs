//! The load cases and the options that a document is judged by.

use redundancy::{Id, LossOptions};
use serde::{Deserialize, Serialize};

/// All tabs share it, and the journal keeps it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Assessment {
    pub case: Option<Id>,
    /// The further cases that losses are followed under.
    pub more_cases: Vec<Id>,
    pub impact: f64,
    pub keep_loads: bool,
    /// The members that are lost, with wildcards. Without any, all are.
    pub only: Vec<Id>,
    pub max_deflection: Option<f64>,
    /// For the report's title block.
    pub project: Option<String>,
    pub author: Option<String>,
}

impl Default for Assessment {
    fn default() -> Self {
        Self {
            case: None,
            more_cases: Vec::new(),
            impact: LossOptions::DEFAULT_IMPACT,
            keep_loads: true,
            only: Vec::new(),
            max_deflection: None,
            project: None,
            author: None,
        }
    }
}

impl Assessment {
    pub(crate) fn options(&self) -> LossOptions {
        let Some(case) = &self.case else { return LossOptions::default() };
        let cases = [case].into_iter().chain(&self.more_cases);
        let mut options =
            LossOptions::default().cases(cases).impact(self.impact).keep_loads(self.keep_loads);
        options.max_deflection = self.max_deflection;
        if self.only.is_empty() { options } else { options.members(&self.only) }
    }

    /// The same as options of the command.
    pub(crate) fn flags(&self) -> Vec<String> {
        let cases = self.options().cases;
        let mut flags: Vec<_> =
            cases.iter().map(|case| format!("--load={}", case.as_str())).collect();
        if self.case.is_some() {
            flags.push(format!("--impact={}", self.impact));
            flags.extend((!self.keep_loads).then(|| "--drop-loads".into()));
            flags.extend(self.only.iter().map(|name| format!("--members={}", name.as_str())));
            flags.extend(self.max_deflection.map(|length| format!("--max-deflection={length}")));
        }
        flags.extend(self.project.iter().map(|text| format!("--project={text}")));
        flags.extend(self.author.iter().map(|text| format!("--author={text}")));
        flags
    }
}
