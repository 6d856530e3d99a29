"""One group of claims against the rest, inside a finding's lots, months or ages.

The group's share of the claims is fitted with a free effect on those cells. The fit without that effect is
the usual share. With b the effect on the logit, and D the binomial deviance of the group's count:

    expected = the finding's expected claims * the share of its claims with known values * the usual share
    1 / z^2  = 1 / D + v / b^2

v is the part of b's variance that more claims would not remove: the share varies between ordinary lots and
months, and the usual one is estimated. This is Wald's test where claims are many, and keeps the likelihood
ratio's power where they are few.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from warrantycast.stats.arrays import Bools, Floats
from warrantycast.stats.detection.baseline import fit_baseline, rate_counts
from warrantycast.stats.detection.causes.pool import Pool, Segment, attributes_of
from warrantycast.stats.detection.causes.screen import signed_root
from warrantycast.stats.detection.evidence import TINY
from warrantycast.stats.detection.finding import Finding, Group
from warrantycast.stats.detection.identity import LEVEL_KINDS
from warrantycast.stats.detection.measure import effect_sd, ratio_of
from warrantycast.stats.detection.shift import Axis, Shift
from warrantycast.stats.detection.terms import SHIFT_SD
from warrantycast.stats.history import ALL_MODES

RANGE_WIDTH = 3.29
"""Of a 90% range, in standard deviations."""


@dataclass(frozen=True)
class Case:
    """A finding's claims, or a part of them, as they are to be explained."""

    pool: Pool
    extent: Shift
    other_shifts: Sequence[Shift]
    """The product's other shifts that move a share: one in all units does not."""
    expected: Floats
    """By lot and age, had nothing changed."""
    log_sd: float
    """Of the finding's ratio."""
    has_past: bool
    """False for a product's level, where no earlier claims show what is usual for a value."""

    @classmethod
    def of(cls, finding: Finding, pool: Pool, other_shifts: Sequence[Shift]) -> "Case":
        assert finding.scope
        chart, ratio = pool.chart, finding.ratio
        mode = None if finding.mode == ALL_MODES else chart.modes.index(finding.mode)
        return cls(
            pool.of_mode(finding.mode),
            finding.scope.extent,
            [shift for shift in other_shifts if shift.within],
            rate_counts(chart, mode).exposure * finding.scope.usual,
            float(np.log(ratio.high / ratio.low) / RANGE_WIDTH) if ratio.low else 1,
            finding.kind not in LEVEL_KINDS,
        )

    @property
    def sign(self) -> int:
        return 1 if self.extent.worse else -1

    @cached_property
    def cells(self) -> Bools:
        return self.pool.chart.cells_of(self.extent)

    @cached_property
    def observed(self) -> Floats:
        return self.pool.cells()

    def holds(self, pool: Pool) -> Bools:
        """By row of its claims: whether it is in the finding's cells, or untraced in one of their months."""
        months = pool.chart.by_month(self.cells.astype(float)) > 0
        return np.asarray(np.concatenate([self.cells.ravel(), months])[pool.claims.place])

    def total(self, by_cell: Floats) -> float:
        return float(by_cell[self.cells].sum())


@dataclass(frozen=True)
class Contrast:
    """The arrays are by lot and age."""

    case: Case
    segments: Sequence[Segment]
    by_rate: bool
    observed: Floats
    known: Floats
    """The claims that the group is a share of."""
    usual_share: Floats
    effect: float
    """On the logit of the share."""
    effect_sd: float
    z: float
    """Positive where the group has moved the finding's way more than the rest."""
    log_likelihood: float
    """What the group gains on an even change, by the counts alone, so that groups can be compared."""

    @cached_property
    def all_expected(self) -> Floats:
        """Of the claims with known values. Files often gain an attribute part of the way through."""
        case, chart = self.case, self.case.pool.chart
        overall = (case.total(self.known) + TINY) / (case.total(case.observed) + TINY)
        if case.extent.axis is Axis.LOT:
            share = (self.known.sum(axis=1) + overall) / (case.observed.sum(axis=1) + 1)
            return np.asarray(case.expected * share[:, None])
        share = (chart.by_month(self.known) + overall) / (chart.by_month(case.observed) + 1)
        return np.asarray(case.expected * chart.by_cell(share))

    @property
    def expected(self) -> Floats:
        return self.all_expected * self.usual_share

    @property
    def excess_share(self) -> float:
        """The part of the finding's excess that the group holds. It is 1 where nothing else has any."""
        case = self.case
        own = case.sign * case.total(self.observed - self.expected)
        return max(own, 0) / max(case.sign * case.total(self.known - self.all_expected), own, TINY)

    def group(self) -> Group:
        return self._group(self.segments[0], self.observed, self.usual_share)

    def others(self) -> Group:
        return self._group((), self.known - self.observed, 1 - self.usual_share)

    def inside(self) -> Case:
        return replace(
            self.case,
            pool=self.case.pool.among(*self.segments),
            expected=self.expected,
            log_sd=self._log_sd(self.observed, self.usual_share),
        )

    def outside(self) -> Case:
        pool = self.case.pool.outside(*self.segments)
        return replace(self.case, pool=pool, expected=self.all_expected - self.expected)

    def _group(self, values: Segment, claims: Floats, usual_share: Floats) -> Group:
        observed, expected = self.case.total(claims), self.case.total(self.all_expected * usual_share) + TINY
        ratio = ratio_of(observed, expected, self._log_sd(claims, usual_share))
        return Group(values, observed, expected, ratio, "rate" if self.by_rate else "share")

    def _log_sd(self, claims: Floats, usual_share: Floats) -> float:
        """The group's ratio is the finding's times its change of share, and the two are independent."""
        case = self.case
        share = case.total(claims + self.known * usual_share) / (2 * case.total(self.known) + TINY)
        return float(np.hypot(case.log_sd, (1 - share) * self.effect_sd))


def contrast(case: Case, *segments: Segment) -> Contrast:
    attributes = attributes_of(segments)
    chart, by_rate = case.pool.chart, case.pool.has_units(attributes)
    known = case.pool.knowing(attributes)
    group = known.among(*segments)
    counts = known.counts(group, by_rate, case.has_past)
    fit = fit_baseline(chart, counts, [*case.other_shifts, case.extent], fresh_months=0)
    shifted = fit.terms.covariance_of(chart, [case.extent], fit.variances) @ fit.score
    usual_share = counts.rate(fit.level + fit.axes.to_cells(fit.effects() - shifted))
    untraced = counts.untraced_exposure * fit.rates
    untraced *= chart.by_cell(counts.untraced / (chart.by_month(untraced) + TINY))

    compared = counts.traced + untraced, counts.exposure * usual_share, counts.exposure
    deviance = float(signed_root(*(np.asarray(case.total(each)) for each in compared)) ** 2)
    information = (counts.exposure * fit.rates * (1 - fit.rates) + TINY * chart.exposure) * case.cells
    effect = float(fit.axes.from_cells(information) @ shifted / information.sum())
    sd = effect_sd(fit, [case.extent], information)
    # The effect's prior has drawn it towards 0, and its variance with it.
    drawn_in = max(1 - (sd / SHIFT_SD) ** 2, 0.25)
    noise = max(sd**2 / drawn_in - fit.dispersion / information.sum(), 0) * drawn_in**2
    z = case.sign * np.sign(effect) / np.sqrt(fit.dispersion / (deviance + TINY) + noise / (effect**2 + TINY))
    observed = group.traced() + untraced
    return Contrast(
        case, segments, by_rate, observed, known.cells(), usual_share, effect, sd, float(z), deviance / 2
    )
