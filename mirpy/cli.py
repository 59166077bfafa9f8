"""The command line."""

import argparse
import csv
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import mirpy as mp
from mirpy import demo

COLUMNS: dict[str, Any] = {
    "pulseclarity": mp.pulseclarity,
    "tempo": mp.tempo,
    "perceived_tempo": mp.perceived_tempo,
    "speed": mp.speed,
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    parser = argparse.ArgumentParser(prog="mirpy", description=mp.__doc__)
    parser.add_argument("--version", action="version", version=f"mirpy {mp.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("demo", help="analyse a few synthesised clips")
    commands.add_parser("analyze", help="analyse audio files").add_argument("files", nargs="+")
    options = parser.parse_args(arguments)
    if options.command == "demo":
        return _analyze(demo.clips())
    return _analyze({file: mp.Audio(file) for file in options.files})


def _analyze(sources: Mapping[str, mp.Audio]) -> int:
    table, status = csv.writer(sys.stdout), 0
    table.writerow(["file", *COLUMNS])
    for name, audio in sources.items():
        try:
            results = mp.compute(*(feature.node(audio) for feature in COLUMNS.values()))
            table.writerow([name, *(f"{float(result):.6g}" for result in results)])
        except mp.MirpyError as error:
            print(f"mirpy: {error}", file=sys.stderr)
            status = 1
    return status
