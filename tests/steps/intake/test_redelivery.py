"""Files that repeat, correct, overwrite or withdraw one another."""

import pytest

from tests.steps.office import SALES, WITH_IDS, WITHOUT_IDS
from warrantycast.errors import InputError

REPLACE = '[deliveries]\noverlapping_claims = "replace"\noverlapping_sales = "replace"'
ADD = '[deliveries]\noverlapping_claims = "add"\noverlapping_sales = "add"'


def claims_of(*months, each=6, prefix="", product="A", sold="2025-01", cost=10):
    return [
        f"{prefix}{month}{n},{product},{sold},2025-0{month}-2{n},{cost}"
        for month in months
        for n in range(each)
    ]


def without_ids(lines):
    return [line.partition(",")[2].rpartition(",")[0] for line in lines]


def test_a_later_run_wins_over_a_later_month(selling):
    selling.put("export.csv", WITH_IDS, "1,A,2025-01,2025-02,10", "2,A,2025-01,2025-05,20")
    selling.close("2025-05")
    selling.put("correction.csv", WITH_IDS, "1,A,2025-01,2025-02,15")
    delivery = selling.ingest()
    assert selling.value("SELECT sum(cost) FROM claims") == 35
    assert "correction.csv corrects 1 claim of export.csv." in delivery.changes
    assert selling.rows("SELECT month(month), measure, was, became FROM corrections") == [(2, "cost", 10, 15)]


def test_within_a_run_the_file_that_reaches_further_wins(selling):
    selling.put("a.csv", WITH_IDS, "1,A,2025-01,2025-02,15", "2,A,2025-01,2025-03,20")
    selling.put("b.csv", WITH_IDS, "1,A,2025-01,2025-02,10")
    assert selling.ingest().warnings == ()
    assert selling.value("SELECT sum(cost) FROM claims") == 35


def test_an_order_that_rests_on_names_is_pointed_out(selling):
    selling.put("a.csv", WITH_IDS, "1,A,2025-01,2025-02,15")
    selling.put("b.csv", WITH_IDS, "1,A,2025-01,2025-02,10")
    selling.ingest()
    assert "the later name was taken" in selling.warnings


@pytest.mark.parametrize("how", ["copied", "renamed", "put back"])
def test_an_old_file_never_undoes_a_correction(selling, how):
    old = (WITH_IDS, "1,A,2025-01,2025-02,10", "2,A,2025-01,2025-03,0")
    selling.put("old.csv", *old)
    selling.ingest()
    selling.put("fix.csv", WITH_IDS, "1,A,2025-01,2025-02,15")
    selling.ingest()
    if how != "copied":
        selling.remove("old.csv")
    if how == "put back":
        selling.ingest()
    selling.put("z.csv", *old)
    selling.ingest()
    assert selling.rows("SELECT sum(quantity), sum(cost) FROM claims") == [(2, 15)]


def test_a_reexport_that_rejects_a_claim_takes_it_out(selling):
    header = "claim_id,product,claim_date,status"
    selling.put("march.csv", header, "1,A,2025-03,open")
    selling.put("april.csv", header, "1,A,2025-03,rejected", "2,A,2025-04,open")
    selling.ingest()
    assert selling.rows("SELECT claim_id FROM claims") == [("2",)]


def test_a_corrected_bad_row_is_no_longer_set_aside(selling):
    selling.put("march.csv", WITH_IDS, "1,A,2025-01,1900-03,5", "2,A,2025-01,2025-03,5")
    assert selling.ingest().set_aside == 1
    selling.put("fix.csv", WITH_IDS, "1,A,2025-01,2025-03,5")
    assert selling.ingest().set_aside == 0


@pytest.mark.parametrize("setting", ["", ADD])
def test_the_same_rows_in_another_order_count_once(selling, setting):
    selling.configure(setting)
    selling.put("one.csv", WITHOUT_IDS, "A,2025-01,2025-02", "A,2025-01,2025-03")
    selling.put("two.csv", "claim_date;sale_date;product", "03/2025;01/2025;a", "02/2025;01/2025;a")
    assert selling.ingest().superseded == 2
    assert selling.claims == 2


def test_overlap_without_ids_stops_until_a_setting_decides(selling):
    selling.put("north.csv", WITHOUT_IDS, *without_ids(claims_of(2, 3)))
    selling.ingest()
    selling.put("south.csv", WITHOUT_IDS, *without_ids(claims_of(3, 4, each=2)))
    selling.put("more.csv", SALES, "A,2025-06,50")
    with pytest.raises(InputError, match=r"(?s)north.csv and south.csv \(claims of March 2025\)") as refusal:
        selling.ingest()
    assert "overlapping_claims" in str(refusal.value)
    assert "overlapping_sales" in str(refusal.value)
    for setting, expected in [(ADD, (16, 671)), (REPLACE, (10, 565))]:
        selling.configure(setting)
        selling.ingest()
        assert (selling.claims, selling.units) == expected


def test_monthly_totals_beside_a_list_of_the_same_claims_are_not_added_silently(office):
    office.put("totals.csv", "product,month,units,claims", "A,2025-01,100,0", "A,2025-02,100,6")
    office.put("claims.csv", WITH_IDS, *claims_of(2))
    with pytest.raises(InputError, match="overlapping_claims"):
        office.ingest()


def test_a_reexport_drops_what_it_leaves_out_but_a_correction_does_not(selling):
    selling.configure(REPLACE)
    selling.put("all.csv", WITHOUT_IDS, *without_ids(claims_of(1, 2, 3, 4, 5)))
    selling.ingest()
    selling.put("fix.csv", WITHOUT_IDS, *without_ids(claims_of(1, 5, each=1)))
    selling.ingest()
    assert selling.claims == 3 * 6 + 2
    selling.remove("fix.csv")
    selling.put("again.csv", WITHOUT_IDS, *without_ids(claims_of(1, 2, 4, 5, 6)))
    selling.ingest()
    assert selling.claims == 5 * 6


def test_increments_by_report_date_add_though_they_share_claim_months(selling):
    header = "product,claim_date,report_date"
    selling.put("march.csv", header, "A,2025-03,2025-03")
    selling.put("april.csv", header, "A,2025-03,2025-04", "A,2025-04,2025-04")
    selling.ingest()
    assert selling.claims == 3


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (
            ["month,units,2025-01,2025-02", "2025-01,100,1,2", "2025-02,110,,3"],
            [
                "month,units,2025-01,2025-02,2025-03",
                "2025-01,100,1,2,0",
                "2025-02,110,,3,4",
                "2025-03,120,,,1",
            ],
        ),
        (
            ["month,units,claims", "2025-01,100,1", "2025-02,110,5", "2025-03,0,0"],
            ["month,units,claims", "2025-01,100,1", "2025-02,110,5", "2025-03,120,5"],
        ),
    ],
    ids=["nevada", "totals"],
)
def test_a_table_of_counts_with_one_more_month_needs_no_setting(office, first, second):
    office.put("february.csv", *first)
    office.ingest()
    office.put("march.csv", *second)
    office.ingest()
    assert (office.claims, office.units) == (11, 330)


def test_nevada_charts_of_different_lots_add(office):
    office.put("one.csv", "month,units,2025-01,2025-02,2025-03", "2025-01,100,1,2,3")
    office.put("two.csv", "month,units,2025-02,2025-03", "2025-02,100,4,5")
    office.ingest()
    assert office.claims == 15


def test_subfolders_add_even_when_they_use_the_same_ids(office):
    for region, sold, units in [("north", "2025-01", 70), ("south", "2025-02", 30)]:
        office.put(f"{region}/sales.csv", SALES, f"A,2025-01,{units}", "A,2025-02,50")
        office.put(f"{region}/claims.csv", WITH_IDS, *claims_of(3, sold=sold))
    office.ingest()
    assert (office.claims, office.units) == (12, 200)
    assert "count as different claims" in office.warnings


def test_an_older_export_in_a_subfolder_counts_once(selling):
    selling.put("archive/sales.csv", SALES, *(f"A,2025-0{month},{100 + month}" for month in range(1, 6)))
    selling.put("archive/claims.csv", WITH_IDS, *claims_of(2))
    selling.put("claims.csv", WITH_IDS, *claims_of(2, 3))
    selling.ingest()
    assert (selling.claims, selling.units) == (12, 621)


def test_files_in_one_folder_that_each_number_from_one_stop_the_run(selling):
    selling.put("march.csv", WITH_IDS, *(f"{n},A,2025-01,2025-03,5" for n in range(6)))
    selling.put("april.csv", WITH_IDS, *(f"{n},A,2025-02,2025-04,5" for n in range(6)))
    with pytest.raises(InputError, match="subfolder of its own"):
        selling.ingest()


def test_files_overwritten_in_place(office):
    """Each way of overwriting is a product with a file of its own, so that three runs serve them all."""
    ways = {
        # The months in each version of the file, and how many months are left in the end.
        "increments": ([(1,), (2,), (3,)], 3),
        "re-exports": ([(1,), (1, 2), (1, 2, 3)], 3),
        "window": ([(1, 2, 3), (2, 3, 4), (3, 4, 5)], 5),
        "empty month": ([(1,), (), (3,)], 2),
        "increments then all": ([(1,), (2,), (1, 2, 3)], 3),
        "correction": ([(1, 2, 3), (1, 3), (1, 3)], 2),
    }
    products = {f"{way} {ids}": ways[way] for way in ways for ids in ("with ids", "without")}
    office.put("sales.csv", SALES, *(f"{product},2025-01,100" for product in products))
    for run in range(3):
        for product, (versions, _) in products.items():
            lines = claims_of(*versions[run], prefix=product, product=product)
            rows = [WITH_IDS, *lines] if product.endswith("with ids") else [WITHOUT_IDS, *without_ids(lines)]
            office.put(f"{product}.csv", *rows)
        office.ingest()
    claims = dict(office.rows("SELECT product, sum(quantity) FROM claims GROUP BY product"))
    assert claims == {product: 6 * months for product, (_, months) in products.items()}


def test_a_reexport_saved_over_the_last_may_drop_a_product(office):
    office.put(
        "sales.csv", SALES, "A,2025-01,10", "A,2025-02,20", "B,2024-12,5", "B,2025-01,5", "B,2025-02,5"
    )
    office.close("2025-02")
    office.put("sales.csv", SALES, "A,2025-01,10", "A,2025-02,20", "A,2025-03,30")
    assert list(office.close("2025-03")) == ["A"]
    assert "units of B changed by -15" in office.warnings


def test_an_overwritten_increment_survives_a_correction_and_a_rename_until_withdrawn(selling):
    for lines in (claims_of(1), claims_of(2), claims_of(2, each=4)):
        selling.put("claims.csv", WITH_IDS, *lines)
        selling.ingest()
    selling.rename("claims.csv", "february.csv")
    selling.put("claims.csv", WITH_IDS, *claims_of(3))
    selling.ingest()
    assert selling.claims == 6 + 4 + 6
    selling.configure('[deliveries]\nwithdrawn = ["claims.csv (run 1)"]')
    selling.ingest()
    assert selling.claims == 4 + 6


def test_withdrawing_the_last_of_a_pile_of_reexports_revives_the_one_before(selling):
    for month in (1, 2, 3):
        selling.put(f"{month}.csv", WITH_IDS, *claims_of(*range(1, month + 1), cost=month))
        selling.ingest()
    selling.remove("3.csv")
    selling.ingest()
    assert selling.rows("SELECT sum(quantity), max(cost) FROM claims") == [(12, 2)]


def test_a_withdrawn_file_is_named_and_what_it_replaced_returns(selling):
    selling.put("good.csv", WITH_IDS, "1,A,2025-01,2025-02,10")
    selling.put("wrong.csv", WITH_IDS, "1,A,2025-01,2025-02,999", "2,A,2025-01,2025-03,999")
    selling.close("2025-03")
    selling.remove("wrong.csv")
    selling.ingest()
    assert selling.rows("SELECT sum(quantity), sum(cost) FROM claims") == [(1, 10)]
    assert "wrong.csv was withdrawn" in selling.warnings
    assert "claims of A changed by -1" in selling.warnings


@pytest.mark.parametrize("name", ["march.csv", "april.csv"])
@pytest.mark.parametrize("column", ["cost", "status", "sale_date", "failure_mode"])
def test_a_column_that_the_file_before_had_is_missed(selling, name, column):
    header = "claim_id,product,sale_date,claim_date,cost,status,failure_mode"
    selling.put("march.csv", header, "1,A,2025-01,2025-03,5,paid,seal")
    assert not selling.ingest().warnings
    selling.put(name, header.replace(column, "zz"), "2,A,2025-01,2025-04,5,paid,seal")
    missed = [warning for warning in selling.ingest().warnings if "header was renamed" in warning]
    assert len(missed) == 1
    assert f"columns.{column} to" in missed[0]


def test_two_series_of_files_in_a_folder_are_each_held_against_their_own(selling):
    header = "claim_id,product,sale_date,claim_date,cost"
    for month in (3, 4):
        selling.put(f"north-{month}.csv", f"{header},status", f"N{month},A,2025-01,2025-0{month},5,paid")
        selling.put(
            f"south-{month}.csv", f"{header},failure_mode", f"S{month},A,2025-01,2025-0{month},6,seal"
        )
        selling.ingest()
    assert "header was renamed" not in selling.warnings


def test_corrections_that_lose_to_their_original_are_pointed_out(selling):
    corrections = claims_of(2, each=2, cost=99)
    selling.put("claims.csv", WITH_IDS, *claims_of(2, 3))
    selling.put("fixes.csv", WITH_IDS, *corrections)
    selling.ingest()
    assert selling.value("SELECT sum(cost) FROM claims") == 120
    assert "If fixes.csv holds the corrections" in selling.warnings
    selling.put("fixes.csv", WITH_IDS, *reversed(corrections))
    assert not selling.ingest().warnings
    assert selling.value("SELECT sum(cost) FROM claims") == 298


def test_an_earlier_export_loses_without_a_warning(selling):
    selling.put("old.csv", WITH_IDS, *claims_of(2, cost=99))
    selling.put("new.csv", WITH_IDS, *claims_of(2, 3))
    assert not selling.ingest().warnings


@pytest.mark.parametrize(("units", "warned"), [(103, True), (110, True), (30, False)])
def test_a_subfolder_that_looks_like_a_correction_of_sales_is_pointed_out(selling, units, warned):
    selling.put("fixes/march.csv", SALES, f"A,2025-03,{units}")
    selling.ingest()
    assert selling.units == 621 + units
    assert ("subfolders add" in selling.warnings) == warned


def test_regions_that_share_ids_are_told_so_once(selling):
    for month in (3, 4):
        for region, sold in [("north", "2025-01"), ("south", "2025-02")]:
            selling.put(f"{region}/{month}.csv", WITH_IDS, *claims_of(month, sold=sold))
        selling.ingest()
        assert ("share claim ids" in selling.warnings) == (month == 3)
