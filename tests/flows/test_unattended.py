"""The set-up of docs/scheduling.md, with real servers: PostgreSQL, Prefect and its schedule, and SMTP."""

import os
import re
import signal
import subprocess
import sys
import time
import tomllib
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

import httpx
import pandas as pd
import psutil
import pytest
from prefect.settings import temporary_settings

from tests.command import rows, warrantycast
from tests.notifications.servers import dead_proxy, free_port, mailbox
from tests.postgres import SECRETS, postgres
from warrantycast.errors import WarrantycastError
from warrantycast.flows.prefect_api import prefect_api
from warrantycast.months import month_name
from warrantycast.schemas.settings.schedule import ScheduleSettings

GUIDE = (Path(__file__).parents[2] / "docs" / "scheduling.md").read_text(encoding="utf-8")
SETTINGS = re.search(r"```toml\n(.*?)```", GUIDE, re.S)[1]
DUE = ScheduleSettings(**tomllib.loads(SETTINGS)["schedule"]).month_due(datetime.now(UTC))
CUSTOMER = "Ana Quintanilha"

# `serve` as it is, but for a schedule whose time comes every few seconds.
SERVE = """
import sys
from warrantycast.cli.app import main
from warrantycast.flows import schedule
from prefect.schedules import Interval
from prefect.settings import get_current_settings

def often(request):
    api = get_current_settings().api
    print("API", api.url.replace("//", f"//{api.auth_string.get_secret_value()}@"), flush=True)
    sys.stdin.readline()
    return Interval(4)

schedule.monthly = often
main(["serve", sys.argv[1]])
"""


def fill(erp, folder):
    """Simulated rows, in the tables that the guide's queries name."""
    warrantycast("simulate", folder, "--months", 14, "--cost", 50, "--last-month", month_name(DUE))
    sales, claims = (pd.read_csv(folder / "inbox" / f"{kind}.csv") for kind in ("sales", "claims"))
    tables = {
        "invoice_lines (item text, invoiced_on date, quantity int)": sales.assign(
            month=sales["month"].str[:7] + "-01"
        )[["product", "month", "units"]],
        "warranty_claims (claim_id text, product text, sale_date date, claim_date date, cost numeric(9, 2), "
        "customer_name text)": claims[["claim_id", "product", "sale_date", "claim_date", "cost"]].assign(
            name=CUSTOMER
        ),
    }
    with erp.connect() as connection:
        for table, frame in tables.items():
            connection.execute(f"CREATE TABLE {table}")
            with connection.cursor().copy(f"COPY {table.split()[0]} FROM STDIN (FORMAT csv)") as copy:
                copy.write(frame.to_csv(index=False, header=False))
    return sales["units"].sum(), len(claims)


@contextmanager
def serving(workspace, variables, log):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")} | {
        "PREFECT_SERVER_SERVICES_SCHEDULER_MIN_SCHEDULED_TIME": "PT20S",
        "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "1",
        "PREFECT_RUNNER_POLL_FREQUENCY": "1",
    }
    command = [sys.executable, "-c", SERVE, workspace.root]
    with (
        log.open("w") as output,
        subprocess.Popen(
            command, env=environment | variables, stdin=subprocess.PIPE, stdout=output, stderr=output
        ) as service,
    ):
        try:
            yield service
        finally:
            service.send_signal(signal.SIGTERM)
            service.communicate()


def local_servers(service):
    return [
        child for child in psutil.Process(service.pid).children() if "server_process" in str(child.cmdline())
    ]


def assert_private(api, server):
    open_address = re.sub("//.*@", "//", api)
    stranger = httpx.post(f"{open_address}/artifacts/filter", headers={"Origin": "https://example.com"})
    assert stranger.status_code == 401
    assert "access-control-allow-origin" not in stranger.headers
    with (
        temporary_settings({"api.url": open_address.replace("//", "//me:hunter2@")}),
        pytest.raises(WarrantycastError, match="refuses the password") as raised,
        prefect_api(),
    ):
        pass
    assert "hunter2" not in str(raised.value)
    assert Path(server.cwd()).stat().st_mode & 0o077 == 0
    assert Path(f"/proc/{server.pid}/fd/0").resolve() == Path(os.devnull)  # so no thread waits on it


def test_postgres_through_a_scheduled_close_to_a_mail_behind_a_dead_proxy(workspace, tmp_path):
    port, log, home = free_port(), tmp_path / "log", tmp_path / "prefect"
    smtp = f"mailto://127.0.0.1:{port}?from=close@example.com&to="
    workspace.settings_file.write_text(
        SETTINGS.replace("[sources.claims]", "[sources.claims]\nretry_seconds = 0")
    )

    def wait_for(condition):
        deadline = time.monotonic() + 400
        while not (found := condition()):
            assert service.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.25)
        return found

    def ask(route):
        with suppress(httpx.TransportError):
            return httpx.post(f"{api}/{route}/filter", timeout=120).json()

    with postgres() as erp, mailbox(port) as mails:
        units, claims = fill(erp, tmp_path / "simulated")
        # Whoever asks for the claims is thrown out, as by a server that restarts.
        erp.rows("ALTER TABLE warranty_claims RENAME TO hidden")
        erp.rows(
            "CREATE VIEW warranty_claims AS SELECT * FROM hidden WHERE pg_terminate_backend(pg_backend_pid())"
        )
        variables = {
            name: f"{smtp}{name.split('_')[0].lower()}@example.com"
            for name in re.findall(r"\w+_URLS", SETTINGS)
        }
        variables |= dead_proxy() | {"ERP_URL": erp.url, "PREFECT_HOME": str(home)}
        variables["PREFECT_SERVER_DATABASE_CONNECTION_URL"] = (
            f"sqlite+aiosqlite:///{tmp_path}/the-users-own.db"
        )
        with serving(workspace, variables, log) as service:
            api = wait_for(lambda: re.search("API (.+)\n", log.read_text()))[1]
            assert not workspace.warehouse.exists()
            tries = wait_for(lambda: [run for run in ask("task_runs") if run["state_type"] == "FAILED"])
            (server,) = local_servers(service)
            assert_private(api, server)
            server.kill()
            wait_for(lambda: ask("flow_runs"))
            (server,) = local_servers(service)

            erp.rows("DROP VIEW warranty_claims; ALTER TABLE hidden RENAME TO warranty_claims")
            service.stdin.write(b"\n")
            service.stdin.flush()
            (artifact,) = wait_for(lambda: [each for each in ask("artifacts") if each["key"]])
            (flow_run,) = (run for run in ask("flow_runs") if run["id"] == artifact["flow_run_id"])

    assert flow_run["auto_scheduled"]
    assert f"Closed {month_name(DUE)}" in artifact["data"]
    assert [(run["name"], run["run_count"]) for run in tries] == [("fetch-claims", 3)]
    assert not server.is_running()
    assert not (tmp_path / "the-users-own.db").exists()
    assert rows(workspace, "SELECT (SELECT sum(units) FROM sales), count(*) FROM claims") == [(units, claims)]
    assert (workspace.root / "exports" / "reserve.parquet").exists()

    failure, *others = mails
    assert (failure["To"], failure["Subject"]) == ("it@example.com", "Acme: the warranty close failed")
    assert 'Source "claims" broke off' in failure.get_content()
    reports = [mail for mail in others if "warranty report" in mail["Subject"]]
    assert [mail["To"] for mail in reports] == ["finance@example.com", "quality@example.com"]
    stem = f"warranty-{month_name(DUE)}"
    assert [part.get_filename() for part in reports[0].iter_attachments()] == [
        f"{stem}-overview.html",
        f"{stem}.xlsx",
        f"{stem}.zip",
    ]

    files = [path for path in (log, *home.rglob("*"), *workspace.root.rglob("*")) if path.is_file()]
    kept = [
        str(pd.read_parquet(path).to_csv())
        if path.suffix == ".parquet"
        else path.read_bytes().decode("latin-1")
        for path in files
    ]
    tables = rows(workspace, "SELECT table_name FROM duckdb_tables() WHERE schema_name = 'store'")
    kept += [str(rows(workspace, f"FROM store.{table}")) for (table,) in tables] + [
        str(mail) for mail in mails
    ]
    assert not [
        secret
        for secret in (*SECRETS, CUSTOMER, "customer_name")
        if any(secret in text for text in kept if text != workspace.settings_file.read_text())
    ]

    # With the database gone, the snapshots give the same close.
    booked = rows(workspace, "FROM reserve")
    warrantycast("run", workspace.root, "--no-fetch", "--no-report")
    assert rows(workspace, "FROM reserve") == booked
