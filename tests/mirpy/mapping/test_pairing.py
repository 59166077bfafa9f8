"""Each row of the predictors meets its own rating, whatever became of the row numbers."""

import numpy as np
import pandas as pd
import pytest

import mirpy as mp
from mirpy.cli import main
from tests.mirpy.tables.study import (
    CLIPS,
    MEANS,
    NUMBERS,
    PEOPLE,
    TRUTH,
    across,
    long,
    predictors,
    wide,
)

RATED = pd.Series(MEANS, NUMBERS)
TABLE = predictors(NUMBERS)
R2 = pytest.approx(np.corrcoef(TRUTH, MEANS)[0, 1] ** 2)
CHANGES = {
    "as it is": lambda table: table,
    "sorted": lambda table: table.sort_values("x"),
    "reversed": lambda table: table[::-1],
    "joined": lambda table: pd.concat([table[6:].reset_index(drop=True), table[:6]]),
    "renumbered": lambda table: table.sort_values("x").set_axis(NUMBERS),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("header", ["file", "Filename", "stimulus", "piece"])
def test_a_column_of_clips_outranks_the_row_numbers(change, header, tmp_path):
    table = CHANGES[change](TABLE.rename(columns={"file": header}))
    table.to_csv(tmp_path / "p.csv")
    table.to_parquet(tmp_path / "p.parquet")
    for source in (table, tmp_path / "p.csv", tmp_path / "p.parquet"):
        model = mp.fit_ratings(source, RATED, "mlr")
        assert model.r2 == R2
    fitted = model.clips.fitted[table[header]]
    assert model.predict(table).to_list() == pytest.approx(fitted.to_list())


@pytest.mark.parametrize("rows", [slice(1, None), [0, 1, 2, 4, 5, 6, 7, 9, 11]])
def test_a_filtered_table_keeps_its_pairs(rows):
    with pytest.warns(mp.MirpyWarning, match="Ratings without a clip"):
        model = mp.fit_ratings(TABLE.iloc[rows], RATED, "mlr")
    np.testing.assert_allclose(model.clips.rated, MEANS[rows])


def test_ratings_and_groups_taken_from_the_table_go_by_its_rows():
    table = TABLE.assign(y=MEANS, piece=np.arange(12) // 2).sort_values("x")
    assert mp.fit_ratings(table, table.y, "mlr", predictors="x").r2 == R2
    one, other = (
        mp.fit_ratings(table, RATED, "mlr", predictors="x", groups=groups).cv_r2
        for groups in (table.piece, "piece")
    )
    assert one == other


def test_row_numbers_do_not_stand_in_for_names_that_match_nothing():
    with pytest.raises(mp.MirpyError, match="no clip name in common"):
        mp.fit_ratings(predictors().sort_values("x"), RATED, "mlr")


def test_two_numberings_are_an_error():
    table = pd.DataFrame({"Nummer": NUMBERS, "x": TRUTH}).sort_values("x").set_axis(NUMBERS)
    with pytest.raises(mp.MirpyError, match="row labels or by 'Nummer'"):
        mp.fit_ratings(table, RATED, "mlr")


@pytest.mark.parametrize("method", ["mlr", "ridge"])
def test_a_code_among_the_predictors_is_named(method):
    coded = TABLE.assign(x=TABLE.x.mask(TABLE.index == 2, -99))
    with pytest.warns(mp.MirpyWarning, match="'x' is -99 for 'stim/3.wav'"):
        mp.fit_ratings(coded, RATED, method)
    with pytest.warns(mp.MirpyWarning, match="'x' is -99 for 'stim/3.wav'"):
        mp.fit_ratings(TABLE, RATED, method).predict(coded[2:3])


def test_a_tempo_of_99_is_no_code():
    mp.fit_ratings(TABLE.assign(tempo=[99, *range(140, 162, 2)]), RATED, "mlr")


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (wide(raters=PEOPLE), ["--raters"]),
        (wide(raters=PEOPLE).assign(bpm=120), ["--raters", ",".join(PEOPLE)]),
        (wide().assign(r6=-99, r7=98), ["--missing", "-99", "--missing", "98"]),
        (across(ID=range(5)), ["--clips-in", "columns"]),
        (pd.concat([long().assign(q="a b"), long().assign(q="c", rating=1)]), ["--where", "q=a b"]),
    ],
)
def test_the_command_line_has_the_options(table, flags, tmp_path, capsys):
    table.to_csv(tmp_path / "r.csv", index=False)
    predictors(CLIPS).to_csv(tmp_path / "p.csv", index=False)
    files = [str(tmp_path / name) for name in ("p.csv", "r.csv")]
    assert main(["fit", *files, "--method", "mlr", *flags]) == 0
    printed, said = capsys.readouterr()
    assert printed.startswith("Ratings: 12 clips")
    assert f"R² = {R2.expected:.3f}" in printed
    assert not said
    if flags == ["--raters"]:
        assert main(["fit", "--raters", *files, "--method", "mlr"]) == 0


def test_the_command_line_words_its_remedies_as_flags(tmp_path, capsys):
    predictors().to_csv(tmp_path / "p.csv", index=False)
    for who, part in long().groupby("participant"):
        part.replace({7: -99}).to_csv(tmp_path / f"r{who}.csv", index=False)
    main(["fit", str(tmp_path / "p.csv"), *map(str, tmp_path.glob("r*.csv")), "--method", "mlr"])
    assert "--missing=-99" in capsys.readouterr().err
