//! This project's model and edit files.

mod edits;
pub(crate) mod explorer;
mod layout;
mod scan;

pub use edits::{EditFile, edit_schema};
pub use layout::{write_edits, write_model};
pub use scan::MAX_NESTING;

use crate::text::Text;
use crate::{Error, Result};
use redundancy_model::wording::did_you_mean;
use redundancy_model::{FORMAT_VERSION, Model, Structure};
use serde::Deserialize;

/// The JSON Schema of the model file, generated from the types.
pub fn model_schema() -> String {
    format!("{:#}\n", schemars::schema_for!(Model).as_value())
}

/// Checks what must hold before serde sees the text, and evens out the keys' letter case.
fn prepare(text: &mut Text) -> Result<()> {
    text.require_unicode()?;
    scan::normalise_keys(&mut text.content).map_err(|offset| {
        text.error_at(
            offset,
            format_args!("arrays and objects are nested deeper than the limit of {MAX_NESTING}"),
        )
    })
}

/// Parses `part`, which is a slice of the text.
fn parse<'a, T: Deserialize<'a>>(text: &Text, part: &'a str) -> Result<T> {
    serde_json::from_str(part).map_err(|error| {
        let start = part.as_ptr() as usize - text.content.as_ptr() as usize;
        let lines_before = part.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset =
            start + lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        text.error_at(offset, reword(&error))
    })
}

fn reword(error: &serde_json::Error) -> String {
    let full = error.to_string();
    let message = full.rsplit_once(" at line ").map_or(&full[..], |parts| parts.0);
    let mut quoted = message.split('`').skip(1).step_by(2);
    if error.is_eof() {
        "the file is cut off: it ends inside a value, an array or an object".into()
    } else if let Some(key) = message.starts_with("unknown field").then(|| quoted.next()).flatten()
    {
        let known: Vec<_> = quoted.filter(|&name| name != "$schema").collect();
        let hint = did_you_mean(key, known.iter().copied());
        format!("unknown key {key:?}{hint}; the keys here are {}", known.join(", "))
    } else if message == "number out of range" {
        "this number is too large to be finite".into()
    } else if message == "expected value" {
        "expected a value; JSON has no NaN, Infinity, comments or single quotes".into()
    } else {
        message
            .replacen("missing field", "missing key", 1)
            .replacen("duplicate field", "repeated key", 1)
            .replace("expected a sequence", "expected a list in square brackets")
            .replace("expected f64", "expected a number")
            .replace("expected u32", "expected a whole number")
            .replace("expected u8", "expected 2 or 3")
    }
}

fn place(text: &Text, parent: &str, error: &redundancy_model::Error, lead: &str) -> Error {
    let pointer = match error {
        redundancy_model::Error::Invalid { pointer, .. } => pointer,
        _ => "",
    };
    text.error_at(
        scan::locate(&text.content, &format!("{parent}{pointer}")),
        format_args!("{lead}{error}"),
    )
}

pub(crate) fn read_model(mut text: Text, tolerance: Option<f64>) -> Result<Structure> {
    #[derive(Deserialize)]
    struct Header {
        version: u64,
    }
    prepare(&mut text)?;
    if text.content.trim_start().starts_with('[') {
        return Err(
            text.error_at(0, "a model is a JSON object, and this is an array; is it an edit file?")
        );
    }
    let model = parse::<Model>(&text, &text.content).and_then(|mut model| {
        model.tolerance = tolerance.or(model.tolerance);
        Structure::new(model).map_err(|error| place(&text, "", &error, ""))
    });
    // A newer file may fail anywhere, and its version is then the real cause.
    model.map_err(|error| match serde_json::from_str(&text.content) {
        Ok(Header { version }) if version > u64::from(FORMAT_VERSION) => text.error_at(
            scan::locate(&text.content, "/version"),
            format_args!("the file has version {version}, newer than version {FORMAT_VERSION} that this release reads: upgrade redundancy"),
        ),
        _ => error,
    })
}
