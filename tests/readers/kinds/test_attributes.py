import pytest

from tests.readers.reading import own, read, rows, table


def attributes(contents, batch=0):
    found = contents.batches[batch].attributes
    return found.to_pydict() if found else {}


def claims(header, *values):
    return table(f"claim_date,{header}", [("2025-03", value) for value in values])


@pytest.mark.parametrize(
    "headers",
    [
        "Plant,Line,Supplier,Part No.,Batch,FW Version,DEALER_CODE,Region,Country",
        "Fábrica,Linha de produção,Fornecedor,Peça,Lote,Versão do firmware,Concessionária,Região,País",
        "Planta,Línea,Proveedor,Pieza,Nº de lote,Firmware,Concesionario,Región,País",
    ],
)
def test_attributes_are_known_in_three_languages(path, headers):
    found = attributes(read(path, claims(f"product,{headers}", "A,East,2,Beta,P-1,007,1.10,D9,NA,BR")))
    assert found == {
        "plant": ["East"],
        "line": ["2"],
        "supplier": ["Beta"],
        "part": ["P-1"],
        "batch": ["007"],
        "firmware": ["1.10"],
        "dealer": ["D9"],
        "region": ["NA"],
        "country": ["BR"],
    }


def test_any_other_column_must_be_listed(path):
    content = claims("Customer,Address,Work shift,Campaign", "Ann,1 High St,Night,Spring")
    assert attributes(read(path, content)) == {}
    listed = read(path, settings='[reading]\nattributes = ["work_shift", "Campaign"]')
    assert attributes(listed) == {"work_shift": ["Night"], "attribute_campaign": ["Spring"]}
    assert listed.batches[0].unread == ("Customer", "Address")


def test_the_settings_name_fix_or_leave_out_an_attribute(path):
    settings = own('columns.plant = "Werk"', 'columns.dealer = ""', 'constants.country = "DE"')
    found = attributes(read(path, claims("Werk,Plant,Dealer", "Ulm,x,Meier"), settings))
    assert found == {"plant": ["Ulm"], "country": ["DE"]}


def test_of_two_headers_the_better_is_taken_without_a_question(path):
    assert attributes(read(path, claims("Dealer code,Dealer name", "7,Ace"))) == {"dealer": ["Ace"]}


def test_a_part_stays_the_failure_mode_where_nothing_else_is(path):
    alone = read(path, claims("Failed part", "Seal"))
    assert (rows(alone, "claims", "failure_mode"), attributes(alone)) == (["Seal"], {})
    beside = read(path, claims("Failed part,Failure mode", "Seal,Leak"))
    assert (rows(beside, "claims", "failure_mode"), attributes(beside)) == (["Leak"], {"part": ["Seal"]})


@pytest.mark.parametrize(
    "content",
    [
        claims("claim_id,Line", "A,1", "A,2", "B,1", "C,1", "C,2"),
        claims("Line", *range(1, 30)),
        "month,units,Order,Line\n2025-01,5,A,10\n2025-01,6,A,20\n2025-01,7,B,10",
        claims("State", "Open", "Closed"),
        claims("cost,Peça", "20.00,12.50", "30.00,0"),
    ],
)
def test_a_header_that_means_something_else_is_no_attribute(path, content):
    assert attributes(read(path, content)) == {}


def test_numbered_production_lines_are_one(path):
    content = claims("claim_id,Line", "A,1", "B,2", "C,1", "D,2")
    assert attributes(read(path, content)) == {"line": ["1", "2", "1", "2"]}


def test_attributes_stay_with_their_rows_when_others_are_set_aside_or_split(path):
    content = "month,units,plant\n2025-Q1,30,East\n2025-Q2,many,North\n2025-Q3,30,West\nTotal,60,"
    assert attributes(read(path, content)) == {"plant": ["East"] * 3 + ["West"] * 3}
    chart = read(path, "month,plant,units,0,1\n2025-01,East,10,1,2\n2025-01,West,20,3,")
    assert [attributes(chart, batch)["plant"] for batch in (0, 1)] == [
        ["East", "West"],
        ["East", "East", "West"],
    ]


def test_a_continuing_line_has_the_attributes_of_its_order(path):
    content = "Order,Date,Dealer,Product,Units\nS1,2025-01-20,Ace,A,5\n,,,B,6\nS2,2025-01-21,,A,7"
    assert attributes(read(path, content)) == {"dealer": ["Ace", "Ace", None]}


@pytest.mark.parametrize(
    ("name", "header"), [("units.csv", "serial,Build date"), ("production.csv", "serial,date")]
)
def test_a_list_of_serials_made_is_production(tmp_path, name, header):
    contents = read(tmp_path / name, f"{header}\nS1,2025-01-20\nS2,2025-02-21")
    assert rows(contents, "production", "serial", "month", "produced") == [
        ("S1", "2025-01-01", 1),
        ("S2", "2025-02-01", 1),
    ]
