"""Files that are odd, broken, too large or not data at all."""

import gzip
import zipfile
from datetime import datetime

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.readers.reading import pasted, read, reasons, rows
from tests.readers.workbook_files import write_xlsx
from warrantycast.errors import InputError
from warrantycast.readers import limits
from warrantycast.readers.formats import delimited, xlsx_parts
from warrantycast.readers.inbox import list_inbox


def test_the_inbox_lists_what_people_put_there(tmp_path):
    for name in ("b.csv", "north/2025/a.csv", "~$b.xlsx", ".~lock.b.ods#", ".git/config", "north/Thumbs.db"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("abc")
    files = list_inbox(tmp_path)
    assert [(file.name, file.source) for file in files] == [("b.csv", ""), ("north/2025/a.csv", "north")]
    assert files[0].sha256.startswith("ba7816bf")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("terms.pdf", b"%PDF-1.7\n1 0 obj"),
        ("photo.heic", bytes(range(256))),
        (
            "readme.txt",
            b"Sales are in March's file, claims are not.\n\"Ask Ana; she knows.\nBy 2025-03-01, please.",
        ),
        ("dealers.csv", b"dealer,city\nAna,Recife"),
        ("claims.csv", b"\xef\xbb\xbf\r\n"),
        ("claims.csv.crdownload", b"claim_date\n2025-01"),
    ],
)
def test_what_holds_no_data_is_only_reported(tmp_path, name, content):
    contents = read(tmp_path / name, content)
    assert contents.batches == ()
    assert contents.remarks[0].startswith(f"{name} is not read: ")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("claims.csv.gz", gzip.compress(b"claim_date\n2025-01", mtime=0), "Unpack it"),
        ("claims.json", b'[{"claim_date": "2025-01"}]', "may hold data"),
        ("claims.xlsx", b"PK\x03\x04 cut short", "damaged"),
        ("claims.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        ("claims.parquet", b"PAR1 cut short", "damaged"),
        ("claims.csv", "claim_date\n2025-01".encode("utf-16")[:-1], "cut short"),
        ("claims.csv", b'claim_date,note\n2025-01,"12 fan\n2025-02,ok\n2025-03,ok', "row 2, a quote"),
        ("claims.csv", b'note,claim_date\n"12 fan,2025-01\nok,2025-02\n3" fan,2025-03', "row 2, a quote"),
    ],
)
def test_what_may_hold_claims_stops_the_run(tmp_path, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path / name, content)
    assert read(tmp_path / name, settings=f'[reading.files."{name}"]\nignore = true').batches == ()


def test_rows_keep_their_spreadsheet_numbers_among_ragged_and_quoted_ones(path):
    contents = read(
        path,
        "Claims\n\nclaim_date,note,cost\n"
        '2025-01,"two\nlines, quoted",1\n'
        "2025-02\n"
        "2025-03,moved,1,234.50\n"
        "2025-04,,4,,\n",
    )
    assert rows(contents, "claims", "source_row", "cost") == [(4, 1), (5, None), (7, 4)]
    assert reasons(contents) == [(6, "more cells than the header")]


def test_a_quoted_cell_may_follow_a_space(path):
    assert rows(read(path, 'month, product, units\n2025-01, "A, big", 5'), "sales", "product") == ["A, big"]


@pytest.mark.parametrize("top", ["Claims\nclaim_date", "Product:,A,Month:,2025-03\nclaim_date,cost"])
def test_a_title_in_the_words_of_a_header_is_a_title(path, top):
    assert rows(read(path, f"{top}\n2025-01"), "claims", "source_row") == [3]


def test_another_encoding_takes_a_setting(path):
    name = "Фильтр"
    with pytest.raises(InputError, match="neither UTF-8 nor cp1252") as error:
        read(path, f"product,month,units\n{name},2025-01,5".encode("cp1251"))
    assert rows(read(path, settings=pasted(error, "cp1251")), "sales", "product") == [name]


@pytest.mark.parametrize(("name", "encoding"), [("クシオズ", "cp932"), ("扳久代礼 茅", "gbk")])
def test_asian_text_never_passes_for_western(path, name, encoding):
    with pytest.raises(InputError, match="encoding = "):
        read(path, f"product,month,units\n{name},2025-01,5".encode(encoding))


def test_exports_pasted_together_may_differ_in_encoding(path):
    export = "product,month,units\nAção,2025-01,5\n"
    assert (
        rows(read(path, export.encode("cp1252") + export.encode("utf-8-sig")), "sales", "product")
        == ["Ação"] * 2
    )


def test_numbers_in_cells_are_never_read_by_the_marks_of_the_text_around_them(tmp_path):
    header = ["product", "claim_id", "claim_date", "cost"]
    table = [header, [1001, 123456789012345, 202503, 1.234], ["007", 2, datetime(2025, 3, 31, 23), "1.234,5"]]
    contents = read(
        write_xlsx(tmp_path / "book.xlsx", {"Claims": table, "Notes": [["Ask Ana"]], "Empty": []})
    )
    assert rows(contents, "claims", *header) == [
        ("1001", "123456789012345", "2025-03-01", 1.234),
        ("007", "2", "2025-03-31", 1234.5),
    ]
    assert [remark.split(" is not read")[0] for remark in contents.remarks] == [
        'book.xlsx, sheet "Notes"',
        'book.xlsx, sheet "Empty"',
    ]


def test_a_stored_fraction_is_no_count(tmp_path):
    path = write_xlsx(tmp_path / "book.xlsx", {"Sales": [["month", "units"], ["2025-01", 1.234]]})
    assert reasons(read(path)) == [(2, "units is not a whole number")]


def test_a_name_merged_down_holds_for_each_row(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (
        [],
        [None, "product", "month", "units"],
        [None, "A", "2025-01", 1],
        [None, None, "2025-02", 2],
    ):
        workbook.active.append(row)
    workbook.active.merge_cells("B3:B4")
    workbook.save(tmp_path / "book.xlsx")
    assert rows(read(tmp_path / "book.xlsx"), "sales", "source_row", "product") == [(3, "A"), (4, "A")]


def test_parquet_codes_saved_as_floats_stay_codes(path):
    days = pa.array([datetime(2025, 4, 1, 1)] * 2, pa.timestamp("ns", "-03:00"))
    pq.write_table(pa.table({"serial": [1e15, float("nan")], "claim_date": days, "parts": [[1], []]}), path)
    assert rows(read(path), "claims", "serial", "claim_date") == [
        ("1" + "0" * 15, "2025-03-31"),
        (None, "2025-03-31"),
    ]


def test_a_file_past_the_size_limit_is_refused_unread(path, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_FILE_BYTES", 10)
    path.write_text("month,units\n2025-01,5")
    with pytest.raises(InputError, match=r"export\.csv: .* limit for one file"):
        list_inbox(path.parent)


def test_a_workbook_past_the_unpacked_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_parts, "LARGEST_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2 * 10**6))
    with pytest.raises(InputError, match="limit for a workbook"):
        read(tmp_path / "book.xlsx")


def test_a_stray_cell_in_the_far_corner_is_refused(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = "x"
    workbook.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="column XFD and row 1048576"):
        read(tmp_path / "book.xlsx")


def test_only_encodings_that_could_be_right_are_offered_with_how_they_read(path):
    names = ["电风扇", "空气净化器"]
    with pytest.raises(InputError, match=r'"gb18030"  # reads 电风扇') as error:
        read(path, "".join(["product,month,units", *(f"\n{name},2025-01,5" for name in names)]).encode("gbk"))
    assert '"cp1252"' not in str(error.value)
    assert rows(read(path, settings=pasted(error, "gb18030")), "sales", "product") == names


@pytest.mark.parametrize("last_line", ["900,a,b", "900,a", "900,a,b,c"])
def test_a_file_of_many_blocks_has_the_same_cells(monkeypatch, last_line):
    content = "\n".join(["id,note,mode", *(f'{row},"two\nlines",leak' for row in range(900)), last_line])

    def cells():
        sheet = delimited.read_delimited(content.encode(), "UTF-8", lambda row: 0)
        return [column.to_pylist() for column in sheet.columns]

    whole = cells()
    monkeypatch.setattr(delimited, "_BLOCK_BYTES", 1000)

    assert cells() == whole
    assert whole[0] == ["id", *map(str, range(901))]
