"""Takes a peer's turns for the harness. The job and the messages are those of src/protocol.rs."""

import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

import numpy as np
import threadpoolctl
from dense_peers import Array, AsInThePaper, Tuned
from direct_solvers import Mumps, Pardiso
from scipy import sparse
from sparse_peers import Cholmod, selected_diagonal

Sample = dict[str, Any]
# What each peer needs beside NumPy and SciPy: the module, and its package.
NEEDS = {
    "selinv": {"selinv": "selinv", "pymetis": "pymetis"},
    "cholmod": {"sksparse.cholmod": "scikit-sparse"},
    "mumps": {"mumps": "python-mumps"},
    "pardiso": {"ctypes": "mkl"},
}
CACHED = 32_000_000


def timed(op: str, task: Callable[[], None], check: Callable[[], float]) -> Sample:
    start = time.perf_counter()
    task()
    seconds = time.perf_counter() - start
    return {"op": op, "seconds": seconds, "error": float(np.nan_to_num(check(), nan=1e300))}


def unchecked() -> float:
    return 0.0


def steadily(numbers: int, task: Callable[[], list[Sample]]) -> list[Sample]:
    """As in src/measure/turns.rs: a task that the cache holds warms it, and gives its medians."""
    samples = task()
    if numbers < CACHED:
        runs = [task() for _ in range(min(max(2_000_000 // numbers, 1), 15))]
        for index, sample in enumerate(samples):
            sample["seconds"] = float(np.median([run[index]["seconds"] for run in runs]))
            sample["error"] = max(run[index]["error"] for run in [samples, *runs])
    return samples


class Turns:
    """One peer in one stage, with the structure as it is now."""

    def __init__(self, job: dict[str, Any], stage: str) -> None:
        case = json.loads(Path(job["case"]).read_text())
        self.c = np.array(case["stiffness"])
        rows = (case["values"], case["columns"], case["starts"])
        self.a = sparse.csr_array(rows, shape=(len(self.c), case["dofs"]))
        self.order = list(range(len(self.c)))
        self.peer, self.stage, self.threads = job["backends"][0], stage, job["threads"]
        self.ops = job["ops"]
        self.random = np.random.default_rng(1)
        self.numbers = sum(size * size for size in self.a.shape) // 2 + 1
        self.state: Any = None

    def take(self, first: bool) -> list[Sample]:
        if self.stage in ("edits", "sparse_edits"):
            return self.edits(first)
        if self.stage == "recompute":
            return steadily(20 * self.numbers, self.analyse)
        return self.analyse()

    def analyse(self) -> list[Sample]:
        self.state = None
        if self.stage == "paper":
            paper = partial(AsInThePaper.recompute, self.a.toarray(), self.c.copy())
            return [self.build("recompute_paper", paper, self.probe)]
        if self.stage == "recompute":
            return [self.build("recompute", self.tuned, self.probe)]
        if self.peer in ("mumps", "pardiso"):
            return self.factorise()
        diagonal = partial(selected_diagonal, self.a, self.c)
        return [self.build("sparse_analysis", diagonal, self.check_diagonal)]

    def factorise(self) -> list[Sample]:
        start = time.perf_counter()
        solver = (Mumps if self.peer == "mumps" else Pardiso)(self.a, self.c)
        ordering = time.perf_counter() - start
        factor = timed("sparse_factor", solver.factorise, partial(self.check_solve, solver.solve))
        if not isinstance(solver, Mumps) or "sparse_analysis" not in self.ops:
            return [factor]
        whole = self.build("sparse_analysis", solver.inverse_diagonal, self.check_diagonal)
        return [{**whole, "seconds": ordering + factor["seconds"] + whole["seconds"]}, factor]

    def check_solve(self, solve: Callable[[Array], Array]) -> float:
        motion = self.random.uniform(-1, 1, self.a.shape[1])
        return float(np.abs(solve(self.a.T @ (self.c * (self.a @ motion))) - motion).max())

    def tuned(self) -> Tuned:
        return Tuned(self.a, self.c, self.peer == "scipy-syr", self.threads)

    def build(self, op: str, make: Callable[[], Any], check: Callable[[], float]) -> Sample:
        return timed(op, lambda: setattr(self, "state", make()), check)

    def start(self) -> Any:
        if self.peer == "cholmod":
            return Cholmod(self.a, self.c)
        if self.peer == "numpy":
            return self.tuned().as_in_the_paper(self.a, self.c)
        return self.tuned()

    def edits(self, first: bool) -> list[Sample]:
        cycle = self.sparse_cycle if self.peer == "cholmod" else self.dense_cycle
        if self.state is None:
            self.state = self.start()
            # As in src/measure/turns.rs, the matrices grow once before an edit is timed.
            cycle(unchecked)
        check = self.probe if first else unchecked
        if self.peer == "cholmod":
            cycle(unchecked)
            samples = cycle(check)
        else:
            samples = steadily(self.numbers, partial(cycle, check))
        error = float(np.nan_to_num(self.probe(), nan=1e300))
        return [{**sample, "error": max(error, sample["error"])} for sample in samples]

    def dense_cycle(self, check: Callable[[], float]) -> list[Sample]:
        size = len(self.order)
        first, second = (int(at) for at in self.random.integers(size, size=2))
        added, doubled = (
            (self.a[[self.order[at]]].toarray()[0], self.c[self.order[at]])
            for at in (first, second)
        )
        self.order.append(self.order[first])
        add = timed("add", partial(self.state.add, *added), check)
        self.order[size] = self.order[second]
        exchange = timed("exchange", partial(self.state.exchange, size, *doubled), check)
        del self.order[second]
        return [add, exchange, timed("remove", partial(self.state.remove, second), check)]

    def sparse_cycle(self, check: Callable[[], float]) -> list[Sample]:
        modes = [int(at) for at in self.random.integers(len(self.c), size=2)]
        first, second = (sparse.csc_matrix(np.sqrt(self.c[at]) * self.a[[at]].T) for at in modes)

        def exchange() -> None:
            self.state.toggle(second, False)
            self.state.toggle(first, True)

        self.order.append(modes[0])
        samples = [timed("sparse_add", partial(self.state.toggle, first, False), check)]
        self.order[-1] = modes[1]
        samples.append(timed("sparse_exchange", exchange, check))
        self.order.pop()
        return [*samples, timed("sparse_remove", partial(self.state.toggle, second, True), check)]

    def probe(self) -> float:
        """Equilibrium tests every entry of K⁻¹, and compatibility every entry of R."""
        a, c = self.a[self.order], self.c[self.order]
        imposed = self.random.uniform(-1, 1, len(c)) / np.sqrt(c)
        loads = a.T @ (c * imposed)
        if self.peer == "cholmod":
            strain, gaps = a @ self.state.factor(loads) - imposed, np.zeros(0)
        else:
            displacements, product = self.state.respond(loads, imposed)
            strain = a @ displacements - imposed
            gaps = (strain + product) * np.sqrt(c)
        imbalance = a.T @ (c * strain) / (abs(a).T @ np.sqrt(c))
        return float(np.abs(np.append(gaps, imbalance)).max())

    def check_diagonal(self) -> float:
        """A few entries of diag K⁻¹ against conjugate gradients."""
        stiffness = (self.a.T @ sparse.diags_array(self.c) @ self.a).tocsr()
        scaling = sparse.diags_array(1 / stiffness.diagonal())
        errors = []
        for dof in self.random.integers(len(self.state), size=2):
            load: Array = np.eye(1, len(self.state), int(dof))[0]
            x, _ = sparse.linalg.cg(stiffness, load, rtol=1e-10, maxiter=100_000, M=scaling)
            errors.append(self.state[dof] / x[dof] - 1)
        return float(np.abs(errors).max())


def describe(peer: str) -> dict[str, str]:
    pools = [pool for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"]
    packages = [*NEEDS.get(peer, {}).values(), "numpy", "scipy"]
    versions = [f"{name} {metadata.version(name)}" for name in packages]
    versions += sorted({f"{pool['internal_api']} {pool['version']}" for pool in pools})
    kernels = sorted({pool.get("architecture", "unknown") for pool in pools})
    return {"library": ", ".join(versions), "kernel": ", ".join(kernels)}


def peak_memory() -> int | None:
    status = Path("/proc/self/status")
    if not status.exists():
        return None
    return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])


def answer(turns: Turns, first: bool) -> dict[str, Any]:
    for module, package in NEEDS.get(turns.peer, {}).items():
        try:
            import_module(module)
            metadata.version(package)
        except ImportError:
            return {"samples": [], "skipped": f"its Python cannot import {package}"}
    try:
        samples = turns.take(first)
    except MemoryError:
        return {"samples": [], "skipped": "it does not fit the memory"}
    description = describe(turns.peer) if first else None
    return {"samples": samples, "description": description, "peak_rss_bytes": peak_memory()}


def main() -> None:
    turns: Turns | None = None
    for line in sys.stdin:
        request = json.loads(line)
        if turns is None:
            turns = Turns(json.loads(os.environ["REDUNDANCY_BENCH_JOB"]), request["stage"])
        print("\n" + json.dumps(answer(turns, request["first"])))


if __name__ == "__main__":
    main()
