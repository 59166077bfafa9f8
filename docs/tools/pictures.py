"""Draw the manual's pictures again: ``python -m docs.tools.pictures``, in the clone.

A picture is what an example on its page saves under that name, so it shows what a reader will get.
"""

import contextlib
import re
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

from mirpy.cli import main as command
from tests.manual import DOCS, PAGES, make_example_files, run_examples

COLOURS = 64  # enough for a plot, and a third of the size


def main():
    matplotlib.use("agg")
    for page in PAGES:
        for name in re.findall(r"\]\(pictures/([\w-]+\.png)\)", page.read_text("utf-8")):
            with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
                draw(page, name)


def draw(page, name):
    if name == "demo.png":
        command(["demo", "--plot", name])
    else:
        make_example_files()
        run_examples(page)
    with Image.open(Path(name)) as picture:
        small = picture.convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE)
        small.save(DOCS / "pictures" / name, optimize=True)


if __name__ == "__main__":
    main()
