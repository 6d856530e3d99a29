"""Runs one function over many products, in batches, wherever there are cores."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

import numpy as np
from joblib import Parallel, cpu_count, delayed
from threadpoolctl import ThreadpoolController

from warrantycast.garbage import collect_seldom
from warrantycast.progress import report_progress

Item = TypeVar("Item")
Result = TypeVar("Result")

BATCH_SIZE = 10
"""The most products a job: enough to dwarf the cost of sending it, few enough to keep every core busy."""

FEWEST_JOBS = 4
"""Few products go in smaller batches, so that they too are shared out."""

MANY_AT_ONCE, MANY_IN_ALL = 20, 200
"""Starting processes takes seconds. That pays for so many products in one step, or in all steps so far."""


@dataclass(frozen=True)
class Job:
    function: Callable[[Any], Any]
    items: Sequence[Any]

    def __call__(self) -> list[Any]:
        _keep_freed_memory()
        # Small dense systems are faster on one thread, and give the same digits on any number of cores.
        with _thread_pools().limit(limits=1):
            return [self.function(item) for item in self.items]


Executor = Callable[[Sequence[Job]], Iterable[list[Any]]]
"""Runs jobs and yields their results in the order given."""


def in_this_process(jobs: Sequence[Job]) -> Iterable[list[Any]]:
    return (job() for job in jobs)


def on_local_cores(processes: int | None = None) -> Executor:
    """An executor on `processes` worker processes, or on one for every core."""
    count, in_all = processes or cpu_count(), 0

    def execute(jobs: Sequence[Job]) -> Iterable[list[Any]]:
        nonlocal in_all
        at_once = sum(len(job.items) for job in jobs)
        in_all += at_once
        if count == 1 or len(jobs) < FEWEST_JOBS or (at_once <= MANY_AT_ONCE and in_all <= MANY_IN_ALL):
            return in_this_process(jobs)
        pool = Parallel(
            count, return_as="generator", batch_size=1, max_nbytes=None, initializer=collect_seldom
        )
        results: Iterable[list[Any]] = pool(delayed(job)() for job in jobs)
        return results

    return execute


@dataclass(frozen=True)
class Workers:
    execute: Executor = in_this_process

    def map(self, function: Callable[[Item], Result], items: Sequence[Item], activity: str) -> list[Result]:
        """`function` of each item, in order. Both may travel to another machine, so pass plain data."""
        size = min(max(len(items) // FEWEST_JOBS, 1), BATCH_SIZE)
        jobs = [Job(function, items[start : start + size]) for start in range(0, len(items), size)]
        results: list[Result] = []
        report_progress(activity, 0, len(items))
        for batch in self.execute(jobs):
            results += batch
            report_progress(activity, len(results), len(items))
        return results


@cache
def _keep_freed_memory() -> None:
    """glibc returns large blocks to the system, to be faulted in again, until it has freed a larger one.

    That would be a tenth of the fitting time. See M_MMAP_THRESHOLD in mallopt(3).
    """
    np.empty(30 * 2**20, np.uint8)


@cache
def _thread_pools() -> ThreadpoolController:
    """Found once, as that takes milliseconds. SciPy brings a pool of its own beside NumPy's."""
    import scipy.linalg  # noqa: F401

    return ThreadpoolController()
