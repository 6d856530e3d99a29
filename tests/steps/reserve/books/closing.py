"""Whole closes without Prefect, and what must hold of their books whatever the input."""

from collections import Counter

from warrantycast.months import parse_month
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.steps.publish.summary import summarise
from warrantycast.steps.request import Request
from warrantycast.steps.run import begin_run
from warrantycast.tasks.close import close_months

MOVEMENTS = "new_sales + campaigns + other_claims - paid + unwinding + re_estimate + adjustments + exchange"


def close(office, month, from_month=None, restate=False):
    """Returns the summary's text."""
    settings = load_settings(office.workspace.settings_file)
    run = begin_run(office.workspace, settings, office.db)
    months = parse_month(month), from_month and parse_month(from_month)
    closed = close_months(run, Request(office.workspace, settings, *months, restate))
    return "\n".join(summarise(run, *closed, report=None).lines())


def balances(rows):
    """Each account's credit balance after each month's lines, from a function that runs SQL."""
    posted, by_month = Counter(), {}
    lines = rows("SELECT as_of, account, credit - debit FROM journal")
    for (month,) in rows("SELECT DISTINCT as_of FROM closes ORDER BY as_of"):
        for as_of, account, amount in lines:
            posted[account] += amount if as_of == month else 0
        by_month[month] = posted.copy()
    return by_month


def assert_ties_out(rows, accounts=("Warranty liability",)):
    """`accounts` are those of the liability."""
    assert not rows("FROM liability WHERE reserve + unpaid + campaigns + adjustments <> total")
    assert not rows("SELECT as_of, entry FROM journal GROUP BY ALL HAVING sum(debit) <> sum(credit)")
    totals = dict(rows("SELECT as_of, sum(total) FROM liability GROUP BY ALL"))
    posted = balances(rows)
    assert {month: sum(posted[month][account] for account in accounts) for month in posted} == totals
    for view in ("liability_rollforward", "period_rollforward"):
        assert not rows(f"FROM {view} WHERE opening + {MOVEMENTS} <> closing")
        assert not rows(
            f"FROM {view} FULL JOIN liability USING (as_of, product) "
            "WHERE coalesce(closing, 0) <> coalesce(total, 0)"
        )
    assert not rows(
        "FROM reserve_rollforward FULL JOIN (SELECT as_of, product, sum(amount) AS causes "
        "FROM reserve_changes GROUP BY ALL) USING (as_of, product) "
        "WHERE coalesce(causes, 0) <> coalesce(re_estimate, 0)"
    )
    for as_of, (*lines, last) in rows(
        "SELECT as_of, list(amount ORDER BY line) FROM disclosure GROUP BY as_of, period, standard"
    ):
        assert sum(lines) == last == totals[as_of]
