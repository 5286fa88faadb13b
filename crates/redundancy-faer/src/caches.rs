//! Keeps faer's probe of the processor's caches from a panic.
//!
//! faer's products (private-gemm-x86 0.1.22 and gemm-common 0.19) read Linux's description of the caches once in a
//! process. They panic on a cache of level 4, as some Core i7 have, and on one that lists no processors. If they can
//! open no file, they ask the processor itself or take defaults, and that code has neither fault. So where they would
//! panic, the first product runs on a short-lived thread that may open no file.

/// Makes faer's products safe to use on this processor. Creating a [`Faer`](crate::Faer) does that too, so call
/// this only before you use faer directly.
pub fn probe_caches() {
    #[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
    linux::probe_once();
}

#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod linux {
    use faer::linalg::matmul::matmul;
    use faer::{Accum, Mat, Par};
    use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
    use std::fs;
    use std::path::{Path, PathBuf};
    use std::sync::Once;

    /// faer leaves products of up to 16³ terms to kernels that need no probe.
    const SIZE: usize = 32;

    pub(super) fn probe_once() {
        static PROBED: Once = Once::new();
        PROBED.call_once(|| {
            if would_panic() {
                // If the system refuses the thread or its filter, there is nothing else to try.
                let probe = || forbid_files_and_programs().map(|()| multiply());
                let _ = std::thread::Builder::new().spawn(probe).map(|thread| thread.join());
            }
        });
    }

    fn entries(folder: &Path, prefix: &'static str) -> impl Iterator<Item = PathBuf> + use<> {
        let all = fs::read_dir(folder).into_iter().flatten().flatten();
        all.filter(move |entry| entry.file_name().to_string_lossy().starts_with(prefix))
            .map(|entry| entry.path())
    }

    fn would_panic() -> bool {
        let is_faulty = |cache: PathBuf| {
            let level = fs::read_to_string(cache.join("level")).ok();
            let level = level.and_then(|text| text.trim().parse::<usize>().ok());
            level.is_some_and(|level| level > 3 || !cache.join("shared_cpu_list").exists())
        };
        // All cores share a cache of level 4, so the first core that describes its caches will do.
        let mut cores = entries(Path::new("/sys/devices/system/cpu"), "cpu");
        let caches = cores.find_map(|core| Some(core.join("cache")).filter(|path| path.is_dir()));
        caches.is_some_and(|caches| entries(&caches, "index").any(is_faulty))
    }

    /// For the calling thread alone. The probe's second try is to start `lscpu`, and has the same fault.
    fn forbid_files_and_programs() -> Result<(), seccompiler::Error> {
        let calls = [
            #[cfg(target_arch = "x86_64")]
            libc::SYS_open,
            libc::SYS_openat,
            libc::SYS_execve,
        ];
        let filter = SeccompFilter::new(
            calls.into_iter().map(|call| (call, Vec::new())).collect(),
            SeccompAction::Allow,
            SeccompAction::Errno(libc::EACCES.cast_unsigned()),
            std::env::consts::ARCH.try_into()?,
        )?;
        seccompiler::apply_filter(&BpfProgram::try_from(filter)?)
    }

    fn multiply() {
        let factor = Mat::<f64>::zeros(SIZE, SIZE);
        matmul(&mut factor.clone(), Accum::Add, &factor, &factor, 1.0, Par::Seq);
    }
}
