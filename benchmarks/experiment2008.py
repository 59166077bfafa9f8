"""The experiment of Lartillot et al. (2008), repeated on the rated clips at hand.

Prints the paper's Tables 1 and 2 beside ours, and the cross-validated R² of each method.
"""

import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

import mirpy as mp
from benchmarks.common import shared, table
from mirpy.mapping.methods import adjusted, r_squared
from mirpy.mapping.transforms import Transforms
from operators.graph import Array

# The paper's, in the order of its rows.
TABLE1 = {"r": (0.59, 0.42, 0.40, -0.40, 0.40), "kappa": (np.nan, 0.55, 0.53, 0.54, 0.58)}
TABLE2 = {"r2": (0.36, 0.43, 0.47), "beta": (0.97, -0.5, -0.55)}
# Our choices.
RESAMPLES, REPEATS = 2000, 10
SETS = {"soundtracks": ("ratings_more.csv", "clarity"), "nhs": ("ratings.csv", "steady_beat")}
DEFAULT_PATH = "bins/linear/plain/before/reson1/MAX"

Rated = tuple[pd.DataFrame, "pd.Series[float]"]


def swept(name: str) -> Rated:
    """The whole sweep of one set, and its ratings."""
    file, scale = SETS[name]
    rows = [row for row in table(file) if row["set"] == name]
    files = [str(shared("data", row["file"])) for row in rows]
    predictors = mp.sweep(files, "pulseclarity").select_dtypes("number")
    assert [Path(clip).name for clip in predictors.index] == [Path(file).name for file in files]
    return predictors.set_axis(files), pd.Series([float(row[scale]) for row in rows], files)


def flux_baseline(file: str) -> float:
    """The highest autocorrelation of librosa's onset strength, from 40 to 200 BPM."""
    import librosa

    samples, rate = librosa.load(file)
    flux = librosa.onset.onset_strength(y=samples, sr=rate, hop_length=256)
    curve = librosa.autocorrelate(flux - flux.mean())
    lags = np.arange(len(curve)) * 256 / rate
    return float(curve[(lags >= 0.3) & (lags <= 1.5)].max() / curve[0])


def table1(values: Array, ratings: Array) -> Array:
    """Each path's r after Box-Cox, and its κ with the rows above it."""
    z = np.where(np.isnan(values), np.nan, Transforms.fit(values, True).apply(values))
    r = pd.DataFrame(np.column_stack([z, ratings])).corr().to_numpy()
    kappa = [np.abs(r[row, :row]).max() if row else np.nan for row in range(values.shape[1])]
    return np.column_stack([r[-1, :-1], kappa])


def table2(values: Array, ratings: Array) -> Array:
    """The adjusted R² as each path is added, and its beta in the whole regression."""
    z, y = Transforms.fit(values, True).apply(values), ratings - ratings.mean()
    steps = [z[:, : count + 1] for count in range(z.shape[1])]
    weights = [np.linalg.lstsq(step, y)[0] for step in steps]
    r2 = [adjusted(r_squared(y, x @ w), *x.shape) for x, w in zip(steps, weights, strict=True)]
    return np.column_stack([r2, weights[-1] / y.std(ddof=1)])


def beside_the_paper(name: str, predictors: pd.DataFrame, ratings: "pd.Series[float]") -> None:
    """One of the paper's tables, with 95 % percentile intervals from resampling the clips."""
    figures, paper, headings = {
        "table1": (table1, TABLE1, ("r", "κ")),
        "table2": (table2, TABLE2, ("adjusted R²", "β")),
    }[name]
    names = list(mp.paths(name))
    x, y = predictors[names].to_numpy(), ratings.to_numpy()
    draws = np.random.default_rng(0).integers(len(y), size=(RESAMPLES, len(y)))
    low, high = np.percentile([figures(x[rows], y[rows]) for rows in draws], [2.5, 97.5], axis=0)
    ours = figures(x, y)
    header("path", "clips", *(f"{who} {h}" for h in headings for who in ("paper's", "our")))
    for i, path in enumerate(names):
        cells = [f"`{path}`", str(predictors[path].count())]
        for j, published in enumerate(paper.values()):
            own = f"{ours[i, j]:.2f} ({low[i, j]:.2f} to {high[i, j]:.2f})"
            cells += ["", ""] if np.isnan(published[i]) else [f"{published[i]:.2f}", own]
        row(cells)


def methods(predictors: pd.DataFrame, ratings: "pd.Series[float]") -> dict[str, mp.RatingModel]:
    """Each method on the sweep, and straight lines on single measures as baselines."""
    files = list(ratings.index)
    density = [mp.speed_features(file)["perceptual_density"] for file in files]
    flux = [flux_baseline(file) for file in files]

    def fit(columns: object, method: str, boxcox: bool | None = None) -> mp.RatingModel:
        return mp.fit_ratings(columns, ratings, method, boxcox=boxcox, repeats=REPEATS)  # type: ignore[arg-type]

    return {
        **{f'`"{m}"`, whole sweep': fit(predictors, m) for m in ("ridge", "pls", "stepwise")},
        '`"mlr"`, Table 2\'s paths, Box-Cox': fit(predictors[[*mp.paths("table2")]], "mlr", True),
        "baseline: Table 1's first path": fit(predictors[next(iter(mp.paths("table1")))], "mlr"),
        "baseline: the default pulse clarity": fit(predictors[DEFAULT_PATH], "mlr"),
        "baseline: `perceptual_density`": fit(pd.DataFrame({"density": density}, files), "mlr"),
        "baseline: librosa's flux": fit(pd.DataFrame({"flux": flux}, files), "mlr"),
    }


def scores(model: mp.RatingModel) -> list[str]:
    return [f"{model.r2:.2f}", f"{model.cv_r2:.2f} ± {model.cv_r2_sd:.2f}", interval(model)]


def interval(model: mp.RatingModel) -> str:
    """Of the first repeat's R², from resampling its held-out predictions without refitting."""
    rated, held_out = model.clips[["rated", "held_out"]].to_numpy().T
    draws = np.random.default_rng(0).integers(len(rated), size=(RESAMPLES, len(rated)))
    low, high = np.percentile([r_squared(rated[i], held_out[i]) for i in draws], [2.5, 97.5])
    return f"{low:.2f} to {high:.2f}"


def header(*cells: str) -> None:
    print()
    row(cells)
    row(["---"] * len(cells))


def row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    sets = {name: swept(name) for name in SETS}
    for name in ("table1", "table2"):
        beside_the_paper(name, *sets["soundtracks"])
    for name, rated in sets.items():
        header(f"`{name}`, {len(rated[1])} clips", "R²", "cross-validated R² ± SD", "interval")
        for method, model in methods(*rated).items():
            row([method, *scores(model)])


if __name__ == "__main__":
    warnings.simplefilter("ignore", mp.MirpyWarning)
    main()
