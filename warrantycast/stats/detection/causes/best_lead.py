"""The value to look at first, where a rise has too few claims to name a driver.

A driver is tested by its share of the claims alone. But the total says how large a share to expect: if a
third of the units have doubled the claims, they must hold two thirds of them. The Bayes factors of `confined`
use both. Summed over the months and failure modes that the rise may have, they give each value's odds:

    prior(value) * evidence for a rise in its claims alone / evidence for a rise in all units

A cause among the attributes is taken to be as likely as none, and that prior is shared as in `drivers`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from warrantycast.stats.detection.causes.confined import mode_weights, total_of, weigh_rises
from warrantycast.stats.detection.causes.contrast import Case, contrast
from warrantycast.stats.detection.causes.drivers import MOST_FITS, Lead, leads
from warrantycast.stats.detection.causes.pool import Pool
from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.detection.identity import FAR_MONTHS
from warrantycast.stats.detection.scan import FEWEST_CLAIMS, weigh
from warrantycast.stats.detection.shift import Shift
from warrantycast.stats.history import ALL_MODES

LEAST_ODDS = 0.2
"""Set on simulated rises in all units, so that well under one in ten gets a driver or a lead."""


def with_best_lead(finding: Finding, pool: Pool, others: Sequence[Shift]) -> Finding:
    """For a rise in some lots or months. Its figures stay those of all units."""
    cause = finding.cause
    if not cause or cause.drivers:
        return finding
    case, weights = Case.of(finding, pool, others), mode_weights(pool)
    weights.setdefault(finding.mode, min(weights.values()))
    total = cache(lambda mode: total_of(pool, mode, others))

    def evidence(lead: Lead) -> float:
        # A part is much the same as a failure mode, so it is not tried within each.
        modes = weights if lead.value.attribute in pool.of_units else {ALL_MODES: 1}
        rises = (
            weigh_rises(pool, [(lead.value,)], mode, weight, total(mode), case.other_shifts)
            for mode, weight in modes.items()
        )
        return lead.log_prior + _summed(rises, finding)

    tried = {lead.value: evidence(lead) for lead in leads(case, cause.attributes)[:MOST_FITS] if lead.z > 0}
    if not tried:
        return finding
    best = max(tried, key=tried.__getitem__)
    even = _summed((weigh(total(mode), total(mode), mode, each) for mode, each in weights.items()), finding)
    if tried[best] <= even + np.log(LEAST_ODDS):
        return finding
    group = contrast(case, (best,)).group()
    if group.observed < FEWEST_CLAIMS or group.ratio.value <= finding.ratio.value:
        return finding
    return replace(finding, cause=replace(cause, best_lead=group))


def _summed(scans: Iterable[Mapping[Shift, float]], finding: Finding) -> float:
    """The log evidence for any rise about then. The rises too faint to be weighed add up to about 1."""
    near = [
        value
        for evidence in scans
        for shift, value in evidence.items()
        if shift.worse and abs(shift.first - finding.first) <= FAR_MONTHS
    ]
    return float(np.logaddexp.reduce([0, *near]))
