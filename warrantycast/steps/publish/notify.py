"""Tells people what a close found, or that it failed. Trouble with a message never fails a close."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from warrantycast.errors import InputError, WarrantycastError
from warrantycast.months import parse_month
from warrantycast.notifications import messages
from warrantycast.notifications.destinations import URLS_VARIABLE, Destination, destinations
from warrantycast.notifications.messages import News, Trouble
from warrantycast.schemas.settings.loading import load_despite_mistakes
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.run import utc_now
from warrantycast.steps.run_record import describe_failure
from warrantycast.warehouse.connection import reading
from warrantycast.warehouse.database import Database
from warrantycast.warehouse.staging import changing
from warrantycast.workspace import Workspace

if TYPE_CHECKING:
    from warrantycast.steps.publish.summary import Summary

WORSE_RATIO = 1.5
"""An alert is sent again when its rate ratio has grown by this factor, beyond doubt."""

WORSE_EXCESS = 3
"""Or when it is not acknowledged, and its extra claims, past and to come, have grown by this factor."""

_RECORDED = ("subject", "reason", "sentence", "rate_ratio", "excess_claims")


def notify(workspace: Workspace, settings: Settings, summary: Summary) -> list[str]:
    """Send each destination what it has not heard from the published close. Returns what went wrong."""
    alerted = destinations(settings.notifications, "alerts")
    watching = destinations(settings.notifications, "missing_data")
    places = {(place.name, place.url): place for place in (*alerted, *watching)}.values()
    if not places:
        return []

    def news_for(place: Destination, db: Database) -> list[News]:
        found = _news(db, place, settings, summary)
        return [item for item in found if place in (watching if item.reason == "missing" else alerted)]

    try:
        with reading(workspace.warehouse) as connection:
            if not any(news_for(place, Database(connection)) for place in places):
                return []
        name, month, problems = title_of(workspace, settings), summary.months[-1], []
        report = summary.report and (
            messages.report_address(settings.notifications.report_link, month) or summary.report
        )
        # Under the lock, so that two runs never send the same thing.
        with changing(workspace, settings.compute.wait_seconds) as draft:
            for place in places:
                if news := news_for(place, draft.db):
                    cause = place.send(messages.digest(name, month, news, report))
                    problems += record_attempt(draft.db, place, month, news, cause)
    except WarrantycastError as error:
        return [f"Notifications wait for the next run. {error}"]
    return [f"{problem} The next run tries again." for problem in problems]


@contextmanager
def notifying_failure(folder: str | Path, trouble: Trouble = messages.CLOSE_FAILED) -> Iterator[None]:
    """If the block fails, say so, once however these are nested. What went wrong is noted on the error."""
    try:
        yield
    except Exception as error:
        if not getattr(error, "was_notified", False):
            error.was_notified = True  # type: ignore[attr-defined]
            for problem in notify_failure(folder, describe_failure(error), trouble):
                error.add_note(problem)
        raise


def notify_failure(folder: str | Path, cause: str, trouble: Trouble = messages.CLOSE_FAILED) -> list[str]:
    """Returns what went wrong with that in turn."""
    workspace = Workspace(Path(folder).expanduser().resolve())
    settings = load_despite_mistakes(workspace.settings_file, "notifications")
    message = trouble.message(title_of(workspace, settings), cause)
    places = destinations(settings.notifications, "failures")
    return [_not_delivered(place, why) for place in places if (why := place.send(message))]


def send_trial(workspace: Workspace, settings: Settings) -> dict[str, str | None]:
    """By destination: None if the message went out, else why not."""
    if places := destinations(settings.notifications):
        return {str(place): place.send(messages.trial(title_of(workspace, settings))) for place in places}
    raise InputError(
        f"No notification URL is set. Add `urls` under [notifications] in {workspace.settings_file.name}, "
        f"or set {URLS_VARIABLE}."
    )


def record_attempt(
    db: Database, place: Destination, month: str, news: list[News], cause: str | None
) -> list[str]:
    """Returns the sentence for a message that did not go out."""
    attempt = {"attempted_at": utc_now(), "as_of": parse_month(month), "destination": place.name}
    rows = ({column: getattr(item, column) for column in _RECORDED} for item in news)
    db.insert("notifications", rows, **attempt, by_recipient=True, error=cause and f"{place}: {cause}")
    return [_not_delivered(place, cause)] if cause else []


def title_of(workspace: Workspace, settings: Settings) -> str:
    return settings.title or workspace.root.name


def _news(db: Database, place: Destination, settings: Settings, summary: Summary) -> list[News]:
    found = db.records(
        "notifications.news",
        destination=place.name,
        whole_url=place.url_name,
        first_as_of=parse_month(summary.months[0]),
        improvements=settings.notifications.improvements,
        worse_ratio=WORSE_RATIO,
        worse_excess=WORSE_EXCESS,
    )
    found += db.records("fixes.failures", destination=place.name)
    return [News(**item) for item in found]


def _not_delivered(place: Destination, cause: str) -> str:
    return f"The notification to {place} was not delivered: {cause}"
