"""A product whose failure modes have warranties of their own: split into covers, and added up again.

A cover is fitted and forecast as a product is, on its own modes' claims, because a compressor ages unlike the
rest of a fridge. Means add. The covers' errors in claims per unit are taken as independent, so the widths of
their ranges add in squares.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from warrantycast.stats.arrays import Floats
from warrantycast.stats.history import ALL_MODES, History
from warrantycast.stats.model.summaries import Curve, Level, Summary
from warrantycast.stats.outlook import Outlook


def with_modes(history: History, modes: Collection[str]) -> History:
    """With these failure modes, which must include all that have a claim."""
    names = tuple(sorted(modes))
    position = np.searchsorted(names, history.modes)
    return replace(history, modes=names, claims=replace(history.claims, mode=position[history.claims.mode]))


def of_modes(history: History, modes: Collection[str]) -> History:
    """With the claims of these failure modes alone."""
    own = np.isin(history.modes, list(modes))[history.claims.mode]
    return with_modes(history.of_claims(own), modes)


def joined_outlook(outlooks: Sequence[Outlook], modes: Sequence[Sequence[str]]) -> Outlook:
    """`modes` names each one's failure modes. The result has them all, in alphabetical order."""
    order = np.argsort([mode for own in modes for mode in own])

    def side_by_side(arrays: Sequence[Floats]) -> Floats:
        return np.concatenate(_padded(arrays, axis=1), axis=2)[..., order]

    lags = _padded([each.lag for each in outlooks], axis=0)
    return Outlook(
        outlooks[0].sold_lots,
        outlooks[0].units,
        np.max([each.warranty for each in outlooks], axis=0),
        side_by_side([each.per_unit for each in outlooks]),
        side_by_side([each.pending for each in outlooks]),
        np.average(lags, axis=0, weights=[each.pending.sum() + 1e-12 for each in outlooks]),
        np.sum(_padded([each.sold_draws for each in outlooks], axis=1), axis=0),
        np.sum(_padded([each.unsold_draws for each in outlooks], axis=1), axis=0),
    )


def joined_summary(summaries: Sequence[Summary]) -> Summary:
    """The first is the standard cover's."""
    means = np.array([each.posterior.mean for each in summaries])
    doubts = np.array([(each.posterior.mean * each.posterior.log_sd) ** 2 for each in summaries])
    curves = {mode: curve for each in summaries for mode, curve in each.curves.items()}
    return replace(
        summaries[0],
        curves=curves | {ALL_MODES: _joined_curve([each.curves[ALL_MODES] for each in summaries])},
        prior=_joined_level([each.prior for each in summaries]),
        posterior=_joined_level([each.posterior for each in summaries]),
        prior_weight=float(np.average([each.prior_weight for each in summaries], weights=doubts)),
        claims=sum(each.claims for each in summaries),
        claims_at_current_rate=sum(each.claims_at_current_rate for each in summaries),
        unit_months=max(each.unit_months for each in summaries),
        warranties_served=float(np.average([each.warranties_served for each in summaries], weights=means)),
        withheld_share=float(np.average([each.withheld_share for each in summaries], weights=means)),
    )


def _joined_curve(curves: Sequence[Curve]) -> Curve:
    probability = np.array(_padded([each.probability for each in curves], axis=0))
    so_far, ages = probability.cumsum(axis=1), np.arange(probability.shape[1])
    low = np.array([each.low.take(ages, mode="clip") for each in curves])
    high = np.array([each.high.take(ages, mode="clip") for each in curves])
    return Curve(probability.sum(axis=0), _end(so_far, low, -1), _end(so_far, high, 1))


def _joined_level(levels: Sequence[Level]) -> Level:
    mean, low, high, log_sd = np.array([(each.mean, each.low, each.high, each.log_sd) for each in levels]).T
    total = float(mean.sum())
    variance = float(np.log1p(mean**2 @ np.expm1(log_sd**2) / total**2))
    ends = float(_end(mean, low, -1)), float(_end(mean, high, 1))
    return Level(total, *ends, float(np.log(total) - variance / 2), float(np.sqrt(variance)))


def _end(means: Floats, ends: Floats, side: int) -> Floats:
    """Of the range of a sum over the first axis."""
    return np.asarray(means.sum(axis=0) + side * np.linalg.norm(ends - means, axis=0))


def _padded(arrays: Sequence[Floats], axis: int) -> list[Floats]:
    """With zeros, to the longest."""
    size = max(each.shape[axis] for each in arrays)
    return [
        np.pad(each, [(0, (size - length) * (place == axis)) for place, length in enumerate(each.shape)])
        for each in arrays
    ]
