"""Every value that MIRtoolbox 1.8.1 gave on the reference recordings, against mirpy's."""

import ast
import csv
import json
import re
import sys
import warnings
from typing import Any

import numpy as np

import mirpy as mp
from benchmarks.common import shared

FRAMED = {"": ("Frame",), "_3s": ("Frame", 3, 0.1)}
FRAMED_TOLERANCE = 1e-4


def scalar_misses(name: str) -> int:
    with shared("mirtoolbox", name).open() as file:
        rows = list(csv.DictReader(file))
    misses = 0
    for row in rows:
        path = shared("mirtoolbox", "audio", row["file"])
        value = getattr(mp, row["function"])(path, *json.loads(row["arguments"]))
        if not np.isclose(value, float(row["value"]), 0, float(row["tolerance"]), equal_nan=True):
            print("MISS {function} {file} {arguments}: {0}, not {value}".format(value, **row))
            misses += 1
    print(f"{len(rows) - misses} of {len(rows)} single values of {name} match")
    return misses


def framed_misses() -> int:
    reference = np.load(shared("mirtoolbox", "framed.npz"))
    errors = [
        np.abs(
            mp.pulseclarity(shared("mirtoolbox", "audio", f"{name}.wav"), *options).values
            - reference[name + suffix]
        ).max()
        for name in ("ragtime", "movie1")
        for suffix, options in FRAMED.items()
    ]
    print(f"{len(errors)} framed curves: largest error {max(errors):.1e}")
    return sum(not error <= FRAMED_TOLERANCE for error in errors)


def ours(call: str, path: str) -> Any:
    """mirpy's result for a call in MATLAB."""
    if call.startswith("mirstat"):
        return np.array([*mp.mirstat(mp.rms(path, "Frame")).values()])
    if call.startswith("mirpeaks"):
        return mp.HighestPeak(mp.fluctuation.node(path, "Summary")).compute()
    name, arguments = re.findall(r"mir(\w+)\((.*)\)", call)[0]
    _, *options = ast.literal_eval(f"[{arguments}]")
    if name == "key":
        name, options = ("keyclarity", options) if "second" in call else (name, [*options, "Scale"])
    return getattr(mp, name)(path, *options)


def array_misses() -> int:
    reference = np.load(shared("mirtoolbox", "features.npz"))
    recordings = [path.stem for path in shared("mirtoolbox", "audio").iterdir()]
    errors = {}
    for key in (key for key in reference if "__" not in key):
        [recording] = [name for name in recordings if key.startswith(name)]
        call = str(reference[f"{key}__call"])
        result = ours(call, str(shared("mirtoolbox", "audio", f"{recording}.wav")))
        values = np.atleast_1d(result)
        # The reference has its frames, or else its frequencies, first.
        is_turned = f"{key}__times" in reference or f"{key}__freq" in reference
        errors[key] = error(np.moveaxis(values, -1, 0) if is_turned else values, reference[key])
        for axis, name in {
            "times": "times",
            "freq": "axis",
            "lag": "lags",
            "framepos": "times",
        }.items():
            if f"{key}__{axis}" in reference:
                theirs = np.atleast_2d(reference[f"{key}__{axis}"])[0]
                if (
                    getattr(result, name).shape != theirs.shape
                    or np.abs(getattr(result, name) - theirs).max() > 1e-9
                ):
                    errors[key] = np.inf
        if not errors[key] <= FRAMED_TOLERANCE:
            print(f"MISS {call}: {errors[key]:.1e}")
    misses = sum(not each <= FRAMED_TOLERANCE for each in errors.values())
    worst = max(errors.values())
    print(f"{len(errors) - misses} of {len(errors)} arrays match; largest error {worst:.1e}")
    return misses


def error(values: np.ndarray, reference: np.ndarray) -> float:
    """The largest difference, over the largest value. Infinite unless shapes and NaN agree."""
    if values.shape != reference.shape or (np.isnan(values) != np.isnan(reference)).any():
        return np.inf
    largest = np.abs(np.nan_to_num(reference)).max(initial=0) or 1
    return float(np.abs(np.nan_to_num(values - reference)).max(initial=0) / largest)


def main() -> int:
    warnings.simplefilter("ignore", mp.MirpyWarning)
    return int(
        sum(map(scalar_misses, ("reference.csv", "features.csv")))
        + framed_misses()
        + array_misses()
        > 0
    )


if __name__ == "__main__":
    sys.exit(main())
