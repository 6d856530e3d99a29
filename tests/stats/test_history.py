from dataclasses import replace

import numpy as np

from warrantycast.stats.history import UNKNOWN, Claims, History, Retirements


def two_lots(retirements=(), **changes):
    """100 and 300 units. Modes a and b each take 10 of the first lot at age 1."""
    lot, month, count = np.array(retirements, int).reshape(-1, 3).T
    ones = np.ones(2, int)
    claims = Claims(0 * ones, ones, ones, UNKNOWN * ones, np.array([0, 1]), 10.0 * ones)
    history = History(
        "A", 0, np.array([100.0, 300, 0]), np.full(3, 3), np.ones(3, bool), ("a", "b"), claims,
        Retirements(lot, month, count * 1.0),
    )  # fmt: skip
    return replace(history, **changes)


def test_repaired_units_stay_in_the_field():
    assert two_lots().in_service()[0].tolist() == [100, 100, 100, 100]


def test_without_repeats_a_failed_unit_counts_for_half_its_last_month():
    assert two_lots(repeat_claims=False).in_service()[0].tolist() == [100, 90, 80, 80]


def test_retirements_without_a_lot_are_shared_by_the_units_left():
    history = two_lots([(1, 1, 200), (UNKNOWN, 2, 50)])
    assert history.units_left[:2, -1].tolist() == [75, 75]
    assert history.retired()[:2].tolist() == [[0, 0, 25, 0], [200, 25, 0, 0]]


def test_no_more_units_leave_than_there_are():
    assert two_lots([(0, 1, 500)]).in_service()[0].tolist() == [100, 50, 0, 0]


def test_one_mode_is_exposed_only_on_units_that_the_other_modes_left():
    whole = two_lots(repeat_claims=False)
    assert (whole.of_mode(0).in_service() == whole.in_service()).all()


def test_an_earlier_month_does_not_know_of_later_retirements():
    assert two_lots([(0, 2, 50)]).until(1).units_left[0, -1] == 100
