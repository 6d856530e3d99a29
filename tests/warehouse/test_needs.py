"""A query is skipped where the rows that it needs are missing. That must never change an answer."""

import re

import pytest

from tests.steps.office import SALES, Office
from tests.steps.reserve.books.closing import close
from warrantycast.warehouse import database
from warrantycast.warehouse.database import Database
from warrantycast.warehouse.sql_files import SQL_FOLDER, needs, query

QUERIES = [
    f"{path.stem}.{name}"
    for path in sorted((SQL_FOLDER / "queries").glob("*.sql"))
    for name in re.findall(r"^-- name: (\w+)$", path.read_text(encoding="utf-8"), re.MULTILINE)
]
SKIPPABLE = {name for name in QUERIES if needs(name)}


@pytest.mark.parametrize("name", sorted(SKIPPABLE))
def test_only_a_query_that_reads_can_be_skipped(db, name):
    assert [statement.type.name for statement in db.connection.extract_statements(query(name))] == ["SELECT"]


def test_a_query_that_is_skipped_would_have_had_no_rows(workspace, db, monkeypatch):
    skipped, execute = set(), Database.execute

    def checked(self, name, /, **parameters):
        if name in SKIPPABLE and not execute(self, name, **parameters).fetchall():
            skipped.add(name)
            assert not self.connection.execute(query(name), parameters).fetchall(), name
        return execute(self, name, **parameters)

    monkeypatch.setattr(database.Database, "execute", checked)
    office = Office(workspace, db)
    office.put("sales.csv", SALES, *(f"A,2025-0{month},100" for month in range(1, 5)))
    office.put("claims.csv", "product,sale_date,claim_date,cost", "A,2025-01-09,2025-03-20,40")
    close(office, "2025-04")

    assert skipped == SKIPPABLE
