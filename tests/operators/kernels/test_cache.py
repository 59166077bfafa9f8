import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HEAD = "from operators.kernels.jit import kernel\n"
CALL = "from operators.kernels.outer import outer; print(outer(), len(outer.stats.cache_hits))"


@pytest.fixture
def kernels(tmp_path):
    """A copy of the package, with a kernel that calls one in another file."""
    source = Path(__file__).parents[3] / "operators"
    shutil.copytree(source, tmp_path / "operators", ignore=shutil.ignore_patterns("__pycache__"))
    folder = tmp_path / "operators/kernels"
    (folder / "inner.py").write_text(f"{HEAD}@kernel\ndef inner(): return 1")
    (folder / "outer.py").write_text(
        f"{HEAD}from operators.kernels.inner import inner\n@kernel\ndef outer(): return inner()"
    )
    return folder


def run(kernels, before=""):
    """The result, and whether it came from the cache."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(kernels / "cache"), "PYTHONPATH": ""}
    command = [sys.executable, "-B", "-c", f"{before}\n{CALL}"]
    done = subprocess.run(command, cwd=kernels.parents[1], env=environment, capture_output=True)
    return tuple(map(int, done.stdout.split())) or done.stderr


def test_the_cache_is_never_stale_and_never_fails(kernels):
    assert [run(kernels), run(kernels)] == [(1, 0), (1, 1)]
    (kernels / "inner.py").write_text(f"{HEAD}@kernel\ndef inner(): return 22")
    assert run(kernels, before="import os; os.fsync = lambda _: os.stat('full')") == (22, 0)
    assert run(kernels) == (22, 0)
    files = list(kernels.rglob("*.nbc"))
    assert len(files) == 2
    for file in files:
        damaged = bytearray(file.read_bytes())
        damaged[len(damaged) // 3] ^= 0xFF
        file.write_bytes(damaged)
    assert [run(kernels), run(kernels)] == [(22, 0), (22, 1)]
