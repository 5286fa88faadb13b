"""All of R for a full A: from this package, in turns with equation 4 in plain NumPy."""

import signal
import threading
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

import redundancy

Array = NDArray[np.float64]
ROUNDS = 15
# Long enough for the threads of the last turn's library to stop spinning.
PAUSE = 0.15


def equation_4(a: Array, c: Array) -> Array:
    weighted = a.T * c
    return np.asarray(np.eye(len(c)) - a @ np.linalg.inv(weighted @ a) @ weighted)


def ours(a: Array, c: Array) -> Array:
    return redundancy.Engine(a, c).matrix()


def system(modes: int, dofs: int) -> tuple[Array, Array]:
    random = np.random.default_rng(1)
    return random.standard_normal((modes, dofs)), random.uniform(1, 2, modes)


def seconds_of(task: Callable[[], Array]) -> float:
    time.sleep(PAUSE)
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def seconds_to_stop(task: Callable[[], Array], after: float) -> float:
    """From Ctrl-C to the exception."""
    threading.Timer(after, signal.raise_signal, [signal.SIGINT]).start()
    start = time.perf_counter()
    try:
        task()
        time.sleep(after)
    except KeyboardInterrupt:
        return time.perf_counter() - start - after
    raise AssertionError("the signal was lost")


if __name__ == "__main__":
    a, c = system(2000, 1250)
    np.testing.assert_allclose(ours(a, c), equation_4(a, c), atol=1e-10)
    tasks = [partial(ours, a, c), partial(equation_4, a, c)]
    times = np.array([[seconds_of(task) for task in tasks] for _ in range(ROUNDS)])
    own, plain = np.median(times, axis=0)
    ratio = np.median(times[:, 0] / times[:, 1])
    print(f"2000 x 1250: {own:.2f} s against NumPy's {plain:.2f} s, a ratio of {ratio:.2f}")

    large = partial(ours, *system(4000, 2500))
    # The first run may wait for fresh memory, and a signal after the end would measure nothing.
    whole = min(seconds_of(large) for _ in range(3))
    longest = max(seconds_to_stop(large, whole * tenth / 10) for tenth in range(1, 9))
    print(f"4000 x 2500: {whole:.1f} s, and Ctrl-C stops it within {longest:.2f} s")
