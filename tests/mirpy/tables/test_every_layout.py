"""One set of ratings in every layout, order and dialect: the same means or an error."""

import csv
import itertools
import random
import warnings

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import mirpy as mp
from tests.mirpy.tables.study import panel

NAMES = {"numbers": "{}", "words": "tune{}x", "files": "{:03}.wav", "series": "clip{:02}"}
CLIP_HEADERS = ["clip", "TrackNo", "ID", "Stueck"]
PERSON_HEADERS = ["participant", "ID", "Vp"]


def a_column_a_rater(ratings, rng):
    table = ratings.set_axis([f"r{n + 1}" for n in range(ratings.shape[1])], axis=1)
    return table.reset_index(names=rng.choice(CLIP_HEADERS))


def means_only(ratings, rng):
    return (
        ratings.mean(axis=1)
        .rename("rating")
        .reset_index()
        .set_axis([rng.choice(CLIP_HEADERS), "rating"], axis=1)
    )


def a_row_a_rating(ratings, rng):
    clip = rng.choice(CLIP_HEADERS)
    person = rng.choice([header for header in PERSON_HEADERS if header != clip])
    return ratings.reset_index(names=clip).melt(clip, var_name=person, value_name="rating")


def a_row_a_person(ratings, rng):
    title = rng.choice(["{}", "{}", "How clear? [{}]"])
    return ratings.rename(index=title.format).T.reset_index(names=rng.choice(PERSON_HEADERS))


def reordered(table, rng):
    """Rows and columns in any order, perhaps with row numbers of one kind or another."""
    table = table.sample(frac=1, random_state=rng.randrange(1000))
    if rng.random() < 0.5:
        table = table[rng.sample(list(table.columns), table.shape[1])]
    return rng.choice(
        [table, table.reset_index(drop=True), table.set_axis(range(1, len(table) + 1))]
    )


def saved(table, dialect, path, rng):
    with_index = rng.random() < 0.5
    if dialect == "DataFrame":
        return table
    if dialect == "xlsx":
        table.to_excel(path := path.with_suffix(".xlsx"), index=with_index)
    elif dialect == "SPSS":
        plain = {name: f"v{n}" for n, name in enumerate(table) if not name.isidentifier()}
        pyreadstat.write_sav(table.rename(columns=plain), path, column_labels=list(table))
    elif dialect == "R":
        style = {"sep": rng.choice(" \t"), "index_label": False, "quoting": csv.QUOTE_NONNUMERIC}
        table.rename(index=str).to_csv(path, na_rep="NA", **style)
    else:
        sep, decimal = {"comma": ",.", "semicolon": ";,", "tab": "\t."}[dialect]
        encoding, gap = rng.choice(["utf-8", "utf-8-sig", "utf-16"]), rng.choice(["", "#NULL!"])
        table.to_csv(
            path, sep=sep, decimal=decimal, index=with_index, encoding=encoding, na_rep=gap
        )
    return path


@pytest.mark.parametrize("layout", [a_column_a_rater, means_only, a_row_a_rating, a_row_a_person])
def test_the_same_means_or_an_error(layout, tmp_path, seed=0):
    rng, right = random.Random(seed), 0
    dialects = ["DataFrame", "comma", "semicolon", "tab", "R", "xlsx", "SPSS"]
    cases = list(itertools.product(NAMES.values(), dialects, [5, 12]))
    for name, dialect, people in cases:
        values, truth = panel(12, people, seed)
        clips = [name.format(n) for n in range(1, 13)]
        ratings = pd.DataFrame(values, clips, range(1, people + 1)).mask(np.eye(12, people) > 0)
        source = saved(reordered(layout(ratings, rng), rng), dialect, tmp_path / "r.txt", rng)
        means = ratings.mean(axis=1)
        case = name, dialect, people
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mp.MirpyWarning)  # a warning excuses no wrong mean
            try:
                model = mp.fit_ratings(
                    pd.DataFrame({"x": truth}, clips), source, "mlr", rating="rating", folds=2
                )
                assert model.clips.rated.to_dict() == pytest.approx(means.to_dict()), case
                right += 1
            except mp.MirpyError:
                pass
            try:
                read = mp.read_ratings(source, rating="rating")["rating"]
                assert read.to_dict() == pytest.approx(means.to_dict()), case
            except mp.MirpyError:
                pass
    assert right > 0.75 * len(cases)  # refusing everything is no way to pass
