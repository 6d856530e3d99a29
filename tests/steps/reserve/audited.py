"""Two products with a year and a half of claims, to close and change without Prefect or reports."""

import csv
import shutil
from dataclasses import dataclass, field

from scipy import stats

from tests.command import rows
from warrantycast.months import parse_month
from warrantycast.progress import watched_by
from warrantycast.samples.simulated import portfolio, write_products
from warrantycast.stats.simulation import Mode, Truth
from warrantycast.steps.request import Request
from warrantycast.steps.run import begin_run
from warrantycast.tasks.close import close_months
from warrantycast.warehouse.connection import writing
from warrantycast.warehouse.database import Database
from warrantycast.workspace import Workspace

MODES = (
    Mode("seal", stats.weibull_min(1.0, scale=400), 60),
    Mode("motor", stats.weibull_min(1.4, scale=150), 300),
)
TRUTH = Truth(MODES, parse_month("2024-01"), months=18, units=(500, 700), lag=0.7)


@dataclass
class Audited:
    workspace: Workspace
    activities: set[str] = field(default_factory=set)

    @classmethod
    def simulated(cls, folder, settings="", truth=TRUTH):
        (folder / "inbox").mkdir(parents=True)
        audited = cls(Workspace.at(folder))
        write_products(audited.workspace, list(portfolio(truth, size=2, seed=3)))
        return audited.configure(settings)

    def copy(self, folder):
        return Audited(Workspace.at(shutil.copytree(self.workspace.root, folder / "copy")))

    def configure(self, settings):
        self.workspace.settings_file.write_text(settings, encoding="utf-8")
        return self

    def read(self, name):
        with (self.workspace.inbox / name).open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def write(self, name, lines):
        with (self.workspace.inbox / name).open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, lines[0])
            writer.writeheader()
            writer.writerows(lines)
        return self

    def edit(self, name, change):
        """`change` gives a line's new values, or something false to leave it as it is."""
        return self.write(name, [line | (change(line) or {}) for line in self.read(name)])

    def close(self, month=None, from_month=None, restate=False):
        request = Request.parse(self.workspace.root, month, from_month, restate=restate)
        self.activities = set()
        with writing(self.workspace.warehouse) as db, watched_by(lambda said, *_: self.activities.add(said)):
            close_months(begin_run(self.workspace, request.settings, Database(db)), request)
        assert not self.rows(
            """
            FROM reserve_rollforward
            FULL JOIN (SELECT as_of, product, sum(amount) AS causes FROM reserve_changes GROUP BY ALL)
                USING (as_of, product)
            WHERE coalesce(causes, 0) <> coalesce(re_estimate, 0)
            """
        )
        return self

    def rows(self, sql):
        return rows(self.workspace, sql)

    def causes(self, product="P1"):
        latest = "as_of = (SELECT max(as_of) FROM closes)"
        return dict(
            self.rows(
                f"SELECT cause, amount::DOUBLE FROM reserve_changes WHERE {latest} AND product = '{product}'"
            )
        )

    @property
    def fitted_again(self):
        return any("again" in activity for activity in self.activities)
