"""The same claims under ids and codes that look different."""

import numpy as np
import pytest

from tests.steps.office import SALES, WITH_IDS
from warrantycast.errors import InputError


def export(ids, count=20, product="A"):
    return [f"{ids.format(n)},{product},2025-01-05,2025-03-{n + 1:02},{10 + n}" for n in range(count)]


@pytest.mark.parametrize("name", ["excel.csv", "copies/excel.csv"])
def test_ids_that_lost_their_zeros_are_the_same_claims_and_not_late(selling, name):
    selling.put("claims.csv", WITH_IDS, *export("{:06}"))
    selling.close("2025-04")
    selling.put(name, WITH_IDS, *export("{}", 19), "19,A,2025-01-05,2025-03-28,29")
    selling.close("2025-05")
    assert selling.claims == 20
    assert selling.value("SELECT count(*) FROM store.late_claims") == 0


def test_ids_that_differ_in_zeros_and_in_facts_are_different_claims(selling):
    selling.put("one.csv", WITH_IDS, "007,A,2025-01,2025-02,5", "7,A,2025-01,2025-03,5")
    selling.put("two.csv", WITH_IDS, "07,A,2025-02,2025-04,5")
    selling.ingest()
    assert selling.rows("SELECT claim_id FROM claims ORDER BY 1") == [("007",), ("07",), ("7",)]


@pytest.mark.parametrize(
    ("name", "ids"), [("new.csv", "X{}"), ("new/claims.csv", "X{}"), ("new/claims.csv", "")]
)
def test_the_same_claims_under_other_ids_or_none_never_double_silently(selling, name, ids):
    selling.put("claims.csv", WITH_IDS, *export("{}"))
    selling.put(name, WITH_IDS, *export(ids, 18), f"{ids.format(99)},A,2025-02-01,2025-03-03,1")
    with pytest.raises(InputError, match="count twice"):
        selling.ingest()
    selling.configure('[deliveries]\noverlapping_claims = "add"')
    selling.ingest()
    assert selling.claims == 39
    assert "count twice" in selling.warnings


def test_regions_whose_coarse_facts_agree_by_chance_add(selling):
    rng = np.random.default_rng(1)
    for region in "abcdefgh":
        months = np.sort(rng.integers(1, 7, (25, 2)))
        lines = (f"{region}{n},A,2025-0{sold},2025-0{failed},50" for n, (sold, failed) in enumerate(months))
        selling.put(f"{region}.csv", WITH_IDS, *lines)
    selling.ingest()
    assert selling.claims == 200


def test_product_codes_and_serials_that_lost_their_zeros(office):
    office.put("sales.csv", "product,serial,month,units", "0040,00017,2025-01,1", "0040,00018,2025-02,1")
    office.put("claims.csv", "product,serial,claim_date", "40,18,2025-03-04")
    office.ingest()
    assert office.rows("SELECT product, month(sale_month) FROM claims") == [("0040", 2)]


def test_product_codes_that_one_file_tells_apart_stay_apart(office):
    office.put("sales.csv", SALES, "040,2025-01,5", "40,2025-01,7")
    office.ingest()
    assert office.rows("SELECT product, units FROM sales ORDER BY 1") == [("040", 5), ("40", 7)]
