"""Priors, and what the model writes at a close."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.stats.model.histories import FIRST_MONTH, drawn
from warrantycast.schemas.settings.products import ProductSettings
from warrantycast.stats.arrays import seeded
from warrantycast.stats.conjugate import Beta
from warrantycast.stats.model.fit import Model
from warrantycast.stats.simulation import Mode, Truth, simulate
from warrantycast.steps.estimate.model import estimate, fit_products
from warrantycast.steps.estimate.notes import notes_on
from warrantycast.steps.product import Product
from warrantycast.steps.run import begin_close
from warrantycast.workers import Workers

STATED = {"about_percent": 3, "surely_under_percent": 8}


def product(name, rate, months=24, warranty=12, units=2000, **terms):
    history, _ = drawn([units] * months, rate, warranty, name=name, seed=len(name))
    return Product(history, ProductSettings(**terms))


def unproven(**terms):
    history, _ = drawn([1000], 0, name="new", observed=False)
    return Product(history, ProductSettings(**terms))


def fitted(*products):
    return {each.product.name: each for each in fit_products(products, 12, Workers())}


@pytest.fixture
def closed(new_run, db):
    """Estimates the products in a close, and gives a function from SQL to rows by column name."""

    def close(*products):
        estimate(begin_close(new_run(), products[0].history.as_of), products)
        return lambda sql: db.connection.sql(sql).to_arrow_table().to_pylist()

    return close


PUMPS = [product("pump" + "s" * size, 0.01, family="Pumps") for size in range(3)]
FANS = [product("fan" + "s" * size, 0.001, family="Fans") for size in range(3)]


@pytest.mark.parametrize(
    ("new", "source", "claims_per_unit"),
    [
        (unproven(family="pumps"), "family", 0.12),
        (unproven(family="Fans"), "family", 0.012),
        (unproven(family="Pumps", predecessor="FAN"), "predecessor", 0.012),
        (unproven(), "portfolio", 0.035),
        (replace(unproven(predecessor="fan"), component_prior=Beta(6, 94)), "components", 0.06),
        (replace(unproven(family="Pumps", prior=STATED), component_prior=Beta(6, 94)), "stated", 0.03),
    ],
)
def test_the_prior_comes_from_the_nearest_source(new, source, claims_per_unit):
    result = fitted(new, *PUMPS, *FANS)["new"]
    assert result.prior.source == source
    assert np.exp(result.summary.prior.log_mean) == pytest.approx(claims_per_unit, rel=0.25)
    assert result.summary.posterior.mean == pytest.approx(result.summary.prior.mean, rel=0.1)
    assert result.summary.prior_weight == pytest.approx(1)


def test_a_stated_prior_keeps_both_its_figures_until_claims_overrule_it():
    prior = fitted(unproven(prior=STATED))["new"].summary.prior
    assert (np.exp(prior.log_mean), prior.high) == pytest.approx((0.03, 0.08), rel=0.1)
    summary = fitted(product("bad", 0.02, prior=STATED))["bad"].summary
    assert summary.posterior.mean == pytest.approx(0.24, rel=0.06)
    assert summary.prior_weight < 0.01


def test_a_limit_under_the_expected_rate_is_refused():
    with pytest.raises(ValueError, match="must be above about_percent"):
        ProductSettings(prior={"about_percent": 3, "surely_under_percent": 2})


def test_siblings_with_a_shorter_warranty_lend_their_monthly_rate():
    history, _ = drawn([1000], 0, 24, name="new", observed=False)
    prior = fitted(Product(history, ProductSettings(family="Pumps")), *PUMPS)["new"].summary.prior
    assert np.exp(prior.log_mean) == pytest.approx(0.24, rel=0.25)


def test_a_new_product_learns_of_wear_out_from_its_family():
    def wear(_, age):
        return 0.002 + 0.03 * (age / 12) ** 3

    history, truth = drawn([2000] * 3, wear, name="new")
    family = [product("old" + "s" * size, wear, family="F") for size in range(4)]
    outlook = fitted(Product(history, ProductSettings(family="F")), *family)["new"].outlook()
    assert outlook.pending[:3].sum() == pytest.approx(truth, rel=0.3)


def test_a_product_unlike_its_family_follows_its_own_claims():
    odd = product("odd", lambda _, age: 0.02 * (age < 3), family="Pumps")
    curve = fitted(odd, *PUMPS)["odd"].summary.curves["all"].probability
    assert curve[:3].sum() == pytest.approx(0.05, rel=0.1)
    assert curve[3:].sum() < 0.001


def test_a_products_own_claims_stay_out_of_its_prior():
    priors = [
        fitted(product("own", rate, family="Pumps"), *PUMPS, *FANS)["own"].summary.prior
        for rate in (0.001, 0.1)
    ]
    assert vars(priors[0]) == pytest.approx(vars(priors[1]), rel=1e-6)


def test_the_order_of_products_changes_no_digit():
    one, other = fitted(*PUMPS, *FANS), fitted(*FANS[::-1], *PUMPS[::-1])
    for name in one:
        np.testing.assert_equal(vars(one[name].outlook()), vars(other[name].outlook()))


def test_an_unknown_predecessor_is_a_warning():
    (warning,) = (
        note for note in notes_on(fitted(unproven(predecessor="Pmup"))["new"]) if note.severity == "warning"
    )
    assert "predecessor Pmup" in warning.note


@pytest.mark.parametrize(
    "history",
    [
        pytest.param(drawn([1000] * 18, 0)[0], id="no claims"),
        pytest.param(drawn([100] * 6, 0, untraced=[0, 0, 0, 1, 0, 0])[0], id="one claim"),
        pytest.param(drawn([1000], 0.01)[0], id="one month of sales"),
        pytest.param(drawn([20, 0, 0, 0], 0.02)[0], id="20 units"),
        pytest.param(drawn([1000] * 18, lambda _, age: 0.03 * (age == 7))[0], id="one age"),
        pytest.param(drawn([1000] * 14, lambda _, age: 0.01 * (age < 3), 24)[0], id="early defect"),
        pytest.param(drawn([1000] * 18, 0.003, delay=1)[0], id="never reported at once"),
    ],
)
def test_thin_or_odd_data_get_a_finite_answer_a_wide_range_and_a_note(history):
    result = fitted(Product(history))["p"]
    outlook = result.outlook()
    mean, (low, high) = (
        outlook.pending[: history.months].sum(),
        np.quantile(outlook.sold_draws.sum(1), [0.05, 0.95]),
    )
    assert low <= mean <= high
    assert high - low > 0.35 * mean > 0
    assert any("rests on the prior" in note.note for note in notes_on(result))


def test_a_product_that_cannot_be_fitted_stays_in_with_its_prior_and_a_warning(closed, monkeypatch):
    def fit(model, start=None, real=Model.fit):
        if model.history.product == "broken" and model.history.observed.any():
            raise np.linalg.LinAlgError("singular matrix")
        return real(model, start)

    monkeypatch.setattr(Model, "fit", fit)
    products = product("broken", 0.5, family="Pumps"), *PUMPS
    (warning,) = closed(*products)("FROM notes WHERE severity = 'warning'")
    assert warning["product"] == "broken"
    assert "singular matrix" in warning["note"]
    assert 0.5 < fitted(*products)["broken"].outlook().pending[:24].sum() / (2000 * 72 * 0.01) < 2


def test_the_conjugate_summaries_can_be_checked_by_hand(closed):
    own = product("p", 0.003, prior=STATED)
    rows = {row["quantity"]: row for row in closed(own)("FROM priors")}
    claims, unit_months = own.history.claims.count.sum(), 2000 * (12 * 12 + 72)
    share, rate, mtbf = rows["share_failing"], rows["monthly_rate"], rows["mtbf_months"]
    assert (rate["claims"], rate["exposure"]) == (claims, unit_months)
    gamma = stats.gamma(rate["prior_alpha"] + claims, scale=1 / (rate["prior_beta"] + unit_months))
    assert (rate["posterior_mean"], rate["posterior_p95"]) == pytest.approx((gamma.mean(), gamma.ppf(0.95)))
    assert (mtbf["posterior_mean"], mtbf["posterior_p05"]) == pytest.approx(
        (1 / gamma.mean(), 1 / gamma.ppf(0.95))
    )
    assert share["exposure"] == pytest.approx(unit_months / 12, rel=0.03)
    beta = stats.beta(share["prior_alpha"] + claims, share["prior_beta"] + share["exposure"] - claims)
    assert (share["posterior_mean"], share["posterior_p05"]) == pytest.approx((beta.mean(), beta.ppf(0.05)))


def test_there_is_no_share_failing_when_claims_outnumber_units(closed):
    rows = {
        row["quantity"]: row["posterior_mean"] for row in closed(product("p", 0.4, units=50))("FROM priors")
    }
    assert rows["share_failing"] is None
    assert rows["claims_per_unit"] == pytest.approx(4.8, rel=0.1)


def test_the_curves_of_the_modes_add_up_to_the_products(closed):
    history = product("p", 0.003).history
    claims = replace(history.claims, mode=(history.claims.failed - history.claims.lot > 5).astype(int))
    select = closed(Product(replace(history, modes=("early", "late"), claims=claims)))
    rows = {row["failure_mode"]: row for row in select("FROM failure_curve WHERE age = 12")}
    assert rows["early"]["cumulative"] + rows["late"]["cumulative"] == pytest.approx(
        rows["all"]["cumulative"]
    )
    assert rows["early"]["cumulative"] == pytest.approx(5.5 * 0.003, rel=0.15)
    assert all(row["cumulative_p05"] < row["cumulative"] < row["cumulative_p95"] for row in rows.values())


def test_plans_warranty_changes_and_the_end_of_sales_shape_the_future_lots():
    planned = replace(PUMPS[0], sales_plan={FIRST_MONTH + 24: 500}, warranty_changes={FIRST_MONTH + 26: 24})
    results = fitted(planned, product("gone", 0.01, discontinued=True))
    outlook = results["pump"].outlook()
    assert outlook.units[24] == 500
    assert outlook.warranty[24:28].tolist() == [12, 12, 24, 24]
    assert outlook.per_unit[26].sum() == pytest.approx(2 * outlook.per_unit[25].sum(), rel=0.15)
    assert not results["gone"].outlook().unsold_draws.any()


def reserve_of(history, *others, **terms):
    outlook = fitted(Product(history, ProductSettings(**terms)), *others)["p"].outlook()
    return outlook.pending[: history.months].sum()


@pytest.mark.parametrize("terms", [{}, {"family": "Pumps"}, {"prior": STATED}])
@pytest.mark.parametrize(("months", "rate"), [(24, 0), (24, 1e-6), (4, 0)])
def test_a_product_far_better_than_its_prior_gets_a_small_reserve(terms, months, rate):
    history, truth = drawn([100_000] * months, rate)
    assert reserve_of(history, *PUMPS[: 3 * bool(terms)], **terms) == pytest.approx(truth, abs=15)


def test_a_product_far_worse_than_its_prior_follows_its_claims_and_the_prior_shows_as_stated():
    history, truth = drawn([1000] * 24, 0.05, 24)
    terms = ProductSettings(prior={"about_percent": 0.01, "surely_under_percent": 0.02})
    result = fitted(Product(history, terms))["p"]
    assert result.outlook().pending[:24].sum() == pytest.approx(truth, rel=0.08)
    prior = result.summary.prior
    assert (np.exp(prior.log_mean), prior.high) == pytest.approx((0.0001, 0.0002), rel=0.1)


def test_a_quiet_start_does_not_talk_a_new_product_out_of_its_familys_wear_out():
    def wear(_, age):
        return 0.0003 + 0.03 * (age / 12) ** 3

    family = [product("old" + "s" * size, wear, family="F") for size in range(3)]
    quiet, truth = drawn([2000] * 3, 0)[0], drawn([2000] * 3, wear)[1]
    assert reserve_of(quiet, *family, family="F") == pytest.approx(truth, rel=0.35)


def warnings_on(result):
    return [note.note for note in notes_on(result) if note.severity == "warning"]


def test_a_forecast_far_above_the_claims_seen_is_a_warning():
    assert not warnings_on(fitted(*PUMPS)["pump"])
    result = fitted(PUMPS[0])["pump"]
    assert result.summary.claims_at_current_rate == pytest.approx(result.summary.claims, rel=0.1)
    (warning,) = warnings_on(replace(result, summary=replace(result.summary, claims=100)))
    assert "where the record has 100" in warning


def test_a_prior_overruled_by_the_first_ages_alone_is_a_warning():
    young = product("p", 0, months=3, units=50_000, family="Pumps")
    (warning,) = warnings_on(fitted(young, *PUMPS)["p"])
    assert "claims up to age 2 are far from what the prior" in warning


def test_steady_claims_from_the_first_month_on_are_put_down_to_earlier_sales_with_a_warning():
    history, truth = drawn([2000] * 24, 0.003, traced=False, untraced=np.maximum(69 - 6 * np.arange(24), 0))
    result = fitted(Product(history))["p"]
    assert result.outlook().pending[:24].sum() == pytest.approx(truth, rel=0.15)
    (warning,) = warnings_on(result)
    assert "units sold before January 2020" in warning


@pytest.mark.parametrize(
    ("unobserved", "awaited", "said"),
    [
        ([28], 1, "stay in the reserve"),
        ([18], 1, "stay in"),
        ([17], 0, "releases"),
        ([16], 0, ""),
        (range(20), 0, ""),
    ],
)
def test_a_gap_in_the_record_is_reserved_for_a_year_and_released_with_a_warning(unobserved, awaited, said):
    history, truth = drawn([50_000] * 30, 0.002, observed=~np.isin(np.arange(30), unobserved))
    result = fitted(Product(history))["p"]
    assert result.outlook().pending[:30].sum() == pytest.approx(truth + 1200 * awaited, rel=0.05)
    warnings = warnings_on(result)
    assert len(warnings) == bool(said)
    for warning in warnings:
        assert said in warning
        assert int(re.search(r"about ([\d,]+)", warning)[1].replace(",", "")) == pytest.approx(1200, rel=0.05)


@pytest.mark.parametrize("months", [3, 5, 8])
def test_a_new_product_ten_times_worse_than_its_family_is_reserved_so_with_a_warning(months):
    family = [product("old" + "s" * size, 0.001, 36, 24, family="F") for size in range(5)]
    history, truth = drawn([1000] * months, 0.01, 24)
    result = fitted(Product(history, ProductSettings(family="F")), *family)["p"]
    assert result.outlook().pending[:months].sum() == pytest.approx(truth, rel=0.3)
    assert "far from what the prior" in warnings_on(result)[0]


@pytest.mark.parametrize("stated", [1, 8, 30])
def test_a_tight_prior_that_is_wrong_gives_way_to_the_claims_with_a_warning(stated):
    prior = {"about_percent": stated, "surely_under_percent": 1.05 * stated}
    result = fitted(product("p", 0.04 / 12, prior=prior))["p"]
    assert result.summary.posterior.mean == pytest.approx(0.04, rel=0.1)
    (warning,) = warnings_on(result)
    assert f"the prior gave {stated}%" in warning


def test_without_repeats_the_curve_is_a_share_of_the_units():
    truth = Truth((Mode("m", stats.expon(scale=8)),), months=24, repeat_claims=False)
    summary = fitted(Product(simulate(truth, seeded("share")).history("p")))["p"].summary
    assert summary.curves["all"].probability.sum() == pytest.approx(1 - np.exp(-12 / 8), rel=0.02)
    assert summary.posterior.high < 1


def test_a_rise_that_is_not_carried_on_is_a_note():
    history, _ = drawn([20_000] + [0] * 23, lambda _, age: 0.0005 * np.exp(np.maximum(age - 12, 0) / 4), 48)
    assert any("not carried on in full" in note.note for note in notes_on(fitted(Product(history))["p"]))


@pytest.mark.parametrize(("shared", "correlation"), [(True, (0.6, 1)), (False, (0, 0.25))])
def test_the_portfolios_range_allows_for_the_months_that_products_share(shared, correlation):
    noise = {"shared_noise": 0.2, "shared_drift": 0.05} if shared else {"month_noise": 0.2}
    truth = Truth((Mode("m", stats.expon(scale=100)),), months=24, units=(3000, 5000), **noise)
    held = []
    for trial in range(12):
        simulations = [simulate(replace(truth, shared_seed=trial), seeded(trial, n)) for n in range(8)]
        results = fitted(*(Product(each.history(str(n))) for n, each in enumerate(simulations))).values()
        low, high = np.quantile(sum(each.outlook().sold_draws.sum(axis=1) for each in results), [0.05, 0.95])
        held.append(low <= sum((~each.known).sum() for each in simulations) <= high)
        assert all(correlation[0] <= each.prior.comovement <= correlation[1] for each in results)
    assert np.mean(held) >= 0.75


@pytest.mark.parametrize("months", [2, 3, 4])
def test_too_few_early_claims_never_raise_a_stated_level(months):
    prior = {"about_percent": 60, "surely_under_percent": 65}
    result = fitted(product("p", 0.005, months, 24, prior=prior))["p"]
    assert 0.12 < result.summary.posterior.mean <= result.summary.prior.mean == pytest.approx(0.6, rel=0.05)
    assert "far from what the prior" in warnings_on(result)[0]
