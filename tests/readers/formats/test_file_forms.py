"""Seeded properties: however the same facts are saved, the same facts are read."""

import csv
import html
import io
import random
from datetime import date, timedelta

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.readers.reading import read, reasons, rows
from tests.readers.workbook_files import write_ods, write_xls, write_xlsx

PRODUCTS = ["Bomba Ação", "NA", "007", 'Fan 12", wall; white']
COLUMNS = {
    "sales": ("product", "month", "units"),
    "claims": ("claim_id", "product", "sale_date", "claim_date", "failure_mode", "cost"),
}
HEADERS = {
    "ours": COLUMNS,
    "English": {
        "sales": ("Model", "Month of Sale", "UNITS SOLD"),
        "claims": ("Claim No.", "SKU", "PurchaseDate", " Repair  date", "Failure-Mode", "Total Cost ($)"),
    },
    "Portuguese": {
        "sales": ("Produto", "MÊS", "Qtde. Vendida"),
        "claims": ("Nº da OS", "Cód. Produto", "Data da Compra", "DATA_CONSERTO", "Defeito", "Custo (R$)"),
    },
    "Spanish": {
        "sales": ("Producto", "Mes", "Unidades vendidas"),
        "claims": ("Número de reclamo", "Modelo", "Fecha de venta", "Fecha de falla", "Avería", "Costo"),
    },
}
PORTUGUESE_MONTHS = ["jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez"]
DATES = {
    "2025-03": lambda day: f"{day:%Y-%m}",
    "2025/3": lambda day: f"{day.year}/{day.month}",
    "202503": lambda day: f"{day:%Y%m}",
    "03/2025": lambda day: f"{day:%m/%Y}",
    "fev/25": lambda day: f"{PORTUGUESE_MONTHS[day.month - 1]}/{day:%y}",
    "March 2025": lambda day: f"{day:%B %Y}",
    "31/03/2025": lambda day: f"{day:%d/%m/%Y}",
    "3/31/25": lambda day: f"{day.month}/{day.day}/{day:%y}",
    "31-Mar-25": lambda day: f"{day:%d-%b-%y}",
    "timestamp": lambda day: f"{day}T23:59:01-03:00",
    "Excel serial": lambda day: str((day - date(1899, 12, 30)).days),
}
SWAP_MARKS = str.maketrans(".,", ",.")
NUMBERS = {
    "1234.56": str,
    "1234,56": lambda number: str(number).translate(SWAP_MARKS),
    "1,234.56": lambda number: f"{number:,}",
    "1.234,56": lambda number: f"{number:,}".translate(SWAP_MARKS),
    "1 234,56": lambda number: f"{number:,}".replace(",", "\xa0").replace(".", ","),
    "(12) and -": lambda number: f"({-number:,})" if number < 0 else f"{number:,}" if number else "-",
    "R$": lambda number: "R$ " * isinstance(number, float) + f"{number:,}".translate(SWAP_MARKS),
}
UNTIDINESS = {
    "none": lambda table: table,
    "title lines": lambda table: [["Warranty report"], ["Exported", "2026-01-05"], [], *table],
    "blank rows": lambda table: [table[0], [], *table[1:4], [None] * len(table[0]), *table[4:], [], []],
    "trailing separators": lambda table: [[*row, None, None] for row in table],
    "trailing separators below the header": lambda table: [table[0], *([*row, None] for row in table[1:])],
    "totals row": lambda table: [*table, ["Total", *[None] * (len(table[0]) - 2), 123456]],
    "footnote": lambda table: [*table, [], ["Source: the service system"]],
    "header again": lambda table: [*table[:5], table[0], *table[5:]],
    "repeated names": lambda table: [
        [*table[0], "City", "City"],
        *([*row, "a\nb", "c"] for row in table[1:]),
    ],
    "columns reversed": lambda table: [row[::-1] for row in table],
}


def as_text(separator, encoding="utf-8", newline="\r\n", first_line="", quoting=csv.QUOTE_MINIMAL):
    def write(path, table):
        text = io.StringIO()
        csv.writer(text, delimiter=separator, quoting=quoting).writerows(table)
        path.write_bytes((first_line + text.getvalue().replace("\r\n", newline)).encode(encoding))

    return write


def as_web_page(path, table):
    lines = (
        "".join(f"<td>{html.escape(str('' if cell is None else cell))}</td>" for cell in row) for row in table
    )
    path.write_bytes(f"<html><table><tr>{'</tr><tr>'.join(lines)}</tr></table></html>".encode())


WORKBOOKS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}
FORMATS = {
    "comma": as_text(",", newline="\n"),
    "semicolon in cp1252": as_text(";", "cp1252"),
    "tab in UTF-16": as_text("\t", "utf-16"),
    "UTF-16BE without a mark": as_text("\t", "utf-16-be"),
    "bar with a mark": as_text("|", "utf-8-sig", quoting=csv.QUOTE_ALL),
    "old Mac": as_text(",", newline="\r"),
    "sep=;": as_text(";", first_line="sep=;\r\n"),
    "web page": as_web_page,
    **{
        name: lambda path, table, write=write: write(path, {"Sheet1": table})
        for name, write in WORKBOOKS.items()
    },
}
CHOICES = {
    "headers": HEADERS,
    "dates": DATES,
    "numbers": NUMBERS,
    "untidiness": UNTIDINESS,
    "format": FORMATS,
}


def facts(kind, rng):
    days = [date(2023, 1, 1) + timedelta(rng.randrange(700)) for _ in range(30)]
    if kind == "sales":
        return [(rng.choice(PRODUCTS), day, rng.choice([0, -12, rng.randrange(40_000)])) for day in days]
    return [
        (
            f"{number:05}",
            rng.choice(PRODUCTS),
            rng.choice([day, day, None]),
            day + timedelta(rng.randrange(300)),
            rng.choice(["vedação", "motor", None]),
            rng.randrange(-5_000, 300_000) / 100,
        )
        for number, day in enumerate(days)
    ]


def by_month(records):
    def coarse(column, value):
        return str(value)[:7] if value and column.endswith(("date", "month")) else value

    return sorted(str([coarse(*pair) for pair in record.items()]) for record in records)


def assert_same_facts(path, kind, records):
    contents = read(path)
    found = rows(contents, kind, *COLUMNS[kind])
    assert reasons(contents) == []
    assert by_month(dict(zip(COLUMNS[kind], row, strict=True)) for row in found) == by_month(
        dict(zip(COLUMNS[kind], row, strict=True)) for row in records
    )


def check_form(path, seed, **fixed):
    rng = random.Random(seed)
    form = {
        aspect: options[fixed.get(aspect) or rng.choice(list(options))] for aspect, options in CHOICES.items()
    }

    def spell(value):
        if isinstance(value, date):
            return form["dates"](value)
        return form["numbers"](value) if isinstance(value, int | float) else value

    for kind in COLUMNS:
        records = facts(kind, rng)
        table = [
            list(form["headers"][kind]),
            *([*map(spell, row)] for row in rng.sample(records, len(records))),
        ]
        form["format"](path, form["untidiness"](table))
        assert_same_facts(path, kind, records)


@pytest.mark.parametrize(
    ("aspect", "option"), [(aspect, option) for aspect in CHOICES for option in CHOICES[aspect]]
)
def test_each_form_leaves_the_facts_unchanged(tmp_path, aspect, option):
    check_form(tmp_path / "export.xls", seed=option, **{aspect: option})


@pytest.mark.parametrize("seed", range(25))
def test_any_mix_of_forms_leaves_the_facts_unchanged(tmp_path, seed):
    check_form(tmp_path / "export.csv", seed)


@pytest.mark.parametrize("kind", COLUMNS)
@pytest.mark.parametrize("form", [*WORKBOOKS, "parquet"])
def test_typed_cells_give_the_same_facts_as_text(tmp_path, kind, form):
    records, path = facts(kind, random.Random(form)), tmp_path / "export.csv"
    if form == "parquet":
        pq.write_table(pa.table(list(map(list, zip(*records, strict=True))), names=COLUMNS[kind]), path)
    else:
        WORKBOOKS[form](path, {"One": [COLUMNS[kind], *records[:9]], "Two": [COLUMNS[kind], *records[9:]]})
    assert_same_facts(path, kind, records)
