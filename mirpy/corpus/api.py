"""Tables with one row for each recording."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.corpus.analysis import analyse, reusable
from mirpy.flowcharts import Graphs, paths
from operators.audio import Audio
from operators.graph.evaluation import warn

if TYPE_CHECKING:
    import pandas as pd


def sweep(sources: Any, graph: Graphs = "pulseclarity", **restrictions: Any) -> "pd.DataFrame":
    """Every path of a flowchart on every recording: one row a file, one column a path."""
    import pandas as pd

    columns = reusable(paths(graph, **restrictions))
    listed = (
        sources if isinstance(sources, Iterable) and not isinstance(sources, str) else [sources]
    )
    audios = [source if isinstance(source, Audio) else Audio(source) for source in listed]
    rows = [analyse(columns, audio) for audio in audios]
    index = pd.Index([audio.name for audio in audios], name="file")
    table = pd.DataFrame(np.array([row.values for row in rows]), index, list(columns))
    if any(row.error for row in rows):
        table["error"] = [row.error for row in rows]
    warn(row.error or row.warning for row in rows if row.error or row.warning)
    return table
