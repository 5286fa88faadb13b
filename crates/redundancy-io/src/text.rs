//! The one place where bytes become text: size limit, encodings and line ends.

use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The largest file that is read, and the most that a deck and its INCLUDEs may total.
/// A model of two million members takes about 200 MB.
pub const MAX_FILE_BYTES: u64 = 2 << 30;

pub(crate) fn load(path: &Path) -> Result<Vec<u8>> {
    let read = || -> io::Result<Option<Vec<u8>>> {
        let mut bytes = Vec::new();
        if path == Path::new("-") {
            io::stdin().lock().take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        } else {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            if size > MAX_FILE_BYTES {
                return Ok(None);
            }
            bytes.try_reserve_exact(size as usize)?;
            file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        }
        Ok(Some(bytes).filter(|bytes| bytes.len() as u64 <= MAX_FILE_BYTES))
    };
    read()
        .map_err(|error| Error::in_file(path, format_args!("cannot be read: {error}")))?
        .ok_or_else(|| Error::in_file(path, "the file is larger than the limit of 2 GiB"))
}

/// A file's text, with `\n` at the end of each line.
#[derive(Debug)]
pub(crate) struct Text {
    pub path: PathBuf,
    pub content: String,
    /// Where the first character is that was not valid in the file's encoding.
    first_guess: Option<usize>,
}

/// UTF-16 without a byte-order mark shows in the zero halves of ASCII characters.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(400)];
    let mostly_zero = |first: usize| {
        4 * head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > head.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

impl Text {
    pub fn decode(path: &Path, mut bytes: Vec<u8>) -> Result<Self> {
        let (encoding, mark) =
            Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
        bytes.drain(..mark);
        let (mut content, guessed) = if encoding == UTF_8 {
            match String::from_utf8(bytes) {
                Ok(content) => (content, false),
                // Any single-byte code page leaves the numbers and keywords as they are.
                Err(error) => (
                    WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(),
                    true,
                ),
            }
        } else {
            let (content, damaged) = encoding.decode_without_bom_handling(&bytes);
            (content.into_owned(), damaged)
        };
        if content.contains('\r') {
            content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        // DOS editors end a file with Ctrl-Z, and interrupted copies with zeros.
        content.truncate(content.trim_end_matches(['\u{1a}', '\0']).len());
        let first_guess = content.find(|c: char| guessed && !c.is_ascii());
        let text = Self { path: path.to_owned(), content, first_guess };
        if let Some(offset) = text.content.find('\0') {
            return Err(text.error_at(
                offset,
                "this is binary data or UTF-32, not text in UTF-8, UTF-16 or a code page",
            ));
        }
        if text.content.trim().is_empty() {
            return Err(Error::in_file(path, EMPTY));
        }
        Ok(text)
    }

    /// For formats with names in them, which a guessed code page would change without a sign.
    pub fn require_unicode(&self) -> Result<()> {
        let message = "this character is not valid UTF-8 or UTF-16: save the file as UTF-8";
        self.first_guess.map_or(Ok(()), |offset| Err(self.error_at(offset, message)))
    }

    /// The lines with their numbers.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (1..).zip(self.content.lines())
    }

    pub fn error_at(&self, offset: usize, message: impl Display) -> Error {
        let before = &self.content[..self.content.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        let line = 1 + before.bytes().filter(|&byte| byte == b'\n').count();
        Error {
            column: Some(1 + before[line_start..].chars().count()),
            ..self.error_in(line, message)
        }
    }

    pub fn error_in(&self, line: usize, message: impl Display) -> Error {
        Error::in_line(&self.path, line, message)
    }
}

pub(crate) const EMPTY: &str = "the file is empty";
pub(crate) const DECIMAL_COMMA: &str =
    "seems to have a decimal comma: save the file with decimal points";

/// Whether a comma stands between two digits.
pub(crate) fn has_comma_in_number(text: &str) -> bool {
    text.as_bytes()
        .windows(3)
        .any(|three| three[1] == b',' && three[0].is_ascii_digit() && three[2].is_ascii_digit())
}

/// A finite real as C or Fortran writes it, including `1.D0` and, if `bare_exponent`, `7.3-4`.
pub(crate) fn real(word: &str, bare_exponent: bool) -> Option<f64> {
    let fortran = || {
        let word = word.replace(['d', 'D'], "e");
        let sign = word.rfind(['+', '-']).filter(|&at| {
            bare_exponent && word[..at].ends_with(|c: char| c == '.' || c.is_ascii_digit())
        });
        sign.map_or_else(|| word.parse(), |at| format!("{}e{}", &word[..at], &word[at..]).parse())
            .ok()
    };
    word.parse().ok().or_else(fortran).filter(|value: &f64| value.is_finite())
}
