"""A fitted model of ratings: its figures, its predictions, and its file."""

import html
import os
from typing import TYPE_CHECKING, Any, Unpack

from mirpy.corpus.analysis import Job
from mirpy.corpus.columns import columns_of
from mirpy.corpus.results import MOST_TOLD
from mirpy.corpus.run import Running, run
from mirpy.flowcharts import Path, Paths
from mirpy.mapping import storage
from mirpy.mapping.dataset import numbers, predictor_table
from mirpy.mapping.figures import Figures
from mirpy.mapping.plot import plot_fit
from mirpy.mapping.prediction import Prediction, predictions, training_values
from mirpy.mapping.summary import Summary, summarise
from mirpy.tables.predictors import coded_values
from operators.errors import MirpyError
from operators.graph.evaluation import warn

if TYPE_CHECKING:
    import pandas as pd


class RatingModel(Figures):
    """What `fit_ratings` and `load_model` give.

    Attributes
    ----------
    method : str
    predictors : list of str
        The columns that it uses.
    report : dict
        The settings of the fit, the raters' agreement, and every clip and column that was left out.
    """

    __module__ = "mirpy"  # the name by which it is pickled

    def summary(self) -> Summary:
        """The figures and tables of the fit, as text."""
        return summarise(self)

    def predict(self, sources: Any, **running: Unpack[Running]) -> "pd.Series[float]":
        """The predicted rating of each clip.

        Parameters
        ----------
        sources
            A DataFrame that has the model's predictors, or audio in any form that `extract` takes.
            Of audio, only the paths that the model uses are computed.
        **running
            For audio: `extract`'s keywords, such as ``workers``.
        """
        import pandas as pd

        if not isinstance(sources, pd.DataFrame):
            results = run(sources, self._job(), **running)
            warn([*results.notes, *results.told("error"), *results.told("warning")])
            return results.frame()["prediction"]
        if running:
            raise MirpyError(f"{next(iter(running))} has no effect on a table: it is for audio.")
        table = predictor_table(sources)
        given, usual = numbers(table, self.predictors), training_values(self._regression)
        warn(coded_values(given, list(table.index), self.predictors, usual))
        values, remarks = predictions(self._regression, given)
        said = [f"{clip}: {text}" for clip, text in zip(table.index, remarks, strict=True) if text]
        warn([f"{len(said)} clips have gaps.", *said[:MOST_TOLD]] if said else [])
        return pd.Series(values, table.index, name="prediction")

    def _job(self) -> Job:
        """The work of predicting from audio: only the paths that the model uses."""
        if not self.predictors:
            raise MirpyError("This model has no predictor: it gives the mean rating for any audio.")
        try:
            columns = columns_of(self.predictors)
            terms = tuple(columns[name].node for name in self.predictors)
        except MirpyError as error:
            raise MirpyError(
                f"This model uses a predictor that mirpy cannot compute from its name. {error} "
                "Compute the table yourself, and pass that."
            ) from error
        return Job(Paths([Path("prediction", Prediction.of(self._regression, terms))]))

    def plot(self, ax: Any = None) -> Any:
        """Draw the fitted and the held-out values against the ratings. Returns the axes."""
        return plot_fit(self, ax)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, for `load_model`."""
        storage.write(
            path, self.method, self.predictors, self._regression, self._tables, self.report
        )

    def _repr_html_(self) -> str:
        return f'<pre style="font-family: monospace">{html.escape(self.summary())}</pre>'

    def __repr__(self) -> str:
        return (
            f"<{self.method} model with {len(self.predictors)} predictors, cv_r2={self.cv_r2:.3f}>"
        )


def load_model(path: str | os.PathLike[str]) -> RatingModel:
    """Read a model that `RatingModel.save` wrote. The file is plain JSON, and runs no code."""
    return RatingModel(*storage.read(path))
