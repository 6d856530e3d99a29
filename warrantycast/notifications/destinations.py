"""The places that messages go to, through Apprise. Their URLs are secrets and stay in this module."""

import hashlib
import logging
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import unquote

from warrantycast.notifications.messages import Message
from warrantycast.notifications.refusals import Refusal, refusal_in
from warrantycast.schemas.settings.notifications import NotificationSettings, Topic

URLS_VARIABLE = "WARRANTYCAST_NOTIFY_URLS"
TIMEOUT_SECONDS = 60

_TEAMS_HINT = (
    "Microsoft has retired Teams' webhook.office.com addresses. In the channel, choose Workflows, add the "
    "one that posts when a webhook request is received, and use its URL."
)
_PASSWORD_HINT = "In a user name or password, write @ as %40, / as %2F, # as %23, ? as %3F and % as %25."


@dataclass(frozen=True)
class Destination:
    """One recipient, so that a dead mailbox does not fail the others of its URL."""

    name: str
    """The service and a fingerprint, such as "Slack 3fa2c1". It stays the same when a password changes."""
    url: str = field(default="", repr=False)
    recipient: Any = field(default=None, repr=False)
    """In Apprise's form. None for all that the URL names."""
    address: str = ""
    """The recipient's e-mail address, if it has one."""
    url_name: str = ""
    """The name of the whole URL, under which warehouses of format 1 recorded what it was told."""
    mistake: str = ""
    """Why nothing can be sent here."""

    def __str__(self) -> str:
        return f"{self.name} ({self.address})" if self.address else self.name

    @property
    def takes_files(self) -> bool:
        return not self.mistake and bool(_service(self.url).attachment_support)

    def send(self, message: Message) -> str | None:
        """None when the message went out; else why it did not, without any secret."""
        refusal = self._offer(message)
        return refusal.reason if refusal else None

    def send_first_that_fits(self, editions: Sequence[Message]) -> str | None:
        """As `send`. A server's limit is not known until it refuses, so the editions get ever smaller."""
        for edition in editions:
            refusal = self._offer(edition)
            if not (refusal and refusal.is_for_size):
                break
        return refusal.reason if refusal else None

    def _offer(self, message: Message) -> Refusal | None:
        import apprise
        from apprise.attachment.file import AttachFile

        if self.mistake:
            return Refusal(self.mistake)
        service = _service(self.url, self.recipient)
        if not re.search(r"[?&]overflow=", self.url):
            service.overflow_mode = apprise.OverflowMode.SPLIT
        files = [AttachFile(str(path)) for path in message.attachments]  # type: ignore[no-untyped-call]
        with (
            _logging_replies(service),
            apprise.Apprise(service).notify(
                message.body,
                title=message.title,
                notify_type=apprise.NotifyType(message.tone),
                body_format=apprise.NotifyFormat.TEXT,
                attach=files or None,
                timeout=TIMEOUT_SECONDS,
                log_level=logging.DEBUG,
            ) as result,
        ):
            if result:
                return None
            refusal = refusal_in(result.logs())
        return replace(refusal, reason=self._redacted(refusal.reason))

    def _redacted(self, text: str) -> str:
        """Any part of a URL may be a token, the host too. Only the recipient's address is no secret."""
        rest = self.url.partition("://")[2]
        parts = {
            part for form in (rest, unquote(rest)) for part in re.split(r"[/:@?&=#,]", form) if len(part) > 3
        }
        known = sorted({*parts, self.address} - {""}, key=lambda part: (part != self.address, -len(part)))
        secret = re.compile("|".join(map(re.escape, known)) or "$^", re.IGNORECASE)
        return secret.sub(lambda found: found[0] if found[0] == self.address else "***", text)


def destinations(settings: NotificationSettings, topic: Topic | None = None) -> list[Destination]:
    """Those that are sent `topic`, or all."""
    urls, unset = [], []
    if topic != "report" or settings.send_report:
        urls += [url.get_secret_value() for url in settings.urls] + os.environ.get(URLS_VARIABLE, "").split()
    for name, group in settings.groups.items():
        if topic is None or topic in group.send:
            in_variable = os.environ.get(group.urls_variable or "", "").split()
            urls += [url.get_secret_value() for url in group.urls] + in_variable
            if group.urls_variable and not in_variable:
                mistake = f"The environment variable {group.urls_variable} is not set."
                unset.append(Destination(f"group {name}", mistake=mistake))
    found: dict[str, Destination] = {}
    for position, url in enumerate(dict.fromkeys(urls), start=1):
        for place in _recipients(url, position):
            while place.name in found:
                place = replace(
                    place, name=f"{place.name}-{position}", url_name=f"{place.url_name}-{position}"
                )
            found[place.name] = place
    return [*found.values(), *unset]


def _recipients(url: str, position: int) -> Iterator[Destination]:
    # Apprise would take what follows a password's @ for the host, and send the message there.
    has_bare_at = re.match(r"\w+://[^/?@]*:[^/?@]*@[^/?]*@", url)
    if has_bare_at or (service := _service(url)) is None:
        hints = [_TEAMS_HINT] if "webhook.office.com" in url or url.startswith("msteams:") else []
        hints = hints or ([_PASSWORD_HINT] if re.search("://.*:.*@", url) else [])
        mistake = " ".join(["Apprise does not understand this URL.", *hints])
        yield Destination(f"URL number {position}", mistake=mistake)
        return
    whole = _name_of(service)
    for recipient in _targets(service):
        alone = _service(url, recipient)
        yield Destination(_name_of(alone), url, recipient, _address(alone), whole)
    for wrong in getattr(service, "invalid_targets", ()) if _is_mail(service) else ():
        yield Destination(f"{whole} ({wrong})", mistake="That is not an e-mail address.")


def _targets(service: Any) -> list[Any]:
    """[None] for a service whose recipients cannot be told apart."""
    targets = getattr(service, "targets", None)
    if not isinstance(targets, list) or len(targets) != len(service):
        return [None]
    if not _is_mail(service):
        return targets if len(targets) > 1 else [None]
    copied = sorted({*service.cc, *service.bcc} - set(map(_without_name, targets)))
    return targets + [(False, each) if isinstance(targets[0], tuple) else each for each in copied]


def _service(url: str, recipient: Any = None) -> Any:
    import apprise

    # Apprise logs parts of URLs, and a parent logger may pass them on to Prefect.
    logging.getLogger("apprise").propagate = False
    service: Any = apprise.Apprise.instantiate(url)
    if recipient is not None:
        service.targets = [recipient]
        if _is_mail(service):
            service.cc, service.bcc, service.invalid_targets = set(), set(), []
    return service


@contextmanager
def _logging_replies(service: Any) -> Iterator[None]:
    """Apprise logs a mail server's reply at its lowest level, where other services log their tokens."""
    logger = logging.getLogger("apprise")
    level = logger.level
    logger.setLevel(logging.DEBUG if hasattr(service, "smtp_host") else logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level)


def _name_of(service: Any) -> str:
    # Without its options, whose defaults change from one Apprise release to the next.
    masked = service.url(privacy=True).partition("?")[0]
    return f"{service.service_name} {hashlib.sha256(masked.encode()).hexdigest()[:6]}"


def _is_mail(service: Any) -> bool:
    return all(hasattr(service, part) for part in ("targets", "cc", "bcc"))


def _address(service: Any) -> str:
    return _without_name(service.targets[0]) if _is_mail(service) and len(service.targets) == 1 else ""


def _without_name(target: Any) -> str:
    return str(target[-1] if isinstance(target, tuple) else target)
