"""A claims export that was made before its last month was over."""

from datetime import date

import numpy as np
import pytest

from tests.steps.office import WITHOUT_IDS
from warrantycast.months import month_name
from warrantycast.stats.records.days import early_stop
from warrantycast.stats.records.record import MANY_CLAIMS
from warrantycast.steps.intake.ingest import latest_complete_month

DAY = np.arange(1, 32)


def deliver(office, last_day):
    days = np.arange("2025-01-01", np.datetime64(last_day) + 1, dtype="datetime64[D]")
    office.put(
        "claims.csv", WITHOUT_IDS, *(f"A,2025-01-01,{day}" for day in days[np.is_busday(days)].repeat(4))
    )
    office.ingest()
    return month_name(latest_complete_month(office.run, date(2026, 1, 1)))


def fails(daily, is_december=False):
    stop = early_stop(np.array(daily, float), 31, is_december)
    return stop is not None and stop.score > MANY_CLAIMS


def test_a_month_that_stops_early_is_awaited_or_unobserved_until_the_rest_comes(selling):
    assert deliver(selling, "2025-06-17") == "2025-05"
    assert selling.close("2025-06", checked=True)["A"].history.observed.tolist() == [True] * 5 + [False]
    assert selling.rows("SELECT check_name FROM data_checks WHERE missing_data") == [("claims_stop_early",)]
    deliver(selling, "2025-06-30")
    assert selling.close("2025-07", checked=True)["A"].history.observed[5]


def test_a_record_said_to_be_complete_is_believed(selling):
    selling.configure('claims_through = "2025-06"')
    assert deliver(selling, "2025-06-17") == "2025-06"
    assert selling.close("2025-06", checked=True)["A"].history.observed.all()


@pytest.mark.parametrize(
    ("daily", "is_december", "expected"),
    [
        pytest.param([DAY > 0] * 12 + [DAY <= 17], False, True, id="cut"),
        pytest.param([DAY > 0] * 12 + [DAY <= 10], True, True, id="cut in December"),
        pytest.param([DAY > 0] * 12 + [DAY <= 26], False, False, id="Easter"),
        pytest.param([DAY > 0] * 12 + [DAY <= 18], True, False, id="Christmas"),
        pytest.param([DAY <= 18] + [DAY > 0] * 11 + [DAY <= 17], False, False, id="yearly break"),
        pytest.param([DAY > 0] * 12 + [DAY == 1], False, False, id="months only"),
        pytest.param([DAY % 14 == 0] * 12 + [np.isin(DAY, [3, 17])], False, False, id="batches"),
    ],
)
def test_what_counts_as_stopping_early(daily, is_december, expected):
    assert fails(50 * np.array(daily), is_december) == expected


def test_whole_months_of_any_size_pass():
    rng = np.random.default_rng(1)
    assert not any(fails(rng.poisson(rate, (13, 31))) for rate in np.geomspace(0.02, 20, 5000))
