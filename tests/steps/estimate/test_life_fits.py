from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from warrantycast.stats.history import UNKNOWN, Claims, History
from warrantycast.stats.simulation import Mode, Truth, simulate, true_curve
from warrantycast.steps.estimate.life_fits import rank_life_fits
from warrantycast.steps.product import Product
from warrantycast.steps.run import begin_close

WEIBULL = stats.weibull_min(1.7, scale=50)
TRUE_PARAMETERS = pytest.approx((1.7, 50), rel=0.04)


def history(*lives, product="pump", **truth):
    modes = tuple(Mode(str(index), life) for index, life in enumerate(lives or [WEIBULL]))
    return simulate(Truth(modes, **{"units": (2000, 8000)} | truth), np.random.default_rng(5)).history(
        product
    )


def from_chart(units, warranty, chart):
    lot, age = np.nonzero(chart)
    known = lot + age < len(units)
    lot, month = lot[known], (lot + age)[known]
    claims = Claims(
        lot, month, month, np.full(len(lot), UNKNOWN), np.zeros_like(lot), chart[lot, month - lot]
    )
    return History("pump", 2023 * 12, units, warranty, np.ones(len(units), bool), ("unspecified",), claims)


def shape_and_scale(rows):
    (row,) = (row for row in rows if row["distribution"] == "weibull")
    return row["shape"], row["scale"]


@pytest.fixture
def fit(new_run, db):
    def rows(*histories):
        rank_life_fits(begin_close(new_run(), 2025 * 12 + 11), [Product(each) for each in histories])
        return db.connection.sql("FROM life_fits ORDER BY product, rank").to_arrow_table().to_pylist()

    return rows


@pytest.mark.parametrize(
    ("life", "distribution", "parameters"),
    [
        (WEIBULL, "weibull", {"shape": 1.7, "scale": 50}),
        (stats.weibull_min(0.6, scale=400), "weibull", {"shape": 0.6, "scale": 400}),
        (stats.weibull_min(1.5, 3, 30), "weibull_3p", {"shape": 1.5, "scale": 30, "location": 3}),
        (stats.lognorm(1, scale=np.exp(3.4)), "lognormal", {"mu": 3.4, "sigma": 1}),
        (stats.norm(16, 4), "normal", {"mu": 16, "sigma": 4}),
        (stats.expon(scale=200), "exponential", {"rate": 0.005}),
    ],
)
def test_the_true_distribution_ranks_first(fit, life, distribution, parameters):
    rows = fit(history(life))
    best = rows[0]
    assert [row["rank"] for row in rows] == [1, 2, 3, 4, 5]
    assert best["distribution"] == distribution
    assert {name: best[name] for name in parameters} == pytest.approx(parameters, rel=0.08)
    assert (best["poor_fit"], best["repeats"], best["mttf_extrapolated"]) == (False, False, True)
    assert best["b10_extrapolated"] == (life.ppf(0.1) > 12)


def test_it_is_the_interval_censored_fit_with_sales_spread_over_their_month(fit):
    known = history(units=(100, 400))
    chart, seen = known.chart(), known.seen()

    def lost(logs):
        chance = true_curve(stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1])), 12)
        return -(chart * np.log(chance)).sum() - (known.units - chart.sum(axis=1)) @ np.log1p(
            -(seen @ chance)
        )

    exact = np.exp(optimize.minimize(lost, np.log([1.7, 50]), method="Nelder-Mead").x)
    assert shape_and_scale(fit(known)) == pytest.approx(exact, rel=0.005)


def test_a_change_of_warranty_gives_the_exact_life_back(fit):
    warranty = np.repeat([6, 18], 12)
    chart = np.array([1e5 * np.pad(true_curve(WEIBULL, months), (0, 18 - months)) for months in warranty])
    rows = fit(from_chart(np.full(24, 1e5), warranty, chart))
    assert shape_and_scale(rows) == pytest.approx((1.7, 50), rel=1e-3)
    assert rows[0]["months_seen"] == 12


@pytest.mark.parametrize("truth", [{"untraced": 0.5}, {"untraced": 1}, {"lag": 1.5}], ids=str)
def test_untraced_and_late_claims_leave_no_bias(fit, truth):
    rows = fit(history(units=(5000, 40000), months=18, **truth))
    assert shape_and_scale(rows) == TRUE_PARAMETERS


def test_tracing_that_starts_late_leaves_no_bias(fit):
    known = history()
    claims = replace(known.claims, lot=np.where(known.claims.failed < 20, UNKNOWN, known.claims.lot))
    assert shape_and_scale(fit(replace(known, claims=claims))) == TRUE_PARAMETERS


def test_months_before_the_record_are_not_zeros(fit):
    known = history()
    late_start = replace(
        known, observed=np.arange(36) >= 18, claims=known.claims.where(known.claims.failed >= 18)
    )
    assert shape_and_scale(fit(late_start)) == TRUE_PARAMETERS


def test_more_claims_than_units_are_repeats(fit):
    best = fit(history(stats.expon(scale=1000), level=200, units=(50, 200)))[0]
    assert (best["distribution"], best["repeats"], best["poor_fit"]) == ("exponential", True, False)
    assert best["mttf_months"] == pytest.approx(5, rel=0.04)


def test_a_life_seen_to_its_end_is_no_extrapolation(fit):
    best = fit(history(stats.weibull_min(2, scale=6), units=(100, 300)))[0]
    assert (best["repeats"], best["mttf_extrapolated"], best["b10_extrapolated"]) == (False, False, False)
    assert best["mttf_months"] == pytest.approx(6 * 0.8862, rel=0.04)


def test_a_bathtub_fits_nothing_well(fit):
    assert all(
        row["poor_fit"]
        for row in fit(history(stats.weibull_min(0.5, scale=2e4), stats.weibull_min(4, scale=30)))
    )


@pytest.mark.parametrize("untraced", [0, 1])
def test_ordinary_noise_is_no_poor_fit(fit, untraced):
    assert (
        fit(history(lot_noise=0.15, month_noise=0.1, season=0.1, untraced=untraced))[0]["poor_fit"] is False
    )


def test_one_claim_gives_only_a_rate(fit):
    (row,) = fit(from_chart(np.array([100.0, 100]), np.array([12, 12]), np.array([[0, 1.0]])))
    assert (row["distribution"], row["poor_fit"], row["p_value"]) == ("exponential", None, None)
    assert row["rate"] == pytest.approx(1 / 200, rel=0.01)


@pytest.mark.parametrize("age", [0, 5, 12])
def test_claims_all_at_one_age_do_not_derail_the_search(fit, age):
    rows = fit(
        from_chart(np.full(24, 1000.0), np.full(24, 12), np.tile(10.0 * (np.arange(13) == age), (24, 1)))
    )
    assert len(rows) == 5
    assert all(np.isfinite(row["aic"]) for row in rows)


def test_a_product_without_claims_gets_a_note_and_the_rest_their_fits(fit, db):
    rows = fit(history(level=0, product="fan"), history())
    assert {row["product"] for row in rows} == {"pump"}
    ((product, note),) = db.connection.sql("SELECT product, note FROM notes").fetchall()
    assert product == "fan"
    assert "no claims" in note
