//! Vector instructions, chosen at run time.

/// The numbers in a cache line.
pub const LINE: usize = 8;

/// A cache line of numbers.
pub(crate) type Line = [f64; LINE];

/// Runs `task` compiled for the widest instructions that the processor has. That reaches only what
/// is inlined, so mark the closure and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(task: impl FnOnce() -> R) -> R {
    with_instructions(
        #[inline(always)]
        |_| task(),
    )
}

/// As [`vectorised`], for a task that needs shuffles, which the compiler does not find by itself.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn with_instructions<R>(task: impl FnOnce(Instructions) -> R) -> R {
    // pulp has AVX-512 as a feature, but that would compile all of faer's kernels once more.
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl") {
        // SAFETY: the processor has the instructions, as was just checked.
        return unsafe { x86::with_avx512(task) };
    } else if is_x86_feature_detected!("avx2") {
        // SAFETY: as above.
        return unsafe { x86::with_avx2(task) };
    }
    task(Instructions(Set::Baseline))
}

/// Proof that the processor has a set of instructions.
#[derive(Clone, Copy)]
pub(crate) struct Instructions(Set);

#[derive(Clone, Copy)]
enum Set {
    /// SSE2 on x86-64, and NEON on ARM.
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Instructions {
    /// Exchanges the rows and the columns of a square.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(crate) fn transposed(self, square: [Line; LINE]) -> [Line; LINE] {
        match self.0 {
            Set::Baseline => std::array::from_fn(|col| square.map(|row| row[col])),
            // SAFETY: only `with_avx2` makes this value.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { x86::transposed_by_avx2(square) },
            // SAFETY: only `with_avx512` makes this value.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { x86::transposed_by_avx512(square) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Instructions, LINE, Line, Set};
    use bytemuck::cast;
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx512f,avx512vl")]
    pub(crate) fn with_avx512<R>(task: impl FnOnce(Instructions) -> R) -> R {
        task(Instructions(Set::Avx512))
    }

    #[target_feature(enable = "avx2")]
    pub(crate) fn with_avx2<R>(task: impl FnOnce(Instructions) -> R) -> R {
        task(Instructions(Set::Avx2))
    }

    /// Interleaves single numbers, and then pairs of them twice.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(crate) fn transposed_by_avx512(square: [Line; LINE]) -> [Line; LINE] {
        const EVEN_PAIRS: i32 = 0b10_00_10_00;
        const ODD_PAIRS: i32 = 0b11_01_11_01;
        let rows: [__m512d; LINE] = cast(square);
        let mut singles = rows;
        let mut pairs = rows;
        let mut columns = rows;
        for at in [0, 2, 4, 6] {
            singles[at] = _mm512_unpacklo_pd(rows[at], rows[at + 1]);
            singles[at + 1] = _mm512_unpackhi_pd(rows[at], rows[at + 1]);
        }
        for at in [0, 1, 4, 5] {
            pairs[at] = _mm512_shuffle_f64x2::<EVEN_PAIRS>(singles[at], singles[at + 2]);
            pairs[at + 2] = _mm512_shuffle_f64x2::<ODD_PAIRS>(singles[at], singles[at + 2]);
        }
        for at in 0..4 {
            columns[at] = _mm512_shuffle_f64x2::<EVEN_PAIRS>(pairs[at], pairs[at + 4]);
            columns[at + 4] = _mm512_shuffle_f64x2::<ODD_PAIRS>(pairs[at], pairs[at + 4]);
        }
        cast(columns)
    }

    /// Transposes each quarter, and exchanges the two that are off the diagonal.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn transposed_by_avx2(square: [Line; LINE]) -> [Line; LINE] {
        const LOW_HALVES: i32 = 0x20;
        const HIGH_HALVES: i32 = 0x31;
        let rows: [[__m256d; 2]; LINE] = cast(square);
        let mut columns = rows;
        for (down, across) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let row = |at: usize| rows[4 * down + at][across];
            let even = [_mm256_unpacklo_pd(row(0), row(1)), _mm256_unpacklo_pd(row(2), row(3))];
            let odd = [_mm256_unpackhi_pd(row(0), row(1)), _mm256_unpackhi_pd(row(2), row(3))];
            for (at, [upper, lower]) in [(4 * across, even), (4 * across + 1, odd)] {
                columns[at][down] = _mm256_permute2f128_pd::<LOW_HALVES>(upper, lower);
                columns[at + 2][down] = _mm256_permute2f128_pd::<HIGH_HALVES>(upper, lower);
            }
        }
        cast(columns)
    }
}

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
#[allow(unsafe_code, unused_unsafe, unused_variables)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads nor faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: every 64-bit ARM processor has this instruction, which neither reads nor faults.
    unsafe {
        std::arch::asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_set_of_instructions_transposes() {
        let numbered = |down: usize, across: usize| -> [Line; LINE] {
            std::array::from_fn(|row| std::array::from_fn(|col| (down * row + across * col) as f64))
        };
        #[cfg_attr(not(target_arch = "x86_64"), allow(unused_mut))]
        let mut sets = vec![Instructions(Set::Baseline), with_instructions(|widest| widest)];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            sets.push(Instructions(Set::Avx2));
        }
        for instructions in sets {
            assert_eq!(instructions.transposed(numbered(10, 1)), numbered(1, 10));
        }
    }
}
