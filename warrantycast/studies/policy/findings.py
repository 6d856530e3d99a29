"""The sentences, tables and charts of `warrantycast policy`."""

from collections.abc import Iterator

from warrantycast.reports.charts import Axis, Chart, Series
from warrantycast.reports.study import Findings, Table
from warrantycast.studies.policy.result import PolicyStudy
from warrantycast.wording import percent, significant, with_unit


def policy_findings(study: PolicyStudy) -> Findings:
    return Findings("Warranty policy", list(_sentences(study)), list(_tables(study)), list(_charts(study)))


def _sentences(study: PolicyStudy) -> Iterator[str]:
    free = f" (free up to {_figure(study.free_length)})" if study.policy == "mixed" else ""
    limit = f" and {_limit(study)}" if study.by_usage_limit else ""
    yield (
        f"A {study.policy}{free}, {study.terms} warranty of length {_figure(study.length)}{limit} costs "
        f"{_money(study, study.expected_cost)} per unit sold, on {_figure(study.expected_claims)} claims."
    )
    if (present := study.cost_at_present_limits) and (change := study.expected_cost / present - 1):
        yield (
            f"That is {percent(abs(change))} {'more' if change > 0 else 'less'} than the "
            f"{_money(study, present)} at the product's own length and usage limit."
        )
    mttf = "" if study.mttf is None else f", with an MTTF of {_figure(study.mttf)}"
    yield f"The life is {study.life}{mttf}. One claim costs {_money(study, study.unit_cost)} in full."
    for policy, length in study.equal_cost_lengths.items():
        same = (
            "less at any length in reach" if length is None else f"the same at a length of {_figure(length)}"
        )
        yield f"A {policy} policy costs {same}."
    if study.against:
        length = study.break_even_length
        where = "never cross" if length is None else f"cross at a length of {_figure(length)}"
        yield f"The costs of this warranty and of a {study.against} one {where}."
    if study.budget is not None:
        length = study.longest_within_budget
        allowed = "any length in reach" if length is None else f"a length of up to {_figure(length)}"
        yield f"A budget of {_money(study, study.budget)} per unit allows {allowed}."
    yield from study.notes


def _tables(study: PolicyStudy) -> Iterator[Table]:
    if study.fit:
        rows = [[name, *map(_figure, vars(each).values())] for name, each in study.fit.items()]
        yield Table("The fit, with 90% ranges", ["Figure", "Estimate", "From", "To"], rows)
    headers = ["Length", "Claims", *(policy.capitalize() for policy in study.by_length[0].expected_cost)]
    rows = [
        [_figure(value) for value in (row.length, row.expected_claims, *row.expected_cost.values())]
        for row in study.by_length
    ]
    if any(row.extrapolated for row in study.by_length):
        headers.append("Extrapolated")
        for cells, row in zip(rows, study.by_length, strict=True):
            cells.append("yes" if row.extrapolated else "")
    yield Table("Cost per unit sold, by length and policy", headers, rows)
    if study.by_usage_limit:
        headers = [with_unit("Usage limit", study.usage_unit), "Claims", "Cost", "Extrapolated"]
        rows = [
            [
                _figure(row.usage_limit) if row.usage_limit else "none",
                *map(_figure, (row.expected_claims, row.expected_cost)),
                "yes" if row.extrapolated else "",
            ]
            for row in study.by_usage_limit
        ]
        yield Table(
            f"Cost per unit sold at a length of {_figure(study.length)}, by usage limit", headers, rows
        )
    if study.by_dependence:
        rows = [[_figure(value) for value in vars(row).values()] for row in study.by_dependence]
        yield Table("Effect of the dependence", ["Dependence", "Correlation", "MTTF", "Claims", "Cost"], rows)


def _charts(study: PolicyStudy) -> Iterator[Chart]:
    cost_axis = Axis(with_unit("Cost per unit sold", study.currency))
    lengths = [row.length for row in study.by_length]
    lines = [
        Series(policy, "line", lengths, [row.expected_cost[policy] for row in study.by_length])
        for policy in study.by_length[0].expected_cost
    ]
    guessed = [row.length for row in study.by_length if row.extrapolated]
    yield Chart(
        f"At a length of {_figure(study.length)}, a {study.policy} policy costs "
        f"{_money(study, study.expected_cost)} per unit",
        Axis("Length of the warranty"),
        cost_axis,
        lines,
        note=f"Lengths of {_figure(guessed[0])} and more are extrapolated." if guessed else "",
        marker=(study.length, "This warranty"),
    )
    if study.by_usage_limit:
        *limited, unlimited = study.by_usage_limit
        limits, costs = [row.usage_limit for row in limited], [row.expected_cost for row in limited]
        yield Chart(
            f"Without a usage limit, the cost would be {_money(study, unlimited.expected_cost)} per unit",
            Axis(with_unit("Usage limit", study.usage_unit)),
            cost_axis,
            [Series(study.policy, "line", limits, costs)],
            marker=(study.usage_limit, "This warranty") if study.usage_limit else None,
        )
    if rows := study.by_dependence:
        costs = [row.expected_cost for row in rows]
        yield Chart(
            f"Dependence can raise the cost from {_figure(costs[0])} to {_figure(costs[-1])}",
            Axis("Dependence between the two modes"),
            cost_axis,
            [Series(study.policy, "line", [row.dependence for row in rows], costs)],
        )


def _figure(value: float) -> str:
    """Five digits, as prices that differ by a few percent are compared."""
    return significant(value, 5)


def _limit(study: PolicyStudy) -> str:
    if study.usage_limit is None:
        return "no usage limit"
    return f"a usage limit of {_figure(study.usage_limit)} {study.usage_unit}".strip()


def _money(study: PolicyStudy, amount: float) -> str:
    return f"{_figure(amount)} {study.currency}".strip()
