"""An add and a read of the diagonal: from Python, in turns with Rust and with the NumPy and SciPy
peers. Its argument is the built `examples/yardstick.rs`."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import redundancy

sys.path.append(str(Path(__file__).parents[2] / "redundancy-harness" / "peers"))
from dense_peers import AsInThePaper, Tuned  # noqa: E402

ROUNDS = 15
# Long enough for the threads of the last turn's library to stop spinning.
PAUSE = 0.15


class Contender:
    """Removes each mode of a turn, and times adding it again, which moves it to the end."""

    def __init__(self, subject: Any, diagonal: Callable[[], Any], a: Any, c: Any) -> None:
        self.subject, self.diagonal, self.a, self.c = subject, diagonal, a, c
        self.order = list(range(len(c)))

    def __call__(self, positions: list[int]) -> list[float]:
        seconds = []
        for position in positions:
            self.order.append(mode := self.order.pop(position))
            row, stiffness = self.a[mode].copy(), self.c[mode]
            self.subject.remove(position)
            start = time.perf_counter()
            self.subject.add(row, stiffness)
            self.diagonal()
            seconds.append(time.perf_counter() - start)
        return seconds


def ask(rust: Any, positions: list[int]) -> list[float]:
    print(*positions, file=rust.stdin, flush=True)
    return list(json.loads(rust.stdout.readline()))


def measure(k: int, edits: int, folder: Path) -> str:
    model, *files = (folder / name for name in ("cube.json", "a.npy", "c.npy"))
    redundancy.example("cube", k).write(model)
    convert = ["-m", "redundancy", "convert", str(model), "-o", str(files[0]), "--stiffness"]
    subprocess.run([sys.executable, *convert, files[1]], check=True, capture_output=True)
    a, c = (np.load(file) for file in files)
    ours, paper = redundancy.Engine(a, c, backend="faer"), AsInThePaper.recompute(a, c)
    tuned = Tuned(sparse.csr_array(a), c, True, os.cpu_count() or 1)
    random, pipe = np.random.default_rng(1), subprocess.PIPE
    with subprocess.Popen([sys.argv[1], *files], stdin=pipe, stdout=pipe, text=True) as rust:
        contenders: list[Callable[[list[int]], list[float]]] = [
            partial(ask, rust),
            Contender(ours, ours.diagonal, a, c),
            Contender(tuned, lambda: tuned.p.diagonal()[tuned.slots], a, c),
            Contender(paper, lambda: paper.r.diagonal().copy(), a, c),
        ]
        times = np.zeros((len(contenders), ROUNDS))
        for round in range(ROUNDS):
            # From the back, so that no edit moves a later one's mode. The first warms the cache.
            spare = np.flatnonzero(ours.diagonal() > 0.1)
            positions = sorted(random.choice(spare, edits + 1, replace=False).tolist())[::-1]
            for turn in random.permutation(len(contenders)):
                time.sleep(PAUSE)
                times[turn, round] = np.median(contenders[turn](positions)[1:])
    np.testing.assert_allclose(ours.diagonal(), paper.r.diagonal(), atol=1e-8)
    ratios = " | ".join(f"{ratio:.2f}" for ratio in np.median(times[1:] / times[0], axis=1))
    return f"| {k} | {np.median(times[0]) * 1e3:.3g} ms | {ratios} |"


if __name__ == "__main__":
    print("| k | Rust | this package | SciPy | NumPy |\n| --: | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder:
        for k, edits in ((4, 100), (10, 3)):
            print(measure(k, edits, Path(folder)), flush=True)
