"""What Python's users expect of any package."""

import copy
import inspect
import json
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from scipy import sparse

import redundancy
from redundancy import Analysis, Engine, example

inherited = {}


def work_in_child(engine):
    analysis = inherited[engine]
    analysis.add("new", *analysis.model().data["members"][-1]["nodes"], "bar")
    fresh = Analysis(example("cube", 9), engine=engine)
    return [round(sum(each.redundancies().values())) for each in (analysis, fresh)]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")
@pytest.mark.parametrize("engine", ["dense", "sparse"])
def test_a_forked_worker_does_not_wait_for_the_parents_threads(engine):
    inherited[engine] = Analysis(example("cube", 9), engine=engine, threads=2)
    Analysis(example("cube", 9), engine=engine)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(work_in_child, [engine]).get(timeout=120) == [1459, 1458]


def interrupt(analysis, long_call, handle):
    """Stops the call by a signal, whose handler first calls `handle`. Returns what that gave."""
    outcomes, places, ended = [], [], threading.Event()

    def on_signal(_, frame):
        # A call that kept the GIL, or never looked for signals, would get here once, at its end.
        if frame.f_code.co_name in ("_design", "losses"):
            places.append(frame.f_lasti)
            if places.count(frame.f_lasti) == 3:
                outcomes.append(handle(analysis))
                raise KeyboardInterrupt

    def press():
        while not ended.wait(0.02):
            signal.raise_signal(signal.SIGINT)

    former, presser = signal.signal(signal.SIGINT, on_signal), threading.Thread(target=press)
    presser.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            long_call(analysis)
    finally:
        ended.set()
        presser.join()
        signal.signal(signal.SIGINT, former)
    return outcomes[0]


@pytest.mark.parametrize("long_call", [lambda each: each.shape(), lambda each: each.losses("q")])
def test_other_threads_run_and_ctrl_c_stops_a_long_call(long_call):
    model = example("cube", 20)
    model.load("q", node=model.data["nodes"][-1]["id"], fz=1)
    analysis = Analysis(model, engine="sparse")
    before = analysis.redundancies()
    interrupt(analysis, long_call, lambda _: None)
    assert analysis.redundancies() == before


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_shares_nothing(duplicate):
    engine = Engine([[1, 0], [0, 1], [1, 1]], 1, deferred=True)
    engine.add([1, -1], 1)
    twin = duplicate(engine)
    twin.remove([3])
    assert (engine.diagonal().sum(), twin.diagonal().sum()) == pytest.approx((2, 1))

    model = example("intro-a")
    analysis = Analysis(model)
    analysis.add("brace", 2, 3, "bar")
    before, twin = analysis.redundancies(), duplicate(analysis)
    assert twin.redundancies() == pytest.approx(before)
    assert twin.undo() and twin.model() == model
    assert analysis.redundancies() == before

    duplicate(model).node("more", [9, 9])
    assert model == example("intro-a")

    design, report = Analysis(model).brace(), analysis.report()
    duplicate(design).model.node("more", [9, 9])
    duplicate(report).summary.clear()
    assert len(design.model.data["nodes"]) == len(model.data["nodes"])
    assert report.summary["indeterminacy"] == 2


def test_a_file_that_cannot_be_written_is_named():
    with pytest.raises(FileNotFoundError, match="nowhere"):
        example("intro-a").write("nowhere/truss.json")


def test_a_model_is_not_written_under_the_name_of_another_format():
    for name in ["A.mtx", "A.NPY", "deck.bdf"]:
        with pytest.raises(redundancy.InputError, match="another format"):
            example("intro-a").write(name)
        assert not Path(name).exists()


def during_a_long_call(handle):
    analysis = Analysis(example("cube", 12), engine="sparse")
    outcome = interrupt(analysis, Analysis.shape, handle)
    assert analysis.redundancies()
    return outcome


def error_of(analysis):
    try:
        analysis.info()
    except redundancy.Error as error:
        return str(error)


def test_a_signal_handler_that_calls_the_busy_object_gets_an_error():
    assert "signal handler" in during_a_long_call(error_of)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_during_another_threads_call_gets_an_error():
    def fork(analysis):
        child = os.fork()
        if child == 0:
            signal.alarm(60)
            os._exit(0 if "forked" in (error_of(analysis) or "") else 1)
        return os.waitpid(child, 0)[1]

    def from_another_thread(analysis):
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(fork, analysis).result()

    assert during_a_long_call(from_another_thread) == 0


def test_too_little_memory():
    with pytest.raises(MemoryError, match="needs"):
        Engine(sparse.eye_array(2_000_000), 1, engine="dense")
    with pytest.raises(MemoryError, match="needs"):
        Engine(sparse.eye_array(1_000_000), 1, engine="sparse").matrix()


def test_the_command_its_status_its_workers_and_its_editor(program, command):
    assert subprocess.run([program, "analyze", "none.json"]).returncode == 2
    command("bench --k 2 --backend faer --time 1 --out results")
    assert "skipped" not in json.dumps(json.loads(Path("results/results.json").read_text()))
    with subprocess.Popen([program, "open", "--no-browser"], stdout=subprocess.PIPE) as editor:
        try:
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"<canvas" in opener.open(editor.stdout.readline().decode().strip()).read()
        finally:
            editor.send_signal(signal.SIGINT)
        assert editor.wait(timeout=60) == -signal.SIGINT


def test_the_stubs_match_and_every_call_has_a_docstring():
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "redundancy._native"], check=True)
    for item in (getattr(redundancy, name) for name in redundancy.__all__ if name[0] != "_"):
        assert item.__doc__
        for name, member in vars(item).items():
            assert name.startswith("_") or not inspect.isroutine(member) or member.__doc__, name


def test_the_examples_of_the_manual():
    page = Path(__file__).parents[3] / "docs" / "python.md"
    blocks, names = re.findall(r"```python\n(.*?)```", page.read_text("utf8"), re.DOTALL), {}
    assert blocks
    for block in blocks:
        exec(block, names)
