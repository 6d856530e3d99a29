"""Where the work runs."""

from pydantic import Field

from warrantycast.schemas.settings.section import Section


class ComputeSettings(Section):
    """Where the work runs. None of it changes a figure."""

    workers: int | None = Field(default=None, ge=1)
    """Processes that fit products on this machine. One for each core when not set."""
    dask_scheduler: str | None = None
    """Address of a Dask scheduler, such as "tcp://127.0.0.1:8786", to fit products on a cluster."""
    wait_seconds: float = Field(default=60, ge=0)
    """How long a run waits for another run, for a program that holds the warehouse, or for a Dask worker."""
