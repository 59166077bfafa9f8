"""The file of a fitted model: versioned JSON, checked in full when it is read."""

import json
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from mirpy.mapping.dataset import FEWEST_CLIPS
from mirpy.mapping.figures import TABLES
from mirpy.mapping.methods import Method, Regression
from mirpy.mapping.ridge import Ranks
from mirpy.mapping.summary import DROPPED, UNMATCHED
from mirpy.mapping.transforms import Transforms
from mirpy.version import __version__
from operators.errors import MirpyError
from operators.files import replacing
from operators.graph.parameters import conform

FORMAT = "mirpy rating model"
VERSIONS = (1, 2)  # 2 adds ridge and repeats, and is written only for a model that has either
MOST_BYTES = 2**28  # our choice: room for a model of 200,000 terms, or 70,000 of ridge

REPORT: dict[str, Any] = {
    "rating": str,
    "agreement": dict | None,
    "predictors": int,
    "missing values": int,
    "boxcox": bool,
    "folds": int,
    "grouped": bool,
} | dict.fromkeys((*UNMATCHED, *DROPPED), tuple[str, ...])
STEPS = [field.name for field in fields(Transforms)]

Tables = Mapping[str, Mapping[str, Any]]


def write(
    path: str | os.PathLike[str],
    method: Method,
    predictors: Sequence[str],
    regression: Regression,
    tables: Tables,
    report: Mapping[str, Any],
) -> None:
    """Floats are written in full, so a loaded model predicts exactly the same."""
    steps = {name: numbers.T for name, numbers in vars(regression.transforms).items()}
    terms = [
        {"predictor": name, "weight": regression.weights[i]}
        | {step: numbers[i] for step, numbers in steps.items()}
        for i, name in enumerate(predictors)
    ]
    document = {
        "format": FORMAT,
        "version": 2 if method == "ridge" or "repeats" in tables else 1,
        "mirpy": __version__,
        "method": method,
        "intercept": regression.intercept,
        "terms": terms,
        "report": report,
        "tables": tables,
    }
    text = json.dumps(_plain(document), indent=1, allow_nan=False) + "\n"
    if len(text) > MOST_BYTES:
        raise MirpyError(
            f"A model of {len(terms)} predictors is too large to be read again. "
            "Fit it on fewer, with predictors=."
        )
    with replacing(path) as draft:
        draft.write_text(text, "utf-8")


def _plain(value: Any) -> Any:
    """In JSON's own types, with null for NaN."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def read(
    path: str | os.PathLike[str],
) -> tuple[Method, list[str], Regression, Tables, dict[str, Any]]:
    """The arguments of `RatingModel`."""
    name = os.fspath(path)
    try:
        with Path(path).open("rb") as file:
            document = json.loads(file.read(MOST_BYTES))
    except OSError as error:
        raise MirpyError(f"Cannot read the model {name}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise MirpyError(f"{name} is not a mirpy model: it is not JSON ({error}).") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise MirpyError(f"{name} is not a mirpy model.")
    if document.get("version") not in VERSIONS:
        raise MirpyError(
            f"{name} has model format {document.get('version')!r}, and this mirpy reads up to "
            f"format {VERSIONS[-1]}. Upgrade mirpy."
        )
    try:
        method = conform("method", document["method"], Method)
        predictors = [conform("predictor", term["predictor"], str) for term in document["terms"]]
        regression = (_ridge if method == "ridge" else _regression)(
            document["terms"], conform("intercept", document["intercept"], float)
        )
        return (
            method,
            predictors,
            regression,
            _tables(document["tables"], method),
            _report(document["report"], method),
        )
    except KeyError as error:
        raise MirpyError(f"The model {name} is damaged: it lacks {error}.") from error
    except (MirpyError, TypeError, AttributeError) as error:
        raise MirpyError(f"The model {name} is damaged: {error}") from error


def _regression(terms: list[dict[str, Any]], intercept: float) -> Regression:
    weights, *steps = (
        np.array([conform(key, term[key], float) for term in terms]) for key in ("weight", *STEPS)
    )
    transforms = Transforms(*steps)
    regression = Regression(np.arange(len(terms)), transforms, weights, intercept)
    ends = np.array([transforms.low, transforms.high])
    with np.errstate(all="ignore"):
        if not (np.isfinite(regression.predict(ends)).all() and (ends[0] < ends[1]).all()):
            raise MirpyError("its transforms give no number.")
    return regression


def _ridge(terms: list[dict[str, Any]], intercept: float) -> Regression:
    weights, fill = (
        np.array([conform(key, term[key], float) for term in terms]) for key in ("weight", "fill")
    )
    rows = [conform("knots", term["knots"], tuple[float, ...]) for term in terms]
    if len({len(row) for row in rows}) != 1 or len(rows[0]) < 2:
        raise MirpyError("its knots are missing, or differ in number.")
    knots = np.array(rows).T
    regression = Regression(np.arange(len(terms)), Ranks(fill, knots), weights, intercept)
    with np.errstate(all="ignore"):
        if not ((knots[1:] >= knots[:-1]).all() and np.isfinite(regression.predict(knots)).all()):
            raise MirpyError("its ranks give no number.")
    return regression


def _tables(stored: dict[str, dict[str, Any]], method: Method) -> Tables:
    own = {"stepwise": ["ranking"], "pls": ["components"], "mlr": [], "ridge": ["families"]}[method]
    tests = {"stepwise": ("sr2", "p", "adjusted_r2"), "mlr": ("sr2", "p")}.get(method, ())
    tables = {}
    for name in ("clips", "coefficients", *own, *["repeats"] * ("repeats" in stored)):
        index, *needed = TABLES[name] + (tests if name == "coefficients" else ())
        table: dict[str, Any] = {
            index: list(conform(index, stored[name][index], tuple[str | int, ...]))
        }
        for column in dict.fromkeys([*stored[name], *needed]).keys() - {index}:
            cells = conform(column, stored[name][column], tuple[float | None, ...])
            table[column] = np.array(cells, float)
        if len({len(column) for column in table.values()}) > 1:
            raise MirpyError(f"the columns of its {name} differ in length.")
        tables[name] = {column: table[column] for column in stored[name]}
    rated, terms = tables["clips"]["rated"], tables[own[0] if method == "pls" else "coefficients"]
    count = 0 if method == "ridge" else len(next(iter(terms.values())))
    if len(rated) < max(FEWEST_CLIPS, count + 2) or not np.ptp(rated) > 0:
        raise MirpyError("its clips are too few, or their ratings constant.")
    return tables


def _report(stored: dict[str, Any], method: Method) -> dict[str, Any]:
    for key, kind in REPORT.items():
        conform(key, stored[key], kind)
    conform("reading", stored.get("reading", ()), tuple[str, ...])
    if method == "ridge":
        conform("penalty", stored["penalty"], float)
    for key, value in (stored["agreement"] or {}).items():
        conform(key, value, float | None)
    return stored
