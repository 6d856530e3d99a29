import pytest

from tests.notifications.servers import free_port, mailbox
from warrantycast.notifications.destinations import destinations
from warrantycast.notifications.messages import Message
from warrantycast.schemas.settings.notifications import NotificationSettings


def finance(port):
    url = f"mailto://127.0.0.1:{port}?from=close@example.com&to=finance@example.com"
    return destinations(NotificationSettings(urls=[url]))[0]


@pytest.mark.parametrize(
    ("reply", "is_for_size"),
    [
        ("552 Error: Too much mail data", True),
        ("552 5.3.4 Message size exceeds fixed limit", True),
        ("550 5.2.3 RESOLVER.RST.RecipSizeLimit", True),
        ("554 Sorry, that's too big", True),
        ("451 4.3.0 Try again later", False),
        ("452 4.3.1 The queue is too large", False),
        ("552 5.7.0 This message was blocked", False),
        ("552 5.2.2 Mailbox full", False),
        ("554 5.7.1 Relay denied", False),
    ],
)
def test_only_a_refusal_for_size_is_answered_with_a_smaller_edition(reply, is_for_size):
    port = free_port()
    with mailbox(port, replies=[reply]) as mails:
        cause = finance(port).send_first_that_fits([Message("whole", "text"), Message("smaller", "text")])
    assert [mail["Subject"] for mail in mails] == ["smaller"] * is_for_size
    assert cause is None if is_for_size else reply in cause


def test_a_limit_that_the_server_announces_is_a_refusal_for_size():
    port = free_port()
    with mailbox(port, largest=5000) as mails:
        cause = finance(port).send_first_that_fits(
            [Message("whole", "text " * 2000), Message("smaller", "text")]
        )
    assert (cause, [mail["Subject"] for mail in mails]) == (None, ["smaller"])
