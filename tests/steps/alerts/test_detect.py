"""Alerts in the warehouse: what they say, how they rank, and their life from close to close."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import stats

from tests.command import rows, warrantycast
from tests.stats.detection.cases import STEADY, made_then_sold, product, simulation, thinned
from warrantycast.errors import InputError
from warrantycast.months import first_day
from warrantycast.samples.simulated import SimulatedProduct, write_products
from warrantycast.schemas.settings.products import ProductSettings
from warrantycast.stats.simulation import Defect, Mode, Shift
from warrantycast.steps.alerts import one_product as product_alerts
from warrantycast.steps.alerts.acknowledge import acknowledge
from warrantycast.steps.alerts.detect import detect
from warrantycast.steps.estimate.model import fit_products
from warrantycast.steps.product import Product
from warrantycast.steps.run import begin_close
from warrantycast.warehouse.connection import writing
from warrantycast.warehouse.database import Database

FIRST = STEADY.first_month
LAST = STEADY.months - 1


def named(name, history, **terms):
    return Product(replace(history, product=name), ProductSettings(**terms))


def launched(name, months, level, seed=0, **terms):
    history = product(seed, months=months, level=level, first_month=FIRST + STEADY.months - months)
    return named(name, history, **terms)


@pytest.fixture
def close(new_run):
    """Closes the given months, counted from the first. Every claim of a product costs its `unit_cost`."""

    def close_months(products, *months):
        run = new_run()
        for month in months or [LAST]:
            this = begin_close(run, FIRST + month)
            known = [replace(each, history=each.history.until(this.as_of)) for each in products]
            this.save("costs_per_claim", [_costs(each) for each in known])
            detect(this, fit_products(known, 12, run.workers))

    return close_months


def _costs(product):
    modes = ["all", *product.history.modes]
    counts = {"claims_with_cost": 0, "claims_without_cost": 0}
    return {
        "product": product.name,
        "failure_mode": modes,
        "cost": product.terms.unit_cost,
        "source": "unit_cost",
        **counts,
    }


@pytest.fixture
def select(db):
    return lambda sql: db.connection.execute(sql).fetchall()


def test_the_sentence_gives_the_figures_of_its_row(close, select, workspace):
    workspace.settings_file.write_text('[cost]\ncurrency = "$"')
    close([named("Pump", product(shift=Shift("batches", 22, 4, "Motor")), unit_cost=80)])
    ((sentence, observed, expected, ratio, low, high, claims, cost),) = select(
        "SELECT sentence, observed, expected, COLUMNS('rate_ratio|extra_') FROM alerts"
    )
    assert cost == pytest.approx(80 * claims)
    assert sentence == (
        f'Pump: "Motor" claims rose on units sold since November 2024, with {observed:.0f} claims against '
        f"{expected:.0f} expected, {ratio:.1f} times the usual rate (90% range {low:.1f} to {high:.1f}). "
        f"Expect about {round(claims, -1):.0f} extra claims on the units already sold, "
        f"costing ${round(cost, -3):,.0f}."
    )
    assert select("SELECT min(month), sum(observed), sum(expected) FROM alert_series WHERE affected") == [
        (date(2024, 11, 1), pytest.approx(observed), pytest.approx(expected))
    ]


def test_the_sentence_says_when_lots_are_months_of_production(close, select):
    history, volumes = made_then_sold(np.full(30, 3000.0), bad_lot=21)
    close([Product(history, production=volumes)])
    ((axis, sentence, cost),) = select("SELECT axis, sentence, extra_cost FROM alerts")
    assert (axis, cost) == ("production", None)
    assert "on the units made in October 2024" in sentence


def test_the_sentence_of_a_single_lot_says_that_it_may_be_age(close, select):
    close([named("Fleet", product(lots=1, warranty=48, level=5, shift=Shift("calendar", 25, 3)))])
    ((kind, sentence),) = select("SELECT kind, sentence FROM alerts")
    assert kind == "calendar"
    assert "claims rose since February 2025" in sentence
    assert "or from their age, about 25 months when it began. If it goes on, expect" in sentence


def test_a_rise_that_each_lot_meets_at_one_age(close, select):
    defect = Mode("Seal", Defect(stats.uniform(18, 30), share=0.4))
    close([named("Fleet", product(modes=(STEADY.modes[1], defect), lots=4, lots_apart=3, warranty=48))])
    ((kind, axis, sentence, observed, charted),) = select(
        "SELECT kind, axis, sentence, observed, (SELECT sum(observed) FROM alert_series) FROM alerts"
    )
    assert (kind, axis, observed) == ("age", "failure", pytest.approx(charted))
    assert "on units 18 months old or more, as lots have reached that age since about July 2024" in sentence


def test_products_that_rise_together_name_each_other(close, select):
    rise = Shift("calendar", 26, 2.5)
    close([named(name, product(seed, shift=rise), family="F") for seed, name in enumerate("ABC")])
    sentences = dict(select("SELECT product, sentence FROM alerts"))
    assert set(sentences) == set("ABC")
    assert re.search("Claims also rose at the same time on (B, C|C, B). Together", sentences["A"])


def test_alerts_rank_by_cost_with_improvements_last(close, select):
    close(
        [
            named("Better", product(shift=Shift("batches", 16, 0.3)), unit_cost=9000),
            named("Cheap", product(shift=Shift("batches", 22, 3)), unit_cost=1),
            named("Dear", product(shift=Shift("lot", 22, 3)), unit_cost=500),
            named("Healthy", product(), unit_cost=500),
            named("Unpriced", product(shift=Shift("batches", 22, 4))),
        ]
    )
    assert select("SELECT rank, product, direction, extra_claims > 0 FROM alerts") == [
        (1, "Dear", "degraded", True),
        (2, "Cheap", "degraded", True),
        (3, "Unpriced", "degraded", True),
        (4, "Better", "improved", False),
    ]


def test_an_alert_keeps_its_id_as_its_kind_is_revised_and_resolves_with_the_warranty(close, select):
    close([named("Pump", product(shift=Shift("lot", 14, 6), level=3, lag=0))], *range(13, 18), 25, 26, 27)
    history = select("SELECT alert_id, first_as_of, kind, status FROM alert_history ORDER BY as_of")
    assert {row[:2] for row in history} == {(history[0][0], first_day(FIRST + 14))}
    assert [row[2] for row in history] == ["batches", *["lot"] * 5]
    assert [row[3] for row in history] == [*["open"] * 5, "resolved"]
    assert select("SELECT status, last_as_of FROM alerts") == [("resolved", first_day(FIRST + 25))]


def test_a_shift_in_all_units_resolves_once_it_is_over(close, select):
    history = product(shift=Shift("calendar", 22, 2.5), lag=0)
    close([named("Pump", thinned(history, np.where(history.claims.failed > 24, 0.4, 1)))], *range(23, 29))
    assert select("SELECT kind, status, last_as_of FROM alerts") == [
        ("calendar", "resolved", first_day(FIRST + 25))
    ]


def test_a_later_cause_is_a_new_alert(close, select):
    history = product(shift=Shift("batches", 25, 3), level=4)
    history = thinned(history, np.where(history.claims.lot == 18, 1, 0.25))
    close([named("Pump", history)], 22, LAST)
    assert select("SELECT kind, first_as_of, status FROM alerts ORDER BY first_as_of") == [
        ("lot", first_day(FIRST + 22), "open"),
        ("batches", first_day(FIRST + LAST), "open"),
    ]


def test_an_acknowledgement_survives_revisions_that_move_and_even_drop_its_alert(close, select, db):
    bad = [named("Pump", product(shift=Shift("batches", 22, 3)))]
    close(bad, 27, 28)
    ((alert_id,),) = select("SELECT alert_id FROM alerts")
    acknowledge(db, alert_id.lower(), "Supplier told")
    close(bad, LAST)
    assert select("SELECT status FROM alert_history ORDER BY as_of") == [("open",), *[("acknowledged",)] * 2]

    close([named("Pump", product())], 27, 28, LAST)
    assert select("FROM alerts") == []
    close([named("PUMP", product(1, shift=Shift("batches", 21, 3)))], 26, 27, 28, LAST)
    assert select("SELECT alert_id, first_as_of, status, note FROM alerts") == [
        (alert_id, first_day(FIRST + 26), "acknowledged", "Supplier told")
    ]


def test_an_unknown_id_cannot_be_acknowledged(db):
    with pytest.raises(InputError, match="no alert 'NOSUCHID'"):
        acknowledge(db, "NOSUCHID", "Seen")


def test_a_product_that_cannot_be_checked_keeps_its_alerts_and_gets_a_warning(close, select, monkeypatch):
    bad = [named("Pump", product(shift=Shift("batches", 22, 3)))]
    close(bad, 28)

    def singular(*_):
        raise np.linalg.LinAlgError("Singular matrix")

    monkeypatch.setattr(product_alerts, "watch", singular)
    close(bad, LAST)
    assert select("SELECT status, last_as_of FROM alerts") == [("open", first_day(FIRST + 28))]
    assert select("SELECT product, severity FROM notes WHERE topic = 'alerts'") == [("Pump", "warning")]


@pytest.mark.parametrize(("level", "directions"), [(2.2, ["degraded"]), (1.1, []), (0.3, ["improved"])])
def test_a_new_product_against_its_predecessor(close, select, level, directions):
    close([named("Old", product(1)), launched("New", 8, level, predecessor="old")])
    alerts = select("SELECT direction, product, kind, rate_ratio, observed / expected, sentence FROM alerts")
    assert [row[0] for row in alerts] == directions
    for _, *what, ratio, counted, sentence in alerts:
        assert what == ["New", "prior"]
        assert (ratio, counted) == pytest.approx((level, level), rel=0.25)
        assert "its predecessor" in sentence


def test_a_new_product_against_its_family(close, select):
    levels = [0.8, 0.9, 1, 1, 1.1, 1.25]
    family = [
        named(f"Old {seed}", product(seed, level=level), family="F") for seed, level in enumerate(levels)
    ]
    close([*family, launched("Alike", 6, 1.3, 7, family="F"), launched("Bad", 6, 5, 8, family="F")])
    assert select("SELECT product, kind, direction FROM alerts") == [("Bad", "prior", "degraded")]


def test_a_new_product_against_a_stated_prior(close, select):
    stated = {"about_percent": 4, "surely_under_percent": 8}
    close([launched("Bad", 12, 2.5, prior=stated), launched("As stated", 12, 1, prior=stated)])
    assert select("SELECT product, kind, direction FROM alerts") == [("Bad", "prior", "degraded")]


def test_targets_for_rate_and_cost(close, select):
    true_percent = 100 * sum(mode.life.cdf(STEADY.warranty) for mode in STEADY.modes)
    close(
        [
            named(
                "Cost",
                product(),
                unit_cost=100,
                target={"cost_per_unit": true_percent / 2, "claims_percent": 50},
            ),
            named("Inside", product(), target={"claims_percent": 1.3 * true_percent}),
            named("Rate", product(), target={"claims_percent": true_percent / 1.5}),
            named("Unpriced", product(), target={"cost_per_unit": 1}),
        ]
    )
    assert select("SELECT product, kind, rate_ratio FROM alerts ORDER BY product") == [
        ("Cost", "target", pytest.approx(2, rel=0.15)),
        ("Rate", "target", pytest.approx(1.5, rel=0.15)),
    ]
    assert select("SELECT product FROM notes WHERE note LIKE '%cost target cannot%'") == [("Unpriced",)]


def test_a_shift_that_passes_a_target_is_still_one_alert(close, select):
    close([named("Pump", product(shift=Shift("batches", 20, 3)), target={"claims_percent": 5})])
    ((kind, sentence),) = select("SELECT kind, sentence FROM alerts")
    assert kind == "batches"
    assert "likely to pass the target of 5 claims per 100 units" in sentence


def test_a_restating_run_keeps_the_alert_and_its_note(workspace):
    write_products(
        workspace, [SimulatedProduct("Pump", "F", simulation(shift=Shift("batches", 22, 4, "Motor")))]
    )
    run = ("run", workspace.root, "--from", "2025-05", "--month", "2025-06", "--no-report")
    warrantycast(*run)
    ((alert_id, cost_per_claim),) = rows(workspace, "SELECT alert_id, extra_cost / extra_claims FROM alerts")
    assert cost_per_claim == pytest.approx(80, rel=0.15)
    with writing(workspace.warehouse) as connection:
        acknowledge(Database(connection), alert_id, "Supplier told")
    warrantycast(*run, "--restate")
    assert rows(workspace, "SELECT alert_id, first_as_of, status, note FROM alerts") == [
        (alert_id, date(2025, 5, 1), "acknowledged", "Supplier told")
    ]


def test_a_small_shift_does_not_hide_a_target_that_was_passed_anyway(close, select):
    close([named("Pump", product(shift=Shift("lot", 22, 3)), target={"claims_percent": 2})])
    assert select("SELECT kind FROM alerts ORDER BY rank") == [("target",), ("lot",)]


def test_no_more_extra_claims_are_stated_than_the_reserve_holds(new_run):
    history = product(lots=1, warranty=48, level=5, shift=Shift("calendar", 25, 3))
    (estimate,) = fit_products([named("Fleet", history)], 12, new_run().workers)
    job = product_alerts.Job(estimate, history, None, {"all": 10}, [], 0.05, "$")
    (free,), (bounded,) = (
        product_alerts.check_product(each).standing for each in (job, replace(job, reserved_claims=40))
    )
    assert free.finding.extra_claims > 40
    assert "reserve" not in free.sentence
    assert (bounded.finding.extra_claims, bounded.extra_cost) == (40, 400)
    assert "costing $400. That is all that the product's reserve holds" in bounded.sentence
