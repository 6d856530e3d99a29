import json
import os
from functools import partial
from pathlib import Path

import pytest
from prefect.client.orchestration import get_client
from prefect.settings import temporary_settings

from tests.command import rows, warrantycast
from tests.notifications.servers import free_port, mailbox, webhook
from tests.windows import windows_locking
from warrantycast.flows.launch import run
from warrantycast.flows.prefect_api import send_last_records
from warrantycast.notifications.destinations import URLS_VARIABLE, destinations
from warrantycast.notifications.messages import News, digest
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.schemas.settings.notifications import NotificationSettings
from warrantycast.steps.publish.notify import WORSE_EXCESS, WORSE_RATIO, notify
from warrantycast.warehouse.connection import writing

PASSWORD, TOKEN = "pw-8c1f2e", "tok-77ab90"


@pytest.fixture
def port():
    return free_port()


def hook_url(port):
    return f"json://ops:{PASSWORD}@127.0.0.1:{port}/{TOKEN}"


def mail_url(port):
    return f"mailto://127.0.0.1:{port}?from=close@example.com&to=quality@example.com"


@pytest.fixture
def shifted(workspace, port):
    """One product whose lots tripled their claims from 2025-03, with a webhook in its settings."""
    warrantycast("simulate", workspace.root, "--months", 24, "--cost", 50, "--shift", "batches:2025-03:3")
    workspace.settings_file.write_text(f'[notifications]\nurls = ["{hook_url(port)}"]\n')
    return workspace


def close(workspace, *options, status=0):
    return warrantycast("run", workspace.root, "--no-report", *options, status=status)


def test_a_backfill_sends_one_summary_to_each_place_and_a_later_close_none(shifted, port, monkeypatch):
    mail_port = free_port()
    monkeypatch.setenv(URLS_VARIABLE, mail_url(mail_port))
    with webhook(port) as posts, mailbox(mail_port) as mails:
        close(shifted, "--from", "2025-09", "--month", "2025-11")
        close(shifted, "--month", "2025-11")
        close(shifted)
    (post,), (mail,) = posts, mails
    assert post["title"] == mail["Subject"] == "workspace, close of 2025-11: 1 new alert"
    ((sentence,),) = rows(shifted, "SELECT sentence FROM alert_history WHERE as_of = '2025-11-01'")
    assert sentence in post["message"]
    assert "March 2025" in mail.get_body(["plain"]).get_content()


def test_a_webhook_that_is_down_gets_the_alert_when_it_is_back_and_no_secret_is_kept(
    shifted, port, monkeypatch
):
    mail_port = free_port()
    monkeypatch.setenv(URLS_VARIABLE, mail_url(mail_port))
    with mailbox(mail_port) as mails:
        printed = warrantycast("run", shifted.root, "--month", "2025-11")
        assert "was not delivered" in printed.stdout
        with webhook(port) as posts:
            assert "not delivered" not in close(shifted).stdout
            close(shifted)
    assert len(posts) == len(mails) == 1
    history = "SELECT delivered FROM notifications WHERE destination LIKE 'JSON%' ORDER BY attempted_at"
    assert rows(shifted, history) == [(False,), (True,)]

    send_last_records()
    with get_client(sync_client=True) as client:
        kept = [
            str(printed),
            str(client.read_flow_runs()),
            str(client.read_artifacts()),
            str(client.read_logs()),
        ]
    tables = rows(shifted, "SELECT table_name FROM duckdb_tables() WHERE schema_name = 'store'")
    kept += [str(rows(shifted, f"FROM store.{table}")) for (table,) in tables]
    files = [*shifted.reports.rglob("*.html"), *Path(os.environ["PREFECT_HOME"]).rglob("prefect.db*")]
    kept += [path.read_bytes().decode("latin-1") for path in files]
    assert not [text for text in kept if PASSWORD in text or TOKEN in text]


@pytest.mark.parametrize(("column", "factor"), [("rate_ratio", WORSE_RATIO), ("excess_claims", WORSE_EXCESS)])
def test_an_alert_is_sent_again_once_it_is_materially_worse(shifted, port, column, factor):
    with webhook(port) as posts:
        close(shifted)
        with writing(shifted.warehouse) as connection:  # as if it had been much milder when it was sent
            connection.execute(f"UPDATE store.notifications SET {column} = {column} / {factor * 1.1}")
        close(shifted)
        close(shifted)
    assert [post["title"].split(": ")[1] for post in posts] == ["1 new alert", "1 alert got worse"]


def test_missing_data_is_sent_once(workspace, port, monkeypatch):
    monkeypatch.setenv(URLS_VARIABLE, hook_url(port))
    warrantycast("simulate", workspace.root, "--months", 24)
    claims = workspace.inbox / "claims.csv"
    claims.write_text("".join(line for line in claims.read_text().splitlines(True) if "2025-12-" not in line))
    with webhook(port) as posts:
        close(workspace, "--month", "2025-12")
        close(workspace, "--month", "2025-12")
    (post,) = posts
    assert "missing data" in post["title"]
    assert "0 claims in December 2025" in post["message"]


@pytest.mark.parametrize(("mistake", "cause"), [("", "no units sold"), ("oops = \n", "not valid TOML")])
def test_a_failed_run_is_sent_once_even_with_broken_settings(shifted, port, mistake, cause):
    shifted.settings_file.write_text(mistake + shifted.settings_file.read_text())
    with webhook(port) as posts:
        close(shifted, "--month", "2020-01", status=2)
    (post,) = posts
    assert post["title"] == "workspace: the warranty close failed"
    assert cause in post["message"]
    assert "was not delivered" in close(shifted, "--month", "2020-01", status=2).stderr


def test_a_product_name_stays_text_in_an_e_mail(port):
    name = "<script>x</script>\r\nBcc: other@example.com"
    message = digest(name, "2025-12", [News("a1", "new", f"{name} got worse.", 2, 10)], report=None)
    places = destinations(NotificationSettings(urls=[mail_url(port), f"{mail_url(port)}&format=html"]))
    with mailbox(port) as mails:
        assert [place.send(message) for place in places] == [None, None]
    plain, html = mails
    assert plain["Bcc"] is html["Bcc"] is None
    assert plain.get_content_type() == "text/plain"
    assert "<script>" not in html.get_body(["html"]).get_content()
    assert "&lt;script&gt;" in html.get_body(["html"]).get_content()


def test_a_new_password_is_the_same_destination(port):
    names = [
        destinations(NotificationSettings(urls=[url]))[0].name
        for url in (hook_url(port), hook_url(port).replace(PASSWORD, "other"), hook_url(port + 1))
    ]
    assert names[0] == names[1] != names[2]


def test_the_trial_says_how_each_destination_fared(workspace, port, monkeypatch):
    assert URLS_VARIABLE in warrantycast("alerts", "test", workspace.root, status=2).stderr
    monkeypatch.setenv(URLS_VARIABLE, f"{hook_url(port)} nonsense://{PASSWORD}")
    with webhook(port) as posts:
        outcome = warrantycast("alerts", "test", workspace.root, status=1)
    assert "trial" in posts[0]["title"]
    assert outcome.stdout.endswith(": delivered.\n")
    assert outcome.stderr == "URL number 2: not delivered. Apprise does not understand this URL.\n"


def test_an_acknowledgement_and_its_note_survive_a_new_run(shifted):
    close(shifted, "--month", "2025-11")
    (alert,) = json.loads(warrantycast("alerts", shifted.root, "--json").stdout)
    warrantycast("alerts", "ack", alert["alert_id"], shifted.root, "--note", "New seal from May")
    assert "Acknowledged alerts that still stand: 1" in close(shifted, "--fail-on-alert").stdout
    listing = warrantycast("alerts", shifted.root).stdout
    assert listing.startswith(f"{alert['alert_id']}  acknowledged, degraded, raised at the close of 2025-11")
    assert "Note: New seal from May" in listing
    assert "no alert 'nope'" in warrantycast("alerts", "ack", shifted.root, "nope", status=2).stderr


def test_a_dead_mailbox_is_named_and_the_others_hear_once(shifted, port):
    url = f"{mail_url(port)},left@example.com&cc=boss@example.com"
    shifted.settings_file.write_text(f'[notifications]\nurls = ["{url}"]\n')
    with mailbox(port, unknown=["left@example.com"]) as mails:
        summary = run(shifted.root, report=False)
        notify_again = partial(notify, shifted, load_settings(shifted.settings_file), summary)
        problems = [*summary.undelivered, *notify_again()]
        assert [mail["To"] for mail in mails] == ["quality@example.com", "boss@example.com"]
        assert ["(left@example.com) was not delivered" in text for text in problems] == [True, True]
        with writing(shifted.warehouse) as connection:  # as format 1 recorded a URL that had been told
            connection.execute(
                "UPDATE store.notifications SET destination = ?, by_recipient = NULL, error = NULL",
                [destinations(NotificationSettings(urls=[url]))[0].url_name],
            )
        assert notify_again() == []
    assert len(mails) == 2


def test_with_the_workbook_open_on_windows_the_close_stands_and_its_alert_goes(shifted, port):
    workbook = shifted.reports / "2025-12" / "warranty-2025-12.xlsx"
    workbook.parent.mkdir(parents=True)
    workbook.touch()
    with windows_locking(shifted.root), workbook.open("rb"), webhook(port) as posts:
        printed = warrantycast("run", shifted.root).stdout
    assert rows(shifted, "SELECT count(*) FROM closes") == [(1,)]
    assert f"{workbook} seems to be open" in printed
    assert [post["title"] for post in posts] == ["workspace, close of 2025-12: 1 new alert"]


def test_a_schedule_that_cannot_start_says_so(shifted, port):
    with webhook(port) as posts, temporary_settings({"api.url": f"http://127.0.0.1:{free_port()}/api"}):
        assert "does not answer" in warrantycast("serve", shifted.root, status=1).stderr
    (post,) = posts
    assert post["title"] == "workspace: the warranty schedule stopped"
