import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from operators.audio.source import Audio
from operators.curves.arithmetic import HWR, Diff, Log, Mix
from operators.curves.channels import Sum
from operators.curves.frames import Frames
from operators.curves.smoothing import Smooth
from operators.envelopes.envelope import Envelope
from operators.envelopes.rms import RMS
from operators.errors import MirpyError, MirpyWarning
from operators.graph import (
    Kind,
    Local,
    Node,
    Operator,
    Plan,
    Signal,
    Streaming,
    cache,
    compute,
    stages,
)
from operators.spectral.levels import AdaptiveLevel, SoundLevel
from operators.spectral.spectrum import Spectrum
from tests.signals import clicks

SEEN = []


class Spy(Local):
    """Passes blocks on, and records how many of its earlier ones are still alive."""

    source: Node
    name: str = ""

    def apply(self, block):
        values = block.values.copy()
        SEEN.append((self.name, weakref.ref(values), sum(r() is not None for _, r, _ in SEEN)))
        return block.replace(values)


class Highest(Streaming):
    source: Node
    makes = Kind.VALUE

    def start(self, head):
        peaks = []

        def process(block):
            peaks.append(block.values.max())
            if block.last:
                yield Signal(np.max(peaks))

        return process


class Scaled(Local):
    source: Node
    by: Node
    whole = 1

    def apply(self, block, by):
        return block.replace(block.values / by.values)


class Refusal(Operator):
    source: Node

    def apply(self, signal):
        raise MirpyError("Never.")


@pytest.fixture(autouse=True)
def forget():
    SEEN.clear()
    limit = cache.limit
    yield
    cache.limit = limit


def test_building_computes_nothing():
    node = Diff(Spy(RMS(clicks())))
    _ = repr(node), str(node), hash(node), Plan([node])
    assert not SEEN


def test_a_shared_node_is_computed_once():
    cache.limit = 0
    compute(Diff(Spy(RMS(clicks()))), Log(Spy(RMS(clicks()))))
    assert len(SEEN) == 1


def test_a_result_is_freed_after_its_last_reader():
    audio = clicks()
    compute(*(Highest(Spy(RMS(audio), name)) for name in "abc"))
    assert [alive for *_, alive in SEEN] == [0, 0, 0]


def test_a_wide_signal_is_never_held_whole():
    compute(Sum(HWR(Diff(Spy(Envelope(clicks(), "Spectro"))))), block_size=4000)
    assert len(SEEN) > 20
    assert max(alive for *_, alive in SEEN) <= 2


@pytest.mark.parametrize("block_size", [37, 1600, 12345])
@pytest.mark.parametrize("rate", [8000, 11025])
def test_block_size_changes_nothing(block_size, rate):
    audio = clicks(rate=rate, duration=3)
    levels = Log(Envelope(audio, "Bands"))
    rises = Mix(HWR(Diff(levels)), levels)
    nodes = (
        rises,
        Sum(Smooth(rises, 7), 3),
        RMS(Frames(audio, 0.01, 0.3)),
        Frames(RMS(audio), 1, 0.3),
    )
    whole = compute(*nodes)
    cache.clear()
    for one, other in zip(whole, compute(*nodes, block_size=block_size), strict=True):
        np.testing.assert_allclose(other, one, rtol=1e-5, atol=1e-6)
        np.testing.assert_array_equal(other.times, one.times)


@pytest.mark.parametrize("spool_bytes", [0, 10**6, 10**9])
def test_blocks_wait_for_a_statistic_of_the_whole(monkeypatch, spool_bytes):
    monkeypatch.setattr(stages, "SPOOL_BYTES", spool_bytes)
    bins = Envelope(clicks(), "Spectro")
    scaled, plain = compute(Scaled(bins, Highest(bins)), bins, block_size=9000)
    np.testing.assert_array_equal(scaled, plain.values / plain.values.max())


def test_results_are_kept_between_calls_and_are_read_only():
    first = Diff(Spy(RMS(clicks()))).compute()
    again = Diff(Spy(RMS(clicks()))).compute()
    Log(Spy(RMS(clicks()))).compute()
    assert len(SEEN) == 1
    assert not first.values.flags.writeable
    assert not again.values.flags.writeable


def test_the_cache_keeps_to_its_limit_and_drops_the_oldest():
    cache.limit = 10_000
    nodes = [Spy(RMS(clicks(bpm)), "clicks") for bpm in (60, 80, 100, 120)]
    for node in [*nodes, nodes[-1]]:
        node.compute()
        assert 0 < cache.size <= 10_000
    assert len(SEEN) == 4
    nodes[0].compute()
    assert len(SEEN) == 5


def test_one_failure_spares_the_other_targets():
    curve = RMS(clicks())
    failed, fine = Plan([Diff(Refusal(curve)), Diff(curve)]).run()
    assert isinstance(failed, MirpyError)
    assert fine.kind is Kind.ONSET_CURVE
    with pytest.raises(MirpyError, match="Never"):
        compute(Refusal(curve), curve)


def test_doubts_are_one_warning_each_call_at_the_callers_line():
    silence = Audio(np.zeros(8000), 8000)
    for _ in range(2):
        with pytest.warns(MirpyWarning, match="silent") as caught:
            compute(RMS(silence), Envelope(silence, "Spectro"))
        assert [warning.filename for warning in caught] == [__file__]


def test_threads_agree():
    nodes = [Diff(RMS(clicks(bpm))) for bpm in (60, 90)] * 4
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(np.asarray, nodes))
    cache.clear()
    np.testing.assert_array_equal(results, [np.asarray(node) for node in nodes])


def test_operators_that_wait_for_one_signal_share_one_copy(monkeypatch):
    spools, add = set(), stages.Spool.add
    monkeypatch.setattr(
        stages.Spool, "add", lambda spool, *entry: (spools.add(spool), add(spool, *entry))
    )
    spectrum = Spectrum(clicks())
    compute(SoundLevel(spectrum), AdaptiveLevel(spectrum), block_size=9000)
    assert len(spools) == 1
