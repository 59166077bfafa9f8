"""The columns of regressors, and the account of what was filled in."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mirpy.design.filling import curve_of
from mirpy.design.graphs import Wanted
from mirpy.design.sampling import Rows, high_passed
from mirpy.design.settings import Design
from mirpy.design.stimulus import Stimulus
from mirpy.grid import rows_of
from operators.errors import MirpyError
from operators.graph import Array, Kind, Signal

# Our choices.
MOST_CELLS = 500_000_000  # 4 GB
CONSTANT = 1e-6  # of a column's size: a spread below this is the rounding of single precision
FEW_FRAMES = 0.01  # of a column: most recordings have so many to bridge, where they fade in or out
MOST_NAMES = 4  # in one sentence of the warning
CATEGORIES = ("Key",)  # the titles of features whose numbers are names


@dataclass
class Column:
    """One regressor, and what the sidecar says of it."""

    values: Array
    about: dict[str, Any]
    filled: dict[str, float] = field(default_factory=dict)
    is_empty: bool = False
    is_constant: bool = False
    has_gaps: bool = False


def columns_of(
    wanted: Mapping[str, Wanted], stimulus: Stimulus, design: Design, rows: Rows
) -> dict[str, Column]:
    """Every row of every feature, as a finished column."""
    count = sum(math.prod(signal.shape[:-1]) for signal in stimulus.signals.values())
    if count * rows.count > MOST_CELLS:
        raise MirpyError(
            f"{count:,} columns of {rows.count:,} rows are too many for one table. Ask for fewer "
            "features, or for a lower rate."
        )
    columns: dict[str, Column] = {}
    for feature, signal in stimulus.signals.items():
        for name, row in rows_of(feature, signal).items():
            if name in columns:
                raise MirpyError(f"Two columns are named {name!r}. Leave one out, or rename it.")
            column = _column(wanted[feature], signal, row, stimulus, design, rows)
            column.about = {"LongName": wanted[feature].caption[0] or name} | column.about
            columns[name] = _finished(column, design)
    return columns


def _column(
    wanted: Wanted, signal: Signal, row: Array, stimulus: Stimulus, design: Design, rows: Rows
) -> Column:
    if signal.kind is Kind.EVENTS:
        instants = signal.times[row != 0] if len(signal.shape) > 1 else signal.times
        unit = "events per second" if design.hrf else "events per row"
        instants = (instants - stimulus.start).clip(0, stimulus.duration)
        return Column(rows.of_events(instants), {"Units": unit, "Baseline": 0.0})
    title, unit = wanted.caption
    curve = curve_of(signal, row, stimulus, wanted.is_amount, design.fill)
    is_empty = not len(curve.times)
    about: dict[str, Any] = {"Units": unit or "arbitrary", "Baseline": curve.baseline}
    if title in CATEGORIES and not is_empty and not design.hrf:
        values, about["Baseline"] = rows.nearest(curve), "nearest"
    else:
        values = rows.of_curve(curve)
    if design.fill == "nan":
        values[rows.unknown(curve) | is_empty] = np.nan
        about["Baseline"] = 0.0 if curve.is_amount else "n/a"
    return Column(values, about, curve.filled, is_empty, has_gaps=bool(len(curve.gaps)))


def _finished(column: Column, design: Design) -> Column:
    size = np.fmax.reduce(np.abs(column.values))
    if design.high_pass:
        column.values = high_passed(column.values, design.high_pass, design.step)
    if design.standardize and not np.isnan(size):
        spread = np.nanstd(column.values)
        column.is_constant = bool(spread <= CONSTANT * size)
        centred = column.values - np.nanmean(column.values)
        column.values = np.abs(centred) * 0.0 if column.is_constant else centred / spread
        column.about["Units"] = "standard deviations"
    return column


def doubts(columns: Mapping[str, Column], stimulus: Stimulus, design: Design) -> Iterator[str]:
    """The sentences of the one warning. Edges and a few bridged frames alone do not earn it."""
    filled = {name: c.filled for name, c in columns.items() if c.filled and not c.is_empty}
    is_filled = any(
        columns[name].has_gaps or each["UndefinedFrames"] > FEW_FRAMES * each["Frames"]
        for name, each in filled.items()
    )
    if is_filled and design.fill != "nan":
        yield f"Some values were filled in. {' '.join(_counts(filled, stimulus, design))}"
    if empty := [name for name, column in columns.items() if column.is_empty]:
        value = "NaN" if design.fill == "nan" else "0"
        yield f"Nothing could be measured for {_listed(empty)}: {value} throughout. {_out(empty)}"
    if flat := [name for name, c in columns.items() if c.is_constant and not c.is_empty]:
        yield f"There is no variation to standardise in {_listed(flat)}: 0 throughout. {_out(flat)}"
    keys = [name for name, column in columns.items() if column.about["LongName"] in CATEGORIES]
    if keys and (design.hrf or design.high_pass or design.standardize):
        yield (
            f"The numbers in {_listed(keys)} are names of keys, so filtering or standardising them "
            "has no meaning. Use keystrength, which has a column for each key."
        )


def _counts(
    filled: Mapping[str, Mapping[str, float]], stimulus: Stimulus, design: Design
) -> Iterator[str]:
    baseline = "the column's mean" if design.fill == "mean" else "0"
    resting = [name for name, each in filled.items() if "RestFrames" in each]
    if resting and len(stimulus.rests):
        rests = f"{len(stimulus.rests)} rest{'s' * (len(stimulus.rests) > 1)}"
        seconds = np.diff(stimulus.rests).sum()
        yield f"{rests} ({seconds:.1f} s) took {baseline} in {_listed(resting)}."
    worst = sorted(filled.items(), key=lambda item: -item[1]["UndefinedFrames"] / item[1]["Frames"])
    if undefined := [
        f"{name} ({each['UndefinedFrames']} of {each['Frames']})"
        for name, each in worst
        if each["UndefinedFrames"]
    ]:
        yield (
            f"Undefined frames were bridged, or in gaps of 2 s or more took {baseline}, in "
            f"{_listed(undefined)}."
        )
    edges = max(each["EdgeSeconds"] for each in filled.values())
    yield f"At the edges, up to {edges:.2g} s took the nearest frame's value."


def _listed(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMES + 1:
        names = [*names[:MOST_NAMES], f"{len(names) - MOST_NAMES} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _out(names: Sequence[str]) -> str:
    return f"Leave {'them' if len(names) > 1 else 'it'} out of the model."
