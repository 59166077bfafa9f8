"""A real Dask cluster on loopback, in processes of its own."""

import logging
from pathlib import Path

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import mirpy as mp
from mirpy.cli import main
from mirpy.corpus.cluster import AHEAD
from tests.mirpy.corpus import hazards
from tests.mirpy.corpus.test_extract import GOOD
from tests.signals import clicks


@pytest.fixture(scope="module")
def client():
    quiet = {
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
        "silence_logs": logging.CRITICAL,
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", **quiet) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.filterwarnings("ignore::mirpy.MirpyWarning")
def test_a_cluster_that_loses_a_worker_equals_the_local_run(client, folder, tmp_path):
    local = mp.extract(folder, hazards.features(tmp_path), workers=0)
    Path("die once 44100").touch()
    pd.testing.assert_frame_equal(
        mp.extract(folder, hazards.features(tmp_path), client=client), local, check_exact=True
    )
    assert not Path("die once 44100").exists()


def test_a_file_that_kills_every_worker_costs_one_row(client, folder, tmp_path):
    Path("die 44100").touch()
    client.cluster.scheduler.allowed_failures = 0
    with pytest.warns(mp.MirpyWarning, match="died"):
        table = mp.extract(GOOD, {"rate": hazards.features(tmp_path)["rate"]}, client=client)
    assert table.rate.fillna(0).tolist() == [8000, 0, 22050]


def test_submission_is_bounded(client, monkeypatch):
    futures, most, submit = [], [], client.submit

    def counting(*args, **kwargs):
        most.append(sum(not future.done() for future in futures))
        futures.append(submit(*args, **kwargs))
        return futures[-1]

    monkeypatch.setattr(client, "submit", counting)
    assert len(mp.extract([clicks(duration=1)] * 30, "lowenergy", client=client)) == 30
    assert max(most) <= 2 * AHEAD


def test_the_command_line_takes_a_schedulers_address(client, folder, capsys):
    outputs = []
    for where in (["--scheduler", client.scheduler.address], ["--workers", "0"]):
        assert main(["analyze", *GOOD, "-f", "pulseclarity", *where]) == 0
        outputs.append(capsys.readouterr().out)
    assert outputs[0] == outputs[1]
