"""What a run did, in a few lines for the terminal and for Prefect."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from warrantycast.months import Month, month_name
from warrantycast.reports.books import Liability, read_liability
from warrantycast.steps.intake.ingest import Delivery
from warrantycast.steps.publish.left_out import left_out
from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Rows
from warrantycast.wording import counted, first_few, listed, money

MOST_LISTED = 8
"""Sentences of one kind. The report and the views have the rest."""


@dataclass(frozen=True)
class Expected:
    """A mean and its 90% range."""

    mean: float
    p05: float
    p95: float

    def __str__(self) -> str:
        return f"{self.mean:,.0f} (90% range {self.p05:,.0f} to {self.p95:,.0f})"


@dataclass(frozen=True)
class CampaignSummary:
    name: str
    product: str
    units: int
    units_done: int
    reserve: Expected


@dataclass(frozen=True)
class Summary:
    """The figures are those of the last month closed, for all products together."""

    months: tuple[str, ...]
    revision: int
    products: int
    rows_taken: int
    rows_superseded: int
    rows_set_aside: int
    claims: Expected | None
    """Claims not yet reported on the units sold."""
    reserve: Expected | None
    """Their cost; None without cost information."""
    currency: str
    products_left_out: int
    """Products that `reserve` does not cover."""
    alerts: tuple[str, ...]
    """Open alerts about something getting worse, the costliest first."""
    acknowledged: int
    """Such alerts that still stand, and that someone has acknowledged."""
    changes: tuple[str, ...]
    warnings: tuple[str, ...]
    report: Path | None
    undelivered: tuple[str, ...] = ()
    """Notifications that did not go out."""
    left_out: tuple[str, ...] = ()
    """Claims and sales that the figures leave out, with their cost and the likely cause."""
    campaigns: tuple[CampaignSummary, ...] = ()
    """Those that have a reserve, the largest first."""
    fixes: tuple[str, ...] = ()
    """Whether each has worked, the failures first."""
    liability: Liability | None = None
    """The amount to book, in its parts; None without any amount."""
    adjustments: tuple[str, ...] = ()
    """Those that the month holds or lets go."""
    corrected_months: tuple[str, ...] = ()
    """Those to whose journal the run added correcting entries."""
    standouts: tuple[str, ...] = ()
    """Dealers, plants and the like above the ordinary spread, the costliest first."""

    def lines(self) -> list[str]:
        return [
            self._headline(),
            *self._to_book(),
            f"Rows: {self.rows_taken:,} taken, {self.rows_superseded:,} superseded, "
            + f"{self.rows_set_aside:,} set aside"
            + (" (see the rejected_rows view)" if self.rows_set_aside else ""),
            f"Claims expected on units sold: {self.claims or 'not known'}",
            f"Reserve: {self._reserve()}",
            *self._beside_the_reserve(),
            *(_listed("Open alerts", self.alerts) or ["Open alerts: none"]),
            *([f"Acknowledged alerts that still stand: {self.acknowledged:,}"] if self.acknowledged else []),
            *_listed("Fixes", self.fixes),
            *_listed("Standouts", self.standouts),
            *(["Left out of the figures:"] if self.left_out else []),
            *(f"  - {each}" for each in self.left_out),
            *_listed("Changes in the inbox", self.changes),
            *_listed("Warnings", self.warnings),
            *self.undelivered,
            f"Report: {self.report or 'not built; `warrantycast report` builds it'}",
        ]

    def _headline(self) -> str:
        first, last = self.months[0], self.months[-1]
        closed = last if first == last else f"{len(self.months)} months, {first} to {last}"
        revision = f" (revision {self.revision})" if self.revision > 1 else ""
        return f"Closed {closed}{revision}: {counted(self.products, 'product')}"

    def _reserve(self) -> str:
        if self.reserve is None:
            return "not known, as there are no costs. Add a cost column to the claims, or set unit_cost."
        amount = money(str(self.reserve), self.currency)
        if uncosted := self.products_left_out:
            return f"{amount}, leaving out {counted(uncosted, 'product')} with no cost figure"
        return amount

    def _to_book(self) -> list[str]:
        if not (self.liability and self.liability.has_parts):
            return []
        parts = ", ".join(f"{name} {amount:,}" for name, amount in self.liability.parts.items())
        gap = "" if self.liability.is_complete else "; products with no cost figure have no reserve in it"
        return [f"To book: {money(f'{self.liability.total:,}', self.currency)} ({parts}{gap})"]

    def _beside_the_reserve(self) -> Iterator[str]:
        campaigns = [
            f"{one.name}, on {one.product}: {money(str(one.reserve), self.currency)}, with "
            f"{one.units_done:,} of {counted(one.units, 'unit')} done"
            for one in self.campaigns
        ]
        yield from _listed("Campaigns with a reserve of their own", campaigns)
        yield from _listed("Adjustments", self.adjustments)
        if self.liability and (asset := self.liability.recoverable):
            yield f"Expected from suppliers, an asset apart: {money(f'{asset:,}', self.currency)}"
        if self.corrected_months:
            yield f"Correcting entries to post, in the reports of: {listed(self.corrected_months, 12)}"


def summarise(run: Run, months: Sequence[Month], delivery: Delivery, report: Path | None) -> Summary:
    as_of = months[-1]
    (totals,) = run.db.records("summary.totals", as_of=as_of)
    alerts, warnings = (
        tuple(run.db.arrays(f"summary.{name}", as_of=as_of)["sentence"]) for name in ("alerts", "warnings")
    )
    claims, reserve = (
        None
        if totals[name] is None
        else Expected(*(float(totals[name + end]) for end in ("", "_p05", "_p95")))
        for name in ("claims", "cost")
    )
    return Summary(
        months=tuple(map(month_name, months)),
        revision=totals["revision"],
        products=totals["products"],
        rows_taken=delivery.taken,
        rows_superseded=delivery.superseded,
        rows_set_aside=delivery.set_aside,
        claims=claims,
        reserve=reserve,
        currency=totals["currency"],
        products_left_out=totals["products_left_out"],
        alerts=alerts,
        acknowledged=run.db.value("summary.acknowledged", as_of=as_of),
        fixes=tuple(fix["sentence"] for fix in run.db.records("fixes.current", as_of=as_of)),
        changes=tuple(delivery.changes),
        warnings=tuple(dict.fromkeys([*warnings, *delivery.warnings])),
        report=report,
        left_out=tuple(left_out(run, as_of, date.today())),
        campaigns=tuple(
            CampaignSummary(name, product, units, done, Expected(*reserve))
            for name, product, units, done, *reserve in run.db.execute(
                "summary.campaigns", as_of=as_of
            ).fetchall()
        ),
        standouts=tuple(
            row["sentence"]
            for row in run.db.records("standouts.listed", as_of=as_of)
            if row["rate_ratio"] > 1
        ),
        liability=read_liability(run.db, as_of),
        adjustments=tuple(
            _adjustment(row, totals["currency"])
            for row in run.db.records("books_report.adjustments", as_of=as_of)
        ),
        corrected_months=tuple(
            map(month_name, run.db.arrays("books_report.corrected_months", run_id=run.run_id)["as_of"])
        ),
    )


def _adjustment(row: Rows, currency: str) -> str:
    amount = money(f"{row['amount'] or row['opening']:,}", currency)
    return f"{row['product']}, {amount}, {row['status']}: {row['reason']} ({row['author']})"


def _listed(heading: str, sentences: Sequence[str]) -> list[str]:
    items = [f"  - {each}" for each in first_few(sentences, MOST_LISTED)]
    return [f"{heading}: {len(sentences):,}", *items] if items else []
