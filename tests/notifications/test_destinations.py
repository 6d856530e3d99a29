import pytest

from tests.notifications.servers import free_port, mailbox, webhook
from warrantycast.notifications.destinations import destinations
from warrantycast.notifications.messages import Message, News, digest, trial
from warrantycast.schemas.settings.notifications import NotificationSettings
from warrantycast.steps.run_record import describe_failure


def places(*urls):
    return destinations(NotificationSettings(urls=urls))


def test_a_message_too_long_for_its_service_goes_in_parts_that_hold_every_alert():
    port = free_port()
    news = [News(str(number), "new", f"Alert {number:02}: {'word ' * 58}end.") for number in range(20)]
    (mattermost,) = places(f"mmost://127.0.0.1:{port}/token")
    with webhook(port) as posts:
        assert mattermost.send(digest("acme", "2025-12", news, None)) is None
    assert len(posts) > 1
    assert max(len(post["text"]) for post in posts) <= 4000
    assert all(any(item.sentence in post["text"] for post in posts) for item in news)


def test_each_recipient_gets_one_mail_and_keeps_its_name_when_the_list_changes():
    port = free_port()
    server = f"mailto://127.0.0.1:{port}?from=close@example.com"
    everyone = places(f"{server}&to=a@example.com,b@example.com&cc=c@example.com&bcc=d@example.com")
    with mailbox(port) as mails:
        assert [place.send(trial("acme")) for place in everyone] == [None] * 4
    assert [(mail["To"], mail["Cc"]) for mail in mails] == [(f"{name}@example.com", None) for name in "abcd"]
    assert places(f"{server}&to=b@example.com")[0].name == everyone[1].name


def test_the_channels_of_one_url_are_told_apart():
    port = free_port()
    with webhook(port) as posts:
        for place in places(f"mmost://127.0.0.1:{port}/token?channels=finance,quality"):
            place.send(trial("acme"))
            assert len(posts) == 1
            assert posts.pop()["channel"] == place.recipient[-1]


@pytest.mark.parametrize(
    ("url", "hint"),
    [
        ("https://acme.webhook.office.com/webhookb2/s3cret@b/IncomingWebhook/c/d", "Workflows"),
        ("mailtos://me:p@s3cret@example.com?to=a@example.com", "%40"),
        ("mailtos://me:p#s3cret@example.com?to=a@example.com", "%23"),
        ("json://me:p@s3cret@example.com/hook", "%40"),
    ],
)
def test_a_url_that_cannot_work_gets_a_hint_and_stays_secret(url, hint):
    (place,) = places(url)
    assert hint in place.mistake
    assert "s3cret" not in f"{place!r} {place}"


def test_a_file_is_attached_wherever_it_lies(tmp_path):
    port, path = free_port(), tmp_path / "João's 100% #1?" / "report.xlsx"
    path.parent.mkdir()
    path.write_bytes(b"figures")
    (place,) = places(f"mailto://127.0.0.1:{port}?from=close@example.com")
    with mailbox(port) as mails:
        assert place.send(Message("Report", "Attached.", attachments=(path,))) is None
    assert [part.get_content() for part in mails[0].iter_attachments()] == [b"figures"]


def test_a_password_in_a_librarys_error_is_not_passed_on():
    said = describe_failure(RuntimeError("401 for url 'http://me:s3cret@prefect/api'"))
    assert said == "RuntimeError: 401 for url 'http://***@prefect/api'"
