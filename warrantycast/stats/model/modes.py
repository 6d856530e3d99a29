"""How a product's claims divide among its failure modes, by lot and by age.

Given a claim on lot l at age a, its mode m is multinomial, as in competing risks (Cox 1959):

    p(m | l, a) = r(l, m) s(a, m) / z(l, a),    z(l, a) = sum over m of r(l, m) s(a, m)

s is the typical lot's shares by age, and r a lot's rate ratio in each mode; mode_patterns.py fits each
given the other, in turn (backfitting). z, scaled to a mean of 1 over the ages, is the `mix_factor`. Shares of
the product's forecast add up to it by construction, and a rare mode borrows the shape of the rest.

With relatives (the family or the predecessor), s starts from their shares q(a, m), times the gamma-Poisson
ratio (n + k) / (e + k): n is the product's claims of the mode, e those that q expects, and k LEVEL_CLAIMS.
A wear-out that the product is too young to show has n and e near 0, and so keeps its place.

The history's known rises k(l, a, m) multiply r s, and the mix factor keeps what they add to a lot's level.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from warrantycast.stats.arrays import Floats, summed_into
from warrantycast.stats.history import UNSPECIFIED_MODE, History
from warrantycast.stats.model.mode_patterns import (
    EVEN_CLAIMS,
    SLOPE_SD,
    SharePrior,
    log_ages,
    normalised,
    ratios_by_lot,
    shares_by_age,
)
from warrantycast.stats.rises import rise_factors

LEVEL_CLAIMS = 2.0
"""Gamma shape of a mode's level about its relatives': a spread of 70%. By judgement."""

RELATED_SLOPE_SD = 0.3
"""Of a mode's Weibull shape about the same mode's in its relatives. By judgement."""

MOST_BORROWED = 30
"""Of the relatives' modes, the commonest so many."""

MOST_ROUNDS = 10
SETTLED = 0.05
"""Backfitting ends when no log ratio moves by this much. By judgement."""

ModeAges = Mapping[str, Floats]
"""By failure mode: traced claims by age."""


@dataclass(frozen=True)
class ModeShares:
    shares: Floats
    """By lot, age and mode. With known rises, the lots run on past those sold."""
    mix_factor: Floats
    """By lot and age: how a lot's mix of modes bends its curve. With more wear-out, it ends higher."""
    claims: float
    """How many claims they rest on."""

    def reaching(self, lots: int, ages: int) -> Self:
        """Later lots and ages keep the figures of the last."""
        index = np.ix_(
            np.arange(lots).clip(max=len(self.mix_factor) - 1),
            np.arange(ages).clip(max=self.mix_factor.shape[1] - 1),
        )
        return replace(self, shares=self.shares[index], mix_factor=self.mix_factor[index])


def mode_ages(history: History) -> ModeAges:
    return dict(zip(history.modes, _by_age_and_mode(history).T, strict=True))


def with_modes_of(history: History, relatives: ModeAges) -> History:
    """The history with the modes that its relatives have had at ages within its warranty, seen here or not.

    Nothing is added where its claims name no modes: theirs are hidden among those.
    """
    own = {history.modes[mode] for mode in np.unique(history.claims.mode)}
    claims = Counter({mode: by_age[: history.ages].sum() for mode, by_age in sorted(relatives.items())})
    theirs = {mode for mode, count in claims.most_common(MOST_BORROWED) if count}
    if own == {UNSPECIFIED_MODE} or theirs <= own | {UNSPECIFIED_MODE}:
        return history
    modes = tuple(sorted(own | (theirs - {UNSPECIFIED_MODE} if own else theirs)))
    position = np.searchsorted(modes, history.modes)
    return replace(history, modes=modes, claims=replace(history.claims, mode=position[history.claims.mode]))


def mode_shares(history: History, others: ModeAges) -> ModeShares:
    """Past the ages that it or its relatives have seen, the shares go on as those of Weibull modes would."""
    claims, lots, ages, modes = history.claims, history.months, history.ages, len(history.modes)
    total = float(claims.count.sum() + modes * EVEN_CLAIMS)
    rises = rise_factors(history.rises, lots, ages, history.modes)
    if modes == 1:
        return ModeShares(np.ones(rises.shape), rises[..., 0], total)

    prior, by_lot = _prior(history, others), np.ones((lots, modes))
    lot = np.where(claims.traced, claims.lot, 0)
    risen = rises[lot, np.minimum(claims.failed - lot, ages - 1), claims.mode]
    for _ in range(MOST_ROUNDS):
        # Only old lots have reached high ages, so what sets lots apart is first taken out of their claims.
        even = replace(claims, count=claims.count / by_lot[lot, claims.mode] / risen)
        own = _by_age_and_mode(replace(history, claims=even))
        by_age = shares_by_age(own, prior)
        before, by_lot = by_lot, _ratios_by_lot(history, by_age, by_lot, rises)
        if np.abs(np.log(by_lot / before)).max() < SETTLED:
            break
    by_lot = by_lot.take(range(len(rises)), axis=0, mode="clip")
    usual = by_lot[:, None] * by_age
    mix_factor = ages * normalised(by_lot @ by_age.T) * ((usual * rises).sum(axis=2) / usual.sum(axis=2))
    return ModeShares(normalised(usual * rises), mix_factor, total)


def _prior(history: History, others: ModeAges) -> SharePrior:
    own = history.claims_by_mode()
    alone, theirs = SharePrior.vague(own, history.ages), np.zeros((history.ages, len(own)))
    for mode, name in enumerate(history.modes):
        by_age = others.get(name, np.zeros(0))[: history.ages]
        theirs[: len(by_age), mode] = by_age
    if (known := theirs.any(axis=0)).sum() == 0:
        return alone

    shares = shares_by_age(theirs[:, known], SharePrior.vague(theirs.sum(axis=0)[known], history.ages))
    so_far = _ages_of_claims(history) @ shares
    # A mode that they lack is taken to age like those of theirs that come at the product's ages.
    centre = np.exp(np.log(shares / so_far) @ so_far)[:, None] * alone.shares
    centre[:, known] = shares * (own[known] + LEVEL_CLAIMS) / (own.sum() * so_far + LEVEL_CLAIMS)

    log_age = log_ages(history.ages)[:, None]
    mean_age = (theirs * log_age).sum(axis=0) / np.maximum(theirs.sum(axis=0), 1e-9)
    their_variance = 1 / (SLOPE_SD**-2 + (theirs * (log_age - mean_age) ** 2).sum(axis=0))
    return SharePrior(
        normalised(centre),
        own + LEVEL_CLAIMS,
        np.where(known, 1 / (RELATED_SLOPE_SD**2 + their_variance), alone.slope_precision),
    )


def _ages_of_claims(history: History) -> Floats:
    """The share of the claims so far at each age. Untraced ones are as old as the units in the field."""
    in_field = normalised((history.in_service() * history.seen()).sum(axis=0) + 1e-9)
    return normalised(history.chart().sum(axis=0) + (history.untraced().sum() + 1) * in_field)


def _ratios_by_lot(history: History, by_age: Floats, before: Floats, rises: Floats) -> Floats:
    """By lot and mode. An untraced claim is given a typical age, so it still shows a mode on the rise."""
    claims, typical = history.claims, _ages_of_claims(history) @ by_age
    lot = np.where(claims.traced, claims.lot, np.maximum(claims.failed - history.ages // 2, 0))
    likely = np.where(claims.traced[:, None], by_age[claims.failed - lot], typical)
    likely *= rises[lot, claims.failed - lot]
    likely /= (likely * before[lot]).sum(axis=1, keepdims=True)
    observed = np.zeros((history.months, len(typical)))
    np.add.at(observed, (lot, claims.mode), claims.count)
    return ratios_by_lot(observed, summed_into(history.months, lot, claims.count[:, None] * likely))


def _by_age_and_mode(history: History) -> Floats:
    traced, counts = history.claims.where(history.claims.traced), np.zeros((history.ages, len(history.modes)))
    np.add.at(counts, (traced.failed - traced.lot, traced.mode), traced.count)
    return counts
