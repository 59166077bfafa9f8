"""A user's own ``operators.py`` beside their script."""

import subprocess
import sys
from pathlib import Path

import pytest

ANALYSIS = """
import numpy as np, pickle
clicks = {n: mp.Audio(1.0 * (np.arange(64000) % 4000 == 0), rate=8000) for n in "ab"}
print(round(mp.tempo(clicks["a"])), mp.extract(clicks, "tempo", workers=1)["tempo"].round().sum())
print(operators.tempo, len(pickle.load(open(sys.argv[1], "rb"))["graphs"]) > 0)
"""


def run(script):
    sample = Path(__file__).parents[1] / "released/0.1.0/objects.pickle"
    return subprocess.run([sys.executable, script, sample], capture_output=True, text=True)


@pytest.mark.parametrize("imports", ["mirpy as mp, operators", "operators, mirpy as mp"])
def test_both_can_be_imported_in_either_order(tmp_path, imports):
    (tmp_path / "operators.py").write_text("import mirpy\ntempo = 'mine'")
    (tmp_path / "study.py").write_text(f"import sys, {imports}{ANALYSIS}")
    done = run(tmp_path / "study.py")
    assert done.stdout.split() == ["120", "240.0", "mine", "True"], done.stderr


def test_a_script_of_that_name_is_told_to_take_another(tmp_path):
    (tmp_path / "operators.py").write_text("import mirpy")
    message = run(tmp_path / "operators.py").stderr.splitlines()[-1]
    assert str(tmp_path / "operators.py") in message
    assert "Rename it" in message
