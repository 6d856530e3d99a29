import numpy as np
import pytest

from warrantycast.errors import InputError
from warrantycast.readers.study_table import read_table


def lives(tmp_path, content):
    (tmp_path / "lives.csv").write_text(content, encoding="utf-8")
    return read_table(
        tmp_path / "lives.csv", {"time": ["horas"], "count": ["n"], "month": []}, required=["time"]
    )


def test_a_table_is_read_by_our_names_or_its_own(tmp_path):
    table = lives(tmp_path, "Ensaio 3\n\nHORAS;N;Peça\n1.234;1.200;a\n\n10,5;;\nTotal;1.200;")
    assert (len(table), table.where(1), "month" in table) == (2, "lives.csv, row 6", False)
    np.testing.assert_array_equal(table.numbers("time"), [1234, 10.5])
    np.testing.assert_array_equal(table.counts("count"), [1200, np.nan])
    assert table.text("Peça") == ["a", ""]


def test_a_point_is_decimal_in_a_file_separated_by_commas(tmp_path):
    table = lives(tmp_path, "time,month\n1.234,2025-03")
    assert (table.numbers("time"), table.months("month")) == (1.234, 2025 * 12 + 2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("time\n5\nsoon", 'lives.csv, row 3, column "time": "soon" is not a number'),
        ("time;n\n1.234;1", "may be 1.234 or 1234"),
        ("time,horas\n1,2", "could each be time"),
        ("age,n\n1,2", 'no time column; its headers are "age", "n"'),
        ("time,n\n1,2\n1,5,2", "Row 3 has more cells"),
        ("", "it is empty"),
    ],
)
def test_a_fault_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        lives(tmp_path, content).numbers("time")


def test_a_single_column_may_have_decimal_commas(tmp_path):
    assert lives(tmp_path, "horas\n1,5\n20").numbers("time").tolist() == [1.5, 20]
