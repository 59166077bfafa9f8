from collections import Counter

import numpy as np
import pytest

import mirpy as mp
from operators.graph import plan
from tests.signals import clicks

AUDIO = clicks(104, duration=5, jitter=0.015)


@pytest.fixture(scope="module")
def swept():
    return mp.sweep(AUDIO, "pulseclarity").iloc[0]


def test_the_flowchart_has_every_path():
    counts = Counter(path.settings["descriptor"] for path in mp.paths("pulseclarity").values())
    periodic = dict.fromkeys(
        ["MAX", "MIN", "KURT", "TEMP", "ENTR1", "ENTR2", "HARM1", "HARM2"], 441
    )
    assert counts == periodic | {"ART": 1, "ATT1": 8, "VAR": 8, "ATT2": 16}
    assert 3561 < mp.paths("pulseclarity").node_count < 5000


def test_swept_columns_equal_the_same_paths_alone(swept):
    paths = mp.paths("pulseclarity")
    sample = np.random.default_rng(0).choice(list(paths)[:-33], 60, replace=False)
    for name in [*sample, *list(paths)[-33:]]:
        mp.cache.clear()
        alone = mp.pulseclarity(AUDIO, **paths[name].settings)
        assert swept[name] == pytest.approx(alone, rel=1e-9, nan_ok=True), name
        assert float(paths[name].node.bind(AUDIO)) == pytest.approx(alone, rel=1e-9, nan_ok=True)


def test_each_distinct_node_is_computed_once(monkeypatch):
    sent, send = Counter(), plan._Run.send

    def counting(run, index, block):
        sent[run.steps[index].node] += block.last
        send(run, index, block)

    monkeypatch.setattr(plan._Run, "send", counting)
    mp.sweep(AUDIO, "pulseclarity")
    assert len(sent) == mp.paths("pulseclarity").node_count
    assert set(sent.values()) == {1}


def test_the_tables_of_the_paper_by_name(swept):
    table = mp.sweep(AUDIO, "table1").iloc[0]
    assert [name.split("/")[-1] for name in table.index] == ["MIN", "KURT", "HARM1", "ENTR2", "MIN"]
    assert table.iloc[0] == pytest.approx(mp.pulseclarity(AUDIO, "Min", "Klapuri99"))
    np.testing.assert_allclose(table, swept[table.index])
    assert [p.settings["descriptor"] for p in mp.paths("table2").values()] == [
        "MIN",
        "TEMP",
        "ENTR1",
    ]


def test_restrictions_keep_names_and_save_work():
    few = mp.paths("pulseclarity", curve="klapuri", descriptor=["MIN", "VAR"], sum=["before", None])
    assert len(few) == 2 * 2 * 3 * 3 + 2
    assert set(few) < set(mp.paths("pulseclarity"))
    assert few.node_count < 120
    assert few.switches["curve"] == ["Klapuri"]


@pytest.mark.parametrize(
    ("graph", "restrictions", "message"),
    [
        ("pulseclarity", {"curves": "flux"}, "Did you mean 'curve'.*Valid: .*descriptor"),
        ("pulseclarity", {"sum": "befor"}, "Valid: before, adjacent, after"),
        ("pulseclarity", {"curve": "flux", "sum": "after"}, "No path meets"),
        ("clarity", {}, "Did you mean 'pulseclarity'"),
        (["flux/reson1/MINN"], {}, "Did you mean 'flux/reson1/MIN'"),
        (mp.RMS(mp.Audio()), {}, "End the graph in a descriptor"),
    ],
)
def test_mistakes_list_what_is_valid(graph, restrictions, message):
    with pytest.raises(mp.MirpyError, match=message):
        mp.sweep(AUDIO, graph, **restrictions)


def test_switches_in_the_options_of_a_function():
    graph = mp.tempo.node(
        mp.Audio(), bands=mp.Switch("bands", [4, 8]), log=mp.Switch("log", [False, True])
    )
    row = mp.sweep(AUDIO, graph, bands=8).iloc[0]
    assert row.to_dict() == {
        "bands=8/log=False": mp.tempo(AUDIO, bands=8),
        "bands=8/log=True": mp.tempo(AUDIO, bands=8, log=True),
    }


def test_an_undefined_predictor_costs_no_other_column():
    with pytest.warns(mp.MirpyWarning, match="values are NaN") as caught:
        row = mp.sweep(clicks(duration=0.45), "pulseclarity").iloc[0]
    assert len(caught) == 1
    assert np.isnan(row["flux/reson1/MIN"])
    assert row[["ART", "bins/ATT1"]].gt(0).all()


def test_the_words_of_a_call_restrict_a_sweep_too():
    words = {
        "curve": "SpectralFlux",
        "resonance": ["off", "vanNoorden"],
        "descriptor": "MinAutocor",
    }
    assert list(mp.paths(**words)) == ["flux/none/MIN", "flux/reson2/MIN"]


def test_a_sweeps_name_conflicts_with_the_options_that_it_stands_for():
    with pytest.raises(mp.MirpyError, match="conflict"):
        mp.pulseclarity.node("a.wav", scale="linear", log=True)
    with pytest.raises(mp.MirpyError, match="no effect"):
        mp.pulseclarity.node("a.wav", curve="flux", rises="hwr")


def test_the_papers_tempo_is_swept_on_request():
    fixed = {"separation": 2, "k": "best", "weighting": True, "feature": "perceived_tempo"}
    table = mp.sweep(AUDIO, "speed", tempo_method="paper", **fixed)
    [name] = table.columns
    assert "paper" in name.split("/")
    assert table[name].item() == mp.perceived_tempo(AUDIO, tempo_method="paper")
    assert mp.sweep(AUDIO, [name]).equals(table)


def test_a_long_sweep_gives_each_column_its_own_path():
    """It is run curve by curve, and so not in the order of its columns."""
    audio, paths = clicks(104, duration=17, jitter=0.015), mp.paths(descriptor=["MAX", "VAR"])
    swept = mp.sweep(audio, paths).iloc[0]
    for name in [*list(paths)[::50], *list(paths)[-8:]]:
        assert swept[name] == pytest.approx(float(paths[name].node.bind(audio)), rel=1e-6)
