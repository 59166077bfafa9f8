"""The record, kept beside a saved table, of how it was made."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from mirpy.corpus.analysis import Job
from mirpy.corpus.journal import digest
from mirpy.tables.writing import write_table
from mirpy.version import __version__
from operators.files import replacing
from operators.graph.printing import lines

RECORD_FORMAT, RECORD_VERSION = "mirpy run", 1
LIBRARIES = ("numpy", "scipy", "numba", "soundfile", "av", "soxr")  # those that touch the numbers


def save_table(
    path: Path, header: Sequence[str], records: Iterable[Sequence[Any]], job: Job
) -> None:
    """The table, and beside it the versions and every resolved setting behind each column."""
    from importlib.metadata import version

    plan = job.paths._plan
    steps, name = lines([step.node for step in plan.steps], defaults=True)
    record = {
        "format": RECORD_FORMAT,
        "version": RECORD_VERSION,
        "mirpy": __version__,
        "libraries": {library: version(library) for library in LIBRARIES},
        "settings": digest(job),
        "columns": {
            column: name(plan.steps[i].node)
            for column, i in zip(job.paths, plan.targets, strict=True)
        },
        "graph": steps,
    }
    with replacing(f"{path}.run.json") as draft:  # it takes its place only if the table does
        draft.write_text(json.dumps(record, indent=1) + "\n", "utf-8")
        write_table(path, header, records)
