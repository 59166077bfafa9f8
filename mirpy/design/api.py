"""From a recording to a design matrix."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from mirpy.design import bids
from mirpy.design.filling import Fill
from mirpy.design.graphs import graphs_of
from mirpy.design.response import Response
from mirpy.design.settings import Design
from mirpy.design.stimulus import measured
from mirpy.design.table import columns_of, doubts
from operators.errors import MirpyError
from operators.graph import Kind, Source, as_node
from operators.graph.evaluation import warn

if TYPE_CHECKING:
    import pandas as pd


def regressors(
    source: Source,
    features: Any,
    *,
    interval: float | None = None,
    rate: float | None = None,
    volumes: int | None = None,
    onset: float = 0.0,
    slice_time_ref: float = 0.0,
    hrf: Response | None = None,
    high_pass: float | None = None,
    standardize: bool = False,
    fill: Fill = "mean",
    gate: float | bool = True,
    frame: float | None = None,
    hop: float | None = None,
    output: str | os.PathLike[str] | None = None,
) -> "pd.DataFrame":
    """Features on the time grid of a scanner or an amplifier, with a column for each.

    The index is the time in the run, in seconds. The rows run from 0 to the end of the audio,
    whatever the features. Where there is no sound, amounts such as ``rms`` and ``flux`` are 0, and
    other features take their mean. Undefined frames are bridged if they last under 2 s, and the
    edges keep the nearest frame's value. One warning counts what was filled in, and ``attrs`` has
    the figures for each column.

    Parameters
    ----------
    source
        The stimulus: a path, an `Audio` or another waveform node. An excerpt plays from `onset`.
    features
        Names, with options in brackets; ``"alluri2012"``; or a mapping from column names to names
        or nodes. A vector has a column for each element, and events are counted.
    interval, rate
        One of: the seconds between rows (the TR), or the rows a second.
    volumes
        The number of rows, if the run is longer or shorter than the stimulus.
    onset
        When the stimulus starts, in seconds from the start of the first volume.
    slice_time_ref
        The moment that a row stands for, as a share of the interval: 0.5 is the volume's middle.
    hrf
        The haemodynamic response, ``"spm"`` or ``"glover"``. It is applied before down-sampling.
    high_pass
        Remove the mean and the drifts up to this frequency in Hz, as SPM and nilearn do.
    standardize
        As the last step, give each column a mean of 0 and a standard deviation of 1.
    fill
        For rests and around the stimulus: ``"mean"`` or ``"zero"``. ``"nan"`` fills nothing in.
    gate
        A rest lies this many dB below the music for 2 s or more. True is 50, and False finds none.
    frame, hop
        In seconds, for every feature that has frames. By default each has its own.
    output
        Also write this ``.tsv`` or ``.tsv.gz`` file, and a ``.json`` sidecar beside it.

    Examples
    --------
    >>> import mirpy as mp, numpy as np
    >>> tone = mp.Audio(np.sin(np.arange(48000.0)), rate=8000)
    >>> mp.regressors(tone, "rms", interval=2, onset=4, volumes=6)["rms"].round(2).tolist()
    [0.0, 0.0, 0.71, 0.71, 0.71, 0.0]
    """
    import pandas as pd

    design = Design(
        interval, rate, volumes, onset, slice_time_ref, hrf, high_pass, standardize, fill, gate
    )
    paths, audio = None if output is None else bids.places(output), as_node(source)
    if audio.kind is not Kind.WAVEFORM:
        raise MirpyError(
            f"The source must be audio, not this {audio.kind}. A later node goes among the "
            "features, as {'name': node}."
        )
    framing = {key: value for key, value in (("frame", frame), ("hop", hop)) if value is not None}
    wanted = graphs_of(features, audio, framing)
    stimulus = measured(audio, wanted, design.depth)
    rows = design.rows(stimulus.duration)
    columns = columns_of(wanted, stimulus, design, rows)
    places = np.arange(rows.count) + design.slice_time_ref
    index = pd.Index(places / design.rate if design.rate else places * design.step, name="time")
    table = pd.DataFrame({name: each.values for name, each in columns.items()}, index, copy=False)
    about = bids.described(audio, stimulus, design, columns)
    table.attrs.update(about.items())
    if paths:
        bids.save(table, about | bids.graph_of(wanted), *paths)
    warn([*stimulus.notes, *doubts(columns, stimulus, design)])
    return table
