"""The haemodynamic responses and the high-pass of `regressors`, beside nilearn's."""

import warnings

import numpy as np
from nilearn.glm.first_level import compute_regressor, make_first_level_design_matrix

import mirpy as mp

RATE, SECONDS, ONSET, TAIL = 16000, 240, 9.3, 30
INTERVALS = (0.72, 2.0, 3.0)
HIGH_PASS = 1 / 128
FINE = (
    0.002  # seconds; nilearn's own step, a fiftieth of the interval, delays its response a little
)


def stimulus() -> tuple[mp.Audio, np.ndarray, np.ndarray]:
    """A tone whose level changes every few seconds; when it changes; and each RMS."""
    random = np.random.default_rng(0)
    starts = np.r_[0, np.sort(random.uniform(1, SECONDS - 1, 50)).round(1)]
    levels = random.uniform(0.05, 0.7, len(starts))
    times = np.arange(SECONDS * RATE) / RATE
    level = levels[np.searchsorted(starts, times, "right") - 1]
    return mp.Audio(2**0.5 * level * np.sin(2 * np.pi * 1000 * times), RATE), starts, levels


def hits() -> mp.Audio:
    random = np.random.default_rng(1)
    samples = random.normal(0, 1e-4, SECONDS * RATE)
    for start in random.integers(RATE, len(samples) - RATE, 80):
        samples[start : start + 2000] += random.normal(0, 0.2, 2000) * np.exp(
            -np.arange(2000) / 300
        )
    return mp.Audio(samples, RATE)


def compare(what: str, ours: np.ndarray, theirs: np.ndarray) -> float:
    error = np.abs(ours - theirs).max() / np.ptp(theirs)
    print(f"{what:52} r = {np.corrcoef(ours, theirs)[0, 1]:.6f}, largest error {error:.3%}")
    return error


def main() -> None:
    (tone, starts, levels), drum = stimulus(), hits()
    blocks = np.array([starts + ONSET, np.diff(starts, append=SECONDS), levels])
    instants = mp.onsets(drum) + ONSET
    worst: dict[str, list[float]] = {}
    for interval in INTERVALS:
        run = {"interval": interval, "onset": ONSET, "volumes": int((SECONDS + TAIL) / interval)}
        for hrf in ("spm", "glover"):
            cases = {"blocks": mp.regressors(tone, "rms", hrf=hrf, **run)["rms"]}
            cases["events"] = mp.regressors(drum, "onsets", hrf=hrf, **run)["onsets"]
            times = cases["blocks"].index.to_numpy()
            for grid, parts in (("its default step", 50), ("2 ms", round(interval / FINE))):
                width = interval / parts  # an impulse is one step of nilearn's, with an area of 1
                events = np.array([instants, 0 * instants, 0 * instants + 1 / width])
                for case, condition in (("blocks", blocks), ("events", events)):
                    theirs = compute_regressor(condition, hrf, times, oversampling=parts)[0][:, 0]
                    what = f"{case}, {hrf}, TR {interval:g} s, nilearn at {grid}"
                    error = compare(what, cases[case].to_numpy(), theirs)
                    worst.setdefault(f"{case} at {grid}", []).append(error)
        plain = mp.regressors(tone, "rms", **run)["rms"].to_numpy()
        drifts = make_first_level_design_matrix(times, high_pass=HIGH_PASS).to_numpy()
        ours = mp.regressors(tone, "rms", high_pass=HIGH_PASS, **run)["rms"].to_numpy()
        theirs = plain - drifts @ np.linalg.lstsq(drifts, plain)[0]
        worst.setdefault("high-pass", []).append(
            compare(f"high-pass, TR {interval:g} s", ours, theirs)
        )
    print("\nLargest error, as a share of the regressor's range:")
    for case, errors in worst.items():
        print(f"{case:28} {max(errors):.2g}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", mp.MirpyWarning)
    main()
