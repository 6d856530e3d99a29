import io
import re
import zipfile

import pytest

from tests.command import rows, warrantycast
from tests.notifications.servers import free_port, mailbox, webhook
from warrantycast.flows.launch import run
from warrantycast.schemas.settings.loading import load_settings
from warrantycast.steps.publish.mailing import send_report


def attachments(mail):
    return {part.get_filename(): part.get_payload(decode=True) for part in mail.iter_attachments()}


def text(mail):
    return mail.get_body(["plain"]).get_content()


@pytest.fixture
def port():
    return free_port()


def mail_url(port, name):
    return f"mailto://127.0.0.1:{port}?from=close@example.com&to={name}@example.com"


def test_a_quiet_month_is_mailed_once_and_a_missed_reader_is_reported_and_served_later(workspace, port):
    warrantycast("simulate", workspace.root, "--months", 14, "--cost", 50)
    workspace.settings_file.write_text(f"""
        [notifications.groups.finance]
        urls = ["{mail_url(port, "finance")}", "{mail_url(port, "audit")}"]
        send = ["report"]
        [notifications.groups.it]
        urls = ["{mail_url(port, "it")}"]
        send = ["failures"]
    """)
    with mailbox(port, unknown=["audit@example.com"]) as mails:
        summary = run(workspace.root)
    report, notice = mails
    assert (report["To"], report["Subject"]) == (
        "finance@example.com",
        "workspace: warranty report for 2025-12, no open alerts",
    )
    assert f"Reserve: {summary.reserve}" in text(report)
    assert (notice["To"], "audit@example.com" in text(notice)) == ("it@example.com", True)

    files, published = attachments(report), workspace.reports / "2025-12"
    assert files["warranty-2025-12.xlsx"] == (published / "warranty-2025-12.xlsx").read_bytes()
    archive = zipfile.ZipFile(io.BytesIO(files["warranty-2025-12.zip"]))
    pages = [archive.read(name).decode() for name in archive.namelist() if name.endswith(".html")]
    assert len(pages) == len(list(published.rglob("*.html")))
    others = sorted(name.partition("/")[2] for name in archive.namelist() if not name.endswith(".html"))
    assert others == ["journal-2025-12.csv", "warranty-2025-12.xlsx"]
    assert not [page for page in pages if "assets/" in page or "<script>" not in page]
    assert not re.search(r'href="(?!#|data:)', files["warranty-2025-12-overview.html"].decode())

    with mailbox(port) as mails:
        assert send_report(workspace, load_settings(workspace.settings_file), summary) == []
        workspace.settings_file.write_text("oops =" + workspace.settings_file.read_text().replace("  ", ""))
        warrantycast("run", workspace.root, status=2)
    assert [mail["To"] for mail in mails] == ["audit@example.com", "it@example.com"]
    assert rows(workspace, "SELECT count(*) FROM notifications WHERE reason = 'report' AND delivered") == [
        (2,)
    ]


@pytest.mark.parametrize("limit_is_known", [True, False])
def test_a_report_too_big_to_mail_is_replaced_by_its_overview_and_the_link(demo_copy, port, limit_is_known):
    link, chat_port = "https://intranet.example.com/warranty/", free_port()
    settings = f"""
        [notifications]
        urls = ["{mail_url(port, "finance")}", "mmost://127.0.0.1:{chat_port}/token"]
        send_report = true
        report_link = "{link}"
    """
    demo_copy.settings_file.write_text(settings)
    with mailbox(port) as mails, webhook(chat_port) as posts:
        assert "to 2 recipients" in warrantycast("report", demo_copy.root, "--send").stdout
    limit = len(mails[0].as_bytes()) * 0.9
    demo_copy.settings_file.write_text(settings + f"largest_mail_mb = {limit / 1e6}" * limit_is_known)
    with mailbox(port, largest=2**25 if limit_is_known else int(limit)) as mails, webhook(chat_port):
        warrantycast("report", demo_copy.root, "--send")
    (mail,) = mails
    ((month,),) = rows(demo_copy, "SELECT strftime(max(as_of), '%Y-%m') FROM closes")
    files = attachments(mail)
    assert list(files) == [f"warranty-{month}-overview.html", f"warranty-{month}.xlsx"]
    assert f'href="{link}{month}/cost.html"'.encode() in files[f"warranty-{month}-overview.html"]
    assert f"{link}{month}/index.html" in text(mail)
    assert f"{link}{month}/index.html" in posts[-1]["text"]
