import unicodedata

import pytest

from mirpy.tables.names import match_clips
from operators.errors import MirpyError, MirpyWarning


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("clips/a.wav", "a"),
        ("/home/x/clips/a.wav", "clips\\A.WAV"),
        ("./a.wav", "a.mp3"),
        ("Café.wav", unicodedata.normalize("NFD", "café")),
        ("clips/001.wav", 1),
        ("001.wav", 1.0),
        ("Op. 27 no.2.flac", "op. 27 no.2"),
    ],
)
def test_spellings_of_one_clip_match_both_ways(one, other):
    assert match_clips(["x", one], [other, "y"]).pairs == [(1, 0)]
    match = match_clips([other, "y"], ["x", one])
    assert (match.pairs, match.unrated, match.unanalysed) == ([(0, 1)], ["y"], ["x"])


@pytest.mark.parametrize(
    ("one", "other"),
    [("take.1", "take.2"), ("take.1.wav", "take"), ("slow/1.wav", "fast/1.wav"), ("10", "1")],
)
def test_different_clips_do_not_match(one, other):
    assert match_clips([one], [other]).pairs == []


@pytest.mark.parametrize(
    ("table", "rated"),
    [
        (["a.wav", "A.wav"], ["A", "a"]),
        (["a.wav", "a.mp3"], ["a.MP3", "a.WAV"]),
        (["01.wav", "1.wav"], ["1", "01"]),
        (["x/slow/1.wav", "x/fast/1.wav"], ["fast/1", "slow/1"]),
        (["a.wav", "x/a.wav"], ["x/a", "a"]),
    ],
)
def test_the_closer_match_wins(table, rated):
    assert match_clips(table, rated).pairs == [(0, 1), (1, 0)]


@pytest.mark.parametrize("several", [["x/1.wav", "y/1.wav"], ["1.wav", "1.mp3"], ["01", "001"]])
def test_an_ambiguous_match_names_the_candidates(several):
    for sides in ((several, ["1"]), (["1"], several)):
        with pytest.raises(MirpyError, match=f"{several[0]}.*{several[1]}"):
            match_clips(*sides)


def test_a_moved_folder_matches_with_a_warning():
    with pytest.warns(MirpyWarning, match="different folders"):
        match = match_clips(["clips/a.wav", "clips/b.wav"], ["C:\\stim\\b.wav", "C:\\stim\\a.wav"])
    assert match.pairs == [(0, 1), (1, 0)]


def test_row_numbers_are_not_matched_to_numbered_clips():
    with pytest.raises(MirpyError, match="row numbers"):
        match_clips(["1.wav", "2.wav", "3.wav"], range(3))
    assert match_clips(["1.wav", "0.wav"], range(2)).pairs == [(0, 1), (1, 0)]


def test_many_clips_with_one_file_name():
    table = [f"data/{n}/mix.wav" for n in range(5000)]
    match = match_clips(table, [f"{n}/mix" for n in reversed(range(5000))])
    assert match.pairs == [(n, 4999 - n) for n in range(5000)]
