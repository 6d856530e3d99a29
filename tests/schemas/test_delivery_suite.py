from math import inf, nan, nextafter

from warrantycast.schemas.delivery_suite import CHECKS, failing_rows, without_great_expectations


def test_a_notebook_gets_the_verdicts_of_great_expectations():
    cases = [
        (check.name, score)
        for check in CHECKS.values()
        for limit in (check.highest, check.lowest or -check.highest)
        for score in (nextafter(limit, -inf), limit, nextafter(limit, inf), 0, nan, inf, -inf)
    ]
    checks, scores = zip(*cases, strict=True)
    failing = failing_rows(checks, scores)
    assert 0 < len(failing) < len(cases)
    with without_great_expectations():
        assert failing_rows(checks, scores) == failing
