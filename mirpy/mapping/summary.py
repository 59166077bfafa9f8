"""A fitted model in words and tables, in the form of the papers'."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from mirpy.mapping.figures import Figures

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 20
MOST_NAMES = 5
MOST_FAMILIES = 4  # shown for each switch
# Our choices: a stepwise fit has failed if its R² is this high, and under this share of it holds.
HIGH_R2, HOLDING = 0.3, 0.5
TITLES = {
    "stepwise": "Stepwise regression",
    "mlr": "Multiple regression",
    "pls": "Partial least squares",
    "ridge": "Ridge regression",
}
UNMATCHED = ("clips without a rating", "ratings without a clip", "clips without any value")
DROPPED = ("predictors dropped as constant or mostly missing", "columns left out as text")
HEADINGS = {"kappa": "κ", "sr2": "sr²", "adjusted_r2": "adjusted R²"}


class Summary(str):
    """Text that shows itself without quotes at a prompt."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


def summarise(model: Figures) -> Summary:
    """Everything to report of a fit."""
    report = model.report
    size = f"{len(model.clips)} clips, {report['predictors']} predictors"
    lines = [
        *([*report["reading"], ""] if "reading" in report else []),  # older models lack it
        f"{TITLES[model.method]} of {report['rating']}: {size}" + ", Box-Cox" * report["boxcox"],
        *_scores(model),
        *_failure(model),
        *_agreement(report["agreement"]),
        f"Missing values, filled with the median: {report['missing values']}",
        *(_counted(report, what) for what in (*UNMATCHED, *DROPPED) if report[what]),
    ]
    if model.method == "stepwise":
        lines += _table(
            "Best predictors, without those of κ ≥ 0.6", model.ranking[["r", "kappa", "p", "q"]]
        )
        steps = model.coefficients[["adjusted_r2", "beta", "sr2", "p"]]
        lines += _table("Steps (p takes no account of the selection)", steps)
    elif model.method == "ridge":
        lines += _families(model.families)
    else:
        if model.method == "pls":
            lines += _table("Variance of the ratings explained", model.components)
        by_size = model.coefficients.sort_values("beta", key=abs, ascending=False)
        lines += _table("Coefficients", by_size if len(by_size) > MOST_ROWS else model.coefficients)
    return Summary("\n".join(lines))


def _scores(model: Figures) -> Iterator[str]:
    report, scores = model.report, model.repeats["cv_r2"]
    if model.method == "ridge":
        yield f"R² = {model.r2:.3f}, on ranks, with a penalty of {report['penalty']:.3g}"
    else:
        yield f"R² = {model.r2:.3f}, adjusted R² = {model.adjusted_r2:.3f}"
    folds = f"{report['folds']} folds" + " of whole groups" * report["grouped"]
    yield f"Cross-validated R² = {model.cv_r2:.3f} ({folds}; every step redone in each)"
    if len(scores) > 1:
        yield (
            f"That is the mean of {len(scores)} repeats: SD {model.cv_r2_sd:.3f}, "
            f"from {scores.min():.3f} to {scores.max():.3f}"
        )
    if model.method != "ridge":
        yield f"Adjusted cross-validated R² = {model.adjusted_cv_r2:.3f}"


def _failure(model: Figures) -> Iterator[str]:
    if model.method == "stepwise" and model.r2 >= HIGH_R2 and model.cv_r2 < HOLDING * model.r2:
        yield (
            "This model fits its own clips far better than it predicts others, so its R² and its "
            'choice of predictors are largely luck. Try method="ridge" (--method ridge).'
        )


def _families(families: "pd.DataFrame") -> list[str]:
    """The heaviest families, on a line for each switch."""
    by_switch: dict[str, list[str]] = {}
    for family, weight, size in families[["weight", "predictors"]].itertuples():
        switch, _, label = str(family).rpartition("=")
        by_switch.setdefault(switch or "by name", []).append(f"{label} {weight:.0%} ({size:.0%})")
    return [
        "",
        "Heaviest families, by share of the weight (in brackets, their share of the predictors)",
        *(f"{key}: {', '.join(by_switch[key][:MOST_FAMILIES])}" for key in sorted(by_switch)),
    ]


def left_out(report: Mapping[str, Any]) -> Iterator[str]:
    """What the user may not expect to be missing from the analysis."""
    return (f"{_counted(report, what)}." for what in (*UNMATCHED, DROPPED[1]) if report[what])


def doubts(model: Figures) -> Iterator[str]:
    """What a fit warns of."""
    yield from left_out(model.report)
    if not model.predictors:
        yield "No predictor correlates with the ratings, so the model is their mean."


def _counted(report: Mapping[str, Any], what: str) -> str:
    names = report[what]
    shown = ", ".join(names[:MOST_NAMES]) + ", ..." * (len(names) > MOST_NAMES)
    return f"{what.capitalize()}: {len(names)} ({shown})"


def _agreement(agreement: Mapping[str, Any] | None) -> Iterator[str]:
    if agreement:
        figures = (
            f"{key.replace('_', ' ')} {value:.3g}"
            for key, value in agreement.items()
            if value is not None
        )
        yield f"Agreement: {', '.join(figures)}"


def _table(title: str, table: "pd.DataFrame") -> list[str]:
    def small(p: float) -> str:
        return f"{p:.3f}" if not p < 0.001 else f"{p:.0e}"

    shown = table.head(MOST_ROWS).rename(columns=HEADINGS).rename_axis(None)
    text = shown.to_string(
        float_format="{:.3f}".format, formatters={"p": small, "q": small}, na_rep=""
    )
    more = [f"and {len(table) - MOST_ROWS} more"] if len(table) > MOST_ROWS else []
    return ["", title, text if len(table) else "none", *more]
