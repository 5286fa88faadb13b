//! Tells the format from the content, since `.dat`, `.inp` and `.csv` say little.

use crate::text::Text;
use crate::{Error, Result, frame3dd};

/// A format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// This project's model file.
    Json,
    /// Nastran bulk data.
    Nastran,
    /// Frame3DD's `.3dd`, or its CSV form.
    Frame3dd,
    /// A in Matrix Market form.
    MatrixMarket,
    /// A as a NumPy array.
    Npy,
}

fn starts_with(line: &str, prefix: &str) -> bool {
    line.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

pub(crate) fn format(text: &Text) -> Result<Format> {
    let start = text.content.trim_start();
    let is_nastran = |line: &str| {
        let line = line.trim_start_matches([' ', '\t', '"']);
        ["BEGIN BULK", "CEND", "GRID", "INCLUDE"].iter().any(|word| starts_with(line, word))
    };
    if starts_with(start.trim_start_matches('"'), "%%MatrixMarket") {
        Ok(Format::MatrixMarket)
    } else if start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        Ok(Format::Json)
    } else if !start.starts_with("[\n") && frame3dd::starts_like_one(text) {
        Ok(Format::Frame3dd)
    } else if start.starts_with(['{', '['])
        || text.path.extension().is_some_and(|name| name.eq_ignore_ascii_case("json"))
    {
        Ok(Format::Json)
    } else if text.content.lines().any(is_nastran) {
        Ok(Format::Nastran)
    } else {
        let known = "a JSON model, Nastran bulk data, Frame3DD input, Matrix Market or .npy";
        Err(Error::in_file(
            &text.path,
            format_args!("this does not look like {known}; --from names the format"),
        ))
    }
}
