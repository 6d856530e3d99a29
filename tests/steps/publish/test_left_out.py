"""What the summary says of the claims that the figures leave out."""

from datetime import date

import pytest

from warrantycast.months import parse_month
from warrantycast.steps.publish.left_out import left_out

HEADER = "product,sale_date,claim_date,quantity,cost,status"


def said(office, *lines, settings=""):
    office.configure(f"{settings}\n[deliveries]\nmax_bad_share = 1", warranty="warranty_months = 1")
    office.put("claims.csv", HEADER, "A,2025-03,2025-04,500,50000,Paid", *lines)
    office.close("2025-06")
    return left_out(office.run, parse_month("2025-06"), today=date(2025, 9, 15))


@pytest.mark.parametrize(
    ("line", "fate", "cause"),
    [
        ("A,2025-01,2025-03,6,60,Paid", "past the warranty", "goodwill"),
        ("A,2025-01,2025-06,6,60,Paid", "past the warranty", "an age of 5 months"),
        ("A,2024-12,2025-01,6,60,Paid", "outside the sales record", "add the earlier sales"),
        ("A,2025-01,2025-02,6,60,Denied", "refused or cancelled", '"Denied"'),
        ("B,2025-01,2025-02,6,60,Paid", "as wrong", 'unknown product "B"'),
        ("A,2025-03,2025-02,6,60,Paid", "as wrong", "claim before sale"),
        ("A,2025-06,2025-07,6,60,Paid", "after the month closed (July 2025)", "sales end in June 2025"),
        ("A,2025-06,2026-07,6,60,Paid", "after the month closed", "still in the future"),
    ],
)
def test_it_says_how_many_what_they_cost_and_why(selling, line, fate, cause):
    (sentence,) = said(selling, line)
    assert sentence.startswith("6 claims costing 60,")
    assert fate in sentence
    assert cause in sentence


def test_unobserved_months_and_reversals_are_told_too(selling):
    lines = ("A,2025-01,2025-01,6,60,Paid", "A,2025-02,2025-03,7,70,Paid", "A,2025-02,2025-03,-7,-70,Paid")
    reversed_, unobserved = said(selling, *lines, settings='claims_from = "2025-02"')
    assert reversed_.startswith("7 claims costing 70, set aside as reversed")
    assert "January 2025 count as unobserved" in unobserved


@pytest.mark.parametrize(("cost", "sentences"), [(100, 0), (9000, 1)])
def test_a_stray_claim_is_told_only_when_it_is_dear(selling, cost, sentences):
    assert len(said(selling, f"A,2025-01,2025-06,1,{cost},Paid")) == sentences
