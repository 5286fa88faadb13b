//! Tells the format from the content, since `.dat`, `.inp` and `.csv` say little.

use crate::text::Text;
use crate::{Error, Result, frame3dd, json, matrix};
use redundancy_model::Hint;
use std::path::Path;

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
    /// A workbook in the Structural Analysis Format.
    Saf,
    /// SAP2000's `.s2k` or `.$2k`.
    Sap2000,
    /// A model of Redundancy Explorer.
    Explorer,
}

impl Format {
    /// Every format.
    #[doc(hidden)]
    pub const ALL: &[Self] = &[
        Self::Json,
        Self::Saf,
        Self::Sap2000,
        Self::Nastran,
        Self::Frame3dd,
        Self::Explorer,
        Self::MatrixMarket,
        Self::Npy,
        Self::Npz,
    ];

    /// Its name in lower case.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Saf => "saf",
            Self::Sap2000 => "sap2000",
            Self::Nastran => "nastran",
            Self::Frame3dd => "frame3dd",
            Self::Explorer => "explorer",
            Self::MatrixMarket => "mtx",
            Self::Npy => "npy",
            Self::Npz => "npz",
        }
    }
}

/// How Office's files start if they are of the old kind, or have a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// The format, unless the file is text.
pub(crate) fn binary_format(
    path: &Path,
    bytes: &[u8],
    named: Option<Format>,
) -> Result<Option<Format>> {
    if bytes.starts_with(COMPOUND_FILE) {
        let message =
            "this is an old .xls workbook, or one with a password: save it as .xlsx without one";
        return Err(Error::in_file(path, message));
    }
    Ok(match named {
        _ if bytes.starts_with(matrix::NPY_MAGIC) => Some(Format::Npy),
        Some(Format::Npy | Format::Npz | Format::Saf) => named,
        _ if !bytes.starts_with(matrix::NPZ_MAGIC) => None,
        _ if holds_arrays(path, bytes) => Some(Format::Npz),
        _ => Some(Format::Saf),
    })
}

/// A damaged archive has no directory, and then its name decides.
fn holds_arrays(path: &Path, bytes: &[u8]) -> bool {
    match zip::ZipArchive::new(std::io::Cursor::new(bytes)) {
        Ok(archive) => archive.file_names().flatten().any(|name| name.ends_with(".npy")),
        Err(_) => has_ending(path, "npz"),
    }
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|name| name.eq_ignore_ascii_case(ending))
}

fn is_sap2000(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t', '"']);
    starts_with(line, "TABLE:") && line["TABLE:".len()..].trim_start().starts_with('"')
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

pub(crate) fn text_format(text: &Text, named: Option<Format>) -> Result<Format> {
    match named.map_or_else(|| guess(text), Ok)? {
        Format::Json if json::explorer::is_one(text) => Ok(Format::Explorer),
        format => Ok(format),
    }
}

fn guess(text: &Text) -> Result<Format> {
    let start = text.content.trim_start();
    let opens = |bracket: char, next: &[char]| {
        start.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(next))
    };
    if starts_with(start.trim_start_matches('"'), "%%MatrixMarket") {
        Ok(Format::MatrixMarket)
    } else if opens('{', &['"']) || opens('[', &['{']) {
        Ok(Format::Json)
    } else if text.content.lines().any(is_nastran) {
        Ok(Format::Nastran)
    } else if frame3dd::starts_like_one(text) {
        Ok(Format::Frame3dd)
    } else if text.content.lines().any(is_sap2000)
        || has_ending(&text.path, "s2k")
        || has_ending(&text.path, "$2k")
    {
        Ok(Format::Sap2000)
    } else if start.starts_with(['{', '[']) || has_ending(&text.path, "json") {
        Ok(Format::Json)
    } else {
        let known = "a JSON model, a SAF workbook, a file of SAP2000, Nastran or Frame3DD, Matrix Market, .npy or .npz";
        let message = format!("this does not look like {known}. If it is one, name its format");
        Err(Error::in_file(&text.path, message).with_hint(Hint::Format))
    }
}

/// The endings of the other formats that we read or write.
const OTHER_ENDINGS: [&str; 16] = [
    "mtx", "npy", "npz", "csv", "xlsx", "s2k", "$2k", "bdf", "dat", "nas", "blk", "3dd", "svg",
    "png", "html", "xls",
];

/// Why JSON is not to be written under this name, if the name promises another format.
#[doc(hidden)]
pub fn misleading_name(path: &Path) -> Option<String> {
    let ending = path.extension()?.to_str()?.to_lowercase();
    OTHER_ENDINGS.contains(&ending.as_str()).then(|| {
        format!(
            "the content is JSON, and .{ending} stands for another format: end the name in .json"
        )
    })
}
