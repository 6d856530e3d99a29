"""`warrantycast serve`"""

from warrantycast.cli.options import HERE, Folder
from warrantycast.cli.terminal import say


def serve(folder: Folder = HERE) -> None:
    """Close each month on schedule, until stopped.

    Months missed while it was down are closed first. The day, time and time zone are under [schedule] in the
    settings.

    Example: warrantycast serve acme
    """
    from warrantycast.flows import service

    service.serve(
        folder,
        lambda when: say(
            f"Closing on day {when.day} of each month at {when.time:%H:%M}, {when.timezone}. Ctrl-C stops."
        ),
    )
