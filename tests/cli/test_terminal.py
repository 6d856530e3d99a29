import io
import sys

import pytest

from warrantycast.cli.app import main
from warrantycast.warehouse.staging import changing


def redirected(monkeypatch, encoding, *arguments):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(output := io.BytesIO(), encoding, write_through=True))
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    assert not stop.value.code
    return output.getvalue()


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_name_that_the_output_cannot_spell_is_escaped_in_a_table_and_whole_in_a_csv(
    closed, monkeypatch, encoding
):
    asking = ("sql", closed.root, "SELECT 'Łódź' AS plant")
    assert rb"\u0141" in redirected(monkeypatch, encoding, *asking)
    assert redirected(monkeypatch, encoding, *asking, "--csv").decode() == "plant\nŁódź\n"


def test_a_csv_keeps_the_outputs_encoding_where_that_will_do(closed, monkeypatch):
    assert (
        redirected(monkeypatch, "cp1252", "sql", closed.root, "SELECT 'São' AS a", "--csv") == b"a\nS\xe3o\n"
    )


@pytest.fixture
def closed(workspace):
    with changing(workspace, 0):
        return workspace
