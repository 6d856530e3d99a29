"""Two years of closes on the real model, with late claims and a correction."""

import csv
from collections import defaultdict
from decimal import Decimal

from scipy import stats

from warrantycast.months import month_name, parse_month
from warrantycast.samples.simulated import portfolio, write_products
from warrantycast.stats.simulation import Mode, Truth
from warrantycast.steps.estimate.model import estimate
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.intake.ingest import ingest, settle_report_months
from warrantycast.steps.reserve.forecast import forecast
from warrantycast.steps.run import begin_close

FIRST = parse_month("2023-01")
TRUTH = Truth(
    (Mode("wear", stats.weibull_min(1.3, scale=120), 300),), FIRST, months=24, units=(200, 400), lag=1.5
)


def close_months(run, months):
    ingest(run)
    settle_report_months(run, months[0])
    for month in months:
        close = begin_close(run, month)
        forecast(close, estimate(close, load_products(close)))


def test_the_rollforward_holds_to_the_cent(workspace, db, new_run):
    write_products(workspace, list(portfolio(TRUTH, size=2, seed=1)))
    workspace.settings_file.write_text(
        "unit_cost = 250\n[cost]\ninflation = 0.05\ndiscount_rate = 0.08\nopening_reserve = 1234.56"
    )
    with (workspace.inbox / "claims.csv").open() as file:
        claims = list(csv.DictReader(file))
    due = defaultdict(Decimal)
    for claim in claims:
        due[claim["product"], claim["report_date"][:7]] += Decimal(claim["cost"])
    assert sum(claim["report_date"][:7] > claim["claim_date"][:7] for claim in claims) > 100

    close_months(new_run(), range(FIRST, FIRST + 16))
    corrected = claims[0] | {"cost": Decimal(claims[0]["cost"]) + Decimal("999.99")}
    (workspace.inbox / "correction.csv").write_text(
        f"{','.join(corrected)}\n{','.join(map(str, corrected.values()))}"
    )
    due[corrected["product"], month_name(FIRST + 16)] += Decimal("999.99")
    close_months(new_run(), range(FIRST + 16, FIRST + 24))
    close_months(new_run(), [FIRST + 23])

    query = "SELECT r.*, cost FROM reserve_rollforward r JOIN reserve USING (as_of, product) ORDER BY as_of"
    movements = db.connection.sql(query).to_arrow_table().to_pylist()
    assert len(movements) == 48
    assert sum(row["opening"] for row in movements[:2]) == Decimal("1234.56")
    closings = {row["product"]: row["opening"] for row in movements[:2]}
    for row in movements:
        assert row["opening"] == closings[row["product"]]
        assert row["paid"] == due[row["product"], f"{row['as_of']:%Y-%m}"]
        moved = row["new_sales"] - row["paid"] + row["unwinding"] + row["re_estimate"]
        assert row["opening"] + moved == row["closing"] == Decimal(str(row["cost"]))
        closings[row["product"]] = row["closing"]

    # Once the product is known, new sales explain the reserve, and the re-estimates are small beside them.
    second_year = movements[24:]
    assert (
        abs(sum(row["re_estimate"] for row in second_year)) < sum(row["new_sales"] for row in second_year) / 4
    )
