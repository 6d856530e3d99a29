"""The local Prefect server's process. It prints its port, then "ready", and ends when its input closes."""

import argparse
import os
import socket
import threading
from contextlib import suppress

from warrantycast.garbage import collect_seldom

STOP_SECONDS = 10


def serve(port: int, scheduler: bool) -> None:
    collect_seldom()
    listener = socket.create_server(("127.0.0.1", port))
    print(listener.getsockname()[1], flush=True)
    # On Windows, loading a library such as NumPy's hangs while a thread waits on the standard input.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    # Away from the user's .env and prefect.toml, which may name their own database.
    home = os.environ["PREFECT_HOME"]
    os.makedirs(home, mode=0o700, exist_ok=True)  # noqa: PTH103
    os.chdir(home)

    import uvicorn
    from filelock import FileLock
    from prefect.server.api.server import create_app

    def stop_with_parent() -> None:
        with suppress(OSError):
            os.read(lifeline, 1)
        server.should_exit = True
        threading.Event().wait(STOP_SECONDS)
        os._exit(1)

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            # Two servers that create Prefect's database at once leave it half made.
            with FileLock("start.lock"):
                await super().startup(sockets)
            if self.started:
                threading.Thread(target=stop_with_parent, daemon=True).start()
                print("ready", flush=True)

    server = Server(uvicorn.Config(create_app(ephemeral=not scheduler, final=True), log_level="error"))
    server.run([listener])
    os._exit(0)  # tearing down Prefect's modules would take another second


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--scheduler", action="store_true")
    serve(**vars(parser.parse_args()))
