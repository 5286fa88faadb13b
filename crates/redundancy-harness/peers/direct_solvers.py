"""MUMPS and MKL's PARDISO as rivals of the sparse engine. Both take K as positive definite.

Each orders K when it is made, so that `factorise` is the numeric factorisation alone.
"""

import ctypes
from importlib import metadata
from typing import Any

import numpy as np
from dense_peers import Array
from scipy import sparse


def upper_stiffness(a: Any, c: Array) -> Any:
    return sparse.triu(a.T @ sparse.diags_array(c) @ a, format="csr").sorted_indices()


class Mumps:
    """On SCOTCH's order. It gives entries of K⁻¹ by solves that follow their sparsity."""

    def __init__(self, a: Any, c: Array) -> None:
        from mumps._mumps import dmumps

        upper = upper_stiffness(a, c).tocoo()
        self.size = upper.shape[0]
        # MUMPS keeps pointers to these.
        self.entries = (upper.row.astype(np.int32) + 1, upper.col.astype(np.int32) + 1, upper.data)
        self.solver = dmumps(False, 1)
        self.solver.set_assembled_matrix(self.size, *self.entries)
        self.solver.icntl[7] = 3
        self.run(1)

    def run(self, job: int) -> None:
        self.solver.job = job
        self.solver.call()
        if self.solver.infog[1] < 0:
            raise RuntimeError(f"MUMPS has failed with the code {self.solver.infog[1]}")

    def factorise(self) -> None:
        self.run(2)

    def solve(self, loads: Array) -> Array:
        solution = loads.copy()
        self.solver.icntl[20] = self.solver.icntl[30] = 0
        self.solver.set_dense_rhs(solution)
        self.run(3)
        return solution

    def inverse_diagonal(self) -> Array:
        starts = np.arange(1, self.size + 2, dtype=np.int32)
        diagonal = np.zeros(self.size)
        self.solver.icntl[30] = 1
        self.solver.icntl[27] = 256
        self.solver.set_sparse_rhs(starts, starts[:-1], diagonal)
        self.run(3)
        return diagonal


class Pardiso:
    """With MKL's defaults, which order by METIS. It offers no entries of K⁻¹."""

    def __init__(self, a: Any, c: Array) -> None:
        files = metadata.files("mkl") or []
        self.mkl = ctypes.CDLL(str(next(file for file in files if "mkl_rt" in file.name).locate()))
        upper = upper_stiffness(a, c)
        self.matrix = (
            upper.data,
            *(at.astype(np.int32) + 1 for at in (upper.indptr, upper.indices)),
        )
        self.size = upper.shape[0]
        self.handle = np.zeros(64, dtype=np.int64)
        self.settings = np.zeros(64, dtype=np.int32)
        self.run(11, np.zeros(self.size))

    def run(self, phase: int, loads: Array) -> Array:
        solution = np.zeros(self.size)
        one, kind, step, size, quiet, error = (
            np.array([value], dtype=np.int32) for value in (1, 2, phase, self.size, 0, 0)
        )
        order = np.zeros(self.size, dtype=np.int32)
        lead = (self.handle, one, one, kind, step, size, *self.matrix, order, one, self.settings)
        arrays = (*lead, quiet, loads, solution, error)
        self.mkl.pardiso(*(ctypes.c_void_p(array.ctypes.data) for array in arrays))
        if error[0] != 0:
            raise RuntimeError(f"PARDISO has failed with the code {error[0]}")
        return solution

    def factorise(self) -> None:
        self.run(22, np.zeros(self.size))

    def solve(self, loads: Array) -> Array:
        return self.run(33, loads)

    def __del__(self) -> None:
        self.run(-1, np.zeros(self.size))
