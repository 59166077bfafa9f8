"""The manual's examples print what it shows, and all that it names and links to exists."""

import doctest
import re

import matplotlib
import pytest
from matplotlib import pyplot

import mirpy
from tests.manual import PAGES, ROOT, make_example_files, run_examples

FOLDERS = ("mirpy", "operators", "benchmarks", "tests", "docs", ".ci")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    make_example_files()
    yield tmp_path
    pyplot.close("all")


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.M | re.S)


@each_page
def test_examples_print_and_draw_what_the_page_shows(page, workplace):
    for shown, printed in run_examples(page):
        assert printed == shown
    pictures = set(re.findall(r"\]\(pictures/([\w.-]+)\)", prose(page))) - {"demo.png"}
    assert [name for name in pictures if not (workplace / name).exists()] == []


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", prose(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target), re.M)
            slugs = [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]
            assert anchor in slugs, f"{file}#{anchor}"


@each_page
def test_the_files_that_it_names_exist(page):
    """A path is from the root. A source file without its folder may be anywhere."""
    text = re.sub(r"\]\([^)]*\)", "]", page.read_text("utf-8"))
    folders = "|".join(map(re.escape, FOLDERS))
    paths = re.findall(rf"(?<![\w/.-])(?:{folders})/(?:[\w./-]*[\w/])?", text)
    modules = re.findall(r"(?<![\w/.-])(?:benchmarks|docs)(?:\.\w+)+", text)
    paths += [module.replace(".", "/") + ".py" for module in modules]
    missing = [path for path in paths if not (ROOT / path).exists()]
    for name in re.findall(r"[\w./-]+\.(?:py|md|toml|yml)\b", text):
        found = (file for folder in FOLDERS for file in (ROOT / folder).rglob(name))
        if not (ROOT / name).exists() and not any(found):
            missing.append(name)
    assert missing == []


def test_the_readme_fits_on_two_screens():
    assert len((ROOT / "README.md").read_text("utf-8").splitlines()) <= 85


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
