"""Signs that what was read is not what was rated. Every threshold here is our choice."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from mirpy.tables.agreement import MAX_RATERS, Agreement, Floats, agreement

Flags = NDArray[np.bool_]

_CODES = [77, 88, 97, 98, 99, 666, 777, 888, 997, 998, 999, 9998, 9999, 99999, 999999]
CODES = np.array([*_CODES, *(-code for code in _CODES), -9, -1], float)  # for no answer, by custom
SMALL_CODES = np.array([-8, -7, 9], float)  # a predictor may well have these values
FEWEST = 8  # values, to say anything of their scale
FAR = 2  # times the range of the other values
MOST_DERIVED = 100  # raters; in a larger panel, the search for a column of sums takes too long
MOST_NAMED = 3


def coded(values: Floats, codes: Floats = CODES) -> Flags:
    """The values that are a customary code for no answer, and lie well apart from the others."""
    flags = np.zeros(values.shape, bool)
    present = codes[np.isin(codes, values)]
    plain = values[np.isfinite(values) & ~np.isin(values, present)]
    if not len(present) or len(plain) < 2:
        return flags
    low, high = plain.min(), plain.max()
    for code in sorted(present, key=abs):
        gap, span = (code - high if code > 0 else low - code), high - low
        if len(plain) < FEWEST:
            is_apart = abs(code) > 9 and gap >= max(4 * span, 3)
        else:
            # After many answers at the top of a scale, a skipped point shows where it ends.
            is_past_end = code == 9 and (plain == high).sum() >= max(5, len(plain) / 12)
            is_apart = gap >= max(span, 3) or (gap >= 2 and (code < 0 <= low or is_past_end))
        if is_apart:
            flags |= values == code
        else:
            low, high = min(low, code), max(high, code)
    return flags


def far_out(values: Floats) -> Flags:
    """The values beyond a gap that is much wider than the range of those on its near side."""
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) < 5 or np.isfinite(values).sum() < FEWEST:
        return np.zeros(values.shape, bool)
    low, high = len(distinct) // 5, len(distinct) - 1 - len(distinct) // 5
    while True:
        reach = FAR * (distinct[high] - distinct[low])
        wider = (
            int(np.searchsorted(distinct, distinct[low] - reach)),
            int(np.searchsorted(distinct, distinct[high] + reach, "right")) - 1,
        )
        if wider == (low, high):
            return (values < distinct[low]) | (values > distinct[high])
        low, high = wider


def stray_values(values: Floats, flags: Flags, place: Callable[[int, int], str]) -> Iterator[str]:
    """The doubt about the flagged cells, which `place` names by row and column."""
    if flags.any():
        row, column = np.argwhere(flags)[0]
        rest = values[~flags & np.isfinite(values)]
        strays = ", ".join(f"{value:g}" for value in np.unique(values[flags])[:5])
        code = strays if "," not in strays else f"[{strays}]"
        more = f" So are {flags.sum() - 1} more." if flags.sum() > 1 else ""
        yield (
            f"{place(row, column)}: {values[row, column]:g} is far outside the other ratings, "
            f"{rest.min():g} to {rest.max():g}, and was counted as a rating.{more} If it stands "
            f"for no answer, give missing={code}."
        )


def odd_raters(ratings: Floats) -> dict[int, str]:
    """Which columns of ``(clips, raters)`` are unlike raters, and how."""
    full = np.flatnonzero(np.isfinite(ratings).sum(axis=0) >= 5)
    if not 1 < len(full) <= MAX_RATERS:
        return {}
    ratings = ratings[:, full]
    lows, highs = np.nanmin(ratings, axis=0), np.nanmax(ratings, axis=0)
    odd = {}
    for at, column in enumerate(ratings.T):
        others = np.arange(len(full)) != at
        how = _off_scale(column[np.isfinite(column)], lows[others], highs[others])
        if not how and len(full) <= MOST_DERIVED:
            how = _derived(column, ratings[:, others])
        if how:
            odd[int(full[at])] = how
    return odd


def _off_scale(own: Floats, lows: Floats, highs: Floats) -> str:
    """Against the usual range of the other raters, which a few odd ones do not move."""
    low, high = np.quantile(lows, 0.5, method="lower"), np.quantile(highs, 0.5, method="lower")
    span = high - low
    is_beyond = own.min() < low or own.max() > high
    if len(own) >= FEWEST and (own == own.round()).all():
        steps = np.diff(own)
        if (steps == 1).all() or (own.max() > high + 2 and (np.diff(np.sort(own)) == 1).all()):
            return "counts the rows"
    if span < 2 and (lows == lows.round()).all() and np.ptp(own) <= 10 and own.max() <= 10:
        return ""  # raters who keep to two points show no scale
    far = (own < min(low - span, np.quantile(lows, 0.25) - span / 2)) | (own > high + span)
    is_narrow = 0 < np.ptp(own) < span / 8 and len(own) >= FEWEST and (span > 20 or is_beyond)
    is_below = own.max() <= 1 <= lows.min() and (own != own.round()).any()
    if far.mean() > 0.3 or is_narrow or is_below:
        return f"runs from {own.min():g} to {own.max():g}, and the others from {low:g} to {high:g}"
    return ""


def _derived(own: Floats, others: Floats) -> str:
    rows = np.isfinite(own) & (np.isfinite(others).sum(axis=1) > 1)
    own, others = own[rows], others[rows]
    if len(own) < FEWEST or not np.nanstd(others, axis=1).any():
        return ""
    for name, figure in (("sum", np.nansum), ("mean", np.nanmean), ("median", np.nanmedian)):
        derived = figure(others, axis=1)
        if np.allclose(own, derived, 0, 0.051):
            # A good rater equals the median about as often as the others do.
            luck = np.isclose(others, derived[:, None], 0, 0.051).mean() ** len(own)
            if (
                luck < 0.01
                and (name == "sum" or others.shape[1] > 3 or (own % 1).any())
                and np.ptp(own) > 1
            ):
                return f"is the {name} of the others"
    return ""


def disagreement(ratings: Floats, raters: Sequence[str], figures: Agreement) -> Iterator[str]:
    """The doubt if the raters contradict each other, or one of them all the rest."""
    alpha = figures["cronbach_alpha"]
    if alpha is None or len(ratings) < 5:
        return
    r, shared = _with_the_rest(ratings)
    if alpha < -0.005 and (figures["mean_correlation"] or 0) < 0:
        yield (
            f"The raters' agreement is negative (alpha {alpha:.2f}), and "
            f"{raters[int(r.argmin())]!r} agrees least. If clips and raters are the wrong way "
            "round, give clips_in=. Otherwise look for a reversed scale, or a column that is "
            "no rater."
        )
        return
    # Fisher's z, at a level that chance seldom reaches in a panel of a hundred.
    against = (r < -0.5) & (np.arctanh(r.clip(-0.999, 0)) * np.sqrt((shared - 3).clip(0)) < -3.3)
    for at in np.flatnonzero(against)[:MOST_NAMED]:
        yield (
            f"The agreement of {raters[at]!r} with the other raters is negative (r = {r[at]:.2f}). "
            "If the scale was reversed, turn it round, or leave the rater out."
        )


def _with_the_rest(ratings: Floats) -> tuple[Floats, Floats]:
    """Each rater's correlation with the mean of the others, and on how many clips."""
    given = np.isfinite(ratings)
    both = given & (given.sum(axis=1, keepdims=True) > 1)
    shared = both.sum(axis=0).astype(float)
    with np.errstate(all="ignore"):
        rest = (np.nansum(ratings, 1, keepdims=True) - ratings) / (given.sum(1, keepdims=True) - 1)
        x, y = (
            np.where(both, v - np.where(both, v, 0).sum(0) / shared, 0) for v in (ratings, rest)
        )
        r = (x * y).sum(axis=0) / np.sqrt((x**2).sum(axis=0) * (y**2).sum(axis=0))
    return np.where(np.isfinite(r), r, 0), shared


def agreement_both_ways(ratings: Floats) -> tuple[float, float] | None:
    """The raters' mean correlation as read and transposed, if the transposed table agrees more."""
    if min(ratings.shape) < 4 or ratings.size < 30:
        return None
    read, turned = agreement(ratings), agreement(ratings.T)
    r, turned_r = read["mean_correlation"] or 0, turned["mean_correlation"] or 0
    is_better = turned_r > r and (turned["cronbach_alpha"] or 0) > max(
        read["cronbach_alpha"] or 0, 0.6
    )
    return (r, turned_r) if is_better else None
