"""Chooses where products are fitted: on this machine's cores, or on a Dask cluster."""

import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from warrantycast.errors import InputError, WarrantycastError
from warrantycast.schemas.settings.compute import ComputeSettings
from warrantycast.workers import Job, Workers, on_local_cores

POLL_SECONDS = 1.0


@contextmanager
def workers_for(compute: ComputeSettings) -> Iterator[Workers]:
    if compute.dask_scheduler is None:
        yield Workers(on_local_cores(compute.workers))
    else:
        with _cluster(compute.dask_scheduler, compute.wait_seconds) as workers:
            yield workers


@contextmanager
def _cluster(address: str, wait_seconds: float) -> Iterator[Workers]:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise InputError(
            "`dask_scheduler` is set, but Dask is not installed. Install warrantycast with its `dask` extra, "
            "or remove the setting."
        ) from None

    with ExitStack() as stack:
        try:
            runner = stack.enter_context(
                DaskTaskRunner(address=address, client_kwargs={"timeout": wait_seconds})
            )
            client: Any = runner.client
            client.wait_for_workers(1, timeout=wait_seconds)
        except (OSError, ValueError) as error:
            raise WarrantycastError(
                f"The Dask scheduler at {address} did not answer with a worker in {wait_seconds:g} s. Start "
                f"the cluster, or remove `dask_scheduler` to work on this machine. Dask says: {error}"
            ) from error

        # Plain Dask jobs rather than Prefect tasks, so that workers need no way to reach the Prefect API.
        def execute(jobs: Sequence[Job]) -> Iterable[list[Any]]:
            from distributed import KilledWorker

            try:
                if client.status != "running":
                    raise ConnectionError
                for future in [client.submit(job, pure=False) for job in jobs]:
                    _wait_while_there_are_workers(client, future, wait_seconds)
                    yield future.result()
            except (OSError, CancelledError, KilledWorker) as error:
                raise WarrantycastError(
                    f"The Dask cluster at {address} lost its scheduler or all its workers "
                    f"({type(error).__name__}). Start them again, or remove `dask_scheduler` to work on this "
                    "machine."
                ) from error

        yield Workers(execute)


def _wait_while_there_are_workers(client: Any, future: Any, wait_seconds: float) -> None:
    """A job may take any time, but Dask would also wait for ever with nobody to do it."""
    last_seen = time.monotonic()
    while not future.done():
        with suppress(TimeoutError):
            future.exception(timeout=POLL_SECONDS)
        if future.done() or (client.status == "running" and client.nthreads()):
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > wait_seconds:
            raise TimeoutError
