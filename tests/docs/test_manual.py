"""The manual is complete and current, and its examples run."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
from typer.main import get_command

import warrantycast as package
from scripts.reference import PAGES
from tests.command import rows, warrantycast
from warrantycast.cli.app import app
from warrantycast.schemas.settings.root import Settings

ROOT = Path(__file__).parents[2]
PATHS = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *ROOT.glob("docs/*.md")]
MANUAL = {path: path.read_text(encoding="utf-8") for path in PATHS}
WRITTEN = {path: text for path, text in sorted(MANUAL.items()) if path not in PAGES}

NEED_A_USER = ("warrantycast demo", "warrantycast init", "warrantycast serve", "warrantycast alerts test")
"""The demo is the fixture; the others lead on to the reader's own files, or never return."""

RUN_IN_TURN = {
    ("tutorial.md", "sh"),
    ("tutorial.md", "toml"),
    ("warranty-terms.md", "sh"),
    ("campaigns.md", "sh"),
}
"""These pages have tests of their own."""


def blocks(*languages):
    return [
        pytest.param(block, id=f"{path.stem}-{number}")
        for path, text in WRITTEN.items()
        for number, (language, block) in enumerate(re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S))
        if language in languages and (path.name, language) not in RUN_IN_TURN
    ]


@pytest.fixture
def checkout(demo, tmp_path, monkeypatch):
    """A folder with what the examples name: the checkout's files, the demo, and the demo again as `acme`."""
    for folder in ("docs", "warrantycast"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    for name in ("warrantycast-demo", "acme"):
        shutil.copytree(demo.root, tmp_path / name, ignore=shutil.ignore_patterns("reports"))
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_setting_and_view_is_in_the_reference(page):
    assert MANUAL[page] == PAGES[page](), "run `make docs`"


@pytest.mark.parametrize("name", get_command(app).commands)
def test_every_command_is_explained_and_has_help_for_each_option(name):
    assert any(f"warrantycast {name}" in text for text in WRITTEN.values())
    assert all(parameter.help for parameter in get_command(app).commands[name].params)


@pytest.mark.parametrize("name", package.__all__)
def test_every_export_is_documented(name):
    assert f"`{name}`" in MANUAL[ROOT / "docs" / "python.md"]
    assert getattr(package, name).__doc__


def test_every_link_leads_somewhere():
    for path, text in MANUAL.items():
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            page = (path.parent / target).resolve() if target else path
            assert page.exists(), (path.name, target)
            headings = re.findall(r"^#+ (.+)", MANUAL.get(page, ""), re.M)
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert not anchor or anchor in anchors, (path.name, target, anchor)


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "README.md"
    listed = {index.name, *re.findall(r"\]\(([\w-]+\.md)", MANUAL[index])}
    assert {path.name for path in ROOT.glob("docs/*.md")} == listed


def test_every_page_that_the_package_names_exists():
    files = [
        path for kind in ("py", "toml", "html", "sql") for path in ROOT.glob(f"warrantycast/**/*.{kind}")
    ]
    named = {page for path in files for page in re.findall(r"docs/[\w/-]+\.\w+", path.read_text("utf-8"))}
    assert named
    assert [page for page in named if not (ROOT / page).exists()] == []


@pytest.mark.parametrize("block", blocks("toml"))
def test_settings_examples_are_valid(block):
    assert Settings.model_validate(tomllib.loads(block)) != Settings()


@pytest.mark.parametrize(
    "block", [block for block in blocks("sh", "") if re.search("^warrantycast ", block.values[0], re.M)]
)
def test_command_examples_run(block, checkout):
    for line in block.replace("\\\n", " ").splitlines():
        if line.startswith("warrantycast ") and not line.startswith(NEED_A_USER):
            assert warrantycast(*shlex.split(line, comments=True)[1:]).stdout


@pytest.mark.parametrize("block", blocks("python"))
def test_python_examples_run(block, checkout):
    if "work_pool_name" in block:
        from prefect.client.orchestration import get_client
        from prefect.client.schemas.actions import WorkPoolCreate

        get_client(sync_client=True).create_work_pool(
            WorkPoolCreate(name="warranty", type="process"), overwrite=True
        )
    names = {}
    exec(block, names)
    assert names.keys() & set(package.__all__)


@pytest.mark.parametrize("block", [block for block in blocks("sql") if not block.id.startswith("queries")])
def test_sql_examples_have_an_answer(block, demo):
    assert rows(demo, block)
