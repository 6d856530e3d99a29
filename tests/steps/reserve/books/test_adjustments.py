"""Judgements beside the reserve of a kettle, and the journal of months closed more than once."""

import pytest

from tests.reports.test_build import text_of
from tests.steps.reserve.books.closing import assert_ties_out, close
from warrantycast.errors import InputError
from warrantycast.months import parse_month
from warrantycast.reports.build import build_report
from warrantycast.schemas.settings.loading import parse_toml
from warrantycast.schemas.settings.root import Settings

SEAL = '[[books.adjustments]]\nproduct = "a"\namount = 500\nfrom = "2025-03"\nreason = "Seal"\nby = "Ana"\n'
BOOKED = 'unit_cost = 80\nbooked_through = "2025-04"\n'


def adjustments(office):
    return office.rows("SELECT month(as_of), status, opening, amount FROM adjustments ORDER BY ALL")


def test_a_booked_adjustment_changes_only_by_restating_but_can_always_be_ended(selling):
    selling.configure(BOOKED + SEAL)
    close(selling, "2025-04", from_month="2025-03")
    for changed in (
        SEAL.replace("500", "600"),
        SEAL.replace("Ana", "Bo"),
        SEAL.replace("2025-03", "2025-04"),
        SEAL + 'through = "2025-03"',
        SEAL + SEAL.replace("Seal", "Lid"),
    ):
        selling.configure(BOOKED + changed)
        with pytest.raises(InputError, match=r"which is booked.*--from 2025-0\d --restate"):
            close(selling, "2025-05")

    selling.configure(
        BOOKED + SEAL + 'through = "2025-04"\n' + SEAL.replace("500", "200").replace("-03", "-05")
    )
    assert "A, 500.00, lapsed: Seal (Ana)" in close(selling, "2025-05")
    assert adjustments(selling)[2:] == [(5, "lapsed", 500, 0), (5, "new", 0, 200)]

    selling.configure(BOOKED)
    summary = close(selling, "2025-05")
    assert '500.00 on A ("Seal") is no longer in the settings' in summary
    assert "written afresh" in summary
    assert "written afresh" not in close(selling, "2025-05")
    assert adjustments(selling)[2:] == [(5, "released", 500, 0)]
    assert not selling.rows("FROM journal WHERE is_correction"), "May is known not to have been posted"

    selling.configure(BOOKED + SEAL + SEAL.replace("Seal", "Lid").replace("-03", "-04"))
    close(selling, "2025-04", restate=True)
    assert selling.rows("SELECT account, debit, credit, memo FROM journal WHERE is_correction LIMIT 2") == [
        ("Warranty expense", 500, 0, "Correction: Adjustment on A: Lid (Ana)"),
        ("Warranty liability", 0, 500, "Correction: Adjustment on A: Lid (Ana)"),
    ]
    assert_ties_out(selling.rows)


def test_a_backdated_adjustment_is_booked_now_and_is_no_change_once_its_months_are_booked(selling, tmp_path):
    selling.configure("unit_cost = 80")
    assert "To book" not in close(selling, "2025-03")
    build_report(selling.db, parse_month("2025-03"), tmp_path)
    plain = text_of(tmp_path / "cost.html")
    assert "Warranty cost The reserve at the end of March 2025" in plain
    assert not [word for word in ("djustment", "npaid", "upplier", "Exchange", "orrection") if word in plain]

    selling.configure("unit_cost = 80\n" + SEAL.replace("500", "-900000"))
    summary = close(selling, "2025-04")
    assert "is not as March 2025 was closed" in summary
    assert "below zero" in summary
    selling.configure(BOOKED + SEAL.replace("500", "-900000"))
    close(selling, "2025-05")
    assert adjustments(selling) == [(4, "new", 0, -900000), (5, "held", -900000, -900000)]
    assert_ties_out(selling.rows)


def test_a_product_may_leave_the_files_once_its_adjustment_has_ended(selling):
    on_b = BOOKED + SEAL.replace('"a"', '"b"')
    selling.put("products.csv", "product,warranty_months", "A,12", "B,12")
    selling.configure(on_b)
    close(selling, "2025-04")
    (selling.workspace.inbox / "products.csv").unlink()
    selling.configure(on_b + 'through = "2025-04"')
    assert "B, 500.00, lapsed" in close(selling, "2025-05")
    assert_ties_out(selling.rows)


def test_without_costs_there_is_nothing_to_book_but_an_adjustment(selling, tmp_path):
    close(selling, "2025-03")
    assert selling.rows("SELECT product, reserve, total FROM liability") == [("A", None, None)]
    assert not selling.rows("FROM journal")

    selling.configure(SEAL)
    assert "To book: 500.00 (adjustments 500.00; products with no cost" in close(selling, "2025-03")
    build_report(selling.db, parse_month("2025-03"), tmp_path)
    assert "is 500.00 , for adjustments. It leaves out the claims to come" in text_of(tmp_path / "cost.html")
    assert_ties_out(selling.rows)

    selling.configure(SEAL.replace('"a"', '"Aa"'))
    with pytest.raises(InputError, match=r"a product that no file names\. Did you mean A\?"):
        close(selling, "2025-03")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (SEAL.replace('by = "Ana"', ""), "`books.adjustments.by` is missing"),
        (SEAL.replace('"Seal"', '" "'), "`books.adjustments.reason`"),
        (SEAL + 'through = "2025-02"', "`through` is before `from`"),
        (SEAL.replace("500", '"1.500"'), "`books.adjustments.amount`"),
        (SEAL.replace("[[", "[").replace("]]", "]"), "double brackets"),
        (SEAL + SEAL, "is there twice"),
        ('[books.accounts]\nrecoverable = "warranty liability"', "an account of the liability"),
    ],
)
def test_a_mistake_in_the_settings_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        parse_toml(settings, "warrantycast.toml", Settings)
