//! What holds an installation of OpenBLAS below its usual speed.

use crate::openblas::{Build, Parallelism};

/// From the narrowest to the widest.
const INSTRUCTION_SETS: [(&str, &[&str]); 4] = [
    (
        "SSE",
        &[
            "Katmai",
            "Prescott",
            "Core2",
            "Penryn",
            "Dunnington",
            "Nehalem",
            "Atom",
            "Opteron",
            "Barcelona",
        ],
    ),
    ("AVX", &["Sandybridge", "Bulldozer", "Piledriver", "Steamroller", "Excavator"]),
    ("AVX2", &["Haswell", "Zen"]),
    ("AVX-512", &["SkylakeX", "Cooperlake", "SapphireRapids"]),
];

/// `processor` is its widest instruction set, and `setting` the value of OPENBLAS_CORETYPE.
pub(crate) fn of(build: &Build, processor: &str, setting: Option<&str>) -> Vec<String> {
    let mut caveats = Vec::from_iter(narrow_kernel(build, processor, setting));
    if build.parallelism == Parallelism::Serial {
        caveats.push(
            "OpenBLAS is a serial build, which is not safe to call from two threads, so its \
             arithmetic runs on one. Install a threaded build (Debian: libopenblas0-pthread)."
                .into(),
        );
    }
    caveats
}

fn narrow_kernel(build: &Build, processor: &str, setting: Option<&str>) -> Option<String> {
    let is_kernel = |name: &&str| name.eq_ignore_ascii_case(&build.kernel);
    let used = INSTRUCTION_SETS.iter().position(|set| set.1.iter().any(is_kernel))?;
    if used >= INSTRUCTION_SETS.iter().position(|set| set.0 == processor)? {
        return None;
    }
    let cause = match setting {
        _ if !build.config.contains("DYNAMIC_ARCH") => {
            "it was built for that kernel alone, without DYNAMIC_ARCH".to_owned()
        }
        Some(value) => format!("OPENBLAS_CORETYPE is set to {value}, and we leave it so"),
        None => format!(
            "{} does not know this processor or was built without its kernel, so a newer one may be faster",
            build.version()
        ),
    };
    let kernel = &build.kernel;
    let narrow = INSTRUCTION_SETS[used].0;
    Some(format!(
        "OpenBLAS runs its {kernel} kernel ({narrow}) on a processor with {processor}: {cause}."
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_kernel_is_named_with_its_cause() {
        let found = |config: &str, kernel: &str, processor, setting| {
            let config = format!("OpenBLAS 0.3.21 {config}");
            let kernel = kernel.into();
            of(&Build { config, kernel, parallelism: Parallelism::Pthreads }, processor, setting)
                .concat()
        };
        assert!(
            found("DYNAMIC_ARCH", "Haswell", "AVX-512", Some("Haswell"))
                .contains("is set to Haswell")
        );
        assert!(found("DYNAMIC_ARCH", "Prescott", "AVX2", None).contains("0.3.21 does not know"));
        assert!(
            found("NO_AFFINITY", "HASWELL", "AVX-512", Some("SkylakeX"))
                .contains("without DYNAMIC_ARCH")
        );
        assert_eq!(found("DYNAMIC_ARCH", "Zen", "AVX2", Some("Zen")), "");
        assert_eq!(found("DYNAMIC_ARCH", "neoversen1", "NEON", None), "");
    }
}
