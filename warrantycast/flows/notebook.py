"""A close on DataFrames, with no workspace to keep and no Prefect."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import tomlkit

from warrantycast.errors import InputError
from warrantycast.months import parse_month
from warrantycast.schemas.delivery_suite import without_great_expectations
from warrantycast.schemas.kinds import LAYOUTS
from warrantycast.schemas.settings.loading import load_toml, parse_toml
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.fetch.frames import put_frame
from warrantycast.steps.publish.summary import Summary, summarise
from warrantycast.steps.request import Request, with_fallback_warranty
from warrantycast.steps.run import begin_run
from warrantycast.tasks.close import close_months
from warrantycast.warehouse.connection import scratch
from warrantycast.warehouse.database import Database
from warrantycast.warehouse.sql_files import quoted
from warrantycast.warehouse.view_files import view_names
from warrantycast.workers import Workers, on_local_cores
from warrantycast.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Forecast:
    """A close's results. Each view of the warehouse is an attribute, such as `.reserve` or `.alerts`."""

    summary: Summary
    views: Mapping[str, pd.DataFrame] = field(repr=False)

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name in vars(self).get("views", ()):
            return self.views[name]
        raise AttributeError(f"A forecast has no view {name!r}. Its `views` holds them all, by name.")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.views})

    def __repr__(self) -> str:
        return "\n".join(self.summary.lines()[:-1])  # the last line is about the report


def forecast(
    sales: pd.DataFrame | None = None,
    claims: pd.DataFrame | None = None,
    products: pd.DataFrame | None = None,
    month: str | date | pd.Period | None = None,
    warranty_months: int | None = None,
    *,
    from_month: str | date | pd.Period | None = None,
    settings: Mapping[str, Any] | str | Path | None = None,
    **other_kinds: pd.DataFrame | None,
) -> Forecast:
    """What a close of these rows would give, by the same rules and with the same figures. Nothing is kept.

    The DataFrames have the columns of the inbox's files. Other kinds go by name, as in `retirements=`.
    `month` is by default the latest complete one, and `from_month` closes each month from that one in turn.
    `settings` is a settings file, or its contents as a dict. Raises InputError for bad input.
    """
    if unknown := [name for name in other_kinds if name not in LAYOUTS]:
        raise InputError(
            f"`{unknown[0]}` is neither an argument nor a kind of rows. The kinds are {', '.join(LAYOUTS)}; "
            f'a setting goes in `settings={{"{unknown[0]}": ...}}`.'
        )
    frames = {"sales": sales, "claims": claims, "products": products, **other_kinds}
    chosen = with_fallback_warranty(_settings(settings or {}), warranty_months)
    months = _month("month", month), _month("from_month", from_month)
    with (
        _advice_for_python(),
        TemporaryDirectory(prefix="warrantycast-", ignore_cleanup_errors=True) as folder,
    ):
        workspace = Workspace(Path(folder))
        workspace.inbox.mkdir()
        for kind, frame in frames.items():
            if frame is not None:
                chosen = put_frame(workspace.inbox, kind, frame, chosen)
        return _close(Request(workspace, chosen, *months))


def _close(request: Request) -> Forecast:
    with without_great_expectations(), scratch() as connection:
        workers = Workers(on_local_cores(request.settings.compute.workers))
        run = begin_run(request.workspace, request.settings, Database(connection), workers)
        months, delivery = close_months(run, request)
        views = {name: connection.sql(f"FROM main.{quoted(name)}").df() for name in view_names(connection)}
        return Forecast(summarise(run, months, delivery, report=None), views)


@contextmanager
def _advice_for_python() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if " --" in str(error) or "warrantycast.toml" in str(error):
            error.add_note(
                "For `forecast`, an option is an argument, as in warranty_months=12, and the contents of "
                "warrantycast.toml go in settings={...}."
            )
        raise


def _settings(given: Mapping[str, Any] | str | Path) -> Settings:
    if isinstance(given, str | Path):
        return load_toml(Path(given), Settings)
    try:
        return parse_toml(tomlkit.dumps(given), "settings", Settings)
    except (TypeError, ValueError) as error:
        raise InputError(f"settings: give only text, numbers, dates, lists and dicts ({error}).") from None


def _month(argument: str, month: str | date | pd.Period | None) -> int | None:
    try:
        if isinstance(month, date | pd.Period):
            month = month.strftime("%Y-%m")
        return None if month is None else parse_month(str(month))
    except ValueError as error:
        raise InputError(f"{argument}: {error}.") from None
