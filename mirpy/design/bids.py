"""A table of regressors as a TSV file, with a JSON sidecar that has its times and settings."""

import gzip
import json
import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from mirpy.design.graphs import Wanted
from mirpy.design.settings import Design
from mirpy.design.stimulus import Stimulus
from mirpy.design.table import Column
from mirpy.tables.writing import writable
from mirpy.version import __version__
from operators.audio.source import Audio
from operators.errors import MirpyError
from operators.files import replacing
from operators.graph import Node
from operators.graph.printing import lines

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = (".tsv", ".tsv.gz")
MAKER = "mirpy"


def described(
    source: Node, stimulus: Stimulus, design: Design, columns: Mapping[str, Column]
) -> dict[str, Any]:
    """What a sidecar says. The first three entries are those that BIDS requires."""
    files = [node for node in source.walk() if isinstance(node, Audio)]
    own = {
        "SamplingFrequency": design.rate or 1 / design.step,
        "StartTime": design.start,
        "Columns": list(columns),
        "GeneratedBy": [{"Name": MAKER, "Version": __version__}],
        "Stimulus": {
            "Files": [Path(each.source).name for each in files if isinstance(each.source, str)],
            "Start": stimulus.start,
            "Duration": stimulus.duration,
            "Rests": stimulus.rests.round(3).tolist(),
        },
        "Settings": asdict(design),
    }
    return own | {name: c.about | c.filled for name, c in columns.items() if name not in own}


def graph_of(wanted: Mapping[str, Wanted]) -> dict[str, Any]:
    """Every resolved parameter behind each feature."""
    nodes = dict.fromkeys(node for each in wanted.values() for node in each.node.walk())
    steps, name = lines(list(nodes), defaults=True)
    return {"Features": {key: name(each.node) for key, each in wanted.items()}, "Graph": steps}


def places(output: str | os.PathLike[str]) -> tuple[Path, Path]:
    """Where the table and its sidecar go. Asked before the work, not after."""
    if not isinstance(output, str | os.PathLike) or not str(output).lower().endswith(SUFFIXES):
        raise MirpyError(f"{output} must end in {' or '.join(SUFFIXES)}.")
    table = writable(output)
    sidecar = writable(table.with_name(table.name[: table.name.lower().rindex(".tsv")] + ".json"))
    if sidecar.exists() and not _is_ours(sidecar):
        raise MirpyError(
            f"The sidecar would overwrite {sidecar}, which describes something else. Move that "
            "file, or choose another name for the table."
        )
    return table, sidecar


def _is_ours(sidecar: Path) -> bool:
    try:
        return bool(json.loads(sidecar.read_bytes())["GeneratedBy"][0]["Name"] == MAKER)
    except (OSError, ValueError, LookupError, TypeError):
        return False


def save(table: "pd.DataFrame", about: Mapping[str, Any], path: Path, sidecar: Path) -> None:
    """A compressed table has no header, as BIDS has it for continuous recordings."""
    is_packed = path.suffix.lower() == ".gz"
    opened: Any = gzip.open if is_packed else open
    with replacing(sidecar) as description:  # it takes its place only if the table does
        description.write_text(json.dumps(about, indent=1) + "\n", "utf-8")
        with replacing(path) as draft, opened(draft, "wt", encoding="utf-8", newline="") as file:
            write(table, file, header=not is_packed)


def write(table: "pd.DataFrame", file: TextIO, header: bool = True) -> None:
    """Only the regressors: a column of times would be taken for one more."""
    table.to_csv(file, sep="\t", na_rep="n/a", index=False, header=header, lineterminator="\n")
