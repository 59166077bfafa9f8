"""Tables as survey tools, R, SPSS and experiment software save them."""

import csv

import numpy as np
import pandas as pd
import pyreadstat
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
    predictors,
    wide,
)

TITLES = ["a", "Slow waltz", "tango", "jig", "reel", "polka", "march", "samba", "rumba", "salsa"]
TITLES += ["swing", "blues"]
STAMPS = [f"2026/03/0{n} 10:00" for n in range(1, 6)]


def means(source, **options):
    return mp.read_ratings(source, **options).iloc[:, 0].to_dict()


def expected(clips=CLIPS):
    return pytest.approx(dict(zip(map(str, clips), MEANS, strict=True)))


@pytest.mark.parametrize(
    ("header", "clips"),
    [
        ("{}", CLIPS),
        ("{}", [f"{title}.wav" for title in TITLES]),
        ("{}", TITLES),
        ("{}", NUMBERS),
        ("How clear is the beat? [{}]", TITLES),
        ("How clear is the beat? - {}", TITLES),
        ("{} - How clear is the beat?", TITLES),
        ("Please rate {} for its beat", TITLES),
        ("Listen to {} and rate it", [f"{n}.mp3" for n in NUMBERS]),
        ("How clear is the beat in {}?", CLIPS),
        ("clarity_{}", CLIPS),
    ],
)
@pytest.mark.parametrize("about", [{"participant": PEOPLE}, {"Timestamp": STAMPS}])
def test_a_row_a_person(given, header, clips, about):
    table = across([header.format(clip) for clip in clips], **about, Age=[20, 31, 25, 44, 19])
    ratings = mp.read_ratings(given(table))
    assert ratings["rating"].to_dict() == expected(clips)
    assert ratings.attrs["agreement"]["rating"]["raters"] == 5
    assert "'Age'" in ratings.attrs["reading"]["rating"]


@pytest.mark.parametrize("extra", [1, 2])
def test_clips_named_only_in_a_second_row_of_header(given, extra):
    table = across([f"Q{n + 2}" for n in NUMBERS], Progress=[100] * 5, ResponseId=PEOPLE, Q1=30)
    above = [
        ["Progress", "Response ID", "How old are you?", *(f"How clear is {c}?" for c in CLIPS)],
        [f'{{"ImportId":"QID{n}"}}' for n in range(15)],
    ]
    table = pd.concat([pd.DataFrame(above[:extra], columns=table.columns), table])
    assert means(given(table)) == expected()


def test_a_question_that_spans_its_clips(tmp_path):
    top = "Respondent ID,Start Date,How clear?" + "," * 11 + "\n,," + ",".join(TITLES) + "\n"
    rows = across(a=range(901, 906), b=STAMPS).to_csv(index=False, header=False)
    (tmp_path / "r.csv").write_text(top + rows)
    assert means(tmp_path / "r.csv") == expected(TITLES)


def test_two_questions_about_each_clip_stay_apart(given):
    table = across([f"Clear? [{c}]" for c in CLIPS], participant=PEOPLE)
    table = given(table.join(8 - across([f"Fast? [{c}]" for c in CLIPS])))
    np.testing.assert_allclose(mp.read_ratings(table), np.column_stack([MEANS, 8 - MEANS]))
    assert means(table, rating="Clear?") == expected()


@pytest.mark.parametrize("header", ["{}", "beat_{}", "{} (beat)"])
def test_in_a_fit_the_predictors_show_which_headers_are_clips(given, header):
    table = across([header.format(title) for title in TITLES], code=PEOPLE, age=range(20, 25))
    model = mp.fit_ratings(predictors(TITLES), given(table), "mlr")
    np.testing.assert_allclose(model.clips.rated, MEANS)


def test_numbered_headers_match_numbered_clips(given):
    table = given(across([f"S{n}" for n in NUMBERS], ID=range(1, 6)))
    model = mp.fit_ratings(predictors(NUMBERS), table, "mlr", clips_in="columns")
    np.testing.assert_allclose(model.clips.rated, MEANS)
    assert "'S1' was taken for 'stim/1.wav'" in model.summary()
    with pytest.warns(mp.MirpyWarning, match="'Q1' was taken for"):
        table = across([f"Q{n}" for n in NUMBERS], participant=PEOPLE)
        mp.fit_ratings(predictors(NUMBERS), given(table), "mlr")


@pytest.mark.parametrize("delimiter", "\t ,;")
@pytest.mark.parametrize("names", [CLIPS, NUMBERS])
@pytest.mark.parametrize("as_row_names", [False, True])
def test_a_header_that_is_one_short(tmp_path, delimiter, names, as_row_names):
    table = wide(names).set_index("clip" if as_row_names else pd.RangeIndex(1, 13))
    table.rename(index=str).to_csv(
        tmp_path / "r.txt", sep=delimiter, index_label=False, quoting=csv.QUOTE_NONNUMERIC
    )
    assert means(tmp_path / "r.txt") == expected(names)


def test_a_short_header_that_a_spreadsheet_has_padded(tmp_path):
    (tmp_path / "r.csv").write_text("clip,r1,r2,\n1,a,3,5\n2,b,4,6\n")
    assert means(tmp_path / "r.csv") == {"a": 4, "b": 5}


@pytest.mark.parametrize("text", ["clip,rating\n1,3,5\n2,4,5\n", "clip\tr1\n1\t3\t5\n2\t4\t5\n"])
def test_a_short_header_is_not_always_row_names(tmp_path, text):
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(mp.MirpyError, match="no header"):
        mp.read_ratings(tmp_path / "r.csv")


def test_questions_numbered_otherwise_than_the_clips_are_not_paired(given):
    table = across([f"Q{n + 1}" for n in NUMBERS], participant=PEOPLE)
    with pytest.raises(mp.MirpyError, match="Q2 to Q13"):
        mp.fit_ratings(predictors(NUMBERS), given(table), "mlr")


def test_scales_beside_a_time_are_not_clips(given):
    table = wide(TITLES, ["speed", "beat", "joy", "fear", "awe"], "Piece").assign(timestamp="9:00")
    assert list(mp.read_ratings(given(table)).index) == TITLES


def test_spss_labels_and_declared_missing_values(tmp_path):
    path = tmp_path / "r.sav"
    table = long(NUMBERS, range(5))
    table.loc[len(table)] = [1, 9, -99]
    labels = {"clip": dict(zip(NUMBERS, CLIPS, strict=True)), "rating": {1: "Not at all"}}
    pyreadstat.write_sav(
        table, path, variable_value_labels=labels, missing_ranges={"rating": [-99]}
    )
    assert means(path) == expected()
    questions = [f"How clear is {clip}?" for clip in CLIPS]
    pyreadstat.write_sav(across([f"v{n}" for n in NUMBERS]), path, column_labels=questions)
    assert means(path) == expected()
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(mp.MirpyError, match="SPSS"):
        mp.read_ratings(path)


@pytest.mark.parametrize(
    "form", ["{} - Very clear", "{} (very)", "{}=very", "Very ({})", "{} very"]
)
@pytest.mark.parametrize("shape", [wide, long, across])
def test_answers_with_anchors(given, form, shape):
    assert means(given(shape().replace({n: form.format(n) for n in (1, 7)}))) == expected()


@pytest.mark.parametrize("answer", ["3 or 4", "3-4", "2o"])
def test_an_answer_in_doubt_is_no_anchor(given, answer):
    with pytest.raises(mp.MirpyError, match=r"not a number.*missing="):
        mp.read_ratings(given(wide().replace({7: answer})))


@pytest.mark.parametrize(
    ("code", "missing"), [("#NULL!", None), (-99, -99), (-99, "-99"), ("skipped", [0, "Skipped"])]
)
def test_codes_for_no_answer(given, code, missing):
    table = wide().assign(r6=[code] * 12)
    assert means(given(table), missing=missing) == expected()


def test_a_code_never_blanks_a_clip(given):
    assert means(given(wide(NUMBERS)), missing=9) == expected(NUMBERS)


def test_a_log_with_other_rows_says_which_to_keep(given):
    log = pd.concat([long().assign(zone="play", rating="STARTED"), long().assign(zone="slider")])
    with pytest.raises(mp.MirpyError, match=r"where={'zone': 'slider'}"):
        mp.read_ratings(given(log))
    assert means(given(log), where={"Zone": "slider"}) == expected()


def test_rows_between_the_trials_are_left_out(given):
    log = pd.concat([pd.DataFrame({"participant": PEOPLE}), long()]).assign(frameRate=59.9)
    ratings = mp.read_ratings(given(log))
    assert ratings["rating"].to_dict() == expected()
    assert "5 rows without a clip" in ratings.attrs["reading"]["rating"]


def test_where_takes_numbers_and_lists(given):
    table = given(long(people=["001", "002", "003", "004", "005"]))
    found = mp.read_ratings(table, where={"participant": [1, "2"]})
    np.testing.assert_allclose(found["rating"], VALUES[:, :2].mean(axis=1))


def test_a_file_for_each_participant(tmp_path):
    for number, (who, part) in enumerate(long().groupby("participant")):
        part = (
            part[["clip", "rating"]].astype({"rating": float}).sample(frac=1, random_state=number)
        )
        style = {"sep": ";", "decimal": ",", "header": ["Clip", "Rating"]} if number % 2 else {}
        part.to_csv(tmp_path / f"{who}.csv", index=False, **style)
    (tmp_path / "Ann.log").write_text("no table")
    for source in (tmp_path, sorted(tmp_path.glob("*.csv"))):
        assert means(source) == expected()
        assert "5 raters, a file each" in mp.fit_ratings(predictors(), source, "mlr").summary()
    with pytest.raises(mp.MirpyError, match="listed twice"):
        mp.read_ratings([tmp_path / "Ann.csv"] * 2)
    (tmp_path / "Flo.csv").write_text("clip,score\nclip01,3\n")
    with pytest.warns(mp.MirpyWarning, match=r"no rating of 'rating' in .*Flo\.csv"):
        mp.read_ratings(tmp_path, rating="rating")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clips_in": "column"}, "Did you mean 'columns'"),
        ({"clips_in": "columns", "clip": "clip"}, "no effect"),
        ({"missing": [None]}, "missing must be"),
        ({"where": "block=1"}, "where must map"),
        ({"where": {"clp": 1}}, "Did you mean 'clip'"),
        ({"where": {"clip": "other"}}, "No row.*'clip01'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(mp.MirpyError, match=message):
        mp.read_ratings(wide(), **options)
