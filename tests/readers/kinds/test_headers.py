"""What a table holds, and which column is which."""

import pytest

from tests.readers.reading import own, pasted, read, reasons, rows, sources
from tests.readers.workbook_files import write_xlsx
from warrantycast.errors import InputError
from warrantycast.schemas.settings.loading import load_settings


@pytest.mark.parametrize(
    ("name", "header", "kinds"),
    [
        ("a.csv", "month,units", ["sales"]),
        ("claims.csv", "month,units", ["sales"]),
        ("a.csv", "serial,sale date,production date", ["sales"]),
        ("vendas.csv", "Data;Qtd", ["sales"]),
        ("a.csv", "claim_date", ["claims"]),
        ("a.csv", "Data Abertura;Produto", ["claims"]),
        ("a.csv", "report_date,sale_date", ["claims"]),
        ("a.csv", "date,failure mode,quantity", ["claims"]),
        ("a.csv", "month,units,mode,OS", ["sales"]),
        ("a.csv", "product,family,sale_date,retired_date,units", ["retirements"]),
        ("a.csv", "product", ["products"]),
        ("a.csv", "product,warranty (months),launch date", ["products"]),
        ("a.csv", "month,planned_units", ["sales_plan"]),
        ("a.csv", "month,shipped", ["production"]),
        ("a.csv", "month,claims", ["claims"]),
        ("a.csv", "month,units,claims", ["sales", "claims"]),
        ("a.csv", "month,units,2025-01", ["sales", "claims"]),
        ("a.csv", "component,reliability,mission hours", ["components"]),
        ("a.csv", "component,date,tested,failures", ["component_tests"]),
    ],
)
def test_a_header_alone_tells_the_kind(tmp_path, name, header, kinds):
    batches = read(tmp_path / name, header).batches
    assert [(batch.kind, batch.rows_read) for batch in batches] == [(kind, 0) for kind in kinds]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "date,quantity\n2025-01,1"),
        ("a.csv", "month,units,returns\n2025-01,100,1"),
        ("a.csv", "sale_month,units,claims\n2025-01,100,1"),
        ("a.csv", "month,units,repairs under warranty\n2025-01,100,1"),
        ("a.csv", "sale_date,Ausfalldatum,quantity\n2025-01,2025-02,1"),
        ("a.csv", "product,family,Ausfalldatum\nA,B,2025-02"),
        ("a.csv", "Kaufdatum;Ausfalldatum\n2025-01;2025-02"),
        ("a.csv", "2025-01,2025-02\n2025-01,2025-03"),
        ("a.csv", "product,2025-01,2025-02\nA,100,120"),
        ("a.csv", "month,units,report date\n2025-01,100,2025-02-03"),
        ("a.csv", "Data da venda,Data da baixa,Unidades\n2025-01,2025-03,2"),
        ("sales plan.csv", "month,units\n2025-01,100"),
        ("claims.csv", "Woche;Anzahl\nKW3;1"),
    ],
)
def test_a_table_that_could_be_misread_stops_until_it_is_settled(tmp_path, name, content):
    with pytest.raises(InputError, match="kind = ") as error:
        read(tmp_path / name, content)
    assert read(tmp_path / name, settings=pasted(error, -1)).batches == ()


def test_two_candidates_are_an_ambiguity_unless_they_are_copies(path):
    with pytest.raises(InputError, match='"failure date", "repair date" could each be claim_date') as error:
        read(path, "failure date,repair date\n2025-01,2025-02")
    assert rows(read(path, settings=pasted(error, 1)), "claims", "claim_date") == ["2025-02-01"]
    assert rows(read(path, "month,units,units\n2025-01,5,5"), "sales", "units") == [5]


def test_repeated_names_can_be_summed_or_told_apart(path):
    with pytest.raises(InputError) as error:
        read(path, "claim_date,Cost,Cost\n2025-01,1.5,2\n2025-01,,3\n2025-01,,")
    costs = [rows(read(path, settings=pasted(error, choice)), "claims", "cost") for choice in range(4)]
    assert costs == [[3.5, 3, None], [1.5, None, None], [2, 3, None], [None] * 3]


def test_the_settings_map_columns_and_give_constants(path):
    settings = """
        [reading.files."*.csv"]
        constants.product = "M2"
        [reading.files."EXP*"]
        columns = { sale_date = "Kauf", claim_date = ["Jahr", "Monat"], cost = ["Lohn", "Teile"] }
    """
    contents = read(path, "Bericht\nKauf;Jahr;Monat;Lohn;Teile\n2024/10;2025;2;10,5;1.200,00", settings)
    assert rows(contents, "claims", "product", "sale_date", "claim_date", "cost") == [
        ("M2", "2024-10-01", "2025-02-01", 1210.5)
    ]
    assert contents.batches[0].as_written["cost"].to_pylist() == ["10,5 + 1.200,00"]


def test_a_slip_in_the_mapping_never_leaves_a_column_unread(path, tmp_path):
    with pytest.raises(InputError, match='"Bougth", which is not one of its headers'):
        read(path, "claim_date,Bought\n2025-02,2025-01", '[reading.files."*"]\ncolumns.sale_date = "Bougth"')
    (tmp_path / "settings.toml").write_text('[reading.files."*"]\ncolumns.sales_date = "Bought"')
    with pytest.raises(InputError, match="the nearest is `sale_date`"):
        load_settings(tmp_path / "settings.toml")


def test_a_date_under_an_unknown_header_is_pointed_out_when_claims_are_untraced(path):
    (remark,) = read(path, "claim_date,Bought\n2025-02,2025-01").remarks
    assert "untraced" in remark
    assert '"Bought"' in remark


def test_values_that_sound_like_headers_are_values(path):
    contents = read(path, "claim_date,why,how\n2025-01,Defect,Paid\n2025-02,Failure,Submitted")
    assert rows(contents, "claims", "source_row") == [2, 3]


def test_a_month_finds_its_year(path):
    contents = read(path, "Ano;Mês;Vendas\n2024;12;5\n2025;janeiro;6")
    assert rows(contents, "sales", "month") == ["2024-12-01", "2025-01-01"]


def test_each_serial_sold_is_one_unit(path):
    contents = read(path, "serial,sale_date\n001,2025-01-15\n002,2025-01-20")
    assert rows(contents, "sales", "serial", "month", "units") == [
        ("001", "2025-01-01", 1),
        ("002", "2025-01-01", 1),
    ]


def test_a_brazilian_service_export(path):
    header = (
        "Cidade;Protocolo;Status;Número OS;Data Abertura;Data Digitação;Data Conserto;Defeito Reclamado;"
        "Defeito Constatado;Código Produto;Descrição Produto;Número de Série;"
        "Data Fabricação;Cidade;Data Compra; "
    )
    assert sources(read(path, header.encode("cp1252"))) == {
        "product": "Código Produto",
        "claim_date": "Data Conserto",
        "sale_date": "Data Compra",
        "report_date": "Data Digitação",
        "production_date": "Data Fabricação",
        "claim_id": "Número OS",
        "serial": "Número de Série",
        "failure_mode": "Defeito Constatado",
        "status": "Status",
    }


def test_only_columns_whose_values_could_be_the_thing_are_used_or_offered(path):
    contents = read(path, "failure date,repair date,Paid,Amount\nunknown,2025-02,yes,12.50")
    assert sources(contents) == {"claim_date": "repair date", "cost": "Amount", "payment_status": "Paid"}
    with pytest.raises(InputError, match="no header stands for units") as error:
        read(path, "month,Kunde,Preis,Menge\n2025-01,Ana,9.90,40", own('kind = "sales"'))
    assert [
        line.partition("units = ")[2] for line in str(error.value).splitlines() if "units = " in line
    ] == ['"Menge"']


def test_figures_in_an_unknown_form_are_set_aside_not_left_unread(path):
    assert reasons(read(path, "claim_date,Amount\n2025-01,12 taler")) == [(2, "cost is not an amount")]


def test_a_later_pattern_may_take_one_sheet_of_an_ignored_workbook(tmp_path):
    sheet = [["month", "units"], ["2025-01", 5]]
    path = write_xlsx(tmp_path / "book.xlsx", {"Draft": sheet, "Final": sheet})
    whole, one = '[reading.files."book.xlsx"]\nignore = true\n', '[reading.files."*:Final"]\nignore = false\n'
    assert [batch.sheet for batch in read(path, settings=whole + one).batches] == ["Final"]
    assert read(path, settings=one + whole).batches == ()
