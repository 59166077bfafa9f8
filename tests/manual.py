"""The pages of the manual, and a way to run their examples as a reader would."""

import contextlib
import io
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
# A block of Python, and the block of text right after it, which is what it prints.
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.M | re.S)


def run_examples(page):
    """Run a page's examples in order, and give what each shows and what it prints."""
    names, outputs = {"__name__": "example"}, []
    for code, shown in EXAMPLE.findall(page.read_text("utf-8")):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, page.name, "exec"), names)
        outputs.append((_tidy(shown), _tidy(printed.getvalue())))
    return outputs


def make_example_files():
    """Write the files that the manual speaks of into the current folder."""
    run_examples(DOCS / "example-files.md")


def _tidy(text):
    return "\n".join(line.rstrip() for line in text.rstrip().splitlines())
