"""The record, kept beside a saved table, of how it was made."""

import json
from pathlib import Path
from typing import Any

from mirpy.corpus.analysis import Job
from mirpy.corpus.journal import digest
from mirpy.corpus.results import Results
from mirpy.tables.writing import write_table
from mirpy.version import __version__
from operators.files import replacing
from operators.graph.printing import lines

RECORD_FORMAT, RECORD_VERSION = "mirpy run", 1


def save_table(path: Path, results: Results, job: Job) -> None:
    """The table, and beside it the versions and every resolved setting behind each column."""
    plan = job.paths._plan
    steps, name = lines([step.node for step in plan.steps], defaults=True)
    record = {
        "format": RECORD_FORMAT,
        "version": RECORD_VERSION,
        "mirpy": __version__,
        **_libraries(results),
        "settings": digest(job),
        "columns": {
            column: name(plan.steps[i].node)
            for column, i in zip(job.paths, plan.targets, strict=True)
        },
        "graph": steps,
    }
    with replacing(f"{path}.run.json") as draft:  # it takes its place only if the table does
        draft.write_text(json.dumps(record, indent=1) + "\n", "utf-8")
        write_table(path, results.header, results.records())


def _libraries(results: Results) -> dict[str, Any]:
    """The versions that made most rows, and the files that any others made."""
    files: dict[str, list[str]] = {}
    for file, row in results.rows.items():
        if row.libraries:
            files.setdefault(row.libraries, []).append(file)
    usual, *others = sorted(files, key=lambda versions: -len(files[versions])) or ["{}"]
    rest = [{"libraries": json.loads(versions), "files": files[versions]} for versions in others]
    return {"libraries": json.loads(usual)} | ({"other libraries": rest} if rest else {})
