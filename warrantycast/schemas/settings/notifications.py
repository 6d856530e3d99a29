"""Who is told what."""

from typing import Literal, Self

from pydantic import Field, SecretStr, model_validator

from warrantycast.schemas.settings.section import Section

Topic = Literal["report", "alerts", "missing_data", "failures"]


class GroupSettings(Section):
    """People who are sent only some things, such as finance, quality or whoever runs the close."""

    send: tuple[Topic, ...] = Field(min_length=1)
    """A list of any of "report", "alerts", "missing_data" and "failures"."""
    urls: tuple[SecretStr, ...] = ()
    """Their Apprise URLs."""
    urls_variable: str | None = None
    """An environment variable that holds their URLs, with spaces between them."""

    @model_validator(mode="after")
    def _has_urls(self) -> Self:
        if not (self.urls or self.urls_variable):
            raise ValueError("give `urls`, or name a variable that holds them in `urls_variable`")
        if "://" in (self.urls_variable or ""):
            raise ValueError("`urls_variable` takes the name of a variable; a URL goes in `urls`")
        return self


class NotificationSettings(Section):
    """Where alerts, missing data, failed runs and the monthly report are sent."""

    urls: tuple[SecretStr, ...] = ()
    """Apprise URLs, such as "mailtos://user:password@example.com", for alerts, missing data and failed runs.
    Those in the environment variable WARRANTYCAST_NOTIFY_URLS are used as well."""
    improvements: bool = False
    """Also send the alerts that say something got better."""
    send_report: bool = False
    """Also send those URLs each month's summary, report and workbook, be there news or not."""
    report_link: str | None = None
    """Where readers find the workspace's reports folder: a web address or a shared folder."""
    largest_mail_mb: float = Field(default=10, gt=0)
    """A report that would make a larger mail is replaced by its overview and the link."""
    groups: dict[str, GroupSettings] = Field(default_factory=dict)
