import psutil
import pytest

from warrantycast.errors import WarrantycastError
from warrantycast.flows import local_server as module
from warrantycast.flows.local_server import local_server


def test_a_server_that_hangs_at_its_start_is_given_up(monkeypatch):
    with local_server() as server:
        psutil.Process(server.process.pid).suspend()
        monkeypatch.setattr(module, "START_SECONDS", 0.2)
        with pytest.raises(WarrantycastError, match="not ready after"):
            server.wait_until_ready()
    assert server.process.poll() is not None
