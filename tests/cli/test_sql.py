import json

import pytest

from tests.command import rows, warrantycast


def test_the_folder_may_come_first_last_or_not_at_all(demo, monkeypatch):
    query = "SELECT count(*) AS months FROM closes"
    monkeypatch.chdir(demo.root)
    for arguments in ([demo.root, query], [query, demo.root], [query]):
        assert warrantycast("sql", *arguments, "--csv").stdout == "months\n3\n"


def test_json_has_numbers_dates_and_nulls(demo):
    query = (
        "SELECT 1.50::DECIMAL(9, 2) AS cost, DATE '2025-03-01' AS month, 'nan'::DOUBLE AS rate, NULL AS mode"
    )
    answer = json.loads(warrantycast("sql", demo.root, query, "--json").stdout)
    assert answer == [{"cost": 1.5, "month": "2025-03-01", "rate": None, "mode": None}]


def test_without_a_query_it_lists_the_views(demo):
    assert "reserve_rollforward" in warrantycast("sql", demo.root).stdout


def test_a_pivot_is_a_query(demo):
    query = "PIVOT (SELECT 'a' AS mode, 2 AS claims) ON mode USING sum(claims)"
    assert warrantycast("sql", demo.root, query, "--csv").stdout == "a\n2\n"


def test_a_table_shows_markup_and_control_codes_as_text(demo):
    printed = warrantycast("sql", demo.root, "SELECT '[red]x[/red]' || chr(27) || '[2J' AS product").stdout
    assert "[red]x[/red]" in printed
    assert "\x1b" not in printed


@pytest.mark.parametrize(
    "query", ["DELETE FROM store.runs", "CREATE TABLE t AS SELECT 1", "SELECT * FROM reserves"]
)
def test_writes_and_mistakes_get_a_message(demo_copy, query):
    assert "Traceback" not in warrantycast("sql", demo_copy.root, query, status=2).stderr
    assert rows(demo_copy, "SELECT count(*) FROM runs") == [(2,)]


def test_before_the_first_run_it_says_what_to_do(workspace):
    assert "`warrantycast run` makes it" in warrantycast("sql", workspace.root, "SELECT 1", status=2).stderr
