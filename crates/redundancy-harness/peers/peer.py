"""NumPy and SciPy as rivals of the Rust backends. The harness runs this once for each cell.

`numpy` is Algorithms 1 to 3 of Krake et al. 2022 as they are written. `scipy` and `scipy-syr` are
what a careful user would do: a Cholesky inverse, a sparse A, and BLAS updates in place, on full
matrices and on one triangle. The job and the messages are those of src/child.rs.
"""

import json
import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy
import threadpoolctl
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import blas, lapack
from scipy.sparse.linalg import splu

Array = NDArray[np.float64]
BLOCK = 32
TOLERANCE = 1e-9


class AsInThePaper:
    """Dense A, and new matrices from every update."""

    def __init__(self, a: Array, c: Array, flexibility: Array, r: Array) -> None:
        self.a, self.c, self.flexibility, self.r = a, c, flexibility, r

    @classmethod
    def recompute(cls, a: Array, c: Array) -> "AsInThePaper":
        """Equation 4."""
        at_c = a.T * c
        flexibility = np.asarray(np.linalg.inv(at_c @ a), dtype=np.float64)
        return cls(a, c, flexibility, np.eye(len(c)) - (a @ flexibility) @ at_c)

    def add(self, row: Array, c: float) -> None:
        """Equations 10 and 12."""
        x = self.flexibility @ row
        factor = c / (1 + row @ x * c)
        u = self.a @ x
        self.flexibility = self.flexibility - np.outer(factor * x, x)
        right = np.append(u * self.c, -1.0)
        self.r = np.pad(self.r, (0, 1)) + np.outer(np.append(factor * u, -factor / c), right)
        self.a, self.c = np.vstack([self.a, row]), np.append(self.c, c)

    def remove(self, at: int) -> None:
        """Equations 17 and 18."""
        x, g = self.flexibility @ self.a[at], self.r[at, at]
        self.flexibility = self.flexibility + np.outer(self.c[at] / g * x, x)
        column, row = np.delete(self.r[:, at], at), np.delete(self.r[at], at)
        self.r = np.delete(np.delete(self.r, at, 0), at, 1) - np.outer(column / g, row)
        self.a, self.c = np.delete(self.a, at, 0), np.delete(self.c, at)

    def exchange(self, at: int, row: Array, c: float) -> None:
        """Equations 23 and 25."""
        rows, signed = np.array([self.a[at], row]), np.array([-self.c[at], c])
        x = self.flexibility @ rows.T
        middle = signed[:, None] * np.linalg.inv(np.eye(2) + rows @ x * signed)
        self.flexibility = self.flexibility - (x @ middle) @ x.T
        self.a[at], self.c[at] = row, c
        u = self.a @ x
        self.r[at], self.r[:, at] = -u[:, 1] * self.c, -u[:, 1] * c
        self.r[at, at] += 1
        self.r = self.r + (u @ middle) @ (u.T * self.c)

    def respond(self, loads: Array, imposed: Array) -> tuple[Array, Array]:
        return self.flexibility @ loads, self.r @ imposed


def cholesky(stiffness: Any) -> Array:
    """The dense lower factor, computed within the band of K if that is narrow."""
    lower, n = sparse.tril(stiffness, format="coo"), stiffness.shape[0]
    below = lower.row - lower.col
    if 3 * below.max() > n:
        return lapack.dpotrf(lower.toarray(order="F"), lower=1, overwrite_a=1, clean=0)[0]
    band = np.zeros((below.max() + 1, n), order="F")
    band[below, lower.col] = lower.data
    band = lapack.dpbtrf(band, lower=1, overwrite_ab=1)[0]
    # With one more row, each column of the band starts on the diagonal of the square.
    skewed = np.zeros((n + 1, n), order="F")
    skewed[: len(band)] = band
    return skewed.ravel(order="F")[: n * n].reshape((n, n), order="F")


class Tuned:
    """K⁻¹ and P = I - B K⁻¹ Bᵀ with B = C^½ A, in Fortran order and with one spare row."""

    def __init__(self, a: Any, c: Array, triangle: bool, threads: int) -> None:
        self.triangle, self.weights = triangle, np.append(np.sqrt(c), 0.0)
        b = (sparse.diags_array(np.sqrt(c)) @ a).tocsr()
        modes, dofs = b.shape
        self.b = sparse.vstack([b, sparse.csr_array((1, dofs))], format="csr")
        self.slots, self.spare = list(range(modes)), modes

        self.flexibility = lapack.dpotri(cholesky(b.T @ b), lower=1, overwrite_c=1)[0]
        self.p = np.zeros((modes + 1, modes + 1), order="F")
        # Copies and SciPy's sparse products release the interpreter's lock.
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(self.mirror, range(0, dofs, 4 * BLOCK)))
            list(pool.map(partial(self.project, -b), range(0, modes, BLOCK)))
        self.p[range(modes), range(modes)] += 1

    def mirror(self, first: int) -> None:
        own, f = slice(first, first + 4 * BLOCK), self.flexibility
        f[own, own] = np.tril(f[own, own]) + np.tril(f[own, own], -1).T
        for top in range(0, first, 4 * BLOCK):
            f[top : top + 4 * BLOCK, own] = f[own, top : top + 4 * BLOCK].T

    def project(self, minus_b: Any, first: int) -> None:
        modes = minus_b.shape[0]
        last, top = min(first + BLOCK, modes), first if self.triangle else 0
        x = np.ascontiguousarray((self.b[first:last] @ self.flexibility.T).T)
        self.p[top:modes, first:last] = (minus_b[top:] if top else minus_b) @ x

    def solve(self, row: Array) -> Array:
        x, f = np.zeros(len(row)), self.flexibility
        for dof in np.flatnonzero(row):
            column = np.append(f[dof, :dof], f[dof:, dof]) if self.triangle else f[:, dof]
            x += row[dof] * column
        return x

    def update(self, matrix: Array, plus: Array | None, minus: Array | None) -> None:
        """matrix += plus plusᵀ - minus minusᵀ, in one pass."""
        if plus is not None and minus is not None:
            if self.triangle:
                blas.dsyr2(0.5, plus + minus, plus - minus, a=matrix, lower=1, overwrite_a=1)
            else:
                left, right = np.array([plus, minus]).T, np.array([plus, -minus]).T
                blas.dgemm(1.0, left, right, 1.0, matrix, trans_b=1, overwrite_c=1)
            return
        sign, vector = (1.0, plus) if minus is None else (-1.0, minus)
        if self.triangle:
            blas.dsyr(sign, vector, a=matrix, lower=1, overwrite_a=1)
        else:
            blas.dger(sign, vector, vector, a=matrix, overwrite_a=1)

    def set_row(self, slot: int, row: Array, c: float) -> None:
        new = sparse.csr_array(np.sqrt(c) * row[None, :])
        self.b = sparse.vstack([self.b[:slot], new, self.b[slot + 1 :]], format="csr")
        self.weights[slot] = np.sqrt(c)

    def add_terms(self, b: Array) -> tuple[Array, Array, float]:
        x = self.solve(b)
        scale = float(1 / np.sqrt(1 + b @ x))
        return scale * x, scale * (self.b @ x), -scale

    def add(self, row: Array, c: float) -> None:
        x, y, y[self.spare] = self.add_terms(np.sqrt(c) * row)
        self.update(self.flexibility, None, x)
        self.update(self.p, y, None)
        self.set_row(self.spare, row, c)
        self.slots.append(self.spare)

    def remove(self, at: int) -> None:
        self.spare = self.slots.pop(at)
        x = self.solve(self.b[[self.spare]].toarray()[0])
        y = self.b @ x
        y[self.spare] -= 1
        scale = 1 / np.sqrt(-y[self.spare])
        self.update(self.flexibility, scale * x, None)
        self.update(self.p, None, scale * y)
        self.p[self.spare], self.p[:, self.spare] = 0, 0
        self.set_row(self.spare, np.zeros(len(x)), 0.0)

    def exchange(self, at: int, row: Array, c: float) -> None:
        slot = self.slots[at]
        old = self.b[[slot]].toarray()[0]
        x_new, y_new, y_new[slot] = self.add_terms(np.sqrt(c) * row)
        x_old = self.solve(old) - x_new * (x_new @ old)
        x_old /= np.sqrt(1 - old @ x_old)
        self.set_row(slot, row, c)
        self.p[slot], self.p[:, slot] = 0, 0
        self.update(self.flexibility, x_old, x_new)
        self.update(self.p, y_new, self.b @ x_old)

    def respond(self, loads: Array, imposed: Array) -> tuple[Array, Array]:
        times = partial(blas.dsymv, lower=1) if self.triangle else blas.dgemv
        stress = np.zeros(len(self.weights))
        stress[self.slots] = imposed * self.weights[self.slots]
        product = times(1.0, self.p, stress)[self.slots] / self.weights[self.slots]
        return times(1.0, self.flexibility, loads), product

    def as_in_the_paper(self, a: Any, c: Array) -> AsInThePaper:
        weights = np.sqrt(c)
        r = np.ascontiguousarray(self.p[:-1, :-1].T * (weights / weights[:, None]))
        return AsInThePaper(a.toarray(), c.copy(), self.flexibility.T, r)


def sparse_diagonal(a: Any, c: Array, threads: int) -> Array:
    """diag R from `splu`, with one solve for each degree of freedom and not for each mode."""
    b = (sparse.diags_array(np.sqrt(c)) @ a).tocsc()
    by_row, dofs = b.tocsr(), b.shape[1]
    options = {"SymmetricMode": True}
    lu = splu((b.T @ b).tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)

    def share(first: int) -> Array:
        columns = b[:, first : first + 2 * BLOCK]
        rows = np.unique(columns.indices)
        x = lu.solve(np.eye(dofs, columns.shape[1], -first, order="F"))
        part = np.zeros(len(c))
        part[rows] = (columns[rows].toarray() * (by_row[rows] @ x)).sum(axis=1)
        return part

    # The threads share out the blocks, so BLAS must not start its own.
    with threadpoolctl.threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        return 1 - sum(pool.map(share, range(0, dofs, 2 * BLOCK)), np.zeros(len(c)))


class Cell:
    """One backend at one size, with the harness's rules for samples and checks."""

    def __init__(self, job: dict[str, Any]) -> None:
        case = json.loads(Path(job["case"]).read_text())
        self.c = np.array(case["stiffness"])
        rows = (case["values"], case["columns"], case["starts"])
        self.a = sparse.csr_array(rows, shape=(len(self.c), case["dofs"]))
        self.order = list(range(len(self.c)))
        self.job, self.random = job, np.random.default_rng(1)
        self.samples: dict[str, list[float]] = {op: [] for op in job["ops"]}
        self.errors = dict.fromkeys(job["ops"], 0.0)
        self.state: Any = None

    def probe(self) -> float:
        """Equilibrium tests every entry of K⁻¹, and compatibility every entry of R."""
        a, c = self.a[self.order], self.c[self.order]
        imposed = self.random.uniform(-1, 1, len(c)) / np.sqrt(c)
        displacements, product = self.state.respond(a.T @ (c * imposed), imposed)
        strain = a @ displacements - imposed
        imbalance = a.T @ (c * strain) / (abs(a).T @ np.sqrt(c))
        return float(np.abs(np.append((strain + product) * np.sqrt(c), imbalance)).max())

    def check_diagonal(self) -> float:
        """The trace, and a few entries against conjugate gradients."""
        b = (sparse.diags_array(np.sqrt(self.c)) @ self.a).tocsr()
        errors = [(self.state.sum() - b.shape[0] + b.shape[1]) / np.sqrt(len(self.c))]
        for mode in self.random.integers(len(self.c), size=2):
            row = b[[mode]].toarray()[0]
            x, _ = sparse.linalg.cg(b.T @ b, row, rtol=1e-12, maxiter=100_000)
            errors.append(1 - row @ x - self.state[mode])
        return float(np.abs(errors).max())

    def time(self, op: str, task: Callable[[], Any], check: Callable[[], float]) -> float:
        start = time.perf_counter()
        result = task()
        seconds = time.perf_counter() - start
        self.state = self.state if result is None else result
        if op in self.samples:
            self.samples[op].append(seconds)
            self.errors[op] = max(self.errors[op], float(np.nan_to_num(check(), nan=1e300)))
        return seconds

    def repeat(self, op: str, build: Callable[[], Any], check: Callable[[], float]) -> None:
        samples = self.samples[op]
        self.state = None
        last = self.time(op, build, check)
        if last < 3:
            samples.clear()
        while len(samples) < 100 and (
            sum(samples) < 0.3 or (len(samples) < 3 and sum(samples) + last < 10)
        ):
            self.state = None
            last = self.time(op, build, check)
        self.send(op)

    def cycle(self) -> None:
        size = len(self.order)
        first, second = (int(at) for at in self.random.integers(size, size=2))
        added, doubled = (
            (self.a[[self.order[at]]].toarray()[0], self.c[self.order[at]])
            for at in (first, second)
        )
        self.order.append(self.order[first])
        self.time("add", partial(self.state.add, *added), self.probe)
        self.order[size] = self.order[second]
        self.time("exchange", partial(self.state.exchange, size, *doubled), self.probe)
        del self.order[second]
        self.time("remove", partial(self.state.remove, second), self.probe)

    def send(self, op: str) -> None:
        error = self.errors[op]
        notes: dict[str, Any] = {"error": error}
        if error > TOLERANCE:
            notes["failed"] = f"the error is {error:.1e}, above {TOLERANCE:.1e}"
        status = Path("/proc/self/status")
        if status.exists():
            notes["peak_rss_bytes"] = 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
        print(json.dumps({"measured": {"op": op, "seconds": self.samples.pop(op), "notes": notes}}))

    def run(self) -> None:
        backend, threads = self.job["backend"], self.job["threads"]
        tuned = partial(Tuned, self.a, self.c, backend == "scipy-syr", threads)
        if "sparse_analysis" in self.samples:
            diagonal = partial(sparse_diagonal, self.a, self.c, threads)
            self.repeat("sparse_analysis", diagonal, self.check_diagonal)
            self.state = None
        if "recompute" in self.samples:
            self.repeat("recompute", tuned, self.probe)
        if "recompute_paper" in self.samples:
            paper = partial(AsInThePaper.recompute, self.a.toarray(), self.c.copy())
            self.repeat("recompute_paper", paper, self.probe)
        if not self.samples:
            return
        if self.state is None:
            self.state = tuned().as_in_the_paper(self.a, self.c) if backend == "numpy" else tuned()
        self.cycle()
        for samples in self.samples.values():
            samples.clear()
        start = time.perf_counter()
        for count in range(1, 201):
            self.cycle()
            spent = time.perf_counter() - start
            if (count >= 21 and spent > 0.3) or (count >= 5 and spent > 8):
                break
        for op in list(self.samples):
            self.send(op)


def main() -> None:
    pools = [pool for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"]
    versions = sorted({f"{pool['internal_api']} {pool['version']}" for pool in pools})
    library = ", ".join([f"NumPy {np.__version__}", f"SciPy {scipy.__version__}", *versions])
    kernel = pools[0].get("architecture", "unknown") if pools else "unknown"
    print(json.dumps({"backend": {"library": library, "kernel": kernel}}))
    Cell(json.loads(os.environ["REDUNDANCY_BENCH_JOB"])).run()


if __name__ == "__main__":
    main()
