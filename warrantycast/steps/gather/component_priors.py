"""A product's prior from its components and their tests, and each component's record in the field."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from warrantycast.errors import InputError
from warrantycast.names import name_key
from warrantycast.schemas.components import Row, after_tests, components_of, trial_of
from warrantycast.schemas.settings.usage import Usage
from warrantycast.stats.arrays import Floats
from warrantycast.stats.components import Component, in_series
from warrantycast.stats.conjugate import Beta
from warrantycast.stats.history import UNSPECIFIED_MODE, History
from warrantycast.stats.model.curve import months_at_risk
from warrantycast.stats.model.lag import reporting_lag
from warrantycast.stats.usage.own_claims import without_earlier_sales
from warrantycast.stats.usage.variables import DAYS_A_MONTH, HOURS_A_DAY, mean_of, parse_variable
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, Note
from warrantycast.warehouse.database import Rows

TOPIC = "components"


@dataclass(frozen=True)
class _Design:
    product: Product
    """Or one of its covers, with the components whose failure modes that has."""
    usage: Usage
    components: list[Row]
    tests: list[Row]
    set_aside: list[str]
    """Where each row of the components file is that could not be read, and why."""


@dataclass(frozen=True)
class _Assessment:
    notes: list[Note]
    prior: Beta | None = None
    rows: list[Rows] = field(default_factory=list)


def with_component_priors(close: Close, products: Sequence[Product]) -> list[Product]:
    """The products, each with the prior that its components and their tests up to the close give it.

    Field claims update the components in the warehouse only: the model adds them to the prior itself.
    """
    components = _rows_by_product(close, "usage.components")
    tests = _rows_by_product(close, "usage.component_tests", as_of=close.as_of)
    set_aside = close.db.records("usage.components_set_aside") if components else []
    whole = [
        _Design(
            product,
            close.settings.usage.overridden_by(product.terms.usage),
            components[product.name],
            tests[product.name],
            [row["why"] for row in set_aside if name_key(row["product"]) in ("", name_key(product.name))],
        )
        for product in products
        if product.name in components or product.name in tests
    ]
    designs = [design for each in whole for design in _by_cover(each)]
    if not designs:
        return list(products)
    results = close.workers.map(_assess_or_warn, designs, "Updating components")
    close.save("component_reliabilities", (row for result in results for row in result.rows))
    close.save_notes(note for result in results for note in result.notes)
    priors = {design.product.key: result.prior for design, result in zip(designs, results, strict=True)}

    def with_prior(product: Product) -> Product:
        if product.covers:
            return replace(product, covers=tuple(map(with_prior, product.covers)))
        return replace(product, component_prior=priors.get(product.key))

    return list(map(with_prior, products))


def _by_cover(design: _Design) -> Iterator[_Design]:
    """The test of an unknown component goes to the standard cover, which then says so."""
    product = design.product
    covers = {
        name_key(row.cells["component"]): product.part_for(
            row.cells["failure_mode"] or row.cells["component"]
        )
        for row in design.components
    }
    for part in product.parts:
        components, tests = (
            [row for row in rows if covers.get(name_key(row.cells["component"]), product.parts[0]) is part]
            for rows in (design.components, design.tests)
        )
        if components or tests:
            yield replace(design, product=part, components=components, tests=tests)


def _rows_by_product(close: Close, query: str, **parameters: object) -> defaultdict[str, list[Row]]:
    rows = defaultdict(list)
    for cells in close.db.records(query, **parameters):
        rows[cells["product"]].append(Row(f"{cells['source_file']}, row {cells['source_row']}", cells))
    return rows


def _assess_or_warn(design: _Design) -> _Assessment:
    try:
        return _assess(design)
    except (InputError, ValueError) as error:
        note = f"The forecast leaves out its components until this is put right: {str(error).rstrip('.')}."
        return _Assessment([Note(design.product.name, TOPIC, note, "warning")])


def _assess(design: _Design) -> _Assessment:
    if design.set_aside:  # without one of its parts, the product would look more reliable than it is
        raise ValueError(design.set_aside[0])
    if not design.components:
        raise ValueError("it has component tests, but no rows in a components file")
    history, usage = design.product.history, design.usage
    hours_a_day = mean_of(parse_variable(usage.hours_a_day)) if usage.hours_a_day else HOURS_A_DAY
    hours_a_month, reported_share = hours_a_day * DAYS_A_MONTH, usage.reported_share or 1
    warranty_hours = float(history.warranty[-1]) * hours_a_month

    stated = components_of(design.components, hours_a_day)
    tested = after_tests(stated, design.tests)
    modes = [row.cells["failure_mode"] or row.cells["component"] for row in design.components]
    claims, share_named, mode_notes = _field_claims(without_earlier_sales(history), tested, modes)
    hours = _months_in_use(history) * hours_a_month * reported_share * share_named
    fielded = [part.after_running(count, hours) for part, count in zip(tested, claims, strict=True)]

    steps = {"prior": (stated, 0), "tests": (tested, _test_failures(design)), "field": (fielded, claims)}
    rows: list[Rows] = [
        {"product": history.product, "failure_mode": modes, "evidence": evidence, "failures": failures}
        | _reliabilities(parts, warranty_hours)
        for evidence, (parts, failures) in steps.items()
    ]
    # The model counts claims, and fewer claims are like a shorter time in which to fail.
    unclaimed = in_series(part.over(warranty_hours * reported_share).reliability for part in tested)
    prior = Beta(unclaimed.beta, unclaimed.alpha)
    note = (
        f"Its components and their tests suggest a claim on {prior.mean:.2%} of units in warranty (90% range "
        f"{prior.quantile(0.05):.2%} to {prior.quantile(0.95):.2%}), at {hours_a_day:.3g} hours of use a day."
    )
    return _Assessment([Note(history.product, TOPIC, design.product.about(note)), *mode_notes], prior, rows)


def _test_failures(design: _Design) -> list[float]:
    failures: defaultdict[str, float] = defaultdict(float)
    for row in design.tests:
        failures[name_key(row.cells["component"])] += trial_of(row).failed
    return [failures[name_key(row.cells["component"])] for row in design.components]


def _field_claims(
    history: History, parts: Sequence[Component], modes: Sequence[str]
) -> tuple[Floats, float, list[Note]]:
    """Each component's claims, and the share of claims whose failure mode can be told."""
    counts = history.claims_by_mode()
    by_mode = Counter(dict(zip(map(name_key, history.modes), counts, strict=True)))
    keys = np.array([name_key(mode) for mode in modes])
    rates = np.array([part.rate.mean for part in parts])
    # Components with one failure mode share its claims as their rates suggest.
    claims = np.array([by_mode[key] for key in keys]) * rates / ((keys[:, None] == keys) @ rates)
    if not counts.any():
        return claims, 1, []
    if not claims.any():
        note = (
            "No claim has a component's failure mode, so the claims do not update the components. "
            f"Give the components file a `failure_mode` column; the claims have: {', '.join(history.modes)}."
        )
        return claims, 0, [Note(history.product, TOPIC, note, "warning")]
    strays = [
        mode
        for mode in history.modes
        if mode != UNSPECIFIED_MODE and by_mode[name_key(mode)] and name_key(mode) not in keys
    ]
    note = f"Claims of these failure modes belong to no component: {', '.join(strays)}."
    # Beside a component with no claims, a stray mode may be its own under another name.
    notes = [Note(history.product, TOPIC, note, "info" if claims.all() else "warning")] if strays else []
    unnamed = 0 if UNSPECIFIED_MODE in keys else by_mode[UNSPECIFIED_MODE]
    return claims, 1 - unnamed / counts.sum(), notes


def _months_in_use(history: History) -> float:
    """Unit-months in warranty, each counted by the share of its claims that has been reported."""
    lot, age = np.nonzero(history.seen())
    months = months_at_risk(age, history.warranty[lot])
    reported = reporting_lag(history).reported_share(history)
    return float(history.covered_units()[lot, age] @ (months * reported[lot + age]))


def _reliabilities(parts: Sequence[Component], hours: float) -> dict[str, object]:
    beliefs = [part.over(hours).reliability for part in parts]
    return {
        "component": [part.name for part in parts],
        "reliability": [belief.mean for belief in beliefs],
        "reliability_p05": [belief.quantile(0.05) for belief in beliefs],
        "reliability_p95": [belief.quantile(0.95) for belief in beliefs],
    }
