"""What a warranty policy would cost."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

import numpy as np

from warrantycast.errors import InputError
from warrantycast.stats.cost.gumbel import Gumbel
from warrantycast.stats.cost.gumbel_fit import GumbelFit
from warrantycast.stats.cost.lives import gumbel_life
from warrantycast.stats.cost.policies import Policy, PolicyName
from warrantycast.stats.cost.terms import LARGEST_HAZARD, Terms, Warranty, break_even_length
from warrantycast.studies.policy.life import ChosenLife, life_from_claims, life_from_spec, life_of_product
from warrantycast.studies.policy.metered import limits_around
from warrantycast.studies.policy.result import (
    CostAtDependence,
    CostAtLength,
    CostAtUsageLimit,
    PolicyStudy,
    Range,
)
from warrantycast.workspace import Workspace

LENGTHS_SHOWN = np.arange(1, 13) / 6
"""As multiples of the length asked for."""

STRENGTHS_SHOWN = (0, 0.25, 0.5, 0.75, 1)


def price_policy(
    life: str | None = None,
    *,
    product: str | None = None,
    workspace: str | Path = ".",
    claims: str | Path | None = None,
    policy: PolicyName = "free",
    terms: Terms = "non-renewing",
    length: float | None = None,
    usage_limit: float | None = None,
    free_length: float | None = None,
    unit_cost: float | None = None,
    budget: float | None = None,
    against_policy: PolicyName | None = None,
    against_terms: Terms | None = None,
) -> PolicyStudy:
    """The expected claims and cost of one unit sold, and how they change with length and policy.

    The life is exactly one of `life` ("weibull:2,100", "gumbel:1,0.8,0.5", ...), the curve of `product` at
    the latest close of `workspace`, or Gumbel's distribution fitted to the file `claims`.

    `length` defaults to the product's warranty, else to the longest within `budget`, a cost per unit sold.
    `usage_limit` defaults to the product's, and 0 is none; it needs a `product` whose use is known.
    A mixed policy is free up to `free_length`. `unit_cost` is the full cost of one claim, and defaults to
    the product's, else to 1. With `against_policy` or `against_terms`, the result holds the length at which
    that warranty and this one cost the same. Raises InputError for anything that cannot be priced.

    >>> round(price_policy("gumbel:1,0.8,0.5", terms="renewing", length=0.742).expected_cost, 4)
    4.0072
    """
    _check_positive(length=length, unit_cost=unit_cost, budget=budget)
    warranty = _warranty(policy, terms, free_length)
    rival = _warranty(against_policy or policy, against_terms or terms, free_length)
    chosen, limit = _under_limit(_choose_life(life, product, workspace, claims), usage_limit)
    quote = _Quote(chosen, warranty, float(unit_cost or chosen.unit_cost or 1))
    longest = None if budget is None else warranty.longest_within(chosen.life, budget / quote.unit_cost)
    length = quote.checked(length or chosen.warranty or longest, budget)

    cost = warranty.expected_cost(chosen.life, length)
    policies = [Policy(name, free_length or 0) for name in get_args(PolicyName)]
    policies = [each for each in policies if each.name != "mixed" or free_length is not None]
    others = [Warranty(each, terms) for each in policies if each.name != policy]
    study = PolicyStudy(
        life=chosen.name,
        policy=policy,
        terms=terms,
        length=length,
        free_length=float(warranty.policy.free_length(length)),
        unit_cost=quote.unit_cost,
        currency=chosen.currency,
        expected_claims=warranty.expected_claims(chosen.life, length),
        expected_cost=quote.unit_cost * cost,
        extrapolated=quote.is_extrapolated(length),
        mttf=chosen.mttf,
        by_length=tuple(quote.by_length(length, policies)),
        equal_cost_lengths={other.policy.name: other.longest_within(chosen.life, cost) for other in others},
        against=None if rival == warranty else f"{rival.policy.name}, {rival.terms}",
        break_even_length=None if rival == warranty else break_even_length(chosen.life, warranty, rival),
        budget=budget,
        longest_within_budget=longest,
        by_dependence=tuple(quote.by_dependence(chosen.gumbel, length)) if chosen.gumbel else (),
        fit=quote.ranges(chosen.fit, length) if chosen.fit else None,
        fit_verdict=chosen.fit.verdict if chosen.fit else None,
        notes=(*chosen.notes, *quote.notes(length, has_cost=bool(unit_cost or chosen.unit_cost))),
    )
    return quote.with_usage_limits(study, limit)


@dataclass(frozen=True)
class _Quote:
    chosen: ChosenLife
    warranty: Warranty
    unit_cost: float

    def checked(self, length: float | None, budget: float | None) -> float:
        if not length:
            unlimited = "No length exceeds the budget. " if budget and length is None else ""
            raise InputError(f"{unlimited}Give the warranty's --length, in the life's unit of time.")
        if not self.can_price(length):
            raise InputError(
                f"A length of {length:g} is too long to price on {self.chosen.name}. "
                "Check that the length and the life are in the same unit of time."
            )
        return float(length)

    def can_price(self, length: float) -> bool:
        life = self.chosen.life
        if length > life.longest_warranty:
            return False
        unbounded = self.warranty.terms in ("renewing", "minimal-repair")
        return not unbounded or bool(life.cumulative_hazard(np.array(length)) < LARGEST_HAZARD)

    def is_extrapolated(self, length: float) -> bool:
        return self.chosen.seen_until is not None and length > self.chosen.seen_until

    def by_length(self, length: float, policies: list[Policy]) -> Iterator[CostAtLength]:
        life, terms = self.chosen.life, self.warranty.terms
        for each in filter(self.can_price, (length * LENGTHS_SHOWN).tolist()):
            costs = {
                str(policy.name): self.unit_cost * Warranty(policy, terms).expected_cost(life, each)
                for policy in policies
            }
            yield CostAtLength(
                each, self.warranty.expected_claims(life, each), costs, self.is_extrapolated(each)
            )

    def with_usage_limits(self, study: PolicyStudy, limit: float) -> PolicyStudy:
        metered = self.chosen.metered
        if not metered or min(limit, metered.limit) == math.inf:
            return study

        def cost(each: float, length: float) -> float:
            return self.unit_cost * self.warranty.expected_cost(metered.under(each), length)

        middle = limit if limit < math.inf else metered.limit
        rows = (
            CostAtUsageLimit(
                each if each < math.inf else None,
                self.warranty.expected_claims(metered.under(each), study.length),
                cost(each, study.length),
                each > metered.limit,
            )
            for each in limits_around(middle)
        )
        beyond = (
            "No claim past the product's own usage limit is counted, so any higher limit is extrapolated."
        )
        return replace(
            study,
            usage_limit=limit if limit < math.inf else None,
            usage_unit=metered.unit,
            by_usage_limit=tuple(rows),
            cost_at_present_limits=cost(metered.limit, metered.warranty),
            extrapolated=study.extrapolated or limit > metered.limit,
            notes=(*study.notes, *[beyond] * (metered.limit < math.inf)),
        )

    def by_dependence(self, gumbel: Gumbel, length: float) -> Iterator[CostAtDependence]:
        shown = {strength * gumbel.rate_1 * gumbel.rate_2 for strength in STRENGTHS_SHOWN}
        shown = {each for each in shown if not math.isclose(each, gumbel.dependence)}
        for dependence in sorted({*shown, gumbel.dependence}):
            other = replace(gumbel, dependence=dependence)
            claims = self.warranty.expected_claims(gumbel_life(other), length)
            yield CostAtDependence(
                dependence, other.correlation, other.mttf, claims, self._cost(other, length)
            )

    def ranges(self, fit: GumbelFit, length: float) -> dict[str, Range]:
        def figures(gumbel: Gumbel) -> dict[str, float]:
            return {**vars(gumbel), "mttf": gumbel.mttf, "expected_cost": self._cost(gumbel, length)}

        resampled = [figures(gumbel) for gumbel in fit.resampled]
        return {
            name: Range(estimate, *np.quantile([each[name] for each in resampled], [0.05, 0.95]).tolist())
            for name, estimate in figures(fit.gumbel).items()
        }

    def notes(self, length: float, *, has_cost: bool) -> Iterator[str]:
        if not has_cost:
            yield "No cost of a claim is known, so one claim costs 1. Give --unit-cost for money."
        if (seen := self.chosen.seen_until) is not None:
            yield f"The data reaches an age of {seen:g}. Figures for any longer length are extrapolated."
        if self.warranty.policy.name == "mixed" and self.warranty.policy.mixed_free_length >= length:
            yield "The free period covers the whole warranty, so the mixed policy is the same as a free one."

    def _cost(self, gumbel: Gumbel, length: float) -> float:
        return self.unit_cost * self.warranty.expected_cost(gumbel_life(gumbel), length)


def _choose_life(
    life: str | None, product: str | None, workspace: str | Path, claims: str | Path | None
) -> ChosenLife:
    match life, product, claims:
        case str(spec), None, None:
            return life_from_spec(spec)
        case None, str(name), None:
            return life_of_product(Workspace.at(workspace), name)
        case None, None, str() | Path() as file:
            return life_from_claims(Path(file))
    raise InputError("Give exactly one of --life (such as weibull:1.5,100), --product and --claims.")


def _under_limit(chosen: ChosenLife, usage_limit: float | None) -> tuple[ChosenLife, float]:
    """With the limit that holds, which is infinite for none."""
    if usage_limit is not None and not usage_limit >= 0:
        raise InputError(f"--usage-limit must be a number above 0, or 0 for none, not {usage_limit:g}.")
    if not (metered := chosen.metered):
        if usage_limit or (usage_limit == 0 and chosen.warranty):
            raise InputError(
                "--usage-limit needs a --product whose use is known. "
                "Use is known from a usage column on the claims, or from per_year under [usage]."
            )
        return chosen, math.inf
    limit = metered.limit if usage_limit is None else usage_limit or math.inf
    return replace(chosen, life=metered.under(limit)), limit


def _warranty(policy: PolicyName, terms: Terms, free_length: float | None) -> Warranty:
    for value, choices in ((policy, get_args(PolicyName)), (terms, get_args(Terms))):
        if value not in choices:
            raise InputError(f"{value!r} is not one of {', '.join(choices)}.")
    if policy == "mixed" and free_length is None:
        raise InputError("A mixed policy needs --free-length, the age up to which the maker pays all.")
    if free_length is not None and not 0 <= free_length < math.inf:
        raise InputError(f"--free-length must be a number of 0 or more, not {free_length:g}.")
    return Warranty(Policy(policy, free_length or 0), terms)


def _check_positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            raise InputError(f"--{name.replace('_', '-')} must be a number above 0, not {value:g}.")
