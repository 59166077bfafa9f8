import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest
import soundfile

import mirpy as mp
from tests.mirpy.corpus import hazards
from tests.mirpy.corpus.test_extract import GOOD
from tests.signals import clicks

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")
ROOT = str(Path(__file__).parents[3])


def start(folder, before=""):
    code = (
        f"import sys; sys.path.insert(0, {ROOT!r}); import mirpy as mp\n"
        f"from tests.mirpy.corpus.hazards import features\n{before}\n"
        f"mp.extract({GOOD}, features({str(folder)!r}), output='out.csv', workers=1)"
    )
    return subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, text=True)


def run(folder, output="out.csv", **more):
    mp.extract(GOOD, hazards.features(folder) | more, output=output, workers=0)
    return hazards.analysed(folder)


def until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def saved_rows():
    with closing(sqlite3.connect("out.csv.resume")) as journal:
        return journal.execute("SELECT count(*) FROM rows").fetchone()[0]


@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_resumes_and_equals_an_unbroken_one(folder, tmp_path, stop):
    Path("out.csv").write_text("an earlier result")
    Path("hang 22050").touch()
    with start(tmp_path) as process:
        until(lambda: Path("hanging").exists() and saved_rows() == 2)
        process.send_signal(getattr(signal, stop))
        process.communicate(
            timeout=60
        )  # which ends only when the worker, too, has let go of stderr
    assert Path("out.csv").read_text() == "an earlier result"
    Path("hang 22050").unlink()
    hazards.analysed(tmp_path)
    assert run(tmp_path) == [22050]
    run(tmp_path, "unbroken.csv")
    assert Path("out.csv").read_bytes() == Path("unbroken.csv").read_bytes()


def test_a_full_disk_is_named_and_loses_nothing(folder, tmp_path):
    run(tmp_path)
    earlier = Path("out.csv").read_bytes()
    with start(
        tmp_path, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    ) as process:
        assert "Cannot write out.csv" in process.communicate()[1]
    assert Path("out.csv").read_bytes() == earlier
    assert not list(tmp_path.glob(".*"))
    assert run(tmp_path) == []


def test_changed_files_and_settings_are_never_reused(folder, tmp_path):
    assert run(tmp_path) == [8000, 22050, 44100]
    soundfile.write(GOOD[0], clicks(90, 8000, duration=5).source, 8000)
    assert run(tmp_path) == [8000]
    assert run(tmp_path, clarity="pulseclarity(Max, 180)") == [8000, 22050, 44100]


def test_curves_and_warnings_resume_whole(folder):
    fresh, resumed = (
        mp.extract(GOOD, frame=2.5, cut="audio", output="out.json", workers=0) for _ in range(2)
    )
    assert resumed.equals(fresh)
    assert "too short" in fresh.warning.iloc[0]


def test_a_journal_of_another_format_is_left_alone(folder, tmp_path):
    run(tmp_path)
    with closing(sqlite3.connect("out.csv.resume")) as journal:
        journal.execute("PRAGMA user_version = 2")
    with pytest.raises(mp.MirpyError, match="Upgrade mirpy"):
        run(tmp_path)
    assert saved_rows() == 3
