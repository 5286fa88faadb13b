//! Where a run came from.

use serde::{Deserialize, Serialize};
use std::path::{MAIN_SEPARATOR, Path};
use std::time::SystemTime;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Provenance {
    /// When the run began, in UTC.
    pub date: String,
    /// It ends in `-modified` if the code had changes, and is `unknown` outside a checkout.
    pub commit: String,
    pub rustc: String,
    pub command: String,
}

impl Provenance {
    pub(crate) fn of_this_run() -> Self {
        let mut words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
        let program = words.next().unwrap_or_default();
        let program = Path::new(&program).file_stem().unwrap_or_default().to_string_lossy();
        let folder = std::env::current_dir().unwrap_or_default();
        Self {
            date: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            commit: env!("REDUNDANCY_COMMIT").into(),
            rustc: env!("REDUNDANCY_RUSTC").into(),
            command: command_line([program.into_owned()].into_iter().chain(words), &folder),
        }
    }

    /// Whether the commit says what the code was.
    pub(crate) fn is_exact(&self) -> bool {
        !self.commit.is_empty() && self.commit.chars().all(|digit| digit.is_ascii_hexdigit())
    }
}

/// Results get published, so paths below `folder` lose the part that tells of their owner.
fn command_line(words: impl Iterator<Item = String>, folder: &Path) -> String {
    let prefix = format!("{}{MAIN_SEPARATOR}", folder.display());
    let relative = |word: String| match word.split_once(&prefix) {
        Some((before, after)) if before.is_empty() || before.ends_with('=') => {
            [before, after].concat()
        }
        _ => word,
    };
    let words: Vec<_> = words.map(relative).collect();
    let quoted = |word: &String| {
        // The commas of a list, and the = of an option, mean nothing to a shell.
        let is_plain = shlex::try_quote(&word.replace([',', '='], "x"))
            .is_ok_and(|found| found.len() == word.len());
        if is_plain {
            word.clone()
        } else {
            shlex::try_quote(word).unwrap_or_default().into_owned()
        }
    };
    Vec::from_iter(words.iter().map(quoted)).join(" ")
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_command_can_be_typed_again_and_hides_the_folder() {
        let words = ["bench", "--k", "4,6", "--blas", "a=/home/me/lib.so", "--label", "it's $HOME"];
        let line = command_line(words.into_iter().map(String::from), Path::new("/home/me"));
        assert!(line.starts_with("bench --k 4,6 --blas a=lib.so --label "), "{line}");
        assert_eq!(shlex::split(&line).unwrap()[6], "it's $HOME");
    }
}
