//! The library's hints in the command's own terms.

use redundancy::Hint;

/// The flag for a setting.
pub(crate) fn flag(hint: Hint) -> Option<String> {
    let flag = match hint {
        Hint::Tolerance(Some(length)) => return Some(format!("--tolerance {length:?}")),
        Hint::Tolerance(None) => "--tolerance",
        Hint::FrameOnly => "--frame-only",
        Hint::Format => "--from",
        Hint::StiffnessFile => "--stiffness",
        Hint::Subcase => "--subcase",
        Hint::AsTruss => "--as truss",
        Hint::AsPlane => "--as plane",
        Hint::AllowMechanisms => "--allow-mechanisms",
        _ => return None,
    };
    Some(flag.into())
}

/// A message of the library, with the flag for the setting that it speaks of.
pub(crate) fn with_flag(message: impl std::fmt::Display, hint: Option<Hint>) -> String {
    match hint.and_then(flag) {
        Some(flag) if hint == Some(Hint::AllowMechanisms) => {
            format!("{message}\n{flag} analyses it all the same")
        }
        Some(flag) => format!("{message} ({flag})"),
        None => message.to_string(),
    }
}
