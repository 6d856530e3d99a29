"""The checks of a delivery as a whole."""

from importlib.resources import files

import numpy as np
import pytest

from tests.steps.office import SALES, WITHOUT_IDS
from warrantycast.errors import InputError
from warrantycast.months import month_name, parse_month
from warrantycast.schemas.delivery_suite import CHECKS

YEAR = [month_name(parse_month("2025-01") + month) for month in range(12)]
CLAIMS = "product,sale_date,claim_date,quantity,cost"


def sell(office, *products, units=(1000,) * 12):
    office.put(
        "sales.csv", SALES, *(f"{p},{m},{n}" for p in products for m, n in zip(YEAR, units, strict=True))
    )


def claims(product="A", months=YEAR, each=10):
    """`each` claims a month on every lot sold so far."""
    return [f"{product},{lot},{month},{each},{each * 50}" for month in months for lot in YEAR if lot <= month]


def failures(office):
    sql = "SELECT check_name, product, strftime(month, '%Y-%m') FROM data_checks WHERE NOT passed"
    return set(office.rows(sql))


def unobserved(product):
    return [month for month, seen in zip(YEAR, product.history.observed, strict=True) if not seen]


def test_a_sound_delivery_passes_every_check(office):
    sell(office, "A")
    office.put("claims.csv", CLAIMS, *claims())
    office.close("2025-12", checked=True)
    assert set(office.rows("SELECT check_name, passed FROM data_checks")) == {(name, True) for name in CHECKS}


def test_healthy_products_of_any_size_rarely_fail_and_are_never_unobserved(office):
    rng, sales, lines = np.random.default_rng(1), [], []
    for product, level in enumerate(np.geomspace(5, 5000, 100)):
        units = rng.poisson(level * rng.lognormal(0, 0.2, 12))
        sales += [f"P{product},{month},{n}" for month, n in zip(YEAR, units, strict=True)]
        for month, noise in enumerate(rng.lognormal(0, 0.12, 12)):
            for lot in np.repeat(np.arange(month + 1), rng.poisson(0.003 * noise * units[: month + 1])):
                lines.append(f"P{product},{YEAR[lot]},{YEAR[month]},1,{rng.lognormal(4, 1.3):.2f}")
    office.put("sales.csv", SALES, *sales)
    office.put("claims.csv", CLAIMS, *lines)
    products = office.close("2025-12", checked=True)
    assert len({product for _, product, _ in failures(office)}) <= 2
    assert all(product.history.observed.all() for product in products.values())


@pytest.mark.parametrize("missing", [YEAR[-1:], YEAR[-4:], YEAR[5:6], YEAR[2:]])
def test_months_without_their_claims_file_are_unobserved(office, missing):
    sell(office, "A", "B")
    months = [month for month in YEAR if month not in missing]
    office.put("claims.csv", CLAIMS, *claims("A", months), "B,2025-01,2025-01,1,50")
    products = office.close("2025-12", checked=True)
    assert unobserved(products["A"]) == unobserved(products["B"]) == missing
    assert failures(office) == {("claims_missing", None, month) for month in missing}
    assert office.value("SELECT count(*) FROM data_checks WHERE missing_data") == len(missing)


def test_one_missing_product_or_region_is_unobserved(office):
    sell(office, "A", "B", "C")
    office.put("north/claims.csv", CLAIMS, *claims("A"), *claims("B", YEAR[:-1]), *claims("C", each=30))
    office.put("south/claims.csv", CLAIMS, *claims("A", YEAR[:-2], each=4))
    products = office.close("2025-12", checked=True)
    assert [unobserved(product) for product in products.values()] == [YEAR[-2:], YEAR[-1:], []]
    assert "inbox/south" in office.notes


def test_a_region_that_is_late_in_a_shared_folder_is_unobserved(office):
    sell(office, "A")
    office.configure('[deliveries]\noverlapping_claims = "add"')
    office.put("north.csv", CLAIMS, *claims())
    office.put("south 2025-09.csv", CLAIMS, *claims(months=YEAR[:9], each=4))
    for month in YEAR[9:11]:
        office.put(f"south {month}.csv", CLAIMS, *claims(months=[month], each=4))
    assert unobserved(office.close("2025-12", checked=True)["A"]) == ["2025-12"]
    assert "inbox/south *.csv" in office.notes


def test_a_zero_vouches_for_the_month_of_its_own_file_only(office):
    sell(office, "A", "B", "C")
    without_june = YEAR[:5] + YEAR[6:]
    office.put("east/claims.csv", CLAIMS, *claims("C"))
    office.put("north/claims.csv", CLAIMS, *claims("A", without_june), "A,,2025-06,0,", "B,,2025-06,0,")
    office.put("south/claims.csv", CLAIMS, *claims("B", without_june))
    products = office.close("2025-12", checked=True)
    assert [unobserved(product) for product in products.values()] == [[], ["2025-06"], []]
    assert "inbox/north" not in office.notes


def test_old_claims_that_left_the_inbox_are_unobserved(office):
    sell(office, "A")
    office.put("old.csv", CLAIMS, *claims(months=YEAR[:6]))
    office.put("new.csv", CLAIMS, *claims(months=YEAR[6:]))
    office.close("2025-11")
    office.remove("old.csv")
    assert unobserved(office.close("2025-12", checked=True)["A"]) == YEAR[:6]


def test_a_folder_for_each_period_is_no_missing_region(office):
    sell(office, "A")
    office.put("first half/claims.csv", CLAIMS, *claims(months=YEAR[:6]))
    office.put("second half/claims.csv", CLAIMS, *claims(months=YEAR[6:]))
    office.close("2025-12", checked=True)
    assert failures(office) == set()


def test_claims_reported_in_batches_are_not_missing(office):
    sell(office, "A")
    lines = (
        f"{line},{YEAR[YEAR.index(month) // 3 * 3 + 2]}" for month in YEAR for line in claims("A", [month])
    )
    office.put("claims.csv", f"{CLAIMS},report_date", *lines)
    assert unobserved(office.close("2025-12", checked=True)["A"]) == []


def test_a_missing_month_of_reports_also_hides_the_failures_before_it(office):
    sell(office, "A")
    lines = [
        f"{line},{YEAR[m + lag]}" for m in range(11) for line in claims("A", [YEAR[m]]) for lag in (0, 1)
    ]
    lines += [f"{line},2025-12" for line in claims("A", YEAR[-1:])]
    office.put(
        "claims.csv", f"{CLAIMS},report_date", *(line for line in lines if not line.endswith("2025-08"))
    )
    assert unobserved(office.close("2025-12", checked=True)["A"]) == ["2025-07", "2025-08"]


def test_claims_through_vouches_for_silent_months(office):
    sell(office, "A")
    office.configure('claims_through = "2025-12"')
    office.put("claims.csv", CLAIMS, *claims(months=YEAR[:-1]))
    assert unobserved(office.close("2025-12", checked=True)["A"]) == []


def test_an_early_defect_that_fades_is_no_missing_file(office):
    sell(office, "A", units=(5000, *[0] * 11))
    office.put(
        "claims.csv", CLAIMS, *(f"A,2025-01,{m},{n},5" for m, n in zip(YEAR, (200, 50, 5), strict=False))
    )
    assert unobserved(office.close("2025-12", checked=True)["A"]) == []


def test_no_claims_file_is_unobserved_but_an_empty_one_is_zero(office):
    sell(office, "A")
    assert unobserved(office.close("2025-12", checked=True)["A"]) == YEAR
    assert "no claims file" in office.notes
    office.put("claims.csv", WITHOUT_IDS)
    assert unobserved(office.close("2025-12", checked=True)["A"]) == []
    assert failures(office) == set()


def test_a_claims_file_that_vanishes_stops_the_run(office):
    sell(office, "A")
    office.put("claims.csv", CLAIMS, *claims())
    office.close("2025-11")
    office.remove("claims.csv")
    with pytest.raises(InputError, match="no claims file"):
        office.close("2025-12", checked=True)


def test_a_late_start_is_a_warning_and_is_never_inferred(office):
    sell(office, "A")
    office.put("claims.csv", CLAIMS, *claims(months=YEAR[6:]))
    assert unobserved(office.close("2025-12", checked=True)["A"]) == []
    assert failures(office) == {("claims_start_late", "A", month) for month in YEAR[:6]}
    office.configure('claims_from = "2025-07"')
    office.close("2025-12", checked=True)
    assert failures(office) == set()


@pytest.mark.parametrize(
    ("check", "last_units", "december"),
    [
        ("claims_volume", 1000, claims("A", YEAR[-1:], each=25)),
        ("claims_volume", 1000, claims("A", YEAR[-1:], each=2)),
        ("untraced_share", 1000, ["A,2025-01,2025-12,60,3000", "A,,2025-12,60,3000"]),
        ("cost_level", 1000, ["A,2025-01,2025-12,120,60000"]),
        ("cost_outlier", 1000, [*claims("A", YEAR[-1:]), "A,2025-01,2025-12,1,500000"]),
        ("sales_volume", 4000, claims("A", YEAR[-1:])),
        ("sales_missing", 100, claims("A", YEAR[-1:])),
    ],
)
def test_a_last_month_far_outside_its_history_fails_its_check(office, check, last_units, december):
    sell(office, "A", units=(*[1000] * 11, last_units))
    office.put("claims.csv", CLAIMS, *claims(months=YEAR[:-1]), *december)
    office.close("2025-12", checked=True)
    assert failures(office) == {(check, "A", "2025-12")}
    assert office.rows("SELECT severity FROM notes") == [("warning",)]


def test_a_finding_is_new_only_once(office):
    sell(office, "A")
    office.put("claims.csv", CLAIMS, *claims(months=YEAR[:-2]))
    office.close("2025-11", checked=True)
    office.close("2025-12", checked=True)
    new = office.rows("SELECT month(as_of), month(month) FROM data_checks WHERE is_new ORDER BY 1")
    assert new == [(11, 11), (12, 12)]


def test_werners_case_is_flagged_where_it_looks_wrong(office):
    office.put("werner.csv", (files("warrantycast.samples") / "werner-case.csv").read_text(encoding="utf-8"))
    (product,) = office.close("1995-08", checked=True).values()
    assert {(check, month) for check, _, month in failures(office)} == {
        ("claims_before_sales", "1993-01"),
        *(("claims_missing", month) for month in ("1993-02", "1993-08", "1994-01", "1995-01")),
        *(("sales_missing", month) for month in ("1995-07", "1995-08")),
    }
    assert product.history.observed.all()


def one_lot(office, monthly, units=5000):
    office.put("sales.csv", SALES, f"A,2025-01,{units}")
    rows = (
        f"A,2025-01,{month},{count},{count * 50}" for month, count in zip(YEAR, monthly, strict=True) if count
    )
    office.put("claims.csv", CLAIMS, *rows)


def test_the_silence_of_a_retired_fleet_is_no_missing_file(office):
    one_lot(office, [40] * 8 + [0] * 4)
    assert unobserved(office.close("2025-12", checked=True)["A"]) == YEAR[8:]
    office.put("retirements.csv", "product,retired_date,quantity", "A,2025-09-01,4990")
    assert unobserved(office.close("2025-12", checked=True)["A"]) == []


def test_nor_is_that_of_a_lot_whose_units_have_all_failed(office):
    one_lot(office, [40] * 8 + [0] * 4, units=320)
    office.configure("repeat_claims = false")
    assert unobserved(office.close("2025-12", checked=True)["A"]) == []


@pytest.mark.parametrize(
    ("monthly", "missing"),
    [
        ([1, 0, 1, 1, 2, 1, 90, 600, 550, 90, 0, 0], []),
        ([3, 2, 3, 4, 2, 3, 300, 400, 350, 3, 2, 4], []),
        ([3, 2, 3, 4, 2, 3, 20, 60, 150, 300, 450, 0], YEAR[-1:]),
        ([90, 95, 85, 90, 95, 90, 85, 90, 600, 700, 250, 0], YEAR[-1:]),
    ],
)
def test_a_defect_that_burns_out_is_told_from_a_missing_file(office, monthly, missing):
    one_lot(office, monthly)
    assert unobserved(office.close("2025-12", checked=True)["A"]) == missing


def test_a_fleet_bought_in_lots_lacks_no_sales(office):
    lots = {"01": 60, "02": 2700, "04": 2400, "05": 3, "06": 1200}
    office.put("sales.csv", SALES, *(f"A,2025-{month},{units}" for month, units in lots.items()))
    office.put("claims.csv", CLAIMS)
    office.close("2025-06", checked=True)
    assert "sales_missing" not in {check for check, *_ in failures(office)}
