"""Dates that Excel, set to the other order of day and month, has converted."""

from datetime import date, timedelta

import pytest

from tests.readers.reading import read, rows
from tests.readers.workbook_files import write_xlsx
from warrantycast.errors import InputError

DAYS = [date(2025, 1, 2) + timedelta(days=5 * step) for step in range(40)]


def opened_in_excel(days, form="%d/%m/%Y"):
    return [f"{day:{form}}" if day.day > 12 else date(day.year, day.day, day.month) for day in days]


def workbook(folder, cells):
    table = [["product", "claim_date"], *(["A", cell] for cell in cells)]
    return write_xlsx(folder / "claims.xlsx", {"Sheet": table})


@pytest.mark.parametrize(
    "cells",
    [
        opened_in_excel(DAYS),
        opened_in_excel(DAYS, "%m/%d/%Y"),
        opened_in_excel(DAYS[:6]),
        [*opened_in_excel(DAYS), date(2025, 8, 20)],
        opened_in_excel(date(year, month, 1) for year in (2024, 2025) for month in range(1, 13)),
    ],
    ids=["day first", "month first", "one month", "a row added later", "first days"],
)
def test_swapped_cells_stop_the_run_whatever_the_date_order(tmp_path, cells):
    with pytest.raises(InputError, match=r"claim_date, Excel seems .* may stand for .* Export it again"):
        read(workbook(tmp_path, cells), settings='[reading]\ndate_order = "day-first"')


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y-%m-%d 00:00:00", "%d-%b-%y"])
def test_the_damage_is_found_after_a_save_to_csv(tmp_path, form):
    cells = [cell if isinstance(cell, str) else f"{cell:{form}}" for cell in opened_in_excel(DAYS)]
    with pytest.raises(InputError, match="swapped day and month"):
        read(tmp_path / "claims.csv", "\n".join(["claim_date", *cells]))


def test_a_csv_in_excels_own_order_has_swapped_them_back(tmp_path):
    cells = [
        cell if isinstance(cell, str) else f"{cell.month}/{cell.day}/{cell.year}"
        for cell in opened_in_excel(DAYS)
    ]
    contents = read(tmp_path / "claims.csv", "\n".join(["claim_date", *cells]))
    assert rows(contents, "claims", "claim_date") == [str(day) for day in DAYS]


@pytest.mark.parametrize("typed", [1, 20])
def test_sound_dates_may_be_partly_text(tmp_path, typed):
    cells = [*DAYS[:-typed], *(f"{day:%d/%m/%Y}" for day in DAYS[-typed:])]
    assert rows(read(workbook(tmp_path, cells)), "claims", "claim_date") == [str(day) for day in DAYS]
