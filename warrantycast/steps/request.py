"""What a run is asked to do, and which months that means."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Self

from warrantycast.errors import InputError
from warrantycast.months import Month, month_name, month_of, parse_month
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.schemas.settings.root import Settings
from warrantycast.schemas.settings.section import LONGEST_WARRANTY_MONTHS
from warrantycast.workspace import Workspace


@dataclass(frozen=True)
class Request:
    workspace: Workspace
    settings: Settings
    month: Month | None = None
    from_month: Month | None = None
    restate: bool = False
    due: Month | None = None
    """Set by the schedule: close what follows the last close, as far as this month and the files go."""
    fetch: bool = True

    @classmethod
    def parse(
        cls,
        folder: str | Path,
        month: str | None = None,
        from_month: str | None = None,
        warranty_months: int | None = None,
        restate: bool = False,
    ) -> Self:
        workspace = Workspace.at(folder)
        settings = with_fallback_warranty(load_settings(workspace.settings_file), warranty_months)
        return cls(workspace, settings, _month("--month", month), _month("--from", from_month), restate)

    def catching_up_to(self, due: Month) -> Self:
        return replace(self, due=due)

    def months_to_fetch(self, closed: list[Month], today: date) -> range:
        """The months that the run may close, as far as can be told before there are files to look at."""
        last = min(self.month or self.due or month_of(today), month_of(today) - 1)
        first = self.from_month or (closed[-1] + 1 if closed else last)
        return range(min(first, last), last + 1)

    def months_to_close(self, last: Month, closed: list[Month], today: date) -> list[Month]:
        """The months up to `last`, in order; in a restatement, the closed months after it too."""
        if self.due is not None:
            return _months_missed(self.due, last, closed)
        first = last if self.from_month is None else self.from_month
        if first > last:
            raise InputError(
                f"--from {month_name(first)} is after {month_name(last)}, the last month to close. "
                "Give an earlier --from, or a later --month."
            )
        if last >= month_of(today):
            raise InputError(
                f"{month_name(last)} has not ended, so it cannot be closed. Give an earlier --month."
            )
        if not self.restate:
            self._refuse_restatement(first, closed)
        return sorted({*range(first, last + 1), *(month for month in closed if month > last)})

    def _refuse_restatement(self, first: Month, closed: list[Month]) -> None:
        booked = self.settings.booked_through
        if closed and first < closed[-1]:
            raise InputError(
                f"Closing {month_name(first)} would change history: {month_name(closed[-1])} is already "
                "closed. Late data needs nothing, as it shows in the next close. To change the past, add "
                "--restate, which also closes the later months again."
            )
        if first in closed and booked is not None and first <= booked:
            raise InputError(
                f"{month_name(first)} is booked (`booked_through` in the settings), so it stays as it is. "
                "Late data shows in the next close. To change it all the same, add --restate."
            )


def with_fallback_warranty(settings: Settings, warranty_months: int | None) -> Settings:
    """`--warranty-months` applies only where the settings give no length."""
    if warranty_months is not None and warranty_months not in range(1, LONGEST_WARRANTY_MONTHS + 1):
        raise InputError(f"--warranty-months must be a whole number from 1 to {LONGEST_WARRANTY_MONTHS}.")
    return settings.model_copy(update={"warranty_months": settings.warranty_months or warranty_months})


def _months_missed(due: Month, covered: Month, closed: list[Month]) -> list[Month]:
    last = min(due, covered)
    if months := list(range(closed[-1] + 1 if closed else last, last + 1)):
        return months
    raise InputError(
        f"Data is missing: {month_name(due)} is due to be closed, but the files in the inbox end in "
        f"{month_name(covered)}. Add the later sales and claims, then use `warrantycast run --from "
        f"{month_name(closed[-1] + 1)}` or wait for the next scheduled close."
    )


def _month(option: str, text: str | None) -> Month | None:
    try:
        return None if text is None else parse_month(text)
    except ValueError as error:
        raise InputError(f"{option}: {error}.") from None
