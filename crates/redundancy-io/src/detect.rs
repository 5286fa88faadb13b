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
    /// A as a sparse matrix from SciPy, or as the one array of a NumPy archive.
    Npz,
}

fn starts_with(line: &str, prefix: &str) -> bool {
    line.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// A Frame3DD title may start with any word, so the word alone is not enough.
fn is_nastran(line: &str) -> bool {
    let line = line.trim_matches([' ', '\t', '"', ',', ';']);
    let is_followed_by = |word: &str, test: fn(char) -> bool| {
        starts_with(line, word)
            && line[word.len()..]
                .trim_start_matches([' ', '\t', '"', ',', ';', '*'])
                .starts_with(test)
    };
    starts_with(line, "BEGIN BULK")
        || line.eq_ignore_ascii_case("CEND")
        || is_followed_by("INCLUDE", |c| c == '\'')
        || (is_followed_by("GRID", |c| c.is_ascii_digit()) && !has_words(&line["GRID".len()..]))
}

/// Whether there are letters other than an exponent's, before any comment or tag.
fn has_words(fields: &str) -> bool {
    fields
        .split(['$', '+'])
        .take(1)
        .any(|start| start.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c)))
}

pub(crate) fn format(text: &Text) -> Result<Format> {
    let start = text.content.trim_start();
    let opens = |bracket: char, next: &[char]| {
        start.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(next))
    };
    let named_json = text.path.extension().is_some_and(|name| name.eq_ignore_ascii_case("json"));
    if starts_with(start.trim_start_matches('"'), "%%MatrixMarket") {
        Ok(Format::MatrixMarket)
    } else if opens('{', &['"']) || opens('[', &['{']) {
        Ok(Format::Json)
    } else if text.content.lines().any(is_nastran) {
        Ok(Format::Nastran)
    } else if frame3dd::starts_like_one(text) {
        Ok(Format::Frame3dd)
    } else if start.starts_with(['{', '[']) || named_json {
        Ok(Format::Json)
    } else {
        let known = "a JSON model, Nastran bulk data, Frame3DD input, Matrix Market, .npy or .npz";
        Err(Error::in_file(
            &text.path,
            format_args!("this does not look like {known}; --from names the format"),
        ))
    }
}
