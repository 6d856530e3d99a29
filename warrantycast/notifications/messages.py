"""What notifications say. Titles hold no product names, and bodies are sent as plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from warrantycast.names import printable
from warrantycast.wording import counted, first_few

MOST_LISTED = 20
"""Items of one kind in a message. The report has the rest."""

_HEADINGS = {
    "new": ("new alert", "new alerts"),
    "worse": ("alert got worse", "alerts got worse"),
    "explained": ("alert's cause found", "alerts' causes found"),
    "fix failed": ("fix failed", "fixes failed"),
    "missing": ("sign of missing data", "signs of missing data"),
}


@dataclass(frozen=True)
class Message:
    title: str
    body: str
    tone: Literal["info", "warning", "failure"] = "warning"
    attachments: tuple[Path, ...] = ()


@dataclass(frozen=True)
class News:
    """One thing that a destination has not been told."""

    subject: str
    """An alert's id, or what names a finding from close to close."""
    reason: str
    """One of "new", "worse", "explained", "fix failed", "missing" and "report"."""
    sentence: str
    rate_ratio: float | None = None
    excess_claims: float | None = None
    lead_alert_id: str | None = None
    """The same for alerts that are linked, which also have a `shared_cause`."""
    shared_cause: str | None = None


def digest(workspace_name: str, month: str, news: Sequence[News], report: Path | str | None) -> Message:
    """Everything from one run in one message, however many months it closed."""
    counts, sections = [], []
    for reason, (one, many) in _HEADINGS.items():
        # A finding about several months has the same sentence for each.
        if items := list({item.sentence: item for item in news if item.reason == reason}.values()):
            counts.append(f"{len(items)} {one if len(items) == 1 else many}")
            sections.append("\n- ".join([f"{counts[-1]}:", *first_few(_entries(items), MOST_LISTED)]))
    if report:
        sections.append(f"Report: {report}")
    return Message(
        f"{_one_line(workspace_name)}, close of {month}: {', '.join(counts)}", "\n\n".join(sections)
    )


def _entries(items: Sequence[News]) -> list[str]:
    """One for each item, or for the alerts that have one cause."""
    groups: dict[str, list[News]] = {}
    for item in items:
        groups.setdefault(item.lead_alert_id or item.sentence, []).append(item)
    entries = []
    for group in groups.values():
        lines = first_few([_one_line(item.sentence) for item in group], MOST_LISTED)
        if len(group) > 1:
            lines.insert(0, _one_line(f"{len(group)} alerts with one likely cause, {group[0].shared_cause}:"))
        entries.append("\n  - ".join(lines))
    return entries


def monthly_report(
    workspace_name: str, month: str, alerts: int, summary: Sequence[str], remark: str, files: tuple[Path, ...]
) -> Message:
    state = counted(alerts, "open alert") if alerts else "no open alerts"
    title = f"{_one_line(workspace_name)}: warranty report for {month}, {state}"
    return Message(title, printable("\n".join([*summary, "", remark])), "info", files)


@dataclass(frozen=True)
class Trouble:
    """Something for whoever runs the close to put right."""

    headline: str
    consequence: str

    def message(self, workspace_name: str, cause: str) -> Message:
        title = f"{_one_line(workspace_name)}: {self.headline}"
        return Message(title, f"{printable(cause)}\n\n{self.consequence}", "failure")


CLOSE_FAILED = Trouble("the warranty close failed", "The last close and its reports are as they were.")
SCHEDULE_STOPPED = Trouble(
    "the warranty schedule stopped", "No month is closed until `warrantycast serve` is started again."
)
SERVER_AWAY = Trouble(
    "the warranty schedule has lost its server",
    "No month is closed meanwhile. Once it is back, check that `warrantycast serve` still runs.",
)
REPORT_NOT_DELIVERED = Trouble(
    "the warranty report was not delivered",
    "The close is stored. `warrantycast report --send` sends its report again.",
)
EXPORT_FAILED = Trouble(
    "the warranty export is out of date", "The close is stored. `warrantycast export` writes the files again."
)


def report_address(reports_link: str | None, month: str, page: str = "index.html") -> str | None:
    """Where readers find a page, given where they find the reports folder."""
    if not reports_link:
        return None
    folder = reports_link.removesuffix("index.html").rstrip("/\\")
    address = f"{folder}/{month}/{page}"
    return address.replace("/", "\\") if "\\" in folder else address


def trial(workspace_name: str) -> Message:
    body = "Messages from warrantycast's monthly close will arrive here."
    return Message(f"{_one_line(workspace_name)}: trial message", body)


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))
