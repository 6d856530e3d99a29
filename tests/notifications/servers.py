"""A real webhook and a real mail server, on loopback."""

import email
import email.policy
import json
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

from aiosmtpd.controller import Controller


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def webhook(port):
    """Yields the list of JSON bodies received."""
    received = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(200)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", port), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        try:
            yield received
        finally:
            server.shutdown()


@contextmanager
def mailbox(port, unknown=(), largest=2**25, replies=()):
    """Yields the list of e-mails received. It refuses `unknown` addresses, and gives `replies` first."""
    received, refusals = [], list(replies)

    class Handler:
        async def handle_RCPT(self, server, session, envelope, address, options):
            if address in unknown:
                return "550 No such user"
            envelope.rcpt_tos.append(address)
            return "250 OK"

        async def handle_DATA(self, server, session, envelope):
            if refusals:
                return refusals.pop(0)
            received.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    server = Controller(
        Handler(),
        hostname="127.0.0.1",
        port=port,
        server_hostname="localhost",
        ready_timeout=30,
        data_size_limit=largest,
    )
    server.start()
    try:
        yield received
    finally:
        server.stop()


def dead_proxy():
    """Variables that send every request to a closed port."""
    address = f"http://127.0.0.1:{free_port()}"
    proxies = {"http_proxy": address, "https_proxy": address, "all_proxy": address, "no_proxy": ""}
    return proxies | {name.upper(): value for name, value in proxies.items()}
