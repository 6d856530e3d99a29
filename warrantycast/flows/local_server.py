"""A Prefect server on loopback that lives only as long as the process that started it.

Prefect's own temporary server outlives a killed run, writes to its terminal and fires no schedules.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from queue import Empty, SimpleQueue
from tempfile import TemporaryFile
from typing import IO

from warrantycast.errors import WarrantycastError
from warrantycast.flows import server_process
from warrantycast.flows.telemetry import SWITCHES

START_SECONDS = 300.0
"""Enough to create the database on a busy machine with a virus scanner."""

WATCH_SECONDS = 1.0

# All other variables of Prefect describe the user's own installation, such as its database.
_PASSED_ON = (*SWITCHES, "PREFECT_SERVER_SERVICES_")

# One at a time, the records of a close's tasks take the server longer than a small close takes.
_RECORDING_IN_BATCHES = {
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "100",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "2",
}


class LocalServer:
    def __init__(self, environment: dict[str, str], scheduler: bool, log: IO[bytes]) -> None:
        self._environment, self._scheduler, self._log = environment, scheduler, log
        self._port = "0"
        self._stopping = threading.Event()
        self._changing = threading.Lock()

    @property
    def api_url(self) -> str:
        return f"http://127.0.0.1:{self._port}/api"

    def start(self) -> None:
        """Returns once the port is known. Requests then wait until the server is ready."""
        command = [sys.executable, "-P", "-m", server_process.__name__, "--port", self._port]
        self.process = subprocess.Popen(
            [*command, *["--scheduler"] * self._scheduler],
            env=self._environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            # Apart from the terminal, so that Ctrl-C stops the run first and the server records that.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._lines: SimpleQueue[str | None] = SimpleQueue()
        threading.Thread(target=_pass_on, args=(self.process.stdout, self._lines), daemon=True).start()
        self._port = self._next_line()

    def wait_until_ready(self) -> None:
        while self._next_line() != "ready":
            pass

    def keep_alive(self) -> None:
        """From now on, start the server again at the same address whenever it dies."""

        def watch() -> None:
            # If it will not start again, its clients fail and report that.
            with suppress(WarrantycastError):
                while not self._stopping.wait(WATCH_SECONDS):
                    with self._changing:
                        if self._stopping.is_set() or self.process.poll() is None:
                            continue
                        self._end_process()
                        self.start()
                    self.wait_until_ready()

        threading.Thread(target=watch, daemon=True).start()

    def stop(self) -> None:
        with self._changing:
            self._stopping.set()
            self._end_process()

    def _end_process(self) -> None:
        assert self.process.stdin
        self.process.stdin.close()
        try:
            # One that is still starting may be creating its database, and stops once it has.
            self.process.wait(START_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def _next_line(self) -> str:
        try:
            if (line := self._lines.get(timeout=START_SECONDS)) is not None:
                return line
            self._log.seek(0)
            last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
            detail = f"It said: {''.join(last_words) or 'nothing'}"
        except Empty:
            self.process.kill()
            detail = f"It was not ready after {START_SECONDS:g} s."
        raise WarrantycastError(
            "The local Prefect server did not start. Point PREFECT_HOME at an empty folder that you can "
            f"write to, or PREFECT_API_URL at a running server. {detail}"
        )


@contextmanager
def local_server(
    *, scheduler: bool = False, password: str | None = None, prefect_home: Path | None = None
) -> Iterator[LocalServer]:
    """Start a server and return at once, so that the caller can work while it starts."""
    environment = _RECORDING_IN_BATCHES | {
        name: value
        for name, value in os.environ.items()
        if name.startswith(_PASSED_ON) or not name.upper().startswith("PREFECT_")
    }
    environment |= {
        "PREFECT_HOME": str(own_home(prefect_home)),
        "PREFECT_SERVER_UI_ENABLED": "false",
        "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": "http://127.0.0.1:0",  # no page can have this origin
        **({"PREFECT_SERVER_API_AUTH_STRING": password} if password else {}),
        **dict.fromkeys(("no_proxy", "NO_PROXY"), "*"),
    }
    with TemporaryFile() as log:
        server = LocalServer(environment, scheduler, log)
        server.start()
        try:
            yield server
        finally:
            server.stop()


def own_home(prefect_home: Path | None = None) -> Path:
    """One for each release of Prefect, as a database that a newer one has migrated stops an older one."""
    users = prefect_home or Path(os.environ.get("PREFECT_HOME") or "~/.prefect")
    return users.expanduser().absolute() / f"warrantycast-{version('prefect')}"


def _pass_on(output: IO[bytes], lines: SimpleQueue[str | None]) -> None:
    with output:
        for line in output:
            lines.put(line.decode(errors="replace").strip())
    lines.put(None)
