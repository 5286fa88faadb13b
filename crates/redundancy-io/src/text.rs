//! The one place where bytes become text: size limit, encodings and line ends.

use crate::{Error, Result};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The largest file that is read, and the most that a deck and its INCLUDEs may total.
/// A model of two million members takes about 200 MB.
#[doc(hidden)]
pub const MAX_FILE_BYTES: u64 = 2 << 30;

#[doc(hidden)]
pub fn load(path: &Path) -> Result<Vec<u8>> {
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
    /// Whether some bytes could not be decoded. A file may also hold U+FFFD as a character of its own.
    has_errors: bool,
}

impl Text {
    /// UTF-8, or what a byte-order mark says. Other bytes become U+FFFD, which does no harm in a comment.
    pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let (content, _, has_errors) = encoding_rs::UTF_8.decode(&bytes);
        let mut content = content.into_owned();
        if content.contains('\r') {
            content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        // DOS editors end a file with Ctrl-Z, and interrupted copies with zeros.
        content.truncate(content.trim_end_matches(['\u{1a}', '\0']).len());
        let text = Self { path: path.to_owned(), content, has_errors };
        if let Some(offset) = text.content.find('\0') {
            return Err(text.error_at(
                offset,
                "this is binary data, UTF-32, or UTF-16 without a byte-order mark: save the file as UTF-8",
            ));
        }
        if text.content.trim().is_empty() {
            return Err(Error::in_file(path, EMPTY));
        }
        Ok(text)
    }

    /// For formats in which any text may be a name.
    pub(crate) fn require_unicode(&self) -> Result<()> {
        if self.has_errors
            && let Some(offset) = self.content.find(char::REPLACEMENT_CHARACTER)
        {
            return Err(self.error_at(offset, format_args!("this {UNDECODED}")));
        }
        Ok(())
    }

    /// The lines with their numbers.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        (1..).zip(self.content.lines())
    }

    pub(crate) fn error_at(&self, offset: usize, message: impl Display) -> Error {
        let before = &self.content[..self.content.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        let line = 1 + before.bytes().filter(|&byte| byte == b'\n').count();
        Error {
            column: Some(1 + before[line_start..].chars().count()),
            ..self.error_in(line, message)
        }
    }

    pub(crate) fn error_in(&self, line: usize, message: impl Display) -> Error {
        Error::in_line(&self.path, line, message)
    }
}

pub(crate) const UNDECODED: &str = "character is not valid UTF-8 or UTF-16: save the file as UTF-8";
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
