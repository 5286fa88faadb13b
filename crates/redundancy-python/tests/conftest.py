import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))


@pytest.fixture
def program():
    return Path(sys.executable).with_name("redundancy")


@pytest.fixture
def command(program):
    return lambda line: subprocess.check_output([program, *line.split()], text=True, timeout=120)
