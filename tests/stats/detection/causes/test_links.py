import numpy as np
import pytest

from warrantycast.stats.detection.causes.links import link
from warrantycast.stats.detection.finding import Cause, Finding, Group, Ratio, Series
from warrantycast.stats.detection.shift import Value

EAST, ALPHA, BETA = Value("plant", "East"), Value("supplier", "Alpha"), Value("supplier", "Beta")


def rise(*driver, first=0, **cause):
    ratio, one = Ratio(3, 2, 4), np.ones(1)
    drivers = (Group(driver, 30, 10, ratio),) if driver else ()
    series = Series("sale", 0, one, one, one > 0, 0, 1)
    return Finding("batches", True, "all", first, None, ratio, 10, series, cause=Cause((), drivers, **cause))


@pytest.mark.parametrize(
    ("findings", "expected"),
    [
        ([rise(BETA, EAST), rise(BETA)], [((0, 1), (BETA,))]),
        ([rise(BETA), rise(suspects=(BETA,))], [((0, 1), (BETA,))]),
        ([rise(BETA), rise(common=(BETA,))], [((0, 1), (BETA,))]),
        ([rise(common=(BETA,)), rise(common=(BETA,))], [((0, 1), (BETA,))]),
        ([rise(BETA), rise(BETA, EAST), rise(EAST)], [((0, 1), (BETA,))]),
        ([rise(suspects=(BETA,)), rise(suspects=(BETA,))], []),
        ([rise(BETA, EAST), rise(ALPHA, EAST)], []),
        ([rise(BETA), rise(BETA, first=20)], []),
        ([rise(EAST), rise(BETA, common=(EAST,))], []),
        ([rise(Value("line", "1")), rise(Value("line", "1"))], []),
    ],
)
def test_what_is_one_cause(findings, expected):
    groups = link(findings, "ABC", frozenset())
    assert [(group.members, group.values) for group in groups] == expected


def test_a_plant_that_builds_nearly_everything_links_only_as_a_driver():
    assert not link([rise(common=(EAST,))] * 2, "AB", frozenset([EAST]))
    assert link([rise(EAST)] * 2, "AB", frozenset([EAST]))
