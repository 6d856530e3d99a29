"""Notices a new claims file without a column that earlier ones had, as when a header was renamed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from warrantycast.steps.intake.changes import Change
from warrantycast.steps.run import Run

_CONSEQUENCES = {
    "cost": "have no cost",
    "status": "all count, even rejected ones",
    "sale_date": "are untraced unless a serial finds their sale",
    "failure_mode": "have no failure mode",
    "currency": "are taken to be in the workspace's currency",
}


@dataclass(frozen=True)
class ClaimsFile:
    file_id: int
    name: str
    source: str
    first_run_id: int
    rows: int
    filled: Mapping[str, float]

    @property
    def series(self) -> tuple[str, str]:
        """Shared by the files whose names differ only in their numbers."""
        return self.source, re.sub(r"\d+| \(run \d+\)$", "", self.name)


def claims_files(run: Run) -> list[ClaimsFile]:
    return [ClaimsFile(**row) for row in run.db.records("files.claim_columns")]


def lost_columns(run: Run, before: Sequence[ClaimsFile]) -> Iterator[Change]:
    """`before` are the files as they were before this run, which may have overwritten some."""
    latest = {file.source: file for file in before}
    latest_of_series = {file.series: file for file in before}
    for file in claims_files(run):
        if file.first_run_id != run.run_id:
            continue
        earlier = latest_of_series.get(file.series) or latest.get(file.source, file)
        latest[file.source] = latest_of_series[file.series] = file
        for column, consequence in _CONSEQUENCES.items():
            # A column that is rarely filled may well be empty in a short file.
            if not file.filled[column] and earlier.filled[column] * file.rows > 0.5:
                yield Change(
                    f"{file.name} has no {column}, which the file before it ({earlier.name}) had, so its "
                    f"claims {consequence}. If the header was renamed, set columns.{column} to the new one "
                    f'under [reading.files."{file.name}"] in warrantycast.toml.',
                    "warning",
                )
