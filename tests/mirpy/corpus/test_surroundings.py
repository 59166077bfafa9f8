"""Runs in slim containers, in pools, under limits, and on file systems without locks."""

import errno
import json
import multiprocessing
import os
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

import mirpy as mp
from mirpy.corpus import analysis
from tests.mirpy.corpus import hazards
from tests.mirpy.corpus.test_extract import GOOD

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses fork, POSIX locks and limits")


def script(code, **environment):
    command = [sys.executable, "-c", f"import sys, mirpy as mp\n{code}"]
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])} | environment
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=300)


def test_a_run_ends_without_psutil_or_pgrep_even_if_a_worker_dies(folder):
    Path("die 8000").touch()
    done = script(
        "sys.modules['psutil'] = None; from tests.mirpy.corpus.hazards import features\n"
        f"print(mp.extract({GOOD}, features('.'), workers=2).rate.tolist())",
        PATH="",
    )
    assert done.stdout.strip() == "[nan, 44100.0, 22050.0]"
    assert "Traceback" not in done.stderr


def energies(workers):
    return mp.extract(GOOD, "lowenergy", workers=workers).lowenergy.tolist()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_extract_works_inside_a_pool(folder):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(energies, [None, 1]).get(300) == [energies(0)] * 2


def test_a_low_limit_on_open_files_is_named(folder):
    done = script(
        "import pandas, resource; mp.extract; resource.setrlimit(resource.RLIMIT_NOFILE, (7, 7))\n"
        f"mp.extract({GOOD}, 'lowenergy', workers=3)"
    )
    assert "MirpyError" in done.stderr.splitlines()[-1]
    assert "ulimit -n" in done.stderr.splitlines()[-1]


def test_a_run_resumes_where_there_are_no_locks(folder, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    def connect(database, **keywords):
        assert "nolock=1" in str(database)
        return real(database, **keywords)

    real = sqlite3.connect
    monkeypatch.setattr("fcntl.lockf", refuse)
    monkeypatch.setattr(sqlite3, "connect", connect)
    for expected in ([8000, 22050, 44100], []):
        mp.extract(GOOD, hazards.features(tmp_path), output="a #1?.csv", workers=0)
        assert hazards.analysed(tmp_path) == expected


def test_the_record_names_the_libraries_that_made_each_row(folder, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(analysis, "libraries", lambda: '{"numpy": "0.9"}')
        mp.extract(GOOD[:2], "lowenergy", output="out.csv", workers=0)
    mp.extract(GOOD, "lowenergy", output="out.csv", workers=1)
    record = json.loads(Path("out.csv.run.json").read_text())
    assert record["libraries"] == {"numpy": "0.9"}
    [later] = record["other libraries"]
    assert (later["files"], later["libraries"]["numpy"]) == (
        GOOD[2:],
        sys.modules["numpy"].__version__,
    )
