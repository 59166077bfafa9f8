"""A table that could be misread gives the right means, or says what is in doubt."""

import numpy as np
import pandas as pd
import pytest

import mirpy as mp
from tests.mirpy.tables.study import (
    CLIPS,
    MEANS,
    NUMBERS,
    PEOPLE,
    VALUES,
    across,
    long,
    panel,
    predictors,
    wide,
)

SHUFFLED = np.random.default_rng(1).permutation(12)


def fitted(ratings, clips=NUMBERS, **options):
    return mp.fit_ratings(predictors(clips), ratings, "mlr", **options).clips.rated


@pytest.mark.parametrize("header", ["Group.1", "Nr"])
def test_row_numbers_are_not_taken_for_numbered_clips(given, header):
    table = pd.DataFrame({header: NUMBERS, "x": MEANS}).iloc[SHUFFLED].set_axis(NUMBERS)
    table = given(table, index=True)
    with pytest.raises(mp.MirpyError, match=f"row names.*'{header}'.*clip="):
        fitted(table, rating="x")
    np.testing.assert_allclose(fitted(table, clip=header), MEANS)


@pytest.mark.parametrize("person", ["ID", "Vp"])
def test_people_are_not_taken_for_numbered_clips(given, person):
    table = long(NUMBERS, range(1, 6), ("Nummer", person, "rating")).iloc[:, [1, 0, 2]]
    with pytest.raises(mp.MirpyError, match=f"'{person}' or by 'Nummer'"):
        mp.read_ratings(given(table))
    np.testing.assert_allclose(fitted(given(table), rating="rating"), MEANS)  # 5 IDs, 12 clips
    named = mp.read_ratings(given(table.rename(columns={"Nummer": "TrackNo"})))
    np.testing.assert_allclose(named["rating"], MEANS)


def test_of_two_headers_the_one_that_matches_the_predictors_counts(given):
    table = wide(NUMBERS).assign(stimulus=CLIPS)
    np.testing.assert_allclose(fitted(given(table), CLIPS), MEANS)
    with pytest.raises(mp.MirpyError, match="'clip' or by 'stimulus'"):
        fitted(given(table.assign(stimulus=SHUFFLED + 1)))


def test_rows_that_agree_better_than_columns_may_be_people(given):
    table = given(across([f"S{n}" for n in NUMBERS], ID=range(1, 6)))
    with pytest.raises(mp.MirpyError, match=r"clips or people.*clips_in="):
        mp.read_ratings(table)
    np.testing.assert_allclose(mp.read_ratings(table, clips_in="columns")["rating"], MEANS)
    np.testing.assert_allclose(mp.read_ratings(given(wide(NUMBERS, header="ID")))["rating"], MEANS)


@pytest.mark.parametrize("code", [-99, 99, 999, -9, -1, 9, 55])
@pytest.mark.parametrize(("shape", "column"), [(wide, "r2"), (long, "rating"), (across, "clip02")])
def test_a_value_far_outside_the_scale_is_named(given, shape, column, code):
    table = shape()
    table.loc[2, column] = code
    with pytest.warns(mp.MirpyWarning, match=f"(line 4|row 3), column '{column}'.*missing={code}"):
        mp.read_ratings(given(table))


def test_codes_on_both_sides_and_in_many_cells(given):
    table = wide().assign(r6=[-99] * 6 + [999] * 6)
    with pytest.warns(mp.MirpyWarning, match=r"11 more.*missing=\[-99, 999\]"):
        mp.read_ratings(given(table))


@pytest.mark.parametrize(
    "column",
    [NUMBERS, SHUFFLED + 1, 60 + 9 * SHUFFLED, SHUFFLED / 12, VALUES.sum(axis=1), MEANS],
    ids=["counter", "shuffled counter", "bpm", "proportion", "sum", "mean"],
)
def test_a_column_that_is_no_rater_is_named(given, column):
    table = given(wide(raters=PEOPLE).assign(X=column))
    with pytest.warns(mp.MirpyWarning, match="'X'.*raters=") as caught:
        mp.read_ratings(table, raters=True)
    assert str(caught[0].message).count("The rater") == 1
    np.testing.assert_allclose(mp.read_ratings(table, raters=PEOPLE)["rating"], MEANS)


@pytest.mark.parametrize("name", ["Total", "Median"])
def test_a_summary_is_no_rater(given, name):
    table = wide(raters=PEOPLE).assign(**{name: np.median(VALUES, axis=1)})
    with pytest.warns(mp.MirpyWarning, match=f"'{name}'.*left out"):
        np.testing.assert_allclose(mp.read_ratings(given(table), raters=True)["rating"], MEANS)


def test_a_person_on_another_scale_is_named(given):
    table = long()
    table.loc[table.participant == "Cy", "rating"] *= 14
    with pytest.warns(mp.MirpyWarning, match="'Cy'.*another scale"):
        mp.read_ratings(given(table))


@pytest.mark.parametrize("raters", [["r1", "r2"], None])
def test_negative_agreement_is_named(given, raters):
    with pytest.warns(mp.MirpyWarning, match="'r[12]'.*reversed" if raters else "'r2'.*negative"):
        mp.read_ratings(given(wide().assign(r2=8 - VALUES[:, 1])), raters=raters)


@pytest.mark.parametrize("shape", [long, wide, lambda: across(participant=PEOPLE)])
def test_two_ratings_of_every_clip_are_named(given, shape):
    table = given(pd.concat([shape().assign(page=1), shape().assign(page=2)]))
    with pytest.warns(mp.MirpyWarning, match="twice.*where={'page': '1'}"):
        mp.read_ratings(table, rating="rating")
    found = mp.read_ratings(table, rating="rating", where={"page": 1})
    np.testing.assert_allclose(found["rating"], MEANS)


def test_two_ratings_are_seen_where_no_header_names_the_raters(given):
    table = long(people=range(5), header=("clip", "ID", "rating"))
    with pytest.warns(mp.MirpyWarning, match="2 ratings for each value of 'ID'"):
        mp.read_ratings(given(pd.concat([table, table])))


@pytest.mark.parametrize("top", [5, 7, 9, 100])
def test_ordinary_panels_raise_no_doubt(top):
    rng = np.random.default_rng(top)
    for seed in range(25):
        values, _ = panel(rng.integers(10, 60), rng.integers(2, 25), seed)
        values = values + rng.normal(0, 0.6, values.shape[1]) + rng.normal(0, 0.4, values.shape)
        values = (1 + (values - 1) * (top - 1) / 6).round().clip(1, top)
        values[rng.random(values.shape) < 0.1] = np.nan
        mp.read_ratings(pd.DataFrame(values).add_prefix("r").rename(index="c{}".format))


def test_the_summary_begins_with_how_the_tables_were_read(given, tmp_path):
    table = given(wide().assign(r6=-99, note="x"))
    for model in (
        mp.fit_ratings(predictors(), table, "mlr", missing=-99),
        mp.fit_ratings(predictors(), mp.read_ratings(table, missing=-99), "mlr"),
        mp.fit_ratings(predictors(), mp.read_ratings(table, missing=-99)["rating"], "mlr"),
    ):
        model.save(tmp_path / "model.json")
        ratings, gone, own = mp.load_model(tmp_path / "model.json").summary().splitlines()[:3]
        assert "12 clips named by column 'clip'; 5 raters" in ratings
        assert "60 values, from 1 to 7" in ratings
        assert "12 cells with a code for no answer; the column 'note'" in gone
        assert own == "Predictors: 12 clips named by column 'file'."


def test_a_doubt_is_told_once_and_stays_in_the_summary():
    with pytest.warns(mp.MirpyWarning, match="-99"):
        ratings = mp.read_ratings(wide().assign(r6=[-99, *MEANS[1:].round()]))
    assert "Warning: The DataFrame, row 1" in mp.fit_ratings(predictors(), ratings, "mlr").summary()
    with pytest.raises(mp.MirpyError, match="already averaged"):
        mp.fit_ratings(predictors(), ratings, missing=-99)
    with pytest.raises(mp.MirpyError, match="Did you mean 'missing'"):
        mp.fit_ratings(predictors(), wide(), mising=-99)
