"""What `price_policy` returns. Its fields are the keys of `warrantycast policy --json`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CostAtLength:
    length: float
    expected_claims: float
    expected_cost: dict[str, float]
    """By policy."""
    extrapolated: bool


@dataclass(frozen=True)
class CostAtUsageLimit:
    usage_limit: float | None
    """None for no limit."""
    expected_claims: float
    expected_cost: float
    extrapolated: bool
    """Whether it is above the product's own limit, past which no claim was counted."""


@dataclass(frozen=True)
class CostAtDependence:
    dependence: float
    correlation: float
    mttf: float
    expected_claims: float
    expected_cost: float


@dataclass(frozen=True)
class Range:
    """An estimate and its 90% range."""

    estimate: float
    p05: float
    p95: float


@dataclass(frozen=True)
class PolicyStudy:
    """Claims and cost are per unit sold. Lengths are in the life's unit of time."""

    life: str
    policy: str
    terms: str
    length: float
    free_length: float
    """The age up to which the maker pays all."""
    unit_cost: float
    currency: str
    expected_claims: float
    expected_cost: float
    extrapolated: bool
    """Whether the warranty runs past the ages seen in the data behind the life."""
    mttf: float | None
    """None for a product's curve, which says nothing of life after the warranty."""
    by_length: tuple[CostAtLength, ...]
    equal_cost_lengths: dict[str, float | None]
    """For each other policy, the length at which it costs `expected_cost`; None if it never does."""
    against: str | None
    break_even_length: float | None
    """The length at which this warranty and `against` cost the same; None if one always costs more."""
    budget: float | None
    longest_within_budget: float | None
    """None without a budget, or when no length exceeds it."""
    by_dependence: tuple[CostAtDependence, ...]
    """For a Gumbel life: from independent modes to the strongest dependence possible."""
    fit: dict[str, Range] | None
    """For a life fitted to claims: rate_1, rate_2, dependence, mttf and expected_cost."""
    fit_verdict: str | None
    """One of "no sign of dependence", "dependence or wear-out" and "poor fit"."""
    notes: tuple[str, ...]
    usage_limit: float | None = None
    """None for no limit."""
    usage_unit: str = ""
    by_usage_limit: tuple[CostAtUsageLimit, ...] = ()
    """At `length`, for a warranty with a usage limit or a product that has one."""
    cost_at_present_limits: float | None = None
    """Beside `by_usage_limit`: `expected_cost` at the product's own length and usage limit."""
