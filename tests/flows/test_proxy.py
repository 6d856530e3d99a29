import os
import urllib.request

import httpx
import pytest

from tests.notifications.servers import free_port, webhook
from warrantycast.flows.proxy import as_no_proxy, bypass_proxy_for_loopback
from warrantycast.notifications.destinations import destinations
from warrantycast.notifications.messages import trial
from warrantycast.schemas.settings.notifications import NotificationSettings


@pytest.fixture(autouse=True)
def _no_proxy_variables(monkeypatch):
    kept = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    monkeypatch.setattr(os, "environ", kept)


def test_loopback_goes_direct_and_other_addresses_through_the_proxy():
    proxy_port, port = free_port(), free_port()
    os.environ.update(HTTP_PROXY=f"http://127.0.0.1:{proxy_port}", NO_PROXY="intranet")
    bypass_proxy_for_loopback()
    # Nothing listens at the second, so only the proxy can take its message.
    urls = [f"json://127.0.0.1:{port}", f"json://127.0.0.2:{port}"]
    with webhook(proxy_port) as proxied, webhook(port) as direct:
        causes = [place.send(trial("acme")) for place in destinations(NotificationSettings(urls=urls))]
    assert (causes, len(direct), len(proxied)) == ([None, None], 1, 1)
    assert urllib.request.proxy_bypass_environment("intranet")


def test_the_proxy_of_windows_or_macos_stays_in_use(monkeypatch):
    system = {"https": "http://127.0.0.1:9"}
    monkeypatch.setattr(
        urllib.request, "getproxies", lambda: urllib.request.getproxies_environment() or dict(system)
    )
    bypass_proxy_for_loopback()
    assert urllib.request.getproxies() == system | {"no": "127.0.0.1,localhost,::1"}
    assert as_no_proxy("*.acme.com; erp;10.*;<local>") == [".acme.com", "erp"]


def test_without_a_proxy_nothing_is_set():
    bypass_proxy_for_loopback()
    assert not urllib.request.getproxies_environment()


@pytest.mark.parametrize(
    "variables",
    [
        {"ALL_PROXY": "socks5://127.0.0.1:9"},
        {"HTTP_PROXY": "127.0.0.1:9", "NO_PROXY": "[::1], fd00::/8,10.0.0.0/8,*.acme.com"},
    ],
)
def test_prefects_client_starts_whatever_form_the_variables_have(variables):
    port = free_port()
    os.environ.update({name: value.replace(":9", f":{free_port()}") for name, value in variables.items()})
    bypass_proxy_for_loopback()
    with webhook(port):
        assert httpx.post(f"http://127.0.0.1:{port}", json={}).is_success
