import pytest


@pytest.fixture
def file(tmp_path):
    """Writes a CSV file from its lines, which are separated by |."""

    def write(text):
        (path := tmp_path / "lives.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return path

    return write
