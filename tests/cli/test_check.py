import os
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.command import warrantycast
from warrantycast.schemas.settings.root import Settings
from warrantycast.steps.intake.ingest import ingest
from warrantycast.steps.run import begin_run
from warrantycast.warehouse.staging import changing

SALES = "Produto;Mês;Vendas\nA;jan/25;1.200\nA;fev/25;900\n"
CLAIMS = "product,customer,sale_date,claim_date\n" + "A,Ana Lima,2025-01,2025-02\n" * 60


def fill(workspace, **files):
    for name, content in files.items():
        (workspace.inbox / f"{name}.csv").write_text(content, encoding="utf-8")


def words(text):
    return " ".join(text.split())


def test_check_shows_how_files_are_read_and_stores_nothing(workspace):
    fill(workspace, sales=SALES, claims=CLAIMS + "A,Bia,2025-02,2025-01\nZ,Cid,2025-01,2025-02\n")
    shown = words(warrantycast("check", workspace.root).stdout)
    assert "sales.csv: text in UTF-8, separated by semicolons" in shown
    assert "units Vendas a whole number, with thousands: 1.200 is 1200" in shown
    assert "Not read: customer" in shown
    assert "claim before sale (1)" in shown
    assert "in no products file (1)" in shown
    assert "claims.csv 62 60 0 2" in shown
    assert "a run needs --warranty-months" in shown
    assert "would close 2025-02" in shown
    assert "Ana Lima" not in shown
    assert list(workspace.root.iterdir()) == [workspace.inbox]


def test_check_gives_control_totals_and_rows_as_read(workspace):
    claims = "RMA;Data Falha;Custo\n1;31/01/2025;1.200,50\n1;31/01/2025;10\n2;05/03/2025;4\n"
    fill(workspace, sales=SALES, claims=claims)
    shown = words(warrantycast("check", workspace.root).stdout)
    assert "Control totals: units 2,100, months 2025-01 to 2025-02" in shown
    assert "Control totals: claims 2, cost 1,214.50, months 2025-01 to 2025-03" in shown
    assert "2 2025-01-31 1 1200.50" in shown


def test_without_a_terminal_nothing_is_asked(workspace):
    fill(workspace, sales=SALES, claims="claim_date\n01/02/2025")
    outcome = warrantycast("check", workspace.root, "--ask", status=2)
    assert "needs a terminal" in outcome.stderr
    assert 'date_order = "day-first"' in outcome.stderr
    assert not workspace.settings_file.exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_in_a_terminal_the_answers_go_into_the_settings(workspace):
    sales = "Fiscal year,Period,units\n2024,10,50\n2024,11,60"
    fill(workspace, sales=sales, claims="claim_date,cost\n01/02/2025,1.200")
    workspace.settings_file.write_text("# Ours\nwarranty_months = 12  # by law\n")
    keyboard, terminal = os.openpty()
    command = [sys.executable, "-m", "warrantycast", "check", workspace.root, "--ask"]
    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        # Day first; no such choice, then a comma; a month 13, which is refused, then April.
        os.write(keyboard, b"1\n9\n2\n1\n13\n1\n4\n")
        shown = b""
        with suppress(OSError):
            while more := os.read(keyboard, 4096):
                shown += more
    os.close(keyboard)
    assert (process.returncode, b"cost 1,200.00" in shown) == (0, True)
    assert workspace.settings_file.read_text() == (
        "# Ours\nwarranty_months = 12  # by law\n\n"
        '[reading.files."claims.csv"]\ndate_order = "day-first"\ndecimal_mark = ","\n\n'
        '[books]\nfiscal_year_starts = 4\nfiscal_year_named_by = "start"\n'
    )


def test_check_names_every_file_that_would_stop_a_run(workspace):
    fill(workspace, sales=SALES, one="claim_date\n01/02/2025", two="claim_date,cost\n2025-01,1.200")
    outcome = warrantycast("check", workspace.root, status=2)
    assert "date_order" in outcome.stderr
    assert "decimal_mark" in outcome.stderr
    assert "2 rows of sales" in outcome.stdout


def test_check_lists_the_rows_when_too_many_are_bad(workspace):
    fill(workspace, sales=SALES, claims=CLAIMS + "A,Bia,2025-01,2573-02\n" * 30)
    outcome = warrantycast("check", workspace.root, "--rows", 2, status=2)
    assert "(30, of which the first 2)" in outcome.stdout
    assert "max_bad_share" in outcome.stderr


def test_check_compares_with_the_warehouse_and_leaves_it_alone(workspace):
    fill(workspace, sales=SALES, claims=CLAIMS)
    with changing(workspace, wait_seconds=0) as draft:
        ingest(begin_run(workspace, Settings(), draft.db))
    before = workspace.warehouse.read_bytes()
    (workspace.inbox / "claims.csv").unlink()
    assert "claims.csv was withdrawn" in warrantycast("check", workspace.root).stdout
    assert workspace.warehouse.read_bytes() == before


def test_check_lists_each_status_and_whether_it_counts(workspace):
    claims = (f"A,2025-02,{status}\n" for status in ("Paga", "Paga", "Paga", "Indeferida", "Indeferida", ""))
    fill(workspace, sales=SALES, claims="product,claim_date,status\n" + "".join(claims))
    shown = words(warrantycast("check", workspace.root).stdout)
    assert "Paga 3 yes Indeferida 2 no (blank) 1 yes" in shown


def test_an_unknown_product_is_shown_with_the_nearest_known_one(workspace):
    sales = SALES + "Válvula 7;jan/25;5\nVálvula 70;jan/25;5\n"
    fill(workspace, sales=sales, claims=CLAIMS + "Valvula 7,Bia,2025-01,2025-02\nMotor,Cid,2025-01,2025-02\n")
    shown = words(warrantycast("check", workspace.root).stdout)
    assert 'the nearest known product is "Válvula 7" (1)' in shown
    assert "in no products file (1)" in shown
