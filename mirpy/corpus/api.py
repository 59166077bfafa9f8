"""Tables with one row for each recording."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack

from mirpy.corpus.analysis import Job
from mirpy.corpus.columns import columns_of, reusable
from mirpy.corpus.run import Running, run
from mirpy.flowcharts import Graphs, paths
from operators.graph.evaluation import warn

if TYPE_CHECKING:
    import pandas as pd


def extract(
    sources: Any,
    features: Any = None,
    *,
    frame: float | None = None,
    hop: float | None = None,
    cut: str | None = None,
    statistics: bool | str | Sequence[str] = False,
    **running: Unpack[Running],
) -> "pd.DataFrame":
    """Features of many recordings: a row for each file, with its ``warning`` and its ``error``.

    Parameters
    ----------
    sources
        Files, folders, patterns such as ``"music/**/*.wav"``, or `Audio` nodes: one, a list, or a
        mapping from names to recordings.
    features
        Names, with any options as in ``"pulseclarity(Min, Klapuri99)"``; columns of a sweep; or a
        mapping from names to graphs on ``Audio()``. By default: pulse clarity, speed, both tempi
        and the eight features of speed. A feature with several values has a column for each.
    frame, hop, cut
        For curves over time. The table is then long: ``feature``, ``time`` and ``value``.
    statistics
        Summarise each feature's frames, to keep one row a file: True for all six of `mirstat`, or
        some of their names. Features then have their own frames, unless `frame` says otherwise.
    workers
        How many processes; by default one a core, and none for a single recording. With 0, all
        runs in this process.
    client
        A Dask client or a scheduler's address, to run on a cluster.
    output
        A ``.csv``, ``.tsv``, ``.json`` or ``.parquet`` file to write too. The run can then resume.
    track, channel
        As for `Audio`, for every source.
    progress
        Whether to show a bar; by default on a terminal and in a notebook.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> clicks = mp.Audio(1.0 * (np.arange(160_000) % 8000 == 0), rate=16000)
    >>> mp.extract({"clicks": clicks}, ["tempo"])["tempo"].round().to_dict()
    {'clicks': 120.0}
    """
    job = Job(reusable(columns_of(features, statistics, frame=frame, hop=hop, cut=cut)))
    results = run(sources, job, **running)
    warn([*results.notes, *results.told("error")])
    return results.frame()


def sweep(sources: Any, graph: Graphs = "pulseclarity", **keywords: Any) -> "pd.DataFrame":
    """Every path of a flowchart on every recording: a row for each file, a column for each path.

    A predictor that is undefined for a clip is NaN. If any file fails, there is a column ``error``.

    Parameters
    ----------
    sources
        As for `extract`.
    graph
        ``"pulseclarity"``, ``"speed"``, ``"all"``, a switched graph, or anything else that `paths`
        takes or gives.
    **keywords
        Restrictions of switches, as for `paths`; and `extract`'s ``workers``, ``client``,
        ``output``, ``track``, ``channel`` and ``progress``.
    """
    running: Any = {key: keywords.pop(key) for key in Running.__annotations__ if key in keywords}
    results = run(sources, sweep_job(graph, keywords), **running)
    failures = results.told("error")
    warn([*results.notes, *failures, *results.told("warning")])
    return results.frame().drop(columns=["warning"] if failures else ["warning", "error"])


def sweep_job(graph: Graphs, restrictions: dict[str, Any]) -> Job:
    """The work of a sweep."""
    return Job(reusable(paths(graph, **restrictions)), explain_nan=False)
