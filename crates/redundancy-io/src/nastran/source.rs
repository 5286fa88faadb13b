//! A deck's lines in order, with INCLUDEs spliced in and comments cut.

use crate::text::{MAX_FILE_BYTES, Text};
use crate::{Error, Result};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;

const MAX_INCLUDE_DEPTH: usize = 32;
/// Files that include each other twice over would otherwise grow without a cycle.
const MAX_INCLUDES: usize = 10_000;

#[derive(Clone, Debug)]
pub(super) struct Place {
    pub file: Rc<Path>,
    pub line: usize,
}

impl Place {
    pub(crate) fn error(&self, message: impl Display) -> Error {
        Error::in_line(&self.file, self.line, message)
    }
}

/// A line that is not blank, in upper case.
pub(super) struct Line {
    pub place: Place,
    pub text: String,
}

impl Line {
    /// Without the quotes and empty cells that a spreadsheet puts around a statement.
    pub(crate) fn statement(&self) -> &str {
        self.text.trim_matches([' ', '\t', '"', ',', ';'])
    }

    pub(crate) fn begins_bulk(&self) -> bool {
        self.statement()
            .strip_prefix("BEGIN")
            .is_some_and(|rest| rest.contains("BULK") || rest.is_empty())
    }
}

#[derive(Default)]
struct Splicer {
    lines: Vec<Line>,
    /// The files being read, outermost first: as named, and as the file system knows them.
    open: Vec<(PathBuf, PathBuf)>,
    self_contained: bool,
    includes: usize,
    bytes: u64,
    ended: bool,
    /// Between OUTPUT(PLOT) and BEGIN BULK, where INCLUDE is also a word of SET.
    is_in_plot_request: bool,
}

/// The lines up to ENDDATA, and whether that was there.
pub(super) fn lines(text: &Text, self_contained: bool) -> Result<(Vec<Line>, bool)> {
    let mut splicer = Splicer { self_contained, ..Splicer::default() };
    splicer.splice(text)?;
    Ok((splicer.lines, splicer.ended))
}

fn after_include(line: &str) -> Option<&str> {
    let (word, rest) =
        line.trim_start_matches([' ', '\t', '"']).split_at_checked("INCLUDE".len())?;
    (word.eq_ignore_ascii_case("INCLUDE") && !rest.starts_with(char::is_alphanumeric))
        .then_some(rest)
}

impl Splicer {
    fn splice(&mut self, text: &Text) -> Result<()> {
        let file: Rc<Path> = text.path.as_path().into();
        let real_path = if self.self_contained { None } else { text.path.canonicalize().ok() };
        self.open.push((text.path.clone(), real_path.unwrap_or_default()));
        let mut lines = text.lines();
        while !self.ended
            && let Some((line, content)) = lines.next()
        {
            let place = Place { file: file.clone(), line };
            if let Some(rest) = after_include(content)
                && !self.continues_a_plot_set(rest)
            {
                let name = file_name(rest, lines.by_ref().map(|(_, more)| more));
                self.include(
                    &name.ok_or_else(|| place.error("INCLUDE has no file name in quotes"))?,
                    &place,
                )?;
                continue;
            }
            let (data, comment) =
                content.split_once('$').map_or((content, false), |parts| (parts.0, true));
            let line = Line { place, text: data.trim_end().to_ascii_uppercase() };
            self.ended = line.statement().starts_with("ENDDATA");
            let requests_plots = line.statement().starts_with("OUTPUT") && line.text.contains('(');
            self.is_in_plot_request =
                (self.is_in_plot_request || requests_plots) && !line.begins_bulk();
            let only_a_comment = comment && line.text.trim_matches([' ', '"']).is_empty();
            let is_hint = line.place.line == 1 && line.text.starts_with("SEP=");
            if !(self.ended || only_a_comment || is_hint || line.text.is_empty()) {
                self.lines.push(line);
            }
        }
        self.open.pop();
        Ok(())
    }

    fn continues_a_plot_set(&self, after_include: &str) -> bool {
        self.is_in_plot_request
            && !before_comment(after_include).contains('\'')
            && self.lines.last().is_some_and(|line| line.text.trim_end_matches('"').ends_with(','))
    }

    fn include(&mut self, name: &str, place: &Place) -> Result<()> {
        let refuse = |why: &dyn Display| place.error(format_args!("INCLUDE {name:?}: {why}"));
        if self.self_contained {
            return Err(refuse(
                &"a deck that is sent cannot name other files: open it with the command",
            ));
        }
        self.includes += 1;
        if self.open.len() > MAX_INCLUDE_DEPTH || self.includes > MAX_INCLUDES {
            return Err(refuse(&format_args!(
                "the limits are {MAX_INCLUDE_DEPTH} levels deep and {MAX_INCLUDES} files"
            )));
        }
        // Relative to the including file, or else to the main deck, as some solvers have it.
        let beside =
            |deck: &Path| deck.parent().unwrap_or(Path::new("")).join(name.replace('\\', "/"));
        let candidates = [beside(&place.file), beside(&self.open[0].0)];
        let path = candidates
            .iter()
            .find(|path| path.is_file())
            .ok_or_else(|| refuse(&"there is no such file"))?;
        let real_path = path.canonicalize().map_err(|error| refuse(&error))?;
        if self.open.iter().any(|open| open.1 == real_path) {
            return Err(refuse(&"the file is being read already, so the INCLUDEs form a cycle"));
        }
        let size = path.metadata().map_err(|error| refuse(&error))?.len();
        self.bytes += size;
        if self.bytes > MAX_FILE_BYTES {
            return Err(refuse(&"the included files pass the limit of 2 GiB"));
        }
        let bytes = std::fs::read(path).map_err(|error| refuse(&error))?;
        match Text::decode(path, bytes) {
            Ok(text) => self.splice(&text),
            Err(error) if error.message == crate::text::EMPTY => Ok(()),
            Err(error) => Err(error),
        }
    }
}

fn before_comment(text: &str) -> &str {
    text.split_once('$').map_or(text, |parts| parts.0)
}

/// The name after INCLUDE. One in single quotes may run over several lines.
fn file_name<'a>(rest: &'a str, more: impl Iterator<Item = &'a str>) -> Option<String> {
    let Some(quote) = before_comment(rest).find('\'') else {
        let name = before_comment(rest).trim_matches([' ', '\t', '"', ',', ';']);
        return (!name.is_empty()).then(|| name.to_owned());
    };
    let start = &rest[quote + 1..];
    let mut name = String::new();
    for part in std::iter::once(start).chain(more).take(16) {
        match part.split_once('\'') {
            Some((end, _)) => return Some(name + end.trim()),
            None => name += part.trim(),
        }
    }
    None
}
