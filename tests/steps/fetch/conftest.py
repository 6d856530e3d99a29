import json
import sqlite3
from contextlib import closing

import pytest

from warrantycast.months import parse_month
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.steps.fetch.sources import fetch_sources
from warrantycast.steps.request import Request
from warrantycast.steps.run import begin_run


class Erp:
    """A SQLite database with half a year of sales and 20 claims a month, and an office to fetch it."""

    def __init__(self, office):
        self.office, self.workspace = office, office.workspace
        self.execute("""
            CREATE TABLE sales AS
            WITH RECURSIVE months(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM months WHERE n < 6)
            SELECT 'Pump' AS product, '2025-0' || n AS month, 1000 AS units FROM months;
            CREATE TABLE claims AS
            WITH RECURSIVE days(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM days WHERE n < 20)
            SELECT printf('C-%s-%d', month, n) AS claim_id, product, '2025-01-01' AS sale_date,
                printf('%s-%02d', month, n) AS claim_date, 1.125 AS cost, 'Ana Quintanilha' AS customer_name
            FROM sales, days;
        """)

    def execute(self, script):
        with closing(sqlite3.connect(self.workspace.root / "erp.db")) as connection:
            connection.executescript(script)

    def configure(self, sales="SELECT * FROM sales", claims="SELECT * FROM claims", **more):
        """`more` are further settings of the claims' source."""
        tables = {
            "sales": {"url": "sqlite:///erp.db", "query": sales},
            "claims": {"url": "sqlite:///erp.db", "query": claims} | more,
        }
        self.office.configure(
            "".join(
                f"[sources.{name}]\n"
                + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
                for name, table in tables.items()
            )
        )

    def fetch(self, month="2025-06"):
        settings = load_settings(self.workspace.settings_file)
        run = begin_run(self.workspace, settings, self.office.db)
        return fetch_sources(run, Request(self.workspace, settings, parse_month(month)))

    def files(self):
        paths = [*self.workspace.inbox.rglob("*.*"), *self.workspace.snapshots.rglob("*.*")]
        return {path: (path.stat().st_ino, path.read_bytes()) for path in paths}


@pytest.fixture
def erp(office):
    erp = Erp(office)
    erp.configure()
    return erp
