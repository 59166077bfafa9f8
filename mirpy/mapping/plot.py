"""How well a model reproduces the ratings that it was fitted to."""

from typing import TYPE_CHECKING

from mirpy.mapping.figures import Figures
from operators.plotting.canvas import axes, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_fit(model: Figures, ax: "Axes | None" = None) -> "Axes":
    """Each clip's fitted and held-out value against its rating. Returns the axes."""
    ax, clips = axes(ax, (5.0, 5.0)), model.clips
    ax.scatter(
        clips["rated"], clips["fitted"], s=18, alpha=0.8, label=f"fitted, R² = {model.r2:.2f}"
    )
    held_out = f"held out, R² = {model.cv_r2:.2f}"
    if len(scores := model.repeats["cv_r2"]) > 1:
        held_out = f"held out, R² = {scores.iloc[0]:.2f} (mean of {len(scores)}: {model.cv_r2:.2f})"
    ax.scatter(clips["rated"], clips["held_out"], s=18, marker="x", linewidths=0.8, label=held_out)
    limits = min(*ax.get_xlim(), *ax.get_ylim()), max(*ax.get_xlim(), *ax.get_ylim())
    ax.plot(limits, limits, color="0.6", linewidth=0.8, zorder=0)
    rating = literal(str(model.report["rating"]))
    ax.set(xlim=limits, ylim=limits, aspect="equal", title=f"{len(clips)} clips")
    ax.set(xlabel=f"Rated: {rating}", ylabel=f"Predicted: {rating}")
    ax.legend(loc="upper left")
    return ax
