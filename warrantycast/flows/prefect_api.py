"""Gives flows a Prefect API to talk to: the user's, or a local one for the occasion."""

import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import ValidationError

from warrantycast.errors import InputError, WarrantycastError
from warrantycast.flows.local_server import local_server
from warrantycast.flows.proxy import bypass_proxy_for_loopback
from warrantycast.progress import report_progress

_OR_GO_WITHOUT = "or take PREFECT_API_URL out of your environment and Prefect profile."


@contextmanager
def prefect_api(*, scheduler: bool = False, meanwhile: Callable[[], object] = object) -> Iterator[str]:
    """Yields the API's URL. A local server takes seconds to start, which `meanwhile` can put to use."""
    # Logs still reach the server; only the terminal is spared.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    report_progress("Starting Prefect")
    bypass_proxy_for_loopback()
    _load_prefects_settings()

    from prefect.settings import get_current_settings

    if url := get_current_settings().api.url:
        require_an_answer(url)
        meanwhile()
        with _explaining_a_lost_server():
            yield url
    else:
        with _local_api(scheduler, meanwhile) as url, _explaining_a_lost_server():
            yield url


def send_last_records() -> None:
    """Prefect sends logs and task states in the background, and would retry for long on a stopped server."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (APILogWorker, EventsWorker):
        worker.drain_all(at_exit=False)


@contextmanager
def _local_api(scheduler: bool, meanwhile: Callable[[], object]) -> Iterator[str]:
    from prefect.settings import get_current_settings, temporary_settings

    # Loopback is open to every user of the machine.
    password = f"warrantycast:{secrets.token_urlsafe(32)}"
    home = get_current_settings().home
    with (
        local_server(scheduler=scheduler, password=password, prefect_home=home) as server,
        temporary_settings({"api.url": server.api_url, "api.auth_string": password}),
    ):
        meanwhile()
        server.wait_until_ready()
        server.keep_alive()
        try:
            yield server.api_url
        finally:
            send_last_records()


def _load_prefects_settings() -> None:
    """Prefect reads them at its first import, also from files in this folder that are not meant for it."""
    profiles = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser() / "profiles.toml"
    for path in (*map(Path, (".env", "prefect.toml", "pyproject.toml")), profiles):
        if os.path.isfile(path) and _is_not_utf8(path):  # noqa: PTH113
            raise InputError(
                f"Prefect reads {path.absolute()}, which is not saved as UTF-8. Save it as UTF-8, or move it "
                "away."
            )
    try:
        import_module("prefect.settings")
        import_module("prefect.context")
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(
            f"Prefect refuses its setting `{'.'.join(map(str, problem['loc']))}`: {problem['msg']}. "
            "Correct it in the PREFECT_ variables, in .env or in the Prefect profile."
        ) from None
    except OSError as error:
        raise InputError(
            f"Prefect cannot read {error.filename}: {error.strerror}. Check its permissions, or run from "
            "another folder."
        ) from None


def _is_not_utf8(path: Path) -> bool:
    try:
        with suppress(OSError):
            path.read_text(encoding="utf-8")
    except UnicodeError:
        return True
    return False


def require_an_answer(url: str) -> None:
    """Asks for a protected route, as /health answers anyone."""
    from prefect.client.orchestration import get_client

    try:
        get_client(sync_client=True).read_flows(limit=1)
    except Exception as error:
        # The URL and the error's text may hold a password.
        server = f"The Prefect server at {urlsplit(url).netloc.rpartition('@')[2] or 'PREFECT_API_URL'}"
        if getattr(getattr(error, "response", None), "status_code", None) in (401, 403):
            message = f"{server} refuses the password. Set PREFECT_API_AUTH_STRING or PREFECT_API_KEY"
        else:
            message = f"{server} does not answer ({type(error).__name__}). Start it"
        raise WarrantycastError(f"{message}, {_OR_GO_WITHOUT}") from None


@contextmanager
def _explaining_a_lost_server() -> Iterator[None]:
    import httpx

    try:
        yield
    except Exception as error:
        cause: BaseException = error
        while isinstance(cause, BaseExceptionGroup):
            cause = cause.exceptions[0]
        if not isinstance(cause, httpx.HTTPError) and not isinstance(cause.__cause__, httpx.HTTPError):
            raise
        raise WarrantycastError(
            f"The Prefect server stopped answering ({type(cause).__name__}). Start it, or run again if it "
            "was the local one. The `runs` view shows whether a close was stored before that."
        ) from None
