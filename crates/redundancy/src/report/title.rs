//! The title block: who has made the report, when, and of just which model.

use super::Report;
use crate::Result;
use maud::{Markup, html};
use sha2::{Digest, Sha256};
use std::time::SystemTime;

fn today() -> String {
    humantime::format_rfc3339_seconds(SystemTime::now()).to_string().chars().take(10).collect()
}

impl Report<'_> {
    /// Of the model as it is written, so it does not depend on the layout or the format of its file.
    fn hash(&self) -> Result<String> {
        let mut text = Vec::new();
        redundancy_io::write_model(&mut text, &self.model)?;
        Ok(Sha256::digest(&text).iter().map(|byte| format!("{byte:02x}")).collect())
    }

    pub(super) fn title_block(&self) -> Result<Markup> {
        let options = self.options;
        let name = self.project.name();
        Ok(html! {
            table.title {
                tr {
                    th { "Project" } td { (options.project.as_ref().or(name.as_ref()).map_or("", String::as_str)) }
                    th { "Date" } td { (options.date.clone().unwrap_or_else(today)) }
                }
                tr.signed {
                    th { "Author" } td { (options.author.as_deref().unwrap_or_default()) }
                    th { "Signed" } td {}
                }
                tr.signed { th { "Checked by" } td {} th { "Signed" } td {} }
                tr { th { "Model" } td colspan="3" { "SHA-256 " code { (self.hash()?) } } }
            }
            @if let Some(origin) = &options.origin { p { (origin) } }
        })
    }
}
