"""Every Python example in the manual runs, in a folder that has the files it speaks of."""

import re
from pathlib import Path

import pytest
import soundfile

from tests.signals import clicks

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    for suffix in ("wav", "flac"):
        soundfile.write(tmp_path / f"song.{suffix}", clicks(duration=12, jitter=0.01).source, 16000)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, workplace):
    names = {"__name__": "example"}
    for code in re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        exec(compile(code, page.name, "exec"), names)
