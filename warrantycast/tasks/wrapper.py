"""Turns a plain function into a Prefect task."""

import sys
from collections.abc import Callable
from functools import cache, partial, wraps
from typing import Any, ParamSpec, TypeVar

from warrantycast.progress import report_progress

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def as_task(activity: str, step: Callable[Arguments, Result], **options: Any) -> Callable[Arguments, Result]:
    """Prefect records the step's state and time, and never looks at its arguments or its result.

    It would otherwise walk, hash or store them: connections, all counts, and the settings' secrets.
    `options` are those of a Prefect task. Outside a flow, or within a task, the step is just called.
    """

    def call(work: Callable[[], Any]) -> Callable[[], Any]:
        result = work()
        return lambda: result

    @cache
    def prefect_task() -> Any:
        from prefect import task
        from prefect.cache_policies import NO_CACHE

        return task(
            name=step.__name__, description=activity, cache_policy=NO_CACHE, persist_result=False, **options
        )(call)

    @wraps(step)
    def run_as_task(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        report_progress(activity)
        result: Result = (prefect_task() if _directly_in_a_flow() else call)(partial(step, *args, **kwargs))()
        return result

    return run_as_task


def _directly_in_a_flow() -> bool:
    context = sys.modules.get("prefect.context")
    return bool(context and context.FlowRunContext.get() and not context.TaskRunContext.get())
