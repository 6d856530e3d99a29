"""A real PostgreSQL on loopback, with a password."""

import os
import pwd
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from tests.notifications.servers import free_port

PASSWORD = "pg-5d41/c9@x"
_ESCAPED = "pg-5d41%2Fc9%40x"
SECRETS = (PASSWORD, _ESCAPED)


class Postgres:
    def __init__(self, programs, folder, user):
        self.programs, self.folder, self.port = programs, folder, free_port()
        self.as_user = {"user": user, "cwd": folder, "stdout": subprocess.DEVNULL}
        self.url = f"postgresql://close:{_ESCAPED}@127.0.0.1:{self.port}/postgres"

    def create(self):
        (self.folder / "password").write_text(PASSWORD)
        options = [
            "--username=close",
            "--pwfile=password",
            "--auth=scram-sha-256",
            "--no-sync",
            "--no-locale",
        ]
        subprocess.run(
            [self.programs / "initdb", "data", "--encoding=UTF8", *options], check=True, **self.as_user
        )

    def start(self):
        import psycopg

        options = ["-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F"]
        command = [self.programs / "postgres", "-D", "data", *options]
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **self.as_user)
        while True:
            assert self.process.poll() is None
            with suppress(psycopg.OperationalError):
                return self.rows("SELECT 1")
            time.sleep(0.1)

    def kill(self):
        """As a power cut would, with no word to its clients."""
        server = psutil.Process(self.process.pid)
        server.suspend()
        processes = [*server.children(), server]
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()
        psutil.wait_procs(processes, timeout=2)
        (self.folder / "data" / "postmaster.pid").unlink()

    def stop(self):
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def connect(self):
        import psycopg

        return psycopg.connect(self.url, autocommit=True)

    def rows(self, sql):
        with self.connect() as connection:
            cursor = connection.execute(sql)
            return cursor.fetchall() if cursor.description else None


@contextmanager
def postgres():
    pytest.importorskip("psycopg", reason="PostgreSQL's driver is not installed")
    initdb = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None) or shutil.which("initdb")
    if not initdb:
        pytest.skip("PostgreSQL is not installed")
    # It refuses to run as root, and another user cannot enter pytest's folders.
    user = pwd.getpwnam("nobody").pw_uid if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            os.chown(folder, user, -1)
        server = Postgres(Path(initdb).resolve().parent, Path(folder), user)
        server.create()
        server.start()
        try:
            yield server
        finally:
            server.stop()
