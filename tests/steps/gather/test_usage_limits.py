from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from benchmarks.vehicles import Vehicles, badly_typed
from warrantycast.errors import InputError

VANS = Vehicles(months=30, last_month="2023-06", sold_a_month=300)
LIMIT = "usage_limit = 60000\n"


def deliver(office, vans=VANS, settings=LIMIT, edit=lambda claims, rng: claims):
    """The history of the van, and its claims as they truly were."""
    rng = np.random.default_rng(3)
    sales, failures = vans.drive(rng)
    claims = vans.claims(failures, rng)
    office.configure(settings, warranty="warranty_months = 36")
    sales.to_csv(office.workspace.inbox / "sales.csv", index=False)
    edit(claims, rng).to_csv(office.workspace.inbox / "claims.csv", index=False)
    return office.close(vans.last_month)["Van"].history, claims


def without_odometers(claims, rng):
    return claims.drop(columns="odometer")


def warnings(office):
    return " ".join(note for (note,) in office.rows("SELECT note FROM notes WHERE severity = 'warning'"))


@pytest.mark.parametrize(
    "header",
    ["usage", "Odometer (km)", "Mileage", "Hour Meter", "Quilometragem", "Hodômetro", "Kilometraje", "KM"],
)
def test_a_meter_is_known_by_its_header_and_nothing_in_it_loses_a_claim(selling, header):
    typed = ["12.345", "45000 km", "1,200", "", "0", "broken", "-5", "9" * 20, "8 500"]
    selling.put(
        "claims.csv",
        f"product;sale_date;claim_date;cost;{header}",
        *(f"A;2025-01;2025-05;9,50;{km}" for km in typed),
    )
    selling.ingest()
    assert selling.rows("SELECT usage, cost FROM claims ORDER BY source_row") == [
        (km, 9.5) for km in (12_345, 45_000, 1_200, None, 0, None, -5, 1e20, 8_500)
    ]


def test_an_hour_meter_keeps_its_decimals(selling):
    hours = [812.345, 12.5, 1400.25]
    selling.put("claims.csv", "product,claim_date,engine hours", *(f"A,2025-05,{each}" for each in hours))
    selling.ingest()
    assert selling.rows("SELECT usage FROM claims ORDER BY source_row") == [(each,) for each in hours]


@pytest.mark.parametrize(("typed", "limit"), [("60.000 km", 60_000), ("Unlimited", None), ("", 5000)])
def test_the_products_file_gives_the_limit_over_the_settings(selling, typed, limit):
    selling.configure("usage_limit = 5000")
    selling.put("products.csv", "Produto;Garantia;Limite de km", f"A;36;{typed}")
    selling.ingest()
    assert selling.rows("SELECT usage_limit FROM products") == [(limit,)]


def test_the_limit_cuts_exposure_and_the_units_under_warranty(office):
    history, _ = deliver(office)
    share = history.still_covered()[0]
    assert share[3] > 0.99
    assert share[36] == pytest.approx(0.28, abs=0.08)
    assert office.rows("SELECT share FROM within_usage_limit ORDER BY age") == [
        (pytest.approx(s),) for s in share
    ]
    assert office.value("SELECT units_in_warranty / units FROM product_summary") == pytest.approx(
        0.83, abs=0.06
    )
    assert not warnings(office)


def test_a_new_limit_holds_for_the_units_sold_from_its_month(office):
    office.put("products.csv", "product,usage_limit,warranty_from", "Van,60000,", "Van,100000,2023-01")
    share = deliver(office, settings="")[0].still_covered()[:, 36]
    assert share[23] == share[0] < 0.4
    assert share[24] == share[-1] > 0.55


def test_claims_past_the_limit_are_counted_apart(office):
    history, claims = deliver(office, replace(VANS, paid_past_limit=1))
    past = (claims.odometer > 60_000).sum()
    apart = office.value("SELECT count(*) FROM claims WHERE standing = 'past usage limit'")
    assert past * 0.97 <= apart <= past
    assert office.value("SELECT past_usage_limit FROM product_summary") == apart
    assert history.claims.count.sum() == len(claims) - apart


def test_those_without_a_reading_are_past_the_limit_as_often_as_the_others(office):
    history, claims = deliver(office, replace(VANS, paid_past_limit=1), edit=badly_typed)
    past = (claims.odometer > 60_000).sum()
    assert len(claims) - history.claims.count.sum() == pytest.approx(past, rel=0.15)
    assert "without a reading came past the limit too" in office.notes


def test_badly_typed_odometers_lose_next_to_no_claim(office):
    history, claims = deliver(office, edit=badly_typed)
    assert history.claims.count.sum() == pytest.approx(len(claims), rel=0.003)
    assert "look mistyped" in office.notes
    assert "of the readings do not suit their unit's age" in warnings(office)


def test_dates_that_give_only_the_month_give_the_same_use(office):
    def by_month(claims, rng):
        return claims.assign(sale_date=claims.sale_date.dt.strftime("%Y-%m"))

    by_day = deliver(office)[0].still_covered()[0]
    assert deliver(office, edit=by_month)[0].still_covered()[0] == pytest.approx(by_day, abs=0.025)


def test_failure_by_usage_finds_a_rate_that_goes_with_the_distance(office):
    vans = replace(VANS, by_age=0, by_use=0.4, use_shape=2)
    stated = f'[usage]\nper_year = "lognormal:{np.log(22_000)},0.55"'
    deliver(office, vans, LIMIT + stated, badly_typed)
    km, claims, low, high = np.array(
        office.rows(
            "SELECT usage_to, cumulative, cumulative_p05, cumulative_p95 FROM failure_by_usage ORDER BY 1"
        )
    ).T
    truth = 0.4 * (km / 66_000) ** 2
    assert km[-1] == 60_000
    assert claims[3:] == pytest.approx(truth[3:], rel=0.15)
    assert low[-1] < truth[-1] < high[-1]
    assert office.value("SELECT double_use_ratio FROM usage_pace") == pytest.approx(4, rel=0.3)


@pytest.mark.parametrize("stated", ["per_year = 25000", 'unit = "hours"\nhours_a_day = 8'])
def test_without_readings_the_settings_give_the_use(office, stated):
    limit = 60_000 if "per_year" in stated else 7_000
    history, _ = deliver(office, settings=f"usage_limit = {limit}\n[usage]\n{stated}", edit=without_odometers)
    assert history.still_covered()[0, 36] == pytest.approx(0.35, abs=0.05)
    assert office.value("SELECT source FROM usage_pace") == "settings"


def test_a_limit_without_any_knowledge_of_the_use_is_a_warning(office):
    history, _ = deliver(office, edit=without_odometers)
    assert history.covered_share is None
    assert "60,000 is not applied, as no claim has a reading" in warnings(office)


def test_a_limit_in_another_unit_is_refused(office):
    with pytest.raises(InputError, match="Give the limit in the unit of the readings"):
        deliver(office, settings="usage_limit = 60")


@pytest.mark.parametrize(
    ("settings", "odometer", "warning"),
    [
        ("", lambda km, rng: km / 100, "hardly any unit reaches the limit"),
        ("", lambda km, rng: rng.permutation(km), "may not be a meter"),
        ("[usage]\nper_year = 2000", lambda km, rng: km, "The settings put the median use at 1,700 a year"),
    ],
)
def test_readings_that_cannot_be_what_the_settings_mean_are_a_warning(office, settings, odometer, warning):
    deliver(
        office,
        settings=LIMIT + settings,
        edit=lambda claims, rng: claims.assign(odometer=odometer(claims.odometer.to_numpy(), rng)),
    )
    assert warning in warnings(office)


def test_readings_without_a_limit_change_no_figure(office):
    history, claims = deliver(office, settings="")
    assert history.covered_share is None
    assert history.claims.count.sum() == len(claims)
    assert office.rows("FROM failure_by_usage")
    assert not office.notes


def test_a_column_of_technicians_journeys_is_not_shown_as_usage(office):
    def with_journeys(claims, rng):
        return without_odometers(claims, rng).assign(KM=rng.integers(5, 90, len(claims)))

    deliver(office, settings="", edit=with_journeys)
    assert not office.rows("FROM usage_pace")
    assert not office.notes


@pytest.mark.parametrize("in_file", [False, True])
def test_a_cover_has_a_limit_of_its_own(office, in_file):
    settings = '[products.Van.covers.powertrain]\nfailure_modes = "Engine"\n'
    settings += "warranty_months = 60\nusage_limit = 100000"
    if in_file:
        header = "product,cover,failure_modes,warranty_months,usage_limit"
        office.put("products.csv", header, "Van,,,36,60000", "Van,powertrain,Engine,60,100000")
    _, claims = deliver(office, replace(VANS, paid_past_limit=1), "" if in_file else LIMIT + settings)
    standard, powertrain = office.close(VANS.last_month)["Van"].covers
    within = claims[claims.odometer <= np.where(claims.failure_mode == "Engine", 100_000, 60_000)]
    counted = [cover.history.claims.count.sum() for cover in (standard, powertrain)]
    assert counted == pytest.approx(within.groupby("failure_mode").size().tolist(), rel=0.01)
    # The engine's failures go with use, so they come from heavier users than the others do.
    room = np.log(np.array([60_000, 100_000]) / (2.5 * 22_000)) / 0.55 - np.array([0, 1.3]) * 0.55
    shares = [cover.history.still_covered()[0, 30] for cover in (standard, powertrain)]
    assert shares == pytest.approx(special.ndtr(room), abs=0.08)
    assert "The powertrain cover has a usage limit of 100,000" in office.notes


def test_a_product_without_claims_has_its_stated_use(selling):
    selling.configure("usage_limit = 20000\n[usage]\nper_year = 25000")
    assert selling.close("2025-06")["A"].history.still_covered()[0, 12] == pytest.approx(0.35, abs=0.05)


@pytest.mark.parametrize("stated", ["", "[usage]\nper_year = 25000"])
def test_readings_without_dates_of_sale_teach_nothing_but_show_the_claims_past_the_limit(office, stated):
    history, claims = deliver(
        office,
        replace(VANS, paid_past_limit=1),
        LIMIT + stated,
        lambda claims, rng: claims.drop(columns="sale_date"),
    )
    past = (claims.odometer > 60_000).sum()
    assert len(claims) - history.claims.count.sum() == pytest.approx(past, rel=0.15)
    assert ("have both a reading and a date of sale" in warnings(office)) == (not stated)


def test_a_few_readings_tell_a_slip_from_a_claim_past_the_limit(selling):
    selling.configure("usage_limit = 10000")
    readings = {"03": (3000, 2500, 4100), "05": (6200, 5000, 11_500), "06": (7800, 64_000, 0, "")}
    rows = (f"A,2025-01-10,2025-{month}-20,{km}" for month, each in readings.items() for km in each)
    selling.put("claims.csv", "product,sale_date,claim_date,usage", *rows)
    assert selling.close("2025-06")["A"].history.claims.count.sum() == 9
    assert selling.rows("SELECT usage FROM claims WHERE standing = 'past usage limit'") == [(11_500,)]
