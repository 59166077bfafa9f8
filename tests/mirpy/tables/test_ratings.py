import io
import json

import numpy as np
import pandas as pd
import pytest

from mirpy.tables.agreement import agreement
from mirpy.tables.ratings import as_ratings, read_ratings
from operators.errors import MirpyError, MirpyWarning

RNG = np.random.default_rng(0)
VALUES = RNG.normal(size=(12, 1)) + RNG.normal(size=(12, 4))
WIDE = pd.DataFrame(VALUES, [f"{n:03}" for n in range(12)], ["r1", "r2", "r3", "r4"])
LONG = WIDE.reset_index(names="clip").melt("clip", var_name="Listener ID", value_name="rating")


def table(text):
    return pd.read_csv(io.StringIO(text.replace(" / ", "\n")))


@pytest.mark.parametrize("frame", [WIDE, LONG])
def test_means_and_agreement_follow_their_formulas(frame, tmp_path):
    alpha = 4 / 3 * (1 - VALUES.var(axis=0).sum() / VALUES.sum(axis=1).var())
    frame.to_csv(tmp_path / "r.csv")
    for source in (frame, tmp_path / "r.csv", read_ratings(frame), as_ratings(frame)):
        ratings = as_ratings(source)
        assert list(ratings.index) == list(WIDE.index)
        np.testing.assert_allclose(ratings, VALUES.mean(axis=1))
        assert json.loads(json.dumps(ratings.attrs["agreement"])) == pytest.approx(
            {
                "reliability": alpha,
                "cronbach_alpha": alpha,
                "mean_correlation": np.corrcoef(VALUES.T)[np.triu_indices(4, 1)].mean(),
                "raters": 4,
                "missing_cells": 0,
            }
        )


def test_agreement_with_gaps_and_with_constant_raters():
    gaps = WIDE.mask(np.eye(12, 4, dtype=bool))
    figures = agreement(gaps.to_numpy())
    expected = gaps.corr().to_numpy()[np.triu_indices(4, 1)].mean()
    assert (figures["mean_correlation"], figures["missing_cells"]) == (pytest.approx(expected), 4)
    constant = agreement(np.full((7, 3), 0.1))
    assert constant["cronbach_alpha"] is constant["mean_correlation"] is None
    assert constant["reliability"] is None


DESIGNS = {  # who rates a clip; a rater who is named twice hears it twice
    "complete": lambda clip, rng: range(4),
    "five of twenty": lambda clip, rng: rng.choice(20, 5, replace=False),
    "unequal counts": lambda clip, rng: rng.choice(20, rng.choice([1, 2, 12]), replace=False),
    "repeated": lambda clip, rng: np.repeat(rng.choice(20, 2 + clip % 2, False), 1 + clip % 2 * 4),
    "a generous rater hears half": lambda clip, rng: range(clip % 2, 6),
    "new raters for each clip": lambda clip, rng: 1 + clip * 2 + np.arange(2),
}


@pytest.mark.parametrize("design", DESIGNS)
def test_reliability_is_the_squared_correlation_of_the_means_with_the_truth(design):
    rng, clips = np.random.default_rng(0), 600
    truth, offsets = rng.normal(size=clips), np.append(6, rng.normal(size=2000))
    rows = [
        (f"c{clip}", f"r{rater}", truth[clip] + offsets[rater] + rng.normal(0, 0.7))
        for clip in range(clips)
        for rater in DESIGNS[design](clip, rng)
    ]
    ratings = read_ratings(pd.DataFrame(rows, columns=["clip", "rater", "rating"]))
    true = np.corrcoef(ratings.rating, truth)[0, 1] ** 2
    assert ratings.attrs["agreement"]["rating"]["reliability"] == pytest.approx(true, abs=0.05)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("clip,rating / a,1 / a,2 / b,5", [1.5, 5]),
        ("clip,rater,rating / a,1,1 / a,1,3 / a,2,6 / b,1,5", [4, 5]),
        ("subject,trial,file,speed / 1,1,a,1 / 2,2,a,2 / 1,2,b,5", [1.5, 5]),
        ("clip,mean,sd,n / a,2,1,30 / b,3,1,30", [2, 3]),
        ("clip,S01,S02,mean / a,1,2,9 / b,3,,9", [1.5, 3]),
        ("speed,Piece / 1.5,a / 2,b", [1.5, 2]),
        ("clip,rating / a b,1 / a\xa0b,2 / c,5", [1.5, 5]),
    ],
)
def test_layouts(text, expected):
    assert as_ratings(table(text)).tolist() == expected


@pytest.mark.parametrize(
    "text",
    [
        "clip,set,speed,beat / a,x,1,5 / b,y,2,6",
        "clip,speed_r1,speed_r2,beat_r1,beat_r2 / a,0,2,4,6 / b,2,2,6,6",
        "clip,rater,scale,rating / a,1,speed,1 / a,1,beat,5 / b,1,speed,2 / b,1,beat,6",
    ],
)
def test_scales_are_kept_apart(text):
    assert read_ratings(table(text)).to_dict("list") == {"speed": [1, 2], "beat": [5, 6]}
    assert as_ratings(table(text), "beat").tolist() == [5, 6]
    with pytest.raises(MirpyError, match=r"speed, beat.*rating=.*raters=True"):
        as_ratings(table(text))


def test_people_are_raters_only_when_said():
    frame = table("clip,Anna,Ben,Cem / a,1,2,6 / b,2,3,7")
    assert list(read_ratings(frame)) == ["Anna", "Ben", "Cem"]
    assert read_ratings(frame, raters=True)["rating"].tolist() == [3, 4]
    assert read_ratings(frame, raters=["Anna", "Ben"])["rating"].tolist() == [1.5, 2.5]
    assert list(read_ratings(WIDE, raters=False)) == list(WIDE)


def test_a_mapping_keeps_missing_ratings():
    np.testing.assert_array_equal(as_ratings({"a": 1, "b": None, 3: "2.5"}), [1, np.nan, 2.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("clip,r1,r2 / a,1,2 / b,2,3 / Mean,1.5,2.5", "'Mean' was left out"),
        ("clip,who,rating / a,x,1 / a,y,2", "rater='who'"),
        ("clip,rating / a.wav,1 / a.wav,2 / A,3", "two clips"),
    ],
)
def test_doubtful_rows_are_reported(text, message):
    with pytest.warns(MirpyWarning, match=message):
        read_ratings(table(text))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("clip,r1,r2 / a,1,low / b,2,high", {}, "row 1: 'low'"),
        ("clip,speed / a,1 / ,2", {}, "row 2 names no clip"),
        ("clip,speed / a,inf", {}, "infinite"),
        ("clip,speed / a,fast", {}, "no ratings"),
        ("r1,r2,r3 / 1,2,3 / 2,3,4", {}, "clip="),
        ("clip,speed / a,1", {"rating": "sped"}, "Did you mean 'speed'"),
        ("clip,mean,sd / a,1,2", {"raters": True}, "does not look like a rater"),
        ("clip,rater,speed / a,1,2 / a,2,3", {"raters": True}, "does not look like a rater"),
        ("clip,who,x / a,1,2", {"rater": "who", "raters": True}, "rater= .* or raters="),
    ],
)
def test_bad_ratings_are_refused(text, options, message):
    with pytest.raises(MirpyError, match=message):
        read_ratings(table(text), **options)
