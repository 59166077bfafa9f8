"""Every Python example in the manual runs, in a folder that has the files it speaks of."""

import doctest
import re
from pathlib import Path

import matplotlib
import pytest
import soundfile
from matplotlib import pyplot

import mirpy
from tests.signals import clicks

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    for suffix in ("wav", "flac"):
        soundfile.write(tmp_path / f"song.{suffix}", clicks(duration=12, jitter=0.01).source, 16000)
    (tmp_path / "clips").mkdir()
    lines = ["clip,rater1,rater2,rater3"]
    for n in range(12):
        soundfile.write(
            tmp_path / f"clips/{n}.wav", clicks(duration=5, jitter=n / 300).source, 16000
        )
        lines.append(f"{n}.wav,{9 - n // 2},{9 - n // 3},{8 - n // 2 + n % 2}")
    (tmp_path / "ratings.csv").write_text("\n".join(lines))
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    yield
    pyplot.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, workplace):
    names = {"__name__": "example"}
    for code in re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        exec(compile(code, page.name, "exec"), names)


def test_links_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([\w/.-]+)(?:#([\w-]+))?\)", page.read_text("utf-8")):
            assert (page.parent / file).exists(), f"{page.name}: {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", (page.parent / file).read_text("utf-8"), re.M)
                assert anchor in [
                    re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
                    for heading in headings
                ]


def test_every_public_name_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    names = set(mirpy.__all__) - {"__version__"}
    assert [name for name in names if not re.search(rf"\b{name}\b", manual)] == []


def test_the_examples_of_public_classes_run():
    """pytest passes them over, since these classes give `mirpy` as their module."""
    runner, parser = doctest.DocTestRunner(), doctest.DocTestParser()
    for name in mirpy.__all__:
        if isinstance(public := getattr(mirpy, name), type):
            runner.run(parser.get_doctest(public.__doc__ or "", {}, name, None, 0))
    assert runner.tries > 30
    assert not runner.failures
