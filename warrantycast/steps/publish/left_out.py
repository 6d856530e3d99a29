"""What a close's figures leave out: how many claims, what they cost, and the likely cause."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from warrantycast.months import Month, month_of
from warrantycast.steps.intake.changes import spans
from warrantycast.steps.run import Run
from warrantycast.wording import counted, listed, long_month, money, whole

STRAY_FEW = 4
NOTABLE_SHARE = 0.02
"""Even a stray few are told when they are this share of the claims counted, or of their cost."""
GRACE_MONTHS = 2
"""Claims this soon after the warranty's end are usually goodwill, or were dated late."""

Row = Mapping[str, Any]


@dataclass(frozen=True)
class _Group:
    claims: float
    cost: float | None
    fate: str
    cause: str

    def matters(self, in_figures: Row) -> bool:
        return bool(
            self.claims > min(STRAY_FEW, NOTABLE_SHARE * in_figures["claims"])
            or abs(self.cost or 0) > NOTABLE_SHARE * abs(in_figures["cost"] or 0)
        )

    def sentence(self, currency: str) -> str:
        cost = "" if self.cost is None else f" costing {money(whole(self.cost), currency)}"
        return f"{counted(self.claims, 'claim')}{cost}, {self.fate}. {self.cause}"


def left_out(run: Run, as_of: Month, today: date) -> list[str]:
    """A sentence for each kind that is more than a stray few."""
    db = run.db
    found = db.records(
        "left_out.by_standing", as_of=as_of, this_month=month_of(today), grace_months=GRACE_MONTHS
    )
    standings = {row["standing"]: row for row in found}
    groups = [*map(_set_aside, db.records("left_out.claims_set_aside")), *_counted_apart(standings)]
    if later := standings.get("later"):
        cause = _why_later(later, as_of, db.value("left_out.last_month_of_sales"))
        fate = f"after the month closed ({spans(later['months'])})"
        groups.append(_Group(later["claims"], later["cost"], fate, cause))
    in_figures = standings.get("counted", {"claims": 0, "cost": None})
    return [
        *(group.sentence(run.settings.cost.currency) for group in groups if group.matters(in_figures)),
        *(
            f"{counted(row['units'], 'unit')} of sales, set aside for the status {listed(row['statuses'])}."
            for row in db.records("left_out.sales_set_aside")
        ),
    ]


def _set_aside(row: Row) -> _Group:
    fate, cause = {
        "wrong": ("set aside as wrong", f"The commonest reason: {row['causes'][0]}."),
        "status": ("set aside as refused or cancelled", f"The status is {listed(row['causes'])}."),
        "type": ("set aside for their type", f"The {listed(row['causes'])}."),
        "reversed": ("set aside as reversed", "Lines with a negative quantity or cost take them back."),
    }[row["why"]]
    return _Group(row["claims"], row["cost"], fate, cause)


def _counted_apart(standings: Mapping[str, Row]) -> Iterator[_Group]:
    for standing, fate, why in (
        ("campaign", "campaign work", _still_paid),
        ("goodwill", "goodwill", _still_paid),
        ("pre-delivery", "pre-delivery repairs", _still_paid),
        ("past warranty", "past the warranty", _why_past_warranty),
        ("past usage limit", "past the usage limit", _why_past_usage_limit),
        ("outside sales record", "outside the sales record", _why_outside_sales),
        ("outside claims record", "outside the claims record", _why_outside_claims),
    ):
        if row := standings.get(standing):
            yield _Group(row["claims"], row["cost"], f"counted apart as {fate}", why(row))


def _still_paid(_: Row) -> str:
    return "They are no failures, and have their own line in the cost paid."


def _why_past_warranty(row: Row) -> str:
    if row["long_past"] <= row["claims"] / 2:
        return f"Most came within {GRACE_MONTHS} months of its end: probably goodwill, or repairs dated late."
    return (
        f"They run on to an age of {row['oldest_age']} months: the warranty may be longer than stated, or "
        "the files may hold paid repairs."
    )


def _why_past_usage_limit(row: Row) -> str:
    return "By their readings, these are goodwill or paid repairs, unless the limit is higher than stated."


def _why_outside_sales(row: Row) -> str:
    if row["before_sales"] > row["claims"] / 2:
        return (
            "Most are on units from before the first sales in the files: add the earlier sales, or if the "
            "product was renamed, give it one name throughout."
        )
    return f"No units are on record for them in {spans(row['months'])}: sales may be missing, or dates wrong."


def _why_outside_claims(row: Row) -> str:
    return (
        f"The claims of {spans(row['months'])} count as unobserved, by claims_from, claims_through or a "
        "check that found them incomplete."
    )


def _why_later(row: Row, as_of: Month, last_sold: Month) -> str:
    if row["in_future"]:
        return (
            f"The dates of {row['in_future']:,} are still in the future: look for a mistyped year, or days "
            "and months that changed places."
        )
    if row["failed_by_then"] > row["claims"] / 2:
        return "Most failed earlier and were reported only then, so a later close counts them."
    if last_sold <= as_of:
        return f"The sales end in {long_month(last_sold)}: add the later ones, or give a later --month."
    return "A later close counts them."
