"""Delivers files and closes months as the flow does, without Prefect or the estimates."""

from dataclasses import dataclass

from warrantycast.months import parse_month
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.steps.gather.load_products import load_products
from warrantycast.steps.intake.checks.deliveries import check_deliveries
from warrantycast.steps.intake.ingest import ingest, settle_report_months
from warrantycast.steps.run import begin_close, begin_run
from warrantycast.warehouse.database import Database
from warrantycast.workspace import Workspace

WITH_IDS = "claim_id,product,sale_date,claim_date,cost"
WITHOUT_IDS = "product,sale_date,claim_date"
SALES = "product,month,units"


@dataclass
class Office:
    workspace: Workspace
    db: Database

    def __post_init__(self):
        self.configure()

    def configure(self, text="", warranty="warranty_months = 12"):
        self.workspace.settings_file.write_text(f"{warranty}\n{text}", encoding="utf-8")

    def put(self, name, *lines):
        path = self.workspace.inbox / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")

    def remove(self, name):
        (self.workspace.inbox / name).unlink()

    def rename(self, name, new_name):
        target = self.workspace.inbox / new_name
        target.parent.mkdir(parents=True, exist_ok=True)
        (self.workspace.inbox / name).rename(target)

    def ingest(self):
        """A refused delivery leaves nothing behind, as in a real run."""
        self.run = begin_run(self.workspace, load_settings(self.workspace.settings_file), self.db)
        self.db.connection.begin()
        try:
            self.delivery = ingest(self.run)
        except Exception:
            self.db.connection.rollback()
            raise
        self.db.connection.commit()
        assert not self.rows("FROM files WHERE rows_read <> rows_taken + rows_superseded + rows_set_aside")
        return self.delivery

    def close(self, month, checked=False):
        """The products of the close, by name."""
        self.ingest()
        settle_report_months(self.run, parse_month(month))
        close = begin_close(self.run, parse_month(month))
        if checked:
            check_deliveries(close)
        return {product.name: product for product in load_products(close)}

    def rows(self, sql):
        return self.db.connection.execute(sql).fetchall()

    def value(self, sql):
        return self.rows(sql)[0][0]

    @property
    def claims(self):
        return self.value("SELECT coalesce(sum(quantity), 0) FROM claims")

    @property
    def units(self):
        return self.value("SELECT sum(units) FROM sales")

    @property
    def warnings(self):
        return " ".join(self.delivery.warnings)

    @property
    def notes(self):
        return " ".join(note for (note,) in self.rows("SELECT note FROM notes"))
