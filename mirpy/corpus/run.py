"""One run over a collection: what is left to do, who does it, and where the rows go."""

import os
from collections.abc import Generator, Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TypedDict, Unpack

from mirpy.corpus.analysis import Job, Row, anchored
from mirpy.corpus.cluster import run_on_cluster
from mirpy.corpus.discovery import discover
from mirpy.corpus.journal import open_journal
from mirpy.corpus.record import save_table
from mirpy.corpus.results import Results
from mirpy.corpus.workers import cores, run_locally
from mirpy.tables.writing import table_path
from operators.audio.source import Audio
from operators.errors import MirpyError, unknown
from operators.graph.parameters import conform, within
from operators.progress import is_watched, progress

Workers = Annotated[int, within(0, 1024)]


class Running(TypedDict, total=False):
    """How a collection is run, and which `track` and `channel` of each file is read."""

    workers: int | None
    client: Any
    output: str | os.PathLike[str] | None
    progress: bool | None
    track: int | None
    channel: int | None


def run(sources: Any, job: Job, **running: Unpack[Running]) -> Results:
    """Analyse every source that the journal does not know, and write the table if asked."""
    workers, client, path, shown = _checked(running)
    job = replace(job, is_recorded=path is not None)
    named, notes = discover(sources)
    recordings = {name: anchored(_chosen(audio, running)) for name, audio in named.items()}
    if workers is None and client is None:
        workers = cores() if len(named) > 1 else 0
    if shown is None:
        shown = is_watched() and len(named) > 1
    with open_journal(path and Path(f"{path}.resume"), job, recordings) as journal:
        rows = journal.finished()
        resumed = len(rows)
        left = {name: audio for name, audio in recordings.items() if name not in rows}
        with (
            progress(shown, total=len(named), initial=resumed, unit="file", delay=0) as advance,
            closing(_rows(job, left, workers, client)) as finishing,
        ):
            for name, row in finishing:
                rows[name] = row
                journal.add(name, row)
                advance(1)
    ordered = {
        name: _as_named(rows[name], recordings[name].name, audio, name)
        for name, audio in named.items()
    }
    results = Results(list(job.paths), ordered, notes, resumed)
    if path:
        save_table(path, results, job)
    return results


def _checked(running: Running) -> tuple[int | None, Any, Path | None, bool | None]:
    for keyword in running.keys() - Running.__annotations__:
        raise unknown("keyword", keyword, Running.__annotations__)
    workers = conform("workers", running.get("workers"), Workers | None)
    client, output = running.get("client"), running.get("output")
    if client is not None and workers is not None:
        raise MirpyError("workers has no effect with a cluster, which has its own. Leave it out.")
    path = None if output is None else table_path(output)
    return workers, client, path, conform("progress", running.get("progress"), bool | None)


def _chosen(audio: Audio, running: Running) -> Audio:
    for key in ("track", "channel"):
        if (asked := running.get(key)) is not None:
            if getattr(audio, key) not in (None, asked):
                raise MirpyError(f"{key} is given twice: for {audio!r}, and for all sources.")
            audio = audio.replace(**{key: asked})
    return audio


def _rows(
    job: Job, recordings: Mapping[str, Audio], workers: int | None, client: Any
) -> Generator[tuple[str, Row]]:
    if client is not None:
        yield from run_on_cluster(job, recordings, client)
    elif workers:
        yield from run_locally(job, recordings, workers)
    else:
        yield from ((name, job(audio)) for name, audio in recordings.items())


def _as_named(row: Row, used: str, audio: Audio, name: str) -> Row:
    """Messages that speak of a recording as the user did."""
    own = audio.source if isinstance(audio.source, str) else name
    return replace(row, warning=row.warning.replace(used, own), error=row.error.replace(used, own))
