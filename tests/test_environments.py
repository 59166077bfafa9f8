"""The same number, whatever else the process has done and wherever it runs."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import mirpy as mp
from tests.signals import clicks


def measures(bpm):
    audio = clicks(bpm, duration=5, jitter=0.01)
    return mp.pulseclarity(audio), mp.pulseclarity(audio, "Min", "Klapuri99"), mp.speed(audio)


def test_order_and_threads_change_nothing():
    tempi = [80, 100, 120, 140]
    forwards = list(map(measures, tempi))
    mp.cache.clear()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(measures, tempi[::-1])) == forwards[::-1]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_changes_nothing():
    expected = measures(100)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(measures, [100]).get(120) == expected


def python(code, **environment):
    command = [
        sys.executable,
        "-c",
        f"import mirpy as mp; from tests.signals import clicks\n{code}",
    ]
    return subprocess.run(
        command,
        capture_output=True,
        text=True,
        check=True,
        env=os.environ | environment,
        cwd=Path(__file__).parents[1],
    )


def test_with_nowhere_to_cache_kernels_are_compiled_in_memory_and_it_is_said():
    # Permissions do not stop root, so numba's own test of each folder is made to fail.
    done = python(
        "import tempfile\n"
        "def refuse(*args, **kwargs): raise PermissionError\n"
        "tempfile.TemporaryFile = refuse\n"
        "from operators.kernels import jit, energy; jit.PATIENCE = 0\n"
        "print(mp.pulseclarity(clicks()), energy._sums.stats.cache_path)"
    )
    assert done.stdout.split() == [str(mp.pulseclarity(clicks())), "None"]
    assert done.stderr.count("compiling") == 1
