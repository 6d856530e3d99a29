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


def notify(workspace: Workspace, settings: Settings, summary: Summary) -> list[str]:
    """Send each destination what it has not heard from the published close. Returns what went wrong."""
    places = destinations(settings.notifications)
    if not places:
        return []
    try:
        with reading(workspace.warehouse) as connection:
            if not any(_news(Database(connection), place, settings, summary) for place in places):
                return []
        # Under the lock, so that two runs never send the same thing.
        with changing(workspace, settings.compute.wait_seconds) as draft:
            problems = [_tell(draft.db, place, workspace, settings, summary) for place in places]
    except WarrantycastError as error:
        return [f"Notifications wait for the next run. {error}"]
    return [f"{problem} The next run tries again." for problem in problems if problem]


@contextmanager
def notifying_failure(folder: str | Path) -> Iterator[None]:
    """If the block fails, say so, once however these are nested. What went wrong is noted on the error."""
    try:
        yield
    except Exception as error:
        if not getattr(error, "was_notified", False):
            error.was_notified = True  # type: ignore[attr-defined]
            workspace = Workspace(Path(folder).expanduser().resolve())
            settings = load_despite_mistakes(workspace.settings_file, "notifications")
            message = messages.failure(_name(workspace, settings), describe_failure(error))
            for place in destinations(settings.notifications):
                if cause := place.send(message):
                    error.add_note(_not_delivered(place, cause))
        raise


def send_trial(workspace: Workspace, settings: Settings) -> dict[str, str | None]:
    """By destination: None if the message went out, else why not."""
    if places := destinations(settings.notifications):
        return {place.name: place.send(messages.trial(_name(workspace, settings))) for place in places}
    raise InputError(
        f"No notification URL is set. Add `urls` under [notifications] in {workspace.settings_file.name}, "
        f"or set {URLS_VARIABLE}."
    )


def _news(db: Database, place: Destination, settings: Settings, summary: Summary) -> list[messages.News]:
    found = db.records(
        "notifications.news",
        destination=place.name,
        first_as_of=parse_month(summary.months[0]),
        improvements=settings.notifications.improvements,
        worse_ratio=WORSE_RATIO,
        worse_excess=WORSE_EXCESS,
    )
    return [messages.News(**item) for item in found]


def _tell(
    db: Database, place: Destination, workspace: Workspace, settings: Settings, summary: Summary
) -> str | None:
    news, month = _news(db, place, settings, summary), summary.months[-1]
    if not news:
        return None
    cause = place.send(messages.digest(_name(workspace, settings), month, news, summary.report))
    attempt = {
        "attempted_at": utc_now(),
        "as_of": parse_month(month),
        "destination": place.name,
        "error": cause,
    }
    db.insert("notifications", map(vars, news), **attempt)
    return cause and _not_delivered(place, cause)


def _not_delivered(place: Destination, cause: str) -> str:
    return f"The notification to {place.name} was not delivered: {cause}"


def _name(workspace: Workspace, settings: Settings) -> str:
    return settings.title or workspace.root.name
