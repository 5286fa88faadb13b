"""NumPy and SciPy as rivals of the dense engine.

`numpy` is Algorithms 1 to 3 of Krake et al. 2022 as they are written. `scipy` and `scipy-syr` are
what a careful user would do: a Cholesky inverse, a sparse A, and BLAS updates in place, on full
matrices and on one triangle.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg import blas, lapack

Array = NDArray[np.float64]
BLOCK = 32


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
