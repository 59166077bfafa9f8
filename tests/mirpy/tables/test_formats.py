import json
import random
import warnings
from contextlib import suppress

import numpy as np
import openpyxl
import pandas as pd
import pytest

from mirpy.tables import rows
from mirpy.tables.predictors import read_table
from mirpy.tables.ratings import read_ratings
from mirpy.tables.spreadsheets import protect, unprotect
from operators.errors import MirpyError, MirpyWarning

CLEAN = "file,a,b\n001,1.5,2\nNA,,3.25\nCafé,4,-1\n"
EXPECTED = pd.DataFrame({"file": ["001", "NA", "Café"], "a": [1.5, np.nan, 4], "b": [2, 3.25, -1]})


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("1.5", '"1,5"').replace("3.25", '"3,25"'),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Listening test, May\nDate,2024\n\n" + CLEAN,
        CLEAN.replace("\n", ",,\n\n,,,,\n"),
        CLEAN.replace(",", " , ").replace("Café", '"Café"'),
        CLEAN.replace(",,", ",n/a,").replace("-1", "−1"),
        ",file,a,b\n0,001,1.5,2\n1,NA,,3.25\n2,Café,4,-1\n",
    ],
)
def test_every_way_of_saving_gives_the_same_table(saved, content):
    pd.testing.assert_frame_equal(read_table(saved(content)), EXPECTED)


def test_other_formats_give_the_same_table(tmp_path):
    EXPECTED.to_excel(tmp_path / "t.xlsx", index=False, startrow=2, startcol=1)
    EXPECTED.set_index("file").to_parquet(tmp_path / "t.parquet")
    EXPECTED.to_json(tmp_path / "t.json", orient="records")
    for name in ("t.xlsx", "t.parquet", "t.json"):
        pd.testing.assert_frame_equal(read_table(tmp_path / name), EXPECTED)


@pytest.mark.parametrize("top", ["", "Test\n", "Test, May\n\n"])
def test_a_header_of_unknown_words_is_found(saved, top):
    table = read_table(saved(top + "Stück,Tempo,Puls\n01,1,2\n02,3,4\n"))
    assert table.to_dict("list") == {"Stück": ["01", "02"], "Tempo": [1, 3], "Puls": [2, 4]}


@pytest.mark.parametrize(("page", "name"), [("cp1252", "Café"), ("cp1251", "Медленный вальс")])
def test_a_code_page_is_guessed_aloud_or_given(saved, page, name):
    path = saved(f"file,a\n{name},1\n".encode(page))
    with pytest.warns(MirpyWarning, match=f"line 2.*{page}.*encoding="):
        assert read_table(path)["file"][0] == name
    assert read_table(path, encoding=page)["file"][0] == name


def test_floats_come_back_exactly(saved):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(20, 30)) * 10.0 ** rng.integers(-300, 300, (20, 30))
    values[0, :2] = np.nan, np.inf
    frame = pd.DataFrame(values).rename(columns="x{}".format).assign(warning="", error="")
    frame.loc[3, "error"] = "404"
    frame.insert(0, "file", [f"{n}.wav" for n in range(20)])
    for content in (frame.to_csv(index=False), json.dumps(frame.to_dict("records"))):
        table = read_table(saved(content))
        np.testing.assert_array_equal(table.iloc[:, 1:31], values)
        assert table["error"].dropna().tolist() == ["404"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("file,a\nx,1\ny,2o\nz,3\n", "line 3: '2o' in column 'a'"),
        ("file,a\nx,1_0\ny,2\n", "line 2: '1_0'"),
        ('file,a\nx,"1,250"\ny,2\n', "line 2: '1,250'.*decimal="),
        ("file;a\nx;1.250\ny;2\n", "line 2: '1.250'.*decimal="),
        ("file;a\nx;1,5\ny;2.5\nz;3,5\n", "line 3: '2.5'.*decimal="),
        ("file,a\nx,1,5\ny,2\n", "line 2: '5'.*no header"),
        ('file,a\n"x,1\ny,2\n', "line 2.*quotation"),
        ("x.wav,1\ny.wav,2\n", "line 1.*Add a header"),
        ("file,a,a\nx,1,2\n", "two columns named 'a'"),
        (b"file,a\nZo\xeb Caf\xc3\xa9 \xc3\xb1,1\n", "line 2.*encoding="),
        ("file,a\n", "no table"),
        ("", "no table"),
        (b"PK\x03\x04 and no more", "xlsx"),
    ],
)
def test_a_doubtful_file_is_refused_by_line_and_value(saved, content, message):
    with pytest.raises(MirpyError, match=message):
        read_table(saved(content))


def test_the_decimal_option_settles_it(saved):
    path = saved("file;a\nx;1.250\n")
    assert [read_table(path, decimal=mark)["a"][0] for mark in ".,"] == [1.25, 1250]


@pytest.mark.parametrize("option", [{"sheet": 0}, {"decimal": ";"}, {"encoding": "utf-9"}])
def test_no_option_is_ignored(saved, option):
    with pytest.raises(MirpyError, match=next(iter(option))):
        read_table(saved(CLEAN), **option)


def test_sheets_and_formulas(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "t.xlsx"
    for title, value in (("one", 1), ("two", 2), ("sums", "=1+2")):
        sheet = book.create_sheet(title)
        sheet.append(["file", "a"])
        sheet.append(["x", value])
    book.save(path)
    assert [read_table(path, sheet=sheet)["a"][0] for sheet in (1, "two")] == [1, 2]
    for sheet, message in ((None, "sheet="), ("twoo", "'two'"), ("sums", "row 2.*no stored")):
        with pytest.raises(MirpyError, match=message):
            read_table(path, sheet=sheet)


@pytest.mark.parametrize("limit", ["MAX_TABLE_BYTES", "MAX_TABLE_CELLS"])
def test_a_table_past_the_limits_is_refused(saved, monkeypatch, limit):
    monkeypatch.setattr(rows, limit, 10)
    with pytest.raises(MirpyError, match="too large"):
        read_table(saved(CLEAN))


@pytest.mark.parametrize("name", ["=cmd.wav", "+1.wav", "-a", "@b", "'=c", "'tis.wav", '="x"'])
def test_protected_names_come_back(saved, name):
    assert protect(name)[0] not in "=+-@"
    assert unprotect(protect(name)) == name
    assert read_table(saved(f"file,a\n{protect(name)},1\n"))["file"][0] == name


def test_any_input_gives_a_table_or_our_error(saved):
    rng = random.Random(0)
    pieces = [
        *",,;\t\n\n\r\"' .-[]{}:\0é²",
        "1",
        "2,5",
        "1e999",
        "NA",
        "rater",
        "scale",
        "r1",
        "mean",
    ]
    seeds = [
        CLEAN,
        "clip,r1,r2\na,1,2\nb,2,4\nc,3,3\n",
        "clip,rater,scale,rating\na,x,u,1\na,x,v,2\na,y,u,3\nb,y,u,3\n",
        '[{"file": "a", "x": 1}, {"file": "b", "x": 2.5}]',
    ]
    results = 0
    for _ in range(400):
        text = rng.choice(seeds)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 0, 1, 5]) :]
        path = saved(text.encode(rng.choice(["utf-8", "utf-16", "cp1252"])))
        for read in (read_table, read_ratings):
            with suppress(MirpyError), warnings.catch_warnings():
                warnings.simplefilter("ignore", MirpyWarning)
                results += len(read(path)) > 0
    assert results > 100
