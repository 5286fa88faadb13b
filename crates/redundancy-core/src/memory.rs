//! How much memory there is, and large allocations that fail with an error.

use crate::{Error, Result};
use memmap2::MmapMut;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::{fmt, fs};

/// Asking the system how much is free costs more than allocations below this size.
const WORTH_ASKING: u64 = 32 << 20;
const HUGE_PAGE: usize = 2 << 20;

/// A size in bytes, shown in decimal units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(pub u64);

impl Bytes {
    /// The size of `count` numbers of type `f64`.
    #[doc(hidden)]
    pub fn of_numbers(count: f64) -> Self {
        Self((8.0 * count) as u64)
    }

    /// Fails if this much is not free, or is above `limit`.
    pub(crate) fn require(self, limit: Option<Bytes>) -> Result<()> {
        let free = if self.0 < WORTH_ASKING { Self(u64::MAX) } else { available_memory() };
        let available = limit.map_or(free, |limit| limit.min(free));
        if self > available { Err(Error::OutOfMemory { needed: self, available }) } else { Ok(()) }
    }

    /// Small requests add up. Whenever they have reached a size worth asking about, this fails
    /// unless there is room for as many again.
    pub(crate) fn require_in_sum(self) -> Result<()> {
        static UNCHECKED: AtomicU64 = AtomicU64::new(0);
        if self.0 >= WORTH_ASKING || UNCHECKED.fetch_add(self.0, Relaxed) + self.0 < WORTH_ASKING {
            return Ok(());
        }
        Self(WORTH_ASKING).require(None)?;
        UNCHECKED.store(0, Relaxed);
        Ok(())
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.0 as f64;
        match self.0 {
            1_000_000_000_000.. => write!(out, "{:.1} TB", bytes / 1e12),
            1_000_000_000.. => write!(out, "{:.1} GB", bytes / 1e9),
            1_000_000.. => write!(out, "{:.0} MB", bytes / 1e6),
            _ => write!(out, "{:.0} kB", bytes / 1e3),
        }
    }
}

/// The memory that this process can still use, within its container's and its own limits.
#[doc(hidden)]
pub fn available_memory() -> Bytes {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let free = if cfg!(target_os = "macos") {
        // What sysinfo calls available there includes the pages that other programs are using.
        system.total_memory().saturating_sub(system.used_memory())
    } else {
        system.available_memory()
    };
    let machine = Some(free).filter(|&bytes| bytes > 0);
    if !cfg!(target_os = "linux") {
        return Bytes(machine.unwrap_or(u64::MAX));
    }
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let container = control_group_room(Path::new("/sys/fs/cgroup"), &groups);
    Bytes(
        [machine, container, address_space_room()].into_iter().flatten().min().unwrap_or(u64::MAX),
    )
}

/// The first number after `key` at the start of one of the file's lines.
fn number_in(file: &Path, key: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
}

fn address_space_room() -> Option<u64> {
    let limit = number_in(Path::new("/proc/self/limits"), "Max address space")?;
    Some(limit.saturating_sub(1024 * number_in(Path::new("/proc/self/status"), "VmSize:")?))
}

/// The tightest limit of the process's control groups and their ancestors, version 1 or 2.
/// `sysinfo` looks at the root group alone, which misses batch systems and systemd slices.
fn control_group_room(root: &Path, membership: &str) -> Option<u64> {
    let room_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit, usage, cache) = match controllers {
            "" => ("", "memory.max", "memory.current", "inactive_file"),
            "memory" => {
                ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")
            }
            _ => return None,
        };
        let room = |group: &Path| {
            let folder = root.join(mount).join(group);
            let reclaimable = number_in(&folder.join("memory.stat"), cache).unwrap_or(0);
            let used = number_in(&folder.join(usage), "")?.saturating_sub(reclaimable);
            Some(number_in(&folder.join(limit), "")?.saturating_sub(used))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    };
    membership.lines().filter_map(room_of).min()
}

/// Zeroed numbers that start on a cache line, on huge pages where they are large enough.
#[derive(Debug)]
pub struct Buffer {
    memory: Memory,
    first: usize,
    len: usize,
}

#[derive(Debug)]
enum Memory {
    Heap(Vec<f64>),
    Mapped(MmapMut),
}

impl Buffer {
    /// Allocates `len` zeros, after checking that they fit.
    pub fn zeroed(len: usize) -> Result<Self> {
        let needed = Bytes::of_numbers(len as f64);
        needed.require(None)?;
        if needed.0 < HUGE_PAGE as u64 {
            let heap = vec![0.0; len + 8];
            let first = heap.as_ptr().align_offset(64).min(8);
            return Ok(Self { memory: Memory::Heap(heap), first, len });
        }
        let needed = Bytes(needed.0.saturating_add(2 * HUGE_PAGE as u64));
        let map = (usize::try_from(needed.0).ok())
            .and_then(|bytes| MmapMut::map_anon(bytes).ok())
            .ok_or_else(|| Error::OutOfMemory { needed, available: available_memory() })?;
        // Only a hint: without huge pages the results are the same.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        let first = map.as_ptr().align_offset(HUGE_PAGE) / 8;
        Ok(Self { memory: Memory::Mapped(map), first, len })
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        let all: &[f64] = match &self.memory {
            Memory::Heap(heap) => heap,
            Memory::Mapped(map) => bytemuck::cast_slice(map),
        };
        &all[self.first..][..self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        let all: &mut [f64] = match &mut self.memory {
            Memory::Heap(heap) => heap,
            Memory::Mapped(map) => bytemuck::cast_slice_mut(map),
        };
        &mut all[self.first..][..self.len]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(root: &Path, files: &[(&str, &str)]) {
        for (name, text) in files {
            fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
            fs::write(root.join(name), text).unwrap();
        }
    }

    #[test]
    fn an_ancestor_group_limits_and_file_cache_counts_as_free() {
        let root = tempfile::tempdir().unwrap();
        write(
            root.path(),
            &[
                ("job/memory.max", "1000\n"),
                ("job/memory.current", "700\n"),
                ("job/memory.stat", "anon 500\ninactive_file 200\n"),
                ("job/step/memory.max", "max\n"),
                ("job/step/memory.current", "10\n"),
                ("memory/memory.limit_in_bytes", "90\n"),
                ("memory/memory.usage_in_bytes", "50\n"),
            ],
        );
        assert_eq!(control_group_room(root.path(), "0::/job/step\n"), Some(500));
        assert_eq!(control_group_room(root.path(), "4:memory:/docker/abc\n1:cpu:/\n"), Some(40));
        assert_eq!(control_group_room(root.path(), "0::/\n"), None);
    }

    #[test]
    fn an_impossible_allocation_is_an_error() {
        assert!(matches!(Buffer::zeroed(usize::MAX / 16), Err(Error::OutOfMemory { .. })));
    }
}
