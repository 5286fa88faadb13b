//! Which stored results a run may add to.

use super::SHORT_TURN;
use crate::files::cannot_write;
use crate::results::{Results, Row};
use crate::{Error, Settings, Subject};
use redundancy_worker::say;
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::path::Path;

/// The executable's hash and the model's, with a hyphen between them.
pub(super) fn fingerprint(program: &Path, subjects: &[Subject]) -> io::Result<String> {
    let mut hasher = DefaultHasher::new();
    hasher.write(&std::fs::read(program)?);
    let models =
        subjects.iter().fold(0, |all: u64, subject| all.rotate_left(1) ^ subject.fingerprint());
    Ok(format!("{:x}-{models:x}", hasher.finish()))
}

/// What keeps two runs' rows from standing side by side.
fn difference(old: &Results, new: &Results) -> Option<&'static str> {
    if !old.machine.is_same_as(&new.machine) {
        Some("machine")
    } else if old.executable() != new.executable() {
        Some("build of this program")
    } else if old.fingerprint != new.fingerprint {
        Some("model")
    } else {
        None
    }
}

/// Whether a stored row stands. A quick one from an interrupted run is measured again, since the
/// slopes need all sizes in the same sweeps.
pub(super) fn is_settled(row: &Row) -> bool {
    row.valid().is_some_and(|timing| !row.notes.provisional || timing.median_s > SHORT_TURN)
}

fn is_worth_resuming(old: &Results) -> bool {
    !old.complete && old.rows.iter().any(is_settled)
}

/// The results to go on from. Those that are not continued are kept under another name.
pub(super) fn starting_point(settings: &Settings, new: Results) -> Result<Results, Error> {
    let path = settings.out.join("results.json");
    if !path.exists() {
        return Ok(new);
    }
    let old = if settings.resume { Some(Results::read(&path)?) } else { Results::read(&path).ok() };
    if let Some(mut old) = old {
        match difference(&old, &new) {
            Some(what) if settings.resume => {
                return Err(refusal(&path, &format!("another {what}")));
            }
            None if settings.resume || (is_worth_resuming(&old) && !settings.fresh) => {
                say(format_args!("resuming from {}", path.display()));
                old.complete = false;
                old.label = new.label.or(old.label);
                if let Some((first, next)) = old.provenance.as_mut().zip(new.provenance) {
                    first.command += &format!("; {}", next.command);
                }
                old.machine.threads = old.machine.threads.max(new.machine.threads);
                return Ok(old);
            }
            _ => {}
        }
    }
    let mut names = (1..).map(|number| settings.out.join(format!("results.{number}.json")));
    let kept = names.find(|name| !name.exists()).unwrap_or_default();
    std::fs::rename(&path, &kept).map_err(cannot_write(&kept))?;
    say(format_args!("the earlier results are now in {}", kept.display()));
    Ok(new)
}

pub(super) fn refusal(path: &Path, origin: &str) -> Error {
    Error::Input(format!(
        "{} is from {origin}, so it cannot be resumed: start again with --fresh, which keeps that file, or choose another --out",
        path.display()
    ))
}
