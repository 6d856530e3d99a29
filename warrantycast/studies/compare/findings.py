"""A comparison in plain words."""

import math
from collections.abc import Iterator

from warrantycast.reports.charts import Axis, Chart, Series
from warrantycast.reports.figures import PER_THOUSAND
from warrantycast.reports.study import Findings, Table
from warrantycast.studies.compare.study import Comparison
from warrantycast.wording import about, counted, listed, percent, whole

_NOTABLY_UNPLACED = 0.02


def comparison_findings(found: Comparison) -> Findings:
    groups, oldest = (found.first, found.second), found.ages[-1]
    table = Table(
        f"At ages {found.ages[0]} to {oldest} months, as of the close of {found.as_of}",
        ["", "Units", "Lots", "Claims", f"Claims per 1,000 units by month {oldest}"],
        [
            [
                one.name,
                *map(whole, (one.units, one.lots, one.claims)),
                about(PER_THOUSAND * one.claims_per_unit[-1]),
            ]
            for one in groups
        ],
    )
    chart = Chart(
        "Claims so far, at equal age",
        Axis("Months since the sale", "whole"),
        Axis("Claims per 1,000 units"),
        [
            Series(one.name, "line", found.ages, [PER_THOUSAND * each for each in one.claims_per_unit])
            for one in groups
        ],
    )
    title = f"Comparison: {found.first.name} and {found.second.name}"
    return Findings(title, [_answer(found), _verdict(found)], [table], [chart], list(_notes(found)))


def _answer(found: Comparison) -> str:
    scope = "".join(
        f", {word} {name}" for word, name in (("on", found.product), ("for", found.failure_mode)) if name
    )
    opening = f"At equal age{scope}, the claim rate of {found.first.name} is"
    low, ratio = about(found.rate_ratio_p05, 3), found.rate_ratio
    if math.isinf(ratio):
        return f"{opening} at least {low} times that of {found.second.name}, where there is no claim yet."
    span = f"90% range {low} to {about(found.rate_ratio_p95, 3)}"
    return f"{opening} {about(ratio, 3)} times that of {found.second.name} ({span})."


def _verdict(found: Comparison) -> str:
    if found.verdict == "no clear difference":
        return "No clear difference: chance and the ordinary differences between lots could explain that."
    return (
        f"It is {found.verdict} by more than chance and the ordinary differences between lots would explain."
    )


def _notes(found: Comparison) -> Iterator[str]:
    if found.months_left_out:
        months = counted(found.months_left_out, "month")
        yield f"Both count only claims reported within {months}, and no month too recent for that."
    if (unplaced := max(found.first.share_unplaced, found.second.share_unplaced)) > _NOTABLY_UNPLACED:
        yield (
            f"Up to {percent(unplaced)} of the claims lack the date or value that would place them, and are "
            "left out. The ratio is wrong if one side has more than its share of them."
        )
    if found.losing_units:
        yield (
            f"The rates are of the units sold, though units of {listed(found.losing_units)} are retired or "
            "pass a usage limit. A side that loses more of them looks better than it is."
        )
    if found.kind.startswith("months"):
        yield "Lots reach an age in different months, so a season can be part of the difference."
