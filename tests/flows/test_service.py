import time

from prefect.settings import temporary_settings

from tests.notifications.servers import free_port, webhook
from warrantycast.flows import service


def test_a_server_that_stays_away_is_notified(workspace, monkeypatch):
    monkeypatch.setattr(service, "WATCH_SECONDS", 0.01)
    port, url = free_port(), f"http://127.0.0.1:{free_port()}/api"
    workspace.settings_file.write_text(f'[notifications]\nurls = ["json://127.0.0.1:{port}"]')
    with (
        webhook(port) as posts,
        temporary_settings({"api.url": url}),
        service.watching_the_server(url, workspace.root),
    ):
        deadline = time.monotonic() + 120
        while not posts and time.monotonic() < deadline:
            time.sleep(0.05)
    assert [post["title"] for post in posts] == ["workspace: the warranty schedule has lost its server"]
