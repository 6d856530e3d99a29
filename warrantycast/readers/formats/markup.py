"""The tables of a web page, which is what many systems export under the name of an Excel file."""

from html.parser import HTMLParser

from warrantycast.readers.formats.sheet import Sheet, text_columns
from warrantycast.readers.limits import MOST_COLUMNS


def read_html(page: str) -> list[Sheet]:
    parser = _Tables()
    parser.feed(page)
    tables = [rows for rows in parser.tables if rows]
    return [
        Sheet(f"table {number}" if len(tables) > 1 else "", "a web page", text_columns(rows))
        for number, rows in enumerate(tables, start=1)
    ]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self._open_tables: list[list[list[str]]] = []
        self._open_cell: tuple[list[str], int] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([])
            self._open_tables.append(self.tables[-1])
        elif tag == "br":
            self.handle_data(" ")
        elif tag == "tr" and self._open_tables:
            self._open_tables[-1].append([])
        elif tag in ("td", "th") and self._open_tables:
            rows = self._open_tables[-1]
            if not rows:
                rows.append([])
            self._open_cell = rows[-1], len(rows[-1])
            span = dict(attrs).get("colspan") or ""
            rows[-1].extend([""] * (min(max(int(span), 1), MOST_COLUMNS) if span.isdecimal() else 1))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._open_cell = None
        if tag == "table" and self._open_tables:
            self._open_tables.pop()

    def handle_data(self, data: str) -> None:
        if self._open_cell:
            row, index = self._open_cell
            row[index] += data
